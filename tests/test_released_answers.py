"""Every release's numbers and fields still hold.

Sentences may be reworded, new keys may appear, and a "best found" result may earn more.
"""

import json
import re
from pathlib import Path

import pytest

from cfcm_xl import udfs
from cfcm_xl.titles import NO_LIMIT
from tests import answers

pytestmark = pytest.mark.slow

each_release = pytest.mark.parametrize(
    "saved", sorted(Path(__file__).with_name("saved").iterdir()), ids=lambda p: p.name
)

SENTENCES = {"advice", "warnings", "reason"}
"""These keys of the JSON must stay, and stay text or a list, but their words are free."""

CORRECTED_IN_1_2 = {
    "A member of a group is advised its joint limits": (
        r"Midport - Crossfield \w+ \(invented\)/(recommended|(?!Policies|Inputs)[A-Z])"
        r"|portfolio/(Portfolio/([6-9]|1[0-3])|Chart data/([6-9]|1[01]))\b"
    ),
    "With a history, the gain is that on unseen days": (
        r"Southbay - (Hillcrest|Stonefield) rail \(invented\)/"
        r"(recommended/(gain_over|annual_gain)|Summary/[12]/[56]|Chart data/[01]/1|Morning limits/11/[12])"
        r"|portfolio/(Portfolio|Chart data)/[45]\b"
    ),
    "Best found, by a search that no longer depends on the first row, nor stops where its model misleads it": (
        r".*Weekend barge.*/(Sensitivity/(4|5|7|9|16)/[234]|Chart data/63/1):"
    ),
}
CORRECTED_IN_1_3 = {
    "A chart draws no number where the table beside it says no limit": (
        r"(Westhaven - Millbrook|Northport - (Lakeside|Highfield)|Southbay - Riverton|Midport - Crossfield barge)"
        r"[^/]*/Chart data"
    ),
    "A heat map ends in no limit where that is the advice, and is left out where no limit matters": (
        r"Southbay - Dockside[^/]*/Heat map/9/|Midport - Crossfield barge[^/]*/Heat map"
    ),
    "Limits from a history are judged by the coming weeks, which moves two corridors' limits by one and their rank": (
        r"Southbay - (Hillcrest|Stonefield) rail \(invented\)/"
        r"(recommended|Summary|Details|Morning limits/1[17]|Sensitivity/[2-5]|Heat map|Demand|Chart data)/"
        r"|portfolio/(Portfolio|Chart data)/(4|5|9|10)\b"
    ),
}
CORRECTED = {"1.0": {}, "1.1": CORRECTED_IN_1_2 | CORRECTED_IN_1_3, "1.2": CORRECTED_IN_1_3, "1.3": {}}
"""The answers of each release that have changed: why, and where.

One more correction holds in any table: a limit that demand never reaches is shown as "no limit" on every page, as it
already was on the first. `with_released_limits` allows just that.
"""


def unexplained(saved, found):
    places = CORRECTED.get(saved.name, {}).values()
    return [each for each in found if not any(re.match(place, each) for place in places)]


def recorded(saved, name):
    return json.loads((saved / f"{name}.json").read_text("utf-8"))


def differences(then, now, place=""):
    if isinstance(then, dict):
        for key in then:
            if key not in SENTENCES:
                yield from differences(then[key], now.get(key, "missing"), f"{place}/{key}")
            elif type(now.get(key)) is not type(then[key]):
                yield f"{place}/{key} has become {now.get(key)}"
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{place}/{index}")
    elif now != (pytest.approx(then, rel=1e-7, abs=1e-7) if isinstance(then, int | float) else then):
        yield f"{place}: {then} has become {now}"


def readings(then, now):
    """Give each way to read a row in which "no limit" may stand for a released limit, or for text left unrecorded."""
    if not now:
        yield []
    elif not str(now[0]).endswith(NO_LIMIT):
        yield from ([now[0], *rest] for rest in readings(then[1:], now[1:]))
    else:
        if then and re.fullmatch(r"\d+( to \d+)?", str(then[0])):
            yield from ([then[0], *rest] for rest in readings(then[1:], now[1:]))
        yield from readings(then, now[1:])


def with_released_limits(then, now):
    """Return a sheet's rows with the released number in place of "no limit", as far as that makes them the same."""
    if len(then) != len(now):
        return now
    return [
        min([new, *readings(old, new)], key=lambda row, old=old: (len(row) != len(old), len([*differences(old, row)])))
        for old, new in zip(then, now, strict=True)
    ]


def earns_more(then, now):
    return now > then + 1e-9 * abs(then)


def test_a_change_is_noticed():
    assert len(list(differences({"a": [1, 2.0], "b": "x", "c": [1]}, {"a": [1, 2.001], "c": [1, 1], "new": 0}))) == 3


def test_a_sentence_may_change_but_not_go():
    assert list(differences({"advice": "Old words."}, {"advice": "New words."})) == []
    assert list(differences({"advice": "Old words."}, {})) != []


def test_no_limit_stands_only_for_a_whole_number():
    assert with_released_limits([["CFCM", 43, 88.5]], [["CFCM", NO_LIMIT, 88.5]]) == [["CFCM", 43, 88.5]]
    assert with_released_limits([["CFCM", 43, 88.5]], [["CFCM", 43, NO_LIMIT]]) != [["CFCM", 43, 88.5]]
    assert with_released_limits([["CFCM", 43, 88.5]], [["CFCM", NO_LIMIT, 88.6]]) != [["CFCM", 43, 88.5]]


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
    shown, books = answers.shown(saved), recorded(saved, "reports")
    revenues = [(book, then[0][0]) for book, sheet, then in books if sheet == "Timetable" and then]
    better = {b for b, then in revenues if not isinstance(then, str) and earns_more(then, shown[b]["Timetable"][0][0])}
    for book, sheet, then in books:
        if book in better and sheet in ("Timetable", "Chart data"):
            continue
        now = shown[book].get(sheet, [])
        if sheet == "Inputs":  # a further column gets a row
            now = [row for row in now if row[0] in [name for name, *_ in then]]
        assert unexplained(saved, differences(then, with_released_limits(then, now), f"{book}/{sheet}")) == []
