# %% [markdown]
# # 04. Selectivity
#
# **A manager asks: "We can close the dorado fishery for three months. Which three, and at what cost?"**
#
# After this lesson you can:
#
# - describe how fishing builds up through a season, with a curve of two parameters;
# - fit that curve, and use it to compare the gain and the cost of closed seasons;
# - explain why the *reason* for a low early catch changes the answer.
#
# **Time:** 70 minutes. **You need:** [lesson 03](03_depletion.ipynb).

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np

import fishschool as fs

fs.lesson("04")
dorado = fs.datasets.dorado()  # simulated

# %% [markdown]
# ## Fishing starts slowly
#
# The model of lesson 03 failed because it used one fishing mortality, $F$, for the whole season. What
# shape does the fishing really have? The number caught, divided by CPUE, is the effort. Here it is for
# our **simulated** dorado, in the **window** of months in which we trust CPUE.

# %%
table = dorado.table
table["effort"] = table["catch"] / table["weight"] / table["cpue"]

# %% tags=["folded", "demo"]
# The truth behind the simulation. Run it; you do not need to read it.
truth = fs.datasets.dorado_truth()
# The seed that made the data gives the true values of each month again.
actual = fs.depletion.simulate(8, recruits=truth["recruits"], f=truth["f"], seed=2016)

# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
window = table.query("4 <= step <= 10")
true_effort = actual.monthly["catch"] / table["weight"] / actual.monthly["cpue"]
plt.plot(window["step"], window["effort"], "o", color="black", alpha=0.5, label="One season")
plt.plot(window.groupby("step")["effort"].median(), label="Median")
plt.plot(
    true_effort.groupby(table["step"]).median().loc[4:10], "--", color="C2", label="True median"
)
plt.title("Eight simulated dorado seasons")
plt.xticks(range(4, 11), ["Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr"])
plt.gca().set(xlabel="Month", ylabel="Effort (thousands of units)", ylim=(0, None))
plt.legend(loc="upper left")
plt.show()

# %% [markdown]
# The solid line is the **median**: the middle value of the seasons. Effort is low in October. It rises until
# January, and then stays about level. So the young fish meet the full
# force of the fishery only in the second half of the season.
#
# We describe this with **selectivity**, $s_m$: the fishing mortality in month $m$, as a share of its
# full value. At 0, the fishery does not touch the cohort. At 1, the cohort is **fully selected**.
#
# You may know the word from mesh sizes, where small fish escape. Here it has a wider meaning. It covers
# anything that protects young fish: the gear, the place where they live, or the fleet's choice of target.
# All the fish of a cohort are the same age, so "month of the season" also means "age".

# %% tags=["test"]
assert np.allclose(actual.series["depletion"], truth["depletion"], rtol=0.002)
median = window.groupby("step")["effort"].median()
assert (np.diff(median.loc[4:7]) > 0).all() and median[4] < median[7] / 5
assert median.loc[7:].max() < 1.3 * median.loc[7:].min()

# %% [markdown]
# ## Shape the curve by hand
#
# We use an S-shaped curve, called the **logistic** curve. Two numbers set its shape. Selectivity reaches
# 50% in month $a_{50}$, and 95% in month $a_{95}$. These are months *of the season*: July is 1, and
# December is 6.
#
# The explorer shows the 2003 season. The computer picks the best recruits and catchability for you.


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
one = dorado.select(seasons=(2003, 2003)).table.set_index("step")


def by_hand(a50, rise, f):
    equations = fs.depletion.equations
    selected = equations.logistic(a50, a50 + rise)
    alive = equations.numbers(1.0, selected * f, 0.1)
    caught = equations.catch(alive, selected * f, 0.1, one["weight"].to_numpy())
    curves, squares = {}, {}
    for column, shape in {"catch": caught, "cpue": alive}.items():
        misses = np.log(one[column] / shape).loc[4:10]
        curves[column], squares[column] = shape * np.exp(misses.mean()), misses.var(ddof=0) * 7
    return selected, curves, squares


