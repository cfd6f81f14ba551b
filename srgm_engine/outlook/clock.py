"""Test time: the data's time, weighted by effort and with idle stretches left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..data import Array, FaultData

Stretch = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Clock:
    """Test time against the data's time. One unit of test time is one unit of time at normal effort.

    Both are counted from the end of the data, so the past is negative. The clock is straight between
    its points, and runs at normal effort after the last.
    """

    times: Array
    tested: Array

    def test_time(self, time: float) -> float:
        return float(np.interp(time, self.times, self.tested) + max(time - self.times[-1], 0.0))

    def test_length(self, start: float, length: float) -> float:
        """The test time in a window. Past the plan it is the length itself, however short or late."""
        return length if start >= self.times[-1] else self.test_time(start + length) - self.test_time(start)

    def time(self, tested: float, *, last: bool = False) -> float:
        """When the clock first shows `tested`, or when it last does. They differ where it stands still."""
        point = int(np.searchsorted(self.tested, tested, side="right" if last else "left"))
        if point == len(self.tested):
            return float(self.times[-1] + (tested - self.tested[-1]))
        pair = slice(max(point - 1, 0), point + 1)
        return float(np.interp(tested, self.tested[pair], self.times[pair]))


class Testing(NamedTuple):
    """The data in test time, or None if nothing was tested."""

    data: FaultData | None
    clock: Clock
    idle: tuple[Stretch, ...]


def in_test_time(data: FaultData, effort: ArrayLike | None, gaps: Sequence[Stretch]) -> Testing:
    """`effort` has a value for each row of the data, and then for each planned period."""
    plain = Clock(np.array([-data.end, 0.0]), np.array([-data.end, 0.0]))
    if effort is None and not len(gaps):
        return Testing(data, plain, ())
    spent = None if effort is None else _checked_effort(effort, len(data))
    ends = np.append(data.times, _plan_ends(data, 0 if spent is None else len(spent) - len(data)))
    breaks = _checked_gaps(gaps)

    # The pace is steady between any two of these.
    times = np.unique(np.concatenate([[0.0], ends, breaks.ravel()]))
    middles, lengths = (times[1:] + times[:-1]) / 2, np.diff(times)
    pace = 1.0 - _in_gap(middles, breaks)
    past = middles < data.end
    if spent is not None:
        row = np.searchsorted(ends, middles)
        listed = row < len(ends)
        row = row[listed]
        open_time = np.bincount(row, (pace * lengths)[listed], len(ends))
        pace[listed] *= spent[row] / np.where(open_time > 0, open_time, np.inf)[row]
        pace[listed] /= _normal_pace(pace[past], lengths[past])
    idle = _stretches(times, past & (pace == 0))
    tested = np.append(0.0, np.cumsum(pace * lengths))
    row_ends = np.interp(data.times, times, tested)
    if row_ends[-1] == 0:
        return Testing(None, plain, idle)
    return Testing(_retimed(data, row_ends, breaks), Clock(times - data.end, tested - row_ends[-1]), idle)


def _checked_effort(effort: ArrayLike, rows: int) -> Array:
    try:
        spent = np.asarray(effort, dtype=float)
    except (TypeError, ValueError):
        raise ValueError("The effort must be a list of numbers.") from None
    if spent.ndim != 1 or len(spent) < rows:
        raise ValueError(f"The effort needs a value for each of the {rows} periods, and then any planned.")
    if not (np.isfinite(spent) & (spent >= 0)).all():
        raise ValueError("Each period's effort must be a finite number, zero or more.")
    return spent


def _checked_gaps(gaps: Sequence[Stretch]) -> Array:
    try:
        breaks = np.array(gaps, dtype=float).reshape(len(gaps), 2)
    except (TypeError, ValueError):
        raise ValueError("Each gap must be a pair of times: its start and its end.") from None
    if not np.isfinite(breaks).all() or (breaks[:, 0] > breaks[:, 1]).any():
        raise ValueError("Each gap must have a finite start and end, in that order.")
    return np.maximum(breaks, 0.0)


def _plan_ends(data: FaultData, periods: int) -> Array:
    if len(data.plan_times) == periods:
        return data.plan_times
    return data.end + data.period * np.arange(1, periods + 1)


def _in_gap(times: Array, gaps: Array) -> NDArray[np.bool_]:
    starts, ends = np.sort(gaps, axis=0).T
    return np.searchsorted(starts, times) > np.searchsorted(ends, times, side="right")


def _normal_pace(pace: Array, lengths: Array) -> float:
    """The median pace at which the later half of the effort was spent.

    Weighting by effort keeps a few nearly idle periods from passing for normal testing.
    """
    spent = np.cumsum(pace * lengths)
    recent = np.diff(np.maximum(spent, spent[-1] / 2), prepend=spent[-1] / 2)
    order = np.argsort(pace)
    return float(pace[order][np.searchsorted(np.cumsum(recent[order]), recent.sum() * 0.499999)]) or 1.0


def _stretches(times: Array, chosen: NDArray[np.bool_]) -> tuple[Stretch, ...]:
    """The chosen intervals between `times`, with neighbours joined."""
    edges = times[np.flatnonzero(np.diff(chosen, prepend=False, append=False))].tolist()
    return tuple(zip(edges[::2], edges[1::2]))


def _retimed(data: FaultData, ends: Array, gaps: Array) -> FaultData:
    """Faults in a gap are left out. Those found with no effort logged join the last tested period."""
    tested = np.diff(ends, prepend=0.0) > 0
    inside = np.where(~tested & _in_gap(data.times - data.lengths / 2, gaps), 0.0, data.inside)
    at_end = np.where(_in_gap(data.times, gaps), 0.0, data.at_end)
    row = np.maximum(np.cumsum(tested) - 1, 0)
    return FaultData(ends[tested], np.bincount(row, inside), np.bincount(row, at_end))
