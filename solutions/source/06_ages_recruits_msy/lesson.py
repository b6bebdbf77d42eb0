# %% [markdown]
# # 06. Ages, recruits and MSY
#
# **A manager asks: "How much can we catch every year, for ever? And does it matter which gear catches
# it?"**
#
# After this lesson you can:
#
# - work out what one young fish gives to the catch, and to the next generation;
# - explain steepness, and use it to find the maximum sustainable yield (MSY);
# - say why MSY belongs to the fishery, and not only to the fish;
# - tell a target from a limit, and judge a proxy for $F_\text{MSY}$.
#
# **Time:** 80 minutes. **You need:** [lesson 02](02_catch_rates.ipynb), for $Z = F + M$, and
# [lesson 03](03_depletion.ipynb), for the catch equation.

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np

import fishschool as fs

fs.lesson("06")
ages = fs.datasets.yellowfin_ages()

# %% [markdown]
# ## A fish that lives for years
#
# The dorado fishery had one cohort at a time. Yellowfin tuna live longer, so many cohorts are in the
# sea together. We need to know what a fish is like at each age. In this lesson, all rates are **per year**.
#
# These values are for the real Indian Ocean stock. Natural mortality and maturity come from Nishida
# (2008). Weights and gears come from the 2011 assessment by the Indian Ocean Tuna Commission (IOTC).

# %%
fs.plots.data(ages)

# %% [markdown]
# Yellowfin grow from less than 1 kg to more than 60 kg. (These are weights at the start of each year of
# life.) Half of them are mature at age 3.
#
# Each gear catches different ages. Its **selectivity** is 1 at the age that it catches best, and
# lower at other ages. Here are two of the nine gears.

# %%
fs.plots.selectivity(ages, "longline", "purse_seine_log")

# %% [markdown]
# Longlines take large, old fish. Purse seines set around floating objects ("logs") take mostly
# fish of ages 0 to 2, which have never spawned.

# %% tags=["test"]
assert ages.weight[0] < 1 and ages.weight[-1] > 60 and ages.maturity[:4].tolist() == [0, 0, 0, 0.5]
assert set(ages.selectivity["purse_seine_log"].nlargest(3).index) == {0, 1, 2}
assert ages.selectivity.shape == (8, 9) and (ages.weight_mid > ages.weight)[:-1].all()

# %% [markdown]
# ## Follow one cohort
#
# A **recruit** is a fish at the first age in the model. Here that is age 0. Think of a spreadsheet with a
# row for each age, and a column for each year. A **cohort** is the recruits of one year. Each year it moves
# one column to the right, and one row down.

# %% tags=["folded"]
# Drawing code for the diagram. Run it; you do not need to read it.
alive = 1000 * np.exp(-np.cumsum([0, *ages.natural_mortality, *ages.natural_mortality[[-1, -1]]]))
figure, ax = plt.subplots(figsize=(8, 4.4))
ax.add_patch(plt.Rectangle((7.5, -0.5), 1, 8, color="C1", alpha=0.2, linewidth=0))
for year, count in enumerate(alive, start=1):
    age = min(year - 1, 7)
    ax.add_patch(plt.Rectangle((year - 0.5, age - 0.5), 1, 1, color="C0"))
    ax.text(year, age, f"{count:,.0f}", color="white", weight="bold", ha="center", va="center")
note = {"va": "center", "bbox": {"facecolor": "white", "edgecolor": "none"}}
ax.text(0.8, 4.5, "One cohort\ncrosses the grid", color="C0", **note)
ax.text(8.65, 1.5, "One year holds\nmany cohorts", color="C1", **note)
ax.text(8.65, 5.5, "Survivors stay in\nthe plus group", color="C0", **note)
ax.hlines(np.arange(9) - 0.5, 0.5, 11.5, color="0.85", linewidth=0.8, zorder=0)
ax.vlines(np.arange(12) + 0.5, -0.5, 7.5, color="0.85", linewidth=0.8, zorder=0)
ax.set_yticks(range(8), [*"0123456", "7+"])
ax.set(xlabel="Year", ylabel="Age (years)", xticks=range(1, 12), xlim=(0.5, 11.5), ylim=(7.5, -0.5))
ax.set_title("A simulated cohort of 1,000 yellowfin, with no fishing")
plt.show()

