"""Read a text file as editors really save it, and a case file as TOML."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from downcomer.errors import CaseError

MAX_FILE_BYTES = 1_000_000
MAX_NESTING = 16
"""Of the parts of a dotted key, and of lists and tables in brackets."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_CODE_PAGES = ("cp1251", "cp932", "gbk", "cp949", "cp950")
_DEGREES = re.compile(r"\d ?(?:℃|° ?[CFС])", re.IGNORECASE)  # the last C is Cyrillic
_SAME_IN_WINDOWS_CODE_PAGES = "℃°µ·±–—‘’“”…\u00a0"
_STRING_OR_COMMENT = re.compile(  # one that is left open runs to its end, so that nothing is scanned twice
    r'"""(?:\\[\s\S]|[^\\])*?(?:"{3,5}|\Z)|"(?:\\.|[^"\\\n])*"?'
    r"|'''[\s\S]*?(?:'{3,5}|\Z)|'[^'\n]*'?"
    r"|#.*|([^\S\n])"
)
_SYNTAX_ADVICE = (
    (r"^```", "drop the lines of backticks, which came with the pasted text"),
    (r"[“”‘’„]", 'use straight quotes (") and not curly ones'),
    (r"=\s*[-+]?\d+,\d", "a bare number takes a decimal point, and no thousands separator"),
    (r"=\s*[-+]?\.\d", "a bare number needs a digit before its point, as in 0.65"),
    (r"=\s*[-+]?[\d.]+\s*[^\d\s.,}\]#]", 'a quantity goes in quotes with its unit, as in "1 atm"'),
    (r"=\s*[^\W\d]", 'text goes in quotes, as in "total"'),
    (r"[{,]\s*\w[\w-]* +\w[\w -]*=", 'a name with a space goes in quotes, as in "acetic acid" = 0.5'),
)


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0) > len(content) // 4:  # UTF-16 with no mark: every other byte of plain text is zero
        return "utf-16-be" if content[::2].count(0) > content[1::2].count(0) else "utf-16-le"
    return "utf-8"


def _in_a_code_page(content: bytes) -> tuple[str, str]:
    """A file does not name its code page, but a degree sign after a number can give it away.

    Otherwise it is taken for Windows-1252. Two editors can leave a mix, so what is valid UTF-8 is kept as that.
    """
    escaped = content.decode("utf-8", errors="surrogateescape")
    western = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) % 256]).decode("cp1252", "replace"), escaped)
    readings = {"cp1252": western} | {page: content.decode(page, errors="replace") for page in _OTHER_CODE_PAGES}
    page = max(readings, key=lambda page: len(_DEGREES.findall(readings[page])))
    return page, readings[page]


def _decode(content: bytes, path: Path) -> tuple[str, list[str]]:
    encoding = _encoding(content)
    try:
        return content.decode(encoding), []
    except UnicodeDecodeError:
        if encoding != "utf-8" or 0 in content:
            raise CaseError(
                f"{path}: this is not a text file; save it as plain text in UTF-8, or a table as CSV"
            ) from None
    page, text = _in_a_code_page(content.removeprefix(codecs.BOM_UTF8))
    kept = _STRING_OR_COMMENT.sub(lambda found: "" if found[0].startswith("#") else found[0], text)
    if all(letter.isascii() or letter in _SAME_IN_WINDOWS_CODE_PAGES for letter in kept):
        return text, []
    return text, [f"{path}: not in UTF-8, so it was read as {page}; if any text is garbled, save it as UTF-8"]


def _syntax_problem(path: Path, text: str, error: tomllib.TOMLDecodeError) -> str:
    problem = f"{path}: not valid TOML: {error}"
    if place := re.search(r"at line (\d+)", str(error)):
        line = text.split("\n")[int(place[1]) - 1].strip()[:200]
        problem += f": {line}"
        if "overwrite" in str(error) or "twice" in str(error):
            return f"{problem}; this key or table is given twice, so drop one"
        for pattern, advice in _SYNTAX_ADVICE:
            if re.search(pattern, line):
                return f"{problem}; {advice}"
    return problem


def _check_nesting(path: Path, text: str) -> None:
    """Before the parser, whose time and memory grow with the square of a key's parts."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    brackets, parts = 0, 1
    for mark in re.finditer(r"[][{}.,=\n]", bare):
        brackets += (mark[0] in "[{") - (mark[0] in "]}")
        parts = parts + 1 if mark[0] == "." else 1
        if max(brackets, parts) > MAX_NESTING:
            line = bare.count("\n", 0, mark.start()) + 1
            fix = "write a key with fewer dots" if parts > MAX_NESTING else "close each bracket"
            raise CaseError(f"{path}, line {line}: nested deeper than the limit of {MAX_NESTING} levels; {fix}")


def read_text(path: Path, what: str, advice: str) -> tuple[str, list[str]]:
    """A file's text with plain line ends, and warnings about how it was read. `advice` is for a missing file."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise CaseError(f"{path}: cannot read the {what}: {reason}. {advice}") from None
    if len(content) > MAX_FILE_BYTES:
        raise CaseError(f"{path}: a {what} may be 1 MB at most, and this one is larger")
    text, warnings = _decode(content, path)
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0")) + "\n", warnings


def read_case_file(path: Path) -> tuple[dict[str, Any], list[str]]:
    """Return the file's tables, and warnings about how it was read."""
    text, warnings = read_text(path, "case file", "`downcomer new` writes one.")
    # Text pasted from a web page brings no-break spaces, which TOML does not count as spaces.
    text = _STRING_OR_COMMENT.sub(lambda found: " " if found[1] else found[0], text)
    _check_nesting(path, text)
    try:
        return tomllib.loads(text), warnings
    except tomllib.TOMLDecodeError as error:
        if text.startswith("{") and '"format_version"' in text:
            raise CaseError(f"{path}: this is a result, not a case; open it with `downcomer report`") from None
        raise CaseError(_syntax_problem(path, text, error), *warnings) from None
    except ValueError:
        raise CaseError(f"{path}: not valid TOML: a number has too many digits") from None