def draw_curve(axes, a50, rise, f):
    selected, curves, squares = by_hand(a50, rise, f)
    true = actual.monthly.query("season == 2003").set_index("step")
    axes[0].plot(one.index, selected, label="Yours")
    axes[0].plot(true["selectivity"], "--", color="C2", lw=1.5, label="Truth")
    axes[0].legend(loc="lower right")
    axes[0].plot([0, a50, a50], [0.5, 0.5, 0], ":", color="0.45")
    axes[0].set(ylabel="Selectivity", ylim=(0, 1.05), title="Simulated 2003")
    for ax, column in zip(axes[1:], curves, strict=True):
        ax.plot(one.index, curves[column])
        ax.plot(true[column], "--", color="C2", lw=1.5)
        ax.plot(one[column], "o", color="0.45", mfc="none")
        ax.plot(one[column].loc[4:10], "o", color="black")
        ax.set_title(f"Sum of squares: {squares[column]:.2f}")
    axes[1].set(ylabel="Catch (t)", ylim=(0, 10_000))
    axes[2].set(ylabel="CPUE (fish per unit of effort)", ylim=(0, 50))
    for ax in axes:
        ax.set_xticks([1, 4, 7, 10], ["1\nJul", "4\nOct", "7\nJan", "10\nApr"])
        ax.set(xlabel="Month of the season", xlim=(0.5, 12.5))


# %% [markdown] tags=["demo"]
# **Predict, then move.** With the sliders as they are, the fish are selected very early, much as in
# lesson 03. What will a later $a_{50}$ do to the peak of the catch? Can you bring both sums of squares below 0.4? Only the
# black points count.