# %% [markdown]
# The last row is a **plus group**: it holds all fish aged 7 or more. Fish that reach it stay there until
# they die.
#
# Write $N_a$ for the number still alive at age $a$. Each step down the diagonal is:
#
# $$N_{a+1} = N_a \, e^{-Z_a} \qquad\qquad Z_a = M_a + s_a F$$
#
# In words: fish die from natural causes ($M_a$) and from fishing. Fishing mortality at each age is
# the selectivity $s_a$ times $F$. So $F$ alone means the rate on the best-selected age.
#
# ### Exercise 1: the chance of reaching age 3
#
# $M$ is 0.8 at age 0, and 0.6 at ages 1 and 2. A purse seine's selectivity at these three ages is
# about 0.7, 1.0 and 0.8. With $F = 0.4$, what share of the recruits reach their third birthday?

# %%
m = np.array([0.8, 0.6, 0.6])
s = np.array([0.7, 1.0, 0.8])
reach_three = np.exp(-np.sum(m + s * 0.4))  # gap: a share between 0 and 1

fs.check("06.reach_three", reach_three)

# %% [markdown]
# ## What one recruit gives
#
# Put $N_0 = 1$, so that $N_a$ is one recruit's chance of reaching age $a$. The plus group needs one more step:
#
# $$N_{7+} = \frac{N_6 \, e^{-Z_6}}{1 - e^{-Z_7}}$$
#
# In words: the top line is the fish that reach age 7. Dividing by the share that dies each year adds all
# the older fish. In the diagram, that is 12 + 7 + 4 + 2 + …, or 27 in all.
#
# Now add up two things over all ages, including the plus group:
#
# $$Y = \sum_a \frac{s_a F}{Z_a} \, N_a \, (1 - e^{-Z_a}) \, w_a
# \qquad\qquad \phi = \sum_a N_a \times \text{maturity}_a \times \text{fecundity}_a$$
#
# In words: $Y$ is the **yield per recruit**. It is the catch equation of lesson 03, used at every
# age, with the mid-year weight $w_a$. And $\phi$ ("phi") is the **spawners per recruit**. **Fecundity** measures
# the eggs of one mature fish. Heavier fish lay more, so Nishida uses the mid-year weight for this too. Then
# $\phi$ is in kg.

# %%
fs.aspm.per_recruit(ages, f=[0, 0.4, 1, 2], selectivity="longline").round(2)

# %% [markdown]
# With no fishing, a recruit provides 11.75 kg of spawners. We call this $\phi_0$. (Without the fish older than 7,
# it would be 10.81 kg.) Longlines at $F = 0.4$ take 2.56 kg from each recruit, and leave 46% of $\phi_0$. That
# share is the column `spr`, the **spawning potential ratio** (SPR). Here are both gears, at every $F$.

# %% tags=["folded"]
# Drawing code for the figure. Run it; you do not need to read it.
figure, (left, right) = plt.subplots(1, 2, figsize=(8.6, 3.7))
gears = {"longline": ("Longline", "-"), "purse_seine_log": ("Purse seine on logs", "--")}
for gear, (label, style) in gears.items():
    curves = fs.aspm.per_recruit(ages, selectivity=gear)
    left.plot(curves["yield_per_recruit"], style, label=label)
    right.plot(curves["spawners_per_recruit"], style, label=label)
unfished = curves["spawners_per_recruit"].iloc[0]
share_axis = right.secondary_yaxis(
    "right", functions=(lambda kg: kg / unfished, lambda spr: spr * unfished)
)
share_axis.set_ylabel("SPR")
left.set(ylabel="Yield per recruit, Y (kg)", title="What one recruit gives to the catch")
right.set(ylabel="Spawners per recruit, φ (kg)", title="What it gives to spawning")
for ax in (left, right):
    ax.set(xlabel="F (per year)", xlim=(0, 2), ylim=(0, None))
