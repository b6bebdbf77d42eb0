"""The stochastic yellowfin fit beside TMB's (Debian: apt install r-cran-tmb g++ make).

Each program is timed from tables in memory to its optimum, and the median of `REPEATS` fits is
given. TMB is handed a start, and ours also has to find one.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from bench_aspm import stochastic_yellowfin, timed

REPEATS = 15
MARGINAL = {"plain": {}, "full": {"rho": 0.3, "bias_correction": True, "sigma_index": None}}


def tmb(fit, ends):
    ages, stock = fit.settings["ages"], fit.data
    tables = {
        "catches": stock.catch,
        "selectivity": ages.selectivity[stock.catch.columns],
        "index": stock.index.fillna(0),
        "seen": ages.selectivity["longline"],
        "mortality": ages.natural_mortality,
        "weight": ages.weight_mid,
        "spawning": ages.maturity * ages.fecundity,
        "repeats": [REPEATS],
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, table in (tables | ends).items():
            np.savetxt(Path(folder, f"{name}.csv"), table, delimiter=",")
        for name in ("aspm.cpp", "aspm.R"):
            shutil.copy(Path(__file__).with_name(name), folder)
        run = subprocess.run(["Rscript", "aspm.R"], cwd=folder, capture_output=True, text=True)
        if run.returncode:
            raise SystemExit(run.stderr[-3000:])
        return {name: np.loadtxt(Path(folder, f"{name}.txt")) for name in ("found", *MARGINAL)}


def marginal(**settings):
    """Return the same figures as aspm.R does, by name, and the ends of two profiles."""

    def work():
        fit = stochastic_yellowfin(sigma_r="estimate", restarts=0, **settings)
        return fit, fit.summary()

    (fit, table), seconds = timed(work)
    table.loc["last biomass"] = fit.intervals("biomass").iloc[-1]
    found = {"seconds": seconds, "objective": fit.objective}
    for name, row in table.loc[["b0", "sigma_r", "last biomass"]].iterrows():
        error = np.log(row["high"] / row["estimate"]) / 1.959964
        found |= {name: row["estimate"], f"standard error of log {name}": error}
    ends = []
    for name in ("b0", "sigma_r"):
        profile = fit.profile(name)
        ends += profile.interval
        found |= {f"rise at {name} = {end:.5g}": profile.cutoff for end in profile.interval}
    return found, ends


def usual_time(fit, **changes):
    def work():
        again = fit.refit(**changes)
        return again.objective, again.converged

    return np.median([timed(work)[1] for _ in range(REPEATS)])


def main():
    if not shutil.which("Rscript"):
        print("Skipped: R is not installed.", __doc__)
        return
    fit = stochastic_yellowfin(restarts=0)
    integrated = {name: marginal(**settings) for name, settings in MARGINAL.items()}
    single, seconds = usual_time(fit), usual_time(fit, restarts=2)
    theirs = tmb(fit, {name: ends for name, (_, ends) in integrated.items()})
    compiling, fitting, objective, b0, error, *spawners = theirs["found"]
    ours = fit.summary().loc["b0"]
    print(f"fishschool: {single:.3f} s from one start, {seconds:.3f} s with the default restarts")
    print(f"TMB: {fitting:.3f} s from one start, {fitting + compiling:.1f} s with its compilation")
    print(f"from one start, ours takes {single / fitting:.2f} of TMB's time")
    print(f"objective: {fit.objective:.6f} and {objective:.6f}")
    print(f"B0: {ours['estimate']:,.0f} and {b0:,.0f}")
    print(f"standard error of log B0: {np.log(ours['high'] / b0) / 1.959964:.5f} and {error:.5f}")
    gap = np.abs(fit.series["biomass"] / spawners - 1).max()
    print(f"spawning biomass differs by at most {gap:.0e} of itself")
    for name, settings in MARGINAL.items():
        table = pd.Series(integrated[name][0]).to_frame("fishschool").assign(TMB=theirs[name])
        print(f'\nsigma_r="estimate" with {settings}')
        print(table.to_string(float_format="{:.5f}".format))


if __name__ == "__main__":
    main()
