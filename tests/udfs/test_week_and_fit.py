import pytest

from cfcm_xl.udfs import CFCM_FIT_DEMAND, CFCM_REVENUE, CFCM_WEEK_LIMITS, CFCM_WEEK_MORNING_LIMITS, CFCM_WEEK_REVENUE
from tests.corridors import PAPER, WEEK_TABLE, WEEKDAYS

WEEK = (WEEK_TABLE, 110, 95, 175)


@pytest.mark.slow
def test_week_limits_feed_week_revenue():
    single, by_day = CFCM_WEEK_LIMITS(*WEEK, True), CFCM_WEEK_LIMITS(*WEEK)
    assert single == [["Day", "Express limit", "Standard limit"], *([day, 14, 11] for day in WEEKDAYS)]
    for limits in (single, [14, 11], [[14], [11]], [["Express", "Standard"], [14, 11]], [[14, 11]] * 7):
        assert CFCM_WEEK_REVENUE(*WEEK, limits) == pytest.approx(1853.575038)
    assert CFCM_WEEK_REVENUE(*WEEK, by_day) == CFCM_WEEK_REVENUE(*WEEK, [row[1:] for row in by_day]) > 1869.46


@pytest.mark.parametrize(
    ("timetable", "limits", "message"),
    [
        (WEEK_TABLE, [[14, 11]] * 6, "limits has 6 rows of 2 cells"),
        (WEEK_TABLE, None, "limits has 0 rows"),
        (WEEK_TABLE, [14, 11.5], "limits (row 1) is 11.5"),
        (WEEK_TABLE, [[day, 14, 11] for day in WEEKDAYS[::-1]], 'has "Sun" where the timetable has "Mon"'),
        (WEEK_TABLE, [["Standard", "Express"], [11, 14]], "Put the Express limit first"),
        (WEEK_TABLE[1:], [14, 11], "no header row found"),
        ([WEEK_TABLE[0], *sorted(WEEK_TABLE[1:])], [14, 11], 'timetable, row 4: "Sat" follows "Mon"'),
        ([WEEK_TABLE[0], WEEK_TABLE[-1]], [14, 11], "Capacity is 0 on every day"),
        ([WEEK_TABLE[0], ["Mon", 20, None, 3]], [14, 11], "timetable, row 2: Express demand is blank"),
    ],
)
def test_week_errors(timetable, limits, message):
    assert message in CFCM_WEEK_REVENUE(timetable, 110, 95, 175, limits)


def test_a_fit_is_demand_text_and_can_explain_itself():
    history = [["Express"], *([day * 7 % 31] for day in range(62)), [None]]
    text = CFCM_FIT_DEMAND(history)
    assert text == f"negbin(mean=15, sd={(80 * 62 / 61) ** 0.5:.6f})"
    assert isinstance(CFCM_REVENUE(20, text, *PAPER[2:]), float)
    assert "wider, so negative binomial" in CFCM_FIT_DEMAND(history, None, True)
    assert CFCM_FIT_DEMAND(history, 30) == CFCM_FIT_DEMAND(history, [30] * 62) != text
    assert CFCM_FIT_DEMAND([1, 2, 3]).startswith("#CFCM: history: the history has 3 days")
    assert "62 of 62 days" in CFCM_FIT_DEMAND([0] * 62, 0)


@pytest.mark.slow
def test_a_lead_time_and_a_cap():
    assert CFCM_WEEK_REVENUE(*WEEK, [14, 11], 3) == pytest.approx(1879.977969)
    free, capped = (CFCM_WEEK_REVENUE(*WEEK, CFCM_WEEK_LIMITS(*WEEK, None, 3, cap), 3) for cap in (None, 0.01))
    assert free > max(capped, 1879.98)


def test_dates_in_a_day_column_come_back_as_dates_and_the_old_labels_still_fit():
    def timetable(*days):
        return [WEEK_TABLE[0], *([day, *row[1:]] for day, row in zip(days, WEEK_TABLE[1:], strict=False))], 110, 95, 175

    week = timetable(46027.0, 46028.0)
    limits = CFCM_WEEK_LIMITS(*week)
    assert [row[0] for row in limits[1:]] == ["2026-01-05", "2026-01-06"]
    assert CFCM_WEEK_MORNING_LIMITS(*week)[1][0] == "2026-01-05"
    revenue = CFCM_WEEK_REVENUE(*week, [row[1:] for row in limits])
    for labels in (["2026-01-05", "2026-01-06"], ["46027", "46028"], [46027.0, 46028.0]):
        assert CFCM_WEEK_REVENUE(*week, [[at, *row[1:]] for at, row in zip(labels, limits[1:], strict=True)]) == revenue
    assert "Use its order" in CFCM_WEEK_REVENUE(*week, [[46028, 14, 7], [46027, 14, 7]])
    for numbers in ((1, 2), (41234, 45001), (46027, "Extra")):
        assert [row[0] for row in CFCM_WEEK_LIMITS(*timetable(*numbers))[1:]] == list(map(str, numbers))
