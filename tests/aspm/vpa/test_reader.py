import pickle

import numpy as np
import pandas as pd
import pytest

import fishschool as fs

read = fs.aspm.vpa.read_catch_at_age
CSV = "year,fleet,1,2,3+\n2001,net,5,6,7\n2002,net,8,,0\n2001,line,1,2,3\n2002,line,4,5,6.5\n"


def saved(tmp_path, text):
    (path := tmp_path / "catch.csv").write_text(text, encoding="utf-8")
    return path


def test_a_file_is_read_by_fleet_year_and_age(tmp_path):
    table = read(saved(tmp_path, CSV))
    assert (table.fleets, list(table.years), list(table.ages)) == (
        ("net", "line"),
        [2001, 2002],
        [1, 2, 3],
    )
    np.testing.assert_array_equal(table.total, [[6, 8, 10], [12, np.nan, 6.5]])
    assert table.of_fleet("line").loc[2002, 3] == 6.5
    assert table.select((2002, 2002)).total.loc[2002, 1] == 12


def test_order_headers_and_an_index_make_no_difference(tmp_path):
    table = read(saved(tmp_path, CSV))
    other = table.to_frame().iloc[[1, 3, 2, 0], ::-1].set_index("year")
    other = other.rename(columns={"1": "Age_1", "2": 2, "fleet": " Fleet"})
    pd.testing.assert_frame_equal(read(other).to_frame(), table.to_frame())
    assert read(table.total).fleets == ("catch",)


def test_a_spanish_file_and_a_workbook_read_as_the_plain_file(tmp_path):
    table = read(saved(tmp_path, CSV)).to_frame()
    spanish = table.rename(columns={"year": "Año", "fleet": "Flota", "1": "Edad 1"})
    text = "Captura por edad\n\n" + spanish.to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "spanish.csv").write_bytes(text.encode("cp1252"))
    pd.testing.assert_frame_equal(read(tmp_path / "spanish.csv").to_frame(), table)
    assert "above the header" in read(tmp_path / "spanish.csv").notes[0]
    with pd.ExcelWriter(book := tmp_path / "book.xlsx", engine="xlsxwriter") as writer:
        for name in ("a", "b", "merged"):
            table.to_excel(writer, sheet_name=name, index=False)
        writer.sheets["merged"].merge_range("D2:E2", 13)
    pd.testing.assert_frame_equal(read(book, sheet="b").to_frame(), table)
    with pytest.raises(fs.InputError, match="Choose one, as in sheet="):
        read(book)
    with pytest.raises(fs.InputError, match="merged cells"):
        read(book, sheet="merged")


def test_what_was_ignored_or_assumed_is_noted(tmp_path):
    text = "year,fleet,1,2,total\n2001,net,5,6,11\n2002,net,8,1,9\n2002,<b>,4,5,9\n"
    table = read(saved(tmp_path, text))
    assert table.of_fleet("<b>").loc[2001].tolist() == [0, 0]
    assert "'total' is the total" in table.notes[0] and "taken as zero" in table.notes[-1]
    assert "&lt;b&gt;" in table._repr_html_() and "ages 1 to 2+" in repr(table)


def test_a_table_cannot_be_changed_and_can_be_pickled(tmp_path):
    table = read(saved(tmp_path, CSV))
    copy = table.of_fleet("net")
    copy.iloc[0, 0] = 99
    assert pickle.loads(pickle.dumps(table)).of_fleet("net").iloc[0, 0] == 5
    with pytest.raises(AttributeError):
        table.source = "other"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("year,1,2\n", "no rows of data"),
        ("year,1,2\n2001,1,5,3\n", "too many in row 2"),
        ("year,1,2\n2001,1\n", "too few cells in row 2"),
        ("year,1,2,3-5\n2001,1,5,3\n", "names no single age"),
        ("year,Año,1,2\n2001,2001,5,3\n", "Keep one column for the year"),
        ('year,1,2\n2001,"5,3\n2002,4,3\n', "quotation mark"),
        (f"year,{','.join(map(str, range(61)))}\n2001{',5' * 61}", "the limit is 60"),
        ("year,age,catch\n2001,1,5\n", "a column for each age"),
        ("year,1,3\n2001,1,5\n", "ages are 1 and 3"),
        ("year,1,1\n2001,1,5\n", "no repeat"),
        ("year,1+,2\n2001,1,5\n", "marked as a plus group"),
        ("year,1,2\n2001,1,-9\n", "'2' .catch. is '-9' in row 2"),
        ("year,1,2\n2001,1,inf\n", "is 'inf' in 2001 .row 2"),
        ("year;1;2\n2001;1,234;5\n", "ambiguous"),
        ("year,1,2\nTotal,1,5\n", "year is 'Total'"),
        ("year,1,2\n2001.5,1,5\n", "whole number"),
        ("year,1,2\n2001,1,5\n2001,1,5\n", "more than one row in 2001"),
        ("year,1,2\n2001,1,5\n202,1,5\n", "mistyped year"),
        ("year,fleet,1,2\n2001,a,5,1\n2002,,5,1\n", "fleet is blank in row 3"),
        ("year,fleet,1,2\n2001,a,5,1\n2001,Total,5,1\n", "count fish twice"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(fs.InputError, match=f"catch.csv: .*{message}"):
        read(saved(tmp_path, text))


def test_bad_arguments_are_refused(tmp_path):
    path = saved(tmp_path, CSV)
    for call, message in [
        (lambda: read(path, plus_group=False), "needs plus_group=True"),
        (lambda: read(tmp_path / "absent.csv"), "absent.csv"),
        (lambda: read([1, 2]), "of type list"),
        (lambda: read(path, colums={}), "no argument colums"),
        (lambda: read(path).of_fleet("trap"), "one of 'net', 'line'"),
        (lambda: read(path).select((2000, 2002)), "from 2001 to 2002"),
    ]:
        with pytest.raises(fs.InputError, match=message):
            call()
