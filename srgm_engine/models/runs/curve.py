"""The mean curve and the likelihood of a model that gives each test run its own chance of a fault."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from srgm_engine.curves.base import Formula
from srgm_engine.curves.space import ParametricCurve
from srgm_engine.curves.tallies import CountDistribution, NonPoissonCurve, poisson, poisson_binomial
from srgm_engine.data import Array, FaultData, RunData
from srgm_engine.estimation.objective import Objective
from srgm_engine.models.runs.sums import Series, block_rule, ladder, scattered_rule

LAST_RUN = 1e100  # sums that go further are taken to infinity
TERM_BY_TERM = 200  # longer series are summed in blocks

# Blocks, as multiples of their start, over which a sum to infinity is followed before its tail is added.
_ONWARD = 1.15 ** np.arange(120)


@dataclass(frozen=True)
class RunCurve(NonPoissonCurve):
    """M is the sum of the runs' chances, and is straight within a run. Sums take one parameter point."""

    run_hazard: Formula  # -ln(1 - h) of run i
    tail: Formula | None = None  # the hazard of all the runs after run i, where that can be finite
    is_poisson: bool = False  # the analogue, in which h is the mean of a Poisson count

    def chance(self, i: Array, *params: Array) -> Array:
        return -np.expm1(-self.run_hazard(i, *params))

    def increments(self, t: Array, *params: Array) -> Array:
        return _sums(self.chance, self.remaining, t, params)

    def cumulative(self, t: Array, *params: Array) -> Array:
        return np.cumsum(self.chance(np.arange(1, t[-1] + 1), *params), axis=-1)[..., t.astype(int) - 1]

    def cumulative_hazard(self, t: Array, *params: Array) -> Array:
        return (
            self.increments(t, *params)
            if self.is_poisson
            else _sums(self.run_hazard, self.hazard_after, t, params)
        )

    def log_intensity(self, t: Array, *params: Array) -> Array:
        return np.log(self.chance(np.ceil(t), *params))

    def hazard_after(self, t: Array, *params: Array) -> Array:
        if not self.tail:
            return super().remaining(t, *params)
        run = np.floor(t) + 1
        return (run - t) * self.run_hazard(run, *params) + self.tail(run, *params)

    def remaining(self, t: Array, *params: Array) -> Array:
        if not self.tail:
            return super().remaining(t, *params)
        run = np.floor(t) + 1
        edges = np.round(run[..., None] * _ONWARD)
        points, weights = block_rule(edges[..., :-1], edges[..., 1:])
        near = (self.chance(points, *(value[..., None, None] for value in params)) * weights).sum((-2, -1))
        # That far out, a chance and its hazard are the same.
        return (run - t) * self.chance(run, *params) + near + self.tail(edges[..., -1], *params)

    def final_hazard(self, remaining: Any, t: Any, *params: Array) -> Any:
        if self.is_poisson:
            return remaining
        hazard = self.hazard_after(np.asarray(t, dtype=float), *params).reshape(np.shape(remaining))
        return np.where(np.isinf(remaining), np.inf, hazard)

    def chances(self, start: float, end: float, *params: Array) -> tuple[Array, Array]:
        """Chances that stand for the whole runs after `start` up to `end`, and how many runs each is for."""
        points, weights = _series(self.chance, params, end).rule(start, end)
        return self.chance(points, *params), weights

    def count_distribution(self, start: float, end: float, *params: Array) -> CountDistribution:
        if self.is_poisson:
            return poisson(self.increments(np.array([start, end]), *params).item())
        if end > LAST_RUN and np.isinf(self.remaining(np.array([start]), *params)):
            return poisson(math.inf)
        start, end = np.floor(np.minimum([start, end], LAST_RUN) + 1e-9)
        return poisson_binomial(*self.chances(start, end, *params))


