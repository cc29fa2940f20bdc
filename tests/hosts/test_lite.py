"""The wheel as an xlwings Lite plugin, in a Python that has only NumPy, SciPy and xlwings."""

import json
import subprocess
import sys
from importlib.metadata import distribution, distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from cfcm_xl import udfs
from cfcm_xl.udfs._define import FORMULAS
from tests.calls import CALLS, PRODUCTS, flat
from tests.corridors import PAPER, WEEK_TABLE
from tests.test_packaging import OFFLINE, PIP, ROOT

pytestmark = pytest.mark.slow

IN_PYODIDE = {"numpy", "scipy", "xlwings"}
OTHER_METHODS = [
    ("CFCM_MORNING_REVENUE", [*PAPER, 3]),
    ("CFCM_WEEK_LIMITS", [WEEK_TABLE, 110, 95, 175, None, 3, 0.05]),
    ("CFCM_PRODUCT_LIMITS", [4, [*PRODUCTS[:3], ["C", 80, 2, 4]], 175]),
    ("CFCM_PRODUCT_REVENUE", [40, [*PRODUCTS[:3], ["C", 80, 40, 14]], 175, [[2, 2, 38]]]),
]
BAD = [("CFCM_REVENUE", [20.5, *PAPER[1:]]), ("CFCM_REVENUE", [*PAPER, "#N/A"])]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([*PIP, "install", *OFFLINE, "--target", folder, ROOT], check=True)
    for package in map(distribution, IN_PYODIDE):
        for top in {file.parts[0] for file in package.files} - {".."}:
            (folder / top).symlink_to(package.locate_file(top))
    return folder


@pytest.fixture(scope="module")
def lite(site):
    command = [sys.executable, "-I", "-S", Path(__file__).with_name("lite") / "drive.py", site]
    done = subprocess.run(command, input=json.dumps([*CALLS, *OTHER_METHODS, *BAD]), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_every_formula_is_offered_with_its_help(lite):
    assert sorted(lite["offered"]) == udfs.__all__
    for formula in FORMULAS:
        arguments = [
            ["arg", each.name, {"ndim": 2, "err_to_str": True, "doc": each.help}] for each in formula.arguments
        ]
        assert lite["offered"][formula.name] == [formula.name, formula.help, [*arguments, ["func", {}]]]


def test_the_answers_are_those_on_windows_and_bad_input_raises(lite):
    *results, fraction, error = lite["results"]
    for (name, arguments), result in zip([*CALLS, *OTHER_METHODS], results, strict=True):
        assert flat(result) == pytest.approx(flat(getattr(udfs, name)(*arguments))), name
    assert fraction == {"raised": "capacity is 20.5. Enter a whole number from 1 to 1,000."}
    assert error["raised"].startswith("express_limit is #N/A")


def test_no_thread_no_process_and_no_64_bit_index(lite):
    assert lite["started"] == []
    assert len(lite["indexes"]) > 10
    assert [place for place, too_wide in lite["indexes"] if too_wide] == []


@pytest.mark.parametrize("platform", ["emscripten", "win32", "darwin", "linux"])
def test_pyodide_alone_goes_without_the_other_dependencies(site, platform):
    (wheel,) = distributions(name="cfcm_xl", path=[str(site)])
    required = [Requirement(line) for line in wheel.requires if "extra" not in line]
    needed = {each.name for each in required if not each.marker or each.marker.evaluate({"sys_platform": platform})}
    assert needed == (IN_PYODIDE if platform == "emscripten" else {each.name for each in required})
    assert "py3-none-any" in wheel.read_text("WHEEL")
