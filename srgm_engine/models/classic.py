"""Models from the textbooks, each with its mean value function as its `formula`.

`delayed-s` is Yamada's, as in Table 1 of Pham (2018); `log-poisson` is Musa and Okumoto's; `power` is
the Duane or Crow-AMSAA model; and `log-linear` is Cox and Lewis's.
A new model with a closed form belongs here: see docs/contributing.md.
"""

from __future__ import annotations

import numpy as np

from srgm_engine import special
from srgm_engine.curves.base import Distribution, Finite, Unbounded
from srgm_engine.curves.space import Axis, Space
from srgm_engine.data import Array
from srgm_engine.models.model import Family, Model, ids
from srgm_engine.models.srats import LOG_RATE

_EARLY, _LARGEST = 0.1, np.finfo(float).max


def _delayed_s_hazard(t: Array, rate: Array) -> Array:
    x = rate * t
    hazard, early = np.asarray(x - np.log1p(np.minimum(x, _LARGEST))), x < _EARLY
    hazard[early] = -np.log1p(-special.gammainc(2.0, x[early]))  # there the difference loses its digits
    return hazard


def _power_parameters(span: float, size: Array, log_b: Array) -> tuple[Array, Array]:
    """M(span) = size. As log_b falls, every fault comes at time 0."""
    b = np.exp(log_b)
    return size / span**b, b


MODELS = (
    Model(
        id="delayed-s",
        name="Delayed S-shaped",
        aliases=("Yamada", "DSS"),
        formula="omega (1 - (1 + rate t) exp(-rate t))",
        parameters=("omega", "rate"),
        curve=Finite(
            Distribution(
                _delayed_s_hazard,
                lambda t, rate: 2.0 * np.log(rate) + np.log(t) - rate * t,
            )
        ),
        space=Space((LOG_RATE,), lambda span, size, log_rate: (size, np.exp(log_rate) / span)),
    ),
    Model(
        id="rayleigh",
        name="Rayleigh",
        formula="omega (1 - exp(-rate t^2))",
        parameters=("omega", "rate"),
        curve=Finite(
            Distribution(lambda t, rate: rate * t * t, lambda t, rate: np.log(2 * rate * t) - rate * t * t)
        ),
        space=Space((LOG_RATE,), lambda span, size, log_rate: (size, np.exp(log_rate) / span**2)),
    ),
    Model(
        id="hpp",
        name="Constant rate",
        aliases=("no growth", "homogeneous Poisson"),
        formula="rate t",
        parameters=("rate",),
        curve=Unbounded(lambda t, rate: rate * t, lambda t, rate: np.log(rate) + np.zeros_like(t)),
        space=Space((), lambda span, size: (size / span,)),
    ),
    Model(
        id="power",
        name="Power law",
        aliases=("Duane", "Crow-AMSAA", "Crow"),
        customary=dict.fromkeys(
            ("unbounded Weibull", "unbounded type I"), lambda a, b: {"lambda": a * b, "alpha": b}
        ),
        formula="a t^b",
        parameters=("a", "b"),
        curve=Unbounded(lambda t, a, b: a * t**b, lambda t, a, b: np.log(a * b) + (b - 1) * np.log(t)),
        space=Space(
            (Axis(name="log_b", low=-16, high=3.5, grid=(-2, -1, -0.5, 0, 0.5, 1.5)),),
            _power_parameters,
        ),
        contains={"hpp": lambda: (0.0,)},  # b = 1
    ),
    Model(
        id="log-poisson",
        name="Logarithmic Poisson",
        aliases=("Musa-Okumoto", "MO"),
        formula="a ln(1 + b t)",
        parameters=("a", "b"),
        curve=Unbounded(lambda t, a, b: a * np.log1p(b * t), lambda t, a, b: np.log(a * b) - np.log1p(b * t)),
        space=Space(
            (Axis(name="log_b", low=-17, high=300, grid=(-3, -1, 0.5, 2, 3.5, 5, 8, 15)),),
            lambda span, size, log_b: (size, np.exp(log_b) / span),
        ),
    ),
    Model(
        id="log-linear",
        name="Log-linear",
        aliases=("Cox-Lewis",),
        customary=dict.fromkeys(
            ("unbounded Gompertz", "unbounded Gumbel", "unbounded type III"),
            lambda a, b: {"lambda": a, "alpha": b},
        ),
        formula="(a/b)(exp(b t) - 1), b > 0",
        parameters=("a", "b"),
        curve=Unbounded(lambda t, a, b: a / b * np.expm1(b * t), lambda t, a, b: np.log(a) + b * t),
        space=Space(
            (Axis(name="log_b", low=-17, high=6, grid=LOG_RATE.grid),),
            lambda span, size, log_b: (size / span, np.exp(log_b) / span),
        ),
    ),
)

FAMILY = Family(MODELS, {"classic": ids(MODELS)})
