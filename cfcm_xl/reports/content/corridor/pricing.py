"""Floors for contracts, and for a corridor with one product what adding Express would gain."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.pricing import MARKUPS, SHARES, contract_floors
from cfcm_xl.advice.words.pricing import express_sentence
from cfcm_xl.reports.content.records import limits_record, ratio
from cfcm_xl.reports.engine.fields import Content, Money, Record, Share
from cfcm_xl.titles import LIMITS

from .section import Section

SHARE_COLUMNS = range(1, len(SHARES) + 1)


def _add_contracts(content: Content, advice: CorridorAdvice) -> None:
    recommendation, model = advice.recommendation, advice.recommendation.model
    if recommendation.reroutes:
        content.tables["contracts"] = []
        content.fields["contract_note"] = "Contract floors are not offered in a rerouting group."
        return
    departures_a_year = recommendation.days_a_year * model.departures / len(model.days)
    content.tables["contracts"] = [
        {"slots": slots, "floor": Money(floor), "annual_floor": Money(floor * slots * departures_a_year)}
        for slots, floor in contract_floors(advice.what_ifs).items()
    ]
    note = (
        "A floor is what the slots would otherwise earn, not a price to quote. These are paid for on every planned "
        "departure, used or not."
    )
    if recommendation.by_day or recommendation.best.revenue_error:
        note += " They are estimates, from the best limits found."
    if recommendation.stops_when_full:
        note += " They are worked out under fixed limits."
    content.fields["contract_note"] = note


def _add_express(content: Content, advice: CorridorAdvice) -> None:
    gains = advice.express_gains
    content.fields["express_option"] = express_sentence(advice.recommendation, gains, advice.style)
    if not gains:
        return
    shares = dict(zip(SHARE_COLUMNS, SHARES, strict=True))
    a_year = {(each.markup, each.share): Money(each.gain.a_year) for each in gains}
    content.fields |= {f"express_share_{number}": Share(share) for number, share in shares.items()}
    content.tables["express_heat"] = []
    for markup in MARKUPS:
        row: Record = {f"gain_{number}": a_year[markup, share] for number, share in shares.items()}
        content.tables["express_heat"].append({"markup": Share(markup), **row})
    content.tables["express_gain"] = [
        {
            "markup": Share(each.markup),
            "share": Share(each.share),
            "gain": ratio(each.gain.share),
            "annual_gain": Money(each.gain.a_year),
            **limits_record(advice.what_ifs.alone.model, each.plan.limits),
        }
        for each in gains
    ]


SECTIONS = [
    Section(_add_contracts, ["contract_note"], {"contracts": ["slots", "floor", "annual_floor"]}),
    Section(
        _add_express,
        fields=["express_option", *(f"express_share_{number}" for number in SHARE_COLUMNS)],
        tables={
            "express_heat": ["markup", *(f"gain_{number}" for number in SHARE_COLUMNS)],
            "express_gain": ["markup", "share", "gain", "annual_gain", *LIMITS],
        },
    ),
]
