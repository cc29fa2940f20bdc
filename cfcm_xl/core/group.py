"""Corridors that serve the same area, and so can carry each other's containers."""

from collections.abc import Sequence
from dataclasses import replace

from .checks import MAX_GROUP, CfcmError
from .model import Model


class Group:
    """Lists run by member. One without a rerouting cost takes others' containers but sends none."""

    def __init__(self, models: Sequence[Model], costs: Sequence[float | None], caps: Sequence[float | None]) -> None:
        if not 2 <= len(models) <= MAX_GROUP:
            raise CfcmError(
                f"a rerouting group needs 2 to {MAX_GROUP} corridors, but this one has {len(models)}. Add or move some."
            )
        self.period = max(len(model.days) for model in models)
        if lengths := {len(model.days) for model in models} - {1, self.period}:
            raise CfcmError(f"the timetables have {self.period} and {min(lengths)} days. Make them list the same days.")
        self.models = [
            model if model.product_names else replace(model, days=model.days * (self.period // len(model.days)))
            for model in models
        ]
        """A corridor without a timetable repeats its day. Products keep one, and so the same limits on every day."""
        self.costs, self.caps = list(costs), list(caps)
        self.savings = [saving(model.penalty, cost) for model, cost in zip(models, costs, strict=True)]
        self.senders = sum(map(bool, self.savings))
        members = range(len(models))
        self.first_day = min(range(self.period), key=lambda day: sorted(self._key(at, day) for at in members))
        self.order = sorted(members, key=lambda at: self._key(at, self.first_day))
        """Who sends first, and whose empty slots go first: by saving, and then by content, never by row."""
        self.seeds = [self.order.index(at) + 1 for at in members]
        """For simulations, in which the members must be independent."""

    def _key(self, member: int, day: int) -> tuple[object, ...]:
        model, cap = self.models[member], self.caps[member]
        prices = [(model.lead_times[at], model.fares[at]) for at in model.product_order]
        days = model.days_before(day % len(model.days))
        return -self.savings[member], -model.capacity, days, prices, model.penalty, cap is None, cap or 0


def saving(penalty: float, rerouting_cost: float | None) -> float:
    """What sending one container with another corridor saves."""
    return 0.0 if rerouting_cost is None else max(penalty - rerouting_cost, 0.0)
