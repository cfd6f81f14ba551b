"""What earlier releases say: how far the forecast would have missed on them, at the same age."""

from collections.abc import Sequence

import numpy as np

from ..data import Array, FaultData
from .history import found_by, read_history
from .paths import Paths, draws
from .prior import Prior
from .scenarios import KNOTS

_MOST_RELEASES = 8
_HALF_TRUST = 3.0  # releases
_SMOOTHING = 0.25  # faults
_WIDTH = 0.5
_SCENARIOS = 256


def correction(earlier: Sequence[FaultData], age: float, prior: Prior, times: Array) -> Array:
    """The factor on the rate at each of `times`, which are counted from `age` and in units of it."""
    useful = [release for release in earlier if _goes_past(release, age)][-_MOST_RELEASES:]
    if not useful:
        return np.ones(len(times))
    misses = np.array([_misses(release, age, prior) for release in useful])
    shift = np.median(misses, axis=0) * len(useful) / (len(useful) + _HALF_TRUST)
    # Today's rate is known from this release's own data.
    return np.exp(np.interp(times, KNOTS, shift) * times / (times + 0.03))


def _goes_past(release: FaultData, age: float) -> bool:
    return release.end > age * (1 + 1e-9) and release.faults > 0


def _misses(release: FaultData, age: float, prior: Prior) -> Array:
    """The log of the faults found over those forecast, in a window about each knot. It holds past the end."""
    rates = Paths(read_history(_first(release, age)), prior, draws(_SCENARIOS)).rate(KNOTS[:, None])
    typical = np.median(rates, axis=1)
    forecast = np.append(0, np.cumsum(np.diff(KNOTS) * (typical[1:] + typical[:-1]) / 2))
    last = min(release.end / age - 1, KNOTS[-1])
    middles = np.minimum(KNOTS, last)
    reach = _WIDTH * (middles + 0.25)
    window = np.clip([middles - reach, middles + reach], 0, last)
    found, expected = found_by(release, age * (1 + window)), np.interp(window, KNOTS, forecast)
    return np.log((found[1] - found[0] + _SMOOTHING) / (expected[1] - expected[0] + _SMOOTHING))


def _first(release: FaultData, age: float) -> FaultData:
    """The release up to `age`, with its share of a period that is cut there."""
    rows = int(np.searchsorted(release.times, age * (1 + 1e-9), side="right"))
    times, inside, at_end = release.times[:rows], release.inside[:rows], release.at_end[:rows]
    start = times[-1] if rows else 0.0
    part = round(release.inside[rows] * max(age - start, 0) / release.lengths[rows])
    return FaultData(np.append(times, max(age, start)), np.append(inside, part), np.append(at_end, 0))
