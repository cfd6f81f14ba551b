"""Several rigs or systems, each with its own clock, pooled on the total of their test time."""

from __future__ import annotations

import datetime as dt
from typing import NamedTuple

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount, plural
from srgm_addin.reading.axis import TimeAxis
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.columns.values import Array
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.categories import Rows
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.series.groups import by_size, group_labels, split_failures
from srgm_addin.settings import SETTINGS
from srgm_engine import FaultData

_UNTIL = SETTINGS["until"].mention


class Rigs(NamedTuple):
    column: SourceColumn
    rows: list[Rows]  # of each rig, in time order


def total_time(times: Array, ends: Array) -> Array:
    """The testing done on all the rigs when their clocks show `times`, if they started together.

    That is the sum over the rigs of min(time, end), known as the total time on test.
    """
    ends = np.sort(ends)
    stopped = np.searchsorted(ends, times)
    return np.append(0, np.cumsum(ends))[stopped] + (len(ends) - stopped) * times


def pool(
    rigs: Rigs, times: Array, failures: Array, axis: TimeAxis, description: str, context: ReadContext
) -> FaultSeries:
    """`times` has each row's time on its own rig's clock."""
    ends = np.array([times[rows[-1]] for rows in rigs.rows])
    if not ends.any():
        raise rigs.column.refusal(-1, "The data cover no testing time. Correct the times.")
    _explain(rigs, ends, failures, axis, context)
    ends = _until(ends, axis, context)
    last = ends.max()
    rows = np.array(
        [row for row in np.argsort(times, kind="stable") if failures[row] and times[row] <= last], dtype=int
    )
    if left_out := failures.sum() - failures[rows].sum():
        context.warn(
            f"{_UNTIL} counts the total time of all the rigs, and leaves out {amount(left_out, 'fault')}."
        )
    repeats = failures[rows].astype(int)
    data = FaultData.from_times(
        np.repeat(total_time(times[rows], ends), repeats), total_time(ends, ends).max()
    )
    table, by = rigs.column.table, context.settings.by
    names = group_labels(table, context)
    description = f"{description}, pooled over {rigs.column}"
    if by and table.named(by, "by").index == rigs.column.index:
        own = [np.repeat(times[part], failures[part].astype(int)) for part in rigs.rows]
        groups = {
            names[part[0]]: FaultData.from_times(found[found <= end], end)
            for part, found, end in zip(rigs.rows, own, ends)
            if end
        }
        return FaultSeries(data, axis, description, table, by_size(groups), has_ended=True)
    labels = tuple(names[row] for row in np.repeat(rows, repeats)) if names else ()
    labels += labels[-1:] * (len(data) - len(labels))
    return FaultSeries(data, axis, description, table, split_failures(data, labels), labels, has_ended=True)


def _explain(rigs: Rigs, ends: Array, failures: Array, axis: TimeAxis, context: ReadContext) -> None:
    context.warn(
        f"Each {rigs.column} was read as a rig with its own clock. The {len(ends)} rigs were pooled as if they "
        f"started together, and time is their total: {amount(ends.sum(), axis.unit, 6)}. If they tested different "
        f"software, choose one with {SETTINGS['where'].mention}."
    )
    if any(failures[rows[-1]] for rows in rigs.rows):
        context.note(
            "A rig's testing ends at its last row. If it went on and found nothing, add a row for that rig with "
            "the time, and End of test in another column."
        )


def _until(ends: Array, axis: TimeAxis, context: ReadContext) -> Array:
    """Each rig's end, when their total is the Until setting. More time goes to the rig that ran longest."""
    until = context.settings.until
    if until is None:
        return ends
    if isinstance(until, dt.datetime):
        raise Refusal(
            f"{_UNTIL} is a date, but the rigs have none. Give their total {plural(axis.unit)} instead."
        )
    if until < ends.sum():
        knots = np.append(0, np.sort(ends))
        return np.minimum(ends, np.interp(until, total_time(knots, ends), knots))
    context.note(
        f"{_UNTIL} is the total time of all the rigs, and adds {amount(until - ends.sum(), axis.unit, 6)}."
    )
    return ends + (until - ends.sum()) * (np.arange(len(ends)) == ends.argmax())
