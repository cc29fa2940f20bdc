"""What no-shows and cancelled departures cost, for a corridor with classes or with products."""

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.losses import Losses, loss_sentences
from cfcm_xl.reports.engine.fields import Content, Money, Share

LOSS_FIELDS, LOSS_TABLES = Losses._fields, {"losses": ["text"]}


def add_losses(content: Content, advice: Advice) -> None:
    for name, value in advice.losses._asdict().items():
        content.fields[name] = None if value is None else Share(value) if name == "overbooking" else Money(value)
    content.tables["losses"] = [{"text": text} for text in loss_sentences(advice.analysis, advice.losses)]
