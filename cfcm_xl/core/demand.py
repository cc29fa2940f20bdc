"""Daily demand: a distribution over whole numbers of containers.

A `Demand` is the distribution p(k) of the paper's requests N, for one class. Under a limit L, D = min(N, L) of them are
accepted: equation (1).

A mean with a spread is matched exactly. Above Poisson's spread it is negative binomial. Below, it is a mix of two
binomials with the same chance and `n` and `n + 1` trials, which reaches every spread down to a fixed number.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .checks import MAX_COUNT, MAX_MEAN_DEMAND, CfcmError, amount, count, rate, show, whole

Array: TypeAlias = NDArray[np.float64]
Counts: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

NEGLIGIBLE = 1e-18
"""Counts this much rarer than the likeliest are dropped: a double cannot tell."""
SELDOM_BINDS = 0.001
"""A limit that requests pass on a smaller share of the days counts as no limit."""
_HARDLY_ANY = 1e-6
"""A limit that turns away a smaller share of the requests accepts practically all."""
_ROUNDING = 1e-9
"""A spread this close, relatively, to Poisson's or to the narrowest possible is taken to be that."""
_NO_SPREAD = 1e-14
"""With a smaller variance over mean, demand is a fixed number."""
_REACH_IN_SDS = 10
"""Chances are worked out to so many sds above the mean. A longer reach takes time, and a shorter loses chances."""
_REACH_IN_TAIL = 45
"""The reach is longer by so many times variance over mean, because the tail of a wide demand falls geometrically."""


@dataclass(frozen=True, repr=False)
class Demand:
    """Requests on one day. Build one with a class method; `str()` gives the demand text that formulas accept.

    >>> demand = Demand.poisson(16)
    >>> demand.mean, round(demand.sd, 6), str(demand)
    (16.0, 4.0, 'poisson(mean=16)')
    """

    _text: str
    mean: float = field(compare=False)
    _build: Callable[[], Array] = field(compare=False)
    """It gives the chances on first use, so that a file of thousands of corridors takes little memory."""
    no_shows: float = 0.0
    """An accepted container never arrives with this chance."""

    @classmethod
    def poisson(cls, mean: float) -> Demand:
        """Return requests that arrive independently of each other, `mean` a day.

        >>> Demand.poisson(15)
        <Demand poisson(mean=15)>
        """
        mean = amount("mean", mean, MAX_MEAN_DEMAND)
        return cls(f"poisson(mean={show(mean)})", mean, partial(_panjer, mean, 1.0))

    @classmethod
    def fixed(cls, containers: int) -> Demand:
        """Return the same number of `containers` every day.

        >>> Demand.fixed(15).sd
        0.0
        """
        containers = whole("fixed demand", containers, 0, MAX_MEAN_DEMAND)
        return cls(f"fixed({containers})", float(containers), partial(_panjer, containers, 0.0))

    @classmethod
    def from_mean(cls, mean: float, sd: float | None = None) -> Demand:
        """Return demand with exactly this `mean` and standard deviation. It is Poisson if `sd` is left out.

        >>> Demand.from_mean(15, 8)
        <Demand negbin(mean=15, sd=8)>
        """
        mean = amount("mean", mean, MAX_MEAN_DEMAND)
        if sd is None:
            return cls.poisson(mean)
        sd = amount("sd", sd)
        if math.isclose(sd**2, mean, rel_tol=_ROUNDING):
            return cls.poisson(mean)
        if sd == 0 and mean.is_integer():
            return cls.fixed(int(mean))
        if mean == 0:
            raise CfcmError(f"sd is {show(sd)}, but demand with mean 0 never varies. Leave the sd blank.")
        if sd < _least_sd(mean) * (1 - _ROUNDING):
            raise CfcmError(
                f"sd is {show(sd)}, but whole containers cannot average {show(mean)} with so little spread. "
                f"Enter at least {math.ceil(_least_sd(mean) * 1e4) / 1e4:g}, or a whole mean."
            )
        if _reach(mean, sd**2 / mean) > MAX_COUNT:
            raise CfcmError(
                f"sd is {show(sd)}, so wide for a mean of {show(mean)} that a day could pass the limit of "
                f"{MAX_COUNT:,} containers. Enter a smaller sd."
            )
        moments = f"(mean={show(mean)}, sd={show(sd)})"
        if sd**2 > mean:
            return cls("negbin" + moments, mean, partial(_panjer, mean, sd**2 / mean))
        return cls("binomial" + moments, mean, partial(_binomial_mix, mean, sd**2))

    @classmethod
    def from_weights(cls, weights: Mapping[int, float]) -> Demand:
        """Return demand with these `weights` by daily count: chances, percentages or numbers of days.

        >>> Demand.from_weights({10: 1, 20: 3}).mean
        17.5
        """
        table = {count("count", key): amount("weight", weight) for key, weight in weights.items()}
        table = {key: table[key] for key in sorted(table) if table[key] > 0}
        if not table:
            raise CfcmError("no count has a weight above zero. Give at least one.")
        mean = sum(key * weight for key, weight in table.items()) / sum(table.values())
        amount("mean demand", round(mean, 6), MAX_MEAN_DEMAND)
        entries = ", ".join(f"{key}: {show(weight)}" for key, weight in table.items())
        return cls(f"table({entries})", mean, partial(_tabulate, table))

    @classmethod
    def from_counts(cls, counts: Iterable[int]) -> Demand:
        """Return demand as in the observed daily `counts`, with each day equally likely.

        >>> Demand.from_counts([10, 20, 20])
        <Demand table(10: 1, 20: 2)>
        """
        days = Counter(count("daily count", value) for value in counts)
        if not days:
            raise CfcmError("there are no daily counts. Give at least one.")
        return cls.from_weights(days)

    def with_no_shows(self, share: float) -> Demand:
        """Return the same requests, of which a `share` of those accepted never arrive, and pay nothing.

        >>> Demand.poisson(15).with_no_shows(0.1)
        <Demand poisson(mean=15, no_shows=0.1)>
        """
        share = rate("no_shows", share)
        return self if share == self.no_shows else replace(self, no_shows=share)

    @cached_property
    def probabilities(self) -> Array:
        """Return the chance of 0, 1, 2, ... requests: the paper's p(k)."""
        chances = self._build()
        chances.flags.writeable = False
        return chances

    @property
    def sd(self) -> float:
        """Return the standard deviation of the requests on a day."""
        return math.sqrt(self.probabilities @ (np.arange(len(self.probabilities)) - self.mean) ** 2)

    def __str__(self) -> str:
        return f"{self._text[:-1]}, no_shows={show(self.no_shows)})" if self.no_shows else self._text

    def __repr__(self) -> str:
        return f"<Demand {self}>"

    @cached_property
    def _at_least(self) -> Array:
        """Entry k is P(N >= k)."""
        return self.probabilities[::-1].cumsum()[::-1]

    @cached_property
    def _accepted_means(self) -> Array:
        """Entry L is E(D) under the limit L: equations (5) and (6), summed as P(N >= 1) + ... + P(N >= L)."""
        means = np.zeros(len(self.probabilities))
        self._at_least[1:].cumsum(out=means[1:])
        return means


