"""The slowest work is timed beside release 1.1, which is taken from the git history. Each has one core."""

import json
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path

from .measure import ONE_THREAD, in_new_process, show
from .slow_work import COMMANDS, FORMULAS

ROOT = Path(__file__).parent.parent
RELEASE = "7d1e4e9"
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


def command(source, words, output):
    """Run a command, and return its seconds, its memory in MB, and the revenue of the best limits that it finds."""
    verb, *rest = (ROOT / "benchmarks/slow" / word if word.endswith(".csv") else word for word in words.split())
    options = ["-o", output] if verb == "report" else []
    time, peak = run_cfcm(source, verb, *rest, *options, environment=ONE_THREAD)
    (answer,) = python(_CFCM, source, "solve", *rest, "--json")
    return time, peak, answer.get("by_day", answer)["revenue"]


def compare(what, then, now, old, new, times, peak=None):
    """Revenue is compared as far as morning limits are proven."""
    change = new / old - 1
    result = f"{now:.1f} s, {then / now:.1f}x 1.1" + (f", {peak:.0f} MB" if peak else "")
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


def run(folder):
    released = source_of(RELEASE, folder)
    for what, words in COMMANDS.items():
        (then, _, old), (now, peak, new) = (command(source, words, folder / "out") for source in (released, ROOT))
        compare(what, then, now, old, new, 10, peak)
    for what, work in FORMULAS.items():
        (then, old), (now, new) = (python(_ASK, source, given=json.dumps(work)) for source in (released, ROOT))
        compare(what, then, now, old, new, 5)
