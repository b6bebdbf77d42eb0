"""Make each kind of result in English. Print what it and its report say in another language."""

import json
import re
import sys
import tempfile
from pathlib import Path

import matplotlib
from matplotlib.text import Text

import fishschool as fs
from fishschool.language import speaking

matplotlib.use("agg")
data, said, draw = fs.datasets, [], Text.draw
Text.draw = lambda text, renderer: said.append(text.get_text()) or draw(text, renderer)


def results():
    """Yield the arguments of each report."""
    fit = fs.surplus.fit(data.atlantic_albacore(), restarts=0).bootstrap(40, seed=1)
    options = {"A": {"catch": 10}, "B": {"rule": fs.projection.HockeyStick()}}
    futures = fs.projection.compare(fit, options, years=3, seed=1)
    yield {"fit": fit, "review": fs.diagnostics.review(fit, peels=3), "projections": futures}
    stock = data.albacore().select(years=(1970, 2007), index="taiwan_north")
    fish = fs.lengths.simulate(500, linf=80, f=0.1, survey=True, seed=1).data
    for fit in (
        fs.aspm.fit(stock, data.albacore_ages(), 0.75, sigma_r=0.4, restarts=0),
        fs.depletion.fit(data.dorado().select((2002, 2003)), natural_mortality=0.1, restarts=0),
        fs.depletion.leslie([50, 26, 12, 7], [1] * 4),
        fs.recruitment.fit(data.bluefin(), 0.999, 42.13),
        fs.cpue.standardise(fs.cpue.simulate([100, 80, 60, 50], seed=1).data, ["area"]),
        fs.lengths.growth(fish),
        fs.lengths.spr(fs.lengths.simulate(500, {2020: 0.2}, seed=1).data, 80, 1.5, 45, 52),
    ):
        yield {"fit": fit, "review": False}


if __name__ == "__main__":
    for made in results():
        with tempfile.TemporaryDirectory() as folder, speaking(sys.argv[1]):
            shown = [x for x in (*made.values(), made["fit"].data) if hasattr(x, "_repr_html_")]
            said += [x._repr_html_() for x in shown]
            page = fs.report(path=Path(folder, "a.html"), **made).read_text("utf-8")
            page = re.sub(r'base64,[^"]*', "", page)
            page = re.sub(r"<p>[^<]*\(\d{4}\)\. [^<]*</p>", "", page)  # works keep their titles
            said.append(re.sub(">[^>]{,60} UTC", ">", page))  # the date is Babel's
    print(json.dumps(said))
