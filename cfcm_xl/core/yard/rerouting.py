"""Containers that would go by truck take slots that stay empty elsewhere in a group.

That never changes a yard, so the members' balances are independent. Senders go in the group's order. What the first k
members still truck is the positive part of a sum: their own balances, less the empty slots of all others. The
distribution of a sum is a convolution, which is a product after a Fourier transform.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array

from .balances import Balances

_Spectrum: TypeAlias = NDArray[np.complex128]

_CACHED = 100
"""So many transforms are kept: a few for each member of the largest group. More would only take memory."""


class OthersFixed:
    """What a group still trucks after rerouting, as one `member`'s balances vary and the others' stay.

    `everyone` has the balances in the group's order, so the senders come first. `prefixes` are the values of k for
    which the first k members are looked at. `widest` spans every balance that the member will be given.
    """

    def __init__(self, everyone: Sequence[Balances], prefixes: Sequence[int], member: int, widest: Balances) -> None:
        self.member = member
        self.excess_alone = np.array([each.mean_excess for each in everyone])
        """This is the excess before rerouting, as [member, day]."""
        others = [each for at, each in enumerate(everyone) if at != member]
        others_in_prefix = [k - 1 if member < k else k for k in prefixes]
        self._by_balance = _mean_positive_parts(
            others, [each.negative_part for each in others], widest, others_in_prefix
        )
        # Outside a prefix, the member only offers its empty slots: any positive balance counts as 0.
        outside = [member >= k for k in prefixes]
        zero = -widest.lowest
        self._by_balance[outside, :, zero:] = self._by_balance[outside, :, zero, None]

    def still_trucked(self, own: Balances) -> Array:
        """Return what each prefix still trucks if the member has the balances `own`, as [prefix, day]."""
        return np.asarray(np.einsum("kdb,db->kd", self._by_balance[..., : own.chances.shape[1]], own.chances))

    def excess(self, own: Balances) -> Array:
        """Return the excess after rerouting, as [member, day]. It needs every prefix, from 0 to all the senders."""
        excess = self.excess_alone.copy()
        excess[self.member] = own.mean_excess
        senders = slice(len(self._by_balance) - 1)
        by_sender = np.diff(self.still_trucked(own), axis=0)
        excess[senders] = by_sender.clip(0, excess[senders].clip(0))  # against the transform's rounding
        return np.asarray(excess)


def taken(everyone: Sequence[Balances], sends: Sequence[bool]) -> Array:
    """Return the containers that each member carries for others, as [member, day].

    Empty slots are taken in the group's order. So those that the first k members have left are the positive part of
    their empty slots, less the excess of all senders.
    """
    always_zero = Balances(np.ones((len(everyone[0].chances), 1)), 0)
    in_prefix, after_prefix = [], []
    for own, is_sender in zip(everyone, sends, strict=True):
        if is_sender:
            in_prefix.append(own.negated())
            after_prefix.append(own.positive_part().negated())
        else:
            in_prefix.append(own.negative_part.negated())
            after_prefix.append(always_zero)
    left_in_prefix = _mean_positive_parts(in_prefix, after_prefix, always_zero, range(len(everyone) + 1))[..., 0]
    empty = np.array([own.mean_empty for own in everyone])
    return np.asarray((empty - np.diff(left_in_prefix, axis=0)).clip(0))


def _mean_positive_parts(
    in_prefix: Sequence[Balances], after_prefix: Sequence[Balances], extra: Balances, prefixes: Sequence[int]
) -> Array:
    """Return the mean of max(b + sum(in_prefix[:k]) + sum(after_prefix[k:]), 0), as [prefix k, day, b].

    The last axis runs over the balances b that `extra` can have.
    """
    members = list(zip(in_prefix, after_prefix, strict=True))
    # The range holds every sum, and every -b at which it is cut off.
    low = sum(min(one.lowest, other.lowest) for one, other in members) - extra.highest
    high = sum(max(one.highest, other.highest) for one, other in members) - extra.lowest
    size = 1 << (high - low + 1).bit_length()  # a power of two, so that no sum wraps round

    days = len(extra.chances)
    of_first = _running_products(in_prefix[: max(prefixes)], days, size)
    of_last = _running_products(after_prefix[min(prefixes) :][::-1], days, size)
    spectra = [of_first[k] * of_last[len(members) - k] for k in prefixes]
    chances = np.roll(np.fft.irfft(spectra, size), -low, axis=-1)  # of the sums low, low + 1, ...

    # Adding up twice from the top gives, at j, the mean amount by which the sum passes high - j.
    mean_above = chances[..., high - low + 1 :: -1].cumsum(axis=-1).cumsum(axis=-1)
    return np.asarray(mean_above[..., (high + extra.values).astype(np.intp)])


def _running_products(members: Sequence[Balances], days: int, size: int) -> list[_Spectrum]:
    """Return the transform of the sum of the first 0, 1, 2, ... `members`, each as [day, frequency]."""
    products = [np.ones((days, size // 2 + 1), np.complex128)]
    for member in members:
        products.append(products[-1] * _spectrum(member, size))
    return products


@lru_cache(maxsize=_CACHED)
def _spectrum(own: Balances, size: int) -> _Spectrum:
    """Return the Fourier transform over `size` points, as [day, frequency]. Negative balances wrap round to the end."""
    wrapped = np.zeros((len(own.chances), size))
    wrapped[:, own.values.astype(np.intp)] = own.chances
    return np.fft.rfft(wrapped)
