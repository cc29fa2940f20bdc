"""The table Limits in force: what it gives, what it must agree with, and rows that were not followed."""

import datetime as dt

import numpy as np
import pytest

from tests.corridors import HEADER, PAPER
from tests.histories import MONDAY, dates, draws
from tests.months import LIMITS_HEADER, Line, corridors, export, history, run, true_gains

LINE = Line("North", draws(1, 140))
CHANGE = dates(85)[-1]
ROWS = [["North", MONDAY, 20, 12], ["North", CHANGE, 14, 7]]
CURRENT = ["Current express limit", "Current standard limit"]


@pytest.fixture
def solved(solve, write):
    """Solve a line whose desk `followed` some rows, when the table has these `rows`."""

    def solve_line(rows, followed=None, *arguments, line=LINE, with_refused=False, no_shows=0.0):
        runs = run([line], rows if followed is None else followed, 140, no_shows=no_shows)
        sheets = corridors([line], no_shows=no_shows) | {"History": history([line], runs, with_refused=with_refused)}
        return solve(write("in.xlsx", **sheets, **{"Limits in force": [LIMITS_HEADER, *rows]}), *arguments)[0]

    return solve_line


def with_limit_columns(table, first=(20, 12), second=(14, 7)):
    header, *days = table
    return [
        [*header, "Express limit", "Standard limit"],
        *([*day, *(first if day[1] < CHANGE else second)] for day in days),
    ]


def said(result, words):
    return [warning for warning in result["warnings"] if words in warning]


def test_it_gives_what_the_older_ways_give_together(solved, solve, write):
    header, row = corridors([LINE])["Corridors"]
    recorded = with_limit_columns(history([LINE], run([LINE], ROWS, 140)))
    (older,) = solve(write("older.xlsx", [header + CURRENT, [*row, 14, 7]], History=recorded))
    newer = solved(ROWS[::-1])
    assert all(newer[key] == older[key] for key in ("fits", "current", "recommended"))
    both = write("both.xlsx", [header + CURRENT, [*row, 14, 7]], History=recorded)
    assert solve(both, "--limits", write("limits.csv", [LIMITS_HEADER, *ROWS])) == [newer]


@pytest.mark.parametrize("through", ["pasted", "cfcm demand"])
def test_whole_bookings_are_read_as_with_the_older_settings_and_still_earn_their_fares(cfcm, solve, write, through):
    rng, bookings = np.random.default_rng(1), [["Date", "Class", "Quantity"]]
    for date in dates(140):
        for name, limit in zip(("Express", "Standard"), ROWS[date >= CHANGE][2:], strict=True):
            for size in rng.integers(1, 5, rng.poisson(6)).tolist():
                bookings += [[date, name, size]] if size <= limit else []
                limit -= size if size <= limit else 0
    header, row = corridors([LINE])["Corridors"]
    settings = [["Setting", "Value"], ["Express limit", 20], ["Standard limit", 12]]
    settings += [["Express limit", f"{CHANGE}=14"], ["Standard limit", f"{CHANGE}=7"]]
    older = write("older.xlsx", [header + CURRENT, [*row, 14, 7]], Bookings=bookings, **{"Booking settings": settings})
    limits = ["--limits", write("limits.csv", [LIMITS_HEADER, *ROWS])]
    if through == "pasted":
        (result,) = solve(write("in.xlsx", [header, row], Bookings=bookings), *limits)
    else:
        cfcm("demand", write("export.csv", bookings), *limits, "-o", "history.csv")
        (result,) = solve(write("in.csv", [header, row]), "--history", "history.csv", *limits)
    assert result["fits"] == solve(older)[0]["fits"] == solve(older, *limits)[0]["fits"]
    fares = sum({"Express": 110, "Standard": 95}[name] * size for date, name, size in bookings[1:] if date >= CHANGE)
    last = result["scorecard"]["periods"][-1]
    assert (last["revenue"] + 175 * last["excess"]) * last["days"] == pytest.approx(fares)
    assert not said(result, "Overrides")


@pytest.mark.parametrize("flag", ["--express-limit", "--standard-limit"])
def test_a_flag_that_disagrees_with_the_table_is_named(cfcm, write, flag):
    bookings = write("export.csv", export([LINE], run([LINE], ROWS, 140)))
    limits = write("limits.csv", [LIMITS_HEADER, *ROWS])
    error = cfcm("demand", bookings, "--limits", limits, flag, 3, status=1).stderr
    assert f"Error: {flag}: the " in error
    assert f"is 3, but {limits}, cell" in error


