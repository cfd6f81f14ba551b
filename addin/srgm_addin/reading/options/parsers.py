"""The value of one setting, as people type it: 90%, 2-10, a list of dates, a filter."""

from __future__ import annotations

import codecs
import csv
import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from srgm_addin.cells import Address, Refusal
from srgm_addin.reading import limits
from srgm_addin.reading.columns.values import day_table, likely_orders
from srgm_addin.reading.text import dates
from srgm_addin.reading.text.cell_text import as_text, is_error, tidy
from srgm_addin.reading.text.numerals import number, readings
from srgm_addin.reading.text.words import Words, fold, listed, quoted, suggestion
from srgm_addin.settings import NONE, Setting
from srgm_engine import MAX_PHASES

_SYNONYMS = {
    "counts": Words("count, grouped, fc"),
    "cumulative": Words("running total, cfc"),
    "intervals": Words("interval, gaps, gap, tbf, if"),
    "times": Words("time, failure times, ft"),
    "log": Words("defect log, dates"),
    "runs": Words("run, test runs"),
    "day": Words("days, daily"),
    "workday": Words("workdays, working day, working days, work day, business day"),
    "week": Words("weeks, weekly"),
    "month": Words("months, monthly"),
    "dmy": Words("day first, dd mm yyyy, d m y"),
    "mdy": Words("month first, mm dd yyyy, m d y"),
    "ymd": Words("year first, yyyy mm dd, y m d"),
    "point": Words("., dot, period"),
    "mle": Words("ml, likelihood, maximum likelihood"),
    "lse": Words("ls, least squares"),
}
_FILTER = re.compile(r"(.+?)(!=|<>|≠|==?)(.*)", re.DOTALL)
_FORMS = "Write it as Column=Value, Column!=Value or Column=One,Two."
NO_COMPARING = f"A filter knows only = and !=, so list each value that you mean. {_FORMS}"


@dataclass(frozen=True)
class Filter:
    column: str
    values: str
    negated: bool

    @classmethod
    def parse(cls, text: str) -> Filter:
        match = _FILTER.fullmatch(text)
        if not match or not match[1].strip():
            raise ValueError(NO_COMPARING if re.search("[<>≤≥]", text) else _FORMS)
        return cls(match[1].strip().strip('"'), match[3].strip(), not match[2].startswith("="))

    @staticmethod
    def of(column: str, value: str) -> str:
        """The filter that keeps one value, as a user would type it."""
        return f'{column}="{value}"' if re.search("[,;]", value) else f"{column}={value}"


def items(raw: Any) -> list[Any]:
    """The members of a list, typed with commas or given as a range. Quotes protect a comma."""
    if isinstance(raw, list | tuple):
        return [item for member in raw for item in items(member)]
    if not isinstance(raw, str):
        return [] if raw is None else [raw]
    text = re.sub(r'("[^"]*")|[;\r\n、，]', lambda match: match[1] or ",", raw[:50_000])
    return [
        item.strip()
        for item in next(csv.reader([" ".join(text.split())], skipinitialspace=True))
        if item.strip()
    ]


def _number(raw: Any) -> float:
    point, comma = readings(raw)
    if point is not None and comma is not None and "," in as_text(raw):
        raise ValueError("Write it without the comma, which may mark decimals or thousands.")
    value = comma if point is None else point
    if value is None or not abs(value) <= limits.LARGEST:
        raise ValueError("It must be a number.")
    return value


def _positive(raw: Any) -> float:
    if (value := _number(raw)) < limits.SMALLEST:
        raise ValueError("It must be more than 0.")
    return value


def _length(raw: Any) -> float:
    if number(raw) is None:
        raise ValueError(
            "It must be a plain number, in the data's time unit. In weeks, a working day is 0.2."
        )
    return _positive(raw)


def _amount(raw: Any) -> float:
    if (value := _number(raw.strip("$€£¥ ") if isinstance(raw, str) else raw)) < 0:
        raise ValueError("It cannot be negative.")
    return value


def _count(raw: Any) -> int:
    if (value := _number(raw)) < 1 or value != int(value):
        raise ValueError("It must be a whole number, 1 or more.")
    return int(value)


def _whole(raw: Any) -> int:
    if (value := _number(raw)) < 0 or value != int(value):
        raise ValueError("It must be a whole number, 0 or more.")
    return int(value)


