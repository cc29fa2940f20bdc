"""These functions time work, in this process or in a new one, and show the result."""

import os
import subprocess
import sys
import time

from cfcm_xl.core.no_shows import binomials
from cfcm_xl.core.yard.flows import cached_arrivals, cached_flows

ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}


def seconds(work, repeats=1):
    """Return the time of the quickest of some runs, each with the solver's cache cleared."""
    times = []
    for _ in range(repeats):
        cached_flows.cache_clear()
        cached_arrivals.cache_clear()
        binomials.cache_clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_new_process(*arguments, environment=None):
    """Run Python, and return the seconds and the peak memory in MB of its largest process. This needs Linux."""
    # Through a bare launcher, since a process starts with its parent's peak memory on record.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    )
    command = [sys.executable, "-c", launcher, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | (environment or {}), capture_output=True, text=True, check=True)
    return tuple(map(float, done.stdout.split()))


def show(what, result, target="", met=None):
    if met is not None:
        target += ": met" if met else ": NOT MET"
    print(f"{what:<57} {result:<37} {target}", flush=True)


def ratio(what, time, base, of, most):
    show(what, f"{time:.3g} s, {time / base:,.1f}x {of}", f"{most:,}x", time <= most * base)


def memory(what, code, most=300):
    peak = in_new_process("-c", code, environment=ONE_THREAD)[1]
    show(f"{what}, peak memory", f"{peak:.0f} MB", f"{most} MB", peak < most)
