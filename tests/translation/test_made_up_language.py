"""No text escapes the catalogues. The trial `languages` tries every lesson in this way."""

import json

import pytest

from . import made_up

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return made_up.make(tmp_path_factory.mktemp("made-up"))


def test_the_search_for_escapes_finds_them():
    hidden = ["<p class='a b'><code>not this</code></p>", made_up.disguised("Use `fs.check` now.")]
    assert made_up.phrases([*hidden, "Ѕтоск is low"]) == {"is low"}


def test_the_commands_and_the_copied_lessons(project):
    said = [made_up.python(project, "start.py", "--help", "--language", made_up.CODE)]
    for command in (["copy", "a"], ["restore", "5", "a"], ["restore", "99", "a"], ["renew", "a"]):
        arguments = ["-m", "fishschool", *command, "--language", made_up.CODE]
        said.append(made_up.python(project, *arguments, check=False))
    assert all(said) and made_up.phrases(said) <= {"fishschool restore"}

    cells = [
        x for path in project.glob("a/*/*.ipynb") for x in json.loads(path.read_bytes())["cells"]
    ]
    texts = ["".join(x["source"]) for x in cells if x["cell_type"] == "markdown"]
    texts += [x.partition("# ")[2] for cell in cells for x in cell["source"] if "  # " in f"  {x}"]
    texts += [path.read_text("utf-8") for path in project.glob("a/**/*.md")]
    assert len(texts) > 1000 and made_up.phrases(texts) - made_up.kept_in_english() == set()


@pytest.mark.parametrize("lesson", ["00", "07"])
def test_a_lesson(project, lesson):
    assert made_up.escapes(project, lesson) == set()


def test_results_and_reports_that_were_made_in_english(project):
    script = made_up.ROOT / "tests/translation/everything.py"
    texts = json.loads(made_up.python(project, script, made_up.CODE))
    assert len(texts) > 50 and made_up.phrases(texts) - made_up.kept_in_english() == set()
