# %% [markdown]
# # 09. Selectivity from catch-at-age
#
# **Our assessment assumes which ages each fleet catches. Can the catch itself tell us?**
#
# After this lesson you can:
#
# - rebuild a cohort from its catches;
# - estimate each fleet's selectivity, and pass it to an ASPM;
# - name the assumption that this method can test, and the one that it cannot.
#
# **Time:** 80 minutes. **You need:** [lesson 06](06_ages_recruits_msy.ipynb) and
# [lesson 07](07_deterministic_aspm.ipynb).

# %% tags=["demo"]
import matplotlib.pyplot as plt
import numpy as np

import fishschool as fs

fs.lesson("09")

# %% [markdown]
# ## A new kind of data
#
# Lessons 06 to 08 took selectivity as known. Nishida (2008) estimated it from **catch-at-age**: the
# number of fish of each age that each fleet caught in each year. Such a table is made by measuring
# fish in the ports, and turning lengths into ages.
#
# We do not have his table, so **the data in this lesson are simulated**. The fish are like yellowfin.
# Two fleets fish for 20 years, and their $F$ rises slowly. Each catch has an error of about 20%.

# %% tags=["demo"]
ages = fs.datasets.yellowfin_ages()
longline_f = np.linspace(0.25, 0.35, 20)  # 20 even steps from 0.25 to 0.35
fleets = {"longline": longline_f, "purse_seine_log": 0.6 * longline_f}

truth = fs.aspm.vpa.simulate(fleets, ages, b0=2_000_000, sigma_catch=0.2, seed=1)
catch = truth.data

# %%
figure = fs.plots.catch_at_age(catch)
figure.suptitle("Simulated catch-at-age")  # a title above the whole figure
figure

# %% [markdown]
# The area of a circle is the number caught, in thousands. Each panel has its own scale.
# Purse seines take young fish. Longlines
# take more fish of age 2 than of any other age. Does that mean that longlines select age 2 best?
#
# No. There are few old fish in the catch because there are few old fish in the sea. **Selectivity**
# (lesson 06) compares the *share* that is caught at each age.
#
# ### Exercise 1: catch is not selectivity
#
# Here are three ages in a lightly fished stock. Suppose that we know how many fish are in the sea.
# Find the selectivity at each age. The best-selected age must have a value of 1.
# `np.max` gives the largest value of an array.

# %%
caught = np.array([600, 500, 200])
alive = np.array([30_000, 10_000, 2_500])

share = caught / alive  # gap: the share of the fish that is caught, at each age
selectivity = share / np.max(share)  # gap: the same, with a largest value of 1

fs.check("09.selectivity", selectivity)

# %% tags=["test"]
assert catch.of_fleet("longline").sum().idxmax() == 2 and len(catch.years) == 20
assert catch.of_fleet("purse_seine_log").sum().idxmax() <= 1

# %% [markdown]
# ## Count backwards
#
# So we need the number of fish in the sea. A **cohort** is the fish born in one year. Each year it is
# one year older, so it moves along a diagonal of the table. (We leave out the plus group, 7+.)

# %% tags=["folded"]
# This draws a diagram. Run it; you do not need to read it.
figure, ax = plt.subplots(figsize=(8.5, 4.4))
for year in range(1979, 1991):
    for age in range(7):
        colour = "#BBDDF2" if year - age == 1980 else "white"
        colour = "#F6C9A6" if year == 1990 or age == 6 else colour
        ax.add_patch(plt.Rectangle((year - 0.5, age - 0.5), 1, 1, fc=colour, ec="0.8"))
ax.annotate("", (1986, 6), (1980, 0), arrowprops={"arrowstyle": "-|>", "color": "C0", "lw": 2.5})
ax.annotate("", (1981.6, 0), (1986.6, 5), arrowprops={"arrowstyle": "-|>", "lw": 2.5})
box = {"fc": "white", "ec": "none"}
ax.text(1978.8, 4, "The cohort of 1980\ngrows older", color="C0", va="center", bbox=box)
ax.text(1984.8, 1.5, "We count it backwards,\nand add the dead", va="center", bbox=box)
ax.set(xlim=(1978.5, 1990.5), ylim=(-0.5, 6.5), xlabel="Year", ylabel="Age (years)")
ax.set_title("Each cohort leaves the table at an orange cell")
plt.show()

