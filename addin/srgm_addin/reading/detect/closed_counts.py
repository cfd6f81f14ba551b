"""Which headers, beside the counts of faults found, promise counts of faults closed or open."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from srgm_addin.reading.text import tracker_words as words
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.words import Words, fold


class Counted(Enum):
    OPEN_TODAY = auto()  # of the faults that the row's period found
    REOPENED = auto()
    OPEN = auto()  # at the end of the row's period
    REJECTED = auto()
    CLOSED = auto()
    FIXED = auto()
    FOUND = auto()


class Heading(NamedTuple):
    counted: Counted
    severity: str  # the severity that the column is about, or "" for all the faults


_WORDS = {
    Counted.OPEN_TODAY: Words("open today, open now"),
    Counted.REOPENED: words.REOPENED,
    Counted.OPEN: words.STILL_OPEN,
    Counted.REJECTED: known.REJECTED,
    Counted.CLOSED: words.CLOSED,
    Counted.FIXED: words.FIXED,
    Counted.FOUND: known.AMOUNT,
}
# Alone, these are as likely to count test cases.
_VAGUE = Words("done, completed, completion, pending, active, resolution, 完了, 完成, 終了, 残, 완료")
_IDLE = (known.FAULTS, known.CUMULATIVE, known.TOTAL, known.FILLER, known.AMOUNT, known.PERIOD, known.ENDING)
_LINKS = Words("at, of, still, currently, or, and, or older, weekly, net, 済, 済み, 已, 件")
_LEVELS = (words.TOP, words.HIGH, words.MIDDLE, words.LOW, words.LOWEST)
_CODE = re.compile(r"\b((?:p|s|sev|severity|prio|priority) ?\d)s?\b")
_BLOCKER = re.compile(
    r"\b(?:(?:release|ship|launch|go live) block(?:ers?|ing)|show stoppers?|must fix(?:es)?)\b"
)
_NAMED_PART = re.compile(r"Blocking \w+(?: today)? \((.+)\)")  # as a report's Data sheet heads them


@lru_cache(maxsize=1024)
def heading_of(header: str) -> Heading | None:
    """None unless the header says nothing else: "Fix hours" and "Tests closed" count other things."""
    named = _NAMED_PART.fullmatch(header)
    key = fold(header.partition("(")[0] if named else header[:100])
    key = _BLOCKER.sub("blocker", key)
    codes, key = _CODE.findall(key), _CODE.sub(" ", key)
    levels = [word for word in key.split() if any(word in vocabulary for vocabulary in _LEVELS)]
    severity = "/".join(word.capitalize() for word in levels + codes)
    rest = " ".join(word for word in key.split() if word not in levels)
    if known.FAULTS.within(rest):
        rest = rest.replace("remaining", "open")
    counted = next((kind for kind, vocabulary in _WORDS.items() if vocabulary.within(rest)), None)
    if counted is None or (counted is Counted.FOUND and not severity):
        return None
    if _VAGUE.within(rest) and not (known.FAULTS.within(rest) or severity):
        return None
    for vocabulary in (
        _WORDS[counted],
        *_IDLE,
        _LINKS,
        *(known.UNITS[unit] for unit in ("day", "week", "month")),
    ):
        rest = vocabulary.removed_from(rest)
    return None if rest else Heading(counted, named[1] if named else severity)


def counted_by(header: str) -> Counted | None:
    heading = heading_of(header)
    return heading.counted if heading else None
