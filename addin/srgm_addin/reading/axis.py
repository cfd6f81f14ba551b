"""The time axis: the name of its unit and, where the data have dates, its place in the calendar."""

from __future__ import annotations

import calendar
import datetime as dt
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from srgm_addin.cells import Refusal
from srgm_addin.phrases import plural
from srgm_addin.settings import SETTINGS

CALENDAR_UNITS = ("day", "working day", "week", "month")
DATE_HEADERS = {"day": "Day", "working day": "Working day", "week": "Week ending", "month": "Month ending"}
UNNAMED_UNITS = {"period", "time unit"}
_DAYS = {"day": 1, "week": 7}
_EPOCH = dt.date(1970, 1, 1).toordinal()
_ROUNDING = 1e-7
_RECENT_SERIALS = range(36_526, 60_000)  # the years 2000 to 2064
_FAR_BEYOND = 20  # times the testing so far
_PAST_THE_CALENDAR = 4e6  # even in days, this is after the year 9999


def as_datetime64(days: ArrayLike) -> NDArray[np.datetime64]:
    return (np.asarray(days, dtype=np.int64) - _EPOCH).astype("datetime64[D]")


def months_before(days: ArrayLike) -> NDArray[np.float64]:
    """Calendar months from 1970 to the start of each day."""
    dates = as_datetime64(days)
    month = dates.astype("datetime64[M]")
    first, following = (start.astype("datetime64[D]") for start in (month, month + np.timedelta64(1, "M")))
    return month.astype(np.int64) + (dates - first) / (following - first)


@dataclass(frozen=True)
class TimeAxis:
    """What one unit of the data's time is.

    Parameters
    ----------
    unit : str
        In the singular: "week", "working day", "hour", "run".
    origin : date, optional
        The first day of testing. The unit is then one of CALENDAR_UNITS.
    holidays : tuple of date
        Weekdays that are not working days.

    Examples
    --------
    >>> TimeAxis("week", dt.date(2025, 1, 6)).date_at(2)
    datetime.date(2025, 1, 19)
    """

    unit: str = "period"
    origin: dt.date | None = None
    holidays: tuple[dt.date, ...] = ()

    @property
    def has_dates(self) -> bool:
        return self.origin is not None

    @property
    def _fits_calendar(self) -> bool:
        """Hours or runs cannot be turned into days, even where each row has a date."""
        return self.unit in (*UNNAMED_UNITS, *CALENDAR_UNITS)

    @property
    def why_no_dates(self) -> str:
        """A clause that is true even if the table has a column of dates."""
        if self._fits_calendar:
            return "these data have no dates"
        return f"time is counted in {plural(self.unit)}, and srgm cannot turn a date into {plural(self.unit)}"

    @property
    def instead_of_date(self) -> str:
        """What to tell a user who gave a date, where the data have none."""
        number = f"Give a number of {plural(self.unit)} from the start of testing"
        if not self._fits_calendar:
            return f"{number} to that date."
        start, unit = SETTINGS["start"].mention, SETTINGS["unit"].mention
        return f"{number}, or set {start} and a {unit} of day, week or month."

    def is_mistaken_date(self, number: float, end: float) -> bool:
        """Whether a number is a spreadsheet's serial date, and far too large for periods that stop at `end`."""
        is_periods = self.unit in ("period", *CALENDAR_UNITS)
        return is_periods and int(number) in _RECENT_SERIALS and number > _FAR_BEYOND * end

    def date_at(self, time: float) -> dt.date | None:
        """The last day of testing when `time` units are over; None without dates, or past year 9999."""
        if self.origin is None or not 0 <= time < _PAST_THE_CALENDAR:
            return None
        first = self.origin.toordinal()
        if self.unit == "month":
            position = float(months_before(first)) + time
            whole = math.ceil(position - _ROUNDING) - 1
            year, month = 1970 + whole // 12, whole % 12 + 1
            if year > dt.MAXYEAR:
                return None
            day = math.ceil((position - whole) * calendar.monthrange(year, month)[1] - _ROUNDING)
            return max(dt.date(year, month, max(day, 1)), self.origin)
        steps = max(math.ceil(time * _DAYS.get(self.unit, 1) - _ROUNDING) - 1, 0)
        last = first + steps
        if self.unit == "working day":
            reached = np.busday_offset(self.origin, steps, roll="forward", holidays=self.holidays)
            last = int(reached.astype(np.int64)) + _EPOCH
        return dt.date.fromordinal(last) if last <= dt.date.max.toordinal() else None

    def time_at(self, moment: dt.date) -> float:
        """The units that are over at the end of that day. Refuses where there are no dates."""
        return float(self.times_at([moment.toordinal()])[0])

    def times_at(self, days: ArrayLike) -> NDArray[np.float64]:
        """`time_at` for many days, given as ordinals."""
        if self.origin is None:
            raise Refusal(
                f"These data have no dates, so a date cannot be placed among them. {self.instead_of_date}"
            )
        first, following = self.origin.toordinal(), np.asarray(days, dtype=np.int64) + 1
        if self.unit == "month":
            return months_before(following) - months_before(first)
        if self.unit == "working day":
            return np.busday_count(self.origin, as_datetime64(following), holidays=self.holidays).astype(
                float
            )
        return (following - first) / _DAYS[self.unit]
