"""A team comes back every month with a longer export and the last portfolio, and nothing else."""

import datetime as dt
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from cfcm_xl import read_cases, write_reports
from cfcm_xl.core.studies import group_backtest, walk_forward
from tests.corridors import HEADER, PAPER
from tests.histories import MONDAY, dates, draws
from tests.months import LIMITS_HEADER, Line, corridors, export, history, limits_of, rule_on, run, true_gains
from tests.workbooks import row_of, text, under

START, MONTH, MONTHS = 112, 28, 6
DAYS = START + MONTHS * MONTH
PORTFOLIO = Path("out", "portfolio.xlsx")
SLOTS = (24, 20, 20, 20, 26, 10, 0)


def growing(seed, means, by_weekday=((1,), (1,))):
    """Demand rises by a quarter halfway, so that the limits must change again."""
    level = np.where(np.arange(DAYS) < START + 2 * MONTH, 1, 1.25)
    return draws(seed, DAYS, [mean * level * np.resize(own, DAYS) for mean, own in zip(means, by_weekday, strict=True)])


WEEK = growing(2, (13, 13), ((1.2, 1, 1, 1, 1.3, 0.5, 0), (1.2, 1, 1, 1, 1.3, 0.5, 0.3)))
KINDS = {
    "fixed limits": ([Line("North", growing(1, (13, 14)))], [["North", MONDAY, 20, 12]]),
    "timetable": ([Line("North", WEEK, SLOTS)], [["North", MONDAY, 20, 14]]),
    "group": (
        [Line("North", growing(3, (14, 14))), Line("South", growing(4, (5, 7)))],
        [["North", MONDAY, 20, 20], ["South", MONDAY, 6, 6]],
    ),
    "stop": ([Line("North", growing(5, (13, 14)), stops_when_full=True)], []),
    "group with one timetable": (
        [Line("North", WEEK, SLOTS), Line("South", growing(4, (5, 7)))],
        [["North", MONDAY, 20, 14], ["South", MONDAY, 6, 6]],
    ),
    "stop on a timetable": ([Line("North", WEEK, SLOTS, stops_when_full=True)], []),
}


@pytest.fixture
def report(cfcm, write):
    """Write the portfolio, and the first page's sentences alone."""
    template = write("short.xlsx", Summary=[["{{decision}}"], ["{{scorecard}}"]])
    return lambda *arguments, **options: cfcm("report", *arguments, "-o", "out", "--template", template, **options)


@pytest.mark.slow
@pytest.mark.parametrize("with_refused", [False, True], ids=["own record", "with refusals"])
@pytest.mark.parametrize("kind", KINDS)
def test_six_months_of_a_scheduled_batch(cfcm, report, solve, write, monkeypatch, kind, with_refused):
    lines, rows = KINDS[kind]
    reroutes = kind.startswith("group")
    write("in.xlsx", **corridors(lines, reroutes=reroutes), **{"Limits in force": [LIMITS_HEADER, *rows]})
    refused = ["--refused", "Status=Full"] if with_refused else []
    arguments = ["in.xlsx", "--history", "history.csv", "--limits", PORTFOLIO]
    for days in range(START, DAYS + 1, MONTH):
        runs = run(lines, rows, days, reroutes=reroutes)
        write("export.csv", export(lines, runs, with_refused=with_refused))
        cfcm("demand", "export.csv", *refused, "-o", "history.csv", "--overwrite")
        with monkeypatch.context() as patch:  # The backtest takes most of the time, and has no say in the advice.
            for module in (walk_forward, group_backtest):
                patch.setattr(module, "periods", lambda *_: [])
            report(*arguments, "--jobs", 1)
        followed, rows = rows, limits_of(PORTFOLIO)
        assert [row[:4] for row in followed] == [row[:4] for row in rows if row[:4] in [each[:4] for each in followed]]

    results, gains = solve(*arguments), true_gains(lines, followed, DAYS, reroutes=reroutes)
    assert sum(gains) > 0.01 * sum(own.revenue[START:].sum() for own in runs)
    for line, result, own, gain in zip(lines, results, runs, gains, strict=True):
        card = result["scorecard"]
        assert not [each for each in result["warnings"] if "followed" in each or "piles up" in each]
        assert card["gain"] == pytest.approx(gain, abs=card["gain_error"] + 1e-6)
        assert card["gain_is_estimate"] is not with_refused
        assert card["gain_error"] < 0.7 * sum(map(abs, gains))
        assert sum(period["days"] for period in card["periods"]) == DAYS
        for period in card["periods"]:
            first, last = ((dt.date.fromisoformat(period[end]) - MONDAY).days for end in ("from", "to"))
            days, slots = slice(first, last + 1), np.resize(line.slots, DAYS)
            assert period["revenue"] == pytest.approx(own.revenue[days].mean())
            assert period["excess"] == pytest.approx(own.trucked[days].mean())
            assert period["utilisation"] == pytest.approx(own.loaded[days].sum() / slots[days].sum())
            assert period["expected"] == next(row[6] for row in rows if row[:2] == [line.name, dates(DAYS)[first]])
            turned_away = (line.requests - own.booked)[1, days].mean()
            assert period["standard_refused"] == (pytest.approx(turned_away) if with_refused else None)

        last_week = [rule_on(followed, line.name, date) for date in dates(DAYS)[-7:]]
        if line.stops_when_full:
            stops = [np.inf if stop is None else stop for stop in result["current"]["standard_stop"]]
            assert np.resize(stops, 7).tolist() == [stop for *_, stop in last_week]
        else:
            limits = np.resize(result["current"]["limits"], (7, 2))
            assert (limits == [pair for *pair, _ in last_week])[np.resize(line.slots, 7) > 0].all()
    assert sorted(path.name for path in Path("out").glob("portfolio*")) == ["portfolio.xlsx"]


