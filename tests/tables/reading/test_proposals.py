"""Whatever a message tells the user to type must work. In each example, ¶ ends a line."""

import ast
import inspect
import re
from pathlib import Path

import pandas as pd
import pytest

import fishschool as fs
from fishschool.tables.reading.request import Arguments, Request

READERS = {
    "annual": fs.read_annual,
    "monthly": fs.read_monthly,
    "ages": fs.read_ages,
    "recruitment": fs.read_recruitment,
    "logbook": fs.read_logbook,
    "lengths": fs.read_lengths,
    "at age": fs.aspm.vpa.read_catch_at_age,
}
SOURCES = [*Path(fs.tables.__file__).parent.rglob("*.py"), Path(inspect.getfile(READERS["at age"]))]
MONTHS = "¶{},{},10,4,1" * 4
WEEKS = pd.date_range("2001-03-01", periods=60, freq="7D")
PARTS = "¶2001,10,5,15¶2002,12,3,15¶2003,9,9,18"
FILES = [
    ("annual", "2001,100,5¶2002,110,4", {}),
    ("annual", "Jahr,Netz,Angel¶2001,100,5¶2002,110,4", {}),
    ("annual", "year;catch¶2001;1,234", {}),
    ("annual", "year,catch,index¶2001,1,none taken¶2002,1,-9¶2003,0,0¶2004,1,2", {}),
    ("annual", "year,catch,index¶2001,1,none taken¶2002,1,3", {"missing": {"index": [0]}}),
    (
        "annual",
        "year,catch,index" + "".join(f"¶{2001 + i},1,{x}" for i, x in enumerate([1] * 5 + [9999])),
        {},
    ),
    ("annual", "year,catch,index¶2001,1,2¶2002,,3", {}),
    ("annual", "year,catch,cpue,cpue_std¶2001,1,2,3", {}),
    ("annual", "year,catch,index,cpue¶2001,1,2,3", {}),
    ("annual", "year,catch,catch¶2001,1,2", {}),
    ("annual", "year,catch,index_a,cv_b¶2001,1,2,0.3", {}),
    ("annual", "year,catch_a,catch_b,effort_c¶2001,1,2,3", {}),
    ("annual", "year,catch_a,catch_b,Total catch¶2001,10,20,35", {}),
    ("annual", "year,catch trawl,Canoes¶2001,5,1¶2002,6,2", {"columns": {"Canoes": "catch"}}),
    ("annual", "year,catch_kg_line,catch_trawl_t¶2001,5,6", {}),
    ("annual", "year,catch_a,catch_b,catch_north" + PARTS, {}),
    ("annual", "year,landings,discards,all" + PARTS, {}),
    ("annual", "year,fleet,unit,catch¶2001,a,t,5¶2001,b,kg,6", {}),
    ("annual", "year,fleet,catch¶2001,a,1¶2002,a,2¶2002,b,5¶2003,b,6", {}),
    ("annual", "Stock,yr,ct¶cod,2001,5¶hake,2001,6¶cod,2002,5¶hake,2002,6", {}),
    ("annual", "Port,year,catch¶Vigo,2001,5¶Lima,2001,6¶Vigo,2002,5¶Lima,2002,6", {}),
    ("annual", "Area,year,month,catch,cpue¶a,2001,1,5,1¶a,2001,2,6,2¶b,2001,1,7,3", {}),
    ("annual", "year,quarter,catch,cpue¶2001,1,5,1¶2001,2,,2¶2001,Total,5,", {"add_up": True}),
    ("annual", {"N": [["year", "catch"], [2001, 7]], "S": [["year", "catch"], [2001, 8]]}, {}),
    ("annual", {"C": [["year", "catch"], [2001, 7]], "I": [["year", "cpue"], [2001, 8]]}, {}),
    ("monthly", "date,catch,cpue,weight¶01/02/2008,1,2,3¶02/03/2008,1,2,3", {}),
    (
        "monthly",
        "year,month,catch,cpue,weight" + MONTHS.format(2008, 11, 2008, 12, 2008, 1, 2008, 2),
        {},
    ),
    (
        "monthly",
        "season,month,catch,cpue,weight" + MONTHS.format(2008, 5, 2008, 6, 2008, 7, 2008, 8),
        {},
    ),
    ("monthly", "date,Catch ('000),cpue,weight¶2008-07,1,2,3", {}),
    (
        "monthly",
        "date,catch,cpue¶01/02/2008,1,2¶02/02/2008,1,2¶03/02/2008,1,2¶03/03/2008,1,2",
        {"step": "day"},
    ),
    ("monthly", "date,catch,cpue" + "".join(f"¶{x:%Y-%m-%d},1,2" for x in WEEKS), {}),
    (
        "monthly",
        "date,port,catch,effort"
        + "".join(f"¶{x:%Y-%m-%d},a,1,2¶{x:%Y-%m-%d},b,1,2" for x in WEEKS[:4]),
        {},
    ),
    ("monthly", "date,catch,cpue,weight¶01/03/2008,1,2,3¶02/03/2008,1,2,3", {}),
    ("monthly", "date,catch,cpue¶2008-02-01,1,2¶2008-02-02,1,2¶2008-09-01,1,2", {"step": "day"}),
    ("logbook", "date,catch,effort¶01/03/05,5,1¶01/03/06,4,2", {}),
    ("logbook", "Jahr,Fang,Stunden¶2001,50,6¶2002,60,7", {"columns": {"Fang": "catch"}}),
    ("logbook", "year,Weight (kg),effort¶2001,50,6", {}),
    ("logbook", "year,catch cod,catch hake,hours,hooks¶2001,5,6,7,800", {}),
    ("logbook", "year,catch,unit,effort¶2001,5,kg,1¶2002,4,t,2", {}),
    ("logbook", "date,catch,effort,sea¶01/02/2001,5,1,NA¶02/03/2001,-9,2,IO", {}),
    ("logbook", "year,species,catch,effort¶2001,cod,5,1¶2001,hake,4,1¶2002,cod,4,1", {}),
    ("lengths", "length,Age (months)¶20,12¶30,24¶35,30", {}),
    ("lengths", "Laenge,age¶41,2¶38,1", {}),
    ("lengths", "TL (mm),FL (cm)¶410,38¶420,39", {}),
    ("lengths", "length,unit¶41,cm¶420,mm", {}),
    ("lengths", "length¶41¶38¶450¶52¶47", {}),
    ("lengths", "Number,length,maturity¶1,41,2¶2,38,1¶3,45,IV¶4,52,3", {}),
    ("lengths", "length,Males,Females,Total¶10,1,2,3¶12,5,4,9¶14,2,2,4¶16,0,1,1", {}),
    ("ages", "age,Sterblichkeit,weight,maturity¶1,0.3,2,1", {}),
    ("annual", "year,catch_a,catch_b¶,t,kg¶2001,1,2", {}),
    ("recruitment", "Year,Brood year,ssb,recruits¶2004,2001,5,6", {}),
    ("at age", "year,0-1,1-2¶2001,50,60", {}),
    ("at age", "year,1,2,+gp¶2001,5,6,7", {}),
    ("at age", "year,1,2,3-5¶2001,5,6,7", {}),
    ("at age", "year,1,2+¶2001,5,6", {"plus_group": False}),
    ("at age", "year,quarter,1,2¶2001,1,5,6¶2001,2,7,8", {}),
]


