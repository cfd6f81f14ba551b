"""Whether another release than the one that was chosen may be the one under test."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.context import Doubt, ReadContext
from srgm_addin.reading.detect.release_names import are_versions, may_lack_a_zero
from srgm_addin.reading.options.parsers import Filter
from srgm_addin.reading.text.words import quoted
from srgm_addin.settings import SETTINGS
from srgm_engine import FaultData

_WHERE = SETTINGS["where"].mention
_DOUBT = Doubt(f"it is not clear which release is under test. Name it with {_WHERE}")
_LATE = 0.25  # the last share of a release's testing
_UNSETTLED = 0.5  # its late pace over its average, from which a release does not look finished


def ask_which(column: SourceColumn, latest: str, rival: str, why: str, context: ReadContext) -> None:
    one, other = (Filter.of(column.name, name) for name in (latest, rival))
    context.doubt(
        _DOUBT,
        f"Is {quoted(latest)} or {quoted(rival)} under test? {quoted(latest)} was analysed, but {why}. "
        f"Set {_WHERE} to {one} or to {other}.",
    )


def rival_by_rows(order: list[str], found: Mapping[str, FaultData]) -> str | None:
    """Where there are no dates. `found` has the releases in the order of their rows."""
    rows, latest = list(found), order[-1]
    top, bottom = rows[0], rows[-1]
    if latest == bottom:
        is_guess = not are_versions(order) or may_lack_a_zero(top, order)
        return top if is_guess and _looks_unfinished(found[top], found[latest]) else None
    if rows == order[::-1]:  # newest first, unless the last rows are a later patch of an older version
        is_shorter = found[bottom].end < found[latest].end
        return bottom if is_shorter and _looks_unfinished(found[bottom], found[latest]) else None
    is_sorted_as_text = rows in (sorted(rows), sorted(rows, reverse=True))
    return None if is_sorted_as_text and not may_lack_a_zero(top, order) else bottom


def rival_by_defects(latest: str, dated: Mapping[str, list[int]], fewest: int) -> str | None:
    """The release of a log that has found more than the latest since that began, and still does."""
    first, last = min(dated[latest]), max(map(max, dated.values()))

    def since(name: str, day: float) -> int:
        return sum(found >= day for found in dated[name])

    rival, middle = max(dated, key=lambda name: (since(name, first), name == latest)), (first + last) / 2
    is_busier = since(rival, middle) > since(latest, middle) and since(rival, first) >= fewest
    return rival if is_busier else None


def _looks_unfinished(data: FaultData, latest: FaultData) -> bool:
    return _late_pace(data) > max(_UNSETTLED * data.faults / data.end, _late_pace(latest))


def _late_pace(data: FaultData) -> float:
    earlier = np.interp((1 - _LATE) * data.end, np.append(0, data.times), np.append(0, data.counts.cumsum()))
    return float(data.faults - earlier) / (_LATE * data.end)
