import runpy

import numpy as np
import pandas as pd
import pytest

import fishschool as fs
from fishschool import resources

DATA = resources.folder("data")
TABLES = [name for name in fs.datasets.__all__ if name not in ("lobster", "dorado_truth")]


@pytest.mark.parametrize("name", TABLES)
def test_each_table_holds_what_pandas_finds_in_its_file(name):
    table = getattr(fs.datasets, name)()
    raw, read = pd.read_csv(DATA / table.source), table.to_frame()
    if name == "pacific_yellowfin":
        raw["index"] = raw["catch"] / raw.pop("effort")
    pd.testing.assert_frame_equal(read[list(raw)], raw, check_dtype=False)


def test_the_bluefin_assessments_are_kept_apart():
    spans = {year: fs.datasets.bluefin(year).years[[0, -1]].tolist() for year in (2014, 2020, 2024)}
    assert spans == {2014: [1952, 2012], 2020: [1952, 2018], 2024: [1983, 2022]}
    assert fs.datasets.bluefin(2014).ssb.isna().all()
    with pytest.raises(fs.InputError, match="assessment must be one of 2014, 2020, 2024"):
        fs.datasets.bluefin(2016)


def test_every_yellowfin_fleet_has_a_selectivity():
    assert list(fs.datasets.yellowfin().catch) == list(fs.datasets.yellowfin_ages().selectivity)


def test_the_lobster_season_has_33_days():
    assert fs.datasets.lobster()["day"].tolist() == list(range(1, 34))


def test_the_script_reproduces_the_dorado_tables():
    made = runpy.run_path(str(DATA / "simulate_dorado.py"))["tables"]()
    assert len(made) == 2
    for name, table in made.items():
        pd.testing.assert_frame_equal(pd.read_csv(DATA / name), table, check_dtype=False)


def test_the_dorado_are_labelled_as_simulated():
    dorado = fs.datasets.dorado()
    assert "simulated" in dorado.source
    np.testing.assert_array_equal(fs.datasets.dorado_truth().index, dorado.seasons)


def test_every_file_has_its_source_in_the_readme():
    readme = (DATA / "README.md").read_text(encoding="utf-8")
    assert [path.name for path in DATA.glob("*.csv") if f"`{path.name}`" not in readme] == []


@pytest.mark.parametrize("name", ["annual", "monthly", "ages", "recruitment", "logbook", "lengths"])
def test_templates_read_back_and_are_what_the_script_writes(name, tmp_path):
    script = runpy.run_path(str(DATA / "make_templates.py"))
    script["main"](tmp_path)
    _, header, rows = script["TEMPLATES"][name]
    expected = pd.DataFrame(rows, columns=header)
    for suffix in ("csv", "xlsx"):
        kept, fresh = (
            getattr(fs, f"read_{name}")(folder / f"{name}.{suffix}")
            for folder in (DATA / "templates", tmp_path)
        )
        pd.testing.assert_frame_equal(kept.to_frame(), expected, check_dtype=False)
        assert repr(kept) == repr(fresh)
    assert (DATA / "templates" / f"{name}.csv").read_text() == (
        tmp_path / f"{name}.csv"
    ).read_text()
