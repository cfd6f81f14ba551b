"""The tables of several sheets as one grid, in which every cell still knows where it came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from srgm_addin.cells import Address, Cell, Grid
from srgm_addin.reading import limits
from srgm_addin.reading.columns.table import SourceTable
from srgm_addin.reading.text.words import fold, listed, quoted

_SHEET_HEADERS = ("Sheet", "Source sheet")

ColumnKey = tuple[str, int]  # a folded header, and how many columns before it have the same


class Part(NamedTuple):
    """Rows of one sheet."""

    table: SourceTable
    headers: Mapping[int, str]  # by column: the header under which it is pooled


@dataclass(frozen=True)
class PooledGrid(Grid):
    parts: Sequence[tuple[SourceTable, list[int | None]]] = ()  # each with its index for each pooled column
    origins: Sequence[tuple[int, int]] = ()  # each row's part, and its place there

    def address(self, row: int, column: int) -> Address:
        part, place = self.origins[min(row, len(self.origins) - 1)]
        table, indexes = self.parts[part]
        index = indexes[column] if column < len(indexes) else None
        return table.address(place, table.columns[0].index if index is None else index)

    def row_name(self, row: int) -> str:
        part, place = self.origins[min(row, len(self.origins) - 1)]
        table = self.parts[part][0]
        return f"{table.lines([place]).partition(' ')[2]} of {quoted(table.grid.sheet)}"

    def extent(self, first: Address, last: Address) -> str:
        return f"the sheets {listed(dict.fromkeys(quoted(table.grid.sheet) for table, _ in self.parts), 12)}"


def stack(parts: Sequence[Part], ran_together: bool) -> PooledGrid:
    """One part under another, with like headers in one column, and a last column that names each row's sheet."""
    keyed = [_keyed(part) for part in parts]
    headers: dict[ColumnKey, str] = {}
    for part, columns in zip(parts, keyed):
        headers |= {key: part.headers[index] for key, index in columns.items() if key not in headers}
    height = sum(len(part.table) for part in parts)
    if height >= limits.ROWS or height * len(headers) > limits.CELLS:
        raise limits.too_large("The pooled table", f"{limits.ROWS:,} rows and {limits.CELLS:,} cells")
    label = _SHEET_HEADERS[(fold(_SHEET_HEADERS[0]), 0) in headers]
    rows: list[Sequence[Cell]] = [(*headers.values(), label)]
    origins = [(0, parts[0].table.header_place or 0)]
    sources = [(part.table, [columns.get(key) for key in headers]) for part, columns in zip(parts, keyed)]
    for number, (table, indexes) in enumerate(sources):
        rows += [
            (
                *(row[index] if index is not None and index < len(row) else None for index in indexes),
                table.grid.sheet,
            )
            for row in table.rows
        ]
        origins += [(number, place) for place in table.places]
    hides_errors = parts[0].table.grid.hides_errors
    return PooledGrid(
        rows,
        hides_errors=hides_errors,
        sheet_column=len(headers),
        ran_together=ran_together,
        parts=sources,
        origins=origins,
    )


def _keyed(part: Part) -> dict[ColumnKey, int]:
    seen: Counter[str] = Counter()
    columns = {}
    for index, header in part.headers.items():
        columns[fold(header), seen[fold(header)]] = index
        seen[fold(header)] += 1
    return columns
