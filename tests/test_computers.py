"""The library on other computers: Windows's streams and processes, and a browser's Python."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

import pytest

import fishschool as fs

RESULTS = """
import fishschool as fs
stock = fs.datasets.atlantic_albacore()
fit = fs.surplus.fit(stock, restarts=0)
future = fs.projection.run(fit, catch=10, years=3, runs=20, seed=1)
"""
# With -c, as in a notebook, a new process has no file from which to import these functions.
NOTEBOOK = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

def mine(shape):
    return fs.surplus.fit(stock, shape=shape, restarts=0)

with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    there, here = (fs.scenarios.run(mine, {"shape": [0, 1]}, executor=x) for x in (pool, None))
    tested = fs.strategies.evaluate(fit, {"own": lambda table: 7}, years=3, runs=2, executor=pool)
print(there.table.equals(here.table), list(there.table["status"]), tested["own"].limit.max().max())
"""


def python(code, **variables):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | variables, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode("cp1252")


def test_results_can_be_written_to_a_windows_file():
    exec(RESULTS, made := {})
    fit, ages = made["fit"], fs.datasets.albacore_ages()
    options = fs.projection.compare(fit, {"low": {"catch": 10}}, years=3, runs=20, seed=1)
    others = (fs.diagnostics.review(fit), fs.aspm.per_recruit(ages))
    for result in (fit, made["future"], options, *others):
        assert str(result).encode("cp1252").decode("cp1252") == str(result)


def test_anything_can_be_printed_to_a_windows_pipe():
    said = python(f"{RESULTS}\nprint(future, ['B₀ ≥ σ', 'año 鱼'])", PYTHONIOENCODING="cp1252")
    assert said.strip().endswith("['B0 >= sigma', 'año \\u9c7c']")


@pytest.mark.slow
def test_a_notebooks_functions_reach_spawned_processes():
    assert python(RESULTS + NOTEBOOK).strip() == "True ['kept', 'kept'] 7.0"


def test_work_that_cannot_be_sent_and_processes_that_stop_are_explained():
    lock = threading.Lock()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        with pytest.raises(fs.InputError, match="cannot be sent"):
            fs.scenarios.run(lambda x: lock, {"x": [1]}, executor=pool)
        with pytest.raises(fs.InputError, match="processes stopped"):
            fs.scenarios.run(lambda x: os._exit(1), {"x": [1]}, executor=pool)


def test_workbooks_and_process_pools_are_imported_only_when_they_are_used():
    absent = ["xlsxwriter", "python_calamine", "docx", "concurrent.futures.process"]
    hide = f"import sys; sys.modules.update(dict.fromkeys({absent}))"
    use = "[getattr(fs, name) for name in fs.__all__]; fs.scenarios.run(fit, {'shape': [0]})"
    assert python(f"{hide}{RESULTS}{use}; print(fit.converged)").strip() == "True"
