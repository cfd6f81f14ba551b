"""Pooling a sheet for each module or phase into one table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from srgm_addin.cells import Grid, Refusal
from srgm_addin.reading.columns.pooled import Part, stack
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.columns.values import numbers
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.choosing import choose_layout
from srgm_addin.reading.detect.date_columns import date_columns, found_column
from srgm_addin.reading.detect.layouts import Counts, DefectLog, Failures, Layout, RunResults
from srgm_addin.reading.detect.merged import with_labels_filled
from srgm_addin.reading.detect.sheets import is_all
from srgm_addin.reading.detect.side_by_side import one_table
from srgm_addin.reading.series.count_rows import KeyKind, count_rows
from srgm_addin.reading.series.runs import in_order
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.headers import unit_in
from srgm_addin.reading.text.words import Words, fold, listed, quoted
from srgm_addin.settings import SETTINGS

_SHEET = SETTINGS["sheet"].mention
_SUMMARY = Words(
    "all, summary, overview, master, combined, alle, übersicht, résumé, resumen, 全体, 集計, 汇总"
)
_PHASE = Words(
    "phase, stage, round, cycle, unit, integration, system, acceptance, ut, it, st, sit, uat, alpha, beta, fase",
    "etapa, testphase, modultest, integrationstest, systemtest, abnahme*, этап, フェーズ, 単体, 結合, 総合, 阶段",
)


class _Sheet(NamedTuple):
    table: SourceTable
    layout: Layout
    jobs: dict[str, SourceColumn]  # the columns that the layout uses, by their field

    @property
    def name(self) -> str:
        return self.table.grid.sheet

    @property
    def kind(self) -> tuple[object, ...]:
        """What must be alike for sheets to be pooled: the layout, and how it measures time."""
        clock = self.jobs.get("time") or self.jobs.get("times")
        measure = (clock.holds_dates or unit_in(clock.header),) if clock else ()
        return type(self.layout), getattr(self.layout, "name", ""), *measure


def pool(grids: Sequence[Grid], context: ReadContext) -> Grid:
    """One grid, with a column named Sheet for By, Where and Release column to use."""
    sheets = _usable(grids, context)
    first = sheets[0]
    are_phases = all(_PHASE.within(fold(sheet.name)) for sheet in sheets)
    match first.layout:
        case Counts():
            parts = _in_periods(sheets, are_phases, context)
        case Failures(name="times") if are_phases:
            parts = _on_one_clock(sheets, context)
        case RunResults(order=order) if not (order and date_columns([order])):
            parts = _in_turn(sheets, context)
        case _:
            parts = [Part(sheet.table, _headers(sheet, first)) for sheet in sheets]
    return stack(parts, ran_together=not are_phases)


def _in_turn(sheets: list[_Sheet], context: ReadContext) -> list[Part]:
    """Each sheet numbers its own runs, so the numbers order only that sheet's."""
    parts = []
    for sheet in sheets:
        assert isinstance(sheet.layout, RunResults)
        order = sheet.layout.order
        table = in_order(sheet.layout.results, order, context).table
        headers = {i: name for i, name in _headers(sheet, sheets[0]).items() if not order or i != order.index}
        parts.append(Part(table, headers))
    context.warn(
        f"The runs have no dates, so they were taken sheet after sheet: {listed(quoted(s.name) for s in sheets)}. "
        "If they were run in another order, the trend is wrong: add a Date column, or list the sheets in "
        f"order in {_SHEET}."
    )
    return parts


def _on_one_clock(sheets: list[_Sheet], context: ReadContext) -> list[Part]:
    """A phase whose clock starts again begins where the one before it ended."""
    parts, end = [], 0.0
    for sheet in sheets:
        column = sheet.jobs["times"]
        column = column.within(sheet.table.take(range(column.height)))
        times, headers = numbers(column, context), _headers(sheet, sheets[0])
        if times.min() < end:
            times = times + end
            _say_in_turn(sheets, context)
        if other := sheet.jobs.get("other_form"):
            del headers[other.index]
        parts.append(
            Part(
                column.table.with_values(column.index, dict(zip(column.table.places, times.tolist()))),
                headers,
            )
        )
        end = times.max()
    return parts


def _say_in_turn(sheets: list[_Sheet], context: ReadContext) -> None:
    context.warn(
        f"The sheets were read as phases, one after another: {listed(quoted(s.name) for s in sheets)}. To change "
        f"the order, list them in {_SHEET}. If they ran side by side, give the rows dates."
    )


