"""How the rate of faults goes on in each scenario. Time starts today, and the testing so far has length 1.

Every term is meant to fall with clean testing and to rise with a new fault. See docs/forecast.md.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .. import special
from ..data import Array
from .history import POWERS, History
from .prior import Prior
from .signals import Signals, mean_age, read_signals

# These are set by judgement and by trial on the public projects. The main constants are in Prior.
_SMOOTH_POWER = 8.0
_SMOOTH_DOUBT = 0.75  # of the slope, either way
_BELIEF_SPREAD = 3.0
_EXCESS_SHARE, _EXCESS_SPREAD = 0.5, 1.5
_LEAST_RISE = 0.25  # of an excess: it counts even without a clear rise, so that a new fault always tells
_EASING_AHEAD = 0.7  # the rest has happened already, unseen by the weighted rates
_LONG_RUN = 6.0
_FINAL_SLOPE = 0.5  # few public series go on long enough to learn it from
_SHORT_RUN = 0.6  # until then, an unforeseen rise grows with time, and later with its root
_DROP_TIME = 0.15  # in which half of an unforeseen drop happens
_FADING_DOUBT = 1.7
_LARGEST_CHANGE = 8.0
_TAIL_DEGREES = 4
_LEAST_RATE = 0.15
_LEAST_NOISE = 0.005
_LATE_POWER = 2.7
_WAVE_SPREAD = 2.5
_LARGEST_DRAW = 2.3  # standard deviations
_REACHED = 0.4  # after a clear fall, the share of the late faults that may have been found already
_NO_WAVE = 4.0  # so that 7 scenarios in 10 have none, which limits the rise in the typical rate after today
STRETCHES = 7


class Draws(NamedTuple):
    """What makes one scenario differ from another. Each is standard normal unless noted."""

    memory: Array
    level: Array
    unforeseen: Array  # Student's t
    belief: Array
    late: Array
    persistence: Array  # uniform on (0, 2), as are the next two
    easing: Array
    build: Array
    bursts: Array  # a row for each stretch of a window


@cache
def draws(scenarios: int) -> Draws:
    """Fixed points that fill a cube evenly, in place of random draws: a Kronecker sequence, by rank."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43])
    order = np.arange(scenarios)
    ranks = (steps[:, None] * (order + 0.5) % 1).argsort().argsort()
    points = (np.vstack([order, ranks]) + 0.5) / scenarios
    memory, level, _, belief, late = special.ndtri(points[:5])
    persistence, easing, build = 2 * points[5:8]
    unforeseen = special.stdtrit(_TAIL_DEGREES, points[2])
    return Draws(
        memory, level, unforeseen, belief, late, persistence, easing, build, special.ndtri(points[8:])
    )


def log_normal(variance: Array, normal: Array) -> Array:
    """With a mean of 1."""
    log_variance = np.log1p(variance)
    return np.exp(np.sqrt(log_variance) * normal - log_variance / 2)


