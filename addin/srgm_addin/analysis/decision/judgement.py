"""The criteria judged together, on the same scenarios."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, reduce

import numpy as np

from srgm_addin.analysis.backlog import BacklogAnalysis
from srgm_addin.analysis.decision.criteria import (
    ClearData,
    Criterion,
    FaultTarget,
    FixesMade,
    OpenFaults,
    RateCriterion,
    Reliability,
    Result,
)
from srgm_addin.analysis.decision.rates import FailureRate, ForecastRate, failure_rate_of
from srgm_addin.analysis.evidence import Evidence
from srgm_addin.analysis.goals import goals_for
from srgm_addin.analysis.headline import Headline
from srgm_addin.analysis.kinds import kind_of
from srgm_addin.phrases import round_step
from srgm_addin.settings import NONE
from srgm_engine import Array

EVEN = 0.5
# Unless the user says how many may be open: the share of the faults found that may be, beside each criterion.
# A known fault fails again in use, so it spoils reliability. It only slows the finding of new ones.
UNFIXED_BESIDE_RELIABILITY = 0.1
UNFIXED_BESIDE_FAULT_TARGET = 0.5
_QUIET_SHARES = np.geomspace(0.01, 0.5, 31).tolist()  # of the testing so far
_SEARCH_POINTS = np.linspace(0, 1, 13)[1:] ** 2.5  # shares of the forecast's reach


class DecisionState(StrEnum):
    GO = "go"
    NOT_YET = "not_yet"
    UNPROVEN = "unproven"
    NO_CRITERIA = "no_criteria"


@dataclass(frozen=True, eq=False)
class Decision:
    headline: Headline
    evidence: Evidence
    backlog: BacklogAnalysis | None
    _chances: dict[float, float] = field(default_factory=dict, init=False)

    @property
    def confidence(self) -> float:
        return self.headline.goals.confidence

    @cached_property
    def failure_rate(self) -> FailureRate:
        return failure_rate_of(self.headline, self.evidence)

    @cached_property
    def reliability(self) -> Reliability:
        """The reliability target, which is a criterion only if the user set it."""
        return Reliability(self.headline, self.failure_rate, self.evidence)

    @cached_property
    def blocking(self) -> OpenFaults | None:
        backlog, chosen = self.backlog, self.headline.reading.settings.blocking
        if backlog and backlog.blocking is not None:
            return OpenFaults("blocking", "blocking fault", 0, backlog.blocking, backlog.blocking_pile)
        return (
            OpenFaults("blocking", "blocking fault", 0, None, None) if chosen and chosen != (NONE,) else None
        )

    def fixes(self, unfixed: float) -> FixesMade | None:
        """None if no more than this share is open, or if the user has said what may be."""
        backlog, settings, found = (
            self.backlog,
            self.headline.reading.settings,
            self.headline.reading.data.faults,
        )
        most = math.floor(unfixed * found)
        if not backlog or backlog.open <= most or settings.open_target is not None or settings.blocking:
            return None
        return FixesMade("fixes", "fault", most, backlog.open, backlog.pile, max(found, backlog.open))

    @cached_property
    def has_own_criteria(self) -> bool:
        settings = self.headline.reading.settings
        chosen = settings.target, settings.fault_target, settings.open_target, settings.blocking
        return any(value not in (None, (NONE,)) for value in chosen)

    @cached_property
    def criteria(self) -> list[Criterion]:
        settings, backlog = self.headline.reading.settings, self.backlog
        if not self.has_own_criteria:
            return [self.blocking] if self.blocking and self.blocking.open else []
        found: list[Criterion | None] = []
        if settings.target:
            found.append(self.reliability)
        if settings.fault_target:
            found.append(FaultTarget(self.headline, self.failure_rate, self.evidence, settings.fault_target))
        if found:
            found.append(
                self.fixes(UNFIXED_BESIDE_RELIABILITY if settings.target else UNFIXED_BESIDE_FAULT_TARGET)
            )
        if settings.open_target is not None:
            open_now, pile = (backlog.open, backlog.pile) if backlog else (None, None)
            found.append(OpenFaults("open_target", "fault", settings.open_target, open_now, pile))
        doubts = [ClearData(doubt.reason) for doubt in self.headline.reading.doubts[:1]]
        return list(filter(None, [*doubts, *found, self.blocking]))

    def chance(self, after: float = 0.0) -> float:
        """That every criterion holds `after` more testing. NaN without criteria, or if the data cannot say."""
        if after not in self._chances:
            self._chances[after] = float(self._together(after).mean()) if self.criteria else math.nan
        return self._chances[after]

    def _together(self, after: float) -> Array:
        """Criteria on the failure rate bound the same thing, so the strictest stands for them all."""
        rates = [item.chances(after) for item in self.criteria if isinstance(item, RateCriterion)]
        others = [item.chances(after) for item in self.criteria if not isinstance(item, RateCriterion)]
        return reduce(np.multiply, others, reduce(np.minimum, rates, np.ones(1)))

    @cached_property
    def results(self) -> dict[Criterion, Result]:
        """If each is sure enough but all together are not, the weakest falls short."""
        short = [criterion for criterion in self.criteria if not criterion.chance() >= self.confidence]
        if self.criteria and not short and self.chance() < self.confidence:
            short = [min(self.criteria, key=Criterion.chance)]
        return {
            criterion: criterion.shortfall if criterion in short else Result.MET
            for criterion in self.criteria
        }

    @cached_property
    def state(self) -> DecisionState:
        results = self.results.values()
        if not results:
            return DecisionState.NO_CRITERIA
        if Result.NOT_MET in results:
            return DecisionState.NOT_YET
        return DecisionState.UNPROVEN if Result.NOT_SHOWN in results else DecisionState.GO

    @cached_property
    def held_back_by(self) -> Criterion | None:
        """Of those that give the state, the one least likely to hold by the ship date."""
        result = Result.NOT_MET if self.state == DecisionState.NOT_YET else Result.NOT_SHOWN
        after = self.ship_wait or self.headline.goals.horizon
        short = [criterion for criterion in self.criteria if self.results[criterion] == result]
        return min(short, key=lambda criterion: np.nan_to_num(criterion.chance(after)), default=None)

    @cached_property
    def ship_wait(self) -> float | None:
        """The testing that is left before the ship date."""
        reading = self.headline.reading
        return None if reading.ship_time is None else reading.ship_time - reading.data.end

    @cached_property
    def horizon(self) -> float:
        """How far ahead faults are counted: the user's Horizon, else to the ship date, else the usual way."""
        chosen, usual = self.headline.reading.settings.horizon, self.headline.goals.horizon
        return chosen or self.ship_wait or self.rounded_up(usual)

    @cached_property
    def chance_at_ship_date(self) -> float:
        return math.nan if self.ship_wait is None else self.chance(self.ship_wait)

    @cached_property
    def clean_needed(self) -> float:
        """The testing with no failure that would give a go; NaN if that alone is not known to be enough."""
        short = [criterion for criterion, result in self.results.items() if result != Result.MET]
        if not short:
            return math.nan
        needs = [criterion.clean_needed(self.confidence) for criterion in short]
        if any(map(math.isnan, needs)):
            return math.nan
        wait, reading = self.rounded_up(max(needs)), self.headline.reading
        is_cut_short = any(0 < build - reading.data.end <= wait for build in reading.background.new_builds)
        return math.nan if is_cut_short else wait

    @cached_property
    def quiet_for_go(self) -> float:
        """A time with no new fault after which the forecast would give a go; NaN if it is long."""
        reading = self.headline.reading
        if reading.background.effort or not isinstance(self.failure_rate, ForecastRate):
            return math.nan
        # A part of a period must not pass for a clean one.
        least = reading.data.period if reading.data.kind == "counts" else 0.0
        waits = sorted({self.rounded_up(max(share * reading.data.end, least)) for share in _QUIET_SHARES})

        def is_enough(wait: float) -> bool:
            later = replace(reading, data=reading.data.with_quiet(wait))
            goals = goals_for(kind_of(later.data, later.axis.unit), later.settings)
            headline, evidence = type(self.headline)(later, goals), Evidence(later.data, later.background)
            return Decision(headline, evidence, self.backlog).state == DecisionState.GO

        return [*waits, math.nan][bisect_left(waits, True, key=is_enough)]

    @cached_property
    def wait_for_even_chance(self) -> float:
        return self._wait_for(EVEN)

    @cached_property
    def wait_for_confidence(self) -> float:
        return self._wait_for(self.confidence)

    def _wait_for(self, chance: float) -> float:
        """The least further testing that gives this chance: infinite if none in reach does, NaN if unknown."""
        if not self.criteria:
            return math.nan
        if self.chance() >= chance:
            return 0.0
        if not all(criterion.can_reach(chance) for criterion in self.criteria):
            return math.inf
        # A chance that is lost again by the ship date gives no date to plan with.
        early = self.ship_wait if self.ship_wait and self.chance_at_ship_date < chance else 0.0
        waits = (self.headline.forecast.reach * _SEARCH_POINTS).tolist()
        for late in [self.rounded_up(wait) for wait in waits if wait > early]:
            if math.isnan(self.chance(late)):
                return math.nan
            if self.chance(late) >= chance:
                return self._first(chance, early, late)
            early = late
        return math.inf

    def _first(self, chance: float, early: float, late: float) -> float:
        while late - early > 1e-3 * late and early < (middle := self.rounded_up((early + late) / 2)) < late:
            early, late = (early, middle) if self.chance(middle) >= chance else (middle, late)
        return late

    def rounded_up(self, wait: float) -> float:
        """To what a plan can name: a whole day, period or run, or two digits of a test time."""
        axis, data = self.headline.reading.axis, self.headline.reading.data
        if not 0 < wait < math.inf:
            return wait
        if date := axis.date_at(data.end + wait):
            return axis.time_at(date) - data.end
        step = 10 ** (math.floor(math.log10(wait)) - 1) if data.kind == "times" else data.period
        return step * math.ceil(wait / step - 1e-9)

    @cached_property
    def outlook_waits(self) -> list[float]:
        """Today, the ship date, and a few other dates: the rows of the outlook table."""
        goals, ship = self.headline.goals, self.ship_wait
        named = {0.0} if ship is None else {0.0, ship}
        if self.criteria:
            named |= set(filter(math.isfinite, (self.wait_for_even_chance, self.wait_for_confidence)))
        if self.headline.cheapest and math.isfinite(self.headline.cheapest.more_testing.median):
            named.add(self.rounded_up(self.headline.cheapest.more_testing.median))
        if not (self.failure_rate.is_forecast or (self.backlog and self.backlog.pile)):
            return sorted(named)
        third, data = max(goals.horizon, 1.25 * max(named)) / 3, self.headline.reading.data
        step = data.period * math.ceil(third / data.period) if data.kind == "counts" else round_step(third)
        others = [self.rounded_up(count * step) for count in (3, 2, 1)]
        others = [wait for wait in others if min(abs(wait - taken) for taken in named) > step / 4]
        return sorted([*named, *others[: 6 - len(named)]])
