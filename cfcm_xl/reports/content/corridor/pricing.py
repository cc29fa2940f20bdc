"""Floors for contracts, and for a corridor with one product what adding Express would gain."""

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.pricing import MARKUPS, SHARES, contract_floors, express_sentence
from cfcm_xl.reports.content.records import plan_record, ratio
from cfcm_xl.reports.engine.fields import Content, Money, Share
from cfcm_xl.titles import LIMITS

from .section import Section

SHARE_COLUMNS = range(1, len(SHARES) + 1)


def _contracts(content: Content, advice: Advice) -> None:
    analysis, model = advice.analysis, advice.analysis.model
    departures = analysis.days_a_year * model.departures / len(model.days)
    records = content.tables["contracts"] = [
        {"slots": slots, "floor": Money(floor), "annual_floor": Money(floor * slots * departures)}
        for slots, floor in contract_floors(analysis).items()
    ]
    note = "A floor is what the slots would otherwise earn, not a price to quote. These are paid for on every planned "
    note += "departure, used or not."
    if analysis.by_day or analysis.best.revenue_error:
        note += " They are estimates, from the best limits found."
    content.fields["contract_note"] = note if records else "Contract floors are not offered in a rerouting group."


def _express(content: Content, advice: Advice) -> None:
    content.fields["express_option"] = express_sentence(advice.analysis, gains := advice.express_gains)
    if not gains:
        return
    content.fields |= {f"express_share_{at}": Share(share) for at, share in enumerate(SHARES, 1)}
    content.tables["express_heat"] = [
        {"markup": Share(markup)}
        | {f"gain_{SHARES.index(each.share) + 1}": Money(each.annual_gain) for each in gains if each.markup == markup}
        for markup in MARKUPS
    ]
    content.tables["express_gain"] = [
        {"markup": Share(markup), "share": Share(share), "gain": ratio(gain), "annual_gain": Money(annual_gain)}
        | {name: plan_record(plan)[name] for name in LIMITS}
        for markup, share, gain, annual_gain, plan in gains
    ]


SECTIONS = [
    Section(_contracts, ["contract_note"], {"contracts": ["slots", "floor", "annual_floor"]}),
    Section(
        _express,
        ["express_option", *(f"express_share_{at}" for at in SHARE_COLUMNS)],
        {
            "express_heat": ["markup", *(f"gain_{at}" for at in SHARE_COLUMNS)],
            "express_gain": ["markup", "share", "gain", "annual_gain", *LIMITS],
        },
    ),
]
