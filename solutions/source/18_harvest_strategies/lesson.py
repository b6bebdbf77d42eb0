# %% [markdown]
# # 18. Testing a harvest strategy
#
# **A manager asks: "We argue about the catch every year. Can we agree on a rule now, and will it work?"**
#
# After this lesson you can:
#
# - write a rule that sets the catch from the data;
# - test it on a simulated stock, with errors and delays;
# - compare rules by catch, risk and stability, and tune one.
#
# **Time:** 105 minutes. **You need:** lessons [12](12_surplus_production.ipynb) and [14](14_projections.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import fishschool as fs

fs.lesson("18")

# %% [markdown]
# ## A game: you are the manager
#
# This stock is **simulated**. It follows Schaefer's model (lesson 12), and from now on it has good and bad years.
# Its true size is hidden. You see only what a real manager sees: the catch, and a noisy index.
#
# You set the catch for ten years, from 2026. Catch as much as you can, but leave the stock at or above $B_\text{MSY}$.

# %% tags=["folded"]
# The hidden stock, and the game. Run it, but do not read it before you have played.
R, K = 0.4, 10_000
landed = [200, 300, 450, 650, 900, 1150, 1400, 1600, 1700, 1600, 1350, 1000, 750]
landed += [600, 550, 600, 700, 850, 1000, 1150, 1300, 1400, 1400, 1300, 1200]
history = fs.read_annual(pd.DataFrame({"year": range(2001, 2026), "catch": landed}), catch_unit="t")
truth = fs.surplus.simulate(history, R, K, sigma_index=0.15, seed=1)
stock = truth.data


def fished(catches, game):
    """Return the catch, the index and the true biomass, which runs one year further."""
    luck = np.random.default_rng(game).standard_normal((11, 2)) * [0.1, 0.15]
    catch, index, biomass = list(landed), list(stock.index["index"]), list(truth.series["biomass"])
    for year in range(len(catches) + 1):
        left = fs.surplus.equations.advance(biomass[-1] / K, catch[-1] / K, R, 1, luck[year, 0])
        biomass.append(K * left)
        if year < len(catches):
            catch.append(min(catches[year], K * fs.surplus.equations.remaining(left, 0, R)))
            index.append(left * np.exp(luck[year, 1]))
    return np.array(catch), np.array(index), np.array(biomass)


def play(catches, game=1):
    numbers = isinstance(catches, list) and all(isinstance(x, int | float) for x in catches)
    if not numbers or len(catches) > 10 or not all(x >= 0 for x in catches):
        raise fs.InputError("Give a list of at most ten catches, each 0 or more: [900, 1000].")
    catch, index, biomass = fished(catches, game)
    years = 2001 + np.arange(len(catch))
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8))
    left.bar(years, catch, color=np.where(years > 2025, "C0", "0.6"))
    left.set(xlabel="Year", ylabel="Catch (t)", xlim=(2000, 2037))
    right.plot(years, index, "o", color="black", label="Index")
    right.set(xlabel="Year", ylabel="Simulated index", xlim=(2000, 2037), ylim=(0, 1.3))
    if len(catches) < 10:
        left.set_title(f"Choose the catch for {years[-1] + 1}")
        right.set_title(f"The index of {years[-1]} is {index[-1]:.2f}")
    else:
        right.plot([*years, 2036], biomass / K, "--", color="C1", label="True biomass ÷ K")
        right.axhline(0.5, color="0.45", linewidth=1, label=r"$B_\mathrm{MSY}$ ÷ K")
        right.legend(loc="upper right")
        left.set_title(f"Your mean catch: {catch[-10:].mean():,.0f} t a year")
        right.set_title(rf"You leave {biomass[-1] / (K / 2):.2f} times $B_\mathrm{{MSY}}$")
    plt.show()


# %% [markdown]
# Run the next cell, and look at the index. Put your first catch, in tonnes, between the square brackets: `[900]`, for example.
# Run the cell again. Then add a comma and the next year's catch, and so on. Write `1000`, and not `1,000`. Do not change a year that has passed.
# After the tenth catch you see the true stock. For other luck, empty the list and change `game`.

# %%
# begin solution
my_catches = [1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000]
# learner sees
# my_catches = []
# end solution
play(my_catches, game=1)

