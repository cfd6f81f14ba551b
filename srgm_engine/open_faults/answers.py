"""The questions that a forecast of open faults answers, in the unit of the data."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import special
from ..data import Array, FaultData
from ..outlook import Outlook, Range, Support, forecast
from ..roots import first_between
from ..validation import check_amount, check_share, interval_chances
from .closing import AGEING, RATE, Closing, ClosingPrior, cumulative_hazard, learn_closing, mean_survival
from .draws import binomial_quantile, draws
from .open_count import OpenCount
from .record import Record, read_record

# New faults are followed in steps of their age at the date asked about, as shares of the time until then.
_AGE_STEPS = np.append(0.0, 2.0 ** np.arange(-9, 0.1, 1))
# The dates searched, as shares of the outlook's reach.
_SEARCH_STEPS = np.linspace(0, 1, 13) ** 3
_FASTEST = 100.0
_LARGEST_MEAN = 1e15


class _Scenarios(NamedTuple):
    """The last axis of each array is the scenario, but for `rate` and `ageing`, which many of them share."""

    rate: Array  # at each point of the grid that was drawn
    ageing: Array
    point: NDArray[np.intp]  # which of those points
    pace: Array  # multiplies the hazard from now on
    shares: Array  # (bins, scenarios)
    ages: Array  # (bins, 1)
    capacity: Array  # closures per unit of time, or 0 where the hazard sets the pace


@dataclass(frozen=True, eq=False)
class Backlog:
    """How many faults will be open, if testing and fixing go on. Made by `backlog`.

    Every length is in the data's unit, and counted from their end.

    Attributes
    ----------
    open_now : int
        Faults found and not closed.
    outlook : Outlook
        The forecast that the new faults come from.
    speed : float
        1, or the factor given to `faster`.
    """

    outlook: Outlook = field(repr=False)
    _record: Record = field(repr=False)
    _closing: Closing = field(repr=False)
    _prior: ClosingPrior = field(repr=False)
    _share: Array | float = field(default=1.0, repr=False)
    _whole: Backlog | None = field(default=None, repr=False)  # when its team clears all, a subset is clear
    speed: float = 1.0

    @property
    def open_now(self) -> int:
        return self._record.open_now

    @property
    def has_closures(self) -> bool:
        """Whether any fault was ever closed. If not, none is forecast to be."""
        return self._closing.has_closed

    @property
    def includes_new_faults(self) -> bool:
        """False where there are too few faults to forecast more. The answers are then about today's alone."""
        return self.outlook.support != Support.TOO_LITTLE_DATA

    def open_after(self, horizon: float, level: float = 0.9) -> Range:
        """The faults open after `horizon` more testing and fixing.

        Parameters
        ----------
        horizon : float
        level : float, optional
            Of the prediction interval.

        Returns
        -------
        Range
            Whole numbers: lower limit, median and upper limit.
        """
        return self._range(horizon, level)

    def chance_at_most(self, faults: float, after: float = 0.0) -> float:
        """The chance that no more than `faults` are open, `after` more testing and fixing.

        Parameters
        ----------
        faults : float
        after : float, optional

        Returns
        -------
        float
            Exactly 0 or 1 where `after` is 0.
        """
        return float(self.scenario_chances(faults, after).mean())

    def scenario_chances(self, faults: float, after: float = 0.0) -> Array:
        """`chance_at_most` within each of the outlook's scenarios, to judge it together with other criteria.

        Parameters
        ----------
        faults : float
        after : float, optional

        Returns
        -------
        ndarray of shape (scenarios,)
        """
        check_amount(faults, "number of open faults")
        return self._count(after).chances_at_most(faults)

    def time_to_at_most(self, faults: float, chance: float = 0.5) -> float:
        """The first time at which `chance_at_most(faults, time)` reaches `chance`.

        Parameters
        ----------
        faults : float
        chance : float, optional

        Returns
        -------
        float
            0 if that few are open now, and `inf` if it is not within the outlook's reach.
        """
        check_share(chance, "chance")

        @cache
        def margin(time: float) -> float:
            return self.chance_at_most(faults, time) - chance

        times = (self.outlook.reach * _SEARCH_STEPS).tolist()
        first = next((step for step, time in enumerate(times) if margin(time) >= 0), None)
        if first is None:
            return math.inf
        return first_between(margin, times[first - 1], times[first]) if first else 0.0

    def faster(self, factor: float) -> Backlog:
        """The same backlog, were each open fault `factor` times as likely to be closed on any day.

        Parameters
        ----------
        factor : float
            2 is twice as fast as now, and 0 is no more fixing.

        Returns
        -------
        Backlog
        """
        check_amount(factor, "speed")
        return self if factor == 1 else self._faster(factor)

    def speed_needed(self, faults: float, after: float, chance: float = 0.8) -> float:
        """The least factor for `faster` that gives this `chance` of at most `faults` open by then.

        Parameters
        ----------
        faults : float
        after : float
        chance : float, optional

        Returns
        -------
        float
            At most 1 if today's speed is enough, and `inf` if 100 times as fast is not.
        """
        check_share(chance, "chance")

        @cache
        def margin(factor: float) -> float:
            return self.faster(factor).chance_at_most(faults, after) - chance

        if margin(1.0) >= 0:
            return 0.0 if margin(0.0) >= 0 else first_between(margin, 0.0, 1.0)
        if margin(_FASTEST) < 0:
            return math.inf
        return _FASTEST ** first_between(lambda power: margin(_FASTEST**power), 0.0, 1.0)

    def subset(
        self, found: FaultData, closed: ArrayLike | FaultData, reopened: ArrayLike | None = None
    ) -> Backlog:
        """The backlog of some of the faults, such as those that block a release.

        They keep their share of the new faults. They close as their own record says, and like the others
        as far as it is too short to say.

        Parameters
        ----------
        found : FaultData
            Those faults alone, over the same testing.
        closed : array_like or FaultData
            As for `backlog`.
        reopened : array_like, optional
            Likewise.

        Returns
        -------
        Backlog
        """
        some, total = found.faults, self._record.found
        if some > total or not math.isclose(found.end, self.outlook.end):
            raise ValueError("A subset must hold some of the same faults, over the same testing.")
        record = read_record(found, closed, reopened)
        # Jeffreys' posterior for a proportion.
        share = special.betaincinv(some + 0.5, total - some + 0.5, draws(len(self._scenarios.pace)).share)
        closing = learn_closing(record, self._prior, self._closing)
        return replace(self, _record=record, _closing=closing, _share=self._share * share, _whole=self)

    @cached_property
    def _scenarios(self) -> _Scenarios:
        closing, prior = self._closing, self._prior
        drawn = draws(self.outlook.scenario_means(np.array([0.0, self.outlook.end])).shape[1])
        point = np.minimum(np.searchsorted(np.cumsum(closing.weights), drawn.grid_point), len(RATE) - 1)
        pace = (
            self.speed * closing.has_closed * np.exp(prior.drift + prior.spread * special.ndtri(drawn.change))
        )
        held = closing.shares.any(axis=1)
        level = np.searchsorted(np.cumsum(closing.capacity_weights), drawn.capacity)
        capacity = np.append(closing.capacities, 0.0)[level] * pace
        shares, ages = closing.shares[held][:, point], closing.ages[held, None]
        used, point = np.unique(point, return_inverse=True)
        return _Scenarios(RATE[used], AGEING[used], point, pace, shares, ages, capacity)

    @cached_property
    def _count(self) -> Callable[[float], OpenCount]:
        """A table asks several questions about each date."""
        return lru_cache(maxsize=64)(self._work_out)

    @cached_property
    def _range(self) -> Callable[[float, float], Range]:
        return lru_cache(maxsize=64)(
            lambda after, level: Range(*map(self._count(after).quantile, interval_chances(level)))
        )

    @cached_property
    def _faster(self) -> Callable[[float], Backlog]:
        """A table asks several questions about each speed."""
        return lru_cache(maxsize=8)(
            lambda factor: replace(
                self, speed=self.speed * factor, _whole=self._whole and self._whole.faster(factor)
            )
        )

    def _work_out(self, after: float) -> OpenCount:
        check_amount(after, "time")
        after = min(after, 1e12 * self.outlook.end)
        rate, ageing, point, pace, shares, ages, capacity = self._scenarios
        time = after / self.outlook.end
        # Where the closures run on past the testing, today's open faults are known to last that long.
        unseen = max(time - (self._record.edges[-1] - 1), 0.0)
        # A Lomax fault of some age is like a new one whose rate is its hazard at that age.
        hazards = cumulative_hazard(unseen, rate / (1 + ageing * rate * ages), ageing).take(point, -1)
        closed = np.clip(-(shares * np.expm1(-pace * hazards)).sum(axis=0), 0, 1)
        old = binomial_quantile(self.open_now, 1 - closed, draws(len(pace)).survivors)
        arrivals = np.zeros((1, len(pace)))
        if after > 0 and self.includes_new_faults:
            arrivals = self._share * _arrivals(self.outlook, after)
        hazards = cumulative_hazard(time * _AGE_STEPS[:, None], rate, ageing).take(point, -1)
        survival = mean_survival(pace * hazards)
        count = OpenCount(old, np.minimum((arrivals * survival).sum(axis=0), _LARGEST_MEAN))
        if capacity.any():
            count = _at_capacity(count, self.open_now, arrivals, capacity * unseen, capacity > 0)
        if self._whole and self._whole._scenarios.capacity.any():
            whole = self._whole._count(after)
            count = OpenCount(np.minimum(count.old, whole.old), np.minimum(count.new_mean, whole.new_mean))
        return count


