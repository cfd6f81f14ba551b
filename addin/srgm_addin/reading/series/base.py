"""What the reader of any one layout hands on."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from srgm_addin.cells import Refusal
from srgm_addin.reading import limits
from srgm_addin.reading.axis import TimeAxis
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.columns.values import Array, DayArray
from srgm_addin.reading.series.effort_record import EffortRecord
from srgm_addin.reading.series.groups import split, split_failures
from srgm_addin.settings import SETTINGS
from srgm_engine import FaultData, RunData

NEWEST_FIRST = "The rows run from the newest to the oldest, and were read from the bottom up."

_UNTIL = SETTINGS["until"].mention
_ROUNDING = 1e-9


class DefectRows(NamedTuple):
    """Every defect of a log, even those that Start and Until leave out."""

    column: SourceColumn  # of the dates found
    days: DayArray  # NO_DATE where a row has none


class PeriodRows(NamedTuple):
    """Every row of counts, even those that Start and Until leave out."""

    table: SourceTable
    axis: TimeAxis
    times: Array  # on that axis: the end of each row
    faults: Array
    used: set[int]  # the columns that hold the faults and their time
    is_cumulative: bool
    parts: Sequence[SourceColumn] = ()  # what tells apart the rows that were added up


@dataclass(frozen=True)
class FaultSeries:
    """Faults over time. `RunSeries` overrides all that differs for test runs."""

    data: FaultData
    axis: TimeAxis
    description: str  # what was read from which columns
    table: SourceTable  # the rows that were used
    groups: Mapping[str, FaultData] = field(default_factory=dict)
    labels: tuple[str, ...] = ()  # each row's group, where a row is one failure or one run
    offset: float = 0.0  # the user's number for time 0: 13, if the first week is called week 14
    has_ended: bool = False  # the Until setting has been applied already
    rows: DefectRows | PeriodRows | None = None  # from which closures can be read
    effort: EffortRecord | None = None
    release: str = ""
    earlier: Mapping[str, FaultData] = field(default_factory=dict)  # the releases before it, oldest first
    logged: Mapping[int, tuple[str, int]] = field(default_factory=dict)  # as in Background

    @property
    def has_fixed_unit(self) -> bool:
        """Whether the Unit setting cannot rename the unit."""
        return self.axis.has_dates

    def with_rows(self, data: FaultData, labels: tuple[str, ...]) -> FaultSeries:
        """With other data, whose groups follow from the label of each row."""
        return replace(self, data=data, labels=labels, groups=split_failures(data, labels))

    def extended(self, end: float) -> FaultSeries:
        """With more testing, up to `end`, in which nothing was found."""
        data = _with_quiet_time(self.data, end, self.data.kind)
        if self.labels:
            return self.with_rows(data, self.labels + self.labels[-1:] * (len(data) - len(self.data)))
        groups = {name: _with_quiet_time(group, end, self.data.kind) for name, group in self.groups.items()}
        return replace(self, data=data, groups=groups)


class RunSeries(FaultSeries):
    """The results of test runs, whose time is the number of runs."""

    @property
    def has_fixed_unit(self) -> bool:
        return True

    def with_rows(self, data: FaultData, labels: tuple[str, ...]) -> FaultSeries:
        groups = split(labels, lambda rows: RunData(data.counts[rows] > 0))
        return replace(self, data=data, labels=labels, groups=groups)

    def extended(self, end: float) -> FaultSeries:
        runs = end - self.data.end
        if runs > limits.ROWS - len(self.data):
            raise _too_far(runs)
        if self.groups:
            raise Refusal(f"{_UNTIL} adds runs that belong to no group. Add them as rows instead.")
        return replace(self, data=self.data.with_quiet(math.floor(runs)))


def _too_far(periods: float) -> Refusal:
    return Refusal(f"{_UNTIL} lies {periods:,.0f} periods past the last row, which is too far. Correct it.")


def _with_quiet_time(data: FaultData, end: float, kind: str) -> FaultData:
    """Failure times gain one row, and counts a row for each period."""
    if data.covariates:
        raise Refusal(
            f"{_UNTIL} lies past the last row, where the covariates are unknown. Add those rows instead."
        )
    periods = 1 if kind == "times" else (end - data.end) / data.period
    if periods > limits.PERIODS:
        raise _too_far(periods)
    quiet = np.append(data.end + data.period * np.arange(1, math.ceil(periods - _ROUNDING)), end)
    none = np.zeros(len(quiet))
    return FaultData(np.append(data.times, quiet), np.append(data.inside, none), np.append(data.at_end, none))
