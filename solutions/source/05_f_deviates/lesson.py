# %% [markdown]
# # 05. F deviates
#
# **A manager asks: "You have shown me several models. Which should I believe, and does it work on a real fishery?"**
#
# After this lesson you can:
#
# - let fishing mortality vary from month to month, with a penalty to limit the changes;
# - test a model against a known truth, and cure a bias;
# - fit a real fishery, and say which results you trust and which you do not.
#
# **Time:** 75 minutes. **You need:** [lesson 04](04_selectivity.ipynb).

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np

import fishschool as fs

fs.lesson("05")
dorado = fs.datasets.dorado()  # simulated

# %% [markdown]
# ## No fleet follows a smooth curve
#
# Storms, prices and holidays change the fishing from month to month. The selectivity curve of lesson 04
# cannot follow this, so it treats the changes as errors in the catch. Yet catch is often the thing that we
# know best.
#
# So we let each month's fishing mortality step away from the curve:
#
# $$F_m = s_m \, F \, e^{\varepsilon_m}$$
#
# In words: take selectivity times the season's full $F$, as before. Then multiply by a factor for that
# month. The number $\varepsilon$ ("epsilon") is a **deviate**. Zero means "on the curve". A deviate of
# 0.69 doubles the fishing, and −0.69 halves it.
#
# That is twelve new parameters for each season. To keep them under control, we add a **penalty** to the
# objective:
#
# $$\sum_m \frac{\varepsilon_m^2}{2 \, \sigma_F^2}$$
#
# In words: every deviate has a cost, and large ones cost much more. The model uses a deviate only if the
# better fit pays for it. We choose $\sigma_F$, the size of a typical deviate.
#
# Two more things change. We fit the catch in **all twelve months**. (CPUE still counts only in the window.)
# And we ask for a close fit to it, with a typical error of 5% ($\sigma_C = 0.05$).


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
truth = fs.datasets.dorado_truth()
# The seed that made the data gives the true values of each month again.
actual = fs.depletion.simulate(8, recruits=truth["recruits"], f=truth["f"], seed=2016)
true_2003 = actual.monthly.query("season == 2003").set_index("step")
sizes = [0.01, 0.03, 0.1, 0.3, 1.0]
loosened = {
    size: fs.depletion.fit(dorado, natural_mortality=0.1, months=(10, 4), sigma_f=size, restarts=0)
    for size in sizes
}


def draw_deviates(axes, sigma_f):
    trial = loosened[sigma_f]
    months = trial.monthly.query("season == 2003").set_index("step")
    axes[0].plot(months["f"], "o-", label="With deviates")
    curve = months["selectivity"] * trial.series.loc[2003, "f"]
    axes[0].plot(curve, ":", color="C1", label="The curve alone")
    axes[0].plot(true_2003["f"], "--", color="C2", label="Truth")
    axes[0].set(ylabel="F (per month)", ylim=(0, 0.6))
    found, true = (x.loc[2003, "recruits"] / 1000 for x in (trial.series, truth))
    axes[0].set_title(f"Recruits: {found:.1f} million (truth: {true:.1f})")
    axes[1].plot(months["catch"], label="Model")
    axes[1].plot(months.index, dorado.grid("catch")[2], "o", color="black", label="Data")
    axes[1].set(ylabel="Catch (t)", ylim=(0, 10_000), title="The simulated 2003 season")
    for ax in axes:
        ax.set_xticks([1, 4, 7, 10], ["Jul", "Oct", "Jan", "Apr"])
        ax.set(xlabel="Month")
        ax.legend(loc="upper left")


# %% [markdown] tags=["demo"]
# **Predict, then move.** The catch of the 2003 season has a sharp peak in January. Does the model need a
# small or a large $\sigma_F$ to reach it? Will the number of recruits change much?

# %% answer="sigma_f=0.3" tags=["demo"]
fs.explore(draw_deviates, panels=2, sigma_f=fs.Choice("Typical deviate, σF", sizes))

