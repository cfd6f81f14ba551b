"""Closures from columns beside the counts of faults found: faults closed, or faults still open."""

from __future__ import annotations

import datetime as dt
from functools import partial

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.reading.closures import Closures, History, Rows, Tally
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.closed_counts import Counted, heading_of
from srgm_addin.reading.open_faults.flows import Columns, Flows, flows_by_status, read_flows
from srgm_addin.reading.open_faults.severities import (
    HIGH,
    TOP,
    find_blocking,
    find_severities,
    rank,
    warn_of_later,
)
from srgm_addin.reading.series.base import FaultSeries, PeriodRows
from srgm_addin.reading.series.groups import group_labels
from srgm_addin.reading.text.tracker_words import PLAIN_HIGH, STILL_OPEN
from srgm_addin.reading.text.words import Words, fold, listed
from srgm_addin.settings import NONE, SETTINGS
from srgm_engine import FaultData

_ROUNDING = 1e-9
_ALL = ""  # in place of a severity
_BLOCKERS = Words("blocker*, blocking, showstopper*, stopper*")


class _Periods:
    """Where each row lies among the periods that Start and Until have left."""

    def __init__(self, rows: PeriodRows, series: FaultSeries) -> None:
        start, read_from = series.axis.origin, rows.axis.origin
        shift = (
            rows.axis.time_at(start - dt.timedelta(1)) if start and read_from and start != read_from else 0
        )
        times = rows.times - shift
        self._ends = series.data.times
        self._is_inside = times <= series.data.end + _ROUNDING
        # Time 0 is also that of a weekend on which the testing began, whose rows were kept.
        is_kept = np.isin(rows.table.places, series.table.places) & (shift == 0)
        self._is_older = (times < _ROUNDING) & ~is_kept
        self._places = np.searchsorted(self._ends, times - _ROUNDING)

    def tally(self, flows: Flows, rows: Rows) -> Tally:
        rows = self._is_inside & rows
        change = flows.found + flows.reopened - flows.closed
        if not flows.is_dated:
            return Tally(max(int(change[rows].sum()), 0))
        during = rows & ~self._is_older
        found, closed, reopened = (
            np.bincount(self._places[during], values[during], len(self._ends)).astype(float)
            for values in (flows.found, flows.closed, flows.reopened)
        )
        reopened[0] += max(change[rows & self._is_older].sum(), 0)
        # A closure that was recorded before its fault waits for it.
        opened = np.cumsum(found + reopened)
        closed = np.diff(np.minimum(np.cumsum(closed), opened), prepend=0)
        history = History(
            FaultData.from_counts(found, self._ends), FaultData.from_counts(closed, self._ends), reopened
        )
        return Tally(int(opened[-1] - closed.sum()), history)


def closures_of_counts(rows: PeriodRows, series: FaultSeries, context: ReadContext) -> Closures | None:
    parts = _columns_by_severity(rows, context)
    if not context.settings.blocking:
        _point_out_unread(parts, rows, context)
    whole = parts.pop(_ALL, {})
    stocks = {name: columns[Counted.OPEN] for name, columns in parts.items() if Counted.OPEN in columns}
    parts = _that_block(parts)
    flows = _all_faults(whole, stocks, bool(parts), rows, context)
    if flows is None:
        return None
    periods, labels = _Periods(rows, series), np.array(group_labels(rows.table, context))
    blocking, names = _blocking(flows, parts, rows, context)
    every = np.ones(len(rows.table), dtype=bool)
    if blocking and context.settings.until and not periods.tally(blocking, every).open:
        in_the_end = int((blocking.found + blocking.reopened - blocking.closed).sum())
        if in_the_end > 0:
            warn_of_later(in_the_end, listed(blocking.columns), context)
    return Closures(
        f"Open faults were read from {listed(flows.columns)}.", Tally(0), blocking_names=names
    ).counted(
        partial(periods.tally, flows),
        partial(periods.tally, blocking) if blocking else None,
        every,
        ((name, labels == name) for name in series.groups),
    )


def _point_out_unread(parts: dict[str, Columns], rows: PeriodRows, context: ReadContext) -> None:
    """A column that seems to count blocking faults, under a header that says too little or too much."""
    read = rows.used | {column.index for columns in parts.values() for column in columns.values()}
    for column in rows.table.columns:
        is_top = rank(column.header) <= TOP and (
            STILL_OPEN.within(column.key) or _BLOCKERS.within(column.key)
        )
        if is_top and column.index not in read and column.holds_numbers and column.all_numbers[-1] > 0:
            context.warn(
                f"{column} was not used, and its last number is not 0. If it counts the open faults that block "
                "the release, change its header to Open blockers."
            )


