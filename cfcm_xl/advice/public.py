"""The advice as Python programs get it."""

from typing import Any

from cfcm_xl.case import Case

from .as_json import as_json
from .as_text import Printout
from .corridor_advice import CorridorAdvice


class Advice:
    """What `advise` says of a `case`: a `headline` with what to do and what it earns, and `warnings`. It prints as
    `cfcm solve` does.

    >>> from cfcm_xl import advise, read_cases
    >>> advise(read_cases("corridors.csv"))[0].headline[:50]
    'Accept up to 14 Express and 7 Standard containers '
    """

    def __init__(self, advice: CorridorAdvice, *, morning: bool, backtest: bool) -> None:
        self._advice = advice
        self._morning = morning
        self._backtest = backtest

    @property
    def case(self) -> Case:
        return self._advice.case

    @property
    def headline(self) -> str:
        return self._advice.headline

    @property
    def warnings(self) -> list[str]:
        return self._advice.warnings

    def to_dict(self) -> dict[str, Any]:
        """Return its object in `cfcm solve --json`.

        >>> from cfcm_xl import advise, read_cases
        >>> advise(read_cases("corridors.csv"))[0].to_dict()["recommended"]["limits"]
        [[14, 7]]
        """
        return as_json(self._advice, morning=self._morning, backtest=self._backtest)

    def __str__(self) -> str:
        printout = Printout(morning=self._morning, backtest=self._backtest)
        printout.add(self._advice)
        return str(printout)

    def __repr__(self) -> str:
        return f"<Advice on {self.case.name}>"
