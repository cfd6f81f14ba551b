"""Tables that look quieter than the testing was."""

import datetime as dt

import pytest

from reader_samples import MONDAY, cells, counts, read_again, warnings
from srgm_addin.analysis import Analysis
from srgm_addin.analysis.decision.wording import LONGEST, decision_text
from srgm_addin.analysis.groups import analyse_groups
from srgm_addin.analysis.verdict import verdict

DONE, BUSY = [21, 24, 17, 11, 6, 3, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0], [14, 19, 16, 12]


def state(reading):
    decision = Analysis(reading).decision
    assert len(decision_text(decision)) <= LONGEST
    return decision.state


def stacked(names, header="Release", found=(DONE, DONE, BUSY)):
    rows = [[name, week, n] for name, each in zip(names, found) for week, n in enumerate(each, 1)]
    return [[header, "Week", "Faults"], *rows]


def judged(rows, **options):
    return cells(rows, fault_target=3, **options)


# Parts that are added up


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Release", ("Oak", "Elm", "Ash")),
        ("Release", ("Sep 24", "Nov 24", "Jan 25")),
        ("Rel", ("1.0", "2.0", "3.0")),
        ("Milestone", ("1.0", "2.0", "3.0")),
        ("Build", ("v1", "v2", "v3")),
    ],
)
def test_releases_whose_weeks_start_again_are_split(header, names):
    reading = judged(stacked(names, header))
    assert (reading.background.release, counts(reading), state(reading)) == (names[-1], BUSY, "not_yet")


def test_releases_that_are_sorted_by_week_are_split():
    header, *rows = stacked(("1.0", "2.0", "3.0"))
    assert counts(cells([header, *sorted(rows, key=lambda row: row[1])])) == BUSY


def test_builds_that_follow_one_another_are_one_test():
    rows = [[f"{1 + (week - 1) // 4}.0", week, n] for week, n in enumerate(DONE, 1)]
    reading = judged([["Build", "Week", "Faults"], *rows[:4], ["2.0", 4, 0], *rows[4:]])
    assert (counts(reading), state(reading)) == (DONE, "go")


@pytest.mark.parametrize("header", ["Project", "Component"])
def test_periods_that_only_some_parts_reach_give_no_go(header):
    rows = stacked(("Web", "App", "Pay"), header)
    reading = judged(rows)
    assert state(reading) == state(read_again(reading)) == "unproven"
    assert f'"Pay" in "{header}" stop early, at A37' in reading.warnings[0]
    assert verdict(Analysis(cells(rows, target=0.2))).state != "met"
    assert state(judged([*rows, *(["Pay", week, 0] for week in range(5, 17))])) == "go"
    assert not cells(rows, until=4).doubts


def test_only_the_group_that_stopped_loses_its_go():
    analysis = Analysis(judged(stacked(("Web", "App", "Pay"), "Component"), by="Component"))
    said = {group.name: group.decision for group in analyse_groups(analysis, False)}
    assert said == {"Web": "Go", "App": "Go", "Pay": "Not shown"}


def test_parts_may_end_early_for_a_good_reason():
    assert not cells(stacked(("Minor", "Major", "Critical"), "Severity")).doubts
    assert not cells(stacked(("Web", "App"), "Team", (DONE, DONE[:10]))).doubts
    whole = cells(stacked(("Web", "App"), "Team", (DONE, BUSY + [0] * 12)), by="Team")
    assert not read_again(whole).doubts and not warnings(whole)


# Which release is the latest


@pytest.mark.parametrize(
    "names",
    [
        ("Q3 2023", "Q4 2023", "Q1 2024"),
        ("FY23 H1", "FY23 H2", "FY24 H1"),
        ("3Q23", "4Q23", "1Q24"),
        ("10/2023", "12/2023", "02/2024"),
        ("Okt 2023", "Dez 2023", "März 2024"),
        ("Summer 23", "Autumn 23", "Spring 24"),
        (2.8, 2.9, 2.10),
        ("1: 2.0", "2: 3.0", "3: 2.1"),
    ],
)
def test_names_give_the_order_from_either_end_of_the_table(names):
    for rows in (stacked(names), stacked(names[::-1], found=(BUSY, DONE, DONE))):
        reading = cells(rows, release_column="Release")
        assert (counts(reading), reading.doubts) == (BUSY, ())


@pytest.mark.parametrize(
    ("names", "found", "options"),
    [
        (("4.0", "5.0", "4.1"), (DONE, DONE, BUSY), {}),
        (("5.0", "4.1"), (DONE, BUSY), {}),
        ((2.10, 2.9), (BUSY, DONE), {}),
        (("Ash", "Elm", "Oak"), (BUSY, DONE, DONE), {"release_column": "Release"}),
    ],
)
def test_an_unclear_order_is_asked_about(names, found, options):
    rows, remedy = stacked(names, found=found), f"Release={names[found.index(BUSY)]}"
    reading = judged(rows, **options)
    assert state(reading) == state(read_again(reading)) == "unproven"
    assert remedy in reading.warnings[0]
    assert state(judged(rows, where=remedy, **options)) == "not_yet"


def test_rows_that_are_sorted_as_text_raise_no_doubt():
    assert state(judged(stacked(("v10", "v8", "v9"), found=(DONE, DONE, DONE)))) == "go"


def test_dates_outrank_names_where_releases_overlap():
    rows = stacked(("5.0", "4.1"), found=(DONE, BUSY))
    for row in rows[1:]:
        row[1] = MONDAY + dt.timedelta(weeks=row[1] + 14 * (row[0] == "4.1"))
    assert counts(cells(rows, release_column="Release")) == BUSY


