"""The models of Table 1 in Pham (2018), and the regression curves of Ohishi, Okamura and Dohi (2009).

`logistic-fault` is Pham's own model (equation 3). `gompertz-curve` is Ohishi's equation 1, with the
jump at time 0 of equation 3.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from srgm_engine.curves.base import Distribution, Finite
from srgm_engine.curves.laws import EXTREME_MAX, LOGISTIC, Law, log1mexp, log_expm1, softplus
from srgm_engine.curves.space import Axis, Space
from srgm_engine.data import Array, FaultData
from srgm_engine.estimation.likelihood import JumpLikelihood
from srgm_engine.models.model import Family, Model, ids
from srgm_engine.models.pham import dependent
from srgm_engine.models.pham.imperfect import Imperfect
from srgm_engine.models.srats import LOG_RATE
from srgm_engine.models.weibull import LARGEST_LOG, LOG_HAZARD, exponent, representable

_NONE = -20.0  # the log of a term that is too small to matter
_LOG_RATE = Axis(
    name="log_rate", low=-10, high=14, grid=(-1, 0, 0.7, 1.3, 1.8, 2.3, 2.8, 3.4, 4, 5, 6.5)
)  # ln(b span)
# As in the truncated logistic model: asinh of b span - ln(beta).
_ASINH_Z = Axis(
    name="asinh_z",
    low=-3.7,
    high=7,
    grid=np.arcsinh([-4, -1.5, 0, 1, 2, 3, 4.5, 6.5, 9, 12, 17, 25, 35, 50]).tolist(),
)
# The log of the faults that come in, against those at the start.
_LOG_INFLOW = Axis(name="log_inflow", low=_NONE, high=20, grid=(-3, -1.5, -0.5, 0.5, 2, 3.5, 6), closed=True)
_ASINH_LOG_BETA = Axis(
    name="asinh_log_beta", low=-4.5, high=7.1, grid=(-2, -0.7, 0.7, 1.6, 2.3, 3, 4.5), stop_early=True
)  # asinh of ln(beta)


def _beta(asinh_z: Array, log_rate: Array) -> Array:
    log = np.exp(log_rate) - np.sinh(asinh_z)
    return np.where(log < LARGEST_LOG, np.exp(log), np.nan)


def _inflow(log_inflow: Array) -> Array:
    """Exactly none at the end of its axis: the least trickle would leave the total without a limit."""
    return np.where(log_inflow > _NONE, np.exp(log_inflow), 0.0)


def _pham_zhang(
    span: float, size: Array, asinh_log_beta: Array, log_rate: Array, log_inflow: Array, log_fade: Array
) -> tuple[Array, ...]:
    alpha = np.exp(log_fade)
    a = size * _inflow(log_inflow) / -np.expm1(-alpha)
    return a, np.exp(log_rate) / span, alpha / span, np.exp(np.sinh(asinh_log_beta)), size


def _asinh_log_beta(asinh_z: float, log_rate: float) -> float:
    """The truncated logistic model's beta, as a coordinate."""
    return max(np.arcsinh(np.exp(log_rate) - np.sinh(asinh_z)), _ASINH_LOG_BETA.low)


def _log_odds(log_x: Array, beta: Array) -> Array:
    """ln((exp(x) - 1)/beta). Its softplus is a hazard that starts slowly and ends as x does."""
    return log_expm1(log_x) - np.log(beta)


def _log_density(log_x: Array, beta: Array, weight: Array, growth: Array) -> Array:
    """For the hazard `weight` softplus(log odds), where `growth` is d ln x / dt."""
    x = np.exp(log_x)
    slope = -np.logaddexp(np.log(beta) - x, log1mexp(x))
    return np.log(weight * growth) + log_x + slope - weight * softplus(_log_odds(log_x, beta))


def _inflexion(
    span: float, size: Array, log_hazard: Array, log_rate: Array, asinh_log_beta: Array
) -> tuple[Array, ...]:
    beta, b = np.exp(np.sinh(asinh_log_beta)), np.exp(log_rate) / span
    return size, b * np.exp(log_hazard) / softplus(_log_odds(log_rate, 1 + beta)), b, beta


