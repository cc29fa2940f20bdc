import datetime as dt

import pytest

from cfcm_xl import CfcmError
from cfcm_xl.inputs.values.dates import resolve, undo_excel_changes
from cfcm_xl.inputs.values.stamps import split
from cfcm_xl.weekdays import weekdays

DAY = dt.date(2026, 3, 31)


def read(*values, order=None):
    return list(resolve("Date", values, lambda _: "here", order).values())


@pytest.mark.parametrize(
    "value",
    [
        *(
            "2026-03-31",
            "2026/3/31",
            "20260331",
            "2026-03-31T23:59:00+01:00",
            "31.03.2026",
            "31-3-2026 8:05",
            "3/31/2026",
        ),
        *("3/31/2026 8:05:00 PM", "31 Mar 2026", "31-mrt-26", "31. März 2026", "Tuesday, March 31st, 2026", "46112"),
        *(20260331, 46112.75, DAY, dt.datetime(2026, 3, 31, 8)),
    ],
)
def test_dates_as_people_write_them(value):
    assert read(value) == [DAY]


def test_one_date_settles_its_whole_column():
    assert read("01/03/2026", "31/03/2026")[0] == dt.date(2026, 3, 1)
    assert read("01/03/2026", "03/31/2026")[0] == dt.date(2026, 1, 3)
    assert read("01/03/26", "31/03/26") == [dt.date(2026, 3, 1), DAY]
    assert read("01/03/2026", order="mdy") == [dt.date(2026, 1, 3)]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["01/03/2026", "02/03/2026"], "could be 3 January 2026 or 1 March 2026. Settle it with --date-order dmy or"),
        (["26/03/01", "26/03/02", "26/03/20"], "--date-order ymd"),
        (["31/03/2026", "03/31/2026"], 'does not fit the order of day and month in "31/03/2026"'),
        (["31/02/2026"], "not a date"),
        (["1900-01-01"], "not a date from 1970"),
        ([True], "not a date"),
    ],
)
def test_no_guess(values, message):
    with pytest.raises(CfcmError, match=message):
        read(*values)


@pytest.mark.parametrize(
    "names", ["Mo Tu We Th Fr", "ma di wo do vr", "Mo. Di. Mi. Do. Fr.", "lu ma me je ve", "Mon Dinsdag Wed Thu Fri"]
)
def test_weekdays_in_four_languages(names):
    assert weekdays(names.split()) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    "value",
    [
        *("20260331091200", 20260331091200, "202603310912", "20260331T091200Z", "20260331 0912", "20260331_091200"),
        *("2026-03-31+01:00", "2026-03-31Z", "2026-03-31-09.12.00.000000", "2026-03-31 09:12:00.123 +0100"),
        *(
            "2026-03-31T09:12:00+02:00[Europe/Amsterdam]",
            "2026-03-31 09:12:00 CEST",
            "2026-03-31T09",
            "2026/03/31 09:12",
        ),
        *("31.03.2026 09.12", "31.3.2026 klo 9.12", "31/03/2026 09h12", "31.03.2026, 09:12 Uhr", "31. 3. 2026 9:12"),
        *("31 Mar 2026 at 09:12", "March 31, 2026 at 9:12\u202fAM", "March 31, 2026 9 AM", "31 mars 2026 à 09:12"),
        *("31-MAR-26 09.12.00.000000 AM", "31-MAR-26 09.12.00.000000000 AM EUROPE/AMSTERDAM", "31MAR2026:09:12:00"),
        *(
            "31/Mar/2026:09:12:00 +0000",
            "Tue Mar 31 09:12:00 2026",
            "Tue Mar 31 09:12:00 CEST 2026",
            "09:12 31/03/2026",
        ),
        *("Tue, 31 Mar 2026 09:12:00 GMT", "Tue Mar 31 2026 09:12:00 GMT+0200 (Central European Summer Time)"),
        *("Mar 31 2026  9:12AM", "2026年3月31日 9:12", "1774948320", 1774948320000, "/Date(1774948320000)/"),
        *("31-03-2026 09:12 local time", "3/31/26 9:12 a.m.", "31/03/2026 - 09:12"),
    ],
)
def test_time_stamps_as_systems_write_them(value):
    assert read(value) == [DAY]


@pytest.mark.parametrize(
    ("value", "minutes"),
    [
        ("2026-03-31T23:00Z", 1380),
        ("3/31/2026 12:30 AM -0500", 330),
        ("31.03.2026 01:00 CEST", -60),
        ("2026-03-31 23:00", None),
    ],
)
def test_the_moment_in_utc(value, minutes):
    assert split(value).minutes == minutes


def test_dates_from_two_sources_are_not_taken_for_swapped():
    for real in ([dt.date(2026, 3, day) for day in range(1, 13)], [dt.date(2026, 4, day) for day in range(1, 6)]):
        dates = resolve("Date", [*real, *(f"{day}/03/2026" for day in range(13, 32))], str, None)
        assert undo_excel_changes("Date", dates, False, pytest.fail) == dates
