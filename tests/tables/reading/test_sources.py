"""Paths, encodings, workbooks and DataFrames."""

import datetime
import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

import fishschool as fs
from fishschool.tables.reading import cells

ROWS = [["Año", "Captura (t)", "CPUE"], [2001, 1500, 2.5], [2002, 900.5, 2]]
EXPECTED = {"year": [2001, 2002], "catch": [1500, 900.5], "index": [2.5, 2]}
FRAME = pd.DataFrame(EXPECTED)


def values(source, **how):
    return fs.read_annual(source, **how).to_frame().to_dict("list")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings_and_line_ends(upload, encoding, end):
    text = end.join(["Année\tPrises sénégal\tPUE", "2001\t1\u00a0500,5\t2,5"])
    assert fs.read_annual(upload(text, encoding=encoding)).catch.loc[2001, "sénégal"] == 1500.5


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
@pytest.mark.parametrize("year", ["Año", "AÑO", "Année", "ANNÉE"])
def test_one_accent_is_enough_to_tell_the_code_page(upload, year, encoding):
    assert (
        f"'{year}' as year"
        in fs.read_annual(upload(f"{year},catch\n2001,5", encoding=encoding)).reading
    )


def test_a_stray_byte_in_utf8_and_another_script(upload):
    mixed = "Año,Captura,Puerto\n2001,5,".encode() + "Cádiz".encode("cp1252")
    assert values(upload(mixed)) == {"year": [2001], "catch": [5]}
    russian = "Уловы трески в Баренцевом море по годам\nyear;catch_треска\n2001;5"
    assert list(fs.read_annual(upload(russian, encoding="cp1251")).catch) == ["треска"]


def test_the_source_is_named_without_its_folder(tmp_path, upload):
    path = tmp_path / "año 1.CSV"
    FRAME.to_csv(path)
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for source in (path, str(path), binary, binary, text):
            table = fs.read_annual(source)
            assert (table.source, table.to_frame().to_dict("list")) == (path.name, EXPECTED)
    assert fs.read_annual(upload(FRAME.to_csv(), r"C:\fakepath\a.csv")).source == "a.csv"


def test_sources_that_cannot_be_read(tmp_path):
    (tmp_path / "stock.csv.txt").touch()
    closed = io.BytesIO()
    closed.close()
    for source, message in [
        (tmp_path / "stock.csv", "Did you mean 'stock.csv.txt'"),
        (tmp_path / "absent" / "stock.csv", "folder .* was not found"),
        (tmp_path, "is a folder"),
        ("data\new.csv", "backslash"),
        ("https://example.invalid/stock.csv", "Download the file"),
        (closed, "cannot be read"),
        (EXPECTED, "of type dict"),
    ]:
        with pytest.raises(fs.InputError, match=message):
            fs.read_annual(source)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.set_index("year"),
        FRAME.set_index("year", drop=False),
        FRAME.set_index("year").rename_axis(None),
        FRAME.set_index("year").T,
        FRAME.astype(str),
        FRAME.convert_dtypes(),
        FRAME.iloc[::-1].reset_index(names="Unnamed: 0"),
        FRAME.assign(year=pd.to_datetime(["2001-01-01", "2002-01-01"])),
        FRAME.drop(columns="year").set_index(pd.period_range("2001", periods=2, freq="Y")),
        pd.DataFrame([["Merluza", None, None], *ROWS]),
    ],
)
def test_dataframes(frame):
    before = frame.copy()
    assert values(frame) == EXPECTED
    assert frame.equals(before)


def test_a_dataframe_with_two_levels_of_columns():
    stock = fs.datasets.yellowfin()
    frame = pd.concat({"catch": stock.catch, "index": stock.index}, axis=1)
    assert fs.read_annual(frame).to_frame().equals(stock.to_frame())


def test_each_kind_of_workbook(xlsx, ods):
    shifted = [["Merluza"], [], *(["", *row] for row in ROWS), ["", "Total", 2400.5]]
    as_text = [ROWS[0], ["2001", "1.500", "2,5"], [2002, " 900,5", 2]]
    unsplit = [["Año;Captura;CPUE"], ["2001;1500;2,5"], ["2002;900,5;2"]]
    for rows in (shifted, as_text, unsplit):
        assert values(xlsx(rows)) == values(ods(rows)) == EXPECTED
    assert values(Path(__file__).with_name("stock.xls")) == EXPECTED


def test_dates_in_a_workbook(xlsx):
    rows = [["Mes", "Captura", "CPUE", "Peso"], [datetime.date(2009, 2, 1), 1, 2, 3]]
    assert fs.read_monthly(xlsx(rows)).table.loc[0, ["year", "month"]].tolist() == [2009, 2]
    with pytest.raises(fs.InputError, match="turned it into a date"):
        values(xlsx([*ROWS, [2003, 5, datetime.date(2020, 5, 1)]]))


