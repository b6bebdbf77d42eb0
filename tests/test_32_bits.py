"""32-bit Python, such as a browser's, where `take`, `repeat` and `bincount` refuse an int64 index.

A generator's integers are int64 even there. Here they are given another type of the same size,
which arithmetic and indexing pass on and `astype(np.intp)` removes. Those calls then refuse it.
"""

import ast
import sys
from pathlib import Path

import numpy as np
import pytest

import fishschool as fs

PACKAGE = Path(fs.__file__).parent
#: For each function, the place of the argument that must fit in `np.intp`.
STRICT = {"take": 1, "repeat": 1, "bincount": 0, "put": 1, "choose": 0}
WIDE = np.dtype("q")

pytestmark = pytest.mark.skipif(WIDE.char == np.dtype(np.intp).char, reason="no second int64 here")


def widened(name):
    def draw(self, *arguments, **options):
        found = getattr(np.random._generator.Generator, name)(self, *arguments, **options)
        is_index = isinstance(found, np.ndarray) and found.dtype == np.int64
        return found.view(WIDE) if is_index else found

    return draw


def strict(function, place):
    def call(*arguments, **options):
        ours = sys._getframe(1).f_globals["__name__"].startswith(("fishschool", __name__))
        index = arguments[place] if len(arguments) > place else None
        if ours and isinstance(index, np.ndarray) and index.dtype.char == WIDE.char:
            raise TypeError("Cannot cast array data from dtype('int64') to dtype('int32')")
        return function(*arguments, **options)

    return call


@pytest.fixture(autouse=True)
def narrow(monkeypatch):
    draws = ("choice", "integers", "permutation", "poisson", "binomial", "multinomial")
    kind = type("Generator", (np.random.Generator,), {name: widened(name) for name in draws})
    usual = np.random.default_rng
    monkeypatch.setattr(np.random, "Generator", kind)
    monkeypatch.setattr(np.random, "default_rng", lambda seed=None: kind(usual(seed).bit_generator))
    for name, place in STRICT.items():
        monkeypatch.setattr(np, name, strict(getattr(np, name), place))


def test_the_imitation_refuses_what_32_bits_would():
    drawn = np.random.default_rng(1).choice(3, 5)
    for call in (np.bincount, lambda x: np.take(drawn, x), lambda x: np.repeat(drawn, x)):
        with pytest.raises(TypeError, match="int32"):
            call(np.sort(drawn[::-1]))
        call(drawn.astype(np.intp))


def test_arrays_own_methods_are_not_used():
    """`array.take(rows)` cannot be intercepted, so the library writes `np.take(array, rows)`."""
    owners = {
        ast.unparse(node.func.value)
        for path in PACKAGE.rglob("*.py")
        if "teaching" not in path.relative_to(PACKAGE).parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("take", "repeat")
    }
    assert {x for x in owners if x != "np" and not x.endswith(("problem", ".index"))} == set()


def test_a_posterior_a_bootstrap_and_their_futures():
    stock = fs.datasets.atlantic_albacore()
    posterior = fs.surplus.sample(stock, max_iterations=32)
    for result in (posterior, fs.surplus.fit(stock, restarts=1).bootstrap(20, seed=1)):
        fs.projection.run(result, catch=10, years=3, runs=30, seed=1)


def test_simulated_records_and_their_fits():
    book = fs.cpue.simulate([300, 200, 100], seed=1).data
    assert fs.cpue.standardise(book, factors=["quarter", "area", "vessel"]).summary() is not None
    fish = fs.lengths.simulate(seed=1).data
    assert fs.lengths.growth(fish).converged
    assert fs.lengths.catch_curve(fish).converged
