"""A paper has its own language, whichever one its results were made in."""

import re

import docx
import pandas as pd
import pytest

import fishschool as fs
from fishschool.language import speaking, tr
from fishschool.reporting import wording
from fishschool.reporting.blocks import MSY
from fishschool.translation.pages import about

pytestmark = pytest.mark.usefixtures("no_figures")


def analysis():
    fit = fs.surplus.fit(fs.datasets.atlantic_albacore(), restarts=0)
    futures = fs.projection.run(fit, 3, rule=fs.projection.HockeyStick(), runs=5, seed=1)
    return {"fit": fit, "review": fs.diagnostics.review(fit, peels=3), "projections": futures}


@pytest.fixture(scope="module")
def made():
    found = {}
    for language in ("en", "es"):
        with speaking(language):
            found[language] = analysis()
    return found


def written(results, path, language):
    page = fs.report(path=path, language=language, overwrite=True, **results).read_text("utf-8")
    return re.sub("[^>]* UTC", "", page)


@pytest.mark.parametrize(("language", "other"), [("es", "en"), ("en", "es")])
def test_a_paper_does_not_depend_on_the_language_of_its_results(made, language, other, tmp_path):
    with speaking(language):
        own = written(made[language], tmp_path / "a.html", None)
    with speaking(other):
        assert written(made[other], tmp_path / "a.html", language) == own
    assert f'<html lang="{language}">' in own


def test_a_translated_paper_says_so_once_and_keeps_its_code(made, tmp_path):
    named = fs.projection.compare(made["en"]["fit"], {"B": {"catch": 9}}, years=2, seed=1)
    results = made["en"] | {"title": "A", "projections": named}  # default names are translated
    english, spanish = (written(results, tmp_path / "a.html", x) for x in ("en", "es"))
    with speaking("es"):
        notice, subscript = str(about())[:20], f"<sub>{MSY}</sub>"
    assert spanish.count(notice) == 1 and str(about()) not in english
    assert "12,000.</p>\n<h2" in spanish and "12,000" not in english
    text = spanish[spanish.index("<body>") : spanish.index('id="advice"')]  # no published titles
    assert subscript in text and not re.search(r"MSY|\b(the|and|of|with|year)\b", text)
    assert spanish.partition("<pre>")[2] == english.partition("<pre>")[2]


def test_word_checks_the_spelling_of_the_papers_language(made, tmp_path):
    for language in ("en", "es"):
        path = tmp_path / f"{language}.docx"
        paper = docx.Document(fs.report(made["en"]["fit"], path, review=False, language=language))
        (proofing,) = paper.styles["Normal"].element.xpath("w:rPr/w:lang/@w:val")
        with speaking(language):
            assert (
                proofing.startswith(f"{language}-") and f"SEQ {tr('Table')} " in paper.element.xml
            )


def test_a_workbook_keeps_its_headers_and_its_data(made, tmp_path):
    books = {}
    for language in ("en", "es"):
        (path,) = fs.export(path=tmp_path / f"{language}.xlsx", language=language, **made["en"])
        books[language] = pd.read_excel(path, None, engine="calamine")
    english, spanish = books.values()
    assert {k: list(x) for k, x in english.items()} == {k: list(x) for k, x in spanish.items()}
    for sheet, column in (("estimates", "meaning"), ("diagnostics", "finding")):
        assert english[sheet][column][0] != spanish[sheet][column][0]
    data = fs.read_annual(path, sheet="data")
    assert data.to_frame().equals(made["en"]["fit"].data.to_frame())


def test_python_in_a_note_becomes_words_of_the_papers_language(made):
    with speaking("es"):
        said = wording.without_python("Revise sigma_r. fit.bootstrap() ayuda.", made["en"]["fit"])
        scatter, bootstrap = (str(wording.PYTHON[x]) for x in ("sigma_r", "fit.bootstrap()"))
    assert said == f"Revise {scatter}. {bootstrap.capitalize()} ayuda." and "the" not in said


@pytest.mark.parametrize(("write", "name"), [(fs.report, "a.html"), (fs.export, "a.csv")])
@pytest.mark.parametrize("language", ["klingon", "", 3, ["es"]])
def test_an_unknown_language_is_refused(made, write, name, language, tmp_path):
    with pytest.raises(fs.InputError, match="language must be one of 'en', "):
        write(made["en"]["fit"], tmp_path / name, language=language)
    assert not list(tmp_path.iterdir())
