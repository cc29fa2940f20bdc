"""What a history says against the model, in words."""

import calendar
import itertools
from collections.abc import Iterator

import numpy as np

from cfcm_xl.core.demand import Mask
from cfcm_xl.core.model import CLASSES
from cfcm_xl.core.studies.walk_forward import FIRST_DAYS
from cfcm_xl.style import listed, pile_text
from cfcm_xl.titles import LIMIT_COLUMNS
from cfcm_xl.weekdays import WEEKDAYS

from .evidence import Evidence

_ODD = 3
"""A day counts as odd at this many times the busy ones."""


def history_warnings(evidence: Evidence) -> Iterator[str]:
    analysis, history = evidence.analysis, evidence.history
    if piles := [pile_text(CLASSES[at], pile, history.dates) for at in (0, 1) for pile in history.piles[at]]:
        columns = " and ".join(LIMIT_COLUMNS[at] for at in (0, 1) if history.piles[at])
        yield (
            f"{'; '.join(piles)}. If that was a booking limit, demand is understated and this advice is wrong: enter "
            f"it for those days under {columns} in the History, or in the Booking settings."
        )
    for name, counts in zip(CLASSES, history.counts, strict=True):
        usual = np.quantile(counts, 0.95, method="lower")
        if odd := [f"{n:,} on {date}" for date, n in zip(history.dates, counts, strict=True) if n > _ODD * usual + 10]:
            yield (
                f"{name} has {listed(odd, 4)}, while 19 days in 20 have at most {usual:,}, which weighs heavily on "
                "the advice. If it is a slip or a one-off, correct it."
            )
    if evidence.shortfall:
        yield (
            f"On the recorded days the recommended limits would have earned {analysis.style.money(evidence.replayed)} "
            f"a day, {evidence.shortfall:.0%} less than the model expects. See the sheet Demand before you rely on the "
            "revenue."
        )
    if analysis.case.fits and len(history.dates) < FIRST_DAYS:
        yield (
            f"The history has only {len(history.dates)} days, so demand, and with it the limits and the revenue, is "
            "known only roughly. Run this again as more days come in."
        )
    yield from assumption_warnings(evidence)


def assumption_warnings(evidence: Evidence) -> Iterator[str]:
    history, found = evidence.history, evidence.doubts
    if found.change and (found.change.kind == "months" or not evidence.analysis.half_life):
        yield _change(evidence)
    if found.trends and not evidence.analysis.half_life:
        runs = [f"{CLASSES[at]} from about {max(a, 0):.1f} to {max(b, 0):.1f}" for at, (a, b) in found.trends.items()]
        yield f"Demand has a trend, {' and '.join(runs)} a day. {_remedy(evidence)}"
    if found.weekdays:
        patterns = [f"{CLASSES[at]} from {_extremes(means)}" for at, means in found.weekdays.items()]
        yield (
            f"Demand has a weekday pattern, {' and '.join(patterns)}, but all days are modelled alike. Add a Timetable."
        )
    if found.correlation is not None:
        yield (
            f"Express and Standard tend to be busy on {'the same' if found.correlation > 0 else 'different'} days, "
            "which "
            f"the model leaves out. Expect {'more' if found.correlation > 0 else 'less'} trucking than it says."
        )
    recent = zip(CLASSES, history.censored[:, -FIRST_DAYS:], strict=True)
    hidden = [each.name for each in evidence.analysis.case.fits if each.fit.loose]
    if hidden := hidden or [name for name, days in recent if days.mean() > 0.5]:
        yield (
            f"Most days stop at the limit for {listed(hidden)}, so the record cannot show how high demand goes, or "
            "what a higher limit would win. To find out, record refused requests, or raise that limit on some days."
        )


def _extremes(means: list[float]) -> str:
    return " to ".join(f"{means[at]:.1f} on {WEEKDAYS[at]}" for at in (np.nanargmin(means), np.nanargmax(means)))


def _change(evidence: Evidence) -> str:
    assert evidence.doubts.change
    high, low = (
        f"{name} {when(evidence, days)} ({means[0]:.1f} Express and {means[1]:.1f} Standard requests a day)"
        for name, (days, means, _) in zip(("high", "low"), evidence.levels, strict=True)
    )
    if evidence.doubts.change.kind != "shift":
        return f"Demand has a season: it is {high}, and {low}. {_remedy(evidence)}"
    first, second = (high, low) if evidence.levels[0].days[0] else (low, high)
    return f"Demand shifted in level: it was {first}, and {second}. {_remedy(evidence)}"


def _remedy(evidence: Evidence) -> str:
    analysis = evidence.analysis
    if not analysis.case.fits:
        return "The demand entered does not follow that: leave it blank to use the history."
    if analysis.half_life:
        return "These limits are for its present level: run this again as it turns."
    if analysis.case.half_life:
        return "All days count alike, as Half-life says: leave that blank to follow recent days."
    return "Following recent days earned no more so far, so all days count alike: run this again each month."


def when(evidence: Evidence, days: Mask) -> str:
    dates = evidence.usual.dates
    if evidence.doubts.change and evidence.doubts.change.kind == "months":
        months = sorted({date.month for date in itertools.compress(dates, days)})
        return "in " + listed((calendar.month_abbr[month] for month in months), 12)
    runs = [list(run) for inside, run in itertools.groupby(range(len(dates)), days.__getitem__) if inside]
    return " and ".join(f"from {dates[run[0]]} to {dates[run[-1]]}" for run in runs)
