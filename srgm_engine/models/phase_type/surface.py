"""The likelihood of a phase-type model with its exact derivatives, for many starts at once.

A phase-type curve has a rational Laplace transform. It is inverted by the trapezoid rule on one fixed
hyperbola, z(u) = mu (1 + sin(i u - TILT)), which is the Talbot-type contour of Weideman and Trefethen.
That makes every term of the likelihood a fixed linear function of the transform at some 200 nodes,
however far apart the rates are. It is good to about 1e-10 of all the faults, so it serves the search,
while the reported likelihood comes from the curve itself.

Time is in spans. A point holds a share for each entry, and then ln(1 + rate) for each rate. A
phase contributes the factor (1 + rate)/(z + rate), which stays finite as its rate falls to zero.

In the shapes below, s is the number of starts, e of entries, q of nodes and n of terms: one for each
row with faults, and a last one for the whole observation. A point has 2 e coordinates.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srgm_engine.data import Array
from srgm_engine.estimation.likelihood import PoissonLikelihood

Complex = NDArray[np.complex128]

SLOWEST = math.log1p(1e-7)
_OVER = 40  # a phase is over, to the last digit, after this many mean times

# The contour. Each phase can raise the order of a pole by one, which calls for a wider contour and
# finer steps. The values are empirical: tests/engine/test_phase_type.py holds the fits that they give.
_MU, _MU_PER_PHASE = 2, 0.4  # where it crosses the real axis, over the length of the observation
_NODES, _NODES_PER_PHASE = 30, 1.5  # in each pi of u
_CUT_OFF = 130  # it ends where mu exp(u) times the earliest time is this, and exp(z t) is about 1e-16
_TILT = 0.6  # of the hyperbola's arms from the imaginary axis

_DAMPING = np.array([1e-9, 1e-5, 1e-3, 0.03, 0.5, 10.0])[:, None]  # Levenberg-Marquardt, all tried at once
_TOLERANCE = 1e-7  # a start is done when it gains less than this
_LONGEST_STEP = 1.5  # in a log rate


class Penalty(NamedTuple):
    """weight (ln remaining - goal)^2, which is taken from the likelihood to follow its profile."""

    goal: float
    weight: float


def fastest(likelihood: PoissonLikelihood) -> float:
    """The coordinate of a phase that is over before anything is observed."""
    return math.log1p(_OVER / _earliest(likelihood))


def _earliest(likelihood: PoissonLikelihood) -> float:
    terms = likelihood.terms
    return max(float(terms.failure_times.min(initial=terms.edges[1])) / likelihood.span, 1e-12)


def totals(points: Array, shapes: Array | None) -> Array:
    """The faults that ever enter by each entry, as multiples of the faults found."""
    shares, log_rates = np.split(points, 2, axis=-1)
    return shares * _paths(-1 / np.expm1(-log_rates), shapes)


def _paths(factors: NDArray, shapes: Array | None, axis: int = -1) -> NDArray:
    """The product of the factors from each entry to the end. Without shapes, the phases are a chain."""
    if shapes is None:
        return np.flip(np.flip(factors, axis).cumprod(axis), axis)
    return factors ** (shapes if axis == -1 else shapes[..., None])


def in_order(points: Array) -> Array:
    """The same chains with their rates rising: that form can draw every curve that the others can."""
    shares, log_rates = np.split(points.copy(), 2, axis=-1)
    while len(places := np.flatnonzero((np.diff(log_rates) < 0).any(axis=0))):
        for i in places:
            moved = -shares[:, i + 1] * np.expm1(np.minimum(log_rates[:, i + 1] - log_rates[:, i], 0.0))
            shares[:, i] += moved
            shares[:, i + 1] -= moved
            log_rates[:, i : i + 2].sort(axis=1)
    return np.hstack([shares, log_rates])


class PhaseSurface:
    """`shapes`, with a row for each point, makes the points mixtures of Erlangs; None, chains."""

    def __init__(self, likelihood: PoissonLikelihood, phases: int) -> None:
        terms, span = likelihood.terms, likelihood.span
        edges, failure_times = terms.edges / span, terms.failure_times / span
        mu, step = (_MU + _MU_PER_PHASE * phases) / edges[-1], math.pi / (_NODES + _NODES_PER_PHASE * phases)
        u = 1j * np.arange(0, math.log(_CUT_OFF / (mu * _earliest(likelihood))), step) - _TILT
        z = mu * (1 + np.sin(u))
        weights = step / math.pi * mu * np.cos(u)
        weights[0] /= 2
        means = np.exp(edges[:, None] * z) / z
        means[0] = 0
        kernel = np.vstack(
            [np.diff(means, axis=0)[terms.filled], np.exp(failure_times[:, None] * z), means[-1]]
        )
        # The real part of a complex product, as a real one over interleaved parts: (n, 2 q).
        self.kernel = np.conj(kernel * weights).view(float)
        self.z, self.faults = z, likelihood.faults
        self.counts = np.append(terms.counts, terms.ties)
        self.constant = (
            terms.constant + self.faults * math.log(self.faults) - terms.ties.sum() * math.log(span)
        )
        self.fastest = fastest(likelihood)

    def bounds(self, entries: int) -> tuple[Array, Array]:
        return np.repeat([0.0, SLOWEST], entries), np.repeat([np.inf, self.fastest], entries)

    def _factors(self, points: Array) -> Complex:
        return 1 / (1 + np.exp(-points[..., points.shape[-1] // 2 :, None]) * (self.z - 1))

    def terms(self, points: Array, shapes: Array | None) -> Array:
        """(..., n): what each point expects of each row and, last, of the whole observation."""
        paths = _paths(self._factors(points), shapes, axis=-2).view(float)
        transform = (points[..., None, : paths.shape[-2]] @ paths).reshape(-1, paths.shape[-1])
        return (transform @ self.kernel.T).reshape(*points.shape[:-1], -1)

    def value(self, points: Array, shapes: Array | None, penalty: Penalty | None = None) -> Array:
        terms = self.terms(points, shapes)
        values = np.log(terms[..., :-1]) @ self.counts - self.faults * terms[..., -1] + self.constant
        if penalty:
            left = totals(points, shapes).sum(axis=-1) - terms[..., -1]
            values -= penalty.weight * (np.log(self.faults * left) - penalty.goal) ** 2
        return np.where(np.isfinite(values), values, -np.inf)

    def derivatives(
        self, points: Array, shapes: Array | None, penalty: Penalty | None = None
    ) -> tuple[Array, Array, Array]:
        """The gradient (s, 2 e), minus the Hessian (s, 2 e, 2 e), and the Gauss-Newton part's diagonal.

        The objective is a sum of f(term), and each term is linear in the transform. So minus the Hessian
        is J' (-f'') J, with J the Jacobian of the terms, less f' times the terms' own second derivatives.
        """
        entries, factors = points.shape[1] // 2, self._factors(points)
        kernel = self.kernel
        if penalty:  # the total is the transform at zero, so it is one more point with one more row
            factors = np.dstack([factors, -1 / np.expm1(-points[:, entries:])])
            kernel = np.pad(kernel, ((0, 1), (0, 2)))
            kernel[-1] = -kernel[-2]
            kernel[-1, -2] = 1
        # (s, e, q): each entry's transform, and the derivative of each factor's log in its own log rate.
        paths, log_slopes = _paths(factors, shapes, axis=-2), 1 - factors
        via_rate = points[:, :entries, None] * paths  # the part of the transform that uses each rate
        via_rate = via_rate.cumsum(axis=1) if shapes is None else via_rate * shapes[..., None]
        first = np.concatenate([paths, log_slopes * via_rate], axis=1).view(float)
        jacobian = (first.reshape(-1, first.shape[-1]) @ kernel.T).reshape(*points.shape, -1)
        # `jacobian` is (s, 2 e, n). The terms are linear in the shares, so their rows give the terms.
        terms = (points[:, None, :entries] @ jacobian[:, :entries])[:, 0]

        rows = len(self.counts)
        # (s, n): f' and -f'' of each term.
        first_weights, second_weights = np.full(terms.shape, -float(self.faults)), np.zeros(terms.shape)
        first_weights[:, :rows] = self.counts / terms[:, :rows]
        second_weights[:, :rows] = first_weights[:, :rows] / terms[:, :rows]
        if penalty:
            first_weights[:, -1] = (
                -2 * penalty.weight * (np.log(self.faults * terms[:, -1]) - penalty.goal) / terms[:, -1]
            )
            second_weights[:, -1] = (2 * penalty.weight / terms[:, -1] + first_weights[:, -1]) / terms[:, -1]
        information = (jacobian * second_weights[:, None]) @ jacobian.transpose(0, 2, 1)
        scale = np.abs(np.einsum("bii->bi", information))

        # f' is carried back to the nodes, (s, 1, q), so that no term's own Hessian is ever formed.
        adjoint = np.conj((first_weights @ kernel).view(complex))[:, None]
        # How many times the path from entry i passes through rate j.
        incidence = (
            np.triu(np.ones((entries, entries))) if shapes is None else shapes[..., None] * np.eye(entries)
        )
        second = (np.concatenate([paths, log_slopes * via_rate], axis=1) * adjoint) @ log_slopes.transpose(
            0, 2, 1
        )
        mixed, paired = second.real[:, :entries] * incidence, second.real[:, entries:] * incidence
        diagonal = (adjoint * factors * log_slopes * via_rate).real.sum(axis=2)
        information[:, :entries, entries:] -= mixed
        information[:, entries:, :entries] -= mixed.transpose(0, 2, 1)
        information[:, entries:, entries:] -= (
            paired + np.triu(paired, 1).transpose(0, 2, 1) - diagonal[..., None] * np.eye(entries)
        )
        return (jacobian @ first_weights[..., None])[..., 0], information, scale

    def maximise(
        self, starts: Array, shapes: Array | None, steps: int, penalty: Penalty | None = None
    ) -> tuple[Array, Array]:
        """Damped Newton steps from each start: the points reached, and the objective there."""
        low, high = self.bounds(starts.shape[1] // 2)
        points = np.clip(starts, low, high)
        values = self.value(points, shapes, penalty)
        active = np.flatnonzero(values > -np.inf)
        for _ in range(steps):
            if not len(active):
                break
            own_shapes = None if shapes is None else shapes[active]
            if shapes is None:
                points[active] = in_order(points[active])
            trials = self._trials(points[active], own_shapes, penalty)
            reached = self.value(trials, None if own_shapes is None else own_shapes[:, None], penalty)
            gains = reached.max(axis=1) - values[active]
            better, choice = gains > 0, reached.argmax(axis=1)
            points[active[better]] = trials[better, choice[better]]
            values[active[better]] += gains[better]
            active = active[gains > _TOLERANCE]
        return in_order(points) if shapes is None else points, values

    def _trials(self, points: Array, shapes: Array | None, penalty: Penalty | None) -> Array:
        entries = points.shape[1] // 2
        low, high = self.bounds(entries)
        gradient, information, scale = map(np.nan_to_num, self.derivatives(points, shapes, penalty))
        unit = 1 / np.sqrt(scale + np.repeat([1e-100, 0.1], entries))
        # A coordinate that its own Newton step would carry well past a bound is put on that bound.
        target = points + 0.02 * gradient * unit**2
        at_bound = (target <= low) | (target >= high)
        unit = np.where(at_bound, 0.0, unit)
        scaled = np.nan_to_num(information * unit[:, :, None] * unit[:, None, :], posinf=0.0, neginf=0.0)
        eigenvalues, eigenvectors = np.linalg.eigh(scaled)
        along = ((gradient * unit)[:, None] @ eigenvectors) / (np.abs(eigenvalues)[:, None] + _DAMPING)
        moves = along @ eigenvectors.transpose(0, 2, 1) * unit[:, None]
        moves /= np.maximum(np.abs(moves[..., entries:]).max(axis=2, keepdims=True) / _LONGEST_STEP, 1.0)
        return np.clip(np.where(at_bound, target, points)[:, None] + moves, low, high)
