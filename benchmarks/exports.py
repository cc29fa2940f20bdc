"""Reading a booking export: invented bookings in a workbook of 12 columns, laid out as Excel writes one."""

import contextlib
import datetime as dt
import io
import random
import zipfile

import openpyxl

from cfcm_xl.cli import main

from .against_release import RELEASE, ROOT, run_cfcm, source_of
from .measure import ratio, seconds, show

_HEADER = [
    "Booking",
    "Date",
    "Class",
    "Quantity",
    "Corridor",
    "Customer",
    "From",
    "To",
    "Size",
    "Kg",
    "Price",
    "Status",
]
EVERY_SETTING = [
    "--booking=Booking",
    "--version=Price",
    "--type=Size",
    "--only=Status=Name 0,Name 1",
    "--except=To=Name 3",
]
_WORDS = [*_HEADER, "Express", "Standard", *(f"Name {number}" for number in range(500))]
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_STRINGS = (
    b'<Override PartName="/xl/sharedStrings.xml" '
    b'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/>'
)


def write_export(path, rows):
    rng, book, skeleton = random.Random(1), openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["B1"] = "text", dt.datetime(2023, 1, 1)  # so that style 1 is a date
    book.save(skeleton)

    def row(number, cells):
        written = (
            f'<c r="{letter}{number}"{kind}><v>{value}</v></c>'
            for letter, (kind, value) in zip("ABCDEFGHIJKL", cells, strict=True)
        )
        return f'<row r="{number}">{"".join(written)}</row>'.encode()

    def word(low, high):
        return ' t="s"', rng.randrange(low, high)

    with (
        zipfile.ZipFile(skeleton) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in set(source.namelist()) - {"xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"}:
            target.writestr(name, source.read(name).replace(b"</Types>", _STRINGS + b"</Types>"))
        texts = (*_WORDS, *(f"B{number:08}" for number in range(rows)))
        target.writestr(
            "xl/sharedStrings.xml", f"<sst {_MAIN}>{''.join(f'<si><t>{text}</t></si>' for text in texts)}</sst>"
        )
        with target.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(f'<worksheet {_MAIN}><dimension ref="A1:L{rows + 1}"/><sheetData>'.encode())
            sheet.write(row(1, [(' t="s"', at) for at in range(12)]))
            for at in range(rows):
                cells = [(' t="s"', len(_WORDS) + at), (' s="1"', f"{44927 + 1000 * rng.random():.5f}"), word(12, 14)]
                cells += [("", rng.randint(1, 3)), word(14, 24), word(14, 514), word(14, 60), word(14, 60)]
                cells += [
                    ("", rng.choice((20, 40))),
                    ("", rng.randrange(30_000)),
                    ("", rng.randrange(900)),
                    word(14, 17),
                ]
                sheet.write(row(at + 2, cells))
            sheet.write(b"</sheetData></worksheet>")
    return path


def run(folder, long):
    path = write_export(folder / "export.xlsx", 100_000)

    def ours():
        with contextlib.redirect_stdout(io.StringIO()):
            main(["demand", str(path)], standalone_mode=False)

    def theirs():
        assert sum(1 for _ in openpyxl.load_workbook(path, read_only=True, data_only=True).active.values) == 100_001

    time, base = seconds(ours, 3), seconds(theirs, 2)
    result = f"{time:.1f} s, {base / time:.1f}x as fast"
    show("cfcm demand, 100,000 rows of .xlsx, against openpyxl", result, "5x", base >= 5 * time)
    if long:
        _a_million_rows(write_export(path, 1_000_000), source_of(RELEASE, folder))


def _a_million_rows(path, released):
    def beside_the_release(what, *settings):
        (then, _), (now, peak) = (run_cfcm(source, "demand", path, *settings) for source in (released, ROOT))
        show(what, f"{now:.0f} s, {now / then:.2f}x 1.2, {peak:.0f} MB", "1x, 1,000 MB", now <= then and peak < 1000)
        return now

    plain = beside_the_release("cfcm demand, a million rows of .xlsx")
    all_on = beside_the_release("The same with every setting of 1.2 on", *EVERY_SETTING)
    ratio("Those settings, against none", all_on, plain, "none", 1.5)
    time, peak = run_cfcm(ROOT, "demand", path, *EVERY_SETTING, "--order=Booking")
    show("The same with --order, which reads it twice", f"{time:.0f} s, {peak:.0f} MB", "1,000 MB", peak < 1000)
