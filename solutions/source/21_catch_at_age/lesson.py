# %% [markdown]
# # 21. Catch at age inside the model
#
# **A manager asks: "We pay to read the ages of fish every year. What do they add, and how far can we trust them?"**
#
# After this lesson you can:
#
# - fit catch, an index and samples of ages in one model, and estimate selectivity;
# - read the residuals, and choose a weight for the ages;
# - find a conflict between sources of data;
# - find our settings in Stock Synthesis.
#
# **Time:** 110 minutes. **You need:** lessons [08](08_stochastic_aspm.ipynb), [09](09_separable_vpa.ipynb) and [16](16_diagnostics.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import fishschool as fs

fs.lesson("21")

# %% [markdown]
# ## Samples of ages
#
# Lesson 09 estimated selectivity in one model, and passed it to another. It needed ages for every year, and its uncertainty was lost on the way.
# An **integrated model** fits all the data at once.
#
# **The data in this lesson are simulated.** Trawls and gillnets have fished a stock since 2001. We have their catch, and the trawl's CPUE as an index.
# In some years, a laboratory read the ages of 100 fish from a fleet's catch.

# %% tags=["folded"]
# This simulates `stock`, `ages` and `samples`. Run it, but do not read it yet: it holds the answers.
age, years = np.arange(1, 11), np.arange(2001, 2026)
logistic, dome = fs.aspm.equations.logistic, fs.aspm.equations.dome
biology = {"age": age, "natural_mortality": 0.25, "maturity": logistic(age, 4, 5.5)}
biology["weight"] = 6 * (1 - np.exp(-0.25 * (age + 0.3))) ** 3
biology["weight_mid"] = 6 * (1 - np.exp(-0.25 * (age + 0.8))) ** 3
ages = fs.read_ages(pd.DataFrame(biology))
true_ages = ages.replace(
    selectivity={"trawl": logistic(age, 3.5, 5.5), "gillnet": dome(age, 3, 1, 1.5)}
)
landed = {
    "year": years,
    "catch_trawl": np.interp(years, [2001, 2009, 2025], [400, 4800, 3200]).round(),
    "catch_gillnet": np.interp(years, [2001, 2015, 2025], [100, 1200, 1200]).round(),
}
sampled = {
    "trawl": {year: 100 for year in range(2008, 2026) if year != 2020},
    "gillnet": dict.fromkeys(range(2011, 2026, 2), 100),
}
truth = fs.aspm.simulate(
    fs.read_annual(pd.DataFrame(landed), catch_unit="t"),
    true_ages,
    b0=50_000,
    steepness=0.75,
    index=fs.aspm.Index("trawl"),
    sigma_r=0.4,
    deviations=1.3 * (years == 2013),
    sigma_index=0.15,
    sample_size=sampled,
    seed=2,
)
stock = truth.data.replace(index=truth.data.index.rename(columns={"index": "trawl"}))
samples = truth.catch_at_age.select(years=(2008, 2025))

# %%
fs.plots.data(stock).suptitle("Simulated catch and index")
fs.plots.catch_at_age(samples).suptitle("Simulated samples of ages")
plt.show()

# %% [markdown]
# A circle's area is a number of fish. An empty column is a year with no sample, and the model allows that.
# For your own samples, `fs.aspm.vpa.read_catch_at_age("ages.csv")` reads a file with the columns `year`, `fleet`, and one for each age.
# Write 0 where no fish was found. For a survey's ages, add a fleet whose catch is 0.
#
# ### Exercise 1: follow a year class
#
# A **year class** is all the fish that were born in one year. A strong class climbs along a diagonal.
# Find the trawl's largest circle, and follow its class backwards. In which year was it of age 1?

# %%
strong_year = 2013  # gap: a year

fs.check("21.strong_year", strong_year)

# %% tags=["test"]
assert truth.series["recruits"].idxmax() == 2013
assert samples.of_fleet("trawl").stack().idxmax() == (2016, 4)
assert [samples.of_fleet("trawl").loc[year].idxmax() for year in (2016, 2017, 2018)] == [4, 5, 6]

