"""Closures from a table with a row for each defect."""

from __future__ import annotations

from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount
from srgm_addin.reading.closures import Closures, Defects, State, Tally
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.columns.values import NO_DATE, DayArray
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.open_faults import statuses
from srgm_addin.reading.open_faults.closed_dates import closed_date_columns, closed_days, is_day
from srgm_addin.reading.open_faults.history import Calendar, tallied
from srgm_addin.reading.open_faults.severities import (
    find_blocking,
    find_severities,
    matching,
    rank,
    warn_of_later,
)
from srgm_addin.reading.open_faults.statuses import SILENT, StatusColumn
from srgm_addin.reading.open_faults.values import Values, as_setting
from srgm_addin.reading.options.parsers import Filter
from srgm_addin.reading.series.base import DefectRows, FaultSeries
from srgm_addin.reading.series.groups import group_labels
from srgm_addin.reading.text.dates import spoken
from srgm_addin.reading.text.words import listed, quoted
from srgm_addin.settings import SETTINGS

_CLOSED, _UNTIL, _WHERE = (SETTINGS[name].mention for name in ("closed_column", "until", "where"))


class _Evidence(NamedTuple):
    """The columns that speak of closing, and what they say of each row."""

    statuses: list[StatusColumn]
    dates: list[SourceColumn]
    states: NDArray[np.int64]
    closed: DayArray


def closures_of_log(rows: DefectRows, series: FaultSeries, context: ReadContext) -> Closures | None:
    """Open faults from before Start count too: they are still in the product."""
    calendar = Calendar(series.axis, series.data)
    wanted = rows.days <= calendar.last
    table, found = rows.column.table.keep(wanted.tolist()), rows.days[wanted]
    evidence = _read_evidence(table, rows.column, found, context) if len(table) else None
    if not evidence:
        return None
    if context.settings.until:
        evidence = _as_of(calendar.last, evidence, context)
        _point_out_later_blockers(rows, calendar.last, context)
    today = max(calendar.last, int(evidence.closed.max()))
    if today > calendar.last:
        context.note(f"Open faults are counted on {spoken(today)}, the last date on which one was closed.")

    is_open, is_older = evidence.states <= State.UNKNOWN, found < calendar.first
    is_undated = found == NO_DATE
    # A row with neither a date nor a status may be no defect at all.
    says_open = np.any(
        [each.states == State.OPEN for each in evidence.statuses if not each.is_resolution], axis=0
    )
    counted = np.where(
        is_undated, is_open & says_open, ~is_older | is_open | (evidence.closed >= calendar.first)
    )
    if older := int((counted & is_older & is_open).sum()):
        context.note(
            f"The open faults include {older:,} with no date, or from before {spoken(calendar.first)}. "
            f"To leave them out, set {_WHERE}."
        )
    closures = _closures(table, evidence, found, counted, today, context)
    return calendar.with_histories(closures, context) if evidence.dates else closures


def closures_of_failures(series: FaultSeries, context: ReadContext) -> Closures | None:
    """Failure times with a status give a count. Their clock is not the calendar on which faults are closed."""
    data = series.data
    if data.kind != "times" or data.inside.any():
        return None
    failures = data.at_end[: len(series.table)].astype(int)
    table = series.table.take(np.repeat(np.arange(len(failures)), failures).tolist())
    found = np.full(len(table), NO_DATE)
    evidence = _read_evidence(table, None, found, ReadContext(context.settings))
    # Beside failure times, a Status may only tell a failure from the end of the test.
    if not evidence or (evidence.states == State.UNKNOWN).all():
        return None
    return _closures(table, evidence, found, np.ones(len(table), dtype=bool), NO_DATE, context)


