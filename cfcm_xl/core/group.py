"""Corridors that serve the same area, and so can carry each other's containers."""

from collections.abc import Sequence
from dataclasses import replace

from .checks import MAX_GROUP, CfcmError
from .model import Model


class Group:
    """A rerouting group. Every list has one entry for each member, in the order given.

    `costs` are those of rerouting one container: a member without one takes others' containers but sends none. `caps`
    are on the excess that is left after rerouting.
    """

    def __init__(self, models: Sequence[Model], costs: Sequence[float | None], caps: Sequence[float | None]) -> None:
        if not 2 <= len(models) <= MAX_GROUP:
            raise CfcmError(
                f"a rerouting group needs 2 to {MAX_GROUP} corridors, but this one has {len(models)}. Add or move some."
            )
        self.period = max(len(model.days) for model in models)
        if lengths := {len(model.days) for model in models} - {1, self.period}:
            raise CfcmError(f"the timetables have {self.period} and {min(lengths)} days. Make them list the same days.")
        self.models = [_repeated(model, self.period) for model in models]
        self.costs = list(costs)
        self.caps = list(caps)
        self.savings = [saving(model.penalty, cost) for model, cost in zip(models, costs, strict=True)]
        self.senders = sum(each > 0 for each in self.savings)
        """So many members save by rerouting. They come first in `order`."""
        members = range(len(models))
        self.first_day = min(range(self.period), key=lambda day: sorted(self._key(at, day) for at in members))
        """Searches start on this day. It follows from the content, so the timetables' first row does not matter."""
        self.order = sorted(members, key=lambda at: self._key(at, self.first_day))
        """Members send, and give up empty slots, in this order: by saving, and then by content, never by row."""
        self.seeds = [self.order.index(at) + 1 for at in members]
        """Each member is simulated with its own seed, because the members must be independent."""

    def _key(self, member: int, day: int) -> tuple[object, ...]:
        """Return a key that sorts members by all that describes them, seen from this day of the timetable."""
        model, cap = self.models[member], self.caps[member]
        prices = [(model.lead_times[at], model.fares[at]) for at in model.product_order]
        days = model.days_before(day % len(model.days))
        return -self.savings[member], -model.capacity, days, prices, model.penalty, cap is None, cap or 0


def _repeated(model: Model, period: int) -> Model:
    """Return the model with `period` days. Named products keep their one day, and so the same limits on every day."""
    if model.product_names:
        return model
    return replace(model, days=model.days * (period // len(model.days)))


def saving(penalty: float, rerouting_cost: float | None) -> float:
    """Return what sending one container with another corridor saves against trucking it."""
    return 0.0 if rerouting_cost is None else max(penalty - rerouting_cost, 0.0)
