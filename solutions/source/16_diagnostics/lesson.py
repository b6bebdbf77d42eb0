# %% [markdown]
# # 16. Can this fit be trusted?
#
# **The model converged, and it says that the stock is healthy. Should I believe it?**
#
# After this lesson you can:
#
# - compute and read a runs test, a retrospective and a hindcast;
# - review a fit, and decide what to try when a check fails;
# - name the faults that these checks cannot see.
#
# **Time:** 95 minutes. **You need:** [lesson 12](12_surplus_production.ipynb), and the profile of
# [lesson 01](01_fitting_a_model.ipynb).

# %% tags=["demo"]
import numpy as np

import fishschool as fs

fs.lesson("16")

# %% [markdown]
# ## A fit with good news
#
# A computer almost always gives an answer. "Converged" means only that the search found the best
# values *for this model*. It does not mean that the model is right.
#
# With a real stock, we cannot compare the answer with the truth. But we can ask whether the model
# agrees with its data, and with itself. Such a test is called a **diagnostic**, or a check.
#
# These are **real data** for Indian Ocean albacore. There are two longline indices: `r3` from the
# south-west, and `r4` from the south-east. We fit Schaefer's model (lesson 12) to both.

# %%
albacore = fs.datasets.albacore().select(index=["r3", "r4"])
fs.plots.data(albacore)

# %%
fit = fs.surplus.fit(albacore)
fit

# %% [markdown]
# The row `b_over_bmsy` puts the stock about 40% above $B_\text{MSY}$. That is good news, if it is
# true. But the result begins with a doubt, `misfit`. The checks show what lies behind it.
#
# ## Check 1: do the residuals look like chance?
#
# A residual is the observation minus the prediction, here on the log scale (lesson 02). If the
# model is right, the sign of each residual is like the toss of a coin.
#
# In this check, a **run** is a group of neighbouring years whose residuals have the same sign.
# The signs `+ + − − − +` form three runs.
# When a model misses something that lasts for years, the runs are long, and so there are few.
#
# ### Exercise 1: count the runs
#
# Complete the function. `above[1:]` is the list without its first value, and `above[:-1]` is the
# list without its last. `!=` means "is not equal to".
# So `changes` is `True` wherever a sign differs from the one before it.
# `np.sum` counts each `True` as 1.


# %%
def count_runs(residuals):
    above = np.array(residuals) > 0
    changes = above[1:] != above[:-1]
    return np.sum(changes) + 1  # gap: the number of runs


fs.check("16.count_runs", count_runs)

# %%
runs = fs.diagnostics.runs(fit)
fs.plots.diagnostic(runs)

# %% [markdown]
# Chance would give about 20 runs. We have 12 and 8. The **runs test** asks how often chance alone
# would give so few. That probability is called $p$, and the test fails if $p$ is below 0.05. Here
# it is below 0.01 for both indices.
#
# Look at the last years. The model is too high for `r3` and too low for `r4`. One biomass cannot
# follow both.

# %% tags=["test"]
assert list(fit.doubts) == ["misfit"]
assert fit.converged and 1.37 < fit.estimates["b_over_bmsy"] < 1.44
assert runs.table["runs"].tolist() == [12, 8] and (runs.table["expected"].round() == 20).all()
assert (runs.table["p"] < 0.01).all()
late = runs.points.query("time >= 2015").groupby("source")["residual"]
assert late.max()["index r3"] < 0 < late.min()["index r4"]

# %% [markdown]
# ## Check 2: does the answer hold still?
#
# Go back one year. Remove the last year of *all* the data, and fit again. Then remove two years,
# and so on. Each shorter fit is a **peel**. Together they are a **retrospective**. It shows what we
# would have told the manager at the time.
#
# Our fit passes this check. So let us look at one that fails: the real South Atlantic albacore of
# lesson 12. The black line uses all the data. Each coloured line is a peel, and its dot is what we
# would have said in that year.

# %%
atlantic = fs.surplus.fit(fs.datasets.atlantic_albacore())
peels = fs.diagnostics.retrospective(atlantic)
fs.plots.diagnostic(peels)

