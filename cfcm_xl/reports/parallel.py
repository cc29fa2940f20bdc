"""Running many small jobs on all cores, in order and in bounded memory."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from .saving import WRITING

T = TypeVar("T")
R = TypeVar("R")

MOST_WORKERS = 61
"""Windows cannot wait on more."""
_JOBS_PER_WORKER = 6
"""Starting a process costs about as much as this many reports."""


def worker_count(jobs: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(min(cores, jobs // _JOBS_PER_WORKER, MOST_WORKERS), 1)


def _start_worker(lifeline: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops the batch
    threadpool_limits(1)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Any) -> None:
    """The pipe closes when the parent stops early, or is killed. A file that is being written is finished first."""
    with suppress(EOFError, OSError):
        lifeline.recv()
    with WRITING:
        os._exit(1)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new worker inherits this, so Ctrl-C cannot catch it while it still imports. Windows has no such mask."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def each(function: Callable[[T], R], items: Iterable[T], workers: int) -> Generator[R, None, None]:
    """Workers are always spawned, as on Windows, so every system runs the same code."""
    if workers == 1:
        yield from map(function, items)
        return
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pending: deque[Future[R]] = deque()
    with held, lifeline, ProcessPoolExecutor(workers, context, _start_worker, (lifeline,)) as pool:
        try:
            for item in items:
                with _interrupts_held():
                    pending.append(pool.submit(function, item))
                if len(pending) > 8 * workers:
                    yield _result(pending.popleft())
            while pending:
                yield _result(pending.popleft())
        except BaseException:
            held.close()
            raise


def _result(future: Future[R]) -> R:
    """On Windows, Ctrl-C does not end a wait that has no timeout."""
    while not wait([future], 0.2).done:
        pass
    return future.result()
