"""Rows of an export that look like bookings and are none, and bookings that do not look it."""

import datetime as dt
import re
from email.message import EmailMessage

import openpyxl
import pytest
from openpyxl.styles import Font

HEAD = ["Date", "Class", "Quantity", "Customer"]
DAYS = [dt.date(2026, 3, 2 + n) for n in range(21)]
RIGHT = ["21", "4.000000", "7.000000"]


def bookings(day):
    more = day.day % 3
    return [
        [day, "Express", 1, f"A{day.day}"],
        [day, "Express", 2 + more, f"B{day.day}"],
        [day, "Standard", 8 - more, f"C{day.day}"],
    ]


ROWS = [row for day in DAYS for row in bookings(day)]


@pytest.fixture
def read(cfcm, write):
    """The days and the two means, and the notes."""

    def run(source, *options, name="in.csv"):
        result = cfcm("demand", write(name, source) if isinstance(source, list) else source, *options)
        return ["".join(each) for each in re.findall(r": (\d+) days|mean (\S+) a day", result.stdout)], result.stderr

    return run


def with_subtotals(word):
    return [
        row
        for day in DAYS
        for row in (*bookings(day), [day, "Express", 3 + day.day % 3, word], [day, "Standard", 8 - day.day % 3, word])
    ]


@pytest.mark.parametrize("word", ["Total", "Subtotal", "Dagtotaal", "All customers", "Zwischensumme"])
def test_subtotals_with_a_date_are_left_out(read, word):
    figures, notes = read([HEAD, *with_subtotals(word)])
    assert figures == RIGHT
    assert f'left out 42 rows of totals (row 5: "{word}")' in notes


def test_subtotals_with_a_date_and_no_label_get_a_note(read):
    assert "or has rows of totals with a date" in read([HEAD, *with_subtotals(None)])[1]


@pytest.mark.parametrize("name", ["Total", "Total Energies", "All Cargo"])
def test_a_customer_may_be_called_total(read, name):
    figures, notes = read([HEAD, *([*row[:3], name] if row[3][0] == "A" else row for row in ROWS)])
    assert figures == RIGHT
    assert "total" not in notes.lower()


def test_one_booking_that_equals_the_rest_of_its_day_is_no_total(read):
    assert read([HEAD, *ROWS, [DAYS[1], "Express", 3, "All Cargo"]])[0][1] == f"{87 / 21:.6f}"


def test_totals_that_do_not_add_up_count_with_a_note(read):
    figures, notes = read([HEAD, *ROWS, *([day, "Express", 9, "Total"] for day in DAYS)])
    assert figures[1] == "13.000000"
    assert 'Counted as bookings: 21 rows with "Total" under "Customer". If those are totals' in notes


@pytest.mark.parametrize("mark", [None, "*"])
def test_subtotals_with_no_date_must_add_up(cfcm, read, write, mark):
    rows = [HEAD, *(row for day in DAYS for row in (*bookings(day), [mark, None, 11])), [mark, None, 231]]
    figures, notes = read(rows)
    assert figures == RIGHT
    assert "left out 22 rows of totals" in notes
    rows[8][2] = 5
    assert "cell A9" in cfcm("demand", write("in.csv", rows), status=1).stderr


def test_a_last_booking_with_no_date_is_no_footnote(cfcm, write):
    path = write("in.csv", [HEAD, *ROWS, [None, "Express", 4, "D"]])
    assert "cell A65" in cfcm("demand", path, status=1).stderr


@pytest.mark.parametrize(
    ("title", "usual", "cancelled", "said"),
    [
        ("Status", "OK", "Cancelled", '"Status": "OK" on 62 and "Cancelled" on 1.'),
        ("Status", "B", "X", '"Status": "B" on 62 and "X" on 1.'),
        ("Remark", None, "cxl by customer", '1 row with "cxl by customer" under "Remark". If those are cancelled'),
        ("Opmerking", "ok", "Geannuleerd", '1 row with "Geannuleerd" under "Opmerking". If those are cancelled'),
        ("Active", "Yes", "No", '"Active": "Yes" on 62 and "No" on 1.'),
        ("Cancelled on", None, "2026-03-01", '"Cancelled on" is filled in on 1 row and blank on 62.'),
    ],
)
def test_a_cancellation_in_another_column_is_named(read, title, usual, cancelled, said):
    rows = [[*HEAD, title], *([*row, usual] for row in ROWS)]
    assert title not in read(rows)[1]
    rows[7][-1] = cancelled
    assert said in read(rows)[1]
    assert title not in read(rows, "--unused", title)[1]


