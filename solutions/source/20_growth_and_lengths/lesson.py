# %% [markdown]
# # 20. Growth, mortality and lengths
#
# **A manager asks: "We have measured thousands of fish. What do they tell us about the stock?"**
#
# After this lesson you can:
#
# - estimate growth, maturity and mortality, and build a table of ages from them;
# - judge a stock from its lengths alone;
# - say when that judgement can be wrong.
#
# **Time:** 110 minutes. **You need:** lessons [06](06_ages_recruits_msy.ipynb) and [07](07_deterministic_aspm.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import fishschool as fs

fs.lesson("20")

# %% [markdown]
# ## Two samples
#
# Our fish are **simulated**, so we can compare each answer with the truth. A research **survey** caught all sizes equally well.
# A second sample comes from the **landings**, and the fishers' gear lets small fish escape. Each fish has a length, a weight, an age and a maturity.
#
# For your own fish, use `fs.read_lengths("my_fish.csv")`. Give it a row for each fish, or a row for each length with a `count`. Ages must be in years.

# %%
survey = fs.lengths.simulate(1500, survey=True, seed=2).data
truth = fs.lengths.simulate(1500, seed=12)
landings = truth.data

fs.plots.data(survey).suptitle("The simulated survey")
plt.show()

# %% [markdown]
# ## Growth
#
# Young fish grow fast, and old fish hardly grow. Von Bertalanffy's (1938) curve describes that:
#
# $$L = L_\infty \left(1 - e^{-k\,(\text{age} - t_0)}\right)$$
#
# In words: length rises towards $L_\infty$ ("L infinity"), the mean length of very old fish. The larger $k$ is, the sooner a fish gets there.
# $t_0$ is the age at which the curve has a length of zero. Here it is 0.

# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
fish = survey.to_frame()


def typical_miss(linf, k):
    misses = fish["length"] - fs.lengths.equations.length_at_age(fish["age"], linf, k)
    return np.sqrt(np.mean(misses**2))


def draw_growth(ax, linf, k):
    age = np.linspace(0, 20, 100)
    ax.plot(fish["age"], fish["length"], "o", color="black", markersize=3, alpha=0.25)
    ax.plot(age, fs.lengths.equations.length_at_age(age, linf, k), color="C0")
    ax.axhline(linf, color="C0", linestyle="--", linewidth=1)
    ax.set(xlabel="Age (years)", ylabel="Simulated length (cm)", xlim=(0, 20), ylim=(0, 115))
    ax.set_title(f"A typical fish misses the curve by {typical_miss(linf, k):.1f} cm")


# %% [markdown]
# **Predict, then move.** Make the miss as small as you can. Then set $L_\infty$ to 90 cm. Which way must $k$ move to repair the fit? Which fish show that it is still wrong?

# %% answer="linf=90, k=0.17"
fs.explore(
    draw_growth,
    linf=fs.Slider("L∞ (cm)", 50, 110, 60),
    k=fs.Slider("k (per year)", 0.05, 0.5, 0.3, step=0.01),
)

# %% [markdown] tags=["answer"]
# **Answer.** The best miss is about 2.9 cm, near 80 cm and 0.2. At 90 cm, a lower $k$ of 0.17 gives almost the same miss. Only the few old fish disagree.

# %% tags=["test"]
assert round(typical_miss(80, 0.2), 1) == 2.9 and typical_miss(90, 0.17) < 3.1
assert min(np.arange(5, 51), key=lambda k: typical_miss(90, k / 100)) == 17

# %% [markdown]
# A high $L_\infty$ with a low $k$ fits almost as well as the truth. So old fish are precious. The library finds the best curve by least squares, as in lesson 01.

# %%
growth = fs.lengths.growth(survey)
growth

# %% [markdown]
# The true values are 80 cm and 0.2 per year, and both are inside their intervals. These intervals already allow for the wider scatter of old fish; the note is about other methods.
# Now try the landings.

# %%
fs.lengths.growth(landings).estimates

# %% [markdown]
# This $k$ is too low. Among young fish, the gear keeps only the fast growers, so the curve starts too high. **Growth needs small fish as well as old ones.**
#
# ## Weight and maturity
#
# $$W = a\,L^b$$
#
# In words: weight rises as a power of length. $b$ is near 3, because a fish grows in three directions.
# Maturity is an S-shaped curve, called an **ogive**. Half of the fish are mature at the length $L_{50}$, and 95% at $L_{95}$.

# %%
weight = fs.lengths.weight(survey)
maturity = fs.lengths.maturity(survey)

fs.plots.overview(maturity).suptitle("The simulated survey")
plt.show()

