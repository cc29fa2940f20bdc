"""The xlwings Lite plugin, for Excel for Mac and for the web: the formulas of `udfs`, which here raise on bad input."""

import functools
from collections.abc import Callable

import xlwings

from cfcm_xl import udfs
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.udfs._define import ERROR_PREFIX, FORMULAS, Answer, Cells, Formula, register


class _BadInputError(CfcmError, xlwings.XlwingsError):  # type: ignore[misc]
    """Some xlwings hosts show only the message of their own exception."""


def _raising(described: Formula) -> Callable[..., Answer]:
    """Return the formula, registered anew so that it raises an error where it would give one as text."""
    function = getattr(udfs, described.name)

    @functools.wraps(function, updated=())  # its attributes hold the registration for Windows
    def call(*args: Cells, **kwargs: Cells) -> Answer:
        result = function(*args, **kwargs)
        if isinstance(result, str) and result.startswith(ERROR_PREFIX):
            raise _BadInputError(result.removeprefix(ERROR_PREFIX))
        return result

    call.__module__, call.__doc__ = __name__, described.help
    return register(call, described)


globals().update({each.name: _raising(each) for each in FORMULAS})
