"""The package as users get it, run from outside the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_does_the_main_job(source, tmp_path, need):
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], check=True)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        need((ROOT / ".git").exists(), "a git checkout")
        requirement = f"git+{ROOT.as_uri()}"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", tmp_path / "site", requirement], check=True)

    def cfcm(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, "-m", "cfcm_xl", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True).stdout

    assert str(tmp_path / "site") in cfcm("doctor")
    assert len(cfcm("report", "--example", "-o", "out").splitlines()) >= 8
    cfcm("new", "mine.xlsx")
    cfcm("addin", "build", "-o", "cfcm_xl.xlam")
    shipped = {path.name for path in (tmp_path / "site/cfcm_xl/workbook_templates").iterdir()}
    assert shipped == {path.name for path in (ROOT / "workbook_templates").glob("*.xlsx")}
