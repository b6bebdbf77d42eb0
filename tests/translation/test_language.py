import copy
import pickle

import pandas as pd
import pytest

from fishschool import language
from fishschool.display import headed
from fishschool.doubts import Doubt, split
from fishschool.language import joined, speaking, tr
from fishschool.worded import Worded, words_for

MESSAGE = "Note: {note}"


def test_a_message_that_was_made_in_english_can_be_said_in_spanish():
    inner = tr(MESSAGE, note=tr("Notes"))
    texts = [inner + "!", "¡" + inner, joined(["", inner, "x"], "; "), Doubt("scale", inner)]
    texts += split([Doubt("a", inner), Doubt("a", "x")])[0]
    assert texts[:4] == ["Note: Notes!", "¡Note: Notes", "Note: Notes; x", "Note: Notes"]
    for same in (texts, pickle.loads(pickle.dumps(texts)), copy.deepcopy(texts)):
        with speaking("es"):
            said = [f"{text}" for text in same]
        assert said == [
            f"{a}Nota: Notas{b}"
            for a, b in [("", "!"), ("¡", ""), ("", "; x"), ("", ""), ("", " x")]
        ]
        assert same[3].code == "scale" and str(same[0]) == "Note: Notes!"


def test_messages_can_be_added_up_like_any_strings():
    forwards = backwards = ""
    for number in range(3000):
        forwards += tr(MESSAGE, note=number) + "\n"
        backwards = tr(MESSAGE, note=number) + backwards
    assert forwards == "".join(f"Note: {number}\n" for number in range(3000))
    assert str(backwards).startswith("Note: 2999Note: 2998") and backwards.endswith("1Note: 0")


@pytest.mark.parametrize("name", ["Notes", "{note}", "{0.__class__}", "a\\1 %s {"])
def test_a_user_s_text_stays_as_it_is(name):
    with speaking("es"):
        assert tr(MESSAGE, note=name) == f"Nota: {name}"


def test_placeholders_are_filled_as_an_f_string_fills_them_and_other_braces_stay():
    x, word = 1234.567, "it's"
    text = tr(r"{x:,.1f} {x:.0%} {word!r} $B_\mathrm{MSY}$", x=x, word=word)
    assert text == rf"{x:,.1f} {x:.0%} {word!r} $B_\mathrm{{MSY}}$"


@pytest.mark.parametrize(
    "flag, translation", [("", "Nota: {nota}"), ("#, fuzzy\n", "Nota: {note}")]
)
def test_a_broken_or_doubtful_translation_gives_the_english(
    tmp_path, monkeypatch, flag, translation
):
    (tmp_path / "es").mkdir()
    entries = f'msgid "Notes"\nmsgstr "Notas"\n\n{flag}msgid "{MESSAGE}"\nmsgstr "{translation}"\n'
    (tmp_path / "es/library.po").write_text(entries)
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    with speaking("es"):
        assert tr(MESSAGE, note=tr("Notes")) == "Note: Notas"


def test_a_wrong_variable_is_named(monkeypatch):
    monkeypatch.setenv(language.VARIABLE, "spanish")
    with pytest.raises(ValueError, match="FISHSCHOOL_LANGUAGE must be one of en, es"):
        tr("Notes")


def test_keys_stay_english_and_are_shown_in_spanish():
    table = Worded.of(pd.DataFrame({"low": [1], "other": [2]}, index=["high"]), words_for(["low"]))
    assert repr(table) == repr(pd.DataFrame(table))
    with speaking("es"):
        assert table.loc["high", "low"] == 1 and "inferior (low)" in table.head()._repr_html_()
        assert "low" in table.to_csv() and "inferior" not in table.to_csv()
        assert list(headed(table, with_keys=False).stack().index[0]) == ["high", "inferior"]
