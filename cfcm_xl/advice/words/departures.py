"""How to read what a departure is worth."""

from collections.abc import Sequence

from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.departures import LARGEST_GROUP, Departure

NOT_IN_A_LARGE_GROUP = f"This is not offered in a rerouting group of more than {LARGEST_GROUP} corridors."


def note(recommendation: Recommendation, departures: Sequence[Departure]) -> str:
    """Return what the amounts include, and what is left to the user."""
    if recommendation.reroutes:
        chosen = "for the whole group, with its joint limits"
    elif recommendation.best.is_stop_alone:
        chosen = "with the stops"
    else:
        chosen = "with the limits"
    sentences = [
        f"Each is an estimate for that one change, {chosen} chosen anew, and before the cost of running the departure."
    ]
    if not recommendation.case.one_product:
        sentences.append("Express customers of a dropped departure are not taken to book another day.")
        if any(departure.is_added for departure in departures):
            sentences.append("Express demand on a new day is yours to enter: only what the timetable has counts.")
    if any(departure.a_year is None for departure in departures):
        sentences.append("n/a means that the changed corridor is beyond what we solve.")
    return " ".join(sentences)
