"""Limits that follow the yard."""

from dataclasses import dataclass

from cfcm_xl.core.checks import CfcmError, count, optional_amount, whole
from cfcm_xl.core.corridor import Corridor, Timetable, as_model, as_timetable
from cfcm_xl.core.limits.morning import best_mornings, express_room

from .pairs import Figures, shown_as


@dataclass(frozen=True, kw_only=True)
class MorningPlan(Figures):
    """The figures of a Plan, for limits that follow the yard.

    For each day of `timetable`, `tables` has the Express and Standard limit with 0, 1, 2... waiting. Beyond the end,
    the last row holds. It is `proven` if no other rule earns more.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> morning_limits(corridor).proven
    True
    """

    tables: tuple[tuple[tuple[int, int], ...], ...]
    proven: bool
    timetable: Timetable

    def limits(self, waiting: int, due_today: int | None = None, day: int = 0) -> tuple[int, int]:
        """Return today's Express and Standard limit. Express gets no slot that a container due today needs.

        Args:
            waiting: The Standard containers in the yard this morning.
            due_today: With a lead time above 2, how many of those must leave today.
            day: The day of the timetable, from 0.

        >>> from cfcm_xl import Demand, FareClass
        >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
        >>> morning_limits(corridor).limits(waiting=3)
        (17, 8)
        """
        waiting, day = count("waiting", waiting), whole("day", day, 0, len(self.tables) - 1)
        lead_time = self.timetable.lead_time
        if due_today is None and lead_time > 2:
            raise CfcmError(
                f"due_today is blank. With lead time {lead_time}, enter how many of the waiting containers must "
                "leave today."
            )
        due = waiting if due_today is None else count("due_today", due_today)
        mismatch = f"due_today is {due}, but {waiting} are waiting."
        if lead_time <= 2 and due != waiting:
            raise CfcmError(f"{mismatch} All are due today at this lead time: leave it blank.")
        if due > waiting:
            raise CfcmError(f"{mismatch} Enter at most that.")
        table = self.tables[day]
        express, standard = table[min(waiting, len(table) - 1)]
        return min(express, express_room(as_model(self.timetable), day, due)), standard

    def __str__(self) -> str:
        method = "proven best" if self.proven else "best found"
        if self.revenue_error:
            method = f"estimate, ±{self.revenue_error:,.2f}"
        return f"Morning limits: revenue {self.revenue:,.2f} a day ({method}), excess {self.excess:.2f} a day"


def morning_limits(corridor: Corridor | Timetable, *, max_excess: float | None = None) -> MorningPlan:
    """Return limits that depend on the number of Standard containers waiting, the paper's R_S.

    They are proven best with lead time 2, unless a cap binds. Otherwise they are the best found, and never earn less
    than the fixed limits.

    Args:
        corridor: What is sold.
        max_excess: The most containers a day, on average, that may go by truck.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> print(morning_limits(corridor))
    Morning limits: revenue 2,094.78 a day (proven best), excess 0.00 a day
    """
    model = as_model(corridor)
    result = best_mornings(model, optional_amount("max_excess", max_excess))
    tables = tuple(tuple(map(tuple, table.tolist())) for table in result.tables)
    return shown_as(MorningPlan, result, tables=tables, timetable=as_timetable(model))
