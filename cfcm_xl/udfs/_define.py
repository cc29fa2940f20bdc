"""What makes a function a formula: its help, its cache, its errors, and its registration with xlwings."""

import functools
import hashlib
import inspect
import re
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeAlias

import xlwings

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values.cells import as_rows

P = ParamSpec("P")
Cells: TypeAlias = Any
"""An argument as Excel sends it. xlwings picks its converter by type hint, and Any means "leave it alone"."""
Answer: TypeAlias = Any
"""What a formula returns: a number, text, or a list of rows."""

ERROR_PREFIX = "#CFCM: "
CATEGORY = "CFCM"
_CACHED_CELLS = 200_000
"""Excel asks for the same result at every recalculation. More cells serve a larger workbook, and take memory."""
_CELLS_OF_A_KEY = 10
"""Each result counts as so many cells more, so that single numbers fill the cache too."""

SHARED_HELP = {
    "capacity": "Slots a day: a whole number from 1 to 1,000, or capacity text from CFCM_CAPACITY.",
    "express_demand": "Express requests a day: a mean (Poisson), demand text from CFCM_DEMAND, one row or column of "
    "observed daily counts, or two columns of count and weight.",
    "standard_demand": "Standard requests a day, in any form that express_demand takes.",
    "express_fare": "The fare for one Express container.",
    "standard_fare": "The fare for one Standard container.",
    "penalty": "The cost of trucking one container: a number, or two columns of destinations' share and cost.",
    "express_limit": "The most Express containers accepted on a day.",
    "standard_limit": "The most Standard containers accepted on a day.",
    "timetable": "With its header: Day, Capacity, Express demand, Standard demand. A row for each day, in order; "
    "capacity 0 is a day with no departure. Each row is one day of lead time.",
    "products": "With its header: Product, Fare, Demand, Lead time, and optionally Sd. Lead time 1 leaves today.",
    "lead_time": "Days within which Standard must leave, from 1 to 14. Default 2: today or tomorrow.",
    "max_excess": "The most containers a day, on average, that may go by truck. Default: no cap.",
}


class Argument(NamedTuple):
    name: str
    help: str
    optional: bool


class Formula(NamedTuple):
    name: str
    help: str
    arguments: list[Argument]
    many_cases: bool = False
    """Whether it is too slow to solve at each keystroke in Insert Function."""


FORMULAS: list[Formula] = []
"""The add-in's wrappers and help, the xlwings Lite plugin and the test of the docs all follow this list."""


class _Cache:
    """Recent results, up to a total number of cells. Keys are digests, so large ranges are not kept."""

    def __init__(self) -> None:
        self.results: OrderedDict[bytes, Answer] = OrderedDict()
        self.size = 0

    def get(self, key: bytes, compute: Callable[[], Answer]) -> Answer:
        """Return a copy of the result, since the caller may change it. The one unused for longest is dropped first."""
        if key not in self.results:
            self.results[key] = compute()
            self.size += _cell_count(self.results[key])
        self.results.move_to_end(key)
        result = self.results[key]
        while self.size > _CACHED_CELLS:
            _, oldest = self.results.popitem(last=False)
            self.size -= _cell_count(oldest)
        return [list(row) for row in result] if isinstance(result, list) else result


def _cell_count(result: Answer) -> int:
    rows = result if isinstance(result, list) else []
    return _CELLS_OF_A_KEY + sum(len(row) for row in rows)


CACHE = _Cache()


def _describe(function: Callable[..., object], many_cases: bool) -> Formula:
    """Read the help from a docstring: a paragraph, and then `name: text` for each argument without shared help."""
    summary, _, listed = inspect.cleandoc(function.__doc__ or "").partition("\n\n")
    parts = re.split(r"^(\w+): ", listed, flags=re.MULTILINE)
    names, texts = parts[1::2], parts[2::2]
    helps = SHARED_HELP | {name: " ".join(text.split()) for name, text in zip(names, texts, strict=True)}
    parameters = inspect.signature(function).parameters.values()
    arguments = [Argument(each.name, helps[each.name], each.default is not each.empty) for each in parameters]
    return Formula(function.__name__, " ".join(summary.split()), arguments, many_cases)


def formula(function: Callable[P, Answer], *, many_cases: bool = False) -> Callable[P, Answer]:
    """Make a function a formula. It gets each argument as rows of cells, and a blank one as no rows."""
    described, signature = _describe(function, many_cases), inspect.signature(function)
    FORMULAS.append(described)
    compute: Callable[..., Answer] = function

    @functools.wraps(function)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> Answer:
        given = signature.bind_partial(*args, **kwargs).arguments
        try:
            ranges = [as_rows(name, given.get(name)) for name in signature.parameters]
            key = hashlib.blake2b(ascii((described.name, ranges)).encode()).digest()
            return CACHE.get(key, functools.partial(compute, *ranges))
        except CfcmError as error:
            return f"{ERROR_PREFIX}{error}"
        except Exception as error:  # a cell must never hold a traceback
            return (
                f"{ERROR_PREFIX}{described.name} failed unexpectedly ({error!r}). Please report this, with the inputs."
            )

    return register(guarded, described, category=CATEGORY, call_in_wizard=not many_cases)


def formula_of_many_cases(function: Callable[P, Answer]) -> Callable[P, Answer]:
    return formula(function, many_cases=True)


def register(function: Callable[P, Answer], described: Formula, **options: object) -> Callable[P, Answer]:
    """Tell xlwings of a function and its arguments."""
    for argument in described.arguments:
        # Without err_to_str an upstream #N/A would arrive as a blank, and so turn into a default.
        xlwings.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(function)
    registered: Callable[P, Answer] = xlwings.func(**options)(function)  # last, since `arg` resets the options
    return registered
