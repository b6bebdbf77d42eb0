# %% [markdown]
# # 08. A stochastic ASPM
#
# **A manager asks: "Was it the fishing, or did the stock just have some bad years?"**
#
# After this lesson you can:
#
# - let recruitment vary in an age-structured production model;
# - choose or estimate the size of those changes, and say how it affects the advice;
# - explain why a closer fit is not always a better model.
#
# **Time:** 75 minutes. **You need:** [lesson 07](07_deterministic_aspm.ipynb).

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np

import fishschool as fs

fs.lesson("08")
ages = fs.datasets.yellowfin_ages()
stock = fs.datasets.yellowfin().select(years=(1968, 2007), index=["japan"])
japan = fs.aspm.Index(selectivity="longline", units="numbers", timing="mid")

# %% [markdown]
# ## What the last model left out
#
# Here is the fit of lesson 07 again, to the real Indian Ocean yellowfin data. (`restarts=0` saves
# time: the search then uses only one set of starting values.)

# %% tags=["demo"]
deterministic = fs.aspm.fit(stock, ages, steepness=0.8, indices={"japan": japan}, restarts=0)

# %%
fs.plots.index_fit(deterministic)

# %% [markdown]
# The index seems to have slow waves. The runs test of lesson 07 could not show that they are more than chance.
# But we have a better reason to change the model. In it, only fishing can move the stock. In the sea, some years
# give many more young fish than others. A strong cohort then lifts the index for several years, as it passes
# through the fishery.
#
# ## Good years and bad years
#
# A **stochastic** model includes chance. We give each year a **recruitment deviation**, $\varepsilon_t$ ("epsilon"):
#
# $$R_t = \text{curve}(B_t) \times e^{\varepsilon_t} \qquad\qquad \varepsilon_t = \rho \, \varepsilon_{t-1} + \eta_t$$
#
# In words: recruitment is the value on the curve of lesson 06, times a factor for the year. A deviation of
# 0.2 gives 22% more recruits. Each deviation keeps
# a share $\rho$ ("rho") of the one before, and adds a new
# random **shock**, $\eta_t$ ("eta").
#
# Two numbers describe this. $\sigma_R$ is the standard deviation of the shocks: how large they usually are.
# $\rho$ is the **autocorrelation**: how long good or bad conditions last.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
luck = np.random.default_rng(3).standard_normal(40)


def unfished(sigma_r, rho):
    deviations = fs.recruitment.equations.autocorrelated(sigma_r * luck, rho)
    one_gear = ages.replace(selectivity=ages.selectivity[["longline"]])
    return fs.aspm.simulate(np.zeros(40), one_gear, 1, 0.8, deviations=deviations).series


def draw_luck(axes, sigma_r, rho):
    series, years = unfished(sigma_r, rho), np.arange(1, 41)
    axes[0].vlines(years, 0, series["deviation"], linewidth=5)
    axes[0].axhline(0, color="black", linewidth=1)
    axes[0].set_title("Simulated stock: true deviations")
    axes[0].set(xlabel="Year", ylabel="Recruitment deviation", xlim=(0, 41), ylim=(-2, 2))
    axes[1].plot(years, series["depletion"])
    axes[1].axhline(1, color="black", linewidth=1)
    axes[1].set(xlabel="Year", ylabel="Spawning biomass ÷ B₀", xlim=(0, 41), ylim=(0, 3))
    axes[1].set_title(f"Lowest: {series['depletion'].min():.0%} of B₀, with no fishing")


# %% [markdown]
# **Predict, then move.** This is a simulated yellowfin stock that nobody fishes. Leave $\sigma_R$ at 0.2, so that the
# shocks stay the same. Will raising $\rho$ to 0.8 change the swings in spawning biomass? Why is the biomass smoother than the recruitment?

# %% answer="rho=0.8"
fs.explore(
    draw_luck,
    panels=2,
    sigma_r=fs.Slider("Size of the shocks, sigma_r", 0, 0.5, 0.2, step=0.05),
    rho=fs.Slider("Autocorrelation, rho", 0, 0.8, 0, step=0.1),
)

# %% [markdown] tags=["answer"]
# **Answer.** Yes: the swings become about twice as large. The spawners come from several cohorts, so single good and bad
# years cancel. Runs of good or bad years do not cancel.

# %% tags=["test"]
assert round(np.exp(0.2), 2) == 1.22
spread = [np.log(unfished(*pair)["depletion"]).std() for pair in [(0.2, 0), (0.2, 0.8)]]
assert 1.8 < spread[1] / spread[0] < 2.4, spread

