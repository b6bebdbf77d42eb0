"""Results that leave the notebook: a working paper, CSV files, or a workbook.

contents      what goes into any of them, and writing it without harming a file that is there
spreadsheets  `export`: the tables as CSV or a workbook
page          `report`: the paper is described once, and laid out by `report.html` or by `word`
blocks        that description: headings, paragraphs, numbered tables and figures
front         the first page: status, doubts, the management table and the options
sections      the rest of the paper
methods       the methods, written from the settings
references    the works that a paper may cite
names         settings and columns, in words
wording       numbers, settings and notes as a paper writes them
script        the Python that repeats the analysis
word          the paper as a Word document
"""

from .page import report
from .spreadsheets import export

__all__ = ["export", "report"]
