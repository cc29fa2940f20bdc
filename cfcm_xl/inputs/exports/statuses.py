"""A column that tells what became of a booking is known by its header. Which of its labels count is the user's to say.

No label is taken for harmless, since no list of words can tell Unconfirmed from Confirmed in every system.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from cfcm_xl.core.checks import show
from cfcm_xl.inputs.tables.hints import CANCELLATION, REFUSAL
from cfcm_xl.inputs.values.cells import is_blank, tidy
from cfcm_xl.inputs.values.dates import is_date
from cfcm_xl.style import counted, listed

from .options import BLANK
from .selection import as_label, as_shown

_STATUS = re.compile(
    r"stat(us|ut)|(?<!e)state(?!ment)|\b[eé]tat\b|zustand|toestand|\bstage\b|\bphase\b|outcome|\bresult\b"
    r"|confirm|bevestig|bestätig|wait\W?list|^(is\W?_?)?((in)?(active|actief|aktiv|actif|valid)|geldig|firm|accepted|approved|draft)\W?$",
    re.IGNORECASE,
)
_MOST_LABELS = 40
"""A column with more different values holds no statuses, but something like dates, reasons or a country's states."""
_MOST_LABELS_SHOWN = 12
"""A note lists no more labels, so that it stays readable."""


def is_status(title: str) -> bool:
    """Return whether a header suggests a status or a cancellation."""
    return bool(_STATUS.search(title) or _speaks_against(title))


def _speaks_against(title: str) -> bool:
    return bool(CANCELLATION.search(title) or REFUSAL.search(title))


class StatusColumn:
    """This counts the bookings with each label, in a column that neither --only nor --except uses."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._rows: Counter[object] = Counter()
        self._other_rows = 0
        """These rows have a value beyond the first `_MOST_LABELS`."""

    def add(self, cell: object) -> None:
        if cell in self._rows or len(self._rows) < _MOST_LABELS or is_blank(cell):
            self._rows[cell] += 1
        else:
            self._other_rows += 1

    def add_all(self, other: "StatusColumn") -> None:
        """Take in the same column of another sheet."""
        self._rows += other._rows
        self._other_rows += other._other_rows

    def note(self) -> str | None:
        """Return a note if the bookings have a few different labels, or if only some have a cancellation filled in."""
        labels = self._labels()
        holds_dates = all(is_date(label) for label in labels if label != BLANK)
        if len(labels) > 1 and not self._other_rows and not holds_dates:
            counts = listed((f"{show(label)} on {rows:,}" for label, rows in _by_rows(labels)), _MOST_LABELS_SHOWN)
            return (
                f"All rows count, whatever is under {show(self.title)}: {counts}. Name the labels of bookings with "
                f'--only "{self.title}=A,B" or the others with --except, and requests that you turned away with '
                f'--refused; if all are bookings, add --unused "{self.title}".'
            )
        filled = labels.total() + self._other_rows - labels[BLANK]
        if filled and labels[BLANK] and _speaks_against(self.title):
            return (
                f"All rows count, although {show(self.title)} is filled in on {counted(filled, 'row')} and blank on "
                f'{labels[BLANK]:,}. If only the blank ones are bookings, add --only "{self.title}={BLANK}"; if all '
                f'are, add --unused "{self.title}".'
            )
        return None

    def _labels(self) -> Counter[str]:
        """Return the rows with each label. Spellings that a filter cannot tell apart are one label."""
        spellings: dict[str, str] = {}
        labels: Counter[str] = Counter()
        for cell, rows in self._rows.most_common():
            shown = as_shown(cell)
            labels[spellings.setdefault(as_label(shown), shown)] += rows
        return labels


def _by_rows(labels: Counter[str]) -> list[tuple[str, int]]:
    return sorted(labels.items(), key=lambda item: (-item[1], item[0]))


def status_notes(columns: Sequence[StatusColumn], cancelled: Counter[tuple[str, str]]) -> Iterator[str]:
    """Give a note on each column of statuses, over all sheets, and on any other column that speaks of cancelling.

    `cancelled` has the bookings with such a word, by the title of its column and the text of its cell.
    """
    by_title: dict[str, StatusColumn] = {}
    for column in columns:
        by_title.setdefault(column.title, StatusColumn(column.title)).add_all(column)
    notes = {title: note for title, column in by_title.items() if (note := column.note())}
    yield from notes.values()
    for title in sorted({title for title, _ in cancelled} - set(notes)):
        yield _cancelled_note(title, {text: rows for (own, text), rows in cancelled.items() if own == title})


def _cancelled_note(title: str, rows_by_text: Mapping[str, int]) -> str:
    texts = sorted(tidy(text) for text in rows_by_text)
    rows = f"{counted(sum(rows_by_text.values()), 'row')} with {listed(map(show, texts), _MOST_LABELS_SHOWN)}"
    if not title:
        return f"Counted as bookings: {rows}. If those are cancelled, give their column a header, and add --except."
    return (
        f"Counted as bookings: {rows} under {show(title)}. If those are cancelled, add --except "
        f'"{title}={",".join(texts[:_MOST_LABELS_SHOWN])}"; if not, add --unused "{title}".'
    )
