"""Which sheet holds which table."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.values.dates import is_date
from cfcm_xl.names import fold, key, nearest
from cfcm_xl.style import counted, listed

from .layout import Layout


def named_sheet(sheets: Iterable[Sheet], name: str) -> Sheet | None:
    """The sheet with this name, in any case, singular or plural."""
    return next((sheet for sheet in sheets if key(sheet.name).rstrip("s") == key(name).rstrip("s")), None)


def check_sheet_name(sheets: Iterable[Sheet], name: str) -> None:
    """A misspelt sheet would otherwise be passed over without a word."""
    for sheet in sheets:
        if nearest(sheet.name, [name], 0.85):
            raise CfcmError(
                f"{sheet.place}: the sheet name {show(sheet.name)} is not known. If it means {name}, write that; "
                "if not, give it a clearly different name."
            )


def header_score(sheet: Sheet, layout: Layout) -> int:
    """A sheet that cannot be read is no reason to refuse the others."""
    try:
        return layout.score(sheet.top)
    except CfcmError:
        return 0


def export_sheets(
    sheets: list[Sheet], chosen: Sequence[str], layout: Layout, notify: Callable[[str], None]
) -> list[Sheet]:
    """Those `chosen`; or else the visible one that fits best, and all with the same columns."""
    sheets = _with_borrowed_headers(sheets, layout)
    by_name = {fold(sheet.name): sheet for sheet in sheets}
    for name in chosen:
        if fold(name) not in by_name:
            remedy = f"Name one of {listed(show(sheet.name) for sheet in sheets)}" if sheets[0].name else "Leave it out"
            raise CfcmError(f"--sheet {show(name)}: the file has no such sheet. {remedy}.")
    if chosen or len(sheets) == 1:
        return [sheet for sheet in sheets if fold(sheet.name) in map(fold, chosen)] or sheets
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    columns = [set(layout.match(_titles(sheet, layout))) for sheet in visible]
    named = named_sheet(visible, "Bookings")
    best = columns[visible.index(named)] if named else max(columns, key=len)
    used = [
        sheet
        for sheet, found in zip(visible, columns, strict=True)
        if found == best and (best or sheet is (named or visible[0]))
    ]
    others = [sheet for sheet in sheets if sheet not in used and (header_score(sheet, layout) > 1 or _has_dates(sheet))]
    if len(used) > 1 or others:
        names = [
            listed(show(sheet.name) + " (hidden)" * sheet.hidden for sheet in each) for each in (used, others) if each
        ]
        notify(f"Read {counted(len(used), 'sheet')}: {', but not '.join(names)}. To choose, use --sheet NAME.")
    return used


def _titles(sheet: Sheet, layout: Layout) -> Sequence[object]:
    return sheet.titles or (layout.header(sheet.top).titles if header_score(sheet, layout) else ())


def _with_borrowed_headers(sheets: list[Sheet], layout: Layout) -> list[Sheet]:
    """An export may run on without its header: the next sheet then starts with a date in the same column."""
    found = sheets[:1]
    for sheet in sheets[1:]:
        titles, runs_on = _titles(found[-1], layout), False
        with suppress(CfcmError):
            if (at := layout.match(titles).get(layout.date)) and sheet.top and header_score(sheet, layout) < 2:
                runs_on = len(sheet.top[0]) == len(titles) and is_date(sheet.top[0][at[0]])
        found.append(replace(sheet, titles=titles) if runs_on else sheet)
    return found


def _has_dates(sheet: Sheet) -> bool:
    with suppress(CfcmError):
        return sum(any(map(is_date, row[:30])) for row in sheet.top[:5]) > 1
    return False


def main_sheet(sheets: list[Sheet], name: str, layout: Layout) -> Sheet:
    """The sheet called `name`, or else the one whose header fits best."""
    if len(sheets) == 1:
        return sheets[0]
    if sheet := named_sheet(sheets, name):
        return sheet
    scores = [header_score(sheet, layout) for sheet in sheets]
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    best = [sheet for sheet in best if not sheet.hidden] or best
    least = len(layout.required) if len(layout.required) > 1 else 3  # a column of names alone is no rival
    if len(best) > 1 and max(scores) >= least:
        raise CfcmError(f"{best[0].place}: the sheet {best[1].name} holds such a table too. Name the right one {name}.")
    return best[0]
