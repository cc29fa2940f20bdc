"""The rules for what a newcomer reads."""

import re

JARGON = re.compile(
    r"littlewood|(?<!Max )excess|never binds|\bp [<=]|poisson|binomial|correlat|censor|backtest", re.IGNORECASE
)
ACTION = re.compile(
    r"(^|[,:;] |\. )(add|allow|ask|change|check|clear|correct|delete|enter|expect|export|fill|give|keep|leave|list|mend"
    r"|name|record|remove|run|see|use|write)\b",
    re.IGNORECASE,
)


def sentences(words):
    return re.split(r"(?<=[.?]) (?=[A-Z0-9])", words)


def check_warning(warning):
    assert len(sentences(warning)) <= 2, warning
    assert ACTION.search(sentences(warning)[-1]), warning
    assert not JARGON.search(warning), warning
