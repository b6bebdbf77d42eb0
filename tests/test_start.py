"""start.py, with stand-ins for venv and pip. `python start.py trial` uses the real ones."""

import ast
import importlib.util
import os
import shutil
import stat
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path
from unittest import mock

import pytest

ROOT = Path(__file__).parents[1]


def load(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class Computer:
    """A folder with start.py, where the network can fail and the commands are recorded."""

    def __init__(self, root, monkeypatch):
        self.root, self.home = root, root.parent / "home"
        for name in ("HOME", "USERPROFILE"):
            monkeypatch.setenv(name, str(self.home))
        monkeypatch.delenv("FISHSCHOOL_HOME", raising=False)
        self.online, self.installs, self.handed = True, [], None
        (root / "binder").mkdir(parents=True)
        (root / "binder/requirements.txt").write_text("a==1")
        (root / "binder/requirements-dev.txt").write_text("a==1\nb==1")
        self.start = load(Path(shutil.copy(ROOT / "start.py", root)))
        self.start.succeeds = self.succeeds
        self.start.site_packages = lambda: str(self.site) if self.site.exists() else None
        self.start.hand_over = self.hand_over
        monkeypatch.setattr(venv, "create", lambda *_, **__: self.site.mkdir(parents=True))
        monkeypatch.chdir(root)

    @property
    def site(self):
        return Path(self.start.VENV, "lib/site")

    def succeeds(self, *arguments):
        if "pip" not in arguments:
            return True
        self.installs.append(arguments)
        return any(self.root.glob("wheels/*.whl")) if "--no-index" in arguments else self.online

    def hand_over(self, arguments, **_):
        self.handed = arguments
        sys.exit(0)

    def run(self, *arguments):
        """Return start.py's last message, or 0 if it handed over."""
        with pytest.raises(SystemExit) as stop:
            self.start.main(list(arguments))
        return stop.value.code


@pytest.fixture
def computer(tmp_path, monkeypatch):
    return Computer(tmp_path / "curso de evaluación", monkeypatch)


def test_the_second_start_installs_nothing(computer):
    assert computer.run() == computer.run("--no-browser") == 0
    assert len(computer.installs) == 1
    assert computer.handed == ["-m", "fishschool", "start", "--no-browser"]
    link = (computer.site / "fishschool.pth").read_text("ascii").strip()
    assert (computer.site / link).resolve() == (computer.root / "lib").resolve()


def test_an_unfinished_install_starts_again_from_nothing(computer, capsys):
    computer.online = False
    assert "could not be installed" in computer.run()
    (computer.site / "half a package").touch()
    computer.online = True
    assert computer.run() == 0
    assert "did not finish" in capsys.readouterr().out
    assert not (computer.site / "half a package").exists()


def test_read_only_entries_do_not_stop_the_next_install(computer, monkeypatch):
    def refuse_as_windows_does(delete):
        def deleting(path, *, dir_fd=None):
            if not os.stat(path, dir_fd=dir_fd, follow_symlinks=False).st_mode & stat.S_IWUSR:
                raise PermissionError(13, "Access is denied", path)
            delete(path, dir_fd=dir_fd)

        return deleting

    computer.online = False
    computer.run()
    (computer.site / "half/a package").mkdir(parents=True)
    (computer.site / "half/file").touch()
    for path in [*computer.site.rglob("*"), computer.root / ".venv/unfinished"]:
        path.chmod(0o500)
    for name in ("remove", "unlink", "rmdir"):
        monkeypatch.setattr(os, name, refuse_as_windows_does(getattr(os, name)))
    computer.online = True
    assert computer.run() == 0 and not (computer.site / "half").exists()


@pytest.mark.parametrize(
    "name", [f"2026{os.pathsep}27", "OneDrive - Instituto/curso", "Dropbox/año", "x" * 90]
)
def test_the_environment_goes_to_the_home_folder_if_it_must(tmp_path, monkeypatch, name):
    computer = Computer(tmp_path / name, monkeypatch)
    computer.start.WINDOWS, computer.start.can_lock = True, lambda _: True
    computer.start.WINDOWS_LIMIT += len(str(tmp_path))
    assert computer.run() == 0 and computer.site.is_relative_to(computer.home / ".fishschool")
    assert not (computer.root / ".venv").exists()
    monkeypatch.setattr(sys, "path", [])
    exec((computer.site / "fishschool.pth").read_text("ascii"))
    assert sys.path == [str(computer.root / "lib")]
    assert computer.start.environment()["PYTHONPATH"].count(os.pathsep) == 0
    place, computer.start.VENV = computer.site, str(computer.root / ".venv")
    assert computer.run() == 0 and computer.site == place and len(computer.installs) == 1


def test_a_working_environment_in_a_synced_folder_is_not_downloaded_again(tmp_path, monkeypatch):
    computer = Computer(tmp_path / "OneDrive", monkeypatch)
    computer.site.mkdir(parents=True)
    assert computer.run() == 0 and computer.site.is_relative_to(computer.root)


def test_no_short_place_is_found_out_before_the_download(tmp_path, monkeypatch, capsys):
    computer = Computer(tmp_path / ("x" * 160) / "course", monkeypatch)
    computer.start.WINDOWS, computer.start.can_lock = True, lambda _: True
    computer.start.WINDOWS_LIMIT += len(str(tmp_path))
    assert "too long for Windows" in computer.run() and not computer.installs
    assert "may refuse to save a notebook" in capsys.readouterr().out
    monkeypatch.setenv("FISHSCHOOL_HOME", str(tmp_path / "short"))
    assert computer.run() == 0 and computer.site.is_relative_to(tmp_path / "short")


def test_no_installed_path_is_longer_than_start_allows_for():
    files = (file for package in metadata.distributions() for file in package.files or ())
    longest = max(len(f"/Lib/site-packages/{file}") for file in files if file.suffix != ".pyc")
    assert 100 < longest <= load(ROOT / "start.py").DEEPEST_PACKAGE


@pytest.mark.parametrize("failure", [SystemExit("No internet"), SystemExit(2), KeyError("bug")])
def test_a_double_clicked_window_stays_open_after_a_failure(computer, monkeypatch, capsys, failure):
    keyboard = mock.Mock()
    monkeypatch.setattr(sys, "stdin", keyboard)
    computer.start.WINDOWS, computer.start.main = True, mock.Mock(side_effect=failure)
    assert computer.start.run([]) in (1, 2) and keyboard.readline.call_count == 1
    said = capsys.readouterr().out
    assert "Press Enter" in said and (failure.args == (2,) or failure.args[0] in said)
    assert computer.start.run(["doctor"])  # typed, so in a terminal that stays
    computer.start.main.side_effect = SystemExit(0)
    assert not computer.start.run([]) and keyboard.readline.call_count == 1


def test_pips_output_goes_to_the_log_and_shows_only_after_a_failure(tmp_path, capfd):
    start = load(Path(shutil.copy(ROOT / "start.py", tmp_path)))
    start.python, start.VENV = lambda: sys.executable, sys.prefix
    pages = "[print('Collecting', n) for n in range(100)]"
    assert start.succeeds("-c", pages) and capfd.readouterr() == ("", "")
    assert not start.succeeds("-c", f"{pages}; raise SystemExit('ERROR: no route')")
    said = capfd.readouterr().out
    assert "ERROR: no route" in said and "install.log" in said and said.count("\n") < 15
    assert (tmp_path / "install.log").read_text().count("Collecting") == 200


def test_progress_counts_only_this_computers_packages(computer):
    pins = computer.root / "pins.txt"
    pins.write_text("# pins\na==1\nb==1 ; os_name == 'nt'\nc==1\n")
    output = "Ignoring b: markers\nCollecting a==1\n  Downloading a.whl\n"
    assert computer.start.progress(output, ("-r", pins)) == "fetching package 1 of 2"


def test_new_pins_are_installed_but_never_block_an_offline_learner(computer, capsys):
    computer.run()
    (computer.site / "package").touch()
    (computer.root / "binder/requirements.txt").write_text("a==2")
    computer.online = False
    assert "could not be installed" in computer.run("test")
    assert computer.run() == 0 and (computer.site / "package").exists()
    assert "Going on with those that you have" in capsys.readouterr().out
    computer.online, computer.installs = True, []
    assert computer.run() == computer.run() == 0 and len(computer.installs) == 1


def test_the_development_tools_include_the_course(computer):
    computer.run("test", "-k", "prawn")
    assert computer.handed[1:] == ["test", "-k", "prawn"]
    computer.run()
    assert len(computer.installs) == 1


def test_repair_installs_again_and_calls_the_doctor(computer):
    computer.run()
    computer.run("repair")
    assert "--force-reinstall" in computer.installs[1] and computer.handed[-1] == "doctor"


def test_a_usb_copy_needs_no_network(computer, capsys):
    computer.online = False
    (computer.root / "wheels").mkdir()
    assert "could not be installed" in computer.run()
    assert "has no full set for Python" in capsys.readouterr().out
    (computer.root / "wheels/a.whl").touch()
    assert computer.run() == 0


def test_a_package_that_does_not_load(computer):
    computer.start.succeeds = lambda *arguments: "pip" in arguments
    assert "does not load" in computer.run()


def test_a_second_window_waits_for_the_first(computer, monkeypatch, capsys):
    with open(computer.root / ".venv.lock", "a") as first:
        assert computer.start.can_lock(first)
        monkeypatch.setattr("time.sleep", lambda _: first.close())
        assert computer.run() == 0
    assert capsys.readouterr().out.startswith("Waiting for another window")


def test_no_venv_module(computer, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    assert f"sudo apt install python3.{sys.version_info.minor}-venv" in computer.run()


def test_an_old_python(computer, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 4))
    assert "This is Python 3.10, and the course needs Python 3.11" in computer.run()


def test_old_pythons_can_parse_it():
    tree = ast.parse((ROOT / "start.py").read_text("ascii"), feature_version=(3, 4))
    assert not any(isinstance(node, ast.JoinedStr) for node in ast.walk(tree))


def test_a_mistyped_command_installs_nothing(computer):
    assert computer.run("tset") == "There is no command 'tset'."
    assert computer.run("--help") == 0 and not computer.installs


def test_started_from_inside_a_zip_file(tmp_path):
    script = shutil.copy(ROOT / "start.py", tmp_path)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.returncode == 1 and "extract all of it first" in done.stderr


def test_a_real_environment_is_found_in_a_folder_with_accents(tmp_path):
    (root := tmp_path / "año 鱼's").mkdir()
    start = load(Path(shutil.copy(ROOT / "start.py", root)))
    assert start.site_packages() is None
    venv.create(root / ".venv", symlinks=os.name != "nt")
    assert start.site_packages() is None  # it has no pip
    (site,) = root.glob(".venv/[Ll]ib/**/site-packages")
    (site / "pip.py").touch()
    assert site.samefile(start.site_packages())


def test_benchmarks_run_in_turn_and_a_failure_is_named(tmp_path, capfd):
    run_scripts = load(ROOT / "tests/run.py").run_scripts
    (tmp_path / "bench_bad.py").write_text("raise SystemExit(1)")
    (tmp_path / "bench_good.py").write_text("print('figures')")
    assert "Failed: bad" in run_scripts("bench", tmp_path, [])
    assert "figures" in capfd.readouterr().out
    assert run_scripts("bench", tmp_path, ["good"]) == 0
    with pytest.raises(SystemExit):
        run_scripts("bench", tmp_path, ["god"])
    assert "Choose from bad, good" in capfd.readouterr().err


@pytest.mark.parametrize(
    "arguments, variables, remembered, spanish",
    [
        (["--language", "es"], {}, None, True),
        (["--language=en"], {"LANGUAGE": "es_PE"}, "es", False),
        ([], {"LANGUAGE": "es_PE:en"}, None, True),
        ([], {"LANGUAGE": "es_PE"}, "en", False),
        ([], {"LANGUAGE": "en_GB"}, "es", True),
    ],
)
def test_the_install_speaks_the_learner_s_language(
    computer, monkeypatch, capsys, arguments, variables, remembered, spanish
):
    computer.start.CATALOGUES = str(ROOT / "lib/fishschool/locale")
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    if remembered:
        (computer.root / "my-course").mkdir()
        (computer.root / "my-course/.language.json").write_text(f'{{"chosen": "{remembered}"}}')
    assert computer.run(*arguments) == 0
    assert ("Paso 2 de 3" if spanish else "Step 2 of 3") in capsys.readouterr().out
    assert computer.handed == ["-m", "fishschool", "start", *arguments]
