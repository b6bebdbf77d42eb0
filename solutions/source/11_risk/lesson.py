# %% [markdown]
# # 11. Risk with uncertain biology
#
# **We know little about the biology of albacore. What is the chance that we are catching too much?**
#
# After this lesson you can:
#
# - explain why it matters whether fish spawn before they are caught;
# - turn uncertain biology into chances, by the Monte Carlo method;
# - say what such chances leave out.
#
# **Time:** 85 minutes. **You need:** [lesson 06](06_ages_recruits_msy.ipynb),
# [lesson 07](07_deterministic_aspm.ipynb) and [lesson 10](10_many_scenarios.ipynb).

# %% tags=["demo"]
import numpy as np
import pandas as pd

import fishschool as fs

fs.lesson("11")

# %% [markdown]
# ## The data
#
# Hillary (2008) asked this question for Indian Ocean albacore. He had the catch to 2007, and the CPUE of
# Taiwanese longliners from 1980 to 2006. We use the same years of **real data**. We could not get his index.
# We have two later Taiwanese series, one for the north of the ocean and one for the south.

# %%
stock = fs.datasets.albacore().select(years=(1950, 2007), index=["taiwan_north", "taiwan_south"])
stock = stock.replace(index=stock.index.loc[:2006])  # .loc[:2006] keeps the rows up to 2006
fs.plots.data(stock)

# %% [markdown]
# Both series fall, but the south falls much further. We begin with the north, and come back to the south.
#
# ## A simpler year
#
# The model is the deterministic ASPM of lesson 07, with two changes. It has ages 1 to 9, and **no plus
# group**: all fish die after age 9. And each year has three steps, one after the other. The fish spawn.
# Then the catch is taken, all at once. Then natural deaths happen.
#
# Fishing is now measured by the **harvest rate**, $H$. (Hillary calls it $h$. We keep $h$ for steepness.)
#
# $$H_t = \frac{C_t}{\sum_a s_a \, w_a \, N_{a,t}} \qquad\qquad N_{a+1,\,t+1} = N_{a,t} \, (1 - s_a H_t) \, e^{-M}$$
#
# In words: the sum is the **exploitable biomass**, the weight of fish that the gear can catch. $H$ is the
# share of it that is caught, so $H$ cannot be above 1. A fish reaches next year if it escapes the gear, and then
# escapes natural death. The index follows the exploitable biomass.
#
# ### Exercise 1: the harvest rate
#
# Complete the function. `catch` is one number. The other three are arrays, with a value for each age.


# %%
def harvest_rate(catch, numbers, weight, selectivity):
    return catch / np.sum(selectivity * weight * numbers)  # gap: H


fs.check("11.harvest_rate", harvest_rate)

# %% tags=["test"]
fall = stock.index.loc[2002:2006].mean() / stock.index.loc[1980:1984].mean()
assert fall["taiwan_south"] < 0.65 * fall["taiwan_north"] and fall.max() < 1
assert stock.index.dropna().index[[0, -1]].tolist() == [1980, 2006]

# %% [markdown]
# ## Spawn first, or be caught first?
#
# An **ogive** is a curve that rises from 0 to 1 with age. Hillary used a very simple one: 0 below an age called
# $a_{50}$, 0.5 at that age, and 1 above it. Maturity has $a_{50} = 5$. For selectivity, he tried two cases:
#
# - **Case 1:** $a_{50} = 4$. Fishing starts one year before spawning does.
# - **Case 2:** $a_{50} = 5$. Fishing and spawning start at the same age, and spawning comes first in the year.

# %% tags=["demo"]
ages = fs.datasets.albacore_ages()
case_1 = ages.replace(selectivity=fs.aspm.ogive(ages, 4))
case_2 = ages.replace(selectivity=fs.aspm.ogive(ages, 5))


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
simple_year = {"fishing": "harvest-rate", "plus_group": False}


def draw_timing(axes, a50, steepness):
    gear = {"selectivity": fs.aspm.ogive(ages, a50), **simple_year}
    curve = 100 * fs.aspm.yield_curve(ages, steepness, f=np.linspace(0, 1, 51), **gear)
    best = fs.aspm.reference_points(ages, steepness, **gear)
    axes[0].plot(ages.age, gear["selectivity"], "o-", label="Selectivity")
    axes[0].plot(ages.age, ages.maturity, "--", color="black", label="Maturity")
    axes[0].set(xlabel="Age (years)", ylabel="Share", xlim=(0.7, 9.3), ylim=(-0.03, 1.05))
    axes[0].legend(loc="lower right")
    axes[1].plot(curve["catch"])
    axes[1].plot(best["fmsy"], 100 * best["msy"], "D", color="C1", markersize=9)
    axes[1].set(xlabel="Harvest rate H", ylabel="Equilibrium yield (% of B₀)")
    axes[1].set(xlim=(0, 1.03), ylim=(0, 35), title=f"H at MSY: {best['fmsy']:.2f}")