def test_a_stale_setting_is_refused_although_every_day_reaches_it(cfcm, write):
    sheets = corridors([LINE]) | {
        "Bookings": export([LINE], run([LINE], ROWS, 140)),
        "Booking settings": [["Setting", "Value"], ["Standard limit", 3]],
        "Limits in force": [LIMITS_HEADER, *ROWS],
    }
    error = cfcm("solve", write("in.xlsx", **sheets), status=1).stderr
    assert "sheet Booking settings, cell B2: the Standard limit on 2026-01-05 is 3" in error
    assert "sheet Limits in force, cell D2 has 12" in error


def test_the_backtest_compares_with_the_limits_of_each_day(solved):
    result = solved(ROWS, None, "--backtest", with_refused=True)
    tested = Line("North", LINE.requests[:, 56:])
    (own,) = run([tested], [ROWS[0], ["North", CHANGE - dt.timedelta(56), 14, 7]], 84)
    assert result["backtest"]["revenue"]["current"] == pytest.approx(own.revenue.mean())
    assert result["backtest"]["censored_days"] == 0


def test_a_gain_over_limits_that_are_gone_is_not_promised_again(solved):
    result = solved([ROWS[0], ["North", CHANGE, 12, 7]], None, "--backtest", with_refused=True)
    advised = result["recommended"]
    assert advised["annual_gain"] == pytest.approx(365 * (advised["revenue"] - result["current"]["revenue"]))
    assert advised["gain_basis"] == "model"


def test_a_row_for_a_weekday_holds_until_the_next_for_that_day_or_for_all(solved):
    line = Line("North", draws(1, 140, (8, 9)), (20, 20, 20, 20, 24, 12, 12))
    rows = [["North", MONDAY, 9, 9], ["North", dates(15)[-1], 3, 4, "Sat"], ["North", CHANGE, 12, 11, "Friday"]]
    rows += [["North", CHANGE, 10, 10], ["North", dates(100)[-1], 5, 6, "Sun"]]
    result = solved(rows, line=line, with_refused=True)
    assert result["current"]["limits"] == [[10, 10]] * 4 + [[12, 11], [10, 10], [5, 6]]
    assert result["scorecard"]["gain"] == true_gains([line], rows, 140)[0]


def test_limits_by_weekday_without_a_timetable_are_scored_but_not_compared_with(solved):
    rows = [ROWS[0], ["North", CHANGE, 14, 7, "Fri"]]
    result = solved(rows, with_refused=True)
    assert "current" not in result
    assert said(result, "has no Timetable")
    assert result["scorecard"]["gain"] == true_gains([LINE], rows, 140)[0]


def test_a_row_of_the_users_own_after_the_history_is_a_plan_and_is_named(solved):
    result = solved([*ROWS, ["North", dates(141)[-1], 5, 5]])
    assert result["current"]["limits"] == [[14, 7]]
    assert said(result, "row 4 starts after 2026-05-24")


def test_one_product_needs_no_express_limit(solve, write, today):
    today(MONDAY)
    corridor = write("in.csv", [HEADER, ["North", 20, None, 25, None, 95, 175]])
    (result,) = solve(corridor, "--limits", write("l.csv", [["From", "Standard limit"], [MONDAY, 24]]))
    assert result["current"]["limits"] == [[0, 24]]


def test_the_whole_column_settles_the_order_of_day_and_month(solve, write, today):
    today(dt.date(2026, 2, 20))
    rows = [
        LIMITS_HEADER,
        ["A", "01/02/2026", 9, 9],
        ["A", "02/03/2026", 5, 5, None, None, 1],
        ["B", "13/01/2026", 8, 8],
    ]
    results = solve(write("in.csv", [HEADER, ["A", *PAPER], ["B", *PAPER]]), "--limits", write("l.csv", rows))
    assert [each["current"]["limits"] for each in results] == [[[9, 9]], [[8, 8]]]