# %% tags=["test"]
ends = growth.summary()
for name, value in {"linf": 80, "k": 0.2}.items():
    assert ends.at[name, "low"] < value == truth.estimates[name] < ends.at[name, "high"]
biased = fs.lengths.growth(landings)
assert biased.estimates["k"] < 0.175 and biased.predict(1) > growth.predict(1) + 3
assert round(weight.estimates["b"], 1) == 3 and round(maturity.estimates["l50"]) == 45
assert not (growth.doubts or weight.doubts or maturity.doubts)

# %% [markdown]
# ### Exercise 1: from age to weight
#
# An age-structured model needs the weight at each age. Join the two equations. In Python, $x^b$ is `x**b`, and $e^x$ is `np.exp(x)`.


# %%
def weight_at_age(age, linf, k, t0, a, b):
    length = linf * (1 - np.exp(-k * (age - t0)))  # gap: the length at this age
    return a * length**b  # gap: the weight at that length


fs.check("20.weight_at_age", weight_at_age)

# %% [markdown]
# ## Total mortality: the catch curve
#
# Each year, a share $e^{-Z}$ of the fish survives. Suppose that every year class started equally large, and that the gear catches all older ages equally well.
# Then each age in a sample has $e^{-Z}$ times the fish of the age before. On a log scale that is a straight line, the **catch curve**. Its slope is $-Z$.
#
# ### Exercise 2: Z by hand
#
# These are **real** rock bass from Cayuga Lake, New York (Robson and Chapman 1961).
#
# | age | 6 | 7 | 8 | 9 | 10 | 11 |
# | :-- | --: | --: | --: | --: | --: | --: |
# | fish | 118 | 73 | 36 | 14 | 1 | 1 |
#
# Use only ages 6 and 9. What is $Z$, per year? `np.log` undoes `np.exp`.

# %%
z = np.log(118 / 14) / 3  # gap: per year

fs.check("20.total_mortality", z)

# %% [markdown]
# The library uses all the ages, by the method of Chapman and Robson (1960). From age 6 on, it gives the rock bass a $Z$ of 0.81. Here are our simulated landings.

# %%
catch_curve = fs.lengths.catch_curve(landings)
print(f"Z is {catch_curve.estimates['z']:.2f} per year")

fs.plots.overview(catch_curve).suptitle("The simulated landings")
plt.show()

# %% tags=["test"]
bass = fs.lengths.catch_curve({6: 118, 7: 73, 8: 36, 9: 14, 10: 1, 11: 1}, first_age=6)
assert round(bass.estimates["z"], 2) == 0.81 and truth.estimates["z"] == 0.6
assert abs(catch_curve.estimates["z"] - 0.6) < 0.02 and not catch_curve.doubts
assert catch_curve.series.index[0] == catch_curve.numbers.idxmax() + 1

# %% [markdown]
# The open points are young fish that the gear partly misses, so the fit starts one year after the commonest age. The true $Z$ is 0.6.
# But $Z = F + M$, and a catch curve cannot say how much of it is fishing.
#
# ## Natural mortality
#
# $M$ is very hard to measure. So we borrow it from other stocks: fish that live long, grow slowly or mature late have a low $M$.
# Several published **estimators** turn this into a formula. Suppose that the oldest fish ever recorded was 18 years old. Half of our fish are mature at about age 4.

# %%
m = fs.lengths.natural_mortality(growth, max_age=18, age_at_maturity=4)
m

# %%
fs.plots.natural_mortality(m).suptitle("M of the simulated stock")
plt.show()

# %% [markdown]
# The estimates run from 0.29 to 0.41, and the truth is 0.3. But estimators can agree and all be wrong. So the library adds the error that even a good one has,
# and gives a distribution from 0.17 to 0.67. With our $Z$, fishing could be most of the mortality, or almost none of it.
#
# Take `max_age` from before heavy fishing if you can. Our survey's oldest fish is only 13, which would make $M$ higher, and fishing look lighter.
#
# This is where the distribution for $M$ in [lesson 11](11_risk.ipynb) comes from. Hillary (2008) used life history to get a mean of 0.34 and a CV of 0.09 for albacore.
# We do not have his inputs. With the albacore's growth alone, our way gives a mean of 0.42 and a CV of 0.34, which is far less sure.

