"""Today's date is read here alone, so that tests can fix it."""

import datetime as dt


def today() -> dt.date:
    return dt.date.today()
