# %% [markdown]
# # 00. Start here
#
# **A manager asks: "The albacore catch is still high. Does that mean the stock is healthy?"**
#
# After this lesson you can:
#
# - run code, move a slider, check an answer and mend an error;
# - read a file of catches, and write a little Python;
# - explain why catch alone does not show the state of a stock.
#
# **Time:** 90 minutes. **You need:** no Python, and no earlier lesson.
#
# ## Run a cell
#
# This page is a **notebook**. It is made of **cells**, which hold text or code. Click the grey code
# cell below. Then hold **Shift** and press **Enter**. This runs the cell and moves to the next one.

# %%
import matplotlib.pyplot as plt  # draws figures
import numpy as np  # does mathematics

import fishschool as fs  # this course's data and models

fs.lesson("00")  # starts the lesson
print("Ready.")

# %% [markdown]
# The mark `[*]` beside a cell means "still working". A number means "done". Python ignores the words after
# `#`: they are notes for you. `import` loads a **library**, which is a set of ready-made tools. In these
# lessons, "the library" means `fishschool`, or `fs` for short.
#
# **Run every code cell, in order, from the top.** Change anything you like. You can always get the
# original back.
#
# ## The data
#
# These are real data on Indian Ocean albacore, from the Indian Ocean Tuna Commission.
# **Catch per unit of effort (CPUE)** is the catch for a fixed amount of fishing, such as 1,000 hooks.
# We use it as an **index**: a number that should rise and fall with the stock.

# %%
albacore = fs.datasets.albacore().select(index=["r3"])  # r3 is the south-west region
fs.plots.data(albacore)

# %% [markdown]
# The catch, in tonnes, has grown. But the longline index, which starts in 1979, has fallen. How fast?
#
# ## Move a slider
#
# The next cell is **folded**: you see only its first line. Folded cells hold drawing code. Run them like
# any other cell; they show no number. If one opens when you click it, that does no harm. The code cell
# after it shows an **explorer**: a figure with sliders or buttons.


# %% tags=["folded"]
# Drawing code. Run it; you do not need to read it.
def draw_decline(ax, percent):
    observed = albacore.index["r3"].dropna()
    curve = 1.1 * (1 - percent / 100) ** (observed.index - 1979)
    ax.plot(observed, "o", color="black", label="Observed")
    ax.plot(observed.index, curve, label="Your curve")
    ax.set(xlabel="Year", ylabel="Longline index", ylim=(0, 1.5))
    ax.set_title(f"On your curve, the index in 2017 is {curve[-1] / 1.1:.0%} of that in 1979")
    ax.legend(loc="upper right")


# %% [markdown]
# **Predict, then move.** Did the index fall by about 1%, 3% or 5% each year? Guess first. Then drag
# the slider until the curve runs through the points. **Reset** puts the slider back.

# %% answer="percent=1.3"
fs.explore(draw_decline, percent=fs.Slider("Fall each year (%)", 0, 6, 0, step=0.1))

# %% [markdown] tags=["answer"]
# **Answer.** A little over 1%. A small yearly fall adds up: 1.3% a year leaves about 60% after 38 years.

# %% tags=["test"]
observed = albacore.index["r3"].dropna()
assert (observed.index[0], observed.index[-1]) == (1979, 2017)
tries = np.arange(0, 6, 0.1)
misses = [np.sum((observed - 1.1 * (1 - x / 100) ** (observed.index - 1979)) ** 2) for x in tries]
assert 1.15 < tries[np.argmin(misses)] < 1.45
assert abs(0.987**38 - 0.6) < 0.01