# %% [markdown]
# Every fish of a cohort was caught, or died naturally, or is still alive. So we can start at the end, and add back the dead (Pope 1972):
#
# $$N_{a,t} = N_{a+1,\,t+1} \, e^{M_a} + C_{a,t} \, e^{M_a/2}$$
#
# In words: take next year's survivors, and undo one year of natural deaths. Add the catch, $C$, in
# numbers. We treat it as taken at mid-year, so it needs only half a year of natural deaths undone.
#
# This is **virtual population analysis**, or VPA. It needs no index of abundance.
#
# ### Exercise 2: one step back
#
# Complete the function. It gives the number of fish at the start of the year. `m` is $M_a$.


# %%
def year_before(survivors, caught, m):
    return survivors * np.exp(m) + caught * np.exp(m / 2)  # gap: fish at the start of the year


fs.check("09.year_before", year_before)

# %% [markdown]
# There is one problem. To start, we must guess how many fish were left after the orange cell.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
true_cohort = np.array([truth.numbers.loc[1980 + age, age] for age in range(7)]) / 1000
cohort_catch = np.array([catch.total.loc[1980 + age, age] for age in range(7)]) / 1000


def rebuilt(guess):
    numbers = [guess]
    for age in range(6, -1, -1):
        m = ages.natural_mortality[age]
        numbers.insert(0, numbers[0] * np.exp(m) + cohort_catch[age] * np.exp(m / 2))
    return numbers


def draw_cohort(ax, guess):
    numbers = rebuilt(guess)
    ax.plot(range(8), numbers, "o-", label="Counted backwards")
    ax.plot(range(7), true_cohort, "--", color="black", label="Truth")
    ax.plot(7, guess, "s", color="C1", markersize=11, label="Your guess")
    ax.set(yscale="log", xlim=(-0.3, 7.3), ylim=(0.01, 1000))
    ax.set_yticks([0.01, 0.1, 1, 10, 100, 1000], ["0.01", "0.1", "1", "10", "100", "1,000"])
    ax.minorticks_off()
    ax.set(xlabel="Age (years)", ylabel="Fish alive (millions, log scale)")
    ax.set_title(f"Simulated cohort of 1980: {numbers[0]:.0f} million recruits")
    ax.legend(loc="upper right")


# %% [markdown]
# **Predict, then move.** Make the guess ten times smaller, from 0.3 to 0.03. Will the estimate of the
# recruits also be ten times smaller?

# %% answer="guess=0.03"
fs.explore(draw_cohort, guess=fs.Slider("Fish left at age 7 (millions)", 0.03, 3, 0.3, log=True))

# %% [markdown] tags=["answer"]
# **Answer.** No. It falls by only about an eighth. A guess that is much too large does more harm: at 3
# million, the recruits are more than doubled.

# %% tags=["test"]
assert 0.09 < 1 - rebuilt(0.03)[0] / rebuilt(0.3)[0] < 0.17
assert 2 < rebuilt(3)[0] / rebuilt(0.3)[0] < 2.5

