"""The first page, and the terminal's advice, are for someone who has never seen the model."""

import warnings
from pathlib import Path

import openpyxl
import pytest

from cfcm_xl import advise, read_cases, write_reports
from cfcm_xl.reports.shipped import shipped
from tests.corridors import HEADER, PAPER
from tests.wording import JARGON, check_warning
from tests.workbooks import row_of, rows, text, under

FAULTS = Path(__file__).parents[2] / "faults/advice"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The advice on each corridor, and its report."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        cases = read_cases(shipped("example")) + read_cases(FAULTS / "one-product.csv")
    paths = write_reports(cases, tmp_path_factory.mktemp("reports"))
    books = {path.stem: openpyxl.load_workbook(path) for path in paths}
    return [(advice, books[advice.case.name]) for advice in advise(cases)], books


@pytest.mark.slow
def test_it_says_what_to_do_what_it_earns_how_sure_and_what_to_check_in_150_words(example):
    for advice, book in example[0]:
        firsts = [row[0] for row in rows(book["Summary"])]
        headings = [each for each in firsts if each in ("What to do", "What it earns", "How sure", "What to check")]
        assert headings == ["What to do", "What it earns", "How sure", *["What to check"] * bool(advice.warnings)]
        said = [each for each in firsts if str(each).endswith(".") and each not in advice.warnings]
        printed = [line for line in str(advice).splitlines() if line.startswith("- ") and "Check: " not in line]
        for lines in (said, printed):
            assert 15 < len(" ".join(lines).split()) <= 150
            assert " ".join(line for line in lines if "If your desk" not in line).count(" a year") <= 1
        assert not JARGON.search(text(book["Summary"]) + str(advice))
        for warning in advice.warnings:
            check_warning(warning)


@pytest.mark.slow
def test_one_gain_has_one_picture(example):
    for advice, book in example[0]:
        gain = advice.to_dict()["recommended"]
        if advice.case.one_product:
            assert not book["Summary"]._charts
            continue
        (chart,) = book["Summary"]._charts
        values = [[float(point.v) for point in series.val.numRef.numCache.pt] for series in chart.series]
        if so_far := advice.to_dict().get("scorecard", {}).get("gain"):
            assert gain["keep_current"]
            assert values[0][-1] == under(book["Summary"], "Gained so far").value == so_far
            continue
        assert under(book["Summary"], "Gain a year").value == pytest.approx(gain["annual_gain"])
        if gain["gain_basis"] == "backtest":
            ours, theirs = values
            assert (sum(ours) - sum(theirs)) / len(ours) * gain["days_a_year"] == pytest.approx(
                gain["annual_gain"], 0.05
            )
        else:
            assert [sum(values[0][:-1]), values[0][-1]] == pytest.approx([gain["annual_gain"]] * 2, abs=2)


@pytest.mark.slow
def test_a_limit_that_is_never_reached_reads_no_limit(example):
    summary = example[1]["Northport - Lakeside rail (invented)"]["Summary"]
    assert [row_of(summary, name)[1] for name in ("Express", "Standard")] == ["no limit"] * 2


@pytest.mark.slow
def test_a_page_with_nothing_to_say_is_left_out(example):
    assert "Refused" not in example[1]["portfolio"].sheetnames
    assert "Heat map" not in example[1]["Northport - Lakeside rail (invented)"].sheetnames
    paper = example[1]["Paper example"]
    assert "Heat map" in paper.sheetnames
    assert "Six ways to sell" in text(paper["Details"])
    assert "Destinations behind the penalty" in text(paper["Inputs"])


@pytest.mark.parametrize(("quiet_day", "by_day"), [(13.5, False), (12, True)])
def test_limits_by_day_are_advised_only_where_they_add_a_tenth_of_a_percent(solve, write, quiet_day, by_day):
    days = [["Day", "Capacity", "Express demand", "Standard demand"], ["Mon", 20, 15, 15], ["Tue", 20, 15, 15]]
    days.append(["Wed", 20, quiet_day, 15])
    (result,) = solve(write("in.xlsx", [HEADER, ["A", None, None, None, *PAPER[3:]]], Timetable=days))
    lead, advice = result["by_day"]["revenue"] / result["revenue"] - 1, result["recommended"]
    assert lead > 0
    assert (lead > 0.001, "by day" in advice["advice"]) == (by_day, by_day)
    assert advice["revenue"] == (result["by_day"] if by_day else result)["revenue"]


def test_every_summary_has_a_place_to_sign(example):
    for _, book in example[0]:
        assert rows(book["Summary"])[-1] == ["Approved by", "Date", "Signature"]


def test_kept_limits_are_not_shown_twice(example):
    assert row_of(example[1]["Southbay - Brookvale rail (invented)"]["Summary"], "Product") == [
        "Product",
        "Limit a day",
    ]
    assert "Current limit" in row_of(example[1]["Paper example"]["Summary"], "Product")
