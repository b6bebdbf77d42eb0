"""What a spreadsheet user types, in a real IPython shell. ¶ ends a line."""

import subprocess
import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from fishschool.teaching import messages, slips

SET_UP = """
import numpy as np
import fishschool as fs
catch, rate = np.array([1.0, 2.0]), 0.2
stock = fs.datasets.albacore()
fit = fs.depletion.leslie([50, 26, 12, 7], [1, 1, 1, 1])
table = fit.summary()
"""
SLIPS = {
    "a power is `**`": ["x = rate^2", "x = catch ^ 2", "x = 2^3", "x = (1 - rate)^(1/12)"],
    "`np.log(x)`": ["x = LN(2)", "x = ln(2)", "x = np.ln(2)", "x = LOG(2)", "x = np.LN(2)"],
    "`np.sum(values)`": ["x = SUM(catch)", "x = SUMA(catch)"],
    "`np.mean(values)`": ["x = AVERAGE(catch)", "x = mean(catch)"],
    "ddof=1": ["x = STDEV.S(catch)"],
    "`np.exp(": ["x = EXP(1)", "x = e**2"],
    "`True`": ["x = TRUE", "x = true"],
    "no percent sign": ["x = 20%", "x = 20% * catch", "x = np.log(20 %)"],
    "no commas": [
        "x = 2,400",
        "x = 0,2",
        "x = 1,050",
        "x = 0,05 * rate",
        "x = np.exp(-0,2)",
        'x = {"a": 5, "b": 0,35}',
    ],
    "still unfilled": ["x = 2 * ...", "x = np.log(...)", "fs.surplus.fit(...)", "y = ...¶y.size"],
    "Delete the three dots": ["x = ... 5"],
    "Did you mean `catch`": ["x = Catch", "x = cacth.sum()"],
    'quotes: `"overfished"`': ["x = overfished"],
    "has not been run: the one that begins `# The biology`": ["ages.weight"],
    "`import matplotlib.pyplot as plt`": ["plt.show()"],
    "no `=` of its own": ["=2*3", "x = =2*3"],
    "`*` may be missing": ["x = 2rate", "x = rate(1 + 2)", "x = 2 x 3"],
    "plain signs": ["x = 2 × 3", "x = −1", "x = rate²"],
    "straight quotes": ["x = “red”"],
    "cell addresses": ["x = SUM(A1:A9)", "x = B12 * 2"],
    "symbols of an equation": ["z = M + rate", "x = R0 * 2"],
    "This cell has: `month`, `a50`": ["def f(month, a50):¶    return m - a50¶f(1, 2)"],
    'quotes: `"fish-rate"`': ["fs.depletion.fit(stock, model=fish-rate)"],
    "with no quotes. In": ['fs.surplus.fit("stock")', 'fs.errors.choice("x", "True", [True])'],
    "does not solve": ["rate * 2 = 0.2"],
    "write a colon": ["stock.total_catch.loc[1979-1983]"],
    'fit.draws["n0"]': ["np.mean(n0)"],
    "semicolons": ["x = max(1; 2)"],
    "unit out": ["x = 250 t"],
    "brackets do not match": ["x = np.log((2)", "x = 2)"],
    "quote is missing": ['x = "red'],
    "spaces at the start": ["def f():¶return 1"],
    "ends with a colon": ["def f()¶    return 1"],
    "needs its name too": ["fs.surplus.fit(shape=1, stock)"],
    "use square ones": ['fit.estimates("q")'],
    "takes round brackets": ["np.log[2]", 'fit.summary["q"]'],
    "before the next dot": ["fit.summary.loc"],
    'fit.estimates["q"]': ["fit.q"],
    "Did you mean `estimates`": ["fit.estimate"],
    "There are: n0": ['fit.estimates["Q"]'],
    "Pick a row with `.loc['q']`": ['table["q"]'],
    "It has: `'meaning'`, `'estimate'`": ['table["Estimate"]'],
    "Did you mean `shape`": ["fs.surplus.fit(stock, Shape=1)"],
    "`np.array([1, 2, 3])`": ["x = [1, 2] * 0.5", "x = [1, 2] / 2"],
    "Text is mixed": ['x = "2" / 3', 'x = np.max(catch, axis=0)¶y = "2" / 3'],
    "`max(a, b)`": ["x = np.max(rate, 0.5)", "x = np.min(np.max(rate, 0.1), 0.3)"],
    "`values.tail(": ["x = np.mean(tail(3))"],
    "go in one list": ["np.mean(1, 2, 3)", "np.sum(1.5, 2.5)"],
    "counts from 0": ["catch[2]"],
    "Python stopped": ["raise RuntimeError"],
}


@pytest.fixture(scope="module")
def shell():
    main = sys.modules["__main__"]
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    shell.run_cell(SET_UP).raise_error()
    slips.load_ipython_extension(shell).cells = ["# The biology\nages = 1"]
    yield shell
    sys.modules["__main__"] = main


@pytest.fixture
def run(shell, monkeypatch):
    def run(code):
        shown = []
        monkeypatch.setattr(messages, "show", lambda *forms, **_: shown.append(forms))
        return shell.run_cell(code.replace("¶", "\n")), shown

    return run


@pytest.mark.parametrize(("code", "words"), [(x, k) for k, own in SLIPS.items() for x in own])
def test_a_slip_gets_a_plain_sentence(run, code, words):
    ((_, text),) = run(code)[1]
    assert words in text


def test_the_error_stays_an_error_with_its_traceback_at_hand(run, shell):
    slips.load_ipython_extension(shell)  # a second time
    result, ((markup, text),) = run("x = 1¶y = '<b>' and LN(x)")
    assert isinstance(result.error_in_exec, NameError) and "line 2 of this cell" in text
    assert "Traceback" in markup.partition("<details>")[2] and "'<b>'" not in markup


@pytest.mark.parametrize(
    "code",
    ["x = [1,2]", "x = max(1,2)", "x, y = 1, 2", "x = '2^3'  # 2,400", "f = dict(¶a=(1,2),¶)"],
)
def test_sound_code_gets_no_remark(run, code):
    result, shown = run(code)
    assert result.success and not shown


def test_the_librarys_own_refusal_needs_no_second_sentence(run):
    result, shown = run("fs.surplus.fit(stock, shape=-5)")
    assert not result.success and not shown


@pytest.mark.slow
def test_only_a_lesson_changes_ipython():
    code = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
before = shell._showtraceback, {k: list(x) for k, x in shell.events.callbacks.items()}
import fishschool as fs
fs.check, fs.lesson, fs.explore
assert before == (shell._showtraceback, shell.events.callbacks)
fs.lesson("07")
shell.run_cell("stock")
"""
    said = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "`stock` is made in a cell that has not been run" in said