class TestTwoWaysThatDisagree:
    @pytest.fixture
    def refusal(self, cfcm, write, today):
        """The other corridor is still solved."""
        today(dates(140)[-1])

        def message(north, rows=ROWS, **sheets):
            table = [[*HEADER, *CURRENT, "Stop when full"], ["North", *north], ["South", *PAPER]]
            write("in.xlsx", table, **sheets, **{"Limits in force": [LIMITS_HEADER, *rows]})
            result = cfcm("solve", "in.xlsx", status=1)
            assert "South" in result.stdout
            assert "North" not in result.stdout
            return result.stderr

        return message

    def test_corridors(self, refusal):
        message = refusal([*PAPER, 14, 12])
        assert "Corridors, cell I2: Current standard limit is 12, but" in message
        assert "Limits in force, cell D3 has 7" in message

    def test_timetable(self, refusal):
        week = [["Corridor", "Day", "Capacity", "Express demand", "Standard demand", *CURRENT]]
        week += [["North", "Mon", 20, 15, 15, 14, 7], ["North", "Tue", 20, 15, 15, 13, 7]]
        message = refusal([None, None, None, *PAPER[3:]], Timetable=week)
        assert "Timetable, cell F3" in message
        assert "Limits in force, cell C3" in message

    @pytest.mark.parametrize("stale", [(14, 12), (14, 6)])
    def test_history(self, refusal, stale):
        followed = [ROWS[0], ["North", CHANGE, *stale]]
        recorded = with_limit_columns(history([LINE], run([LINE], followed, 140)), second=stale)
        message = refusal([20, None, None, *PAPER[3:]], History=recorded)
        assert "History, cell F" in message
        assert "Limits in force, cell D3 has 7" in message

    def test_booking_settings(self, refusal):
        sheets = {"Booking settings": [["Setting", "Value"], ["Express limit", 20]]}
        message = refusal([20, None, None, *PAPER[3:]], Bookings=export([LINE], run([LINE], ROWS, 140)), **sheets)
        assert "Booking settings, cell B2" in message
        assert "Limits in force, cell C3 has 14" in message

    @pytest.mark.parametrize("desk", [None, "no"])
    def test_a_stop_at_another_desk(self, refusal, desk):
        message = refusal([*PAPER, None, None, desk], [["North", MONDAY, None, None, None, 11]])
        assert "Corridors, cell J2" in message
        assert "Limits in force, cell F2" in message


BAD_ROWS = {
    "cell C3: Express limit": [ROWS[0], ["North", CHANGE, "high", 7]],
    "cell D2: Standard limit is blank": [["North", MONDAY, 20]],
    "cell B2: From": [["North", "spring", 20, 12]],
    "cell E2: Day": [["North", MONDAY, 20, 12, "Fryday"]],
    "cell D3: Standard limit is 13": [ROWS[0], ["North", MONDAY, 20, 13]],
}


@pytest.mark.parametrize("words", BAD_ROWS)
def test_a_bad_row_is_refused_in_a_file_and_warned_of_on_a_sheet(cfcm, solve, write, today, words):
    today(CHANGE)
    table, sheets = [HEADER, ["North", *PAPER]], {"Limits in force": [LIMITS_HEADER, *BAD_ROWS[words]]}
    assert words in cfcm("solve", write("in.csv", table), "--limits", write("l.xlsx", **sheets), status=1).stderr
    (result,) = solve(write("in.xlsx", table, **sheets))
    assert said(result, words)
    assert "current" not in result


@pytest.mark.parametrize(
    "sheets",
    [{"Limits in force": [["Terminal", "Max weight"], ["Quay", 30]]}, {"Limits in force (2)": [LIMITS_HEADER, *ROWS]}],
)
def test_a_sheet_that_is_not_read_is_named(solve, write, sheets):
    assert said(solve(write("in.xlsx", [HEADER, ["North", *PAPER]], **sheets))[0], "is not used")


def test_limits_by_day_must_cover_the_timetable(cfcm, write, today):
    today(MONDAY)
    week = write("w.csv", [["Day", "Capacity", *HEADER[2:4]], ["Mon", 20, 15, 15], ["Tue", 20, 15, 15]])
    limits = write("l.csv", [LIMITS_HEADER, ["North", MONDAY, 14, 7, "Mon"]])
    path = write("in.csv", [HEADER, ["North", None, None, None, *PAPER[3:]]])
    assert "none for Tue" in cfcm("solve", path, "--timetable", week, "--limits", limits, status=1).stderr