# %% answer="a50=5.9, rise=2.6, f=0.46" tags=["demo"]
fs.explore(
    draw_curve,
    panels=3,
    a50=fs.Slider("Half selected, a50 (month of the season)", 1, 10, 1, step=0.1),
    rise=fs.Slider("Time from a50 to a95 (months)", 0.5, 6, 2.5, step=0.1),
    f=fs.Slider("F when fully selected (per month)", 0.05, 0.8, 0.3, step=0.01),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** The peak moves later. Try $a_{50} = 5.9$, a rise of 2.6 months and $F = 0.46$. The catch
# first grows, because fishing builds up. Then it falls, because few fish are left.

# %% tags=["test"]
assert max(by_hand(5.9, 2.6, 0.46)[2].values()) < 0.35
assert by_hand(1, 2.5, 0.3)[1]["catch"].argmax() < by_hand(5.7, 2.5, 0.3)[1]["catch"].argmax()

# %% [markdown]
# ## The equations
#
# $$s_m = \frac{1}{1 + \exp\left(-\log(19) \, \dfrac{m - a_{50}}{a_{95} - a_{50}}\right)}$$
#
# In words: selectivity rises from near 0 to near 1. The closer $a_{95}$ is to $a_{50}$, the steeper it
# rises. Here $\exp(x)$ is another way to write $e^x$.
#
# Why 19? Put $m = a_{95}$. The fraction inside becomes 1, and $s = 1 / (1 + 1/19) = 0.95$. The 19 is
# there only to give $a_{95}$ its meaning.
#
# ### Exercise 1: the logistic curve
#
# Complete the function. First measure how far the month is past $a_{50}$, as a share of the time from
# $a_{50}$ to $a_{95}$.


# %%
def selectivity(month, a50, a95):
    distance = (month - a50) / (a95 - a50)  # gap: 0 at a50, and 1 at a95
    return 1 / (1 + np.exp(-np.log(19) * distance))  # gap: between 0 and 1


fs.check("04.selectivity", selectivity)

# %% [markdown]
# Now each month has its own fishing mortality:
#
# $$F_m = s_m \, F \qquad\qquad N_{m+1} = N_m \, e^{-(F_m + M)}$$
#
# In words: the season has one full rate, $F$, and each month gets a share of it. Natural mortality, $M$,
# acts on all the fish, selected or not. The catch still comes from Baranov's equation (lesson 03), with
# $F_m$ in place of $F$.

# %% [markdown]
# ## The library's fit
#
# All seasons share one curve. So this model has only two more parameters than the last one.

# %%
fit = fs.depletion.fit(dorado, model="selectivity", natural_mortality=0.1, months=(10, 4))
fit

# %% [markdown]
# The fit converged, and it prints no Doubt line.
# Selectivity reaches 50% at month 5.8. The nearest whole month is 6, which is December. It reaches 95% at month 8.1, about
# February. The true values in our simulation are 5.5 and 7.5, so both estimates are a little late. The
# interval for $a_{95}$ just misses the truth.
#
# Before we believe anything, we compare the model with the data, one season at a time.

# %% tags=["folded"]
# This draws fs.plots.seasons(fit, "catch"), and adds the truth. Run it; you do not need to read it.
figure = fs.plots.seasons(fit, "catch")
for ax, (_, true) in zip(figure.axes, actual.monthly.groupby("season"), strict=True):
    ax.plot(true["step"], true["catch"], "--", color="C2", lw=1.5)
figure.suptitle("Simulated dorado. The dashed line is the truth")
figure

# %% [markdown]
# The model follows the rise and fall of the catch. Next, we set its residuals beside those of lesson 03's model.

# %%
constant = fit.refit(model="depletion")  # the same fit, with one F for the whole season

# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
figure, axes = plt.subplots(1, 2, figsize=(10, 3.7), sharey=True)
for ax, source, title in zip(axes, ["cpue", "catch"], ["CPUE", "Catch"], strict=True):
    before, rows = (x.fitted[x.fitted["source"] == source] for x in (constant, fit))
    ax.axhline(0, color="C2", linestyle="--", label="The mean under the true model")
    ax.plot("step", "residual", "o", data=rows, color="black", alpha=0.4, label="One season")
    ax.plot(rows.groupby("step")["residual"].mean(), label="Mean, with selectivity")
    ax.plot(before.groupby("step")["residual"].mean(), ":", color="C1", label="Mean, constant F")
    ax.set_xticks(range(4, 11), ["Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr"])
    ax.set(xlabel="Month", title=f"{title} residuals, simulated dorado", ylim=(-2.2, 1.2))
axes[0].set_ylabel("log (data ÷ model)")
axes[0].legend(loc="lower left")
plt.show()

# %% [markdown]
# The slope in the CPUE residuals has gone. So has the arch in the catch residuals. In every month, the mean
# residual is close to zero.
#
# The two models fit the same data with the same $\sigma$ values. So we may compare their objectives,
# where lower is better.

# %%
print("Objective, constant F: ", round(constant.objective))
print("Objective, selectivity:", round(fit.objective))
print("Mean recruits (thousands), constant F: ", round(constant.series["recruits"].mean()))
print("Mean recruits (thousands), selectivity:", round(fit.series["recruits"].mean()))
print("Mean recruits (thousands), truth:      ", round(truth["recruits"].mean()))

# %% [markdown]
# An extra parameter always helps a little, even a useless one. A common rule, Akaike's information
# criterion (**AIC**), asks each new parameter to lower the objective by more than 1. Our two parameters
# lowered it by over 300.
#
# The estimate of recruits has come down from 28 million to 11 million. The truth is 12 million.

# %% tags=["test"]
assert not fit.doubts
assert fit.converged and [round(fit.estimates[k], 1) for k in ("a50", "a95")] == [5.8, 8.1]
assert 7.5 < fit.summary().loc["a95", "low"] < 7.6
assert (truth["a50"] == 5.5).all() and (truth["a95"] == 7.5).all()
assert fit.fitted.groupby(["source", "step"])["residual"].mean().abs().max() < 0.1
assert constant.objective - fit.objective > 300
means = [round(x["recruits"].mean() / 1000) for x in (constant.series, fit.series, truth)]
assert means == [28, 11, 12]

# %% [markdown]
# ## Which months should close?
#
# Now we can answer the manager. Here is the estimated $F_m$ of each month, as a mean over the seasons.
# The **share left** in June, against no fishing, is $e^{-\sum F_m}$ (lesson 02). A closure takes some
# months out of that sum.
#
# `fit.monthly` has a row for every month of every season. `groupby("step")` gathers the rows by month of the
# season, like a pivot table.

# %%
monthly_f = fit.monthly.groupby("step")["f"].mean()  # labelled 1 (July) to 12 (June)
print(monthly_f.round(2).to_list())

print("No closure:           ", round(np.exp(-np.sum(monthly_f)), 2))
print("Closed July-September:", round(np.exp(-np.sum(monthly_f.loc[4:12])), 2))
print("Closed April-June:    ", round(np.exp(-np.sum(monthly_f.loc[1:9])), 2))

# %% [markdown]
# With no closure, 8% is left. Closing the first three months changes almost nothing, because there is
# almost no fishing to stop. Closing the last three leaves 25%.
#
# ### Exercise 2: another closure
#
# The fishers propose to close December, January and February. What share would be left? Assume that
# fishing in the other months does not change.

# %%
closed_f = np.sum(monthly_f.loc[6:8])  # gap: the sum of F in the three closed months
left = np.exp(-(np.sum(monthly_f) - closed_f))  # gap: between 0 and 1

fs.check("04.closure", left)

# %% [markdown]
# ### What does a closure cost?
#
# A fish that is left is a fish that nobody landed. So we follow the cohort through each possible closure, and
# add up its catch with Baranov's equation.


# %% tags=["folded"]
# Drawing code for the figure below. Run it; you do not need to read it.
def closures(rates):
    equations, weight = fs.depletion.equations, one["weight"].to_numpy()
    since = equations.MONTHS - np.arange(1, 11)[:, None]
    f = np.vstack([rates, np.where((since >= 0) & (since < 3), 0, rates)])  # first, no closure
    catch = equations.catch(equations.numbers(1.0, f, 0.1), f, 0.1, weight).sum(axis=1)
    return 100 * equations.depletion(f)[1:], 100 * (1 - catch[1:] / catch[0])


gain, cost = closures(monthly_f)
names = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]
periods = [f"{names[k]}–{names[k + 2]}" for k in range(10)]
true_values = closures(actual.monthly.groupby("step")["f"].mean())
figure, axes = plt.subplots(1, 2, figsize=(10, 4.4), sharey=True)
for ax, values, true in zip(axes, (gain, cost), true_values, strict=True):
    ax.barh(periods, values, color="C5", label="Model")
    ax.plot(true, periods, "D", color="black", markersize=5, label="Truth")
    for period, value in zip(periods, values, strict=True):
        ax.text(31, period, f"{round(value)}%", ha="right", va="center")
    ax.set_xlim(-2, 31)