def _at_capacity(
    count: OpenCount, open_now: int, arrivals: Array, fixes: Array, chosen: NDArray[np.bool_]
) -> OpenCount:
    """In the chosen scenarios the team makes so many `fixes`, the oldest faults first."""
    new = np.minimum(arrivals.sum(axis=0), _LARGEST_MEAN)
    # Even with capacity to spare, a queue holds about the ratio of its arrivals to its fixes.
    waiting = np.maximum(new - np.maximum(fixes - open_now, 0), new / (fixes + 1))
    old = np.maximum(np.round(open_now - fixes), 0)
    return OpenCount(np.where(chosen, old, count.old), np.where(chosen, waiting, count.new_mean))


def backlog(
    data: FaultData,
    closed: ArrayLike | FaultData,
    *,
    outlook: Outlook | None = None,
    reopened: ArrayLike | None = None,
    prior: ClosingPrior | None = None,
) -> Backlog:
    """Forecast the faults that will be open: today's that are not closed by then, and new ones.

    Parameters
    ----------
    data : FaultData
        The faults found.
    closed : array_like or FaultData
        The faults closed in each row of `data`. Or the closures on a time axis of their own, with the same
        start and unit, which may run on past the end of `data`.
    outlook : Outlook, optional
        The forecast of new faults. Default: `forecast(data)`.
    reopened : array_like, optional
        Faults that became open in each row without being found in it: reopened, or older than the data.
    prior : ClosingPrior, optional
        Other constants than the recommended ones.

    Returns
    -------
    Backlog

    Raises
    ------
    ValueError
        If more faults are closed by some time than were found.

    Examples
    --------
    >>> data = FaultData.from_counts([12, 9, 7, 5, 4, 3, 2, 1])
    >>> pile = backlog(data, closed=[3, 6, 7, 6, 5, 4, 3, 2])
    >>> pile.open_now
    7
    >>> pile.open_after(4).median < 7
    True
    >>> pile.chance_at_most(5, after=0)
    0.0
    """
    prior, outlook = prior or ClosingPrior(), outlook or forecast(data)
    if not math.isclose(outlook.end, data.end):
        raise ValueError("The outlook must be a forecast from the same data.")
    record = read_record(data, closed, reopened)
    return Backlog(outlook, record, learn_closing(record, prior), prior)


@lru_cache(maxsize=32)  # every speed of fixing, and every subset, asks about the same dates
def _arrivals(outlook: Outlook, after: float) -> Array:
    """The new faults in each step of age and each scenario."""
    return outlook.scenario_means(after * (1 - _AGE_STEPS[::-1]))[::-1]