# %% [markdown]
# Start with biomass, at the top left. All five dots lie well below the black line. Each year, the
# stock looked smaller than the full fit says. Revisions that keep going the same way are a
# **retrospective pattern**. **Mohn's rho** (Mohn 1999) measures it:
#
# $$\rho_M = \text{mean of } \frac{B_t^{\text{peel}} - B_t^{\text{full}}}{B_t^{\text{full}}}$$
#
# In words: take each peel's last year, $t$. Find how far its biomass is from the full fit's, as a
# share of the full fit's. Then take the mean. (This is not the $\rho$ of lesson 08.)
#
# Hurtado-Ferro et al. (2015) suggest that rho should lie between −0.15 and 0.20, or between −0.22
# and 0.30 for a short-lived fish. For biomass it is −0.31, so the check fails.
#
# Now look at the **status**, in the bottom row. Rho is only −0.10 for $B/B_\text{MSY}$, and 0.07 for
# $F/F_\text{MSY}$. The limits were made for biomass, but they are a useful guide here too. Both values
# are inside them. Why? A peel that finds a smaller stock also finds a smaller $B_\text{MSY}$, so the
# ratio moves less. **This model is unsure of the stock's size, but steadier about its status.**
#
# So read the rho of the number that your advice uses. And look at the dots too: revisions up and
# down can cancel in the mean. Rho does not say which fit is nearer the truth. All of these fits
# assume an unfished stock in 1967, and all may be wrong.
#
# ### Exercise 2: Mohn's rho
#
# Complete the function. `peel` and `full` are arrays, with one value for each peel's last year.


# %%
def rho(peel, full):
    shares = (peel - full) / full  # gap: each revision, as a share
    return np.mean(shares)  # gap: Mohn's rho


fs.check("16.rho", rho)

# %% tags=["test"]
assert peels.outcome == "failed" and list(atlantic.doubts) == ["start"]
assert list(peels.quantities) == ["biomass", "f", "b_over_bmsy", "f_over_fmsy"]
assert peels.table["rho"].drop("f").round(2).tolist() == [-0.31, -0.10, 0.07]
dots = peels.points.groupby("data up to").tail(1).set_index("year").drop(1989)
final = atlantic.series.loc[dots.index]
assert len(dots) == 5 and (dots["biomass"] < 0.8 * final["biomass"]).all()
assert (dots["biomass"] / dots["b_over_bmsy"] < atlantic.estimates["bmsy"]).all()
assert np.isclose(rho(dots["biomass"], final["biomass"]), peels.value)

# %% [markdown]
# ## Check 3: can it predict?
#
# Advice is a prediction, so test a prediction. Hide one year's index. Fit to the years before it,
# give the model the real catch, and let it predict the hidden value. This is a **hindcast**.
#
# The model has a rival, the **naive** guess: "the same as last time". We compare their errors with
# the mean absolute scaled error, or **MASE** (Kell et al. 2021):
#
# $$\text{MASE} = \frac{\text{mean of } |\log I_t - \log \hat I_t|}
# {\text{mean of } |\log I_t - \log I_{t-1}|}$$
#
# In words: the model's typical error, divided by the naive guess's typical error. The bars mean
# "without the sign". Below 1, the model wins.
#
# ### Exercise 3: the MASE
#
# Complete the function. The three inputs are arrays: $I_t$, $\hat I_t$ and $I_{t-1}$, before taking logs.
# `np.abs` removes the sign.


# %%
def mase(observed, predicted, naive):
    model_error = np.mean(np.abs(np.log(observed / predicted)))  # gap: the top of the fraction
    naive_error = np.mean(np.abs(np.log(observed / naive)))  # gap: the bottom
    return model_error / naive_error  # gap: the MASE


fs.check("16.mase", mase)

# %% [markdown]
# An index that hardly moves is almost impossible to beat. So the library counts the naive error as
# at least 0.1. The result is called the **adjusted MASE**, as in the R package ss3diags. Use that
# name in a report, because it can be lower than the plain MASE. Back to the Indian Ocean:

