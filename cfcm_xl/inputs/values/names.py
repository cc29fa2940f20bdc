"""Comparing names as people write them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


def key(title: object) -> str:
    """What is left of a title when case, width, spacing and punctuation do not count."""
    return "".join(c for c in unicodedata.normalize("NFKC", str(title)).casefold() if c.isalnum())


def words(title: object) -> set[str]:
    """In no order, with "sd" for any way of writing standard deviation."""
    return set(
        re.findall(r"[^\W_]+", re.sub(r"standard deviation|std?\.? ?dev\w*|\bstd\b", "sd", str(title).casefold()))
    )


def fold(name: str) -> str:
    """Equal for names that differ only in case, spacing or width."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.0) -> str | None:
    by_key = {key(choice): choice for choice in choices}
    close = difflib.get_close_matches(key(word)[:200], by_key, 1, cutoff)
    return by_key[close[0]] if close else None