# %% [markdown]
# Each step back adds a catch that we know, so the guess matters less and less. This works well when
# fishing is heavy. But the oldest ages and the latest years have few steps behind them. There, the
# answer is mostly the guess.
#
# ## One pattern for all years
#
# Our table holds 26 cohorts, and each needs its own guess. Pope and Shepherd (1982) cut this to two
# guesses, besides $M$. They made one assumption:
#
# $$F_{a,t} = s_a \, F_t$$
#
# In words: fishing mortality *separates* into an effect of age and an effect of year. The fleets may
# fish harder or less hard. But selectivity, $s_a$, is the same every year. This is **separable VPA**.
#
# The model follows each cohort, and predicts its catches with Baranov's equation (lesson 03):
#
# $$\hat C_{a,t} = \frac{F_{a,t}}{Z_{a,t}} \, N_{a,t} \, (1 - e^{-Z_{a,t}})$$
#
# In words: the catch is fishing's share of all the fish that die. The computer finds the $s_a$, the
# $F_t$ and the cohort sizes that make the log residuals smallest. (Pope and Shepherd fitted the ratio
# of one year's catch to the next, in each cohort. We fit the catches themselves.)
#
# We choose a **reference age** that is common in the catch, and call its selectivity 1. Other ages
# may then be above 1. Then come the two guesses:
#
# - the **terminal F**: fishing mortality at the reference age, in the last year;
# - the **terminal selectivity**: selectivity at the oldest true age. Here that is age 6, because the
#   plus group mixes many cohorts.
#
# We start with guesses that are close to the truth. `fs.plots.overview(fit)` draws any fit.
# Here we use `with_truth`, which adds the true values to that figure.


# %% tags=["folded"]
# Drawing code for the fits below. Run it; you do not need to read it.
def with_truth(result, simulated):
    figure = fs.plots.overview(result)
    total, each, f = figure.axes[:3]
    true_f, dashed = simulated.f_at_age, {"color": "black", "linestyle": "--", "linewidth": 1.3}
    first, last = (true_f.iloc[row] / true_f.iloc[row][4] for row in (0, -1))
    total.plot(first, **dashed)
    total.plot(last, **dashed)
    total.set_ylim(top=1.1 * total.get_ylim()[1])
    each.plot(ages.selectivity[list(result.fleet_selectivity)], **dashed)
    f.plot(true_f[4], **dashed)
    figure.suptitle("Simulated data. Dashed lines are the truth")
    return figure


# %% tags=["demo"]
fit = fs.aspm.vpa.fit(catch, ages, reference_age=4, terminal_f=0.4, terminal_selectivity=1.0)

# %%
with_truth(fit, truth)

# %% [markdown]
# At the top left is the selectivity of both fleets together. It rises until about age 3. The orange
# squares are what we assumed. At the bottom left is $F$. Its band shrinks to nothing in the last year.
# That is not because we know that year well: we fixed its value ourselves.
#
# At the bottom right are the residuals. Filled and open circles are well mixed, as they should be.

# %% tags=["test"]
assert fit.converged and len(catch.years) + 7 - 1 == 26
assert fit.selectivity[:3].is_monotonic_increasing and abs(fit.selectivity[3] - 1.1) < 0.2
last = truth.f_at_age.iloc[-1]
assert abs(last[4] - 0.4) < 0.01 and abs(last[6] / last[4] - 1) < 0.05
assert (fit.residuals.loc[:1980].mean() - fit.residuals.loc[1981:].mean()).abs().max() < 0.2

# %% [markdown]
# ## Share it among the fleets
#
# At each age, a fleet that takes a third of the catch causes a third of the fishing mortality:
#
# $$s_{a,g} \propto s_a \times \frac{C_{a,g}}{C_a}$$
#
# In words: the selectivity of fleet $g$ is proportional to ($\propto$) the total selectivity, times
# that fleet's share of the catch. The library averages the share over the years.
#
# ### Exercise 3: the selectivity of the nets
#
# Another fishery has nets and lines, and three ages. Find the selectivity of the nets, with a largest
# value of 1.

# %%
both_fleets = np.array([0.4, 1.0, 0.8])  # selectivity, from the VPA
nets = np.array([900, 300, 20])  # fish caught
lines = np.array([100, 300, 180])

part = both_fleets * nets / (nets + lines)  # gap: the nets' part of the total selectivity
net_selectivity = part / np.max(part)  # gap: the same, with a largest value of 1

fs.check("09.net_selectivity", net_selectivity)

# %% [markdown]
# Look again at the top right of the figure. The library's curves for our two fleets are close to the truth.
# Their values are in `fit.fleet_selectivity`. Longlines select age 2 only about half as well as old fish,
# although age 2 is the most common in their catch.