class TestRowsThatWereNotFollowed:
    @pytest.mark.parametrize(("first", "advised"), [((20, 12), (14, 7)), ((9, 5), (14, 7))], ids=["lower", "higher"])
    def test_the_earlier_limits_were_kept(self, solved, first, advised):
        rows = [["North", MONDAY, *first], ["North", CHANGE, *advised]]
        result = solved(rows, rows[:1])
        assert said(result, f"The limits from {CHANGE}, on row 3 of Limits in force, were not followed")
        as_it_was = solved(rows[:1])
        assert all(result[key] == as_it_was[key] for key in ("recommended", "current", "scorecard"))

    @pytest.mark.parametrize(("days_late", "is_said"), [(3, False), (14, True)])
    def test_they_were_set_late(self, solved, days_late, is_said):
        followed = [ROWS[0], ["North", CHANGE + dt.timedelta(days_late), 14, 7]]
        result = solved(ROWS, followed, with_refused=True)
        assert bool(said(result, f"so they count from {followed[1][1]}")) is is_said
        assert result["scorecard"]["gain"] == true_gains([LINE], followed, 140)[0]

    def test_no_limits_were_kept_at_all(self, solved):
        result = solved(ROWS[:1], [])
        assert said(result, "bookings pass the Standard limit")
        assert result["fits"] == solved([])["fits"]

    @pytest.mark.parametrize("no_shows", [0.0, 0.1])
    def test_a_stop(self, solved, no_shows):
        line = LINE._replace(stops_when_full=True)
        rows = [["North", MONDAY, "no limit", "no limit"], ["North", CHANGE, None, None, None, 11]]
        assert not said(solved(rows, line=line, no_shows=no_shows), "not followed")
        result = solved(rows, rows[:1], line=line, no_shows=no_shows)
        assert said(result, "bookings pass the Standard stop")
        assert "current" not in result
        assert result["recommended"]["annual_gain"] > 0


@pytest.mark.parametrize(("stop", "is_kept"), [(11, True), (25, False)])
def test_the_gain_of_a_stop_is_over_the_stop_in_force(solve, write, today, stop, is_kept):
    today(MONDAY)
    path = write("in.csv", [[*HEADER, "Stop when full"], ["North", *PAPER, "yes"]])
    (result,) = solve(path, "--limits", write("l.csv", [["From", "Standard stop"], [MONDAY, stop]]))
    advised = result["recommended"]
    assert (advised["keep_current"], advised["standard_stop"]) == (is_kept, [11])
    assert advised["annual_gain"] == pytest.approx(365 * (2094.395439 - result["current"]["revenue"]), abs=0.01)
    assert "the current stop" in advised["advice"]


@pytest.mark.parametrize("with_refused", [False, True])
@pytest.mark.parametrize("entered", [0, 1, 2])
def test_a_stop_that_was_not_pasted_is_seen(solved, entered, with_refused):
    line = LINE._replace(stops_when_full=True)
    rows = [["North", dates(day)[-1], None, None, None, stop] for day, stop in ((85, 16), (113, 11))]
    result = solved(rows[:entered], rows, line=line, with_refused=with_refused)
    assert bool(said(result, "show a Standard stop of 11 that was not entered")) is (entered < 2)


def test_lower_limits_that_were_not_pasted_show_in_the_refusals(solved):
    assert said(solved(ROWS[:1], ROWS, with_refused=True), "refused that the current limits had room for")
    assert solved(ROWS, with_refused=True)["warnings"] == []


def test_of_a_row_that_was_half_followed_only_the_other_half_is_doubted(solved):
    result = solved(ROWS, [ROWS[0], ["North", CHANGE, 14, 12]])
    assert said(result, "bookings pass the Standard limit")
    assert not said(result, "Express history piles up")


def test_a_desk_can_plan_to_leave_its_stop(solved):
    line = LINE._replace(switches_on=dt.date.max)
    result = solved([["North", MONDAY, None, None, None, 11], ["North", dates(141)[-1], 14, 7]], line=line)
    assert (result["recommended"]["kind"], "current" in result) == ("pair", False)
    assert said(result, "leaving its Standard stop")


def test_a_history_that_starts_after_the_change_gives_an_estimate(solve, write):
    recorded = history([LINE], run([LINE], ROWS, 140), with_refused=True)
    sheets = {"History": [recorded[0], *recorded[-28:]], "Limits in force": [LIMITS_HEADER, *ROWS]}
    card = solve(write("in.xlsx", **corridors([LINE]), **sheets))[0]["scorecard"]
    true = true_gains([LINE], ROWS, 140)[0] - true_gains([LINE], ROWS, 112)[0]
    assert card["gain"] != true
    assert card["gain"] == pytest.approx(true, abs=card["gain_error"])
