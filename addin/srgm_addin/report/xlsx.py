"""A report as an .xlsx file."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from srgm_addin import style
from srgm_addin.cells import Address, Area
from srgm_addin.input_sheets import add_input_sheets
from srgm_addin.report.content import Beside, Charts, KeyFigures, Report, Text, WhatIf
from srgm_addin.report.drawing import draw
from srgm_addin.report.page import LINE, ROW, Page, lines_needed, number_format
from srgm_addin.report.what_if import write_what_if
from srgm_addin.saving import save_atomically
from srgm_addin.tables.table import Table

PIXELS = 4 / 3  # in a point
GAP = 8  # pixels between a chart and what lies beside it


def write_report(
    report: Report,
    path: str | Path,
    *,
    names: Mapping[str, str] | None = None,
    inputs: bool = True,
    source: Path | None = None,
    date_1904: bool = False,
) -> dict[str, Address]:
    """Write the whole file or none of it, and never over `source`.

    `names` renames sheets, and `inputs` adds the data and settings so that it can be analysed again.
    Returns the cell of each named result. A file without inputs is for copying from, so it has no names:
    Excel would copy them too.
    """
    named: dict[str, Address] = {}

    def write(temporary: Path) -> None:
        options = {"strings_to_formulas": False, "strings_to_urls": False, "date_1904": date_1904}
        with Workbook(temporary, options | {"in_memory": True}) as workbook:
            workbook.set_properties({"title": "Software reliability report", "comments": "Made with srgm"})
            formats: dict[Any, Any] = {}
            for sheet in report.sheets:
                page = Page(
                    workbook, formats, (names or {}).get(sheet.name, sheet.name), sheet, report.subtitle
                )
                _fill(page)
                named.update(page.named | named)  # a result that is shown twice is named where it first is
            if inputs:
                add_input_sheets(workbook, report.reading)
                for name, cell in named.items():
                    workbook.define_name(name, f"={Area.of(cell).reference}")

    save_atomically(Path(path), write, source=source)
    return named


def _fill(page: Page) -> None:
    header = None
    for place, block in enumerate(page.sheet.blocks):
        if isinstance(block, Text):
            page.text(block)
        elif isinstance(block, Table) and place == 0:  # the sheet's own table: its title is the sheet's
            row = page.table(block, heading=False)
            header = row if len(block.rows) > 14 else None
        elif isinstance(block, Table):
            page.table(block)
        elif isinstance(block, Charts):
            _charts(page, block)
        elif isinstance(block, Beside):
            _beside(page, block)
        elif isinstance(block, KeyFigures):
            _key_figures(page, block)
        elif isinstance(block, WhatIf):
            write_what_if(page, block)
    page.finish(header)


def _key_figures(page: Page, block: KeyFigures) -> None:
    tile = {"bg_color": style.TINT, "align": "center", "left": 5, "right": 5, "border_color": "#FFFFFF"}
    places = [(0, 1), *((2 * place - 1, 2) for place in range(1, len(block.figures)))]
    page.advance(6)
    for place, (label, _, _) in zip(places, block.figures):
        page.put(*place, label, tile | {"bold": True, "valign": "bottom"})
    page.advance(20)
    for place, (_, figure, _) in zip(places, block.figures):
        is_words = isinstance(figure.shown, str)
        look = (
            {"font_size": 16, "font_color": style.MUTED}
            if is_words
            else {"font_size": 26, "font_color": style.ACCENT}
        )
        page.put(
            *place,
            figure.shown,
            tile | look | {"bold": True, "num_format": number_format(figure)},
            figure.name,
        )
    page.advance(36)
    small = {"font_size": 9, "font_color": style.MUTED, "text_wrap": True, "valign": "top"}
    for place, (_, _, note) in zip(places, block.figures):
        page.put(*place, note, tile | small)
    page.advance(4 + LINE * max(lines_needed(note, page.pixels(0, 1) - 8, 9) for _, _, note in block.figures))


def _charts(page: Page, block: Charts) -> None:
    """One tall row holds them, so that no page break can cut a chart."""
    width = (page.pixels() - 2 + GAP) / len(block.charts)
    for place, chart in enumerate(block.charts):
        draw(page, chart, page.row, 0, (width - GAP, block.height * PIXELS), place * width)
    page.advance(block.height + 10)


def _beside(page: Page, block: Beside) -> None:
    start = page.row
    top = page.table(block.table)
    while page.height(top, page.row) < 13 * ROW:
        page.advance(ROW)
    page.keep_together(start, page.row)
    column = len(block.table.columns)
    size = (page.pixels(column) - 2 * GAP - 2, page.height(top, page.row) * PIXELS - 2 * GAP)
    draw(page, block.chart, top, column, size, 2 * GAP)
