"""The eleven models of SRATS (Okamura and Dohi 2013): M = omega F(t), a total times a distribution.

The eight location-scale models take z = (t - loc)/scale, with F truncated at t = 0, or
z = (ln t - loc)/scale. `txvmin` is the Gompertz model of Ohishi, Okamura and Dohi (2009, equation 12).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from srgm_engine import special
from srgm_engine.curves.base import Distribution, Finite
from srgm_engine.curves.laws import EXTREME_MAX, EXTREME_MIN, LOGISTIC, NORMAL
from srgm_engine.curves.space import Axis, GumbelForm, Space
from srgm_engine.data import Array
from srgm_engine.models.model import Family, Model, ids

# The log of a rate times the span. At its low end testing has hardly begun; at its high end it is over.
LOG_RATE = Axis(name="log_rate", low=-17, high=14, grid=(-3, -1.5, -0.5, 0.3, 1, 1.6, 2.3, 3.5))
_LATE, _UNDERFLOW = 0.999, 600


def _gamma_cumulative_hazard(t: Array, shape: Array, rate: Array) -> Array:
    x = rate * t
    # The upper integral is slow, so it is taken only where the lower would have few digits left.
    surely_late = x > shape + 3 * np.sqrt(shape) + 7
    found = special.gammainc(shape, np.where(surely_late, 0.0, x))
    hazard, late = np.asarray(-np.log1p(-found)), surely_late | (found > _LATE)
    if np.count_nonzero(late):
        hazard[late] = _gamma_tail(np.full(late.shape, shape)[late], np.full(late.shape, x)[late])
    return hazard


def _gamma_tail(shape: Array, x: Array) -> Array:
    """Minus the log of the upper integral; by its continued fraction where that underflows."""
    hazard = -np.log(special.gammaincc(shape, x))
    far = (hazard > _UNDERFLOW) & (x < np.inf)
    if np.count_nonzero(far):
        shape, x, fraction = shape[far], x[far], 0.0
        for term in range(6, 0, -1):
            fraction = term * (term - shape) / (x + 2 * term + 1 - shape - fraction)
        hazard[far] = x - shape * np.log(x) + special.gammaln(shape) + np.log(x + 1 - shape - fraction)
    return hazard


GAMMA = Distribution(
    _gamma_cumulative_hazard,
    lambda t, shape, rate: (
        (special.xlogy(shape, rate) - special.gammaln(shape)) + (shape - 1) * np.log(t) - rate * t
    ),
)


def _location_scale(
    distribution: Distribution,
    *,
    log: bool,
    z_range: tuple[float, float],
    steepness: Callable[[Array], Array | float] = lambda z: 1.0,
    gumbel_sign: int = 0,
    **entry: Any,
) -> Model:
    """The coordinates are where the last fault lies on the law's z axis, and how fast z moves.

    `z_range` bounds that z. `steepness` is how the law's log slope grows in its tails; dividing by
    it keeps the curve's shape fixed while z runs off to a limit.
    """

    def params(span: float, size: Array, asinh_z: Array, log_speed: Array) -> tuple[Array, ...]:
        z = np.sinh(asinh_z)
        scale = steepness(z) / np.exp(log_speed)
        if log:
            return size, math.log(span) - z * scale, scale
        scale = span * scale
        return size, span - z * scale, scale

    def coordinates(span: float, loc: Array, scale: Array) -> tuple[Array, ...]:
        z = ((np.log(span) if log else span) - loc) / scale
        return np.arcsinh(z), np.log(steepness(z) / scale * (1 if log else span))

    def bump(at: Array, width: Array) -> tuple[Array, ...]:
        return coordinates(1.0, np.log(at), width) if log else coordinates(1.0, at, at * width)

    low, high = np.arcsinh(z_range)
    z_grid = np.arcsinh([-4, -1.5, -0.5, 0.3, 1, 1.7, 2.5, 4, 6, 10]).tolist()
    speed_grid = (-1.2, -0.7, -0.3, 0.1, 0.5, 1, 1.7) if log else (-1, 0, 0.7, 1.3, 1.8, 2.3, 3, 4)
    space = Space(
        (
            Axis(name="asinh_z", low=low, high=high, grid=z_grid),
            Axis(name="log_speed", low=-8, high=16, grid=speed_grid),
        ),
        params,
        bump=bump,
    )
    return Model(
        parameters=("omega", "loc", "scale"),
        curve=Finite(distribution),
        space=space,
        gumbel=GumbelForm(log, gumbel_sign, coordinates) if gumbel_sign else None,
        **entry,
    )


def _exponential_tail(log_rate: float) -> tuple[float, float]:
    """The logistic law and that of maxima are exponential once z is past 30, here from time 0 on."""
    return np.arcsinh(30 + np.exp(log_rate)), log_rate


def _inflection(omega: Array, loc: Array, scale: Array) -> dict[str, Array]:
    return {"a": omega, "b": 1 / scale, "beta": np.exp(loc / scale)}


def _weibull(omega: Array, loc: Array, scale: Array) -> dict[str, Array]:
    return {"a": np.exp(-loc / scale), "b": 1 / scale}


def _inverse_weibull(omega: Array, loc: Array, scale: Array) -> dict[str, Array]:
    return {"a": np.exp(loc), "b": 1 / scale}


def _gompertz(omega: Array, loc: Array, scale: Array) -> dict[str, Array]:
    return {"lambda": np.exp(-loc / scale) / scale, "alpha": 1 / scale}


MODELS = (
    Model(
        id="exp",
        name="Exponential",
        aliases=("Goel-Okumoto", "GO"),
        formula="omega (1 - exp(-rate t))",
        parameters=("omega", "rate"),
        curve=Finite(Distribution(lambda t, rate: rate * t, lambda t, rate: np.log(rate) - rate * t)),
        space=Space((LOG_RATE,), lambda span, size, log_rate: (size, np.exp(log_rate) / span)),
        gumbel=GumbelForm(
            logged=True,
            sign=1,
            coordinates=lambda span, loc, scale: (np.log(span) - loc,),
            location_scale=lambda rate: (-np.log(rate), 1.0),
            fixed_scale=True,
        ),
    ),
    Model(
        id="gamma",
        name="Gamma",
        formula="omega P(shape, rate t), P the gamma cdf",
        parameters=("omega", "shape", "rate"),
        curve=Finite(GAMMA),
        space=Space(
            (
                Axis(name="log_rate", low=-17, high=14, grid=(-3, -1, 0, 0.6, 1.2, 2.2)),
                Axis(name="log_shape", low=-9, high=9, grid=(-1, -0.3, 0.3, 1, 2.2)),
            ),
            lambda span, size, log_rate, log_shape: (
                size,
                np.exp(log_shape),
                np.exp(log_rate + log_shape) / span,
            ),
            bump=lambda at, width: (-np.log(at), -2 * np.log(width)),
        ),
        contains={
            "exp": lambda log_rate: (log_rate, 0.0),
            "delayed-s": lambda log_rate: (log_rate - np.log(2), np.log(2)),
        },
    ),
    Model(
        id="pareto",
        name="Pareto",
        formula="omega (1 - (scale/(t + scale))^shape)",
        parameters=("omega", "shape", "scale"),
        curve=Finite(
            Distribution(
                lambda t, shape, scale: shape * np.log1p(t / scale),
                lambda t, shape, scale: np.log(shape / scale) - (shape + 1) * np.log1p(t / scale),
            )
        ),
        space=Space(
            (LOG_RATE, Axis(name="log_ratio", low=-16, high=25, grid=(-3, -1, 0.5, 2, 3.5, 5, 8))),
            lambda span, size, log_rate, log_ratio: (
                size,
                np.exp(log_rate) / np.log1p(np.exp(log_ratio)),
                span * np.exp(-log_ratio),
            ),
        ),
        contains={"exp": lambda log_rate: (log_rate, -16.0)},
    ),
    _location_scale(
        NORMAL.truncated(),
        log=False,
        z_range=(-34, 5000),
        steepness=lambda z: np.hypot(1.0, 0.5 * z),
        id="tnorm",
        name="Truncated normal",
        formula="omega F(t), F normal in t, truncated at 0",
        contains={
            "exp": lambda log_rate: (np.arcsinh(max(5000, 100 * np.exp(log_rate))), log_rate - np.log(2))
        },
    ),
    _location_scale(
        NORMAL.logged(),
        log=True,
        z_range=(-34, 100),
        steepness=lambda z: np.hypot(1.0, 0.5 * z) - 0.5 * z,
        id="lnorm",
        name="Log-normal",
        formula="omega F(t), F normal in ln t",
    ),
    _location_scale(
        LOGISTIC.truncated(),
        log=False,
        z_range=(-20, 600),
        id="tlogis",
        name="Truncated logistic",
        customary=dict.fromkeys(
            ("inflection S-shaped", "inflection S", "ISS", "error-dependent"), _inflection
        ),
        formula="omega F(t), F logistic in t, truncated at 0",
        contains={"exp": _exponential_tail},
    ),
    _location_scale(
        LOGISTIC.logged(),
        log=True,
        z_range=(-20, 100),
        id="llogis",
        name="Log-logistic",
        formula="omega F(t), F logistic in ln t",
    ),
    _location_scale(
        EXTREME_MAX.truncated(),
        log=False,
        z_range=(-6.3, 600),
        steepness=lambda z: 1 + np.exp(-z),
        gumbel_sign=-1,
        id="txvmax",
        name="Truncated extreme-value max",
        aliases=("Yamada Gompertz", "Gompertz NHPP"),
        formula="omega F(t), F = exp(-exp(-z)) in t, truncated at 0",
        contains={"exp": _exponential_tail},
    ),
    _location_scale(
        EXTREME_MAX.logged(),
        log=True,
        z_range=(-6.3, 100),
        steepness=lambda z: 1 + np.exp(-z),
        gumbel_sign=-1,
        id="lxvmax",
        name="Log extreme-value max",
        customary=dict.fromkeys(("inverse Weibull", "M2-4"), _inverse_weibull),
        formula="omega F(t), F = exp(-exp(-z)) in ln t",
    ),
    _location_scale(
        EXTREME_MIN.truncated(),
        log=False,
        z_range=(-20, 18),
        steepness=lambda z: 1 + np.exp(z) / 4,
        gumbel_sign=1,
        id="txvmin",
        name="Truncated extreme-value min",
        customary=dict.fromkeys(("Gompertz SRM", "Ohishi"), _gompertz),
        formula="omega F(t), F = 1 - exp(-exp(z)) in t, truncated at 0",
    ),
    _location_scale(
        EXTREME_MIN.logged(),
        log=True,
        z_range=(-20, 10),
        gumbel_sign=1,
        id="lxvmin",
        name="Weibull (log extreme-value min)",
        aliases=("log extreme-value min",),
        customary=dict.fromkeys(("Weibull", "Goel", "M2-2"), _weibull),
        formula="omega F(t), F = 1 - exp(-exp(z)) in ln t",
        contains={
            "exp": lambda log_rate: (np.arcsinh(log_rate), 0.0),
            "rayleigh": lambda log_rate: (np.arcsinh(log_rate), np.log(2)),
        },
    ),
)

FAMILY = Family(MODELS, {"srats": ids(MODELS)})