def accepted(demand: Demand, limit: int) -> Array:
    """Return P(D = k) under the limit L = `limit`: equations (2) and (3).

    The array runs from k = 0 to the limit, or to the largest demand if that is lower.
    """
    chances = demand.probabilities[: limit + 1].copy()
    chances[-1] = demand._at_least[len(chances) - 1]
    return chances


def arriving_mean(demand: Demand, limit: int) -> float:
    """Return E(D) of equations (5) and (6) under the limit L = `limit`, less the no-shows."""
    means = demand._accepted_means
    return float(means[min(limit, len(means) - 1)]) * (1 - demand.no_shows)


def arriving_means(demand: Demand, limits: NDArray[np.intp]) -> Array:
    """Return `arriving_mean` for each of the `limits`, in their shape."""
    return demand._accepted_means.take(limits, mode="clip") * (1 - demand.no_shows)


def chances_above(demand: Demand, size: int) -> Array:
    """Return P(N > k) for k = 0, 1, ..., `size` - 1."""
    return np.append(demand._at_least[1:], 0).take(np.arange(size, dtype=np.intp), mode="clip")


def chance_above(demand: Demand, limit: int) -> float:
    """Return P(N > L): the chance that `limit` turns a request away on a day."""
    return float(demand._at_least[limit + 1]) if limit < largest(demand) else 0.0


def never_binds(demand: Demand, limit: int) -> bool:
    """Return whether requests pass the limit so seldom that it counts as no limit."""
    return chance_above(demand, limit) < SELDOM_BINDS


