"""What dropping a departure would lose, or adding one would gain."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.departures import departures, is_offered
from cfcm_xl.advice.words.departures import NOT_IN_A_LARGE_GROUP, note
from cfcm_xl.reports.engine.fields import Content, Money
from cfcm_xl.titles import NOT_APPLICABLE

from .section import Section


def _add_departures(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    if not is_offered(recommendation):
        content.fields["departures_note"] = NOT_IN_A_LARGE_GROUP if advice.case.day_names else ""
        return
    found = departures(recommendation, advice.what_ifs)
    content.fields["departures_note"] = note(recommendation, found)
    content.tables["departures"] = [
        {
            "day": day,
            "change": "Add a departure" if is_added else "Drop its departure",
            "slots": slots,
            "annual_gain": NOT_APPLICABLE if a_year is None else Money(a_year if is_added else 0.0 - a_year),
        }
        for day, is_added, slots, a_year in found
    ]


SECTIONS = [Section(_add_departures, ["departures_note"], {"departures": ["day", "change", "slots", "annual_gain"]})]