# %% [markdown] tags=["demo"]
# **Predict, then move.** Move the selectivity from age 4 to age 5. It is only one year. How much will the best
# harvest rate change? What happens now if we catch *every* fish that the gear can reach?

# %% answer="a50=5" tags=["demo"]
fs.explore(
    draw_timing,
    panels=2,
    a50=fs.Slider("Age at 50% selectivity (years)", 2, 6, 4, step=1),
    steepness=fs.Slider("Steepness h", 0.5, 0.95, 0.75, step=0.05),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** It rises from 0.46 to 0.83. Even at $H = 1$, the yield stays close to MSY. With selectivity at age 4,
# that harvest rate leaves almost no yield. With age 3, it crashes the stock.

# %% tags=["test"]
for table, expected in ((case_1, 0.46), (case_2, 0.83)):
    assert abs(fs.aspm.reference_points(table, 0.75, **simple_year)["fmsy"] - expected) < 0.005
hardest = fs.aspm.yield_curve(case_2, 0.75, **simple_year)["catch"]
assert hardest.iloc[-1] > 0.97 * hardest.max()
assert fs.aspm.yield_curve(case_1, 0.75, f=1, **simple_year)["catch"].iloc[0] < 0.1 * hardest.max()
young = {"selectivity": fs.aspm.ogive(ages, 3), **simple_year}
assert fs.aspm.yield_curve(ages, 0.75, f=1, **young)["catch"].iloc[0] == 0

# %% [markdown]
# One year moves $H_\text{MSY}$, the harvest rate that gives MSY, from 0.46 to 0.83. This is Hillary's main finding. In
# case 2, no fish can be caught before the first spawning, at age 5. So some eggs are always safe (Myers and Mertz 1998).
#
# ### Exercise 2: who lives to spawn?
#
# Follow 1,000 fish from the start of age 4, with $H = 0.8$ and $M = 0.34$. In case 2, 712 of them reach the
# start of age 5. Half are mature then, so 356 spawn. How many do so in case 1?

# %%
escaped = 1000 * (1 - 0.5 * 0.8)  # gap: fish that escape the gear at age 4
spawners = escaped * np.exp(-0.34) * 0.5  # gap: those that then live to age 5, and are mature

fs.check("11.spawners", spawners)

# %% tags=["test"]
assert round(1000 * np.exp(-0.34) * 0.5) == 356 and round(1000 * np.exp(-0.34)) == 712

# %% [markdown]
# ## Draw the biology at random
#
# We do not know $M$ or steepness either. Lesson 10 tried a few values of each. Hillary gave each a
# **distribution**: a description of which values are possible, and how likely they are.
#
# | | mean | CV | 95% of values |
# | --- | --- | --- | --- |
# | $M$, per year | 0.34 | 0.09 | 0.28 to 0.40 |
# | steepness $h$ | 0.75 | 0.10 | 0.59 to 0.88 |
#
# The **CV**, or coefficient of variation, is the standard deviation divided by the mean. The paper does not name its distributions.
# For $M$ we chose a **lognormal**: $\log M$ follows a bell curve, so $M$ stays positive. For $h$ we chose a **beta**
# distribution, a hump that stays between 0.2 and 1.
#
# The **Monte Carlo method** has three steps:
#
# 1. Pick one $M$ and one $h$ at random. This pair is one **draw**.
# 2. Fit $B_0$ to the index again, and work out MSY and the status.
# 3. Repeat many times, and count.
#
# The `seed` fixes the random numbers, so that you get the same draws each time.

# %%
north = stock.select(index=["taiwan_north"])
north_1 = fs.aspm.risk(north, case_1, draws=500, seed=1)
north_2 = fs.aspm.risk(north, case_2, draws=500, seed=1)

fs.plots.index_fit(north_1)

# %% [markdown]
# This is case 1, at the mean $M$ and $h$. The model falls, but less than the index does. It misses the high values at the
# start, and the low ones around 1990. Hillary saw the same kind of fit. Case 2 fits almost equally well, so **the
# index cannot choose between the cases**.

# %%
fs.plots.trajectories(north_1)

# %% [markdown]
# The bands hold 95% of the draws, and the dashed lines are the median levels at MSY. The spawning biomass stays well
# above its line. The harvest rate stays below its line. The catch reached MSY around 2000, and is close to it again.
#
# Now look only at 2007. Each histogram shows the 500 draws.

# %%
fs.plots.ratios({"Case 1": north_1, "Case 2": north_2})

# %% [markdown]
# The two cases agree on the spawning biomass. On the harvest rate and the catch, case 2 is more hopeful.
# A chance is simply the share of draws on one side of the dashed line:
#
# $$P(C < \text{MSY}) = \frac{\text{draws in which the catch is below MSY}}{\text{all draws}}$$
#
# In words: count the draws in which the statement is true.
#
# ### Exercise 3: from draws to a risk
#
# The manager wants the opposite chance: that a catch is *too high*. Complete the function. `msy` is an array,
# with one value for each draw. Lesson 10 showed how to count.


# %%
def chance_too_high(catch, msy):
    return np.mean(catch > msy)  # gap: a chance from 0 to 1


fs.check("11.chance_too_high", chance_too_high)

# %% tags=["test"]
draws = north_1.draws
assert np.allclose(draws["natural_mortality"].quantile([0.025, 0.975]), [0.284, 0.404], atol=0.012)
assert np.allclose(draws["steepness"].quantile([0.025, 0.975]), [0.59, 0.88], atol=0.03)
assert abs(north_1.objective - north_2.objective) < 0.2
residuals = north_1.fitted.set_index("time")["residual"]
assert (residuals.loc[1980:1983] > 0.2).all() and (residuals.loc[1989:1991] < -0.2).all()
assert north_1.series["b_over_bmsy"].min() > 1.5 and north_1.series["f_over_fmsy"].max() < 1
assert stock.total_catch[2001] > north_1.estimates["msy"] > stock.total_catch[2007]
assert stock.total_catch[2007] > 0.9 * north_1.estimates["msy"]
assert north_2.estimates["f_over_fmsy"] < north_1.estimates["f_over_fmsy"]
assert north_2.estimates["msy"] > north_1.estimates["msy"]
assert abs(north_2.estimates["b_over_bmsy"] / north_1.estimates["b_over_bmsy"] - 1) < 0.1
slopes = (
    north_1.fit.fitted[["observed", "predicted"]]
    .dropna()
    .apply(lambda x: x.iloc[-5:].mean() / x.iloc[:5].mean())
)
assert slopes["observed"] < slopes["predicted"] < 1

# %% [markdown]
# ## Beside the paper
#
# We repeat both cases with the southern index. Then we set all four beside Hillary's Table 1.

# %%
south = stock.select(index=["taiwan_south"])
south_1 = fs.aspm.risk(south, case_1, draws=500, seed=1)
south_2 = fs.aspm.risk(south, case_2, draws=500, seed=1)

# %% tags=["folded"]
# This lays out the table, with the published values. Run it; you do not need to read it.
published = {1: [120_037, 0.14, 0.01, 0.66, 0.03], 2: [154_642, 0.10, 0.00, 1.00, 0.85]}
ours = {1: (south_1, north_1), 2: (south_2, north_2)}
columns = {}
for case, (southern, northern) in ours.items():
    columns[f"Case {case}", "our south"] = southern.table
    columns[f"Case {case}", "Hillary"] = pd.Series(published[case], southern.table.index[:5])
    columns[f"Case {case}", "our north"] = northern.table
side_by_side = pd.DataFrame(columns).loc[north_1.table.index].astype(float)
shown = side_by_side.map("{:,.0f}".format)
shown.iloc[1:5] = side_by_side.iloc[1:5].map("{:.2f}".format)
shown.columns = [f"{case}: {source}" for case, source in shown.columns]
counts = ["Valid draws", "Failed draws", "Draws on the edge"]
shown.index = ["Mean B0", "CV of B0", *shown.index[2:5], *counts]
shown.replace("nan", "–")

# %% [markdown]
# $B_0$ is in tonnes. The three chances are for 2007. `P(S < B_MSY)` is the chance that the spawning biomass (S in this table) is below
# $B_\text{MSY}$, so a high value is bad. For the other two, a high value is good.
#
# - **His $B_0$ lies between our two values**, in both cases. His chances also lie between ours, or match our north.
# - **His main finding holds.** With each index, case 2 gives a larger stock and less risk than case 1.
# - **We do not match his numbers, and should not expect to.** We lack his index and his weights at age. Our catch table
#   is a later one: it peaks at 45,600 t, and his at about 40,000 t.
# - **Our CVs are smaller.** He made his draws of $M$ from life-history data, and we have only their mean and CV. We
#   cannot tell whether that is the cause.
#
# The largest difference is between our own two indices. In case 1, the north says that the stock is almost surely not
# overfished. The south says that it almost surely is. The last row of the table is a warning about the south.
# The library raises it as a doubt:

# %%
print(south_1.fit.doubts["edge"])

# %% [markdown]
# The southern index falls further than any stock in this model can. A smaller stock would fit it better, but would need $H$
# above 1. So the search stops at the **edge**: the smallest stock that can yield the catch. A program that quietly
# limited $H$ would report a much smaller stock, which could never have given the real catch.
#
# Most southern draws are on this edge. The model and that index disagree, so do not trust those chances.

# %% tags=["test"]
for case in ("Case 1", "Case 2"):
    low, his, high = (side_by_side[case, k].iloc[:5] for k in ("our south", "Hillary", "our north"))
    assert low.iloc[0] < his.iloc[0] < high.iloc[0] and max(low.iloc[1], high.iloc[1]) < his.iloc[1]
    assert (np.minimum(low, high) - 0.005 <= his).iloc[2:].all()
    assert (his <= np.maximum(low, high) + 0.005).iloc[2:].all()
for one, two in ((south_1, south_2), (north_1, north_2)):
    assert two.table["Mean B0"] > one.table["Mean B0"] and two.failed == one.failed == 0
    assert two.table.iloc[2] <= one.table.iloc[2] and (two.table >= one.table).iloc[3:5].all()
assert round(stock.total_catch.max(), -2) == 45_600
assert north_1.table["P(S < B_MSY)"] < 0.02 and south_1.table["P(S < B_MSY)"] > 0.98
assert min(x.table["Draws on the edge"] for x in (south_1, south_2)) > 300
assert "edge" in south_1.doubts and "edge" in south_2.doubts and not north_1.doubts

# %% [markdown]
# ## Choose a catch


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
msy_draws = {
    "north": [north_1.draws["msy"] / 1000, north_2.draws["msy"] / 1000],
    "south": [south_1.draws["msy"] / 1000, south_2.draws["msy"] / 1000],
}


def draw_catch(ax, catch, index):
    for case, msy in enumerate(msy_draws[index], start=1):
        counts, edges = np.histogram(msy, np.arange(20, 55.1, 0.5))
        words = f"Case {case}: catch above MSY in {np.mean(catch > msy):.0%} of draws"
        ax.stairs(counts, edges, fill=True, alpha=0.65, label=words)
    ax.axvline(catch, ymax=0.78, color="black")
    ax.set(xlabel="MSY (1,000 t a year). The line is your catch", ylabel="Number of draws")
    ax.set(xlim=(20, 55), ylim=(0, 120))
    ax.legend(loc="upper right")


# %% [markdown]
# **Predict, then move.** The catch in 2007 was 38,000 t. The manager accepts a 10% chance that the catch is above MSY. What is the
# largest catch that passes in both cases? Does it still pass with the other index?

# %% answer="catch=37"
fs.explore(
    draw_catch,
    catch=fs.Slider("Catch (1,000 t a year)", 22, 50, 38, step=1),
    index=fs.Choice("Index", {"North": "north", "South": "south"}),
)

# %% [markdown] tags=["answer"]
# **Answer.** With the north, about 37,000 t. With the south, that catch is above MSY in almost every draw. Only about
# 26,000 t would pass.

# %% tags=["test"]
assert round(stock.total_catch[2007], -3) == 38_000
for name, expected in (("north", 37), ("south", 26)):
    assert abs(min(x.quantile(0.1) for x in msy_draws[name]) - expected) < 0.7
assert all(np.mean(x < 37) > 0.98 for x in msy_draws["south"])

# %% [markdown]
# ## Where it breaks: the wrong case
#
# Monte Carlo varies only what we tell it to vary. Here we **simulate** a stock that follows case 1, with the real catches
# and a very good index. Then we assess it as case 2.

# %%
truth = fs.aspm.simulate(
    stock, case_1, 120_000, 0.75, fishing="harvest-rate", plus_group=False, sigma_index=0.05, seed=1
)
fooled = fs.aspm.risk(truth.data, case_2, draws=200, seed=1, restarts=0)

chance = np.mean(fooled.draws["f_over_fmsy"] > 1)  # `draws` has a row for each draw
print(f"Simulated truth, H / H_MSY in 2007: {truth.estimates['f_over_fmsy']:.2f}")
print(f"Chance of overfishing, by Monte Carlo: {chance:.2f}")

# %% [markdown]
# There is clear overfishing, but the analysis says that it is unlikely. More draws would not help. Every draw shares the
# same wrong assumption.
#
# The draws also leave out the error in the index, because each uses the same points. For the north in case 1, 95% of the
# draws put $B_0$ between about 140,000 and 190,000 t. Compare the profile interval (lesson 01), which shows only that error:

# %%
low, high = north_1.fit.profile("b0").interval  # the two ends, each with its own name
print(f"B0 lies between {low:,.0f} and {high:,.0f} t")

# %% [markdown]
# That range is far wider. So a chance of 0.00 in our table does not mean "impossible". It means "never, among the things
# that we varied".

# %% tags=["test"]
assert truth.estimates["f_over_fmsy"] > 1.2 and np.mean(fooled.draws["f_over_fmsy"] > 1) < 0.35
ends = north_1.draws["b0"].quantile([0.025, 0.975])
assert np.allclose(ends, [140_000, 190_000], atol=7000) and high - low > 5 * np.ptp(ends)

# %% [markdown]
# ## Your turn: albacore in the South Atlantic
#
# These are real data from another ocean, for 1967 to 1989 (Polacheck, Hilborn and Punt 1993). The catch is in 1,000 t.
# We have no table of ages for this stock, so we borrow ours.
#
# Use `fs.aspm.risk` to assess `atlantic` as case 2. Make at least 200 draws.

# %%
atlantic = fs.datasets.atlantic_albacore()

my_risk = fs.aspm.risk(atlantic, case_2, draws=200, seed=1)  # gap: your call
my_risk

# %% [markdown]
# Read all of the result, and give your verdict.
#
# 1. By these draws, what is the chance that the catch of 1989 was *above* MSY?
# 2. In most draws, what sets the size of the stock: the `"index"` or the `"catch"`?
# 3. Would you give that chance to a manager as it stands: `"yes"` or `"no"`?

# %%
chance_above = 1 - my_risk.table["P(C < MSY)"]  # gap: from 0 to 1, with two decimals
set_by = "catch"  # gap: "index" or "catch"
give_it = "no"  # gap: "yes" or "no"

fs.check("11.your_turn", my_risk, [chance_above, set_by, give_it])

# %% tags=["test"]
assert {"edge", "start", "harvest"} == set(my_risk.doubts)
assert my_risk.table["Draws on the edge"] > 130 and 0.7 < chance_above < 0.9

# %% [markdown]
# ## What to tell the manager
#
# For the Indian Ocean:
#
# > If the northern catch rates describe the stock, it was probably not overfished in 2007, and the catch was close to MSY.
# > The southern catch rates suggest that the catch was too high, but our model cannot explain them well. We see no safe room
# > for a larger catch. We most need to know which catch rates follow the stock, and whether albacore spawn before the fleet
# > can catch them.
#
# Hillary called his work a risk assessment, and not a stock assessment. Ours is a teaching example. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("11")

# %%
fs.tally("11")

# %% [markdown]
# ## Summary
#
# - A stock that spawns before it is caught can bear a much higher harvest rate.
# - Monte Carlo draws the uncertain inputs, refits for each draw, and counts.
# - Its chances cover only what was drawn: not the choice of case or index, nor the error in the index.
# - A fit on the edge of what is possible means that the model and the data disagree.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | --- | --- | --- |
# | $H_t$, $H_\text{MSY}$ | harvest rate, and its level at MSY (`f` and `fmsy` in the library) | share, 0 to 1 |
# | $C_t$ | catch | t |
# | $N_{a,t}$, $w_a$, $s_a$ | numbers, weight and selectivity at age | thousands; kg; none |
# | $a_{50}$ | age at which an ogive is 0.5 | years |
# | $M$, $h$ | natural mortality and steepness | per year; none |
# | $B$, $B_0$, $B_\text{MSY}$ | spawning biomass, unfished and at MSY | t |
#
# ## Further reading
#
# - Hillary, R. M. (2008). Risk assessment of Indian Ocean albacore stock status using an age-structured production model. A paper
#   for the Indian Ocean Tuna Commission.
# - Myers, R. A. and Mertz, G. (1998). The limits of exploitation: a precautionary approach. *Ecological Applications* 8: S165–S169.
# - Polacheck, T., Hilborn, R. and Punt, A. E. (1993). Fitting surplus production models: comparing methods and measuring
#   uncertainty. *Canadian Journal of Fisheries and Aquatic Sciences* 50: 2597–2607.
#
# **Next:** [12. Surplus production](12_surplus_production.ipynb) drops the ages altogether.
