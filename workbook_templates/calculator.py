"""calculator.xlsx: one corridor with live formulas."""

from collections.abc import Sequence

from openpyxl.chart import Reference
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.formula import ArrayFormula

from cfcm_xl import udfs
from cfcm_xl.reports.engine.charts import colour_series, styled_chart
from cfcm_xl.reports.engine.fields import Chart
from cfcm_xl.titles import HEADLINE

from .page import GAIN, MONEY, PLAN_FORMATS, TEXT, WHOLE, Column, Page, heat_colours, new_workbook
from .saved_results import shows
from .selftest import add_selftest

_INPUTS = {
    "Capacity": "Slots a day",
    "Express demand": "Mean requests a day, or text from CFCM_DEMAND",
    "Standard demand": "Mean requests a day, or text from CFCM_DEMAND",
    "Express fare": "For one container",
    "Standard fare": "For one container",
    "Penalty": "The cost of trucking one container",
    "Lead time": "Days within which Standard must leave",
}
_FIRST_INPUT = 4
_CELLS = [f"Calculator!$B${row}" for row in range(_FIRST_INPUT, _FIRST_INPUT + len(_INPUTS))]
_CORRIDOR, _LEAD_TIME = ",".join(_CELLS[:-1]), _CELLS[-1]
_EXAMPLE = (20, 15, 15, 110, 95, 175)
_HEADLINE_FORMATS = [PLAN_FORMATS[name] for name in HEADLINE]


def calculator_workbook() -> Workbook:
    workbook = new_workbook()
    workbook.calculation.fullCalcOnLoad = True
    page = Page(workbook, "Calculator", [28] + [14] * 6)
    page.title("CFCM calculator", "Change the yellow cells. They start at the paper's example.")
    for (name, meaning), value in zip(_INPUTS.items(), (*_EXAMPLE, 2), strict=True):
        _input(page, name, value, meaning)
    page.heading("The best limits, and what they earn a day")
    results = page.row
    formula = f'CFCM_METRICS({_CORRIDOR},"","",{_LEAD_TIME})'
    _array(page, formula, udfs.CFCM_METRICS(*_EXAMPLE), [[TEXT, form] for form in PLAN_FORMATS.values()])
    why = page.sheet.cell(results, 4, f'=IFERROR(CFCM_WHY(A{results}),"Install the CFCM add-in to use this workbook.")')
    shows(why, [["These are the saved results of the example. Press Enable Editing to calculate your own."]])
    why.alignment, why.font = Alignment(vertical="top", wrap_text=True), Font(name="Calibri", color="C00000")
    page.sheet.merge_cells(None, results, 4, page.row - 2, 7)
    page.heading("The six policies")
    top = page.row
    formula, formats = f"CFCM_COMPARE_POLICIES({_CORRIDOR},{_LEAD_TIME})", [[TEXT, *_HEADLINE_FORMATS, GAIN]] * 7
    _array(page, formula, udfs.CFCM_COMPARE_POLICIES(*_EXAMPLE), formats, header=True)
    _chart(page, Chart("bar", "Revenue by policy", "", "A day", [], {"": []}), top, [4])
    _morning(workbook)
    _heat_map(workbook, results)
    _sensitivity(workbook)
    add_selftest(workbook)
    return workbook


def _array(
    page: Page,
    formula: str,
    example: Sequence[Sequence[object]],
    formats: Sequence[Sequence[str]],
    *,
    header: bool = False,
    left: int = 1,
) -> str:
    """A formula written to a file does not spill, so it is given its whole range. Below comes an estimate's label."""
    top = page.row
    for index, row in enumerate(formats):
        for column, number_format in enumerate(row, left):
            page.put(column, None, "header" if header and not index else "body", number_format)
        page.next(32 if header and not index else 19)
    area = f"{get_column_letter(left)}{top}:{get_column_letter(left + len(formats[0]) - 1)}{page.row - 1}"
    page.sheet[area.split(":")[0]] = ArrayFormula(area, f"={formula}")
    shows(page.sheet.cell(top, left), example)
    shows(page.put(1, f'=IFERROR(INDEX({formula},{len(formats) + 1},1),"")', "note", span=page.width), [[""]])
    page.next(16)
    return area


