# %% [markdown]
# # 17. Your own stock
#
# **Here is our spreadsheet. What does it say about our stock, and how far can we trust that?**
#
# After this lesson you can:
#
# - bring in your own file, and make sure that it was read correctly;
# - turn what you know of the stock into priors, fit a model, and read its doubts;
# - compare future catches, and hand over a report;
# - assess a new stock alone.
#
# **Time:** 110 minutes. **You need:** [lesson 16](16_diagnostics.ipynb), and the lesson on your
# model: [12](12_surplus_production.ipynb) and [13](13_state_space.ipynb) for yearly data, or
# [05](05_f_deviates.ipynb) for monthly.

# %%
import numpy as np

import fishschool as fs
from fishschool.teaching import own_stock

fs.lesson("17")

# %% [markdown]
# This lesson is also a tool, in six steps. Until you give it a file, it uses the **real** South
# Atlantic albacore data of lesson 12, which end in 1989. Work through it once with that example,
# and then with your own file.
#
# ## Step 1: prepare your table
#
# You need a yearly table or a monthly one. The table of ages is an extra, for yearly data.
#
# | table | one row for each | columns | template |
# | --- | --- | --- | --- |
# | yearly | year | year, catch, and an index (or effort) | [annual.csv](../data/templates/annual.csv) |
# | monthly | month, week or day | year and month (or date), catch, mean weight, and CPUE in numbers (or effort) | [monthly.csv](../data/templates/monthly.csv) |
# | ages | age | age, natural mortality, weight, maturity, selectivity | [ages.csv](../data/templates/ages.csv) |
#
# Other lessons take [logbooks](19_logbooks.ipynb), [lengths](20_growth_and_lengths.ipynb) and [catch at age](21_catch_at_age.ipynb).
# **With catch alone, the answer would be the prior:** a model only gives back what you assumed.
#
# The file may be CSV, Excel or OpenDocument. Headers may be in English, Spanish, French or
# Portuguese. Decimal commas are fine, and so is a title above the table.
#
# Three rules matter more than any model:
#
# 1. **The catch must be complete.** Include every fleet and country, and dead discards. Start as
#    near to the beginning of the fishery as you can.
# 2. **Use one unit for all the catch.** Write it in the header, as in `catch (t)`. The results come
#    out in that unit.
# 3. **A zero is not a blank.** Zero says "nothing was caught". A blank says "nobody measured". A
#    yearly index may have blanks. A yearly catch may not, because the model must remove it.
#    Where the records are lost, put in your best estimate.
#
# ### Exercise 1: what goes in the cell?
#
# For each case, write `"zero"`, `"blank"` or `"estimate"`, with the quotes.
#
# 1. The *index* for 2015, when the survey ship was broken.
# 2. The *catch* for 2016, when the fleet fished but the records were lost.
# 3. The *catch* for 2017, when the fishery was closed and nobody fished.

# %%
cells = ["blank", "estimate", "zero"]  # gap: a list of three words

fs.check("17.cells", cells)

# %% [markdown]
# ## Step 2: read your file
#
# Run the next cell, and press **Upload your file**. The box keeps it until the kernel restarts.
# Or give a path, such as `path="my_stock.xlsx"` for a file beside this notebook.
#
# On Binder, the file goes to a public service, so do not upload confidential data there.

# %%
box = own_stock.upload(path="")
box

# %% [markdown]
# The box shows your first rows, with a **menu above each column**: year, catch, index, CV, or
# ignore. Correct any that is wrong. The box turns green only when every column of numbers is
# explained. Other menus appear when they are needed, such as for the sheet of a workbook. A monthly
# season starts in the month when the young fish arrive.
#
# The box also shows a line of Python, such as `fs.read_annual(…)`, that repeats your choices. Keep
# it. If you write one yourself, name every fleet: `columns={"Nets": "catch", "Lines": "catch"}`.
# Then choose **Run**, and **Run All Cells**.
#
# **Always check what was read.** A missing fleet, or a misplaced decimal mark, spoils everything
# after it. Compare the first and last rows with your spreadsheet, and read the notes.