# %% [markdown]
# ## What the model expects in a sample
#
# The model already has the numbers $N_a$ at each age $a$. Baranov's equation gives a fleet's catch $C_a$. Its share of the total is the **predicted proportion**, $\hat p_a$:
#
# $$C_a = s_a F \, N_a \, \frac{1 - e^{-Z_a}}{Z_a} \qquad\qquad \hat p_a = \frac{C_a}{\sum C}$$
#
# In words: an age is common in the catch if it is common in the sea, and if its selectivity $s_a$ is high. $Z_a$ is the total mortality at that age.
# The fleet's $F$ is the same for all ages, so it cancels in $\hat p_a$.
#
# ### Exercise 2: predict the proportions
#
# `selectivity`, `numbers` and `z` are $s_a$, $N_a$ and $Z_a$, with one value for each age. `np.sum(caught)` adds up all ages.


# %%
def predicted_shares(selectivity, numbers, z):
    caught = selectivity * numbers * (1 - np.exp(-z)) / z  # gap: the catch at age, without F
    return caught / np.sum(caught)  # gap: shares that add up to 1


fs.check("21.predicted_shares", predicted_shares)

# %% [markdown]
# We do not estimate ten selectivities for each fleet. We choose a shape with two or three parameters. A **logistic** curve rises and stays high:
#
# $$s_a = \frac{1}{1 + \exp\left(-\ln 19 \cdot \frac{a - a_{50}}{a_{95} - a_{50}}\right)}$$
#
# It is 50% at the age $a_{50}$, and 95% at $a_{95}$. A **dome** rises to a peak and falls again, as when large fish do not stick in a gillnet.
# Its parameters are the age at the peak, and the widths of the rise and the fall.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
counts = samples.of_fleet("trawl").sum()
seen = (counts / counts.sum()).to_numpy()


def steady_shares(a50, f):
    """The trawl's proportions, if recruitment and F never change."""
    curve = logistic(age, a50, a50 + 2)
    z = 0.25 + f * curve
    alive = np.r_[1, np.exp(-np.cumsum(z[:-1]))]
    alive[-1] /= 1 - np.exp(-z[-1])
    caught = curve * alive * (1 - np.exp(-z)) / z
    return caught / caught.sum()


def draw_shares(axes, a50, f):
    axes[0].plot(age, logistic(age, a50, a50 + 2), "o-")
    axes[0].set(xlabel="Age (years)", ylabel="Selectivity", ylim=(0, 1.05), title="Your curve")
    axes[1].plot(age, seen, "o", color="black", label="Simulated trawl samples")
    axes[1].plot(age, steady_shares(a50, f), label="Predicted")
    axes[1].set(xlabel="Age (years); 10 includes older", ylabel="Proportion", ylim=(0, 0.45))
    axes[1].set_title(f"Mean age: line {steady_shares(a50, f) @ age:.1f}, points {seen @ age:.1f}")
    axes[1].legend(loc="upper right")


# %% [markdown]
# **Predict, then move.** The points are all the trawl's samples together. The line is for a steady stock with $M = 0.25$. Make it fit.
# Which slider do the young fish tell you about? Which do the oldest fish tell you about?

# %% answer="a50=3.5, f=0.1"
fs.explore(
    draw_shares,
    panels=2,
    a50=fs.Slider("Age at 50% selectivity (years)", 1.5, 6, 2, step=0.25),
    f=fs.Slider("Fishing mortality F (per year)", 0, 0.8, 0.6, step=0.05),
)

# %% [markdown] tags=["answer"]
# **Answer.** An $a_{50}$ near 3.5 fits the young fish. An $F$ near 0.1 fits the old ones.

# %% tags=["test"]
grid = [(a50, f) for a50 in np.arange(1.5, 6, 0.25) for f in np.arange(0, 0.8, 0.05)]
best = max(grid, key=lambda pair: seen @ np.log(steady_shares(*pair)))
assert np.allclose(best, [3.5, 0.1])

