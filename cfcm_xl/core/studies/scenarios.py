"""The scenario study of the paper's section 5.2. It has Poisson demand, lead time 2, and a Standard fare f_S of 1."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

from cfcm_xl.core.checks import MAX_CAPACITY, MAX_MEAN_DEMAND, CfcmError, amount, whole
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import Model, ModelDay

from .appraisal import Appraisal, appraise

MAX_SCENARIOS = 10_000
_MAX_MARKUP = 100
_MAX_PENALTY = 20
_MIN_DEMAND = 0.01


class Scenario(NamedTuple):
    """One value from each list of a `Study`."""

    capacity: int
    markup: float
    demand: float
    express_share: float
    penalty: float


@dataclass(frozen=True)
class Study:
    """Lists of values, of which every combination is a scenario."""

    capacities: Sequence[int] = (25, 50, 100)
    markups: Sequence[float] = (0.05, 0.1, 0.2)
    """Express is this much dearer than Standard: f_E - 1."""
    demands: Sequence[float] = (0.9, 1.0, 1.1, 1.2, 1.3, 1.4)
    """These are the mean requests of both classes, over the capacity C."""
    express_shares: Sequence[float] = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
    """This share of the requests is for Express."""
    penalties: Sequence[float] = (1.5, 2.0, 2.5)
    """These are the penalty p, in Standard fares."""

    def __post_init__(self) -> None:
        if not 0 < len(self) <= MAX_SCENARIOS:
            raise CfcmError(f"the lists make {len(self):,} scenarios; the limit is {MAX_SCENARIOS:,}. Shorten them.")
        for capacity in self.capacities:
            whole("capacity", capacity, 1, MAX_CAPACITY)
        for name, values, most in (
            ("mark-up", self.markups, _MAX_MARKUP),
            ("demand over capacity", self.demands, MAX_MEAN_DEMAND / max(self.capacities)),
            ("Express share", self.express_shares, 1),
            ("penalty, in Standard fares,", self.penalties, _MAX_PENALTY),
        ):
            for value in values:
                amount(name, value, most)
        if min(self.demands) < _MIN_DEMAND:
            raise CfcmError(
                f"demand is {min(self.demands):.2%} of capacity: too little to compare. Give {_MIN_DEMAND:.0%} or more."
            )

    def __len__(self) -> int:
        return math.prod(len(values) for values in astuple(self))

    def run(self) -> Iterator[tuple[Scenario, Appraisal]]:
        """Yield each scenario with its appraisal. Prices vary fastest, so that neighbours share their solved chains."""
        for capacity, demand, share in itertools.product(self.capacities, self.demands, self.express_shares):
            total = capacity * demand
            day = ModelDay(round(capacity), (Demand.poisson(total * share), Demand.poisson(total * (1 - share))))
            for markup, penalty in itertools.product(self.markups, self.penalties):
                model = Model((day,), fares=(1 + markup, 1.0), lead_times=(1, 2), penalty=penalty)
                yield Scenario(capacity, markup, demand, share, penalty), appraise(model)
