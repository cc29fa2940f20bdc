"""This builds calculator.xlsx, which has one corridor with live formulas."""

from collections.abc import Sequence

from openpyxl.chart import Reference
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.formula import ArrayFormula

from cfcm_xl import udfs
from cfcm_xl.reports.engine.charts import colour_series, styled_chart
from cfcm_xl.reports.engine.fields import Chart
from cfcm_xl.titles import HEADLINE, NO_LIMIT

from .page import GAIN, MONEY, PLAN_FORMATS, ROW_HEIGHT, TEXT, WHOLE, Column, Page, heat_colours, new_workbook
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
_FIRST_INPUT_ROW = 4
_CELLS = {name: f"Calculator!$B${row}" for row, name in enumerate(_INPUTS, _FIRST_INPUT_ROW)}
_LEAD_TIME = _CELLS["Lead time"]
_CORRIDOR = ",".join(cell for cell in _CELLS.values() if cell != _LEAD_TIME)
"""These are the six arguments with which most formulas start."""
_EXAMPLE = (20, 15, 15, 110, 95, 175)
_EXAMPLE_PENALTY = _EXAMPLE[-1]
_EXAMPLE_LEAD_TIME = 2
_HEAT_REACH = 4
"""The heat map shows this many limits on each side of the best."""


def calculator_workbook() -> Workbook:
    workbook = new_workbook()
    workbook.calculation.fullCalcOnLoad = True
    page = Page(workbook, "Calculator", [28] + [14] * 6)
    page.title("CFCM calculator", "Change the yellow cells. They start at the paper's example.")
    for (name, meaning), value in zip(_INPUTS.items(), (*_EXAMPLE, _EXAMPLE_LEAD_TIME), strict=True):
        _input(page, name, value, meaning)
    page.heading("The best limits, and what they earn a day")
    express_limit_row = page.row
    _best_limits(page)
    page.heading("The six policies")
    _policies(page)
    _stop(workbook)
    _morning(workbook)
    _heat_map(workbook, express_limit_row)
    _sensitivity(workbook)
    add_selftest(workbook)
    return workbook


def _best_limits(page: Page) -> None:
    """Write the figures of the best limits, and beside them the reason if the formula fails."""
    top = page.row
    formats = [[TEXT, number_format] for number_format in PLAN_FORMATS.values()]
    _array(page, f'CFCM_METRICS({_CORRIDOR},"","",{_LEAD_TIME})', udfs.CFCM_METRICS(*_EXAMPLE), formats)
    why = page.sheet.cell(top, 4, f'=IFERROR(CFCM_WHY(A{top}),"Install the CFCM add-in to use this workbook.")')
    shows(why, [["These are the saved results of the example. Press Enable Editing to calculate your own."]])
    why.alignment = Alignment(vertical="top", wrap_text=True)
    why.font = Font(name="Calibri", color="C00000")
    page.sheet.merge_cells(start_row=top, start_column=4, end_row=top + len(formats) - 1, end_column=page.width)


def _policies(page: Page) -> None:
    top = page.row
    example = udfs.CFCM_COMPARE_POLICIES(*_EXAMPLE)
    formats = [[TEXT, *(PLAN_FORMATS[name] for name in HEADLINE), GAIN]] * len(example)
    _array(page, f"CFCM_COMPARE_POLICIES({_CORRIDOR},{_LEAD_TIME})", example, formats, header=True)
    _chart(page, Chart("bar", "Revenue by policy", "", "A day", [], {"": []}), top, [4])


def _stop(workbook: Workbook) -> None:
    page = Page(workbook, "Stop when full", [28, 20, 50])
    page.title(
        "The Standard stop", "For the corridor on the sheet Calculator, if its desk refuses what cannot leave in time."
    )
    page.text("Accept Standard until so many are in the yard, counting today's bookings.", "body")
    page.header([Column("Standard stop", "", WHOLE)])
    stop_row = page.row
    _array(page, f"CFCM_STANDARD_STOP({_CORRIDOR},{_LEAD_TIME})", [[udfs.CFCM_STANDARD_STOP(*_EXAMPLE)]], [[WHOLE]])
    no_stop = f'IF(A{stop_row}={_CELLS["Capacity"]}*{_LEAD_TIME},"No stop pays: book until full.","")'
    page.text(f'=IF(ISNUMBER(A{stop_row}),IFERROR({no_stop},""),IFERROR(CFCM_WHY(A{stop_row}),""))', "body", 45)
    shows(page.sheet.cell(page.row - 1, 1), [[""]])
    for title, stop in (("Revenue a day", ""), ("Booking until full earns", NO_LIMIT)):
        page.header([Column(title, "", MONEY)])
        example = udfs.CFCM_STOP_REVENUE(*_EXAMPLE, stop)
        _array(page, f'CFCM_STOP_REVENUE({_CORRIDOR},"{stop}",{_LEAD_TIME})', [[example]], [[MONEY]])


def _morning(workbook: Workbook) -> None:
    page = Page(workbook, "This morning", [28, 20, 50])
    page.title("Today's limits", "For the corridor on the sheet Calculator, by what is in the yard this morning.")
    _input(page, "Waiting", 0, "Standard containers in the yard")
    _input(page, "Due today", 0, "Only for a lead time above 2")
    page.next(10)
    page.header([Column("Express limit", "", WHOLE), Column("Standard limit", "", WHOLE)])
    limits_row = page.row
    formula = f'CFCM_MORNING_LIMITS({_CORRIDOR},B4,{_LEAD_TIME},"",IF({_LEAD_TIME}>2,B5,""))'
    _array(page, formula, udfs.CFCM_MORNING_LIMITS(*_EXAMPLE, 0), [[WHOLE] * 2])
    page.text(f'=IFERROR(CFCM_WHY(A{limits_row}),"")', "body", 45)
    shows(page.sheet.cell(page.row - 1, 1), [[""]])
    page.header([Column("Revenue a day", "", MONEY)])
    _array(page, f"CFCM_MORNING_REVENUE({_CORRIDOR},{_LEAD_TIME})", [[udfs.CFCM_MORNING_REVENUE(*_EXAMPLE)]], [[MONEY]])


