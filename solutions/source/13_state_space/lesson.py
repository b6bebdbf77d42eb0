# %% [markdown]
# # 13. Bayesian state-space models
#
# **What is the chance that this stock is overfished? And how much of that answer did we assume?**
#
# After this lesson you can:
#
# - tell process error from observation error;
# - choose a prior, and find out what it does to the answer;
# - check that a sampler has converged, and read chances from its draws;
# - compare your result with a published one.
#
# **Time:** 180 minutes, in two sittings. **You need:** [lesson 12](12_surplus_production.ipynb).

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import fishschool as fs

fs.lesson("13")
albacore = fs.datasets.albacore().select(index=["r3", "r4"])

# %% [markdown]
# ## The data
#
# We follow the assessment of Indian Ocean albacore by Lee, Kitakado and Kim (2019). The data are real, from the Indian
# Ocean Tuna Commission. There are two longline CPUE series (Hoyle et al. 2019): R3 for the south-west, and R4 for the south-east. They
# count fish, but like the paper we treat them as indices of biomass.

# %%
fs.plots.data(albacore)

# %% [markdown]
# R3 has halved since 1979. R4 has not fallen, but it lacks some quarters of the year, which makes its late years too high. We begin with R3.
#
# ## Two kinds of error
#
# In lesson 12 the stock followed its equation exactly, and every miss was blamed on the index. That is **observation
# error**. But real stocks also have good and bad years. That is **process error**. A **state-space model** has both. The
# *state* is the true biomass, which we never see.

# %% tags=["folded"]
# Drawing code for the diagram. Run it; you do not need to read it.
figure, ax = plt.subplots(figsize=(9, 4))
ax.set(xlim=(-1.25, 2.85), ylim=(-0.35, 3.3))
ax.axis("off")


def arrow(start, end, colour):
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 2, "mutation_scale": 18}
    ax.annotate("", end, start, arrowprops=style)


def box(x, y, words, colour):
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": colour, "linewidth": 2}
    ax.text(x, y, words, ha="center", va="center", bbox=frame)


ax.axhspan(1.35, 3.3, color="C0", alpha=0.08, linewidth=0)
ax.text(-1.2, 2.3, "In the sea:\nnever seen", va="center", weight="bold")
ax.text(-1.2, 0.5, "In our data", va="center", weight="bold")
for x in range(3):
    box(x, 1.9, f"Stock,\nyear {x + 1}", "C0")
    box(x, 0.1, f"Index,\nyear {x + 1}", "black")
    arrow((x, 1.58), (x, 0.42), "0.4")
    arrow((x, 2.8), (x, 2.22), "C1")
    ax.text(x, 2.85, "Process error", ha="center", va="bottom", color="C1")
    arrow((x + 0.24, 0.9), (x + 0.01, 0.9), "C2")
    ax.text(x + 0.26, 0.9, "Observation\nerror", va="center", color="C2")
    arrow((x + 0.2, 1.9), (x + 0.8, 1.9), "C0")
    ax.text(x + 0.48, 2, "+ growth\n− catch", ha="center", va="bottom", color="C0")
plt.show()

# %% [markdown]
# Follow the arrows. A process error enters the stock, and travels on to later years. An observation error
# reaches one year's index, and stops there.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
luck, mistakes = np.random.default_rng(5).standard_normal((2, 40))


def draw_errors(ax, process, observation):
    stock = [0.7]
    for deviation in process * luck[1:]:
        left = stock[-1] + 0.2 * stock[-1] * (1 - stock[-1]) - 0.042
        stock.append(max(left, 0.001) * np.exp(deviation))
    ax.plot(stock, label="True stock")
    ax.plot(stock * np.exp(observation * mistakes), "o", color="black", label="What the index says")
    ax.set(xlabel="Year", ylabel="Biomass ÷ K", xlim=(-1, 40), ylim=(0, 1.6))
    ax.set_title("A simulated stock")
    ax.legend(loc="upper right", ncols=2)