# %%
stock = box.table
stock

# %%
fs.plots.data(stock)

# %% [markdown]
# Does the picture match what you know of the fishery? One very tall bar is often a typing error. A
# sudden step in the index is often a change of gear or of method. If so, put the years before and
# after it in two columns. Each then gets its own catchability. If the gear improved a little every
# year, the index has creep (lesson 16). For 2% a year, add `catchability_trend=0.02` to
# the call of `fs.surplus.sample` in step 4.
#
# If you have a table of ages, give it here. If not, just run the cell.

# %%
age_box = own_stock.upload_ages(path="")
age_box

# %% [markdown]
# ## Step 3: choose a model, and say what you know
#
# For yearly data, start with the state-space model: lesson 12's model, with good and bad years
# added. On real stocks it reaches an answer more often than the plain one.
#
# | model | use it | you supply |
# | --- | --- | --- |
# | `"state-space"` | first, for yearly catch and an index | two answers, below |
# | `"surplus"` | as a comparison with no priors, if the index is long | nothing more |
# | `"age-structured"` | if you also know growth, maturity and selectivity | ages, and steepness (lesson 06) |
# | `"depletion"` | if one cohort is fished down within each season | natural mortality per month, week or day |
#
# ### Exercise 2: three colleagues
#
# Which model does each one need now?
#
# 1. The first has 35 years of hake catch and a good survey, but no ages. He has one answer already,
#    and a reviewer asks what the data say with no priors.
# 2. The second has six seasons of monthly catch, effort and mean weight, for a squid that lives one
#    year.
# 3. The third has 30 years of snapper catch, but only eight years of CPUE. She knows that the
#    species grows slowly.

# %%
models = ["surplus", "depletion", "state-space"]  # gap: a list of three names from the table

fs.check("17.models", models)

# %% [markdown]
# You know things that are not in your table. For yearly data, answer two questions in the next cell.
#
# **Was the stock fished before your first year?** Write `"no"`, `"lightly"` or `"heavily"`. Write
# `"yes"` if you cannot say how hard.
#
# **How fast does the species grow and breed?** FishBase lists this for each fish, as *resilience*.
#
# | write | resilience | typical age at maturity |
# | --- | --- | --- |
# | `"fast"` | high | 1 year or less |
# | `"medium"` | medium | 2 to 4 years |
# | `"slow"` | low | 5 to 10 years |
# | `"very slow"` | very low | over 10 years |
#
# `"don't know"` is an honest answer to both. Answer from what you knew before the fit, and never to
# get the result that you want.

# %%
fished_before = "don't know"  # or "no", "lightly", "heavily", "yes"
growth = "don't know"  # or "very slow", "slow", "medium", "fast"

ages = age_box.table
advice = own_stock.advise(stock, ages, fished_before=fished_before, growth=growth)
advice

# %% [markdown]
# Your answers have become **priors**: ranges that the model takes as likely before it sees the
# index (lesson 13). They follow Froese and others (2017). In the example, the catch of 1967 is
# already large. So the prior allows a stock that was far below its unfished size even then.
#
# ## Step 4: fit and review
#
# The next cell holds **your other choices**. For the state-space model, you can leave them as they
# are. `None` means "not given". If your model needs that value, the fit stops and names it.

# %%
title = "My stock assessment"
model = advice.model  # or write a name from the table, in quotes

priors = advice.priors  # state-space: or your own, as in lesson 13
shape = 1.0  # state-space and surplus: 1 is Schaefer, 0 is Fox
initial_depletion = advice.initial_depletion  # surplus and age-structured: 1 is unfished
steepness = None  # age-structured: for example 0.8
natural_mortality = None  # depletion: per ROW of your table, for example 0.1 a month
months = None  # depletion: the window, for example (10, 4)

# %% [markdown]
# Only the line under your model's name runs: `==` asks "is it equal?", and `elif` means "or else
# if". The age-structured line takes your index to be in weight. For CPUE in numbers, add `indices=` as in lesson 07.