def _logistic_as_inflexion(asinh_z: float, log_rate: Any) -> tuple[Any, ...]:
    log_beta = np.exp(log_rate) - np.sinh(asinh_z)
    log_hazard = np.log(softplus(log_expm1(log_rate) - softplus(log_beta)))
    return log_hazard, log_rate, _asinh_log_beta(asinh_z, log_rate)


def _vtub(
    span: float, size: Array, log_hazard: Array, log_rate: Array, asinh_log_beta: Array, log_b: Array
) -> tuple[Array, ...]:
    b, beta = np.exp(log_b), representable(np.sinh(asinh_log_beta) + log1mexp(np.exp(log_rate)))
    alpha = np.exp(log_hazard) / softplus(_log_odds(log_rate, beta))
    return size, representable(log_rate - b * np.log(span)), b, alpha, beta


def _inflexion_as_vtub(log_hazard: float, log_rate: float, asinh_log_beta: float) -> tuple[Any, ...]:
    return (
        log_hazard,
        log_rate,
        np.arcsinh(softplus(np.sinh(asinh_log_beta)) - log1mexp(np.exp(log_rate))),
        0.0,
    )


class _Delayed(Model):
    """With a huge beta nothing is found until a sharp start, which is best put just before the first fault."""

    def lattices(self, data: FaultData) -> list[Array]:
        first = max(data.times[data.counts > 0][0] / data.span, 1e-9) * np.array([0.2, 0.6, 0.95])
        sharp = self.space.lattice[:, :3, -1:].copy()
        power = np.exp(sharp[..., 3]) if sharp.shape[-1] > 3 else 1.0
        start = first.reshape(3, *[1] * (sharp.ndim - 3))
        sharp[..., 1], sharp[..., 2] = (
            np.log(np.sinh(_ASINH_LOG_BETA.high)) - power * np.log(start),
            _ASINH_LOG_BETA.high,
        )
        return [self.space.lattice, sharp]


class _Vtub(_Delayed):
    def named(self, *values: Array) -> dict[str, Array]:
        """The curve takes ln a. That is given too where a is 1 to nine digits, and alone where a overflows."""
        named, log_a = super().named(*values), values[1]
        named["a"] = np.exp(log_a)
        if np.isinf(named["a"]).any():
            del named["a"]
        elif np.all(log_a > 1e-9):
            return named
        return named | {"log_a": log_a}


class _Regression(Finite):
    """A finite curve that starts above zero. Its parameters are M(0), the rise that follows,
    and the distribution's. The published ones lose their digits near the curve's limits."""

    def at_zero(self, *params: Array) -> Array:
        return params[0]

    def increments(self, t: Array, *params: Array) -> Array:
        return super().increments(t, *params[1:])

    def log_intensity(self, t: Array, *params: Array) -> Array:
        return super().log_intensity(t, *params[1:])

    def remaining(self, t: Array, *params: Array) -> Array:
        return super().remaining(t, *params[1:])


class _Sigmoid(Finite):
    """omega G((t - loc)/scale) with G not truncated, so that it starts at omega G(-loc/scale)."""

    def at_zero(self, *params: Array) -> Array:
        return -params[0] * np.expm1(-self.distribution.cumulative_hazard(np.zeros(1), *params[1:]))


def _sigmoid(law: Law) -> _Sigmoid:
    return _Sigmoid(
        Distribution(
            lambda t, loc, scale: law.cumulative_hazard((t - loc) / scale),
            lambda t, loc, scale: law.log_density((t - loc) / scale) - np.log(scale),
        )
    )


def _logistic_curve(span: float, size: Array, asinh_z: Array, log_rate: Array) -> tuple[Array, ...]:
    scale = span * np.exp(-log_rate)
    return size, scale * np.log(_beta(asinh_z, log_rate) + 1e-300), scale


def _gompertz_curve(span: float, size: Array, asinh_z: Array, log_rate: Array) -> tuple[Array, ...]:
    z = np.sinh(asinh_z)
    scale = span * (1 + np.exp(-z)) * np.exp(-log_rate)
    loc = span - z * scale
    return size, np.where(loc < 6.5 * scale, loc, np.nan), scale  # beyond that, a is too small to write


