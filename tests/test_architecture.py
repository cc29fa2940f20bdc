"""Imports flow one way."""

import ast
import graphlib
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import cfcm_xl

PACKAGE = Path(__file__).parent.parent / "cfcm_xl"
LAYERS = [
    "_version",
    "clock",
    "interrupts",
    "core",
    "api",
    "case",
    "names",
    "weekdays",
    "year",
    "titles",
    "style",
    "inputs",
    "advice",
    "udfs",
    "lite",
    "reports",
    "headless",
    "addin",
    "commands",
    "cli",
    "window",
    "__main__",
]


def imports(path):
    """Each imported module, as its parts."""
    here = path.relative_to(PACKAGE.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [
                *(here[: len(here) - node.level + 1] if node.level else ()),
                *filter(None, (node.module or "").split(".")),
            ]
            yield from ([*base, alias.name] for alias in node.names)


def layer(parts):
    return parts[0].removesuffix(".py").replace("__version__", "_version").replace("__init__", "headless")


def test_nothing_imports_upward():
    upward = [
        (path.name, ".".join(parts))
        for path in PACKAGE.rglob("*.py")
        for parts in imports(path)
        if parts[0] == "cfcm_xl"
        and LAYERS.index(layer(parts[1:])) > LAYERS.index(layer(path.relative_to(PACKAGE).parts))
    ]
    assert upward == []


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside a function count too. The top of the package is left out: it loads its names on first use."""
    paths = {module_name(path): path for path in PACKAGE.rglob("*.py")}
    del paths["cfcm_xl"]
    graph = {}
    for name, path in paths.items():
        imported = (".".join(parts) if ".".join(parts) in paths else ".".join(parts[:-1]) for parts in imports(path))
        graph[name] = {other for other in imported if other in paths and other != name}
    assert "cfcm_xl.advice.recommend" in graph["cfcm_xl.advice.corridor_advice"]
    graphlib.TopologicalSorter(graph).prepare()  # a circle raises CycleError, which lists it


def test_the_folders_of_the_tests_mirror_the_package():
    tests = Path(__file__).parent
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")} - {Path("hosts")}
    assert [folder for folder in folders if not (PACKAGE / folder).is_dir()] == []


def test_the_core_needs_numpy_and_scipy_alone():
    used = {
        parts[0]
        for path in (*(PACKAGE / "core").rglob("*.py"), *(PACKAGE / "api").glob("*.py"))
        for parts in imports(path)
    }
    assert used - set(sys.stdlib_module_names) == {"cfcm_xl", "numpy", "scipy"}


def used_by(part):
    paths = list((PACKAGE / part).rglob("*.py")) or [PACKAGE / f"{part}.py"]
    return {".".join(parts).removeprefix("cfcm_xl.") for path in paths for parts in imports(path)}


@pytest.mark.parametrize(
    ("part", "unknown"),
    [
        ("core/yard", ("core.limits", "core.history", "core.studies")),
        ("core/limits", ("core.history", "core.studies")),
        ("inputs/values", ("inputs.files", "inputs.tables")),
        ("inputs/files", ("inputs.tables", "inputs.exports")),
        ("inputs/tables", ("inputs.exports",)),
        ("advice", ("inputs", "openpyxl", "click")),
        # Deciding knows no what-ifs and no words, and wording calls no search.
        ("advice/recommend", ("advice.what_ifs", "advice.words", "style")),
        ("advice/recommend_group", ("advice.what_ifs", "advice.words", "style")),
        ("advice/recommendation", ("advice.what_ifs", "advice.words", "style")),
        ("advice/what_ifs", ("advice.words", "style")),
        ("advice/words", ("core.limits.best", "core.limits.by_day", "core.limits.morning", "core.studies.policies")),
        ("reports/content", ("openpyxl",)),
        ("reports/engine/fields", ("openpyxl",)),
    ],
)
def test_what_a_part_does_not_know(part, unknown):
    assert [name for name in used_by(part) if name.startswith(unknown)] == []


@pytest.mark.parametrize(
    ("part", "known"),
    [
        ("reports/engine", ("reports.engine", "core.checks", "inputs.files", "names", "style")),
        ("inputs/files", ("inputs.files", "inputs.values", "core.checks", "names")),
        (
            "reports/content",
            ("reports.content", "reports.engine.fields", "advice", "case", "core", "inputs", "titles", "style"),
        ),
        # The simulation shares no code with the chain, so each checks the other.
        ("core/yard/day_by_day", ("core.model", "core.demand", "core.yard.disruptions")),
        ("core/yard/desk_by_day", ("core.model", "core.demand", "core.yard.day_by_day", "core.yard.disruptions")),
        ("core/yard/disruptions", ("core.model", "core.demand")),
        ("core/studies/simulation", ("core.checks", "core.corridor", "core.demand", "core.yard.day_by_day")),
    ],
)
def test_all_that_a_part_knows_of_the_package(part, known):
    ours = [name for name in used_by(part) if name.split(".")[0] in LAYERS[1:]]
    assert [name for name in ours if not name.startswith(known)] == []


@pytest.mark.slow
def test_imports_stay_light():
    def loaded(module):
        code = f"import sys, {module}; print(*sys.modules)"
        return set(
            subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
        )

    assert not loaded("cfcm_xl; cfcm_xl.standard_stop") & {
        "xlwings",
        "openpyxl",
        "click",
        "scipy.stats",
        "scipy.optimize",
    }
    assert not (loaded("cfcm_xl.udfs") - loaded("xlwings")) & {"openpyxl", "click", "scipy.stats", "scipy.optimize"}


def test_every_public_name_loads_without_the_readers_and_writers_of_files():
    hidden = "import sys; sys.modules.update(dict.fromkeys(['openpyxl', 'click', 'xlwings', 'defusedxml']))"
    done = subprocess.run([sys.executable, "-c", f"{hidden}\nfrom cfcm_xl import *"], capture_output=True, text=True)
    assert done.stderr == ""


def test_each_public_name_is_what_a_type_checker_is_told():
    """The names are sought at run time, and several modules have a Day or a Member."""
    told = {parts[-1]: ".".join(parts[:-1]) for parts in imports(PACKAGE / "__init__.py") if parts[0] == "cfcm_xl"}
    assert set(told) == set(cfcm_xl.__all__) <= set(dir(cfcm_xl))
    assert [name for name in told if getattr(cfcm_xl, name) is not getattr(import_module(told[name]), name)] == []


@pytest.mark.slow
def test_a_worker_keeps_to_one_thread_whatever_it_loads_later():
    code = "import multiprocessing, threadpoolctl; from cfcm_xl.reports.parallel import _start_worker;"
    code += "ends = multiprocessing.Pipe(); _start_worker(ends[0]); import cfcm_xl.headless, os;"
    code += "print({pool['num_threads'] for pool in threadpoolctl.threadpool_info()}, flush=True); os._exit(0)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "{1}\n"
