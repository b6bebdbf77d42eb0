from pathlib import Path
from unittest import mock

import nbformat
import pytest
from nbformat.sign import NotebookNotary

from fishschool.cli import lab, main

LESSON = "course/05_f_deviates.ipynb"


def run(*arguments):
    return main([str(argument) for argument in arguments])


def change(path):
    path.write_bytes(path.read_bytes().replace(b"1 < 2", b"1 < 3"))
    return path.read_bytes()


def test_the_copy_has_notebooks_and_data_and_nothing_else(folder):
    assert run("copy", folder) == 0
    assert {p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file()} == {
        *("course/00_start_here.ipynb", LESSON, "data/README.md", "data/templates/annual.csv"),
        *("solutions/00_start_here.ipynb", "solutions/05_f_deviates.ipynb", ".originals.json"),
    }


def test_work_is_kept_and_a_deleted_lesson_comes_back(folder, capsys):
    run("copy", folder)
    work = change(folder / LESSON)
    (folder / "course/00_start_here.ipynb").unlink()
    run("copy", folder)
    assert (folder / LESSON).read_bytes() == work
    assert (folder / "course/00_start_here.ipynb").exists()
    assert "newer" not in capsys.readouterr().out


def open_in_jupyter(path, run_it=False):
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata.kernelspec.display_name = "Python 3 (fishschool)"
    notebook.metadata.language_info |= {"version": "3.13.1", "file_extension": ".py"}
    if run_it:
        notebook.cells[1].outputs.append(nbformat.v4.new_output("stream", text="my result"))
    nbformat.write(notebook, path)


@pytest.mark.parametrize("opened", [False, True])
def test_a_copy_that_was_never_changed_is_brought_up_to_date(folder, originals, capsys, opened):
    run("copy", folder)
    if opened:
        open_in_jupyter(folder / LESSON)
    newest = change(originals / LESSON)
    (originals / "data/README.md").write_text("corrected")
    run("copy", folder)
    assert "up to date: course (05), data/README.md." in capsys.readouterr().out
    assert (folder / LESSON).read_bytes() == newest and not any(folder.rglob("*backup*"))
    assert (folder / "data/README.md").read_text() == "corrected"


@pytest.mark.parametrize("work", [change, lambda path: open_in_jupyter(path, run_it=True)])
def test_work_is_left_alone_until_it_is_renewed(folder, originals, capsys, work):
    run("copy", folder)
    work(folder / LESSON)
    mine, finished = (folder / LESSON).read_bytes(), change(folder / "course/00_start_here.ipynb")
    (folder / "data/README.md").write_text("my notes")
    for name in (LESSON, "data/README.md"):
        (originals / name).write_bytes((originals / name).read_bytes() + b" ")
    for _ in range(2):
        run("copy", folder)
        said = capsys.readouterr().out
        assert "worked in them: course (05), data/README.md." in said and "fishschool renew" in said
    assert (folder / LESSON).read_bytes() == mine
    assert run("renew", folder) == 0
    assert (folder / LESSON).read_bytes() == (originals / LESSON).read_bytes()
    assert [p.read_bytes() for p in sorted(folder.rglob("*backup*"))] == [mine, b"my notes"]
    assert (folder / "course/00_start_here.ipynb").read_bytes() == finished  # it has no newer one
    capsys.readouterr()
    run("renew", folder)
    assert capsys.readouterr().out == "Nothing has a newer original.\n"


@pytest.mark.parametrize("name", ["data/templates/annual.csv", LESSON, ".originals.json"])
@pytest.mark.parametrize("method", ["read_bytes", "replace"])
def test_a_file_that_another_program_holds_is_skipped(
    folder, originals, monkeypatch, capsys, name, method
):
    usual = getattr(Path, method)

    def held(path, *target):
        if folder / name in (path, *target):
            raise PermissionError(13, "Permission denied")
        return usual(path, *target)

    run("copy", folder)
    newest = change(originals / LESSON)
    (originals / "data/templates/annual.csv").write_text("corrected")
    (folder / "course/00_start_here.ipynb").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(Path, method, held)
        patch.setattr(lab, "launch", launch := mock.Mock())
        assert run("start", folder) == 0 and launch.called
    assert f"{name} was skipped: Permission denied" in capsys.readouterr().out
    assert (folder / "course/00_start_here.ipynb").exists() and not any(folder.rglob("*.partial"))
    run("copy", folder)
    assert (folder / LESSON).read_bytes() == newest
    assert (folder / "data/templates/annual.csv").read_text() == "corrected"


@pytest.mark.parametrize("name", ["5", "05", LESSON])
def test_restore_keeps_every_version_of_the_work(folder, originals, name):
    run("copy", folder)
    for work in ("first try", "second try"):
        (folder / LESSON).write_text(work)
        assert run("restore", name, folder) == 0
    run("restore", name, folder)  # nothing has changed, so no backup
    assert (folder / LESSON).read_bytes() == (originals / LESSON).read_bytes()
    assert [p.read_text() for p in sorted(folder.rglob("*backup*"))] == ["first try", "second try"]


def test_restore_finds_the_folder_that_it_is_run_in(folder, originals, monkeypatch):
    run("copy", folder)
    change(folder / LESSON)
    monkeypatch.chdir(folder / "course")
    assert run("restore", "05") == 0
    assert (folder / LESSON).read_bytes() == (originals / LESSON).read_bytes()


def test_only_our_own_notebooks_are_trusted(folder):
    def trusted(name):
        return NotebookNotary().check_signature(nbformat.read(folder / name, as_version=4))

    run("copy", folder)
    change(folder / "solutions/05_f_deviates.ipynb")
    run("copy", folder)
    assert trusted("solutions/00_start_here.ipynb")
    assert not trusted("solutions/05_f_deviates.ipynb")


def test_a_full_disk_leaves_no_half_lesson(folder, originals, monkeypatch, capsys):
    def half(path, content, write=Path.write_bytes):
        write(path, content[:10])
        raise OSError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", half)
        assert run("copy", folder) == 1
    assert "No space left" in capsys.readouterr().err
    run("copy", folder)
    first = "course/00_start_here.ipynb"
    assert (folder / first).read_bytes() == (originals / first).read_bytes()


def test_a_damaged_record_costs_no_work(folder):
    run("copy", folder)
    work = change(folder / LESSON)
    (folder / ".originals.json").write_text("{")
    assert run("copy", folder) == 0
    assert (folder / LESSON).read_bytes() == work


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["restore", "99"], "no lesson '99'. Choose one of 00, 05."),
        (["restore", "05", "elsewhere"], "no copy of the course in elsewhere"),
        (["renew", "elsewhere"], "Name your folder: fishschool renew FOLDER"),
        (["restore", "05", "originals"], "holds the originals"),
        (["copy", "originals"], "holds the originals"),
        (["copy", "originals/data/README.md"], "Check the folder's name"),
    ],
)
def test_mistakes_get_a_plain_message(originals, capsys, arguments, message):
    run("copy", "my-course")
    assert run(*arguments) == 1
    assert message in capsys.readouterr().err


def test_a_download_without_lessons(folder, originals, capsys):
    (originals / "course").rename(originals / "gone")
    assert run("copy", folder) == 1
    assert "Download the course again" in capsys.readouterr().err
