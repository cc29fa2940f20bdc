"""Limits for corridors that carry each other's containers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cfcm_xl.core.checks import CfcmError, optional_amount
from cfcm_xl.core.corridor import Corridor, ProductMix, Timetable, as_model, mix_as_model, require, settle
from cfcm_xl.core.group import Group, saving
from cfcm_xl.core.limits.by_day import limits_by_day
from cfcm_xl.core.limits.group_plan import check_members, joint_limits, total, with_rerouting
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result

from .pairs import shown_as
from .products import ProductPlan, checked_limits, limits_by_product
from .weeks import WeekPlan, checked_pairs, day_plans


@dataclass(frozen=True)
class Member:
    """A `corridor` in a rerouting group. `rerouting_cost` is for sending one container with another member; without
    one it takes others' containers but sends none. `max_excess` caps what it still trucks after rerouting.

    >>> from cfcm_xl import Demand, FareClass
    >>> busy, quiet = (FareClass(110, Demand.poisson(mean)) for mean in (15, 5))
    >>> members = [Member(Corridor(20, each, FareClass(95, each.demand), 175), 40) for each in (busy, quiet)]
    >>> members[0].saving
    135.0
    """

    corridor: Corridor | Timetable | ProductMix
    rerouting_cost: float | None = None
    max_excess: float | None = None

    def __post_init__(self) -> None:
        _model(self)  # which checks its kind
        settle(
            self,
            rerouting_cost=optional_amount("rerouting_cost", self.rerouting_cost),
            max_excess=optional_amount("max_excess", self.max_excess),
        )

    @property
    def saving(self) -> float:
        """Return what rerouting one container saves against trucking it."""
        return saving(self.corridor.penalty, self.rerouting_cost)


@dataclass(frozen=True, kw_only=True)
class _Rerouting:
    rerouted: float
    taken: float


@dataclass(frozen=True, kw_only=True)
class MemberPlan(_Rerouting, WeekPlan):
    """The part of a Corridor or a Timetable in a GroupPlan."""


@dataclass(frozen=True, kw_only=True)
class MemberProductPlan(_Rerouting, ProductPlan):
    """The part of a ProductMix in a GroupPlan."""


@dataclass(frozen=True)
class GroupPlan:
    """The `revenue` a day of all `members`. It is `proven` if no other limits earn more.

    Each member has a WeekPlan or a ProductPlan, with the containers a day that it `rerouted` and that it has `taken`
    from others. Its revenue includes what rerouting saves it, and its excess is what still goes by truck. Utilisation
    and the chance of trucking are before rerouting.

    >>> from cfcm_xl import Demand, FareClass
    >>> busy, quiet = (FareClass(110, Demand.poisson(mean)) for mean in (15, 5))
    >>> members = [Member(Corridor(20, each, FareClass(95, each.demand), 175), 40) for each in (busy, quiet)]
    >>> [round(member.rerouted, 1) for member in group_limits(members).members]
    [6.8, 0.0]
    """

    revenue: float
    members: tuple[MemberPlan | MemberProductPlan, ...]
    proven: bool = False


def evaluate_group(members: Sequence[Member], limits: Sequence[Sequence[int] | Sequence[Sequence[int]]]) -> GroupPlan:
    """Return what given limits earn, with rerouting.

    Args:
        members: The corridors of the group.
        limits: For each member, an (Express, Standard) pair, a pair for each day, or a limit for each product.

    >>> from cfcm_xl import Demand, FareClass
    >>> busy, quiet = (FareClass(110, Demand.poisson(mean)) for mean in (15, 5))
    >>> members = [Member(Corridor(20, each, FareClass(95, each.demand), 175), 40) for each in (busy, quiet)]
    >>> round(evaluate_group(members, [(16, 13), (20, 11)]).revenue, 2)
    3421.58
    """
    group = _group(list(members))
    if len(limits) != len(group.models) or not all(hasattr(each, "__len__") and len(each) for each in limits):
        raise CfcmError(f"limits does not fit the group. Give limits for each of its {len(group.models)} corridors.")
    checked = [_checked(model, own) for model, own in zip(group.models, limits, strict=True)]
    return _plan(group, with_rerouting(group, checked))


def group_limits(members: Sequence[Member]) -> GroupPlan:
    """Return the limits of all `members`, chosen together.

    They are proven best for two corridors of Express and Standard on identical days, up to capacity 30. Otherwise they
    are the best found: never below the separate limits with rerouting, and no change of one limit by 1 improves them.

    >>> from cfcm_xl import Demand, FareClass
    >>> busy, quiet = (FareClass(110, Demand.poisson(mean)) for mean in (15, 5))
    >>> members = [Member(Corridor(20, each, FareClass(95, each.demand), 175), 40) for each in (busy, quiet)]
    >>> busy = group_limits(members).members[0].days[0]
    >>> busy.express_limit, busy.standard_limit
    (17, 15)
    """
    members = list(members)
    group = _group(members)
    check_members(group.models)
    separate = [limits_by_day(_model(member), member.max_excess) for member in members]
    return _plan(group, joint_limits(group, separate))


def _model(member: Member) -> Model:
    corridor = member.corridor
    return mix_as_model(corridor) if isinstance(corridor, ProductMix) else as_model(corridor)


def _group(members: Sequence[Member]) -> Group:
    for member in members:
        require("a member", member, Member, "Member(corridor, 40)")
    costs, caps = [each.rerouting_cost for each in members], [each.max_excess for each in members]
    return Group([_model(member) for member in members], costs, caps)


def _checked(model: Model, limits: Sequence[Any]) -> Limits:
    if model.product_names:
        return checked_limits(model, limits)
    is_one_pair = not hasattr(limits[0], "__len__")
    return checked_pairs(model, [limits] * len(model.days) if is_one_pair else limits)


def _plan(group: Group, results: Sequence[Result]) -> GroupPlan:
    members: list[MemberPlan | MemberProductPlan] = []
    for model, result in zip(group.models, results, strict=True):
        if model.product_names:
            members.append(shown_as(MemberProductPlan, result, limits=limits_by_product(result)))
        else:
            members.append(shown_as(MemberPlan, result, days=day_plans(result)))
    return GroupPlan(total(results), tuple(members), results[0].proven)
