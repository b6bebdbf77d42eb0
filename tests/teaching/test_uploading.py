import io
from datetime import UTC, datetime
from html import escape

import ipywidgets as widgets
import pandas as pd
import pytest

import fishschool as fs
from fishschool.teaching import messages, own_stock
from fishschool.teaching.own_stock import menus, uploading

SPANISH = "Año;Captura (t);CPUE\n2001;1.250,5;0,8\n2002;900;0,7\n".encode("cp1252")
FINNISH = b"Vuosi;Saalis;Runsaus;Veneet\n2001;50;8;12\n2002;40;7;14\n2003;45;6;13\n"
FINNISH_ROLES = {"Vuosi": "year", "Saalis": "catch", "Runsaus": "index"}
CATCH = b"Year,Catch\n2001,50\n2002,40\n2003,45\n"
SURVEYS = b"Year,North,South\n2001,8,30\n2002,7,28\n2003,6,21\n"
ERRORS = b"Year,North,South\n2001,0.1,0.3\n2002,0.2,0.3\n2003,0.1,0.4\n"


@pytest.fixture(autouse=True)
def fresh_kernel(monkeypatch):
    monkeypatch.setattr(uploading, "KEPT", {})


def press(button, files):
    facts = {"type": "", "last_modified": datetime.now(UTC)}
    button.value = [
        facts | {"name": name, "size": len(content), "content": memoryview(content)}
        for name, content in files.items()
    ]


def send(box, content, name="mine.csv"):
    press(box.button, {name: content})
    return box


def pick(box, roles, file="mine.csv"):
    """Set the menus above some columns, by the words that a learner sees."""
    for key, label in roles.items():
        box.columns[file].menus[key].value = label
    return box


def green(box):
    return messages.GREEN in box.message.value


def markup(widget):
    own = widget.value if isinstance(widget, widgets.HTML) else ""
    return own + "".join(map(markup, getattr(widget, "children", ())))


