"""All that the forecast takes from the data. The testing so far has length 1."""

from typing import NamedTuple

import numpy as np

from ..data import Array, FaultData

_LEAST_POWER = 0.25
_POWERS_IN_A_DOUBLING = 3
POWERS = _LEAST_POWER * 2.0 ** (np.arange(25) / _POWERS_IN_A_DOUBLING)
_MOST_ROWS = 2048
_SPANS = np.linspace(0, 1, 20)
_OVERRUN = 1.25  # of a span, so that its last burst has a stretch after it
_WINDOWS = 18
_LUCK = 1.15  # Poisson deviations
_LUCKY_BURSTS = 0.08  # times the root of the faults: what luck adds to the bursts even so
_LUCKY_DIP = 3.5  # Poisson deviations, since the deepest of many dips is taken
_STEPS = 6  # of a sliding window, in its own length


class History(NamedTuple):
    """Of one project, or of many with a row for each."""

    faults: Array
    log_rates: Array
    """The average rate when time t has weight t^p, for each p of POWERS. A high power is a short memory."""
    burstiness: Array
    """The share of the faults that stand out above the stretches on both sides, were the rest quiet."""
    past_bursts: Array
    """The part of that share whose next stretch has been tested. Clean testing can only raise it."""
    rebound: Array
    """The share of the faults that are missing from the deepest dip between two busier stretches."""

    def log_rate(self, power: Array | float) -> Array:
        """At any powers within the range of POWERS."""
        place = np.log2(np.atleast_1d(power) / _LEAST_POWER) * _POWERS_IN_A_DOUBLING
        below = np.minimum(place.astype(int), len(POWERS) - 2)
        part = (place - below).astype(self.log_rates.dtype)
        if below.ndim == 2:  # each project has its own powers
            below += len(POWERS) * np.arange(len(below))[:, None]
            return (1 - part) * self.log_rates.take(below) + part * self.log_rates.take(below + 1)
        return (1 - part) * self.log_rates[..., below] + part * self.log_rates[..., below + 1]


def read_history(data: FaultData) -> History:
    # With no faults the rates are next to nothing, and the late faults are all the forecast.
    faults = max(data.faults, 1e-9)
    rates = (POWERS + 1) * _weighted_faults(data) if data.faults else np.full(len(POWERS), faults)
    windows = _windows(data)
    shares = [_bursts(windows, 1.0), _bursts(windows, windows.is_past), _rebound(windows)] / windows.totals
    return History(np.array([faults], float), np.log(rates + 1e-30), *shares.mean(axis=1)[:, None])


def _weighted_faults(data: FaultData) -> Array:
    """Clean testing lowers every weight, and a new fault adds one. The forecast's good behaviour rests on that."""
    ends, lengths, powers = data.times / data.end, data.lengths / data.end, POWERS[:, None]
    is_spread = (data.inside > 0) & (lengths > 1 / _MOST_ROWS)
    end, length = ends[is_spread], lengths[is_spread]
    areas = (end ** (powers + 1) - np.maximum(end - length, 0) ** (powers + 1)) / (powers + 1)

    # The others lie at points, and close neighbours are merged for speed.
    brief = np.where(is_spread, 0.0, data.inside)
    group = (ends * _MOST_ROWS).astype(int)
    faults = np.bincount(group, brief + data.at_end)
    total_time = np.bincount(group, brief * (ends - lengths / 2) + data.at_end * ends)
    times = total_time[faults > 0] / faults[faults > 0]
    return (areas / length) @ data.inside[is_spread] + times**powers @ faults[faults > 0]


class _Windows(NamedTuple):
    """A row for each span, and a column for each position of a window that slides along it."""

    counts: Array
    is_past: Array
    """0 until the window has ended, and 1 when as long again has passed."""
    totals: Array
    """The faults of each span."""


def _windows(data: FaultData) -> _Windows:
    """The spans are set by the last few faults. So clean testing moves none, and a new fault moves them little."""
    if data.faults <= 1:
        empty = np.zeros((1, _WINDOWS * _STEPS))
        return _Windows(empty, empty, np.ones(1))
    ranks = np.maximum(data.faults - 1 - _SPANS * (5 + data.faults / 30), 1)
    rows = np.searchsorted(data.cumulative, ranks)
    ends = data.times[rows] - data.lengths[rows] * (data.cumulative[rows] - ranks) / data.counts[rows]
    edges = np.outer(ends, np.linspace(0, _OVERRUN, _WINDOWS * _STEPS + 1))
    found, width = found_by(data, edges), np.maximum(edges[:, _STEPS, None], 1e-12 * data.end)
    is_past = np.clip((data.end - edges[:, _STEPS:]) / width, 0, 1)
    return _Windows(found[:, _STEPS:] - found[:, :-_STEPS], is_past, ranks)


def _rebound(windows: _Windows) -> Array:
    """In faults. A curve with one peak has none."""
    counts = windows.counts
    before, after = np.maximum.accumulate(counts, axis=1), np.maximum.accumulate(counts[:, ::-1], axis=1)
    rim = np.minimum(before, after[:, ::-1])
    return np.maximum((rim - counts - _LUCKY_DIP * np.sqrt(np.abs(rim + counts))).max(axis=1), 0.0)


def _bursts(windows: _Windows, weights: Array | float) -> Array:
    """In faults, each burst with the weight of the window after it. A steady fall has none."""
    counts = windows.counts
    middle, sides = counts[:, _STEPS:-_STEPS], np.maximum(counts[:, : -2 * _STEPS], counts[:, 2 * _STEPS :])
    bursts = np.maximum(middle - sides - _LUCK * np.sqrt(np.abs(middle)), 0)
    total = (bursts * np.broadcast_to(weights, counts.shape)[:, 2 * _STEPS :]).sum(axis=1) / _STEPS
    return np.maximum(total - _LUCKY_BURSTS * np.sqrt(windows.totals), 0.0)


def found_by(data: FaultData, times: Array) -> Array:
    """The faults found by each time, were each row's spread evenly over it."""
    return np.interp(times, np.append(0.0, data.times), np.append(0.0, data.cumulative))
