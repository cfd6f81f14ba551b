"""The observations: faults against test time, or against test runs."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def _column(values: ArrayLike, name: str, *, whole: bool = False, signed: bool = False) -> Array:
    """A private read-only copy, so that the data cannot change under a fit."""
    try:
        column = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"The {name} must be a list of numbers.") from None
    if column.ndim != 1 or not np.isfinite(column).all():
        raise ValueError(f"The {name} must be a flat list of finite numbers.")
    if not signed and (column < 0).any():
        raise ValueError(f"The {name} cannot be negative.")
    if whole and (column != np.round(column)).any():
        raise ValueError(f"The {name} must be whole numbers.")
    column.flags.writeable = False
    return column


def _columns(columns: Mapping[str, ArrayLike] | None) -> Mapping[str, Array]:
    return MappingProxyType(
        {name: _column(values, f"values of {name}", signed=True) for name, values in (columns or {}).items()}
    )


@dataclass(frozen=True, eq=False, init=False)
class FaultData:
    """Faults against test time, as rows of testing. The data never change.

    Counts use only `inside`, failure times only `at_end`, and SRATS's mixed form both.
    Usually one of `from_counts`, `from_times` and `from_intervals` is simpler than the constructor.

    Parameters
    ----------
    times : array_like
        The time at which each row ends.
    inside : array_like
        The faults found somewhere within each row.
    at_end : array_like, optional
        The faults found exactly at the end of each row.
    covariates : mapping of str to array_like, optional
        Columns with a value for each row, such as hours of testing.
    plan : mapping of str to array_like, optional
        The same columns for periods that are still to come.
    plan_times : array_like, optional
        When those periods end. By default, one usual period apart.

    Raises
    ------
    ValueError
        If the data are impossible, such as a negative count or times that run backward.

    Examples
    --------
    >>> data = srgm.FaultData.from_counts([12, 9, 6, 4, 2])
    >>> data.kind, data.faults, data.end
    ('counts', 33, 5.0)
    >>> srgm.FaultData.from_intervals([5, 7, 13], quiet=15) == srgm.FaultData.from_times([5, 12, 25], end=40)
    True
    """

    times: Array
    inside: Array
    at_end: Array
    covariates: Mapping[str, Array] = field(repr=False)
    plan: Mapping[str, Array] = field(repr=False)

    def __init__(
        self,
        times: ArrayLike,
        inside: ArrayLike,
        at_end: ArrayLike | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
        plan: Mapping[str, ArrayLike] | None = None,
        plan_times: ArrayLike | None = None,
    ) -> None:
        ends = _column(times, "times")
        vars(self).update(
            times=ends,
            inside=_column(inside, "counts", whole=True),
            at_end=_column(np.zeros(len(ends)) if at_end is None else at_end, "failures", whole=True),
            covariates=_columns(covariates),
            plan=_columns(plan),
        )
        if not len(ends) or ends[-1] <= 0:
            raise ValueError("The data must cover some testing time.")
        if any(len(column) != len(ends) for column in (self.inside, self.at_end, *self.covariates.values())):
            raise ValueError("Every column of the data must have one value for each row.")
        if (self.lengths < 0).any():
            raise ValueError("The times cannot run backward.")
        if self.inside[self.lengths == 0].any():
            raise ValueError("A period that holds faults must be longer than zero.")
        if self.plan and (
            set(self.plan) != set(self.covariates) or len(set(map(len, self.plan.values()))) > 1
        ):
            raise ValueError("The plan must give every covariate for the same number of periods.")
        if plan_times is not None and self.plan:
            planned = _column(plan_times, "times of the plan")
            if len(planned) != len(self.plan_times) or (np.diff(planned, prepend=self.end) < 0).any():
                raise ValueError(
                    "The plan needs one time for each period, continuing from the end of the data."
                )
            vars(self).update(plan_times=planned)

    @classmethod
    def from_counts(
        cls,
        counts: ArrayLike,
        times: ArrayLike | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
        plan: Mapping[str, ArrayLike] | None = None,
    ) -> FaultData:
        """Data from the faults found in each period.

        Parameters
        ----------
        counts : array_like
            Whole numbers, one for each period.
        times : array_like, optional
            The end of each period. By default 1, 2, 3 and so on.
        covariates, plan : mapping of str to array_like, optional
            As for `FaultData`.

        Returns
        -------
        FaultData
        """
        found = _column(counts, "counts", whole=True)
        return FaultData(
            np.arange(1, len(found) + 1) if times is None else times, found, None, covariates, plan
        )

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None) -> FaultData:
        """Data from the time of each failure.

        Parameters
        ----------
        times : array_like
            Times from the start of testing, in order.
        end : float, optional
            When observation stopped, if that is after the last failure.

        Returns
        -------
        FaultData
        """
        ends = _column(times, "failure times")
        failures = np.ones(len(ends))
        last = ends[-1] if len(ends) else 0.0
        if end is not None and not end >= last:
            raise ValueError("Testing cannot end before the last failure.")
        if end is not None and end > last:
            ends, failures = np.append(ends, end), np.append(failures, 0)
        return FaultData(ends, np.zeros(len(ends)), failures)

    @classmethod
    def from_intervals(cls, intervals: ArrayLike, quiet: float = 0.0) -> FaultData:
        """Data from the times between failures.

        Parameters
        ----------
        intervals : array_like
            The time to the first failure, and then from each failure to the next.
        quiet : float, default 0
            The fault-free testing after the last failure.

        Returns
        -------
        FaultData
        """
        times = np.cumsum(_column(intervals, "intervals"))
        return FaultData.from_times(times, (times[-1] if len(times) else 0.0) + quiet)

    @cached_property
    def kind(self) -> str:
        """`counts`, `times` (any exact failure time makes it so) or `runs`."""
        return "times" if self.at_end.any() else "counts"

    @cached_property
    def counts(self) -> Array:
        """All the faults of each row."""
        return _column(self.inside + self.at_end, "counts")

    @cached_property
    def cumulative(self) -> Array:
        """The faults found by the end of each row."""
        return _column(np.cumsum(self.counts), "counts")

    @cached_property
    def lengths(self) -> Array:
        """The length of each row."""
        return _column(np.diff(self.times, prepend=0.0), "lengths", signed=True)

    @property
    def faults(self) -> int:
        """The number of faults found."""
        return int(self.cumulative[-1])

    @property
    def end(self) -> float:
        """The time at which observation stopped."""
        return float(self.times[-1])

    @cached_property
    def span(self) -> float:
        """The end of the last row with a fault: a time scale that fault-free testing does not change."""
        return float(self.times[self.counts > 0].max(initial=0.0)) or self.end

    @cached_property
    def distinct_times(self) -> int:
        """The number of different times at which rows with faults end."""
        return len(np.unique(self.times[self.counts > 0]))

    @cached_property
    def period(self) -> float:
        """The usual length of a period; for failure times, a twentieth of the observation."""
        if self.kind == "times":
            return self.end / 20
        lengths = self.lengths[self.lengths > 0]
        # A calendar may cut the first and the last period short. Of three or four, they would set the median.
        is_cut = len(lengths) > 2 and np.allclose(lengths[1:-1], lengths.max())
        return float(np.median(lengths[1:-1] if is_cut else lengths))

    @cached_property
    def plan_times(self) -> Array:
        """The time at which each planned period ends."""
        periods = max(map(len, self.plan.values()), default=0)
        return _column(self.end + self.period * np.arange(1, periods + 1), "times of the plan")

    def faults_by(self, times: ArrayLike) -> Array:
        """The faults found up to each time. The count of a period is spread evenly over it."""
        times, totals = np.asarray(times, dtype=float), np.append(0.0, self.cumulative)
        if self.kind == "counts":
            return np.interp(times, np.append(0.0, self.times), totals)
        return totals[np.searchsorted(self.times, times * (1 + 1e-12), side="right")] * (times > 0)

    def head(self, rows: int) -> FaultData:
        """The first rows. The covariates of the others become the plan."""
        past = {name: values[:rows] for name, values in self.covariates.items()}
        plan = {name: values[rows:] for name, values in self.covariates.items()}
        return FaultData(
            self.times[:rows], self.inside[:rows], self.at_end[:rows], past, plan, self.times[rows:]
        )

    def until(self, time: float) -> FaultData:
        """What was known at `time`: whole periods of counts, or failure times and the clean testing since."""
        rows = int(np.searchsorted(self.times, time * (1 + 1e-12), side="right"))
        if self.kind != "times" or (rows < len(self) and self.inside[rows]):
            return self.head(rows)
        if rows and self.times[rows - 1] >= time:
            return self.head(rows)
        return FaultData(
            np.append(self.times[:rows], time),
            np.append(self.inside[:rows], 0),
            np.append(self.at_end[:rows], 0),
        )

    def with_quiet(self, length: float) -> FaultData:
        """The data after `length` more testing that finds nothing. Covariates are dropped."""
        if length == 0:
            return self
        return FaultData(
            np.append(self.times, self.end + length), np.append(self.inside, 0), np.append(self.at_end, 0)
        )

    @cached_property
    def _digest(self) -> bytes:
        columns = [self.times, self.inside, self.at_end, *self.covariates.values(), *self.plan.values()]
        columns.append(self.plan_times)
        labels = repr((self.kind, len(self), list(self.covariates), list(self.plan))).encode()
        return hashlib.blake2b(labels + b"".join(column.tobytes() for column in columns)).digest()

    def __len__(self) -> int:
        return len(self.times)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FaultData) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __reduce__(self) -> tuple[Any, ...]:
        columns = dict(self.covariates), dict(self.plan)
        return FaultData, (self.times, self.inside, self.at_end, *columns, self.plan_times)


class RunData(FaultData):
    """Test runs in order, each of which passed or failed. Time is the run's number.

    Only the numbers of the failing runs are kept, so adding millions of clean ones costs nothing.

    Parameters
    ----------
    results : array_like
        1 for each run that found a fault, and 0 for each that did not.

    Attributes
    ----------
    failing : ndarray
        The numbers of the failing runs, counted from 1.
    total : int
        The number of runs.

    Examples
    --------
    >>> srgm.RunData([1, 0, 1, 0, 0]) == srgm.RunData.from_failures([1, 3], total=5)
    True
    """

    failing: Array
    total: int

    def __init__(self, results: ArrayLike) -> None:
        failed = _column(results, "results", whole=True)
        if (failed > 1).any():
            raise ValueError("Each run's result must be 1 (it found a fault) or 0.")
        self._keep(np.flatnonzero(failed) + 1, len(failed))

    def _keep(self, failing: ArrayLike, total: int) -> RunData:
        if total < 1:
            raise ValueError("The data must hold at least one run.")
        none = _columns(None)
        vars(self).update(failing=_column(failing, "run numbers"), total=total, covariates=none, plan=none)
        return self

    @classmethod
    def from_failures(cls, runs: ArrayLike, total: int) -> RunData:
        """Data from the numbers of the failing runs.

        Parameters
        ----------
        runs : array_like
            The failing runs, counted from 1.
        total : int
            How many runs there were in all.

        Returns
        -------
        RunData
        """
        numbers = np.sort(_column(runs, "run numbers", whole=True))
        if ((numbers < 1) | (numbers > total)).any() or not np.diff(numbers).all():
            raise ValueError(f"The failing runs must be different numbers from 1 to {total}.")
        return cls.__new__(cls)._keep(numbers, int(total))

    @cached_property
    def kind(self) -> str:
        return "runs"

    @cached_property
    def times(self) -> Array:
        return _column(np.arange(1, self.total + 1), "times")

    @cached_property
    def inside(self) -> Array:
        return _column(np.bincount(self.failing.astype(int) - 1, minlength=self.total), "results")

    @cached_property
    def at_end(self) -> Array:
        return _column(np.zeros(self.total), "failures")

    @property
    def results(self) -> Array:
        """1 for each run that found a fault, and 0 for each that did not."""
        return self.inside

    @property
    def faults(self) -> int:
        return len(self.failing)

    @property
    def end(self) -> float:
        return float(self.total)

    @cached_property
    def span(self) -> float:
        return float(self.failing[-1]) if self.faults else self.end

    @cached_property
    def period(self) -> float:
        return 1.0

    def head(self, rows: int) -> RunData:
        return RunData.from_failures(self.failing[self.failing <= rows], min(rows, self.total))

    def with_quiet(self, length: float) -> RunData:
        return RunData.from_failures(self.failing, self.total + round(length))

    @cached_property
    def _digest(self) -> bytes:
        return hashlib.blake2b(f"runs {self.total}".encode() + self.failing.tobytes()).digest()

    def __len__(self) -> int:
        return self.total

    def __repr__(self) -> str:
        return f"RunData.from_failures({self.failing.astype(int)!r}, {self.total})"

    def __reduce__(self) -> tuple[Any, ...]:
        return RunData.from_failures, (self.failing, self.total)