# %% [markdown]
# You have just fitted a model by eye. The answers to slider questions are in
# [the solved lesson](../solutions/00_start_here.ipynb). Now for the Python.
#
# ## Names and arithmetic
#
# The sign `=` gives a **name** to a value, like a named cell in a spreadsheet. Arithmetic uses `+`,
# `-`, `*` and `/`. A cell shows the value of its last line. A few things differ from a spreadsheet:
#
# | You mean | Write |
# | :-- | :-- |
# | 2^3, a power | `2 ** 3` |
# | 2,400 and 0,2 | `2400` and `0.2` |
# | 20% | `0.2` |
# | 2(a + b) | `2 * (a + b)` |
#
# Code always writes decimals with a **point**: 0.5, never 0,5. So the course's text and tables do too. In the
# text, a comma in a number separates thousands: 12,000 is twelve thousand. Do not type that comma in code.
# Names in code, such as those of columns, are in English in every language.

# %%
tonnes = 38000
mean_weight = 17.5  # kg; a made-up value
fish = tonnes * 1000 / mean_weight
round(fish)

# %% [markdown]
# Nothing updates by itself. If you change `tonnes`, you must run the cell again.
#
# ## Make an error
#
# An error does no harm, so make one. In the cell above, change `round(fish)` to `round(fisk)`, and run it.
#
# An orange box says in plain words what is probably wrong, and on which line. **Read that box first.**
# Python's own short message comes after it. You seldom need the full report, which opens with a click.
# Mend the line, and run the cell again.
#
# ### Exercise 1: a catch rate
#
# A boat sets 2,400 hooks a day for 15 days. It catches 540 albacore. What is its CPUE, in fish per
# 1,000 hooks? The three dots `...` are a **gap**. Replace them with a calculation, and run the cell.

# %%
cpue = 540 / (2400 * 15) * 1000  # gap: fish per 1,000 hooks

fs.check("00.catch_rate", cpue)

# %% [markdown]
# `fs.check` says "Right", or "Not yet" with the likely mistake. Try as often as you like. If you are stuck:
#
# 1. Click **Show a hint**, under the message, and try again.
# 2. Under the hint, click **Still stuck? Show the worked solution**. Read it, close it, and type it yourself.
# 3. Or just go on. The rest of the lesson never needs your answer.
#
# ## Lists and arrays
#
# A **list** holds several values in square brackets. An **array** is a list made for arithmetic: one
# line works on all its values, like a formula copied down a column. `np.array` turns a list into an
# array. `print` shows a value from any line.

# %%
catches = np.array([120, 90, 60])
days = np.array([10, 10, 12])
print(catches / days)
print(np.sum(catches), np.mean(catches))  # the total and the mean
print(catches[0], catches[-1])  # the first and the last

# %% [markdown]
# Python counts from zero, so `catches[0]` is the first value. `plt.plot` draws one array against another.

# %%
plt.figure(figsize=(5, 2.5))
plt.plot([2021, 2022, 2023], catches / days, "o-")
plt.xticks([2021, 2022, 2023])
plt.ylabel("Made-up CPUE\n(fish per day)")
plt.show()

# %% [markdown]
# ## Dictionaries and f-strings
#
# A list finds a value by its position. A **dictionary** finds it by a **key**, like a lookup table. It has
# curly brackets, and a colon between each key and its value. Text, such as a key, always goes in quotes.

# %%
boat = {"gear": "longline", "fish": 410, "days": 12}
boat["fish"]

# %% [markdown]
# The library gives its estimates in dictionaries. To put a value in a sentence, use an **f-string**: text with
# `f` before its first quote. Python fills in each pair of curly brackets. `:.1f` means "show one decimal".

# %%
per_day = boat["fish"] / boat["days"]
print(f"The boat caught {per_day:.1f} fish a day.")

# %% [markdown]
# ## Read a file
#
# `fs.read_annual` reads yearly data from a CSV or Excel file, and checks them. The file has a row for each
# year, and the columns `year`, `catch` and one or more indices. Below, `../data/` means "go up one folder,
# then into the folder `data`".

# %%
stock = fs.read_annual("../data/albacore.csv")
stock