right.legend(loc="upper right")
plt.show()

# %% [markdown]
# For longlines, more fishing gives more yield, even at $F = 2$. Should we fish that hard? No: by then only 9% of
# the spawners are left. These curves assume that recruits keep coming, with or without parents.

# %% tags=["test"]
table = fs.aspm.per_recruit(ages, f=[0, 0.4, 1, 2], selectivity="longline").round(2)
assert table["spawners_per_recruit"][0] == 11.75 and table["yield_per_recruit"][0.4] == 2.56
assert table["spr"][[0.4, 2]].tolist() == [0.46, 0.09]
assert fs.aspm.per_recruit(ages, selectivity="longline")[
    "yield_per_recruit"
].is_monotonic_increasing
assert alive[7:].round().tolist() == [12, 7, 4, 2] and round(alive[7] / (1 - np.exp(-0.6))) == 27
assert np.array_equal(ages.fecundity, ages.weight_mid)
assert round(alive[:8] / 1000 @ (ages.maturity * ages.fecundity), 2) == 10.81
for rate in (0, 0.4):  # the printed formulas give the library's numbers
    fished = rate * ages.selectivity["longline"].to_numpy()
    z = ages.natural_mortality + fished
    n = np.exp(-np.cumsum([0, *z[:-1]]))
    n[7] = n[6] * np.exp(-z[6]) / (1 - np.exp(-z[7]))
    y = np.sum(fished / z * n * (1 - np.exp(-z)) * ages.weight_mid)
    phi = np.sum(n * ages.maturity * ages.fecundity)
    assert np.allclose([y, phi], table.loc[rate].iloc[:2], atol=0.005)

# %% [markdown]
# ## Recruits need parents
#
# The **spawning biomass**, $B$, is the weight of all mature fish. Many reports call it **SSB**, for "spawning
# stock biomass". With no fishing, it has the value $B_0$, and gives $R_0$ recruits a year. Fishing lowers $B$.
# What happens then to the **recruitment**, $R$, the number of recruits in a year? The usual answer is the
# curve of Beverton and Holt (1957):
#
# $$R = \frac{4 \, h \, R_0 \, B}{B_0 \, (1 - h) + B \, (5h - 1)}$$
#
# In words: few spawners give few recruits. With many spawners the young compete, and the curve
# becomes flat. The **steepness**, $h$, is the share of $R_0$ that remains when $B$ is 20% of $B_0$.
# At $h = 1$, recruitment never falls. At $h = 0.2$, it is proportional to the spawners.
#
# You will also see the same curve written as $R = \alpha B / (\beta + B)$. There, $\alpha$ is the largest
# possible recruitment, and $\beta$ is the $B$ that gives half of it.
#
# ### Exercise 2: write the curve
#
# Complete the function, using the equation with $h$. Measure spawners and recruits as shares of their
# unfished levels, so that $B_0 = 1$ and $R_0 = 1$. `spawners` is $B$.


# %%
def recruits(spawners, h):
    return 4 * h * spawners / (1 - h + spawners * (5 * h - 1))  # gap: R as a share of R0


fs.check("06.recruits", recruits)