# %% [markdown] tags=["answer", "demo"]
# **Answer.** A large one, which makes deviates cheap. From 0.3 upwards, the model passes through every
# catch. The recruits change by less than 10%.

# %% tags=["test"]
assert np.allclose(actual.series["depletion"], truth["depletion"], rtol=0.002)
for size in (0.3, 1.0):
    assert loosened[size].fitted.query("source == 'catch'")["residual"].abs().max() < 0.03
found = [trial.series.loc[2003, "recruits"] for trial in loosened.values()]
assert max(found) < 1.1 * min(found) and all(trial.converged for trial in loosened.values())
assert dorado.grid("catch")[2].argmax() == 6 and round(np.log(2), 2) == 0.69

# %% [markdown]
# Maunder et al. (2015) give no value for $\sigma_F$. We use 1, which lets the catch decide each month's $F$. The model
# can then match almost any catches. So **its perfect fit to catch is no evidence** that it is right. Judge
# this model by its fit to CPUE.
#
# ### Exercise 1: the cost of a storm
#
# The curve gives a fishing mortality of `smooth` in some month. A storm keeps the boats in port, and the
# real value is `actual`. Find the deviate, and then its penalty.


# %%
def penalty(actual, smooth, sigma_f):
    deviate = np.log(actual / smooth)  # gap: epsilon
    return deviate**2 / (2 * sigma_f**2)  # gap: its cost in the objective


fs.check("05.penalty", penalty)

# %% [markdown]
# ## Four models against the truth
#
# The function `compare` fits all four models of Maunder et al. (2015) to the same simulated data.

# %%
four = fs.depletion.compare(dorado, truth=truth, natural_mortality=0.1, months=(10, 4))
four

# %% tags=["folded"]
# This draws fs.plots.comparison(four), with a title. Run it; you do not need to read it.
figure = fs.plots.comparison(four)
figure.suptitle("Simulated dorado")
figure

# %% [markdown]
# The **share left** is the stock at the end of June, against no fishing. Recruits are in thousands.
#
# - `catch-rate` (lesson 02) gives no stock size, and misses the fishing outside the window.
# - `depletion` (lesson 03) has the only doubt, and is far from the truth. Its July catch is over 100 times too large.
# - `selectivity` (lesson 04) is close. Its mean recruits are 5% too low.
# - `f-deviates` is closest. Its mean recruits are 2% too low.
#
# The deviates change little, because our simulated fleet really does follow a logistic curve.

# %% tags=["test"]
errors = 100 * (four.table["recruits"] / four.table.loc["truth", "recruits"] - 1)
assert errors[["selectivity", "f-deviates"]].round().tolist() == [-5, -2]
assert [name for name, x in four.fits.items() if x.doubts] == ["depletion"]
july = four.fits["depletion"].fitted.query("source == 'catch' and step == 1")
assert (july["predicted"] > 100 * july["observed"]).all()
assert abs(four.table["F in a season"].loc[["selectivity", "f-deviates"]].diff().iloc[1]) < 0.1

# %% [markdown]
# One good result may be luck. A **simulation test** repeats the trial with new random errors each time.
# Here we make 50 fisheries of one season, each with 12 million recruits. (`restarts=0` saves time by
# searching only once. Leave it out for your own data.)

# %%
misses = 0
for run in range(50):  # run is 0, then 1, and so on up to 49
    data = fs.depletion.simulate(seasons=1, recruits=12_000, seed=run).data
    trial = fs.depletion.fit(data, "f-deviates", natural_mortality=0.1, months=(10, 4), restarts=0)
    interval = trial.intervals("recruits").loc[2001]
    if not interval["low"] < 12_000 < interval["high"]:  # if the truth is not between the ends
        misses = misses + 1

print("Intervals that miss the truth:", misses)

# %% [markdown]
# A 95% interval should miss the truth about once in 20 runs, so two or three times in 50. Ours behave about
# as they should. But this is an easy test: the simulation obeys the model's assumptions.

# %% tags=["test"]
assert misses <= 5