# %% tags=["test"]
assert [round(x, 2) for x in (m.table["m"].min(), m.table["m"].max())] == [0.29, 0.41]
assert np.round(m.distribution.interval(0.95), 2).tolist() == [0.17, 0.67]
assert int(fish["age"].max()) == 13 and abs(growth.predict(4) - maturity.estimates["l50"]) < 2
assert fs.lengths.natural_mortality(growth, max_age=13, age_at_maturity=4).mean > m.mean
albacore = fs.lengths.natural_mortality(k=0.2914, linf=108.56)
assert (round(albacore.mean, 2), round(albacore.cv, 2)) == (0.42, 0.34)

# %% [markdown]
# ## The table of ages
#
# Now we can build the table that lessons 06 and 07 were given. It also needs the gear's selectivity. Say that the gear keeps 50% of fish at 35 cm, and 95% at 42 cm.
# The next section estimates these. Any fit here can be replaced by published values, such as `{"l50": 45, "l95": 52}`.
# Our ages have decimals. If yours are whole years, and the fish were caught half a year after their birthday, add `caught_at=0.5`.

# %%
gear = {"sl50": 35, "sl95": 42}
ages = fs.lengths.age_table(growth, weight, maturity, m, gear)

fs.plots.data(ages).suptitle("The table of ages, from simulated fish")
plt.show()

# %% tags=["folded"]
# Thirty simulated years of catch and index, from the true biology. Run it; you do not need to read it.
known = truth.estimates
true_ages = fs.lengths.age_table(known, known, known, 0.3, known)
landed = np.interp(range(30), [0, 18, 29], [100, 1300, 900])
history = fs.read_annual(pd.DataFrame({"year": range(1996, 2026), "catch": landed}), catch_unit="t")
past = fs.aspm.simulate(history, true_ages, 10_000, 0.75, sigma_index=0.1, seed=1)
stock = past.data

# %%
assessment = fs.aspm.fit(stock, ages, steepness=0.75)
print(f"Unfished spawning biomass: {assessment.estimates['b0']:,.0f} t. The truth is 10,000 t.")

# %% [markdown]
# The answer is too low, mainly because the table has the mean $M$, 0.36. A stock with a higher $M$ renews itself faster, so a smaller one can explain the same catch.
# To carry the doubt about $M$ into your advice, give `mortality_cv=m.cv` to `fs.aspm.risk`, as in lesson 11.

# %% tags=["test"]
right_m = assessment.refit(ages=fs.lengths.age_table(growth, weight, maturity, 0.3, gear))
assert assessment.converged and assessment.estimates["b0"] < 9000 and round(m.mean, 2) == 0.36
assert abs(right_m.estimates["b0"] - 10_000) < 0.4 * (10_000 - assessment.estimates["b0"])

# %% [markdown]
# ## A stock with nothing but lengths
#
# Many stocks have no ages, no index and no record of catch. But lengths are cheap, and fishing leaves a mark on them: fewer fish live to be large.
#
# The **spawning potential ratio**, or SPR, measures the harm:
#
# $$\text{SPR} = \frac{\text{eggs that one recruit lays in its life, with fishing}}{\text{the same, with no fishing}}$$
#
# It is 1 with no fishing. A common target is 0.4, and a common limit is 0.2.
#
# ### Exercise 3: count the eggs
#
# The same number of recruits gives these fish. Those of 30 cm are immature, and the others are all mature. A mature fish's eggs are in proportion to its length cubed. What is the SPR?
#
# | length (cm) | 30 | 50 | 70 |
# | :-- | --: | --: | --: |
# | fish, with no fishing | 100 | 60 | 20 |
# | fish, with fishing | 100 | 30 | 2 |

# %%
ratio = (30 * 50**3 + 2 * 70**3) / (60 * 50**3 + 20 * 70**3)  # gap: a share, from 0 to 1

fs.check("20.spawning_potential", ratio)

# %% [markdown]
# Hordyk and others (2016) predict such a table with no ages. While a fish grows from length $L_1$ to $L_2$, its chance to survive is
#
# $$\left(\frac{L_\infty - L_2}{L_\infty - L_1}\right)^{Z/k}, \qquad \frac{Z}{k} = \frac{M}{k}\left(1 + \frac{F}{M}\,s\right)$$
#
# In words: growing is a race against dying, and only the ratio of their speeds matters. $s$ is the selectivity at that length.
# We supply $L_\infty$, $M/k$ and maturity, often from studies of the same species elsewhere. The lengths then give $F/M$ and the selectivity.

# %% tags=["folded"]
# Drawing code for the explorers below. Run it; you do not need to read it.
edges = np.arange(0, 98, 2.0)
middles = edges[:-1] + 1
selected = 1 / (1 + 19 ** ((35 - middles) / 7))


def spr_at(f_over_m):
    return fs.lengths.equations.spawning_potential(edges, 80, 1.5, f_over_m, selected, 45, 52)