# %% [markdown]
# These are the albacore data again, with all four indices. A dash marks a year with no value. Always compare
# this output with your file. In lesson 17 you will read a file of your own.
#
# A dot asks a value to do something. Below, `.to_frame()` makes a plain **table**, and `.set_index("year")`
# labels its rows by year. Then `.loc[...]` takes rows by their label, and `table["catch"]` takes one column.
# In a table, `NaN` (not a number) marks a missing value.

# %%
table = stock.to_frame().set_index("year")
table.loc[2013:2017]  # both 2013 and 2017 are included

# %%
catch = table["catch"]
print(catch.loc[2017])  # one year
print(np.mean(catch.loc[2013:2017]) / np.mean(catch.loc[1979:1983]))

# %% [markdown]
# The catch of the last five years is 1.9 times that of 1979–1983. It has nearly doubled.
#
# ### Exercise 2: the fall in the index
#
# Compare the same two periods for the column `"index_r3"`. What share of the early index has been
# **lost**? A fall from 10 to 8 is a loss of 0.2.

# %%
early = np.mean(table["index_r3"].loc[1979:1983])  # gap: the mean index in 1979–1983
late = np.mean(table["index_r3"].loc[2013:2017])  # gap: the mean index in 2013–2017
lost = 1 - late / early  # gap: a share between 0 and 1

fs.check("00.share_lost", lost)

# %% tags=["test"]
assert round(catch.loc[2013:2017].mean() / catch.loc[1979:1983].mean(), 1) == 1.9
assert abs(lost - 0.4) < 0.03

# %% [markdown]
# ### Exercise 3: another stock
#
# The file `atlantic_albacore.csv` is in the same folder. It has real data for South Atlantic albacore. Its
# catch is in **thousands** of tonnes. Read it. (Until you do, the cell shows `Ellipsis`, Python's word for a gap.)

# %%
atlantic = fs.read_annual("../data/atlantic_albacore.csv")  # gap: read the file
atlantic

# %% [markdown]
# Use the numbers that you see to fill this dictionary. `"tonnes"` is the catch of 1989, in tonnes. `"share"`
# is the index of 1989, as a share of the index of 1967.

# %%
# begin solution
facts = {"tonnes": 25.3 * 1000, "share": 21.91 / 61.89}
# learner sees
# facts = {"tonnes": ..., "share": ...}
# end solution

fs.check("00.another_stock", facts)

# %% [markdown]
# ## Functions
#
# A **function** takes values in round brackets, and gives a result back. You have called `np.mean`
# already. Two more appear in nearly every lesson. `np.exp(x)` is $e^x$, where $e$ is about 2.718.
# `np.log` is the **natural logarithm**, which undoes it. (Your spreadsheet calls it `LN`.)
#
# They describe anything that falls at a steady rate, such as an index $I$:
#
# $$I_t = I_0 \, e^{-k t}$$
#
# In words: after $t$ years, the index is its starting value times a share that shrinks with time. The
# larger the rate $k$, the faster it shrinks. A rate of 0.013 is a fall of about 1.3% a year.
#
# `def` makes a function of your own. Its lines begin with four spaces, and `return` gives the result.


# %%
def index_after(start, rate, years):
    share = np.exp(-rate * years)
    return start * share


print(index_after(1.1, 0.013, 38))
print(index_after(start=1.1, rate=0.013, years=38))  # the same, and easier to read

# %% [markdown]
# The values in the brackets are the function's **arguments**. With their names, they can come in any order.
#
# Can we go backwards, from the index to the rate? Watch `np.log` undo `np.exp`, for a rate of 0.1 and 5 years.

# %%
print(np.exp(-0.1 * 5))  # the share that is left
print(np.log(0.6065))  # the log of that share

# %% [markdown]
# The log of the share is −0.5. That is the rate times the years, with a minus sign.
#
# ### Exercise 4: go backwards
#
# You know the index at the start and at the end, and you want the rate $k$. Take three steps:
#
# 1. Find the share that is left. A fall from 200 to 20 leaves 0.1.
# 2. Take its log. For 0.1, that is −2.3.
# 3. Remove the minus sign, and find the rate for one year. If the fall took 4 years, that is 0.58.
#
# Use the names `start`, `end` and `years`, not these numbers: the check tries your function on several
# sets of numbers. Keep the four spaces.


