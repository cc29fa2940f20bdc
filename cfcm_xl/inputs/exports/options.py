"""How to read an export, and what is said of it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.tables.layout import Layout
from cfcm_xl.inputs.values.cells import tidy
from cfcm_xl.names import key

from .past_limits import PastLimit

ROLES = {name: f"--{name.lower()}" for name in ("Date", "Class", "Quantity", "Corridor")}
ROLES |= {name: f"--{name.lower()}-column" for name in CLASSES}
_UNDER_OWN_NAME = tuple(ROLES)
ROLES |= {name: f"--{name.lower()}" for name in ("Booking", "Version", "Type")}
BLANK = "(blank)"


class Remark(str):
    """A note that only confirms what was asked for. Any other may change the answer, and so reaches the Summary."""


@dataclass(frozen=True)
class Export:
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The user's titles for each role."""
    labels: Sequence[Sequence[str]] = ((), (), ())
    """Class labels that mean Express, that mean Standard, and that are to be ignored."""
    name: str = ""
    """The corridor's, if there is no column for it."""
    skip: Sequence[str] = ()
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    limits: Sequence[Sequence[PastLimit]] = ((), ())
    """For each class."""
    sheets: Sequence[str] = ()
    time_zone: dt.tzinfo | None = None
    only: Sequence[str] = ()
    but: Sequence[str] = ()
    """As COLUMN=A,B."""
    teu: Sequence[str] = ()
    """As TYPE=N."""
    one_product: bool = False
    """Whether it is known that no Express is sold, so that the export need not tell classes apart."""

    def __post_init__(self) -> None:
        for role, needs in (("Version", "Booking"), ("teu", "Type")):
            if (self.teu if role == "teu" else self.titles(role)) and not self.titles(needs):
                raise CfcmError(f"--{role.lower()} is given without {ROLES[needs]}. Name that column too.")
        if len(self.titles("Date")) not in (1, 3):
            raise CfcmError("--date names one column, or three: year, month and day. Give it once, or three times.")
        added_up = [key(title) for name in CLASSES for title in self.titles(name)]
        if len(set(added_up)) < len(added_up):
            raise CfcmError("--express-column and --standard-column name a column twice. Name each once.")

    def titles(self, role: str) -> Sequence[str]:
        """Some roles are looked for under their own name."""
        return self.columns.get(role) or ([role] if role in _UNDER_OWN_NAME else [])

    @property
    def filters(self) -> list[tuple[str, str, str]]:
        """The flag, the column and its values as written."""
        found = []
        for flag, texts in (("--only", self.only), ("--except", self.but)):
            for text in texts:
                title, sign, values = text.partition("=")
                if not sign or not key(title):
                    raise CfcmError(f'{flag} is {show(text)}. Give a column and its values, as in "Status=Draft,Held".')
                found.append((flag, tidy(title), values))
        return found

    @property
    def layout(self) -> Layout:
        """A column with several roles goes by its first title."""
        own = {key(title): title for role in reversed(_UNDER_OWN_NAME) for title in self.titles(role)}
        more = [title for role in ROLES for title in self.titles(role)] + [title for _, title, _ in self.filters]
        others = list({key(title): title for title in more if key(title) not in own}.values())
        text = [own[key(self.titles(role)[0])] for role in ("Date", "Class", "Corridor")]
        usual = ["Date", "Class", "Quantity"]
        return Layout([], list(own.values())[::-1], {}, [*text, *others], text[0], others, usual=usual, strict=False)
