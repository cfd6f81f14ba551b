"""The EM algorithm of Ohishi, Okamura and Dohi (2009, equations 17 to 21), for the exponential and
the four extreme-value models.

In each of them z = sign (x - loc)/scale, with x the time or its logarithm, follows the Gumbel law
of minima. Faults before time 0 or after the end are the missing part of such a sample, and so are
the places of counted faults within their periods.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from srgm_engine.curves.laws import log_gumbel_cdf
from srgm_engine.data import Array
from srgm_engine.estimation.likelihood import PoissonLikelihood
from srgm_engine.estimation.newton import TOLERANCE, derivatives
from srgm_engine.estimation.objective import LONG_ROWS, Objective
from srgm_engine.estimation.search import Optimum, refine

ROUNDS = 60
_LONGEST_MOVE = 2  # a longer one could land on the plateau near a limit
LEAST_SEEN = 0.01  # EM starts where at least this share of the sample is observed: elsewhere it hardly moves

# Tanh-sinh nodes for the mean over a stretch, as minus the log of the share of it that lies beyond.
_ANGLES = np.linspace(-3.2, 3.2, 65)
_SHARES, _BEYOND = 1 / (1 + np.exp(np.outer([-np.pi, np.pi], np.sinh(_ANGLES))))
_WEIGHTS = np.cosh(_ANGLES) * _SHARES * _BEYOND / np.sum(np.cosh(_ANGLES) * _SHARES * _BEYOND)

_LENGTHS = np.append(0.0, 2.0 ** np.arange(-6, 40))
_LOG_NARROW = -15  # in a narrower stretch, exp(z) is as good as uniform


def step(likelihood: PoissonLikelihood, omega: float, loc: float, scale: float) -> tuple[float, float, float]:
    """One E step and M step (equations 19 to 21). `omega` is the model's own: the faults after time 0."""
    law = likelihood.model.gumbel
    assert law
    z, log_weights = _expectation_step(likelihood, omega, loc, scale)
    weights = np.exp(log_weights - log_weights.max())
    log_size = log_weights.max() + np.log(weights.sum())
    weights /= weights.sum()

    def shift(stretch: float) -> float:
        """What to take from z, stretched, for the best location."""
        top = stretch * z.max()
        return top + np.log(weights @ np.exp(stretch * z - top))

    def expected(stretch: float) -> float:
        """The expected log-likelihood of the whole sample, for one fault."""
        return np.log(stretch) + stretch * (weights @ z) - shift(stretch)

    centred = z - shift(1.0)
    stretch = 1.0 if law.fixed_scale else 1 / (weights @ (centred * np.expm1(centred)))
    # The paper's update of the scale can overshoot, so it is shortened until it gains.
    for _ in range(50):
        if not expected(stretch) < expected(1.0) - 1e-14:
            break
        stretch = np.sqrt(stretch)
    scale /= stretch
    loc += law.sign * scale * shift(stretch)
    return float(np.exp(log_size + _log_after_zero(likelihood, loc, scale))), float(loc), float(scale)


def _z(likelihood: PoissonLikelihood, t: Array, loc: float, scale: float) -> Array:
    law = likelihood.model.gumbel
    assert law
    return law.sign * ((np.log(t) if law.logged else t) - loc) / scale


def _log_mass(low: Array, high: Array) -> Array:
    return log_gumbel_cdf(high + np.log(-np.expm1(low - high))) - np.exp(low)


def _log_after_zero(likelihood: PoissonLikelihood, loc: float, scale: float) -> float:
    return float(_log_mass(*np.sort(_z(likelihood, np.array([0.0, np.inf]), loc, scale))))


def _expectation_step(
    likelihood: PoissonLikelihood, omega: float, loc: float, scale: float
) -> tuple[Array, Array]:
    """The E step: the whole sample as values of z (n,) and the logs of their weights (n,)."""
    terms = likelihood.terms
    edges = _z(likelihood, np.append(terms.edges, np.inf), loc, scale)
    edges = np.append(-edges[-1], edges)  # the stretch before time 0 comes first
    low, high = np.minimum(edges[:-1], edges[1:]), np.maximum(edges[:-1], edges[1:])
    logs = np.full(len(low), -np.inf)
    logs[1:-1][terms.filled] = np.log(terms.counts)
    unseen = [0, -1]
    logs[unseen] = np.log(omega) - _log_after_zero(likelihood, loc, scale) + _log_mass(low, high)[unseen]
    used = logs > -np.inf
    low, high = low[used, None], high[used, None]
    # Within a stretch, exp(z) less its lowest value is exponential, cut off at the stretch's width.
    log_width = high + np.log(-np.expm1(low - high))
    width = np.exp(log_width)
    excess = np.where(
        _SHARES < 0.5, -np.log1p(_SHARES * np.expm1(-width)), -np.log(_BEYOND + _SHARES * np.exp(-width))
    )
    z = np.logaddexp(low, np.where(log_width < _LOG_NARROW, log_width + np.log(_SHARES), np.log(excess)))
    return (
        np.append(z, _z(likelihood, terms.failure_times, loc, scale)),
        np.append(logs[used, None] + np.log(_WEIGHTS), np.log(terms.ties)),
    )