def _chart(page: Page, chart: Chart, top: int, columns: Sequence[int]) -> None:
    """Of the array that starts in row `top`."""
    drawn, bottom = styled_chart(chart), page.row - 2
    for column in columns:
        drawn.add_data(Reference(page.sheet, column, top, column, bottom), titles_from_data=True)
    drawn.set_categories(Reference(page.sheet, 1, top + 1, 1, bottom))
    colour_series(drawn, chart)
    drawn.width, drawn.height = 20, 7
    page.next(10)
    page.sheet.add_chart(drawn, f"A{page.row}")
    page.next(205)


def _morning(workbook: Workbook) -> None:
    page = Page(workbook, "This morning", [28, 20, 50])
    page.title("Today's limits", "For the corridor on the sheet Calculator, by what is in the yard this morning.")
    for name, meaning in (
        ("Waiting", "Standard containers in the yard"),
        ("Due today", "Only for a lead time above 2"),
    ):
        _input(page, name, 0, meaning)
    page.next(10)
    page.line([Column("", "", WHOLE)] * 2, ["Express limit", "Standard limit"], "header")
    limits = page.row
    formula = f'CFCM_MORNING_LIMITS({_CORRIDOR},B4,{_LEAD_TIME},"",IF({_LEAD_TIME}>2,B5,""))'
    _array(page, formula, udfs.CFCM_MORNING_LIMITS(*_EXAMPLE, 0), [[WHOLE] * 2])
    page.text(f'=IFERROR(CFCM_WHY(A{limits}),"")', "body", 45)
    shows(page.sheet.cell(page.row - 1, 1), [[""]])
    page.line([Column("", "", MONEY)], ["Revenue a day"], "header")
    _array(page, f"CFCM_MORNING_REVENUE({_CORRIDOR},{_LEAD_TIME})", [[udfs.CFCM_MORNING_REVENUE(*_EXAMPLE)]], [[MONEY]])


def _input(page: Page, name: str, value: float, meaning: str) -> None:
    page.put(1, name)
    page.put(2, value, "input", align="right")
    page.put(3, f"  {meaning}", "note", span=page.width - 2)
    page.next()


def _sensitivity(workbook: Workbook) -> None:
    page = Page(workbook, "Sensitivity", [14] * 8)
    page.title("Cheaper or dearer trucking", "Type other penalties over the yellow cells if you like.")
    factors = [tenths / 10 for tenths in range(8, 16)]
    page.line([Column("", "", MONEY)] * len(factors), [f"={factor}*{_CELLS[5]}" for factor in factors], "input")
    penalties = [factor * _EXAMPLE[5] for factor in factors]
    for column, penalty in enumerate(penalties, 1):
        shows(page.sheet.cell(page.row - 1, column), [[penalty]])
    values = f"A{page.row - 1}:H{page.row - 1}"
    page.next()
    top, formats = page.row, [[MONEY, WHOLE, WHOLE, MONEY, MONEY, MONEY]] * (len(factors) + 1)
    formula = f'CFCM_SENSITIVITY({_CORRIDOR},"penalty",{values},{_LEAD_TIME})'
    _array(page, formula, udfs.CFCM_SENSITIVITY(*_EXAMPLE, "penalty", [penalties]), formats, header=True)
    _chart(page, Chart("line", "Revenue by penalty", "", "A day", [], {"a": [], "b": []}), top, [4, 6])


def _heat_map(workbook: Workbook, results: int) -> None:
    page = Page(workbook, "Heat map", [15] + [12.5] * 9, landscape=True)
    page.title("Revenue a day around the best limits", "Express limits run down, Standard limits across.")
    top, columns = page.row, [Column("", "", WHOLE)] * 10
    page.line(columns, [None, *(f"=MAX(Calculator!$B${results + 1}-4,0)+{step}" for step in range(9))], "header")
    for step in range(9):
        page.line(columns[:1], [f"=MAX(Calculator!$B${results}-4,0)+{step}"], "header")
    page.row = top + 1
    limits = f"A{top + 1}:A{top + 9},B{top}:J{top}"
    down, across = ([max(best - 4, 0) + step for step in range(9)] for best in udfs.CFCM_OPTIMAL_LIMITS(*_EXAMPLE)[0])
    for step in range(9):
        shows(page.sheet.cell(top + 1 + step, 1), [[down[step]]])
        shows(page.sheet.cell(top, 2 + step), [[across[step]]])
    example = udfs.CFCM_REVENUE_GRID(*_EXAMPLE, [down], [across])
    area = _array(page, f"CFCM_REVENUE_GRID({_CORRIDOR},{limits},{_LEAD_TIME})", example, [[MONEY] * 9] * 9, left=2)
    page.sheet.conditional_formatting.add(area, heat_colours())
