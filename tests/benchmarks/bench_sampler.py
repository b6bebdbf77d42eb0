"""surplus.sample beside JAGS on both albacore posteriors: effective draws per CPU second.

Both are timed with their warm-up, on one core, and judged by their slowest quantity with the same
estimator (the smaller of bulk and tail effective size). Ours also pays for its convergence checks.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from scipy import stats

import fishschool as fs

JAGS_CHAINS, JAGS_THIN = 4, 20


@dataclass
class Case:
    data: object
    shape: float
    priors: dict
    jags_priors: str
    jags_start: dict
    jags_iterations: int


def atlantic():
    """Meyer and Millar's (1999) priors."""
    priors = {
        "r": stats.lognorm(0.50998, scale=0.25158),
        "k": stats.lognorm(0.51569, scale=154.92),
        "q": stats.loguniform(0.01, 2),
        "process_variance": stats.invgamma(3.785518, scale=0.010223),
        "observation_variance": stats.invgamma(1.708603, scale=0.008613854),
    }
    in_jags = """
      r ~ dlnorm(log(0.25158), pow(0.50998, -2))
      k ~ dlnorm(log(154.92), pow(0.51569, -2))
      log_qk ~ dunif(log(0.01 * k), log(2 * k))
      process_precision ~ dgamma(3.785518, 0.010223)
      observation_precision ~ dgamma(1.708603, 0.008613854)
      process_sd <- pow(process_precision, -0.5)
      observation_sd <- pow(observation_precision, -0.5)"""
    start = {"r": 0.3, "k": 270, "log_qk": 4.2}
    return Case(fs.datasets.atlantic_albacore(), 1.0, priors, in_jags, start, 100_000)


def indian_ocean():
    """Wide uniform priors, and Lee, Kitakado and Kim's (2019) shape."""
    priors = {"r": stats.uniform(0.05, 1.95), "k": stats.uniform(50_000, 950_000)}
    priors |= dict.fromkeys(["process_sd", "observation_sd"], stats.uniform(0.01, 0.49))
    in_jags = """
      r ~ dunif(0.05, 2)
      k ~ dunif(50000, 1000000)
      log_qk ~ dunif(-10, 10)
      process_sd ~ dunif(0.01, 0.5)
      observation_sd ~ dunif(0.01, 0.5)
      process_precision <- pow(process_sd, -2)
      observation_precision <- pow(observation_sd, -2)"""
    start = {"r": 0.35, "k": 370_000, "log_qk": 0.2, "process_sd": 0.1, "observation_sd": 0.1}
    return Case(fs.datasets.albacore().select(index="r3"), 0.5, priors, in_jags, start, 100_000)


def ours(case, seed):
    started = time.process_time()
    result = fs.surplus.sample(case.data, case.shape, priors=case.priors, seed=seed)
    return result, time.process_time() - started