def _heat_map(workbook: Workbook, express_limit_row: int) -> None:
    """Add the heat map. The best Express limit stands in that row of Calculator, and the Standard limit below it."""
    size = 2 * _HEAT_REACH + 1
    page = Page(workbook, "Heat map", [15] + [12.5] * size, landscape=True)
    page.title("Revenue a day around the best limits", "Express limits run down, Standard limits across.")

    def formulas_around(row: int) -> list[str]:
        return [f"=MAX(Calculator!$B${row}-{_HEAT_REACH},0)+{step}" for step in range(size)]

    def limits_around(best: int) -> list[int]:
        return [max(best - _HEAT_REACH, 0) + step for step in range(size)]

    top = page.row
    column = Column("", "", WHOLE)
    page.line([column] * (size + 1), [None, *formulas_around(express_limit_row + 1)], "header")
    for formula in formulas_around(express_limit_row):
        page.line([column], [formula], "header")
    best_express, best_standard = udfs.CFCM_OPTIMAL_LIMITS(*_EXAMPLE)[0]
    down = limits_around(best_express)
    across = limits_around(best_standard)
    for step in range(size):
        shows(page.sheet.cell(top + 1 + step, 1), [[down[step]]])
        shows(page.sheet.cell(top, 2 + step), [[across[step]]])

    page.row = top + 1  # The revenues stand beside the Express limits.
    limits = f"A{top + 1}:A{top + size},B{top}:{get_column_letter(size + 1)}{top}"
    example = udfs.CFCM_REVENUE_GRID(*_EXAMPLE, [down], [across])
    formats = [[MONEY] * size] * size
    area = _array(page, f"CFCM_REVENUE_GRID({_CORRIDOR},{limits},{_LEAD_TIME})", example, formats, left=2)
    page.sheet.conditional_formatting.add(area, heat_colours())


def _sensitivity(workbook: Workbook) -> None:
    page = Page(workbook, "Sensitivity", [14] * 8)
    page.title("Cheaper or dearer trucking", "Type other penalties over the yellow cells if you like.")
    factors = [0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5]
    row = page.row
    page.line([Column("", "", MONEY)] * len(factors), [f"={factor}*{_CELLS['Penalty']}" for factor in factors], "input")
    penalties = [factor * _EXAMPLE_PENALTY for factor in factors]
    for column, penalty in enumerate(penalties, 1):
        shows(page.sheet.cell(row, column), [[penalty]])
    page.next()
    top = page.row
    formula = f'CFCM_SENSITIVITY({_CORRIDOR},"penalty",A{row}:{get_column_letter(len(factors))}{row},{_LEAD_TIME})'
    example = udfs.CFCM_SENSITIVITY(*_EXAMPLE, "penalty", [penalties])
    _array(page, formula, example, [[MONEY, WHOLE, WHOLE, MONEY, MONEY, MONEY]] * len(example), header=True)
    _chart(page, Chart("line", "Revenue by penalty", "", "A day", [], {"CFCM": [], "Littlewood": []}), top, [4, 6])


def _input(page: Page, name: str, value: float, meaning: str) -> None:
    page.put(1, name)
    page.put(2, value, "input", align="right")
    page.put(3, f"  {meaning}", "note", span=page.width - 2)
    page.next()


def _array(
    page: Page,
    formula: str,
    example: Sequence[Sequence[object]],
    formats: Sequence[Sequence[str]],
    *,
    header: bool = False,
    left: int = 1,
) -> str:
    """Write an array formula with its `example` result, and return its range. `formats` has one for each cell.

    A formula that is written to a file does not spill, so it is given its whole range. The row below that shows the
    label that the formula adds if its result is an estimate.
    """
    top = page.row
    for row_formats in formats:
        is_header = header and page.row == top
        for column, number_format in enumerate(row_formats, left):
            page.put(column, None, "header" if is_header else "body", number_format)
        page.next(32 if is_header else ROW_HEIGHT)
    first_cell = f"{get_column_letter(left)}{top}"
    area = f"{first_cell}:{get_column_letter(left + len(formats[0]) - 1)}{page.row - 1}"
    page.sheet[first_cell] = ArrayFormula(area, f"={formula}")
    shows(page.sheet.cell(top, left), example)
    label = page.put(1, f'=IFERROR(INDEX({formula},{len(formats) + 1},1),"")', "note", span=page.width)
    shows(label, [[""]])
    page.next(16)
    return area


def _chart(page: Page, chart: Chart, top: int, columns: Sequence[int]) -> None:
    """Draw these columns of the array that was just written, from row `top` on. `chart` gives only the style."""
    bottom = page.row - 2
    excel_chart = styled_chart(chart)
    for column in columns:
        excel_chart.add_data(Reference(page.sheet, column, top, column, bottom), titles_from_data=True)
    excel_chart.set_categories(Reference(page.sheet, 1, top + 1, 1, bottom))
    colour_series(excel_chart, chart)
    excel_chart.width = 20  # This and the height are in centimetres.
    excel_chart.height = 7
    page.next(10)
    page.sheet.add_chart(excel_chart, f"A{page.row}")
    page.next(205)
