"""Container types are converted to TEU here."""

import re
from collections.abc import Iterable

from cfcm_xl.core.checks import CfcmError, amount, show
from cfcm_xl.inputs.values import cells
from cfcm_xl.names import fold

from .options import BLANK

_FEET_PER_TEU = 20
_MOST_TEU = 100
"""A size above this must be a mistake, since no container comes near it."""
_MOST_CHARACTERS_SHOWN = 40
"""A message repeats this much of a type, so that a cell of prose does not fill the screen."""

_ISO_FEET = {"1": 10, "2": 20, "3": 30, "4": 40, "l": 45}
_ISO_CODE = re.compile(
    r"[1-4l][0245689c-f][a-z][0-9]"  # a size and a type, as in 22G1
    r"|[24][2-5][0-9][0-9]"  # the older code of digits alone, as in 2210
    r"|[24l][2c-f][a-z]{2}"  # a size and a group of types, as in 42GP
    r"|[2l]5[a-z]{2}"  # the same for a high cube, as in L5GP, but not the ambiguous 45GP
)
"""ISO 6346 gives the length first and the height second: 45G1 is a 40-foot high cube."""
_BY_FEET = re.compile(r"(?:[a-z]{2})?(10|20|30|40|45)(?:['’′\"]|-?(?:ft|feet|foot|voet|fu(?:ss|ß))\.?)?[-a-z]*")
"""The trade writes the length in feet, as in 40HC, DV20 or 20ft."""
_AMBIGUOUS = re.compile(r"45(gp|rt|re|rh|ut|pc|pf|tn)")
"""Such a type is a 40-foot high cube by its ISO group, or 45 feet as the trade writes it."""
_COUNT_AND_TYPE = re.compile(r"([0-9]+)[x×*](.+)")


def known_teu(name: str) -> float | None:
    """Return the TEU of a type, or None if it is not known for sure. `name` must have been through `fold`."""
    if _ISO_CODE.fullmatch(name):
        return _ISO_FEET[name[0]] / _FEET_PER_TEU
    if _AMBIGUOUS.fullmatch(name):
        return None
    by_feet = _BY_FEET.fullmatch(name)
    return int(by_feet[1]) / _FEET_PER_TEU if by_feet else None


def has_counts(value: object) -> bool:
    """Tell whether a cell has a count before its type, as in 2x40HC."""
    return bool(_COUNT_AND_TYPE.match(fold(str(value))))


class Sizes:
    """This gives the TEU of container types. Sizes that the user has `given` as TYPE=N override the known ones."""

    def __init__(self, given: Iterable[str]) -> None:
        self.given: dict[str, float] = {}
        self.seen: dict[str, float] = {}
        """These types have been met, with their TEU, for the notes."""
        for text in given:
            name, equals_sign, number = text.rpartition("=")
            if not equals_sign:
                raise CfcmError(f'--teu is {show(text)}. Give a type and its TEU, as in "Swap body=1.5".')
            option = f"--teu {show(name)}"
            teu = amount(option, cells.number(option, number), _MOST_TEU)
            if self.given.setdefault(fold(name) or BLANK, teu) != teu:
                raise CfcmError(f"--teu gives two sizes for {show(name)}. Keep one.")

    def teu(self, title: str, value: object) -> float:
        """Return the TEU of a type such as 40HC, or of so many of each, as in 2x20DV + 1x40HC."""
        text = BLANK if cells.is_blank(value) else fold(cells.label(title, value))
        if text in self.given or not _COUNT_AND_TYPE.match(text):
            return self._teu_of_type(title, value, text)
        teu_of_parts = []
        for part in re.split(r"[+,;&/]", text):
            counted = _COUNT_AND_TYPE.fullmatch(part)
            if counted:
                teu_of_parts.append(int(counted[1]) * self._teu_of_type(title, value, counted[2]))
            else:
                teu_of_parts.append(self._teu_of_type(title, value, part))
        return sum(teu_of_parts)

    def _teu_of_type(self, title: str, value: object, name: str) -> float:
        teu = self.given.get(name, known_teu(name))
        if teu is None:
            raise CfcmError(
                f"{title} is {show(value)}, a type whose size is not known for sure. Give its TEU, as in "
                f'--teu "{name.upper()[:_MOST_CHARACTERS_SHOWN]}=2".'
            )
        self.seen[name.upper()] = teu
        return teu
