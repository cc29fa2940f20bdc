import openpyxl
import pytest

from cfcm_xl import __version__, optimal_limits
from tests.corridors import DESTINATION_HEADER, DESTINATION_TABLE, HEADER, PAPER, PAPER_REVENUE, corridor
from tests.workbooks import row_of, rows, text, under


@pytest.fixture
def report(cfcm, write):
    def make(values=PAPER, *options, extra=None, **sheets):
        extra = extra or {}
        cfcm(
            "report",
            write("in.xlsx", [[*HEADER, *extra], ["Paper", *values, *extra.values()]], **sheets),
            "-o",
            "out",
            *options,
        )
        return openpyxl.load_workbook("out/Paper.xlsx")

    return make


def test_the_first_page_gives_the_decision(report):
    book = report(PAPER, "--currency", "€", extra={"Current express limit": 25, "Current standard limit": 7})
    first, sheet = book["Summary"], book["Details"]
    assert [row_of(first, name)[1:] for name in ("Express", "Standard")] == [[14, 25], [7, 7]]
    assert (under(sheet, "Express limit").value, under(sheet, "Standard limit").value) == (14, 7)
    assert under(sheet, "Revenue a year").value == pytest.approx(365 * PAPER_REVENUE)
    assert under(sheet, "Revenue a day").number_format == '"€"#,##0.00'
    assert "That earns €2,063 a day, which is €40,273 a year" in text(first)
    for name, base in (
        ("Current limits", 1952.897559),
        ("Littlewood", 2005.293760),
        ("Traditional offer", 1895.298610),
    ):
        assert row_of(sheet, name)[3] == pytest.approx(base)
        assert row_of(sheet, name)[5:] == pytest.approx([PAPER_REVENUE / base - 1, 365 * (PAPER_REVENUE - base)])
    low, typical, high = (row[1] for row in rows(sheet)[-4:-1])
    assert low < typical == pytest.approx(30 * PAPER_REVENUE, rel=0.003)
    assert typical < high < 30 * (14 * 110 + 7 * 95)
    assert "What to check" not in text(first)
    assert "Destinations" not in text(sheet.parent["Inputs"])


def test_the_other_sheets_hold_the_reference_values(report):
    book = report(Destinations=DESTINATION_TABLE)
    assert row_of(book["Details"], "No Standard limit")[1:4] == pytest.approx([5, 40, 1907.859668])
    assert row_of(book["Inputs"], "B") == pytest.approx(["B", 0.3, 180, 54])
    assert row_of(book["Inputs"], "Weighted penalty")[1] == pytest.approx(175)
    assert row_of(book["Inputs"], "Cheapest")[1:5] == pytest.approx([150, 14, 7, 2066.501762])
    assert row_of(book["Inputs"], "Dearest")[1:5] == pytest.approx([230, 14, 7, 2056.045781])
    assert [row_of(book["Sensitivity"], factor)[-1] for factor in (0.8, 1.5)] == pytest.approx([0.012, 0.052], abs=5e-4)
    slot = optimal_limits(corridor(21)).revenue - PAPER_REVENUE
    assert row_of(book["Sensitivity"], "One more slot on each departure")[4] == pytest.approx(365 * slot)
    assert row_of(book["Sensitivity"], "One more day of lead time")[3] == pytest.approx(2075.608160)
    heat = book["Heat map"]
    assert row_of(heat, 14)[row_of(heat, "Express limit").index(7)] == pytest.approx(PAPER_REVENUE)
    assert row_of(book["Inputs"], "Capacity")[1] == 20
    assert f"Read from in.xlsx, sheet Corridors, row 2. Calculated by cfcm_xl {__version__}" in text(book["Inputs"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "extra", "warning"),
    [
        ((60, 10, 20, 110, 95, 175), {}, "Accept every booking, with no limit"),
        ((20, 15, 15, 110, 95, 100), {}, "at or below the Express fare"),
        ((20, 20, 1, 96, 95, 400), {}, "Selling Standard alone, up to 22 a day, would earn 26,601 a year more"),
        (PAPER, {"Max excess": 0.05}, "costs 7,445 a year"),
        ((1, 0, 0, 0, 0, 0), {}, "Accept no bookings"),
    ],
)
def test_warnings(report, values, extra, warning):
    assert warning in text(report(values, extra=extra)["Summary"])


@pytest.mark.slow
def test_of_forty_destinations_the_smallest_share_a_row(report):
    places = [["Paper", f"{number} " + "long name " * 20, 0.025, 100 + number] for number in range(40)]
    sheet = report(Destinations=[DESTINATION_HEADER, *places])["Inputs"]
    first = under(sheet, "Destination")
    names = [sheet.cell(first.row + number, 1).value for number in range(13)]
    assert names == [*(place[1].strip() for place in places[:28:-1]), "29 others", "Weighted penalty"]
    assert row_of(sheet, "29 others")[1:] == pytest.approx([0.725, 114, 0.725 * 114])
    assert sheet.row_dimensions[first.row].height > 40


@pytest.mark.slow
def test_every_sheet_of_the_example_is_presentable(cfcm):
    paths = cfcm("report", "--example", "-o", "out").stdout.splitlines()
    assert len(paths) >= 8
    for path in paths:
        book = openpyxl.load_workbook(path)
        assert sum(len(sheet._charts) for sheet in book) >= 1
        for sheet in book:
            assert sheet.sheet_properties.pageSetUpPr.fitToPage
            assert "{{" not in text(sheet)
            assert not any(cell.data_type in "fe" for row in sheet.iter_rows() for cell in row)
            for chart in sheet._charts:
                assert chart.y_axis.title
                assert all(axis.delete is False for axis in (chart.x_axis, chart.y_axis))
                for series in chart.series:
                    cells = book["Chart data"][series.val.numRef.f.split("!")[1].replace("$", "")]
                    stored = [row[0].value for row in cells] if isinstance(cells, tuple) else [cells.value]
                    cached = [float(point.v) for point in series.val.numRef.numCache.pt]
                    assert cached == pytest.approx([value for value in stored if value is not None])