# %%
hindcast = fs.diagnostics.hindcast(fit)
fs.plots.diagnostic(hindcast)

# %% [markdown]
# The adjusted MASE is above 1 for both indices. "The same as last time" predicts better than our
# model.
#
# ## The whole checklist
#
# `review` runs these three checks, and five more:
#
# - **Convergence.** Did the search reach a valid answer?
# - **Size of the residuals.** If you stated the size of the errors, are the residuals that small?
# - **Restarts.** Do searches from 20 other starting points reach the same answer?
# - **Profile.** Do the data limit the stock's size, and do the sources of data agree?
# - **Simulate and refit.** Pretend that the fit is the truth. Simulate new indices, and fit again,
#   100 times. Do the refits find that truth?

# %%
review = fs.diagnostics.review(fit)
review

# %% [markdown]
# The doubt comes first again. One check does not apply, and four of the other seven fail. The last
# one says that even a perfect model could not find $K$ well from these data.
#
# ## Check 4: do the sources of data agree?
#
# A profile (lesson 01) holds one quantity at many values, and refits the rest each time. Here it
# holds the last year's $B/B_\text{MSY}$. The objective is a sum, with one part for each index. So we
# can draw each part alone. Its lowest point is the value that this index prefers. A rise above the
# grey dashed line is more than chance would explain.

# %%
fs.plots.diagnostic(review["profile"])

# %% [markdown]
# The index `r3` prefers about 1.1, and `r4` prefers about 2. At the estimate, both are far above
# the line. This is a **data conflict**. The fit is a compromise, but the truth need not lie in the
# middle: one index may simply be wrong. In fact, the late years of `r4` lack some quarters of the
# year, which makes them too high.
#
# A failed check is a reason to look for the cause. Do not try one setting after another, only to
# make the checks pass. With enough tries, some wrong model will pass. Here the cause is in the
# data, so we fit each index alone.

# %%
for name in ["r3", "r4"]:
    alone = fs.surplus.fit(albacore.select(index=[name]))
    status = alone.estimates["b_over_bmsy"]
    print(f"{name} alone. Biomass ÷ its level at MSY: {status:.2f}. Doubts: {list(alone.doubts)}")

# %% [markdown]
# One index says that the stock is close to $B_\text{MSY}$. The other says that it is almost unfished,
# after decades of fishing. The first answer, 1.4, hid this disagreement. Neither fit is sound:
# `r3` keeps the doubt `misfit`, and `r4` alone does not limit MSY (`scale`).

# %% tags=["test"]
profile = review["profile"]
assert (hindcast.table["mase"] > 1).all() and review["retrospective"].passed
assert review.failed == ["runs", "hindcast", "profile", "self_test"]
assert "Of 7 checks" in review.verdict and "(K)" in review["self_test"].finding
assert np.allclose(profile.table["prefers"], [1.1, 2], atol=0.12)
assert (profile.table["gain"] > 4).all()
west = fit.refit(albacore.select(index="r3"))
assert 1.0 < west.estimates["b_over_bmsy"] < 1.15 and status > 1.9
assert list(west.doubts) == ["misfit"] and list(alone.doubts) == ["scale"]

# %% [markdown]
# ## A fit that passes
#
# Now a **simulated** stock, of about the size of albacore. Its true MSY is 30,000 t. The catch
# rises above MSY and is then cut, so the stock falls and recovers. The index obeys the model.
# `np.interp` draws straight lines between the catches of five years, to fill all 40.

# %% tags=["demo"]
catch = np.interp(range(40), [0, 14, 22, 27, 39], [3000, 37500, 37500, 18000, 21000])
truth = fs.surplus.simulate(catch, r=0.4, k=300_000, sigma_index=0.15, seed=1)

# %%
clean = fs.surplus.fit(truth.data)
print(fs.diagnostics.review(clean).verdict)
print("Simulated stock. MSY (t a year):", round(clean.estimates["msy"]))

