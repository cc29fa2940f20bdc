"""The Windows download, the real xlwings DLL and its COM server, under Wine, in a folder with a space and accents.

The tests follow one user in order: install, use, upgrade, remove.
"""

import json
import os
import re
import shutil
import subprocess
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis import analyze_module

from cfcm_xl import __version__, udfs
from cfcm_xl.udfs._define import FORMULAS
from tests.calls import CALLS, flat
from tests.corridors import HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE
from tests.workbooks import text

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
HOME = r"C:\Zoë Müller"
PYTHON = rf"{HOME}\Local\cfcm_xl\env\Scripts\python.exe"
INSTALL, FROM_CHECKOUT = r"cfcm download\install.cmd", r"cfcm checkout\install\install.cmd"
NA, SPILL, MISSING = ({"error": code} for code in (-2146826246, -2146826243, -2147352572))


class Windows:
    """It has no Python on its PATH or in its registry, and no package index."""

    def __init__(self, prefix):
        self.drive = Path(prefix, "drive_c")
        self.home, self.zip = self.drive / HOME[3:], self.drive / f"cfcm_xl-{__version__}-windows.zip"
        self.addin = self.home / "Roaming/Microsoft/Excel/XLSTART/cfcm_xl.xlam"
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("PIP_", "PYTHON"))
        }
        self.environment |= {"WINEPREFIX": prefix, "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8", "PIP_NO_INDEX": "1"}

    def start(self, *command, **environment):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.Popen(["wine", *command], env=self.environment | environment, cwd=self.home, **pipes)

    def run(self, *command, status=0, stdin="", **environment):
        """Wine's own services may keep the pipe open, so its end is not waited for."""
        with self.start(*command, **environment) as process:
            process.stdin.write(stdin.encode())
            process.stdin.close()
            os.set_blocking(process.stdout.fileno(), False)
            said, running, deadline = b"", True, time.monotonic() + 900
            while running:
                running = process.poll() is None
                if time.monotonic() > deadline:
                    process.kill()
                time.sleep(0.02)
                said += process.stdout.read() or b""
        output = said.decode("cp1252", "replace")
        assert process.returncode == status, output
        return output

    def boot(self):
        self.quietly("wineserver", "--persistent")
        self.quietly("wineboot")
        for name, folder in (("APPDATA", "Roaming"), ("LOCALAPPDATA", "Local")):
            self.run("reg", "add", r"HKCU\Volatile Environment", "/v", name, "/d", rf"{HOME}\{folder}", "/f")

    def switch_off(self):
        self.quietly("wineserver", "--kill")
        self.quietly("wineserver", "--wait")

    def quietly(self, *command):
        subprocess.run(command, env=self.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    @contextmanager
    def download(self):
        folder = self.home / "cfcm download"
        zipfile.ZipFile(self.zip).extractall(folder)
        try:
            yield folder
        finally:
            shutil.rmtree(folder)

    def click(self, script, *arguments, **options):
        return self.run("cmd", "/c", rf"{HOME}\{script}", *arguments, **options)

    def cfcm(self, *arguments, status=0):
        return self.run(rf"{HOME}\Local\cfcm_xl\env\Scripts\cfcm.exe", *arguments, status=status)

    def works(self):
        """Whether the installed add-in's own command gets the paper's answer."""
        return self.call([["cfcm_xl.udfs", "CFCM_REVENUE", PAPER]])["results"] == [pytest.approx(PAPER_REVENUE)]

    @contextmanager
    def registry(self, *entries):
        """Each entry is a key, a name and a value. The keys are deleted afterwards."""
        for key, name, value in entries:
            kind = "REG_DWORD" if isinstance(value, int) else "REG_SZ"
            self.run("reg", "add", key, "/v", name, "/t", kind, "/d", str(value), "/f")
        try:
            yield
        finally:
            for key in sorted({key for key, _, _ in entries}, reverse=True):
                self.run("reg", "delete", key, "/f")

    def call(self, calls):
        """With the launch command that the installed add-in's VBA gives."""
        vba = Interpreter()
        vba.add_module(next(m[3] for m in VBA_Parser(str(self.addin)).extract_macros() if "CfcmSettings" in m[2]))
        job = {"command": vba.run("CfcmLaunchCommand"), "dll_folder": vba.run("CfcmDllFolder"), "calls": calls}
        output = self.run(PYTHON, "-I", f"Z:{ROOT}/tests/hosts/wine/drive.py", stdin=json.dumps(job))
        return json.loads(output.splitlines()[-1])


@pytest.fixture(scope="module")
def windows(need):
    prefix = os.environ.get("CFCM_WINE_PREFIX")
    need(prefix and shutil.which("wine"), "Wine, and CFCM_WINE_PREFIX made by tests/hosts/wine/prepare")
    machine = Windows(prefix)
    shutil.rmtree(machine.home, ignore_errors=True)
    machine.home.mkdir()
    (machine.home / "numpy.py").write_text("raise SystemExit('a stray file in the current folder was imported')")
    try:
        machine.boot()
        with machine.download():
            assert "Done. You can delete the download." in machine.click(INSTALL, stdin="\n")
        yield machine
    finally:
        machine.switch_off()


def test_the_download_is_small_and_has_the_wheel_and_every_licence(windows):
    archive = zipfile.ZipFile(windows.zip)
    names = archive.namelist()
    assert windows.zip.stat().st_size < 100e6
    assert max(map(len, names)) < 120  # Explorer extracts no path longer than 260
    assert f"cfcm_xl-{__version__}-py3-none-any.whl" in names
    contents = [line.split()[0] for line in archive.read("licences/CONTENTS.txt").decode().splitlines()]
    assert {"python", "openssl", "numpy", "scipy", "xlwings", "pywin32", "pip"} <= set(contents)
    assert all(any(re.match(f"licences/{each}/.*[^/]$", name) for name in names) for each in contents)
    assert not any(b"https://conda" in archive.read(name) for name in names)


def test_a_report_and_the_doctor_work_with_the_download_gone(windows):
    assert "FAIL" not in windows.cfcm("doctor")
    windows.cfcm("new", "mine.xlsx")
    windows.cfcm("report", "--example", "-o", "example reports")
    assert "Summary" in openpyxl.load_workbook(windows.home / "example reports/Paper example.xlsx")


def test_from_inside_the_zip_or_with_a_wrong_option_it_says_what_to_do(windows):
    zipfile.ZipFile(windows.zip).extract("install.cmd", windows.home / "Temp1_cfcm.zip")  # as Explorer does
    assert "choose Extract All" in windows.click(r"Temp1_cfcm.zip\install.cmd", "/quiet", status=1)
    assert "only option is /quiet" in windows.click(r"Temp1_cfcm.zip\install.cmd", "/silent", status=1)


def test_every_formula_through_the_dll(windows):
    odd = [
        [*PAPER, MISSING, 7],
        [*PAPER, NA],
        [*PAPER, None, None, SPILL],
        [20, [[3], [NA]], *PAPER[2:]],
        [20, 15, 15, True, 95, 175],
    ]
    answer = windows.call([["cfcm_xl.udfs", *call] for call in [*CALLS, *(("CFCM_REVENUE", each) for each in odd)]])
    for (name, arguments), result in zip(CALLS, answer["results"], strict=False):
        assert flat(result) == pytest.approx(flat(getattr(udfs, name)(*arguments))), name
    omitted, *errors = answer["results"][len(CALLS) :]
    assert omitted == pytest.approx(PAPER_REVENUE)
    assert [error.split(". ")[0].removeprefix("#CFCM: ") for error in errors] == [
        "express_limit is #N/A",
        "lead_time is #SPILL!",
        "express_demand (row 2, column 1) is #N/A",
        "express_fare is TRUE, which is not a number",
    ]


def test_import_functions_of_stock_xlwings_writes_valid_wrappers(windows):
    answer = windows.call([])
    wrappers = answer["stock_wrappers"]
    assert set(re.findall(r"^Function (\w+)", wrappers, re.MULTILINE)) == set(udfs.__all__)
    assert answer["categories"] == ["CFCM"]
    assert wrappers.count('CommandBars("Standard")') == sum(formula.many_cases for formula in FORMULAS)
    assert [
        p.message for p in analyze_module(wrappers + "Function XLPy()\nEnd Function\n") if p.severity.value == "error"
    ] == []


def test_the_ribbon_finds_its_workbooks_and_starts_reports(windows, write):
    calls = [
        ["cfcm_xl.addin.buttons", "workbook_file", ["calculator"]],
        ["cfcm_xl.addin.buttons", "scratch_file", ["My corridors"]],
    ]
    calculator, scratch = windows.call(calls)["results"]
    assert (windows.home / calculator.removeprefix(HOME + "\\").replace("\\", "/")).exists()
    assert scratch.endswith("\\My corridors.xlsx")
    copy = windows.drive / scratch[3:].replace("\\", "/")
    shutil.copy(write("in.xlsx", PAPER_TABLE), copy)
    no_explorer = "explorer.exe=d"  # there is no screen for the window that shows the reports
    start = "import subprocess, sys; subprocess.CREATE_NEW_CONSOLE = 0;"  # Wine has no screen for a new window here
    start += "from cfcm_xl.addin.buttons import start_reports; start_reports(*sys.argv[1:])"
    windows.run(PYTHON, "-I", "-c", start, scratch, HOME, "€", WINEDLLOVERRIDES=no_explorer)
    deadline = time.monotonic() + 120
    while copy.parent.exists() and time.monotonic() < deadline:
        time.sleep(0.2)
    assert not copy.parent.exists()
    assert "€2,063" in text(openpyxl.load_workbook(windows.home / "CFCM reports/Paper.xlsx")["Summary"])


def test_a_batch_on_windows_passes_a_report_that_is_open(windows, write):
    shutil.copy(write("in.csv", [HEADER, *([name, *PAPER] for name in ("CON", "Open", "open"))]), windows.home)
    windows.cfcm("report", "in.csv", "-o", "out")
    for report in (windows.home / "out").iterdir():
        if report.name != "Open.xlsx":
            report.unlink()
    earlier = (windows.home / "out/Open.xlsx").read_bytes()
    hold = "import subprocess, sys; file = open('out/Open.xlsx', 'r+b');"
    hold += "sys.exit(subprocess.call(sys.argv[1:]))"
    command = [PYTHON, "-I", "-m", "cfcm_xl", "report", "in.csv", "-o", "out", "--jobs", "2"]
    assert "Close it if it is open in Excel" in windows.run(PYTHON, "-I", "-c", hold, *command, status=1)
    assert (windows.home / "out/Open.xlsx").read_bytes() == earlier
    assert {path.name for path in (windows.home / "out").iterdir()} == {
        "_CON.xlsx",
        "Open.xlsx",
        "open (2).xlsx",
        "portfolio.xlsx",
    }


def test_doctor_finds_each_broken_link(windows):
    assert "was not installed" not in windows.cfcm("addin", "uninstall")
    assert re.search(r"FAIL Add-in: .* is missing\. Close Excel", windows.cfcm("doctor", status=1))
    windows.cfcm("addin", "install")
    dll = next(windows.home.glob("Local/cfcm_xl/env/xlwings64-*.dll"))
    hidden = dll.rename(dll.with_suffix(".gone"))
    report = windows.cfcm("doctor", status=1)
    hidden.rename(dll)
    assert "FAIL xlwings DLL" in report
    assert "OK   Add-in" in report


def test_check_installation_tells_the_doctor_that_excel_refused_the_help(windows):
    """With the very command line that the button's VBA gives to Windows."""
    modules = {name.split(".")[0]: code for _, _, name, code in VBA_Parser(str(windows.addin)).extract_macros()}
    (line,) = re.findall(r"Shell (.*), vbNormalFocus", re.sub(r" _\s+", " ", modules["CfcmRibbon"]))
    line = line.replace('Environ$("ComSpec")', '"cmd.exe"').replace("/k", "/c")
    for status, expected in (("1004", "FAIL Help in .* error 1004\\."), ("ok", "OK   Help in")):
        vba = Interpreter()
        vba.add_module(modules["CfcmSettings"])
        vba.add_module(
            f"Function Pressed()\nPressed = {line.replace('CfcmHelpStatus()', json.dumps(status))}\nEnd Function"
        )
        start = "import json, subprocess, sys; subprocess.run(json.load(sys.stdin))"
        assert re.search(expected, windows.run(PYTHON, "-I", "-c", start, stdin=json.dumps(vba.run("Pressed"))))


DEFENDER = r"HKLM\Software\Policies\Microsoft\Windows Defender"
ATTACK_SURFACE = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR"
CHILD_PROCESSES, WIN32_CALLS = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
POLICY, OWN = r"HKCU\Software\Policies\Microsoft\Office\16.0", r"HKCU\Software\Microsoft\Office\16.0"


def test_doctor_says_what_to_ask_it_for_and_changes_nothing(windows):
    with windows.registry(
        (rf"{ATTACK_SURFACE}\Rules", CHILD_PROCESSES, "1"),
        (rf"{DEFENDER}\Policy Manager", "ASRRules", f"01443614-cd74-433a-b99e-2ecdc07bfc25=1|{WIN32_CALLS}=6"),
        (rf"{POLICY}\Excel\Security", "requireaddinsig", 1),
        (rf"{OWN}\Excel\Security\Trusted Locations", "AllLocationsDisabled", 1),
    ):
        before = windows.run("reg", "query", DEFENDER, "/s") + windows.run("reg", "query", POLICY, "/s")
        failed = re.findall(r"FAIL (.*)", windows.cfcm("doctor", status=1))
        assert windows.run("reg", "query", DEFENDER, "/s") + windows.run("reg", "query", POLICY, "/s") == before
    expected = [
        r"Policy: Defender blocks Office from starting child processes\. Ask IT to exclude .*pythonw\.exe from",
        r"Policy: Defender blocks Win32 calls from macros\. Ask IT to exclude .*cfcm_xl\.xlam from",
        r"Policy: Add-ins must be signed \(.*RequireAddinSig\)\. Ask IT to sign",
        r"Policy: Trusted locations are switched off .* Change it in the Trust Center, or ask IT",
    ]
    assert all(re.match(*pair) for pair in zip(expected, failed, strict=True)), failed


def test_doctor_passes_a_rule_that_is_audited_excluded_or_overruled(windows):
    with windows.registry(
        (rf"{ATTACK_SURFACE}\Rules", CHILD_PROCESSES, "1"),
        (rf"{ATTACK_SURFACE}\ASROnlyExclusions", r"C:\*\cfcm_xl\env", "0"),
        (rf"{ATTACK_SURFACE}\Rules", WIN32_CALLS, "2"),
        (rf"{POLICY}\Excel\Security", "requireaddinsig", 0),
        (rf"{OWN}\Excel\Security", "RequireAddinSig", 1),
    ):
        assert "OK   Policy" in windows.cfcm("doctor")


def test_a_running_excel_gets_a_message(windows):
    with windows.download() as folder:
        excel = shutil.copy(folder / "files/python/python.exe", folder / "files/python/EXCEL.EXE")
        with windows.start(excel, "-c", "print('ready', flush=True); input()") as running:
            assert any(b"ready" in line for line in running.stdout)
            assert "Excel is running" in windows.click(INSTALL, "/quiet", status=1)
            assert "Excel is running" in windows.click(r"cfcm download\uninstall.cmd", "/quiet", status=1)
            assert "Excel is running" in windows.cfcm("addin", "install", status=1)
            running.stdin.close()


ARM = "import sysconfig; sysconfig.get_platform = lambda: 'win-arm64'"
FREE_THREADED = "import sysconfig; sysconfig.get_config_vars()['Py_GIL_DISABLED'] = 1"


def test_a_checkout_installs_with_the_users_own_python_and_looks_past_the_wrong_ones(windows):
    """This leaves what 1.0 and 1.1 left: an environment that rests on the user's Python.

    Environments that say they are ARM64 or free-threaded stand in for such builds.
    """
    shutil.copytree(ROOT, windows.home / "cfcm checkout", ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    (windows.home / "cfcm checkout/cfcm_xl/_version.py").write_text('__version__ = "0.9.0"\n')
    with windows.download() as folder:
        shutil.copytree(folder / "files", windows.home / "own")
    copying = windows.home / "own/python/Lib/shutil.py"  # venv and hatchling reach a call there that Wine 8 lacks
    copying.write_bytes(copying.read_bytes().replace(b'hasattr(_winapi, "CopyFile2")', b"False"))
    own = rf"{HOME}\own\python\python.exe"
    for name, pretence in (("arm", ARM), ("free", FREE_THREADED)):
        windows.run(own, "-m", "venv", "--without-pip", name)
        (windows.home / name / "Lib/site-packages/kind.pth").write_text(pretence)
    wrong = rf"{HOME}\arm\Scripts;{HOME}\free\Scripts"
    for path in ("", wrong):
        assert "python.org/downloads" in windows.click(FROM_CHECKOUT, "/quiet", status=1, WINEPATH=path)
    shutil.copytree(windows.drive / "build tools", windows.home / "own/wheels", dirs_exist_ok=True)
    wheels = "file:///" + quote(rf"{HOME}\own\wheels".replace("\\", "/"), safe="/:")
    with windows.registry((r"HKCU\Software\Python\PythonCore\3.13\InstallPath", "ExecutablePath", own)):
        assert "cfcm_xl 0.9.0" in windows.click(FROM_CHECKOUT, "/quiet", WINEPATH=wrong, PIP_FIND_LINKS=wheels)
    assert not (windows.home / "Local/cfcm_xl/env/python").exists()
    assert windows.works()


def test_a_failed_upgrade_leaves_the_old_version_working(windows):
    addin = windows.addin.read_bytes()
    with windows.download() as folder:
        next(folder.glob("files/wheels/scipy-*")).unlink()
        assert "Nothing was changed" in windows.click(INSTALL, "/quiet", status=1)
    assert {path.name for path in (windows.home / "Local/cfcm_xl").iterdir()} == {"env", "uninstall.cmd"}
    assert (windows.addin.read_bytes(), windows.works()) == (addin, True)


def test_an_interrupted_upgrade_leaves_it_working_and_the_next_one_finishes(windows):
    ours = windows.home / "Local/cfcm_xl"
    with windows.download():
        with windows.start("cmd", "/c", rf"{HOME}\{INSTALL}", "/quiet") as first:
            while not (ours / "env.new/Lib/site-packages/cfcm_xl").exists():
                assert first.poll() is None
                time.sleep(0.1)
            assert "already running" in windows.click(INSTALL, "/quiet", status=1)
            windows.switch_off()
        windows.boot()
        assert "0.9.0" in windows.cfcm("--version")
        assert windows.works()
        with windows.registry((rf"{POLICY}\Excel\Security", "requireaddinsig", 1)):
            assert "installed, but a check failed" in windows.click(INSTALL, "/quiet", status=2)
    shutil.rmtree(windows.home / "own")
    assert f"cfcm_xl {__version__}" in windows.cfcm("doctor")
    assert {path.name for path in ours.iterdir()} == {"env", "uninstall.cmd"}
    assert windows.works()


def test_the_uninstaller_stops_for_a_workbook_in_the_private_python(windows):
    theirs = windows.home / "Local/cfcm_xl/env/Scripts/mine.xlsx"
    theirs.write_text("my work")
    assert "where it would be lost" in windows.click(r"Local\cfcm_xl\uninstall.cmd", "/quiet", status=1)
    assert theirs.read_text() == "my work"
    assert windows.addin.exists()
    theirs.unlink()


def test_the_installed_uninstaller_removes_all_that_was_added_and_no_more(windows):
    windows.addin.with_name("personal.xlsb").write_text("the user's")
    assert "is removed" in windows.click(r"Local\cfcm_xl\uninstall.cmd", "/quiet")
    assert [path.name for path in windows.addin.parent.iterdir()] == ["personal.xlsb"]
    ours, deadline = windows.home / "Local/cfcm_xl", time.monotonic() + 60
    while ours.exists() and time.monotonic() < deadline:  # the uninstaller itself goes just after it ends
        time.sleep(0.1)
    assert not ours.exists()