def _read_evidence(
    table: SourceTable, found_column: SourceColumn | None, found: DayArray, context: ReadContext
) -> _Evidence | None:
    columns, dated = statuses.status_columns(table), closed_date_columns(table, found_column, found)
    if choice := context.settings.closed_column:
        columns, dated = _as_chosen(table, choice, columns, dated, context)
    closed, is_filled = closed_days(dated, found, context)
    spoken_for = [each for each in columns if (each.states != SILENT).any()]
    is_blank = not is_filled.any() and not any(any(each.values.texts) for each in columns)
    # Even an open fault has a status, so with none at all these columns are not in use.
    if not (spoken_for or dated) or (is_blank and len(spoken_for) < len(columns) and not choice):
        return None
    if is_blank:
        context.warn(
            f"{listed([*(each.column for each in spoken_for), *dated])} is empty, so every fault was taken as "
            f"open. If you do not record fixes, set {_CLOSED} to none."
        )
    states = statuses.combine(spoken_for, is_filled if dated else None)
    if not choice and (retest := statuses.failed_retests(table)):
        if (failed := retest[1] & (states == State.FIXED)).any():
            context.warn(
                f"Counted as open because {retest[0]} says that the fix failed: "
                f"{amount(int(failed.sum()), 'fault')}. To use only one column, name it in {_CLOSED}."
            )
        states = np.where(failed, State.OPEN, states)
    for column, is_deferred in statuses.deferrals(table):
        is_chosen = choice and spoken_for and spoken_for[0].column.index == column.index
        if not is_chosen and (put_off := is_deferred & (states == State.FIXED)).any():
            context.warn(
                f"Counted as open because {column} says that the fix was put off: "
                f"{_counted(Values.of(column).counted(put_off))}. To choose for yourself, list the values of "
                f"{column} that mean closed in {_CLOSED}."
            )
            states = np.where(put_off, State.OPEN, states)
    if stale := int((is_filled & (states == State.OPEN)).sum()):
        context.note(
            f"Counted as open because of the status, in spite of a date closed: {amount(stale, 'fault')}."
        )
    return _Evidence(spoken_for, dated, states, np.where(states <= State.UNKNOWN, NO_DATE, closed))


def _as_chosen(
    table: SourceTable,
    choice: str,
    columns: list[StatusColumn],
    dated: list[SourceColumn],
    context: ReadContext,
) -> tuple[list[StatusColumn], list[SourceColumn]]:
    """The setting names a column of dates or of statuses, or lists the statuses that mean closed."""
    try:
        name, is_filter = Filter.parse(choice).column, choice not in table.headers
    except ValueError:
        name, is_filter = choice, False
    column = table.named(name if is_filter else choice, "closed_column")
    filled = [cell for cell in column.cells if cell is not None][:200]
    if not is_filter and (not filled or any(map(is_day, filled))):
        # The user's date decides. A status can add only that a report was rejected or reopened.
        return [_only_exceptions(each) for each in columns if each.column.index != column.index], [column]
    status = statuses.read_status(column)
    if is_filter:
        is_closed = matching(table, choice, "closed_column", context)
        states = np.where(
            status.states == State.REJECTED, State.REJECTED, np.where(is_closed, State.FIXED, State.OPEN)
        )
        status = status._replace(states=states, is_resolution=False)
    return [status, *(_only_exceptions(each) for each in columns if each.column.index != column.index)], dated


def _only_exceptions(status: StatusColumn) -> StatusColumn:
    is_exception = (status.states == State.REJECTED) | status.values.mapped(statuses.is_reopened, bool)
    return status._replace(states=np.where(is_exception, status.states, SILENT))


def _as_of(day: int, evidence: _Evidence, context: ReadContext) -> _Evidence:
    """What was open on the day that Until gives."""
    is_later = evidence.closed > day
    if is_later.any():
        context.note(
            f"Closed after {spoken(day)}, and so counted as open: {amount(int(is_later.sum()), 'fault')}."
        )
    if ((evidence.states > State.UNKNOWN) & (evidence.closed == NO_DATE)).any():
        context.note(
            f"{_UNTIL} does not apply to a status with no date closed, so that status was used as it is."
        )
    return evidence._replace(
        states=np.where(is_later, State.OPEN, evidence.states),
        closed=np.where(is_later, NO_DATE, evidence.closed),
    )


def _point_out_later_blockers(rows: DefectRows, last: int, context: ReadContext) -> None:
    """They do not change what was true on the Until date, but nobody should ship without knowing of them."""
    table, is_later, quiet = rows.column.table, rows.days > last, ReadContext(context.settings)
    if not is_later.any():
        return
    try:
        evidence = _read_evidence(table, rows.column, rows.days, quiet)
        is_open = is_later & (evidence.states <= State.UNKNOWN if evidence else False)
        blocking = find_blocking(table, find_severities(table), is_open, quiet)
    except Refusal:  # a mistake in rows that are left out must not stop the analysis
        return
    if blocking and (places := list(compress(table.places, is_open & blocking.rows))):
        warn_of_later(len(places), table.lines(places), context)