# %%
if model == "state-space":
    fit = fs.surplus.sample(stock, shape, priors=priors, seed=1)
elif model == "surplus":
    fit = fs.surplus.fit(stock, shape, initial_depletion=initial_depletion)
elif model == "age-structured":
    fit = fs.aspm.fit(stock, ages, steepness, initial_depletion=initial_depletion)
elif model == "depletion":
    fit = fs.depletion.fit(stock, natural_mortality=natural_mortality, months=months)
else:
    raise fs.InputError("model must be one of the four names in the table above.")
fit

# %%
fs.plots.overview(fit)

# %% [markdown]
# In the example, MSY is about 19,000 t. In 1989 the biomass was about 0.6 of $B_\text{MSY}$, with an
# interval from 0.3 to 1.0. The harvest rate was about twice $F_\text{MSY}$.
#
# ### Read the doubts first
#
# A fit can converge and still be wrong. The library prints each **doubt** above the numbers, with a
# short code and what to do. These are common:
#
# | code | what it means |
# | --- | --- |
# | `start` | The stock is taken as unfished, but the first catches are large. Here, change `fished_before`. |
# | `scale` | The data hardly limit the stock's size or its MSY. |
# | `misfit` | The model does not follow an index. |
# | `conflict` | Two indices tell different stories. |
# | `prior` | The data and one of your priors disagree. |
#
# Do what each doubt says. If it stays, put it in your advice, beside the number. If the first line
# says **NOT CONVERGED**, do not use the numbers at all. Sometimes the honest result is "these data
# cannot tell".
#
# The example's fit has no doubts. Now compare it with the likelihood fit of lesson 12, which has no
# priors. With `"don't know"`, it takes the first year's stock as unfished. `.loc` picks rows by name.

# %%
comparison = "No comparison: it needs the state-space model, and a long enough index."
if model == "state-space" and "surplus" in advice.possible:
    other = fs.surplus.fit(stock, shape, initial_depletion=initial_depletion)
    comparison = other.summary().loc[["msy", "b_over_bmsy", "f_over_fmsy"]]
comparison

# %% [markdown]
# In the example, both models give about the same MSY and status. But
# this fit's intervals are narrower, and it has the doubt `start`. It looks surer partly because it
# assumes something that we do not know. So we go on with the state-space model.
#
# **How often are these models right?** We fitted 20 real stocks that have a published assessment, with
# the default priors. The state-space model converged for 19. Its 95% interval for $B/B_\text{MSY}$ held the published value for
# 9 of them: **about half**. The likelihood fit converged for 11, and held it for 5. A published value is
# an estimate too. But take your interval as the least uncertainty that you have. And expect a doubt:
# 17 of the 19 state-space fits had one.
#
# ### Review the fit
#
# To get chances, we need many possible stocks. A state-space fit already has its draws. The other
# yearly models get a bootstrap (lesson 12). Then we run the checks of lesson 16, which take up to
# a minute.

# %%
result = fit
if fit.converged and model in ["surplus", "age-structured"]:
    result = fit.bootstrap(200, seed=1)

review = fs.diagnostics.review(result)
review

# %% [markdown]
# The example fails two checks: the retrospective for biomass, and the hindcast. Real assessments often fail
# some. That limits what you may claim, and the reader must be told. To see the evidence, draw it:
# `fs.plots.diagnostic(review["retrospective"])`.
#
# Now test your own choices. Change one, run the cells again, and write down the result. This is a
# **sensitivity analysis** (lesson 05). In the example, try `fished_before = "lightly"` and
# `growth = "slow"`. The biomass is then about 0.5 of $B_\text{MSY}$, and the comparison gets the doubt
# `scale`. The number moves, but stays below 1. Trust the conclusions that survive such changes.
# With several indices, also try each alone: `stock.select(index=["…"])`.


# %% tags=["test"]
def answered(**answers):
    return fit.refit(priors=own_stock.advise(stock, **answers).priors)