# %% [markdown]
# ## Close the loop
#
# Spawners make recruits, along the curve. Recruits make spawners: $B = \phi R$, which is a straight
# line. If $F$ stays the same for many years, the stock settles where the two cross. This is its
# **equilibrium**. The catch there is the **equilibrium yield**: recruits times yield per recruit.


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def draw_loop(axes, f, h, gear):
    share = np.linspace(0, 1, 101)
    curve = fs.aspm.yield_curve(ages, h, 2200, np.linspace(0, 2.5, 126), selectivity=gear)
    spr = fs.aspm.per_recruit(ages, f, selectivity=gear)["spr"].iloc[0]
    now = fs.aspm.yield_curve(ages, h, 2200, f, selectivity=gear).iloc[0]
    left = now["biomass"] / 2200
    born = fs.recruitment.equations.beverton_holt(share, 1, 1, h)
    axes[0].plot(share, born, label="Spawners make recruits")
    axes[0].plot([0, 1.2 * spr], [0, 1.2], "--", color="C1", label="Recruits make spawners")
    axes[0].plot(left, left / spr, "o", color="black", markersize=10, clip_on=False)
    axes[0].set(
        xlabel="Spawning biomass ÷ B₀", ylabel="Recruits ÷ R₀", xlim=(0, 1.05), ylim=(0, 1.2)
    )
    axes[0].set_title(f"Simulated: {left:.0%} of B₀ is left" if left > 0 else "Simulated: a crash")
    axes[0].legend(loc="lower right")
    axes[1].plot(curve["catch"])
    axes[1].plot(f, now["catch"], "o", color="black", markersize=10, clip_on=False)
    axes[1].set(xlabel="F (per year)", ylabel="Equilibrium yield (1000 t)", xlim=(0, 2.5))
    axes[1].set(ylim=(0, 700), title=f"Yield: {1000 * round(now['catch']):,} t a year")


# %% [markdown] tags=["demo"]
# **Predict, then move.** This simulated yellowfin stock has $B_0 = 2.2$ million t. Raise $F$ slowly. What happens
# to the straight line, and to the yield? Which $F$ gives the most? Now change the gear. Which gear
# can take more, for ever?