axes[0].set(xlabel="Share left in June (%)", ylabel="Closed months", title="The gain")
axes[1].set(xlabel="Catch lost (% of the season's tonnes)", title="The cost")
axes[0].invert_yaxis()
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
figure.suptitle("Simulated dorado")
plt.show()

# %% [markdown]
# Closing April to June leaves the most fish, but it **costs 19% of the catch**. Starting one or two months
# earlier does almost the same. The fishers' proposal costs 12%, and leaves fewer fish. Some of the fish that it saves are
# caught later, when they are heavier. For that reason, an early closure can even add a little catch.
#
# The model cannot say which is best. That is the manager's choice. Our job is to show both numbers.

# %% tags=["test"]
assert round(100 * np.exp(-monthly_f.sum())) == round(gain[0]) == 8 and abs(cost[0]) < 0.5
assert round(gain[-1]) == 25 and gain.argmax() == 9 and round(cost[-1]) == 19
assert -1 < cost[1] < 0
assert np.ptp(gain[-3:]) < 1 and np.ptp(cost[-3:]) < 1
assert round(cost[5]) == 12 and round(gain[5]) == 20 and np.isclose(gain[5], 100 * left)

# %% [markdown]
# ## Where it breaks: two hidden assumptions
#
# **First, selectivity is not in the predicted CPUE.** The equation of Maunder et al. (2015), "the paper", is
# still $\hat I_m = q N_m$.
# That is right if the fish are there all along, and the *fleet* starts late. One day of fishing then
# samples the whole cohort. Our dorado were simulated in that way.
#
# But perhaps the *fish* arrive late. Then a day of fishing meets only those that have arrived:
#
# $$\hat I_m = q \, s_m \, N_m$$
#
# In words: CPUE follows only the selected part of the cohort. In the library, this is `selective_cpue=True`.
#
# **Second, a logistic curve never comes down.** We fitted no data for May and June. The model simply
# assumes that fishing goes on at full strength. If the fleet stops catching dorado, the true curve rises
# and then falls. This shape is a **dome**, and the paper suggests it as a next step. In the library, it is
# `selectivity="dome"`.
#
# Below are three new simulated fisheries, and three models. You can fit any model to any fishery.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
rising = fs.depletion.equations.logistic(5.5, 7.5)
stories = {
    "Fleet starts late": {},
    "Fish arrive late": {"q": 0.002 * rising},
    "Fleet also leaves early": {"selectivity": fs.depletion.equations.dome(5.5, 7.5, 10, 11.5)},
}
forms = {
    "As in the paper": {},
    "Selectivity in CPUE": {"selective_cpue": True},
    "Dome": {"selectivity": "dome"},
}
worlds = {
    name: fs.depletion.simulate(4, sigma_f=0, sigma_catch=0.2, seed=1, **story)
    for name, story in stories.items()
}
trials = {
    (name, form): fit.refit(world.data, **settings)
    for name, world in worlds.items()
    for form, settings in forms.items()
}


