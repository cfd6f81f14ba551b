"""Open blocking faults that a table makes easy to miss."""

import datetime as dt

import pytest

from reader_samples import DAYS, cells, read_again, refusal, warnings


def log(*last, header="Resolution", day=DAYS[-1]):
    """Minor faults that were fixed, then one more with this priority, status and resolution."""
    rows = [["Bug", found, "Low", "Closed", "Fixed", found] for found in DAYS]
    closed = day if last[1] != "Open" else None
    return [
        ["Issue Type", "Created", "Priority", "Status", header, "Resolved"],
        *rows,
        ["Bug", day, *last, closed],
    ]


@pytest.mark.parametrize("options", [{}, {"closed_column": "Status=Closed"}, {"closed_column": "Resolved"}])
@pytest.mark.parametrize("header", ["Resolution", "Reason"])
@pytest.mark.parametrize("why", ["Deferred", "LATER", "Known issue", "Fix in next release", "Zurückgestellt"])
def test_a_deferred_fault_is_open_whatever_its_status(why, header, options):
    reading = cells(log("Blocker", "Closed", why, header=header), **options)
    assert reading.closures.blocking.open == read_again(reading).closures.blocking.open == 1
    assert why in warnings(reading)


@pytest.mark.parametrize("why", ["Fixed", "Won't Fix", "Unresolved", None, "Duplicate of known issue"])
def test_other_resolutions_leave_a_closed_fault_closed(why):
    assert cells(log("Blocker", "Closed", why)).closures.all.open == 0


def test_the_user_can_call_a_deferred_fault_closed():
    rows = log("Blocker", "Closed", "Deferred")
    assert cells(rows, closed_column="Resolution=Fixed,Deferred").closures.all.open == 0


@pytest.mark.parametrize("setting", ["blocking", "where", "closed_column"])
@pytest.mark.parametrize("sign", [">=", " <= ", "=>", "=<", "~=", "=~", "! =", "!=="])
def test_a_filter_that_compares_is_refused(setting, sign):
    assert "only = and !=" in refusal(cells, log("Blocker", "Open", None), **{setting: f"Priority{sign}Low"})


@pytest.mark.parametrize("sign", [">", "≥"])
def test_a_bare_comparison_gets_the_same_advice(sign):
    assert "only = and !=" in refusal(cells, log("Blocker", "Open", None), blocking=f"Priority{sign}Low")


def test_signs_in_headers_and_values_still_work():
    rows = log("Blocker", "Open", ">30 days", header="<Age>")
    assert cells(rows, blocking="<Age>=>30 days").closures.blocking.open == 1
    assert cells(rows, where="Age<>>30 days").closures.all.open == 0


def beside_counts(header, values=(0, 1, 2)):
    return [["Week", "Faults", header], *zip((1, 2, 3), (9, 5, 3), values)]


@pytest.mark.parametrize(
    "header",
    [
        "Showstoppers open",
        "Open show-stoppers",
        "Open criticals",
        "Open P1s",
        "Release blockers open",
        "Must fix open",
    ],
)
def test_other_names_for_open_blockers(header):
    assert cells(beside_counts(header)).closures.blocking.open == 2


@pytest.mark.parametrize("header", ["Showstoppers", "Open blockers in UI"])
def test_a_column_that_may_count_blockers_is_pointed_out(header):
    assert "Open blockers." in warnings(cells(beside_counts(header)))
    assert not cells(beside_counts(header, (2, 1, 0))).warnings


def test_an_open_blocker_after_until_is_a_warning():
    def read(*last):
        return cells(log(*last, day=DAYS[-1] + dt.timedelta(2)), until=DAYS[-1])

    reading = read("Blocker", "Open", None)
    assert not (reading.closures.blocking and reading.closures.blocking.open)
    assert "1 blocking fault still open: see row 9" in warnings(reading)
    assert not read("Blocker", "Closed", "Fixed").warnings and not read("Low", "Open", None).warnings
    assert "2 blocking faults" in warnings(cells(beside_counts("Open blockers", (0, 0, 2)), until=2))