LINES = [Line("North", draws(1, 168)), Line("=South", draws(2, 168, (12, 16)))]
FIRST = [[line.name, MONDAY, 20, 12] for line in LINES]


def workbook(write, rows, days, *, followed=None, lines=LINES):
    """The input workbook after the three steps. A name that starts with = stays text, as when it is pasted."""
    bookings = export(lines, run(lines, rows if followed is None else followed, days), with_refused=True)
    settings = [["Setting", "Value"], ["Refused", "Status=Full"]]
    sheets = {"Limits in force": [LIMITS_HEADER, *rows], "Bookings": bookings, "Booking settings": settings}
    book = openpyxl.load_workbook(path := write("in.xlsx", **corridors(lines), **sheets))
    for sheet in book:
        for cell in sheet["A"]:
            cell.data_type = "s"
    book.save(path)
    return path


@pytest.mark.slow
def test_three_steps_in_a_workbook_and_the_pages_that_show_it_paid(cfcm, write):
    cfcm("report", workbook(write, FIRST, 84), "-o", "out", "--jobs", 1)
    assert openpyxl.load_workbook(PORTFOLIO).sheetnames[0] == "Portfolio"
    assert "So far" not in text(openpyxl.load_workbook("out/North.xlsx")["Summary"])
    rows = limits_of(PORTFOLIO)
    assert [row[:2] for row in rows] == [[line.name, day] for line in LINES for day in (MONDAY, dates(85)[-1])]

    cfcm("report", workbook(write, rows, 112), "-o", "out", "--jobs", 1)
    gains, runs = true_gains(LINES, rows, 112), run(LINES, rows, 112)
    refused = sum((line.requests[:, :112] - own.booked)[:, 84:].sum() for line, own in zip(LINES, runs, strict=True))
    sheet = openpyxl.load_workbook(PORTFOLIO).worksheets[0]
    assert f"new limits on 2 corridors have earned {sum(gains):,.0f} more than the first limits" in text(sheet)
    assert all(words in text(sheet) for words in ("exact", "not the ledger", f"requests for {refused:,} containers"))
    assert len(sheet._charts) == 1
    assert row_of(openpyxl.load_workbook(PORTFOLIO)["Chart data"], str(dates(112)[-1]))[1] == sum(gains)
    summary = openpyxl.load_workbook("out/North.xlsx")["Summary"]
    assert f"has earned {gains[0]:,.0f} more" in text(summary)
    assert under(summary, "Gained so far").value == gains[0]


@pytest.mark.slow
def test_a_plan_is_replaced_and_running_again_changes_nothing(report, write):
    path = workbook(write, FIRST, 84)
    report(path, "--limits", "out", "--jobs", 1)
    rows = limits_of(PORTFOLIO)
    report(path, "--limits", "out", "--jobs", 1)
    assert limits_of(PORTFOLIO) == rows
    report(workbook(write, [*FIRST, ["North", dates(90)[-1], 3, 3, None, None, 1]], 84), "--jobs", 1)
    assert limits_of(PORTFOLIO) == rows


@pytest.mark.slow
def test_no_row_is_lost_when_its_corridor_is_refused_closed_or_left_out(report, write, today):
    today(dates(84)[-1])
    report(workbook(write, FIRST, 84), "--jobs", 1)
    rows = limits_of(PORTFOLIO)
    south = [row for row in rows if row[0] == "=South"]
    north = [HEADER, ["North", *PAPER]]

    printed = report(write("closed.csv", north), "--limits", PORTFOLIO).stderr
    assert '"=South" is unknown' in printed
    assert limits_of(PORTFOLIO)[-2:] == south
    report(write("refused.csv", [*north, ["=South", "many", *PAPER[1:]]]), "--limits", PORTFOLIO, status=1)
    assert limits_of(PORTFOLIO)[-2:] == south
    cases = read_cases(write("both.csv", [*north, ["=South", *PAPER]]), limits=PORTFOLIO)
    assert write_reports(cases[:1], "out", template="short.xlsx")[-1] == PORTFOLIO
    assert limits_of(PORTFOLIO)[-2:] == south