# %% [markdown]
# ## A harder test: CPUE from effort
#
# Our models compare CPUE with the stock on the **first day** of a month. But CPUE is usually catch ÷ effort, and
# boats fish all month while the stock falls. So CPUE follows the **mean stock**:
#
# $$\bar N_m = N_m \, \frac{1 - e^{-(F_m + M)}}{F_m + M}$$
#
# In words: the starting stock, times the share alive on average. We simulate 20 such fisheries, and fit each in both ways.

# %%
results = {"start": [], "mean": []}
for run in range(20):
    data = fs.depletion.simulate(seasons=8, q=0.002, effort=True, seed=run).data
    for timing in results:
        trial = fs.depletion.fit(
            data, natural_mortality=0.1, months=(10, 4), timing=timing, restarts=0
        )
        results[timing].append(trial.summary().loc["q"])

# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
figure, axes = plt.subplots(1, 2, figsize=(10, 3.7), sharey=True)
held, bias = {}, {}
for ax, (timing, rows) in zip(axes, results.items(), strict=True):
    low, middle, high = np.array([[x["low"], x["estimate"], x["high"]] for x in rows]).T
    held[timing], bias[timing] = ((low < 0.002) & (high > 0.002)).sum(), middle.mean() / 0.002 - 1
    ax.errorbar(range(1, 21), middle, [middle - low, high - middle], fmt="o", label="95% interval")
    ax.axhline(0.002, color="black", linestyle="--", label="Truth")
    ax.set(xlabel="Simulated fishery", xticks=[1, 5, 10, 15, 20], ylim=(0.0014, 0.0025))
    ax.set_title(f'timing="{timing}": {held[timing]} of 20 hold the truth')
axes[0].set_ylabel("Catchability q")
axes[0].legend(loc="upper left")
plt.show()

# %% [markdown]
# With the paper's `timing="start"`, $q$ is about 13% too low, and most intervals miss. An error that always leans one
# way is a **bias**. More seasons do not cure it, but `timing="mean"` does. For months, `"start"` is the default, so you must ask for `"mean"`.

# %% tags=["test"]
assert round(100 * bias["start"]) == -13 and held["start"] <= 5, (bias, held)
assert abs(bias["mean"]) < 0.02 and held["mean"] >= 18, (bias, held)
assert "timing" in trial.refit(timing="start").doubts

# %% [markdown]
# ## A real fishery: tiger prawns
#
# You met these **real data** in lesson 02: 20 seasons of trawling for brown tiger prawns in Moreton Bay, Australia (Kienzle,
# Courtney and O'Neill 2014). Like dorado, these prawns grow fast and live briefly.
#
# - CPUE is catch ÷ effort, in boat-days. A day spent seeking other species counts as about half.
# - We have no measured weights, so we assumed them from a growth curve. We also inferred the unit of
#   the catch.
# - The source counts months in its own "biological year", not by the calendar. So we
#   number them from 1 to 12.

# %%
prawn = fs.datasets.tiger_prawn()

# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
figure, axes = plt.subplots(1, 3, figsize=(11, 3.7))
labels = {
    "catch": "Catch (t)",
    "effort": "Effort (boat-days)",
    "cpue": "CPUE (thousands per boat-day)",
}
for ax, (column, label) in zip(axes, labels.items(), strict=True):
    ax.plot(range(1, 13), prawn.grid(column).T, color="black", alpha=0.4, linewidth=1)
    ax.axvspan(2.5, 8.5, color="C0", alpha=0.12, linewidth=0)
    ax.set(xlabel="Month of the season", ylabel=label, xticks=range(2, 13, 2), ylim=(0, None))
axes[0].set_title("One line for each season")
axes[2].set_title("Shaded: the window")
plt.show()

# %% [markdown]
# CPUE is highest in the first two months, when young prawns are probably still arriving. Then it falls until
# about month 8. We take months 3 to 8 as the window. The data file labels a season's first month 7, so we write
# `months=(9, 2)`. We assume that $M$ is 0.195 a month. We will test both choices.

