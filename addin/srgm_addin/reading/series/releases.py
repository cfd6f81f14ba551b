"""A table of several releases: the latest is analysed, and the earlier ones inform its forecast."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.reading.axis import UNNAMED_UNITS
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.columns.values import day_table, likely_orders
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.date_columns import date_columns
from srgm_addin.reading.detect.layouts import Counts, DefectLog, Layout, RunResults, Timestamps
from srgm_addin.reading.detect.release_names import may_be_builds, release_columns, stage_columns
from srgm_addin.reading.series.base import DefectRows, FaultSeries
from srgm_addin.reading.series.calendar_counts import UNIT_OF_PERIOD
from srgm_addin.reading.series.log import dated_rows, defect_rows
from srgm_addin.reading.series.release_rows import ReleaseRows, split_log, split_stack
from srgm_addin.reading.series.release_totals import is_same, restarted
from srgm_addin.reading.text import dates
from srgm_addin.reading.text.headers import Role
from srgm_addin.reading.text.words import fold, listed, quoted
from srgm_addin.settings import NONE, SETTINGS, Settings
from srgm_engine import FaultData

# Reads some rows in a layout, and gives the layout's name and the data.
Reader = Callable[[Layout, SourceTable, ReadContext], tuple[str, FaultSeries]]

_RELEASE, _START = (SETTINGS[name].mention for name in ("release_column", "start"))
_PERIOD_OF_UNIT = {unit: period for period, unit in UNIT_OF_PERIOD.items()}
_MOST_UNASKED = 50  # releases
_FEW_RUNS = 0.5  # of the average version's


def read_releases(
    layout: Layout, table: SourceTable, context: ReadContext, read: Reader
) -> tuple[str, FaultSeries]:
    """The latest release with its earlier ones, or the whole table if it is not one of releases."""
    columns = release_columns(table, context.settings)
    stages = [] if columns or not _repeats_periods(layout) else stage_columns(table, context.settings)
    columns = columns or stages
    is_asked = bool(context.settings.release_column)
    if not columns or not (is_asked or 1 < len(set(columns[0].texts)) <= _MOST_UNASKED):
        return read(layout, table, context)
    column = columns[0]
    parts = (
        replace(layout, time=None) if isinstance(layout, Counts) and is_same(layout.time, column) else layout
    )
    if column.index in parts.used:
        if is_asked:
            raise Refusal(
                f"{_RELEASE} is {column}, which holds the faults or their time. Name another column."
            )
        return read(layout, table, context)

    # Nothing is said of a split that is not made.
    trial = replace(context, notes=[], warnings=[], doubts=[])
    try:
        rows = _split(parts, columns, trial, read)
    except Refusal as refusal:
        if is_asked:
            raise
        context.note(f"{column} was not used to tell releases apart. {refusal}")
        return read(layout, table, context)
    is_plain = (
        rows.are_successive and not may_be_builds(list(rows.tables)) and not isinstance(layout, RunResults)
    )
    if stages and not (is_plain and rows.is_restarted):
        return read(layout, table, context)
    if not (is_asked or is_plain):
        _offer(layout, column, list(rows.tables), context)
        name, series = read(layout, table, context)
        if isinstance(layout, RunResults):
            _point_out_few_runs(column.within(series.table), context)
        return name, series
    context.notes += [note for note in trial.notes if note not in context.notes]
    context.warnings += trial.warnings
    context.doubts += trial.doubts
    _drop_early_start(rows, context)
    settings = replace(trial.settings, start=context.settings.start, release_column=column.choice)
    name, series = _read_parts(parts, rows, replace(context, settings=settings), read)
    _explain(column, list(rows.tables), context)
    return name, _with_every_defect(series, rows, context)


def _repeats_periods(layout: Layout) -> bool:
    time = layout.time if isinstance(layout, Counts) else None
    return time is not None and len(set(time.texts)) < len(time.texts)


def _offer(layout: Layout, column: SourceColumn, names: list[str], context: ReadContext) -> None:
    if 1 < len(names) < len(column.table):  # with a row each, they are the periods
        tell = context.note if isinstance(layout, DefectLog | RunResults) else context.warn
        tell(
            f"The rows were read together, whatever their {column}: {listed(map(quoted, names))}. If these are "
            f"releases, set {_RELEASE} to {column.name}: the latest is then analysed, with the help of the others."
        )


def _point_out_few_runs(column: SourceColumn, context: ReadContext) -> None:
    """Fixes between versions are what a growth model expects, but a version may also bring much new code."""
    names = list(filter(None, column.filled_down().texts))
    runs = names.count(names[-1]) if names else 0
    if 0 < runs < _FEW_RUNS * len(names) / len(set(names)) and not context.settings.new_builds:
        first = column.texts.index(names[-1]) + 1
        context.warn(
            f"The last version, {quoted(names[-1])} in {column}, has only {runs:,} of the {len(column.table):,} "
            f"runs, so the answers rest on earlier versions. If it has much new code, set "
            f"{SETTINGS['new_builds'].mention} to {first}."
        )


def _drop_early_start(rows: ReleaseRows, context: ReadContext) -> None:
    start = context.settings.start
    if start and rows.first_day and start.toordinal() < rows.first_day:
        context.note(f"{_START} was not used: it lies before the testing of {quoted(list(rows.tables)[-1])}.")
        context.settings = replace(context.settings, start=None)


def _with_every_defect(series: FaultSeries, rows: ReleaseRows, context: ReadContext) -> FaultSeries:
    """A fault that is open against an earlier release is still in the product, so closures come from them all."""
    log, last = rows.log, series.axis.date_at(series.data.end)
    if not (log and last and series.rows and series.earlier):
        return series
    day_of = dict(zip(log.column.table.places, log.days.tolist()))
    logged = {place: (name, day_of[place]) for name, table in rows.tables.items() for place in table.places}
    # The latest release's last defect need not be the log's last.
    days = log.days if context.settings.until else np.minimum(log.days, last.toordinal())
    return replace(series, rows=log._replace(days=days), logged=logged)


def _split(layout: Layout, columns: list[SourceColumn], context: ReadContext, read: Reader) -> ReleaseRows:
    """Also settles, from all the rows, what one release's rows alone might leave open."""
    table = columns[0].table
    if isinstance(layout, Timestamps):
        context.settings = _with_date_order(context.settings, [layout.dates])
        return split_log(columns, DefectRows(*dated_rows(layout.dates, context)), context)
    if isinstance(layout, DefectLog):
        log = defect_rows(table, context)
        context.settings = replace(
            _with_date_order(context.settings, [log.column]), date_column=log.column.name
        )
        return split_log(columns, log, context)
    context.settings = _with_date_order(context.settings, date_columns(table.columns))
    main = next((column for column in vars(layout).values() if isinstance(column, SourceColumn)), None)
    return split_stack(
        columns[0], main, lambda part: read(layout.within(part), part, _quiet(context))[1], context
    )