# %% [markdown]
# **Predict, then move.** This simulated stock has a steady catch. The size of each error is its
# standard deviation, or **sd**. Raise one error at a time. If you could see only the
# points, how could you tell the two errors apart?

# %% answer="process=0.08, observation=0"
fs.explore(
    draw_errors,
    process=fs.Slider("Process error (sd)", 0, 0.15, 0, step=0.01),
    observation=fs.Slider("Observation error (sd)", 0, 0.3, 0.04, step=0.02),
)

# %% [markdown] tags=["answer"]
# **Answer.** Process error is remembered. After a bad year the stock stays low, so the points wander. Observation error is
# forgotten the next year, so the points jump around a steady level.

# %% [markdown]
# We write the model for the **depletion**, $D_t = B_t / K$: the share of the unfished stock that is left.
#
# $$D_{t+1} = \left( D_t + \frac{r}{z} D_t \left(1 - D_t^{\,z}\right) - \frac{C_t}{K} \right) e^{\varepsilon_t}$$
#
# In words: take lesson 12's step, then multiply by that year's luck. The **process deviation** $\varepsilon_t$ is normal, with
# mean 0 and the sd $\sigma_P$. A deviation of 0.1 multiplies the stock by $e^{0.1}$, or about 1.1.
#
# $$I_t = q \, K \, D_t \, e^{v_t}$$
#
# In words: the index is catchability times biomass, times an error. That error, $v_t$, has the sd $\sigma_I$.
#
# We use the shape $z = 0.5$. The paper does not state its shape, but its $B_\text{MSY} / K$ is 4/9, which needs that value.
#
# ### Exercise 1: a year with luck
#
# Complete the step. Here `growth` is the middle term of the bracket. The `catch` and `k` are in tonnes.


# %%
def next_depletion(depletion, growth, catch, k, deviation):
    return (depletion + growth - catch / k) * np.exp(deviation)  # gap: next year's depletion


fs.check("13.next_depletion", next_depletion)

# %% tags=["test"]
change = albacore.index.loc[2017] / albacore.index.loc[1979]
assert round(change["r3"], 1) == 0.5 and change["r4"] > 1
assert np.isclose((1 + 0.5) ** (-1 / 0.5), 128_890 / 290_003, rtol=1e-4)

# %% [markdown]
# ## Priors: what we knew before
#
# One index is too little to estimate $r$, $K$, two errors and 68 years of luck. The Bayesian method adds what we knew before we saw the
# index. For each parameter, we say which values are possible, and how likely they are. This is its **prior**.
# What we believe afterwards is the **posterior**:
#
# $$\text{posterior} \propto \text{prior} \times \text{likelihood}$$
#
# In words: a value is believable if it was plausible before, *and* it fits the data. The sign $\propto$ means "is proportional to".
#
# ### Exercise 2: a prior from related stocks
#
# Suppose that 95% of related stocks have $r$ between 0.15 and 0.6. In a **lognormal** prior, $\log r$ follows a bell curve. The middle 95% of a bell
# curve reaches 1.96 sd to each side of its centre. Find the sd of $\log r$, in three steps.

# %%
width = np.log(0.6) - np.log(0.15)  # gap: from the log of the low end to the log of the high end
count = 2 * 1.96  # gap: how many sd fit into that width
sd = width / count  # gap: the size of one sd

fs.check("13.prior_sd", sd)

# %% [markdown]
# SciPy's `stats` has many distributions. This prior is `stats.lognorm(s=sd, scale=0.3)`, where `scale` is its median, or middle value.
#
# The paper used **uniform** priors: every value between two bounds is equally likely. It does not give the bounds, so we choose wide ones. Take
# care: `stats.uniform` wants the lower bound and the *width*. If you leave out a prior, the library uses a weak default, and says so.

