"""Placing the New builds and the Gaps on the data's axis."""

from __future__ import annotations

import datetime as dt

import numpy as np

from srgm_addin.phrases import amount, number
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.series.scope import time_of
from srgm_addin.reading.text import dates
from srgm_addin.settings import SETTINGS
from srgm_engine import FaultData

Moment = float | dt.datetime
Stretch = tuple[float, float]

_GAPS = SETTINGS["gaps"].mention
_ROUNDING = 1e-9


def numbers_a_period(value: float, data: FaultData) -> bool:
    """Where periods are one unit long, 7 means the seventh of them. Otherwise it is a point in time."""
    return data.kind != "times" and data.period == 1 and value == int(value)


def new_builds(series: FaultSeries, context: ReadContext) -> tuple[float, ...]:
    """A build arrives at the start of its day or period."""
    data, times = series.data, set()
    for moment in context.settings.new_builds or ():
        time, last = _span(moment, "new_builds", series, context)
        if last < 0 or (last == 0 and time < 0):
            context.warn(f"The new build at {_shown(moment)} came before these data begin, and was not used.")
        elif data.kind == "runs" and time >= data.end:
            raise context.refusal(
                "new_builds",
                f"has run {_shown(moment)}, but there are only {amount(data.end, 'run')}. Give the number of the "
                "first run on each new build, once it has been run.",
            )
        elif time > 0:
            times.add(time)
            if time > data.end * (1 + _ROUNDING):
                context.warn(
                    f"The new build at {_shown(moment)} comes after the end of the data. The forecast can only guess "
                    "how many faults it will bring: about a third as many as were found so far."
                )
    return tuple(sorted(times))


def gaps(series: FaultSeries, context: ReadContext) -> tuple[Stretch, ...]:
    """A gap runs from the start of its first day or period to the end of its last. Overlaps are joined."""
    data, joined = series.data, list[Stretch]()
    if context.settings.gaps and data.kind == "runs":
        context.note(f"{_GAPS} was not used: time is counted in runs, so a break in testing does not matter.")
        return ()
    for start, end in sorted(_gap(*ends, series, context) for ends in context.settings.gaps or ()):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        elif end > start:
            joined.append((start, end))
    if joined and joined[0][0] == 0 and joined[0][1] >= data.end * (1 - _ROUNDING):
        raise context.refusal("gaps", "covers all the data, which leaves no testing. Correct it.")
    if faults := sum(_faults_within(data, *gap) for gap in joined):
        context.warn(
            f"The forecast leaves out {amount(faults, 'fault')} found during the gaps. Check {_GAPS}."
        )
    return tuple(joined)


def _gap(first: Moment, last: Moment, series: FaultSeries, context: ReadContext) -> Stretch:
    start, end = _span(first, "gaps", series, context)[0], _span(last, "gaps", series, context)[1]
    if start == end and not isinstance(first, dt.datetime):  # a weekend takes no working days
        raise context.refusal(
            "gaps", f"has only the time {_shown(first)}. Give each gap's start and end, such as 120 to 160."
        )
    if end <= 0:
        context.warn(f"The gap up to {_shown(last)} is over before these data begin, and was not used.")
    return max(start, 0.0), max(end, 0.0)


def _span(moment: Moment, setting: str, series: FaultSeries, context: ReadContext) -> Stretch:
    """The start and end of the day or period that is meant. They are the same for a point in time."""
    axis, data = series.axis, series.data
    if not axis.has_dates and (isinstance(moment, dt.datetime) or axis.is_mistaken_date(moment, data.end)):
        raise context.refusal(setting, f"has a date, but {axis.why_no_dates}. {axis.instead_of_date}")
    end = time_of(series, moment)
    if isinstance(moment, dt.datetime):
        is_point = data.kind == "times" and moment.time() != dt.time()
        return end if is_point else axis.time_at(moment - dt.timedelta(1)), end
    if axis.has_dates and (day := dates.day_of_number(moment)):
        return float(axis.times_at([day - 1])[0]), end
    return end - 1 if numbers_a_period(end, data) else end, end


def _faults_within(data: FaultData, start: float, end: float) -> int:
    is_over = data.times <= end + _ROUNDING
    whole = is_over & (data.times - data.lengths >= start - _ROUNDING)
    return int(np.sum(data.inside[whole]) + np.sum(data.at_end[is_over & (data.times > start)]))


def _shown(moment: Moment) -> str:
    return dates.spoken(moment.toordinal()) if isinstance(moment, dt.datetime) else number(moment, 8)
