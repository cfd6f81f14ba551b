"""Placing the Ship date on the data's axis."""

from __future__ import annotations

import datetime as dt

from srgm_addin.phrases import amount
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.series.scope import time_of
from srgm_addin.reading.text.dates import day_of_number, spoken
from srgm_addin.settings import SETTINGS

_SHIP = SETTINGS["ship_date"].mention


def ship_time(series: FaultSeries, context: ReadContext) -> float | None:
    """Never before the end of the data: a date that has passed is judged as today."""
    moment, axis, end = context.settings.ship_date, series.axis, series.data.end
    if moment is None:
        return None
    if not axis.has_dates and (isinstance(moment, dt.datetime) or axis.is_mistaken_date(moment, end)):
        raise context.refusal("ship_date", f"is a date, but {axis.why_no_dates}. {axis.instead_of_date}")
    time = time_of(series, moment)
    if series.offset and not isinstance(moment, dt.datetime) and time == moment - series.offset:
        time = numbered_time(moment, series.offset, end)
    if time < end * (1 - 1e-9):
        day = day_of_number(moment) if axis.has_dates and not isinstance(moment, dt.datetime) else None
        read_as = f" was read as the date {spoken(day)}. That" if day else ""
        context.warn(
            f"{_SHIP}{read_as} is before the end of the data, so the answers are for a release today. "
            + (
                "Set a later date."
                if axis.has_dates
                else f"It counts from the start of testing, and {amount(end, axis.unit)} are over."
            )
        )
    return max(time, end)


def numbered_time(number: float, offset: float, end: float) -> float:
    """A future time in the user's own numbering of the periods, or else counted from the first of them.

    With weeks 14 to 23, both 25 and 12 mean two weeks from now.
    """
    return number if number - offset < end <= number else number - offset
