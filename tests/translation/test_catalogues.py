"""Every translation agrees with its English. A missing one is no failure: it shows in English."""

import ast
import json
import re
import runpy
from pathlib import Path

import pytest

import fishschool as fs
from fishschool import language
from fishschool.translation import catalogues, pages, texts

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted([*ROOT.glob("course/*.ipynb"), *ROOT.glob("solutions/*.ipynb")])
each_language = pytest.mark.parametrize("code", language.languages()[1:])


@each_language
@pytest.mark.parametrize("name", catalogues.names())
def test_placeholders_numbers_mathematics_code_and_links_are_equal(name, code):
    assert [(entry.id, fault) for entry, fault in catalogues.faults(name, code)] == []


def skeleton(source):
    """Return code with its words for reading blanked. Names, numbers and keys are left."""

    tree = ast.parse(re.sub(r"(?m)^[%!].*", "", source))
    strings = []
    for node in (x for x in list(ast.walk(tree)) if isinstance(x, ast.JoinedStr)):
        node.values = [x for x in node.values if isinstance(x, ast.FormattedValue)]
        node.values.sort(key=lambda field: ast.dump(field.value))
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            strings.append(node.value)
            node.value = ""
    return ast.dump(tree), strings


@each_language
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_translated_notebook_has_the_same_cells_and_code(path, code):
    english = json.loads(path.read_bytes())["cells"]
    translated = {cell["id"]: cell for cell in json.loads(pages.notebook(path, code))["cells"]}
    assert [key for key in translated if "translation" not in key] == [x["id"] for x in english]
    prose = " ".join("".join(x["source"]) for x in english if x["cell_type"] == "markdown")
    quoted = {word for span in texts.CODE.findall(prose) for word in re.findall('"(.*?)"', span)}
    for cell in (cell for cell in english if cell["cell_type"] == "code"):
        (tree, strings), (own_tree, own) = (
            skeleton("".join(x["source"])) for x in (cell, translated[cell["id"]])
        )
        assert own_tree == tree
        changed = {old for old, new in zip(strings, own, strict=True) if old != new}
        assert not changed & quoted, "the prose tells the learner to type this"


@each_language
def test_translated_templates_hold_the_same_tables(code, tmp_path):
    for name, content in pages.templates(pages.translator(pages.TEMPLATES, code)).items():
        (tmp_path / name).write_bytes(content)
        read, original = getattr(fs, f"read_{Path(name).stem}"), ROOT / "data/templates" / name
        assert read(tmp_path / name).to_frame().equals(read(original).to_frame())
        assert content != original.read_bytes()


@each_language
def test_start_py_reads_its_messages_as_babel_does(code):
    start = runpy.run_path(str(ROOT / "start.py"))
    own = {text for _, text in catalogues.messages((ROOT / "start.py").read_text())}
    known = language.catalogue(language.CATALOGUES / code / "library.po")
    wanted = {text: known["", text] for text in own if ("", text) in known}
    assert wanted and wanted.items() <= start["catalogue"](code).items()
