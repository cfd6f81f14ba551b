"""The decision in a line: the one sentence that gets forwarded."""

from __future__ import annotations

import math

from srgm_addin import phrases
from srgm_addin.analysis.decision import pace
from srgm_addin.analysis.decision.criteria import OpenFaults
from srgm_addin.analysis.decision.judgement import EVEN, Decision, DecisionState
from srgm_addin.analysis.decision.rates import DemonstratedRate
from srgm_addin.phrases import amount, capital, number, per, roughly, setting_percent, sure

LONGEST = 255  # what a formula can return
_FEW_FOR_A_TREND = 10
_NEAR = 0.1  # so far below the confidence, a few clean periods can give a go that no forecast can promise
_FURTHEST = 3  # times the testing so far
_FAR_ABOVE = 1.3  # the faults at the recent pace over the forecast
_FAR_BELOW = 1.75  # and likewise while faults are falling
_STEADY = "faults have fallen, and are now about steady"
_FAIR = 0.25  # a chance
_MOSTLY = 2 / 3  # of a chance
_ROUNDING = 0.005  # of a chance, as it is shown
_ABOUT_EVEN = 0.025  # beside such a chance, the date for an even one adds nothing
STATES = {
    DecisionState.GO: "Go",
    DecisionState.NOT_YET: "Not yet",
    DecisionState.UNPROVEN: "Not shown",
    DecisionState.NO_CRITERIA: "No criteria",
}
TRENDS = {
    "falling": "faults are falling",
    "flat": "faults are not falling",
    "rising": "faults are rising",
    "rising_again": "faults are rising again",
    "unknown": "the trend is not clear",
}


def decision_text(decision: Decision) -> str:
    return " ".join(_sentences(decision)[0])


def short_decision(decision: Decision) -> str:
    """A few words, for a table. With no criteria, the trend."""
    if decision.criteria:
        return STATES[decision.state]
    return (
        capital(TRENDS[decision.headline.forecast.trend])
        if decision.headline.predictor
        else "Too little data"
    )


def remarks(decision: Decision) -> list[str]:
    """The sentences that belong to the decision and did not fit in its line."""
    return _sentences(decision)[1]


def _sentences(decision: Decision) -> tuple[list[str], list[str]]:
    say = {
        DecisionState.GO: _go,
        DecisionState.NOT_YET: _not_yet,
        DecisionState.UNPROVEN: _unproven,
        DecisionState.NO_CRITERIA: _state_of_things,
    }[decision.state]
    first, *others = filter(None, say(decision))
    line = [first]
    left: list[str] = []
    for sentence in others:
        (line if len(" ".join([*line, sentence])) <= LONGEST else left).append(sentence)
    return line, left


def when(decision: Decision, wait: float) -> str:
    reading = decision.headline.reading
    if not wait:
        return "today"
    date = reading.axis.date_at(reading.data.end + wait)
    if date:
        return f"by {phrases.day(date)}"
    length = amount(wait, reading.axis.unit)
    return (
        f"by the ship date, in {length}" if wait == decision.ship_wait else f"after {_more(decision, wait)}"
    )


def idle_remark(decision: Decision) -> str:
    """Empty unless the data end in a stretch with no testing."""
    idle = decision.headline.idle_end
    return (
        f"No tests were run in the last {_length(decision, idle)}, so that time is no evidence."
        if idle
        else ""
    )


def _more(decision: Decision, wait: float) -> str:
    count, _, unit = amount(wait, decision.headline.reading.axis.unit).partition(" ")
    return f"{count} more {unit}"


def _go(decision: Decision) -> list[str]:
    *claims, last = (criterion.claim() for criterion in decision.criteria)
    trend, backlog, wait = decision.headline.forecast.trend, decision.backlog, decision.ship_wait
    rise = _late_rise(decision)
    is_counted = any(criterion.name == "open_target" for criterion in decision.criteria)
    return [
        f"Go: {', '.join([*claims, f'and {last}']) if claims else last}.",
        f"But {TRENDS[trend]}."
        if trend.startswith("rising")
        else rise and f"But faults rose lately: {rise}.",
        idle_remark(decision),
        f"More testing could find new faults, so check again {when(decision, wait)}: the criteria have a "
        f"{sure(decision.chance(wait), decision.confidence)} chance of still being met."
        if wait and decision.chance(wait) < decision.confidence
        else "",
        _still_open(backlog.open) if backlog and not is_counted else "",
    ]


def _still_open(count: int) -> str:
    return f"{amount(count, 'fault')} {'is' if count == 1 else 'are'} still open." if count else ""


