"""Logbooks, lengths, and seasons by day or week. In each example, ¶ ends a line."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import fishschool as fs
from fishschool.tables.reading import cells

NAN = pytest.approx(np.nan, nan_ok=True)


@pytest.fixture
def read(upload):
    return lambda kind, text, **how: getattr(fs, f"read_{kind}")(
        upload(text.replace("¶", "\n")), **how
    )


def listed(table):
    return table.to_frame().to_dict("list")


def test_a_logbook_keeps_its_other_columns_as_they_were_written(read):
    book = read(
        "logbook",
        "Boat;Año;Captura (kg);Esfuerzo;Zone;Depth;Licence;Sea;Season¶"
        "#7;2001;1.250,5;2;27.1;12,5;007;NA;1¶Luz;2001;0;3;27.10;;7;IO;2",
    )
    assert listed(book) == {
        "year": [2001, 2001],
        "catch": [1250.5, 0],
        "effort": [2, 3],
        "Boat": ["#7", "Luz"],
        "Zone": ["27.1", "27.10"],
        "Depth": [12.5, NAN],
        "Licence": ["007", "7"],
        "Sea": ["NA", "IO"],
        "Season": [1, 2],
    }
    assert book.catch_unit == "kg"
    for again in (fs.read_logbook(book.to_frame()), pickle.loads(pickle.dumps(book))):
        pd.testing.assert_frame_equal(again.to_frame(), book.to_frame())


def test_dates_give_a_logbook_its_year_and_month(read, xlsx):
    text = "Season,Trip date,catch,Hooks¶1,13/02/2001,5,100¶2,01/12/2002,6,200"
    found = listed(read("logbook", text))
    assert (found["year"], found["month"], found["effort"]) == ([2001, 2002], [2, 12], [100, 200])
    assert "month" not in listed(read("logbook", text.replace("13/", "11/")))
    rows = [["Date", "catch", "effort"], [datetime.date(2001, 2, 3), 5, 1]]
    assert listed(fs.read_logbook(xlsx(rows)))["Date"] == ["2001-02-03"]


def test_a_record_with_no_catch_rate_is_kept_and_named_by_its_row_in_the_file(read):
    book = read("logbook", "Trips¶year,catch,effort¶2001,5,0¶2001,5,1¶2002,4,¶2002,NA,2")
    said = " ".join(book.notes)
    assert len(book.to_frame()) == 4 and len(book.select(years=(2002, 2002)).to_frame()) == 2
    for words in ("effort is 0 in row 3", "effort is blank in row 5", "catch is blank in row 6"):
        assert words in said


@pytest.mark.parametrize("separator", ",;\t")
def test_any_logbook_is_read_back(upload, separator):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"year": random.integers(1990, 2020, 300)})
    frame["catch"] = random.lognormal(4, 2, 300).round(2) * random.integers(0, 2, 300)
    frame["effort"] = random.uniform(1, 9, 300).round(3)
    frame["vessel"] = random.choice(["Max", "a;b", 'La "Niña", II', "$1", "=A1", "12"], 300)
    frame["lat"] = random.uniform(-9, 9, 300).round(3)
    text = frame.to_csv(index=False, sep=separator, decimal="," if separator == ";" else ".")
    assert listed(fs.read_logbook(upload(text))) == frame.to_dict("list")


def test_records_have_a_larger_limit_which_other_tables_do_not_inherit(read, monkeypatch):
    monkeypatch.setattr(cells, "MOST_ROWS", 10)
    head, row = "year,catch,effort", "¶2001,5,1"
    assert len(read("logbook", head + row * 39).to_frame()) == 39
    with pytest.raises(fs.InputError, match=r"41 rows, and the limit is 40\. Copy only"):
        read("logbook", head + row * 40)
    with pytest.raises(fs.InputError, match="the limit is 10"):
        read("annual", head + row * 39)


@pytest.mark.parametrize(
    "text",
    [
        "year,length,count¶2001,12.5,4¶2001,17.5,0¶2001,22.5,1¶2002,12.5,3¶2002,17.5,9¶2002,22.5,2",
        "Lengths,2002¶¶Talla (cm),2001,2002,Total¶10-15,4,3,7¶15-20,,9,9¶20-25,1,2,3¶Total,5,14,19",
        ",X2001,X2002¶10-14,4,3¶15-19,0,9¶20-24,1,2",
        'Length class,2001,2002¶"[10,15)",4,3¶"[15,20)",0,9¶"[20,25)",1,2',
        "Length (lower);2001;2002¶10;4;3¶15;0;9¶20;1;2",
        "Year;12,5;17,5;22,5¶2001;4;0;1¶2002;3;9;2",
        "year,10-15 cm,15-20 cm,20-25 cm¶2001,4,0,1¶2002,3,9,2",
    ],
)
def test_every_layout_of_classes_gives_the_same_table(read, text):
    frame = read("lengths", text).to_frame().sort_values(["year", "length"])
    assert frame.to_dict("list") == {
        "length": [12.5, 17.5, 22.5] * 2,
        "count": [4, 0, 1, 3, 9, 2],
        "year": [2001] * 3 + [2002] * 3,
    }


def test_a_row_for_each_fish(read):
    fish = read(
        "lengths",
        "Number,Date,TL_mm,Age,Total weight (g),Mature¶1,2001-03-04,1950,3+,80,yes¶"
        "2,2001-03-04,NA,2,70,no¶3,,2001,,,¶4,2002-03-04,1700,2,60,immature¶5,2002-03-04,1800,2,9,1",
    )
    assert listed(fish) == {
        "length": [1950, 2001, 1700, 1800],
        "count": [1] * 4,
        "age": [3, NAN, 2, 2],
        "year": [2001, NAN, 2002, 2002],
        "weight": [80, NAN, 60, 9],
        "mature": [1, NAN, 0, 1],
    }
    assert (fish.length_unit, fish.weight_unit) == ("mm", "g")
    assert "row 3" in " ".join(fish.notes)
    pd.testing.assert_frame_equal(fs.read_lengths(fish.to_frame()).to_frame(), fish.to_frame())


@pytest.mark.parametrize("above", [False, True])
def test_subtotals_are_left_out_and_vessels_with_such_names_are_not(upload, above):
    random = np.random.default_rng(3)
    frame = pd.DataFrame({"year": np.sort(random.integers(2001, 2006, 200))})
    frame["vessel"] = random.choice(["Total Eclipse", "Todos los Santos", "Max", "Suma"], 200)
    frame["catch"], frame["effort"] = random.integers(0, 4, 200), random.integers(1, 3, 200)
    sums = frame.groupby("year", as_index=False).sum().assign(vessel="Subtotal")
    both = pd.concat([sums, frame] if above else [frame, sums]).sort_values("year", kind="stable")
    book = fs.read_logbook(upload(both.to_csv(index=False)))
    assert listed(book) == frame.to_dict("list")
    assert "totals of other rows" in " ".join(book.notes)


@pytest.mark.parametrize(
    ("text", "lengths", "counts"),
    [
        ("sex,length,n¶M,10,4¶M,12,1¶F,10,2¶F,12,5¶All,10,6¶All,12,6", [10, 12] * 2, [4, 1, 2, 5]),
        ("type,length,n¶Total,10,1¶Fork,12,1", [10, 12], [1, 1]),
        ("year,length,n¶2001,10,4¶2001,12,2¶2001,Total,6", [10, 12], [4, 2]),
        ("boat,year,10,12,14,Total¶Max,2001,1,-,3,4¶,Total,1,0,3,4", [10, 12, 14], [1, 0, 3]),
        ("length,2001,2002,2003¶10,4,,1¶12,NA,,2", [10, 10, 12, 12], [4, 1, 0, 2]),
        ("Length min,Length max,n¶10,12,4¶12,16,5", [11, 14], [4, 5]),
        ("year,length,n¶2001,10,4¶2001,12,2¶Total,22,6", [10, 12], [4, 2]),
        ("Length,2001,2002¶(cm),n,n¶10,4,1", [10, 10], [4, 1]),
        ("Talla;Cantidad¶10-12;4¶12 a 14;5", [11, 13], [4, 5]),
        ("Latitud;Longitud;LT¶12,3;77,1;40¶12,5;;42", [40, 42], [1, 1]),
    ],
)
def test_lengths_as_people_save_them(read, text, lengths, counts):
    found = listed(read("lengths", text))
    assert (found["length"], found["count"]) == (lengths, counts)


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("logbook", "year,boat,catch,effort¶2001,007,5,1¶2001,7,5,1", "'007' and '7' are diff"),
        ("logbook", "year,boat,catch,effort¶2001,Luz,5,1¶2001,LUZ,5,1", "'LUZ' and 'Luz' are"),
        ("logbook", "Fecha de desembarque,Captura,Nº anzuelos¶13/01/2001,5,1", "month was made"),
        ("logbook", "year,date,catch,effort¶2001,2001-01-13,5,1", "month was made"),
        ("lengths", "length,freq¶10,0.4¶12,0.6", "not whole numbers"),
        ("lengths", "length,year¶10,2001¶12,¶11,2001", "year is blank in row 3"),
        (
            "monthly",
            "date,catch,effort¶2020-01-01,5,1¶2020-01-15,5,1¶2020-01-29,5,1",
            "longer time",
        ),
    ],
)
def test_what_may_be_a_slip_is_noted(read, kind, text, words):
    assert words in " ".join(read(kind, text).notes)


def test_columns_of_counts_are_added_on_request(read):
    both = dict.fromkeys(["Males", "Females"], "count")
    fish = read("lengths", "length,Males,Females¶10,1,2¶12,3,4", columns=both)
    assert listed(fish)["count"] == [3, 7]


def test_small_young_fish_are_not_taken_for_another_unit(read):
    assert not read("lengths", "age,length¶0,5¶0,6¶3,48¶4,52¶5,60").notes
    random = np.random.default_rng(2)
    for size in [10, 30, 300] * 10:
        assert not fs.read_lengths(pd.DataFrame({"length": random.gamma(8, 6, size)})).notes


def dated(start, count, days=1, form="%Y-%m-%d"):
    dates = pd.date_range(start, periods=count, freq=f"{days}D").strftime(form)
    return "".join(f"¶{date},{9 + i},2,1" for i, date in enumerate(dates))


VALUES = ",catch,effort,weight"


@pytest.mark.parametrize(
    ("text", "step", "seasons", "steps"),
    [
        ("date" + VALUES + dated("2001-06-29", 4), "day", [2001] * 4, [1, 2, 3, 4]),
        ("Day" + VALUES + dated("2001-12-30", 3, 2, "%d/%m/%Y"), "day", [2001] * 3, [1, 3, 5]),
        ("date" + VALUES + dated("2001-01-11", 4, 1, "%m/%d/%y"), "day", [2001] * 4, [1, 2, 3, 4]),
        ("date" + VALUES + dated("2001-01-11", 3, 1, "%b %d %Y"), "day", [2001] * 3, [1, 2, 3]),
        (
            "year,month,day" + VALUES + dated("2000-02-28", 3, 1, "%Y,%m,%d"),
            "day",
            [2000] * 3,
            [1, 2, 3],
        ),
        (
            "Week ending" + VALUES + dated("2001-12-22", 3, 7) + dated("2002-12-20", 2, 7),
            "week",
            [2001] * 3 + [2002] * 2,
            [1, 2, 3, 1, 2],
        ),
        ("week" + VALUES + dated("2020-12-24", 3, 7, "%G-W%V"), "week", [2020] * 3, [1, 2, 3]),
        ("Semana" + VALUES + "¶9,5,1,1¶7,5,1,1", "week", [1, 1], [1, 3]),
        ("week" + VALUES + "¶51,5,1,1¶52,5,1,1¶1,5,1,1", "week", [1] * 3, [1, 2, 3]),
        ("year,week" + VALUES + "¶2001,52,5,1,1¶2002,1,5,1,1", "week", [2001] * 2, [1, 2]),
        ("year,week" + VALUES + "¶2001,53,5,1,1¶2001,1,5,1,1", "week", [2001] * 2, [1, 2]),
        (
            "year,day" + VALUES + "¶2001,1,5,1,1¶2001,2,5,1,1¶2002,1,5,1,1",
            "day",
            [2001, 2001, 2002],
            [1, 2, 1],
        ),
    ],
)
def test_days_and_weeks_find_their_seasons(read, text, step, seasons, steps):
    data = read("monthly", text)
    assert (data.step, data.table["season"].tolist()) == (step, seasons)
    assert data.table["step"].tolist() == steps and data.cpue_from_effort
    pd.testing.assert_frame_equal(fs.read_monthly(data.to_frame()).table, data.table)


def test_days_are_added_by_month_unless_another_step_is_given(read):
    text = "date" + VALUES + dated("2001-01-25", 14)
    assert read("monthly", text, add_up=True).table["catch"].tolist() == [84, 133]
    weeks = read("monthly", text.replace("01-25", "01-26"), add_up=True, step="week")
    assert weeks.table["catch"].tolist() == [100, 117]
    assert read("monthly", text, season_start=2).seasons.tolist() == [2000, 2001]


def test_with_no_weights_the_stock_is_in_the_unit_of_the_catch():
    frame = fs.datasets.lobster()
    data = fs.read_monthly(frame, catch_unit="1000 lb")
    assert data.step == "day" and data.grid("cpue").shape == (1, 33)
    np.testing.assert_allclose(data.table["cpue"], frame["catch"] / frame["effort"])


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("logbook", "year,catch,effort¶2001,5,1¶2001,-4,2", "catch is -4 in row 3"),
        ("logbook", "year,catch,effort¶2001,5,1¶,4,2", "row 3 .* year is blank"),
        ("logbook", "year,catch,effort¶2001,5,1¶02,4,2", "row 3. Write the year with four"),
        ("logbook", "year,catch,effort¶2001,5,1¶2002,4,2 h", "'2 h' in row 3"),
        ("logbook", "year,catch,effort¶2001,1,500,1¶2002,4,2", "a value too many in row 2"),
        ("logbook", "year,catch,unit,effort¶2001,5,kg,1¶2002,4,t,2", "mixes units: kg and t"),
        ("logbook", "year,catch,effort,effort unit¶2001,5,1,days¶2002,4,2,hours", "mixes units"),
        ("logbook", "year,species,catch,effort¶2001,cod,5,1¶2001,hake,4,1¶2002,cod,4,1", "stocks"),
        ("logbook", "year,catch,effort¶2001,5,1¶201,4,2", "row 3. Write the year with four"),
        ("logbook", "year,catch,effort¶99,5,1¶00,4,2", "row 2. Write the year with four"),
        ("logbook", "date,catch,effort¶19/03/15,5,1¶19/03/16,4,2", "year may come first"),
        ("logbook", "year,boat,catch,effort¶2001,a,5,1¶2001,b,4,2¶2001,,9,3", "row 4 are the sums"),
        ("lengths", "length,n¶10-Dec,4¶14-16,2", "row 2.* turns a class into a date"),
        ("lengths", "length,Males,Females¶10,4,1¶11,2,2¶17,1,3", "look like classes"),
        ("lengths", "year,length,n¶2001,10,4¶,12,2¶2002,10,1¶,12,3", "year on every row"),
        ("lengths", "length,Maturity stage¶30,1¶40,1", "in place of its stage"),
        ("monthly", "date" + VALUES + dated("2001-02-01", 4) + dated("2001-08-01", 4), "two seas"),
        (
            "monthly",
            "season,date,catch,effort¶1,2001-02-01,5,1¶1,2001-02-02,5,1¶1,2001-02-03,5,1¶"
            "1,2002-02-20,5,1",
            "Season 1 runs from 2001-02-01 to 2002-02-20",
        ),
        ("lengths", "length¶41¶4O¶43", "'4O' in row 3"),
        ("lengths", "length,count¶40,3¶50+,2", "'50\\+' in row 3"),
        ("lengths", "length,count¶40,3¶42,", "count is blank in row 3"),
        ("lengths", "length,age¶40,3¶0,2", "length is 0 in row 3"),
        ("lengths", "length,2001,2002¶40,3,1¶42,2,-1", "count is -1 in row 3"),
        ("lengths", "Length (cm),Length (mm)¶41,¶,420", "mix mm and cm"),
        ("lengths", "length,unit¶41,cm¶420,mm", "mixes units: cm and mm"),
        ("lengths", "length¶41 cm¶420 mm", "Both mm and cm"),
        ("lengths", "Length (cm),unit¶410,mm¶420,mm", "Both mm and cm"),
        ("lengths", "length¶41¶38¶450¶52¶47", "mix mm and cm.* row 4"),
        (
            "lengths",
            "year,length¶1,15¶1,40¶1,99¶2,150¶2,260¶2,400¶2,600¶1,60¶1,25",
            "mix mm and cm",
        ),
        ("monthly", "date" + VALUES + dated("2001-02-26", 3) + "¶2001-02-30,1,1,1", "no such date"),
        ("monthly", "day" + VALUES + "¶1,5,1,1¶2,5,0,1", "effort is 0 on day 2"),
        ("monthly", "day" + VALUES + "¶1,5,1,1¶1,6,1,1", "more than one row on day 1"),
        (
            "monthly",
            "year,month,week" + VALUES + "¶2001,1,1,5,1,1¶2001,1,2,5,1,1¶2001,2,1,5,1,1",
            "each month",
        ),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, kind, text, words):
    with pytest.raises(fs.InputError, match=words):
        read(kind, text)


@pytest.mark.parametrize("text", ["Talla;2001;2002¶10;4;1¶11;5;3", "x,2001,2002¶0-1,4,1¶1-2,5,3"])
def test_lengths_and_counts_are_not_taken_for_ages(upload, text):
    with pytest.raises(fs.InputError, match="No ages were found"):
        fs.aspm.vpa.read_catch_at_age(upload(text.replace("¶", "\n")))


@pytest.mark.parametrize(
    "text",
    [
        "year,1,2+¶2001,5,3¶2003,6,2",
        "year,1,2+¶2001,5,3¶2002,NA,¶2003,6,2",
        "Edad;2001;2003¶1;5;6¶2+;3;2",
        "year,age,n¶2001,1,5¶2001,2,3¶2003,1,6¶2003,2,2",
    ],
)
def test_a_year_with_no_catch_at_age_is_a_gap_and_not_a_zero(upload, text):
    table = fs.aspm.vpa.read_catch_at_age(upload(text.replace("¶", "\n")))
    np.testing.assert_array_equal(table.total, [[5, 3], [np.nan] * 2, [6, 2]])


@pytest.mark.parametrize("header", ["Edad (meses)", "Age (days)", "Age (quarters)"])
def test_ages_that_are_not_in_years_are_named(read, header):
    fish = f"length,{header}¶20,12¶30,24¶35,30"
    with pytest.raises(fs.InputError, match="is not in years"):
        read("lengths", fish)
    assert "is not in years" in read("lengths", fish, columns={header: "age"}).notes[0]
    table = f"{header},M,maturity,weight¶1,0.2,0,1¶2,0.2,1,2"
    assert "is not in years" in read("ages", table).notes[0]


def test_days_that_cannot_be_dated_lead_to_the_true_fault(read):
    days = "date,catch,effort¶10-Apr,5,1¶11-Apr,4,1¶12-Apr,3,1"
    with pytest.raises(fs.InputError, match='step="day"'):
        read("monthly", days)
    with pytest.raises(fs.InputError, match="10-Apr"):
        read("monthly", days, step="day")
