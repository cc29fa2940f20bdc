"""One pair of limits for every day."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar

from cfcm_xl.core.checks import CfcmError, amount, count, optional_amount, show
from cfcm_xl.core.corridor import Corridor, Timetable, as_model, require
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.core.studies.fares import demand_factor
from cfcm_xl.core.studies.policies import Policy, best_under
from cfcm_xl.core.yard.result import Result, evaluate_limits

T = TypeVar("T")

FARES = ("express_fare", "standard_fare")

_BREAK_EVEN_TOLERANCE = 1e-9
"""The factor on demand is found this closely, since a cell may show many digits. Each further one costs a search."""


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The long-run means for a day, which every plan of Express and Standard has."""

    revenue: float
    """This is fares less trucking: the paper's J, of equation (4)."""
    utilisation: float
    """This share of the slots is used."""
    excess: float
    """So many containers go by truck: E(E_S), of equation (20)."""
    trucking_chance: float
    """This is the chance that at least one does: P(E_S > 0), of equation (8)."""
    express_acceptance: float
    """This share of the Express requests is accepted."""
    standard_acceptance: float
    """This share of the Standard requests is accepted."""
    carry_over: float
    """So many containers wait overnight: the mean of the paper's R_S."""
    revenue_error: float = 0.0
    """It is zero when the figures are exact. Otherwise they are estimates, and revenue may be off by this much."""


@dataclass(frozen=True, kw_only=True)
class Plan(Figures):
    """An `express_limit` and a `standard_limit`, and their long-run means for a day: `revenue` (fares less trucking),
    `utilisation`, `excess` (containers by truck), `trucking_chance`, `express_acceptance` and `standard_acceptance`
    (shares of requests), and `carry_over` (containers that wait overnight). `revenue_error` is 0 if these are exact.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> print(evaluate(corridor, 14, 7))
    Express limit 14, Standard limit 7: revenue 2,063.23 a day, utilisation 98.9%, excess 0.13 a day
    """

    express_limit: int
    standard_limit: int

    def __str__(self) -> str:
        estimate = f" (estimate, ±{self.revenue_error:,.2f})" if self.revenue_error else ""
        return (
            f"Express limit {self.express_limit}, Standard limit {self.standard_limit}: revenue {self.revenue:,.2f} "
            f"a day{estimate}, utilisation {self.utilisation:.1%}, excess {self.excess:.2f} a day"
        )


def shown_as(kind: type[T], result: Result, **others: Any) -> T:
    """Return a plan of this `kind`. A field that is not among `others` is the result's figure of the same name."""
    names = (field.name for field in fields(kind) if field.name not in others)  # type: ignore[arg-type]
    return kind(**{name: getattr(result, name) for name in names}, **others)


def evaluate(corridor: Corridor | Timetable, express_limit: int, standard_limit: int) -> Plan:
    """Return what given limits earn in the long run, starting from an empty yard: the paper's equation (4).

    Args:
        corridor: What is sold. On a timetable, the limits hold on every day.
        express_limit: The most Express containers accepted on a day, the paper's L_E.
        standard_limit: The same for Standard, L_S.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> round(evaluate(corridor, 14, 7).revenue, 2)
    2063.23
    """
    model = as_model(corridor)
    pair = count("express_limit", express_limit), count("standard_limit", standard_limit)
    return shown_as(Plan, evaluate_limits(model, model.every_day(pair)))


def optimal_limits(
    corridor: Corridor | Timetable,
    *,
    express_limit: int | None = None,
    standard_limit: int | None = None,
    max_excess: float | None = None,
) -> Plan:
    """Return the limits that earn most, by equation (4). They are proven best unless there is a `revenue_error`.

    Args:
        corridor: What is sold. For a timetable, this gives the best pair to use on every day.
        express_limit: If given, it stays fixed.
        standard_limit: The same for Standard.
        max_excess: The most containers a day, on average, that may go by truck.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> plan = optimal_limits(corridor)
    >>> plan.express_limit, plan.standard_limit
    (14, 7)
    """
    model, cap = as_model(corridor), optional_amount("max_excess", max_excess)
    fixed = {}
    if express_limit is not None:
        fixed[EXPRESS] = count("express_limit", express_limit)
    if standard_limit is not None:
        fixed[STANDARD] = count("standard_limit", standard_limit)
    return shown_as(Plan, best_limits(model, cap, fixed))


def compare_policies(corridor: Corridor | Timetable) -> dict[Policy, Plan]:
    """Return the best pair of limits for `corridor` under each of the six policies.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> compare_policies(corridor)[Policy.LITTLEWOOD].standard_limit
    6
    """
    return {policy: shown_as(Plan, best_under(as_model(corridor), policy)) for policy in Policy}


def break_even(corridor: Corridor, parameter: str, fare: float) -> float | None:
    """Return the mean demand at which a new fare earns what the corridor earns today, or None if none is enough.

    The limits are chosen anew, and the variance scales with the mean.

    Args:
        corridor: As it is today.
        parameter: The fare that changes: "express_fare" or "standard_fare".
        fare: Its new value.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> round(break_even(corridor, "express_fare", 120), 1)
    8.6
    """
    require("corridor", corridor, Corridor, "Corridor(20, express, standard, 175)")
    if parameter not in FARES:
        raise CfcmError(f"parameter is {show(parameter)}. Enter {' or '.join(FARES)}.")
    model, product = as_model(corridor), FARES.index(parameter)
    new_fare = amount(parameter, fare)
    factor = demand_factor(model, product, new_fare, lambda each: best_limits(each).revenue, _BREAK_EVEN_TOLERANCE)
    return None if factor is None else factor * model.days[0].demands[product].mean
