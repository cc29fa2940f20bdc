"""These words in a header or a cell hint at what it is about. None of them is ever taken as a sign that all is well."""

import re

CANCELLATION = re.compile(
    r"cancel|annul(?!ar)|storn|\bvoid|deleted|vervallen|uitval|ausfall|\b(canc|canx|cxl|cnx|cnl|revers(al|ed))\b",
    re.IGNORECASE,
)
CANCEL_STEMS = (
    "canc",
    "canx",
    "annul",
    "storn",
    "void",
    "delete",
    "vervallen",
    "uitval",
    "ausfall",
    "cxl",
    "cnx",
    "cnl",
    "revers",
)
"""Lower-case text without any of these does not match `CANCELLATION`. They are quicker to look for."""
NO_SHOW = re.compile(
    r"no[\W_]*show|not[\W_]*(shown|arrived)|did ?n.?t (show|arrive)|niet (verschenen|aangeleverd|gekomen)"
    r"|nicht (erschienen|angeliefert)|non.pr[eé]sent",
    re.IGNORECASE,
)
REFUSAL = re.compile(r"refus|reject|declin|turned (away|down)|geweigerd|afgewezen|abgelehnt", re.IGNORECASE)
WEEKDAY = re.compile(r"week ?da[yg]|day of|wochentag|^(days|dag|tag|jour)$", re.IGNORECASE)
LIMIT = re.compile(r"^(booking )?limit", re.IGNORECASE)
