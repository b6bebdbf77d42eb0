# %% [markdown]
# # 15. Steepness and rebuilding
#
# **A manager asks: "Very few spawners are left. If we limit the catch, how soon will the stock rebuild?"**
#
# After this lesson you can:
#
# - refit a stock–recruit curve for another steepness, and say why $R_0$ changes;
# - project by resampling past recruitment, and find the bias that this can bring;
# - say which results of a rebuilding plan depend on steepness, and which on the current $F$.
#
# **Time:** 100 minutes. **You need:** lessons [06](06_ages_recruits_msy.ipynb) and [14](14_projections.ipynb).

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import fishschool as fs

fs.lesson("15")

# %% [markdown]
# ## Few parents, many young
#
# By 2010, the spawning biomass of Pacific bluefin tuna was very low. Here are its recruits, in
# thousands of fish, and its spawning biomass (`ssb`), in tonnes. The stock is real, but these are a model's estimates, not counts.
# They come from the 2020 assessment by the ISC, the scientific committee for North Pacific tunas. We stop in 2012, and look ahead from there.

# %% tags=["demo"]
pairs = fs.datasets.bluefin(2020).select(years=(1952, 2012))


# %% tags=["folded"]
# `with_units` writes this stock's units on a figure. Run it; you do not need to read it.
def with_units(figure):
    labels = {
        "Recruits": "Recruits (thousands of fish)",
        "Median recruits": "Recruits on the curve (thousands)",
        "Spawning biomass": "Spawning biomass (t)",
    }
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            for start, label in labels.items():
                if axis.get_label_text().startswith(start):
                    axis.label.set_text(label)
    return figure


# %%
with_units(fs.plots.data(pairs))

# %% [markdown]
# Spawning biomass fell from 156,000 t to 10,800 t. Yet recruitment shows no clear fall. The assessment
# assumes a **steepness** of $h = 0.999$. Recall from lesson 06 that $h$ is the share of unfished
# recruitment that remains when spawners are at 20% of their unfished level. At 0.999, the number of parents hardly matters.
#
# That is a hopeful assumption. What if $h$ is really 0.9? Akita, Tsuruoka and Fukuda (2016) showed how to
# ask this without a new assessment. Theirs is an information paper for a meeting, and they ask to be consulted before it
# is cited. We use their method. Neither their numbers nor ours describe the state of the stock.

# %% tags=["test"]
assert round(pairs.ssb.max(), -3) == 156_000 and round(pairs.ssb.min(), -2) == 10_800
assert pairs.ssb.idxmin() == 2010
assert pairs.recruits.loc[2003:].mean() > pairs.recruits.mean()

# %% [markdown]
# ## Change the steepness, and $R_0$ must change too
#
# This is the Beverton–Holt curve again:
#
# $$\text{curve}(B) = \frac{4 \, h \, R_0 \, B}{B_0 \, (1 - h) + B \, (5h - 1)} \qquad\qquad B_0 = \phi_0 \, R_0$$
#
# In words: recruits rise with spawning biomass $B$, and reach $R_0$ at the unfished biomass $B_0$.
# $\phi_0$ is the spawning biomass that one recruit gives with no fishing: 42.13 kg in the paper. We pair each
# year's recruits with the spawners of the year before.


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
parents, young = pairs.ssb.to_numpy()[:-1], pairs.recruits.to_numpy()[1:]


def median_curve(spawners, steepness, r0):
    return fs.recruitment.equations.median_recruits(spawners, r0, 42.13, steepness, 0.6, "inside")


def draw_curve(ax, steepness, r0):
    spawners = np.linspace(0, 410, 150) ** 2
    above = np.sum(young > median_curve(parents, steepness, r0))
    ax.plot(parents, young, "o", color="black", markersize=4)
    ax.plot(spawners, median_curve(spawners, steepness, r0))
    ax.set(xlabel="Spawning biomass (t)", ylabel="Recruits (thousands of fish)")
    ax.set(xlim=(0, 168_000), ylim=(0, 38_000), xticks=[0, 50_000, 100_000, 150_000])
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.set_title(f"{above} of 60 points are above the curve. B₀ = {round(42.13 * r0, -3):,.0f} t")