assert model == "state-space" and stock.years[-1] == 1989 and stock.catch_unit == "1000 t"
assert "already large" in advice.beliefs[0] and not fit.doubts
ends = fit.summary().loc["b_over_bmsy", ["estimate", "low", "high"]]
assert round(fit.estimates["msy"]) == 19 and [round(x, 1) for x in ends] == [0.6, 0.3, 1.0]
assert round(fit.estimates["f_over_fmsy"]) == 2 and review.failed == ["retrospective", "hindcast"]
assert review.verdict.startswith("Of 5 checks") and list(other.doubts) == ["start"]
both = comparison, fit.summary().loc[comparison.index]
assert np.allclose(both[0]["estimate"], both[1]["estimate"], rtol=0.05)
assert (both[0]["high"] - both[0]["low"] < 0.5 * (both[1]["high"] - both[1]["low"])).all()
lightly = own_stock.advise(stock, fished_before="lightly").initial_depletion
assert list(other.refit(initial_depletion=lightly).doubts) == ["scale"]
slow = answered(fished_before="lightly", growth="slow")
assert round(slow.estimates["b_over_bmsy"], 1) == 0.5

# %% [markdown]
# ## Step 5: look ahead
#
# We project for ten years (lesson 14). Each option is a constant catch: a percentage of the recent
# catch, which is the mean of the last three years (`.iloc[-3:]`). Change the percentages until the
# options reach past MSY. Try 20 years too: a large stock can give more than MSY for ten years, and then fall.
#
# A monthly model has no projection. Its advice is about the share left at the end of each season.

# %%
futures = None
if result.converged and model != "depletion":
    recent = np.mean(stock.total_catch.iloc[-3:])
    options = {}
    for percent in [0, 25, 50, 75, 100, 125]:
        options[f"{percent}% of recent catch"] = {"catch": recent * percent / 100}
    futures = fs.projection.compare(result, options, years=10, seed=1)
    fs.plots.strategy_matrix(futures.matrix())
else:
    print("No projection: the model is monthly, or it did not converge.")

# %% [markdown]
# Each number is the chance of being in the green corner of the Kobe plot: not overfished, and no
# overfishing. The explorer below uses fewer runs, so its chances differ a little.


# %% tags=["folded"]
# Drawing code for the explorer below. Run it; you do not need to read it.
def draw_future(ax, percent):
    if futures is None:
        ax.set_title("There is no projection for this fit")
        ax.set_axis_off()
        return
    catch = recent * percent / 100
    future = fs.projection.run(result, years=10, catch=catch, runs=400, seed=1)
    band = future.quantiles("b_over_bmsy", (0.05, 0.5, 0.95), history=True).iloc[:-1].tail(30)
    green = future.chances["green"]
    ax.fill_between(band.index, band[0.05], band[0.95], alpha=0.25, lw=0, label="90% of runs")
    ax.plot(band[0.5], label="Median")
    ax.axhline(1, color="0.45", linestyle="--", linewidth=1.3)
    ax.axvline(stock.years[-1], color="black", linestyle=":", label="Last year of data")
    ax.set(xlabel="Year", ylabel="Biomass ÷ its level at MSY", xlim=band.index[[0, -1]])
    ax.set_ylim(0, max(2.6, 1.3 * result.series["b_over_bmsy"].max()))
    ax.locator_params(axis="x", integer=True)
    size = f"{catch:,.0f}" if catch >= 100 else f"{catch:.3g}"
    size += f" ({stock.catch_unit})".replace("$", r"\$") if stock.catch_unit else ""
    ax.set_title(f"Catch {size}: {green.iloc[-1]:.0%} chance of green in {green.index[-1]}")
    ax.legend(loc="upper left", ncols=2)


# %% [markdown]
# **Predict, then move.** What is the largest catch that gives at least a 60% chance of green in the
# tenth year? In the example, is it enough to cut the catch to MSY, which is about 65% of the recent catch?

# %% answer="percent=25"
fs.explore(draw_future, percent=fs.Slider("Catch (% of the recent catch)", 0, 200, 50, step=5))

