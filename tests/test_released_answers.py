"""Every release's answers still hold. New keys may appear, and a "best found" result may earn more."""

import json
import re
from pathlib import Path

import pytest

from cfcm_xl import udfs
from tests import answers

each_release = pytest.mark.parametrize(
    "saved", sorted(Path(__file__).with_name("saved").iterdir()), ids=lambda p: p.name
)


CORRECTED = {
    "A member of a group is advised its joint limits": (
        r"Midport - Crossfield \w+ \(invented\)/(recommended|warnings|(?!Policies|Inputs)[A-Z])"
        r"|portfolio/(Portfolio/([6-9]|1[0-3])|Chart data/([6-9]|1[01]))\b"
    ),
    "With a history, the gain is that on unseen days": (
        r"Southbay - (Hillcrest|Stonefield) rail \(invented\)/"
        r"(recommended/(gain_over|annual_gain|advice)|Summary/[12]/[56]|Chart data/[01]/1|Morning limits/11/[12])"
        r"|portfolio/(Portfolio|Chart data)/[45]\b"
    ),
    "Best found, by a search that no longer depends on the first row, nor stops where its model misleads it": (
        r".*Weekend barge.*/(Sensitivity/(4|5|7|9|16)/[234]|Chart data/63/1):"
    ),
    "Sentences are worded for someone who has never seen the model": r"[^/]*/(recommended/advice|warnings)\b",
}
"""Answers of release 1.1 that have changed: why, and where."""


def unexplained(saved, found):
    places = "|".join(CORRECTED.values())
    return [each for each in found if saved.name != "1.1" or not re.match(places, each)]


def recorded(saved, name):
    return json.loads((saved / f"{name}.json").read_text("utf-8"))


def differences(then, now, place=""):
    if isinstance(then, dict):
        for key in then:
            yield from differences(then[key], now.get(key, "missing"), f"{place}/{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{place}/{index}")
    elif now != (pytest.approx(then, rel=1e-7, abs=1e-7) if isinstance(then, int | float) else then):
        yield f"{place}: {then} has become {now}"


def earns_more(then, now):
    return now > then + 1e-9 * abs(then)


def test_a_change_is_noticed():
    assert len(list(differences({"a": [1, 2.0], "b": "x", "c": [1]}, {"a": [1, 2.001], "c": [1, 1], "new": 0}))) == 3


@each_release
def test_formulas(saved):
    for name, arguments, then in recorded(saved, "formulas"):
        now = getattr(udfs, name)(*arguments)
        if name == "CFCM_WEEK_LIMITS" and earns_more(*(udfs.CFCM_WEEK_REVENUE(*arguments[:4], x) for x in (then, now))):
            continue
        assert list(differences(then, now, f"{name}{arguments}")) == []


@each_release
def test_solve(saved):
    for then, now in zip(recorded(saved, "solve"), answers.solved(saved), strict=True):
        if "by_day" in then and earns_more(then["by_day"]["revenue"], now["by_day"]["revenue"]):
            del then["by_day"]
        assert unexplained(saved, differences(then, now, then["corridor"])) == []


@each_release
def test_the_numbers_in_saved_templates(saved):
    now, books = answers.shown(saved), recorded(saved, "reports")
    better = {b for b, sheet, then in books if sheet == "Timetable" and earns_more(then[0][0], now[b][sheet][0][0])}
    for book, sheet, then in books:
        if book not in better or sheet not in ("Timetable", "Chart data"):
            assert unexplained(saved, differences(then, now[book][sheet], f"{book}/{sheet}")) == []