# %% [markdown]
# Spawners come from several cohorts, so single good and bad years mostly cancel. Runs of bad years do not. Shocks also add up: the deviations have a standard deviation of
# $\sigma_R / \sqrt{1 - \rho^2}$. Some programs call *that* $\sigma_R$, so check before you borrow a value.
#
# ### Exercise 1: how long does a bad year last?
#
# This year's deviation is −0.5, and $\rho = 0.6$. Future shocks are zero on average, so leave them out. What
# share of the curve's recruitment do you expect *two* years from now?

# %%
share = np.exp(-0.5 * 0.6**2)  # gap: recruits ÷ the value on the curve

fs.check("08.share", share)

# %% [markdown]
# ## Forty more parameters
#
# We now estimate a deviation for each of the 40 years. But the index has only 36 points. With so much
# freedom, the model could follow every error in the index. So we add a **penalty** to the objective:
#
# $$\underbrace{\sum_t \frac{(\log I_t - \log \hat I_t)^2}{2 \, \sigma_I^2}}_{\text{index}} \; + \;
# \underbrace{\sum_t \frac{\eta_t^2}{2 \, \sigma_R^2} \; + \; 40 \log \sigma_R}_{\text{penalty}}$$
#
# In words: the model pays for missing the index, and it pays for each shock that it uses. It uses a shock only
# if the better fit is worth the price. A small $\sigma_R$ makes shocks expensive. This method is called **penalised
# likelihood**. (We have left out $n \log \sigma_I$, and a small change for the first year.)
#
# ### Exercise 2: is a shock worth its price?
#
# Take $\sigma_R = 0.4$ and $\sigma_I = 0.2$. One shock of 0.5 would shrink *three* log residuals, each from 0.25
# to 0.15. By how much would the objective change? The last term, $40 \log \sigma_R$, stays the same, so leave it out.
#
# 1. Find the price of the shock: $\eta^2 / (2 \, \sigma_R^2)$.
# 2. Find the index part for these three residuals, before the shock.
# 3. Find it again, after the shock.
# 4. Find the change in the whole objective. A fall is negative.

# %%
price = 0.5**2 / (2 * 0.4**2)  # gap: step 1
before = 3 * 0.25**2 / (2 * 0.2**2)  # gap: step 2
after = 3 * 0.15**2 / (2 * 0.2**2)  # gap: step 3
change = price + after - before  # gap: step 4

fs.check("08.worth_it", [price, before, after, change])

# %% [markdown]
# ## The fit
#
# Giving `sigma_r` makes the model stochastic. We use 0.2, which is one reading of the value in the paper
# (Nishida 2008). We also fix $\sigma_I$ at
# 0.15. That is our own choice; we explain it below.

# %% tags=["demo"]
fit = deterministic.refit(sigma_r=0.2, rho=0.0, sigma_index=0.15)

# %%
fit

# %%
fs.plots.index_fit(fit)

# %% [markdown]
# The model follows the waves. MSY is 361,000 t, close to the 374,000 t of lesson 07. The estimate of
# `b_over_bmsy` is 0.88, so the stock may be a little overfished. But its interval still includes 1.
#
# The intervals have changed more than the estimates. The one for MSY is more than three times as wide. The
# deterministic model was sure of itself because it took every year's recruitment as known.
#
# Here are the deviations that made the waves.

# %% tags=["folded"]
# Drawing code for the figure. Run it; you do not need to read it.
deviation = fit.intervals("deviation")
figure, ax = plt.subplots(figsize=(8, 3.7))
ends = deviation["low"], deviation["high"]
ax.vlines(deviation.index, *ends, linewidth=5, alpha=0.25, label="95% interval")
ax.plot(deviation["estimate"], "o", label="Estimate")
ax.axhline(0, color="black", linewidth=1)
ax.set(xlabel="Year of birth", ylabel="Recruitment deviation", ylim=(-0.75, 0.75))
ax.set_title("Above zero: more recruits than the curve gives")
ax.legend(loc="upper right", ncols=2)
plt.show()

# %% [markdown]
# The model finds short spells of good and poor years, and two longer ones: good from 1981 to 1986, then poor until 1996. But these are estimates, not data:
# nobody counted the recruits. Every interval includes zero. An index that mixes many ages says little about any one cohort.
#
# The fish born in 2007 are not yet caught by longlines at all. So their deviation stays at zero, with an interval of
# about $\pm 2 \sigma_R$, which is just what we assumed. **Zero here means "no information", not "an average year".**

