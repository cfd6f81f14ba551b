"""The way back: a reading as cells, which the reader reads as the same data."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from srgm_addin.cells import Cell, Refusal
from srgm_addin.reading import export_closures
from srgm_addin.reading.axis import DATE_HEADERS
from srgm_addin.reading.context import DOUBT_HEADER
from srgm_addin.reading.export_background import Columns, add_effort, add_releases, mark_settings
from srgm_addin.reading.result import Reading
from srgm_addin.reading.text.words import fold
from srgm_addin.settings import Settings
from srgm_engine import FaultData

Rows = list[list[Cell]]

# Settings that did their work when the data were first read.
_SPENT: dict[str, Any] = dict.fromkeys(
    (
        "sheet",
        "period",
        "date_column",
        "date_order",
        "decimal_mark",
        "encoding",
        "where",
        "until",
        "effort",
        "fault_value",
    )
)


def counts_table(reading: Reading) -> Rows:
    """Lay out dated counts as cells.

    Parameters
    ----------
    reading : Reading
        Of a defect log, or of counts that have dates.

    Returns
    -------
    list of list
        A header row, then each period's last day, its faults, and its length in periods.
    """
    data, axis = reading.data, reading.axis
    if not axis.has_dates or data.kind != "counts":
        raise Refusal("Counting by period needs dates. Give the column with the date each defect was found.")
    columns = zip(data.times.tolist(), data.counts.tolist(), data.lengths.round(12).tolist())
    return [
        [DATE_HEADERS[axis.unit], "Faults", "Length"],
        *([axis.date_at(end), n, length] for end, n, length in columns),
    ]


def input_tables(reading: Reading) -> tuple[Rows, Settings]:
    """The data as they were read, and the settings that read them so again.

    Only the numbers are kept: a report is mailed around, and a tracker's text may be confidential.
    """
    if export_closures.is_kept_as_log(reading):
        log, changes = export_closures.log_columns(reading)
        return _rows(log, reading), replace(reading.settings, **_SPENT | changes)
    data, axis = reading.data, reading.axis
    by = reading.settings.by if reading.groups else None
    taken = {fold(name) for name in (*data.covariates, by or "")}

    def header(*names: str) -> str:
        """The first of some like names that none of the user's own columns has."""
        return next((name for name in names if fold(name) not in taken), f"{names[0]} (as read)")

    def bare(part: FaultData) -> Columns:
        """The times and the faults of one release, in the layout that is chosen below."""
        if layout == "runs":
            return {header("Run"): part.times.tolist(), main: ["Fail" if n else "Pass" for n in part.counts]}
        if layout == "times":
            is_flag = max(each.at_end.max() for each in releases) <= 1
            return {
                main: part.times.tolist(),
                header("Failures" if is_flag else "Indicator"): part.at_end.tolist(),
            }
        at_end = {header("Indicator"): part.at_end.tolist()} if is_mixed else {}
        return {header("End time"): part.times.tolist(), main: part.inside.tolist(), **at_end}

    releases = [*reading.background.earlier.values(), data]
    is_mixed = any(part.at_end.any() for part in releases)
    plan_column = None
    columns: Columns
    closures: Columns = {}
    changes = {}
    labels: list[Cell] = list(reading.labels)
    is_by_failure = reading.labels or (
        data.kind == "times" and not (any(part.inside.any() for part in releases) or data.covariates or by)
    )
    if data.kind == "runs":
        layout, main = "runs", header("Result")
        columns = bare(data)
    elif any(group.end != data.end for group in reading.groups.values()):
        layout, main = "times", header("Failure time")
        times, failures, labels = map(list, zip(*_rig_rows(reading)))
        columns = {main: times, header("Failures"): failures}
    elif is_by_failure:
        layout, main = "times", header("Failure time")
        columns = bare(data)
        closures, changes = export_closures.failure_columns(reading)
    else:
        layout, main = "counts", header("Faults", "Faults found")
        rows = _period_rows(reading)
        labels = [name for _, name, _ in rows]
        ends = [float(data.times[period]) for period, _, _ in rows]
        columns = {header("End time"): list(ends)}
        if axis.has_dates:
            columns[header(DATE_HEADERS[axis.unit])] = [axis.date_at(end) for end in ends]
        columns[main] = [float(part.inside[period]) for period, _, part in rows]
        if is_mixed:
            columns[header("Indicator")] = [float(part.at_end[period]) for period, _, part in rows]
        closures, changes = export_closures.period_columns(reading, [row[:2] for row in rows])
        # The rows of one period are added up, so its covariates go on the first of them only.
        periods = np.array([period for period, _, _ in rows])
        is_first = np.diff(periods, prepend=-1) > 0
        for name, values in data.covariates.items():
            columns[name] = np.append(
                np.where(is_first, values[periods], 0), data.plan.get(name, ())
            ).tolist()
        plan_column = add_effort(columns, reading, periods.tolist(), header)
    columns |= {name: cells for name, cells in closures.items() if fold(name) not in taken}
    if by:
        by = by if by not in columns else f"{by} group"
        columns[by] = labels
    release_column = add_releases(columns, reading, bare, header)
    settings = replace(
        reading.settings,
        **_SPENT | changes,
        **mark_settings(reading),
        plan_column=plan_column,
        release_column=release_column,
        layout=layout,
        # A number may have followed the user's own numbering of the periods, which is not kept.
        ship_date=reading.settings.ship_date
        if isinstance(reading.settings.ship_date, dt.date)
        else reading.ship_time,
        fault_column=main,
        unit=axis.unit,
        start=axis.origin,
        holidays=axis.holidays or None,
        by=by,
        covariates=tuple(data.covariates) or None,
    )
    return _rows(columns, reading), settings


def _rows(columns: Columns, reading: Reading) -> Rows:
    if reading.doubts:  # or else the report, analysed again, would give the go that the data could not
        columns = columns | {DOUBT_HEADER: [doubt.reason for doubt in reading.doubts]}
    return [list(columns), *map(list, zip_longest(*columns.values()))]


def _rig_rows(reading: Reading) -> list[tuple[float, float, str]]:
    """Each rig's failures on its own clock, then its end. The longest comes first, so that the clock restarts."""
    return [
        row
        for name, rig in sorted(reading.groups.items(), key=lambda item: -item[1].end)
        for row in [*((time, 1.0, name) for time in rig.times[rig.at_end > 0].tolist()), (rig.end, 0.0, name)]
    ]


def _period_rows(reading: Reading) -> list[tuple[int, str, FaultData]]:
    """A row for each period and each group with faults in it. The first period names every group."""
    parts = list(reading.groups.items()) or [("", reading.data)]
    is_used = {name: part.counts + export_closures.changed_periods(reading, name) for name, part in parts}
    return [
        (period, name, part)
        for period in range(len(reading.data))
        for name, part in [(name, part) for name, part in parts if is_used[name][period] or not period]
        or parts[:1]
    ]