# %% [markdown]
# In the right-hand panel, the rise at young ages shows selectivity. The fall at old ages shows total mortality, $Z = M + F$. So ages tell us about $F$, **but only if $M$ and the shape of the curve are right**.
#
# ## The fit
#
# Each sample adds one term to the objective of lesson 08. It comes from the **multinomial** distribution, which describes fish that are drawn at random and sorted into classes:
#
# $$n \sum_a p_a \ln\frac{p_a}{\hat p_a}$$
#
# In words: the term is zero if the observed proportions $p_a$ equal the predicted ones, and grows as they differ. The **sample size** $n$ multiplies it, so $n$ is the weight of the ages.
#
# The table `ages` holds the biology: $M$, weight and maturity. It has no selectivity, because we now estimate that from `samples`. The index is named `trawl`, so it shares that fleet's curve.

# %%
curves = {"trawl": fs.aspm.Logistic(), "gillnet": fs.aspm.Dome()}
settings = {"steepness": 0.75, "sigma_r": 0.4, "sigma_index": 0.15}
fit = fs.aspm.fit(
    stock, ages, catch_at_age=samples, sample_size=100, selectivity=curves, **settings
)
fit

# %% [markdown]
# `**settings` passes each item of that dictionary as an argument. The new rows are the five parameters of the curves. The truth is an $a_{50}$ of 3.5 for the trawl, and a peak at age 3 for the gillnet.
# Both are inside their intervals. The stock is above $B_\text{MSY}$, and $F$ is about 0.6 of $F_\text{MSY}$.

# %%
fs.plots.overview(fit).suptitle("The simulated stock")
plt.show()

# %% [markdown]
# What did the ages add? We fit again without them, and even give that model the true curves.

# %%
no_ages = fs.aspm.fit(stock, true_ages, **settings)

# %% tags=["folded"]
# Drawing code: both estimates of recruitment, and the truth. Run it; you do not need to read it.
figure, ax = plt.subplots(figsize=(8, 3.8))
ax.plot(truth.series["recruits"] / 1000, "o", color="black", label="Truth")
ax.plot(fit.series["recruits"] / 1000, color="C0", label="With ages")
ax.plot(no_ages.series["recruits"] / 1000, "--", color="C1", label="Index only")
ax.set(xlabel="Year", ylabel="Recruits (millions)", ylim=(0, None), title="Simulated year classes")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# The index alone spreads the strong class over several years. The ages put it in the right year. Trust the last class least: it was sampled only once, at an age that is hardly caught.


# %% tags=["test"]
def interval(result, name):
    return result.summary().loc[name, ["low", "high"]].astype(float).to_numpy()


def holds(result, name, value):
    low, high = interval(result, name)
    return low < value < high


assert not fit.doubts and holds(fit, "a50_trawl", 3.5) and holds(fit, "peak_gillnet", 3)
assert interval(fit, "b_over_bmsy")[0] > 1 > interval(fit, "f_over_fmsy")[1]
assert round(fit.estimates["f_over_fmsy"], 1) == round(truth.estimates["f_over_fmsy"], 1) == 0.6
found, blurred = (x.series["recruits"] / truth.series["recruits"] for x in (fit, no_ages))
assert abs(found[2013] - 1) < 0.1 and blurred[2013] < 0.7 and min(blurred[2012], blurred[2014]) > 2
last = fit.intervals("recruits").loc[2025]
assert last["high"] > 3 * last["low"]

# %% [markdown]
# ## Read the bubbles
#
# A **Pearson residual** is $p_a - \hat p_a$, divided by its standard error, $\sqrt{\hat p_a (1 - \hat p_a) / n}$. Most should lie between −2 and 2, with no pattern.
# Let us make a mistake on purpose, and give the gillnet a logistic curve.

# %%
flat = fit.refit(selectivity={"trawl": fs.aspm.Logistic(), "gillnet": fs.aspm.Logistic()})
fs.plots.age_residuals(flat).suptitle("Simulated ages, with a wrong curve for the gillnet")
plt.show()

