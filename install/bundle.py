"""Write the one download for Windows: `python -m install.bundle -o FOLDER`, on Linux or Windows.

It needs micromamba and pip, which fetch from wherever they are set up to. Packages stay wheels, so that Explorer has
few files to extract, and pip on the user's PC puts each where Windows wants it.
"""

import argparse
import email
import json
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

HERE = Path(__file__).resolve().parent
PACKAGE = HERE.parent / "cfcm_xl"
PYTHON = "3.13"
WINDOWS_ONLY = ["pywin32", "colorama"]
"""pip judges markers by the machine that it runs on, so these are named outright."""
NUMPY = "numpy<2.5.2"
"""NumPy 2.5.2 to 2.5.5 carry OpenBLAS 0.3.34, whose matrix product overruns the stack on AMD Zen 4 and 5 where
OPENBLAS_CORETYPE is set to Haswell (OpenBLAS issue 6021). Lift this bound once NumPy carries a mended OpenBLAS."""

_PYTHON_USED = re.compile(
    r"pythonw?\.exe|(python3\d*|vcruntime140(_1)?|msvcp140|ucrtbase|zlib)\.dll|DLLs/.*\.pyd|Lib/.*"
    r"|Library/bin/(ffi-|lib).*\.dll"
)
_PYTHON_UNUSED = re.compile(
    r"Lib/(test|idlelib|tkinter|turtledemo|sqlite3|pydoc_data|site-packages)/.*|.*\.(pyc|pdb)"
    r"|DLLs/(_ctypes_test|_test.*|xx.*|_tkinter|_sqlite3|_wmi)\.pyd"
)
_WHEELS_UNUSED = re.compile(
    r"(?!.*\.dist-info/)((.*/)?(tests?|[Dd]emos)/.*|.*\.(pyi|chm|lib)|(adodbapi|isapi|pythonwin)/.*"
    r"|PIL/_avif\..*|xlwings/(pro/.*|xlwingslib\..*))"  # xlwings PRO is not open source
)
_LICENCE = re.compile(r"[^/]*\.dist-info/(licenses/.*|(licen[cs]e|copying|notice)[^/]*)", re.IGNORECASE)


def run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"This failed, and the lines above say why: {' '.join(map(str, command))}")


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def add_python(root: Path, scratch: Path) -> list[str]:
    """Lay out conda-forge's Python, and return a line for each of its parts that is kept."""
    conda, parts = scratch / "conda", []
    channel = ["--override-channels", "-c", "conda-forge", "--platform", "win-64"]
    run("micromamba", "create", "-q", "-y", "-p", conda, *channel, f"python={PYTHON}")
    for record in sorted(conda.glob("conda-meta/*.json")):
        package = json.loads(record.read_text("utf-8"))
        files = [name.replace("\\", "/") for name in package["files"]]
        files = [name for name in files if _PYTHON_USED.fullmatch(name) and not _PYTHON_UNUSED.fullmatch(name)]
        for name in files:  # Windows finds a library beside the module that needs it, with no PATH set
            copy(conda / name, root / "files/python" / name.replace("Library/bin/", "DLLs/"))
        if files:
            shutil.copytree(
                Path(package["extracted_package_dir"], "info/licenses"), root / "licences" / package["name"]
            )
            parts.append(f"{package['name']} {package['version']}")
    return parts


def add_wheels(root: Path, scratch: Path) -> list[str]:
    """Add our wheel at the top, since Mac and web need it too, and return a line for each of the others."""
    pip, wheels = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"], root / "files/wheels"
    run(*pip, "wheel", "--no-deps", "--wheel-dir", root, HERE.parent)
    (ours,) = root.glob("*.whl")
    platform = ["--platform", "win_amd64", "--python-version", PYTHON, "--only-binary", ":all:"]
    run(*pip, "download", *platform, "--dest", scratch / "wheels", ours, NUMPY, *WINDOWS_ONLY)
    wheels.mkdir(parents=True)
    for wheel in scratch.glob("wheels/*.whl"):
        if wheel.name != ours.name:
            slim(wheel, wheels / wheel.name)
    return [add_licences(wheel, root / "licences") for wheel in (root / "files").rglob("*.whl")]


def slim(source: Path, target: Path) -> None:
    """Copy a wheel without its tests, and without what is never loaded."""
    with zipfile.ZipFile(source) as whole, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as kept:
        for name in whole.namelist():
            if name.endswith(".dist-info/RECORD"):
                lines = whole.read(name).decode().splitlines(keepends=True)
                kept.writestr(name, "".join(each for each in lines if not _WHEELS_UNUSED.fullmatch(each.split(",")[0])))
            elif not _WHEELS_UNUSED.fullmatch(name):
                kept.writestr(name, whole.read(name))


def add_licences(wheel: Path, folder: Path) -> str:
    """Copy a wheel's licences, and return its name and version. One without such a file names it in its metadata."""
    with zipfile.ZipFile(wheel) as archive:
        metadata = next(name for name in archive.namelist() if re.fullmatch(r"[^/]*\.dist-info/METADATA", name))
        about = email.message_from_bytes(archive.read(metadata))
        names = [name for name in archive.namelist() if _LICENCE.fullmatch(name) and not name.endswith("/")]
        for name in names or [metadata]:
            target = Path(
                folder, about["Name"], *(part for part in PurePosixPath(name).parts[1:] if part != "licenses")
            )
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(archive.read(name))
    return f"{about['Name']} {about['Version']}"


def write_bundle(folder: Path) -> Path:
    name = f"cfcm_xl-{runpy.run_path(str(PACKAGE / '_version.py'))['__version__']}-windows"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        root = scratch / "root"
        parts = add_python(root, scratch) + add_wheels(root, scratch)
        (root / "licences/CONTENTS.txt").write_text("\n".join(sorted(parts, key=str.lower)) + "\n", newline="\r\n")
        for text in ("install.cmd", "uninstall.cmd", "README.txt"):
            (root / text).write_text((HERE / text).read_text("ascii"), newline="\r\n")
        for script in (HERE / "installer.py", PACKAGE / "addin/windows.py"):
            copy(script, root / "files" / script.name)
        return Path(shutil.move(shutil.make_archive(str(scratch / name), "zip", root), folder / f"{name}.zip"))


def main() -> None:
    parser = argparse.ArgumentParser("python -m install.bundle", description="Write the one download for Windows.")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER", help="where to write the zip")
    folder = parser.parse_args().output
    if not shutil.which("micromamba"):
        sys.exit("micromamba is needed to fetch a Python for Windows. Install it, and put it on the PATH.")
    try:
        print(write_bundle(folder))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}. Check the folder, and the disk for space.")


if __name__ == "__main__":
    main()
