"""Comparing what people typed with what we know, whatever its case, accents and punctuation."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property, lru_cache

_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_PUNCTUATION = re.compile(r"[\W_]+")
_SIGNS = str.maketrans({"#": " no ", "№": " no ", "%": " percent ", "ı": "i", "ł": "l", "ø": "o", "đ": "d"})
_FIRST_UNSPACED = "\u2e80"  # Chinese, Japanese and Korean join their words
_LATIN = re.compile("[a-z]")
# Such wide ranges are slow to compile, so that waits for a text that needs it.
_CHANGE_OF_SCRIPT = "(?<=[a-z])(?=[\u2e80-\ud7ff])|(?<=[\u2e80-\ud7ff])(?=[a-z])"


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """`createdAt`, `Created_At` and ` CREATED at:` all give `created at`."""
    if text.isascii() and text.isalpha() and text.islower():  # as most of the vocabulary is
        return text
    plain = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text).casefold().translate(_SIGNS))
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", _ACCENTS.sub("", plain))
        if _LATIN.search(plain) and max(plain) >= _FIRST_UNSPACED:
            plain = re.sub(_CHANGE_OF_SCRIPT, " ", plain)
    return _PUNCTUATION.sub(" ", plain).strip() or text.strip()


class Words:
    """A vocabulary, written with commas between its entries. `fehler*` stands for any ending."""

    def __init__(self, *lines: str) -> None:
        self._entries = [entry.strip() for line in lines for entry in line.split(",")]

    # Folded on first use, since any one file needs only some of the vocabularies.
    @cached_property
    def _whole(self) -> set[str]:
        return {fold(entry.rstrip("*")) for entry in self._entries}

    @cached_property
    def _stems(self) -> tuple[str, ...]:
        return tuple(fold(entry[:-1]) for entry in self._entries if entry.endswith("*"))

    @cached_property
    def _needles(self) -> list[str]:
        needles = [word if word[0] >= _FIRST_UNSPACED else f" {word} " for word in self._whole]
        return sorted(needles + [f" {stem}" for stem in self._stems], key=lambda n: (-len(n), n))

    def __contains__(self, key: str) -> bool:
        """Whether the folded text is one entry and nothing more."""
        return key in self._whole or (" " not in key and key.startswith(self._stems))

    def within(self, key: str) -> bool:
        """Whether the folded text has an entry among its words."""
        return any(map(f" {key} ".__contains__, self._needles))

    def removed_from(self, key: str, ending: str = r"\w*") -> str:
        """The text without the entries, and without the `ending` that follows a stem."""
        padded = f" {key} "
        for needle in self._needles:
            if needle in padded:
                is_stem = needle[0] == " " != needle[-1]
                padded = re.sub(re.escape(needle) + (ending if is_stem else ""), " ", padded)
        return " ".join(padded.split())


def caseless(text: str) -> str:
    """A value as filters and groups compare it: accents and signs matter, case and spacing do not."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts the numbers in a name by their size: 1.9 before 1.10, and build-2 before build-10."""
    parts = re.findall(r"(\d{1,18})|(\D+)", caseless(text))
    return [(int(digits), "") if digits else (-1, rest) for digits, rest in parts]


def suggestion(typed: str, known: Iterable[str], similarity: float = 0.6) -> str:
    """A sentence that offers the nearest known name, after a space; empty if none is near."""
    names = {fold(name): name for name in known}
    near = difflib.get_close_matches(fold(typed[:100]), names, n=1, cutoff=similarity)
    return f" Did you mean {quoted(names[near[0]])}?" if near else ""


def quoted(text: object) -> str:
    shown = " ".join(str(text)[:200].split())
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def listed(items: Iterable[object], most: int = 6, last: str = "and") -> str:
    names = [str(item) for item in items]
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)
