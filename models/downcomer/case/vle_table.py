"""Read a binary's measured x, y and T from a file: in what unit, on what basis, and of which component."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import logit

from downcomer.case import units, values
from downcomer.case.schema import Chemistry
from downcomer.case.spreadsheet import number_in
from downcomer.case.thermo_options import Points
from downcomer.case.vle_headings import basis_in_note, read_heading
from downcomer.case.vle_layout import Layout
from downcomer.thermo.maths import Array
from downcomer.thermo.measured import departures, rising_points

_TEMPERATURE_UNITS = {"K": r"\bt?k\b|kelvin", "degC": r"\b(t|o|deg)?c\b|celsius", "degF": r"\b(o|deg)?f\b|fahrenheit"}
_LEAST_POINTS = 3
_LARGEST_FALL = 0.03
_TEMPERATURE_SCATTER = 3.0


def unusable(points: Points) -> str | None:
    """Why no rising curve can be drawn through these points."""
    x, y = np.array(points.x), np.array(points.y)
    if odd := [a for a, b in zip(x, y, strict=True) if a in (0, 1) and abs(a - b) > 1e-3]:
        return f"a pure liquid has a pure vapor, and at x = {odd[0]:g} y is not {odd[0]:g}; check that row"
    if (count := len(set(x[(x % 1 > 0) & (y % 1 > 0)]))) < _LEAST_POINTS:
        return f"it has {count} points between the pure ends; give {_LEAST_POINTS} or more"
    if (moved := departures(x, y)).max() > _LARGEST_FALL:
        worst = int(moved.argmax())
        return (
            f"y must rise with x, and y = {y[worst]:g} at x = {x[worst]:g} is out of line with the rest; check that row"
        )
    return None


class _Reader:
    def __init__(self, path: Path, chemistry: Chemistry, names: Sequence[str], pressure: float) -> None:
        self.path, self.names, self.components = path, names, [chemistry.component(name) for name in names]
        self.known = {name: component.cas for name, component in zip(names, self.components, strict=True)}
        self.layout, self.pressure = Layout(path, self.known), pressure
        self.error, self.warnings = self.layout.error, self.layout.warnings
        self.headings, self.rows = self.layout.headings, self.layout.rows

    def _cells(self, role: str) -> list[str]:
        return [row.cell(list(self.headings).index(role)) for row in self.rows]

    def _numbers(self, role: str) -> tuple[Array, list[str]]:
        cells = [number_in(cell) or (np.nan, "") for cell in self._cells(role)]
        return np.array([number for number, _ in cells]), [unit for _, unit in cells]

    def _basis(self, role: str) -> str | None:
        """As its heading or its cells state it. A word that is not known could be a basis too."""
        heading, marks = self.headings[role], " ".join(sorted({m for m in self._numbers(role)[1] if "%" in m}))
        marked = read_heading(marks, self.known)
        bases, unknown = heading.bases | marked.bases, [*heading.unknown, *marked.unknown]
        said = values.show(f"{heading.text} {marks.strip('% ') and marks}".strip())
        fix = f'head it "{role} (mole fraction)" or "{role} (mass fraction)"'
        if other := bases - {"mole", "mass"}:
            raise self.error(f"its column {said} is by {min(other)}; convert it, and {fix}")
        if len(bases) > 1:
            raise self.error(f"its column {said} speaks of both moles and mass; {fix}")
        if unknown:
            problem = f'in its column {said}, "{" ".join(unknown)}" is not understood'
            if not bases:
                raise self.error(f"{problem}, and could mean a fraction by mass or volume; {fix}")
            self.warnings.append(f"{self.path.name}: {problem}; the column was read as {min(bases)} fractions.")
        return min(bases, default=None)

    def _bases(self) -> list[str | None]:
        """Of x and y. None is by mole, where nothing in the file says otherwise."""
        bases = [self._basis(role) for role in "xy"]
        fix = 'head both columns as in "x (mole fraction)" or "x (mass fraction)"'
        if set(bases) == {"mass", None}:
            raise self.error(f"one of x and y is by mass, and the other does not say; {fix}")
        for note in self.layout.notes if None in bases else ():
            if basis := next(filter(None, map(basis_in_note, (note.text, *note.cells))), None):
                raise self.error(f"{values.show(note.text)} speaks of {basis}, and the headings do not; {fix}", note)
        return bases

    def _in_per_cent(self) -> list[bool]:
        """Whether the figures of x, and of y, that carry no sign of their own are in per cent."""
        bare = [numbers[["%" not in mark for mark in marks]] for numbers, marks in map(self._numbers, "xy")]
        texts = [self.headings[role].text.lower() for role in "xy"]
        stated = [bool(re.search(r"%|per ?cent|pct|/ ?100", text)) for text in texts]
        highest = max(
            (each.max(initial=0) for each, is_stated in zip(bare, stated, strict=True) if is_stated), default=0
        )
        if 0.5 <= highest <= 1:
            self.warnings.append(
                f"{self.path.name}: it is headed per cent, but its figures end at {highest:g}, so they were read as "
                "fractions. If they are per cent, write % in each cell."
            )
            stated = [False, False]
        # One figure above 1 among fractions is a slip, and does not turn the others into per cent.
        found = [said or bool((each > 1).sum() > len(each) / 2) for each, said in zip(bare, stated, strict=True)]
        if found[0] != found[1] and not any(stated) and all(map(len, bare)) and "frac" not in "".join(texts):
            raise self.error('only one of x and y looks like per cent; head each that is as in "x (mol %)"')
        return found

    def _fractions(self, role: str, in_per_cent: bool) -> Array:
        numbers, marks = self._numbers(role)
        fractions = np.where([in_per_cent or "%" in mark for mark in marks], numbers / 100, numbers)
        for row, cell, fraction, mark in zip(self.rows, self._cells(role), fractions, marks, strict=True):
            if not 0 <= fraction <= 1 or (mark and "%" not in mark):
                raise self.error(f"{role} is {values.show(cell)}; give fractions from 0 to 1, or all in per cent", row)
        return fractions

    def _temperatures(self) -> Array:
        """A unit that is not stated is the one with which the components can boil at some usual pressure."""
        (numbers, marks), heading = self._numbers("T"), self.headings["T"]
        if len(set(marks)) > 1:
            raise self.error("its temperatures are not all written with the same unit; put one unit in the heading")
        if marks[0].strip("°") and units.kelvin(0, marks[0], difference=False) is None:
            raise self.error(f'"{marks[0]}" is no unit of temperature; write K, degC or degF', self.rows[0])
        if heading.unknown:
            self.warnings.append(
                f'{self.path.name}: in its column {values.show(heading.text)}, "{" ".join(heading.unknown)}" is not '
                "understood; the column was read as the boiling temperature."
            )
        text = f"{heading.text} {marks[0]}".lower().replace("_", " ")
        stated = [unit for unit, pattern in _TEMPERATURE_UNITS.items() if re.search(pattern, text)]
        readings = {}
        for unit in stated[:1] or _TEMPERATURE_UNITS:
            zero, one = (units.kelvin(number, unit, difference=False) or 0.0 for number in (0, 1))
            readings[unit] = zero + (one - zero) * numbers
        boiling = [component.vapor_pressure.boiling_point(self.pressure) for component in self.components]
        off = {
            unit: float(np.maximum(min(boiling) - T, T - max(boiling)).clip(0).max()) for unit, T in readings.items()
        }
        fitting = [unit for unit in readings if off[unit] < 35]
        if not stated and len(fitting) != 1:
            raise self.error('the unit of its temperatures is not clear; head their column "T (K)" or "T (degC)"')
        T = readings[stated[0] if stated else fitting[0]]
        highest = max(component.critical_temperature for component in self.components)
        for row, value in zip(self.rows, T, strict=True):
            if not 0.4 * min(boiling) < value < highest:
                raise self.error(f"these components cannot boil at {value:.5g} K; check the figure and its unit", row)
        return np.asarray(T)

    def _pressures(self) -> Array:
        heading = self.headings["P"].text.lower().replace("_", " ")
        unit = re.sub(r"^(p(ressure|ress|ression)?|druck)\b|[()\[\],]|\bin\b", " ", heading).strip(" /.")
        try:
            numbers, marks = self._numbers("P")
            return np.array([values.pressure(f"{P} {mark or unit}") for P, mark in zip(numbers, marks, strict=True)])
        except ValueError as error:
            raise self.error(f'{error}. A heading gives the pressure\'s unit as in "P (kPa)"') from None

    def _fits_the_second(self, x: Array, y: Array, T: Array | None) -> bool:
        """Whether a table that does not name its component is clearly of the second.

        The mean of ln alpha over x is about ln of the ratio of the vapor pressures (Redlich and Kister's area test).
        """
        x, y = rising_points(x, y)
        measured = float(np.interp(np.linspace(0, 1, 21), x, logit(y) - logit(x)).mean())
        boiling = [component.vapor_pressure.boiling_point(self.pressure) for component in self.components]
        first, second = (c.vapor_pressure(float(np.mean(boiling if T is None else T))) for c in self.components)
        expected = float(np.log(first / second))
        return measured * expected < 0 and min(abs(measured), abs(expected)) > 0.1

    def _check_trend(self, x: Array, y: Array, T: Array) -> None:
        """At one pressure, T falls as the liquid gains what the vapor is richer in (Konovalov's first law)."""
        order = np.argsort(x)
        enrichment = (y - x)[order]
        rises = np.diff(T[order]) * np.sign(enrichment[1:] + enrichment[:-1])
        if rises.clip(min=0).sum() > max(_TEMPERATURE_SCATTER, -2 * rises.clip(max=0).sum()):
            raise self.error(
                "its temperatures rise toward the more volatile component, which no boiling point does; "
                "check that the column is one of temperatures, and that x and y are not swapped"
            )

    def _is_of_the_second(self, x: Array, y: Array, T: Array | None) -> bool:
        """By its headings, or else by its volatility."""
        named = self.headings["x"].components | self.headings["y"].components
        if other := named - set(self.names):
            raise self.error(f"its columns are for {min(other)}, and the components are {' and '.join(self.names)}")
        numbers = {re.sub(r"[\s_(]", "", self.headings[role].text)[1:2] for role in "xy"}
        if len(named) > 1 or numbers == {"1", "2"}:
            raise self.error("x and y are of different components; give both of the same one")
        if named:
            second = self.names[1] in named
            if self._fits_the_second(*((1 - x, 1 - y) if second else (x, y)), T):
                self.warnings.append(
                    f"{self.path.name}: its columns are headed as {min(named)}'s, but its volatility is that of "
                    f"{self.names[not second]}. Check the headings."
                )
            return second
        if not self._fits_the_second(x, y, T):
            return False
        headings = f"x_{self.names[1]} and y_{self.names[1]}"
        if not self.layout.headed:
            raise self.error(
                f"it does not fit the volatility of {self.names[0]}; head its columns with their component, "
                f"as in {headings}"
            )
        self.warnings.append(
            f"{self.path.name} names no component, and by its volatility it was read as {self.names[1]}'s. "
            f"To confirm that, head its columns {headings}."
        )
        return True

    def points(self) -> Points:
        bases = self._bases()
        x, y = map(self._fractions, "xy", self._in_per_cent())
        P = self._pressures() if "P" in self.headings else None
        self.pressure = self.pressure if P is None else float(P.mean())
        T = self._temperatures() if "T" in self.headings else None
        points = Points(tuple(x.tolist()), tuple(y.tolist()), source=self.path.name)
        if reason := unusable(points):
            raise self.error(reason)
        if self._is_of_the_second(x, y, T):
            x, y = 1 - x, 1 - y
        ratio = self.components[0].molar_mass / self.components[1].molar_mass
        x, y = (z / (z + (1 - z) * ratio) if basis == "mass" else z for z, basis in zip((x, y), bases, strict=True))
        if T is not None and (P is None or np.ptp(P) < 0.05 * self.pressure):
            self._check_trend(x, y, T)
        x_, y_, T_, P_ = (None if each is None else tuple(np.round(each, 12).tolist()) for each in (x, y, T, P))
        return replace(points, x=x_ or (), y=y_ or (), temperature=T_, pressure=P_)


def read_vle_table(path: Path, chemistry: Chemistry, names: Sequence[str], pressure: float) -> tuple[Points, list[str]]:
    """The points as mole fractions of `names[0]`, and warnings. `pressure` is about that of the measurements."""
    reader = _Reader(path, chemistry, names, pressure)
    return reader.points(), reader.warnings