# %% [markdown] tags=["answer"]
# **One game.** This player takes the true MSY, 1,000 t, every year, and loses: the stock ends below $B_\text{MSY}$.

# %% tags=["test"]
assert my_catches == [R * K / 4] * 10 and fished(my_catches, 1)[2][-1] < 0.9 * K / 2
assert fished([800] * 10, 1)[2][-1] > K / 2 and len(fished([], 1)[1]) == 25
assert np.array_equal(fished([900], 1)[1], fished([900, 0], 1)[1][:-1])

# %% [markdown]
# Did you cut the catch after one low point, or wait for a second? A low index may be a smaller stock, or only an error.
# If you wait until you are sure, you are late. And one game cannot show whether you were wise or lucky.
#
# So we write the decision down as a rule, and let the computer play hundreds of games with it. That is a
# **management strategy evaluation**, or MSE.
#
# ## The closed loop

# %% tags=["folded"]
# Drawing code: the loop. Run it; you do not need to read it.
figure, ax = plt.subplots(figsize=(9, 3.4))
boxes = {
    "The true stock": (1.6, 3, "C1"),
    "Catch and index": (8.4, 3, "C0"),
    "The rule sets a limit": (8.4, 0.8, "C0"),
    "The fleets fish": (1.6, 0.8, "C1"),
}
for words, (x, y, colour) in boxes.items():
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": colour, "linewidth": 2}
    ax.text(x, y, words, ha="center", va="center", bbox=frame)
for start, end, words, place in [
    ((2.9, 3), (7.05, 3), "Observation error", (5, 3.25)),
    ((8.4, 2.55), (8.4, 1.25), "Delay", (8.95, 1.9)),
    ((6.85, 0.8), (2.9, 0.8), "Implementation error", (5, 1.05)),
    ((1.6, 1.25), (1.6, 2.55), "Good and\nbad years", (0.8, 1.9)),
]:
    ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "black", "linewidth": 2})
    ax.text(*place, words, ha="center", va="center", style="italic")
ax.text(1.6, 3.8, "Operating model", ha="center", color="C1", weight="bold")
ax.text(8.4, 3.8, "Management procedure", ha="center", color="C0", weight="bold")
ax.set(xlim=(0, 10), ylim=(0.3, 4.2))
ax.axis("off")
plt.show()

# %% [markdown]
# The **operating model** plays the part of nature. The **management procedure** is the rule, with the data that it reads.
# It returns a **catch limit**, and it never sees the true stock. **Observation error** is the noise in the index.
# **Implementation error** is the gap between the limit and the real catch.
#
# In real work nobody knows the true stock. So the operating model is a set of stocks that all fit the data.
# Ours is a bootstrap, as in lesson 14. This model has no good and bad years of its own, so we add them: about 10% up or down each year.

# %%
stocks = fs.surplus.fit(stock).bootstrap(100, seed=1)
noise = fs.projection.Lognormal(sigma=0.1)

# %% [markdown]
# ### Exercise 1: write a procedure
#
# A procedure is a function. It takes a table like `stock`, and returns one number. Here is a simple one:
#
# $$\text{limit} = 1600 \times \bar I$$
#
# In words: the limit, in tonnes, is 1,600 times the mean index of the **last three years**. When the index halves, the limit halves.
# `index.tail(5)` gives the last five values of a column, and `np.mean` gives a mean.


# %%
def follow_index(table):
    index = table.index["index"]
    recent = np.mean(index.tail(3))  # gap: the mean of the last three years
    return 1600 * recent  # gap: the limit


fs.check("18.follow_index", follow_index)

# %% [markdown]
# The library has this rule too: `IndexLevel(800, level=0.5)` gives 800 t when the index is 0.5.
#
# ## Errors and delays
#
# Data take time to collect, and meetings take time to agree. With a **lag** of 2, the limit for 2029 is set from data up to 2027.
# With an **interval** of 3, that limit then holds for 2029, 2030 and 2031.
#
# Here is a bold rule. It reads only the latest index. It allows 900 t at an index of 0.5, and closes the fishery at 0.2.
# `evaluate` plays it for 30 years, in 300 runs. At first it has an exact index, and sets a new limit every year from last year's value.

