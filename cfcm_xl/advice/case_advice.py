"""All the advice on one case, and on a list of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cfcm_xl.case import Case, Problem, use_up
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.names import fold
from cfcm_xl.style import Style, listed

from .analysis import Analysis
from .as_json import as_json
from .as_text import Printout
from .evidence import Evidence
from .group_analysis import GroupAnalysis
from .groups import group_warnings, member_line
from .headline import decision, earnings
from .history_warnings import history_warnings
from .losses import Losses, losses
from .pricing import ExpressGain, express_gains
from .warnings import warnings


@dataclass(frozen=True, repr=False)
class Advice:
    """What `advise` says of a `case`: a `headline` with what to do and what it earns, and `warnings`. It prints as
    `cfcm solve` does. The rest is internal.

    >>> from cfcm_xl import advise, read_cases
    >>> advise(read_cases("corridors.csv"))[0].headline[:50]
    'Accept up to 14 Express and 7 Standard containers '
    """

    analysis: Analysis
    group: GroupAnalysis | None = None
    with_morning: bool = False
    with_backtest: bool = False
    """What its text and its dictionary add."""

    @property
    def case(self) -> Case:
        return self.analysis.case

    @cached_property
    def evidence(self) -> Evidence | None:
        return Evidence(self.analysis.alone, self.case.history) if self.case.history else None

    @property
    def group_line(self) -> str:
        return member_line(self.group) if self.group else ""

    @cached_property
    def decision(self) -> str:
        return decision(self.analysis, self.evidence)

    @cached_property
    def headline(self) -> str:
        return f"{self.decision} {earnings(self.analysis)}"

    @cached_property
    def warnings(self) -> list[str]:
        """Each is at most two sentences, and ends in what to do. Doubts about the demand come first, and notes on how
        the input was read last."""
        case, doubts = self.case, history_warnings(self.evidence) if self.evidence else ()
        found = [*doubts, *warnings(self.analysis), *(group_warnings(self.group) if self.group else ())]
        if case.group and not self.group:
            found.append(
                f"The group {case.group} could not be solved, so this advice is for the corridor by itself. If it "
                "reroutes today, mend the group before you change its limits."
            )
        return [*found, *case.all_notes]

    @cached_property
    def losses(self) -> Losses:
        return losses(self.analysis)

    @cached_property
    def express_gains(self) -> list[ExpressGain]:
        return express_gains(self.analysis)

    @cached_property
    def for_one_pair(self) -> "Advice":
        return Advice(replace(self.analysis.alone, one_pair=True))

    @property
    def refusal(self) -> Problem | None:
        """Of morning limits, if they were asked for."""
        if self.with_morning and isinstance(reason := self.analysis.morning, str):
            return Problem(self.case.name, f"{self.case.source}: {reason}")
        return None

    def to_dict(self) -> dict[str, Any]:
        """Its object in `cfcm solve --json`.

        >>> from cfcm_xl import advise, read_cases
        >>> advise(read_cases("corridors.csv"))[0].to_dict()["recommended"]["limits"]
        [[14, 7]]
        """
        return as_json(self)

    def __str__(self) -> str:
        printout = Printout()
        printout.add(self)
        return str(printout)

    def __repr__(self) -> str:
        return f"<Advice on {self.case.name}>"


def solve_groups(cases: Sequence[Case], problems: list[Problem], style: Style) -> list[GroupAnalysis]:
    """A group that cannot be solved joins `problems`."""
    by_name: defaultdict[str, list[Case]] = defaultdict(list)
    for case in cases:
        if case.group:
            by_name[fold(case.group)].append(case)
    groups, refused = [], list(problems)
    for key, members in by_name.items():
        try:
            if missing := [problem.corridor for problem in refused if fold(problem.group) == key]:
                raise CfcmError(f"it is not solved, since {listed(map(show, missing))} was refused. Mend that first.")
            groups.append(GroupAnalysis(members[0].group, members, style))
        except CfcmError as error:
            problems.append(Problem("", f"Rerouting group {show(members[0].group)} ({members[0].source}): {error}"))
    return groups


def advise_each(
    cases: list[Case], groups: Sequence[GroupAnalysis], style: Style, *, morning: bool = False, backtest: bool = False
) -> Iterator[Advice]:
    """Cases are used up, to keep memory flat."""
    places = {case: (group, at) for group in groups for at, case in enumerate(group.cases)}
    for case in use_up(cases):
        group, at = places.get(case, (None, 0))
        yield Advice(group.part(at) if group else Analysis(case, style.counting([case.unit])), group, morning, backtest)
