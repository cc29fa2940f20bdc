"""Results as the fields and records of a report."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from cfcm_xl._version import __version__
from cfcm_xl.advice.limits import shown_limit, shown_rules
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.history.in_force import rules_of
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result
from cfcm_xl.reports.engine.fields import Chart, Money, Record, Share, Value
from cfcm_xl.titles import FIGURES, LIMITS, NOT_APPLICABLE, PRODUCT_FIGURES, TITLES

_KIND_OF_FIGURE = {"revenue": Money, "excess": float, "carry_over": float}
"""The other figures are shares."""


def stamp() -> Record:
    """Return the fields that every kind of report has."""
    return {"date": dt.date.today().isoformat(), "version": __version__}


def limits_record(model: Model, limits: Limits, day: int | None = None) -> Record:
    """Return the Express and the Standard limit of one day, or of all. One that differs by day is a range."""
    return {name: shown_limit(model, limits, product, day) for product, name in enumerate(LIMITS)}


def plan_record(recommendation: Recommendation, result: Result, model: Model | None = None) -> Record:
    """Return the limits and figures of the plan, or of a result beside it. Give the `model` if that was changed.

    A corridor with Products has only the figures that are not by class.
    """
    if recommendation.model.product_names:
        return no_plan() | figures(result, PRODUCT_FIGURES)
    return figures(result) | shown_record(recommendation, result, model=model)


def shown_record(
    recommendation: Recommendation, result: Result, day: int | None = None, model: Model | None = None
) -> Record:
    """Return a result's Express and Standard limit, or its stop in their place, for one day or for all."""
    return {name: recommendation.shown(result, product, day, model) for product, name in enumerate(LIMITS)}


def shown_current(recommendation: Recommendation, product: int) -> int | str | None:
    """Return a product's current limit, or the stop in its place. It is None if none were given."""
    current = recommendation.current
    if current is None:
        return None
    if current.has_stop:
        return shown_rules(recommendation.case, rules_of(current.limits, current.stops))[product]
    return shown_limit(recommendation.model, current.limits, product)


def figures(result: Result, names: Sequence[str] = FIGURES) -> Record:
    return {name: _KIND_OF_FIGURE.get(name, Share)(getattr(result, name)) for name in names}


def no_plan(*others: str) -> Record:
    """Return a record that has "n/a" for the limits, the figures and any `others`."""
    return dict.fromkeys((*TITLES, *others), NOT_APPLICABLE)


def with_gaps_explained(chart: Chart) -> Chart | None:
    """Return a chart of limits, in which None stands for no limit, or None if it has no limit to draw.

    A series with nothing but gaps and zeros is left out, since it would look closed on every day.
    """
    drawn = {name: values for name, values in chart.series.items() if any(values) or None not in values}
    if not drawn:
        return None
    has_gaps = any(None in values for values in chart.series.values())
    return replace(chart, series=drawn, title=f"{chart.title}, where there is a limit" if has_gaps else chart.title)


def ratio(gain: float | None) -> Value:
    return NOT_APPLICABLE if gain is None else Share(gain)


def flag(condition: object) -> str:
    """Return a field for a template's `{{if}}`, which takes a blank for no."""
    return "Yes" if condition else ""


def paragraphs(texts: Iterable[str]) -> list[Record]:
    """Return a table with a row for each text that is not blank."""
    return [{"text": text} for text in texts if text]


def sentences(*texts: str) -> str:
    """Join the texts that are not blank."""
    return " ".join(text for text in texts if text)
