"""The data as the Poisson likelihood needs them: in full, pooled, or condensed by Gaussian quadrature."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from srgm_engine import special
from srgm_engine.data import Array, FaultData

Indices = NDArray[np.intp]

# The error of quadrature is proportional to the faults and to the fourth power of a pool's width.
_POOLS_PER_ROOT = 9  # times the fourth root of the number of faults
_WIDEST_RATIO = 1.15  # of the times in a pool: near time 0, a curve can change like the log of time
_LEAST_POOL = 4  # rows; fewer are kept as they are


@dataclass(frozen=True)
class Terms:
    """Runs of empty periods are merged, and ties are weighted."""

    edges: Array  # from 0 to the end
    filled: Indices  # the stretches between edges that hold faults
    counts: Array
    failure_times: Array  # those that are known exactly
    ties: Array
    constant: float
    ones: Array  # for each stretch: a product is the quickest way to sum small arrays

    @classmethod
    def of(cls, periods: Array, failures: Array, end: float, constant: float) -> Terms:
        """From the periods' starts, ends and counts (3, n), and the failures' times and ties (2, m)."""
        starts, ends, counts = periods
        edges = np.unique(np.concatenate([[0.0, end], starts, ends]))
        filled = np.searchsorted(edges, starts)
        return cls(edges, filled, counts, failures[0], failures[1], constant, np.ones(len(edges) - 1))

    @cached_property
    def windows(self) -> tuple[Indices, Indices, Array]:
        """The first edge, last edge and weight of each filled stretch, and then of all the testing.
        That has minus the number of faults, which conditions the likelihood on that number."""
        starts, faults = self.filled, self.counts.sum() + self.ties.sum()
        return np.append(starts, 0), np.append(starts + 1, len(self.ones)), np.append(self.counts, -faults)


def _observations(data: FaultData) -> tuple[Array, Array]:
    """The periods that hold faults and the exact failures, as `Terms.of` takes them."""
    inside, exact = data.inside.copy(), data.at_end.copy()
    # At time 0 many intensities are zero or infinite. A failure logged there was too early for
    # the clock to tell, so it counts as lying somewhere in the first row of any length.
    first = int(np.searchsorted(data.times, 0, side="right"))
    inside[first] += exact[:first].sum()
    exact[:first] = 0
    used, failed = np.flatnonzero(inside), np.flatnonzero(exact)
    periods = np.array([np.append(0.0, data.times)[used], data.times[used], inside[used]])
    return periods, np.array([data.times[failed], exact[failed]])


def _log_factorials(periods: Array) -> float:
    return float(special.gammaln(periods[2] + 1).sum())


def _pools(size: int, rows: int) -> Indices:
    """The first index of each pool. Pools are finest at the start, where curves bend most."""
    return np.unique((size * np.linspace(0, 1, rows, endpoint=False) ** 1.5).astype(int))


@lru_cache(maxsize=8)
def pooled_terms(data: FaultData, rows: int) -> Terms:
    """Exact if the data have no more than `rows` rows. Otherwise neighbouring rows are added together."""
    periods, failures = _observations(data)
    starts, ends, counts = periods
    if len(counts) > rows:
        pools = _pools(len(counts), rows)
        ends = ends[np.append(pools[1:], len(counts)) - 1]
        periods = np.array([np.append(starts[0], ends[:-1]), ends, np.add.reduceat(counts, pools)])
    times, ties = failures
    if len(ties) > rows:
        pools = _pools(len(ties), rows)
        totals = np.add.reduceat(ties, pools)
        failures = np.array([np.add.reduceat(times * ties, pools) / totals, totals])
    return Terms.of(periods, failures, data.end, -_log_factorials(periods))


@lru_cache(maxsize=8)
def condensed_terms(data: FaultData) -> Terms:
    """A few hundred terms that give a smooth curve almost the likelihood of all the rows.

    The log-likelihood is a sum over the faults of a smooth function of their time. Within each pool of
    neighbouring rows, that sum is taken by the two-point Gauss rule of the faults' own distribution,
    which is exact for a cubic.
    """
    periods, failures = _observations(data)
    condensed = _condensed_periods(periods) if periods.size else periods
    # A period's term is the log of its length plus a smooth function. The first part is kept exactly.
    constant = _log_lengths(periods) - _log_lengths(condensed) - _log_factorials(periods)
    return Terms.of(
        condensed, _condensed_failures(failures) if failures.size else failures, data.end, constant
    )


def _log_lengths(periods: Array) -> float:
    return float(np.log(periods[1] - periods[0]) @ periods[2])


def _condensed_failures(failures: Array) -> Array:
    times, firsts = np.unique(failures[0], return_index=True)
    ties = np.add.reduceat(failures[1], firsts)
    pools, sizes = _gauss_pools(times, ties)
    rules, is_large = np.array(_gauss_rules(times, ties, pools, sizes)), sizes >= _LEAST_POOL
    return _replaced(np.array([times, ties]), rules, is_large, sizes)


def _condensed_periods(periods: Array) -> Array:
    """Each node becomes a period of its pool's root-mean-square length."""
    starts, ends, counts = periods
    middles = (starts + ends) / 2
    pools, sizes = _gauss_pools(middles, counts)
    nodes, weights = _gauss_rules(middles, counts, pools, sizes)
    half = np.sqrt(np.add.reduceat(counts * (ends - starts) ** 2, pools) / weights.sum(axis=0)) / 2
    bounds = [starts[pools], nodes[0] - half, nodes[0] + half, nodes[1] - half, nodes[1] + half]
    in_order = (np.diff([*bounds, ends[pools + sizes - 1]], axis=0) > 0).all(axis=0)
    rules = np.array([nodes - half, nodes + half, weights])
    return _replaced(periods, rules, in_order & (sizes >= _LEAST_POOL), sizes)


