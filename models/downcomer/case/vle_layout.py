"""Find the points in a measured table: which column is which, and which rows are measurements.

Whatever else it holds is a title, a note or a row's number, or is named in a warning or an error.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import TypeAlias

from downcomer.case.spreadsheet import Row, number_in, read_rows
from downcomer.case.thermo_options import MAX_POINTS
from downcomer.case.values import show, squeezed
from downcomer.case.vle_headings import read_heading, role_of
from downcomer.errors import CaseError

Block: TypeAlias = dict[str, int]
"""The positions of x and y, and of T and P if they are there."""

_QUANTITIES = ("x", "y", "T", "P")
_STATISTIC = re.compile(
    r"(average|avg|mean|median|total|sum|min(imum)?|max(imum)?|range|count|s\.? ?d|st(an)?d?(ard)?\.? ?(dev|err)\w*|std"
    r"|variance|uncertainty|error|mittel(wert)?|summe|moyenne|media|promedio|ø|σ|среднее|平均值?)( values?)?[.:]?",
    re.IGNORECASE,
)
_MOST_NAMED = 5


def _figures(row: Row) -> int:
    return sum(number_in(cell) is not None for cell in row.cells)


def _has_word(cell: str) -> bool:
    return bool(re.search(r"[^\W\d]{3}", cell))


def _is_figure(cell: str) -> bool:
    """A number, or an attempt at one such as "<0.01"."""
    return number_in(cell) is not None or (bool(re.match(r"[^\d=\[]*\d", cell)) and not _has_word(cell))


def _listed(things: Sequence[str]) -> str:
    more = f" and {len(things) - _MOST_NAMED} more" if len(things) > _MOST_NAMED else ""
    return ", ".join(things[:_MOST_NAMED]) + more


def _is_mean(cell: str, others: Sequence[str]) -> bool:
    value, *rest = ((number_in(each) or (0.0, ""))[0] for each in (cell, *others))
    return abs(value - fmean(rest)) <= 0.01 * value


class Layout:
    """`rows` has one for each point, with the cells of `headings` in their order."""

    def __init__(self, path: Path, components: Mapping[str, str | None]) -> None:
        self._path, self._components = path, components
        self.warnings: list[str] = []
        rows, self.notes = read_rows(path)
        self._left_out = [note for note in self.notes if len(re.findall(r"[,;\s]0[.,]\d", note.text)) >= 2]
        self._above, self._header, self._body = self._parts(rows)
        self.notes += self._above
        self._left_out += [row for row in self._above if _figures(row) >= 2 and not _has_word(row.cells[0])]
        width = max(len(row.cells) for row in rows)
        if width * len(rows) > 100 * MAX_POINTS:
            raise self.error(f"{len(rows)} rows by {width} columns are too many; keep only x, y, T and P")
        self._titles = [" ".join(filter(None, (row.cell(k) for row in self._header))) for k in range(width)]
        self._roles = [self._role(k) for k in range(width)]
        self.headed = {"x", "y"} <= set(self._roles)
        blocks = self._headed_blocks() if self.headed else [self._bare_block()]
        self.headings = {role: read_heading(self._titles[k], components) for role, k in blocks[0].items()}
        unused = [k for k in range(width) if all(k not in block.values() for block in blocks)]
        measured = self._measurements(blocks, unused)
        self.rows = [point for block in blocks for row in measured if (point := self._point(row, block))]
        if len(self.rows) > MAX_POINTS:
            raise self.error(f"{len(self.rows)} rows are more than the limit of {MAX_POINTS}")
        remarks = {row.cell(k): row.line for row in reversed(measured) for k in unused}
        self.notes += [Row(line, [remark]) for remark, line in remarks.items() if not _is_figure(remark)]
        self._name_the_rest(measured, unused)

    def error(self, problem: str, row: Row | None = None) -> CaseError:
        return CaseError(f"{self._path}{f', line {row.line}' if row else ''}: {problem}")

    def _parts(self, rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
        """The titles, the header with its rows of units, and the body.

        The header is the last row before the numbers that names both x and y, or else the one right above them.
        """
        header, fractions = None, list[int]()
        for k, row in enumerate(rows):
            if header is not None and all(_is_figure(row.cell(position)) for position in fractions):
                break
            if header is not None and _figures(row) >= 2:
                break
            if {"x", "y"} <= set(roles := [role_of(cell) for cell in row.cells[:200]]):
                header, fractions = k, [roles.index("x"), roles.index("y")]
        else:
            k = next((k for k, row in enumerate(rows) if _figures(row) >= 2), -1)
            if k < 0:
                raise self.error("no columns of x and y were found, for no row has two figures; give x and y in each")
            header = k - 1 if k and all(rows[k - 1].cell(at) for at, cell in enumerate(rows[k].cells) if cell) else k
        notes = [row for row in rows[header + 1 : k] if row.text == row.cells[0] and self._is_prose(row.text)]
        return rows[:header] + notes, [row for row in rows[header:k] if row not in notes], rows[k:]

    def _role(self, position: int) -> str | None:
        """By the header's first row, unless the unit under a t is a time's."""
        role = role_of(self._header[0].cell(position)) if self._header else None
        return "time" if role == "T" and role_of(self._titles[position]) == "time" else role

    def _is_prose(self, text: str) -> bool:
        return " " in text and bool(read_heading(text, self._components).unknown)

    def _filled(self, position: int) -> bool:
        return any(row.cell(position) for row in self._body)

    def _doubts(self, position: int) -> tuple[bool, int, bool, bool]:
        """Of several columns for one quantity, the one with the fewest is read. A small t alone may be a time."""
        heading = read_heading(self._titles[position], self._components)
        unreadable = bool(heading.bases - {"mole", "mass"} or heading.components - set(self._components))
        return unreadable, len(heading.unknown), heading.text == "t", list(self._components)[1] in heading.components

    def _are_apart(self, x: list[int], y: list[int], T: list[int]) -> bool:
        """Whether the second x, y and T are a block of their own, and not the same points on another basis."""
        bases = {read_heading(self._titles[k], self._components).bases for k in x[:2]}
        return max(x[0], y[0], T[0]) < min(x[1], y[1], T[1]) and len(bases) == 1

    def _headed_blocks(self) -> list[Block]:
        """To save paper, a table may go on in further blocks of columns under the same headings."""
        titles = [squeezed(re.sub(r"\.\d$", "", title)) for title in self._titles]  # pandas numbers the repeats
        found = {
            role: [k for k, each in enumerate(self._roles) if each == role and (role in "xy" or self._filled(k))]
            for role in _QUANTITIES
        }
        first = {role: min(positions, key=self._doubts) for role, positions in found.items() if positions}
        repeats = {role: [k for k in found[role] if titles[k] == titles[best]] for role, best in first.items()}
        counts = {len(repeats[role]) for role in first if role != "P"}
        fix = "put the points of one data set under one another, and drop the rest"
        if counts == {1} or len(repeats["x"]) == len(repeats["y"]) == 1:
            if min(len(found[role]) for role in "xyT") > 1 and self._are_apart(*(found[role] for role in "xyT")):
                raise self.error(f"it has a second block of x, y and T under other headings; {fix}", self._header[0])
            return [first]
        if len(counts) > 1 or len(repeats.get("P", [0])) not in (1, *counts):
            raise self.error(f"some of its headings come twice, and others do not; {fix}", self._header[0])
        blocks = [{role: each[k % len(each)] for role, each in repeats.items()} for k in range(max(counts))]
        start = max(position for role, position in blocks[0].items() if role != "P") + 1
        for row in self._above[-1:]:
            if (beside := Row(0, row.cells[start:]).text) and beside != Row(0, row.cells[:start]).text:
                raise self.error(f"its second block of columns has a title of its own, {show(beside)}; {fix}", row)
        return blocks

    def _bare_block(self) -> Block:
        """With no heading that names them: x and then y, with T before or after them."""
        data = [row for row in self._body if _figures(row) >= 2]
        shapes = [tuple(k for k, cell in enumerate(row.cells) if cell) for row in data]
        filled = Counter(shapes).most_common(1)[0][0]
        data = [row for row, shape in zip(data, shapes, strict=True) if shape == filled]
        if len(filled) not in (2, 3):
            raise self.error("no columns of x and y were found; head them x and y, and the temperature's T")
        columns = [[found[0] for row in data if (found := number_in(row.cell(k)))] or [0.0] for k in filled]
        spread = [min(column) / max(*column, 1e-9) for column in columns]
        T_first = len(filled) == 3 and (spread[0] > spread[2] or min(columns[0]) < 0)
        block = dict(zip("Txy" if T_first else "xyT", filled, strict=False))
        for role, position in block.items():
            if self._roles[position] not in (role, None):
                problem = f"by its place, the column {show(self._titles[position])} would be {role}"
                raise self.error(f"{problem}; head the columns x and y, and the temperature's T", self._header[0])
        return block

    def _measurements(self, blocks: list[Block], unused: list[int]) -> list[Row]:
        """The body's rows, less notes, statistics, and a header that is printed again."""
        fractions = [block[role] for block in blocks for role in "xy"]
        used = [position for block in blocks for position in block.values()]
        labels = Counter(cell for row in self._body for cell in row.cells if _STATISTIC.fullmatch(cell))
        headers, kept, notes = {row.text for row in self._header}, list[Row](), list[Row]()
        for row in self._body:
            if row.text in headers:
                continue
            if any(0 < labels[cell] < len(self._body) / 2 for cell in row.cells):
                self._left_out.append(row)
            elif not _figures(row) and {"x", "y"} <= set(map(role_of, row.cells)):
                raise self.error("a second table starts here, under other headings; keep one table in the file", row)
            elif any(_is_figure(row.cell(k)) for k in fractions) or (
                any(number_in(row.cell(k)) for k in used) and not any(_has_word(row.cell(k)) for k in fractions)
            ):
                kept.append(row)
            else:
                notes.append(row)
        if not kept:
            raise self.error("it has no row with figures for x and y; fill them in")
        self.notes += notes
        self._left_out += [row for row in notes if row.line < kept[-1].line or not _has_word(row.text.split()[0])]
        self._left_out += [row for row in notes if any(re.fullmatch(r"\d*[.,]\d+", cell) for cell in row.cells)]
        if len(kept) > 3 and all(_is_mean(kept[-1].cell(k), [row.cell(k) for row in kept[:-1]]) for k in fractions):
            self._left_out.append(kept.pop())
        self._check_labels(kept, unused)
        return kept

    def _check_labels(self, rows: list[Row], unused: list[int]) -> None:
        """A word in place of a row's number sets that row apart, and only the user knows how."""
        for k in unused:
            numbered = sum(bool(re.search(r"\d", row.cell(k))) for row in rows) > len(rows) / 2
            for row in rows if numbered and (k == 0 or self._roles[k] == "count") else ():
                if _has_word(label := row.cell(k)) and not re.search(r"^\d|\d$|azeo|pure", label, re.IGNORECASE):
                    raise self.error(f"it is labelled {show(label)}; number it if it is a point, or else drop it", row)

    def _point(self, row: Row, block: Block) -> Row | None:
        cells = {role: row.cell(position) for role, position in block.items()}
        if not (cells["x"] or cells["y"] or cells.get("T")):
            return None
        if self.headed and any(row.cells[len(self._header[0].cells) :]) and all(map(str.isdecimal, row.cells[:4])):
            raise self.error("its commas both part the cells and mark decimals; save it with semicolons", row)
        for role, cell in cells.items():
            if number_in(cell) is None:
                raise self.error(f"{role} is {show(cell)}, and not a number; fill it in, or drop the row", row)
        return Row(row.line, list(cells.values()))

    def _name_the_rest(self, measured: list[Row], unused: list[int]) -> None:
        filled = {k: cells for k in unused if (cells := [row.cell(k) for row in measured if row.cell(k)])}
        unheaded = [k for k, cells in filled.items() if not self._titles[k] and all(map(_is_figure, cells))]
        if len(unheaded := [k for k in unheaded if not all(map(str.isdecimal, filled[k]))]) > 1:
            raise self.error(f"columns {_listed([str(k + 1) for k in unheaded])} have no heading; head or drop them")
        columns = [
            show(self._titles[k]) if self._titles[k] else f"number {k + 1}"
            for k, cells in filled.items()
            if self._roles[k] != "count" and (self._titles[k] or k > 0 or not all(map(str.isdecimal, cells)))
        ]
        if columns:
            self.warnings.append(f"{self._path.name}: these columns were not used: {_listed(columns)}.")
        lines = sorted({row.line: row.text for row in self._left_out}.items())
        if left_out := [f"line {line}, {show(text)}" for line, text in lines]:
            self.warnings.append(f"{self._path.name}: these rows were not taken for points: {_listed(left_out)}.")
