"""The three ways in: a file, an open workbook and a formula's range."""

from __future__ import annotations

import gc
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from srgm_addin.cells import Grid, Refusal
from srgm_addin.examples import EXAMPLES
from srgm_addin.phrases import amount
from srgm_addin.reading import limits
from srgm_addin.reading.columns.table import SourceTable
from srgm_addin.reading.context import DOUBT_HEADER, Doubt, ReadContext
from srgm_addin.reading.detect.choosing import choose_layout
from srgm_addin.reading.detect.filters import apply_filters
from srgm_addin.reading.detect.layouts import (
    Casre,
    Counts,
    DefectLog,
    FailingRuns,
    Failures,
    Layout,
    RunResults,
    Timestamps,
)
from srgm_addin.reading.detect.merged import with_labels_filled
from srgm_addin.reading.detect.sheets import data_sheets, settings_sheet
from srgm_addin.reading.detect.side_by_side import one_table
from srgm_addin.reading.open_faults import read_closures
from srgm_addin.reading.options.sheet import check_is_settings, read_settings, start_reading
from srgm_addin.reading.pooling import pool
from srgm_addin.reading.question import Question
from srgm_addin.reading.result import Reading
from srgm_addin.reading.series.background import read_background
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.series.casre import read_casre, with_casre_headers
from srgm_addin.reading.series.counts import read_counts
from srgm_addin.reading.series.failures import read_failures, read_log_by_effort, read_timestamps
from srgm_addin.reading.series.log import read_log
from srgm_addin.reading.series.plausibility import point_out_doubts, refuse_implausible
from srgm_addin.reading.series.releases import read_releases
from srgm_addin.reading.series.runs import read_failing_runs, read_runs
from srgm_addin.reading.series.scope import apply_scope
from srgm_addin.reading.series.ship_date import ship_time
from srgm_addin.reading.series.uneven_parts import doubt_uneven_parts
from srgm_addin.reading.text.cell_text import as_text
from srgm_addin.reading.text.words import fold
from srgm_addin.settings import NONE, SETTINGS

Options = Mapping[str, object]

_FEWEST_EXAMPLE_ROWS = 3  # fewer may match a template's example by chance
_LONGEST_DOUBT = 200  # characters


def read_file(path: str | os.PathLike[str], options: Options | None = None) -> Reading:
    """Read the fault data and the settings of a workbook or a text file.

    Parameters
    ----------
    path : str or path
        The file, or a folder of JUnit XML reports. A file's content decides its type, not its name.
    options : mapping, optional
        Settings by name, such as ``{"period": "week"}``, with values as a user would type them.
        They override the workbook's Settings sheet.

    Returns
    -------
    Reading

    Raises
    ------
    Refusal
        If the data or a setting cannot be used. The message names the cell and the remedy.
    """
    from srgm_addin.reading.files.opening import open_file

    path, options = Path(path), options or {}
    encoding = read_settings(None, {"encoding": options.get("encoding")}, as_flags=True).encoding
    names = [str(value) for value in options.values()]
    with _collector_paused():
        grids, hidden = open_file(path, encoding, names)
        context = start_reading(settings_sheet(grids), options, as_flags=True)
        return _read(
            _one_grid(data_sheets(grids, context, hidden=hidden, are_loaded=True), context),
            context,
            path.name or path.resolve().name,
        )


def read_sheets(
    grids: Sequence[Grid],
    options: Options | None = None,
    selection: Grid | None = None,
    hidden: Collection[str] = (),
) -> Reading:
    """Read the fault data and the settings of an open workbook.

    The data are on the sheet that the settings name or that is called Data. Failing that they are the
    selection, or else on the sheet that looks most like fault data.

    Parameters
    ----------
    grids : sequence of Grid
        The workbook's sheets.
    options : mapping, optional
        Settings by name, such as ``{"period": "week"}``, with values as a user would type them.
        They override the workbook's Settings sheet.
    selection : Grid, optional
        The cells that the user has selected.
    hidden : collection of str, optional
        The names of the hidden sheets, which are read only if no other has data.

    Returns
    -------
    Reading

    Raises
    ------
    Refusal
        If the data or a setting cannot be used. The message names the cell and the remedy.
    """
    context = start_reading(settings_sheet(grids), options or {})
    return _read(_one_grid(data_sheets(grids, context, selection, hidden), context), context)


def read_range(grid: Grid, options: Options | None = None, settings: Grid | None = None) -> Reading:
    """Read the fault data in one block of cells, such as a formula's range.

    Parameters
    ----------
    grid : Grid
        The cells, with any titles, headers and totals.
    options : mapping, optional
        Settings by name, such as ``{"period": "week"}``, with values as a user would type them.
    settings : Grid, optional
        Cells laid out as the Settings sheet is. The options override them.

    Returns
    -------
    Reading

    Raises
    ------
    Refusal
        If the data or a setting cannot be used. The message names the cell and the remedy.

    Examples
    --------
    >>> reading = read_range(Grid([["Week", "Faults"], [1, 12], [2, 9], [3, 4], ["Total", 25]]))
    >>> reading.data.counts.tolist(), reading.axis.unit
    ([12.0, 9.0, 4.0], 'week')
    >>> reading.notes
    ('Left out row 5: a total.',)
    """
    if settings:
        check_is_settings(settings)
    return _read(grid, start_reading(settings, options or {}))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python's cycle collector would search a million new rows again and again, and find nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _one_grid(sheets: Sequence[Grid], context: ReadContext) -> Grid:
    return sheets[0] if len(sheets) == 1 else pool(sheets, context)