# %%
def yearly_rate(start, end, years):
    share = end / start  # gap: step 1
    log_share = np.log(share)  # gap: step 2
    return -log_share / years  # gap: step 3; positive for a fall


fs.check("00.yearly_rate", yearly_rate)

# %% tags=["test"]
assert round(100 * (1 - np.exp(-0.013)), 1) == 1.3
assert round(np.exp(-0.5), 4) == 0.6065 and round(np.log(0.1), 1) == -2.3
assert round(yearly_rate(200, 20, 4), 2) == 0.58
assert stock.index.shape[1] == 4 and stock.index["r3"].equals(albacore.index["r3"])

# %% [markdown]
# That is enough Python to begin. Lesson 01 adds loops.
#
# ## Where it breaks
#
# We assumed that the index follows the stock. But fishers get better gear, so each hook catches more.
# To see the effect, we **simulate**: we invent a stock, so that we know the truth.


# %% tags=["folded", "demo"]
# Drawing code. Run it; you do not need to read it.
def draw_better_gear(ax, percent):
    years = range(36)
    truth = [100 * 0.5 ** (year / 35) for year in years]
    seen = [truth[year] * (1 + percent / 100) ** year for year in years]
    ax.plot(years, seen, "o", color="black", label="Simulated index")
    ax.plot(years, truth, label="True stock")
    ax.set(xlabel="Year of the simulation", ylabel="Per cent of the first year", ylim=(0, 160))
    ax.set_title(f"Simulated: the stock ends at 50%, and the index at {seen[-1]:.0f}%")
    ax.legend(loc="lower left")


# %% [markdown] tags=["demo"]
# **Predict, then move.** This simulated stock halves in 35 years. How much must the gear improve each
# year to hide the whole fall?

# %% answer="percent=2.0" tags=["demo"]
fs.explore(draw_better_gear, percent=fs.Slider("Gear improves each year by (%)", 0, 3, 0, step=0.1))

# %% [markdown] tags=["answer", "demo"]
# **Answer.** Only 2% a year. The index is then flat, while half of the stock disappears.

# %% tags=["test"]
assert abs(0.5 * 1.02**35 - 1) < 0.001

