"""The one pass from a user's file to columns of numbers: cells, then roles, then a table.

pipeline    runs the steps below in turn
request     one call's arguments and notes, and the wording of each argument that a message proposes
cells       from text or a DataFrame to a grid; `workbooks` does the same for spreadsheets
layouts     finds the header in a grid, and knows other programs' layouts
headers     what a header says, by the words and kinds of table in `vocabulary`
rows        picks the rows of data, and dates them
steps       dates rows by day or by week
roles       holds each header against the column below it
values      reads a cell as a number, a gap, an age or a date
series      gives each fleet and index one column
joining     makes those columns one table
records     takes the place of those two, where each row stands alone: logbooks and lengths
fish        makes such rows a table of lengths
"""