def practically_all(demand: Demand) -> int:
    """Return the lowest limit that turns away hardly any request."""
    return int(demand._accepted_means.searchsorted(demand._accepted_means[-1] * (1 - _HARDLY_ANY)))


def largest(demand: Demand) -> int:
    """Return the highest number of requests whose chance is not negligible."""
    return len(demand.probabilities) - 1


def combined(first: Demand, second: Demand) -> Demand:
    """Return the sum of two independent demands, without their no-shows."""
    return Demand(f"{first._text} + {second._text}", first.mean + second.mean, partial(_convolve, first, second))


def _least_sd(mean: float) -> float:
    """Return the narrowest spread that whole numbers with this mean can have."""
    return math.sqrt(mean % 1 * (1 - mean % 1))


def closest_demand(mean: float, sd: float) -> Demand:
    """Return the demand with this mean and sd, or with the narrowest sd that whole numbers allow if that is wider."""
    return Demand.from_mean(mean, max(sd, _least_sd(mean)) if mean else 0)


def is_within_limits(mean: float, sd: float) -> bool:
    """Return whether a demand with this mean and sd is within the size limits."""
    return mean <= MAX_MEAN_DEMAND and (not mean or _reach(mean, sd**2 / mean) <= MAX_COUNT)


def with_mean(demand: Demand, mean: float) -> Demand:
    """Return the demand at another mean. Its variance grows in proportion, as with more customers of the same kind."""
    if amount("mean", mean, MAX_MEAN_DEMAND) == demand.mean:
        return demand
    changed = closest_demand(mean, demand.sd * (mean / demand.mean) ** 0.5) if demand.mean else Demand.poisson(mean)
    return changed.with_no_shows(demand.no_shows)


def _tabulate(weights: Mapping[int, float]) -> Array:
    chances = np.bincount(list(weights), list(weights.values()))
    return np.asarray(chances / chances.sum(), dtype=np.float64)


def _convolve(first: Demand, second: Demand) -> Array:
    return _trim(np.convolve(first.probabilities, second.probabilities))


def _trim(weights: Array) -> Array:
    """Return the weights as chances, without the negligible ones. `weights` is overwritten."""
    weights[weights < NEGLIGIBLE * weights.max()] = 0
    weights = weights[: weights.nonzero()[0][-1] + 1]
    return np.asarray(weights / weights.sum())


def _reach(mean: float, dispersion: float) -> float:
    """Return a count beyond which the chances are negligible. `dispersion` is variance over mean."""
    return mean + _REACH_IN_SDS * math.sqrt(mean * dispersion) + _REACH_IN_TAIL * max(dispersion, 1)


def _panjer(mean: float, dispersion: float) -> Array:
    """Return binomial, Poisson or negative binomial chances, for variance / mean below, at or above 1.

    All three obey P(k) / P(k - 1) = (mean + (dispersion - 1) (k - 1)) / (dispersion k). Multiplying outwards from
    the likeliest count neither overflows nor loses digits.
    """
    if dispersion < _NO_SPREAD or mean == 0:
        chances = np.zeros(round(mean) + 1)
        chances[-1] = 1
        return chances
    counts = np.arange(1.0, _reach(mean, dispersion))
    ratios = np.maximum(mean + (dispersion - 1) * (counts - 1), 0) / (dispersion * counts)
    if dispersion < 1:
        ratios[counts > mean / (1 - dispersion) + 0.5] = 0  # beyond the binomial's trials
    mode = int(np.count_nonzero(ratios >= 1))
    below = (1 / ratios[:mode][::-1]).cumprod()[::-1]
    above = ratios[mode:].cumprod()
    return _trim(np.concatenate((below, [1.0], above)))


def _binomial_mix(mean: float, variance: float) -> Array:
    """Return the chances of a binomial with `trials` trials, and one more on a `share` of the days.

    A plain binomial would need 1 / `gap` trials, which is seldom whole. The variance fixes `share` through a quadratic
    equation.
    """
    gap = (mean - variance) / mean / mean
    trials = max(math.floor(1 / gap + _ROUNDING), 1)
    root = math.sqrt(max(trials * (gap * (trials + 1) - 1), 0))
    share = min(max(trials * (1 - gap * trials) / (gap * trials + root), 0), 1)
    chance = min(mean / (trials + share), 1)
    return _trim(np.convolve(_panjer(trials * chance, 1 - chance), [1 - share * chance, share * chance]))