# %% [markdown]
# Every check passes, and MSY is within 2% of the truth. With other random errors, about one such
# stock in ten fails a check by bad luck. So a check that only just fails may be bad luck.
#
# ## Where it breaks: faults that pass
#
# Let us spoil these data in three ways that are common in real fisheries.
#
# - **Hyperstable CPUE** (lesson 02). Fishers find the last schools, so CPUE falls less than the
#   stock. We write $I = q B^{\beta}$. In words: the index follows biomass to the power $\beta$
#   (beta). The model assumes $\beta = 1$.
# - **Creeping $q$**, or effort creep (lesson 07). Gear improves, so $q$ rises a little every year.
# - **Unreported catch.** The same share is missing from every year's catch.

# %% tags=["test"]
assert fs.diagnostics.review(clean).passed and abs(clean.estimates["msy"] / 30_000 - 1) < 0.02


# %% tags=["folded", "demo"]
# Code that spoils the data, and draws the explorer below. Run it; you do not need to read it.


def spoil(fault, strength):
    data, index, share = truth.data, truth.data.index["index"], strength / 100
    if fault == "Hyperstable CPUE":
        return data.replace(index=index * truth.series["depletion"] ** (-share / 2))
    if fault == "Creeping q":
        return data.replace(index=index * (1 + share / 50) ** np.arange(40))
    return data.replace(catch=data.total_catch * (1 - share / 2))


def draw_fault(axes, fault, strength):
    words = {
        "Hyperstable CPUE": f"β = {1 - strength / 200:g}",
        "Creeping q": f"q +{strength / 50:g}% a year",
        "Unreported catch": f"{strength / 200:.0%} unreported",
    }[fault]
    spoilt = fs.surplus.fit(spoil(fault, strength), restarts=0)
    seen = spoilt.fitted
    axes[0].plot(seen["time"], seen["observed"], "o", color="black", ms=4, label="Simulated index")
    axes[0].plot(seen["time"], seen["predicted"], label="Fit")
    axes[0].legend(loc="lower left", ncols=2)
    axes[0].set(xlabel="Year", ylabel="Index (first year is about 1)", ylim=(0, 2.2))
    verdicts = {"passed": "Runs test: passed", "failed": "Runs test: failed"}
    verdict = verdicts.get(fs.diagnostics.runs(spoilt).outcome, "No runs test")
    axes[0].set_title(f"Simulated, {words}\n{verdict}")
    axes[1].plot(spoilt.series["b_over_bmsy"], label="Estimate")
    axes[1].plot(truth.series["b_over_bmsy"], "--", color="C1", label="Truth")
    axes[1].axhline(1, color="0.45", linewidth=1)
    axes[1].set(xlabel="Year", ylabel="Biomass ÷ its level at MSY", ylim=(0, 2.2))
    axes[1].set_title(f"Estimated MSY: {spoilt.estimates['msy']:,.0f} t\nTrue MSY: 30,000 t")
    axes[1].legend(loc="lower left", ncols=2)


# %% [markdown] tags=["demo"]
# **Predict, then move.** These data are simulated. Make each fault stronger. Which faults make the
# stock look healthier than it is? Does the fit on the left look any worse?

# %% answer="fault='Hyperstable CPUE', strength=100" tags=["demo"]
fs.explore(
    draw_fault,
    panels=2,
    fault=fs.Choice("Fault", ["Hyperstable CPUE", "Creeping q", "Unreported catch"]),
    strength=fs.Slider("Strength of the fault (%)", 0, 100, 20, step=10),
)

# %% [markdown] tags=["answer", "demo"]
# **Answer.** Hyperstable CPUE and creeping catchability both raise the estimated status and MSY.
# Unreported catch leaves the status as it was, but shrinks MSY by the missing share. The runs test
# passes every time.

# %% [markdown]
# The runs test is only one check. Here is the hindcast for creep at full strength, and the whole
# review for hyperstable CPUE. `spoil` is from the folded cell above. With `restarts=0`, a fit
# searches only once, which is enough here.

