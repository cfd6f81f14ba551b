"""A projected, damped Newton method for a maximum inside a box, from many starts in one array call.

Derivatives are central differences. The Hessian's eigenvalues are replaced by their absolute values,
so that a step rises where the function is not concave, and several trust radii are tried at once.
In the shapes below, s is the number of starts and d of coordinates.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from srgm_engine.data import Array

# From points (..., d) to values (...), which are -inf where the function is not defined.
Function = Callable[[Array], Array]

DIFFERENCE_STEP = 3e-4
TOLERANCE = 1e-6  # a start is done when a step's predicted and actual gains are both below this
MOST_STEPS = 200
_CLIFF = 1e100  # a difference this large has left the function's domain
_LEAST_CURVATURE = 1e-12
_BOUND_CURVATURE = 1e9  # holds a coordinate on its bound
_SHORT_STEP = 0.4  # shorter than the steps along a tail, so the plain Newton step is tried first
_CLEAR_CURVATURE = 0.01  # along a flatter ridge, the trial steps go further
_LAST_STEP = 1e-3  # it hardly leaves the points that gave the derivatives, so it is taken unchecked
_UNIT = np.ones((1, 1))

# Each trial step is a limit on its length along every principal direction, and a stretch of the
# flattest one. Stretching crosses the long tails that lead to a model's limits in a few steps.
_TRUST_RADII = np.array([2.0, 4.0, 9.0, 0.7, 0.2, 0.05, 0.01, 0.001])[:, None]
_LEAST_MOVES = -_TRUST_RADII
_STRETCH = np.array([1.0, 2.2, 6.0, 1.0, 1.0, 1.0, 1.0, 1.0])


@cache
def _stencil(size: int) -> tuple[Array, Array]:
    """Offsets (m, d) for central differences, and the weights (m, d + d d) that turn the
    function's differences there into the gradient followed by the flattened Hessian.
    """
    unit = np.eye(size)
    pairs = list(itertools.combinations(range(size), 2))
    moves = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    gradient = np.zeros((len(moves), size))
    gradient[:size] = unit / (2 * DIFFERENCE_STEP)
    hessian = np.zeros((len(moves), size, size))
    hessian[range(size), range(size), range(size)] = 1
    for row, (i, j) in enumerate(pairs, size):
        for move, weight in ((row, 0.5), (i, -0.5), (j, -0.5)):
            hessian[move, i, j] = hessian[move, j, i] = weight
    flat = hessian.reshape(len(moves), -1) / DIFFERENCE_STEP**2
    return DIFFERENCE_STEP * np.vstack([moves, -moves]), np.block([[gradient, flat], [-gradient, flat]])


@cache
def _stretches(size: int) -> Array:
    stretches = np.ones((len(_STRETCH), size))
    stretches[:, -1] = _STRETCH
    return stretches


@cache
def _centred(size: int) -> Array:
    return np.vstack([np.zeros(size), _stencil(size)[0]])


def _without_cliffs(differences: Array) -> Array:
    """Beside a cliff, treat the missing side as level and let the trial steps find the way."""
    return np.where(np.abs(differences) < _CLIFF, differences, 0.0)


def derivatives(function: Function, points: Array, values: Array) -> tuple[Array, Array]:
    """The gradient (s, d) and Hessian (s, d, d) at `points` (s, d), where the function has `values` (s,)."""
    size = points.shape[1]
    offsets, weights = _stencil(size)
    differences = function(points[:, None] + offsets) - values[:, None]
    terms = _without_cliffs(differences).dot(weights)
    return terms[:, :size], terms[:, size:].reshape(-1, size, size)


def hessian_along(function: Function, point: Array, value: Array, directions: Array) -> Array:
    """The Hessian (k, k) of moves along `directions` (k, d) from `point` (d,), which has `value` (1,)."""
    origin = np.zeros((1, len(directions)))
    return derivatives(lambda moves: function(point + moves @ directions), origin, value)[1][0]


def maximise(
    function: Function,
    starts: Array,
    low: Array,
    high: Array,
    *,
    steps: int = MOST_STEPS,
    tolerance: float = TOLERANCE,
    race: bool = False,
) -> tuple[Array, Array]:
    """The local maximum (s, d) reached from each of the `starts`, and its value (s,). No step goes down.

    In a `race` only the highest matters, so a start is given up when it is too slow ever to catch the leader.
    """
    best_points = np.minimum(np.maximum(starts, low), high)
    if len(starts) == 1 and len(low):
        return _maximise_one(function, best_points, low, high, steps, tolerance)
    maxima = function(best_points)
    active = np.flatnonzero(maxima > -np.inf).tolist()
    for step in range(steps if len(low) else 0):
        points, values = best_points.take(active, 0), maxima.take(active)
        rival = maxima.max() if race else -math.inf
        if len(active) == 1:
            best_points[active], maxima[active] = _maximise_one(
                function, points, low, high, steps - step, tolerance, rival
            )
        if len(active) <= 1:
            break
        newton, axes, predicted_gains = _newton_steps(function, points, values, low, high)
        trials = _trials(points, newton, axes, low, high)
        reached, moving = function(trials), []
        for row, (start, best) in enumerate(zip(active, reached.argmax(axis=1).tolist())):
            value = reached.item(row, best)
            if (gain := value - values.item(row)) > 0:
                best_points[start], maxima[start] = trials[row, best], value
            if _goes_on(gain, predicted_gains.item(row), rival - value, tolerance):
                moving.append(start)
        active = moving
    return best_points, maxima


def _goes_on(gain: float, predicted_gain: float, behind: float, tolerance: float) -> bool:
    """A gain that is both tiny and predicted marks a maximum, and so does no gain at all."""
    can_catch_up = gain * MOST_STEPS > behind
    return can_catch_up and gain > tolerance / 100 and (gain > tolerance or predicted_gain > tolerance)


def _newton_steps(
    function: Function, points: Array, values: Array, low: Array, high: Array
) -> tuple[Array, Array, Array]:
    """Each step (s, d) along the principal axes, those axes as rows (s, d, d), and the predicted gain (s,)."""
    gradient, hessian = _held_at_bounds(*derivatives(function, points, values), points, low, high)
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    along = (gradient[:, None] @ eigenvectors)[:, 0]
    newton = along / (np.abs(eigenvalues) + _LEAST_CURVATURE)
    return newton, eigenvectors.transpose(0, 2, 1), 0.5 * (along * newton).sum(axis=1)


def _held_at_bounds(
    gradient: Array, hessian: Array, points: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    at_bound = np.where(gradient > 0, points >= high, points <= low)
    if not np.count_nonzero(at_bound):
        return gradient, hessian
    crossed = at_bound[..., None] | at_bound[..., None, :]
    return np.where(at_bound, 0.0, gradient), np.where(crossed, -_BOUND_CURVATURE * np.eye(len(low)), hessian)


def _trials(points: Array, newton: Array, axes: Array, low: Array, high: Array) -> Array:
    """The trial points (..., radii, d) for Newton steps (..., d) along the `axes`."""
    moves = np.minimum(np.maximum(newton[..., None, :] * _stretches(len(low)), _LEAST_MOVES), _TRUST_RADII)
    return np.minimum(np.maximum(points[..., None, :] + moves @ axes, low), high)


def _maximise_one(
    function: Function,
    start: Array,
    low: Array,
    high: Array,
    steps: int,
    tolerance: float,
    rival: float = -math.inf,
) -> tuple[Array, Array]:
    """`maximise` for one start (1, d). Here the number of array calls sets the cost, so each value comes with
    its derivatives, and the trial steps are left out wherever the plain Newton step does what it predicts."""
    point, here = start[0], _expansion(function, start[0])
    value, box = here.value, (low.tolist(), high.tolist())
    for _ in range(steps if value > -np.inf else 0):
        gradient, hessian = here.gradient, here.hessian
        if _room(point, box) <= 0:
            gradient, hessian = _held_at_bounds(gradient, hessian, point, low, high)
        eigenvalues, axes = _principal_axes(hessian)
        along = axes.dot(gradient).tolist()
        newton = [slope / (abs(size) + _LEAST_CURVATURE) for slope, size in zip(along, eigenvalues)]
        predicted_gain, length = sum(map(operator.mul, along, newton)) / 2, max(map(abs, newton))

        near_peak = length < _SHORT_STEP and eigenvalues[-1] < -_CLEAR_CURVATURE and not here.beside_cliff
        if near_peak and _room(target := point + np.dot(newton, axes), box) >= 0:
            if length < _LAST_STEP and predicted_gain < 100 * tolerance:
                return target[None], np.array([value + predicted_gain])
            if predicted_gain > tolerance:
                here = _expansion(function, target)
                if here.value - value > predicted_gain / 2:
                    point, value = target, here.value
                    continue

        trials = _trials(point, np.array(newton), axes, low, high)
        reached = function(trials)
        best = reached.argmax()
        gain = reached.item(best) - value
        if gain > 0:
            point, value = trials[best], reached.item(best)
        if not _goes_on(gain, predicted_gain, rival - value, tolerance):
            break
        here = _expansion(function, point)
    return point[None], np.array([value])


def _room(point: Array, box: tuple[list[float], list[float]]) -> float:
    """The distance to the nearest bound, which is negative outside."""
    place = point.tolist()
    return min(*map(operator.sub, place, box[0]), *map(operator.sub, box[1], place))


class _Expansion(NamedTuple):
    value: float
    gradient: Array
    hessian: Array
    beside_cliff: bool


def _expansion(function: Function, point: Array) -> _Expansion:
    size = len(point)
    values = function(point + _centred(size))
    value = values.item(0)
    differences = values[1:] - value
    beside_cliff = not differences.dot(differences) < _CLIFF
    terms = (_without_cliffs(differences) if beside_cliff else differences).dot(_stencil(size)[1])
    return _Expansion(value, terms[:size], terms[size:].reshape(size, size), beside_cliff)


def _principal_axes(hessian: Array) -> tuple[list[float], Array]:
    """Rising eigenvalues, and eigenvectors as rows. For the commonest sizes, LAPACK's overhead is avoided."""
    if len(hessian) == 1:
        return [hessian.item()], _UNIT
    if len(hessian) == 2:
        (a, b), (_, c) = hessian.tolist()
        angle = math.atan2(2 * b, a - c) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        cross = 2 * b * sin * cos
        eigenvalues = [a * sin * sin - cross + c * cos * cos, a * cos * cos + cross + c * sin * sin]
        return eigenvalues, np.array([[-sin, cos], [cos, sin]])
    values, vectors = np.linalg.eigh(hessian)
    return values.tolist(), vectors.T
