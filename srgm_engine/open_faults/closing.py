"""How fast faults are closed, learnt from the counts opened and closed.

The time to close a fault has a Lomax distribution: at a given age its hazard is
`rate / (1 + ageing * rate * age)`. With no ageing an old fault closes as readily as a new one; with much,
the easy ones go at once and the rest linger. The posterior is worked out on a grid of the two parameters.

Some teams instead close a fixed number of faults per period, however many are open. Such capacities are
further points of the same posterior.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..data import Array
from .record import Record

_LOG_RATES = np.linspace(-5, 9, 57)
_AGEINGS = np.array([0.02, 0.25, 0.5, 1.0, 2.0, 4.0])
# Shape (grid,): every rate with every ageing.
RATE, AGEING = (axis.ravel() for axis in np.meshgrid(np.exp(_LOG_RATES), _AGEINGS, indexing="ij"))

# As multiples of the average rate of closing so far.
_CAPACITIES = np.exp(np.linspace(-1, 1, 21))
_SUREST = 0.9  # the chance that a fault is closed within a bin, where there is capacity to spare

# A weak prior on the log rate: a fault is typically closed within a tenth of the testing so far.
_USUAL_LOG_RATE, _LOG_RATE_DEVIATION = 2.3, 2.0
# How far the log rate for some of the faults, such as the blocking ones, may lie from that for all.
_SUBSET_DEVIATION = 1.0
# Faults opened and closed within one bin are followed at these shares of its width.
_AGE_STEPS = np.append(0.0, 2.0 ** np.arange(-7, 1))
_AGE_RATIO = 1.5  # of the oldest to the youngest of the open faults that are followed together
_TINY = 1e-9
_NO_HAZARD = 1e-300  # turns 0/0 into its limit of 1


@dataclass(frozen=True)
class ClosingPrior:
    """The constants of the forecast of open faults, as benchmarks/backlog.py chooses them.

    Parameters
    ----------
    ageing : float
        The prior weight of each ageing is proportional to its value to this power.
    half_life : float
        Of the weight given to past closures, as a share of the record's length.
    drift : float
        The mean change in the log of the closing hazard, from the record to the future.
    spread : float
        The standard deviation of that change.
    capacity : float
        The prior chance that the team has a fixed capacity.
    """

    ageing: float = 0.5
    half_life: float = 0.5
    drift: float = 0.2
    spread: float = 0.5
    capacity: float = 0.05


class Closing(NamedTuple):
    """The posterior, and what each point of the grid implies about the faults open now."""

    weights: Array  # (grid,), adding up to 1
    ages: Array  # (bins,): of the faults opened in each bin
    shares: Array  # (bins, grid): the share of the open faults that each bin opened
    capacities: Array  # closures per unit of time
    capacity_weights: Array  # adding up to the chance that capacity, and not the grid, sets the pace
    has_closed: bool


def cumulative_hazard(age: Array | float, rate: Array, ageing: Array) -> Array:
    return np.log1p(ageing * rate * age) / ageing


def mean_survival(hazards: Array) -> Array:
    """Over each step between consecutive rows of cumulative hazards, taken as straight within it.
    They start at 0 and are far apart, so that the differences keep their digits."""
    change = np.expm1(-hazards)
    return (change[:-1] - change[1:] + _NO_HAZARD) / (hazards[1:] - hazards[:-1] + _NO_HAZARD)


def learn_closing(record: Record, prior: ClosingPrior, whole: Closing | None = None) -> Closing:
    """`whole` is the result for all the faults, where the record is of some: it serves as their prior."""
    chances, still_open = _follow_cohorts(record)
    capacities = _CAPACITIES * record.closed.sum() / record.edges[-1]
    fit = _log_likelihood(
        record, np.hstack([chances, _chances_at_capacity(record, capacities)]), prior.half_life
    )
    grid = _log_shares(_log_prior(prior) if whole is None else _log_prior_near(whole)) + fit[: len(RATE)]
    # Some of the faults have no capacity of their own.
    odds = prior.capacity / (1 - prior.capacity) if whole is None and record.closed.any() else 0.0
    both = _shares(np.append(grid, np.log(odds / len(capacities) + 1e-300) + fit[len(RATE) :]))
    weights = _shares(grid)
    ages = record.edges[-1] - (record.edges[:-1] + record.edges[1:]) / 2
    ages, shares = _merged_by_age(ages, still_open / np.maximum(still_open.sum(axis=0), _TINY), weights)
    has_closed = bool(record.closed.any()) or bool(whole and whole.has_closed)
    return Closing(weights, ages, shares, capacities, both[len(RATE) :] * (odds > 0), has_closed)


def _shares(logs: Array) -> Array:
    """Weights that add up to 1, from their logs. SciPy's softmax is in its slow part to load."""
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def _log_shares(logs: Array) -> Array:
    logs = logs - logs.max()
    return logs - np.log(np.exp(logs).sum())