# %%
creep = fs.surplus.fit(spoil("Creeping q", strength=100), restarts=0)
print("Creeping q:", fs.diagnostics.hindcast(creep).finding)

hyper = fs.surplus.fit(spoil("Hyperstable CPUE", strength=100), restarts=0)
print("Hyperstable CPUE:", fs.diagnostics.review(hyper).verdict)

# %% [markdown]
# The hindcast finds the creep, because the index rises higher than a recovering stock can
# explain. (In a stock that only falls, steady creep can pass every check.)
#
# Hyperstable CPUE passes every check here. Its MSY is 18% too high, and the model never sees
# that the stock was overfished.
#
# Unreported catch like this can *never* be seen, by any check. Half the catch from half the stock
# gives exactly the same index.
#
# ### Exercise 4: how far did the stock fall?
#
# In another fishery, CPUE has fallen to 0.6 of its unfished level. A study finds $\beta = 0.5$.
# What share of the unfished biomass is really left?

# %%
share_left = 0.6 ** (1 / 0.5)  # gap: a number between 0 and 1

fs.check("16.share_left", share_left)

# %% [markdown]
# What helps is *independent* data. Add a simulated survey, which follows the stock truly, to the
# hyperstable CPUE:

# %%
cpue = spoil("Hyperstable CPUE", strength=100).index["index"]
survey = fs.surplus.simulate(catch, r=0.4, k=300_000, sigma_index=0.15, seed=2).data.index["index"]
both = truth.data.replace(index={"cpue": cpue, "survey": survey})
fs.diagnostics.profile(fs.surplus.fit(both))

# %% [markdown]
# Now the profile shows a conflict. It cannot say which index is right. For that, you must know how
# the data were collected.

# %% tags=["test"]
faults = ["Hyperstable CPUE", "Creeping q", "Unreported catch"]
hidden = fs.surplus.fit(spoil(faults[2], 100), restarts=0)
assert fs.diagnostics.review(hyper).passed and fs.diagnostics.review(hidden).passed
skill = fs.diagnostics.hindcast(creep)
ahead = skill.points.dropna()
assert skill.outcome == "failed"
assert (ahead["observed"] > ahead["forecast"]).mean() >= 0.8
assert round(hyper.estimates["msy"] / 30_000, 2) == 1.18
assert hyper.series["b_over_bmsy"].min() > 1 > truth.series["b_over_bmsy"].min()
for name in ("msy", "b_over_bmsy"):
    assert min(hyper.estimates[name], creep.estimates[name]) > clean.estimates[name]
assert np.isclose(hidden.estimates["msy"], clean.estimates["msy"] / 2, rtol=1e-3)
assert np.allclose(hidden.series["b_over_bmsy"], clean.series["b_over_bmsy"], rtol=1e-3)
for name in faults[:2]:
    for strength in range(0, 101, 20):
        assert fs.diagnostics.runs(fs.surplus.fit(spoil(name, strength), restarts=0)).passed
assert fs.diagnostics.profile(fs.surplus.fit(both)).outcome == "failed"

# %% [markdown]
# ## Your turn
#
# `fs.datasets.pacific_yellowfin()` holds **real data** for eastern Pacific yellowfin, from 1934
# to 1955. A colleague fits Schaefer's model to them, with the default settings. She tells you: "It
# converged, and it predicts better than the naive guess. So we can quote its numbers."
#
# **Would her answers have held still from year to year? Can she quote her MSY as one number?**
#
# For each of the three quantities, say how it looked at the time, compared with the full fit:
# `"higher"`, `"lower"` or `"no pattern"`. Judge by rho, with the limits −0.15 and 0.20.

# %%
# begin solution
my_fit = fs.surplus.fit(fs.datasets.pacific_yellowfin())
print(my_fit.doubts)
fs.plots.diagnostic(fs.diagnostics.retrospective(my_fit))
# learner sees
# my_fit = ...  # her fit; then add the lines that you need to judge it
# end solution