def _logistic_fault(
    span: float, size: Array, asinh_z: Array, log_rate: Array, log_start: Array
) -> tuple[Array, ...]:
    # `asinh_z` is asinh of the log odds that one of the faults after M(0) is found by the last one.
    z = np.sinh(asinh_z)
    spread = representable(log_expm1(log_rate) - z)
    return size * np.exp(log_start), size * (1 + np.exp(-z)), np.exp(log_rate) / span, spread


def _published_logistic_fault(start: Array, rise: Array, b: Array, spread: Array) -> dict[str, Array]:
    return {"a": start + rise, "b": b, "d": rise / start, "beta": spread * start / (start + rise) - 1}


def _curve_as_logistic_fault(asinh_z: float, log_rate: Any) -> tuple[Any, ...]:
    log_a = np.exp(log_rate) - np.sinh(asinh_z)
    odds = log_expm1(log_rate) - softplus(log_a)
    return np.arcsinh(odds), log_rate, softplus(-odds) - log_a


MODELS = (
    Model(
        id="yamada-imperfect",
        name="Yamada imperfect debugging",
        formula="a (1 - exp(-b t))(1 - alpha/b) + alpha a t",
        parameters=("a", "b", "alpha"),
        curve=Imperfect(lambda a, b, alpha: (a, a * alpha, 0.0, b, 0.0)),
        space=Space(
            (replace(LOG_RATE, low=-12, grid=(*LOG_RATE.grid, 5, 8)), _LOG_INFLOW),
            lambda span, size, log_rate, log_inflow: (
                size,
                np.exp(log_rate) / span,
                _inflow(log_inflow) / span,
            ),
            starts=3,
        ),
        contains={"exp": lambda log_rate: (log_rate, _NONE)},
    ),
    Model(
        id="pnz",
        name="Pham-Nordmann-Zhang",
        formula="a ((1 - E)(1 - alpha/b) + alpha t)/(1 + beta E), E = exp(-b t)",
        parameters=("a", "b", "alpha", "beta"),
        curve=Imperfect(lambda a, b, alpha, beta: (a, a * alpha, 0.0, b, beta)),
        space=Space(
            (_ASINH_LOG_BETA, _LOG_RATE, _LOG_INFLOW),
            lambda span, size, asinh_log_beta, log_rate, log_inflow: (
                size,
                np.exp(log_rate) / span,
                _inflow(log_inflow) / span,
                np.exp(np.sinh(asinh_log_beta)),
            ),
            starts=3,
            screened=8,
        ),
        contains={
            "tlogis": lambda asinh_z, log_rate: (_asinh_log_beta(asinh_z, log_rate), log_rate, _NONE),
            "yamada-imperfect": lambda log_rate, log_inflow: (_ASINH_LOG_BETA.low, log_rate, log_inflow),
        },
    ),
    Model(
        id="pham-zhang",
        name="Pham-Zhang",
        formula="((c + a)(1 - E) - a b (exp(-alpha t) - E)/(b - alpha))/(1 + beta E), E = exp(-b t)",
        parameters=("a", "b", "alpha", "beta", "c"),
        curve=Imperfect(lambda a, b, alpha, beta, c: (c, a * alpha, alpha, b, beta)),
        space=Space(
            (
                _ASINH_LOG_BETA,
                _LOG_RATE,
                replace(_LOG_INFLOW, grid=(-1.5, 0.5, 2.5, 5)),
                Axis(name="log_fade", low=-16, high=14, grid=(-0.5, 0.8, 1.8, 4)),
            ),
            _pham_zhang,
            starts=3,
            screened=12,
        ),
        contains={"pnz": lambda *point: (*point, -16.0)},
    ),
    dependent.FROM_ORIGIN,
    dependent.FROM_OBSERVATION,
    _Delayed(
        id="pham-inflexion",
        name="Pham inflexion",
        formula="n (1 - ((beta + exp(b t))/(1 + beta))^(-a/b))",
        parameters=("n", "a", "b", "beta"),
        curve=Finite(
            Distribution(
                lambda t, a, b, beta: a / b * softplus(_log_odds(np.log(b * t), 1 + beta)),
                lambda t, a, b, beta: _log_density(np.log(b * t), 1 + beta, a / b, 1 / t),
            )
        ),
        space=Space(
            (LOG_HAZARD, replace(_LOG_RATE, high=20), _ASINH_LOG_BETA), _inflexion, starts=3, screened=8
        ),
        contains={"tlogis": _logistic_as_inflexion},
        resembles=("txvmin",),
    ),
    _Vtub(
        id="vtub",
        name="Vtub fault detection",
        formula="n (1 - (beta/(beta + a^(t^b) - 1))^alpha), a > 1",
        parameters=("n", "a", "b", "alpha", "beta"),
        floors={"a": 1.0},
        curve=Finite(
            Distribution(
                lambda t, log_a, b, alpha, beta: (
                    alpha * softplus(_log_odds(np.log(log_a) + b * np.log(t), beta))
                ),
                lambda t, log_a, b, alpha, beta: _log_density(
                    np.log(log_a) + b * np.log(t), beta, alpha, b / t
                ),
            )
        ),
        space=Space(
            (
                replace(LOG_HAZARD, grid=(-1.5, 0, 0.7, 1.4, 2.2)),
                replace(_LOG_RATE, low=-14, high=20, grid=(-2, 1, 2.2, 3.5, 5)),
                replace(_ASINH_LOG_BETA, low=-7, grid=(-3, -2, -0.7, 0.7, 2, 3)),
                exponent("b", (-1.6, -0.8, -0.3, 0.3, 1.1, 2)),
            ),
            _vtub,
            starts=3,
            screened=16,
        ),
        contains={"pham-inflexion": _inflexion_as_vtub},
        resembles=("lxvmin", "llogis", "pareto", "marshall-olkin", "xie-tang-goh"),
    ),
    Model(
        id="logistic-fault",
        name="Logistic fault detection",
        formula="a/(1 + d (1 + beta)/(beta + exp(b t))), beta > -1",
        parameters=("a", "b", "d", "beta"),
        curve=_Regression(
            Distribution(
                lambda t, b, spread: softplus(_log_odds(np.log(b * t), spread)),
                lambda t, b, spread: _log_density(np.log(b * t), spread, np.ones(1), 1 / t),
            )
        ),
        published=_published_logistic_fault,
        totals=("a",),
        space=Space(
            (_ASINH_Z, _LOG_RATE, Axis(name="log_start", low=-14, high=14, grid=(-4, -2.5, -1))),
            _logistic_fault,
            starts=3,
        ),
        signed=("beta",),
        methods=("lse",),
        contains={"logistic-curve": _curve_as_logistic_fault},
        resembles=("tlogis",),
    ),
    Model(
        id="gompertz-curve",
        name="Gompertz curve",
        formula="omega a^(b^t), 0 < a, b < 1",
        parameters=("omega", "a", "b"),
        curve=_sigmoid(EXTREME_MAX),
        published=lambda omega, loc, scale: {"a": np.exp(-np.exp(loc / scale)), "b": np.exp(-1 / scale)},
        shares=("a", "b"),
        space=Space((replace(_ASINH_Z, low=-2.5), _LOG_RATE), _gompertz_curve, starts=2),
        # Its jump at 0 can join the first period's count, but no failure time.
        likelihood=JumpLikelihood,
        likelihood_kinds=("counts",),
    ),
    Model(
        id="logistic-curve",
        name="Logistic curve",
        formula="omega/(1 + a exp(-b t))",
        parameters=("omega", "a", "b"),
        curve=_sigmoid(LOGISTIC),
        published=lambda omega, loc, scale: {"a": np.exp(loc / scale), "b": 1 / scale},
        space=Space((_ASINH_Z, _LOG_RATE), _logistic_curve, starts=3, screened=6),
        methods=("lse",),
    ),
)

FAMILY = Family(MODELS, {"pham": ("exp", "delayed-s", "tlogis", *ids(MODELS))}, dependent.derive)