# %% tags=["test"]
found, now, plain = fit.estimates, fit.summary(), deterministic.summary()
assert (
    fit.converged and round(found["msy"], -3) == 361_000 and round(found["b_over_bmsy"], 2) == 0.88
)
assert (now["high"] - now["low"])["msy"] > 3 * (plain["high"] - plain["low"])["msy"]
assert (
    deterministic.fitted["residual"].autocorr() > 0.4 > 0.1 > abs(fit.fitted["residual"].autocorr())
)
assert abs(fit.series["deviation"][2007]) < 0.005 and ages.selectivity["longline"][0] == 0
assert (deviation["estimate"].loc[1981:1986] > 0).all()
assert (deviation["estimate"].loc[1987:1996] < 0).all()
assert (deviation["low"] < 0).all() and (deviation["high"] > 0).all()
assert abs(deviation["high"][2007] - 2 * 0.2) < 0.02 and not fit.doubts
assert now["low"]["b_over_bmsy"] < 1 < now["high"]["b_over_bmsy"]
assert stock.index["japan"].count() == 36 and len(stock.years) == 40

# %% [markdown]
# ## What does `sigma_r` buy, and what does it cost?
#
# Can the fit choose $\sigma_R$ for us? Try a very small value and a larger one, and compare the objectives.

# %% tags=["demo"]
fits = {0.01: fit.refit(sigma_r=0.01), 0.2: fit, 0.45: fit.refit(sigma_r=0.45)}
for sigma_r in fits:
    print(f"sigma_r {sigma_r}: objective {fits[sigma_r].objective:.0f}")

# %% [markdown]
# The smallest $\sigma_R$ has the lowest objective. But this says nothing about yellowfin. As $\sigma_R$ goes to zero,
# the term $40 \log \sigma_R$ falls without limit, *whatever the data*. So **penalised likelihood cannot estimate
# $\sigma_R$**. First, see how much the choice matters.


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. It takes a few seconds; you do not need to read it.
drawn = {
    sigma_r: (one.fitted, one.intervals("b_over_bmsy"), one.summary().loc["msy"])
    for sigma_r, one in fits.items()
}


def draw_freedom(axes, sigma_r):
    fitted, status, msy = drawn[sigma_r]
    axes[0].plot(fitted["time"], fitted["observed"], "o", color="black", markersize=5)
    axes[0].plot(fitted["time"], fitted["predicted"])
    axes[0].set(xlabel="Year", ylabel="Japanese CPUE (index)", xlim=(1967, 2008), ylim=(0, 1400))
    axes[0].set_title(f"Typical residual: {np.sqrt((fitted['residual'] ** 2).mean()):.2f}")
    axes[1].fill_between(status.index, status["low"], status["high"], alpha=0.2)
    axes[1].plot(status["estimate"])
    axes[1].axhline(1, color="0.45", linestyle="--", linewidth=1.5)
    axes[1].set(
        xlabel="Year", ylabel="Spawning biomass\n÷ its level at MSY", xlim=(1967, 2008), ylim=(0, 6)
    )
    low, best, high = (msy[name] / 1000 for name in ["low", "estimate", "high"])
    axes[1].set_title(f"MSY {best:.0f} ({low:.0f} to {high:.0f}) thousand t")


# %% [markdown] tags=["demo"]
# **Predict, then move.** As $\sigma_R$ grows, the model fits the index better. Do we become more sure of MSY,
# or less sure? What does the model look like when $\sigma_R$ is almost zero?