def _gauss_pools(times: Array, weights: Array) -> tuple[Indices, Indices]:
    """The first index and the size of each pool. No pool is long in time or holds many of the rows,
    and they shrink to single rows at both ends, where a curve can bend sharply."""
    shares = np.linspace(0, 1, round(_POOLS_PER_ROOT * weights.sum() ** 0.25), endpoint=False)
    by_rank = (len(times) * special.betainc(4, 4, shares)).astype(int)
    by_time = np.searchsorted(times, times[-1] * shares[::2])
    by_ratio = np.unique(np.log(times) // np.log(_WIDEST_RATIO), return_index=True)[1]
    pools = np.unique(np.concatenate([by_rank, by_time, by_ratio]))
    pools = pools[pools < len(times)]
    return pools, np.diff(pools, append=len(times))


def _gauss_rules(times: Array, weights: Array, pools: Indices, sizes: Indices) -> tuple[Array, Array]:
    """Nodes and weights (2, pools) with each pool's total, mean, variance and skewness. NaN for one row."""
    total = np.add.reduceat(weights, pools)
    mean = np.add.reduceat(weights * times, pools) / total
    offsets = times - np.repeat(mean, sizes)
    squares = weights * offsets**2
    with np.errstate(all="ignore"):
        variance = np.add.reduceat(squares, pools) / total
        shift = np.add.reduceat(squares * offsets, pools) / total / variance / 2
        radius = np.sqrt(variance + shift**2)
        sides = np.array([[-1], [1]])
        return mean + shift + sides * radius, total * (1 - sides * shift / radius) / 2


def _replaced(rows: Array, rules: Array, use_rule: NDArray[np.bool_], sizes: Indices) -> Array:
    """`rows` (k, n), with those of some pools replaced by their `rules` (k, 2, pools), in order of time."""
    both = np.hstack([rows[:, ~np.repeat(use_rule, sizes)], rules[..., use_rule].reshape(len(rows), -1)])
    return np.ascontiguousarray(both[:, np.argsort(both[0])])
