"""A line on the terminal that shows how long work is getting on."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cfcm_xl.style import printable

_WIDTH, _EVERY = 78, 0.5


class Progress:
    def __init__(self, label: str, length: int) -> None:
        self.label, self.length, self.done, self.step = label, length, 0, ""
        self._start = time.monotonic()

    def tick(self) -> None:
        """One more is done."""
        self.done, self.step = self.done + 1, ""

    def working_on(self, step: str) -> None:
        self.step = step

    def __str__(self) -> str:
        line = f"{self.label}: {self.done:,} of {self.length:,} done, {time.monotonic() - self._start:.0f} s"
        return printable(f"{line} ({self.step})" if self.step else line)[:_WIDTH]


@contextmanager
def progress(label: str, length: int) -> Iterator[Progress]:
    """It has a thread of its own, so it moves during one long step too. A log file or a pipe gets nothing."""
    shown, ended, terminal = Progress(label, length), threading.Event(), sys.stderr

    def draw() -> None:
        drawn = False
        while not ended.wait(_EVERY):
            drawn = True
            print(f"\r{shown!s:<{_WIDTH}}", end="", file=terminal, flush=True)
        print(f"\r{'':<{_WIDTH}}\r" * drawn, end="", file=terminal, flush=True)

    thread = threading.Thread(target=draw, daemon=True)
    if terminal.isatty():
        thread.start()
    try:
        yield shown
    finally:
        ended.set()
        if thread.is_alive():
            thread.join()
