"""The pins agree with pyproject.toml, and the wheel has all that the commands need."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml
from hatchling import build
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from fishschool.cli import usb, workspace

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = [name for extra in PROJECT["optional-dependencies"].values() for name in extra]
COURSE = (ROOT / "binder/requirements.txt").read_text("utf-8")
DEVELOPMENT = (ROOT / "binder/requirements-dev.txt").read_text("utf-8")


@pytest.mark.parametrize("platform", ["windows", "macos", "linux"])
@pytest.mark.parametrize("python", ["3.11", "3.13"])
def test_the_pins_cover_the_dependencies(platform, python):
    course, development = (usb.wanted(pins, platform, python) for pins in (COURSE, DEVELOPMENT))
    assert set(course) <= set(development), "run `python binder/pin.py`"
    for pins, needs in ((course, PROJECT["dependencies"]), (development, EXTRAS)):
        versions = dict(pin.split("==") for pin in pins)
        for need in map(Requirement, needs):
            version = versions.get(canonicalize_name(need.name))
            assert version and version in need.specifier, f"{need}: run `python binder/pin.py`"


def test_the_pins_name_no_index_and_no_path():
    assert not {"/", "\\", "@"} & set(
        "".join(COURSE.splitlines()[2:] + DEVELOPMENT.splitlines()[2:])
    )


def test_the_wheel_carries_the_lessons_and_data(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    with zipfile.ZipFile(tmp_path / build.build_wheel(str(tmp_path))) as wheel:
        names = set(wheel.namelist())
        wheel.extractall(tmp_path / "site")
    bundled = {name.removeprefix("fishschool/_bundled/") for name in names if "_bundled" in name}
    checks = {
        path.relative_to(ROOT).as_posix() for path in ROOT.glob("solutions/source/*/checks.py")
    }
    catalogues = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("solutions/*/*/*.po")}
    assert bundled == {*workspace.originals(), *checks, *catalogues, "docs/glossary.md"}
    asked = (
        "import fishschool as fs; print(fs.__file__); fs.check('00.catch_rate', 15); fs.quiz('07')"
    )
    unpacked = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    said = subprocess.check_output([sys.executable, "-c", asked], env=unpacked, text=True)
    assert str(tmp_path / "site") in said and "Right." in said and "(a)" in said
    assert {"fishschool/cli/page.html", "fishschool/__init__.pyi"} <= names
    command = [sys.executable, "-m", "fishschool", "copy", "curso", "--language", "es"]
    private = unpacked | {"JUPYTER_DATA_DIR": str(tmp_path / "jupyter")}
    subprocess.run(command, env=private, cwd=tmp_path, check=True)
    for name, make in workspace.contents("es").items():
        assert (tmp_path / "curso" / name).read_bytes() == make(), name


def test_an_editable_install_has_no_copy_to_go_stale(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    with zipfile.ZipFile(tmp_path / build.build_editable(str(tmp_path))) as wheel:
        (link,) = (name for name in wheel.namelist() if ".dist-info/" not in name)
        assert Path(wheel.read(link).decode().strip()) == ROOT / "lib"


def test_no_workflow_that_runs_on_a_push_can_be_disabled_for_being_idle():
    workflows = [yaml.safe_load(path.read_bytes()) for path in ROOT.glob(".github/workflows/*")]
    events = [set(workflow[True]) for workflow in workflows]  # YAML reads the key `on` as True
    assert sorted(("push" in x, "schedule" in x) for x in events) == [(False, True), (True, False)]


def test_every_notebook_names_the_kernel_that_an_update_expects():
    for name, path in workspace.originals().items():
        if name.startswith("course/"):
            assert json.loads(path.read_bytes())["metadata"] == workspace.KERNEL, name
            assert len(workspace._digests(path)) == 1, name
