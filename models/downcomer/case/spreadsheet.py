"""The rows and cells of a table, as spreadsheets and people save it."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from downcomer.case.numerals import split_number
from downcomer.case.text import read_text
from downcomer.errors import CaseError

_DELIMITERS = ("\t", ";", "|", ",", " ")
_COMMENT = re.compile(r'\s*"?(#(?![\t;,]|N/A|DIV/0|VALUE|REF|NUM)|//)')
_UNCERTAINTY = re.compile(r" ?(±|\+ ?/? ?[-−]) ?[\d.,]+(e[-+]?\d+)?|(?<=\d) ?\([\d.,]+\)", re.I)


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


def number_in(cell: str) -> tuple[float, str] | None:
    """A cell's number and its unit, less any uncertainty, as in 78.15 ± 0.1 or 78.15(10).

    Nothing in these tables runs into thousands, so a comma is a decimal comma.
    """
    if len(cell) > 100:
        return None
    cell = re.sub(r"^\(([^()]*±[^()]*)\)", r"\1", cell)
    cell = re.sub(r"(\D+?) ?\1$", r"\1", bare) if (bare := _UNCERTAINTY.sub("", cell, count=1)) != cell else cell
    try:
        number, unit = split_number(cell if "." in cell else cell.replace(",", "."))
    except ValueError:
        return None
    return (number, unit) if len(unit) < 7 and not re.search(r"[\d,;|]|\S \S{2}", unit) else None


def _cleaned(cell: str) -> str:
    """Without the marks by which a spreadsheet keeps a cell as text."""
    text = unicodedata.normalize("NFKC", cell.replace("º", "°")).replace("\ufeff", "").replace("\u200b", "").strip()
    return re.sub(
        r'^="(.*)"$|^\'(.*?)\'?$|^"(.*)"$', lambda found: found[1] or found[2] or found[3] or "", text
    ).strip()


def _split(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter == " ":  # a unit, and whatever is in brackets, stays with the word before it
        lines = [
            re.sub(r" +(?=[(\[%°/±]|K\b|\+/?-)|(?<=[/±]) +|(?<=[+/]-) +", "\u00a0", " ".join(line.split()))
            for line in lines
        ]
    reader, rows = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True), []
    start = 1
    try:
        for cells in reader:
            if any(cleaned := [_cleaned(cell) for cell in cells]):
                rows.append(Row(start, cleaned))
            start = reader.line_num + 1
    except csv.Error:
        return []
    return rows


def read_rows(path: Path) -> tuple[list[Row], list[Row]]:
    """The rows that hold anything, and the comments. The delimiter is the one that gives most rows of numbers."""
    if path.suffix.lower() in (".xlsx", ".xls", ".xlsm", ".ods"):
        raise CaseError(f"{path}: this is a workbook; save its sheet as CSV")
    text, _ = read_text(path, "table", "In a case file, a path counts from that file's folder.")
    lines = text.split("\n")
    # A header that is written as a comment is kept: it is the last comment, and names x and y in cells of their own.
    header = re.compile(r"\s*#\s*(?=(.*[\s;,])?x[^\s;,]{0,20}[\s;,]+y[^\s;,]{0,20}([\s;,]+\S+){0,2}\s*$)", re.I)
    lines = [header.sub("", line, count=1) if len(line) < 80 and header.match(line) else line for line in lines]
    comments = [Row(number, [line.strip()]) for number, line in enumerate(lines, 1) if _COMMENT.match(line)]
    lines = ["" if _COMMENT.match(line) else line for line in lines]

    def numeric_rows(rows: list[Row]) -> int:
        return sum(sum(number_in(cell) is not None for cell in row.cells[:20]) >= 2 for row in rows)

    best = max(_DELIMITERS, key=lambda delimiter: numeric_rows(_split(lines[:200], delimiter)))
    rows = _split(lines, best)
    for row in rows:
        if any(numeric_rows(_split(cell.split("\n")[1:], best)) for cell in row.cells if "\n" in cell):
            raise CaseError(f'{path}, line {row.line}: a quotation mark (") is left open, and hides rows; close it')
    return rows, comments