def _not_yet(decision: Decision) -> list[str]:
    assert decision.held_back_by
    obstacle, clean = decision.held_back_by.obstacle, _clean_testing(decision)
    if decision.held_back_by.chance() >= decision.confidence:
        together = sure(decision.chance(), decision.confidence)
        obstacle = f"each criterion is sure enough alone, but together they are only {together} sure"
    if not decision.has_own_criteria:
        chances = _chances(decision, "that none is open")
        return [
            f"Not yet: {obstacle}.",
            chances and f"{capital(chances)}.",
            _no_date(decision),
            idle_remark(decision),
        ]
    chances = _chances(decision, "of meeting your criteria", with_dates=not clean)
    if clean and decision.held_back_by.needs_only_a_retest and not decision.ship_wait:
        chances = ""  # today's is zero by rule, which says nothing about the product
    return [
        f"Not yet: {chances or obstacle}.",
        chances and f"What holds it back: {obstacle}.",
        idle_remark(decision),
        clean or _no_date(decision),
        "More testing can find new faults, so the chance on the ship date is below today's."
        if chances and decision.chance_at_ship_date < decision.chance() - _ROUNDING
        else "",
    ]


def _without_luck(decision: Decision) -> str:
    """A fair chance of one quiet period must not pass for a fair chance that the average falls so far."""
    wait = decision.ship_wait
    if wait is None or not decision.chance(wait) >= _FAIR:
        return ""
    chance = min(criterion.chance_on_average(wait) for criterion in decision.criteria)
    if chance > _MOSTLY * decision.chance(wait):
        return ""
    return f", but the chance that the average meets your limit is only {max(chance, 0.01):.0%}"


def _is_too_far(decision: Decision, wait: float) -> bool:
    """Few public series go on long enough to support such a date. The outlook table still has it."""
    headline = decision.headline
    precedents = [
        release.end - headline.tested.end for release in headline.reading.background.earlier.values()
    ]
    is_steady = decision.failure_rate.is_forecast and pace.has_levelled_off(headline)
    return wait > max([(1 if is_steady else _FURTHEST) * headline.tested.end, *precedents])


def _unproven(decision: Decision) -> list[str]:
    assert decision.held_back_by
    return [f"Not shown: {decision.held_back_by.obstacle}.", idle_remark(decision), _clean_testing(decision)]


def _clean_testing(decision: Decision) -> str:
    return _enough(decision, decision.clean_needed) if math.isfinite(decision.clean_needed) else ""


def _enough(decision: Decision, clean: float) -> str:
    return f"Testing for {_more(decision, clean)} with no failure would be enough for a go."


def _is_close(decision: Decision) -> bool:
    """Whether a little clean testing could give a go long before the forecast can promise one."""
    can_reach = all(item.can_reach(decision.confidence) for item in decision.criteria)
    if not (can_reach and decision.wait_for_confidence > decision.horizon):
        return False
    is_near = decision.chance() >= decision.confidence - _NEAR
    # A guard can make today's chance zero, so the next period counts too.
    is_fair = decision.chance() >= _FAIR or decision.chance(decision.headline.goals.step) >= EVEN
    is_likely = is_fair or (decision.held_back_by and decision.held_back_by.holds_lately)
    return is_near or bool(is_likely and not math.isnan(decision.quiet_for_go))


def _chances(decision: Decision, of: str, with_dates: bool = True) -> str:
    """The chance on the ship date, and the dates for an even chance and for the confidence."""
    ship, points = decision.ship_wait, {}
    if math.isnan(decision.chance(ship or decision.headline.goals.horizon)):
        return ""
    if ship is not None:
        points[ship] = sure(decision.chance(ship), decision.confidence)
    elif decision.chance() >= EVEN or not with_dates:
        points[0.0] = sure(decision.chance(), decision.confidence)
    luck = _without_luck(decision)
    if with_dates and not luck:
        even, confident = decision.wait_for_even_chance, decision.wait_for_confidence
        is_about_even = any(abs(decision.chance(wait) - EVEN) < _ABOUT_EVEN for wait in points)
        if max(points, default=0) < even < confident and not (is_about_even or _is_too_far(decision, even)):
            points[even] = _reached(decision, even, EVEN)
        is_misleading = confident > decision.headline.tested.end and _is_close(decision)
        if not (math.isnan(confident) or _is_too_far(decision, confident) or is_misleading):
            points.setdefault(confident, _reached(decision, confident, decision.confidence))
    if not points:
        points[decision.horizon] = sure(decision.chance(decision.horizon), decision.confidence)
    (wait, first), *others = points.items()
    end = decision.headline.tested.end
    later = (
        f"{chance} {'already ' if other < wait else ''}{when(decision, other)}"
        f"{' (a rough guess)' if other > end else ''}"
        for other, chance in others
        if chance != first
    )
    return "; ".join([f"{first} chance {of} {when(decision, wait)}{luck}", *later])