@pytest.fixture
def repeats(tmp_path, monkeypatch):
    """Check that a box shows code which reads the same table from these files."""
    monkeypatch.chdir(tmp_path)

    def check(box, files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        assert escape(box.code) in box.line.value
        exec(box.code, names := {"fs": fs})
        table = names[box.code.partition(" ")[0]]
        pd.testing.assert_frame_equal(table.to_frame(), box.table.to_frame())

    return check


def as_csv(table):
    return table.to_frame().to_csv(index=False).encode()


def test_an_upload_replaces_the_example_until_it_is_removed():
    box = own_stock.upload()
    assert "example" in box.message.value
    assert send(box, SPANISH).table.total_catch.tolist() == [1250.5, 900]
    assert "semicolon" in box.preview.value
    again = own_stock.upload()  # as after Run All
    assert again.table.source == "mine.csv"
    again.forget.click()
    assert own_stock.upload().table.source == "atlantic_albacore.csv"


def test_a_bad_file_is_a_message_and_never_gives_the_example():
    box = send(own_stock.upload(), b"year,catch,index\n2001,<b>,1\n2002,4,1\n")
    assert "could not be read" in box.message.value and "&lt;b&gt;" in box.message.value
    with pytest.raises(fs.InputError, match=r"mine\.csv") as error:
        _ = own_stock.upload().table
    assert error.value._render_traceback_() == [f"InputError: {error.value}"]
    assert send(box, SPANISH).table.years[0] == 2001


def test_a_monthly_file_with_a_fault_is_told_that_fault():
    frame = fs.datasets.dorado().to_frame()[["year", "month", "catch", "weight"]]
    box = send(own_stock.upload(), frame.to_csv(index=False).encode())
    assert "If the rows are months: mine.csv: The table needs a column for cpue" in repr(box)
    assert '"effort" in its header' in repr(box)


def test_arguments_apply_to_the_file_that_is_kept():
    send(own_stock.upload(), b"year,xyz,index\n2001,5,1\n2002,4,1\n")
    assert own_stock.upload(columns={"xyz": "catch"}).table.total_catch.sum() == 9


def test_a_path_comes_before_an_upload(tmp_path):
    send(own_stock.upload(), SPANISH)
    (path := tmp_path / "other.csv").write_bytes(SPANISH)
    assert own_stock.upload(path).table.source == "other.csv"
    assert "could not be read" in repr(own_stock.upload(tmp_path / "absent.csv"))


def test_a_monthly_file_is_recognised_and_its_season_can_be_chosen():
    box = send(own_stock.upload(), as_csv(fs.datasets.dorado()))
    assert box.rows.value == "Months" and box.table.season_start == 7
    box.season.value = 1
    assert own_stock.upload().table.season_start == 1
    assert own_stock.upload(season_start=7).table.season_start == 7
    assert send(box, SPANISH).table.years.tolist() == [2001, 2002]


def test_ages_have_a_box_of_their_own():
    assert own_stock.upload_ages().table is None
    ages = send(own_stock.upload_ages(), as_csv(fs.datasets.albacore_ages())).table
    assert ages.age.tolist() == fs.datasets.albacore_ages().age.tolist()
    assert own_stock.upload().table.source == "atlantic_albacore.csv"


def test_menus_read_unknown_headers_and_green_waits_for_every_column(repeats):
    box = send(own_stock.upload(), FINNISH)
    assert "could not be read" in repr(box) and box.code == ""
    assert ">Saalis<" in markup(box.widget) and ">45<" in markup(box.widget)
    pick(box, FINNISH_ROLES)
    assert box.table.total_catch.tolist() == [50, 40, 45]
    assert box.table.index.iloc[:, 0].tolist() == [8, 7, 6]
    assert not green(box) and "“Veneet”" in repr(box) and "Saalis" not in repr(box)
    assert green(pick(box, {"Veneet": "ignore"}))
    repeats(box, {"mine.csv": FINNISH})


def test_choices_last_as_long_as_the_file():
    pick(send(own_stock.upload(), FINNISH), FINNISH_ROLES).ignore.click()
    box = own_stock.upload()
    assert green(box) and box.columns["mine.csv"].menus["Saalis"].value == "catch"
    assert send(box, FINNISH.replace(b";50;", b";60;")).table.total_catch.sum() == 145
    assert send(box, SPANISH).code == 'stock = fs.read_annual("mine.csv")'  # other headers
    pick(send(box, FINNISH), FINNISH_ROLES)
    assert "could not be read" in repr(send(box, FINNISH, "another.csv"))


def test_a_path_has_menus_and_choices_of_its_own(tmp_path, repeats):
    (path := tmp_path / "mine.csv").write_bytes(FINNISH)
    pick(own_stock.upload(path), FINNISH_ROLES)
    repeats(own_stock.upload(path), {})
    (other := tmp_path / "other.csv").write_bytes(FINNISH)
    assert "could not be read" in repr(own_stock.upload(other))


def test_what_the_cell_says_comes_before_a_menu(repeats):
    pick(send(own_stock.upload(), FINNISH), FINNISH_ROLES)
    box = own_stock.upload(columns={"Runsaus": None, 4: "effort"}, years=(2002, 2003))
    assert box.table.index.iloc[:, 0].tolist() == pytest.approx([40 / 14, 45 / 13])
    locked = {key: x.value for key, x in box.columns["mine.csv"].menus.items() if x.disabled}
    assert locked == {"Runsaus": "ignore", "Veneet": "effort"}
    repeats(box, {"mine.csv": FINNISH})


@pytest.mark.parametrize(
    "odd", ['a "b" c', "it's \\n", "<img src=x>&amp;", "$x$ `y` {z}", "漁 ñ 🐟", '"); 1/0 #']
)
def test_odd_text_stays_text_in_the_box_and_in_its_code(odd, repeats):
    name = odd.replace("/", "").replace("\\", "") + ".csv"
    frame = pd.DataFrame({"year": [2001, 2002] * 2, "stock": [odd, odd, "b", "b"]})
    content = frame.assign(**{odd: [5, 4, 3, 2]}).to_csv(index=False).encode()
    box = send(own_stock.upload(), content, name)
    box.where["stock"].value = odd
    assert pick(box, {odd: "catch"}, name).table.total_catch.tolist() == [5, 4]
    assert escape(odd) in markup(box.widget) and "<img" not in markup(box.widget)
    repeats(box, {name: content})


def test_columns_with_the_same_header_have_a_menu_each(repeats):
    content = b"year,x,x\n2001,50,8\n2002,40,7\n"
    box = send(own_stock.upload(), content)
    _, first, second = box.columns["mine.csv"].menus.values()
    first.value, second.value = "index", "catch"
    assert box.table.total_catch.tolist() == [8, 7]
    repeats(box, {"mine.csv": content})


def test_each_index_can_be_given_its_cv(repeats):
    content = b"year,catch,A,p,B,q\n2001,50,8,0.1,30,0.3\n2002,40,7,0.2,20,0.4\n"
    box = pick(send(own_stock.upload(), content), {"A": "index", "B": "index"})
    table = pick(box, {"p": "CV of B", "q": "CV of A"}).table
    assert table.index.loc[2001].tolist() == [8, 30] and table.cv.loc[2001].tolist() == [0.3, 0.1]
    repeats(box, {"mine.csv": content})


def test_a_sheet_and_a_stock_can_be_chosen(repeats):
    frame = pd.DataFrame({"Stock": list("aabb"), "year": [2001, 2002] * 2, "catch": [1, 2, 3, 4]})
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        frame.to_excel(writer, sheet_name="Old", index=False)
        frame.assign(catch=frame.catch * 10).to_excel(writer, sheet_name="New", index=False)
    box = send(own_stock.upload(), book.getvalue(), "all.xlsx")
    assert box.sheet.value == menus.CHOOSE
    box.sheet.value = "New"
    box.where["Stock"].value = "a"
    box.where["Stock"].value = "b"
    assert own_stock.upload().table.total_catch.tolist() == [30, 40]
    repeats(box, {"all.xlsx": book.getvalue()})


def test_adding_up_is_offered_only_where_rows_share_a_year(repeats):
    box = send(own_stock.upload(), CATCH)
    assert not box.ticks
    content = b"year,catch\n2001,1\n2001,2\n2002,4\n2002,8\n"
    send(box, content).ticks["add_up=True"].value = True
    box = own_stock.upload()
    assert box.ticks["add_up=True"].value and box.table.total_catch.tolist() == [3, 12]
    repeats(box, {"mine.csv": content})


def test_the_settings_that_a_refusal_proposes_can_be_ticked(repeats):
    content = b"year,catch,index\n2001,5,8\n2002,4,0\n2003,6,7\n2004,,6\n"
    box = send(own_stock.upload(), content)
    box.ticks["years=(2001, 2003)"].value = True
    box.ticks['missing={"index": [0]}'].value = True
    assert box.table.index["index"].dropna().to_dict() == {2001: 8, 2003: 7}
    repeats(box, {"mine.csv": content})
    box.ticks["years=(2001, 2003)"].value = False
    assert "2004" in repr(box) and not green(box)


def test_a_role_that_only_one_column_can_have_moves_to_the_last_choice():
    box = pick(send(own_stock.upload(), FINNISH), {"Veneet": "year", "Saalis": "catch"})
    assert pick(box, {"Vuosi": "year"}).table.years[0] == 2001
    assert box.columns["mine.csv"].menus["Veneet"].value == menus.CHOOSE


def test_a_choice_that_spoils_the_table_can_be_undone():
    box = send(own_stock.upload(), b"Year,Catch\n1989,1671\n1990,1001\n1991,1263\n")
    assert "could not be read" in repr(pick(box, {"Year": "ignore"}))
    assert pick(box, {"Year": "year"}).table.total_catch.sum() == 3935


def test_a_role_that_the_reader_cannot_use_is_not_green():
    box = pick(send(own_stock.upload(), FINNISH), FINNISH_ROLES | {"Veneet": "value, of any kind"})
    assert not green(box) and "“Veneet”" in repr(box)
    assert box.columns["mine.csv"].menus["Veneet"].value == "value, of any kind"


def test_a_second_index_does_not_push_out_the_first():
    box = send(own_stock.upload(), b"year,catch,cpue,Echo\n2001,5,8,30\n2002,4,7,20\n")
    assert pick(box, {"Echo": "index"}).table.index.loc[2001].tolist() == [8, 30]


def two_fleets():
    rows = "".join(f"{2000 + i};{50 + i},5;{20 + 2 * i},5;1,{9 - i}\n" for i in range(8))
    return f"Año;Desembarque industrial (t);Artesanal (t);CPUE\n{rows}".encode()


def test_a_second_fleet_joins_one_that_has_a_name():
    box = pick(send(own_stock.upload(), two_fleets()), {"Artesanal (t)": "catch"})
    assert green(box) and box.table.catch.loc[2001].tolist() == [51.5, 22.5]


def test_a_fleet_s_catch_is_not_taken_for_names_of_fleets():
    box = pick(send(own_stock.upload(), two_fleets()), {"Artesanal (t)": "fleet's name"})
    assert not green(box) and "holds 8 different numbers" in box.message.value


def test_a_lone_column_that_is_read_as_catch_is_shown_as_catch():
    box = send(own_stock.upload(), CATCH.replace(b"Catch", b"SWO"))
    press(box.another, {"cpue.csv": SURVEYS})
    box.holds["cpue.csv"].value = "indices"
    assert green(box) and box.columns["mine.csv"].menus["SWO"].value == "catch"


def test_catch_indices_and_cvs_come_from_files_of_their_own(repeats):
    files = {"catch.csv": CATCH, "cpue.csv": SURVEYS, "se.csv": ERRORS}
    box = send(own_stock.upload(), CATCH, "catch.csv")
    press(box.another, {"cpue.csv": SURVEYS, "se.csv": ERRORS})
    with pytest.raises(fs.InputError, match=r"Say what cpue\.csv holds"):
        _ = box.table
    box.holds["cpue.csv"].value = "indices"
    box.holds["se.csv"].value = "the CVs of the indices"
    box = own_stock.upload()
    assert green(box)
    assert box.table.index.loc[2003].tolist() == [6, 21]
    assert box.table.cv.loc[2003].tolist() == [0.1, 0.4]
    repeats(box, files)
    assert pick(box, {"North": "ignore"}, "cpue.csv").table.cv.loc[2003].tolist() == [0.4]
    repeats(box, files)
    assert pick(box, {"North": "index"}, "cpue.csv").table.cv.loc[2003].tolist() == [0.1, 0.4]
    box.holds["se.csv"].value = box.holds["cpue.csv"].value = "nothing: remove this file"
    assert box.code == 'stock = fs.read_annual("catch.csv")'


def test_files_can_come_together_and_two_can_hold_indices(repeats):
    files = {"a.csv": SURVEYS, "b.csv": b"Vuosi,East\n2002,3\n2003,2\n", "c.csv": CATCH}
    press((box := own_stock.upload()).button, files)
    for name, holds in zip(files, ["indices", "the catch", "the catch"], strict=True):
        box.holds[name].value = holds
    assert "only one" in repr(box)
    box.holds["b.csv"].value = "indices"
    assert pick(box, {"Vuosi": "year"}, "b.csv").table.index.loc[2003].tolist() == [6, 21, 2]
    repeats(box, files)


def test_months_and_ages_have_menus_of_their_own(repeats):
    content = b"a,b,c,d,e\n2001,11,60,10,2\n2001,12,45,5,3\n"
    box = send(own_stock.upload(), content)
    box.rows.value, box.season.value = "Months", 11
    pick(box, dict(zip("abcde", ["year", "month", "catch", "effort", "mean weight"], strict=True)))
    assert own_stock.upload().table.table["cpue"].tolist() == [3, 3]
    repeats(box, {"mine.csv": content})

    content = b"a,b,c,d\n1,0.4,2,0\n2,0.3,5,0.8\n"
    roles = dict(zip("abcd", ["age", "natural mortality", "weight", "maturity"], strict=True))
    box = pick(send(own_stock.upload_ages(), content), roles)
    assert box.table.natural_mortality.tolist() == [0.4, 0.3]
    repeats(box, {"mine.csv": content})


def test_a_very_wide_file_says_that_some_columns_have_no_menu():
    others = {f"x{n}": [n + 0.5, n * n + 0.25] for n in range(menus.MOST_COLUMNS + 3)}
    frame = pd.DataFrame({"year": [2001, 2002], "catch": [5, 4], "cpue": [2, 1], **others})
    box = send(own_stock.upload(), frame.to_csv(index=False).encode())
    assert "6 more columns have no menu" in markup(box.widget) and not green(box)
    box.ignore.click()
    assert green(box)


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 broken", b"%PDF-1.4\x00\x01", b"words"])
def test_a_file_that_is_no_table_is_a_message(content):
    assert "could not be read" in repr(send(own_stock.upload(), content))


TRIPS = "Año;Barco;Captura;Horas" + "".join(f"\n2001;{x:03};{x},5;4" for x in range(30))


@pytest.mark.parametrize(
    ("text", "lesson", "reader"),
    [
        (TRIPS, "Lesson 19", "fs.read_logbook"),
        ("Talla (cm);2001;2002\n10-12;4;1\n12-14;5;3", "Lesson 20", "fs.read_lengths"),
        ("year,10,15,20\n2001,5,3,1\n2004,6,2,1", "Lesson 20", "fs.read_lengths"),
        ("year,1,2,3+\n2001,5,3,1\n2004,6,2,1", "Lesson 21", "fs.aspm.vpa.read_catch_at_age"),
    ],
    ids=["logbook", "years across", "classes across", "catch at age"],
)
def test_a_file_for_another_lesson_is_sent_there(text, lesson, reader, tmp_path, monkeypatch):
    box = send(own_stock.upload(), text.encode())
    assert lesson in repr(box) and f'{reader}("mine.csv")' in box.code and not green(box)
    with pytest.raises(fs.InputError, match=lesson):
        _ = box.table
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text(text, encoding="utf-8")
    exec(box.code, {"fs": fs})


def test_a_logbook_is_known_even_if_it_is_too_large_for_a_yearly_table(monkeypatch):
    monkeypatch.setattr("fishschool.tables.reading.cells.MOST_ROWS", 10)
    assert "Lesson 19" in repr(send(own_stock.upload(), TRIPS.encode()))


def test_catch_alone_is_read_but_is_not_green():
    box = send(own_stock.upload(), CATCH)
    assert "would be the prior" in repr(box) and len(box.table.years) == 3 and not green(box)
