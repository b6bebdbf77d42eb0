"""What the paper says, in both formats, and that its appendix repeats it."""

import io
import re
from functools import cache
from html import unescape

import docx
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from docx.table import Table
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

import fishschool as fs
from fishschool.reporting import blocks, page, script, sections
from fishschool.reporting.contents import Contents

Points = fs.projection.ReferencePoints
PYTHON = re.compile(r"\bfs\.\w|[a-z]_[a-z]+=|[a-z]=\S|\w\(\)|\w\(\"|\b[a-z]+_[a-z_]+\b(?!\.csv)")


def paper_of(fit, title="Stock", review=False, projections=None, reference_points=None, text=None):
    return sections.describe(Contents.of(fit, review, projections, reference_points), title, text)


def from_word(paper):
    """Each paragraph and cell, as a reader of the file sees it; and the code."""
    found, code = [], []
    for item in docx.Document(io.BytesIO(page.laid_out(paper, ".docx"))).iter_inner_content():
        if isinstance(item, Table):
            found += [cell.text for row in item.rows for cell in row.cells]
        else:
            (code if item._p.style == "Code" else found).append(item.text)
    return [text for text in found if text], "\n".join(code)


def from_html(paper):
    source = page.laid_out(paper, ".html").decode()
    pieces = re.findall(r"(?s)<(h\d|p|t[hd]|caption|figcaption|pre)(?: [^>]*)?>(.*?)</\1>", source)
    texts = [(tag, unescape(re.sub(r"<[^>]*>", "", inner))) for tag, inner in pieces]
    code = "".join(text for tag, text in texts if tag == "pre").rstrip("\n")
    return [text for tag, text in texts if text and tag != "pre"], code


def body(paper):
    texts = from_html(paper)[0]
    return " ".join(texts[: texts.index("Appendix A. Estimates and data in full")])


def tables(paper):
    grids = (block for block in paper.blocks if isinstance(block, blocks.Tabular))
    return [{row[0]: row[1:] for row in grid.rows} for grid in grids]


@cache
def boot():
    return fs.surplus.fit(fs.datasets.atlantic_albacore(), restarts=0).bootstrap(40, seed=3)


def options(result, **more):
    choices = {"Closed": {"catch": 0}, 12: {"catch": 12.0, "known_catch": [25.0]}}
    choices["Rule"] = {"rule": fs.projection.HockeyStick(0.8)}
    return fs.projection.compare(result, choices, years=6, runs=80, **more)


def by_age():
    years, ages = np.arange(1996, 2008), fs.datasets.albacore_ages()
    index = np.linspace(1, 0.5, 12) + 0.02 * (-1) ** years
    return fs.read_annual(pd.DataFrame({"year": years, "catch": 2e4, "index_north": index})), ages


def stochastic():
    index = {"north": fs.aspm.Index(units="numbers")}
    noise = {"sigma_r": 0.1, "sigma_index": 0.05, "bias_correction": True}
    fit = fs.aspm.fit(*by_age(), 0.7, indices=index, initial_depletion=0.8, restarts=0, **noise)
    points = Points(b_limit=(0.2, "b0"), f_target="f40%")
    rule = {"rule": fs.projection.HockeyStick(), "limits": [fs.projection.Limit(3e4, over=5)]}
    future = fs.projection.run(fit, 3, runs=20, reference_points=points, **rule)
    return {"fit": fit, "projections": future}


@cache
def posterior():
    data, growth = fs.datasets.atlantic_albacore().select((1982, 1989)), stats.uniform(0.1, 0.4)
    return fs.surplus.sample(data, priors={"r": growth}, effective_draws=100, seed=1)


@cache
def pooled():
    fit = boot().fit
    late = fit.refit(fit.data.select(years=(1970, 1989)), initial_depletion=0.8)
    members = {"Base": boot(), "Fox": fit.refit(shape=0), "Late": late}
    result = fs.projection.ensemble(members, [2, 1, 1])
    return {"fit": result, "projections": options(result)}


def separable():
    ages = fs.datasets.yellowfin_ages()
    data = fs.aspm.vpa.simulate({"gillnet": [0.1, 0.2, 0.3, 0.4, 0.3]}, ages, seed=1).data
    terminal = {"terminal_f": 0.3, "terminal_selectivity": 0.244}
    return fs.aspm.vpa.fit(data, ages, reference_age=2, restarts=0, **terminal)


def checked_line():
    days = fs.datasets.lobster().set_index("day")
    fit = fs.depletion.delury(days["catch"], days["effort"])
    return {"fit": fit, "review": fs.diagnostics.review(fit, peels=4, seed=5)}


def monthly():
    data = fs.datasets.dorado().select((2002, 2004))
    return fs.depletion.fit(data, "depletion", natural_mortality=0.1, months=(10, 4), restarts=0)