def draw_trial(axes, story, form):
    world, trial = worlds[story], trials[story, form]
    model, real = (x.monthly.groupby("step").mean() for x in (trial, world))
    found, true = trial.series.mean(), world.series.mean()
    axes[0].plot(model["cpue"], label="Model")
    axes[0].plot(real["cpue"], "--", color="C2", lw=1.5)
    axes[0].plot(range(4, 11), world.data.grid("cpue").T[3:10], "o", color="black", alpha=0.5)
    axes[0].set(ylabel="Simulated CPUE", ylim=(0, 30))
    axes[1].plot(model["f"], label=form)
    axes[1].plot(real["f"], "--", color="C2", label="Truth")
    axes[1].set(ylabel="F (per month)", ylim=(-0.01, 0.55))
    axes[1].legend(loc="upper left")
    if trial.converged:
        axes[0].set_title(f"Recruits: {found['recruits'] / 1000:.0f} million (truth: 12)")
        axes[1].set_title(f"Share left: {found['depletion']:.0%} (truth: {true['depletion']:.0%})")
    else:
        axes[0].set_title("Not converged: no estimate")
    for ax in axes:
        ax.set_xticks([1, 4, 7, 10], ["Jul", "Oct", "Jan", "Apr"])
        ax.set(xlabel="Month", xlim=(0.5, 12.5))


# %% [markdown]
# **Predict, then move.** Keep the paper's model, and change the truth. Which mistake gives the larger
# error? Which one could you *see* in the CPUE fit? Then find the model that corrects each.

# %% answer="story='Fish arrive late'"
fs.explore(
    draw_trial,
    panels=2,
    story=fs.Choice("What really happens", list(stories)),
    form=fs.Choice("The model that you fit", list(forms)),
)

# %% [markdown] tags=["answer"]
# **Answer.** When the fish arrive late, the paper's model finds over ten times too many recruits. But you
# can see the fault: CPUE makes a hump, and the model cannot. "Selectivity in CPUE" corrects it. When the
# fleet leaves early, the fit looks good, but it says that 7% is left when the truth is 21%. "Dome" corrects
# it.

# %% tags=["test"]
found = {key: trial.series.mean() for key, trial in trials.items()}
late, early, paper = "Fish arrive late", "Fleet also leaves early", "As in the paper"
assert found[late, paper]["recruits"] > 120_000 and trials[late, paper].converged
assert found[late, paper]["depletion"] > 0.85
assert 0 < worlds[late].data.grid("cpue").mean(axis=0)[3:10].argmax() < 6
assert abs(found[late, "Selectivity in CPUE"]["recruits"] / 12_000 - 1) < 0.1
assert round(found[early, paper]["depletion"], 2) == 0.07 and not trials[early, paper].notes
assert round(worlds[early].series["depletion"].mean(), 2) == 0.21
assert abs(found[early, "Dome"]["depletion"] - 0.21) < 0.03
assert (np.nanmin(dorado.grid("catch")[:, 10:], axis=1) > 500).all()

# %% [markdown]
# Fish that arrive hide the fish that die. CPUE rises before it falls, so the paper's model finds almost no
# slope. It then sees a huge stock that fishing hardly touches. A fleet that leaves early causes a smaller
# error, but one that is harder to see. It happens mostly in months that we did not fit.
#
# But those are the months that we want to close. Our dorado table does show catches in May and June.
# The next model will use them.
#
# ## Your turn: a squid fishery
#
# The next cell makes `squid`: four seasons of a **simulated** fishery, from July to June. The fishers tell you:
# "We seek only squid, from September to May. But at first most of them are still far offshore."
#
# Call `fs.depletion.fit` on these data. Set `model` to this lesson's model, `natural_mortality` to 0.15, and
# `months` to the months that the fishers name. Decide yourself whether `selective_cpue` should be `True` or
# `False`. You may try both.

