"""Keep users' text from acting on a terminal."""

import re


def printable(text: str) -> str:
    """Show control characters, other than line breaks, as their escapes."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)
