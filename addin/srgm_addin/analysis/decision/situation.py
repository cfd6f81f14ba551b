"""How the testing is going, in words. With no criteria, this is the whole answer."""

from __future__ import annotations

import math

from srgm_addin.analysis.decision import pace
from srgm_addin.analysis.decision.judgement import Decision
from srgm_addin.analysis.decision.rates import DemonstratedRate
from srgm_addin.phrases import amount, capital, number, per, roughly, setting_percent, stretch

_FEW_FOR_A_TREND = 10
_FAR_ABOVE = 1.3  # the faults at the recent pace over the forecast
_FAR_BELOW = 1.75  # and likewise while faults are falling
_STEADY = "faults have fallen, and are now about steady"
_UNCLEAR = "faults may be falling, but it is not yet clear"
TRENDS = {
    "falling": "faults are falling",
    "flat": "faults are not falling",
    "rising": "faults are rising",
    "rising_again": "faults are rising again",
    "unknown": "the trend is not clear",
}


def idle_remark(decision: Decision) -> str:
    """Empty unless the data end in a stretch with no testing."""
    idle = decision.headline.idle_end
    return (
        f"No tests were run in the last {_length(decision, idle)}, so that time is no evidence."
        if idle
        else ""
    )


def still_open(count: int) -> str:
    return f"{amount(count, 'fault')} {'is' if count == 1 else 'are'} still open." if count else ""


def state_of_things(decision: Decision) -> list[str]:
    headline, backlog = decision.headline, decision.backlog
    data, unit, goals = headline.tested, headline.reading.axis.unit, headline.goals
    last = [idle_remark(decision), still_open(backlog.open) if backlog else ""]
    if not headline.predictor:
        found = amount(data.faults, "fault") if data.faults else "no failure"
        return [
            f"Too little data for a forecast: {found} in {amount(data.end, unit)}.",
            _shown_mttf(decision),
            *last,
        ]
    wait = decision.horizon
    lower, median, upper = headline.predictor.faults(wait, goals.level)
    caution = (
        "Faults could rise again, and both figures include that risk."
        if pace.allows_for_a_rise(headline, median, upper)
        else ""
    )
    direction = _direction(decision)
    testing = "Testing until the ship date" if wait == decision.ship_wait else f"Another {amount(wait, unit)}"
    at_pace = pace.without_slowing(headline, wait, median)
    is_falling = direction.startswith(TRENDS["falling"])
    is_steep = is_falling and pace.is_steep_fall(headline, wait)
    is_far_below = is_falling and (at_pace or 0) > _FAR_BELOW * (median + 1)
    # The forecast expects any pace to slow, which needs saying where the data show no fall, or a sudden one.
    condition, otherwise = "", "If the recent pace continues"
    if late_rise_text(decision):
        condition, otherwise = "If that was a short burst", "If the higher rate continues"
    elif is_steep:
        condition, otherwise = "If the steep fall continues", "If the rate stays the same"
    elif direction.startswith(_STEADY) and (at_pace or 0) > _FAR_ABOVE * median:
        condition = "If faults fall again"
    elif direction.startswith(TRENDS["flat"]) and (at_pace or 0) > _FAR_ABOVE * median:
        condition = "If faults start to fall"
    elif is_far_below:
        condition = "If the fall continues"
    elif direction.startswith(_UNCLEAR) and wait <= data.end:
        found_last = round(data.faults - float(data.faults_by(data.end - wait)))
        if found_last > _FAR_BELOW * (median + 1):
            condition = "If the fall is real"
            caution = f"The last {_length(decision, wait)} had {found_last:,}."
    if condition:
        testing = f"{condition}, {testing[0].lower()}{testing[1:]}"
    return [
        f"{capital(direction)}.",
        f"{testing} would {f'find about {number(median)} more' if median else 'probably find none'} "
        f"({setting_percent(goals.level)} range: {number(lower)} to {number(upper)}).",
        *last,
        caution,
        f"{otherwise}, expect about {number(roughly(at_pace))}."
        if at_pace and (is_steep or is_far_below or not is_falling)
        else "",
        "Check that the test effort did not drop." if is_steep else "",
    ]


def _shown_mttf(decision: Decision) -> str:
    clean, unit = decision.evidence.clean, decision.headline.reading.axis.unit
    if not (isinstance(decision.failure_rate, DemonstratedRate) and clean.testing):
        return ""
    mttf, how_sure = amount(clean.mttf(decision.confidence), unit), setting_percent(decision.confidence)
    return f"The clean testing shows a mean time to failure of at least {mttf} ({how_sure} sure)."


def _direction(decision: Decision) -> str:
    """The trend, with the counts that show it."""
    headline = decision.headline
    trend = headline.forecast.trend
    if rise := late_rise_text(decision):
        return f"{'faults had fallen, but' if trend == 'falling' else 'faults'} rose lately: {rise}"
    if trend == "falling" and pace.has_levelled_off(headline):
        return f"{_STEADY}: {_pace(decision)}"
    if trend == "falling" and pace.is_slight_fall(headline):
        return f"{_UNCLEAR}: {_pace(decision)}"
    if trend == "flat" and headline.tested.faults < _FEW_FOR_A_TREND:
        return f"there are too few faults to show a trend: {_pace(decision)}"
    wave = " after a new wave" if trend == "falling" and _is_in_a_wave(decision) else ""
    return f"{TRENDS[trend]}{wave}: {_pace(decision)}"


def _is_in_a_wave(decision: Decision) -> bool:
    end = decision.headline.tested.end
    return any(end / 3 < start < end for start in decision.headline.forecast.waves)


def late_rise_text(decision: Decision) -> str:
    """Empty where the trend already says that faults are rising."""
    is_rising = decision.headline.forecast.trend.startswith("rising")
    if is_rising or not (rise := pace.late_rise(decision.headline)):
        return ""
    last, before = rise
    expected = round(before.rate * last.tested)
    return (
        f"{_found(last)} in the last {_length(decision, last.length)}, where the pace before would give "
        f"{f'about {number(expected)}' if expected else 'none'}"
    )


def _pace(decision: Decision) -> str:
    """A rate per period, or a count over several periods where the rate would be under 1."""
    headline, period = decision.headline, decision.headline.goals.round_period
    recent, is_falling = pace.recent(headline), headline.forecast.trend == "falling"
    if recent.rate * period >= 1:
        peak = pace.peak(headline)
        fall = f", down from a peak of {number(roughly(peak.rate * period))}"
        text = f"about {number(roughly(recent.rate * period))} {per(period, headline.reading.axis.unit)}"
        text += " lately" if recent.length > period else " now"
    else:
        clean = period * math.floor(decision.evidence.clean.testing / period + 1e-9)
        length = recent.length if recent.faults else max(recent.length, clean)
        peak = pace.busiest(headline, length)
        fall = f", down from {_found(peak)} in the busiest {_length(decision, length)}"
        if length > (before := headline.tested.end - length) > 0:
            fall = f", after {number(headline.tested.faults)} in the first {_length(decision, before)}"
        text = f"{_found(recent)} in the last {_length(decision, length)}"
    return text + fall if is_falling and peak.rate > 1.5 * recent.rate else text


def _found(part: pace.Pace) -> str:
    return number(round(part.faults)) if round(part.faults) else "none"


def _length(decision: Decision, length: float) -> str:
    return stretch(length, decision.headline.reading.axis.unit)