def jags(case, names):
    """Return each quantity's draws, chain by draw, and the CPU time. It starts near the answer."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_job(folder, case, names)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(["jags", "job"], cwd=folder, check=True, capture_output=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        chains = np.array([np.loadtxt(f, usecols=1) for f in sorted(folder.glob("CODAchain*"))])
        rows = map(str.split, (folder / "CODAindex.txt").read_text().splitlines())
        return {key: chains[:, int(first) - 1 : int(last)] for key, first, last in rows}, seconds


def write_job(folder, case, names):
    model = Path(__file__).with_name("state_space.jags").read_text()
    (folder / "model").write_text(model.replace("# PRIORS", case.jags_priors))
    catch, index = case.data.total_catch.to_numpy(), case.data.index.iloc[:, 0]
    seen = np.flatnonzero(index.notna())
    data = {"catch": catch, "index": index.dropna(), "year": seen + 1, "shape": case.shape}
    (folder / "data").write_text(as_r(data | {"years": len(catch), "points": len(seen)}))
    job = ['model in "model"', 'data in "data"', f"compile, nchains({JAGS_CHAINS})"]
    depletion = (index / index.max()).interpolate(limit_direction="both")
    for chain in range(1, JAGS_CHAINS + 1):
        start = as_r(case.jags_start | {"depletion": depletion, ".RNG.seed": chain})
        (folder / f"start{chain}").write_text(f'{start}".RNG.name" <- "base::Mersenne-Twister"\n')
        job.append(f'parameters in "start{chain}", chain({chain})')
    job += ["initialize", "adapt 1000", "update 4000"]
    job += [f"monitor {name}, thin({JAGS_THIN})" for name in names]
    (folder / "job").write_text("\n".join([*job, f"update {case.jags_iterations}", "coda *\n"]))


def as_r(values):
    texts = {name: ", ".join(map(str, np.ravel(value))) for name, value in values.items()}
    return "".join(f'"{name}" <- c({text})\n' for name, text in texts.items())


def effective(values):
    tail = array_stats.ess(values, method="tail", prob=(0.05, 0.95))
    return float(min(array_stats.ess(values, method="bulk"), tail))


def between_seeds(samples, share):
    """Return the effective size that the scatter of a quantile between seeds implies."""
    cut = pd.concat(samples).quantile(share)
    return share * (1 - share) / pd.DataFrame([(draws <= cut).mean() for draws in samples]).var()


def compare(title, case, seeds):
    samples, claimed, seconds, converged = [], [], [], 0
    for seed in range(seeds):
        result, spent = ours(case, seed)
        samples.append(result.draws)
        claimed.append(result.convergence[["ess_bulk", "ess_tail"]].min(axis=1))
        seconds.append(spent)
        converged += result.converged
    rates = [size.min() / spent for size, spent in zip(claimed, seconds, strict=True)]
    table = pd.DataFrame({"median": pd.concat(samples).median()})
    table["effective"] = pd.DataFrame(claimed).median()
    table = table.assign(**{f"seeds {p:.0%}": between_seeds(samples, p) for p in (0.05, 0.5, 0.95)})
    confirmed = stats.hmean(table.filter(like="seeds"), axis=1).min() / np.mean(seconds)
    print(f"\n{title}: {converged} of {seeds} seeds converged, {np.mean(seconds):.2f} s each")
    print(f"ours: {np.median(rates):,.0f} effective draws/s (worst seed {min(rates):,.0f});")
    print(f"      {confirmed:,.0f} by the scatter between seeds, over three quantiles")
    if shutil.which("jags"):
        draws, spent = jags(case, table.index)
        table["JAGS median"] = pd.Series({name: np.median(x) for name, x in draws.items()})
        table["JAGS effective"] = pd.Series({name: effective(x) for name, x in draws.items()})
        rate = table["JAGS effective"].min() / spent
        print(f"JAGS: {rate:.1f} effective draws/s in {spent:.0f} s")
        print(f"ratio: {np.median(rates) / rate:,.0f}; by the scatter, {confirmed / rate:,.0f}")
        print(f"       {min(rates) / rate:,.0f} for the worst seed")
    else:
        print("JAGS is not installed, so there is no comparison.")
    print(table.to_string(float_format="{:.5g}".format))


def default_run():
    """Time a default run in a new process, with its imports."""
    code = (
        "import resource, fishschool as fs;"
        "result = fs.surplus.sample(fs.datasets.albacore().select(index='r3'));"
        "used = resource.getrusage(resource.RUSAGE_SELF);"
        "print(f'{used[0] + used[1]:.1f} s, {used[2] / 1024:.0f} MB, converged {result.converged}')"
    )
    done = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True)
    print(f"Default Indian Ocean albacore run, with imports: {done.stdout.strip()}")


def main(seeds=40):
    default_run()
    ours(atlantic(), 0)  # so that no seed pays for the imports
    compare("South Atlantic albacore", atlantic(), seeds)
    compare("Indian Ocean albacore", indian_ocean(), seeds)


if __name__ == "__main__":
    main()