# %%
bold = {"bold": fs.strategies.IndexLevel(900, level=0.5, closed=0.2, years=1)}
fs.strategies.evaluate(
    stocks, bold, runs=300, lag=1, interval=1, sigma_index=0, recruitment=noise, seed=1
)

# %% [markdown]
# Look at `P(ever below limit)`. This limit is not a catch limit. It is the **biomass limit** of lesson 14, 0.4 $B_\text{MSY}$.
# The share of runs that fall below it at least once is the **risk**. Here it is almost zero, so the rule looks safe.


# %% tags=["folded"]
# Drawing code for the explorers. Run it; you do not need to read it.
def draw_runs(ax, future, column):
    table = future.quantiles(column)
    ax.fill_between(table.index, table[0.05], table[0.95], color="C0", alpha=0.2, lw=0)
    for place, run in enumerate([50, 150, 250]):
        ax.plot(future.table(column)[run], color=f"C{place + 1}", linewidth=1.5)
    ax.set(xlabel="Year", xlim=(2026, 2056))


def draw_test(axes, tested):
    (future,), row = tested.values(), tested.summary().iloc[0]
    draw_runs(axes[0], future, "b_over_bmsy")
    axes[0].axhline(0.4, color="black", linestyle=":", linewidth=1.5)
    axes[0].set(ylabel=r"Simulated true biomass ÷ $B_\mathrm{MSY}$", ylim=(0, 2.5))
    axes[0].set_title(f"Risk {row['P(ever below limit)']:.0%}; green {row['P(green)']:.0%}")
    draw_runs(axes[1], future, "catch")
    axes[1].set(ylabel="Simulated catch (t)", ylim=(0, 3000))
    axes[1].set_title(f"Mean {row['Mean catch']:,.0f} t; yearly change {row['Catch change']:.0%}")


def test_of(rule, **settings):
    return fs.strategies.evaluate(stocks, rule, runs=300, recruitment=noise, seed=1, **settings)


def draw_delay(axes, lag, interval, error):
    draw_test(axes, test_of(bold, lag=lag, interval=interval, sigma_index=error))


# %% [markdown]
# **Predict, then move.** The band holds 90% of the runs, and the coloured lines are three of them. The dotted line is the biomass limit. Try each of these alone: a lag of 2, an interval
# of 3, and an index error of 0.2. Then try all three together. Is their risk the sum of the three risks?

# %% answer="lag=2, interval=3, error=0.2"
fs.explore(
    draw_delay,
    panels=2,
    lag=fs.Slider("Lag of the data (years)", 1, 5, 1, step=1),
    interval=fs.Slider("Interval (years)", 1, 5, 1, step=1),
    error=fs.Slider("Index error (log scale)", 0, 0.4, 0, step=0.05),
)

# %% [markdown] tags=["answer"]
# **Answer.** It is far more. Each alone gives a risk under 3%. Together they give about 30%.


# %% tags=["test"]
def risk(rule, **settings):
    return test_of(rule, **settings).summary()["P(ever below limit)"].iloc[0]


ideal = {"lag": 1, "interval": 1, "sigma_index": 0}
worse = {"lag": 2, "interval": 3, "sigma_index": 0.2}
assert not stocks.doubts and risk(bold, **ideal) < 0.005
assert all(risk(bold, **ideal | {name: value}) < 0.03 for name, value in worse.items())
assert abs(risk(bold, **worse) - 0.3) < 0.03
assert fs.strategies.IndexLevel(800, level=0.5)(stock) == follow_index(stock)
assert fs.projection.ReferencePoints().labels["b_limit"] == "0.4 B_MSY"

# %% [markdown]
# With all three, about three runs in ten fall below the biomass limit. One index point that is too high now sets too large a catch for three years, and the correction comes late.
# **A rule that is safe when it sees the true stock can fail with real data.** The projections of lesson 14 could not show this.
#
# From here on we use the library's defaults: a lag of 2, an interval of 3, and the index error that the fit found.
#
# ## Your rule against the others
#
# Below is a weak rule: 80% of the recent catch. **Replace it with your own**, perhaps the way that you played the game.
# It can use `table.total_catch` and `table.index["index"]`.


# %%
def my_rule(table):
    return 0.8 * np.mean(table.total_catch.tail(3))