# %% tags=["demo"]
wide = {
    "r": stats.uniform(0.05, 1.95),  # from 0.05 to 2
    "k": stats.uniform(50_000, 950_000),  # from 50,000 to 1,000,000 t
    "q": stats.uniform(0, 0.0001),
    "process_sd": stats.uniform(0.01, 0.49),
    "observation_sd": stats.uniform(0.01, 0.49),
}
south_west = albacore.select(index="r3")
posterior = fs.surplus.sample(south_west, shape=0.5, priors=wide, max_iterations=64, seed=1)

# %% [markdown]
# ## Has it converged?
#
# No formula gives this posterior. So a **sampler** makes thousands of **draws** from it. Each draw is one possible stock, with its
# own $r$, $K$ and history. The method is Markov chain Monte Carlo (MCMC). A **chain** proposes a move, accepts or rejects it, and
# repeats. Each try is an **iteration**. The library runs 1,024 chains, and we stopped them at 64 iterations to save time.
# Was that enough? A **trace plot** shows a few of them.

# %%
fs.plots.traces(posterior, "r", "k")

# %% [markdown]
# Good chains forget where they started, and cover the same band, as these do. The first iterations, the **burn-in**, are thrown
# away. Two numbers make the check stricter:
#
# - **R-hat** compares chains that started in different places. It is 1 when they agree. We ask for 1.01 or less.
# - The **effective sample size** (ESS) says how many independent draws ours are worth. We ask for 1,000, both in the middle
#   (bulk) of the posterior and at its two ends (tails).

# %%
print(posterior.convergence.round({"r_hat": 3, "ess_bulk": 0, "ess_tail": 0}))
fs.plots.r_hat(posterior)

# %% [markdown]
# Every estimate passes. If one did not, the result would say NOT CONVERGED. With your own data, leave out
# `max_iterations`. The library then runs longer when it needs to.
#
# ## Reading the posterior

# %%
posterior

# %% [markdown]
# Each estimate is the **median** of the draws: half are lower, and half are higher. Low and high are the ends of a 95% **credible interval**. If the model and the
# priors are right, the truth is inside it with a chance of 95%.
# MSY is about 36,000 t, but it could be 26,000 t or 55,000 t. In the row for $q$, `e-06` means "divided by a million".

# %%
fs.plots.overview(posterior)

# %% [markdown]
# The **predictive band** in the first panel shows where a new observation would fall. It should hold nearly all the points, and it
# does. Before 1979 there is no index, so the process deviations are centred on zero. Later, the model explains the sharp fall of
# the late 1980s partly by bad years.

# %%
fs.plots.kobe(posterior)

# %% [markdown]
# Each blue point is one draw for 2017. A chance is simply a share of the draws. Below, `< 1` gives True or False for each draw.
# True counts as 1, so the mean is the share that are True.

# %%
draws = posterior.draws
print("Chance that it is overfished:", (draws["b_over_bmsy"] < 1).mean().round(2))
print("Chance of overfishing:       ", (draws["f_over_fmsy"] > 1).mean().round(2))

# %% [markdown]
# ### Exercise 3: a cautious MSY
#
# With $z = 0.5$, MSY is $8 \, r K / 27$. The arrays `r` and `k` hold the draws, in the same order. Return the MSY that 90% of the draws
# *exceed*. `np.quantile(x, 0.3)` gives the value that has 30% of `x` below it.


# %%
def cautious_msy(r, k):
    return np.quantile(8 * r * k / 27, 0.1)  # gap: one number


fs.check("13.cautious_msy", cautious_msy)

# %% tags=["test"]
band = posterior.predictive().dropna()
assert posterior.converged and not posterior.doubts and len(posterior.series) == 68
assert np.allclose(draws["msy"].quantile([0.025, 0.5, 0.975]), [26e3, 36e3, 55e3], rtol=0.04)
assert np.allclose(draws["msy"], 8 * draws["r"] * draws["k"] / 27)
assert band["observed"].between(band["low"], band["high"]).mean() > 0.94
deviation = posterior.series["deviation"]
assert deviation.loc[:1970].abs().max() < 0.01 and deviation.loc[1987:1989].max() < -0.04
assert abs((draws["b_over_bmsy"] < 1).mean() - 0.4) < 0.03

