"""The slowest work is timed beside release 1.2, which is taken from the git history. Each has one core."""

import itertools
import json
import subprocess
import sys
import tarfile
from functools import partial
from io import BytesIO
from pathlib import Path

from threadpoolctl import threadpool_limits

from cfcm_xl import udfs

from .measure import ONE_THREAD, in_new_process, seconds, show
from .slow_work import FORMULAS, PRICES, REPORTS, weeks_of_100

ROOT = Path(__file__).parent.parent
RELEASE = "46d1f3f"
TURNS = 3
"""Each report is timed so often, in turns, and its quickest run counts. The speed of a shared machine drifts."""
_ASK = """
import json, sys, time
sys.path.insert(0, sys.argv[1])
from cfcm_xl import udfs
assert udfs.__file__.startswith(sys.argv[1])
name, arguments = json.load(sys.stdin)
start = time.perf_counter()
answer = getattr(udfs, name)(*arguments)
seconds = time.perf_counter() - start
if name == "CFCM_WEEK_LIMITS":
    answer = udfs.CFCM_WEEK_REVENUE(*arguments, answer)
elif name == "CFCM_PRODUCT_LIMITS":
    answer = udfs.CFCM_PRODUCT_REVENUE(*arguments, answer)
print(json.dumps([seconds, answer]))
"""
_CFCM = "import sys; sys.path.insert(0, sys.argv.pop(1)); from cfcm_xl.cli import main; main()"


def python(*arguments, given=None):
    command = [sys.executable, "-I", "-c", *map(str, arguments)]
    done = subprocess.run(command, input=given, env=ONE_THREAD, capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def report(sources, words, output):
    """Return for each source the seconds of a report, its memory in MB, and the revenue of the best limits found."""
    arguments = [ROOT / "benchmarks/slow" / word if word.endswith(".csv") else word for word in words.split()]
    options = ["-o", output, "--jobs", 1]
    turns = [
        [run_cfcm(source, "report", *arguments, *options, environment=ONE_THREAD) for source in sources]
        for _ in range(TURNS)
    ]
    for source, runs in zip(sources, zip(*turns, strict=True), strict=True):
        # With a history, the advice is for other demand than release 1.2's, so the pair for the whole record stands in.
        answers = python(_CFCM, source, "solve", *arguments, "--json")
        yield *min(runs), sum(answer["revenue"] if "fits" in answer else _advised(answer) for answer in answers)


def _advised(answer):
    return max(answer["recommended"]["revenue"], answer.get("by_day", answer)["revenue"])


def compare(what, then, now, old, new, times, peak=None):
    """Revenue is compared as far as morning limits are proven."""
    change = new / old - 1
    result = f"{now:.1f} s, {then / now:.1f}x 1.2" + (f", {peak:.0f} MB" if peak else "")
    met = then >= times * now and (peak or 0) < 300 and change > -1e-7
    show(what, result, f"{times}x, no less revenue ({change:+.0e})", met)


def source_of(commit, folder):
    """Return a new folder within `folder` that holds the project as it was at a commit."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder / commit, filter="data")
    return folder / commit


def run_cfcm(source, *arguments, environment=None):
    """Run the command line of the project in `source`, and return its seconds and its memory in MB."""
    return in_new_process("-I", "-c", _CFCM, source, *arguments, environment=environment)


def week_formulas(lead_times):
    """Show the slowest formula on a week of up to 100 slots, for each lead time and cap."""
    for lead_time, cap in itertools.product(lead_times, (None, 0, 0.05)):
        for name, between in (("CFCM_WEEK_LIMITS", [None]), ("CFCM_WEEK_MORNING_LIMITS", [])):
            times = {}
            for kind, week in weeks_of_100():
                work = partial(getattr(udfs, name), week, *PRICES, *between, lead_time, cap)
                times[kind] = seconds(work)
                assert not str(work()).startswith("#CFCM"), work()
            slowest = max(times, key=times.get)
            what = f"{name}, lead time {lead_time}, cap {cap}"
            show(what, f"{times[slowest]:.1f} s ({slowest})", "2 s", times[slowest] <= 2)


def run(folder, long):
    released = source_of(RELEASE, folder)
    for what, (words, times) in REPORTS.items():
        (then, _, old), (now, peak, new) = report((released, ROOT), words, folder / "out")
        compare(what, then, now, old, new, times, peak)
    for what, work in FORMULAS.items():
        (then, old), (now, new) = (python(_ASK, source, given=json.dumps(work)) for source in (released, ROOT))
        compare(what, then, now, old, new, 0.8)  # no slower, within the noise of one run
    with threadpool_limits(1):
        week_formulas((2, 3, 4, 7, 14) if long else (2, 3, 4))