#: Words that its paper must have, and what makes it.
KINDS = {
    "refitted to 40 bootstrap": lambda: {"fit": boot(), "projections": options(boot())},
    "after Methot and Taylor": stochastic,
    "uniform 0.300 0.110 to 0.490 the authors": lambda: {"fit": posterior()},
    "10 draws of steepness": lambda: {"fit": fs.aspm.risk(*by_age(), draws=10, seed=1)},
    "1970–1989; initial depletion: 0.8": pooled,
    "from October to April": lambda: {"fit": monthly()},
    "DeLury estimator": checked_line,
    "Leslie estimator": lambda: {"fit": fs.depletion.leslie([50, 26, 12, 7], [1, 1, 1, 1])},
    "Pope and Shepherd (1982)": lambda: {"fit": separable()},
    "fixed at 0.999": lambda: {"fit": fs.recruitment.fit(fs.datasets.bluefin(), 0.999, 42.13)},
}


@pytest.mark.slow
@pytest.mark.parametrize("words", KINDS)
def test_every_kind_of_result_has_a_paper_that_repeats(words, no_figures, monkeypatch, tmp_path):
    arguments, again = KINDS[words](), {}
    paper, result = paper_of(**arguments), arguments["fit"]
    texts, code = from_word(paper)
    assert (texts, code) == from_html(paper)
    assert words in body(paper) and not PYTHON.findall(body(paper))

    monkeypatch.setattr(fs, "report", lambda fit, path, **more: again.update(more, fit=fit))
    exec("\n".join(line.strip() for line in code.splitlines()), {})
    assert again["fit"] is not result and again["fit"].summary().equals(result.summary())
    assert again["fit"].series.equals(result.series)
    if "review" in arguments:
        assert again["review"].table.equals(arguments["review"].table)
    repeated = paper_of(**again)
    assert tables(repeated)[:-1] == tables(paper)[:-1] and from_html(repeated)[1] == code

    names = {path.stem for path in fs.export(result, tmp_path / "a.csv")}
    assert {"a-estimates", "a-data"} <= names and ("a-draws" in names) == (result.draws is not None)


