"""Split typed text into its number and what follows, whichever way the digits are grouped."""

import re
import unicodedata

_NUMBER = re.compile(
    r"([-+]?) ?((?:\d|[.,](?=\d))(?:[\d.,]|[ '_](?=\d{3}(?!\d)))*)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII
)
_LOOK_ALIKES = str.maketrans({"−": "-", "–": "-", "º": "°", "˚": "°", "’": "'", "С": "C", "К": "K", "\u200b": ""})


def split_number(typed: str) -> tuple[float, str]:
    """Raises ValueError where there is no number, or where it could be read in two ways."""
    text = " ".join(unicodedata.normalize("NFKC", typed.translate(_LOOK_ALIKES)).split())
    found = _NUMBER.match(text)
    if not found or len(text) > 100:
        raise ValueError(f'"{typed[:100]}" does not start with a finite number')
    sign, digits, exponent = found[1], re.sub("[ '_]", "", found[2]), found[3] or ""
    rest = text[found.end() :].strip()
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[2]) and not exponent:
        whole, decimal = (f"{sign}{digits.replace(',', mark)} {rest}".strip() for mark in ("", "."))
        raise ValueError(
            f'"{typed}" is ambiguous: the comma could separate thousands or be a decimal comma; '
            f'write "{whole}" or "{decimal}"'
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        plain = digits.replace(",", ".")
    elif re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", digits):
        plain = digits.replace(",", "")
    elif re.fullmatch(r"\d{1,3}(\.\d{3})+(,\d*)?", digits):
        plain = digits.replace(".", "").replace(",", ".")
    else:
        raise ValueError(f'"{typed}" has a misplaced point or comma; write the number as in 1234.5')
    return float(sign + plain + exponent), rest
