"""The report of the scenario study shows what figures 5 to 8 of the paper show, and whether its findings hold."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import TypeAlias

from cfcm_xl.core.studies.appraisal import Appraisal
from cfcm_xl.core.studies.scenarios import Scenario
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Record, Schema, column
from cfcm_xl.titles import TITLES

HOLDS = "Holds"
DOES_NOT_HOLD = "Does not hold"
CANNOT_TELL = "Cannot tell"

_AVERAGED = ("gain", "littlewood_gain", "lead", "excess", "littlewood_excess", "traditional_excess")
"""The tables of means have these columns. The lead is CFCM's gain minus Littlewood's."""
_GROUPED_BY = {
    "by_demand": ("markup", "demand"),
    "by_share": ("markup", "express_share"),
    "by_penalty": ("markup", "penalty"),
    "excess": ("express_share",),
}
"""Each table of means has one row for each combination of these settings, and a chart of the same name."""
_SETTING_TITLES = {
    "capacity": "Capacity",
    "markup": "Express mark-up",
    "demand": "Total demand, of capacity",
    "express_share": "Express share",
    "penalty": "Penalty, in Standard fares",
}
_GAIN_AXIS = "Over the traditional offer"
_EXPRESS_DEMAND_BANDS = ("under a third", "one to two thirds", "two thirds of capacity or more")
_LEAD_DECIMALS = 9
"""More decimals would let rounding errors put CFCM below Littlewood, and fewer would hide a real difference."""

SCHEMA = Schema(
    "study",
    fields=["date", "version", "scenario_count"],
    tables={
        "settings": ["name", "values"],
        "findings": ["claim", "verdict", "evidence"],
        "scenarios": [
            *Scenario._fields,
            *TITLES,
            "littlewood_standard_limit",
            "littlewood_revenue",
            "traditional_revenue",
            *(name for name in _AVERAGED if name not in TITLES),
        ],
        **{table: [*settings, *_AVERAGED] for table, settings in _GROUPED_BY.items()},
    },
    charts=list(_GROUPED_BY),
)

Rows: TypeAlias = Sequence[dict[str, float]]
"""Each row holds the numbers of one scenario, or the means of several, by the names of the table's columns."""


def study_content(results: Sequence[tuple[Scenario, Appraisal]]) -> Content:
    """Return the fields, tables and charts of the study's report."""
    in_order = sorted(results, key=lambda result: result[0])
    rows = [_scenario_row(scenario, appraisal) for scenario, appraisal in in_order]
    means = {table: _means(rows, settings) for table, settings in _GROUPED_BY.items()}
    return Content(
        fields={**stamp(), "scenario_count": len(rows)},
        tables={
            **{table: _records(table_rows) for table, table_rows in means.items()},
            "scenarios": _records(rows),
            "findings": findings(rows),
            "settings": _settings(rows),
        },
        charts={
            "by_demand": _gain_columns(means["by_demand"], "demand", "Gain by mark-up | total demand"),
            "by_penalty": _gain_columns(means["by_penalty"], "penalty", "Gain by mark-up | penalty"),
            "by_share": _gain_by_share_chart(means["by_share"]),
            "excess": _excess_chart(means["excess"]),
        },
    )


def _scenario_row(scenario: Scenario, appraisal: Appraisal) -> dict[str, float]:
    littlewood = appraisal.littlewood
    traditional = appraisal.traditional
    lead = (appraisal.plan.revenue - littlewood.revenue) / traditional.revenue
    return {
        **scenario._asdict(),
        **{name: getattr(appraisal.plan, name) for name in TITLES},
        "littlewood_standard_limit": littlewood.standard_limit,
        "littlewood_revenue": littlewood.revenue,
        "traditional_revenue": traditional.revenue,
        "gain": appraisal.gain_over_traditional or 0.0,
        "littlewood_gain": gain(littlewood.revenue, traditional.revenue) or 0.0,
        "lead": round(lead, _LEAD_DECIMALS) + 0.0,  # the addition turns -0.0 into 0.0
        "littlewood_excess": littlewood.excess,
        "traditional_excess": traditional.excess,
    }


def _means(rows: Rows, settings: Sequence[str]) -> Rows:
    """Return one row for each combination of these settings, with the means over the scenarios that have it."""
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[setting] for setting in settings)].append(row)
    mean_rows = []
    for values, group in sorted(groups.items()):
        mean_row = dict(zip(settings, values, strict=True))
        for name in _AVERAGED:
            mean_row[name] = fmean(row[name] for row in group)
        mean_rows.append(mean_row)
    return mean_rows


def _records(rows: Rows) -> list[Record]:
    return [{**row} for row in rows]


def _distinct(rows: Rows, setting: str) -> list[float]:
    return sorted({row[setting] for row in rows})


def _label(setting: str, value: float) -> str:
    if setting in ("capacity", "penalty"):
        return f"{value:g}"
    return f"{value * 100:.6g}%"