@pytest.mark.slow
@pytest.mark.parametrize(("usual", "undone"), [("D", "C"), ("Cr", "Dr"), ("H", "S"), ("Debit", "Credit"), ("+", "-")])
def test_a_column_of_debit_and_credit_is_named(read, usual, undone):
    rows = [[*HEAD, "Side"], *([*row, usual] for row in ROWS * 20)]
    assert "debit from credit" not in read(rows)[1]
    rows.append([*ROWS[0], undone])
    assert f'1 row with "{undone}" under "Side". If that column tells debit from credit' in read(rows)[1]
    assert "debit from credit" not in read([*rows, [*ROWS[1], "A"]])[1]
    rows[-1][2] = -1
    assert "debit from credit" not in read(rows)[1]


def test_struck_rows_are_named(read, write):
    book = openpyxl.load_workbook(path := write("in.xlsx", [HEAD, *ROWS]))
    book.active["C9"].font = Font(strike=True)
    book.save(path)
    assert "struck through on 1 line (row 9)" in read(path)[1]


def test_exports_that_overlap_are_named(read):
    assert "rows 32 to 37 repeat rows 26 to 31" in read([HEAD, *ROWS[:30], *ROWS[24:]])[1]
    assert "repeat" not in read([HEAD, *ROWS, ROWS[-1]])[1]


def test_a_sheet_may_run_on_without_its_header(read, write):
    assert read(write("in.xlsx", One=[HEAD, *ROWS[:30]], Two=ROWS[30:]))[0] == RIGHT


@pytest.mark.parametrize("none", [None, "-"])
def test_a_pivot_table_leaves_zeros_blank(read, none):
    rows = [[day, 6 if day.day % 3 else none, 7] for day in DAYS]
    figures, notes = read([["Date", "Express", "Standard"], *rows, ["Average", 4, 7]])
    assert figures == RIGHT
    assert "counts as 0" in notes


def test_a_header_may_say_that_times_are_utc(cfcm, write):
    path = write("in.csv", [["Date (UTC)", *HEAD[1:]], *([f"{row[0]} 23:30", *row[1:]] for row in ROWS)])
    assert "--time-zone" in cfcm("demand", path).stderr
    assert "2026-03-03 to 2026-03-23" in cfcm("demand", path, "--time-zone", "Europe/Berlin").stdout


@pytest.mark.parametrize(
    "written",
    [
        lambda day: f"{day:%d%m%Y}",
        lambda day: f"{day:%d%m%Y}".lstrip("0"),
        lambda day: f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}",
        lambda day: f"{day:%Y-%m-%d}" if day.day <= 12 else f"{day:%d/%m/%Y}",
    ],
    ids=["no separators", "no leading zero", "swapped by Excel", "two systems"],
)
def test_dates(read, written):
    assert read([HEAD, *([written(row[0]), *row[1:]] for row in ROWS)])[0] == RIGHT


def page(quantity):
    rows = [HEAD, *([row[0], row[1], quantity.format(row[2]), row[3]] for row in ROWS)]
    table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f"<html><style>td {{color: red}} .key {{display: none}}</style><table>{table}</table></html>"


@pytest.mark.parametrize(
    "quantity",
    ["{}<sup>1</sup>", "<del>3</del>{}", '<span style="display:none">5</span>{}', '<span class="key">5</span>{}'],
)
def test_text_beside_a_value_in_a_web_table(read, tmp_path, quantity):
    (tmp_path / "in.xls").write_text(page(quantity))
    assert read("in.xls")[0] == RIGHT


def test_a_web_page_in_a_single_file(read, tmp_path):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    message.add_related(page("{}"), subtype="html", cte="quoted-printable")
    (tmp_path / "in.xls").write_bytes(message.as_bytes())
    assert read("in.xls")[0] == RIGHT


def test_columns_lined_up_under_a_ruler(read, tmp_path):
    rows = [HEAD, ["-" * 11] * 4, *ROWS]
    (tmp_path / "in.txt").write_text("\n".join("".join(f"{cell!s:12}" for cell in row) for row in rows))
    assert read("in.txt")[0] == RIGHT
