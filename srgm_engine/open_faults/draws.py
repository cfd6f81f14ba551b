"""What differs between the scenarios of closing, chosen by fixed points in place of random numbers."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .. import special
from ..data import Array

# Above this variance a binomial quantile comes from its Cornish-Fisher expansion.
_NEARLY_NORMAL = 9.0
# Below it, the rarer outcome has a mean of at most 18, and is all but never more than this.
_MOST_RARE = 40


class Draws(NamedTuple):
    """Each has shape (scenarios,), and is uniform on (0, 1)."""

    grid_point: Array
    change: Array
    survivors: Array
    share: Array
    capacity: Array


@cache
def draws(scenarios: int) -> Draws:
    """A Kronecker sequence, by rank. Its steps are not the forecast's, so that the two are independent."""
    steps = np.cbrt([2, 3, 5, 7, 11])
    ranks = (steps[:, None] * (np.arange(scenarios) + 0.5) % 1).argsort().argsort()
    return Draws(*(ranks + 0.5) / scenarios)


def binomial_quantile(trials: int, chance: Array, level: Array) -> Array:
    """Element by element. scipy.stats has this, but is too slow to import and to call."""
    is_flipped = chance > 0.5
    rare, level = np.where(is_flipped, 1 - chance, chance), np.where(is_flipped, 1 - level, level)
    quantile, few = np.empty(len(rare)), trials * rare * (1 - rare) <= _NEARLY_NORMAL
    quantile[few] = _summed_quantile(trials, rare[few], level[few])
    quantile[~few] = _expanded_quantile(trials, rare[~few], level[~few])
    return np.where(is_flipped, trials - quantile, quantile)


def _expanded_quantile(trials: int, chance: Array, level: Array) -> Array:
    mean, normal = trials * chance, special.ndtri(level)
    expansion = mean + np.sqrt(mean * (1 - chance)) * normal + (1 - 2 * chance) * (normal**2 - 1) / 6
    return np.clip(np.round(expansion), 0, trials)


def _summed_quantile(trials: int, chance: Array, level: Array) -> Array:
    mass = np.exp(trials * np.log1p(-chance))
    below, quantile, odds = mass.copy(), np.zeros(len(chance)), chance / (1 - chance)
    for count in range(min(trials, _MOST_RARE)):
        is_short = below < level
        if not is_short.any():
            break
        quantile += is_short
        mass *= odds * ((trials - count) / (count + 1))
        below += mass
    return quantile
