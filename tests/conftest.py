import csv
import datetime as dt
import json
import os
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from threadpoolctl import threadpool_limits

from cfcm_xl import clock
from cfcm_xl.cli import main
from tests.consistency import faults
from tests.wording import check_warning

threadpool_limits(1)


@pytest.fixture(scope="session", autouse=True)
def date_before_histories():
    """Fix the date before the invented histories, so that they are neither old nor still open."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clock, "today", lambda: dt.date(2020, 1, 1))
        yield


@pytest.fixture
def today(monkeypatch):
    """Call it to fix another date."""

    def set_to(date):
        monkeypatch.setattr(clock, "today", lambda: date)

    return set_to


@pytest.fixture
def cfcm(tmp_path, monkeypatch):
    """Run the command line in an empty folder. A traceback or an inconsistent workbook fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "unexpectedly" not in result.output
        for path in (line for line in result.stdout.splitlines() if line.endswith(".xlsx")):
            assert list(faults(path)) == []
        return result

    return run


@pytest.fixture
def solve(cfcm):
    """Every warning that any test provokes is held to the rules of the first page."""

    def run(*arguments, status=0):
        results = json.loads(cfcm("solve", "--json", *arguments, status=status).stdout)
        for warning in (text for result in results for text in result["warnings"]):
            check_warning(warning)
        return results

    return run


@pytest.fixture
def write(tmp_path):
    """Save rows as CSV, or sheets of rows as a workbook."""

    def save(name, rows=None, **sheets):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        if path.suffix == ".csv":
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
            return path
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, content in (({"Corridors": rows} if rows else {}) | sheets).items():
            sheet = workbook.create_sheet(title)
            for row in content:
                sheet.append(row)
        workbook.save(path)
        return path

    return save


@pytest.fixture(scope="session")
def need():
    """Skip for want of a program, but never in CI."""

    def check(present, what):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}; see .ci/run")

    return check


@pytest.fixture
def convert(need, tmp_path):
    """Open workbooks in LibreOffice, which recalculates them, and save them in a format."""
    need(shutil.which("soffice"), "LibreOffice")

    def run(paths, form="xlsx"):
        profile, folder = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", tmp_path / "converted"
        command = ["soffice", "--headless", profile, "--convert-to", form, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return [folder / f"{Path(path).stem}.{form}" for path in paths]

    return run
