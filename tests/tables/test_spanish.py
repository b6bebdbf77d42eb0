"""The readers in Spanish: only the words change, and a table can be shown in either language."""

import pickle

import pytest

import fishschool as fs
from fishschool.language import speaking

STOCK = (
    "Pesquería de anchoveta\nAño;Captura (t);CPUE;Región\n2001;1.250,5;0,8;Sur\n2002;900;s/d;Sur"
)
BOOK = "Fecha;Captura (kg);Horas;Profundidad\n15/03/2019;120,5;6;1,250\n02/04/2020;3;0;2,500"
FISH = "Talla (cm);2019;2020\n20-25;4;0\n25-30;9;7"
MONTHS = "Año;Mes;Captura;CPUE;Peso\n2001;julio;0;0;0\n2001;agosto;5,5;2;1,5"


@pytest.mark.parametrize(
    ("kind", "text"), [("annual", STOCK), ("logbook", BOOK), ("lengths", FISH), ("monthly", MONTHS)]
)
def test_a_table_is_the_same_whichever_language_read_it(upload, kind, text):
    tables = []
    for language in ("en", "es"):
        with speaking(language):
            table = getattr(fs, f"read_{kind}")(upload(text, encoding="cp1252"))
            tables += [table, pickle.loads(pickle.dumps(table))]
    assert all(one.to_frame().equals(tables[0].to_frame()) for one in tables)
    for language, words in (("en", "separated by semicolons"), ("es", "por punto y coma")):
        with speaking(language):
            (shown,) = set(map(repr, tables))
        assert words in shown


def test_a_refusal_names_the_place_and_keeps_its_fix(upload):
    with speaking("es"), pytest.raises(fs.InputError) as raised:
        fs.read_monthly(upload(MONTHS.replace(";2;", ";veda;")))
    with speaking("es"):
        assert "'veda' en agosto de 2001 (fila 3). Eso no es un número." in str(raised.value)
    assert raised.value.fixes == [{"missing": ["veda"]}]


@pytest.mark.parametrize(
    "stored",
    [
        b"ccopy_reg\n_reconstructor\n(cfishschool.tables.reading.request\nNote\nc__builtin__\n"
        b"unicode\nVA note.\ntR(dVfixes\n(lsb.",
        b"\x80\x02cfishschool.tables.reading.request\nNote\nX\x07\x00\x00\x00A note.\x85\x81}"
        b"X\x05\x00\x00\x00fixes]sb.",
    ],
)
def test_a_note_pickled_as_plain_text_opens(stored):
    note = pickle.loads(pickle.dumps(pickle.loads(stored)))
    assert (str(note), note.fixes) == ("A note.", [])
