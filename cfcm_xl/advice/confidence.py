"""How sure the recommendation is, in words."""

import datetime as dt
import itertools
from collections.abc import Iterator

from cfcm_xl.core.history.fitting import MIN_DAYS
from cfcm_xl.core.studies.backtest import CURRENT, FORESIGHT, LITTLEWOOD, MORNING, RECOMMENDED, TRADITIONAL, Backtest
from cfcm_xl.core.studies.walk_forward import FIRST_DAYS, LEAST_TESTED
from cfcm_xl.core.yard.result import gain, is_gain
from cfcm_xl.style import counted, spanned
from cfcm_xl.titles import FROM_HISTORY, method_title

from .analysis import SLIGHT, Analysis
from .evidence import Evidence
from .headline import has_gain
from .history_warnings import assumption_warnings

_GOOD_FOR = dt.timedelta(28)
_RIVALS = {CURRENT: "the current limits", LITTLEWOOD: "Littlewood's rule", TRADITIONAL: "the traditional offer"}


def method(analysis: Analysis) -> str:
    if analysis.rests_on_history:
        return FROM_HISTORY
    proven = analysis.plan.proven and not analysis.by_day and not analysis.model.trucking_pays
    return method_title(analysis.plan.revenue_error, proven=proven)


def basis(analysis: Analysis) -> str:
    """In a few words, for a heading."""
    if analysis.case.history and analysis.case.fits:
        return f"For the coming weeks, from {len(analysis.case.history.dates):,} days of history"
    return FROM_HISTORY if analysis.rests_on_history else f"{method(analysis)} for the demand entered"


def certainty(analysis: Analysis) -> str:
    """For the first page. `confidence` has the detail."""
    case, test = analysis.case, analysis.judge
    if not (case.history and case.fits):
        if analysis.plan.revenue_error:
            found = f"Revenue is an estimate, within {analysis.style.money(analysis.plan.revenue_error)} a day"
        else:
            within = " within the cap" * (case.max_excess is not None)
            proven = _is_proven(analysis) and not analysis.model.trucking_pays
            found = f"No other fixed limits earn more{within}" if proven else "These are the best limits found"
        return f"{found}, if demand is as entered. That is for you to check."
    if not test:
        if analysis.backtest:
            why = "limits hid the requests that were refused"
        elif analysis.alone.backtest:
            why = "the group's corridors lack a common history"
        else:
            why = "there are too few days to try it on"
        tried = f"These figures come from the model, and the history cannot confirm them: {why}."
    elif has_gain(analysis):
        ahead, periods = _periods_ahead(test, RECOMMENDED, test.base), counted(len(test.spans), "period")
        level = len(test.spans) - ahead - _periods_ahead(test, test.base, RECOMMENDED)
        tried = (
            f"New limits came out ahead in {ahead} of {periods}{f' and level in {level}' * bool(level)}, each planned "
            "from earlier days alone."
        )
    else:
        tried = (
            "On past days that they had not seen, such limits earned "
            f"{analysis.style.money(test.earned(RECOMMENDED) or 0)} a day."
        )
    return f"{tried} {_run_again(analysis)}"


def _is_proven(analysis: Analysis) -> bool:
    return not analysis.by_day and (analysis.plan if analysis.in_group else analysis.best).proven


def confidence(analysis: Analysis, evidence: Evidence | None) -> Iterator[str]:
    if analysis.plan.revenue_error:
        arithmetic = f"Revenue is simulated, to within {analysis.style.money(analysis.plan.revenue_error)} a day."
    elif not _is_proven(analysis):
        arithmetic = "The arithmetic is exact. These are the best limits found; slightly better ones may exist."
    else:
        arithmetic = "The arithmetic is exact."
    if not evidence:
        yield f"{arithmetic} The result is only as good as the demand entered, which no history has checked."
        return
    yield f"{arithmetic} {_ranges(evidence)}" if not analysis.in_group and analysis.case.fits else arithmetic
    yield backtest_sentence(analysis)


