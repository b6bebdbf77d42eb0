"""The course in other languages. `python -m fishschool.translation es` lists what is left to do.

texts        finds the text in Markdown, code and notebooks, and puts its translation in its place
pages        the translated lessons, checks and pages, made from the English and a catalogue
agreement    what a translation must leave as it is
catalogues   the PO files: what each should hold, and bringing them up to date
"""
