"""Write a commented template for each reader, as CSV and .xlsx: python data/make_templates.py"""

import csv
import datetime
from collections.abc import Callable
from pathlib import Path

import xlsxwriter

EXAMPLE = "The numbers are invented. Replace them with yours. Lines that start with # are ignored."

# The remarks hold no commas, so that each stays in one cell.
TEMPLATES = {
    "annual": (
        [
            "Catch and indices of abundance. Read this file with fs.read_annual.",
            "year: one row for every year. Write a fishing year as 2001/02.",
            "catch_<fleet>: one column for each fleet in the same unit. For one fleet: catch.",
            "Write 0 for no catch. A catch must not be blank.",
            "index_<name>: one column for each CPUE or survey series. For one series: index.",
            "Leave an index blank in a year with no value. If you have effort instead: effort.",
            "cv_<name> (optional): the coefficient of variation of that index. Write 20% as 0.2.",
        ],
        ["year", "catch_trawl", "catch_longline", "index_survey", "cv_survey"],
        [
            [2001, 1200, 0, 8.4, 0.2],
            [2002, 1850, 0, 7.9, 0.25],
            [2003, 2400, 310, None, None],
            [2004, 2150, 420, 5.6, 0.2],
            [2005, 1700, 380, 5.1, 0.3],
        ],
    ),
    "monthly": (
        [
            "A fishery month by month. Read this file with fs.read_monthly.",
            "year and month: those of the calendar (January is 1). A season may lack months.",
            "Tell the reader when your season starts: season_start=7 is July.",
            "catch: in tonnes. Write 0 for no catch. Leave it blank if it is not known.",
            "cpue: NUMBERS of fish per unit of effort. If you have effort instead: effort.",
            "weight: the mean weight of one fish in the catch in kg.",
        ],
        ["year", "month", "catch", "cpue", "weight"],
        [
            [2001, 10, 900, 14.2, 2.9],
            [2001, 11, 1650, 12.5, 3.4],
            [2001, 12, 2700, None, 4.1],
            [2002, 1, 3100, 7.3, 4.6],
            [2002, 2, 2200, 4.8, 5.2],
        ],
    ),
    "ages": (
        [
            "Life history and selectivity. Read this file with fs.read_ages.",
            "age: in years. One row for every age and no blank cells.",
            "natural_mortality: the instantaneous rate M per year.",
            "weight: of one fish in kg at the start of the year.",
            "weight_mid (optional): the same in the middle of the year.",
            "maturity: the share that is mature. From 0 to 1.",
            "fecundity (optional): the spawning output of one mature fish. By default its weight.",
            "selectivity_<name>: from 0 to 1. Use the names of your fleets. For one: selectivity.",
        ],
        [
            "age",
            "natural_mortality",
            "weight",
            "weight_mid",
            "maturity",
            "selectivity_trawl",
            "selectivity_longline",
        ],
        [
            [1, 0.4, 0.3, 0.5, 0, 0.2, 0],
            [2, 0.3, 0.8, 1.1, 0.2, 0.7, 0.1],
            [3, 0.3, 1.5, 1.9, 0.7, 1, 0.5],
            [4, 0.3, 2.3, 2.6, 1, 1, 0.9],
            [5, 0.3, 2.9, 3.2, 1, 1, 1],
        ],
    ),
    "recruitment": (
        [
            "Recruits and spawners from an assessment. Read this file with fs.read_recruitment.",
            "year: one row for each year. Leave a value blank if it is not known.",
            "recruits: in thousands. By default they are paired with the ssb of the year before.",
            "ssb: the spawning biomass in tonnes.",
            "recruits_sd and ssb_sd (optional): standard deviations in the same units.",
        ],
        ["year", "recruits", "ssb", "recruits_sd", "ssb_sd"],
        [
            [2001, 5400, 21000, 900, 3100],
            [2002, 8100, 19500, 1200, 2800],
            [2003, 3900, 17200, 750, 2500],
            [2004, 6300, 16800, 1100, 2600],
            [2005, None, 18100, None, 3000],
        ],
    ),
    "logbook": (
        [
            "One row for each trip or set. Read this file with fs.read_logbook.",
            "year: on every row. If you have dates instead: date.",
            "catch: of one species in one unit. Write 0 for no catch. Keep those rows.",
            "effort: in one unit such as hours or hooks.",
            "Add a column for anything else that may change the catch rate. Use any header.",
        ],
        ["year", "catch", "effort", "month", "vessel", "area"],
        [
            [2001, 120, 6, 3, "Luz", "north"],
            [2001, 0, 4.5, 3, "Marina", "south"],
            [2001, 85, 5, 8, "Luz", "south"],
            [2002, 60, 7, 3, "Marina", "north"],
            [2002, 95, 6, 8, "Luz", "north"],
        ],
    ),
    "lengths": (
        [
            "One row for each fish or class of length. Read this file with fs.read_lengths.",
            "length: all in cm or all in mm. For a class give its midpoint or write 40 to 45.",
            "count (optional): the number of fish in the row. By default 1.",
            "year and age and weight (optional): leave a value blank if it is not known.",
            "mature (optional): 1 for a mature fish and 0 for an immature one.",
        ],
        ["length", "count", "age", "year", "weight", "mature"],
        [
            [31.5, 1, 2, 2001, 0.34, 0],
            [47, 1, 4, 2001, 1.1, 1],
            [42.5, 1, None, 2001, 0.82, 0],
            [58, 1, 7, 2002, 2.05, 1],
            [38, 1, 3, 2002, None, None],
        ],
    ),
}


def write_csv(path: Path, remarks: list[str], header: list[str], rows: list[list]) -> None:
    code = "utf-8" if "".join(remarks).isascii() else "utf-8-sig"  # or Excel misreads the accents
    with path.open("w", encoding=code, newline="") as file:
        lines = [*([remark] for remark in remarks), header, *rows]
        csv.writer(file, lineterminator="\n").writerows(lines)


def write_workbook(path: Path, remarks: list[str], header: list[str], rows: list[list]) -> None:
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime.datetime(2025, 1, 1)})  # the same bytes each time
        sheet = book.add_worksheet(path.stem)
        sheet.set_column(0, len(header) - 1, 20)
        sheet.write_column(0, 0, remarks, book.add_format({"font_color": "#555555"}))
        bold = book.add_format({"bold": True, "bottom": 1, "align": "right"})
        sheet.write_row(len(remarks), 0, header, bold)
        for place, row in enumerate(rows, len(remarks) + 1):
            sheet.write_row(place, 0, row)


def main(folder: Path, translate: Callable[[str], str] = str) -> None:
    for name, (remarks, header, rows) in TEMPLATES.items():
        comments = [f"# {translate(remark)}" for remark in (remarks[0], EXAMPLE, *remarks[1:])]
        write_csv(folder / f"{name}.csv", comments, header, rows)
        write_workbook(folder / f"{name}.xlsx", comments, header, rows)


if __name__ == "__main__":
    main(Path(__file__).with_name("templates"))