# %%
fit = fs.depletion.fit(
    prawn, model="f-deviates", natural_mortality=0.195, months=(9, 2), timing="mean", restarts=0
)
fit

# %% [markdown]
# The fit converged. It says that recruits varied from 5 to 27 million, and that on average 8% of the stock
# was left at the end of a season. (The column `f` is the full $F$ before the deviates, so it does not give
# the share left.) But read the doubt and the notes.
#
# **Two parameters ended on a bound.** A bound is a limit that we set on the search. Here the fit would be
# better with $a_{50}$ before month 1, and with an even faster rise to $a_{95}$. This
# fleet fishes hard from the start, so there is no slow rise to describe. Do not report these two values as biology.
#
# **The doubt says that the CPUE residuals are too large.** So we look for a pattern.

# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
cpue = fit.fitted.query("source == 'cpue'").eval("ratio = observed / predicted")
inside = cpue["residual"].notna()
figure, ax = plt.subplots()
ax.axhline(1, color="0.45", linewidth=1)
ax.plot("step", "ratio", "o", data=cpue[inside], color="black", alpha=0.5, label="In the window")
ax.plot("step", "ratio", "o", data=cpue[~inside], color="0.45", mfc="none", label="Outside")
ax.plot(cpue.groupby("step")["ratio"].median(), label="Median")
ax.set(xlabel="Month of the season", ylabel="Observed CPUE ÷ model (log scale)", yscale="log")
ax.set_yticks([0.5, 1, 2, 5, 10, 20], ["0.5", "1", "2", "5", "10", "20"])
ax.set_xticks(range(1, 13))
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# A good model would scatter around 1. Inside the window, CPUE falls faster than the model can explain. After
# the window, it stays up while the model's stock runs out. By month 12, it is about seven times the prediction.
#
# Either catchability changes, or new prawns arrive, or both. Kienzle et al. found that temperature
# changes how easily the prawns are caught. So part of the fall in CPUE is probably not death.

# %% tags=["test"]
middle = np.median(prawn.grid("cpue"), axis=0)
assert prawn.table.groupby("step")["month"].first().loc[[1, 3, 8]].tolist() == [7, 9, 2]
assert len(prawn.seasons) == 20 and middle.argmax() <= 1 and middle.argmin() == 7
assert fit.converged and sum("ended on its bound" in note for note in fit.notes) == 2
assert any("CPUE residuals" in note for note in fit.notes) and fit.estimates["a50"] < 1.001
assert (fit.series["recruits"].agg(["min", "max"]) / 1000).round().tolist() == [5, 27]
assert round(fit.series["depletion"].mean(), 2) == 0.08
ratio = cpue.groupby("step")["ratio"].median()
assert ratio[3] > 1.2 and ratio[7] < 0.85 and round(ratio[12]) == 7

# %% [markdown]
# ### Exercise 2: a second opinion
#
# In lesson 01, catchability was the share of the stock that one unit of effort takes. Each boat-day takes that tiny share of
# what is left, so the days add up to a **rate**: a month's $F$ is $q$ times its effort. Use this to find the share left in the 2003 season, from `q` and the twelve monthly efforts.

# %%
q = fit.estimates["q"]
effort = prawn.select(seasons=(2003, 2003)).table["effort"]

left = np.exp(-q * np.sum(effort))  # gap: the share left, against no fishing

fs.check("05.left_by_effort", left)

# %% [markdown]
# The model's own answer for 2003 is about 1.3%. If its assumptions held, the two would be close.
# The model must take the late catches from the few prawns that it has left, so it needs a very high $F$. In
# month 12, that $F$ is over ten times $q \times$ effort.
#
# There is also an outside check. Our $q$ is 0.00027 per boat-day. Kienzle et al. found 0.00039, with a richer
# model that includes temperature and improvements in the boats. Their value is far outside our interval.
#
# ## Which results can we trust?
#
# With no truth to look at, we change our doubtful choices and see what moves. This is a **sensitivity
# analysis**.

