"""The distribution of a count that is Poisson about one of many equally likely means."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .. import special
from ..data import Array
from ..roots import first_near

_LARGEST_MEAN = 1e15


@cache
def _group_edges(means: int) -> NDArray[np.int_]:
    """Neighbouring means are merged for speed, the fewest in the tails, where the ranges end."""
    return np.unique(np.round(means * special.expit(np.linspace(-9, 9, 161))).astype(int))


class Count:
    def __init__(self, means: Array) -> None:
        edges = _group_edges(len(means))
        sizes = edges[1:] - edges[:-1]
        self._means = np.add.reduceat(np.minimum(np.sort(means), _LARGEST_MEAN), edges[:-1]) / sizes
        self._chances = sizes / len(means)

    def chance_of_none(self, scale: float = 1.0) -> float:
        """The chance of a zero, were every mean `scale` times as large."""
        return min(float(self._chances @ np.exp(-scale * self._means)), 1.0)

    def chance_at_most(self, count: float) -> float:
        return min(float(self._chances @ special.pdtr(float(math.floor(count + 1e-9)), self._means)), 1.0)

    def quantile(self, chance: float) -> int:
        """The least count that is not exceeded with at least this chance."""
        chance = min(chance, 1 - 1e-12)

        def enough(count: int) -> bool:
            return count >= 0 and self._chances @ special.pdtr(float(count), self._means) >= chance

        guess = int(self._means[np.searchsorted(np.cumsum(self._chances), chance)])
        return first_near(enough, guess, step=1 + math.isqrt(guess))
