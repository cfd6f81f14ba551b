"""Which models to follow from an earlier cut of the data: those that AIC chose then, and the best in hindsight."""

from __future__ import annotations

import math
from typing import NamedTuple

import srgm_engine as srgm
from srgm_addin.analysis.models import SingleModels
from srgm_engine import Holdout


class Choice(NamedTuple):
    among: str
    lowest_aic: Holdout
    in_hindsight: Holdout  # the lowest PMSE


def choices(scores: list[Holdout]) -> list[Choice]:
    """Among all the refits of one cut, then within each of Wu's frameworks if there are several."""
    usable = {score.fit: score for score in scores if not math.isnan(score.fit.aic + score.sse)}
    pools = {f"All {len(usable)} models": list(usable)}
    framed = {label: [fit for fit in usable if fit.model in ids] for label, ids in srgm.FRAMEWORKS.items()}
    pools |= framed if sum(map(bool, framed.values())) > 1 else {}
    return [
        Choice(label, usable[chosen], min((usable[fit] for fit in fits), key=lambda score: score.pmse))
        for label, fits in pools.items()
        if (chosen := srgm.rank(fits).best)
    ]


def followed(models: SingleModels, share: float) -> dict[Holdout, str]:
    """The refits whose predictions are drawn, each with the reason. Only a Poisson analogue is fitted anew."""
    found = choices(models.holdouts[share])
    if not found:
        return {}
    chosen, reasons = found[0].lowest_aic, {}
    reasons[chosen] = "lowest AIC then"
    if chosen.fit.model in srgm.GROUPS["runs"]:
        analogue = srgm.holdout(models.data, f"poisson:{chosen.fit.model}", share)
        reasons |= {analogue: "its Poisson analogue"} if analogue.fit.usable else {}
    # Only the user's own shares refit every model, and a framework's best needs them all.
    for choice in found[1:] if models.settings.holdout else ():
        reasons.setdefault(choice.lowest_aic, f"lowest AIC, {choice.among.lower()}")
    if (best := found[0].in_hindsight) in reasons:
        reasons[best] += ", and best in hindsight"
    return reasons | {best: reasons.get(best, "best in hindsight")}