def draw_lengths(ax, f_over_m):
    counts, bins = np.histogram(landings.to_frame()["length"], edges - 0.05)
    ax.fill_between(bins, [*counts, 0], step="post", color="0.75", lw=0, label="Simulated landings")
    for rate, style, label in [(f_over_m, "C0-", "Model"), (0, "C1--", "With no fishing")]:
        shares = fs.lengths.equations.catch_at_length(edges, 80, 1.5, rate, selected)
        ax.plot(middles, 1500 * shares, style, label=label)
    ax.set(xlabel="Length (cm)", ylabel="Fish", xlim=(15, 95), ylim=(0, 270))
    ax.set_title(f"SPR {spr_at(f_over_m):.2f}")
    ax.legend(loc="upper right")


def trial(linf, dome):
    world = fs.lengths.simulate(1500, dome=dome, seed=12)
    return fs.lengths.spr(world.data, linf, 1.5, 45, 52), world.estimates["spr"]


def draw_trial(ax, linf, dome):
    fit, true_spr = trial(linf, dome)
    classes = fit.classes.droplevel("year")
    width = classes.index[-1] - classes.index[-2]
    bins = [*(classes.index - width / 2), classes.index[-1] + width / 2]
    heights = [*(classes["observed"] / width), 0]
    ax.fill_between(bins, heights, step="post", color="0.75", lw=0, label="Simulated")
    ax.plot(classes["predicted"] / width, color="C0", label="Model")
    ax.set(xlabel="Length (cm)", ylabel="Fish per cm", xlim=(15, 95), ylim=(0, 100))
    ax.set_title(f"Estimated SPR {fit.estimates['spr']:.2f}; true SPR {true_spr:.2f}")
    ax.legend(loc="upper right")


# %% [markdown]
# **Predict, then move.** Which side of the picture will fishing change most? Find the $F/M$ that matches the landings, and read the SPR.

# %% answer="f_over_m=1.0"
fs.explore(draw_lengths, f_over_m=fs.Slider("Fishing ÷ natural mortality", 0, 3, 0, step=0.1))

# %% [markdown] tags=["answer"]
# **Answer.** The right side: the large fish vanish. $F/M$ is about 1, and the SPR about a quarter. The peak rises only because the sample always has 1,500 fish.

# %%
status = fs.lengths.spr(landings, linf=80, m_over_k=1.5, l50=45, l95=52)
status

# %% [markdown]
# The SPR is 0.24, with an interval of 0.21 to 0.28. The truth is 0.26. The stock is below the target, and a little above the limit.
# `sl50` and `sl95` are the gear's two lengths. With a column for the year, each year gets its own estimate.
# `fs.report(status, "spr.docx")` writes a paper, as it does for any fit in this lesson.

# %% tags=["test"]
found = status.summary().loc["spr", ["estimate", "low", "high"]].astype(float)
assert found.round(2).tolist() == [0.24, 0.21, 0.28] and round(known["spr"], 2) == 0.26
assert abs(spr_at(1.0) - 0.25) < 0.01 and abs(status.estimates["f_over_m"] - 1) < 0.1
assert [round(status.estimates[name]) for name in gear] == [35, 42] and not status.doubts

# %% [markdown]
# ## Where it breaks: why are the large fish missing?
#
# We gave the model the true biology, and it blames fishing for every large fish that is missing. But perhaps the fish never grow so large.
# Or perhaps they escape the gear, as they do from a gill net. Selectivity that falls again for large fish is called a **dome**.
#
# **Predict, then move.** Give the model an $L_\infty$ that is 10% too low, 72 cm, and then 10% too high, 88 cm. Put it back to 80.
# Then let the gear catch only 0.1 of the largest fish. Does the fit ever look bad?

# %% answer="linf=72"
fs.explore(
    draw_trial,
    linf=fs.Slider("L∞ that we assume (cm)", 68, 92, 80, step=2),
    dome=fs.Slider("True selectivity at 80 cm", 0.1, 1.0, 1.0, step=0.1),
)

# %% [markdown] tags=["answer"]
# **Answer.** The SPR is 0.46 at 72 cm, and 0.15 at 88 cm. With the dome, the estimate is about half of the truth. The fit looks good each time.

# %% tags=["test"]
(low, _), (high, _), (domed, real) = trial(72, 1.0), trial(88, 1.0), trial(80, 0.1)
assert [round(x.estimates["spr"], 2) for x in (low, high)] == [0.46, 0.15]
assert 0.45 < domed.estimates["spr"] / real < 0.56
assert not (low.doubts or high.doubts or domed.doubts)
assert [round(status.refit(m_over_k=x).estimates["spr"], 2) for x in (1, 2)] == [0.12, 0.41]