def outlook_sentences(analysis: Analysis) -> str:
    """Which days count, and when to run it again. Blank if no demand comes from a history."""
    case, outlook = analysis.case, analysis.outlook
    if not (case.history and case.fits and outlook):
        return ""
    if not analysis.half_life:
        sentences = ["All recorded days count alike."]
    else:
        reason = "As the column Half-life says" if case.half_life else "Demand has been moving"
        sentences = [f"{reason}, {'' if case.half_life else 'so '}a day {analysis.half_life:g} days back counts half."]
    dates = case.history.dates
    runs = [list(run) for usual, run in itertools.groupby(range(len(dates)), outlook.usual.__getitem__) if not usual]
    if runs:
        earlier = f", like {counted(len(runs) - 1, 'earlier one')}" if len(runs) > 1 else ""
        sentences.append(f"The dip from {dates[runs[-1][0]]} to {dates[runs[-1][-1]]} is left out as passing{earlier}.")
    return " ".join([*sentences, _run_again(analysis)])


def _run_again(analysis: Analysis) -> str:
    assert analysis.case.history
    assert analysis.outlook
    again = analysis.case.history.dates[-1] + (_GOOD_FOR if analysis.outlook.usual[-1] else _GOOD_FOR / 2)
    return (
        f"Run this again by {again}: paste the newer export, enter the limits that you used, and press Create reports."
    )


def _ranges(evidence: Evidence) -> str:
    analysis, ranges = evidence.analysis, evidence.ranges
    if not ranges:
        return "Demand is a guess, with no range: a class stopped at its limit on every day."
    money, (low, high) = analysis.style.money, ranges.revenue
    text = f"Demand is an estimate: with 90% confidence these limits earn {money(low)} to {money(high)} a day"
    if analysis.by_day:
        text += "; the sheet Demand has the range of each best limit."
    else:
        express, standard = map(spanned, zip(ranges.lowest[0], ranges.highest[0], strict=True))
        text += f", and the best limits are {express} Express and {standard} Standard."
    cost = analysis.annual_gain(ranges.regret, 0)
    if cost >= 0.5:
        text += f" There is a 1 in 20 chance that other limits earn over {money(cost)} a year more."
    if evidence.looks_cut_off or any(assumption_warnings(evidence)):
        text += " That covers chance alone, not what the warnings say of demand."
    return text


def backtest_sentence(analysis: Analysis) -> str:
    test, money = analysis.backtest, analysis.style.money
    if not test and analysis.alone.backtest:
        return (
            "The joint limits have no backtest. That needs a history of the same days for each corridor of the group."
        )
    if not test:
        return (
            f"The history is too short for a backtest. That needs at least {FIRST_DAYS} days to fit every demand, with "
            f"a timetable {MIN_DAYS} weeks, and then {LEAST_TESTED} days more."
        )
    days = len(test.days.dates)
    if test.blind_days:
        return (
            f"The record cannot show the gain: on {test.blind_days:,} of the backtest's {days:,} days bookings stopped "
            "at a limit, which hides the requests that higher limits would have won."
        )
    ways = [way for way in (test.base, LITTLEWOOD) if way == CURRENT or not analysis.case.one_product]
    verdicts = " and ".join(_verdict(analysis, test, way) for way in ways if test.earned(way) is not None)
    return (
        f"In a backtest on {days:,} days, limits chosen this way from earlier days alone earned "
        f"{money(test.earned(RECOMMENDED) or 0)} a day{': ' if verdicts else ''}{verdicts}."
    )


def _periods_ahead(test: Backtest, way: str, rival: str) -> int:
    return sum(is_gain(*test.revenue(span, (way, rival)).values()) for span in test.spans)


def _verdict(analysis: Analysis, test: Backtest, way: str) -> str:
    ours, theirs = test.earned(RECOMMENDED) or 0.0, test.earned(way) or 0.0
    share = gain(ours, theirs)
    if share is not None and abs(share) < SLIGHT:
        return f"about the same as {_RIVALS[way]}"
    ahead = _periods_ahead(test, RECOMMENDED, way)
    size = analysis.style.money(abs(ours - theirs)) if share is None else f"{abs(share):.1%}"
    periods = counted(len(test.spans), "period")
    return f"{size} {'more' if ours > theirs else 'less'} than {_RIVALS[way]} (ahead in {ahead} of {periods})"


def ways_to_run(analysis: Analysis) -> Iterator[tuple[str, float, float | None]]:
    """On unseen days: what each way earned a day, also as a share of perfect foresight where that is known."""
    if not (test := analysis.judge) or test.earned(MORNING) is None:
        return
    most = test.earned(FORESIGHT)
    names = {CURRENT: "Current limits", RECOMMENDED: "Fixed limits", MORNING: "Morning limits"}
    for way, name in (names | {FORESIGHT: "Perfect foresight"}).items():
        if (earned := test.earned(way)) is not None:
            yield name, earned, earned / most if most else None
