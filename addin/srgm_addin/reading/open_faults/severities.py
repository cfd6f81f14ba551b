"""Each defect's severity, and which defects block a release."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srgm_addin.cells import Refusal
from srgm_addin.phrases import amount
from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.context import ReadContext
from srgm_addin.reading.detect.filters import columns_for, values_in
from srgm_addin.reading.open_faults.statuses import is_ticked, without_qualifiers
from srgm_addin.reading.open_faults.values import Values, as_setting
from srgm_addin.reading.options.parsers import Filter, items
from srgm_addin.reading.text import tracker_words as words
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.cell_text import as_text
from srgm_addin.reading.text.words import caseless, fold, listed, quoted, suggestion
from srgm_addin.settings import NONE, SETTINGS

TOP, HIGH, UNRANKED = 1, 2, 9
_BLOCKING = SETTINGS["blocking"].mention
_MOST_VALUES = 30  # a column with more is free text
_LONGEST = 40  # characters
_MOST_WORDS = 3
_CODE = re.compile(r"(?:(?:s|p|sev|severity|prio|priority|level|class|cat) ?){0,2}(\d)(?!\d)")
_GRADES = {"s": 0, "a": 1, "b": 2, "c": 3, "d": 4, "e": 5}
_LETTERS = _GRADES | {"i": 1, "ii": 2, "iii": 3, "iv": 4, "h": HIGH, "m": 3, "l": 4}
_NEARLY_ALL = 0.9  # of the values must be severities, under a header that does not say so
_WORDS = ((words.TOP, TOP), (words.LOWEST, 5), (words.HIGH, HIGH), (words.MIDDLE, 3), (words.LOW, 4))
_LABEL = re.compile(r"(?:priority|prio|severity|sev|p|s)\b.*|[ps]\d\b.*|critical|urgent")


class Severities(NamedTuple):
    name: str
    values: Values


class Blocking(NamedTuple):
    rows: NDArray[np.bool_]
    names: tuple[str, ...]


@lru_cache(maxsize=1024)
def rank(severity: str) -> int:
    """1 or less for a top severity, and more for each lower one. A word counts for more than a number."""
    name, bracket, _ = severity.partition("(")
    if bracket and rank(name) != UNRANKED and not name.strip().isdecimal():  # "Major (may crash)"
        return rank(name)
    key = fold(severity[:_LONGEST])
    if words.NEGATION.within(key) and words.TOP.within(key):  # "Non-critical"
        return 4
    place = next((place for vocabulary, place in _WORDS if vocabulary.within(key)), None)
    code = _CODE.match(key)
    if place == TOP:
        return 0 if key.startswith(("blo", "show")) else TOP
    if code and int(code[1]) <= TOP and place in (None, HIGH):  # "1 - High" is the top of its scale
        return int(code[1])
    return place or (int(code[1]) if code else _LETTERS.get(key, UNRANKED))


def _says_blocker(text: str) -> bool:
    """True of "Blocker" and "release-blocker", but not of "Critical" or "not a blocker"."""
    key = fold(text[:_LONGEST])
    is_named = key in words.BLOCKS or not {"blocker", "showstopper"}.isdisjoint(key.split())
    return is_named and rank(text) <= TOP


def _share_ranked(column: SourceColumn) -> float:
    return sum(rank(as_text(cell)) != UNRANKED for cell in column.sample) / len(column.spread)


def _is_a_name(text: str) -> bool:
    """Under a header such as Impact, a list kept by hand may have sentences."""
    name = text.partition("(")[0]
    return bool(_CODE.match(fold(name))) or (len(name) <= _LONGEST and len(fold(name).split()) <= _MOST_WORDS)


def _is_not_set(text: str) -> bool:
    key = fold(text)
    return not text or key in words.NOT_SET or key in known.UNKNOWN or key in words.NO_RESOLUTION


def _holds_severities(column: SourceColumn) -> bool:
    """Judged by the values, for a header such as Class or Level. High and Low alone may rank anything."""
    if column.holds_numbers or words.STATUS.within(column.key) or column.key in known.LABELS:
        return False
    texts = set(map(as_text, column.sample))
    if not 1 < len(texts) <= _MOST_VALUES or not any(fold(text) in words.TOP for text in texts):
        return False
    return _share_ranked(column) * len(column.spread) >= _NEARLY_ALL * len(column.sample)


def _rankings(table: SourceTable, besides: str = "") -> Iterator[Severities]:
    """The best first. A severity is preferred to a priority, unless it is mostly left blank."""
    # A tracker's API gives each priority's id beside its name, and the ids are in no order.
    columns = [c for c in table.columns if c.sample and not c.holds_dates and not c.key.endswith(" id")]
    named = [
        column
        for vocabulary in (words.SEVERITY, words.PRIORITY)
        for column in sorted(columns, key=lambda column: len(column.key))
        if vocabulary.within(column.key)
    ]
    named.sort(key=lambda column: -min(_share_ranked(column), 0.5))
    for column in (c for c in named or filter(_holds_severities, columns) if c.name != besides):
        values = Values.of(column)
        if len(set(values.texts)) <= _MOST_VALUES and all(map(_is_a_name, values.texts)):
            yield Severities(column.name, values)
    if labels := _from_labels([column for column in columns if column.key in known.LABELS]):
        yield labels


def find_severities(table: SourceTable) -> Severities | None:
    return next(_rankings(table), None)


def _from_labels(columns: list[SourceColumn]) -> Severities | None:
    """GitHub and GitLab have no column for it, and use labels such as "priority: critical"."""

    def severity(labels: str) -> str:
        named = [label.strip(" '\"[]") for label in re.split("[,;|]", labels)]
        named = [label for label in named if _LABEL.fullmatch(fold(label)) or _says_blocker(label)]
        ranked = [label for label in named if rank(label) != UNRANKED]
        return min(ranked, key=lambda label: (not _says_blocker(label), rank(label)), default="")[:_LONGEST]

    if not columns:
        return None
    coded = [Values.of(column) for column in columns]
    found = {labels: severity(labels) for values in coded for labels in values.texts}
    texts = sorted({"", *found.values()}, key=lambda text: (rank(text), text))
    places = {labels: texts.index(text) for labels, text in found.items()}
    worst = np.min([values.mapped(places.__getitem__) for values in coded], axis=0)
    used, codes = np.unique(worst, return_inverse=True)
    return Severities("Severity", Values([texts[place] for place in used], codes)) if any(texts) else None


def matching(table: SourceTable, text: str, setting: str, context: ReadContext) -> NDArray[np.bool_]:
    """The rows that a filter such as Severity=Blocker,Critical picks."""
    rule = Filter.parse(text)
    columns = columns_for(table, text, setting, context)
    coded = [Values.of(column) for column in columns]
    texts = [text for values in coded for text in values.texts]
    seen = set().union(*map(values_in, texts))
    wanted = {caseless(value) for value in items(rule.values) or [""]}
    if caseless(rule.values) in seen and not wanted <= seen:
        wanted = {caseless(rule.values)}
    if rule.values == "*":
        wanted = seen
    # A value that is merely absent is good news. One that is misspelt would hide the faults that it means.
    for value in sorted(wanted - seen):
        absent = f"{SETTINGS[setting].mention} names {quoted(value)}, but no row has that in {columns[0]}."
        alike = [text for text in texts[:500] if rank(value) in (UNRANKED, rank(text))]
        if hint := suggestion(value, alike, 0.75):
            raise Refusal(absent + hint)
        context.warn(absent)
    hits = [values.mapped(lambda cell: bool(values_in(cell) & wanted), bool) for values in coded]
    return np.any(hits, axis=0) != rule.negated


def chosen_blocking(table: SourceTable, filters: tuple[str, ...], context: ReadContext) -> Blocking:
    """As with Where, a row must pass every filter."""
    rows = np.all([matching(table, text, "blocking", context) for text in filters], axis=0)
    rule = Filter.parse(filters[0])
    is_plain = len(filters) == 1 and not rule.negated and rule.values not in ("", "*")
    are_answers = any(fold(value) in known.YES or fold(value) in known.NO for value in items(rule.values))
    return Blocking(rows, tuple(items(rule.values)) if is_plain and not are_answers else filters)


def find_blocking(
    table: SourceTable, severities: Severities | None, is_open: NDArray[np.bool_], context: ReadContext
) -> Blocking | None:
    filters = context.settings.blocking
    if filters:
        return None if filters == (NONE,) else chosen_blocking(table, filters, context)
    top = _top_severities(severities, is_open, context) if severities else None
    rows, names = top or (np.zeros(len(table), dtype=bool), ())
    for marked, name, place in _other_marks(table, severities):
        if (marked & ~rows).any():
            context.note(f"A fault also blocks the release if it is marked {quoted(name)} in {place}.")
            rows, names = rows | marked, tuple(dict.fromkeys((*names, name)))
    if not names and severities and top:
        _point_out_no_top(severities, is_open, context)
    return Blocking(rows, names) if top or names else None


def warn_of_later(count: int, place: str, context: ReadContext) -> None:
    context.warn(
        f"The answer is as of {SETTINGS['until'].mention}. The later data show {amount(count, 'blocking fault')} "
        f"still open: see {place}. Move that date before you decide to release."
    )


def _other_marks(
    table: SourceTable, severities: Severities | None
) -> Iterator[tuple[NDArray[np.bool_], str, str]]:
    """The rows that another column calls blockers, or ranks at the top where no severity is given."""
    is_unset = severities.values.mapped(_is_not_set, bool) if severities else False
    for _, values in _rankings(table, besides=severities.name if severities else ""):
        for text in (text for text in dict.fromkeys(values.texts) if rank(text) <= TOP):
            marked = values.mapped(text.__eq__, bool) & (is_unset | _says_blocker(text))
            yield marked, text, "its priority or labels"
    for column in table.columns:
        if without_qualifiers(column.key) in words.BLOCKS and not column.holds_dates:
            yield Values.of(column).mapped(is_ticked, bool), "Blocker", str(column)


def _point_out_no_top(severities: Severities, is_open: NDArray[np.bool_], context: ReadContext) -> None:
    name, values = severities
    highest = min(filter(None, values.texts), key=rank)
    is_doubtful = rank(highest) == HIGH and highest in values.counted(is_open)
    (context.warn if is_doubtful else context.note)(
        f"No fault has a top {quoted(name)}, such as Blocker or Critical, so none blocks the release. "
        f"If {quoted(highest)} should, set {_BLOCKING} to {as_setting(name, [highest])}."
    )


def _top_severities(
    severities: Severities, is_open: NDArray[np.bool_], context: ReadContext
) -> Blocking | None:
    name, values = severities
    present = sorted(filter(None, dict.fromkeys(values.texts)), key=rank)
    top = [text for text in present if rank(text) <= TOP]
    # The header may give a scale that runs the other way: "Severity (1 = low, 5 = critical)".
    scale = {code: rank(word) for code, word in re.findall(r"(\d) ([^\W\d]+)", fold(name))}
    if any(place <= HIGH < scale.get("1", UNRANKED) for place in scale.values()):
        top = [text for text in present if scale.get(text, UNRANKED) <= max(min(scale.values()), TOP)]
    # A severity of High, Medium or Low has nothing above it. A priority usually has, though no row shows it.
    if not top and words.SEVERITY.within(fold(name)):
        top = [text for text in present if fold(text) in words.PLAIN_HIGH]
    strange = [text for text in values.counted(is_open) if rank(text) == UNRANKED and not _is_not_set(text)]
    if strange:
        context.warn(
            f"Does {listed(map(quoted, strange), last='or')} in {quoted(name)} block a release? srgm does not "
            f"know, and took it as not blocking. If it does, set {_BLOCKING} to {as_setting(name, top + strange[:1])}."
        )
    if all(rank(text) == UNRANKED for text in present):
        return None
    if top:
        context.note(
            f"A fault blocks the release if its {quoted(name)} is {listed(map(quoted, top), last='or')}. "
            f"To choose for yourself, set {_BLOCKING}."
        )
    return Blocking(values.mapped(top.__contains__, bool), tuple(top))
