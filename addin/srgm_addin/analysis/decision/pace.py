"""The pace at which faults were really found: lately, just before that, and at the peak."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

import srgm_engine as srgm
from srgm_addin.analysis.headline import Headline

_PEAK_SHARE = 1 / 12  # of the testing, or else one period
_RECENT_SHARE, _RECENT_PERIODS = 1 / 8, 3  # whichever is longer, but within the last third
_SURPRISE = 1.75  # the forecast's pace over the recent one
_SURPRISE_DOWN = 1.4  # and the reverse
_SLOWING = 1.08  # the faults at the recent pace over the forecast, from which both are given
_STEEP, _STEEP_MARGIN = 3, 10  # likewise for a steep fall, and the faults that are added to the forecast
_WIDE = 4  # the upper limit over the median
# A fall has levelled off if the pace is this share of the one before it, with faults enough to tell.
_LEVEL_SHARE, _LEVEL_FAULTS = 0.85, 15
_STILL_FALLING = 0.5  # unless the recent pace is under this share of the last quarter's
_SLIGHT_SHARE = 1 / 3
# A burst is an eighth of the testing with this many times the faults of each neighbour, and at least so many.
_BURST_RATIO, _BURST_FAULTS = 2.0, 5
# The trend is judged on sixteenths of the testing, so a rise within the last of them is looked for here.
_LATE_SHARES = (1 / 64, 1 / 32, 1 / 16)
_LATE_BASE = 4  # the stretch before a late rise, in lengths of it
_LATE_RATIO, _LATE_BY_LUCK = 2.5, 1e-3


class Pace(NamedTuple):
    faults: float
    length: float
    tested: float  # the length without its idle time

    @property
    def rate(self) -> float:
        return self.faults / (self.tested or self.length)


def recent(headline: Headline) -> Pace:
    """A whole number of round periods. A rise is measured over fewer, and a flat rate over more."""
    data, period = headline.tested, headline.goals.round_period
    periods = data.end / period
    if headline.forecast.trend.startswith("rising"):
        count = periods * _RECENT_SHARE / 2
    elif headline.forecast.trend == "flat":
        count = periods / 3
    else:
        count = min(max(periods * _RECENT_SHARE, _RECENT_PERIODS), periods / 3)
    return _stretch(headline, data.end, period * max(round(count), 1))


def peak(headline: Headline) -> Pace:
    data, period = headline.tested, headline.goals.round_period
    return busiest(headline, period * max(math.floor(data.end / period * _PEAK_SHARE), 1))


def busiest(headline: Headline, length: float) -> Pace:
    """The stretch of that length with the most faults."""
    data = headline.tested
    faults = data.faults_by(data.times) - data.faults_by(data.times - length)
    return Pace(float(faults.max()), length, length)


def latest(headline: Headline, since: float) -> Pace:
    """The last eighth of the testing after `since`, or the last quarter after a burst or a steep fall.

    Unlike `recent`, it is the same however a log is counted.
    """
    end, eighth = headline.tested.end, (headline.tested.end - since) / 8
    last, before, earlier = (_stretch(headline, end - back * eighth, eighth) for back in range(3))
    follows_a_burst = before.faults >= max(_BURST_FAULTS, _BURST_RATIO * max(last.faults, earlier.faults))
    is_sudden = is_steep_fall(headline, headline.goals.horizon)
    return _stretch(headline, end, 2 * eighth) if follows_a_burst or is_sudden else last


def has_levelled_off(headline: Headline) -> bool:
    """Whether the recent stretch, or the last quarter, had about the pace of the testing before it."""
    end, lately = headline.tested.end, recent(headline)
    if lately.rate > _SURPRISE_DOWN * headline.forecast.intensity().median:
        return False  # one burst lifted that pace, and the forecast does not expect it to last
    quarter = _stretch(headline, end, end / 4)
    pairs = [(lately, _stretch(headline, end - lately.length, 2 * lately.length))]
    if lately.rate >= _STILL_FALLING * quarter.rate:
        pairs.append((quarter, _stretch(headline, end - quarter.length, quarter.length)))
    return any(
        last.faults + before.faults >= _LEVEL_FAULTS and last.rate >= _LEVEL_SHARE * before.rate
        for last, before in pairs
    )


def is_slight_fall(headline: Headline) -> bool:
    """Whether the recent pace is not far below the average, and a burst has just ended or the whole shows no growth."""
    data = headline.tested
    average, lately = data.faults / data.end, latest(headline, 0.0)
    if lately.length > data.end / 5 and lately.rate >= _STILL_FALLING * average:
        return True
    return recent(headline).rate >= _SLIGHT_SHARE * average and srgm.trend(data).direction != "growth"


def late_rise(headline: Headline) -> tuple[Pace, Pace] | None:
    """A short last stretch with far more faults than the one before it, and that one. The clearest, if any."""
    from scipy.special import bdtrc  # late, for the buttons that calculate nothing

    data = headline.tested
    step = data.period if data.kind == "counts" else headline.goals.round_period / 10
    found = {}
    for share in _LATE_SHARES:
        last = _stretch(headline, data.end, step * max(round(share * data.end / step), 1))
        before = _stretch(headline, data.end - last.length, _LATE_BASE * last.length)
        if last.tested and before.tested and last.faults and last.rate >= _LATE_RATIO * before.rate:
            # At a steady rate, the faults of the two stretches are shared binomially.
            faults, its_share = round(last.faults), last.tested / (last.tested + before.tested)
            found[last, before] = bdtrc(faults - 1, faults + round(before.faults), its_share)
    clearest = min(found, key=found.__getitem__, default=None)
    return clearest if clearest and found[clearest] <= _LATE_BY_LUCK else None


def expects_more_than_lately(headline: Headline) -> bool:
    return headline.forecast.intensity().median > _SURPRISE * recent(headline).rate


def without_slowing(headline: Headline, wait: float, median: float) -> int | None:
    """The faults that the pace which is quoted would bring, where that is clearly more than the forecast's `median`."""
    rise = late_rise(headline)
    faults = round((rise[0] if rise else recent(headline)).rate * wait)
    return faults if faults >= max(_SLOWING * median, median + 2) else None


def is_steep_fall(headline: Headline, wait: float) -> bool:
    """Whether the forecast for the `wait` rests on a fall so fast that less testing could be its cause."""
    if headline.forecast.trend != "falling" or late_rise(headline):
        return False
    median = headline.forecast.faults(wait).median
    return (without_slowing(headline, wait, median) or 0) >= _STEEP * (median + _STEEP_MARGIN)


def allows_for_a_rise(headline: Headline, median: float, upper: float) -> bool:
    """Whether a reader would be surprised by the faults to come, after the recent counts."""
    return bool(median and expects_more_than_lately(headline)) or upper > _WIDE * (median + 1)


def _stretch(headline: Headline, end: float, length: float) -> Pace:
    start = max(end - length, 0.0)
    idle = sum(max(min(last, end) - max(first, start), 0) for first, last in headline.forecast.idle)
    faults = np.diff(headline.tested.faults_by([start, end]))[0]
    return Pace(float(faults), end - start, end - start - idle)