# %% [markdown]
# A small gain each year can hide a large fall. Every model rests on assumptions like this one. In each
# lesson we break one, and see what happens.
#
# ## What to tell the manager
#
# > A high catch does not show that the stock is healthy. Since about 1980 the catch has nearly doubled,
# > but the south-west index has fallen by about 40%. A fall is normal in a fished stock. To say whether
# > it has gone too far, we need a model that joins catch and index: a **stock assessment**.
#
# We looked at only one region's index. No result in this course is management advice.
#
# ## When things go wrong
#
# | You see | What to do |
# | :-- | :-- |
# | An orange box, and an error | Do what the box says. Look at the line that it names, and the line before. |
# | A name is unknown, but well spelt | You missed a cell. Choose **Run → Run All Above Selected Cell**. |
# | An error with no orange box | Read its last line. If it is a `NameError`, run the lesson's first cell. |
# | Text full of `#` and `**` | You double-clicked a text cell. Press Shift and Enter. |
# | A slider is missing or does nothing | Run the cells above it, then its own cell. |
# | `[*]` for minutes, or strange results | Choose **Kernel → Restart Kernel and Run up to Selected Cell**. |
#
# The **kernel** is the Python that runs behind the page. A restart makes it forget all names. What you
# typed stays.
#
# - **Save** with Ctrl+S (Cmd+S on a Mac).
# - **To get a lesson's original back,** choose **File → New → Terminal**, and type `fishschool restore 00`
#   with the lesson's number. If you started with `start.py`, type `python start.py restore 00` in that
#   file's folder instead. Your own version is kept as a backup.
# - **On Binder** (the online version), your session can stop after 10 idle minutes, and your files are
#   then lost. Before a break, choose **File → Download**. Later, drag that file into the file list. For
#   fresh originals there, start Binder again.
# - **Solutions** are in the folder `solutions`, beside `course`. Try first, then look.
#
# ## The map of the course
#
# | Part | Lessons |
# | :-- | :-- |
# | The basics | 00 Start here · [01 Fitting a model](01_fitting_a_model.ipynb) |
# | Short-lived stocks, with monthly data | [02 Catch rates](02_catch_rates.ipynb) · [03 Depletion](03_depletion.ipynb) · [04 Selectivity](04_selectivity.ipynb) · [05 F deviates](05_f_deviates.ipynb) |
# | Models with ages | [06 Ages, recruits and MSY](06_ages_recruits_msy.ipynb) · [07 A deterministic ASPM](07_deterministic_aspm.ipynb) · [08 A stochastic ASPM](08_stochastic_aspm.ipynb) · [09 Selectivity from catch-at-age](09_separable_vpa.ipynb) · [10 Many scenarios](10_many_scenarios.ipynb) · [11 Risk with uncertain biology](11_risk.ipynb) |
# | Models that need only catch and an index | [12 Surplus production](12_surplus_production.ipynb) · [13 Bayesian state-space models](13_state_space.ipynb) |
# | Looking ahead | [14 Projections and advice](14_projections.ipynb) · [15 Steepness and rebuilding](15_steepness_rebuilding.ipynb) |
# | Your own assessment | [16 Can this fit be trusted?](16_diagnostics.ipynb) · [17 Your own stock](17_your_own_stock.ipynb) |
# | Further topics | [18 Testing a harvest strategy](18_harvest_strategies.ipynb) · [19 From logbooks to an index](19_logbooks.ipynb) · [20 Growth, mortality and lengths](20_growth_and_lengths.ipynb) · [21 Catch at age inside the model](21_catch_at_age.ipynb) |
#
# Do not worry about the new words: each is explained when you reach it. Each lesson says which earlier ones it needs.
#
# ## Quiz

# %%
fs.quiz("00")

# %% [markdown]
# Each lesson ends with a **tally** of the exercises that you got right. It is only for you, and is sent
# nowhere. After a restart it begins from zero, until you run the exercises again.

# %%
fs.tally("00")

# %% [markdown]
# ## Summary
#
# - Run cells in order, with Shift and Enter. When in doubt, restart the kernel.
# - After an error, read the orange box. In an exercise, try the hint before the worked solution.
# - Names, arrays, dictionaries, tables and functions hold your data and your formulas.
# - Catch shows what was taken. An index shows how the stock changed, if its assumptions hold.
#
# ## Symbols
#
# | symbol | meaning |
# | :-- | :-- |
# | $t$ | time, in years |
# | $I_t$ | the index at time $t$ |
# | $k$ | a steady rate of fall, per year |
# | $e^x$, $\log x$ | `np.exp(x)`, `np.log(x)`; log always means the natural logarithm |
#
# ## Further reading
#
# - Hilborn and Walters (1992). *Quantitative Fisheries Stock Assessment: Choice, Dynamics and Uncertainty*.
# - Maunder et al. (2006). Interpreting catch per unit effort data to assess the status of individual
#   stocks and communities. *ICES Journal of Marine Science* 63: 1373–1385.
# - Hoyle, Fu, Kim, Lee, Matsumoto, Satoh, Wang and Kitakado (2019). Collaborative study of albacore tuna CPUE
#   from multiple Indian Ocean longline fleets in 2019. IOTC-2019-WPTmT(AS)-10. The source of our index.
# - Polacheck, Hilborn and Punt (1993). Fitting surplus production models: comparing methods and measuring
#   uncertainty. *Canadian Journal of Fisheries and Aquatic Sciences* 50: 2597–2607. The Atlantic data.
#
# **Next:** [01. Fitting a model](01_fitting_a_model.ipynb)