def _read(grid: Grid, context: ReadContext, file_name: str = "") -> Reading:
    settings = context.settings
    try:
        return _reading(grid, context, file_name)
    except Question as question:
        raise question.answered(
            lambda tried: _reading(grid, ReadContext(tried, cells=context.cells)), settings
        ) from None


def _reading(grid: Grid, context: ReadContext, file_name: str = "") -> Reading:
    if len(grid.rows) > limits.ROWS:
        raise limits.too_large(file_name or "The range", f"{limits.ROWS:,} rows")
    context.notes += grid.notes
    context.warnings += grid.warnings
    table = with_labels_filled(one_table(grid, context), context)
    _point_out_example(table, context)
    _recall_doubts(table, context)
    layout, series = _read_table(table, context)
    series = apply_scope(series, context)
    _check_settings_apply(layout, series, context)
    doubt_uneven_parts(series, context)
    closures = read_closures(series, context)
    background = read_background(series, context)
    ships_at = ship_time(series, context)
    place = f"{file_name}, {table.extent}" if file_name else table.extent
    rows = amount(len(series.table), "column" if table.sideways else "row")
    return Reading(
        series.data,
        context.settings,
        series.axis,
        layout,
        f"Read {rows} of {place} as {series.description}.",
        tuple(context.notes),
        tuple(context.warnings),
        series.groups,
        series.labels,
        background=background,
        ship_time=ships_at,
        offset=series.offset,
        closures=closures,
        doubts=tuple(context.doubts),
    )


def _point_out_example(table: SourceTable, context: ReadContext) -> None:
    """Rows typed over a template's example may leave its last ones behind."""
    for example in EXAMPLES.values():
        if len(example) != len(table):
            continue
        same = [
            all(as_text(a) == as_text(b) for a, b in zip(row, ours)) for row, ours in zip(table.rows, example)
        ]
        left = 0 if all(same) else same[::-1].index(False)
        is_varied = len({row[-1] for row in example[-left:]}) > 1  # any test has a stretch of passing runs
        if left >= _FEWEST_EXAMPLE_ROWS and is_varied:
            context.warn(
                f"The {left} rows from {table.address(table.places[-left], 0)} on are still the template's example, "
                "and were counted. Delete them if they are not your data."
            )


def _recall_doubts(table: SourceTable, context: ReadContext) -> None:
    """A report's Data sheet no longer has the rows that raised them."""
    for column in (column for column in table.columns if column.header == DOUBT_HEADER):
        for reason in filter(None, dict.fromkeys(column.texts)):
            context.doubt(
                Doubt(reason[:_LONGEST_DOUBT]),
                f"These data come from a report that could not give a go: see {column}. Correct the original "
                "data and analyse them again. If these rows are right, delete that column.",
            )


def _read_table(table: SourceTable, context: ReadContext) -> tuple[str, FaultSeries]:
    """The name of the table's layout, and its data."""
    layout = choose_layout(table, context.settings)
    if isinstance(layout, Casre):
        table = with_casre_headers(table)
    table = apply_filters(table, context)
    return read_releases(layout.within(table), table, context, _read_rows)


def _read_rows(layout: Layout, table: SourceTable, context: ReadContext) -> tuple[str, FaultSeries]:
    refuse_implausible(layout, context)
    name, series = _read_layout(layout, table, context)
    point_out_doubts(name, layout, series, context)
    return name, series


def _read_layout(layout: Layout, table: SourceTable, context: ReadContext) -> tuple[str, FaultSeries]:
    match layout:
        case Counts():
            return layout.name, read_counts(layout, context)
        case Failures():
            return read_failures(layout, context)
        case Timestamps():
            return "times", read_timestamps(layout.dates, context)
        case DefectLog():
            return "log", (read_log_by_effort if context.settings.effort else read_log)(table, context)
        case RunResults():
            return "runs", read_runs(layout.results, layout.order, context)
        case FailingRuns():
            return "runs", read_failing_runs(layout.numbers, context)
        case Casre():
            return "casre", read_casre(table, layout.unit, context)
    raise TypeError(f"{type(layout).__name__} has no reader")


def _check_settings_apply(layout: str, series: FaultSeries, context: ReadContext) -> None:
    settings = context.settings
    by_period = layout in ("counts", "cumulative", "srats")
    for name, applies, needs in (
        ("covariates", by_period, "a row of counts for each period"),
        ("effort", by_period or layout == "log", "counts or a defect log"),
        (
            "plan_column",
            by_period or fold(settings.plan_column or "") == NONE,
            "a row of counts for each period",
        ),
        ("by", bool(series.groups) or not series.data.faults, "a result for every run"),
    ):
        if getattr(settings, name) and not applies:
            raise Refusal(
                f"{SETTINGS[name].mention} needs {needs}, and these data are {series.description}. Clear it."
            )
