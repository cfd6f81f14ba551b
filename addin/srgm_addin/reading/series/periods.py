"""Where each row of counts lies in time: by its number, name, date, length or effort."""

from __future__ import annotations

import datetime as dt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srgm_addin.reading.axis import TimeAxis, as_datetime64, months_before
from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.columns.values import NO_DATE, Array, DayArray, days, numbers, refuse_first
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.question import Question
from srgm_addin.reading.text import dates
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.headers import Role, effort_unit, time_unit, unit_in
from srgm_addin.reading.text.words import listed

_BACKWARD = "Each row must be later than the one above. Correct it, or sort the rows."
# Times that rise but for a few rows may be ends with mistakes. Lengths fall in about every second row.
_FEW_SLIPS, _ROWS_PER_SLIP = 2, 3
_SLIP_SHARE = 0.15
_FEWEST_RISING_EFFORTS = 5  # a team's hours may well grow for four weeks
_LONG_PERIOD = 1.5  # usual periods: a row that covers more follows a missing one
_SHORTEST_MONTH, _MEAN_MONTH = 28, 30.4  # days
_SAME_DAY_OF_MONTH = 0.15  # months: month ends, or a report made on the first working day
_LENGTH_ROUNDING = 0.02  # periods: lengths are typed to two decimals


class Periods(NamedTuple):
    ends: Array
    axis: TimeAxis
    offset: float = 0.0  # the user's number for time 0
    quiet: tuple[float, ...] = ()  # the ends of further periods, which have no row and no faults


def few_slips(is_wrong: NDArray[np.bool_]) -> bool:
    """Whether so few rows fail to rise that they may be mistakes."""
    slips, steps = int(is_wrong.sum()), len(is_wrong) - 1
    return (slips <= _FEW_SLIPS and steps >= _ROWS_PER_SLIP * slips) or slips <= _SLIP_SHARE * steps


def _are_ends(column: SourceColumn, values: Array) -> bool:
    """Whether times that may be lengths or ends are ends. Asks if they rise but for a few rows."""
    is_wrong = np.diff(values, prepend=-np.inf) <= 0
    if is_wrong.any() and few_slips(is_wrong):
        raise column.refusal(
            int(is_wrong.argmax()),
            "That is not later than the row above, but nearly all the other times rise. If they are the end of "
            "each row, correct this one. If they are the length of each row, change the header to Length.",
        )
    return not is_wrong.any()


def _is_total_effort(values: Array) -> bool:
    """It stands still in an idle period, and rises in most others."""
    steps = np.diff(values, prepend=-1)
    return bool((steps >= 0).all() and (steps > 0).sum() >= _FEWEST_RISING_EFFORTS and few_slips(steps == 0))


def from_times(column: SourceColumn, context: ReadContext, *, is_effort: bool = False) -> Periods:
    """Periods from a column of lengths or of ends."""
    values = numbers(column, context)
    if column.role is Role.END or known.CUMULATIVE.within(column.key):
        refuse_first(column, np.diff(values, prepend=0) < 0, _BACKWARD)
        is_end = True
    elif column.role is Role.LENGTH:
        is_end = False
    else:
        # Effort is per period unless it says otherwise, and a few rising values prove nothing.
        is_end = _is_total_effort(values) if is_effort else _are_ends(column, values)
        is_doubtful = is_end if is_effort else bool(column.header) and column.role is Role.OTHER
        (context.warn if is_doubtful else context.note)(
            f"{str(column)[0].upper()}{str(column)[1:]} keeps rising, so it was read as the time at each row's end."
            if is_end
            else f"The values of {column} were read as each row's length, and added up."
        )
    ends = values if is_end else np.cumsum(values)
    plain = "period" if (np.diff(ends, prepend=0) == 1).all() else "time unit"
    return Periods(
        ends, TimeAxis(effort_unit(column.header) if is_effort else time_unit(column.header, plain))
    )


def _check_order(column: SourceColumn, times: Array | DayArray) -> None:
    is_wrong = np.append(False, np.diff(times) <= 0)
    if is_wrong.any():
        problem = column.refusal(int(is_wrong.argmax()), _BACKWARD)
        raise Question(problem, "layout", {"cumulative": "If the faults are a running total"})


def from_numbers(column: SourceColumn, values: Array, unit: str, context: ReadContext) -> Periods:
    steps = np.diff(values)
    _check_order(column, values)
    step = float(np.median(steps)) if len(steps) else 1.0
    is_by_ones = len(steps) > 0 and steps.min() == 1 and step <= _LONG_PERIOD
    is_even = len(steps) > 1 and np.ptp(steps) == 0 and unit != "period"
    first_length = 1.0 if is_by_ones else step
    offset = 0.0
    if values[0] == 0 or ((is_by_ones or is_even) and values[0] > first_length):
        offset = float(values[0] - first_length)
        context.note(f"The first {unit} is number {values[0]:g}: time is counted from its start.")
    if is_by_ones:
        _note_missing(column, np.append(1, steps), unit, context)
    return Periods(values - offset, TimeAxis(unit), offset)