# %% tags=["test"]
assert abs(fit.series.loc[2003, "depletion"] - 0.013) < 0.001 and round(left, 1) == 0.2
last = fit.monthly.query("season == 2003 and step == 12")["f"].item()
assert last > 10 * q * effort.iloc[-1] and effort.iloc[-1] < effort.max()
assert round(q, 5) == 0.00027 and fit.summary().loc["q", "high"] < 0.0003


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
rates, ends = [0.1, 0.15, 0.195, 0.25, 0.3], [6, 8, 10]
others = {
    (rate, end): fit.refit(natural_mortality=rate, months=(9, (end + 5) % 12 + 1), restarts=0)
    for rate in rates
    for end in ends
}
first = fit.intervals("recruits") / 1000


def draw_choices(axes, rate, end):
    series = others[rate, end].series
    recruits = series["recruits"] / 1000
    band = first.index, first["low"], first["high"]
    axes[0].fill_between(*band, color="0.6", label="First fit: 95% interval")
    axes[0].plot(recruits, "o", markersize=4, label="Your choices")
    axes[0].set(ylabel="Recruits (millions)", ylim=(0, 140))
    axes[0].set_title(f"Mean {recruits.mean():.0f} million; {series['depletion'].mean():.0%} left")
    axes[1].plot(first["estimate"] / first["estimate"].mean(), "-", color="0.6")
    axes[1].plot(recruits / recruits.mean(), "o", markersize=5)
    axes[1].set(ylabel="Recruits ÷ their own mean", ylim=(0, 2.4), title="Good and poor seasons")
    axes[0].legend(loc="upper left")
    for ax in axes:
        ax.set(xlabel="Season", xticks=range(1990, 2010, 5))


# %% [markdown]
# **Predict, then move.** Which will change more: the number of recruits, or the pattern of good and poor
# seasons? Do the new answers stay inside the first fit's intervals?

# %% answer="rate=0.3, end=10"
fs.explore(
    draw_choices,
    panels=2,
    rate=fs.Choice("Assumed M (per month)", rates, start=0.195),
    end=fs.Choice("Last month of the window", ends, start=8),
)

# %% [markdown] tags=["answer"]
# **Answer.** Mean recruits run from 9 to 70 million, far outside the intervals. The share left runs from 3% to
# 70%. But the pattern of good and poor seasons hardly moves.

# %% tags=["test"]
assert all(other.converged for other in others.values())
assert fit.series.loc[2009, "depletion"] > fit.series.loc[2002, "depletion"]
means = np.array([other.series[["recruits", "depletion"]].mean() for other in others.values()])
assert np.allclose([means.min(0), means.max(0)], [[9030, 0.029], [70030, 0.698]], rtol=0.02)
for other in others.values():
    recruits = other.series["recruits"]
    assert np.corrcoef(recruits, fit.series["recruits"])[0, 1] > 0.95
    assert 2 < recruits.loc[2005:].mean() / recruits.loc[:1994].mean() < 2.4

# %% [markdown]
# The choice of model matters too. In lesson 02, catch rates alone gave a higher $F$ in 2009 than in 2002. This model
# counts all twelve months, and leaves more prawns in 2009.
#
# Our choices matter much more than the intervals suggest. But one result survives them all: the last five
# seasons had about twice the recruits of the first five.
#
# ### Exercise 3: one more doubt
#
# Every one of those fits assumed that $q$ was the same in all 20 seasons. But boats improve. Suppose that $q$
# rose by 5% a year; this is an invented figure. The two periods are 15 years apart, and CPUE suggests 2.2
# times as many prawns. Correct that ratio for the rise in $q$.

# %%
q_factor = 1.05**15  # gap: how many times larger q is after 15 years; ** is a power
corrected_rise = 2.2 / q_factor  # gap: how many times as many prawns

fs.check("05.corrected_rise", corrected_rise)

