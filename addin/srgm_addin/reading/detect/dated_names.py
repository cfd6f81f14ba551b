"""Releases that are named by the calendar: Q3 2024, FY25 H1, Oct 24, 10/2024."""

from __future__ import annotations

import re
from collections.abc import Sequence

from srgm_addin.reading.text.months import meanings
from srgm_addin.reading.text.words import fold

_SHARE_OF_YEAR = re.compile(r"(?<![a-z])(?:([qh]) ?([1-4])(?!\d)|(?<!\d)([1-4])([qh])(?![a-z]))")
_MONTHS_IN = {"q": 3, "h": 6}
_MONTH_FIRST = re.compile(r"(\d\d?) ((?:19|20)\d\d)")
# Winter is left out: it may begin its year or end it.
_SEASONS = {"spring": 4, "summer": 7, "autumn": 10, "fall": 10}
_MOST_WORDS = 3


def months_of(names: Sequence[str]) -> dict[str, int] | None:
    """Each name's month, counted from the year 0. None unless each name gives a month of its own."""
    found: dict[str, int] = {}
    # A word that every name has is no month, and looking it up would load every language.
    has_words = len({re.sub(r"[\W\d]", "", fold(name)) for name in names}) > 1
    for name in names:
        month = _month_of(fold(name), has_words)
        if month is None or month in found.values():
            return None
        found[name] = month
    return found


def _month_of(key: str, has_words: bool) -> int | None:
    if match := _MONTH_FIRST.fullmatch(key):
        return 12 * int(match[2]) + int(match[1]) if int(match[1]) <= 12 else None
    share = _SHARE_OF_YEAR.search(key)
    numbers = re.findall(r"\d+", _SHARE_OF_YEAR.sub(" ", key, 1))
    if len(numbers) != 1 or not re.fullmatch(r"(19|20)?\d\d", numbers[0]):
        return None
    year = int(numbers[0]) + (2000 if len(numbers[0]) == 2 else 0)
    if share:
        return 12 * year + _MONTHS_IN[share[1] or share[4]] * int(share[2] or share[3])
    month = _named_month(key) if has_words else 0
    return 12 * year + month if month else None


def _named_month(key: str) -> int:
    """0 unless just one word names a month or a season."""
    words = re.findall(r"[^\W\d]{3,}", key.replace("release", " "))
    if not 0 < len(words) <= _MOST_WORDS:
        return 0
    named = [_SEASONS[word] for word in words if word in _SEASONS]
    named = named or list(filter(None, map(meanings(words).get, words)))
    return named[0] if len(named) == 1 else 0
