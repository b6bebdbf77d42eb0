"""What worked with a release works today. tests/released has the record of each release."""

import json
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import fishschool as fs

ROOT = Path(__file__).parents[1]
interface = SimpleNamespace(**runpy.run_path(str(ROOT / "tests/released/interface.py")))
RECORDS = sorted(ROOT.glob("tests/released/*.json"))
#: Differences that are meant. None stops a released call from running.
MEANT = {
    # It is None, which still means 1, unless the rows are year classes and so are already paired.
    "fs.recruitment.fit: the default of lag is not 1",
    # It is None, which still means 7 for months. Days and weeks have seasons of their own.
    "fs.read_monthly: the default of season_start is not 7",
    # It is None, which still means "f-deviates" for months: the only step that 0.1.0 could read.
    "fs.depletion.fit: the default of model is not 'f-deviates'",
}


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_bytes())


def arguments(signature):
    """Return the position (None for a keyword) and the default ("" for none) of each argument."""
    star = signature.index("*") if "*" in signature else len(signature)
    parts = [word.partition("=") for word in signature if word != "*"]
    return {name: (i if i < star else None, default) for i, (name, _, default) in enumerate(parts)}


def breaks(old, new):
    """Yield each way in which a call to the signature `old` would not suit `new`."""
    if new is None:
        yield "it cannot be called"
        return
    old, new = arguments(old), arguments(new)
    for name, (position, default) in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif new[name][0] != position:
            yield f"{name} has moved"
        elif default and new[name][1] != default and not (default == "..." and new[name][1]):
            yield f"the default of {name} is not {default}"
    for name in new.keys() - old.keys():
        if not new[name][1] and not name.startswith("*"):
            yield f"{name} is new, and is not optional"


def broken_names(names):
    for name, old in names.items():
        try:
            value = interface.find(name)
        except AttributeError:
            yield f"{name} is gone"
            continue
        if old is not None:
            yield from (f"{name}: {fault}" for fault in breaks(old, interface.signature(value)))
        elif "()." in name and value is not None:
            yield f"{name} has become a method"


def test_names_and_signatures_are_kept(release):
    assert [fault for fault in broken_names(release["names"]) if fault not in MEANT] == []


def test_commands_and_their_flags_are_kept(release):
    today = interface.commands(ROOT)
    faults = {name: list(breaks(old, today.get(name))) for name, old in release["commands"].items()}
    assert {name: found for name, found in faults.items() if found} == {}


def test_a_subclass_needs_no_new_method(release):
    for name, methods in release["abstract"].items():
        assert interface.find(name).__abstractmethods__ <= set(methods), name


def test_every_check_and_quiz_is_found(release, capsys):
    for name in release["checks"]:
        fs.check(name, ...)
        assert capsys.readouterr().out.startswith("Not tried yet."), name
    for lesson in release["quizzes"]:
        fs.quiz(lesson)
        assert "(a)" in capsys.readouterr().out, lesson


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda data, shape=1.0, *, seed=0: 0, []),
        (lambda data, shape=1.0, more=2, *, other=3, seed=0, **rest: 0, []),
        (
            lambda table, shape=1.0, *, seed=0: 0,
            ["data is gone", "table is new, and is not optional"],
        ),
        (lambda data, more=2, shape=1.0, *, seed=0: 0, ["shape has moved"]),
        (lambda data, *, shape=1.0, seed=0: 0, ["shape has moved"]),
        (
            lambda data, /, shape=1.0, *, seed=0: 0,
            ["data is gone", "data/ is new, and is not optional"],
        ),
        (lambda data, shape=0.5, *, seed=0: 0, ["the default of shape is not 1.0"]),
        (lambda data, shape=1.0, *, seed: 0, ["the default of seed is not 0"]),
        (lambda data, shape=1.0, *, seed=0, more: 0, ["more is new, and is not optional"]),
        (7, ["it cannot be called"]),
    ],
)
def test_a_changed_signature_is_noticed(changed, faults):
    old = interface.signature(lambda data, shape=1.0, *, seed=0: 0)
    assert list(breaks(old, interface.signature(changed))) == faults


def test_a_change_to_the_library_is_noticed(release, monkeypatch):
    table = type(interface.results()["read_annual()"])
    monkeypatch.delattr("fishschool.surplus.state_space.advance")
    monkeypatch.delattr(table, "total_catch")
    monkeypatch.setattr(table, "years", lambda self: 0)
    monkeypatch.setattr(table, "select", lambda self, years=None: 0)
    monkeypatch.delitem(fs.tables.readers.Arguments.__annotations__, "sheet")
    assert set(broken_names(release["names"])) >= {
        "fishschool.surplus.state_space.advance is gone",
        "read_annual().total_catch is gone",
        "read_annual().years has become a method",
        "read_annual().select: index is gone",
        "fs.read_ages: sheet is gone",
    }