# %% [markdown] tags=["demo"]
# **Predict, then move.** The curve shows a typical year, so it levels off a little below $R_0$, the mean. About half of the points
# should lie above it.
# Lower the steepness to 0.85. Must $R_0$ now go up or down, to bring the curve back among the points?

# %% answer="steepness=0.85, r0=40_000" tags=["demo"]
fs.explore(
    draw_curve,
    steepness=fs.Slider("Steepness h", 0.8, 1.0, 1.0, step=0.01),
    r0=fs.Slider("Unfished recruits R₀ (thousands)", 10_000, 44_000, 14_000, step=1000),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** Up, and by a lot. A lower steepness pulls the curve down where the data are. Only a higher $R_0$ can
# lift it again, and $B_0$ rises with it. Even at 40,000, over half of the points lie above it.

# %% tags=["test"]
tried = [(1, 14_000), (0.85, 14_000), (0.85, 40_000)]
counts = [np.sum(young > median_curve(parents, *x)) for x in tried]
assert abs(counts[0] - 30) <= 3 and counts[1] > counts[2] + 10 and counts[2] > 30, counts

# %% [markdown]
# ### Exercise 1: a small change in steepness?
#
# Suppose that spawners are at 2% of $B_0$, and $h = 0.9$. What share of $R_0$ does the curve give?
# Only shares matter here, so you may take $R_0 = 1$ and $B_0 = 1$.

# %%
share = 4 * 0.9 * 0.02 / ((1 - 0.9) + 0.02 * (5 * 0.9 - 1))  # gap: a share of R0

fs.check("15.share", share)

# %% [markdown]
# ## Let the computer fit $R_0$
#
# For each steepness, we find the $R_0$ with the smallest squared residuals of log recruits. A fit
# to logarithms finds the **median** recruitment, the typical year. The **mean** is higher, because of a few
# very good years. So the paper then multiplies $R_0$ by $e^{\sigma_R^2/2}$, with the assessment's $\sigma_R = 0.6$.
# This is the bias correction of lesson 14, and it adds 20%.
#
# Here is the whole fit. Read it in three steps: pair the years, score one $R_0$, and search for the lowest score, or **objective**.
# `.shift(1)` moves a column down one year, and `.notna()` marks the years that have a value. `raise` stops with a message.
# Words such as `: float` only say what kind of value is expected.

# %% plain="recruitment"

# %%
plain_fit(pairs, steepness=0.9, spawners_per_recruit=42.13)

# %% [markdown]
# The library finds the same $R_0$, and adds intervals and doubts.

# %%
fs.recruitment.fit(pairs, steepness=0.9, spawners_per_recruit=42.13)

# %% [markdown]
# Read the doubt first. The largest spawning biomass in the data is only 17% of this $B_0$. The interval assumes that $h = 0.9$ is right, so
# it leaves out a large uncertainty. We do as the doubt says, and try several values.
#
# The second line below is a short `for` loop that makes a list: one fit for each `h`. Then `*fits` passes on all four.

# %%
steepnesses = [0.999, 0.95, 0.9, 0.85]
fits = [fs.recruitment.fit(pairs, h, spawners_per_recruit=42.13) for h in steepnesses]
with_units(fs.plots.recruitment_curves(*fits))

# %% [markdown]
# On the left, all four median curves pass through the same cloud of points. On the right, they end far apart. **No year in
# the data is near $B_0$**, so its value comes from the steepness that we assume.

# %%
fs.recruitment.steepness_table(pairs, 42.13, steepnesses).round(2)

# %% [markdown]
# $R_0$ nearly doubles, from 14,400 to 27,800 (in thousands of fish). The paper has 15,400 and 29,000,
# from the 2014 assessment. The objective is lowest at 0.95. Take that as a hint only: these "data" came from a model that assumed 0.999.

# %% tags=["test"]
table = fs.recruitment.steepness_table(pairs, 42.13, steepnesses)
assert table["r0"].round(-2).tolist()[::3] == [14_400, 27_800] and round(np.exp(0.18), 2) == 1.2
assert table["objective"].idxmin() == 0.95
assert abs(plain_fit(pairs, 0.9, 42.13)["r0"] / fits[2].estimates["r0"] - 1) < 1e-4
assert list(fits[2].doubts) == ["scale"] and "17% of B₀" in fits[2].doubts["scale"]
assert fits[0].estimates["r0"] < fits[2].summary().at["r0", "low"]

# %% [markdown]
# ## Future recruits from past years
#
# In lesson 14 we drew deviations from a normal distribution. Here we **resample**: each future year
# takes the deviation of a past year, picked at random.
#
# $$R_t = \text{curve}(B_{t-1}) \times e^{\varepsilon - \sigma_R^2/2}$$
#
# In words: recruits are the typical value for last year's spawners, times the luck of some past year. This is
# fair only if the past deviations, $\varepsilon$, are zero on average. Are they?

# %%
with_units(fs.plots.recruitment_deviations(*fits))

# %% [markdown]
# Each point is one past year, and the orange line is their mean. It rises as steepness falls: from 0 to 0.04, 0.11 and 0.20. The paper found 0.03, 0.07 and 0.13.
#
# ### Exercise 2: free fish
#
# At $h = 0.85$, the mean deviation is 0.20 where it should be 0. By what **percentage** does this raise future recruitment?

# %%
extra = 100 * (np.exp(0.20) - 1)  # gap: a percentage

fs.check("15.extra", extra)

# %% [markdown]
# We chose a lower steepness to be careful, but resampling then adds recruits. Is the curve just a poor fit?
#
# ## Where it breaks: a correction that comes too late
#
# Let us simulate 500 years of a depleted stock. The true curve has $h = 0.85$ and $R_0$ = 20,000, and the true
# deviations have a mean of exactly zero. We fit with the right steepness, so nothing should go wrong.

# %% tags=["folded"]
# The simulated stock. Run it; you do not need to read it.
random = np.random.default_rng(1)
ssb, luck = random.uniform(10_000, 60_000, 501), random.normal(0, 0.6, 501)
curve = fs.recruitment.equations.beverton_holt(np.roll(ssb, 1), 20_000, 42.13 * 20_000, 0.85)
recruits = curve * np.exp(luck - luck[1:].mean() - 0.6**2 / 2)
columns = {"year": np.arange(1500, 2001), "ssb": ssb, "recruits": recruits}
simulated = fs.read_recruitment(pd.DataFrame(columns))

# %%
for correction in ["after", "inside"]:
    found = fs.recruitment.fit(simulated, 0.85, 42.13, correction=correction).estimates
    r0, mean = found["r0"], found["mean_deviation"]
    print(f"Simulated, corrected {correction}: R0 = {r0:,.0f}, mean deviation = {mean:.2f}")

# %% [markdown]
# The paper corrects $R_0$ `"after"` the fit. Then $R_0$ is too low, and the mean deviation is 0.08, not zero. Raising
# $R_0$ by 20% also raises $B_0$. Then the same spawners are a smaller share of $B_0$, so the curve rises by less than 20%.
# The deviations make up the rest.
#
# With `"inside"`, the curve is corrected during the fit, and we get the truth back. For the real bluefin at $h = 0.85$, that lowers the
# mean deviation from 0.20 to 0.14. So the late correction is part of the cause, and the poor fit is the rest. Another remedy is to
# **centre** the deviations: subtract their mean before resampling.

# %% tags=["test"]
after, inside = (
    fs.recruitment.fit(simulated, 0.85, 42.13, correction=how).estimates
    for how in ("after", "inside")
)
assert after["r0"] < 17_500 and abs(after["mean_deviation"] - 0.08) < 0.01
assert abs(inside["r0"] / 20_000 - 1) < 0.04 and abs(inside["mean_deviation"]) < 0.02
assert table["mean_deviation"].round(2).tolist() == [0, 0.04, 0.11, 0.2]
assert round(fits[3].refit(correction="inside").estimates["mean_deviation"], 2) == 0.14

# %% [markdown]
# ## The rebuilding experiment
#
# A projection needs the numbers and the $F$ at each age, and we do not have them. So we use a **teaching
# reconstruction**. It follows the published recruits as they grow older, while a western and an eastern fleet catch them.
# *We assumed* the selectivity, which is highest at ages 0 to 2. We then fitted a smooth series of $F$, so that
# the survivors follow the published spawning biomass.
#
# We make 300 **replicates**: copies of the stock, with random errors of the published size. Each gets its own $R_0$.

# %%
bluefin = fs.projection.bluefin(replicates=300, seed=1)

# %% tags=["folded"]
# A picture of the reconstruction. Run it; you do not need to read it.
past = bluefin.past.query("replicate == 0").set_index("year")
last, ages = bluefin.at_age.query("replicate == 0"), bluefin.ages
selectivity = (last["f_west"] + last["f_east"]).to_numpy() / past.at[2012, "f"]
survival = np.exp(-ages.natural_mortality - np.outer(past["f"], selectivity))
numbers = past["recruits"].mean() * np.cumprod([1, *survival[0, :-1]])
numbers[-1] /= 1 - survival[0, -1]
followed = []
for share_left, born in zip(survival, past["recruits"], strict=True):
    numbers[0] = born
    followed.append(numbers @ (ages.maturity * ages.weight))
    alive = numbers * share_left
    numbers = np.r_[0, alive[:-2], alive[-2:].sum()]

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
left.errorbar(pairs.years, pairs.ssb / 1000, pairs.ssb_sd / 1000, fmt=".", color="black", lw=0.5)
left.plot([], ".", color="black", label="Published, ± 1 standard deviation")
left.plot(past.index, np.array(followed) / 1000, color="C0", label="Reconstruction")
left.set(xlabel="Year", ylabel="Spawning biomass (thousand t)", ylim=(0, 270))
left.legend(loc="upper right")
right.plot(past["f"], color="C0")
right.set(xlabel="Year", ylabel="Our F at age 1 (per year)", ylim=(0, 1.5))
plt.show()

# %% [markdown]
# The line follows the points. As a separate check, it implies 97% of the reported catch, which we did not use.
# Our **current $F$**, that of 2012, is 0.92. It is a weak estimate, because the young fish of 2012 had not yet spawned.
#
# These are the catch limits agreed in 2014, in tonnes, for fish under and over 30 kg. For simplicity, we start them in 2013.
# The fleets keep their current $F$ unless that would pass a limit.

# %% tags=["test"]
reported = pd.read_csv(fs.resources.folder("data") / "bluefin_2014.csv")["catch"]
assert round(past["catch"].sum() / reported.sum(), 2) == 0.97 and selectivity.argmax() == 1
assert np.all(np.abs(np.log(followed / pairs.ssb)) < 1.2 * pairs.ssb_sd / pairs.ssb)
assert round(past.at[2012, "f"], 2) == 0.92 and selectivity[:3].min() > selectivity[3:].max()

# %%
limits = [
    fs.projection.Limit(4725, fleet="west", under=30),
    fs.projection.Limit(6591, fleet="west", over=30),
    fs.projection.Limit(3300, fleet="east"),
]
plan = {"f": 1, "relative_to": "current", "limits": limits, "years": 28, "seed": 1}

# %% [markdown]
# Each replicate gets 10 futures, which makes 3,000 runs for each steepness. `**plan` passes on all the settings in `plan`.

# %%
options = {}
for h in steepnesses:
    options[f"h = {h}"] = {"steepness": h}

futures = fs.projection.compare(bluefin, options, recruitment="resample", runs=3000, **plan)
with_units(fs.plots.options(futures, "biomass", "recruits", since=2005))

# %% [markdown]
# These are medians. At first, lower steepness gives fewer recruits, and slower rebuilding. By 2040 the order is reversed, because
# lower steepness has a higher $R_0$. Do not rely on those late years: the stock is then far larger than any in the data.
#
# What is the risk of falling below the lowest past biomass, at least once in 2012–2022? That level is our **threshold**.
# It can be one **common** value for all runs, 10,837 t. Or it can be each replicate's **own** lowest value.

# %%
for name in futures:
    common = futures[name].risk(10_837, years=(2012, 2022))
    own = futures[name].risk("lowest", years=(2012, 2022))
    print(f"{name}: common {common:.1%}, own {own:.1%}")

# %% [markdown]
# ### Exercise 3: whose lowest?
#
# Here are five invented replicates, with one run each. The common threshold is 11.
#
# | replicate | 1 | 2 | 3 | 4 | 5 |
# | :-- | --: | --: | --: | --: | --: |
# | lowest biomass in the past | 8 | 9 | 10 | 14 | 15 |
# | lowest biomass in the future | 9 | 10 | 9 | 10 | 13 |
#
# Give the two future risks as shares, in a list: first with the common threshold, then with each replicate's own.

# %%
risks = [4 / 5, 3 / 5]  # gap: [common, own]

fs.check("15.two_risks", risks)

# %% [markdown]
# ## Do we find what the paper found?
#
# | as steepness falls from 0.999 to 0.85 | the paper | our reconstruction |
# | :-- | :-- | :-- |
# | $R_0$ and the mean deviation rise | yes | yes |
# | early rebuilding is slower | a little | much slower |
# | the stock in 2040 is larger | 3 times | about 2.5 times |
# | risk, common threshold | from 15% to 24% | from 3% to about 7% |
# | risk, own threshold | always 0% | from 0% to about 4% |
#
# The first four directions agree, but the sizes differ, and we find a risk where the paper has none. The paper used another assessment, with its
# own replicates and its own $F$ at each age. How much depends on our weak estimate of the current $F$?

# %% tags=["test"]
medians = pd.DataFrame({name: one.biomass.median(axis=1) for name, one in futures.items()})
assert all(medians.loc[year].is_monotonic_decreasing for year in range(2017, 2027))
assert medians.loc[2040].is_monotonic_increasing and medians.loc[2040].min() > 2 * pairs.ssb.max()
assert abs(medians.iloc[:, 3][2040] / medians.iloc[:, 0][2040] - 2.5) < 0.15
assert medians.iloc[:, 3][2022] < medians.iloc[:, 0][2022] / 3
first = [one.recruits.loc[2013].median() for one in futures.values()]
assert first == sorted(first, reverse=True)
common = [one.risk(10_837, years=(2012, 2022)) for one in futures.values()]
own = [one.risk("lowest", years=(2012, 2022)) for one in futures.values()]
assert common == sorted(common) and round(common[0], 2) == 0.03 and abs(common[3] - 0.07) < 0.007
assert own == sorted(own) and own[0] < 0.0005 and abs(own[3] - 0.04) < 0.007
assert round(pairs.ssb.min()) == 10_837


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def at_current_f(current_f):
    stock = fs.projection.bluefin(100, current_f=current_f, seed=1)
    settings = plan | {"recruitment": "resample", "runs": 400}
    return fs.projection.compare(stock, options, **settings)


def outline(future):
    return future.biomass.median(axis=1) / 1000, 100 * future.risk("lowest", years=(2012, 2022))


f_slider = fs.Slider("Current F (per year)", 0.5, 1.3, 0.9, step=0.1)
known = {f: {k: outline(x) for k, x in at_current_f(f).items()} for f in f_slider.values}


def draw_current_f(axes, current_f):
    left, right = axes
    for place, (name, (median, risk)) in enumerate(known[current_f].items()):
        colour = f"C{place}"
        left.plot(median, ["-", "--", "-.", ":"][place], color=colour, label=name)
        right.bar(place, risk, color=colour)
        right.text(place, risk + 2, f"{risk:.0f}%", ha="center")
    left.set(xlabel="Year", ylabel="Spawning biomass (thousand t)", title="Median of 400 runs")
    left.set(xlim=(2012, 2040), ylim=(0, 1100))
    left.legend(loc="upper left")
    right.set(xlabel="Steepness h", ylabel="Risk in 2012–2022 (%)", title="Below its own lowest")
    right.set(xlim=(-0.6, 3.6), ylim=(0, 100))
    right.set_xticks(range(4), [str(h) for h in steepnesses])


# %% [markdown]
# **Predict, then move.** The catch limits stay the same. Lower the current $F$ to 0.7, and then raise it to 1.2.
# Which steepness is most affected?

# %% answer="current_f=1.2"
fs.explore(draw_current_f, panels=2, current_f=f_slider)

# %% [markdown] tags=["answer"]
# **Answer.** The lowest steepness. At 0.7, every risk is 0%. At 1.2, the risk with $h = 0.85$ is over 50%, and the typical run
# shows no recovery for over ten years. With 0.999, the stock in 2040 hardly changes.

# %% [markdown]
# A limit cuts $F$ only when the catch would pass it. With low steepness and a high $F$, the stock and its catch stay small. So the limits protect it less.
#
# At 0.7 we get the paper's risk of zero. **That is no reason to choose 0.7.** An input that is chosen to give an expected answer tests nothing.
# We keep our estimate, and report how much depends on it.

# %% tags=["test"]
low, high = at_current_f(0.7), at_current_f(1.2)
assert all(one.risk("lowest", years=(2012, 2022)) == 0 for one in low.values())
assert 0.5 < high["h = 0.85"].risk("lowest", years=(2012, 2022)) < 0.65
assert high["h = 0.85"].biomass.median(axis=1).loc[:2024].max() < 18_000
assert high["h = 0.85"].rebuilding_year(40_000, probability=0.6) is None
assert high["h = 0.85"].catch.loc[2022].median() < 4725 + 6591 + 3300 - 2000
assert high["h = 0.85"].f.loc[2022].median() > 2 * high["h = 0.999"].f.loc[2022].median()
ends = [one["h = 0.999"].biomass.loc[2040].median() for one in (low, high)]
assert abs(ends[0] / ends[1] - 1) < 0.02

# %% [markdown]
# ## What really happened
#
# The 2024 assessment estimates the stock up to 2022. It is a separate assessment, so we draw it beside our
# runs and never join the two series.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
later = fs.datasets.bluefin(2024)
fewer = fs.projection.bluefin(100, seed=1)
pools = {
    "All years": fs.projection.Resample(),
    "All years, centred": fs.projection.Resample(centred=True),
    "The poor 1980s": fs.projection.Resample(years=(1980, 1989)),
}


def rebuilt(steepness, pool):
    settings = plan | {"years": 12, "runs": 1000, "recruitment": pool, "steepness": steepness}
    return fs.projection.run(fewer, **settings)


def draw_outcome(ax, steepness, pool):
    future = rebuilt(steepness, pool)
    table = future.quantiles(history=True).loc[2005:] / 1000
    ax.fill_between(table.index, table[0.05], table[0.95], alpha=0.2, lw=0, label="90% of runs")
    ax.plot(table[0.5], color="C0", label="Median of the runs")
    ax.errorbar(later.years, later.ssb / 1000, later.ssb_sd / 1000, fmt="o", color="black", lw=1)
    ax.plot([], "o", color="black", label="2024 assessment, ± 1 standard deviation")
    ax.set(xlabel="Year", ylabel="Spawning biomass (thousand t)")
    ax.set(xlim=(2004.5, 2025), ylim=(0, 400), xticks=[2005, 2010, 2015, 2020, 2025])
    reached = 1 - future.risk(later.ssb[2022], years=(2022, 2022))
    ax.set_title(f"Runs that reach the 2022 estimate: {reached:.0%}")
    ax.legend(loc="upper left")


# %% [markdown]
# **Predict, then move.** Which steepnesses could give the recovery that followed? What if future years are all like the
# poor years of the 1980s?

# %% answer="steepness=0.999"
fs.explore(
    draw_outcome,
    steepness=fs.Choice("Steepness h", [0.999, 0.95, 0.9, 0.85], start=0.9),
    pool=fs.Choice("Resample from", pools),
)

# %% [markdown] tags=["answer"]
# **Answer.** Any could. With 0.999, about half of the runs reach the 2022 estimate. With 0.9, about one in ten does, and with
# 0.85 about one in twenty. With the 1980s, almost none does at any steepness.

# %% [markdown]
# Spawning biomass reached about 144,000 t in 2022. Our median for $h = 0.999$ is close to
# that, but **this does not prove the steepness**. Those runs have a third more recruits than the 2024 assessment estimates for 2013–2022.
# So other errors must cancel that one. We start from fewer spawners than that assessment does, and our $F$ may be too high.
# A right answer can have wrong reasons.


# %% tags=["test"]
def reach(steepness, pool):
    return (rebuilt(steepness, pools[pool]).biomass.loc[2022] >= later.ssb[2022]).mean()


shares = [reach(h, "All years") for h in (0.999, 0.9, 0.85)]
assert np.allclose(shares, [0.5, 0.1, 0.05], rtol=0.25), shares
assert max(reach(h, "The poor 1980s") for h in steepnesses) < 0.02
assert round(later.ssb[2022], -3) == 144_000 and round(later.ssb_sd[2022], -3) == 35_000
assert abs(medians.at[2022, "h = 0.999"] / later.ssb[2022] - 1) < 0.1
ours = futures["h = 0.999"].recruits.loc[:2022].mean(axis=None)
assert pairs.ssb[2012] < later.ssb[2012]
assert abs(ours / later.recruits.loc[2013:].mean() - 4 / 3) < 0.04

# %% [markdown]
# ## Your turn: has it rebuilt?
#
# Take the whole table of the 2024 assessment, `fs.datasets.bluefin(2024)`, with $\phi_0$ = 42.13 kg. Its spawning biomass in 2022 is
# 144,000 t, with a standard deviation of 35,000 t. Suppose that the target is 20% of $B_0$.
#
# **If the steepness is 0.9, had the stock reached that target in 2022?** Make the fit that you need, and give your verdict.
# This is practice, and not the official status of the stock.

# %%
my_fit = fs.recruitment.fit(fs.datasets.bluefin(2024), 0.9, 42.13)  # gap: your fit
my_fit

# %%
verdict = "cannot tell"  # gap: "reached", "not reached" or "cannot tell"

fs.check("15.your_turn", my_fit, verdict)

# %% [markdown] tags=["answer"]
# **Answer.** The target is 184,000 t, with an interval of 139,000 to 244,000 t. So 144,000 t is probably short of it, but we cannot be sure,
# and the biomass is uncertain too. With $h = 0.999$, the same data give a target of only 114,000 t.

# %% tags=["test"]
targets = 0.2 * my_fit.summary().loc["b0", ["estimate", "low", "high"]].to_numpy(float)
assert targets.round(-3).tolist() == [184_000, 139_000, 244_000]
assert round(0.2 * my_fit.refit(steepness=0.999).estimates["b0"], -3) == 114_000

# %% [markdown]
# ## What to tell the manager
#
# Go back to 2012. Managers often ask for the year in which a target is reached with some chance. Take 40,000 t, and 60%:

# %%
for name in futures:
    print(f"{name}:", futures[name].rebuilding_year(40_000, probability=0.6))

# %% [markdown]
# We might say:
#
# > If recruitment does not depend on the spawners, these limits give a 60% chance of 40,000 t by 2019.
# > If it depends on them, this can take up to about four years longer. If fishing is also 30% harder than we estimate, the limits may not be enough.
# > Past data cannot settle which is true. So watch recruitment and the catch of young fish, and agree in advance what to do if recruitment falls.
#
# This is a teaching reconstruction. It is not management advice.

# %% tags=["test"]
years = [one.rebuilding_year(40_000, probability=0.6) for one in futures.values()]
assert years == sorted(years) and years[0] == 2019 and years[3] in (2023, 2024), years
assert round(1.2 / past.at[2012, "f"], 1) == 1.3

# %% [markdown]
# ## Quiz

# %%
fs.quiz("15")

# %%
fs.tally("15")

# %% [markdown]
# ## Summary
#
# - For a depleted stock, a lower steepness gives a higher $R_0$ and $B_0$.
# - It slows early rebuilding and raises the risk, but a stock that does rebuild ends larger.
# - Look at the mean of the deviations before you resample them.
# - A risk depends on its threshold: say whether it is common, or each replicate's own.
# - Try other values of a weak input, such as the current $F$. Never choose one to get the answer that you expect.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $h$ | steepness | |
# | $B$, $B_0$ | spawning biomass, and its unfished level | t |
# | $R$, $R_0$ | recruits, and their unfished mean | thousands of fish |
# | $F$ | fishing mortality of the most fished age | per year |
# | $\phi_0$ | unfished spawning biomass per recruit | kg |
# | $\varepsilon$, $\sigma_R$ | recruitment deviation, and its standard deviation | log scale |
#
# ## Further reading
#
# - Akita, Tsuruoka and Fukuda (2016). Update of a projection software to represent a stock-recruitment
#   relationship using flexible assumptions. Information paper, ISC Pacific Bluefin Tuna Working Group, La Jolla, 29 February to 11 March 2016.
# - Mangel, Brodziak and DiNardo (2010). Reproductive ecology and scientific inference of steepness: a fundamental metric of
#   population dynamics and strategic fisheries management. *Fish and Fisheries* 11: 89–104.
#
# **Next:** [16. Can this fit be trusted?](16_diagnostics.ipynb) checks a model before its projections are used.