def _reached(decision: Decision, wait: float, aim: float) -> str:
    """The chance that was aimed at, unless the first date that reaches it is well above it."""
    chance = decision.chance(wait)
    return sure(chance, decision.confidence) if chance > aim + _NEAR / 2 else setting_percent(aim)


def _no_date(decision: Decision) -> str:
    wait, confidence = decision.wait_for_confidence, setting_percent(decision.confidence)
    if math.isnan(wait):
        unknown = [item for item in decision.criteria if math.isnan(item.chance())]
        return f"Also, {unknown[0].obstacle}." if unknown else "Add the dates closed to get a forecast."
    if _is_close(decision):
        if not math.isnan(decision.quiet_for_go):
            return _enough(decision, decision.quiet_for_go)
        today = sure(decision.chance(), decision.confidence)
        return f"Today's chance is close, at {today}: test a little more, and analyse again."
    if not _is_too_far(decision, wait):
        return ""
    if all(item.can_reach(decision.confidence) for item in decision.criteria):
        if isinstance(decision.held_back_by, OpenFaults):
            return f"Fixing must speed up: at this pace, a chance of {confidence} is a long way off."
        return (
            f"Testing alone will not soon give a chance of {confidence}: review the criteria or the product."
        )
    trend = decision.headline.forecast.trend
    if decision.failure_rate.is_forecast:
        reason = "Faults rose lately" if _late_rise(decision) else capital(TRENDS[trend])
        shown = decision.ship_wait or (0.0 if decision.chance() >= EVEN else decision.horizon)
        if decision.chance(shown) >= decision.confidence:
            return f"{reason}, so do not plan on that chance: it assumes a fall."
        return f"{reason}, so no date can be given for a chance of {confidence}."
    return "There is too little data to give a date."


def _state_of_things(decision: Decision) -> list[str]:
    headline, backlog = decision.headline, decision.backlog
    data, unit, goals = headline.tested, headline.reading.axis.unit, headline.goals
    last = [idle_remark(decision), _still_open(backlog.open) if backlog else ""]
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
        "Faults could rise again, and the range allows for this."
        if pace.allows_for_a_rise(headline, median, upper)
        else ""
    )
    direction = _direction(decision)
    testing = "Testing until the ship date" if wait == decision.ship_wait else f"Another {amount(wait, unit)}"
    at_pace = pace.without_slowing(headline, wait, median)
    is_falling = direction.startswith(TRENDS["falling"])
    is_steep = is_falling and pace.is_steep_fall(headline, wait, median)
    # The forecast expects any pace to slow, which needs saying where the data show no fall, or a sudden one.
    condition, otherwise = "", "If the recent pace continues"
    if _late_rise(decision):
        condition, otherwise = "If that was a short burst", "If that pace continues"
    elif is_steep:
        condition, otherwise = "If the steep fall continues", "If the rate stays the same"
    elif direction.startswith(_STEADY) and (at_pace or 0) > _FAR_ABOVE * median:
        condition = "If faults fall again"
    elif direction.startswith(TRENDS["flat"]) and (at_pace or 0) > _FAR_ABOVE * median:
        condition = "If faults start to fall"
    if condition:
        testing = f"{condition}, {testing[0].lower()}{testing[1:]}"
    return [
        f"{capital(direction)}.",
        f"{testing} would {f'find about {number(median)} more' if median else 'probably find none'} "
        f"({setting_percent(goals.level)} range: {number(lower)} to {number(upper)}).",
        *last,
        caution,
        f"{otherwise}, expect about {number(roughly(at_pace))}."
        if at_pace and (is_steep or not is_falling or at_pace > _FAR_BELOW * (median + 1))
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
    if rise := _late_rise(decision):
        return f"{'faults had fallen, but' if trend == 'falling' else 'faults'} rose lately: {rise}"
    if trend == "falling" and pace.has_levelled_off(headline):
        return f"{_STEADY}: {_pace(decision)}"
    if trend == "falling" and pace.is_slight_fall(headline):
        return f"faults may be falling, but it is not yet clear: {_pace(decision)}"
    if trend == "flat" and headline.tested.faults < _FEW_FOR_A_TREND:
        return f"there are too few faults to show a trend: {_pace(decision)}"
    wave = " after a new wave" if trend == "falling" and _is_in_a_wave(decision) else ""
    return f"{TRENDS[trend]}{wave}: {_pace(decision)}"


def _is_in_a_wave(decision: Decision) -> bool:
    end = decision.headline.tested.end
    return any(end / 3 < start < end for start in decision.headline.forecast.waves)


def _late_rise(decision: Decision) -> str:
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


def _found(stretch: pace.Pace) -> str:
    return number(round(stretch.faults)) if round(stretch.faults) else "none"


def _length(decision: Decision, length: float) -> str:
    return amount(length, decision.headline.reading.axis.unit).removeprefix("1 ")