# %% [markdown]
# It has four rivals. `Constant` ignores the data. `IndexTrend` raises the limit if the index grows by over 2% a year, and cuts it otherwise.
# `IndexLevel` is the rule of Exercise 1. `SurplusRule` fits Schaefer's model at every decision, and uses the hockey stick of lesson 14.
# All five meet the same stocks and the same luck. This takes a few seconds: `SurplusRule` makes 2,000 fits.

# %%
procedures = {
    "mine": my_rule,
    "constant": fs.strategies.Constant(850),
    "trend": fs.strategies.IndexTrend(target=0.02),
    "level": fs.strategies.IndexLevel(800, level=0.5),
    "model": fs.strategies.SurplusRule(target=0.8),
}
tested = fs.strategies.evaluate(stocks, procedures, years=30, runs=200, recruitment=noise, seed=1)
tested

# %% [markdown]
# First read the last column. If a procedure gives an error, or no possible catch, its old limit stays, and that decision counts as failed.
# A note gives the reason. If yours has failures, mend it before you read its other numbers.
#
# `P(green)` is the share of all runs and years in the green corner of the Kobe plot. `Catch change` measures stability: fishers and factories need to plan.

# %%
fs.plots.trade_off(tested).suptitle("Five procedures, on the simulated stock")
plt.show()

# %% [markdown]
# Of the four rivals, the constant catch is the steadiest, but has the highest risk. The level rule catches most, but changes most.
# The model rule is green most often. But it has an unfair advantage: it fits the same equation that made the stock.
# No rival is best in everything. This is a **trade-off**. You measure it, and the managers choose. Does your rule beat any rival in all three panels?

# %% tags=["test"]
rivals = tested.summary().drop("mine")
assert not tested.doubts and rivals["Failed decisions"].sum() < 10 and 200 * 30 / 3 == 2000
assert rivals["Catch change"].idxmin() == rivals["P(ever below limit)"].idxmax() == "constant"
assert rivals["Mean catch"].idxmax() == rivals["Catch change"].idxmax() == "level"
assert rivals["P(green)"].idxmax() == "model"
median = tested["level"].catch.median(axis=1)
assert median.diff().abs().mean() / median.mean() < 0.5 * rivals.at["level", "Catch change"]

# %% [markdown]
# ### Exercise 2: how steady is the catch?
#
# One run has these catches: 800, 1000, 700, 700 and 1300 t. Find the size of each change from one year to the next, up or down.
# Divide the mean of those sizes by the mean catch.

# %%
change = np.mean([200, 300, 0, 600]) / 900  # gap: a share, from 0 to 1

fs.check("18.catch_change", change)

# %% [markdown]
# A median hides these changes, so always show single runs too. This is called a **worm plot**.

# %%
fs.plots.worms(tested["level"], since=2015).suptitle("Simulated futures under the level rule")
plt.show()

# %% [markdown]
# The single runs jump much more than the median does, and the real future will be one run. So many procedures put a **cap** on the change from one limit to the next.
#
# ### Exercise 3: cap the change
#
# The rule asks for `wanted`. Return the nearest limit that is within `max_change` of the `last` one. A `max_change` of 0.15 means 15%, up or down.
# `min(a, b)` gives the smaller of two numbers, and `max(a, b)` the larger.


# %%
def capped(wanted, last, max_change):
    lowest = last * (1 - max_change)  # gap: the lowest limit allowed
    highest = last * (1 + max_change)  # gap: the highest limit allowed
    return min(max(wanted, lowest), highest)  # gap: wanted, but kept between those two


fs.check("18.capped", capped)


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def level_rule(catch, cap):
    return {"level": fs.strategies.IndexLevel(catch, level=0.5, max_change=cap / 100)}


def draw_cap(axes, catch, cap):
    draw_test(axes, test_of(level_rule(catch, cap)))


# %% [markdown]
# **Predict, then move.** This is the level rule with a cap. Raise its catch from 800 to 1,000 t. How much mean catch do you gain?
# Put it back, and tighten the cap to 15%. Is a steadier limit a safer one?

# %% answer="cap=15"
fs.explore(
    draw_cap,
    panels=2,
    catch=fs.Slider("Catch at an index of 0.5 (t)", 500, 1200, 800, step=50),
    cap=fs.Slider("Largest change (%)", 5, 60, 50, step=5),
)