# %% tags=["folded"]
# This makes the simulated squid. Run it, but do not open it yet: it holds the truth.
arrived = fs.depletion.equations.logistic(4, 6)
squid = fs.depletion.simulate(
    seasons=4,
    recruits=30_000,
    f=0.2,
    natural_mortality=0.15,
    selectivity=arrived,
    q=0.002 * arrived,
    weight=np.linspace(0.1, 0.65, 12),
    sigma_f=0,
    sigma_catch=0.2,
    seed=1,
).data

# %%
# begin solution
my_fit = fs.depletion.fit(
    squid, model="selectivity", natural_mortality=0.15, months=(9, 5), selective_cpue=True
)
# learner sees
# my_fit = ...  # your call
# end solution
my_fit

# %%
my_table = my_fit.intervals("depletion").round(2)  # gap: the intervals of the share left
my_table

# %% [markdown]
# The manager has two questions. In which month are the squid half selected? And in the last season, was the
# share left above or below the limit of 30%?

# %%
month = "October"  # gap: the name of a month, in quotes
against_limit = "below"  # gap: "above", "below" or "cannot tell"

fs.check("04.your_turn", my_fit, [month, against_limit])

# %% [markdown] tags=["answer"]
# **Answer.** The squid arrive late, so `selective_cpue=True`. Then $a_{50}$ is 4.0, which is October. In 2004,
# 21% was left, and the interval ends at 28%. The truth is 18%. With `False`, the fit has three doubts, and says
# that 48% was left: the opposite advice.

# %% tags=["test"]
assert my_fit.converged and not my_fit.notes and round(my_fit.estimates["a50"], 1) == 4
assert my_table.loc[2004, ["estimate", "high"]].tolist() == [0.21, 0.28]
assert round(np.exp(-0.2 * arrived.sum()), 2) == 0.18
other = my_fit.refit(selective_cpue=False)
assert len(other.doubts) == 3 and round(other.series.loc[2004, "depletion"], 2) == 0.48
assert other.intervals("depletion").loc[2004, "low"] > 0.3

# %% [markdown]
# ## What to tell the manager
#
# > Closing July to September would do almost nothing. Closing April to June would leave about three times
# > as many dorado at the end of the season, and cost 19% of the catch. Closing December to February would
# > leave over twice as many, and cost 12%. I assume that the fleet does not fish harder in the open months.
# > The figures also rest on the fishing in May and June, which this model assumes and does not measure.
# > They count no gain in later seasons. If the aim is to protect spawning, the fish must be saved *before*
# > they spawn.
#
# This is practice on simulated data. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("04")

# %%
fs.tally("04")

# %% [markdown]
# ## Summary
#
# - Selectivity is the share of the full fishing mortality that acts in each month.
# - Two well-chosen parameters removed the patterns in the residuals, and most of the error in stock size.
# - "The fleet starts late" and "the fish arrive late" need different equations for CPUE. Ask the fishers
#   which is true.
# - Give the cost of a closure together with its gain.
# - Outside the months that were fitted, a curve is an assumption.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $s_m$ | selectivity in month $m$ | 0 to 1 |
# | $a_{50}$, $a_{95}$ | when selectivity reaches 50% and 95% | month of the season |
# | $F$ | fishing mortality when fully selected | per month |
# | $F_m$ | fishing mortality in month $m$ | per month |
# | $M$ | natural mortality | per month |
# | $N_m$ | fish alive at the start of month $m$ | thousands |
# | $\hat I_m$, $q$ | predicted CPUE, and catchability | |
#
# ## Further reading
#
# - Maunder et al. (2015), section 2.3; the full reference is in [lesson 02](02_catch_rates.ipynb). It is
#   a preliminary working paper, and its authors ask for permission to be sought before it is cited. We
#   use its method only.
# - Crone, Maunder, Valero, McDaniel and Semmens, editors (2013). *Selectivity: Theory, Estimation, and
#   Application in Fishery Stock Assessment Models*. Center for the Advancement of Population Assessment
#   Methodology, Workshop Series Report 1.
#
# **Next:** [05. F deviates](05_f_deviates.ipynb) frees $F$ in every month, and tests the method on a real fishery.