def _closures(
    table: SourceTable,
    evidence: _Evidence,
    found: DayArray,
    counted: NDArray[np.bool_],
    today: int,
    context: ReadContext,
) -> Closures:
    """Of the `counted` rows, as yet with no histories."""
    states = evidence.states
    is_open, is_unknown = counted & (states <= State.UNKNOWN), counted & (states == State.UNKNOWN)
    _ask_about(is_unknown, evidence, context)
    _question_the_filter(table, evidence, context)
    severities = find_severities(table)
    blocking = find_blocking(table, severities, is_open, context)
    is_blocking = blocking.rows if blocking else np.zeros(len(table), dtype=bool)
    labels = group_labels(table.keep(counted.tolist()), context)
    defects = Defects(
        found[counted],
        evidence.closed[counted],
        states[counted],
        is_blocking[counted],
        severities.values.mapped(str, object)[counted] if severities else None,
        np.array(labels, dtype=object) if labels else None,
        today,
        np.array(table.places, dtype=np.int64)[counted],
    )
    closures = Closures(
        _source(evidence, is_open, is_cut=bool(context.settings.until)),
        Tally(0),
        blocking_names=blocking.names if blocking else (),
        defects=defects,
        severity_name=severities.name if severities else "",
        severity_order=tuple(sorted(dict.fromkeys(severities.values.texts), key=rank)) if severities else (),
        unknown=int(is_unknown.sum()),
    )
    return tallied(
        closures, lambda rows: Tally(int(defects.is_open[rows].sum())), has_blocking=bool(blocking)
    )


def _counted(values: dict[str, int]) -> str:
    return listed((f"{count:,} {quoted(text) if text else 'blank'}" for text, count in values.items()), 12)


def _source(evidence: _Evidence, is_open: NDArray[np.bool_], *, is_cut: bool) -> str:
    columns = listed([*(each.column for each in evidence.statuses), *evidence.dates])
    start = f"Open faults were read from {columns}."
    if not is_open.any():
        return f"{start} None is open. If the export left out open faults, export them too."
    if not evidence.statuses:
        return f"{start} A fault with no date there is open."
    status = evidence.statuses[0]
    # With Until, a fault may have been open then, whatever its status is now.
    later = is_open & (status.states > State.UNKNOWN)
    kinds = [
        _counted(status.values.counted(is_open & ~later)),
        f"{later.sum():,} {'closed later, or not fixed' if is_cut else 'that failed a retest or were deferred'}"
        if later.any()
        else "",
    ]
    return f"{start} Taken as open: {'; '.join(filter(None, kinds))}."


def _ask_about(is_unknown: NDArray[np.bool_], evidence: _Evidence, context: ReadContext) -> None:
    for status in evidence.statuses:
        rows = is_unknown & np.isin(status.states, (State.UNKNOWN, SILENT))
        if not rows.any():
            continue
        unknown = status.values.counted(rows)
        closed = [*status.values.counted(status.states == State.FIXED), *list(filter(None, unknown))[:1]]
        example = as_setting(status.column.name, closed)
        remedy = (
            f"To say which values mean closed, set {_CLOSED} to a list such as {example}."
            if any(unknown)
            else "Fill in their status."
        )
        context.warn(
            f"Are these faults open or closed? srgm does not know their {status.column}: {_counted(unknown)}. "
            f"They are counted as open until you say. {remedy}"
        )
        is_unknown = is_unknown & ~rows


def _question_the_filter(table: SourceTable, evidence: _Evidence, context: ReadContext) -> None:
    """Where is often used to count only the faults that were fixed, which hides the open ones."""
    used = {each.column.index for each in evidence.statuses} | {column.index for column in evidence.dates}
    for text in context.settings.where or ():
        rule = Filter.parse(text)
        if table.named(rule.column, "where").index in used and not (evidence.states <= State.UNKNOWN).any():
            context.warn(f"The filter {quoted(text)} leaves only closed faults, so it may hide open ones.")
