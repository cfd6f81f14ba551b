"""Equally likely futures for the rate of faults. Time starts today, and the testing so far has length 1."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..data import Array
from .paths import STRETCHES, draws, log_normal

REACH = 5.0
SCENARIOS = 2048
KNOTS = REACH * np.linspace(0, 1, 61) ** 2

# The bursts are steady within each stretch of a window, and a longer stretch averages more of them out.
SHORT_WINDOW = 0.08
_OFFSETS = SHORT_WINDOW * np.append(0, 2.0 ** np.arange(STRETCHES - 1))


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`rates` and `bursts` have a column for each scenario."""

    knots: Array
    rates: Array
    """At each knot. The rate is straight between knots, and steady after the last."""
    bursts: Array
    """The noise that multiplies the rate in each stretch."""

    def rate(self, time: float) -> Array:
        knots = self.knots
        knot = min(int(np.searchsorted(knots, time, side="right")), len(knots) - 1)
        part = min((time - knots[knot - 1]) / (knots[knot] - knots[knot - 1]), 1.0)
        return (1 - part) * self.rates[knot - 1] + part * self.rates[knot]

    def expected(self, start: float, length: float) -> Array:
        """The faults that each scenario expects in a window."""
        # Summed over the window itself: a difference of running totals would lose a short or late one.
        # Most windows hold few knots, so a loop is quicker than numpy.
        knots = self.knots.tolist()
        first = bisect_right(knots, start) - 1
        weights, done = [0.0], 0.0
        for before, after in pairwise(knots[first:]):
            reached = min(after - start, length)
            span = reached - done
            part = (start + done + span / 2 - before) / (after - before)
            weights[-1] += span * (1 - part)
            weights.append(span * part)
            if (done := reached) == length:
                break
        weights[-1] += length - done
        return np.dot(weights, self.rates[first : first + len(weights)])

    def noisy(self, start: float, length: float) -> Array:
        """The same with the noise: the means of the window's Poisson counts."""
        total = np.zeros(self.rates.shape[1])
        edges = [offset for offset in _OFFSETS.tolist() if offset < length]
        for (offset, end), burst in zip(pairwise([*edges, length]), self.bursts):
            total += burst * _remembered(self, start + offset, end - offset)
        return total


# Windows of many lengths from one start share their first stretches.
_remembered = lru_cache(maxsize=2 * STRETCHES)(Scenarios.expected)


def draw_bursts(noise: Array) -> Array:
    """For each stretch and scenario, given their variance in a short window."""
    shares = SHORT_WINDOW / np.maximum(_OFFSETS, SHORT_WINDOW)
    return log_normal(noise * shares[:, None], draws(SCENARIOS).bursts)


def quantile(values: Array, chance: float) -> float:
    """Over the scenarios."""
    place = min(int(chance * len(values)), len(values) - 1)
    return float(np.partition(values, place)[place])