class Ascent(NamedTuple):
    point: Array
    values: tuple[float, ...]  # the log-likelihood at the start and after each round
    converged: bool  # the gradient has vanished


def ascend(likelihood: PoissonLikelihood, point: Array) -> Ascent:
    """EM steps from a point of the search space, until the gradient vanishes or no step gains.

    Where most of the sample is missing a step is far too short. So each is followed for as long as
    the likelihood rises, and then the line from the point before, which undoes the zigzag.
    """
    values, before = [float(likelihood(point[None])[0])], point
    for _ in range(ROUNDS):
        if _predicted_gain(likelihood, point, values[-1]) < TOLERANCE:
            return Ascent(point, tuple(values), True)
        reached, _ = _line_search(likelihood, point, _stepped(likelihood, point) - point)
        reached, value = _line_search(likelihood, reached, reached - before)
        if not value > values[-1]:
            break
        before, point = point, reached
        values.append(value)
    return Ascent(point, tuple(values), False)


def _stepped(likelihood: PoissonLikelihood, point: Array) -> Array:
    law = likelihood.model.gumbel
    assert law
    omega, *shapes = (value.item() for value in likelihood.params(likelihood.full_point(point)))
    _, loc, scale = step(likelihood, omega, *law.location_scale(*shapes))
    return np.array(law.coordinates(likelihood.span, loc, scale))


def _line_search(objective: Objective, point: Array, direction: Array) -> tuple[Array, float]:
    """The highest point on a ray. The ray's own start is a candidate, so the objective cannot fall."""
    space, lengths = objective.model.space, _LENGTHS
    direction = np.where(np.isfinite(direction), direction, 0.0)
    lengths = lengths[lengths * np.abs(direction).max() <= _LONGEST_MOVE]
    for _ in range(4):
        points = np.clip(point + lengths[:, None] * direction, space.low, space.high)
        values = objective(points)
        best = int(values.argmax())
        near = np.linspace(lengths[max(best - 1, 0)], lengths[min(best + 1, len(lengths) - 1)], 12)
        lengths = np.unique(np.append(near, lengths[best]))
    return points[best], float(values[best])


def _predicted_gain(objective: Objective, point: Array, value: float) -> float:
    """Half the squared Newton decrement, g' |H|^-1 g / 2: the log-likelihood that is still to be had."""
    gradient, hessian = derivatives(objective, point[None], np.array([value]))
    eigenvalues, eigenvectors = np.linalg.eigh(hessian[0])
    return float(np.sum((gradient[0] @ eigenvectors) ** 2 / (np.abs(eigenvalues) + 1e-12)) / 2)


def first_start(likelihood: PoissonLikelihood) -> Array:
    """The highest point of the model's grid at which enough of the sample is observed."""
    law, space = likelihood.model.gumbel, likelihood.model.space
    assert law
    _, *shapes = space.params(likelihood.span, 1.0, *space.grid.T[..., None])
    ends = _z(likelihood, np.array([0.0, likelihood.data.end]), *law.location_scale(*shapes))
    starts = space.grid[_log_mass(*np.sort(ends).T) > np.log(LEAST_SEEN)]
    return starts[likelihood(starts).argmax()]


def em(objective: Objective, start: Array | None = None) -> Optimum:
    """The optimum by EM. Toward a limit of the model nearly all of the sample is missing and the
    steps vanish before the gradient does: there Newton's method carries on. At a maximum it only confirms."""
    coarse = objective.pooled(LONG_ROWS)
    assert isinstance(coarse, PoissonLikelihood)
    ascent = ascend(coarse, first_start(coarse) if start is None else start)
    return refine(objective, ascent.point[None])
