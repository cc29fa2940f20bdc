"""What no-shows and cancelled departures cost."""

from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.losses import CancellationLoss, NoShowLoss
from cfcm_xl.style import Style

from .strategies import side_figure_proviso

_ONE_CENT = 0.01


def no_show_sentences(recommendation: Recommendation, loss: NoShowLoss, style: Style) -> str:
    if loss.cost < _ONE_CENT:
        cost = f"No-shows cost nothing{_by_itself(recommendation)}: the best limits found without them earn no more."
    else:
        cost = (
            f"No-shows cost {style.money(loss.cost)} a year{_by_itself(recommendation)}. A fee of "
            f"{style.money(loss.fee, cents=True)} for each would make up for that."
        )
    if recommendation.stops_when_full:  # such a desk does not overbook
        return cost
    if loss.overbooking > 0:
        booked = f"overbook: on average they take {loss.overbooking:.1%} more bookings than there are slots"
    else:
        booked = f"take bookings for {1 + loss.overbooking:.1%} of the slots on average"
    return f"{cost} The best limits {booked}."


def cancellation_sentences(recommendation: Recommendation, loss: CancellationLoss, style: Style) -> str:
    by_itself = _by_itself(recommendation)
    if loss.cost < _ONE_CENT:
        return f"Cancelled departures cost nothing{by_itself}: the best limits found without them earn no more."
    worth = "nothing" if loss.one_point < _ONE_CENT else f"{style.money(loss.one_point)} a year"
    return (
        f"Cancelled departures cost {style.money(loss.cost)} a year{by_itself}. One percentage point fewer is worth "
        f"{worth}."
    )


def _by_itself(recommendation: Recommendation) -> str:
    return f" {side_figure_proviso(recommendation)}".rstrip()