class Paths:
    """The arrays have a column for each scenario, and a row for each project if there are several."""

    def __init__(self, history: History, prior: Prior, drawn: Draws) -> None:
        signals = read_signals(history)
        faults, bursty, smooth = history.faults, signals.bursty, signals.smooth
        self._prior, self._busy_time = prior, signals.busy_time
        self._level, self._relapse, excess = _levels(history, signals, prior, drawn)
        # A rate above the average was only a burst in some scenarios. In others it is larger, and lasts.
        size = np.exp(_EXCESS_SPREAD * np.minimum(drawn.belief, _LARGEST_DRAW))
        self._excess, self._rise_time = _EXCESS_SHARE * size * excess, prior.rise_time * size

        slope = prior.slope * smooth * signals.smooth_slope
        self._slope = slope * (1 + _SMOOTH_DOUBT * (drawn.persistence - 1))
        self._final_slope = _FINAL_SLOPE * np.minimum(signals.slope, 0) * drawn.persistence
        self._easing = prior.easing * signals.falling * (1 - smooth) * drawn.easing
        # A rate that rests on few faults soon gives way to the late faults, which are typical of such projects.
        fading = prior.fading + prior.few_fading / (1 + (faults / prior.few_faults) ** 2)
        fading = fading * prior.bursty_fading**bursty * (1 - smooth)
        # Scenarios with an unforeseen rise hardly fade, so that a rise can last.
        self._fading = fading * 2 * special.expit(-_FADING_DOUBT * drawn.unforeseen)

        unforeseen = prior.spread * prior.smooth_spread**smooth * drawn.unforeseen
        self._rise = np.maximum(unforeseen, 0)
        self._drop = np.minimum(unforeseen, 0) * prior.drop ** (1 - smooth / 2)
        self._late, self._wave = _late_rates(signals, prior, drawn)
        self._least = _LEAST_RATE * np.exp(drawn.late)
        self.noise = _LEAST_NOISE + prior.noise * history.past_bursts * signals.was_bursty
        """The variance of the bursts in a short window."""

    def rate(self, time: Array) -> Array:
        prior = self._prior
        # Timed by the faults, not by the testing, so that clean testing never puts the long run off.
        run = time / self._busy_time
        fall = self._slope * time + self._final_slope * (run**3 / (run**2 + _LONG_RUN**2))
        begun = time / (time + prior.pause)
        known = (self._level + self._relapse * begun**2) * np.exp(fall)
        known = known + self._excess / (1 + time / self._rise_time)
        # A drop comes soon and is then over, as when testing winds down. A rise can go on.
        change = self._drop * (time**2 / (time**2 + _DROP_TIME**2)) - self._fading * np.log1p(time)
        change = change + self._rise * (time / np.sqrt(time + _SHORT_RUN))
        change = change - self._easing * (1 - _EASING_AHEAD / (1 + time / prior.easing_time))
        unknown = self._least + self._late * begun + self._wave * begun**2
        unknown = unknown / ((1 + time / prior.late_time) * (1 + (run / _LONG_RUN) ** 2))
        return known * np.exp(np.minimum(change, _LARGEST_CHANGE)) + unknown


def _levels(history: History, signals: Signals, prior: Prior, drawn: Draws) -> tuple[Array, Array, Array]:
    """Today's rate up to the average; what returns later if the fall was only a pause; and the excess today."""
    average, smooth = history.faults, signals.smooth  # the count is also a rate, as the testing has length 1
    power = _SMOOTH_POWER**smooth * (prior.recency * np.exp(prior.wander * drawn.memory)) ** (1 - smooth)
    power = np.clip(power, float(POWERS[0]), float(POWERS[-1]))
    # A weighted rate lags behind today's. The slope makes up for that, as far as it can be trusted.
    trust = average / (average + prior.slope_faults * np.exp(prior.slope_bursts * signals.bursty))
    recent = np.exp(history.log_rate(power) + trust * signals.slope * mean_age(power))

    log_odds = math.log(prior.curve_chance / (1 - prior.curve_chance)) + _BELIEF_SPREAD * drawn.belief
    log_odds = log_odds + prior.evidence * np.log(signals.significance * signals.quiet)
    log_odds = log_odds + prior.unsteadiness * signals.was_bursty
    belief, fall = special.expit(log_odds), np.maximum(average - recent, 0)
    level, relapse = average - belief * fall, (belief - special.expit(log_odds - prior.relapse)) * fall
    # Poisson error: a shorter memory rests on fewer faults.
    error = log_normal((1 + belief * power / 2) / (level + 1), drawn.level)
    excess = np.maximum(signals.rising, _LEAST_RISE) * np.maximum(recent - average, 0)
    return level * error, relapse * error, excess * error


def _late_rates(signals: Signals, prior: Prior, drawn: Draws) -> tuple[Array, Array]:
    """Of faults in parts that testing has not reached: a few in every scenario, and a new wave in some."""
    # The fewer faults the early testing found, the likelier it is that it has hardly begun.
    few = (35 / (signals.early_faults + 15)) ** _LATE_POWER * np.exp(prior.late_spread * drawn.late)
    few = few * (1 - _REACHED * signals.fallen * np.minimum(drawn.easing, 1))
    size = np.maximum(np.exp(_WAVE_SPREAD * np.minimum(drawn.late, _LARGEST_DRAW)) - _NO_WAVE, 0)
    wave = size / np.sqrt(1.5 * signals.early_faults + 10)
    wave = prior.new_wave * wave * (1 - signals.smooth)
    return prior.late_faults * few / signals.quiet, wave / signals.quiet
