# %% [markdown]
# # 19. From logbooks to an index
#
# **A manager asks: "The boats catch about as much in an hour as they did 20 years ago. So the stock is fine, isn't it?"**
#
# After this lesson you can:
#
# - turn a logbook into an index of abundance, with a CV for each year;
# - show what each factor did to the index, and deal with zero catches;
# - say what such an index cannot see.
#
# **Time:** 95 minutes. **You need:** lessons [01](01_fitting_a_model.ipynb) and [12](12_surplus_production.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import fishschool as fs

fs.lesson("19")

# %% [markdown]
# ## A logbook
#
# Until now, someone gave us the index. It usually starts as a **logbook**: one **record** for each trip or set.
# Real logbooks are usually confidential, so all those in this lesson are **simulated**. That also lets us compare each answer with the truth.

# %% tags=["folded"]
# The hidden stock, and its logbook. Run it; you do not need to read it.
landed = [250, 450, 700, 900, 1100, 1250, 1350, 1400, 1450, 1450]
landed += [1400, 1350, 1250, 1100, 950, 850, 850, 900, 1000, 1100]
catches = fs.read_annual(pd.DataFrame({"year": range(2006, 2026), "catch": landed}), catch_unit="t")
truth = fs.surplus.simulate(catches, r=0.4, k=10_000)
biomass = truth.series["biomass"]
true_index = biomass / biomass.mean()


def logbook(improvement=0.05, **options):
    return fs.cpue.simulate(biomass, 4000, 40, improvement=improvement, seed=4, **options).data


book = logbook()

# %%
book

# %% [markdown]
# Here the catch is in kg, and the effort is in hours. For a file of your own, write `book = fs.read_logbook("trips.csv")`.
# It needs year, catch and effort. The other columns keep their headers. A column of dates gives both the year and a column `month`.
#
# The simplest index is each year's catch divided by its effort. This is the **nominal CPUE**.

# %%
fs.plots.data(book).suptitle("A simulated logbook")
plt.show()

# %% [markdown]
# It dips, and then it comes back. The manager seems to be right.
#
# But CPUE is catchability times stock: $I = qB$. It follows the stock only while $q$ stays the same.
# In this fleet, old vessels leave and new ones join. If the new ones are better, $q$ rises.
#
# ### Exercise 1: compare like with like
#
# Here is a fleet of two vessels. The table gives their CPUE, in kg an hour.
#
# | | year 1 | year 2 | year 3 |
# | :-- | --: | --: | --: |
# | old vessel | 120 | 90 | did not fish |
# | new vessel | did not fish | 180 | 144 |
#
# The fleet's CPUE rose from 120 to 144. Suppose that each vessel's own skill did not change.
# What share of the stock of year 1 is left in year 3?

# %%
left = (90 / 120) * (144 / 180)  # gap: a share; 1 means no change

fs.check("19.like_with_like", left)

# %% [markdown]
# You compared each vessel only with itself, and year 2 linked the two. That is **standardisation**.
# With 40 vessels and noisy catches, we need a model to do it.


# %% tags=["folded"]
# Drawing code for the explorers. Run it; you do not need to read it.
def draw_index(ax, result):
    series = result.series / result.series.iloc[0]
    ax.plot(series["nominal"], "o", color="black", label="Nominal")
    ax.plot(series["index"], color="C0", label="Standardised")
    ax.plot(true_index / true_index.iloc[0], "--", color="C1", label="True stock")
    ax.set(xlabel="Year", ylabel="Simulated, as a share of 2006", xlim=(2005, 2026), ylim=(0, 2.2))
    ax.set_xticks(range(2005, 2026, 5))
    ax.legend(loc="upper left")
    nominal, index = series[["nominal", "index"]].iloc[-1]
    ax.set_title(f"In 2025: nominal {nominal:.2f}, standardised {index:.2f}")


def draw_fleet(ax, improvement):
    draw_index(ax, fs.cpue.standardise(logbook(improvement / 100), ["quarter", "area", "vessel"]))


# %% [markdown]
# **Predict, then move.** The slider sets how much better a vessel is than one that joined a year earlier.
# How large must that be to hide the whole fall of the stock? Does the standardised index move?

# %% answer="improvement=5"
fs.explore(draw_fleet, improvement=fs.Slider("Gain of new vessels (% a year)", 0, 8, 0))

# %% [markdown] tags=["answer"]
# **Answer.** About 5% a year is enough. The standardised index does not move at all: the model gives the whole gain to the vessels.

# %% tags=["test"]
same, better = (
    fs.cpue.standardise(logbook(x), ["quarter", "area", "vessel"]).series for x in (0, 0.05)
)
ratios = better.iloc[-1] / better.iloc[0]
assert np.allclose(same["index"], better["index"]) and abs(ratios["nominal"] - 1) < 0.12
assert better["nominal"].min() < 0.8 * better["nominal"].iloc[0]

