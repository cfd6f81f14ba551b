"""Periods that have no row. A pivot table leaves out those in which nothing was found."""

from __future__ import annotations

import numpy as np

from srgm_addin import phrases
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.reading.text.words import listed
from srgm_addin.settings import SETTINGS

_MUCH_MISSING = 0.15  # of the time. Where the faults of so much time are put can change the verdict
_RECENT = 0.25  # the last share of the time, on which the verdict rests


def point_out_missing(series: FaultSeries, context: ReadContext) -> None:
    """The row after a gap was spread over it, which makes the testing seem longer and quieter."""
    data, unit = series.data, series.axis.unit
    missing = np.round(data.lengths) - 1
    rows = np.flatnonzero(missing > 0)
    # Rows of any other length are no calendar periods.
    if data.lengths.min() != 1 or (data.lengths % 1).any() or not len(rows):
        return
    is_recent = data.times[rows] > (1 - _RECENT) * data.end
    if missing[rows].sum() <= max(1, _MUCH_MISSING * data.end) and missing[rows][is_recent].sum() <= 1:
        return
    stretches = listed(_named(series, data.times[row] - missing[row], data.times[row] - 1) for row in rows)
    if data.counts.all():
        context.warn(
            f"There is no row for {stretches}, so the faults of the next row were spread over that time. A "
            f"pivot table leaves out {phrases.plural(unit)} with no faults. If those were tested, add them "
            "with 0: zeros there can change the decision."
        )
    elif not context.settings.gaps:  # a table that has zeros did not leave these out for being quiet
        context.warn(
            f"There is no row for {stretches}, but that time was counted as testing. If nothing was tested "
            f"then, the answers are too optimistic: list it in {SETTINGS['gaps'].mention}."
        )


def _named(series: FaultSeries, first: float, last: float) -> str:
    unit = series.axis.unit if first == last else phrases.plural(series.axis.unit)
    dates = [series.axis.date_at(time) for time in dict.fromkeys((first, last))]
    if all(dates):
        return f"the {unit} ending {' to '.join(phrases.day(date) for date in dates if date)}"
    return f"{unit} {' to '.join(f'{time + series.offset:g}' for time in dict.fromkeys((first, last)))}"