# %% [markdown] tags=["answer"]
# **Answer.** You gain only about 2% in catch, and the risk rises from about 2% to over 20%. The tighter cap is not safer: the risk rises to about 12%.

# %% tags=["test"]
base, more, tight = (
    test_of(level_rule(*x)).summary().iloc[0] for x in [(800, 50), (1000, 50), (800, 15)]
)
assert round(more["Mean catch"] / base["Mean catch"], 2) == 1.02
risks = [one["P(ever below limit)"] for one in (base, more, tight)]
assert np.allclose(risks, [0.02, 0.22, 0.12], atol=0.015) and landed[-1] > R * K / 4

# %% [markdown]
# Asking for much more gives very little more, because the stock shrinks. And a tight cap is dangerous here. The catch of 2025 was too high, and the cap does not let it fall fast enough.
#
# ## Tuning
#
# It is not fair to compare a careful rule with a bold one. So commissions first **tune** each rule: they adjust one of its numbers until it just meets an
# agreed chance of green. `tune` needs a function that makes a procedure from that number, and a low and a high value to search between.
# `Constant` is already such a function. A `for` loop over a dictionary gives each of its names.


# %%
def level(catch):
    return fs.strategies.IndexLevel(catch, level=0.5)


makers = {"constant": fs.strategies.Constant, "level": level}
finalists = {}
for name in makers:
    tuned = fs.strategies.tune(
        stocks, makers[name], 500, 1200, green=0.6, recruitment=noise, seed=1
    )
    finalists[name] = tuned.procedure
    print(f"{name}: {tuned.value:.0f} t gives a chance of green of {tuned.green:.0%}")

# %% [markdown]
# ## Where it breaks: the operating model is wrong
#
# So far, nature has followed the model that we fitted. A **robustness trial** breaks one assumption, and does not tell the procedure. `robustness` tries three:
#
# - **creep**: the boats become 2% better at catching fish every year;
# - **poor recruitment**: the stock grows at 75% of its fitted rate;
# - **unreported catch**: the real catch is 20% above the reported one.
#
# We use a new seed, so that the tuned rules meet new luck.

# %%
trials = fs.strategies.robustness(stocks, finalists, recruitment=noise, seed=2)
trials.summary()[["P(green)", "P(ever below limit)", "Mean catch"]].round(2)

# %% [markdown]
# In the base case both rules are green about 60% of the time, as we asked. But their risks are about 2% and 20%. So never judge by one number.
#
# The level rule has **feedback**: it cuts the catch when the stock falls. With poor recruitment or unreported catch, that makes it far safer than the constant catch.
# But under creep it is the worse one, and its risk is nearly 50%. Better boats raise the index, and the rule takes that for more fish.

# %% tags=["folded"]
# Drawing code: what the rule sees under creep, and the truth. Run it; you do not need to read it.
creep = trials["level, creep"]
seen = pd.concat([creep.data(run).index["index"] for run in range(0, 500, 2)], axis=1)
seen = seen.median(axis=1).loc[2026:]
real = creep.biomass.median(axis=1).loc[:2055]
figure, ax = plt.subplots(figsize=(8, 3.8))
ax.plot(seen / seen[2026], "o", color="black", label="Index")
ax.plot(real / real[2026], "--", color="C1", label="True biomass")
ax.set(xlabel="Year", ylabel="Median, as a share of 2026", ylim=(0, 1.6))
ax.set_title("Simulated creep: the index hides the fall")
ax.legend(loc="lower left")
plt.show()

# %% tags=["test"]
table = trials.summary()
green, risks = table["P(green)"], table["P(ever below limit)"]
assert (
    abs(green["level, base case"] - 0.6) < 0.03 and abs(green["constant, base case"] - 0.6) < 0.03
)
assert (
    round(risks["level, base case"], 2) == 0.02 and abs(risks["constant, base case"] - 0.2) < 0.02
)
for trial in ["poor recruitment", "unreported catch"]:
    assert risks[f"level, {trial}"] < 0.4 * risks[f"constant, {trial}"]