# %% [markdown]
# The gillnet has open circles at the oldest ages, and a filled row at age 3: this model expects old fish that the nets do not catch.
# The mistake spreads to the trawl's oldest fish, and makes $B_0$ about 20% smaller than its true 50,000 t. Change `flat` to `fit` in the second line, and compare.
#
# | bubbles of one kind | likely cause | try |
# | :-- | :-- | :-- |
# | along a row | wrong shape of curve, or wrong $M$ | another shape |
# | along a diagonal | a missed year class | a larger `sigma_r` |
# | in a block of years | selectivity changed | a curve for each period |
#
# For periods, give each one's first year: `selectivity={"trawl": {2001: fs.aspm.Logistic(), 2015: fs.aspm.Logistic()}}`.

# %% tags=["test"]
assert (flat.proportions.query("fleet == 'gillnet' and age == 3")["residual"] > 0).all()
assert flat.proportions.query("fleet == 'trawl' and age == 10")["residual"].mean() > 1
old = flat.proportions.query("fleet == 'gillnet' and age >= 9")
assert (old["residual"] < 0).all() and round(flat.estimates["b0"] / 50_000, 1) == 0.8
assert (fit.proportions["residual"].abs() < 2).mean() > 0.9

# %% [markdown]
# ## How much is a sample worth?
#
# Fish in one haul are often of the same age. So 1,000 fish from a few hauls say less than 1,000 fish drawn one by one.
# The number of independent fish that a sample is worth is its **effective sample size**. That is the $n$ that the model needs.
#
# Francis (2011) finds it from each year's **mean age**, as in the right-hand panels above:
#
# $$d = \frac{\text{observed mean age} - \text{predicted mean age}}{\sqrt{v / n}} \qquad\qquad w = \frac{1}{\text{variance of } d \text{ over the years}}$$
#
# Here $v$ is the variance of age among the predicted fish. In words: $d$ is a year's miss, counted in standard errors. If $n$ is right, its variance is about 1.
# If not, multiply $n$ by the weight $w$, and fit again.
#
# ### Exercise 3: Francis's weight
#
# A fit used $n = 400$. Its values of $d$ have a standard deviation of 2.5. Which sample size should the next fit use?

# %%
next_size = 400 / 2.5**2  # gap: a number of fish

fs.check("21.next_size", next_size)

# %% [markdown]
# Suppose that each of our 100 fish came with nine more of the same age. The proportions do not change, but the laboratory reports 1,000 fish.

# %%
too_sure = fit.refit(sample_size=1000)
print(too_sure.doubts["weights"])

tuned = too_sure.reweight()
tuned.settings["sample_size"]

# %% [markdown]
# `reweight` repeats Francis's step until the sizes settle. Both fall from 1,000 to about 70 or 80. The truth is 100. The weight is rough, because it rests on few years.
# `reweight` never raises a size, so start from the number of fish that were aged.

# %% tags=["test"]
assert [round(size, -1) for size in tuned.settings["sample_size"].values()] == [70, 80]
assert "weights" not in tuned.doubts

# %% [markdown]
# ## Where it breaks: the sources disagree
#
# Natural mortality is never well known. We now tell the model that $M$ is 0.15, when the truth is 0.25. Then we profile $B_0$ by source, as in lesson 16.

# %%
wrong = fit.refit(ages=ages.replace(natural_mortality=0.15), restarts=0)
profile = fs.diagnostics.profile(wrong)
fs.plots.diagnostic(profile).suptitle("Simulated data, fitted with too low an M")
plt.show()

# %% [markdown]
# Each line is lowest at the $B_0$ that its source prefers. The trawl's ages prefer a small stock. They hold fewer old fish than this low $M$ explains, so the model blames fishing.
# The recruitment penalty pulls the other way: so small a stock could give this catch and this index only with many lucky year classes.
# To see sources that agree, change `wrong` to `fit` in the second line.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
weighted = {size: wrong.refit(sample_size=size) for size in (2, 20, 100, 1000)}


def draw_weight(axes, size):
    result = weighted[size]
    index = result.fitted.query("source == 'index trawl'")
    axes[0].plot(index["time"], index["observed"], "o", color="black")
    axes[0].plot(index["time"], index["predicted"])
    axes[0].set(xlabel="Year", ylabel="Simulated index", ylim=(0, 1.4), title="Index and model")
    axes[1].plot(result.series["f_over_fmsy"], label="Model, with too low an M")
    axes[1].plot(truth.series["f_over_fmsy"], "--", color="C1", label="Truth")
    axes[1].axhline(1, color="0.45", linewidth=1)
    axes[1].set(xlabel="Year", ylabel=r"F ÷ $F_\mathrm{MSY}$", ylim=(0, 2.6))
    axes[1].set_title(f"In 2025: {result.estimates['f_over_fmsy']:.1f}")
    axes[1].legend(loc="upper left")