# %% [markdown]
# ## What did the priors do?
#
# Always draw each prior against its posterior. The height, or **density**, shows how likely each value is.
# Where the two look alike, the data have taught us little.

# %%
fs.plots.priors(posterior)

# %% [markdown]
# The data rule out a high $r$ and a small $K$. But look at the right side of $K$. Its thin tail goes on until our prior ends.
# The tail is too thin to raise a doubt. Yet the data do not rule out a huge stock; *we* did. Let us move that bound to 3 million t.
# The sign `|` joins two dictionaries. Here it replaces one prior and keeps the others.

# %%
wider = posterior.refit(priors=wide | {"k": stats.uniform(50_000, 2_950_000)})
wider.summary().loc[["k", "msy", "b_over_bmsy"]]

# %% [markdown]
# The upper limit of MSY has risen from 55,000 t to about 70,000 t, though the data are the same. Its median
# and the stock's status moved little. So a uniform prior is not "no opinion". The doubt says that another bound matters now:
# a huge stock needs a tiny $r$, and our prior for $r$ stops at 0.05.
#
# Choose your priors before you fit. If you then test others, report both runs. The paper set its bounds after seeing the
# posterior. That uses the data twice, and can make intervals too narrow. Now try a prior that has a strong opinion.

# %% tags=["test"]
assert draws["r"].quantile(0.99) < 1.1 and draws["k"].quantile(0.01) > 110_000
assert draws["k"].max() > 990_000 and wider.converged
assert abs(wider.draws["msy"].quantile(0.975) - 70_000) < 5_000
assert "r is cut off by its prior's lower bound" in wider.doubts["prior"]
for name in ("msy", "b_over_bmsy"):
    assert abs(wider.estimates[name] / posterior.estimates[name] - 1) < 0.03


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
cloud = posterior.draws


def reweighted(centre, spread):
    """The draws had a flat prior on r, so weighting them by a new prior gives the new posterior."""
    weights = stats.lognorm.pdf(cloud["r"], spread, scale=centre)
    middle = np.quantile(cloud[["k", "msy"]], 0.5, 0, weights=weights, method="inverted_cdf")
    return weights, middle


def draw_prior(axes, centre, spread):
    weights, (k, msy) = reweighted(centre, spread)
    panels = [("r", 1, 1.2, 11), ("k", 1000, 1000, 0.012), ("msy", 1000, 80, 0.14)]
    for ax, (name, unit, right, top) in zip(axes, panels, strict=True):
        bars = np.histogram(cloud[name] / unit, 50, (0, right), weights=weights, density=True)
        ax.stairs(*bars, fill=True, alpha=0.55, label="Posterior")
        ax.set(xlim=(0, right), ylim=(0, top), xticks=np.arange(4) * right / 4, yticks=[])
    r = np.linspace(0.01, 1.2, 200)
    axes[0].plot(r, stats.lognorm.pdf(r, spread, scale=centre), color="C1", label="Prior")
    axes[0].set(xlabel="r (per year)", ylabel="Density")
    axes[0].legend(loc="upper right")
    axes[1].set(xlabel="K (1000 t)", title=f"Median K: {k / 1000:.0f}")
    axes[2].set(xlabel="MSY (1000 t)", title=f"Median MSY: {msy / 1000:.0f}")


# %% [markdown] tags=["demo"]
# **Predict, then move.** This is a lognormal prior on $r$ for Indian Ocean albacore. Move its median from 0.2 to 0.6. MSY is proportional to $r K$. Will
# MSY become three times as large?

