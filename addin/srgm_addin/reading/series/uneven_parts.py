"""Counts that are added up over parts which end at different periods.

The sum falls when a part's rows stop, however many faults that part was still finding.
"""

from __future__ import annotations

import datetime as dt

import numpy as np

from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.context import Doubt, ReadContext
from srgm_addin.reading.detect.categories import Rows, rows_of_parts
from srgm_addin.reading.series.base import FaultSeries, PeriodRows
from srgm_addin.reading.series.groups import group_labels
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.words import listed, quoted
from srgm_addin.settings import SETTINGS

_WHERE = SETTINGS["where"].mention
_QUIET_ROWS = 2  # a part that ends with so many zeros had nothing more to add
_ROUNDING = 1e-9
_REASON = (
    "the counts of several parts were added up, but some parts have no rows for the last periods. Add those "
    f"rows, or choose one part with {_WHERE}"
)


def doubt_uneven_parts(series: FaultSeries, context: ReadContext) -> None:
    rows = series.rows
    if not isinstance(rows, PeriodRows) or not rows.parts or _is_from_a_report(rows, context):
        return
    is_used = rows.times <= _end(rows, series) + _ROUNDING
    table, faults = rows.table.keep(is_used.tolist()), rows.faults[is_used]
    periods = np.unique(rows.times[is_used], return_inverse=True)[1]
    for column in (column.within(table) for column in rows.parts if not _sorts_faults(column)):
        parts = [part[np.argsort(periods[part], kind="stable")] for part in rows_of_parts(column)]
        stopped = [part for part in _stopped(parts, periods) if faults[part[-_QUIET_ROWS:]].any()]
        if stopped:
            _ask(column, stopped, context)


def _is_from_a_report(rows: PeriodRows, context: ReadContext) -> bool:
    """A report's Data sheet leaves out each group's zeros."""
    settings = context.settings
    return bool(settings.by and settings.layout and rows.table.headers[0] == "End time")


def _end(rows: PeriodRows, series: FaultSeries) -> float:
    """The end of observation, on the axis that the rows had before Start moved it."""
    start = series.axis.origin
    is_moved = start and rows.axis.origin and start != rows.axis.origin
    return series.data.end + (rows.axis.time_at(start - dt.timedelta(1)) if start and is_moved else 0)


def _sorts_faults(column: SourceColumn) -> bool:
    """Every test looks for faults of every severity, so a severity with no row had none."""
    return known.SEVERITY.within(column.key) or known.STATUS.within(column.key)


def _stopped(parts: list[Rows], periods: Rows) -> list[Rows]:
    """The parts that end early, and that no other part takes over from."""
    spans = np.array([periods[part[[0, -1]]] for part in parts]).reshape(-1, 2)
    firsts, lasts = spans.T
    # Where parts skip periods, as in a pivot table, a like absence at the end means nothing.
    longest_skip = max((np.diff(periods[part]).max(initial=1) - 1 for part in parts), default=0)
    return [
        part
        for part, (first, last) in zip(parts, spans)
        if lasts.max() - last > longest_skip
        and not ((firsts > (first + last) / 2) & (firsts <= last + 1) & (lasts > last)).any()
    ]


def _ask(column: SourceColumn, stopped: list[Rows], context: ReadContext) -> None:
    names = listed(quoted(column.texts[part[-1]]) for part in stopped)
    cells = listed(column.address(int(part[-1])) for part in stopped)
    groups = group_labels(column.table, context)
    touched = {groups[row] for part in stopped for row in part} if groups else set()
    context.doubt(
        Doubt(_REASON, frozenset(groups) - touched),
        f"The rows for {names} in {column} stop early, at {cells}, so the last periods look too quiet. If "
        f"testing went on, add the later rows, with 0 for no faults. If these are separate tests or releases, "
        f"set {_WHERE} to the one that you want to judge.",
    )