# %% [markdown]
# **Predict, then move.** Only the weight of the ages changes here. Can it change the answer to "is there overfishing?" Could you see that from the fit to the index?

# %% answer="size=1000"
fs.explore(draw_weight, panels=2, size=fs.Choice("Sample size n", [2, 20, 100, 1000]))

# %% [markdown] tags=["answer"]
# **Answer.** It can: $F / F_\text{MSY}$ goes from under 0.7 to about 2. You could not see it: the line on the left still follows the index.

# %% tags=["test"]
preferred = profile.points[["ages trawl", "recruitment"]].idxmin()
assert preferred["ages trawl"] < wrong.estimates["b0"] < preferred["recruitment"]
assert not profile.passed and fs.diagnostics.profile(fit).passed
ratios = [weighted[size].estimates["f_over_fmsy"] for size in (2, 20, 100, 1000)]
assert ratios == sorted(ratios) and ratios[0] < 0.7 and round(ratios[-1], 1) == 2
retuned = wrong.reweight()
assert interval(retuned, "f_over_fmsy")[0] > 1 and not wrong.doubts and not retuned.doubts
assert all(60 < size < 80 for size in retuned.settings["sample_size"].values())

# %% [markdown]
# With little weight on the ages, there is no overfishing. With much weight, there is. **In a conflict, the weights decide the answer.**
#
# Francis's method does not save us. It gives an $n$ near 70. That fit wrongly finds overfishing, and raises no doubt. A weight allows for noise, but it cannot mend a wrong model.
# So look for the cause, try other values of $M$, and report how the answer changes.
#
# ## Your turn: did the larger mesh work?
#
# This is another **simulated** stock, fished by one fleet named `seine` since 2006. It has the same `ages` and `settings`. Its catch and index are in `seine_stock`.
# Its ages are in `seine_samples`: 400 fish a year, from a few hauls.
# A larger mesh became law in 2019. Its aim was an $a_{50}$ **above 4 years**. Do the data show that it met this aim?

# %% tags=["folded"]
# This simulates `seine_stock` and `seine_samples`. Run it, but do not read it yet: it holds the answer.
meshes = {"small": logistic(age, 2.5, 4.5), "large": logistic(age, 4.2, 6.2)}
mesh_used = {2006: "small", 2019: "large"}
seine = fs.aspm.simulate(
    pd.Series(np.interp(range(20), [0, 10, 19], [500, 5000, 3500]), years[5:], name="seine"),
    ages.replace(selectivity=meshes),
    b0=50_000,
    steepness=0.75,
    index=fs.aspm.Index(mesh_used),
    selectivity={"seine": mesh_used},
    sigma_r=0.4,
    sigma_index=0.15,
    sample_size=40,
    seed=1,
)
seine_stock = seine.data
table = seine.catch_at_age.to_frame().set_index(["fleet", "year"])
seine_samples = fs.aspm.vpa.read_catch_at_age((10 * table).reset_index())

# %%
# begin solution
periods = {"seine": {2006: fs.aspm.Logistic(), 2019: fs.aspm.Logistic()}}
first_fit = fs.aspm.fit(
    seine_stock, ages, catch_at_age=seine_samples, sample_size=400, selectivity=periods, **settings
)
my_fit = first_fit.reweight()
# learner sees
# my_fit = ...  # a fit that you can defend, in as many lines as you need
# end solution
my_fit

# %%
met_the_aim = "cannot tell"  # gap: "yes", "no" or "cannot tell"

fs.check("21.your_turn", my_fit, met_the_aim)

# %% [markdown] tags=["answer"]
# **Answer.** We cannot tell. The mesh clearly raised $a_{50}$, but its interval holds 4. With $n = 400$ the whole interval is below 4, and you would answer "no".
# That is wrong: the true value is 4.2. The samples are worth only 40 fish.

