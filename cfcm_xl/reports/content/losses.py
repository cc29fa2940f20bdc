"""What no-shows and cancelled departures cost, for a corridor with classes or with products."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.losses import cancellation_loss, no_show_loss
from cfcm_xl.advice.words.losses import cancellation_sentences, no_show_sentences
from cfcm_xl.reports.content.records import paragraphs
from cfcm_xl.reports.engine.fields import Content, Money, Share

LOSS_FIELDS = ["no_show_cost", "no_show_fee", "overbooking", "cancellation_cost", "cancellation_point"]
LOSS_TABLES = {"losses": ["text"]}


def add_losses(content: Content, advice: CorridorAdvice) -> None:
    content.fields |= dict.fromkeys(LOSS_FIELDS)
    texts = []
    if no_shows := no_show_loss(advice.what_ifs):
        content.fields |= {
            "no_show_cost": Money(max(no_shows.cost, 0.0)),
            "no_show_fee": Money(no_shows.fee),
            "overbooking": Share(no_shows.overbooking),
        }
        texts.append(no_show_sentences(advice.recommendation, no_shows, advice.style))
    if cancellations := cancellation_loss(advice.what_ifs):
        content.fields |= {
            "cancellation_cost": Money(max(cancellations.cost, 0.0)),
            "cancellation_point": Money(max(cancellations.one_point, 0.0)),
        }
        texts.append(cancellation_sentences(advice.recommendation, cancellations, advice.style))
    content.tables["losses"] = paragraphs(texts)