# %% [markdown]
# ## The model
#
# A **factor** is a column that sorts the records into groups, such as the area. Each group is a **level**, such as "north".
# A measurement, such as depth, must first be cut into groups: `bins={"depth": 5}` makes five.
# We suppose that each level multiplies the catch rate by a number of its own. Logarithms turn those products into a sum:
#
# $$\log\frac{C}{E} = Y_\text{year} + Q_\text{quarter} + A_\text{area} + V_\text{vessel} + \varepsilon$$
#
# In words: the log CPUE of a record is the **effect** of its year, plus those of its quarter, area and vessel, plus luck.
# Least squares finds all the effects together, as in lesson 01. This is the simplest **generalised linear model**, or GLM.
# It is called **lognormal**, because the luck is normal on the log scale.
#
# We want only the year effects. They say what an average vessel would catch in an average place and quarter:
#
# $$I_t = \frac{e^{Y_t}}{\text{mean of } e^{Y}}$$
#
# In words: undo the logarithm, and scale the series to a mean of 1. The scale does not matter, because an assessment estimates $q$.
#
# ### Exercise 2: from effects to an index
#
# `effects` is an array with one value for each year. `np.exp` and `np.mean` work on a whole array.


# %%
def index_from(effects):
    rates = np.exp(effects)  # gap: the catch rate of each year
    return rates / np.mean(rates)  # gap: the same, with a mean of 1


fs.check("19.index_from", index_from)

# %% [markdown]
# The library does both steps. Year is always in the model, so name only the other factors.

# %%
factors = ["quarter", "area", "vessel"]
result = fs.cpue.standardise(book, factors)
result

# %% [markdown]
# The library lists no doubts at the top. `last_over_first` says that the stock of 2025 is a little over 40% of that of 2006. The truth is 44%.
# The **CV** is the standard error of a year's index, as a share of its value. Here it is under 10%.
# `sigma` is the size of the luck in one record. It is large, but each year has 200 records.

# %%
fs.plots.overview(result).suptitle("The simulated logbook, standardised")
plt.show()

# %% [markdown]
# The lower panels check the **residuals**: each record's log CPUE minus the model's. They should be equally wide in every year.
# In the **Q–Q plot** they are sorted, and set against those of a normal distribution. Points near the line support the lognormal model.
# The library also tests the residuals. It asks, for example, whether all areas follow the same trend. A failed test becomes a doubt,
# and `fs.diagnostics.review(result)` lists them all. `fs.report(result, "index.docx")` writes a paper about the index.

# %% tags=["test"]
assert not result.doubts and result.series["cv"].max() < 0.1
assert 0.4 < result.estimates["last_over_first"] < 0.45
assert round(biomass[2025] / biomass[2006], 2) == 0.44
frame = book.to_frame()
columns = [pd.get_dummies(frame[x], drop_first=x != "year") for x in ["year", *factors]]
found = np.linalg.lstsq(np.hstack(columns).astype(float), np.log(frame["catch"] / frame["effort"]))
assert np.allclose(index_from(found[0][:20]), result.series["index"])
assert frame["vessel"].nunique() == 40 and set(frame["year"].value_counts()) == {200}

# %% [markdown]
# ## Which factor changed the story?
#
# The fishers will ask why your index falls when their catch rates do not. Add the factors one at a time, and show them.

# %%
fs.plots.steps(result).suptitle("Simulated logbook: one factor at a time")
plt.show()

# %% [markdown]
# On the left, only the vessels change the index. The right side shows each factor's **influence** (Bentley and others, 2012). An influence of 1.2 means that the mix of levels
# in that year raised its CPUE by 20%. The model takes that out.

# %%
result.terms[["explained", "last_over_first"]].round(2)

# %% [markdown]
# `explained` is the share of the variance of log CPUE that the model explains so far. Quarter adds a little more to it than vessel does. Yet quarter hardly moves the index,
# because the fleet fishes in all quarters in every year. **A factor moves the index only if its levels differ and their mix changes over the years.**
# The next figure shows both things for the vessels.

# %%
fs.plots.influence(result, "vessel").suptitle("Simulated logbook: the vessels")
plt.show()

# %% [markdown]
# At the top, the best vessels catch several times as much as the worst. Below, the records move from poor vessels to good ones as the years pass.
# On the right is the result: a rising influence, which hid the fall.

# %% tags=["test"]
added, trend = result.terms["explained"].diff(), result.terms["last_over_first"]
assert added["+ quarter"] > added["+ vessel"] and abs(trend["+ quarter"] / trend["year"] - 1) < 0.05
power = result.effects("vessel")["rate"]
assert power.max() > 3 * power.min()
assert result.influence["vessel"].iloc[-1] > 2 * result.influence["vessel"].iloc[0]

