"""The inputs as they were read, so that a reader can check them."""

from pathlib import Path

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.reports.engine.fields import Content, Money, Value
from cfcm_xl.style import spanned_limits

from .section import Section


def _add(content: Content, advice: CorridorAdvice) -> None:
    analysis = advice
    case, model = analysis.case, analysis.case.model
    capacity = sum(each.capacity for each in model.days) / len(model.days)
    content.fields |= {
        "source": case.source.removeprefix(str(Path(case.source.partition(", sheet ")[0]).parent)).lstrip("/\\"),
        "capacity": capacity,
        "express_fare": Money(model.fares[EXPRESS]),
        "standard_fare": Money(model.fares[STANDARD]),
        "penalty": Money(model.penalty),
        "lead_time": model.lead_time,
    }
    current: list[Value] = ["not given"] * 2
    if (limits := case.current_limits) is not None:
        current = list(map(spanned_limits, limits.T))
    one, each_day = f"For one {analysis.style.container}", f"{analysis.style.containers_title} a day"
    rows: list[tuple[str, Value, str]] = []
    for name, day in zip(case.day_names or [""], model.days, strict=True):
        suffix = name and f", {name}"
        rows += [
            (
                f"Capacity{suffix}",
                day.capacity,
                "Slots a day" + f"; {day.cancelled * 100:g}% of departures are cancelled" * bool(day.cancelled),
            ),
            (f"Express demand{suffix}", round(day.demands[EXPRESS].mean, 4), describe(day.demands[EXPRESS])),
            (f"Standard demand{suffix}", round(day.demands[STANDARD].mean, 4), describe(day.demands[STANDARD])),
        ]
    rows += [
        ("Express fare", Money(model.fares[EXPRESS]), one),
        ("Standard fare", Money(model.fares[STANDARD]), one),
        ("Penalty", Money(model.penalty), "Weighted over destinations" if case.destinations else "As given"),
        ("Lead time", model.lead_time, "Days within which Standard must leave"),
        ("Max excess", "no cap" if case.max_excess is None else case.max_excess, f"{each_day} by truck"),
        ("Current express limit", current[0], each_day),
        ("Current standard limit", current[1], each_day),
        ("Days a year", analysis.case.days_a_year, "For yearly figures"),
    ]
    content.tables["inputs"] = [{"name": name, "value": value, "note": note} for name, value, note in rows]


def describe(demand: Demand) -> str:
    text = str(demand)
    return f"Mean requests a day, with sd {demand.sd:.2f}: {text if len(text) <= 200 else text[:197] + '...'}"


SECTIONS = [
    Section(
        _add,
        ["source", "capacity", "express_fare", "standard_fare", "penalty", "lead_time"],
        {"inputs": ["name", "value", "note"]},
    )
]