# %% tags=["test"]
assert (fit.fleet_selectivity - ages.selectivity[list(fleets)]).abs().max(axis=None) < 0.15
assert abs(fit.fleet_selectivity.loc[2, "longline"] - 0.53) < 0.1

# %% [markdown]
# ## The assumption that it cannot test
#
# A curve that stays high for old fish is **flat-topped**. One that falls again is **dome-shaped**:
# perhaps old fish swim too deep for the gear. We assumed a flat top. Would the residuals show it, if we were wrong?


# %% tags=["folded", "demo"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def old_fish(result):
    return result.numbers.loc[:, 4:].sum(axis=1) / 1000


def draw_guesses(axes, terminal_selectivity, terminal_f):
    trial = fit.refit(terminal_selectivity=terminal_selectivity, terminal_f=terminal_f, restarts=0)
    axes[0].plot(trial.fleet_selectivity["longline"], "o-", label="Estimate")
    axes[0].plot(ages.selectivity["longline"], "--", color="black", label="Truth")
    axes[0].set(xlabel="Age (years)", ylabel="Longline selectivity", xlim=(0, 7.2), ylim=(0, 1.08))
    axes[0].set_title(f"Simulated. Typical residual: {trial.estimates['sigma']:.2f}")
    axes[0].legend(loc="lower right")
    axes[1].plot(old_fish(trial))
    axes[1].plot(old_fish(truth), "--", color="black")
    axes[1].set(xlabel="Year", ylabel="Millions (log scale)", yscale="log", ylim=(2, 300))
    axes[1].set_yticks([3, 10, 30, 100, 300], ["3", "10", "30", "100", "300"])
    axes[1].minorticks_off()
    axes[1].set(xlim=(1971, 1990), xticks=[1975, 1980, 1985, 1990], title="Simulated fish aged 4+")


# %% [markdown] tags=["demo"]
# **Predict, then move.** Lower the terminal selectivity to 0.5. Will the model find more old fish, or
# fewer? How much worse will the fit be? Then try the terminal $F$.