# %% answer="f=0.74" tags=["demo"]
fs.explore(
    draw_loop,
    panels=2,
    f=fs.Slider("Fishing mortality F (per year)", 0, 2.5, 0.2, step=0.02),
    h=fs.Slider("Steepness h", 0.3, 1.0, 0.8, step=0.05),
    gear=fs.Choice("Gear", {"Longline": "longline", "Purse seine on logs": "purse_seine_log"}),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** The line gets steeper, because each recruit gives fewer spawners. Yield rises and then
# falls. With $h = 0.8$, longlines take the most at $F = 0.74$: 499,000 t. Purse seines on logs can take
# only 230,000 t, at $F = 0.40$.

# %% [markdown]
# The top of the yield curve is the **maximum sustainable yield**, MSY. The fishing mortality that
# gives it is $F_\text{MSY}$, and the spawning biomass there is $B_\text{MSY}$. Managers compare a stock with
# these **reference points**. The library finds them, for each gear.

# %%
fs.aspm.reference_points(ages, steepness=0.8, b0=2_200_000, selectivity="longline")

# %%
fs.aspm.reference_points(ages, steepness=0.8, b0=2_200_000, selectivity="purse_seine_log")

# %% [markdown]
# Each result is a dictionary, with far more digits than we can trust. Read `msy` first, and leave the last three for later. The fish are
# the same, but longlines give 499,000 t a year, and purse seines only 230,000 t.
# The purse seine takes fish before they have grown, and before they have spawned. So **MSY changes when the mix
# of gears changes**. With this steepness, `bmsy` is only about a quarter of $B_0$.
#
# An $F$ above `fmsy` makes the stock settle below $B_\text{MSY}$. Above `f_crash`, it falls to zero. The
# straight line is then above the whole curve, so the two meet only at zero. The stock cannot replace itself, and it
# **crashes**. A fixed *catch* above MSY also ends in a crash, because no point on the yield curve is that high.

# %% tags=["test"]
line, seine = (
    fs.aspm.reference_points(ages, 0.8, 2.2e6, selectivity=g)
    for g in ("longline", "purse_seine_log")
)
assert [round(p["msy"], -3) for p in (line, seine)] == [499_000, 230_000]
assert [round(p["fmsy"], 2) for p in (line, seine)] == [0.74, 0.40]
assert all(0.23 < p["bmsy"] / 2.2e6 < 0.26 for p in (line, seine))

# %% [markdown]
# ### Exercise 3: the crash point
#
# A stock crashes when its spawning potential ratio stays below `spr_crash`:
#
# $$\text{SPR}_\text{crash} = \frac{1 - h}{4h}$$
#
# In words: the lower the steepness, the more spawners each recruit must leave.
#
# A colleague says that "an SPR of 20% is safe for any stock". Below what steepness would that policy crash
# the stock? Solve the equation for $h$. You may also try values until one works.

# %%
lowest_steepness = 1 / (1 + 4 * 0.2)  # gap: the steepness whose crash point is an SPR of 0.2

fs.check("06.lowest_steepness", lowest_steepness)

# %% [markdown]
# ## Where it breaks: we guess the steepness
#
# Steepness is very hard to estimate, so most assessments assume a value. Nishida assumed 0.8. Imagine a
# manager who believes this, and so sets the longline $F$ to its $F_\text{MSY}$ of 0.74. In the explorer,
# you choose the true steepness.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def outcome(true_h, f):
    best = fs.aspm.reference_points(ages, true_h, selectivity="longline")
    now = fs.aspm.yield_curve(ages, true_h, f=f, selectivity="longline").iloc[0]
    return now["catch"] / best["msy"], now["biomass"]


def draw_guess(axes, true_h, f):
    rates = np.linspace(0, 1.5, 76)
    for h, style, label in [(true_h, "-", "Simulated truth"), (0.8, "--", "Believed")]:
        curve = fs.aspm.yield_curve(ages, h, 2200, rates, selectivity="longline")
        axes[0].plot(curve["catch"], style, label=label)
        axes[1].plot(curve["biomass"] / 2200, style)
    of_msy, left = outcome(true_h, f)
    axes[0].set(ylabel="Equilibrium yield (1000 t)", ylim=(0, 850))
    axes[0].set_title(f"Yield is {of_msy:.0%} of the true MSY")
    axes[0].legend(loc="upper left")
    axes[1].set(ylabel="Spawning biomass ÷ B₀", ylim=(0, 1.05), title=f"{left:.0%} of B₀ is left")
    for ax in axes:
        ax.axvline(f, ymax=0.8, color="black", linewidth=1.2)
        ax.set(xlabel="F (per year)", xlim=(0, 1.5))


# %% [markdown]
# **Predict, then move.** Which mistake costs more: a true steepness of 0.6, or of 1.0? Then look for an
# $F$ that gives at least 90% of the true MSY for both 0.6 and 0.8.

# %% answer="true_h=0.6, f=0.5"
fs.explore(
    draw_guess,
    panels=2,
    true_h=fs.Slider("True steepness", 0.4, 1.0, 0.8, step=0.05),
    f=fs.Slider("The manager's F (per year)", 0.1, 1.4, 0.74, step=0.02),
)

# %% [markdown] tags=["answer"]
# **Answer.** A true steepness of 0.6 costs more. We get 81% of MSY, and only 14% of $B_0$ is left. With
# 1.0, we get 89% of MSY, and 29% is left. An $F$ of 0.5 gives more than 90% of MSY for both 0.6 and 0.8.

# %% tags=["test"]
(low_yield, low_left), (high_yield, high_left) = outcome(0.6, 0.74), outcome(1.0, 0.74)
assert (round(low_yield, 2), round(high_yield, 2)) == (0.81, 0.89), (low_yield, high_yield)
assert (round(low_left, 2), round(high_left, 2)) == (0.14, 0.29), (low_left, high_left)
assert fs.aspm.reference_points(ages, 0.6, 2.2e6, selectivity="longline")["msy"] < 0.8 * line["msy"]
assert min(outcome(h, 0.5)[0] for h in (0.6, 0.8)) > 0.9

# %% [markdown]
# The top of a yield curve is flat. Fishing somewhat below $F_\text{MSY}$ loses little catch, and leaves
# many more fish. So it gives some protection against a wrong steepness, at a small cost.
#
# ## Proxies, targets and limits
#
# Can we avoid the guess? A **proxy** stands in for $F_\text{MSY}$, and needs only the per-recruit curves. There are three common ones:
#
# - $F_\text{max}$ gives the highest yield per recruit.
# - $F_{0.1}$ is where that curve is only a tenth as steep as at its start. More fishing then adds little.
# - $F_{40\%}$ leaves an SPR of 40%. Other percentages are used too.

# %% tags=["folded"]
# Drawing code for the figure. Run it; you do not need to read it.
proxies = fs.aspm.reference_points(ages, 0.8, selectivity="longline")
curves = fs.aspm.per_recruit(ages, np.linspace(0, 3, 151), selectivity="longline")
figure, axes = plt.subplots(1, 2, figsize=(8.6, 3.7))
names = {"f40%": r"$F_{40\%}$", "f0.1": "$F_{0.1}$", "fmax": r"$F_\mathrm{max}$"}
for ax, column, shift in zip(axes, ["yield_per_recruit", "spr"], [(6, -15), (6, 6)], strict=True):
    ax.plot(curves[column])
    for name, label in names.items():
        point = proxies[name], np.interp(proxies[name], curves.index, curves[column])
        ax.plot(*point, "o", color="black")
        ax.annotate(label, point, shift, textcoords="offset points")
    ax.set(xlabel="Longline F (per year)", xlim=(0, 3), ylim=(0, None))
axes[0].set(ylabel="Yield per recruit, Y (kg)", ylim=(0, 4.5), title="Three proxies, for the catch")
axes[1].set(ylabel="SPR", title="The same three, for spawning")
plt.show()

# %% [markdown]
# They are the last three values from `reference_points`. Steepness does not change them. But it still decides where they lead:
#
# | longline $F$ | if $h = 0.8$ | if $h = 0.6$ |
# | :-- | :-- | :-- |
# | $F_{40\%}$ = 0.49 | 95% of MSY, with 36% of $B_0$ left | 99% of MSY, with 28% left |
# | $F_{0.1}$ = 0.70 | 100% of MSY, with 26% left | 86% of MSY, with 16% left |
# | $F_\text{max}$ = 2.23 | 18% of MSY, with 1% left | a crash |
#
# So $F_{40\%}$ does well here in both cases. $F_\text{max}$ is dangerous: it is $F_\text{MSY}$ only if $h = 1$.
#
# Managers use reference points in two ways. A **target** is where they want to be. A stock that is managed well is sometimes above it,
# and sometimes below. A **limit** marks danger, and should very seldom be passed.
#
# For albacore, the IOTC's interim targets are $B_\text{MSY}$ and $F_\text{MSY}$. Its limits are $0.4 \, B_\text{MSY}$ and $1.4 \, F_\text{MSY}$.
# Always ask what a limit means in fish. For our yellowfin, $0.4 \, B_\text{MSY}$ is only 10% of $B_0$, and a higher steepness would
# make it lower still. So a limit is often set as a share of $B_0$ instead, such as 20%. Lesson 14 tries both.

# %% tags=["test"]
assert [round(proxies[name], 2) for name in names] == [0.49, 0.70, 2.23]
found = [np.round(outcome(h, proxies[name]), 2).tolist() for name in names for h in (0.8, 0.6)]
assert found == [[0.95, 0.36], [0.99, 0.28], [1, 0.26], [0.86, 0.16], [0.18, 0.01], [0, 0]], found
steeper = fs.aspm.reference_points(ages, 0.9, selectivity="longline")
assert list(steeper)[-3:] == ["f0.1", "fmax", "f40%"] and steeper["f0.1"] == proxies["f0.1"]
assert round(0.4 * proxies["bmsy"], 2) == 0.10 and steeper["bmsy"] < proxies["bmsy"]

# %% [markdown]
# ## Your turn: two plans for albacore
#
# `albacore` holds the biology of the real Indian Ocean albacore. Suppose that $B_0$ is 150,000 t. A committee
# assumed a steepness of 0.75, and made two plans, each close to its MSY:
#
# - **Plan A:** keep $F$ at 0.5.
# - **Plan B:** keep the catch at 24,000 t a year.
#
# What if the true steepness is 0.6? Call `fs.aspm.reference_points`. Give it the table of ages, then `steepness`
# and `b0`. This table has only one selectivity, so you need not name one.

# %%
albacore = fs.datasets.albacore_ages()
my_points = fs.aspm.reference_points(albacore, steepness=0.6, b0=150_000)  # gap: your call
my_points

# %% [markdown]
# Where does each plan lead, after many years? Answer `"above"` if the stock settles above $B_\text{MSY}$,
# `"below"` if it settles below, or `"crash"`.

# %%
plan_a = "below"  # gap: "above", "below" or "crash"
plan_b = "crash"  # gap: "above", "below" or "crash"

fs.check("06.your_turn", my_points, [plan_a, plan_b])

# %% [markdown] tags=["answer"]
# **Answer.** Plan A's $F$ lies between `fmsy` (0.32) and `f_crash` (0.90). The stock settles below $B_\text{MSY}$,
# because the catch falls when the stock does. Plan B's catch is above the true MSY of 18,600 t, so the stock crashes.

# %% tags=["test"]
believed = fs.aspm.reference_points(albacore, 0.75, 150_000)
assert round(believed["fmsy"], 2) == 0.5 and round(believed["msy"], -3) == 24_000
assert [round(my_points[name], 2) for name in ("fmsy", "f_crash")] == [0.32, 0.90]
assert round(my_points["msy"], -2) == 18_600

# %% [markdown]
# ## What to tell the manager
#
# > There is no single sustainable catch. For a stock of this size, it is about 500,000 t a year if we
# > catch large fish, but less than half of that if we catch small ones. Both figures rest on a guess
# > about how well the stock replaces itself. If that guess is too hopeful, even a catch a little below
# > these figures can be too much. It is safer to limit how hard we fish, so that the catch falls when the
# > stock does.
#
# We assumed the size of the stock here, so this is not management advice. The next lesson estimates it.
#
# ## Quiz

# %%
fs.quiz("06")

# %% [markdown]
# ## Summary
#
# - Per-recruit curves show what one recruit gives. They ignore the need for parents.
# - Steepness says how well recruitment holds up in a small stock. It is usually assumed.
# - Together they give the equilibrium yield, MSY and the crash point.
# - MSY and $F_\text{MSY}$ depend on selectivity, so they change with the mix of gears.
# - A proxy needs no steepness, but its safety depends on it. Aim at a target, and stay clear of a limit.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $a$ | age | years |
# | $M_a$, $s_a$, $w_a$ | natural mortality, selectivity and weight at age | per year; none; kg |
# | $F$, $Z_a$ | fishing mortality on the best-selected age; total mortality at age | per year |
# | $N_a$ | fish alive at age $a$ | number |
# | $Y$, $\phi$ | yield and spawners per recruit | kg |
# | $B$, $B_0$ | spawning biomass (SSB), and its unfished level | t |
# | $R$, $R_0$ | recruits, and their unfished level | thousands, with weights in kg and biomass in t |
# | $h$ | steepness | 0.2 to 1 |
# | SPR | spawning potential ratio, $\phi / \phi_0$ | 0 to 1 |
# | MSY | maximum sustainable yield | t a year |
# | $F_\text{MSY}$, $B_\text{MSY}$ | the $F$ and the $B$ that give MSY | per year; t |
# | $F_\text{max}$, $F_{0.1}$, $F_{40\%}$ | proxies for $F_\text{MSY}$ | per year |
#
# ## Further reading
#
# - Beverton and Holt (1957). *On the Dynamics of Exploited Fish Populations*. Fishery Investigations,
#   Series 2, volume 19.
# - Nishida (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
#   based ASPM. IOTC-2008-WPTT-28. Appendix A has the curve, the crash point and the equilibrium.
# - Goodyear (1993). Spawning stock biomass per recruit in fisheries management: foundation and current use.
#   *Canadian Special Publication of Fisheries and Aquatic Sciences* 120: 67–81.
# - Hilborn (2010). Pretty Good Yield and exploited fishes. *Marine Policy* 34: 193–196.
#
# **Next:** [07. A deterministic ASPM](07_deterministic_aspm.ipynb) finds the size of the real stock.

# %%
fs.tally("06")
