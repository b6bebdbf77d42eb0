"""CPUE standardisation: the cost of a large logbook, R's answer, and bias and coverage."""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

import fishschool as fs

FACTORS, RUNS = ["month", "area", "vessel"], 300
ODDS = {"delta-lognormal": 0.7, "rare zeros": 5.0, "mostly zeros": -1.8}  #: log odds of a catch
R = """
given <- commandArgs(TRUE); d <- read.csv(given[1]); names <- c("year", given[-1])
d[names] <- lapply(d[names], factor); options(contrasts = c("contr.sum", "contr.poly"))
y <- seq_len(nlevels(d$year)); terms <- c("0", names)
rate <- lm(reformulate(terms, "log(catch / effort)"), d[d$catch > 0, ])
index <- exp(coef(rate)[y]); v <- vcov(rate)[y, y]
if (any(d$catch == 0)) {
  odds <- glm(reformulate(terms, "catch > 0"), binomial, d, control = list(epsilon = 1e-14))
  p <- plogis(coef(odds)[y]); index <- index * p; v <- v + outer(1 - p, 1 - p) * vcov(odds)[y, y]
}
g <- diag(length(y)) - outer(rep(1, length(y)), index / sum(index))
cat(sprintf("%.15g", c(index / mean(index), sqrt(expm1(diag(g %*% v %*% t(g)))))))
"""


def logbook(seed, kind, count=3000, vessels=40, years=15):
    """Return trips and the true index. None of the library's code is used.

    The stock halves, new vessels are better, some vessels fish far more often than others, and the
    fleet drifts to the better areas.
    """
    random = np.random.default_rng(seed)
    stock = np.geomspace(1, 0.5, years) * np.exp(random.normal(0, 0.1, years))
    place = random.choice(vessels, count, p=random.dirichlet(np.full(vessels, 3)))
    year = (years * (0.6 * place / vessels + random.uniform(-0.2, 0.6, count))).astype(int)
    year = np.where((year < 0) | (year >= years), random.integers(years, size=count), year)
    month, area = random.integers(12, size=count), random.binomial(5, 0.3 + 0.4 * year / years)
    power = 0.8 * np.arange(vessels) / vessels + random.normal(0, 0.2, vessels)
    others = power[place] - power.mean() + 0.1 * (area - 2.5) + 0.3 * np.cos(month * np.pi / 6)
    effort, noise = random.uniform(4, 12, count), random.lognormal(0, 0.7, count)
    rate = stock[year] * np.exp(others)
    if kind in ODDS:
        odds = ODDS[kind] + np.log(stock)
        noise *= random.random(count) < expit(odds[year] + others)
        stock = stock * expit(odds)
    elif kind == "gamma":
        noise = random.gamma(2, size=count)
    elif kind == "schools":  # a Poisson number of schools, each of a gamma weight: Tweedie
        noise = random.gamma(2 * random.poisson(0.25 * rate * effort)) / (rate * effort)
    elif kind == "vessel-years":
        noise *= random.lognormal(0, 0.2, (vessels, years))[place, year]
    elif kind == "creep":
        noise *= 1.02**year
    columns = {"year": 1991 + year, "catch": effort * rate * noise, "effort": effort}
    frame = pd.DataFrame(columns | {"month": month + 1, "area": area, "vessel": place})
    return frame, stock / stock.mean()


def size(vessels):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trips.csv"
        logbook(0, "delta-lognormal", 200_000, vessels, 25)[0].round(3).to_csv(path, index=False)
        marks = [time.process_time()]
        book = fs.read_logbook(path)
        marks.append(time.process_time())
        repr(result := fs.cpue.standardise(book, FACTORS, "delta-lognormal"))
        marks.append(time.process_time())
        fs.report(result, path.with_suffix(".html"))
        marks.append(time.process_time())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak /= 2**20 if sys.platform == "darwin" else 2**10
    print(f"200,000 records, {vessels:,} vessels, 25 years, 12 months and 6 areas; delta-lognormal")
    print("  read {:.1f} s, fit and check {:.1f} s, report {:.1f} s".format(*np.diff(marks)))
    print(f"  peak memory {peak:.0f} MB")


def against_r(frame, factors):
    """Return the largest relative differences from `lm` and `glm`: in the index, and in its CV."""
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(data := Path(folder) / "trips.csv", index=False)
        (script := Path(folder) / "index.R").write_text(R)
        printed = subprocess.check_output(["Rscript", script, data, *factors], text=True)
    ours = fs.cpue.standardise(fs.read_logbook(frame), factors, "delta-lognormal").series
    theirs = np.array(printed.split(), float).reshape(2, -1).T
    return (ours[["index", "cv"]] / theirs - 1).abs().max()


def recovery(kind):
    rows = []
    for seed in range(RUNS):
        frame, truth = logbook(seed, kind)
        model = "lognormal" if frame["catch"].all() else "delta-lognormal"
        try:
            result = fs.cpue.standardise(fs.read_logbook(frame), FACTORS, model)
        except fs.InputError:
            continue
        ends, trend = result.intervals("index"), truth[-1] / truth[0]
        low, high = result.summary().loc["last_over_first", ["low", "high"]]
        nominal = result.series["nominal"].to_numpy()
        rows.append(
            {
                "nominal bias": np.log(nominal[-1] / nominal[0] / trend),
                "bias": np.log(result.estimates["last_over_first"] / trend),
                "coverage": low <= trend <= high,
                "yearly coverage": ((ends["low"] <= truth) & (truth <= ends["high"])).mean(),
                "zeros": (frame["catch"] == 0).mean(),
                "doubted": bool(result.doubts),
            }
        )
    table = pd.DataFrame(rows)
    means = table.mean()
    means["error of bias"] = table["bias"].sem()
    means[["nominal bias", "bias"]] = np.expm1(means[["nominal bias", "bias"]])
    return {**(100 * means), "refused": RUNS - len(rows)}


def main():
    size(300)
    size(2950)
    for kind in ("lognormal", "delta-lognormal") if shutil.which("Rscript") else ():
        gaps = against_r(logbook(0, kind)[0], FACTORS)
        print("Against R, {}: index {:.0e}, CV {:.0e}".format(kind, *gaps))
    kinds = ["lognormal", *ODDS, "gamma", "schools", "vessel-years", "creep"]
    rows = {kind: recovery(kind) for kind in kinds}
    print(f"\n{RUNS} logbooks of each kind, of 3,000 records. Last year ÷ first, in per cent:")
    print(pd.DataFrame(rows).T.round(1).to_string())


if __name__ == "__main__":
    main()