# %% answer="centre=0.6" tags=["demo"]
fs.explore(
    draw_prior,
    panels=3,
    centre=fs.Slider("Prior median of r (per year)", 0.2, 0.7, 0.2, step=0.05),
    spread=fs.Slider("Prior sd of log r", 0.2, 1.0, 0.2, step=0.1),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** No. $K$ falls to less than half, and MSY changes by less than a fifth. The data hold on to the product of $r$ and $K$. The
# prior decides how to split it.

# %% tags=["test"]
shift = reweighted(0.6, 0.2)[1] / reweighted(0.2, 0.2)[1]
assert shift[0] < 0.5 and 1 < shift[1] < 1.2, shift

# %% [markdown]
# MSY changes little. A higher $r$ comes with a smaller $K$, as in lesson 12. **This is a good place for a break.**
#
# ## Five scenarios
#
# Fishers get better at finding fish, so $q$ may rise.
#
# ### Exercise 4: a hidden decline
#
# In an invented fishery, $q$ is multiplied by 1.05 each year. After 12 years, the index is 0.9 of its first value.
# What share of the first *biomass* is left?

# %%
share_left = 0.9 / 1.05**12  # gap: a share between 0 and 1

fs.check("13.hidden_decline", share_left)

# %% [markdown]
# The paper ran five scenarios, some with a rise in $q$ of 1% a year. Three used one index for both areas, R34, which we do not have.
# In its place we fit R3 and R4 together, each with its own $q$ and $\sigma_I$. Scenario 2 starts in 1979, when the stock was
# already fished, so its first depletion needs a prior. The paper's table implies $z = 0.3$ for that one.

# %%
late = albacore.select(years=(1979, 2017))
fished = wide | {"initial_depletion": stats.uniform(0.2, 0.8)}
base = posterior.refit(albacore, max_iterations=256)  # let the chains run on if they need to
runs = {
    "Base: both areas": base,
    "1: both, rising q": base.refit(catchability_trend=0.01),
    "2: as 1, from 1979": base.refit(late, catchability_trend=0.01, priors=fished, shape=0.3),
    "3: R3": posterior,
    "4: R3, rising q": base.refit(south_west, catchability_trend=0.01),
}
for name in runs:
    print(name, "has these doubts:", list(runs[name].doubts))

# %% [markdown]
# The runs with both areas have the doubt `misfit`. One stock cannot follow two indices that disagree, so their intervals are too narrow.
# Scenario 2 also has `prior`: its first depletion crowds our upper bound. Keep that in mind when you compare them.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
bands = {name: run.intervals("b_over_bmsy") for name, run in runs.items()}
clouds = {name: run.draws for name, run in runs.items()}


def corner_share(last, large, hard):
    return (((last["b_over_bmsy"] >= 1) == large) & ((last["f_over_fmsy"] > 1) == hard)).mean()


def draw_scenario(axes, name):
    band, last = bands[name], clouds[name]
    axes[0].fill_between(band.index, band["low"], band["high"], alpha=0.2)
    axes[0].plot(band["estimate"])
    axes[0].set_title("Median, with 95% credible band")
    axes[0].axhline(1, color="0.45", linestyle="--")
    axes[0].set(xlabel="Year", ylabel="Biomass ÷ its level at MSY")
    axes[0].set(xlim=(1950, 2017), ylim=(0, 3.5))
    for large, hard, colour in [(1, 0, "#009E73"), (0, 1, "#D7301F"), (0, 0, "C8"), (1, 1, "C4")]:
        axes[1].fill_between([large, 1 + 3 * large], hard, 1 + 3 * hard, fc=colour, alpha=0.25)
    axes[1].plot(last["b_over_bmsy"][::40], last["f_over_fmsy"][::40], ".", ms=3, alpha=0.4)
    green, red = corner_share(last, True, False), corner_share(last, False, True)
    axes[1].set(title=f"2017: green {green:.0%}, red {red:.0%}", xlim=(0, 2.4), ylim=(0, 3.2))
    axes[1].set(xlabel="Biomass ÷ its level at MSY", ylabel="Harvest rate ÷ its level at MSY")


# %% [markdown]
# **Predict, then move.** Which changes the status more: starting in 1979 (1 against 2), or letting $q$ rise by 1% a year (3 against 4)?

# %% answer="name='4: R3, rising q'"
fs.explore(draw_scenario, panels=2, name=fs.Choice("Scenario", list(runs)))

# %% [markdown] tags=["answer"]
# **Answer.** The rise in $q$, by far. With R3, it takes the chance of the red corner from about 40% to over 90%. The start year changes
# little.

# %% tags=["test"]
assert all(run.converged for run in runs.values())
assert ["misfit" in run.doubts for run in runs.values()] == [True, True, True, False, False]
assert "initial_depletion piles up on the upper" in runs["2: as 1, from 1979"].doubts["prior"]
red = [corner_share(cloud, False, True) for cloud in clouds.values()]
assert abs(red[3] - 0.4) < 0.04 and red[4] > 0.9 and abs(red[2] - red[1]) < 0.1
overfished = [(cloud["b_over_bmsy"] < 1).mean() for cloud in clouds.values()]
assert min(overfished) < 0.05 and max(overfished) > 0.95

# %% [markdown]
# ## Can we reproduce the paper?

# %% tags=["folded"]
# Our medians beside the paper's Table 1. Run it; you do not need to read it.
import pandas as pd

published = [
    [290_003, 1.589, 1.122, 93_933, 0.259],
    [327_521, 1.042, 0.722, 69_598, 0.533],
    [347_523, 1.179, 1.084, 118_918, 0.277],
    [260_348, 0.997, 0.945, 72_181, 0.534],
    [391_176, 0.662, 0.553, 63_562, 0.917],
]
names = ["k", "b_over_bmsy", "r", "msy", "f_over_fmsy"]
paper = pd.DataFrame(published, index=list(runs), columns=names)
ours = pd.DataFrame([run.estimates for run in runs.values()], index=list(runs))[names]
z = pd.Series({name: run.settings["shape"] for name, run in runs.items()})
converted = ours.assign(r=ours["r"] / z, msy=ours["msy"] / z, f_over_fmsy=ours["f_over_fmsy"] * z)

table = pd.concat({"Ours": ours, "The paper": paper}).swaplevel().loc[list(runs)]
for name in names:
    table[name] = table[name].map("{:,.0f}".format if table[name].max() > 99 else "{:.2f}".format)
table.columns = ["K (t)", "B / B_MSY", "r", "MSY (t)", "F / F_MSY"]
table

# %% [markdown]
# We nearly agree on $K$ and on $B / B_\text{MSY}$. But the paper's $r$ and MSY are about twice ours. In scenario 2 they are about three
# times ours. Such a regular gap is a clue: $1/z$ is 2, and in scenario 2 it is 3.3.
#
# The growth of Pella and Tomlinson can be written in two ways. Both are correct, but $r$ means something different in each.
#
# | | growth | $F_\text{MSY}$ |
# | :-- | :-- | :-- |
# | ours | $(r / z) \, D \, (1 - D^z)$ | $r / (1 + z)$ |
# | the paper's equation 2 | $r \, D \, (1 - D^z)$ | $r \, z / (1 + z)$ |
#
# The paper prints the growth of the second row. But the $F_\text{MSY}$ in its table follows the *first* row.
# Suppose that its program mixed the rows in the same way. Then its $r$ and MSY would be ours divided by $z$.
# Its $F / F_\text{MSY}$ would be ours times $z$. We can test that.

# %% tags=["folded"]
# Drawing code: our medians, converted with z, and the paper's. Run it; you do not need to read it.
figure, axes = plt.subplots(1, 3, figsize=(10, 3.8), sharey=True)
panels = [
    ("r", 1, "r (per year)", "Converted: ÷ z"),
    ("msy", 1000, "MSY (1000 t)", "Converted: ÷ z"),
    ("f_over_fmsy", 1, r"$F / F_\mathrm{MSY}$", "Converted: × z"),
]
for ax, (name, unit, label, title) in zip(axes, panels, strict=True):
    ax.hlines(list(runs), ours[name] / unit, converted[name] / unit, color="0.8", zorder=0)
    ax.plot(ours[name] / unit, list(runs), "o", color="C0", markersize=8, label="Ours")
    ax.plot(converted[name] / unit, list(runs), "D", color="C1", ms=8, label="Ours, converted")
    ax.plot(paper[name] / unit, list(runs), "|", color="black", ms=20, mew=2.5, label="The paper")
    ax.set(xlabel=label, title=title, xlim=(0, None), ylim=(4.5, -0.5))
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
plt.show()

# %% [markdown]
# The converted values land close to the paper's. In scenarios 3 and 4, where we have the paper's index, every converted value is within 10% of theirs.
# In the other three, MSY is within about 10%, and the rest within a quarter. We did not adjust any prior to get this.
#
# So the authors very probably fitted one form, and took $F_\text{MSY}$ from the other. **This is an inference:** we have not seen their
# code. If it is right, their MSY is two or three times too high. Their $B / B_\text{MSY}$ is not affected.
# But three of their five scenarios would show overfishing, where the table shows none.
#
# Such a slip is easy to make, and no check of convergence can find it. We could trace it only because the authors published their equations
# and a full table. Do the same. And before you borrow an $r$, check which equation it belongs to.

# %% tags=["test"]
assert np.isclose(1.3 ** (-1 / 0.3), 144_935 / 347_523, rtol=1e-4)
assert np.allclose(paper["r"] / (1 + z), [0.748, 0.481, 0.834, 0.630, 0.369], atol=0.001)
assert ((ours / paper - 1)[["k", "b_over_bmsy"]].abs() < 0.16).all(axis=None)
assert np.allclose((paper / ours)[["r", "msy"]].T, [2, 2, 3.2, 2, 2], rtol=0.15)
miss = (converted / paper - 1).abs()
assert miss.iloc[3:].max(axis=None) < 0.1 and miss["msy"].max() < 0.11
assert miss.max(axis=None) < 0.25
assert paper["f_over_fmsy"].max() < 1 and (paper["f_over_fmsy"] / z > 1).sum() == 3

# %% [markdown]
# ## Where it breaks: a rising catchability
#
# Would the model notice a rising $q$ by itself? We simulate a stock with the real catches of 1979–2017. Its catchability rises by 2% a year,
# but we do not tell the model.

# %% tags=["folded"]
# The simulation, its fit and its figure. Run it; you do not need to read it.
known = {"shape": 0.5, "initial_depletion": 0.8}
truth = fs.surplus.simulate(late, r=0.3, k=400_000, process_sd=0.05, seed=1, **known)
index = truth.data.index["index"] * 1.02 ** np.arange(39)
fooled = fs.surplus.sample(truth.data.replace(index=index), max_iterations=64, seed=1, **known)
print(f"Converged: {fooled.converged}. Doubts: {list(fooled.doubts)}.")

believed = fooled.intervals("b_over_bmsy")
figure, ax = plt.subplots(figsize=(8, 3.8))
ax.fill_between(believed.index, believed["low"], believed["high"], alpha=0.2)
ax.plot(believed["estimate"], label="Estimate, with 95% credible band")
ax.plot(truth.series["b_over_bmsy"], "--", color="C1", label="Truth")
ax.axhline(1, color="0.45", linestyle=":", linewidth=1.3)
ax.set(xlabel="Year", ylabel="Biomass ÷ its level at MSY", ylim=(0, None))
ax.set_title("A simulated stock, with a hidden rise in catchability")
ax.legend(loc="lower left")
plt.show()

# %% [markdown]
# The chains converged, and no doubt points to the index: `scale`, if you see it, is about the stock's size. Yet the last estimate is 2.1,
# and the truth is 1.2. The truth is not even in the band. Convergence means
# that the sampler found the posterior. It does not mean that the model is right.

# %% tags=["test"]
row, true = believed.loc[2017], truth.estimates["b_over_bmsy"]
assert fooled.converged and set(fooled.doubts) <= {"scale"}
assert true < row["low"] and np.allclose([row["estimate"], true], [2.1, 1.2], atol=0.06)
assert abs(posterior.estimates["b_over_bmsy"] - 1) < 0.1

# %% [markdown]
# ## Your turn: Pacific yellowfin
#
# These are Schaefer's real data for the eastern Pacific, 1934–55. Use `fs.surplus.sample` with Schaefer's model.
# Suppose that the fleet's catchability rose by 2% a year. Give $r$ a lognormal prior with a median of 0.3, and an sd of 0.5 for $\log r$.
# Leave the other priors to the library.

# %%
pacific = fs.datasets.pacific_yellowfin()

# begin solution
my_priors = {"r": stats.lognorm(s=0.5, scale=0.3)}
my_posterior = fs.surplus.sample(pacific, shape=1, priors=my_priors, catchability_trend=0.02)
# learner sees
# my_posterior = ...
# end solution
my_posterior

# %% [markdown]
# Was the stock overfished in 1955? Say `"cannot tell"` if the 95% interval allows both answers. Then give the chance that it was overfished.

# %%
verdict = "cannot tell"  # gap: "overfished", "not overfished" or "cannot tell"
chance = (my_posterior.draws["b_over_bmsy"] < 1).mean()  # gap: a share, from 0 to 1

fs.check("13.your_turn", my_posterior, [verdict, chance])

# %% [markdown] tags=["answer"]
# **Answer.** The median is below 1, but the interval reaches well above it. The chance is about three in four, and that tells a manager
# more than "cannot tell". Report the doubt too: the stock may have been fished down before 1934.

# %% tags=["test"]
row = my_posterior.summary().loc["b_over_bmsy"]
assert row["estimate"] < 1 and row["high"] > 1.2 and abs(chance - 0.75) < 0.04
assert list(my_posterior.doubts) == ["start"]

# %% [markdown]
# ## What to tell the manager
#
# > With the south-western index, albacore in 2017 was near its MSY level. The chance that it was overfished is about 40%. But
# > other reasonable assumptions put that chance anywhere from under 5% to over 95%. We most need to learn which index follows the stock. We also
# > need to know how much better the fleet has become at catching fish.
#
# This is a teaching example. It is not management advice.

# %% [markdown]
# ## Quiz

# %%
fs.quiz("13")

# %% [markdown]
# ## Summary
#
# - Process error changes the stock. Observation error changes only what we see.
# - The posterior joins the priors and the data. A chance is a share of its draws.
# - Check R-hat and the effective sample size first. Then draw the priors against the posteriors.
# - Scenarios can differ by more than the interval of any one of them.
# - Reference points must come from the same equation as the fit.
#
# ## Symbols
#
# | symbol | meaning | in the library |
# | --- | --- | --- |
# | $D_t$ | depletion, $B_t / K$ | `depletion` |
# | $r$, $K$, $z$ | growth rate, carrying capacity and shape | `r`, `k`, `shape` |
# | $\varepsilon_t$, $\sigma_P$ | process deviation, and its sd | `deviation`, `process_sd` |
# | $v_t$, $\sigma_I$ | observation error, and its sd | `observation_sd` |
# | $C_t$, $I_t$, $q$ | catch, index and catchability | `catch`, `index`, `q` |
#
# ## Further reading
#
# - Hoyle, Fu, Kim, Lee, Matsumoto, Satoh, Wang and Kitakado (2019). Collaborative study of albacore tuna CPUE from multiple
#   Indian Ocean longline fleets in 2019. IOTC-2019-WPTmT(AS)-10. Indian Ocean Tuna Commission.
# - Lee, Kitakado and Kim (2019). Stock assessment of albacore tuna in the Indian Ocean using Bayesian state-space surplus production model.
#   Indian Ocean Tuna Commission. The $P$ in its equation 5 is our $D$.
# - Meyer and Millar (1999). BUGS in Bayesian stock assessments. *Canadian Journal of Fisheries and Aquatic Sciences* 56: 1078–1086.
# - Winker, Carvalho and Kapur (2018). JABBA: Just Another Bayesian Biomass Assessment. *Fisheries Research* 204: 275–288.
#
# **Next:** [14. Projections and advice](14_projections.ipynb) carries these draws into the future.

# %%
fs.tally("13")
