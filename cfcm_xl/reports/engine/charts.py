"""This module draws native Excel charts. Their numbers go on a hidden sheet, so a chart works on any sheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from openpyxl.cell.cell import Cell
from openpyxl.chart import BarChart, LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.workbook import Workbook
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from .cells import clean, write
from .fields import Chart
from .sizing import column_width

DATA_SHEET = "Chart data"
COLOURS = ("1F4E79", "E08E2B", "7FA9D1", "5B8C5A", "8C8C8C", "A5504B", "7B5EA7")
_TEXT_COLOUR = "404040"
_BORDER_COLOUR = "D9D9D9"
_GRIDLINE_COLOUR = "E5E5E5"
_TITLE_POINTS = 12
_AXIS_POINTS = 9
_LINE_WIDTH = 25_400
"""This is 2 points in EMU, the unit of drawings."""
_DIGIT_WIDTH = 66_675
"""This is 7 pixels, the unit of column widths with Excel's default font."""

_MAX_LABEL_LENGTH = 38
"""A longer label shows more of a category's name, but leaves less room for the plot."""
_LABEL_END_LENGTH = 12
"""A shortened label keeps this many characters of its end, since names often differ only there."""
_MILLIONS_FROM = 1e7
"""From this amount a bar chart counts in millions, since full numbers would not fit side by side on its axis."""
_WHOLE_AMOUNTS_FROM = 1000
"""From this amount the cents are left out, since they take room and no longer tell values apart."""


def add_chart(sheet: Worksheet, cell: Cell, chart: Chart) -> None:
    """Draw the chart over the merged area that starts at `cell`. Without such an area it takes a standard size."""
    if not chart.number_format:
        chart = replace(chart, number_format=_amount_format(chart))
    workbook = sheet.parent
    assert workbook is not None
    excel_chart = styled_chart(chart)
    excel_chart.series.extend(_stored_series(_data_sheet(workbook), chart))
    colour_series(excel_chart, chart)
    for area in sheet.merged_cells.ranges:
        if (area.min_row, area.min_col) == (cell.row, cell.column):
            top_left = AnchorMarker(col=area.min_col - 1, row=area.min_row - 1)
            # It ends just inside its last column. On the very edge, LibreOffice may print one column more.
            inside = int(column_width(sheet, area.max_col) * _DIGIT_WIDTH)
            bottom_right = AnchorMarker(col=area.max_col - 1, colOff=inside, row=area.max_row)
            excel_chart.anchor = TwoCellAnchor("twoCell", top_left, bottom_right)
            sheet.add_chart(excel_chart)
            return
    sheet.add_chart(excel_chart, cell.coordinate)


def _amount_format(chart: Chart) -> str:
    """Return a format with enough digits to tell the values apart, and few enough to fit along an axis."""
    largest = max((abs(value or 0) for series in chart.series.values() for value in series), default=0)
    if largest >= _MILLIONS_FROM and chart.kind == "bar":
        return '#,##0.0,,"M"'
    return "#,##0" if largest >= _WHOLE_AMOUNTS_FROM else "#,##0.00"


def styled_chart(chart: Chart) -> BarChart | LineChart:
    """Return an Excel chart with its titles, axes and legend, but with no series yet."""
    excel_chart = LineChart() if chart.kind == "line" else BarChart(gapWidth=60)
    excel_chart.title = _title(chart.title, _TITLE_POINTS, bold=True)
    excel_chart.roundedCorners = False
    excel_chart.varyColors = False
    excel_chart.graphical_properties = GraphicalProperties(ln=LineProperties(solidFill=_BORDER_COLOUR))
    _style_axes(excel_chart, chart)
    if isinstance(excel_chart, BarChart) and chart.kind == "bar":
        _make_horizontal(excel_chart)
    if len(chart.series) == 1:
        excel_chart.legend = None
    elif excel_chart.legend:
        excel_chart.legend.position = "b"
        excel_chart.legend.overlay = False
    return excel_chart