def test_merged_headings_cover_their_own_columns_only(xlsx):
    def merge(sheet):
        sheet.merge_range("A1:D1", "Catch and effort")
        sheet.merge_range("A2:A3", "Year")
        sheet.merge_range("B2:C2", "Catch (t)")

    table = fs.read_annual(xlsx([[], [], ["", "Trawl", "Line", "Boats"], [2001, 1, 2, 3]], merge))
    assert table.catch.loc[2001].to_dict() == {"trawl": 1, "line": 2}
    assert "'Boats'" in table.notes[-1]


def test_a_value_merged_over_several_years_is_refused(xlsx):
    with pytest.raises(fs.InputError, match="merged"):
        values(xlsx(ROWS, lambda sheet: sheet.merge_range("C2:C3", 2.5)))


def test_formulas_give_their_saved_results(xlsx):
    assert values(xlsx(ROWS, lambda s: s.write_formula("C3", "=1+1", None, 2))) == EXPECTED
    table = fs.read_annual(xlsx(ROWS, lambda s: s.write_formula("C3", "=NA()", None, "#N/A")))
    assert table.index["index"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("result", "message"), [("#REF!", "'#REF!' in 2002"), ("", "no saved result"), (0, "no saved")]
)
def test_a_formula_with_no_number_is_not_a_gap(xlsx, result, message):
    with pytest.raises(fs.InputError, match=message):
        values(xlsx(ROWS, lambda sheet: sheet.write_formula("C3", "=Z9", None, result)))


def test_an_error_in_an_ods_file_is_not_a_gap(ods):
    error = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
        "</table:table-cell>"
    )
    with pytest.raises(fs.InputError, match="'#DIV/0!' in 2003"):
        values(ods([*ROWS, [2003, 5, error]]))


def test_the_only_sheet_with_such_a_table_is_chosen(xlsx):
    months = [["year", "month", "catch"], [2001, 1, 5]]
    sheets = {
        "Notes": [["Catch by year"]],
        "Months": months,
        "Empty": [],
        "Data": ROWS,
        "Old": ROWS,
    }
    table = fs.read_annual(xlsx(sheets, lambda sheet: sheet.hide()))
    assert "'Data'" in table.reading
    assert "'Old'" in table.notes[0]
    assert "'Notes' and 'Months'" in table.notes[1]


def test_sheet_chooses_among_several_and_joins_them(xlsx):
    book = xlsx({"North": [["year", "catch"], [2001, 7]], "South": ROWS})
    with pytest.raises(fs.InputError, match=r"'North' and 'South'.*sheet="):
        values(book)
    with pytest.raises(fs.InputError, match=r"no sheet 'East'.*'North' and 'South'"):
        values(book, sheet="East")
    assert values(book, sheet="south") == values(book, sheet=1) == EXPECTED
    book = xlsx({"C": [row[:2] for row in ROWS], "I": [["year", "cpue"], [2002, 2], [2001, 2.5]]})
    assert 'sheet=["C", "I"]' in fs.read_annual(book).notes[0]
    assert values(book, sheet=["C", "I"]) == EXPECTED


def test_broken_and_empty_workbooks(xlsx, upload):
    for content in (xlsx(ROWS).getvalue()[:900], b"\xd0\xcf\x11\xe0" + bytes(900)):
        with pytest.raises(fs.InputError, match="cannot be opened as a workbook"):
            values(upload(content))
    with pytest.raises(fs.InputError, match=r"No header was found.*the sheet 'Data'"):
        values(xlsx([]))


def test_a_number_formatted_as_an_impossible_date(upload):
    def book(number):
        with xlsxwriter.Workbook(content := io.BytesIO()) as made:
            sheet = made.add_worksheet()
            for row, pair in enumerate([("year", "catch"), (2001, 5), (2002, 6)]):
                sheet.write_row(row, 0, pair)
            sheet.write_number(2, 1, number, made.add_format({"num_format": "yyyy-mm-dd"}))
        return upload(content.getvalue())

    assert fs.read_annual(book(5e6)).to_frame()["catch"].tolist() == [5, 5e6]
    with pytest.raises(fs.InputError, match="formatted as a date"):
        fs.read_annual(book(-1e12))


def test_limits_on_size(upload, xlsx, ods):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(cells.UNPACKED_BYTES + 1))
    far = '<table:table-row table:number-rows-repeated="1000000">{}</table:table-row>'
    for source, message in [
        (upload(bytes(cells.FILE_BYTES + 1)), "limit is 20 MB"),
        (packed, "unpacked.*limit is 100 MB"),
        (upload("1,2\n" * 2 * cells.MOST_ROWS), "rows, and the limit is 100,000"),
        (upload("1," * 2 * cells.MOST_CELLS), "limit is 1,000,000"),
        (xlsx(ROWS, lambda sheet: sheet.write("Z900000", 1)), "limit is 1,000,000"),
        (ods(ROWS, far.format('<table:table-cell office:value-type="float"/>')), "1,000,000"),
    ]:
        with pytest.raises(fs.InputError, match=f"too large.*{message}"):
            values(source)
    assert values(ods(ROWS, far.format("<table:table-cell/>"))) == EXPECTED


def test_a_curly_apostrophe_between_digits_is_not_taken_for_an_accent(upload):
    table = fs.read_annual(upload("year;catch\n2001;15’900", encoding="cp1252"))
    assert table.total_catch[2001] == 15_900
