import io
import subprocess
import sys

import pytest

from fishschool.cli import doctor, main


@pytest.fixture
def problems(folder, monkeypatch, capsys):
    """Run the doctor, without its slow check, and return what it says."""
    monkeypatch.setattr(doctor, "START_KERNEL", "")
    main(["copy", str(folder)])

    def examine():
        assert main(["doctor", str(folder)]) == 1
        said = capsys.readouterr().out
        assert said.count("PROBLEM") == 1
        return said

    return examine


@pytest.mark.slow
def test_this_install_is_well(folder, capsys):
    assert main(["doctor", str(folder)]) == 0, capsys.readouterr().out
    assert "All is well" in capsys.readouterr().out


def test_a_missing_package(problems, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    assert "xlsxwriter" in (said := problems()) and "--force-reinstall" in said
    monkeypatch.setenv("FISHSCHOOL_CHECKOUT", ".")
    assert "python start.py repair" in problems()


def test_a_missing_solution(problems, originals):
    (originals / "solutions/05_f_deviates.ipynb").unlink()
    assert "Missing: solutions/05_f_deviates.ipynb" in problems()


def test_a_damaged_notebook(problems, folder):
    (folder / "course/05_f_deviates.ipynb").write_text('{"cells": [')
    assert "is damaged. Run `fishschool restore 05`" in problems()


def test_an_unwritable_folder_is_tried_once(problems, folder, monkeypatch):
    def refuse(path, *arguments, usual=io.open, **options):
        if str(path).startswith(str(folder / ".doctor")):
            tries.append(path)
            raise PermissionError(13, "Access is denied")
        return usual(path, *arguments, **options)

    tries = []
    monkeypatch.setattr(io, "open", refuse)
    assert "Your work can be saved: no" in problems() and len(tries) == 1


def test_missing_pages(problems, monkeypatch, tmp_path):
    monkeypatch.setenv("JUPYTERLAB_DIR", str(tmp_path))
    assert "JupyterLab's pages are not in" in problems()


def test_missing_sliders(problems, monkeypatch):
    monkeypatch.setattr("jupyter_core.paths.jupyter_path", lambda *_: [])
    assert "shows sliders" in problems()


def test_a_kernel_that_does_not_answer(problems, monkeypatch):
    monkeypatch.setattr(doctor, "START_KERNEL", "raise RuntimeError('Kernel did not respond')")
    assert "Kernel did not respond" in (said := problems()) and "firewall" in said


def test_the_command_loads_when_numpy_does_not():
    code = "import sys; sys.modules['numpy'] = None; import fishschool.cli as c; c.main(['-h'])"
    assert "doctor" in subprocess.check_output([sys.executable, "-c", code], text=True)
