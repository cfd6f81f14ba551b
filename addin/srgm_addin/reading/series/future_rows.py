"""Periods that are not over yet, and were filled in with 0 in advance."""

from __future__ import annotations

import datetime as dt

import numpy as np

from srgm_addin.phrases import amount, day
from srgm_addin.reading.context import Doubt, ReadContext
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.settings import SETTINGS

_UNTIL = SETTINGS["until"].mention
_ROUNDING = 1e-9


def end_before_future_zeros(series: FaultSeries, context: ReadContext) -> float | None:
    """Where observation must end, if that is before the last row. Warns of quiet time after today."""
    data, axis, today = series.data, series.axis, dt.date.today()
    if not axis.has_dates or data.kind != "counts":
        return None
    now = axis.time_at(today)
    has_faults = data.counts > 0
    # If faults too are dated in the future, the dates are made up, and the clock is no guide.
    if (data.times - data.lengths)[has_faults].max(initial=-np.inf) >= now:
        return None
    is_future = data.times > max(now, data.times[has_faults].max(initial=-np.inf)) + _ROUNDING
    if not is_future.any():
        return None
    periods = f"{amount(int(is_future.sum()), 'period')} with no faults, dated after today ({day(today)})"
    if context.settings.until:
        context.warn(
            f"The data include {periods}. Testing that is not yet done shows nothing: check {_UNTIL}."
        )
    elif is_future.all():
        context.doubt(
            Doubt("no period is over yet. Analyse again when one is, or correct the dates"),
            f"The data have only {periods}. If the dates are meant, set {_UNTIL} to the last of them.",
        )
    else:
        context.warn(
            f"Left out {periods}. Leave a count blank until its period is tested. To count them, set {_UNTIL}."
        )
        return float(data.times[~is_future][-1])
    return None