def _share(raw: Any) -> float:
    value = _number(raw.replace(",", ".") if isinstance(raw, str) else raw)
    if value > 1 and "%" not in as_text(raw):
        value /= 100
    if not 0 < value < 1:
        raise ValueError("It must lie between 0% and 100%, such as 90% or 0.9.")
    return value


def _number_list(raw: Any) -> list[Any]:
    if isinstance(raw, list | tuple):
        return [item for member in raw for item in _number_list(member)]
    if not isinstance(raw, str):
        return items(raw)
    text = re.sub(r"\s+%", "%", raw)
    # A comma is a decimal mark where something else separates the numbers.
    if re.search(r"[;\s]", text) or re.fullmatch(r"0,\d+%?", text):
        text = re.sub(r"(?<![\d.])(\d+),(?=\d+(?![\d.]|,\d))", r"\1.", text)
    return re.findall(r"[^;,\s]+", text)


def _shares(raw: Any) -> tuple[float, ...]:
    if isinstance(raw, str):
        # 82,5% is one share: nobody would refit on 5% and list it after 82%.
        raw = re.sub(r"(?<![\d.])(\d\d),(\d)(?=\s*%|\s*$)", r"\1.\2", raw)
        pair = re.fullmatch(r"(\d\d),(\d\d)\s*%", raw)
        if pair and pair[2] <= pair[1]:
            raise ValueError(f"Write {pair[1]}.{pair[2]}% for one share, or {pair[1]}%; {pair[2]}% for two.")
    return tuple(map(_share, _number_list(raw)))


def _weights(raw: Any) -> tuple[float, ...]:
    weights = tuple(map(_amount, _number_list(raw)))
    if len(weights) != 3 or not any(weights):
        raise ValueError("It must be three numbers, not all 0, such as 0.25, 0.5, 0.25.")
    return weights


def _span(raw: Any) -> tuple[int, int]:
    if isinstance(raw, dt.date):
        raise ValueError("The sheet turned it into a date: type it as 2 to 10.")
    parts = raw if isinstance(raw, list | tuple) else re.split(r"\s*(?:-|–|\.\.|to|:|,)\s*", as_text(raw))
    ends = [_count(part) for part in parts]
    if len(ends) not in (1, 2) or not ends[0] <= ends[-1] <= MAX_PHASES:
        raise ValueError(f"It must be a number or a range, such as 2-10, up to {MAX_PHASES}.")
    return ends[0], ends[-1]


def _choice(raw: Any, choices: tuple[str, ...]) -> str:
    key = "comma" if raw == "," else fold(as_text(raw))
    for choice in choices:
        if key == choice or key in _SYNONYMS.get(choice, ()):
            return choice
    raise ValueError(f"It must be {listed(choices, 10, 'or')}.{suggestion(key, choices)}")


def _encoding(raw: Any) -> str:
    try:
        "a".encode(as_text(raw))
    except (LookupError, ValueError):
        raise ValueError("It must be an encoding, such as utf-8, cp1252 or cp932.") from None
    return codecs.lookup(as_text(raw)).name


def _filters(raw: Any) -> tuple[str, ...]:
    texts = [as_text(tidy(item)) for item in (raw if isinstance(raw, list | tuple) else [raw])]
    # A semicolon starts another filter only if one follows it.
    filters = [part.strip() for text in texts for part in re.split(r"[;\n](?=[^;\n]*(?:=|<>|≠))", text)]
    for text in filter(None, filters):
        Filter.parse(text)
    return tuple(filter(None, filters))


def _blocking(raw: Any) -> tuple[str, ...]:
    return (NONE,) if [fold(as_text(item)) for item in items(raw)] == [NONE] else _filters(raw)


def _names(raw: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(as_text, items(raw))))


def _models(raw: Any) -> tuple[str, ...]:
    from srgm_engine import select

    names = _names(raw)
    select(list(names))
    return names