# %% answer="sigma_r=0.45" tags=["demo"]
fs.explore(
    draw_freedom, panels=2, sigma_r=fs.Choice("Size of the shocks, sigma_r", list(fits), 0.2)
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** Less sure. If luck can explain the fall in the index, the index says less about fishing. With
# $\sigma_R$ near zero, we get the deterministic estimates back.

# %% [markdown]
# A larger $\sigma_R$ gives a closer fit, but a wider interval for MSY.
#
# This choice matters when we compare with the paper, which gives "$\sigma^2 = 0.20$". That may mean a
# standard deviation of 0.2. Or it may mean a **variance** of 0.2: the square of the standard deviation.
# Then $\sigma_R$ would be 0.45.
#
# | | Nishida (2008) | ours, $\sigma_R = 0.2$ | ours, $\sigma_R = 0.45$ |
# | --- | --- | --- | --- |
# | MSY | 360,000 t | 361,000 t | 344,000 t |
# | its 95% interval | | 310,000 to 420,000 t | 251,000 to 472,000 t |
# | $F_\text{MSY}$ | 0.47 | 0.40 | 0.39 |
# | $B_\text{MSY}$ | 1.42 million t | 0.59 million t | 0.56 million t |
# | $B / B_\text{MSY}$ in 2007 | 0.61 | 0.88 | 0.93 |
# | $F / F_\text{MSY}$ in 2007 | 0.89 | 1.05 | 1.12 |
#
# Do not be impressed by the match in MSY. It depends on our settings, and our data were revised after the
# paper (lesson 07). We still do not match its $B_\text{MSY}$.

# %% tags=["test"]
widths = [row["high"] - row["low"] for _, _, row in drawn.values()]
misses = [(table["residual"] ** 2).mean() for table, _, _ in drawn.values()]
assert np.all(np.diff(widths) > 0) and np.all(np.diff(misses) < 0)
assert abs(fits[0.01].estimates["msy"] / deterministic.estimates["msy"] - 1) < 0.001
assert min(fits, key=lambda sigma: fits[sigma].objective) == 0.01
assert not any(one.doubts for one in fits.values())
for sigma, expected in {
    0.2: (361, 310, 420, 0.40, 0.59, 0.88, 1.05),
    0.45: (344, 251, 472, 0.39, 0.56, 0.93, 1.12),
}.items():
    e, msy = fits[sigma].estimates, drawn[sigma][2]
    tonnes = (round(msy[k] / 1000) for k in ("estimate", "low", "high"))
    ratios = (round(x, 2) for x in (e["fmsy"], e["bmsy"] / 1e6, e["b_over_bmsy"], e["f_over_fmsy"]))
    assert (*tonnes, *ratios) == expected

# %% [markdown]
# ## Let the data choose $\sigma_R$
#
# Penalised likelihood keeps only the single best set of deviations. **Marginal likelihood** averages over all
# possible sets (Maunder and Deriso 2003). A tiny $\sigma_R$ then loses if none of its sets can follow the index. A huge one
# loses because most of its sets miss badly. **Laplace's approximation** finds this average quickly, from the best set and the curvature around it.

# %%
marginal = fit.refit(sigma_r="estimate")
marginal.summary().loc[["sigma_r", "msy", "b_over_bmsy"]]

# %% [markdown]
# The estimate is 0.23, with an interval of 0.12 to 0.42. So 0.2 suits these data better than 0.45, if our $\sigma_I$ is right.
# The other intervals now include our doubt about $\sigma_R$. Here MSY hardly moves. But when $\sigma_R$ is large, penalised likelihood
# tends to make the stock too small. Then marginal likelihood is the better method.

# %% tags=["test"]
row = marginal.summary().loc["sigma_r", ["estimate", "low", "high"]]
assert [round(x, 2) for x in row] == [0.23, 0.12, 0.42] and not marginal.doubts
assert abs(marginal.estimates["msy"] / fit.estimates["msy"] - 1) < 0.03

# %% [markdown]
# ## Three more choices
#
# So far $\rho$ was zero, and the stock was unfished in 1968. But longliners had been fishing since the 1950s.
# So we can change the **initial state**. `initial_depletion=0.6` would start the stock at 60% of its unfished level.
# With `"estimate"`, the fit finds that share, and a penalty holds it near 1.
#
# Last, what does the curve stand for? So far it is the **median** recruitment: half of the years are above it. But a
# good year adds more fish than a bad year takes away, so the **mean** is higher. It is 2% higher with $\sigma_R = 0.2$, and 20% higher with 0.6.
# With `bias_correction=True` the curve is the mean, and so $B_0$ and MSY are for average recruitment (Methot and Taylor 2011).

# %%
choices = {
    "as above": fit,
    "rho = 0.3": fit.refit(rho=0.3),
    "start estimated": fit.refit(initial_depletion="estimate"),
    "curve is the mean": fit.refit(bias_correction=True),
}
for name in choices:
    msy = choices[name].summary().loc["msy"]  # .loc picks one row of a table
    print(f"{name}: MSY {msy['estimate']:,.0f} t ({msy['low']:,.0f} to {msy['high']:,.0f})")

# %% [markdown]
# Even a small $\rho$ makes the interval a third wider, though it hardly moves the estimate. A long run of
# bad years looks much like overfishing, and the index cannot easily tell them apart.
#
# The initial state matters little *here*. Catches were small until 1983, so the stock had time to forget how
# it started. In a series that begins with heavy fishing, it can decide the answer.
#
# Mean or median also matters little with so small a $\sigma_R$. With a large one, it changes the advice. A projection (lesson 14)
# keeps the fit's choice. With a median curve, its future stock gets more recruits than MSY allows for, and can look too safe. So
# use `bias_correction=True` for a fit that you will project.

# %% tags=["test"]
rows = {name: one.summary().loc["msy"] for name, one in choices.items()}
assert all(abs(row["estimate"] / found["msy"] - 1) < 0.01 for row in rows.values())
width = {name: row["high"] - row["low"] for name, row in rows.items()}
assert 1.28 < width["rho = 0.3"] / width["as above"] < 1.38
assert abs(choices["start estimated"].estimates["b_over_bmsy"] - 0.88) < 0.03
assert not any(one.doubts for one in choices.values())
assert [round(np.exp(sigma**2 / 2), 2) for sigma in (0.2, 0.6)] == [1.02, 1.20]
assert "median recruitment" in repr(fit) and "for mean recr" in repr(choices["curve is the mean"])

# %% [markdown]
# ## Where it breaks: a fit that is too good
#
# Why did we fix $\sigma_I$? Let us simulate a stock with **no** variation in recruitment, and an index with
# $\sigma_I = 0.15$. Then we fit it with large deviations, and let the model estimate $\sigma_I$.

# %%
truth = fs.aspm.simulate(stock, ages, 2_200_000, 0.8, index=japan, sigma_index=0.15, seed=1)
greedy = fs.aspm.fit(truth.data, ages, 0.8, indices={"index": japan}, sigma_r=1.0, restarts=0)
print(f"Estimated sigma_I: {greedy.estimates['sigma']:.2f}. The truth is 0.15.")

# %% tags=["folded"]
# Drawing code for the figure. Run it; you do not need to read it.
exact = fs.aspm.simulate(stock, ages, 2_200_000, 0.8, index=japan, sigma_index=0).data.index
fitted = greedy.fitted.set_index("time")
figure, (left, right) = plt.subplots(1, 2, figsize=(8.6, 3.7))
left.plot(fitted["observed"], "o", color="black", markersize=4.5, label="Simulated data")
left.plot(fitted["predicted"], label="Model")
left.plot(exact["index"], "--", color="C1", label="Truth")
left.set(xlabel="Year", ylabel="Index", ylim=(0, None), title="Simulated index")
left.legend(loc="lower left")
right.vlines(greedy.series.index, 0, greedy.series["deviation"], linewidth=4)
right.plot(truth.series["deviation"], "--", color="C1")
right.set(xlabel="Year of birth", ylabel="Recruitment deviation")
right.set_title("Estimates. The truth is zero")
plt.show()

# %% [markdown]
# The line follows almost every point, but the true stock had no such waves. The model invented good and
# bad years, to copy the errors in the index. That made $\sigma_I$ smaller. The index then seemed more
# exact, so the model copied it even more closely. This is **overfitting**.
# The library stops $\sigma_I$ at 0.05, and raises a doubt. Is marginal likelihood fooled too?

# %%
careful = greedy.refit(sigma_r="estimate")
print(f"sigma_I: {careful.estimates['sigma']:.2f}. sigma_R: {careful.estimates['sigma_r']:.2f}.")
print(careful.doubts["spread"])

# %% [markdown]
# No: it invents no waves. But one index often cannot separate the two kinds of noise, as the doubt warns.
# Then choose both yourself, and try other values. For $\sigma_I$, take the index's CV,
# and add something for changes in catchability. For $\sigma_R$, look at similar species.

# %% tags=["test"]
assert careful.series["deviation"].abs().max() < 0.01 and careful.estimates["sigma"] > 0.1
assert truth.series["deviation"].abs().max() == 0 and greedy.series["deviation"].std() > 0.4
assert greedy.estimates["sigma"] == 0.05

# %% [markdown]
# ## Your turn: is the good news safe?
#
# `practice` holds 25 years of a **simulated** albacore stock. Its index is in weight, so it needs no `indices`. A
# colleague fits the deterministic model, and reports: "Not overfished, and no overfishing. Both intervals exclude 1."

# %% tags=["folded"]
# This cell simulates the stock. Run it; you do not need to read it.
albacore_ages = fs.datasets.albacore_ages()
catches = np.r_[np.linspace(3_000, 30_000, 15), np.full(10, 30_000)]
hidden = fs.aspm.simulate(
    catches, albacore_ages, 150_000, 0.75, sigma_r=0.4, sigma_index=0.15, seed=4
)
practice = hidden.data

# %%
colleague = fs.aspm.fit(practice, albacore_ages, steepness=0.75)
colleague

# %% [markdown]
# Fit the same data with `fs.aspm.fit`, and the same steepness, but let recruitment vary. Set `sigma_r` to 0.4, and
# fix `sigma_index` at 0.15.

# %%
my_fit = fs.aspm.fit(practice, albacore_ages, 0.75, sigma_r=0.4, sigma_index=0.15)  # gap: your call
my_fit

# %% [markdown]
# In the last year, was the stock overfished? Was there overfishing? Judge by your own 95% intervals. Then see which of your
# colleague's two claims still holds.

# %%
overfished = "no"  # gap: "yes", "no" or "cannot tell"
overfishing = "cannot tell"  # gap: "yes", "no" or "cannot tell"

fs.check("08.your_turn", my_fit, [overfished, overfishing])

# %% [markdown] tags=["answer"]
# **Answer.** The interval for $B / B_\text{MSY}$ is 1.13 to 1.98, so the first claim holds. The one for $F / F_\text{MSY}$
# is 0.59 to 1.79, so we cannot tell. The true values are 1.19 and 1.24: there *was* overfishing. Both lie inside your
# intervals, and outside your colleague's.

# %% tags=["test"]
mine, theirs = my_fit.summary(), colleague.summary()
for name, expected in {
    "b_over_bmsy": [1.13, 1.19, 1.98],
    "f_over_fmsy": [0.59, 1.24, 1.79],
}.items():
    true = hidden.estimates[name]
    assert [round(x, 2) for x in (mine["low"][name], true, mine["high"][name])] == expected
    assert not theirs["low"][name] < true < theirs["high"][name]
assert theirs["low"]["b_over_bmsy"] > 1 > theirs["high"]["f_over_fmsy"]
assert not my_fit.doubts and not colleague.doubts and len(practice.years) == 25

# %% [markdown]
# ## What to tell the manager
#
# > Good and bad years can explain the short waves in the catch rate. The long decline can be explained by
# > fishing alone, as lesson 07's model did. The stock in 2007 was near or a little below its MSY level, but we cannot be sure. MSY is about
# > 350,000 t a year. If recruitment varies little, it is probably between 310,000 and 420,000 t. If it varies more,
# > the range is 250,000 to 470,000 t. If bad conditions can last for years, we are less sure still.
#
# This is a teaching example with old data. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("08")

# %% [markdown]
# ## Summary
#
# - Recruitment deviations let a model follow waves in the index. A penalty keeps them small.
# - With penalised likelihood, $\sigma_R$ and $\rho$ are choices. Larger values give wider intervals.
# - Marginal likelihood can estimate $\sigma_R$, if the data say enough.
# - The curve is the median recruitment, or with `bias_correction=True` the mean. A projection keeps that choice.
# - The data say little or nothing about the most recent deviations.
# - With a chosen $\sigma_R$, fix $\sigma_I$ too. Otherwise the model can overfit.
#
# ## Symbols
#
# | symbol | meaning | in the code |
# | :-- | :-- | :-- |
# | $\varepsilon_t$ | recruitment deviation, on the log scale | `fit.series["deviation"]` |
# | $B_t$ | spawning biomass | `fit.series["biomass"]` |
# | $\eta_t$ | the new shock in year $t$ | |
# | $\sigma_R$ | standard deviation of the shocks | `sigma_r` |
# | $\rho$ | autocorrelation of the deviations | `rho` |
# | $\sigma_I$ | standard deviation of the errors in the log index | `sigma_index` |
#
# ## Further reading
#
# - Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
#   based ASPM. IOTC-2008-WPTT-28.
# - Maunder and Deriso (2003). Estimation of recruitment in catch-at-age models. *Canadian Journal of Fisheries
#   and Aquatic Sciences*. doi:10.1139/f03-104.
# - Methot and Taylor (2011). Adjusting for bias due to variability of estimated recruitments in fishery
#   assessment models. *Canadian Journal of Fisheries and Aquatic Sciences*. doi:10.1139/f2011-092.
#
# **Next:** [09. Selectivity from catch-at-age](09_separable_vpa.ipynb) asks where the selectivities come from.

# %%
fs.tally("08")