def test_the_appendix_writes_the_paper_again(no_figures, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    first = fs.report(monthly(), "a.html", title='Dorado "A"\n', review=False).read_text("utf-8")
    exec(unescape(re.search(r"(?s)<pre>(.*)</pre>", first)[1]), {})
    second = (tmp_path / "repeated.html").read_text("utf-8")
    assert second.partition('id="repeating"')[0] == first.partition('id="repeating"')[0]


@pytest.mark.slow
def test_an_ensemble_has_its_figures_and_says_what_it_pools(tmp_path):
    paper = docx.Document(fs.report(pooled()["fit"], tmp_path / "a.docx", review=False))
    texts = [x.text for x in paper.paragraphs]
    captions = [text for text in texts if re.match(r"Figure \d+\. ", text)]
    assert len(paper.inline_shapes) == len(captions) == 4 and not plt.get_fignums()
    assert "taken as exact: Fox and Late" in " ".join(texts[: texts.index("1. Introduction")])
    assert [cell.text for cell in paper.tables[3].columns[2].cells[1:]] == ["50%", "25%", "25%"]


@pytest.mark.parametrize(
    ("catch", "said"),
    [
        ([50] * 20, "was not overfished, and not subject to overfishing."),
        ([50] * 19 + [200], "was not overfished, but was subject to overfishing."),
        ([150] * 10 + [20], "was overfished, but not subject to overfishing."),
        ([150] * 11, "was overfished, and subject to overfishing."),
    ],
)
def test_the_first_page_gives_a_known_stock_its_true_status(catch, said, no_figures):
    biomass = [1000.0]
    for taken in catch[:-1]:
        biomass.append(biomass[-1] + 0.4 * biomass[-1] * (1 - biomass[-1] / 1000) - taken)
    index = np.array(biomass) * np.exp(1e-6 * (-1) ** np.arange(len(catch)))
    frame = pd.DataFrame({"year": range(2021 - len(catch), 2021), "catch": catch, "index": index})
    fit = fs.surplus.fit(fs.read_annual(frame, catch_unit="t"), restarts=2)
    paper = paper_of(fit, reference_points=Points(b_limit=(0.25, "b0"), f_limit=2))
    b, f = biomass[-1] / 500, catch[-1] / biomass[-1] / 0.2
    assert f"In 2020 the stock {said}" in body(paper) and "is uncertain" not in body(paper)
    assert ("F was above its limit" in body(paper)) == (f > 2)
    found = [float(row[0].replace(",", "")) for row in list(tables(paper)[0].values())[1:]]
    truth = [catch[-1], np.mean(catch[-5:]), 100, 500, 0.2, b / 2, b, f, 2 * b, f / 2]
    assert found == pytest.approx(truth, abs=0.0051)


def test_chances_and_options_count_the_draws_and_the_runs(no_figures):
    points = Points(b_target=0.6, b_limit=0.5, f_target=2.1, f_limit=2.3)
    futures, draws = options(boot(), reference_points=points, seed=1), boot().draws
    paper = paper_of(boot(), projections=futures)
    _, kobe, choices = tables(paper)[:3]
    low, hard = draws["b_over_bmsy"] < 0.6, draws["f_over_fmsy"] > 2.1
    green, *others = (~low & ~hard, low & ~hard, ~low & hard, low & hard)
    assert 0 < green.mean() < 1 and "uncertain" in body(paper)
    assert kobe[f"{green.mean():.0%}"] == [f"{x.mean():.0%}" for x in others]
    assert f"below its limit is {(draws['b_over_bmsy'] < 0.5).mean():.0%}" in body(paper)
    size = futures[12].table("b_over_bmsy")
    risk = (size.loc[1991:] < 0.5).any().mean()
    assert 0 < risk < 1 and choices["12"][-1] == f"{risk:.0%}"
    assert choices["12"][2] == f"{size.loc[1995].median():.2f}"
    assert [choices[name][0] for name in ("Closed", "12", "Rule")] == ["0", "12.0", "varies"]
    with pytest.raises(fs.InputError, match="other reference_points"):
        paper_of(boot(), projections=futures, reference_points=Points())


def test_what_cannot_be_repeated_is_said(no_figures):
    texts, code = from_html(paper_of(boot().fit, projections=options(boot())))
    assert "compare" not in code and sum("from another result" in text for text in texts) == 2
    unseeded = from_html(paper_of(boot().fit.bootstrap(5)))[0]
    assert unseeded[unseeded.index("Seed of the replicates") + 1].startswith("not recorded")


def test_priors_alone_give_no_status(no_figures):
    result = fs.surplus.sample(boot().data.select((1986, 1989)), prior_only=True, effective_draws=9)
    assert "gives no stock status" in body(paper := paper_of(result))
    assert "overfished" not in body(paper)


def test_a_model_without_msy_takes_no_reference_points():
    with pytest.raises(fs.InputError, match="has no MSY"):
        paper_of(fs.depletion.leslie([50, 26, 12, 7], [1] * 4), reference_points=Points())


def test_the_authors_words_take_their_places(no_figures):
    text = dict.fromkeys(sections.PROMPTS, "") | {"advice": "Cut *the*\ncatch.\n\n<b>Soon</b> {x}"}
    texts = from_word(paper_of(boot().fit, text=text))[0]
    place = texts.index("5. Management advice")
    assert texts[place + 1 : place + 3] == ["Cut *the* catch.", "<b>Soon</b> {x}"]
    assert not [text for text in texts if text.startswith("[")]


def test_every_table_and_figure_is_numbered_and_every_reference_leads_to_one(no_figures):
    paper = paper_of(boot(), projections=options(boot()))
    xml = docx.Document(io.BytesIO(page.laid_out(paper, ".docx"))).element.xml
    marks = re.findall(r'bookmarkStart w:id="(\d+)" w:name="(\w+)"', xml)
    assert len(dict(marks)) == len(marks) == xml.count("SEQ ") > 10
    assert {name for _, name in marks} > set(re.findall(r"REF (\w+)", xml)) > {"figure_1"}
    numbers = [int(name[6:]) for _, name in marks if name.startswith("table")]
    assert numbers == list(range(1, xml.count("<w:tbl>") + 1))


@pytest.mark.slow
def test_hostile_names_stay_text_in_the_paper_its_figures_and_its_code(monkeypatch):
    name, data = "</w:t>$x^$ {0}\x00\x0b\u202e\ud800'\"\\", boot().data
    fit = boot().fit.refit(
        data.replace(index={name: data.index["index"], "b": data.index["index"]})
    )
    futures = fs.projection.compare(fit, {name: {"catch": 5}, "b": {"catch": 9}}, years=2)
    texts, code = from_word(paper := paper_of(fit, title=name * 20, projections=futures))
    shown = "</w:t>$x^$ {0}" + "\ufffd" * 4 + "'\"\\"
    assert (texts, code) == from_html(paper) and {shown, f"index {shown}", shown * 20} <= set(texts)
    monkeypatch.setattr(fs, "report", lambda *given, **more: None)
    exec(code, found := {})
    assert list(found["result"].data.index) == [name, "b"] and name in found["futures"]


LEAVES = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()


@settings(max_examples=25, derandomize=True, deadline=None)
@example({("x" * 200,): [(-np.inf,), ("y" * 200,)]})
@given(
    st.recursive(
        LEAVES,
        lambda x: st.lists(x) | st.lists(x).map(tuple) | st.dictionaries(st.text(), x),
        max_leaves=12,
    )
)
def test_written_values_read_back(value):
    lines = script._lines(script.Script().write(value))
    assert repr(eval("\n".join(lines), {"np": np})) == repr(value)