# %% [markdown] tags=["answer"]
# **Answer.** In the example, about 25% of the recent catch. Cutting to MSY is not enough. A stock
# below $B_\text{MSY}$ produces less than MSY, so it will probably go on falling.


# %% tags=["test"]
def green(catch, source=result):
    return fs.projection.run(source, years=10, catch=catch, runs=400, seed=1).chances["green"][1999]


assert round(green(0.25 * recent), 2) >= 0.6 > green(0.30 * recent)
assert abs(fit.estimates["msy"] / recent - 0.65) < 0.02 and green(fit.estimates["msy"]) < 0.1
assert 0.58 < futures["25% of recent catch"].chances["green"][1999] < 0.68
assert 0.2 < green(0.25 * recent, slow) < 0.3

# %% [markdown]
# These chances assume that the model and the priors are right. So the real uncertainty is larger.
# With `"lightly"` and `"slow"`, the example's
# chance at 25% of the recent catch falls from about 6 in 10 to about 1 in 4.
#
# ### Exercise 3: from chances to advice
#
# The manager chooses the acceptable risk, and you find the catch. Complete the function. `catches`
# goes from small to large, and `chances` holds the chance of green for each. `wanted` is the lowest chance that the
# manager accepts. `>=` means "at least".
# `row` counts 0, 1, 2 and so on, and `chances[row]` is the chance in that row. The line under `if` runs
# only when `enough` is `True`.


# %%
def largest_catch(catches, chances, wanted):
    best = 0
    for row in range(len(catches)):
        enough = chances[row] >= wanted  # gap: True if this row's chance is high enough
        if enough:
            best = catches[row]  # gap: the best catch so far
    return best


fs.check("17.largest_catch", largest_catch)

# %% [markdown]
# ## Step 6: the report
#
# The report is laid out as a paper for a working party. Its first page has the status, the doubts, the
# management table and the options. Yellow places ask for your own words: write them in the copy for Word.
# The last appendix has the Python that repeats your work. The workbook holds the same numbers.

# %%
# The report's language: None for the course's own, "en" for English, or "es" for Spanish.
# Your title, and the names of the options in step 5, stay as they are written there.
language = None

own_stock.download(result, title=title, review=review, projections=futures, language=language)

# %% [markdown]
# The box is green only with no doubt and no failed check. On Binder, download the three files and this
# notebook: Binder keeps nothing. In a notebook of your own, these lines write the same files
# (for the web page, end the name in `.html`):
#
# ```python
# fs.report(result, "my_report.docx", title=title, review=review, projections=futures)
# fs.export(result, "my_results.xlsx", review=review, projections=futures)
# ```
#
# ## What to tell the manager
#
# The report is the evidence. You must still write the message, under its heading "Management advice".
# Give the status, the options, how far to trust them, and what would help. For the example:
#
# > In 1989 the stock was probably overfished, and the harvest rate was about twice the level that
# > gives MSY. A cut to a quarter of the recent catch gives about a 60% chance of recovery in ten
# > years, and much less if the species grows slowly. The model failed two of five checks, and we
# > do not know how large the stock was at the start. An independent survey, and the catches before 1967, would help most.
#
# This is practice on old data. No result here is management advice. Before your own result becomes
# advice, ask an experienced colleague to review the data and your choices.
#
# ## Your turn
#
# Here is a **simulated** stock whose truth is hidden. Change the number to get your own: in a class,
# each person takes a different one. The cell writes a file beside this notebook, and prints it.

# %%
file = own_stock.mystery(1)
print(file.read_text(encoding="utf-8-sig"))
print("This is the file", file)

# %% [markdown]
# **Was this stock overfished in 2020?** Assess it. The file has exactly one of these flaws, which
# you must find and mend:
#
# - `"early fishing"`: the stock was fished before the table starts;
# - `"creep"`: catchability rose every year;
# - `"gear change"`: catchability jumped in one year;
# - `"missing fleet"`: part of the catch is not read;
# - `"typing error"`: one catch is wrong.
#
# Read it with `fs.read_annual(file)`. You may also correct a copy in a spreadsheet, and read that.
# Keep the start of its name, as in `"simulated_stock_1_mended.csv"`.
#
# Answer `"overfished"` or `"not overfished"` only if the whole 95%
# interval agrees. Otherwise answer `"cannot tell"`.