def _dates(raws: list[Any], order: str | None) -> tuple[dt.date, ...]:
    table = day_table([tidy(raw) for raw in raws])
    orders = [dates.ORDERS.index(order)] if order else likely_orders(table)
    if not table[:, orders[0]].all():
        raise ValueError("Write each date as year-month-day, such as 2025-03-31.")
    if (table[:, orders[0]] != table[:, orders[-1]]).any():
        raise ValueError(
            "The day or the month may come first: write it as year-month-day, such as 2025-03-31."
        )
    return tuple(map(dt.date.fromordinal, table[:, orders[0]].tolist()))


def _moment(raw: Any, order: str | None) -> float | dt.datetime:
    if number(raw) is not None:
        return _positive(raw)
    if not dates.is_date(raw):
        raise ValueError("It must be a number or a date, such as 2025-03-31.")
    midnight = dt.datetime.combine(_dates([raw], order)[0], dt.time())
    return midnight + dt.timedelta(seconds=round(dates.day_fraction(raw) * 86400) % 86400)


def _members(raw: Any) -> list[Any]:
    """The members of a list of dates or times. The comma in "March 3, 2025" separates nothing."""
    if isinstance(raw, list | tuple):
        return [item for member in raw for item in _members(member)]
    if not isinstance(raw, str):
        return items(raw)
    return items(re.sub(r"(?<=[a-zA-Z.] \d),\s*(?=\d{4}\b)|(?<=[a-zA-Z.] \d\d),\s*(?=\d{4}\b)", " ", raw))


def _stretch(raw: Any, order: str | None) -> tuple[float | dt.datetime, float | dt.datetime]:
    """From the first to the last of some periods or days. One alone is both."""
    ends = [raw]
    if isinstance(raw, str):
        is_numbers = re.fullmatch(r"[\d.]+-[\d.]+", raw)
        ends = re.split(r"-" if is_numbers else r"\s+(?:to|-)\s+|\s*(?:–|\.\.)\s*", raw)
    first, last = (0.0 if number(end) == 0 else _moment(end, order) for end in (ends[0], ends[-1]))
    if len(ends) > 2 or type(first) is not type(last) or last < first:  # type: ignore[operator]
        raise ValueError("Write each as first to last, such as 5 to 7, or 2025-12-22 to 2026-01-02.")
    return first, last


def _holidays(raw: Any, order: str | None) -> tuple[dt.date, ...]:
    if isinstance(raw, list | tuple):
        days = [day for member in raw for day in _holidays(member, order)]
    else:
        # The comma in "March 3, 2025" separates nothing.
        members = items(re.sub(r",\s*(?=\d{4}\s*(?:[,;]|$))", " ", raw) if isinstance(raw, str) else raw)
        days = list(_dates(members, order)) if members else []
    return tuple(sorted(set(days)))


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "positive": _positive,
    "length": _length,
    "amount": _amount,
    "count": _count,
    "whole": _whole,
    "share": _share,
    "shares": _shares,
    "weights": _weights,
    "span": _span,
    "text": lambda raw: as_text(raw)[:255],
    "encoding": _encoding,
    "filters": _filters,
    "blocking": _blocking,
    "names": _names,
    "models": _models,
}
_LISTS = (
    "shares",
    "weights",
    "span",
    "filters",
    "names",
    "models",
    "dates",
    "blocking",
    "moments",
    "stretches",
)


def parse_value(
    setting: Setting, raw: Any, order: str | None, place: str, address: Address | None = None
) -> Any:
    raw = tidy(raw)
    if raw is None or (isinstance(raw, list | tuple) and not raw):
        return None
    try:
        if any(map(is_error, items(raw))):
            raise ValueError("Fix the formula that gives it.")
        if isinstance(raw, list | tuple) and setting.kind not in _LISTS:
            raise ValueError("It must be a single value.")
        match setting.kind:
            case "choice":
                return _choice(raw, setting.choices)
            case "date":
                return _dates([raw], order)[0]
            case "dates":
                return _holidays(raw, order) or None
            case "moment":
                return _moment(raw, order)
            case "moments":
                return tuple(_moment(member, order) for member in _members(raw)) or None
            case "stretches":
                return tuple(_stretch(member, order) for member in _members(raw)) or None
        value = _PARSERS[setting.kind](raw)
    except ValueError as error:
        shown = ", ".join(map(as_text, raw)) if isinstance(raw, list | tuple) else as_text(raw)
        raise Refusal(f"{place} cannot be {quoted(shown)}. {error}", address) from None
    return None if value == () else value