def _all_faults(
    whole: Columns,
    stocks: dict[str, SourceColumn],
    has_blocking: bool,
    rows: PeriodRows,
    context: ReadContext,
) -> Flows | None:
    """A column with a mistake is passed over with a warning, unless the decision depends on it."""
    settings, flows, mistakes = context.settings, None, []
    for read in (
        lambda: None if settings.closed_column else flows_by_status(rows),
        lambda: read_flows(whole, rows, rows.faults, context),
        lambda: _open_by_severity(stocks, rows, context),
    ):
        try:
            flows = flows or read()
        except Refusal as refusal:
            mistakes.append(refusal)
    if mistakes:
        hides_blocking = not flows and settings.blocking != (NONE,) and (settings.blocking or has_blocking)
        if settings.closed_column or settings.open_target is not None or hides_blocking:
            raise mistakes[0]
        context.warn(f"{'Some open' if flows else 'Open'} faults were not counted. {mistakes[0]}")
    return flows


def _that_block(parts: dict[str, Columns]) -> dict[str, Columns]:
    """As in a log, High is the top severity where there is none above it."""
    top = {
        severity: columns
        for severity, columns in parts.items()
        if rank(severity) <= TOP or any(column.key.startswith("blocking ") for column in columns.values())
    }
    return top or {severity: columns for severity, columns in parts.items() if fold(severity) in PLAIN_HIGH}


def _open_by_severity(
    stocks: dict[str, SourceColumn], rows: PeriodRows, context: ReadContext
) -> Flows | None:
    """With no column of all the open faults, those of each severity are added up."""
    if not stocks:
        return None
    if all(rank(severity) <= HIGH for severity in stocks):
        remedy = "Add a column of all the open faults, headed Open."
        if context.settings.open_target is not None:
            raise Refusal(f"{listed(stocks.values())} counts only some of the open faults. {remedy}")
        context.warn(f"Only the faults in {listed(stocks.values())} were counted as open. {remedy}")
    each = [read_flows({Counted.OPEN: column}, rows, None, context) for column in stocks.values()]
    changes = np.sum([flows.found for flows in each if flows], axis=0)
    return Flows(changes, 0 * changes, 0 * changes, False, list(stocks.values()))


def _blocking(
    flows: Flows, parts: dict[str, Columns], rows: PeriodRows, context: ReadContext
) -> tuple[Flows | None, tuple[str, ...]]:
    """They have columns of their own, or a period has a row for each severity."""
    if not context.settings.blocking and (own := _blocking_columns(parts, rows, context))[0]:
        return own
    severities = find_severities(rows.table) if len(np.unique(rows.times)) < len(rows.times) else None
    blocking = find_blocking(rows.table, severities, flows.found > 0, context)
    if not blocking:
        return None, ()
    found, closed, reopened = blocking.rows * np.array([flows.found, flows.closed, flows.reopened])
    return flows._replace(found=found, closed=closed, reopened=reopened), blocking.names


def _columns_by_severity(rows: PeriodRows, context: ReadContext) -> dict[str, Columns]:
    parts: dict[str, dict[Counted, SourceColumn]] = {}
    for column in rows.table.columns:
        heading = heading_of(column.header)
        if heading and column.holds_numbers and column.index not in rows.used and not _is_residual(column):
            parts.setdefault(heading.severity, {}).setdefault(heading.counted, column)
    if name := context.settings.closed_column:
        column = rows.table.named(name, "closed_column")
        if column.index in rows.used:
            raise Refusal(
                f"{SETTINGS['closed_column'].mention} names {column}, which holds the faults found or their time. "
                "Name the column of faults closed."
            )
        heading = heading_of(column.header)
        is_open = heading and heading.counted in (Counted.OPEN, Counted.OPEN_TODAY)
        kept = {kind: c for kind, c in parts.get(_ALL, {}).items() if kind is Counted.REOPENED}
        parts[_ALL] = kept | {heading.counted if heading and is_open else Counted.CLOSED: column}
    return dict(parts)


def _is_residual(column: SourceColumn) -> bool:
    """Under "Remaining faults", numbers that never rise or are not whole are the faults not yet found."""
    if "remaining" not in column.key:
        return False
    values = np.array(column.all_numbers)
    return bool((np.diff(values) <= 0).all() or (values % 1).any())


def _blocking_columns(
    parts: dict[str, Columns], rows: PeriodRows, context: ReadContext
) -> tuple[Flows | None, tuple[str, ...]]:
    """From columns such as "Critical open", or "Critical found" with "Critical closed"."""
    read: dict[str, Flows] = {}
    for name, columns in parts.items():
        try:
            if flows := read_flows(columns, rows, None, context):
                read[name] = flows
        except Refusal as refusal:
            raise Refusal(
                f"{refusal} Or set {SETTINGS['blocking'].mention} to none.", refusal.address
            ) from None
    if not read:
        return None, ()
    each = list(read.values())
    found, closed, reopened = np.sum([(flows.found, flows.closed, flows.reopened) for flows in each], axis=0)
    is_dated = all(flows.is_dated for flows in each) and found.sum() <= rows.faults.sum()
    total = Flows(found, closed, reopened, is_dated, [column for flows in each for column in flows.columns])
    context.note(f"The faults that block the release were read from {listed(total.columns)}.")
    return total, tuple(name for joined in read for name in joined.split(", "))
