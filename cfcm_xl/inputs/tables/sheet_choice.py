"""It is decided here which sheet holds which table."""

from collections.abc import Iterable

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.names import key, nearest

from .layout import Layout

_NEAR_SHEET_NAME = 0.85
"""A sheet name with this likeness to ours is refused as a slip. Less would refuse sheets of the user's own."""
_COLUMNS_OF_A_RIVAL = 3
"""Where one column is all that is required, a second sheet needs this many to raise doubt: a list of names does not."""


def named_sheet(sheets: Iterable[Sheet], name: str) -> Sheet | None:
    """Return the sheet with this name, in any case, singular or plural."""
    return next((sheet for sheet in sheets if key(sheet.name).rstrip("s") == key(name).rstrip("s")), None)


def check_sheet_name(sheets: Iterable[Sheet], name: str) -> None:
    """Refuse a sheet whose name is close to `name`, since it would otherwise be passed over without a word."""
    for sheet in sheets:
        if nearest(sheet.name, [name], _NEAR_SHEET_NAME):
            raise CfcmError(
                f"{sheet.place}: the sheet name {show(sheet.name)} is not known. If it means {name}, write that; "
                "if not, give it a clearly different name."
            )


def header_score(sheet: Sheet, layout: Layout) -> int:
    """Return how many columns of a layout a sheet has. One that cannot be read is no reason to refuse the others."""
    try:
        return layout.score(sheet.top)
    except CfcmError:
        return 0


def holds_table(sheet: Sheet, layout: Layout) -> bool:
    """Return whether a sheet can be read, and has every required column of a layout."""
    return header_score(sheet, layout) > 0 and layout.fits(sheet.top)


def main_sheet(sheets: list[Sheet], layout: Layout) -> Sheet:
    """Return the sheet that is named after the table, or else the one whose header fits best."""
    if len(sheets) == 1:
        return sheets[0]
    if named := named_sheet(sheets, layout.name):
        return named
    scores = [header_score(sheet, layout) for sheet in sheets]
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    best = [sheet for sheet in best if not sheet.hidden] or best
    enough = len(layout.required) if len(layout.required) > 1 else _COLUMNS_OF_A_RIVAL
    if len(best) > 1 and max(scores) >= enough:
        raise CfcmError(
            f"{best[0].place}: the sheet {best[1].name} holds such a table too. Name the right one {layout.name}."
        )
    return best[0]
