"""The inputs as they were read, so that a reader can check them. The rows follow the columns of Corridors."""

import math
from collections.abc import Iterator

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.limits import shown_limit
from cfcm_xl.case import Case
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD
from cfcm_xl.inputs.tables.columns import (
    CAPACITY,
    CORRIDORS,
    CURRENT_LIMITS,
    DEMANDS,
    FARES,
    LEAD_TIME,
    LIMITS_IN_FORCE,
    PENALTY,
)
from cfcm_xl.inputs.tables.layout import AnyColumn, Unit
from cfcm_xl.reports.engine.fields import Content, Money, Record, Value
from cfcm_xl.style import Style, spanned_limits, without_folder

from .section import Section

_LONGEST_DEMAND = 200
"""The text of a long table of chances is cut off here, so that it fits in its row."""


def _add_inputs(content: Content, advice: CorridorAdvice) -> None:
    case, model = advice.case, advice.case.model
    content.fields |= {
        "source": without_folder(case.source),
        "capacity": sum(day.capacity for day in model.days) / len(model.days),
        "express_fare": Money(model.fares[EXPRESS]),
        "standard_fare": Money(model.fares[STANDARD]),
        "penalty": Money(model.penalty),
        "lead_time": model.lead_time,
    }
    others = [*_other_rows(case, advice.style), *_stop(case), *_changes(case)]
    content.tables["inputs"] = [*_rows_by_day(case), *others]
    content.tables["corridor_inputs"] = others if case.day_names else content.tables["inputs"]
    content.tables["day_inputs"] = [
        {
            "name": name,
            "capacity": f"{day.capacity}, {day.cancelled * 100:g}% cancelled" if day.cancelled else day.capacity,
            "express_demand": _in_short(day.demands[EXPRESS]),
            "standard_demand": _in_short(day.demands[STANDARD]),
        }
        for name, day in zip(case.day_names, model.days, strict=False)
    ]


def _rows_by_day(case: Case) -> Iterator[Record]:
    """Give each day's capacity and demands. Their notes hold the sds, the no-shows and the cancelled departures."""
    for day_name, day in zip(case.day_names or [""], case.model.days, strict=True):
        suffix = f", {day_name}" if day_name else ""
        cancelled = f"; {day.cancelled * 100:g}% of departures are cancelled" if day.cancelled else ""
        yield {"name": CAPACITY.name + suffix, "value": day.capacity, "note": CAPACITY.note + cancelled}
        for column, demand in zip(DEMANDS, day.demands, strict=True):
            yield {"name": column.name + suffix, "value": round(demand.mean, 4), "note": _describe(demand)}


def _other_rows(case: Case, style: Style) -> Iterator[Record]:
    model = case.model
    values: dict[AnyColumn, Value] = {
        FARES[EXPRESS]: model.fares[EXPRESS],
        FARES[STANDARD]: model.fares[STANDARD],
        PENALTY: model.penalty,
        LEAD_TIME: model.lead_time,
    }
    if case.current_limits is not None:
        for product, column in enumerate(CURRENT_LIMITS):
            values[column] = shown_limit(model, case.current_limits, product)

    for column in CORRIDORS.columns:
        value = _as_entered(column, getattr(case, column.case_field) if column.case_field else values.get(column))
        note = column.note.format(style=style) or column.help
        if column == PENALTY and case.destinations:
            note = "Weighted over destinations"
        if value != "":
            yield {"name": column.name, "value": value, "note": note}


def _stop(case: Case) -> Iterator[Record]:
    if case.current_stops:
        stop = spanned_limits(case.current_stops)
        yield {"name": "Current Standard stop", "value": stop, "note": f"From {LIMITS_IN_FORCE.name}"}


def _changes(case: Case) -> Iterator[Record]:
    """Give a row for each class of each demand change that the advice allows for."""
    for change in sorted(case.history.changes) if case.history else ():
        for name, requests in zip(CLASSES, change.requests, strict=True):
            if requests:
                note = f"Requests a day {'gained' if requests > 0 else 'lost'}, from {change.start}"
                yield {"name": f"Demand change, {name}", "value": requests, "note": note}


def _as_entered(column: AnyColumn, value: Value) -> Value:
    if value is None:
        return column.if_blank
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == math.inf:
        return "none"
    if column.unit is Unit.MONEY and isinstance(value, int | float):
        return Money(value)
    return value


def _in_short(demand: Demand) -> str:
    if not demand.mean:
        return "none"
    no_shows = f", {demand.no_shows * 100:g}% no-shows" if demand.no_shows else ""
    return f"{demand.mean:,.2f}, sd {demand.sd:,.2f}{no_shows}"


def _describe(demand: Demand) -> str:
    text = str(demand)
    if len(text) > _LONGEST_DEMAND:
        text = text[: _LONGEST_DEMAND - len("...")] + "..."
    return f"Mean requests a day, with sd {demand.sd:.2f}: {text}"


SECTIONS = [
    Section(
        _add_inputs,
        fields=["source", "capacity", "express_fare", "standard_fare", "penalty", "lead_time"],
        tables={
            "inputs": ["name", "value", "note"],
            "corridor_inputs": ["name", "value", "note"],
            "day_inputs": ["name", "capacity", "express_demand", "standard_demand"],
        },
    )
]
