import base64
import io
import re

import docx
import matplotlib.pyplot as plt
import numpy as np
import pytest

import fishschool as fs
from fishschool.diagnostics.checklist import MARKS
from fishschool.teaching import messages, own_stock

CATCH = np.interp(range(40), [0, 14, 22, 27, 39], [10, 125, 125, 60, 70])


def test_advice_notices_ages_and_a_season_that_starts_in_the_wrong_month():
    stock, ages = fs.datasets.atlantic_albacore(), fs.datasets.albacore_ages()
    assert own_stock.advise(stock, ages).model == "state-space"
    assert own_stock.advise(stock, ages).possible == ("state-space", "surplus", "age-structured")
    no_selectivity = fs.datasets.bluefin_ages()
    assert own_stock.advise(stock, no_selectivity).possible == ("state-space", "surplus")
    months = fs.read_monthly(fs.datasets.dorado().to_frame(), season_start=1)
    assert "drops sharply in July" in repr(own_stock.advise(months))


def test_advice_follows_the_data():
    good = fs.surplus.simulate(CATCH, r=0.4, k=1000, seed=1).data
    index = good.index["index"]
    assert (own_stock.advise(good).model, own_stock.advise(good).cautions) == ("state-space", ())
    assert own_stock.advise(good.replace(index=index.tail(8))).possible == ("state-space",)
    for data, words in [
        (good.select(years=(1971, 1995)), "one-way trip"),
        (good.select(years=(1985, 2010)), "first catches are already large"),
        (good.replace(index=index**0.2), "changes little"),
        (good.replace(index=index.head(30)), "No index goes beyond 2000"),
        (good.replace(index={"<a>": index, "b": 1 / index}), "&lt;a&gt; and the index b disagree"),
        (fs.depletion.simulate(2, sigma_cpue=0).data, "months = (7, 6)"),
    ]:
        assert words in own_stock.advise(data)._repr_html_()


@pytest.mark.parametrize(
    ("answer", "name", "ends", "words"),
    [  # the ranges of Froese et al. (2017)
        ({"growth": "very slow"}, "r", (0.015, 0.1), "1.5% to 10% in a year"),
        ({"growth": "slow"}, "r", (0.05, 0.5), "0.05 to 0.5 a year"),
        ({"growth": " Medium"}, "r", (0.2, 0.8), "20% to 80% in a year"),
        ({"growth": "fast"}, "r", (0.6, 1.5), "0.6 to 1.5 a year"),
        ({"fished_before": "lightly"}, "initial_depletion", (0.5, 0.9), "50% to 90% of its"),
        ({"fished_before": "heavily"}, "initial_depletion", (0.2, 0.6), "20% to 60% of its"),
    ],
)
def test_an_answer_becomes_one_prior_and_is_said_in_words(answer, name, ends, words):
    advice = own_stock.advise(fs.surplus.simulate(CATCH, r=0.4, k=1000).data, **answer)
    assert list(advice.priors) == [name] and words in repr(advice)
    assert advice.priors[name].ppf([0.025, 0.975]) == pytest.approx(ends, rel=0.005)


def test_not_knowing_the_start_widens_it_only_if_the_first_catches_are_large():
    whole = fs.surplus.simulate(CATCH, r=0.4, k=1000, seed=1)
    late = whole.data.select(years=(1992, 2010))
    assert own_stock.advise(whole.data, fished_before="Don’t know").priors == {}
    fit = fs.surplus.sample(late, priors=own_stock.advise(late).priors)
    low, high = fit.summary().loc["b_over_bmsy", ["low", "high"]]
    assert low < whole.estimates["b_over_bmsy"] < high and "start" not in fit.doubts
    assert own_stock.advise(late).initial_depletion == 1
    assert own_stock.advise(late, fished_before="heavily").initial_depletion == 0.35  # √(0.2 · 0.6)
    denied = own_stock.advise(late, fished_before="no")
    assert (denied.priors, denied.initial_depletion) == ({}, 1)
    assert denied.cautions[0] == fs.surplus.sample(late).doubts["start"]


def test_doubts_come_first_and_nothing_is_green_while_there_are_any():
    plt.switch_backend("agg")
    catch = np.r_[40, CATCH[1:]]  # all is well, but for a first catch that looks large
    fit = fs.surplus.fit(fs.surplus.simulate(catch, r=0.4, k=1000, seed=1).data)
    review = fs.diagnostics.review(fit)
    assert review.passed and list(review.doubts) == ["start"]
    assert repr(review).index("Doubt (start)") < repr(review).index("Convergence")
    assert MARKS["passed"][1] not in review._repr_html_()
    shown = own_stock.download(fit, title="Hake", review=review).value
    assert messages.GREEN not in shown and shown.index("unfished") < shown.index("is ready")


def test_advice_names_the_lesson_that_suits_the_data():
    def said(reader, text):
        return repr(own_stock.advise(reader(io.StringIO(text))))

    yearly = "year,catch,effort\n" + "".join(f"{2000 + x},50,{x + 1}\n" for x in range(12))
    assert "another lesson. Lesson 19" in said(fs.read_logbook, yearly)
    assert "another lesson. Lesson 20" in said(fs.read_lengths, "length\n30\n41")
    assert all(f"esson {x}" in said(fs.read_annual, yearly) for x in ("05", "19", "20", "21"))
    assert "lesson 19" not in said(fs.read_annual, yearly.replace("effort", "survey"))
    daily = said(fs.read_monthly, "day,catch,effort\n1,5,1\n2,6,1\n3,9,1")
    assert all(x in daily for x in ("lesson 05", "days=(first, last)", "per day", "does not fall"))


def test_advice_refuses_what_no_model_can_use():
    stock = fs.datasets.atlantic_albacore()
    with pytest.raises(fs.InputError, match=r"catch alone.*would be the prior"):
        own_stock.advise(stock.select(index=[]))
    with pytest.raises(fs.InputError, match="stock must come from"):
        own_stock.advise("stock.csv")
    with pytest.raises(fs.InputError, match=r"growth must be one of 'very slow'.*don't know"):
        own_stock.advise(stock, growth="quick")
    with pytest.raises(fs.InputError, match="ages must come from"):
        own_stock.advise(stock, "ages.csv")


def test_the_links_hold_the_files_and_leave_none_behind(tmp_path, monkeypatch):
    plt.switch_backend("agg")
    monkeypatch.chdir(tmp_path)
    fit = fs.depletion.fit(fs.datasets.dorado(), "catch-rate", natural_mortality=0.1)
    shown = own_stock.download(fit, title="Mahi", review=fs.diagnostics.review(fit)).value
    files = {k: base64.b64decode(v) for k, v in re.findall(r'download="(.*?)".*?64,(.*?)"', shown)}
    assert b"<h1>Mahi</h1>" in files["dorado_simulated-assessment.html"]
    paper = docx.Document(io.BytesIO(files["dorado_simulated-assessment.docx"]))
    assert paper.paragraphs[0].text == "Mahi"
    assert files["dorado_simulated-assessment.xlsx"].startswith(b"PK")
    assert not list(tmp_path.iterdir())
