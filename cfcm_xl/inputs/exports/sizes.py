"""Container types as TEU."""

import re
from collections.abc import Iterable

from cfcm_xl.core.checks import CfcmError, amount, show
from cfcm_xl.inputs.values import cells
from cfcm_xl.names import fold

from .options import BLANK

_ISO_FEET = {"1": 10, "2": 20, "3": 30, "4": 40, "l": 45}
_ISO = re.compile(
    r"([1-4l])[0245689c-f][a-z][0-9]|([24])[2-5][0-9][0-9]|([24l])[2c-f][a-z]{2}|(l)5[a-z]{2}|(2)5[a-z]{2}"
)
"""ISO 6346 gives the length first and the height second: 45G1 is a 40-foot high cube."""
_BY_FEET = re.compile(r"(?:[a-z]{2})?(10|20|30|40|45)(?:['’′\"]|-?(?:ft|feet|foot|voet|fu(?:ss|ß))\.?)?[-a-z]*")
_EITHER = re.compile(r"45(gp|rt|re|rh|ut|pc|pf|tn)")
"""A 40-foot high cube by its ISO group, or 45 feet as the trade writes it."""
_COUNTED = re.compile(r"([0-9]+)[x×*](.+)")


def known_teu(name: str) -> float | None:
    """`name` is folded."""
    if iso := _ISO.fullmatch(name):
        return _ISO_FEET[iso[iso.lastindex or 1]] / 20
    feet = not _EITHER.fullmatch(name) and _BY_FEET.fullmatch(name)
    return int(feet[1]) / 20 if feet else None


def has_counts(value: object) -> bool:
    return bool(_COUNTED.match(fold(str(value))))


class Sizes:
    def __init__(self, given: Iterable[str]) -> None:
        self.given: dict[str, float] = {}
        self.seen: dict[str, float] = {}
        for text in given:
            name, sign, number = text.rpartition("=")
            if not sign:
                raise CfcmError(f'--teu is {show(text)}. Give a type and its TEU, as in "Swap body=1.5".')
            teu = amount(f"--teu {show(name)}", cells.number(f"--teu {show(name)}", number), 100)
            if self.given.setdefault(fold(name) or BLANK, teu) != teu:
                raise CfcmError(f"--teu gives two sizes for {show(name)}. Keep one.")

    def teu(self, title: str, value: object) -> float:
        """Of a type such as 40HC, or of so many of each: 2x20DV + 1x40HC."""
        text = BLANK if cells.is_blank(value) else fold(cells.label(title, value))
        if text in self.given or not _COUNTED.match(text):
            return self._of_one(title, value, text)
        parts = [_COUNTED.fullmatch(part) or part for part in re.split(r"[+,;&/]", text)]
        return sum(
            self._of_one(title, value, part)
            if isinstance(part, str)
            else int(part[1]) * self._of_one(title, value, part[2])
            for part in parts
        )

    def _of_one(self, title: str, value: object, name: str) -> float:
        if (teu := self.given.get(name, known_teu(name))) is None:
            raise CfcmError(
                f"{title} is {show(value)}, a type whose size is not known for sure. Give its TEU, as in "
                f'--teu "{name.upper()[:40]}=2".'
            )
        self.seen[name.upper()] = teu
        return teu
