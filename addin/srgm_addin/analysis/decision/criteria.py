"""The release criteria. Each gives its own chances, and its own words."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import ClassVar

import numpy as np

import srgm_engine as srgm
from srgm_addin.analysis.decision.guards import Guards, Retest
from srgm_addin.analysis.decision.pace import expects_more_than_lately, late_rise, recent
from srgm_addin.analysis.decision.rates import FailureRate, week_of
from srgm_addin.analysis.evidence import Evidence
from srgm_addin.analysis.headline import Headline
from srgm_addin.phrases import amount, number, per, percent, roughly, setting_percent, sure
from srgm_addin.settings import SETTINGS
from srgm_engine import Array

_CLOSE = 0.8  # of a limit
_WHOLE_FAULT = 0.8  # a week, so that 4 a month counts as 1 a week
_UNKNOWN = np.array([math.nan])


class Result(StrEnum):
    MET = "Met"
    NOT_MET = "Not met"
    NOT_SHOWN = "Not shown"


class Criterion(ABC):
    name: str  # in JSON
    is_estimate = True  # or else a fact, as of today

    @abstractmethod
    def chances(self, after: float) -> Array:
        """That it holds `after` more testing, in each scenario or in all; NaN where the data cannot say."""

    @property
    @abstractmethod
    def aim(self) -> str:
        """What must be true, such as "no blocking fault is open"."""

    @property
    @abstractmethod
    def now(self) -> str:
        """Where it stands today, in a few words."""

    @property
    @abstractmethod
    def obstacle(self) -> str:
        """Why it is not met, or not shown, as a clause."""

    @property
    @abstractmethod
    def shortfall(self) -> Result:
        """What it is called when its chance is too low."""

    def chance(self, after: float = 0.0) -> float:
        return float(self.chances(after).mean())

    def claim(self) -> str:
        """The aim, as it is said when it is met."""
        return self.aim

    @property
    def needs_only_a_retest(self) -> bool:
        """Whether it would be met, but for the latest testing."""
        return False

    @property
    def holds_lately(self) -> bool:
        """Whether the recent pace of faults meets it, whatever the forecast says."""
        return False

    def can_reach(self, chance: float) -> bool:
        """Whether a date for this chance would rest on the data, and not on hope."""
        return True

    def chance_on_average(self, after: float) -> float:
        """That it holds `after` more testing, and not only in a period that is quieter than expected."""
        return self.chance(after)

    def clean_needed(self, confidence: float) -> float:
        """The testing with no failure that would show it; NaN if there is no such figure."""
        return math.nan


@dataclass(frozen=True, eq=False)
class RateCriterion(Criterion):
    headline: Headline
    failure_rate: FailureRate
    evidence: Evidence

    @property
    @abstractmethod
    def rate(self) -> float:
        """The highest failure rate that it allows."""

    @abstractmethod
    def _chances(self, after: float) -> Array: ...

    @abstractmethod
    def _last_period(self) -> Retest:
        """If the last period did not meet it."""

    @abstractmethod
    def _estimate(self) -> str: ...

    @cached_property
    def _guards(self) -> Guards:
        return Guards(self.headline, self.failure_rate, self.evidence)

    @cached_property
    def retest(self) -> Retest:
        last = self._last_period()
        return max(
            last if last.reason else self._guards.latest_pace(self.rate), self._guards.quiet_start(self.rate)
        )

    @property
    def _unit(self) -> str:
        return self.headline.reading.axis.unit

    @property
    def _how_sure(self) -> str:
        return sure(self.chance(), self.headline.goals.confidence)

    def chances(self, after: float) -> Array:
        return self._chances(after) * self._guards.is_over(self.retest, after)

    @property
    def now(self) -> str:
        if self.failure_rate.is_forecast:
            return self._estimate()
        clean = self.evidence.clean.testing
        return f"{amount(clean, self._unit)} with no failure" if clean else self.headline.too_few

    @property
    def shortfall(self) -> Result:
        is_broken = self.failure_rate.is_forecast or self._last_period().reason
        return Result.NOT_MET if is_broken else Result.NOT_SHOWN

    def _too_few(self) -> str:
        tested, since = self.evidence.whole, " since the new build" if self.evidence.start else ""
        if not tested.testing:
            return f"no testing was done{since}"
        found = amount(tested.failures, "fault") if tested.failures else "no failure"
        record = f"{found} in {amount(tested.testing, self._unit)}{since}"
        if math.isnan(self.chance()):
            return f"{record} cannot support a forecast, which needs {self.headline.needs}"
        return f"with {record}, {self._unsure} that {self.aim}"

    @property
    def _unsure(self) -> str:
        return f"it is only {self._how_sure} sure".replace("only under", "under")

    def claim(self) -> str:
        return f"{self.aim} ({self._how_sure} sure{'' if self.failure_rate.is_forecast else ', by demonstration'})"

    @cached_property
    def _chance_without_retest(self) -> float:
        return float(self._chances(0.0).mean())

    @property
    def needs_only_a_retest(self) -> bool:
        return bool(self.retest.reason) and self._chance_without_retest >= self.headline.goals.confidence

    @property
    def holds_lately(self) -> bool:
        return (
            self.failure_rate.is_forecast
            and recent(self.headline).rate <= self.rate
            and not self.retest.reason
        )

    def can_reach(self, chance: float) -> bool:
        reading = self.headline.reading
        has_precedent = any(release.end > reading.data.end for release in reading.background.earlier.values())
        will_fall = self.failure_rate.is_forecast and (
            has_precedent or (self.headline.growing and not late_rise(self.headline))
        )
        return will_fall or self._chance_without_retest >= chance

    def clean_needed(self, confidence: float) -> float:
        return max(self.failure_rate.clean_needed(self.rate, confidence), self.retest.wait)


@dataclass(frozen=True, eq=False)
class Reliability(RateCriterion):
    name: ClassVar[str] = "reliability"  # type: ignore[misc]

    @property
    def rate(self) -> float:
        return -math.log(self.headline.goals.target) / self.headline.goals.mission

    def _chances(self, after: float) -> Array:
        return self.failure_rate.chances_of_rate(self.rate, after)

    def _last_period(self) -> Retest:
        return self._guards.last_period(self.rate)

    @property
    def aim(self) -> str:
        goals = self.headline.goals
        return f"reliability over {amount(goals.mission, self._unit)} is at least {setting_percent(goals.target)}"

    def _estimate(self) -> str:
        return percent(self.headline.answers.reliability.median)

    @property
    def obstacle(self) -> str:
        goals, reason = self.headline.goals, self.retest.reason
        is_close = self.headline.answers.reliability.median >= goals.target
        if reason and (is_close or not self.failure_rate.is_forecast):
            return reason
        if not self.failure_rate.is_forecast:
            return self._too_few()
        target = setting_percent(goals.target)
        if is_close:
            return f"{self._unsure} that reliability is {target} or more"
        return f"reliability over {amount(goals.mission, self._unit)} is {self.now}, and you need {target}"


@dataclass(frozen=True, eq=False)
class FaultTarget(RateCriterion):
    faults: float  # per period
    name: ClassVar[str] = "fault_target"  # type: ignore[misc]

    @property
    def rate(self) -> float:
        return self.faults / self.headline.goals.period

    @cached_property
    def _window(self) -> tuple[int, float]:
        """A whole number of faults, and the time that the target allows for them: about a week, or a period."""
        faults = max(round(self.rate * week_of(self.headline)), 1)
        return faults, faults / self.rate

    def _chances(self, after: float) -> Array:
        chances = self.failure_rate.chances_of_count(*self._window, after)
        if self.rate * week_of(self.headline) >= _WHOLE_FAULT:
            return chances
        # A part of a fault can only mean an average, which one lucky window does not meet.
        return min(chances, self.failure_rate.chances_of_rate(self.rate, after), key=np.mean)

    def _last_period(self) -> Retest:
        return self._guards.last_window(*self._window)

    @property
    def _per(self) -> str:
        return per(self.headline.goals.period, self._unit)

    @property
    def aim(self) -> str:
        return f"testing finds at most {amount(self.faults, 'new fault')} {self._per}"

    @cached_property
    def _expected(self) -> float:
        outlook = self.headline.outlook
        return outlook.intensity().median * self.headline.goals.period if outlook else math.nan

    def chance_on_average(self, after: float) -> float:
        return min(float(self.failure_rate.chances_of_rate(self.rate, after).mean()), self.chance(after))

    def _estimate(self) -> str:
        return f"about {number(roughly(self._expected))} {self._per} expected"

    @property
    def obstacle(self) -> str:
        target = f"{self.faults:,.6g}"
        faults = amount(roughly(self._expected), "new fault") if self.failure_rate.is_forecast else ""
        if faults and roughly(self._expected) > self.faults:
            may_rise = expects_more_than_lately(self.headline)
            if may_rise and self.holds_lately:
                return (
                    "faults are within your limit lately, but it is too soon to be sure that this will last"
                )
            caution = " (they may rise again)" if may_rise else ""
            return f"the forecast is about {faults} {self._per}{caution}, and you accept {target}"
        if faults and self._expected > _CLOSE * self.faults and not self.needs_only_a_retest:
            return f"the forecast of about {faults} {self._per} is too close to your limit of {target}"
        if self.retest.reason:
            return self.retest.reason
        if not self.failure_rate.is_forecast:
            return self._too_few()
        return f"{self._unsure} that {self.aim}"


@dataclass(frozen=True, eq=False)
class OpenFaults(Criterion):
    """At most `most` faults of some kind are open."""

    name: str
    noun: str
    most: int
    open: int | None  # None where the data do not say
    pile: srgm.Backlog | None  # None where the data do not say when faults were closed
    is_estimate = False

    def chances(self, after: float) -> Array:
        if self.open is None:
            return _UNKNOWN
        holds = self.open <= self.most
        if after and self.pile:
            return self.pile.scenario_chances(self.most, after)
        # With no forecast, one that holds is left out of later chances. One that does not hold leaves none.
        return _UNKNOWN if after and not holds else np.array([float(holds)])

    @property
    def aim(self) -> str:
        return f"at most {self._are_open(self.most)}" if self.most else f"no {self.noun} is open"

    @property
    def now(self) -> str:
        return "not in the data" if self.open is None else f"{self.open:,} open"

    @property
    def obstacle(self) -> str:
        if self.open is None:
            return (
                f"the data do not say which {self.noun}s are open. Add a status or a date closed, "
                f"or clear {SETTINGS[self.name].label}"
            )
        return self._are_open(self.open) + (f", and you accept {self.most:,}" if self.most else "")

    @property
    def shortfall(self) -> Result:
        return Result.NOT_SHOWN if self.open is None else Result.NOT_MET

    def _are_open(self, count: int) -> str:
        return f"{amount(count, self.noun)} {'is' if count == 1 else 'are'} open"


@dataclass(frozen=True, eq=False)
class FixesMade(OpenFaults):
    """Not the user's own: a forecast takes found faults as fixed, so it cannot be trusted while many are not."""

    found: int

    @property
    def aim(self) -> str:
        return f"the faults found are fixed, with at most {self.most:,} open"

    @property
    def obstacle(self) -> str:
        return (
            f"{self.open:,} of the {self.found:,} faults found {'is' if self.open == 1 else 'are'} still "
            "open, and the forecast assumes that they are fixed. Fix them, or set "
            f"{SETTINGS['open_target'].label}"
        )

    @property
    def shortfall(self) -> Result:
        return Result.NOT_SHOWN


@dataclass(frozen=True, eq=False)
class ClearData(Criterion):
    """Not the user's own: the reader has a question about the data, and a go could rest on a wrong guess."""

    reason: str
    name = "clear_data"
    is_estimate = False

    def chances(self, after: float) -> Array:
        return _UNKNOWN

    @property
    def aim(self) -> str:
        return "the data have only one meaning"

    @property
    def now(self) -> str:
        return "see the warning"

    @property
    def obstacle(self) -> str:
        return self.reason

    @property
    def shortfall(self) -> Result:
        return Result.NOT_SHOWN
