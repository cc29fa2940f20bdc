"""During long work, one line on the terminal shows how far it has got."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from cfcm_xl.style import printable

_LINE_WIDTH = 78
"""A wider line shows more of a name, but would wrap in a console of 80 columns, and could not be drawn over."""
_REDRAW_SECONDS = 0.5
"""A shorter wait looks livelier, but makes the line flash up during work that is quick anyway."""


class Progress:
    """This counts how many of `total` items are done, and keeps the name of the step that is under way."""

    def __init__(self, label: str, total: int) -> None:
        self.label = label
        self.total = total
        self.done = 0
        self.step = ""
        self._start = time.monotonic()

    def tick(self) -> None:
        """Count one more item as done."""
        self.done += 1
        self.step = ""

    def working_on(self, step: str) -> None:
        """Name the step that has just begun."""
        self.step = step

    def __str__(self) -> str:
        line = f"{self.label}: {self.done:,} of {self.total:,} done, {time.monotonic() - self._start:.0f} s"
        if self.step:
            line += f" ({self.step})"
        return printable(line)[:_LINE_WIDTH]


@contextmanager
def progress(label: str, total: int) -> Iterator[Progress]:
    """Yield a `Progress`, and show it on the terminal meanwhile. A log file or a pipe gets nothing.

    A thread of its own draws the line, so that it moves during one long step too.
    """
    state = Progress(label, total)
    ended = threading.Event()
    thread = threading.Thread(target=_draw_until, args=(ended, state, sys.stderr), daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield state
    finally:
        ended.set()
        if thread.is_alive():
            thread.join()


def _draw_until(ended: threading.Event, state: Progress, terminal: TextIO) -> None:
    """Keep drawing the line over itself, and wipe it out at the end."""
    was_drawn = False
    while not ended.wait(_REDRAW_SECONDS):
        was_drawn = True
        print("\r" + str(state).ljust(_LINE_WIDTH), end="", file=terminal, flush=True)
    if was_drawn:
        print("\r" + " " * _LINE_WIDTH + "\r", end="", file=terminal, flush=True)
