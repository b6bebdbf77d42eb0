import ast

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishschool.translation import agreement, texts


def found(walk, source):
    entries = []
    walk(source, lambda text, kind: entries.append(text) or text)
    return entries


def test_each_paragraph_item_and_row_is_one_entry_however_it_is_wrapped():
    page = "# A title\nOne long\nline.\n\n$$\nx = y\n$$\n\n- an\n  item\n- two"
    page += "\n\n| a | head |\n| - | - |\n\n> Said\n> twice.\n>\n> Again."
    entries = ["# A title", "One long line.", "- an item", "- two", "| a | head |"]
    assert found(texts.markdown, page) == [*entries, "> Said twice.", "> Again."]


def test_labels_and_comments_are_found_and_keys_are_not():
    code = """%matplotlib inline
# Two lines
# of comment.
rows = data.query("year > first and catch < most")["catch"]  # año, then more
ax.plot(rows, "o-", color="#D55E00", label="data")
ax.legend(loc="upper left")
fs.Choice("Model", ["fox", "schaefer"])
print("é", f"{rows['a']:.0%} left", "#")
"""
    assert found(texts.code, code) == [
        *("data", "Model", "{rows['a']:.0%} left", "Two lines\nof comment.", "año, then more")
    ]
    lines = texts.code(code, lambda text, kind: text + "ñ").splitlines()
    assert lines[0] == "%matplotlib inline" and lines[2] == "# of comment.ñ"
    assert lines[-1] == """print("é", f"{rows['a']:.0%} leftñ", "#")"""


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("ab \"'\\\n#ñ{}", min_size=1))
def test_any_translation_stays_a_string(text):
    source = 'def f():\n    """Its help."""\n    return "A label"  # a note'
    function = ast.parse(texts.code(source, lambda *_: text)).body[0]
    assert [node.value.value for node in function.body] == [text, text]


@pytest.mark.parametrize("text", ["{x} y {open('f')}", "sin valor", "{x:.1f} peces", "{x} {"])
def test_a_translation_cannot_change_what_an_f_string_computes(text):
    assert texts.code('f"{x} fish"', lambda *_: text) == 'f"{x} fish"'


@pytest.mark.parametrize(
    "kind, old, new",
    [
        ("numbers", "0.5", "0,5"),
        ("numbers", "12,000", "12.000"),
        ("code", "`fit`", "`ajuste`"),
        ("mathematics", "/ 2", "/ 3"),
        ("links", "04_a", "05_a"),
        ("placeholders", "{year}", "{año}"),
        ("names", "sigma_r", "sigma"),
        ("marks", "**", ""),
    ],
)
def test_each_kind_of_fault_is_found(kind, old, new):
    english = (
        r"**In** {year}, `fit` has sigma_r 0.5, 12,000 t and $B_\text{MSY} / 2$ ([a](04_a.ipynb))."
    )
    spanish = english.replace("has", "tiene").replace("MSY", "RMS")
    assert not list(agreement.faults(english, spanish))
    assert [x.partition(":")[0] for x in agreement.faults(english, spanish.replace(old, new))] == [
        kind
    ]
