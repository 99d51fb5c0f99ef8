"""A binary's boiling curve at one pressure, with its azeotropes and any second liquid."""

from dataclasses import dataclass

import numpy as np

from downcomer import shown
from downcomer.basis.basis import Basis, basis_of
from downcomer.basis.cautions import States, can_split, pressure_mismatch, thermo_cautions, two_liquids
from downcomer.case.binary import Binary
from downcomer.case.thermo_options import Points
from downcomer.errors import InfeasibleError
from downcomer.thermo.azeotropes import Azeotrope, binary_azeotropes
from downcomer.thermo.bubble import binary, bubble_points
from downcomer.thermo.maths import Array, Value
from downcomer.thermo.protocol import Thermo
from downcomer.thermo.stability import binary_gap

_DILUTE = np.concatenate([[1e-5, 3e-5, 1e-4, 2e-4, 5e-4], np.arange(1, 30) / 1000])
_GRID = np.unique(np.round([*_DILUTE, *np.linspace(0, 1, 201), *(1 - _DILUTE)], 6))


@dataclass(frozen=True)
class MiscibilityGap:
    """Two liquids that boil together. All three mole fractions are the first component's."""

    liquids: tuple[float, float]
    y: float
    temperature: float

    def holds(self, x: Value) -> Value:
        return (self.liquids[0] < x) & (x < self.liquids[1])


@dataclass(frozen=True)
class Comparison:
    """Measured points, and the model's y and T at their x and pressure. NaN where it does not boil."""

    points: Points
    y: Array
    T: Array

    def errors(self, key: str) -> Array:
        """The absolute ones in "y" or "temperature", between the pure ends."""
        if not (measured := getattr(self.points, key)):
            return np.zeros(0)
        errors = np.abs((self.y if key == "y" else self.T) - measured)
        return np.asarray(errors[(np.array(self.points.x) % 1 > 0) & np.isfinite(errors)])


@dataclass(frozen=True)
class Diagram:
    basis: Basis
    x: Array
    y: Array
    T: Array
    azeotropes: list[Azeotrope]
    split: MiscibilityGap | None
    comparison: Comparison | None
    warnings: list[str]


def three_phases(thermo: Thermo, pressure: float, T: float) -> MiscibilityGap | None:
    """From a temperature near it: find the two liquids, boil them, and repeat."""
    for _ in range(50):
        if (liquids := binary_gap(thermo, T, pressure)) is None:
            return None
        before, (boiling, y) = T, bubble_points(thermo, pressure, binary(liquids))
        if not np.isfinite(T := float(boiling.mean())):
            return None
        if abs(T - before) < 1e-7:
            return MiscibilityGap(liquids, float(y[0, 0]), T)
    return None


def _boil(thermo: Thermo, P: Value, x: Array, split: MiscibilityGap | None) -> tuple[Array, Array]:
    """T and y. Two liquids boil at one temperature, whatever their amounts."""
    T, vapor = bubble_points(thermo, P, binary(x))
    if split is None:
        return T, vapor[:, 0]
    return np.where(split.holds(x), split.temperature, T), np.where(split.holds(x), split.y, vapor[:, 0])


def _second_liquid(basis: Basis, thermo: Thermo, liquids: States) -> tuple[MiscibilityGap | None, list[str]]:
    if not (unstable := two_liquids(basis, thermo, liquids)).any():
        return None, []
    split = three_phases(thermo, basis.pressure, float(liquids.T[unstable].mean())) if can_split(basis) else None
    low, high = split.liquids if split else liquids.x[unstable, 0][[0, -1]]
    span = f"a mole fraction of {shown.share(low)} to {shown.share(high)} {next(iter(basis.components))}"
    if split:
        return split, [f"Two liquid phases form from {span}. A column's equations have one liquid only."]
    judge = "" if can_split(basis) else f', by NRTL, since "{basis.model}" cannot show it'
    return None, [f"Two liquid phases would form from about {span}{judge}. The curves are those of one liquid."]


def diagram_of(basis: Basis, measured: Points | None) -> Diagram:
    """Raises InfeasibleError if no mixture of the two boils."""
    P, thermo, (name, _) = basis.pressure, basis.thermo([0.5, 0.5]), basis.components
    T = _boil(thermo, P, _GRID, None)[0]
    if (boils := np.isfinite(T)).sum() < 2:
        highest = max(component.critical_pressure for component in basis.components.values())
        raise InfeasibleError(
            f"No mixture of {' and '.join(basis.components)} boils at {shown.pressure(P)}. "
            f"The higher of their critical pressures is {shown.pressure(highest)}; give a pressure below that."
        )
    x = _GRID[boils]
    split, warnings = _second_liquid(basis, thermo, States(T[boils], np.full(len(x), P), binary(x)))
    if not boils.all():
        warnings.append(
            f"Part of the range is past a critical point, so the curves have only the liquids that boil, from a mole "
            f"fraction of {shown.share(x[0])} to {shown.share(x[-1])} {name}."
        )
    azeotropes = binary_azeotropes(thermo, P, 0, 1)
    if split:
        x = np.union1d(x, split.liquids)
        azeotropes = [azeotrope for azeotrope in azeotropes if not split.holds(azeotrope.x)]
        azeotropes += [Azeotrope(split.y, split.temperature)] if split.holds(split.y) else []
    T, y = _boil(thermo, P, x, split)
    comparison = None
    if measured:
        pressures = np.array(measured.pressure or P)
        there = _boil(thermo, pressures, np.array(measured.x), split if np.allclose(pressures, P, rtol=0.02) else None)
        comparison = Comparison(measured, *there[::-1])
        warnings += filter(None, [None if basis.points else pressure_mismatch(basis, measured, P)])
    warnings += thermo_cautions(basis, States(T, np.full(len(x), P), binary(x)))
    return Diagram(basis, x, y, T, sorted(azeotropes, key=lambda each: each.x), split, comparison, warnings)


def phase_diagram(given: Binary) -> Diagram:
    return diagram_of(basis_of(given.chemistry, given.names, given.pressure), given.measured)
