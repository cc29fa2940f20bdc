"""The names of release 1.0, which describe the best single pair. Users' templates still have them.

Each is a section of today's report without its prefix, filled from `CorridorAdvice.single_pair`.
"""

from dataclasses import replace

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.reports.content.records import sentences
from cfcm_xl.reports.engine.fields import Content, Money

from . import demand, destinations, heat_map, policies, sensitivity, summary
from .section import Section


def _for_single_pair(section: Section) -> Section:
    return replace(section, add=lambda content, advice: section.add(content, advice.single_pair))


def _add_heat_map(content: Content, advice: CorridorAdvice) -> None:
    """Add the map without its marks, since those templates pick out the best cell themselves."""
    heat_map.HEAT_MAP.add(content, advice.single_pair)
    for record in content.tables.get("heat", []):
        record |= {name: Money(value) for name, value in record.items() if isinstance(value, Money)}


def _add_replay(content: Content, advice: CorridorAdvice) -> None:
    """Replay the counts as they stand, with no draw for the requests that a limit hid."""
    history = advice.case.history
    if not history:
        return
    pair, alone = advice.single_pair.recommendation, advice.recommendation.alone
    plans = {
        "Recommended": pair.plan,
        "Limits by day": alone.plan if advice.case.day_names else None,
        "Current limits": pair.current,
        "Littlewood": pair.littlewood,
    }
    content.tables["replay"] = [
        demand.replay_record(pair, name, plan, history.replay(pair.model, plan.limits))
        for name, plan in plans.items()
        if plan
    ]
    on_censored_days = demand.censored_note(
        history,
        "The replay cannot see the requests that were refused, so it understates the bookings and trucking of any "
        "higher limit.",
    )
    content.fields["replay_note"] = sentences(demand.IN_SAMPLE, on_censored_days)


SECTIONS = [
    _for_single_pair(summary.FIGURES),
    _for_single_pair(summary.MONTH),
    _for_single_pair(policies.POLICIES),
    _for_single_pair(destinations.COSTS),
    _for_single_pair(sensitivity.PENALTIES),
    _for_single_pair(sensitivity.CHANGES),
    replace(heat_map.HEAT_MAP, add=_add_heat_map),
    replace(demand.REPLAY, add=_add_replay),
]
