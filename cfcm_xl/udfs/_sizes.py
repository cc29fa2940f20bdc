"""Excel waits while a formula works, so formulas take smaller cases than reports do.

What release 1.0 answered has no such limit.
"""

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.model import Model

# A size is capacity x lead time. At these limits a formula takes up to about half a minute.
_LARGEST_SIZE = 5_000
_LARGEST_TOTAL_SIZE = {
    "corridors": 8_000,
    "values": 12_000,
    "days": 21_000,
    "days, with max_excess": 10_000,
    "mark-ups and shares": 100_000,
}
_MOST_DAYS_BY_LEAD_TIME = 100


def _check(what: str, size: int, most: int) -> None:
    if size > most:
        raise CfcmError(
            f"{what} is {size:,}, above this formula's limit of {most:,}: Excel would wait too long. "
            "Make it smaller, or use Create reports."
        )


def check_size(*sizes: int, of: str = "") -> None:
    """Refuse too large a case. `sizes` are those of one corridor, or of each of the things that `of` names."""
    _check("capacity x lead time", max(sizes), _LARGEST_SIZE)
    if of:
        _check(f"capacity x lead time, added up over the {of},", sum(sizes), _LARGEST_TOTAL_SIZE[of])


def check_days(model: Model, *, capped: bool, morning: bool = False) -> None:
    """Refuse too large a timetable. A cap makes the search run several times, and so do morning limits."""
    sizes = [day.capacity * model.lead_time for day in model.days]
    check_size(*sizes, of="days, with max_excess" if capped else "days")
    if capped or morning:
        _check("days x lead time", len(sizes) * model.lead_time, _MOST_DAYS_BY_LEAD_TIME)
