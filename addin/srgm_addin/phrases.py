"""Numbers, lengths of time and dates as they read in a sentence."""

from __future__ import annotations

import datetime as dt
import math

NO_LIMIT = "no limit in sight"
NOT_IN_SIGHT = "not in sight"
TOO_FEW = "too few faults to say"

_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_SYMBOLS = {"h", "hr", "min", "sec", "d", "wk"}


def number(value: float, digits: int = 3) -> str:
    """To `digits` significant digits, but never rounding away a whole part."""
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def roughly(value: float) -> float:
    """Two significant digits are all that an estimate in a sentence can bear."""
    return float(f"{value:.2g}")


def percent(share: float) -> str:
    """A chance is never rounded to certainty."""
    if share < 0.001:
        return "under 0.1%"
    if share > 0.999:
        return "over 99.9%"
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def percent_at_least(share: float) -> str:
    """A lower limit is rounded down, and keeps two digits of its distance from certainty."""
    places = min(max(-1 - math.floor(math.log10(max(1 - share, 1e-9))), 1), 7)
    return f"at least {math.floor(100 * min(share, 1 - 1e-9) * 10**places) / 10**places:.{places}f}%"


def sure(chance: float, threshold: float | None = None) -> str:
    """A chance in whole percent. One that falls just short of the threshold is not rounded up to it."""
    if not 0.005 < chance < 0.995:
        return "over 99%" if chance > 0.5 else "under 1%"
    whole = round(100 * chance)
    return f"{whole - (threshold is not None and chance < threshold <= whole / 100)}%"


def setting_percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def plural(noun: str) -> str:
    if not noun.isascii() or noun.endswith("s") or not noun[-1:].isalpha() or noun.lower() in _SYMBOLS:
        return noun
    return noun + "s"


def amount(value: float, noun: str, digits: int = 3) -> str:
    text = number(value, digits)
    return f"{text} {noun if text == '1' else plural(noun)}"


def stretch(length: float, unit: str) -> str:
    """A length as it follows "the last": "week", or "3 weeks"."""
    return amount(length, unit).removeprefix("1 ")


def per(length: float, unit: str) -> str:
    return f"per {unit}" if math.isclose(length, 1) else f"per {amount(length, unit)}"


def day(date: dt.date, *, in_full: bool = False) -> str:
    """A date in a form that no reader can take the wrong way round: 3 Mar 2025, or 3 March 2025."""
    month = _MONTHS[date.month - 1]
    return f"{date.day} {month if in_full else month[:3]} {date.year}"


def span(lower: float, upper: float, noun: str) -> str:
    if math.isinf(upper):
        return f"{amount(lower, noun)} or more" if lower else "too wide to give"
    return (
        amount(upper, noun) if number(lower) == number(upper) else f"{number(lower)} to {amount(upper, noun)}"
    )


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, ... (or 0.5, 0.2, ...) that is at least this."""
    size = 10.0 ** math.floor(math.log10(least))
    return size * next(factor for factor in (1, 2, 5, 10) if factor * size >= least * (1 - 1e-9))