def follow(reader, file, how, depth=0):
    """Type each proposal as it is worded, and then the next, until each path ends in a table."""
    assert depth < 5
    try:
        messages = [note for note in reader(file, **how).notes if getattr(note, "fixes", ())]
    except fs.InputError as error:
        assert error.fixes, (how, error)
        messages = [error]
    for message in messages:
        for fix in message.fixes:
            typed = Request(None).propose(**fix)
            assert typed in str(message)
            call = ast.parse(f"f({typed})", mode="eval").body
            assert {x.arg: ast.literal_eval(x.value) for x in call.keywords} == fix
            if "index" not in fix:  # that one is for the file of catch
                follow(reader, file, how | fix, depth + 1)
    return len(messages)


def test_every_proposal_leads_to_a_table(upload, xlsx, monkeypatch):
    reached, propose = set(), Request.propose

    def recording(self, **fix):
        caller = inspect.currentframe().f_back
        reached.add((caller.f_code.co_filename, caller.f_lineno))
        return propose(self, **fix)

    monkeypatch.setattr(Request, "propose", recording)
    for kind, content, how in FILES:
        file = xlsx(content) if isinstance(content, dict) else upload(content.replace("¶", "\n"))
        assert follow(READERS[kind], file, how), content
    written = {
        (str(path), node.lineno)
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "propose"
    }
    assert written and written <= reached


def test_a_file_of_indices_is_proposed_as_such_and_not_as_catch(tmp_path, upload):
    (path := tmp_path / "cpue.csv").write_text("Yr,North,South\n2001,1.4,\n2002,1.2,280")
    with pytest.raises(fs.InputError) as caught:
        fs.read_annual(path)
    assert caught.value.fixes == [{"index": str(path)}]
    table = fs.read_annual(upload("year,catch\n2001,5\n2002,6"), **caught.value.fixes[0])
    assert table.index.loc[2002].to_dict() == {"north": 1.2, "south": 280}


@pytest.mark.parametrize(
    ("kind", "text", "never"),
    [
        ("ages", "age,N.sampled,weight,maturity¶1,40,2,1", "N.sampled"),
        ("annual", "year,Price,Vessels¶2001,40,30", "catch"),
        ("annual", "code,year,catch¶cod,2001,5¶hake,2001,6", "fleet"),
        ("annual", "year,catch¶2001,-9", "missing"),
    ],
)
def test_a_column_is_proposed_only_for_what_it_could_be(upload, kind, text, never):
    with pytest.raises(fs.InputError) as caught:
        READERS[kind](upload(text.replace("¶", "\n")))
    assert never not in str(caught.value.fixes)


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_no_message_spells_an_argument_by_hand(path):
    names = {x for reader in READERS.values() for x in inspect.signature(reader).parameters}
    spelled = re.compile(rf"\b({'|'.join(names | Arguments.__annotations__.keys())})=")
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    texts = [str(x.value) for x in nodes if isinstance(x, ast.Constant) and x not in docstrings]
    assert not list(filter(spelled.search, texts))
