"""Containers that would go by truck take slots left empty elsewhere in a group.

That never changes a yard, so the members' balances are independent. Senders go in order. What the first k of them
still truck is the positive part of their balances plus all others' empty slots: a convolution.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array

from .balances import Balances


@lru_cache(maxsize=100)
def _spectrum(each: Balances, size: int) -> NDArray[np.complex128]:
    around = np.zeros((len(each.chances), size))
    around[:, each.values.astype(np.intp)] = each.chances
    return np.fft.rfft(around)


def _tails(early: Sequence[Balances], late: Sequence[Balances], extra: Balances, splits: Iterable[int]) -> Array:
    """[split k, day, b]: the mean positive part of b + early[:k] + late[k:], for each value b that `extra` can have."""
    pairs, splits = list(zip(early, late, strict=True)), list(splits)
    low = sum(min(one.lowest, other.lowest) for one, other in pairs) - int(extra.values[-1])
    high = sum(int(max(one.values[-1], other.values[-1])) for one, other in pairs) - extra.lowest
    size = 1 << (high - low + 1).bit_length()
    one = np.ones((len(extra.chances), size // 2 + 1), complex)
    before, after = (
        list(accumulate((_spectrum(each, size) for each in side), np.multiply, initial=one))
        for side in (early[: max(splits)], late[min(splits) :][::-1])
    )
    sums = np.roll(np.fft.irfft([before[k] * after[len(pairs) - k] for k in splits], size), -low, axis=-1)
    above = sums[..., high - low + 1 :: -1].cumsum(axis=-1).cumsum(axis=-1)  # [j]: the mean excess over high - j
    return np.asarray(above[..., (high + extra.values).astype(np.intp)])


class OthersFixed:
    """What the first so many senders still truck, as one member's balance varies and the others' stay.

    `everyone` is in the group's order, so the senders come first. `firsts` are the numbers of senders to look at, and
    `widest` spans every balance that will be tried.
    """

    def __init__(self, everyone: Sequence[Balances], firsts: Sequence[int], member: int, widest: Balances) -> None:
        others = [each for at, each in enumerate(everyone) if at != member]
        self.member = member
        self.tails = _tails(others, [each.empty for each in others], widest, (k - (k > member) for k in firsts))
        as_taker = [k <= member for k in firsts]
        self.tails[as_taker, :, -widest.lowest :] = self.tails[as_taker, :, -widest.lowest, None]
        self.alone = np.array([each.mean_trucked for each in everyone])

    def still_trucked(self, own: Balances) -> Array:
        """[first, day]"""
        return np.asarray(np.einsum("kdb,db->kd", self.tails[..., : own.chances.shape[1]], own.chances))

    def excess(self, own: Balances) -> Array:
        """[member, day], after rerouting. `firsts` must run from 0 to all senders."""
        excess, senders = self.alone.copy(), slice(len(self.tails) - 1)
        excess[self.member] = own.mean_trucked
        excess[senders] = np.diff(self.still_trucked(own), axis=0).clip(0, excess[senders].clip(0))
        return np.asarray(excess)


def taken(all_balances: Sequence[Balances], sends: Sequence[bool]) -> Array:
    """[member, day]: empty slots are taken in the group's order."""
    nothing = Balances(np.ones((len(all_balances[0].chances), 1)), 0)
    early = [(each if sender else each.empty).negated() for each, sender in zip(all_balances, sends, strict=True)]
    late = [each.trucked().negated() if sender else nothing for each, sender in zip(all_balances, sends, strict=True)]
    empty = np.array([each.chances @ (-each.values).clip(0) for each in all_balances])
    return np.asarray((empty - np.diff(_tails(early, late, nothing, range(len(early) + 1))[..., 0], axis=0)).clip(0))