# %% [markdown]
# ## Trips that catch nothing
#
# Zero has no logarithm. It is tempting to remove those records, but empty trips become more common as a stock falls.
# The **delta-lognormal** model keeps them, by asking two questions:
#
# $$I_t \propto p_t \times e^{Y_t}$$
#
# In words: the index is proportional ($\propto$) to the chance of a catch, $p$, times the catch rate when there is one. The rate comes from the model above.
# The chance comes from a **logistic** model with the same factors, which keeps it between 0 and 1.
#
# ### Exercise 3: count the zeros
#
# In one year, 20 of 200 trips caught nothing, and the others caught 50 kg an hour. Ten years later, 138 of 300 trips caught nothing,
# and the others caught 40 kg an hour. The vessels were the same. What is the later index, as a share of the earlier one?

# %%
share = (162 / 300 * 40) / (180 / 200 * 50)  # gap: a share; 1 means no change

fs.check("19.with_zeros", share)

# %% [markdown]
# Here is our stock again, in a logbook where about half of the trips are empty. Our own function `logbook` simulates it.
# We fit it with its zeros, and then without them.

# %%
patchy = logbook(zeros=0.5)
kept = fs.cpue.standardise(patchy, factors, model="delta-lognormal")

records = patchy.to_frame()
with_catch = records[records["catch"] > 0]  # only the rows with a catch
removed = fs.cpue.standardise(fs.read_logbook(with_catch), factors)

print(f"2025 ÷ 2006, true:          {biomass[2025] / biomass[2006]:.2f}")
print(f"2025 ÷ 2006, zeros kept:    {kept.estimates['last_over_first']:.2f}")
print(f"2025 ÷ 2006, zeros removed: {removed.estimates['last_over_first']:.2f}")

# %% [markdown]
# Without its zeros, the logbook shows too small a fall. Ask also whether fishers write their empty trips down. If they do not, the zeros were removed before you came.

# %% tags=["test"]
real = biomass[2025] / biomass[2006]
assert abs((records["catch"] == 0).mean() - 0.5) < 0.05
low, high = kept.summary().loc["last_over_first", ["low", "high"]]
assert low < real < high and removed.summary().at["last_over_first", "low"] > real

# %% [markdown]
# ## Into an assessment
#
# A logbook often covers only part of the fleet, so the total catch comes from another table. Ours is `catches`.
# `add_to` joins the index and its CVs to it, by year. Then we fit Schaefer's model, as in lesson 12.

# %%
stock = result.add_to(catches)
fit = fs.surplus.fit(stock)
fit.summary().loc[["msy", "b_over_bmsy", "f_over_fmsy"]]

# %% [markdown]
# The stock is below $B_\text{MSY}$, and is fished too hard. The truth is an MSY of 1,000 t, and a biomass of 0.88 times $B_\text{MSY}$.
#
# The CVs count only the luck of single records. In real fleets, many trips share the same weather and the same schools.
# So **the real error is larger than the CV**, however many records you have. That is why this fit uses the CVs only to weigh one year against another.
# It estimates the size of the error for itself.

# %% tags=["test"]
assert fit.estimates["b_over_bmsy"] < 1 < fit.estimates["f_over_fmsy"] and not fit.doubts
assert round(truth.estimates["msy"]) == 1000 and round(truth.estimates["b_over_bmsy"], 2) == 0.88

# %% [markdown]
# ## Where it breaks: what nobody wrote down
#
# Now let every vessel improve, year after year: better sonar, better maps, more experience. This is **effort creep**. No column records it.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def draw_creep(ax, creep):
    crept = fs.cpue.standardise(logbook(0, creep=creep / 100), factors)
    draw_index(ax, crept)
    ax.text(2025.5, 2.05, f"Doubts: {len(crept.doubts)}", ha="right", va="center")


# %% [markdown]
# **Predict, then move.** New vessels are now no better than old ones, but all of them creep. Try 3% a year. Does standardisation remove it? Does a doubt warn you?

# %% answer="creep=3"
fs.explore(draw_creep, creep=fs.Slider("Creep of every vessel (% a year)", 0, 6, 0))

# %% [markdown] tags=["answer"]
# **Answer.** No, and no. The index puts 2025 at about three quarters of 2006, where the truth is 44%. The library raises no doubt.

# %% tags=["test"]
crept = fs.cpue.standardise(logbook(0, creep=0.03), factors)
assert not crept.doubts and fs.diagnostics.review(crept).passed
assert np.isclose(
    crept.estimates["last_over_first"] / result.estimates["last_over_first"], 1.03**19
)
assert abs(crept.estimates["last_over_first"] - 0.75) < 0.02