@pytest.mark.slow
def test_a_portfolio_whose_rows_were_forgotten_is_kept(report, write):
    report(workbook(write, FIRST, 84), "--jobs", 1)
    rows = limits_of(PORTFOLIO)
    report(workbook(write, FIRST, 112, followed=rows), "--jobs", 1)
    assert limits_of("out/portfolio before 2020-01-01.xlsx") == rows
    assert "kept as portfolio before 2020-01-01.xlsx" in text(openpyxl.load_workbook(PORTFOLIO)["Portfolio"])


@pytest.mark.slow
def test_current_limits_of_an_older_way_become_the_first_row(report, solve, write):
    line = LINES[0]
    header, row = corridors([line])["Corridors"]
    older = write("older.csv", [[*header, "Current express limit", "Current standard limit"], [*row, 20, 12]])
    report(older, "--history", write("h.csv", history([line], run([line], FIRST, 84))))
    rows = limits_of(PORTFOLIO)
    assert [rows[0][:4], len(rows)] == [FIRST[0], 2]
    later = ["--history", write("h.csv", history([line], run([line], rows, 112), with_refused=True))]
    (result,) = solve(write("newer.csv", [header, row]), *later, "--limits", PORTFOLIO)
    assert result["scorecard"]["gain"] == true_gains([line], rows, 112)[0]


def test_without_a_history_the_advice_holds_from_tomorrow(report, solve, write, today):
    today(MONDAY)
    path = write("in.csv", [HEADER, ["North", *PAPER]])
    report(path)
    assert limits_of(PORTFOLIO) == [["North", MONDAY + dt.timedelta(1), 14, 7, None, None, 2063.23]]
    assert "current" not in solve(path, "--limits", PORTFOLIO)[0]
    today(MONDAY + dt.timedelta(MONTH))
    assert solve(path, "--limits", PORTFOLIO)[0]["recommended"]["keep_current"]


def test_days_that_come_twice_in_a_timetable_come_back_as_they_went(report, solve, write, today):
    week = [["Day", "Capacity", "Express demand", "Standard demand"]]
    week += [[day, slots, 4, 5] for day, slots in zip(["Mon", "Tue", "Wed", "Thu"] * 2, (4, 12, 9, 2) * 2, strict=True)]
    arguments = [
        write("in.csv", [HEADER, ["North", None, None, None, *PAPER[3:]]]),
        "--timetable",
        write("w.csv", week),
    ]
    report(*arguments)
    assert [row[4] for row in limits_of(PORTFOLIO)][3:6] == ["Thu", "Mon (2)", "Tue (2)"]
    advised = solve(*arguments)[0]["recommended"]["revenue"]
    today(MONDAY)
    assert solve(*arguments, "--limits", PORTFOLIO)[0]["current"]["revenue"] == pytest.approx(advised, rel=1e-4)


def test_a_portfolio_template_of_an_earlier_release_gets_the_sheet_too(cfcm, write):
    template = write("portfolio.xlsx", Ours=[["{{headline}}"]])
    cfcm("report", write("in.csv", [HEADER, ["North", *PAPER]]), "-o", "out", "--template", template)
    assert limits_of(PORTFOLIO)[0][2:4] == [14, 7]


def test_a_file_that_has_no_limits_is_refused(cfcm, report, write):
    path = write("in.csv", [HEADER, ["North", *PAPER]])
    report(path)
    assert "no sheet Limits in force" in cfcm("solve", path, "--limits", "out/North.xlsx", status=1).stderr
    assert "portfolo.xlsx" in report(path, "--limits", "out/portfolo.xlsx", status=1).stderr


def test_advice_that_must_wait_gets_no_row(report, write):
    line = LINES[0]
    on_hold = write("h.csv", history([line], run([line], FIRST, 84)))
    report(write("in.csv", corridors([line])["Corridors"]), "--history", on_hold)
    assert limits_of(PORTFOLIO) == []
    group = [[*HEADER, "Rerouting group"], ["A", *PAPER, "East"], ["B", "many", *PAPER[1:], "East"]]
    report(write("in.csv", group), status=1)
    assert limits_of(PORTFOLIO) == []


@pytest.mark.slow
def test_advice_for_a_demand_change_holds_from_its_date(report, write):
    line, start = LINES[0], dates(99)[-1]
    sheets = {"History": history([line], run([line], [], 84)), "Demand changes": [["From", "Express"], [start, 5]]}
    report(write("in.xlsx", **corridors([line]), **sheets))
    assert [row[1] for row in limits_of(PORTFOLIO)] == [start]


@pytest.mark.slow
def test_with_no_limits_before_the_advice_it_is_set_against_what_was_expected(report, write):
    report(workbook(write, [], 84, lines=LINES[:1]))
    rows = limits_of(PORTFOLIO)
    report(workbook(write, rows, 112, lines=LINES[:1]))
    earned = run(LINES[:1], rows, 112)[0].revenue[84:].mean()
    line = text(openpyxl.load_workbook("out/North.xlsx")["Summary"])
    assert f"has earned {earned:,.0f} a day, where {rows[0][6]:,.0f} was expected" in line
    assert "add an earlier row" in text(openpyxl.load_workbook(PORTFOLIO)["Scorecard"])
