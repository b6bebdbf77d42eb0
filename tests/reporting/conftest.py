import io

import matplotlib.pyplot as plt
import pytest
from PIL import Image

import fishschool as fs
from fishschool.reporting import blocks, sections


@pytest.fixture(autouse=True)
def no_window():
    plt.switch_backend("agg")


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes nearly all of a report's time."""
    Image.new("RGB", (4, 2)).save(png := io.BytesIO(), "png")

    def blank(caption, *drawing, **options):
        return blocks.Illustration(png.getvalue(), 0.5, caption=caption)

    monkeypatch.setattr(sections, "_figure", blank)


@pytest.fixture(scope="session")
def fit():
    """The file and its index have names that are also markup, mathematics and a formula."""
    file = io.BytesIO(fs.datasets.atlantic_albacore().to_frame().to_csv(index=False).encode())
    file.name = "=1+1<i>.csv"
    data = fs.read_annual(file)
    return fs.surplus.fit(data.replace(index={r"<script>$\no$": data.index["index"]}), restarts=0)


@pytest.fixture(scope="session")
def review(fit):
    return fs.diagnostics.review(fit)


@pytest.fixture(scope="session")
def futures(fit):
    options = {"=SUM(A1)": {"catch": 5}, "<u>high</u>": {"catch": 15}}
    return fs.projection.compare(fit, options, years=5, seed=7)


@pytest.fixture(scope="session")
def failed(fit):
    return fit.refit(fit.data.replace(index=range(10, 33)))
