"""What is said of a Ship date that cannot be used."""

import pytest

from reader_samples import DAYS, cells, refusal, warnings


@pytest.mark.parametrize("setting", ["ship_date", "until", "new_builds"])
def test_dated_runs_are_not_said_to_have_no_dates(setting):
    rows = [["Run", "Date", "Result"], *([run, day, "Pass"] for run, day in enumerate(DAYS, 1))]
    message = refusal(cells, rows, **{setting: "2025-04-01"})
    assert "no dates" not in message and "Give a number of runs" in message


def test_a_number_that_is_read_as_a_past_date_says_so():
    rows = [["Issue Type", "Created"], *(["Bug", day] for day in DAYS)]
    assert "was read as the date 9 September 2001" in warnings(cells(rows, ship_date=1e9))