def _usable(grids: Sequence[Grid], context: ReadContext) -> list[_Sheet]:
    """A sheet that was named must fit. Of all the sheets, those that do not are left out."""
    is_open = is_all(context.settings.sheet)
    sheets, problems = [], {}
    for grid in grids:
        key = fold(grid.sheet)
        try:
            if is_open and (_SUMMARY.within(key) or known.TOTAL.within(key)):
                raise Refusal("Its name suggests that it is a summary of the others.")
            sheets.append(_sheet(grid, context))
        except Refusal as refusal:
            problems[grid.sheet] = refusal
    rows: Counter[tuple[object, ...]] = Counter()
    for sheet in sheets:
        rows[sheet.kind] += len(sheet.table)
    main = next((sheet for sheet in sheets if rows[sheet.kind] == max(rows.values())), None)
    for sheet in sheets:
        if main and sheet.kind != main.kind:
            problems[sheet.name] = Refusal(f"Its layout or its time unit is not that of {quoted(main.name)}.")
    for name, problem in problems.items():
        if not (is_open and main):
            raise Refusal(
                f"The sheet {quoted(name)} cannot be pooled. {problem} Correct it, or name other sheets in {_SHEET}.",
                problem.address,
            ) from problem
        context.warn(f"The sheet {quoted(name)} was left out. {str(problem).partition('. ')[0].rstrip('.')}.")
    return [sheet for sheet in sheets if sheet.name not in problems]


def _sheet(grid: Grid, context: ReadContext) -> _Sheet:
    # The columns that other settings name may be on one sheet only, or be the Sheet column itself.
    settings = replace(
        context.settings, by=None, where=None, covariates=None, release_column=None, plan_column=None
    )
    own = ReadContext(settings)
    table = with_labels_filled(one_table(grid, own), own)
    if table.header_place is None:
        raise Refusal("It has no header row by which to match its columns.")
    try:
        layout = choose_layout(table, settings)
    except Refusal as refusal:
        raise Refusal(f"It has no table of faults that srgm recognises. {refusal}", refusal.address) from None
    jobs = {job: column for job, column in vars(layout).items() if isinstance(column, SourceColumn)}
    if isinstance(layout, DefectLog):
        jobs["found"] = found_column(table, own)
    _pass_on(own, grid.sheet, context)
    return _Sheet(table, layout, jobs)


def _pass_on(own: ReadContext, name: str, context: ReadContext) -> None:
    for said, tell in ((own.notes, context.note), (own.warnings, context.warn)):
        for text in said:
            tell(f"Sheet {quoted(name)}: {text}")


def _headers(sheet: _Sheet, first: _Sheet) -> dict[int, str]:
    """Columns with one job are pooled whatever their headers: "Created" on one sheet, "Date found" on another."""
    renamed = {
        column.index: first.jobs[job].header for job, column in sheet.jobs.items() if job in first.jobs
    }
    taken = set(map(fold, renamed.values()))
    return {
        column.index: renamed.get(column.index, column.header)
        for column in sheet.table.columns
        if column.index in renamed or (column.header and column.key not in taken)
    }


def _in_periods(sheets: list[_Sheet], are_phases: bool, context: ReadContext) -> list[Part]:
    """Each sheet's tested periods, the earliest sheet first, and then the periods that are still to come."""
    tested: list[Part] = []
    planned, starts, ends = [], [], []
    end = 0.0
    for sheet in sheets:
        assert isinstance(sheet.layout, Counts)
        own = ReadContext(replace(context.settings, by=None, where=None))
        rows = count_rows(sheet.layout, own)
        _pass_on(own, sheet.name, context)
        table, headers, time = rows.layout.table, _headers(sheet, sheets[0]), rows.layout.time
        keys = rows.keys.values if rows.keys else np.arange(1.0, len(table) + 1)
        if not time or (rows.keys and rows.keys.kind is KeyKind.NUMBER and are_phases):
            if are_phases and keys.min() <= end and tested:
                keys = keys + end + 1 - keys.min()
                _say_in_turn(sheets, context)
            index = time.index if time else len(table.headers)
            headers.setdefault(index, "Period")
            table = table.with_values(index, dict(zip(table.places, keys.tolist())))
        end = keys.max()
        ends.append(end)
        starts.append(keys.min())
        tested.append(Part(table, headers))
        planned.append(Part(rows.future, headers))
    planned = [part for part, last in zip(planned, ends) if last == max(ends)]  # the others' lie in the past
    behind = [quoted(sheet.name) for sheet, last in zip(sheets, ends) if max(starts) <= last < max(ends)]
    if behind:
        context.warn(
            f"The counts end earlier on {listed(behind)} than on the other sheets. If that testing is not finished, "
            "the last periods look better than they are: fill them in."
        )
    return [tested[n] for n in np.argsort(starts, kind="stable").tolist()] + planned
