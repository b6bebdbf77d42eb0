"""Choosing a language: it is remembered, and it never overwrites a copy in another."""

import io
import json
import os
import re
import socket
import subprocess
import sys
import time

import nbformat
import pytest
import requests
from jupyterlab.labapp import LabApp

from fishschool import language, resources
from fishschool.cli import main
from fishschool.translation import catalogues, pages
from fishschool.translation.__main__ import main as translate

FIRST, FIFTH = "course/00_start_here.ipynb", "course/05_f_deviates.ipynb"


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A place for the real course, cut down to two lessons."""
    real, root = resources.folder, tmp_path / "originals"
    for name in (FIRST, FIFTH, FIFTH.replace("course", "solutions")):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes((real("course").parent / name).read_bytes())
    for path in real("solutions").glob("source/0[05]_*/es.po"):
        (root / "solutions/source" / path.parent.name).mkdir(parents=True)
        (root / "solutions/source" / path.parent.name / path.name).write_bytes(path.read_bytes())
    monkeypatch.setattr(
        resources, "folder", lambda name: root / name if (root / name).exists() else real(name)
    )
    variables = {
        key: x for key, x in os.environ.items() if not re.match("LANG|LC_|FISHSCHOOL", key)
    }
    monkeypatch.setattr(os, "environ", variables | {"JUPYTER_DATA_DIR": str(tmp_path / "jupyter")})
    monkeypatch.setattr(LabApp, "launch_instance", lambda options: None)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "mi curso"


def run(*words):
    assert main([str(word) for word in words]) == 0


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def is_spanish(path):
    return "Al terminar esta lección" in path.read_text("utf-8")


def test_a_new_folder_is_spanish_and_stays_so(home, capsys):
    run("copy", home, "--language", "es")
    (home / FIFTH).unlink()
    run("start", home)
    assert is_spanish(home / FIFTH) and capsys.readouterr().out.count("Su copia del curso") == 2
    assert os.environ[language.VARIABLE] == "es"  # for the kernels
    settings = (home / ".jupyter/labconfig/default_setting_overrides.json").read_text()
    assert '"locale": "es_ES"' in settings
    assert (home / "glossary.md").read_text("utf-8").startswith("# Glosario")
    for path in home.glob("*/*.ipynb"):
        nbformat.validate(notebook := nbformat.read(path, 4))
        assert not any(cell.get("outputs") for cell in notebook.cells)  # they would be English
    with language.speaking("es"):
        assert f"{pages.about()}" in (home / FIRST).read_text("utf-8")


@pytest.mark.parametrize("first, second", [("en", "es"), ("es", "en")])
@pytest.mark.parametrize("command", [["copy"], ["start"], ["restore", "05"], ["renew"]])
def test_a_copy_in_another_language_is_never_touched(home, first, second, command):
    run("copy", home, "--language", first)
    (home / FIRST).write_text("my work")
    before = {path: x for path, x in files(home).items() if path.name != language.RECORD}
    run(*command, home, "--language", second)
    assert before.items() <= files(home).items()
    assert is_spanish(home / second / FIFTH) == (second == "es")

    (home / second / FIFTH).write_text("more work")
    run("restore", "05", home)  # the choice is remembered
    assert (home / second / FIFTH.replace(".ip", "-backup-1.ip")).read_text() == "more work"
    run("start", home / second, "--language", first)  # as from a terminal inside it
    assert os.path.samefile(".", home) and not (home / second / first).exists()


def test_an_english_folder_is_as_it_was_released_whatever_the_variable_says(home):
    run("start", home)
    assert not (home / language.RECORD).exists()
    os.environ[language.VARIABLE] = "es"
    before = files(home)
    run("start", home)
    assert before.items() <= files(home).items() and not (home / "es").exists()
    assert os.environ[language.VARIABLE] == "en"


def test_what_is_left_of_an_english_copy_is_kept(home):
    run("copy", home)
    (home / "course").rename(home / "mine")
    before = files(home)
    run("copy", home, "--language", "es")
    assert before.items() <= files(home).items() and is_spanish(home / "es" / FIFTH)


def test_a_changed_paragraph_shows_in_english_and_is_listed(home, capsys):
    for path in resources.folder("course").parent.glob("*/05_*.ipynb"):
        text = path.read_text("utf-8").replace("Storms, prices", "Gales, prices")
        path.write_text(text, "utf-8")
    for update in ([], ["--update"]):
        assert translate(["es", "05", *update]) == 1
        assert "In English: Gales, prices and holidays" in capsys.readouterr().out
        language.catalogue.cache_clear()
        run("copy", home, "--language", "es")
        assert is_spanish(home / FIFTH) and "Gales, prices" in (home / FIFTH).read_text("utf-8")
    (entry,) = (x for x in catalogues.read("05_f_deviates", "es") if x.id.startswith("Gales"))
    assert entry.fuzzy and "tormentas" in entry.string


def test_a_corrected_translation_updates_only_untouched_lessons(home, capsys):
    run("copy", home, "--language", "es")
    (home / FIRST).write_text("mi trabajo")
    for path in resources.folder("solutions").glob("source/*/es.po"):
        path.write_text(path.read_text("utf-8").replace("## Resumen", "## En breve"), "utf-8")
    language.catalogue.cache_clear()
    run("copy", home)
    assert "## En breve" in (home / FIFTH).read_text("utf-8")
    assert (home / FIRST).read_text() == "mi trabajo" and "renew" in capsys.readouterr().out


class Keyboard(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    "computer, typed, asked, spanish",
    [
        ("es_PE.UTF-8", "\n", True, True),
        ("es_MX", "sí\n", True, True),
        ("es", "No\n", True, False),
        ("es_EC.UTF-8", "", True, False),
        ("en_GB.UTF-8", "\n", False, False),
        ("et_EE.UTF-8", "\n", False, False),
    ],
)
def test_only_the_first_start_offers_the_computer_s_language(
    home, monkeypatch, capsys, computer, typed, asked, spanish
):
    os.environ["LANG"] = computer
    for _ in range(2):
        monkeypatch.setattr(sys, "stdin", Keyboard(typed))
        run("start", home)
    assert capsys.readouterr().out.count("¿Quiere el curso en español?") == asked
    assert is_spanish(home / FIFTH) == spanish


def test_with_no_keyboard_the_offer_is_a_line_of_advice(home, capsys):
    os.environ["LANG"] = "es_CL.UTF-8"
    run("start", home)
    assert "--language es" in capsys.readouterr().out and not is_spanish(home / FIFTH)


def test_an_unknown_language_is_named_and_nothing_is_made(home, capsys):
    assert main(["copy", str(home), "--language", "klingon"]) == 1
    assert "one of en, es" in capsys.readouterr().err and not home.exists()


def test_the_library_speaks_the_language_of_the_folder_that_it_is_in(home):
    run("copy", home)
    run("copy", home, "--language", "es")
    code = [sys.executable, "-c", "from fishschool.language import current; print(current())"]
    for folder, more, said in [
        ("course", {}, "en"),
        ("es/course", {}, "es"),
        ("course", {language.VARIABLE: "es-419"}, "es"),
    ]:
        answer = subprocess.check_output(code, cwd=home / folder, env=os.environ | more, text=True)
        assert answer.strip() == said


@pytest.mark.slow
def test_exported_pages_have_figures_and_leave_the_english_ones(home):
    (resources.folder("solutions") / "05_f_deviates.ipynb").unlink()
    solved = resources.PACKAGE.parents[1] / "solutions/00_start_here.ipynb"
    (resources.folder("solutions") / solved.name).write_bytes(solved.read_bytes())
    run("export", home)
    before = files(home)
    run("export", home, "--language", "es")
    assert before.items() <= files(home).items()
    page, english = (
        (home / x / "solutions/00_start_here.html").read_text("utf-8") for x in ("es", "")
    )
    assert 'lang="es"' in page and "Correcto" in page and "Este cuaderno tiene las" not in page
    assert page.count("<img") == english.count("<img") > 0
    assert "glossary.html" in (home / "es/index.html").read_text("utf-8")


@pytest.mark.slow
def test_a_binder_link_opens_the_spanish_course(tmp_path):
    build = (resources.PACKAGE.parents[1] / "binder/postBuild").read_text()
    config = tmp_path / "config"
    config.mkdir()
    (config / "jupyter_server_config.py").write_text("\n".join(re.findall("echo '(.*)'", build)))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = [f"--port={port}", "--ServerApp.base_url=/user/a/", "--IdentityProvider.token=secret"]
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", *options]
    variables = {"JUPYTER_CONFIG_DIR": str(config), "JUPYTER_DATA_DIR": str(tmp_path / "data")}
    server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | variables)
    url, key = f"http://127.0.0.1:{port}/user/a/", {"Authorization": "token secret"}
    try:
        for _ in range(1200):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        assert "login" in requests.get(f"{url}fishschool/es").url
        assert requests.get(f"{url}fishschool/xx", headers=key).status_code == 404
        assert not (tmp_path / "my-course").exists()
        answer = requests.get(f"{url}fishschool/es", headers=key)
        assert answer.ok and answer.url == f"{url}lab/tree/my-course/{FIRST}"
        setting = f"{url}lab/api/settings/@jupyterlab/translation-extension:plugin"
        assert json.loads(requests.get(setting, headers=key).json()["raw"]) == {"locale": "es_ES"}
    finally:
        server.terminate()
        server.wait()
    assert is_spanish(tmp_path / "my-course" / FIRST)