def _with_date_order(settings: Settings, dated: list[SourceColumn]) -> Settings:
    table = day_table(dated[0].cells) if dated and not settings.date_order else None
    if table is None or len(orders := likely_orders(table)) > 1:
        return settings
    return replace(settings, date_order=dates.ORDERS[orders[0]])


def _quiet(context: ReadContext, period: str | None = None) -> ReadContext:
    """For an earlier release, to which the settings about this one's dates and columns do not apply."""
    is_off = fold(context.settings.plan_column or "") == NONE
    settings = replace(context.settings, start=None, until=None, covariates=None, models=None)
    return ReadContext(
        replace(
            settings,
            period=period or settings.period,
            plan_column=NONE if is_off else None,
            closed_column=NONE,
        )
    )


def _read_parts(
    layout: Layout, rows: ReleaseRows, context: ReadContext, read: Reader
) -> tuple[str, FaultSeries]:
    *names, latest = rows.tables
    tables, offset = restarted(layout, rows.tables, context)
    name, series = read(layout.within(tables[latest]), tables[latest], context)

    earlier: dict[str, FaultData] = {}
    for each in names:
        quiet = _quiet(context, _PERIOD_OF_UNIT.get(series.axis.unit) if series.axis.has_dates else None)
        other = read(layout.within(tables[each]), tables[each], quiet)[1]
        if other.axis.unit == series.axis.unit or {other.axis.unit, series.axis.unit} <= UNNAMED_UNITS:
            earlier[each] = _without_idle_periods(other)
        else:
            context.warn(
                f"Release {quoted(each)} was not used: it is counted by {other.axis.unit}, and {quoted(latest)} "
                f"by {series.axis.unit}."
            )
    series = _first_period_alone(series, layout, earlier)
    description = f"{series.description}, for release {quoted(latest)}"
    series = replace(series, description=description, offset=series.offset + offset)
    return name, replace(series, release=latest, earlier=earlier)


def _without_idle_periods(series: FaultSeries) -> FaultData:
    """Weeks in which nobody tested would make an earlier release seem to have settled."""
    data = series.data
    if not series.effort:
        return data
    tested = (np.array(series.effort.by_period(data, series.axis)[: len(data)]) > 0) | (data.counts > 0)
    if tested.all():
        return data
    return FaultData(np.cumsum(data.lengths[tested]), data.inside[tested], data.at_end[tested])


def _first_period_alone(series: FaultSeries, layout: Layout, earlier: dict[str, FaultData]) -> FaultSeries:
    """A release whose only row is week 11 has had one week of testing, not eleven."""
    data = series.data
    is_numbered = isinstance(layout, Counts) and layout.time and layout.time.role is Role.PERIOD
    if not (is_numbered and len(data) == 1 and earlier) or series.axis.has_dates or series.effort:
        return series
    length = min(data.end, list(earlier.values())[-1].period)
    return replace(
        series,
        data=FaultData([length], data.inside, data.at_end, data.covariates, data.plan),
        groups={name: FaultData([length], part.inside, part.at_end) for name, part in series.groups.items()},
        offset=series.offset + data.end - length,
    )


def _explain(column: SourceColumn, names: list[str], context: ReadContext) -> None:
    *earlier, latest = names
    if not earlier:
        return
    said = (
        f"Only {quoted(latest)}, the latest release in {column}, was analysed. Before it, oldest first: "
        f"{listed(map(quoted, earlier))}."
    )
    if context.settings.release_column:
        context.note(
            f"{said} To analyse an earlier one, leave out the later ones with {SETTINGS['where'].mention}."
        )
    else:
        context.warn(f"{said} To read all the rows as one, set {_RELEASE} to {NONE}.")