# %% [markdown]
# **An error of 10% either way in $L_\infty$ moves this stock from above the target to below the limit**, and the fit gives no warning.
# A dome makes the stock look worse than it is. $M/k$ matters too: 1 gives an SPR of 0.12, and 2 gives 0.41.
# The interval includes none of this, so always try other values.
#
# The method also assumes steady recruitment. A strong year class adds small fish, which looks like heavy fishing. So compare several years.
#
# ## Your turn: a sample from a market
#
# `market` holds 1,200 **simulated** lengths of another species, caught by trawl. $M$ is 0.24 and $k$ is 0.2, both per year. Half of the fish are mature at 33 cm, and 95% at 39 cm.
# Two equally good studies give an $L_\infty$ of 60 cm and of 66 cm.
#
# **Is the SPR above the target of 0.4?** Make one fit for each study. Look at the table's unit first.

# %% tags=["folded"]
# The simulated market sample. Run it, but do not read it: it holds the truth.
biology = {"linf": 62, "l50": 33, "l95": 39, "sl50": 28, "sl95": 34}
sold = fs.lengths.simulate(1200, 0.16, natural_mortality=0.24, seed=4, **biology)
market = pd.DataFrame({"Length (mm)": (10 * sold.data.to_frame()["length"]).round().astype(int)})
market.head(3)

# %%
# begin solution
measured = fs.read_lengths(market)
first = fs.lengths.spr(measured, linf=600, m_over_k=0.24 / 0.2, l50=330, l95=390)
second = first.refit(linf=660)
print(first.estimates["spr"], second.estimates["spr"])
fits = [first, second]
# learner sees
# first = ...  # read the table, then fit it with the first study's value
# second = ...
# fits = ...  # both of them, as [first, second]
# end solution

# %%
verdict = "cannot tell"  # gap: "above", "below" or "cannot tell"

fs.check("20.your_turn", fits, verdict)

# %% [markdown] tags=["answer"]
# **Answer.** We cannot tell. One study puts the whole interval above 0.4, and the other puts it below. Measuring more fish would not help. Ageing some large ones would.

# %% tags=["test"]
assert first.summary().at["spr", "low"] > 0.4 > second.summary().at["spr", "high"]
assert not (first.doubts or second.doubts)

# %% [markdown]
# ## What to tell the manager
#
# > The landings have few large fish. We estimate that a fish now lays about a quarter of the eggs that it would lay with no fishing. The usual target is 40%.
# > If the fish's full size is 10% larger or smaller than we think, the answer is 15% or 46%. Our survey supports the size that we used.
# > Lengths alone cannot give a catch limit in tonnes. Keep measuring, age some of the largest fish, and record the catch.
#
# This is a teaching example with a simulated stock. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("20")

# %% [markdown]
# ## Summary
#
# - A growth curve needs both small and old fish.
# - A catch curve gives $Z$. $M$ is borrowed from other stocks, so give it a distribution.
# - Growth, weight, maturity, $M$ and selectivity make the table of ages.
# - Lengths alone give the SPR. A wrong $L_\infty$, a wrong $M/k$ or a dome misleads, and the fit does not show it.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $L$, $L_\infty$ | length; mean length of very old fish | cm |
# | $k$ | growth coefficient | per year |
# | $t_0$ | age at a length of zero | years |
# | $W$, $a$, $b$ | weight; its factor and its power | kg; kg at 1 cm; none |
# | $L_{50}$, $L_{95}$ | lengths at which 50% and 95% are mature | cm |
# | $Z$, $F$, $M$ | total, fishing and natural mortality | per year |
# | $s$ | selectivity | 0 to 1 |
#
# ## Further reading
#
# - Hordyk, Ono, Prince and Walters (2016). *Canadian Journal of Fisheries and Aquatic Sciences* 73: 1787–1799. The length-based SPR.
# - Hamel and Cope (2022). Development and considerations for application of a longevity-based prior for the natural mortality rate. *Fisheries Research* 256: 106477.
# - Then, Hoenig, Hall and Hewitt (2015). *ICES Journal of Marine Science* 72: 82–92. A test of the estimators of $M$.
# - Robson and Chapman (1961). Catch curves and mortality rates. *Transactions of the American Fisheries Society* 90: 181–189. We read their rock bass from the R package FSAdata.
#
# **Next:** [21. Catch at age inside the model](21_catch_at_age.ipynb) estimates selectivity and year classes from ages.

# %%
fs.tally("20")
