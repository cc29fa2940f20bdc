"""All that pages show of a rerouting group, and finding the groups among a network's cases."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from cfcm_xl.case import Case, Problem, use_up
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.studies.scorecard import Scorecard
from cfcm_xl.names import fold
from cfcm_xl.style import Style, listed

from .recommend_group import recommend_group, recommend_member
from .recommendation import GroupRecommendation, Recommendation
from .scoring import scorecards_of_group
from .what_ifs.mornings import GroupMornings, group_mornings


@dataclass(frozen=True)
class GroupAdvice:
    """A group's recommendation, and the what-if that its members share."""

    recommendation: GroupRecommendation
    style: Style

    @cached_property
    def members(self) -> list[Recommendation]:
        """Return each member's part of the recommendation."""
        return [recommend_member(self.recommendation, case) for case in self.recommendation.cases]

    @cached_property
    def scorecards(self) -> Sequence[Scorecard]:
        """Return each member's scorecard. There are none where nothing is rerouted, or a member has no history."""
        return scorecards_of_group(self.recommendation) if self.recommendation.reroutes else []

    @cached_property
    def mornings(self) -> GroupMornings | None:
        """Return the members' own morning limits, or None where nothing is rerouted and each stands by itself."""
        return group_mornings(self.recommendation) if self.recommendation.reroutes else None


def solve_groups(cases: Sequence[Case], problems: list[Problem], style: Style) -> list[GroupAdvice]:
    """Return the advice on each group among the cases. One that cannot be solved is added to `problems`."""
    members_by_group: defaultdict[str, list[Case]] = defaultdict(list)
    for case in cases:
        if case.group:
            members_by_group[fold(case.group)].append(case)

    refused_rows = list(problems)
    groups = []
    for key, members in members_by_group.items():
        name = members[0].group
        missing = [problem.corridor for problem in refused_rows if fold(problem.group) == key]
        try:
            if missing:
                raise CfcmError(f"it is not solved, since {listed(map(show, missing))} was refused. Mend that first.")
            recommendation = recommend_group(name, members)
        except CfcmError as error:
            problems.append(Problem("", f"Rerouting group {show(name)} ({members[0].source}): {error}"))
        else:
            groups.append(GroupAdvice(recommendation, style.counting(case.unit for case in members)))
    return groups


def with_groups(cases: list[Case], groups: Sequence[GroupAdvice]) -> Iterator[tuple[Case, GroupAdvice | None]]:
    """Give each case with its group, if that was solved. The list of cases is used up, to keep memory flat."""
    group_of = {case: group for group in groups for case in group.recommendation.cases}
    for case in use_up(cases):
        yield case, group_of.get(case)