def _labels(rows: Rows, setting: str) -> list[str]:
    """Return the label of each value that the setting takes, from low to high."""
    return [_label(setting, value) for value in _distinct(rows, setting)]


def _settings(rows: Rows) -> list[Record]:
    return [{"name": title, "values": ", ".join(_labels(rows, setting))} for setting, title in _SETTING_TITLES.items()]


def _gain_columns(means: Rows, setting: str, title: str) -> Chart:
    """Return a chart of both policies' gains, for each mark-up and each value of one other setting."""
    labels = [f"{_label('markup', row['markup'])} | {_label(setting, row[setting])}" for row in means]
    series = {"CFCM": column(means, "gain"), "Littlewood": column(means, "littlewood_gain")}
    return Chart("column", title, "", _GAIN_AXIS, labels, series, "0%")


def _gain_by_share_chart(means: Rows) -> Chart:
    """Return a chart of both policies' gains by Express share, at the lowest and the highest mark-up."""
    markups = _distinct(means, "markup")
    series = {}
    for markup in sorted({markups[0], markups[-1]}):
        at_markup = [row for row in means if row["markup"] == markup]
        label = _label("markup", markup)
        series[f"CFCM, mark-up {label}"] = column(at_markup, "gain")
        series[f"Littlewood, mark-up {label}"] = column(at_markup, "littlewood_gain")
    return Chart("line", "Gain by Express share", "", _GAIN_AXIS, _labels(means, "express_share"), series, "0%")


def _excess_chart(means: Rows) -> Chart:
    series = {
        "CFCM": column(means, "excess"),
        "Littlewood": column(means, "littlewood_excess"),
        "Traditional offer": column(means, "traditional_excess"),
    }
    shares = _labels(means, "express_share")
    return Chart("line", "Trucking by Express share", "", "Containers a day", shares, series, "0.0")


def findings(rows: Rows) -> list[Record]:
    """Return each of the paper's findings, with a verdict on whether these scenarios bear it out, and the evidence."""
    below_littlewood = [row for row in rows if row["lead"] < 0]
    littlewood_loses = [row for row in rows if row["littlewood_gain"] < 0]
    loses_with_standard = [row for row in rows if row["gain"] < 0 and row["express_share"] < 1]

    def how_often(cases: Rows) -> str:
        return f"in {len(cases):,} of {len(rows):,} scenarios"

    return [
        _finding(
            "CFCM is never below Littlewood.",
            DOES_NOT_HOLD if below_littlewood else HOLDS,
            f"It is below {how_often(below_littlewood)}.",
        ),
        _greatest_lead_finding("Its lead is greatest at a low mark-up.", "mark-up", _by_rising_markup(rows)),
        _greatest_lead_finding(
            "Its lead is greatest at high Express demand.",
            "Express demand, where there is Standard demand too",
            _by_falling_express_demand(rows),
        ),
        _finding(
            "Littlewood can fall below the traditional offer.",
            HOLDS if littlewood_loses else CANNOT_TELL,
            f"It does {how_often(littlewood_loses)}.",
        ),
        _finding(
            "CFCM falls below the traditional offer only if all demand is Express.",
            DOES_NOT_HOLD if loses_with_standard else HOLDS,
            f"It is below with some Standard demand {how_often(loses_with_standard)}.",
        ),
    ]


def _by_rising_markup(rows: Rows) -> dict[str, Rows]:
    groups: dict[str, Rows] = {}
    for markup in _distinct(rows, "markup"):
        groups[_label("markup", markup)] = [row for row in rows if row["markup"] == markup]
    return groups


def _by_falling_express_demand(rows: Rows) -> dict[str, Rows]:
    """Group the scenarios by Express demand, in thirds of capacity.

    Those without Standard demand are left out, since the two policies are the same there.
    """
    bands = _EXPRESS_DEMAND_BANDS
    groups: dict[str, list[dict[str, float]]] = {band: [] for band in reversed(bands)}
    for row in rows:
        if row["express_share"] < 1:
            thirds = int(len(bands) * row["demand"] * row["express_share"])
            groups[bands[min(thirds, len(bands) - 1)]].append(row)
    return dict(groups)


def _greatest_lead_finding(claim: str, grouped_by: str, groups: Mapping[str, Rows]) -> Record:
    """Test the claim that CFCM's mean lead over Littlewood is greatest in the first group that has any scenarios."""
    lead_by_group = {label: fmean(row["lead"] for row in group) for label, group in groups.items() if group}
    leads = list(lead_by_group.values())
    if len(set(leads)) <= 1:
        verdict = CANNOT_TELL
    elif leads[0] == max(leads):
        verdict = HOLDS
    else:
        verdict = DOES_NOT_HOLD
    listing = ", ".join(f"{lead:.2%} at {label}" for label, lead in lead_by_group.items()) or "no such scenarios"
    return _finding(claim, verdict, f"Mean lead by {grouped_by}: {listing}.")


def _finding(claim: str, verdict: str, evidence: str) -> Record:
    return {"claim": claim, "verdict": verdict, "evidence": evidence}