def _note_missing(column: SourceColumn, lengths: Array, unit: str, context: ReadContext) -> None:
    rows = np.flatnonzero(lengths > _LONG_PERIOD).tolist()
    if rows:
        cells = listed(f"{column.address(row)} ({lengths[row]:.3g} {unit}s)" for row in rows)
        context.note(
            f"A {unit} is missing before {cells}. The row after each gap was read as one longer period."
        )


def row_days(column: SourceColumn, context: ReadContext) -> DayArray:
    found = days(column, context)
    refuse_first(column, found == NO_DATE, "Enter the period's date there, like 2025-03-31.")
    return found


def calendar_unit(column: SourceColumn, found: DayArray, context: ReadContext) -> str:
    """The unit that the dates' spacing shows, or failing that their header."""
    steps = np.diff(found)
    named = unit_in(column.header)
    on_weekdays = bool(np.is_busday(as_datetime64(found)).all())
    if named in ("week", "month") and (not len(steps) or steps.max() > 1 or len(steps) == 1):
        return named
    if (
        len(steps)
        and steps.min() >= _SHORTEST_MONTH
        and (steps % 7).any()
        and np.ptp(months_before(found) % 1) < _SAME_DAY_OF_MONTH
    ):
        return "month"
    if len(steps) and np.median(steps) % 7 == 0:
        return "week"
    skips_weekends = (
        len(steps) and steps.min() == 1 and np.ptp(found) > np.busday_count(*as_datetime64(found[[0, -1]]))
    )
    is_by_workday = named == "working day" or context.settings.period == "workday" or skips_weekends
    return "working day" if on_weekdays and is_by_workday else "day"


def from_dates(
    column: SourceColumn, found: DayArray, unit: str | None, lengths: Array | None, context: ReadContext
) -> Periods:
    """Periods from a date in each. `unit` is given where the dates are known to be first days."""
    _check_order(column, found)
    are_first_days = unit is not None
    unit = unit or calendar_unit(column, found, context)
    steps = np.diff(found)
    first = dt.date.fromordinal(found[0])
    if unit in ("week", "month") and not are_first_days:
        is_usual_start = first.day == 1 if unit == "month" else first.weekday() == 0
        says_start, says_end = known.STARTING.within(column.key), known.ENDING.within(column.key)
        are_first_days = says_start or (not says_end and lengths is None and is_usual_start)
        if not says_start and not says_end:
            context.note(
                f"Each date in {column} was taken as the {'first' if are_first_days else 'last'} day of its {unit}."
            )

    if unit == "month":
        span = max(round(np.median(steps) / _MEAN_MONTH), 1) if len(steps) and lengths is None else 1
        last_days = (
            np.array([_months_on(day, span) - 1 for day in found.tolist()]) if are_first_days else found
        )
        origin = _months_on(last_days[0] + 1, -span)
        if lengths is not None:
            origin = (
                last_days[0] + 1 - round(lengths[0] * (last_days[0] + 1 - _months_on(last_days[0] + 1, -1)))
            )
            if lengths[0] < 1:  # a part of one calendar month, measured against that month
                month = dt.date.fromordinal(last_days[0]).replace(day=1).toordinal()
                origin = last_days[0] + 1 - round(lengths[0] * (_months_on(month, 1) - month))
    else:
        per_unit = 7 if unit == "week" else 1
        span = max(int(np.median(steps)), per_unit) if len(steps) and unit != "working day" else per_unit
        span = per_unit if len(steps) and steps.min() == per_unit else span
        spans = np.full(len(found), span) if lengths is None else np.round(lengths * per_unit).astype(int)
        last_days = found + spans - 1 if are_first_days else found
        origin = last_days[0] + 1 - spans[0]
    if not dt.date(dates.YEARS[0], 1, 1).toordinal() <= origin <= last_days[0]:
        raise column.refusal(0, "The first period's length does not fit its date. Correct one of them.")

    holidays = context.settings.holidays or ()
    if unit == "working day" and lengths is not None and (lengths == 1).all():
        between = as_datetime64(np.setdiff1d(np.arange(found[0], found[-1]), found))
        holidays = tuple(sorted({*holidays, *between[np.is_busday(between)].tolist()}))
    axis = TimeAxis(unit, dt.date.fromordinal(origin), holidays if unit == "working day" else ())
    ends = axis.times_at(last_days)
    if lengths is not None and not np.allclose(ends, np.cumsum(lengths), rtol=0, atol=_LENGTH_ROUNDING):
        context.note(
            f"The lengths do not match the dates in {column}, so time follows the lengths and has no dates."
        )
        return Periods(np.cumsum(lengths), TimeAxis("time unit"))
    if lengths is None and np.median(np.diff(ends, prepend=0)) < _LONG_PERIOD:
        _note_missing(column, np.diff(ends, prepend=0), unit, context)
    return Periods(ends, axis)


def _months_on(day: int, months: int) -> int:
    """The same day of another month, or that month's last."""
    date = dt.date.fromordinal(day)
    first, following = (
        dt.date(month // 12, month % 12 + 1, 1).toordinal()
        for month in (date.year * 12 + date.month - 1 + months + more for more in (0, 1))
    )
    return min(first + date.day, following) - 1