# %% answer="terminal_selectivity=0.5" tags=["demo"]
fs.explore(
    draw_guesses,
    panels=2,
    terminal_selectivity=fs.Slider("Terminal selectivity", 0.5, 1.5, 1.0, step=0.05),
    terminal_f=fs.Slider("Terminal F (per year)", 0.2, 0.8, 0.4, step=0.05),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** More: about three times as many in 1981. And the fit is just as good. The typical residual
# stays at about 0.14. The terminal $F$ mainly moves the last years, and hardly changes selectivity.

# %% tags=["test"]
dome = fit.refit(terminal_selectivity=0.5)
assert 2.5 < old_fish(dome)[1981] / old_fish(fit)[1981] < 4
assert abs(dome.estimates["sigma"] - fit.estimates["sigma"]) < 0.006
assert abs(fit.estimates["sigma"] - 0.14) < 0.015
harder = fit.refit(terminal_f=0.8)
change = np.abs(np.log(old_fish(harder) / old_fish(fit)))
assert change[1990] > 10 * change[1975]
assert (harder.fleet_selectivity - fit.fleet_selectivity).abs().max(axis=None) < 0.04

# %% [markdown]
# Few old fish are caught. Are they dead, or are they hiding? **Catch-at-age alone can hardly tell.** Both
# stories fit, and the second invents many fish that nobody has seen. A wrong $M$ causes the same
# trouble. Pope and Shepherd gave this warning themselves. To decide, you need other
# evidence, such as tags or a survey.
#
# Nishida tried both shapes for his longlines, and chose the dome. It is safer to try both in the
# assessment. `fit.ages` is our table of ages with the new selectivities, ready for an ASPM.
# (`sigma_r` lets recruitment vary, as in lesson 08. `restarts=0` saves time, by making only one search.)

# %% tags=["folded"]
# This simulates a longline index of the same stock. Run it; you do not need to read it.
index = {"index": fs.aspm.Index(selectivity="longline", units="numbers")}
luck = truth.series["deviation"]
same = fs.aspm.simulate(truth.catch, ages, 2e6, 0.8, index=index["index"], deviations=luck, seed=1)
stock = same.data
true_msy, true_status = same.estimates["msy"], same.estimates["b_over_bmsy"]
print(f"The simulated truth: MSY is {true_msy:,.0f} t, and B / B_MSY is {true_status:.2f}")

# %%
for guess in [1.0, 0.5]:
    new_ages = fit.refit(terminal_selectivity=guess, restarts=0).ages
    aspm = fs.aspm.fit(
        stock, new_ages, 0.8, indices=index, sigma_r=0.3, sigma_index=0.1, restarts=0
    )
    msy = aspm.estimates["msy"]
    status = aspm.estimates["b_over_bmsy"]
    print(f"Terminal selectivity {guess}: MSY is {msy:,.0f} t, and B / B_MSY is {status:.2f}")

# %% [markdown]
# Here the choice matters little. The ASPM takes only the *shape* from the VPA. It finds the size of
# the stock from the index. With another stock the choice may matter much more, and you will know only
# if you try both.

# %% tags=["test"]
flat = aspm.refit(ages=fit.ages).estimates
assert abs(msy / flat["msy"] - 1) < 0.05 and abs(status - flat["b_over_bmsy"]) < 0.12

# %% [markdown]
# ## Where it breaks: a fleet grows
#
# The real purse seine fleet grew very quickly in the 1980s. So let us make ours six times stronger
# from 1981. Each *fleet* keeps its selectivity. But the *total* shifts towards young fish.

# %%
purse_seine_f = np.repeat([0.05, 0.3], 10)  # each value ten times: low years, then high years
fleets = {"longline": longline_f, "purse_seine_log": purse_seine_f}
changed = fs.aspm.vpa.simulate(fleets, ages, b0=2_000_000, sigma_catch=0.2, seed=1)

broken = fit.refit(changed.data, restarts=0)
with_truth(broken, changed)

# %% [markdown]
# At the top left there are two true curves: one before 1981, and one after. No single curve can fit both.
#
# This time the residuals show the fault. Look at ages 0 and 1: a block of open circles
# before 1981, then a block of filled ones. The model can change only the effect of the year, so its $F$ at age 4
# doubles in 1981. In truth it rose by about a fifth. The library leaves a note, too:

# %%
print(broken.notes[-1])  # -1 means the last one

# %% [markdown]
# The cure is to fit a period in which the fleets were steady, with
# `changed.data.select(years=(1981, 1990))`.

# %% tags=["test"]
young = broken.residuals[[0, 1]]
assert (young.loc[:1980] < 0).mean(axis=None) > 0.7 < (young.loc[1981:] > 0).mean(axis=None)
assert 1.7 < broken.series["f"][1981] / broken.series["f"][1980] < 2.6
assert abs(changed.f_at_age[4][1981] / changed.f_at_age[4][1980] - 1.2) < 0.02
assert "mix of fleets" in broken.notes[-1]
cured = fit.refit(changed.data.select(years=(1981, 1990)))
assert cured.estimates["sigma"] < 0.7 * broken.estimates["sigma"]

# %% [markdown]
# ## Your turn: a trawl fishery
#
# The next cell **simulates** another stock, with the biology of albacore. It has one fleet, from 1971 to 1994.
# In one of those years, the fleet changed its nets. Nobody wrote down when, or how. The library leaves no note
# about it, because the mix of fleets did not change.

# %% tags=["folded"]
# This simulates `trawl_catch`. Run it, but do not read it yet: it holds the answer.
trawl_ages = fs.datasets.albacore_ages().replace(
    selectivity={
        "before": [0.3, 0.6, 0.9, 1, 1, 1, 1, 1, 1],
        "after": [0.05, 0.2, 0.6, 1, 1, 1, 1, 1, 1],
    }
)
nets_used = {"trawl": {1971: "before", 1986: "after"}}
trawl_f = {"trawl": np.linspace(0.2, 0.4, 24)}
trawl_catch = fs.aspm.vpa.simulate(trawl_f, trawl_ages, selectivity=nets_used, seed=2).data


def show_residuals(result):
    if not hasattr(result, "residuals"):
        print("There is no fit to draw yet.")
        return
    figure = fs.plots.age_residuals(result)
    figure.suptitle("Simulated trawl fishery")
    figure.axes[0].set_xticks(result.residuals.index, result.residuals.index, rotation=90)
    plt.show()


# %% [markdown]
# Fit `trawl_catch` with `fs.aspm.vpa.fit`. The biology is in `trawl_ages`. Tags show that $F$ at age 5 was 0.4
# in the last year, and that the oldest fish are caught just as easily as those of age 5.

# %%
# begin solution
my_fit = fs.aspm.vpa.fit(
    trawl_catch, trawl_ages, reference_age=5, terminal_f=0.4, terminal_selectivity=1.0
)
# learner sees
# my_fit = ...  # your call
# end solution
show_residuals(my_fit)

# %% [markdown]
# Read the residuals, and give your verdict.
#
# 1. You want the selectivity of today's nets. What is the first year of the period that you should fit?
# 2. Do today's nets catch young fish `"more"` easily than the old nets did, or `"less"` easily?

# %%
first_year = 1986  # gap: a year
young_fish = "less"  # gap: "more" or "less"

fs.check("09.your_turn", my_fit, [first_year, young_fish])

# %% tags=["test"]
youngest = my_fit.residuals[1]
assert my_fit.converged and (youngest.loc[:1985] > 0).all() and (youngest.loc[1986:1992] < 0).all()
assert not any("mix of fleets" in note for note in my_fit.notes)
assert trawl_catch.years[0] == 1971 and trawl_catch.years[-1] == 1994

# %% [markdown]
# ## What to tell the manager
#
# For the stock with longlines and purse seines:
#
# > The purse seines take mostly young fish, and the longlines take older ones. The catches show this
# > clearly. They do not show whether the oldest fish escape the longlines. We ran the assessment both
# > ways, and got almost the same MSY. This analysis alone does not tell us how many fish there are today.
#
# This is practice on simulated data. It is not management advice.
#
# For your own stock, make a table with the columns `year`, `fleet`, and one for each age. Read it with
# `fs.aspm.vpa.read_catch_at_age("my_file.csv")`.
#
# ## Quiz

# %%
fs.quiz("09")

# %%
fs.tally("09")

# %% [markdown]
# ## Summary
#
# - The catch at each age depends on selectivity *and* on how many fish there are.
# - VPA counts a cohort backwards. It knows least about old ages and recent years.
# - Separable VPA assumes one selectivity for all years. The residuals can test that.
# - It also assumes a terminal $F$ and a terminal selectivity. The residuals can hardly test those.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | --- | --- | --- |
# | $t$, $a$, $g$ | year, age and fleet | |
# | $C_{a,t}$, $\hat C_{a,t}$ | observed and predicted catch, in numbers | thousands |
# | $N_{a,t}$ | fish alive at the start of the year | thousands |
# | $F_t$ | fishing mortality at the reference age | per year |
# | $s_a$, $s_{a,g}$ | selectivity of all fleets together, and of one | |
# | $M_a$, $Z_{a,t}$ | natural and total mortality | per year |
#
# ## Further reading
#
# - Pope, J. G. (1972). An investigation of the accuracy of virtual population analysis using cohort analysis.
#   *ICNAF Research Bulletin* 9: 65–74.
# - Pope, J. G. and Shepherd, J. G. (1982). A simple method for the consistent interpretation of catch-at-age data.
#   *Journal du Conseil International pour l'Exploration de la Mer* 40: 176–184.
# - Nishida, T. (2008). Preliminary stock assessment of yellowfin tuna in the Indian Ocean by the ADMB
#   based ASPM. IOTC-2008-WPTT-28, section 4.3.
#
# **Next:** [10. Many scenarios](10_many_scenarios.ipynb) tries many assumptions at once.