# %%
# begin solution
# For stock 1. Its notes say: no earlier fishing, spawning at 3 years, and catchability up 3.5% a year.
my_stock = fs.read_annual(file)
my_priors = own_stock.advise(my_stock, fished_before="no", growth="medium").priors
my_fit = fs.surplus.sample(my_stock, priors=my_priors, catchability_trend=0.035, seed=1)
my_fit.summary().loc[["msy", "b_over_bmsy", "f_over_fmsy"]]
# learner sees
# my_fit = ...  # your assessment; add as many lines and cells as you need
# end solution

# %%
flaw = "creep"  # gap: one of the five
status = "cannot tell"  # gap: your answer

fs.check("17.your_turn", my_fit, [flaw, status])

# %% [markdown]
# When you have answered, give your fit to `own_stock.reveal`. It names the flaw, and sets your
# numbers beside the truth. Add `.plot()` to its result for a picture. In a class, compare the column
# *estimate ÷ truth*. Then reveal a fit that ignores the flaw. How wrong would your advice have been?

# %%
# begin solution
answer = own_stock.reveal(my_fit)
print(answer)
answer.plot()
# learner sees
# # Reveal the truth here.
# end solution

# %% [markdown] tags=["answer"]
# **Answer.** Stock 1 has creep. With it allowed for, $B/B_\text{MSY}$ is about 1.1, and its interval
# includes 1. So we cannot tell, although the truth, 1.24, is above 1. A fit that ignores the creep
# gives over twice the truth. Before real advice, review the fit too, as in step 4.

# %% tags=["test"]
row = answer.table.loc["b_over_bmsy"]
assert answer.flaw == "creep" and answer.mended and not my_fit.doubts and "3.5%" in file.read_text()
assert round(row["estimate"], 1) == 1.1 and row["low"] < 1 < row["high"]
assert round(row["truth"], 2) == 1.24
ignored = own_stock.reveal(my_fit.refit(catchability_trend=0))
assert not ignored.mended and ignored.table.loc["b_over_bmsy", "estimate ÷ truth"] > 2

# %% [markdown]
# ## Quiz

# %%
fs.quiz("17")

# %% [markdown]
# ## Summary
#
# - Complete catch, in one unit, matters more than the choice of model.
# - Check how the file was read, look at the picture, and read the notes.
# - For yearly data, start with the state-space model and what you know. Then vary your choices.
# - Read the doubts before the numbers. Report them, and the failed checks, beside the estimates.
#
# ## Symbols
#
# | symbol | name in the results | meaning |
# | --- | --- | --- |
# | MSY | `msy` | maximum sustainable yield, in the unit of your catch |
# | $B/B_\text{MSY}$ | `b_over_bmsy` | below 1, the stock is overfished |
# | $F/F_\text{MSY}$ | `f_over_fmsy` | above 1, there is overfishing |
# | $r$ | `r` | intrinsic growth rate, per year |
#
# ## Further reading
#
# - Froese, Demirel, Coro, Kleisner and Winker (2017). Estimating fisheries reference points from
#   catch and resilience. *Fish and Fisheries* 18: 506–526.
# - Haddon (2021). *Using R for Modelling and Quantitative Methods in Fisheries*. Chapman and Hall/CRC.
# - Hilborn and Walters (1992). *Quantitative Fisheries Stock Assessment: Choice, Dynamics and
#   Uncertainty*. Chapman and Hall.
# - Maunder and Punt (2004). Standardizing catch and effort data: a review of recent approaches.
#   *Fisheries Research* 70: 141–159. Read this before you use raw CPUE as an index.
#
# **Next:** this ends the core of the course. [18. Testing a harvest strategy](18_harvest_strategies.ipynb) is a further topic, which follows lesson 14.

# %%
fs.tally("17")
