"""The translator's command."""

from __future__ import annotations

import argparse
import re
import textwrap
from collections.abc import Sequence

from . import catalogues, pages


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 1 if anything shows in English, or a translation has a fault."""
    parser = argparse.ArgumentParser(
        prog="python -m fishschool.translation",
        description="List the text that still shows in English, and translations with faults.",
    )
    parser.add_argument("language", help="its code, such as es or fr")
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as 05 or library")
    parser.add_argument("--update", action="store_true", help="make or update the PO files too")
    options = parser.parse_args(arguments)
    language, every = options.language, catalogues.names()
    if language == "en" or not re.fullmatch("[a-z]{2,3}(_[A-Z]{2})?", language):
        parser.error(f"Give the code of a language other than English, not {language!r}.")
    for name in options.names:
        if not any(own.startswith(name) for own in every):
            parser.error(f"There is no catalogue {name!r}. There are: " + ", ".join(every))
    english = faulty = 0
    for name in (x for x in every if x.startswith(tuple(options.names) or "")):
        if options.update:
            catalogues.update(name, language)
        left = [("In English", entry) for entry in catalogues.untranslated(name, language)]
        wrong = [(fault, entry) for entry, fault in catalogues.faults(name, language)]
        english, faulty = english + len(left), faulty + len(wrong)
        if left or wrong:
            print(pages.catalogue_of(name, language))
        for reason, entry in left + wrong:
            print(f"  {reason}: {textwrap.shorten(str(entry.id), 90)}")
    print(f"Entries that show in English: {english}. Faults: {faulty}.")
    return int(bool(english or faulty))


if __name__ == "__main__":
    raise SystemExit(main())