# %% [markdown]
# To the model, a gain that all vessels share looks exactly like more fish. It goes into the year effects, and leaves no trace in the residuals.
#
# Even a recorded change can be impossible to remove. Suppose that every vessel took a new net in 2016. No year has both nets, so nothing links the two periods.
# The net is **confounded** with year, and the library refuses.

# %%
records = book.to_frame()
records["net"] = np.where(records["year"] < 2016, "old", "new")
try:  # show the refusal, and go on
    fs.cpue.standardise(fs.read_logbook(records), ["vessel", "net"])
except fs.InputError as error:
    print(error)

# %% [markdown]
# ## Your turn: a fleet that had to move
#
# This **simulated** logbook is from a prawn fishery. Since 2020, much of the best ground has been closed.
# The nominal CPUE has fallen by over a third, and the manager wants to cut the catch.
#
# **Has the stock fallen between the first year and the last?** Look at the columns, and make an index that uses every recorded factor.
# The library will stop you twice. Read what it says.

# %% tags=["folded"]
# The prawn logbook. Run it, but do not read it before you have answered.
luck, count = np.random.default_rng(4), 2400
year = np.repeat(np.arange(2014, 2026), count // 12)
bay = luck.random(count) < np.where(year < 2020, 0.8, 0.2)
boat = luck.integers(12, size=count)
effect = 0.7 * bay + luck.normal(0, 0.2, 12)[boat]
found = luck.random(count) < 1 / (1 + np.exp(-0.8 - effect))
hours = luck.integers(3, 10, size=count)
weight = (found * hours * np.exp(2 + effect + luck.normal(0, 0.5, count))).round(1)
hours[[310, 1204, 1777]] = 0
trips = {"year": year, "catch": weight, "effort": hours, "ground": np.where(bay, "bay", "coast")}
prawns = fs.read_logbook(pd.DataFrame(trips | {"boat": boat + 1}))

# %%
prawns

# %%
# begin solution
my_index = fs.cpue.standardise(prawns, ["ground", "boat"], "delta-lognormal", drop_incomplete=True)
my_index
# learner sees
# my_index = ...  # the standardised index; to see it, write my_index on a line below
# end solution

# %%
verdict = "no clear change"  # gap: "fallen", "risen" or "no clear change"

fs.check("19.your_turn", my_index, verdict)

# %% [markdown] tags=["answer"]
# **Answer.** There is no clear change: the interval of `last_over_first` holds 1. The simulated stock was constant. The fleet moved to poorer ground,
# and `fs.plots.influence(my_index, "ground")` shows it. Standardisation can remove a false fall as well as a false rise.

# %% tags=["test"]
low, high = my_index.summary().loc["last_over_first", ["low", "high"]]
nominal = my_index.series["nominal"]
assert low < 0.9 and high > 1.1 and not my_index.doubts
assert 0.6 < nominal[2025] / nominal[2014] < 2 / 3
assert my_index.refit(factors=["boat"]).summary().at["last_over_first", "high"] < 1

# %% [markdown]
# ## What to tell the manager
#
# > The fleet's catch rate is about the same as in 2006, but it is not the same fleet. New vessels catch far more than the old ones did in the same year.
# > When we compare each vessel with itself, the stock is under half of its size in 2006. With the catches, that puts it below $B_\text{MSY}$.
# > If the vessels have also improved their gear, the fall is larger: the logbooks cannot show that. Please add gear and electronics to the form, and consider a survey.
#
# This is a teaching example with a simulated stock. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("19")

# %% [markdown]
# ## Summary
#
# - Nominal CPUE mixes changes in the stock with changes in who fishes, where and when.
# - A GLM compares like with like. Its year effects are the index.
# - A factor has influence only if its levels differ and their mix changes.
# - Keep the zeros, with a delta-lognormal model.
# - A GLM corrects only for what was recorded, and its CVs are a lower limit.
#
# ## Symbols
#
# | symbol | meaning | unit |
# | :-- | :-- | :-- |
# | $C$, $E$ | catch and effort of one record | kg; hours |
# | $Y$, $Q$, $A$, $V$ | effects of year, quarter, area and vessel | log CPUE |
# | $\varepsilon$ | the luck of one record; its standard deviation is `sigma` | log CPUE |
# | $p_t$ | chance of a catch in year $t$ | 0 to 1 |
# | $I_t$ | index in year $t$ | mean of 1 |
# | $q$, $B$ | catchability; biomass | index per t; t |
#
# ## Further reading
#
# - Maunder and Punt (2004). Standardizing catch and effort data: a review of recent approaches. *Fisheries Research* 70: 141–159.
# - Bentley, Kendrick, Starr and Breen (2012). Influence plots and metrics: tools for better understanding fisheries
#   catch-per-unit-effort standardizations. *ICES Journal of Marine Science* 69: 84–88.
#
# **Next:** [20. Growth, mortality and lengths](20_growth_and_lengths.ipynb).

# %%
fs.tally("19")
