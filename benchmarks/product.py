"""What users wait for: the first formula, a report, a study, a booking export, and batches."""

import compileall
import csv
import datetime as dt
import io
import random
from functools import partial
from statistics import median

import numpy as np
import openpyxl
from threadpoolctl import threadpool_limits

from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.all_cases import read_network
from cfcm_xl.inputs.files.sheets import FileFormat
from cfcm_xl.inputs.tables.columns import CORRIDORS
from cfcm_xl.reports.batch import Job, write_report
from cfcm_xl.reports.templates_in_use import Templates
from cfcm_xl.style import Style
from cfcm_xl.titles import LIMIT_COLUMNS

from .measure import in_new_process, seconds, show

HEADER = [column.name for column in CORRIDORS.usual]


def write_csv(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerow(header)
        csv.writer(file).writerows(rows)
    return path


def cfcm(*arguments):
    return in_new_process("-m", "cfcm_xl", *arguments)


def write(templates, case, path):
    """Write a report, and return the problem if there is one."""
    return write_report(templates, Style(), lambda _: None, Job(case, None, path))[1]


def first_formula():
    compileall.compile_dir("cfcm_xl", quiet=1)  # as pip does on installing, and has done for the three imports
    bare = "import numpy, scipy.linalg, xlwings"
    ours = "from cfcm_xl.udfs import CFCM_OPTIMAL_LIMITS as f; assert f(20, 15, 15, 110, 95, 175) == [[14, 7]]"
    runs = [[in_new_process("-c", code)[0] for code in (bare, ours)] for _ in range(9)]
    base, time = map(min, zip(*runs, strict=True))
    show("First formula in a new process", f"{time:.2f} s, {time / base:.2f}x the imports", "1.5x", time <= 1.5 * base)


def one_report(folder):
    template, path = Templates.load(None), folder / "report.xlsx"
    for capacity, express, standard in ((20, 15, 15), (100, 30, 70)):
        source = write_csv(folder / "one.csv", HEADER, [["A", capacity, express, standard, 110, 95, 175]])

        def report(source=source):
            (case,) = read_network([source], {}, FileFormat()).cases
            assert write(template, case, path) is None

        with threadpool_limits(1):  # in turns, so that a busy moment does not count against either
            turns = [
                (seconds(report), seconds(lambda: openpyxl.load_workbook(path).save(io.BytesIO()))) for _ in range(15)
            ]
        time, base = map(median, zip(*turns, strict=True))
        result = f"{time * 1e3:.0f} ms, {time / base:.1f}x load and save"
        show(f"A corridor report, capacity {capacity}", result, "3x", time <= 3 * base)


def report_with_history(folder):
    """Against the same corridor with its demand typed in."""
    template, days = Templates.load(None), [dt.date(2022, 1, 1) + dt.timedelta(day) for day in range(1461)]
    counts = np.random.default_rng(1).negative_binomial(12, 12 / (12 + 60), (1461, 2))
    source = write_csv(folder / "one.csv", HEADER, [["A", 100, *["negbin(60, 19)"] * 2, 110, 95, 175]])

    def report(further):
        (case,) = read_network([source], further, FileFormat()).cases
        assert write(template, case, folder / "report.xlsx") is None

    for name, limit in (("all requests", None), ("cut off by limits", 65)):
        rows = ([day, *np.minimum(pair, limit or pair), limit, limit] for day, pair in zip(days, counts, strict=True))
        history = write_csv(folder / "history.csv", ["Date", *CLASSES, *LIMIT_COLUMNS], rows)
        with threadpool_limits(1):
            base, time = (seconds(partial(report, further), 3) for further in ({}, {"History": history}))
        show(
            f"A report on four years, {name}", f"{time:.1f} s, {time / base:.1f}x no history", "20x", time <= 20 * base
        )


def batch(folder, size):
    rng = random.Random(1)

    def corridor(number):
        capacity, load, share = rng.randint(10, 100), rng.uniform(0.9, 1.4), rng.uniform(0.1, 0.9)
        means = (f"{capacity * load * part:.1f}" for part in (share, 1 - share))
        return [f"Corridor {number}", capacity, *means, rng.randint(100, 130), 95, 175]

    source = write_csv(folder / "batch.csv", HEADER, map(corridor, range(size)))
    return cfcm("report", source, "-o", folder / f"batch{size}")


def export(folder):
    rng, start = random.Random(1), dt.datetime(2023, 1, 1)
    rows = (
        [f"{start + dt.timedelta(minutes=rng.randrange(1_500_000)):%d-%m-%Y %H:%M}", *map(rng.choice, choices)]
        for choices in [(["Express", "Standard"], "123", "ABCDEFGHIJ")] * 1_000_000
    )
    source = write_csv(folder / "export.csv", ["Date", "Class", "Quantity", "Corridor"], rows)
    show(
        "cfcm demand, a million rows of CSV",
        "{:.1f} s, {:.0f} MB".format(*cfcm("demand", source, "-o", folder / "h.xlsx")),
    )


def run(folder, long):
    first_formula()
    one_report(folder)
    report_with_history(folder)
    show("cfcm study, 972 scenarios", "{:.1f} s, {:.0f} MB".format(*cfcm("study", "-o", folder / "study.xlsx")))
    export(folder)
    time, memory = batch(folder, 200)
    show("cfcm report, 200 corridors of capacity up to 100", f"{time:.1f} s, {memory:.0f} MB")
    if long:
        long_time, long_memory = batch(folder, 2000)
        ratios = f"{long_time / time:.1f}x the time, {long_memory / memory:.2f}x the memory"
        show("cfcm report, 2,000 corridors", f"{long_time:.0f} s, {long_memory:.0f} MB", ratios)
