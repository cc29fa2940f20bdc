"""Names are compared here as people write them: in any case, spacing or width, and with typing errors."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

_LONGEST_COMPARED = 200
"""Only this many characters are compared for likeness, which takes quadratic time. No title of ours is as long."""


def key(title: object) -> str:
    """Return what is left of a title when case, width, spacing and punctuation do not count."""
    text = unicodedata.normalize("NFKC", str(title)).casefold()
    return "".join(character for character in text if character.isalnum())


def words(title: object) -> set[str]:
    """Return the words of a title in no order, with "sd" for any way of writing standard deviation."""
    text = re.sub(r"standard deviation|std?\.? ?dev\w*|\bstd\b", "sd", str(title).casefold())
    return set(re.findall(r"[^\W_]+", text))


def fold(name: str) -> str:
    """Return a form that is equal for names that differ only in case, spacing or width. Punctuation still counts."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.0) -> str | None:
    """Return the choice that is most like `word`, if their likeness, from 0 to 1, reaches `cutoff`."""
    by_key = {key(choice): choice for choice in choices}
    close = difflib.get_close_matches(key(word)[:_LONGEST_COMPARED], by_key, n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def abbreviated(word: str, entries: Sequence[str], fewest_letters: int) -> int | None:
    """Return the index of the one entry that `word` abbreviates, or None if there is none or several.

    An entry lists its spellings with spaces between them, in lower case and without accents.
    """
    without_accents = unicodedata.normalize("NFKD", word.casefold()).encode("ascii", "ignore").decode()
    start = without_accents.rstrip(".")
    if len(start) < fewest_letters:
        return None
    found = [index for index, entry in enumerate(entries) if any(name.startswith(start) for name in entry.split())]
    return found[0] if len(found) == 1 else None
