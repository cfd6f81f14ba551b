"""The column that tells releases apart, and what their names say of their order."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from srgm_addin.reading.columns.table import SourceColumn, SourceTable
from srgm_addin.reading.detect.dated_names import months_of
from srgm_addin.reading.options.parsers import Filter
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.words import Words, fold, natural_key
from srgm_addin.settings import NONE, Settings

_RELEASE = Words(
    "release, releases, rel, version, versions, versionen, versión, versão, versione, versie, wersja, версия, версии",
    "релиз, リリース, バージョン, 版本, 릴리스, 버전",
)
# Any other word may change the meaning: "Fix version", "OS version", "Release date".
_HARMLESS = Words(
    "affects, affected, in, s, en, name, product, software, sw, app, custom field, fields, betrifft, betroffene",
    "affecte, affectée, la, les, afectada*, afecta, afetada*, затронутые, 影響, 影响, 영향",
)
# These name releases in some teams, and steps in the testing of one release in others.
_STAGE = Words("milestone, build, drop, meilenstein, jalon, hito, マイルストーン")
_RELEASE_SHEET = re.compile(r"(?i)(r|rel|release|v|ver|version)[ ._-]?\d[\d.]*|\d+\.[\d.]+")
_PLACED = re.compile(r"\d+: ")  # "1: Aspen", as a report numbers them
_BUILD = re.compile(
    r"(?i)(?<![a-z])(rc|alpha|beta|build|b|snapshot|nightly|drop|sprint|cycle|pre|dev)(?![a-z])"
)


def release_columns(table: SourceTable, settings: Settings) -> list[SourceColumn]:
    """The column that is named, or else one that is plainly headed and has no other job. Jira repeats it."""
    if name := settings.release_column:
        return [] if fold(name) == NONE else table.all_named(name, "release_column")
    return _unused(table, settings, _names_releases)


def stage_columns(table: SourceTable, settings: Settings) -> list[SourceColumn]:
    """A column such as Milestone or Build whose values look like releases: 2.0, or Q1 2025."""

    def names_stages(column: SourceColumn) -> bool:
        if not _is_headed(column, _STAGE):
            return False
        names = list(filter(None, set(column.texts)))
        are_numbered = all(name.isdecimal() or _RELEASE_SHEET.fullmatch(name) for name in names)
        return are_numbered or months_of(names) is not None

    return [] if settings.release_column else _unused(table, settings, names_stages)


def _unused(
    table: SourceTable, settings: Settings, is_wanted: Callable[[SourceColumn], bool]
) -> list[SourceColumn]:
    jobs = [settings.by, settings.fault_column, *(settings.covariates or ())]
    jobs += [Filter.parse(text).column for text in settings.where or ()]
    taken = {fold(job + ending) for job in filter(None, jobs) for ending in ("", "/s")}
    found = [column for column in table.columns if column.sample and is_wanted(column)]
    return table.all_named(found[0].header, "release_column") if found and found[0].key not in taken else []


def _names_releases(column: SourceColumn) -> bool:
    if column.index == column.table.grid.sheet_column:
        return all(map(_RELEASE_SHEET.fullmatch, set(column.texts)))
    return _is_headed(column, _RELEASE)


def _is_headed(column: SourceColumn, vocabulary: Words) -> bool:
    rest = key = column.key
    for words in (vocabulary, _HARMLESS, known.DETECTED, known.NUMBERED):
        rest = words.removed_from(rest)
    return vocabulary.within(key) and not rest


def are_versions(names: Sequence[str]) -> bool:
    """Whether the names differ in their numbers or months alone, as 1.9 and 2.0.1 do, and so have an order."""
    if all(map(_PLACED.match, names)) or months_of(names):
        return True
    words = {fold(re.sub(r"[\d.]+", " ", name)) for name in names}
    return len(words) == 1 and all(re.search(r"\d", name) for name in names)


def may_be_builds(names: Sequence[str]) -> bool:
    """2.0 RC1 and 2.0 RC2, or 2.0.1 and 2.0.2, are more likely steps in testing one release."""
    majors = {tuple(re.findall(r"\d+", name)[:2]) or name for name in names}
    are_close = len(majors) < len(names) / 2 + 1 and not months_of(names)
    return are_close or any(map(_BUILD.search, names))


def in_version_order(names: Sequence[str]) -> list[str]:
    """Oldest first. Names that show no order stay as they are."""
    if all(map(_PLACED.match, names)):
        return sorted(names, key=natural_key)
    if months := months_of(names):
        return sorted(names, key=months.__getitem__)
    if not are_versions(names):
        return list(names)
    plain = sorted(names, key=natural_key)
    spelt = sorted(names, key=lambda name: natural_key(f"{name}0" if may_lack_a_zero(name, names) else name))
    rows = list(names)
    return spelt if rows in (spelt, spelt[::-1]) and rows != plain else plain


def may_lack_a_zero(name: str, names: Sequence[str]) -> bool:
    """A spreadsheet holds the version 1.10 as the number 1.1, which is likely if there is a 1.9."""
    match = re.fullmatch(r"(\d+)\.([1-9])", name)
    return match is not None and f"{match[1]}.{int(match[2]) * 10 - 1}" in names
