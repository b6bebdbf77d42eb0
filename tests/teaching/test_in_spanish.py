"""What a learner types and sees in another language."""

import base64
import re

import numpy as np
import pytest

import fishschool as fs
from fishschool.errors import InputError
from fishschool.language import ENGLISH, languages, speaking
from fishschool.teaching import Exercise, answers, checking, own_stock, slips
from fishschool.teaching.judging import judge
from fishschool.teaching.own_stock import uploading
from fishschool.teaching.own_stock.mysteries import FLAWS, Mystery
from fishschool.translation import pages

SEEDS = {Mystery.draw(seed).flaw: seed for seed in range(6, 11)}


@pytest.fixture(autouse=True)
def spanish(monkeypatch):
    monkeypatch.setattr(uploading, "KEPT", {})
    with speaking("es"):
        yield


@pytest.mark.parametrize(
    ("typed", "right", "other"),
    [
        ("sí", "yes", "no"),
        ("si", True, False),
        ("No se puede saber.", "cannot tell", "no"),
        ("no sé", "cannot tell", "no"),
        ("no sobrepescada", "not overfished", "overfished"),
        ("cannot tell", "cannot tell", "yes"),
        (["por debajo", "Espacio de estados"], ["below", "state-space"], ["above", "state-space"]),
    ],
)
def test_an_answer_may_be_typed_in_either_language(typed, right, other):
    assert judge(Exercise(right, ""), typed).status == "right"
    assert judge(Exercise(other, ""), typed).status == "wrong"


def test_a_translated_word_takes_the_synonyms_of_its_english():
    exercise = Exercise("overfished", "", synonyms={"yes": "overfished"})
    assert judge(exercise, "Sí").status == "right"
    with speaking(ENGLISH):
        assert judge(exercise, "Sí").status == "wrong"


@pytest.mark.parametrize("language", languages())
def test_no_typed_word_has_two_meanings(language):
    with speaking(ENGLISH):
        english = [str(word) for word in answers.WORDS]
    with speaking(language):
        for meant, forms in zip(english, answers.WORDS, strict=True):
            assert {answers.in_english(x) for x in [meant, *str(forms).split(";")]} == {meant}


def test_advice_takes_spanish_answers():
    stock = fs.datasets.atlantic_albacore()
    own = own_stock.advise(stock, fished_before="Sí", growth="muy lento")
    assert repr(own) == repr(own_stock.advise(stock, fished_before="yes", growth="very slow"))
    assert own_stock.advise(stock, growth="no sé").priors.keys() <= {"initial_depletion"}


def explained(*arguments):
    return str(slips.explain(*arguments))


def test_slips_match_english_and_speak_spanish():
    assert "Falta una comilla" in explained(SyntaxError("unterminated string literal"), "")
    assert "`True`" in explained(NameError("", name="VERDADERO"), "x = VERDADERO")
    unrun = explained(NameError("", name="stock"), "stock", {}, ["stock = 1"])
    assert "se crea en una celda" in unrun
    with pytest.raises(InputError) as refusal:
        fs.diagnostics.runs("fit")
    assert "sin comillas" in explained(refusal.value, 'runs("fit")', {"fit": 1})


def test_a_worked_solution_has_the_comments_of_the_learners_copy(monkeypatch):
    monkeypatch.setattr(pages, "translator", lambda *_: lambda text, kind: text.upper())
    assert "# FOR STOCK 1." in checking._solution("17.your_turn")


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_mystery_has_the_same_numbers_in_spanish(flaw, tmp_path):
    file = own_stock.mystery(SEEDS[flaw], tmp_path)
    assert file.read_text("utf-8-sig").startswith("Población SIMULADA")
    with speaking(ENGLISH):
        english = fs.read_annual(own_stock.mystery(SEEDS[flaw], tmp_path))
    np.testing.assert_array_equal(fs.read_annual(file).to_frame(), english.to_frame())


def test_the_mend_for_a_missing_fleet_fits_the_spanish_file(tmp_path):
    truth = Mystery.draw(SEEDS["missing fleet"])
    columns = eval(re.search(r"\{.*\}", truth.story()[-1])[0])
    stock = fs.read_annual(own_stock.mystery(truth.seed, tmp_path), columns=columns)
    np.testing.assert_allclose(stock.total_catch, truth.series["catch"], atol=1)


def test_the_upload_box_is_spanish_and_its_code_is_not(tmp_path):
    (path := tmp_path / "mine.csv").write_text("Year,Catch,Barcos\n2001,50,8\n2002,40,7\n")
    box = own_stock.upload(path)
    box.columns["mine.csv"].menus["Barcos"].value = "índice"
    assert "Se leyó su archivo." in box.message.value and '{"Barcos": "index"}' in box.code
    assert box.rows.label == "Años" and box.season.label == "julio"


@pytest.mark.parametrize(("language", "wanted"), [(None, "es"), ("en", "en")])
def test_the_downloads_have_their_own_language(language, wanted):
    fit = fs.depletion.leslie([50, 26, 12, 7], [1, 1, 1, 1])
    review = fs.diagnostics.review(fit)
    box = own_stock.download(fit, title="Pond", review=review, language=language).value
    assert "Descargar el informe" in box
    page = base64.b64decode(re.search('text/html;base64,([^"]*)', box)[1]).decode()
    with speaking(wanted):
        assert f"{review['convergence'].topic.question}" in page