def _series(term: Formula, params: tuple[Array, ...], reach: float) -> Series:
    # A few fixed reaches, so that the many questions put to one fit share their blocks.
    bits = next(bits for bits in (14, 22, 44, 334) if min(reach, LAST_RUN) < 2.0**bits)
    return _cached_series(term, tuple(value.item() for value in params), bits)


@lru_cache(maxsize=128)
def _cached_series(term: Formula, values: tuple[float, ...], bits: int) -> Series:
    params = np.array(values)[:, None]
    return Series.of(lambda i: term(i, *params), 2.0**bits)


def _sums(term: Formula, rest: Formula, t: Array, params: tuple[Array, ...]) -> Array:
    starts, ends = t[..., :-1], t[..., 1:]
    near = (starts <= ends) & (ends <= LAST_RUN)
    sums = np.full(starts.shape, np.nan)
    sums[near] = _series(term, params, ends[near].max(initial=0.0)).between(starts[near], ends[near])
    if (far := ends > LAST_RUN).any():
        sums[far] = rest(starts[far], *params)
    return sums


class _Rule(NamedTuple):
    """Points that stand for the failing runs, followed by points that stand for the clean ones."""

    points: Array
    failing: Array  # the weights of each kind
    clean: Array


def _edges(first: float, last: float, rough: bool) -> Array:
    """A falling chance bends most in the first runs; a rising one at the first fault or at the end."""
    if rough:
        return np.concatenate([ladder(last, 2.5), [first, last - 1]])
    if last <= TERM_BY_TERM:
        return np.arange(last)
    steps = ladder(last, 2.5)[2:]
    return np.concatenate([ladder(last, 1.7)[3:], first - steps, first + ladder(last, 1.6)[3:], last - steps])


@lru_cache(maxsize=16)
def _rule_to_last_fault(data: RunData, rough: bool) -> tuple[Array, ...]:
    edges, order = _edges(data.failing[0], data.end, rough), 2 if rough else 5
    clean = data.times[data.results == 0]
    return (*scattered_rule(data.failing, edges, order), *scattered_rule(clean, edges, order))


@lru_cache(maxsize=64)
def _rule(data: RunData, rough: bool) -> _Rule:
    """The clean runs after the last fault are never listed: the release decision adds millions."""
    last = data.span
    failing, failing_weights, clean, clean_weights = _rule_to_last_fault(data.head(int(last)), rough)
    blocks = math.ceil(math.log(data.end / last) / (1.0 if rough else 0.12))
    edges = np.unique(np.round(np.geomspace(last, data.end, blocks + 1)))
    quiet, quiet_weights = block_rule(edges[:-1], edges[1:])
    used = quiet_weights > 0
    return _Rule(
        np.concatenate([failing, clean, quiet[used]]),
        failing_weights,
        np.append(clean_weights, quiet_weights[used]),
    )


class RunLikelihood(Objective):
    """Bernoulli, or its Poisson analogue. It costs a few hundred terms however many runs there are."""

    ROUGH = 100  # asked for fewer rows than this, it gives an approximation that is good for a grid

    def __init__(self, model: ParametricCurve, data: FaultData, rows: int | None = None) -> None:
        assert isinstance(data, RunData) and isinstance(model.curve, RunCurve)
        super().__init__(model, data)
        self.curve, self.rule = model.curve, _rule(data, rough=rows is not None)
        self.rows = len(self.rule.points)

    def pooled(self, rows: int) -> Objective:
        return RunLikelihood(self.model, self.data, rows) if rows < self.ROUGH < self.rows else self

    def value(self, *params: Array) -> Array:
        rule = self.rule
        hazard, split = self.curve.run_hazard(rule.points, *params), len(rule.failing)
        chance = -np.expm1(-hazard[..., :split])
        if self.curve.is_poisson:
            return (np.log(chance) - chance) @ rule.failing + np.expm1(-hazard[..., split:]) @ rule.clean
        return np.log(chance) @ rule.failing - hazard[..., split:] @ rule.clean

    def concentrated(self, *params: Array) -> tuple[Array, Array]:
        raise NotImplementedError("A chance cannot be scaled.")