def _style_axes(excel_chart: BarChart | LineChart, chart: Chart) -> None:
    category_axis = excel_chart.x_axis
    value_axis = excel_chart.y_axis
    for axis, title in ((category_axis, chart.category_title), (value_axis, chart.value_title)):
        axis.title = _title(title, _AXIS_POINTS) if title else None
        axis.txPr = RichText(p=[Paragraph(pPr=_font(_AXIS_POINTS))])
        axis.delete = False  # Otherwise Excel hides the axis.
    category_axis.tickLblPos = "low"
    category_axis.axPos = "b"
    value_axis.number_format = chart.number_format or "#,##0"
    gridline = GraphicalProperties(ln=LineProperties(solidFill=_GRIDLINE_COLOUR))
    value_axis.majorGridlines.spPr = gridline  # type: ignore[union-attr]
    values = [value for series in chart.series.values() for value in series if value is not None]
    if chart.kind != "line" and all(value >= 0 for value in values):
        value_axis.scaling.min = 0  # Bars that start elsewhere exaggerate the differences.


def _make_horizontal(excel_chart: BarChart) -> None:
    """Lay the bars flat, with the first one on top, a label for each, and the value axis at the bottom."""
    excel_chart.type = "bar"
    excel_chart.x_axis.scaling.orientation = "maxMin"
    excel_chart.x_axis.axPos = "l"
    excel_chart.x_axis.tickLblSkip = 1
    excel_chart.y_axis.crosses = "max"
    excel_chart.y_axis.axPos = "b"


def colour_series(excel_chart: BarChart | LineChart, chart: Chart) -> None:
    """Give each series its colour. Horizontal bars of a single series also get their values as labels."""
    for index, series in enumerate(excel_chart.series):
        colour = COLOURS[index % len(COLOURS)]
        if chart.kind == "line":
            series.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=colour, w=_LINE_WIDTH))
            series.smooth = False
        else:
            series.graphicalProperties = GraphicalProperties(solidFill=colour)
            series.invertIfNegative = False
        if chart.kind == "bar" and len(chart.series) == 1:
            series.dLbls = DataLabelList(
                dLblPos="outEnd",
                showVal=True,
                showSerName=False,
                showCatName=False,
                showLegendKey=False,
                showPercent=False,
            )


def _data_sheet(workbook: Workbook) -> Worksheet:
    """Return the hidden sheet for the numbers of all charts, which is added if need be."""
    if DATA_SHEET not in workbook.sheetnames:
        workbook.create_sheet(DATA_SHEET)
    sheet = workbook[DATA_SHEET]
    sheet.sheet_state = "hidden"
    sheet.column_dimensions["A"].width = _MAX_LABEL_LENGTH + 10
    sheet.sheet_format.defaultColWidth = 22
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    return sheet


def _stored_series(data_sheet: Worksheet, chart: Chart) -> list[Series]:
    """Write the chart's numbers at the end of the data sheet, and return the series that refer to them.

    Each series also carries a copy of its cells, for previews that do not read cells.
    """
    title_row = data_sheet.max_row + 2

    def store(column: int, title: str, values: Sequence[str | float | None]) -> str:
        """Write one column, and return the reference to its values."""
        for row, value in enumerate((title, *values), title_row):
            cell = cast("Cell", data_sheet.cell(row, column))
            write(cell, value)
            cell.number_format = "General" if isinstance(value, str) else chart.number_format
        return str(Reference(data_sheet, column, title_row + 1, column, title_row + len(values)))

    labels = [clean(_shortened(category)) for category in chart.categories]
    copied_labels = StrData(len(labels), [StrVal(index, label) for index, label in enumerate(labels)])
    categories = AxDataSource(strRef=StrRef(store(1, chart.title, labels), copied_labels))
    series = []
    for index, (name, values) in enumerate(chart.series.items()):
        points = [NumVal(at, v=repr(float(value))) for at, value in enumerate(values) if value is not None]
        copied_values = NumData(chart.number_format, len(values), points)
        numbers = NumDataSource(NumRef(store(index + 2, name, values), copied_values))
        series.append(Series(index, index, SeriesLabel(v=name), cat=categories, val=numbers))
    return series


def _shortened(label: str) -> str:
    if len(label) <= _MAX_LABEL_LENGTH:
        return label
    end = "…" + label[-_LABEL_END_LENGTH:]
    return label[: _MAX_LABEL_LENGTH - len(end)] + end


def _font(points: int, *, bold: bool = False) -> ParagraphProperties:
    return ParagraphProperties(defRPr=CharacterProperties(sz=100 * points, b=bold, solidFill=_TEXT_COLOUR))


def _title(text: str, points: int, *, bold: bool = False) -> Title:
    font = _font(points, bold=bold)
    paragraph = Paragraph(pPr=font, r=[RegularTextRun(font.defRPr, clean(text))])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