# %%
# begin solution
verdict = {
    "biomass": "higher",
    "b_over_bmsy": "no pattern",
    "f_over_fmsy": "higher",
    "quote msy": "no",
}
# learner sees
# verdict = {
#     "biomass": ...,
#     "b_over_bmsy": ...,
#     "f_over_fmsy": ...,
#     "quote msy": ...,  # "yes" or "no"
# }
# end solution

fs.check("16.your_turn", my_fit, verdict)

# %% [markdown] tags=["answer"]
# **Answer.** Rho is 0.45 for biomass and for $F/F_\text{MSY}$, far outside the limits. For
# biomass, most of that comes from two peels, which find a stock about twice as large. For
# $B/B_\text{MSY}$ it is −0.02, but only because revisions of up to 17% go both ways. The doubt `scale`
# says that the data do not limit MSY, so she must give a range. The doubt `start` belongs in her
# report too.

# %% tags=["test"]
looked = fs.diagnostics.retrospective(my_fit)
assert looked.table["rho"].drop("f").round(2).tolist() == [0.45, -0.02, 0.45]
dots = looked.points.groupby("data up to").tail(1).set_index("year")["b_over_bmsy"]
moved = dots / my_fit.series.loc[dots.index, "b_over_bmsy"] - 1
assert moved.min() < -0.15 and round(moved.abs().max(), 2) == 0.17 and moved.max() > 0.15
sizes = looked.points.groupby("data up to").tail(1).set_index("year")["biomass"]
assert ((sizes / my_fit.series["biomass"]).dropna().round() == 2).sum() == 2
assert my_fit.converged and fs.diagnostics.hindcast(my_fit).passed
assert list(my_fit.doubts) == ["start", "scale"] and my_fit.data.years[0] == 1934

# %% [markdown]
# ## What to tell the manager
#
# > Do not rely on this fit for Indian Ocean albacore. It says that the stock is healthy, but it fails four of seven
# > checks. It predicts catch rates worse than "the same as last time". Its two indices disagree, and
# > one of them puts the stock close to the level that gives MSY. We must settle which index to trust
# > before we advise more catch. Even a fit that passed would still depend on complete catch reports.
#
# This is practice with a simple model. It is not management advice.
#
# ## Quiz

# %%
fs.quiz("16")

# %% [markdown]
# ## Summary
#
# - Too few runs of residuals mean that the model misses something that lasts.
# - Mohn's rho measures revisions that keep going the same way. Read it for size and for status.
# - A MASE below 1 means that the model predicts better than the naive guess. The adjusted MASE
#   also passes any error under 0.1.
# - When sources conflict, fit each alone and show both answers.
# - Checks can reject a fit. They cannot prove it right.
#
# ## Symbols
#
# | symbol | meaning |
# | --- | --- |
# | $p$ | the chance of so few runs, if the signs were random |
# | $B_t$, $K$ | biomass in year $t$, and with no fishing |
# | $I_t$, $\hat I_t$ | observed and predicted index |
# | $q$ | catchability |
# | $\rho_M$ | Mohn's rho |
# | $\beta$ | the power of biomass that CPUE follows; below 1, CPUE is hyperstable |
#
# ## Further reading
#
# - Carvalho et al. (2021). A cookbook for using model diagnostics in integrated stock assessments.
#   *Fisheries Research* 240: 105959.
# - Hurtado-Ferro et al. (2015). Looking in the rear-view mirror: bias and retrospective patterns in
#   integrated, age-structured stock assessment models. *ICES Journal of Marine Science* 72: 99–110.
# - Kell, Sharma, Kitakado, Winker, Mosqueira, Cardinale and Fu (2021). Validation of stock
#   assessment methods: is it me or my model talking? *ICES Journal of Marine Science* 78: 2244–2255.
# - Mohn (1999). The retrospective problem in sequential population analysis: an investigation using
#   cod fishery and simulated data. *ICES Journal of Marine Science* 56: 473–488.
#
# **Next:** [17. Your own stock](17_your_own_stock.ipynb) takes your spreadsheet to a checked report.

# %%
fs.tally("16")
