"""What a user may have meant by a name that does not exist."""

from collections.abc import Iterable
from difflib import get_close_matches

from netfort.terminal import printable

_MOST_LISTED = 12


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that gives the nearest known name or, with none near, the first few of them."""
    names = list(known)
    lowered = {candidate.lower(): candidate for candidate in names}
    if nearest := get_close_matches(name.lower(), lowered, n=1):
        return printable(f'Did you mean "{lowered[nearest[0]]}"?')
    if not names:
        return "There are none to choose from."
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return printable(f"Choose from {', '.join(names[:_MOST_LISTED])}{more}.")
