"""Cells from any source to data and settings: the one reader of formulas, buttons and the command line.

`files` turns a file into grids, and `columns` a grid into a table. `detect` chooses the sheet, the layout
and the rows, `series` makes the engine's data of them, and `open_faults` reads which faults are closed.
`reader` runs those steps in order, with the settings from `options`. `text` reads a single cell.
"""

from srgm_addin.reading.axis import TimeAxis
from srgm_addin.reading.export import counts_table
from srgm_addin.reading.options.sheet import is_settings_sheet, parse_setting
from srgm_addin.reading.reader import read_file, read_range, read_sheets
from srgm_addin.reading.result import Reading

__all__ = [
    "Reading",
    "TimeAxis",
    "counts_table",
    "is_settings_sheet",
    "parse_setting",
    "read_file",
    "read_range",
    "read_sheets",
]