assert risks["constant, creep"] < 0.45 < risks["level, creep"] < 0.5
assert seen[2055] > seen[2026] and real[2055] < 0.7 * real[2026]
assert round(finalists["level"].catch, -1) == 800 and round(finalists["constant"].catch, -1) == 860
catches = table["Mean catch"].round(-1)
assert (catches["level, base case"], catches["constant, base case"]) == (880, 800)
assert 0.15 < risks["level, unreported catch"] < risks["level, poor recruitment"] < 0.3

# %% [markdown]
# **Feedback corrects only what the data show.** So a procedure is not adopted and then forgotten. Agree which surprises will stop it, and test it again every few years.
#
# ## Your turn: a rule for South Atlantic albacore
#
# It is the start of 1990, and these are the real data of lesson 12. Three level rules are proposed. They allow 12, 16 or 20 thousand t at an index of 40.
# The managers want a 60% chance of green over the years 2000 to 2019. They fear a creep of 2% a year, and the rule must meet their aim even then.
#
# **Which is the largest of the three that you can advise?** Add good and bad years as above, and keep the library's lag and interval.
# `.summary(period=(first, last))` judges only those years.

# %%
atlantic = fs.datasets.atlantic_albacore()

# begin solution
my_stocks = fs.surplus.fit(atlantic).bootstrap(100, seed=1)
my_rules = {}
for catch in [12, 16, 20]:
    my_rules[catch] = fs.strategies.IndexLevel(catch, level=40)
my_test = fs.strategies.evaluate(my_stocks, my_rules, creep=0.02, recruitment=noise, seed=1)
print(my_test.summary(period=(2000, 2019))["P(green)"].round(2))
# learner sees
# my_test = ...  # first a fit, its bootstrap and the three rules, in as many lines as you need
# end solution

# %%
advice = 12  # gap: 12, 16 or 20; or 0 if none will do

fs.check("18.your_turn", my_test, advice)

# %% [markdown] tags=["answer"]
# **Answer.** With Schaefer's model, 12. The rule with 16 passes without creep, but fails with it. The result carries the fit's doubt:
# the stock may have been fished before 1967. That calls for another operating model.

# %% tags=["test"]
no_creep = fs.strategies.evaluate(my_stocks, my_rules, recruitment=noise, seed=1)
chances = [one.summary((2000, 2019)).at[16, "P(green)"] for one in (no_creep, my_test)]
assert chances[0] > 0.7 and chances[1] < 0.5 and "start" in my_test.doubts

# %% [markdown]
# ## What to tell the manager
#
# > We tuned two rules to be green 60% of the time. A constant limit of 860 t has a risk of about 20% of falling below the biomass limit in 30 years.
# > A limit that follows the index has a risk of about 2%, and gives more fish: about 880 t a year against 800 t. Its price is a limit that changes every three years.
# > It is only as good as the index. If the boats improve by 2% a year and we do not correct for it, its risk is nearly 50%.
# > Poor recruitment or unreported catch raises it to 15–30%. So pay for a good index, and ask us to test the rule again in a few years.
#
# This is a teaching example with a simulated stock. It is not management advice. A real evaluation uses many operating models, such as the
# ensemble of lesson 10. It adds implementation error (`sigma_catch`), and it is planned with the managers and the fishers.
#
# ## Quiz

# %%
fs.quiz("18")

# %% [markdown]
# ## Summary
#
# - A management procedure turns data into a catch limit. It never sees the true stock.
# - Errors and delays together can break a rule that looks safe.
# - Catch, risk and stability trade off. A tight cap on change can raise the risk.
# - Tune rules to the same aim before you compare them.
# - Test them in worlds that are worse than your model.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $\bar I$ | mean index of the last years | that of the index |
# | $K$ | unfished biomass | t |
# | $B_\text{MSY}$ | biomass at MSY | t |
# | `lag` | from the last data to the first year of a limit | years |
# | `interval` | how long a limit holds | years |
#
# ## Further reading
#
# - Punt, Butterworth, de Moor, De Oliveira and Haddon (2016). Management strategy evaluation: best
#   practices. *Fish and Fisheries* 17: 303–334.
# - Geromont and Butterworth (2015). Generic management procedures for data-poor fisheries: forecasting
#   with few data. *ICES Journal of Marine Science* 72: 251–261. Simple rules on an index, like those here.
#
# **Next:** [19. From logbooks to an index](19_logbooks.ipynb) shows where an index comes from.

# %%
fs.tally("18")
