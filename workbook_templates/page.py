"""This module has the house style, and `Page`, with which a sheet is written from top to bottom."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.properties import PageSetupProperties

from cfcm_xl.reports.content.corridor.section import PREFIX
from cfcm_xl.reports.engine.charts import COLOURS
from cfcm_xl.reports.engine.fields import Schema
from cfcm_xl.reports.engine.sizing import make_room
from cfcm_xl.reports.engine.template import HELP_SHEET
from cfcm_xl.titles import BY_TRUCK, TITLES

NAVY = COLOURS[0]
PALE = "EAF1F8"
GREY = "595959"

TEXT = "General"
WHOLE = "#,##0"
MONEY = "#,##0.00"
DECIMAL = "#,##0.00"
PERCENT = "0.0%"
GAIN = "+0.0%;-0.0%;0.0%"
MONEY_GAIN = "+#,##0;-#,##0;0"
PLAN_FORMATS = {
    "express_limit": WHOLE,
    "standard_limit": WHOLE,
    "revenue": MONEY,
    "utilisation": PERCENT,
    "excess": DECIMAL,
    "trucking_chance": PERCENT,
    "express_acceptance": PERCENT,
    "standard_acceptance": PERCENT,
    "carry_over": DECIMAL,
}

ROW_HEIGHT = 19
"""A row of body text is this many points high."""
_DENSE_ROW_HEIGHT = 16
"""On a page with many tables it is only so high."""
_A4 = 9
"""This is Excel's code for that paper size."""

# Each style has the arguments of its font, and the colour of its fill.
_STYLES: dict[str, tuple[dict[str, Any], str | None]] = {
    "title": ({"size": 20, "bold": True, "color": NAVY}, None),
    "heading": ({"size": 13, "bold": True, "color": NAVY}, None),
    "note": ({"size": 10, "color": GREY}, None),
    "lead": ({"size": 13}, PALE),
    "caption": ({"size": 10, "color": GREY}, PALE),
    "figure": ({"size": 16, "bold": True, "color": NAVY}, PALE),
    "large": ({"size": 13, "bold": True, "color": NAVY}, PALE),
    "header": ({"size": 11, "bold": True, "color": "FFFFFF"}, NAVY),
    "small header": ({"size": 10, "bold": True, "color": "FFFFFF"}, NAVY),
    "body": ({"size": 11}, None),
    "total": ({"size": 11, "bold": True}, PALE),
    "link": ({"size": 11, "underline": "single", "color": "0563C1"}, None),
    "input": ({"size": 11, "color": "0000FF"}, "FFF9E5"),
}
_RULE = Border(bottom=Side("thin", color="D9D9D9"))


class Column(NamedTuple):
    """A table or a row of figures shows `field` under `title`, across `span` columns of the sheet."""

    title: str
    field: str
    format: str = TEXT
    span: int = 1
    style: str = "body"


def plan_columns(*names: str) -> list[Column]:
    """Return the columns for these attributes of a Plan."""
    titles = TITLES | {"revenue": "Revenue a day", "excess": f"{BY_TRUCK} a day"}
    return [Column(titles[name], name, PLAN_FORMATS[name]) for name in names]


def recommended(columns: Sequence[Column]) -> list[Column]:
    """Return the same columns with the fields of the recommendation, which may be limits by day."""
    return [column._replace(field=PREFIX + column.field) for column in columns]


def heat_colours(*, gains: bool = False) -> Any:
    """Return a colour scale from red through white to green. Among `gains`, only a loss is red."""
    if gains:
        points = {"start_type": "num", "start_value": -1, "mid_type": "num", "mid_value": 0}
    else:
        points = {"start_type": "min", "mid_type": "percentile", "mid_value": 50}
    colours = {"start_color": "F4B6A0", "mid_color": "FFFFFF", "end_color": "7FBF8E"}
    return ColorScaleRule(end_type="max", **points, **colours)  # type: ignore[no-untyped-call]


def new_workbook() -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "cfcm_xl"
    return workbook