# %% tags=["test"]
level = np.nanmean(np.log(prawn.grid("cpue")[:, 2:8]), axis=1)
assert abs(np.exp(level[-5:].mean() - level[:5].mean()) - 2.2) < 0.15, level

# %% [markdown]
# ## Your turn: which claims survive?
#
# The next cell makes `squid`: three seasons of a **simulated** fishery, from July to June. CPUE is trusted from
# October to May. One study puts $M$ at 0.1 a month, and another at 0.2.
#
# Call `fs.depletion.fit` twice, once for each `natural_mortality`. Set `model` to this lesson's model, and
# `months` to the window.

# %% tags=["folded"]
# This makes the simulated squid. Run it, but do not open it yet: it holds the truth.
squid = fs.depletion.simulate(
    seasons=3,
    recruits=[40_000, 34_000, 28_000],
    f=[0.1, 0.15, 0.22],
    natural_mortality=0.15,
    weight=np.linspace(0.1, 0.65, 12),
    seed=1,
).data

# %%
low_m = fs.depletion.fit(squid, "f-deviates", natural_mortality=0.1, months=(10, 5))  # gap: M = 0.1
low_m

# %%
high_m = low_m.refit(natural_mortality=0.2)  # gap: M = 0.2
high_m

# %% [markdown]
# The catch rose in each season. A report makes three claims. Here we test $M$ alone, so read **only the estimates**, and
# leave the intervals aside. Do the estimates support each claim? Answer `"yes"`
# if both fits do, `"no"` if neither does, and `"depends on M"` if they disagree.

# %%
my_fits = [low_m, high_m]  # gap: your two fits, in a list

claim_1 = "no"  # gap: "There were more recruits in 2003 than in 2001."
claim_2 = "depends on M"  # gap: "Less than 30% was left in 2003."
claim_3 = "yes"  # gap: "The share left fell from 2001 to 2003."

fs.check("05.your_turn", my_fits, [claim_1, claim_2, claim_3])

# %% [markdown] tags=["answer"]
# **Answer.** In both fits, the recruits and the share left fall. So the catch rose because fishing grew heavier.
# But the share left in 2003 is 12% with one $M$, and 38% with the other. The true $M$ is 0.15, and the true
# share is 15%. For real advice, you would give the intervals of both fits too.

# %% tags=["test"]
assert (np.diff(squid.grid("catch").sum(axis=1)) > 0).all()
assert all(x.converged and not x.notes for x in my_fits)
assert all((x.series[["recruits", "depletion"]].diff()[1:] < 0).all(axis=None) for x in my_fits)
assert [round(x.series.loc[2003, "depletion"], 2) for x in my_fits] == [0.12, 0.38]
shares = fs.depletion.simulate(3, f=[0.1, 0.15, 0.22], seed=1).series["depletion"]
assert round(shares[2003], 2) == 0.15

# %% [markdown]
# ## Optional: a season by day, with late recruits
#
# Your own table may be by week or by day. Then $M$ is per week or per day too, and the fit uses the mean stock. It needs
# no deviates: it takes each catch out as it is. In this **simulated** season of 100 days, 12 million squid arrive in two groups.

# %% tags=["folded"]
# This makes the simulated season. Run it; you do not need to read it.
season = {"step": "day", "length": 100, "f": 0.02, "natural_mortality": 0.01, "selectivity": 1}
daily = fs.depletion.simulate(
    1, **season, weight=0.04, arrivals={1: 0.6, 40: 0.4}, effort=True, seed=1
).data

# %%
one_group = fs.depletion.fit(daily, natural_mortality=0.01)
print(one_group.doubts["pulse"])
two_groups = one_group.refit(pulses=[40])

# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
figure, axes = plt.subplots(1, 2, figsize=(10, 3.7), sharey=True)
for ax, name, trial in zip(axes, ["One group", "Two groups"], [one_group, two_groups], strict=True):
    ax.plot("time", "observed", ".", data=trial.fitted, color="black", label="Simulated data")
    ax.plot("time", "predicted", data=trial.fitted, label="Model")
    millions = trial.series["recruits"].item() / 1000
    ax.set(xlabel="Day", title=f"{name}: {millions:.0f} million recruits")
