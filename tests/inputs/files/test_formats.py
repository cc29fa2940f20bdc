"""One table in every format, with a merged cell, a hidden row, struck text, a percentage and an error."""

import struct
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.styles import Font

from tests.corridors import HEADER, PAPER

TABLE = [[*HEADER, "Max excess", "Lead time"], ["A", *PAPER, 0.05], ["B", *PAPER], ["C", *PAPER, None, "#N/A"]]


def check(cfcm, solve, path, percentage=True):
    assert [each["recommended"]["limits"] for each in solve(path, status=1)] == [[[15, 6]]] * 2
    messages = cfcm("solve", path, status=1).stderr
    assert "cell I4: Lead time is #N/A" in messages
    assert "counted 1 hidden row" in messages
    assert "struck through on 1 line (row 4)" in messages
    assert ("Max excess is formatted as a percentage" in messages) == percentage


@pytest.mark.slow
@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_as_libreoffice_saves_it(cfcm, solve, write, convert, form):
    book = openpyxl.load_workbook(path := write("in.xlsx", TABLE))
    sheet = book.active
    sheet["I4"], sheet["H2"].number_format, sheet.row_dimensions[3].hidden = "=NA()", "0%", True
    sheet["B4"].font = Font(strike=True)
    sheet.merge_cells("H2:H3")
    book.save(path)
    check(cfcm, solve, *convert([path], form))


NO_TEXT, ZERO = struct.pack("<Q", 0xFFFF000000000003), struct.pack("<d", 0)


def with_formulas(path, results):
    """An .xls as a library writes it, on its second sheet. Each result is that of a corridor's Max excess."""
    book = xlwt.Workbook()
    book.add_sheet("Empty")
    sheet = book.add_sheet("Corridors")
    rows = [TABLE[0], *([f"C{at}", *PAPER, xlwt.Formula("1-1")] for at in range(len(results)))]
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(at, column, value)
    book.save(path)
    parts = path.read_bytes().split(NO_TEXT)
    path.write_bytes(b"".join(part + result for part, result in zip(parts, [*results, b""], strict=True)))
    return path


@pytest.mark.parametrize("placeholder", [NO_TEXT, ZERO], ids=["no text", "zero"])
def test_an_xls_that_was_never_calculated(cfcm, tmp_path, placeholder):
    messages = cfcm("solve", with_formulas(tmp_path / "in.xls", [placeholder]), status=1).stderr
    assert "cell H2: Max excess is a formula with no saved result" in messages


@pytest.mark.slow
def test_zero_is_a_result_in_an_xls_that_was_calculated(solve, write, convert, tmp_path):
    typed = write("typed.xlsx", [TABLE[0], ["C0", *PAPER, 0]])
    (saved,) = convert([write("saved.xlsx", [TABLE[0], ["C0", *PAPER, "=1-1"]])], "xls")
    beside_another = with_formulas(tmp_path / "in.xls", [ZERO, struct.pack("<d", 0.05)])
    assert solve(saved)[0]["recommended"] == solve(beside_another)[0]["recommended"] == solve(typed)[0]["recommended"]


@pytest.mark.parametrize("struck", ["<td><s>C</s>", "<td class=gone>C", "<td style='text-decoration: line-through'>C"])
def test_a_web_table(cfcm, solve, tmp_path, struck):
    cells = [[f"<td>{'' if value is None else value}" for value in row] for row in TABLE]
    cells[1][7], cells[3][0] = "<td rowspan=2><b>0.05</b></td>", struck
    start = "<html><style>.gone {color: red; text-decoration: line-through}</style>"
    rows = [f"<tr{' style=display:none' * (at == 2)}>{''.join(row)}" for at, row in enumerate(cells)]
    (tmp_path / "in.xls").write_text(f"{start}<table><tr><td>Rates</table><table>{''.join(rows)}</table>", "utf-16")
    check(cfcm, solve, "in.xls", percentage=False)


def test_xml_spreadsheet_2003(cfcm, solve, tmp_path):
    def cell(at, value):
        kind = "Error" if value == "#N/A" else "String" if isinstance(value, str) else "Number"
        extra = ' ss:MergeDown="1" ss:StyleID="p"' * (value == 0.05) + ' ss:StyleID="s"' * (value == "C")
        return f'<Cell ss:Index="{at}"{extra}><Data ss:Type="{kind}">{value}</Data></Cell>' * (value is not None)

    rows = [
        f'<Row ss:Hidden="{int(n == 2)}">{"".join(cell(*each) for each in enumerate(row, 1))}</Row>'
        for n, row in enumerate(TABLE)
    ]
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    (tmp_path / "in.xls").write_text(
        f'<?xml version="1.0"?><Workbook xmlns={space} xmlns:ss={space}><Styles><Style ss:ID="p">'
        f'<NumberFormat ss:Format="Percent"/></Style><Style ss:ID="s"><Font ss:StrikeThrough="1"/></Style>'
        f'</Styles><Worksheet ss:Name="S"><Table>{"".join(rows)}</Table>'
        "</Worksheet></Workbook>"
    )
    check(cfcm, solve, "in.xls")


def test_xlsb(cfcm, solve, tmp_path):
    """Written here from the record layouts of MS-XLSB, since no program at hand saves one."""

    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 8)) + record(145)
    for at, row in enumerate(TABLE):
        sheet += record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 16 * (at == 2), 0, 0))
        for column, value in enumerate(row):
            start = struct.pack("<II", column, {0.05: 1, "C": 2}.get(value, 0))
            if isinstance(value, str):
                sheet += record(3, start + b"\x2a") if value == "#N/A" else record(6, start + text(value))
            elif value is not None:
                sheet += record(5, start + struct.pack("<d", value))
    sheet += record(146) + record(176, struct.pack("<4I", 1, 2, 7, 7)) + record(130)
    fonts = b"".join(record(43, struct.pack("<HH17x", 220, flags) + text("Arial")) for flags in (0, 8))
    formats = b"".join(record(47, struct.pack("<HHH10x", 0, *style)) for style in ((0, 0), (9, 0), (0, 1)))
    link = (
        '<Relationships><Relationship Id="r1" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"/></Relationships>'
    )
    with zipfile.ZipFile(tmp_path / "in.xlsb", "w") as archive:
        book = record(153, bytes(12)) + record(156, struct.pack("<II", 0, 1) + text("r1") + text("S")) + record(144)
        archive.writestr("xl/workbook.bin", book + record(157, bytes(26)) + record(132))
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", link.format("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/styles.bin", fonts + record(617, struct.pack("<I", 3)) + formats + record(618))
        archive.writestr("xl/worksheets/sheet1.bin", sheet)
    check(cfcm, solve, "in.xlsb")
