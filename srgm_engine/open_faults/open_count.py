"""The distribution of the number of open faults at one date."""

import math
from typing import NamedTuple

import numpy as np

from .. import special
from ..data import Array
from ..roots import first_near

# A Poisson count is never, to nine places, this many deviations of sqrt(mean + 1) and faults from its mean.
_DEVIATIONS, _MARGIN = 7.0, 7.0


class OpenCount(NamedTuple):
    """In each scenario, the `old` faults that are still open, and a Poisson count of new ones."""

    old: Array
    new_mean: Array

    def chances_at_most(self, faults: float) -> Array:
        room = math.floor(faults) - self.old
        excess = room - self.new_mean
        chances = np.where(room == 0, np.exp(-self.new_mean), excess > 0)
        # With many faults most scenarios are far from the limit, and the exact chance is slow to work out.
        near = (room > 0) & (np.abs(excess) < _DEVIATIONS * np.sqrt(self.new_mean + 1) + _MARGIN)
        chances[near] = special.pdtr(room[near], self.new_mean[near])
        return chances

    def quantile(self, chance: float) -> int:
        """The least count that is not exceeded with at least this chance."""
        chance = min(chance, 1 - 1e-12)

        def is_enough(faults: int) -> bool:
            return bool(self.chances_at_most(faults).mean() >= chance)

        place = int(chance * len(self.old))
        return first_near(is_enough, int(np.partition(self.old + self.new_mean, place)[place]))
