"""What a project's history shows, before any scenario is drawn. The testing so far has length 1.

A fall's measures grow with clean testing and shrink with a late fault, and a rise's do the reverse.
"""

from typing import NamedTuple

import numpy as np

from ..data import Array
from .history import History

_HALF_BURSTY = 0.02  # the burstiness at which the data count as half bursty
_SMOOTH_FAULTS = 500.0  # with this many and no bursts, they count as half smooth
_HALF_SMOOTH = 0.003  # and likewise with this burstiness and very many faults
_RECENT_POWERS = (2.0, 8.0)
_SMOOTH_POWERS = (3.0, 10.0)
_STEEPEST = 15.0
_RECENT_WEIGHT = 0.3  # of the recent fall in the significance, for each fault
_LEAST_SIGNIFICANCE = 0.3
_CLEAR_FALL, _CLEAR_RISE = 4.5, 6.0  # the significance at which each is half believed
_STEEP_RISE = 2.0
_EARLY_FALL = 0.5
_LONG_QUIET = 0.1


class Signals(NamedTuple):
    """`bursty`, `was_bursty`, `smooth`, `fallen`, `falling` and `rising` are degrees, from 0 to 1."""

    bursty: Array
    was_bursty: Array
    """By the bursts that are over. Whatever raises reliability goes by these, so that a new fault cannot."""
    smooth: Array
    """Many faults, no bursts and no dip: only then do the data show that the testing follows a curve."""
    fallen: Array
    """A clear fall without bursts, which has not turned into a rise."""
    falling: Array
    """Such a fall, unless it all happened at the very start."""
    rising: Array
    significance: Array
    """Of the fall, as a squared number of standard deviations."""
    slope: Array
    """Of the log rate lately."""
    smooth_slope: Array
    """That of an exponential fall through the recent rates, and never above zero."""
    early_faults: Array
    """The faults, each weighted by the share of the testing that followed it."""
    busy_time: Array
    """About how much of the testing was still finding faults."""
    quiet: Array
    """1, but more after a quiet that is many times as long as the busy time."""


def read_signals(history: History) -> Signals:
    faults = history.faults
    bursty, was_bursty = (
        share**2 / (share**2 + _HALF_BURSTY**2) for share in (history.burstiness, history.past_bursts)
    )
    roughness = (history.burstiness**2 + history.rebound**2) / _HALF_SMOOTH**2

    # Twice the faults' mean time: 1 for a steady rate. Laplace's statistic is its distance from 1.
    lateness = np.exp(history.log_rate(1.0)) / faults
    fall, rise = (3 * faults * side(lateness - 1, 0) ** 2 for side in (np.minimum, np.maximum))
    # That statistic misses a fall that follows a slow start.
    long, short = (history.log_rate(power) for power in _RECENT_POWERS)
    fall = fall + _RECENT_WEIGHT * faults * np.minimum(np.expm1(short - long), 0) ** 2 + _LEAST_SIGNIFICANCE

    slope, steep = _slope(history, _RECENT_POWERS), np.minimum(_slope(history, _SMOOTH_POWERS), 0)
    busy_time = np.clip(lateness, 1e-6, 1)
    fallen = fall**2 / (fall**2 + _CLEAR_FALL**2) * np.clip(1 - slope / _STEEP_RISE, 0, 1) * (1 - bursty)
    return Signals(
        bursty=bursty,
        was_bursty=was_bursty,
        smooth=1 / (1 + (_SMOOTH_FAULTS / (faults + 1)) ** 3 + roughness),
        fallen=fallen,
        falling=fallen * np.minimum(busy_time / _EARLY_FALL, 1),
        rising=rise / (rise + _CLEAR_RISE),
        significance=fall,
        slope=slope,
        smooth_slope=steep / (1 - steep / _STEEPEST),  # `_slope` overstates a steep fall
        early_faults=faults * (1 - lateness / 2),
        busy_time=busy_time,
        quiet=1 + (_LONG_QUIET / busy_time) ** 2,
    )


def mean_age(power: Array | float) -> Array | float:
    """By how much a rate weighted with this power of time lags behind today."""
    return 1 / (power + 2)


def _slope(history: History, powers: tuple[float, float]) -> Array:
    long, short = powers
    slope = (history.log_rate(short) - history.log_rate(long)) / (mean_age(long) - mean_age(short))
    return _STEEPEST * np.tanh(slope / _STEEPEST)
