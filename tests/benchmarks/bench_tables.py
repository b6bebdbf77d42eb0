"""The cost of reading and changing tables: python tests/benchmarks/bench_tables.py"""

import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

import fishschool as fs
from fishschool import resources
from fishschool.tables import preview

# In a process of its own, so that the peak of memory is the reader's. Only Linux reports that.
READ = """
import pathlib, re, sys, time
from fishschool import read_logbook
start, status = time.process_time(), pathlib.Path("/proc/self/status")
read_logbook(sys.argv[1])
peak = int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]) if status.exists() else "nan"
print(f"  {sys.argv[1][-4:]:<6}{time.process_time() - start:5.1f} s, {float(peak) / 1e3:.0f} MB")
"""


def logbook(count=200_000):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"date": np.datetime64("2000-01-01") + random.integers(0, 7300, count)})
    frame["vessel"] = [f"V{number:03}" for number in random.integers(0, 300, count)]
    for name in ("area", "gear", "port"):
        frame[name] = random.choice(["a", "b", "c", "d"], count)
    for name in ("lat", "lon", "depth", "effort", "catch"):
        frame[name] = random.uniform(1, 90, count).round(2)
    print(f"read_logbook, {count:,} records of 10 columns: CPU time, peak memory", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(Path(folder, "book.csv"), index=False)
        frame.to_excel(Path(folder, "book.xlsx"), index=False, engine="xlsxwriter")
        for path in sorted(Path(folder).iterdir()):
            subprocess.run([sys.executable, "-c", READ, path], check=True)


def main():
    path = resources.folder("data") / "yellowfin.csv"
    stock = fs.read_annual(path)
    frame, catch = stock.to_frame(), stock.catch
    work = {
        "pandas.read_csv, with no checks": lambda: pd.read_csv(path),
        "read_annual, from the file": lambda: fs.read_annual(path),
        "read_annual, from a DataFrame": lambda: fs.read_annual(frame),
        "preview": lambda: preview(path),
        "select": lambda: stock.select(years=(1972, 2007), index=["japan"]),
        "replace": lambda: stock.replace(catch=catch),
    }
    print("Yellowfin table (71 years, 9 fleets, 2 indices), CPU time")
    for name, call in work.items():
        seconds = timeit.timeit(call, timer=time.process_time, number=200) / 200
        print(f"  {name:<34}{1000 * seconds:6.2f} ms")


if __name__ == "__main__":
    main()
    logbook()
