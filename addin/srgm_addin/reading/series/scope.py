"""Applying the settings that say when testing began and ended, and what its unit is called."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import replace

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount
from srgm_addin.reading.axis import CALENDAR_UNITS, TimeAxis
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.series.calendar_counts import UNIT_OF_PERIOD
from srgm_addin.reading.series.future_rows import end_before_future_zeros
from srgm_addin.reading.series.groups import by_size
from srgm_addin.reading.text import dates
from srgm_addin.reading.text.headers import unit_named
from srgm_addin.reading.text.words import quoted
from srgm_addin.settings import SETTINGS
from srgm_engine import FaultData

_START, _UNTIL, _UNIT = (SETTINGS[name].mention for name in ("start", "until", "unit"))


def apply_scope(series: FaultSeries, context: ReadContext) -> FaultSeries:
    series = _begun(_named(series, context), context)
    settings = context.settings
    if settings.period and UNIT_OF_PERIOD[settings.period] != series.axis.unit:
        context.note(
            f"{SETTINGS['period'].mention} was not used: it needs a defect log, or counts for each date."
        )
    if settings.holidays and not series.axis.holidays:
        context.note(
            f"{SETTINGS['holidays'].mention} was not used: time is not counted in dated working days."
        )
    if settings.until is not None and not series.has_ended:
        series = _ended(series, settings.until, context)
    end = end_before_future_zeros(series, context)
    return series if end is None else _cut(series, end)


def _named(series: FaultSeries, context: ReadContext) -> FaultSeries:
    settings, axis = context.settings, series.axis
    unit = unit_named(settings.unit) if settings.unit else axis.unit
    if unit == "period" and settings.period:
        unit = UNIT_OF_PERIOD[settings.period]
    if unit == axis.unit:
        return series
    if series.has_fixed_unit:
        context.note(f"{_UNIT} is {quoted(unit)}, but these data are counted in {axis.unit}s.")
        return series
    return replace(series, axis=TimeAxis(unit))


def _begun(series: FaultSeries, context: ReadContext) -> FaultSeries:
    start, axis = context.settings.start, series.axis
    if start is None or start == axis.origin:
        return series
    if axis.origin is None:
        if axis.unit not in CALENDAR_UNITS:
            context.note(f"{_START} was not used: it needs a {_UNIT} of day, working day, week or month.")
            return series
        holidays = context.settings.holidays if axis.unit == "working day" else None
        return replace(series, axis=TimeAxis(axis.unit, start, holidays or ()))
    shift = axis.time_at(start - dt.timedelta(1))
    skipped = int(np.searchsorted(series.data.times, shift + 1e-9))
    if skipped == len(series.data):
        raise Refusal(f"{_START} is {dates.spoken(start.toordinal())}, after the last period. Correct it.")
    if skipped:
        context.note(f"Left out {amount(skipped, 'period')} before {dates.spoken(start.toordinal())}.")

    def shifted(data: FaultData) -> FaultData:
        covariates = {name: values[skipped:] for name, values in data.covariates.items()}
        times = data.times[skipped:] - shift
        return FaultData(times, data.inside[skipped:], data.at_end[skipped:], covariates, data.plan)

    groups = {name: shifted(data) for name, data in series.groups.items()}
    return replace(series, data=shifted(series.data), axis=replace(axis, origin=start), groups=groups)


def time_of(series: FaultSeries, moment: float | dt.datetime) -> float:
    """The place on the data's axis of a setting's date or number. A date stands for the end of that day."""
    axis = series.axis
    if isinstance(moment, dt.datetime):
        has_clock = series.data.kind == "times" and axis.unit == "day" and moment.time() != dt.time()
        return axis.time_at(moment) - (1 - dates.day_fraction(moment) if has_clock else 0)
    day = dates.day_of_number(moment) if axis.has_dates else None
    return float(axis.times_at([day])[0]) if day else moment - series.offset


def _ended(series: FaultSeries, until: float | dt.datetime, context: ReadContext) -> FaultSeries:
    data, unit = series.data, series.axis.unit
    if isinstance(until, dt.datetime) and not series.axis.has_dates:
        raise context.refusal(
            "until", f"is a date, but {series.axis.why_no_dates}. {series.axis.instead_of_date}"
        )
    end = time_of(series, until)
    if math.isclose(end, data.end, rel_tol=1e-12):
        return series
    if end > data.end:
        context.note(
            f"{_UNTIL} adds {end - data.end:,.6g} {unit}s after the last row, in which nothing was found."
        )
        return series.extended(end)

    first = int((data.times > 0).argmax())
    if end <= 0 or (end * (1 + 1e-12) < data.times[first] and (data.kind != "times" or data.inside[first])):
        raise Refusal(f"{_UNTIL} comes before the end of the first row, which leaves no data. Correct it.")
    series = _cut(series, end)
    left_out = amount(data.faults - series.data.faults, "fault")
    context.note(f"Observation was cut at {series.data.end:,.6g} {unit}s, leaving out {left_out}.")
    return series


def _cut(series: FaultSeries, end: float) -> FaultSeries:
    cut = series.data.until(end)
    if series.labels:
        return series.with_rows(cut, series.labels[: len(cut)])
    groups = by_size({name: group.head(len(cut)) for name, group in series.groups.items()})
    return replace(series, data=cut, groups=groups)