axes[0].set(ylabel="CPUE (thousands per unit of effort)", ylim=(0, None))
axes[1].legend(loc="upper right")
plt.show()

# %% [markdown]
# A later group is a **pulse**. It hides the fall in CPUE, so the first fit finds over three times too many squid.
# If recruits come slowly, over many days, use `recruitment="gradual"`.

# %% tags=["test"]
assert "pulses=[40]" in one_group.doubts["pulse"] and not two_groups.doubts
assert 3 < one_group.series["recruits"].item() / 12_000 < 4
assert round(two_groups.series["recruits"].item(), -3) == 12_000
assert (one_group.settings["model"], one_group.settings["timing"]) == ("known-catch", "mean")

# %% [markdown]
# ## From here to Stock Synthesis
#
# **Stock Synthesis** (Methot and Wetzel 2013) is a program used for many official assessments. Maunder et al.
# built these four models to explain what it does with dorado. You now know its core: a cohort, a catch equation,
# selectivity, deviates, and one objective for several kinds of data. Such a model is called **integrated**.
#
# | Our model | A full model can have |
# | :-- | :-- |
# | One cohort, which ends with the season | Many ages together (lessons 06 and 07) |
# | Recruits are free in each season | Recruits that depend on their parents (lessons 06 and 08) |
# | An estimated $F$ for every month | The catch taken out directly (lesson 07) |
# | Selectivity from catch and CPUE | Selectivity from the lengths or ages in the catch (lesson 09) |
#
# ## What to tell the manager
#
# > Of the four, I would use the model with deviates. It recovers the truth when its assumptions hold. For the
# > prawns, they hold only in part. The model shows good and poor seasons clearly. It suggests that the
# > number of recruits rose, but better boats could explain much of that. It does not give a reliable stock
# > size or share left. For those, we need to know more about natural mortality and about changes in catchability.
#
# This is a teaching example. It is not an assessment of the Moreton Bay fishery, and it is not management advice.
#
# ## Quiz

# %%
fs.quiz("05")

# %%
fs.tally("05")

# %% [markdown]
# ## Summary
#
# - Deviates let $F$ follow the catch. A penalty keeps them small.
# - A simulation test shows that a method *can* work. Residuals show whether it does on your data.
# - Compare catch ÷ effort with the mean stock.
# - A parameter on a bound is a warning, not an estimate.
# - Trends are often more reliable than absolute numbers. Change your assumptions, and report what moves.
#
# ## Symbols
#
# | symbol | meaning |
# | :-- | :-- |
# | $\varepsilon_m$ | deviate: the log of the factor that moves month $m$ off the curve |
# | $\sigma_F$, $\sigma_C$ | typical size of a deviate, and of an error in log catch |
# | $F$, $F_m$, $M$ | full fishing mortality, that of month $m$, and natural mortality (per month) |
# | $s_m$, $a_{50}$ | selectivity, and the month in which it reaches 50% |
# | $N_m$, $\bar N_m$ | stock at the start of month $m$, and its mean |
# | $q$ | catchability; for the prawns, per boat-day |
#
# ## Further reading
#
# - Maunder et al. (2015), sections 2.4 and 4; the full reference is in [lesson 02](02_catch_rates.ipynb). It is
#   a preliminary working paper, and its authors ask for permission to be sought before it is cited. We use its
#   method only.
# - Kienzle, Courtney and O'Neill (2014). Environmental and fishing effects on the dynamics of brown tiger prawn
#   (*Penaeus esculentus*) in Moreton Bay (Australia). *Fisheries Research* 155: 138–148.
# - Methot and Wetzel (2013). Stock synthesis: a biological and statistical framework for fish stock assessment
#   and fishery management. *Fisheries Research* 142: 86–99.
#
# **Next:** [06. Ages, recruits and MSY](06_ages_recruits_msy.ipynb) turns to fish that live for many years.