# %% tags=["test"]
assert holds(my_fit, "a50_seine_2019", 4) and holds(my_fit, "a50_seine_2019", 4.2)
assert interval(first_fit, "a50_seine_2019")[1] < 4
assert interval(my_fit, "a50_seine_2006")[1] < interval(my_fit, "a50_seine_2019")[0]
assert "weights" in first_fit.doubts and 20 < my_fit.settings["sample_size"]["seine"] < 80

# %% [markdown]
# ## What to tell the manager
#
# For the stock with trawls and gillnets:
#
# > The ages show which fish each fleet takes, and that one very strong year class has supported the catch. We find no overfishing.
# > That depends on natural mortality: with a much lower value, the same ages would indicate overfishing. Keep reading ages, and take a few fish from many hauls.
#
# This is practice on simulated data. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("21")

# %% [markdown]
# ## Summary
#
# - Ages reveal selectivity and year classes. They tell us about $F$ only through our assumptions.
# - Mend patterns in the bubbles first. Then set the sample size by Francis's method.
# - Profile by source. If the sources disagree, the weights decide.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $p_a$, $\hat p_a$ | observed and predicted proportion at age $a$ | none |
# | $s_a$ | selectivity | none |
# | $N_a$, $C_a$ | numbers in the sea, and in the catch | fish |
# | $Z_a$ | total mortality | per year |
# | $a_{50}$, $a_{95}$ | ages at 50% and 95% selectivity | years |
# | $n$ | effective sample size | fish |
# | $v$ | variance of age | years² |
# | $d$, $w$ | miss in mean age; Francis's weight | none |
#
# ## Further reading
#
# - Francis (2011). Data weighting in statistical fisheries stock assessment models. *Canadian Journal of Fisheries and Aquatic Sciences* 68: 1124–1138.
# - Maunder and Punt (2013). A review of integrated analysis in fisheries stock assessment. *Fisheries Research* 142: 61–74.
# - Methot and Wetzel (2013). Stock synthesis: a biological and statistical framework for fish stock assessment and fishery management. *Fisheries Research* 142: 86–99.
#
# ## From here to Stock Synthesis
#
# This is the last lesson. Many working groups use **Stock Synthesis** (SS3), a larger model of the same kind. It adds lengths, ageing error, sexes, seasons and areas. Its ages start at 0.
# These are the nearest names in version 3.30, and in its R package, `r4ss`. Details differ, so expect similar numbers, and not equal ones.
#
# | here | in Stock Synthesis | where |
# | :-- | :-- | :-- |
# | catch, index | catch data; CPUE and survey observations | data file |
# | `sigma_index` | each observation's `stderr` | data file |
# | `catch_at_age` | age compositions, with `CompError` 0 (multinomial) | data file |
# | `sample_size` | `Nsamp` | data file |
# | $M$ and weights at age | `natM_type` 3; the file `wtatage.ss` | control file |
# | `b0`, `r0` | `SR_LN(R0)`, the logarithm of $R_0$ | control file |
# | `steepness` | `SR_BH_steep` | control file |
# | `sigma_r`, `rho` | `SR_sigmaR`, `SR_autocorr` | control file |
# | `bias_correction` | the ramp up to `max_bias_adj` | control file |
# | `fishing="baranov"` | `F_Method` 3 (hybrid) | control file |
# | `Logistic()` | age pattern 12: `Age_inflection` is $a_{50}$, and `Age_95%width` is $a_{95} - a_{50}$ | control file |
# | `Dome()` | age pattern 20 (double normal), with six parameters for our three | control file |
# | a fixed curve | age pattern 14, not estimated | control file |
# | an index shares a curve | age pattern 15 (mirror) | control file |
# | a curve for each period | time blocks | control file |
# | `weights` | lambdas | control file |
# | `reweight()` | `tune_comps(option = "Francis")`, which sets `mult_by_agecomp_N` | `r4ss` |
# | profile, retrospective | `profile()`, `retro()` | `r4ss` |

# %%
fs.tally("21")
