"""The content of the scenario study: what figures 5 to 8 of the paper show, and whether its findings hold."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import fmean

from cfcm_xl.core.studies.appraisal import Appraisal
from cfcm_xl.core.studies.scenarios import Scenario
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Record, Schema, column
from cfcm_xl.titles import TITLES

_MEANS = ("gain", "littlewood_gain", "lead", "excess", "littlewood_excess", "traditional_excess")
_GROUPS = {
    "by_demand": ("markup", "demand"),
    "by_share": ("markup", "express_share"),
    "by_penalty": ("markup", "penalty"),
    "excess": ("express_share",),
}
_GAIN_AXIS = "Over the traditional offer"

SCHEMA = Schema(
    "study",
    fields=["date", "version", "scenario_count"],
    tables={
        "settings": ["name", "values"],
        "findings": ["claim", "verdict", "evidence"],
        "scenarios": [
            *(*Scenario._fields, *TITLES, "littlewood_standard_limit", "littlewood_revenue", "traditional_revenue"),
            *(name for name in _MEANS if name not in TITLES),
        ],
        **{name: [*keys, *_MEANS] for name, keys in _GROUPS.items()},
    },
    charts=list(_GROUPS),
)

Rows = Sequence[dict[str, float]]


def study_content(results: Sequence[tuple[Scenario, Appraisal]]) -> Content:
    rows = [_row(*result) for result in sorted(results, key=lambda result: result[0])]
    content = Content({**stamp(), "scenario_count": len(rows)})
    means = {name: _means(rows, keys) for name, keys in _GROUPS.items()}
    tables = content.tables = {name: [{**row} for row in group] for name, group in means.items()}
    tables["scenarios"] = [{**row} for row in rows]
    tables["findings"] = findings(rows)
    titles = ("Capacity", "Express mark-up", "Total demand, of capacity", "Express share", "Penalty, in Standard fares")
    tables["settings"] = [
        {"name": title, "values": ", ".join(_label(name, value) for value in sorted({row[name] for row in rows}))}
        for title, name in zip(titles, Scenario._fields, strict=True)
    ]
    for table, subject in (("by_demand", "total demand"), ("by_penalty", "penalty")):
        labels = [" | ".join(_label(key, row[key]) for key in _GROUPS[table]) for row in means[table]]
        series = {"CFCM": column(tables[table], "gain"), "Littlewood": column(tables[table], "littlewood_gain")}
        title = f"Gain by mark-up | {subject}"
        content.charts[table] = Chart("column", title, "", _GAIN_AXIS, labels, series, "0%")
    shares = [_label("express_share", row["express_share"]) for row in means["excess"]]
    markups = sorted({min(row["markup"] for row in rows), max(row["markup"] for row in rows)})
    gains = {
        f"{policy}, mark-up {_label('markup', markup)}": column(
            [r for r in tables["by_share"] if r["markup"] == markup], name
        )
        for markup in markups
        for policy, name in (("CFCM", "gain"), ("Littlewood", "littlewood_gain"))
    }
    excess = {
        policy: column(tables["excess"], name)
        for policy, name in zip(("CFCM", "Littlewood", "Traditional offer"), _MEANS[3:], strict=True)
    }
    content.charts |= {
        "by_share": Chart("line", "Gain by Express share", "", _GAIN_AXIS, shares, gains, "0%"),
        "excess": Chart("line", "Trucking by Express share", "", "Containers a day", shares, excess, "0.0"),
    }
    return content


def _row(scenario: Scenario, appraisal: Appraisal) -> dict[str, float]:
    littlewood, traditional = appraisal.littlewood, appraisal.traditional
    return {
        **scenario._asdict(),
        **{name: getattr(appraisal.plan, name) for name in TITLES},
        "littlewood_standard_limit": littlewood.standard_limit,
        "littlewood_revenue": littlewood.revenue,
        "traditional_revenue": traditional.revenue,
        "gain": appraisal.gain_over_traditional or 0.0,
        "littlewood_gain": gain(littlewood.revenue, traditional.revenue) or 0.0,
        "lead": round((appraisal.plan.revenue - littlewood.revenue) / traditional.revenue, 9) + 0.0,
        "littlewood_excess": littlewood.excess,
        "traditional_excess": traditional.excess,
    }


def _means(rows: Rows, keys: Sequence[str]) -> Rows:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return [
        dict(zip(keys, values, strict=True)) | {name: fmean(row[name] for row in group) for name in _MEANS}
        for values, group in sorted(groups.items())
    ]


def _label(name: str, value: float) -> str:
    return f"{value:g}" if name in ("capacity", "penalty") else f"{value * 100:.6g}%"


def findings(rows: Rows) -> list[Record]:
    """The paper's findings, each tried on these scenarios."""

    def tally(
        claim: str, test: Callable[[dict[str, float]], bool], holds: Callable[[int], bool | None], what: str
    ) -> Record:
        found = sum(map(test, rows))
        return _finding(claim, holds(found), f"{what} in {found:,} of {len(rows):,} scenarios.")

    def peak(claim: str, title: str, groups: dict[str, Rows]) -> Record:
        """The paper expects the greatest lead in the first group."""
        leads = {label: fmean(row["lead"] for row in group) for label, group in groups.items() if group}
        holds = max(leads.values()) == next(iter(leads.values())) if len(set(leads.values())) > 1 else None
        listed = ", ".join(f"{lead:.2%} at {label}" for label, lead in leads.items()) or "no such scenarios"
        return _finding(claim, holds, f"Mean lead by {title}: {listed}.")

    by_markup: dict[str, Rows] = {
        _label("markup", markup): [row for row in rows if row["markup"] == markup]
        for markup in sorted({row["markup"] for row in rows})
    }
    # Without Standard demand the two policies are the same.
    mixed = [(min(int(3 * row["demand"] * row["express_share"]), 2), row) for row in rows if row["express_share"] < 1]
    bands = {2: "two thirds of capacity or more", 1: "one to two thirds", 0: "under a third"}
    by_express: dict[str, Rows] = {label: [row for at, row in mixed if at == band] for band, label in bands.items()}
    return [
        tally("CFCM is never below Littlewood.", lambda row: row["lead"] < 0, lambda n: not n, "It is below"),
        peak("Its lead is greatest at a low mark-up.", "mark-up", by_markup),
        peak(
            "Its lead is greatest at high Express demand.",
            "Express demand, where there is Standard demand too",
            by_express,
        ),
        tally(
            "Littlewood can fall below the traditional offer.",
            lambda row: row["littlewood_gain"] < 0,
            lambda n: True if n else None,
            "It does",
        ),
        tally(
            "CFCM falls below the traditional offer only if all demand is Express.",
            lambda row: row["gain"] < 0 and row["express_share"] < 1,
            lambda n: not n,
            "It is below with some Standard demand",
        ),
    ]


def _finding(claim: str, holds: bool | None, evidence: str) -> Record:
    verdict = "Cannot tell" if holds is None else "Holds" if holds else "Does not hold"
    return {"claim": claim, "verdict": verdict, "evidence": evidence}
