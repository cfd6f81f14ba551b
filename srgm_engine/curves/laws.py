"""Four standard laws, and the two ways to make a distribution of time from one.

With z = (t - loc)/scale a law is truncated at t = 0; with z = (ln t - loc)/scale it is a log law.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from srgm_engine import special
from srgm_engine.curves.base import Distribution, Formula
from srgm_engine.data import Array

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
TAIL = 40.0  # exp(-TAIL) is lost in rounding beside 1
_ROOT_HALF = np.sqrt(0.5)
_FEW = 500  # values, for which a call to numpy costs more than the arithmetic


@dataclass(frozen=True)
class Law:
    cumulative_hazard: Formula
    log_density: Formula

    def cumulative_hazard_since(self, start: Array, step: Array) -> Array:
        return self.cumulative_hazard(start + step) - self.cumulative_hazard(start)

    def log_density_since(self, start: Array, step: Array) -> Array:
        return self.log_density(start + step) + self.cumulative_hazard(start)

    def truncated(self) -> Distribution:
        return Distribution(
            lambda t, loc, scale: self.cumulative_hazard_since(-loc / scale, t / scale),
            lambda t, loc, scale: self.log_density_since(-loc / scale, t / scale) - np.log(scale),
        )

    def logged(self) -> Distribution:
        def log_density(t: Array, loc: Array, scale: Array) -> Array:
            log_t = np.log(t)
            return self.log_density((log_t - loc) / scale) - np.log(scale) - log_t

        return Distribution(
            lambda t, loc, scale: self.cumulative_hazard((np.log(t) - loc) / scale), log_density
        )


class _Normal(Law):
    """Far in the right tail the hazards are huge and nearly equal, so their difference is expanded."""

    FAR = 20.0

    def cumulative_hazard_since(self, start: Array, step: Array) -> Array:
        hazard = super().cumulative_hazard_since(start, step)
        far = start > self.FAR
        if np.count_nonzero(far):
            ratio = special.erfcx((start + step) * _ROOT_HALF) / special.erfcx(start * _ROOT_HALF)
            hazard = np.where(far, step * (start + step / 2) - np.log(ratio), hazard)
        return hazard

    def log_density_since(self, start: Array, step: Array) -> Array:
        at_start, far = self.log_density(start) + self.cumulative_hazard(start), start > self.FAR
        if np.count_nonzero(far):
            tail = -np.log(special.erfcx(start * _ROOT_HALF) / 2) - LOG_ROOT_TWO_PI
            at_start = np.where(far, tail, at_start)
        return at_start - step * (start + step / 2)


class _ExtremeMin(Law):
    def cumulative_hazard_since(self, start: Array, step: Array) -> Array:
        return np.exp(start + step) * -np.expm1(-step)

    def log_density_since(self, start: Array, step: Array) -> Array:
        return start + step - self.cumulative_hazard_since(start, step)


def softplus(z: Array) -> Array:
    """ln(1 + exp(z)). On many values, numpy's logaddexp can be several times slower than this."""
    if np.size(z) <= _FEW:
        return np.logaddexp(0.0, z)
    return np.maximum(z, 0.0) + np.log1p(np.exp(-np.abs(z)))


def log1mexp(x: Array) -> Array:
    """ln(1 - exp(-x)) for x >= 0, in a form that keeps its digits at both ends."""
    return -np.log1p(1 / np.expm1(x + 0.0))  # the sum turns -0 into 0


def log_gumbel_cdf(z: Array) -> Array:
    """ln(1 - exp(-exp(z))), the log cdf of the Gumbel law of minima, to absolute precision for any z."""
    kept = np.maximum(z, -TAIL)
    return np.log(-np.expm1(-np.exp(kept))) + np.minimum(z + TAIL, 0.0)


def log_expm1(z: Array) -> Array:
    """ln(exp(exp(z)) - 1), likewise."""
    return np.exp(z) + log_gumbel_cdf(z)


NORMAL = _Normal(lambda z: -special.log_ndtr(-z), lambda z: -0.5 * z * z - LOG_ROOT_TWO_PI)
LOGISTIC = Law(softplus, lambda z: z - 2 * softplus(z))
EXTREME_MAX = Law(
    lambda z: np.where(z > TAIL, z, np.log1p(1.0 / np.expm1(np.exp(-z)))), lambda z: -z - np.exp(-z)
)
EXTREME_MIN = _ExtremeMin(np.exp, lambda z: z - np.exp(z))