def _chances_at_capacity(record: Record, capacities: Array) -> Array:
    """As `_follow_cohorts` gives them, with shape (bins, capacities)."""
    return np.clip(
        np.outer(np.diff(record.edges) / np.maximum(record.at_risk, 1), capacities), _TINY, _SUREST
    )


def _merged_by_age(ages: Array, shares: Array, weights: Array) -> tuple[Array, Array]:
    """Faults of about the same age close alike, and fewer bins make every answer quicker."""
    _, band = np.unique(np.floor(np.log(ages + _TINY) / np.log(_AGE_RATIO)), return_inverse=True)
    members = (band == np.arange(band.max() + 1)[:, None]).astype(float)  # (bands, bins)
    sizes = shares @ weights + _TINY
    return members @ (ages * sizes) / (members @ sizes), members @ shares


def _log_prior(prior: ClosingPrior) -> Array:
    return prior.ageing * np.log(AGEING) - ((np.log(RATE) - _USUAL_LOG_RATE) / _LOG_RATE_DEVIATION) ** 2 / 2


def _log_prior_near(whole: Closing) -> Array:
    blur = np.exp(-(((_LOG_RATES[:, None] - _LOG_RATES) / _SUBSET_DEVIATION) ** 2) / 2)
    return np.log(blur @ whole.weights.reshape(len(_LOG_RATES), -1) + 1e-300).ravel()


def _follow_cohorts(record: Record) -> tuple[Array, Array]:
    """The chance that a fault at risk in each bin is closed in it, and how many of those that each bin
    opened are open at the end. Both have shape (bins, grid).

    Counts do not say which faults were closed, so each bin's closures are shared out by the hazards.
    """
    edges, opened, closed, _ = record
    middles = (edges[:-1] + edges[1:]) / 2
    chances, cohorts = np.zeros((2, len(opened), len(RATE)))
    hazards = np.zeros_like(cohorts)
    for now, (start, end) in enumerate(zip(edges, edges[1:])):
        cohorts[now] = opened[now]
        at_risk = cohorts[: now + 1]
        reached = cumulative_hazard((end - middles[: now + 1])[:, None], RATE, AGEING)
        survival = np.exp(hazards[: now + 1] - reached)
        hazards[: now + 1] = reached
        within = cumulative_hazard((end - start) * _AGE_STEPS[:, None], RATE, AGEING)
        survival[now] = np.diff(_AGE_STEPS) @ mean_survival(within)
        survival = np.clip(survival, _TINY, 1 - _TINY)
        total = opened[: now + 1].sum() - closed[:now].sum()
        if total > 0:
            chances[now] = (at_risk * (1 - survival)).sum(axis=0) / total
            at_risk[:] = _survivors(at_risk, survival, total, total - closed[now])
    return np.clip(chances, _TINY, 1 - _TINY), cohorts


def _survivors(at_risk: Array, survival: Array, total: float, left: float) -> Array:
    """Each cohort's expected survivors, corrected to add up to the `left` that were seen."""
    kept = at_risk * survival
    expected = kept.sum(axis=0)
    # Too few were expected to close: take more from all. Too many: give back to those that lost them.
    given_back = np.maximum(left - expected, 0) / np.maximum(total - expected, _TINY**2)
    return kept * np.minimum(left / expected, 1) + (at_risk - kept) * given_back


def _log_likelihood(record: Record, chances: Array, half_life: float) -> Array:
    """Quasi-binomial, since closures come in batches, and with the latest bins counting most."""
    at_risk = record.at_risk
    used = at_risk > 0
    if not used.any():
        return np.zeros(chances.shape[1])
    at_risk, closed, chances = at_risk[used], record.closed[used], chances[used]
    middles = (record.edges[:-1] + record.edges[1:])[used] / 2
    # Time with nothing open says nothing about closing, so it does not make the record stale.
    recency = 0.5 ** ((middles[-1] - middles) / (half_life * record.edges[-1]))
    fit = (recency * closed) @ np.log(chances) + (recency * (at_risk - closed)) @ np.log1p(-chances)
    best = chances[:, fit.argmax()]
    pearson = (closed - at_risk * best) ** 2 / (at_risk * best * (1 - best) + 0.1)
    return fit / max(float(np.average(pearson, weights=recency)), 1.0)