def logged(*releases):
    """Each release is its name, its first week and its weekly counts."""
    rows = [
        ["Bug", MONDAY + dt.timedelta(weeks=week, days=n % 5), name]
        for name, first, found in releases
        for week, count in enumerate(found, first)
        for n in range(count)
    ]
    return [["Issue Type", "Created", "Version"], *rows]


BY_WEEK = {"release_column": "Version", "period": "week"}
STEADY = [("1.0", 0, DONE[:8]), ("2.0", 10, [9] * 12)]


@pytest.mark.parametrize("strays", [["2.0.1"], ["3.0"], ["2.0.1", "3.0"]])
def test_a_stray_ticket_is_no_release(strays):
    reading = judged(logged(*STEADY, *((name, 14, [1]) for name in strays)), **BY_WEEK)
    assert (reading.background.release, reading.data.faults) == ("2.0", 9 * 12 + len(strays))
    assert state(reading) == "not_yet" and f'"{strays[0]}"' in warnings(reading)


def test_a_quiet_new_name_beside_a_busy_release_gives_no_go():
    rows = logged(*STEADY, ("2.1", 11, [4, 2]))
    assert state(judged(rows, until=MONDAY + dt.timedelta(weeks=22), **BY_WEEK)) == "unproven"


def test_a_release_that_has_just_begun_is_the_latest():
    assert cells(logged(*STEADY, ("3.0", 22, [2])), **BY_WEEK).background.release == "3.0"


def test_one_old_ticket_does_not_let_names_outrank_dates():
    rows = logged(("4.0", 0, DONE), ("5.0", 10, DONE), ("4.1", 20, BUSY), ("3.0", 1, [1]))
    assert cells(rows, **BY_WEEK).background.release == "4.1"


def test_a_stray_row_of_counts_gives_no_go():
    rows = stacked(("1.0", "2.0"), found=(DONE, [9, 9, 9, 0, 9, 9]))
    rows[-3][0] = "2.1"
    assert state(judged(rows, release_column="Release")) == "unproven"


# Time with little or no testing


def with_effort(found, effort, header="Test hours"):
    return [["Week", "Faults", header], *zip(range(1, 99), found, effort)]


@pytest.mark.parametrize("header", ["Test cases run", "Sessions"])
def test_no_testing_at_all_shows_nothing(header):
    assert state(judged(with_effort([0] * 9, [0] * 9, header))) == "unproven"


def test_an_effort_column_that_was_never_filled_in_is_passed_over():
    assert cells(with_effort(DONE, [0] * len(DONE))).background.effort is None


@pytest.mark.parametrize(
    ("found", "effort"),
    [
        ([12] * 5 + [1, 0] * 5, [36] * 5 + [1.5] * 10),
        ([12] * 5 + [8, 6, 4, 2, 2, 1, 1, 1], [36] * 5 + [24, 18, 12, 6, 6, 3, 3, 3]),
    ],
)
def test_fewer_faults_from_less_testing_give_no_go(found, effort):
    reading = judged(with_effort(found, effort))
    assert reading.background.effort == tuple(effort)
    assert state(reading) == "not_yet" and "much less testing" in warnings(reading)


def test_nearly_idle_weeks_demonstrate_little():
    assert state(cells(with_effort([1, 1] + [0] * 9, [40, 40] + [1] * 9), fault_target=1)) != "go"


def test_effort_that_varies_a_little_is_not_used_unasked():
    assert cells(with_effort(DONE, [40, 32, 45, 30] * 4)).background.effort is None


def around_today(found, weeks_over):
    """The last week that is over ended three days ago."""
    first = dt.date.today() - dt.timedelta(days=3, weeks=weeks_over - 1)
    return [["Week ending", "Faults"], *([first + dt.timedelta(weeks=w), n] for w, n in enumerate(found))]


def test_zeros_that_were_entered_in_advance_are_left_out():
    rows = around_today([*BUSY, 0] + [0] * 20, weeks_over=5)
    reading = judged(rows)
    assert counts(reading) == [*BUSY, 0] and "20 periods" in warnings(reading)
    assert state(reading) != "go" and read_again(reading).data == reading.data
    kept = cells(rows, until=rows[-1][0])
    assert len(kept.data) == 25 and "after today" in warnings(kept)
    assert state(judged(around_today([0] * 9, weeks_over=-1))) == "unproven"


@pytest.mark.parametrize("weeks_over", [-50, 3, 50])
def test_made_up_dates_are_read_as_they_are(weeks_over):
    reading = cells(around_today(DONE, weeks_over))
    assert (counts(reading), reading.warnings) == (DONE, ())


def test_a_long_stretch_with_no_rows_is_a_warning():
    rows = [["Week", "Faults"], *enumerate(DONE[:6], 1), (20, 0)]
    assert "no row for weeks 7 to 19" in warnings(cells(rows))
    assert not cells(rows, gaps="7 to 19").warnings


def test_few_runs_on_the_last_version_are_a_warning():
    def runs(new):
        return [
            ["Run", "Version", "Result"],
            *([n, "1.0" if n <= 90 - new else "2.0", "Pass"] for n in range(1, 91)),
        ]

    assert "only 4 of the 90 runs" in warnings(cells(runs(4))) and "to 87." in warnings(cells(runs(4)))
    assert not cells(runs(4), new_builds=87).warnings and not cells(runs(40)).warnings
