"""Faults counted by period: plain counts, running totals, and SRATS's mixed form."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srgm_addin.reading import limits
from srgm_addin.reading.axis import TimeAxis
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.columns.values import Array, numbers, refuse_first, refuse_gaps, whole_numbers
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.layouts import Counts
from srgm_addin.reading.detect.traits import Columns
from srgm_addin.reading.series import period_labels, periods
from srgm_addin.reading.series.base import FaultSeries, PeriodRows
from srgm_addin.reading.series.calendar_counts import UNIT_OF_PERIOD, count_by_period
from srgm_addin.reading.series.categories import explain_sum
from srgm_addin.reading.series.count_rows import CountRows, KeyKind, count_rows
from srgm_addin.reading.series.covariates import covariate_columns, read_covariates, read_plan
from srgm_addin.reading.series.effort import read_effort
from srgm_addin.reading.series.effort_record import EffortRecord, EffortRows
from srgm_addin.reading.series.groups import group_labels, split
from srgm_addin.reading.series.missing_periods import point_out_missing
from srgm_addin.reading.series.running_totals import check_against_total, differences
from srgm_addin.reading.series.spans import from_spans, with_quiet_periods
from srgm_addin.reading.text.headers import unit_in
from srgm_addin.reading.text.words import fold
from srgm_addin.settings import NONE
from srgm_engine import FaultData


class _Bins(NamedTuple):
    """Which period each row belongs to."""

    first_rows: NDArray[np.intp]  # of each period
    period_of: NDArray[np.intp]  # each row

    def add_up(self, values: Array) -> Array:
        return np.bincount(self.period_of, values, len(self.first_rows)).astype(float)


def read_counts(layout: Counts, context: ReadContext) -> FaultSeries:
    refuse_gaps(layout.faults, "number of faults (0 for none)")
    named = (context.settings.by, context.settings.effort, context.settings.release_column)
    used = layout.used | {
        layout.table.named(name, "by").index for name in named if name and fold(name) != NONE
    }
    rows = count_rows(layout, context)
    faults = _new_faults(rows, context)
    spent = read_effort(rows, faults, context)
    covariates = covariate_columns(layout.table, used, context, spent.column if spent else None)
    what = f"{'running totals' if layout.is_cumulative else 'counts'} of faults in {layout.faults}"
    series = None if covariates else _recounted(rows, faults, spent, context)
    if series:
        return replace(series, description=f"{what}, {series.description}")
    return _by_period(rows, faults, spent, covariates, what, context)


def _new_faults(rows: CountRows, context: ReadContext) -> Array:
    """The faults that each row adds."""
    layout = rows.layout
    if layout.is_cumulative:
        return differences(rows, context)
    counts = whole_numbers(layout.faults, context)
    if layout.running_total and not rows.shares_periods and not context.settings.where:
        check_against_total(layout.faults, counts, layout.running_total, context)
    return counts


def _recounted(
    rows: CountRows, faults: Array, spent: EffortRows | None, context: ReadContext
) -> FaultSeries | None:
    """Daily counts added up into the longer period that the user asks for, if that is the case."""
    time, keys, period = rows.layout.time, rows.keys, context.settings.period
    if not (time and keys and keys.kind is KeyKind.DATE and period) or context.settings.effort:
        return None
    days = keys.values.astype(np.int64)
    unit = periods.calendar_unit(time, np.unique(days), context)
    is_longer = unit in ("day", "working day") and UNIT_OF_PERIOD[period] != unit
    if not is_longer:
        return None
    daily = TimeAxis(unit, dt.date.fromordinal(days.min()))
    record = EffortRecord.of(spent, daily.times_at(days), daily) if spent else None
    series = replace(count_by_period(time, days, faults, context), effort=record)
    return _with_rows(series, rows, series.axis.times_at(days), faults)


def _with_rows(series: FaultSeries, rows: CountRows, times: Array, faults: Array) -> FaultSeries:
    layout = rows.layout
    kept = PeriodRows(
        layout.table, series.axis, times, faults, layout.used, layout.is_cumulative, rows.categories
    )
    return replace(series, rows=kept)


def _by_period(
    rows: CountRows,
    faults: Array,
    spent: EffortRows | None,
    covariates: Columns,
    what: str,
    context: ReadContext,
) -> FaultSeries:
    layout, table, effort = rows.layout, rows.layout.table, context.settings.effort
    bins = _bins(rows, context)
    clock = table.named(effort, "effort") if effort else layout.time
    placed = _by_effort(clock, rows, bins, context) if effort and clock else _by_time(rows, bins, context)
    if clock:
        _check_testing_time(clock, np.diff(placed.ends, prepend=0)[bins.period_of], faults)
    at_end = whole_numbers(layout.at_end, context) if layout.at_end else np.zeros(len(table))
    past = {name: bins.add_up(values) for name, values in read_covariates(covariates, table, context).items()}
    plan = read_plan(covariates, rows.future, context)
    if len(rows.future) and not plan and not (spent and len(spent.planned)):
        context.note(
            f"Left out {rows.future.lines(rows.future.places)}: no count, so taken as not yet tested."
        )

    def select(chosen: np.ndarray) -> FaultData:
        return FaultData(placed.ends, bins.add_up(faults * chosen), bins.add_up(at_end * chosen))

    data = FaultData(placed.ends, bins.add_up(faults), bins.add_up(at_end), past, plan)
    groups = split(group_labels(table, context), select)
    record = EffortRecord.of(spent, placed.ends[bins.period_of], placed.axis) if spent else None
    description = f"{what}, by {clock}" if clock else what
    series = FaultSeries(data, placed.axis, description, table, groups, offset=placed.offset, effort=record)
    series = with_quiet_periods(series, placed.quiet)
    if (
        rows.keys
        and rows.keys.kind is not KeyKind.END
        and not (effort or layout.length or layout.is_cumulative)
    ):
        point_out_missing(series, context)
    return _with_rows(series, rows, placed.ends[bins.period_of], faults + at_end)


def _bins(rows: CountRows, context: ReadContext) -> _Bins:
    bins = _Bins(*[np.arange(len(rows.layout.table))] * 2)
    if rows.shares_periods and rows.keys:
        bins = _Bins(*np.unique(rows.keys.values, return_index=True, return_inverse=True)[1:])
        _explain_shared_periods(rows, len(bins.first_rows), context)
    if len(bins.first_rows) > limits.PERIODS:
        raise rows.layout.faults.refusal(
            int(bins.first_rows[limits.PERIODS]),
            f"srgm takes up to {limits.PERIODS:,} periods, and that is one more. Count by a longer period.",
        )
    return bins


def _explain_shared_periods(rows: CountRows, count: int, context: ReadContext) -> None:
    layout = rows.layout
    assert layout.time
    if layout.is_cumulative and not rows.categories:
        context.note(f"Where {layout.time} is the same in several rows, the last running total was used.")
    else:
        explain_sum(layout.time, count, rows.categories, context)


def _by_effort(effort: SourceColumn, rows: CountRows, bins: _Bins, context: ReadContext) -> periods.Periods:
    by_row = periods.from_times(effort, context, is_effort=True)
    if not rows.shares_periods:
        return by_row
    return by_row._replace(ends=np.cumsum(bins.add_up(np.diff(by_row.ends, prepend=0))))


def _by_time(rows: CountRows, bins: _Bins, context: ReadContext) -> periods.Periods:
    layout, keys = rows.layout, rows.keys
    if rows.shares_periods:
        layout = layout.within(layout.table.take(bins.first_rows.tolist()))
    time, length = layout.time, layout.length
    if time and layout.start:
        return from_spans(layout.start, time, context)
    if time and keys and keys.kind in (KeyKind.DATE, KeyKind.FIRST_DAY):
        days = keys.values[bins.first_rows].astype(np.int64)
        return periods.from_dates(
            time, days, keys.unit, numbers(length, context) if length else None, context
        )
    if time and keys and keys.kind is KeyKind.NUMBER:
        numbered = periods.from_numbers(time, keys.values[bins.first_rows], keys.unit or "period", context)
        return periods.from_times(length, context) if length else numbered
    if time and not period_labels.are_names(time):
        return periods.from_times(time, context)
    if time:
        context.note(f"The rows were taken as periods of equal length, in the order of {time}.")
    unit = period_labels.unit_of(time) if time else unit_in(layout.faults.header) or "period"
    return periods.Periods(np.arange(1.0, len(layout.table) + 1), TimeAxis(unit))


def _check_testing_time(clock: SourceColumn, lengths: Array, faults: Array) -> None:
    """`lengths` is that of each row's period."""
    refuse_first(
        clock, (lengths <= 0) & (faults > 0), "This row has faults, but no testing time. Correct it."
    )
    if (lengths <= 0).all():
        raise clock.refusal(0, "The data cover no testing time. Correct it.")