class Page:
    """This adds a sheet that prints on A4, and writes it row by row. Heights are in points."""

    def __init__(self, workbook: Workbook, name: str, widths: Sequence[float], *, landscape: bool = False) -> None:
        self.sheet = workbook.create_sheet(name)
        self.width = len(widths)
        self.row_height = ROW_HEIGHT
        self.header_style = "header"
        self.row = 1
        """This is the row that is being written."""
        for number, width in enumerate(widths, 1):
            dimension = self.sheet.column_dimensions[get_column_letter(number)]
            dimension.width = width
            dimension.min = dimension.max = number
        self.sheet.sheet_view.showGridLines = False
        self._set_up_printing(landscape=landscape)

    @classmethod
    def dense(cls, workbook: Workbook, name: str, widths: Sequence[float]) -> "Page":
        """Return a sheet with low rows and small headers, which prints on one page."""
        page = cls(workbook, name, widths)
        page.row_height = _DENSE_ROW_HEIGHT
        page.header_style = "small header"
        page.print_on_one_page()
        return page

    def _set_up_printing(self, *, landscape: bool) -> None:
        sheet = self.sheet
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToWidth = 1
        sheet.page_setup.fitToHeight = 0  # It may take any number of pages.
        sheet.page_setup.paperSize = _A4
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.print_options.horizontalCentered = True
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.45
        sheet.page_margins.bottom = 0.6
        sheet.page_margins.footer = 0.3
        sheet.oddFooter.left.text = "&A"  # Excel puts the sheet's name here.
        sheet.oddFooter.right.text = "Page &P of &N"

    def print_on_one_page(self) -> None:
        self.sheet.page_setup.fitToHeight = 1

    def put(
        self,
        column: int,
        value: Any,
        style: str = "body",
        number_format: str = TEXT,
        span: int = 1,
        align: Literal["left", "center", "right"] | None = None,
    ) -> Cell:
        """Write to the current row. Text is set left and numbers right, unless told."""
        cell: Cell = self.sheet.cell(self.row, column, value)
        font, fill = _STYLES[style]
        cell.font = Font(name="Calibri", **font)
        cell.number_format = number_format
        usual_side = "left" if number_format == TEXT else "right"
        cell.alignment = Alignment(align or usual_side, "center", wrap_text=True)
        if style == "lead":
            cell.alignment = Alignment("left", "center", wrap_text=True, indent=1)
        if fill:
            cell.fill = PatternFill("solid", fgColor=fill)
        if style in ("body", "link", "input"):
            cell.border = _RULE
        if span > 1:
            self.sheet.merge_cells(None, self.row, column, self.row, column + span - 1)
        return cell

    def next(self, height: float | None = None, *cells: Cell) -> None:
        """End the row, making it taller if the fixed text in `cells` needs that."""
        self.sheet.row_dimensions[self.row].height = height or self.row_height
        make_room(self.sheet, [cell for cell in cells if "{{" not in str(cell.value)])
        self.row += 1

    def text(self, value: str, style: str = "note", height: float = 18) -> None:
        """Write a row of text across the whole page."""
        self.next(height, self.put(1, value, style, span=self.width))

    def paragraph(self, value: str) -> None:
        self.text(value, "body", self.row_height)

    @contextmanager
    def only_if(self, condition: str) -> Iterator[None]:
        """Let the rows that are written within this context show only if the condition holds."""
        first = self.row
        yield
        for row in range(first, self.row):
            cell = self.sheet.cell(row, 1)
            cell.value = "{{if " + condition + "}}" + str(cell.value or "")

    def title(self, title: str, subtitle: str) -> None:
        self.text(title, "title", 32)
        self.text(subtitle)
        self.next(8)

    def heading(self, text: str) -> None:
        self.next(10)
        self.text(text, "heading", 22)

    def line(self, columns: Sequence[Column], values: Sequence[Any], style: str | None = None) -> None:
        """Write one value in each column, in the column's own style unless `style` is given."""
        cells = []
        start = 1
        for column, value in zip(columns, values, strict=True):
            cells.append(self.put(start, value, style or column.style, column.format, column.span))
            start += column.span
        self.next(None, *(cell for cell in cells if cell.data_type != "f"))

    def header(self, columns: Sequence[Column]) -> None:
        self.line(columns, [column.title for column in columns], self.header_style)

    def table(self, name: str, columns: Sequence[Column], height: float | None = None) -> None:
        self.header(columns)
        self.records(name, columns, height)

    def records(self, name: str, columns: Sequence[Column], height: float | None = None) -> None:
        """Write the row that a report repeats for each record of the table `name`. A column may name another table."""
        fields = [column.field if "." in column.field else f"{name}.{column.field}" for column in columns]
        self.line(columns, ["{{" + field + "}}" for field in fields])
        self.sheet.row_dimensions[self.row - 1].height = height or self.row_height

    def figures(self, columns: Sequence[Column]) -> None:
        """Write large figures side by side, each under its caption."""
        for style, height in (("caption", 22), ("figure", 32)):
            start = 1
            for column in columns:
                value = column.title if style == "caption" else "{{" + column.field + "}}"
                self.put(start, value, style, column.format, column.span, "center")
                start += column.span
            self.next(height)

    def chart(self, name: str, height: float = 220) -> None:
        self.charts([name], height)

    def charts(self, names: Sequence[str], height: float) -> None:
        """Leave room for charts side by side."""
        self.next(10)
        span = self.width // len(names)
        for number, name in enumerate(names):
            self.put(1 + number * span, "{{chart." + name + "}}", "note", span=span)
        self.next(height)

    def repeat_header(self) -> None:
        """Print the header of the table just written on every page."""
        self.sheet.print_title_rows = f"{self.row - 2}:{self.row - 2}"


def add_help(workbook: Workbook, schema: Schema) -> None:
    """Add the sheet that tells users how to change a template, and which names they may use."""
    page = Page(workbook, HELP_SHEET, [24, 90])
    page.title("Changing this template", "This sheet is left out of reports.")
    columns = [Column("Kind", ""), Column("Names", "")]
    for rule in (
        "A field is a name in double curly brackets. Move it, copy it, restyle it or delete it. Alone in a cell it "
        "stays a number and takes the cell's format.",
        "A row with table fields is repeated for each record, and everything below it moves down.",
        "Write the word if and a name in the brackets, and the row shows only if that field or table holds something; "
        "if not does the opposite. In row 1, that decides the whole sheet.",
        "A chart fills the merged cells that its field is in. Delete any sheet you do not need, and add a PNG or "
        "JPEG logo with Insert > Pictures.",
    ):
        page.text(rule, "body")
    page.next()
    page.header(columns)
    page.line(columns, ["Fields", ", ".join(schema.fields)])
    for table, names in schema.tables.items():
        page.line(columns, [f"Table {table}", ", ".join(f"{table}.{name}" for name in names)])
    page.line(columns, ["Charts", ", ".join(f"chart.{name}" for name in schema.charts)])
