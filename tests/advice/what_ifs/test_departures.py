"""What a departure is worth, against the public searches on a timetable that was changed by hand."""

from dataclasses import replace

import openpyxl
import pytest

from cfcm_xl import Member, group_limits, standard_stop, week_limits
from tests.corridors import HEADER, PAPER, WEEKDAYS, corridor, week
from tests.workbooks import rows, text

pytestmark = pytest.mark.slow

DAYS = [(12, 6, 7), (12, 7, 6), (0, 0, 6), (16, 8, 7), (12, 6, 9), (0, 4, 3), (0, 0, 2)]
"""Saturday has no departure, but Express demand was entered for it."""


def timetable_of(name, days):
    header = ["Corridor", "Day", "Capacity", "Express demand", "Standard demand"]
    return [header, *([name, weekday, *day] for weekday, day in zip(WEEKDAYS, days, strict=False))]


@pytest.fixture
def report(cfcm, write):
    def run(days, optional=(), others=()):
        optional = dict(optional)
        table = [[*HEADER, *optional], ["A", None, None, None, *PAPER[3:], *optional.values()], *others]
        path = write("in.xlsx", table, Timetable=timetable_of("A", days))
        return openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])

    return run


def worths(sheet):
    return [row[1:] for row in rows(sheet) if len(row) == 4 and str(row[1]).endswith("departure")]


def by_hand(timetable, best, days_a_year=365):
    """Return the gain a year on each day from no departure in place of one, or one of 12 slots in place of none."""
    gains = []
    for number, day in enumerate(timetable.days):
        days = list(timetable.days)
        days[number] = replace(day, capacity=0 if day.capacity else 12)
        gains.append(days_a_year * (best(replace(timetable, days=days)) - best(timetable)))
    return gains


@pytest.mark.parametrize(("lead_time", "cap"), [(2, None), (3, None), (2, 0.05), (7, None)])
def test_each_day_is_dropped_or_added(report, lead_time, cap):
    sheet = report(DAYS, {"Lead time": lead_time, "Max excess": cap})["Sensitivity"]
    changes, slots, gains = zip(*worths(sheet), strict=True)
    assert [change.split()[0] for change in changes] == ["Drop", "Drop", "Add", "Drop", "Drop", "Add", "Add"]
    assert slots == (12, 12, 12, 16, 12, 12, 12)
    expected = by_hand(week(DAYS, lead_time), lambda each: week_limits(each, max_excess=cap).revenue)
    assert gains == pytest.approx(expected, rel=0.05 if cap else 0.01)
    assert all(words in text(sheet) for words in ("before the cost of running", "new day is yours to enter"))


def test_a_desk_that_stops_when_full_chooses_its_stops_anew(report):
    sheet = report(DAYS, {"Stop when full": "yes"})["Sensitivity"]
    expected = by_hand(week(DAYS), lambda each: standard_stop(each).revenue)
    assert [gain for *_, gain in worths(sheet)] == pytest.approx(expected)


def test_a_members_departure_is_worth_what_it_adds_to_its_group(report):
    book = report(DAYS, {"Rerouting group": "G", "Rerouting cost": 40}, [["B", 10, 8, 8, *PAPER[3:], "G", 40]])
    expected = by_hand(
        week(DAYS), lambda each: group_limits([Member(each, 40), Member(corridor(10, 8, 8), 40)]).revenue
    )
    assert [gain for *_, gain in worths(book["Details"])] == pytest.approx(expected, rel=0.02)
    assert "for the whole group" in text(book["Details"])


def test_a_large_group_is_refused_by_name(report):
    others = [[name, 3, 1, 2, *PAPER[3:], "G", 40] for name in "BCDE"]
    details = report([(3, 1, 2), (0, 0, 1)] * 3 + [(3, 1, 1)], {"Rerouting group": "G", "Rerouting cost": 40}, others)[
        "Details"
    ]
    assert worths(details) == []
    assert "not offered in a rerouting group of more than 4" in text(details)


def test_the_only_departure_is_worth_all_revenue_of_a_working_week(report):
    days = [(12, 5, 6), *[(0, 0, 2)] * 4]
    (_, _, gain), *_ = worths(report(days)["Sensitivity"])
    assert gain == pytest.approx(-261 * week_limits(week(days)).revenue)


def test_a_corridor_without_a_timetable_has_no_such_table(cfcm, write):
    path = cfcm("report", write("in.csv", [HEADER, ["A", *PAPER]]), "-o", "out").stdout.splitlines()[0]
    assert "departure is worth" not in text(openpyxl.load_workbook(path)["Sensitivity"])
