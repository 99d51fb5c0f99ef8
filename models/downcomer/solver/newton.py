"""Newton's method on a program of equations, with every variable measured against its own size.

That is what lets a trace converge, and balance, as exactly as a main component.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from downcomer.solver.rows import Rows
from downcomer.solver.template import Indices, Vector

PATH_TOLERANCE = 1e-9
"""The relative residual at which a point is good enough to go on from."""
_WILD_STEP = 100.0
_NEAR = 1e-4
_ROUNDED, _CLOSE = 3e-14, 0.02


@dataclass(frozen=True)
class Scales:
    """How to measure each entry of a program's vector.

    An entry's coordinate is asinh(value / floor) / unit: logarithmic above its floor and linear below it.
    """

    floor: Vector
    unit: Vector
    positive: NDArray[np.bool_]
    fraction: NDArray[np.bool_]
    """Parts of a whole, whose relative changes matter little while they are small."""
    weight: Vector
    """How much a step of one unit in this coordinate changes the problem."""

    def size(self, vector: Vector) -> Vector:
        """The change in value per unit of coordinate."""
        return self.unit * np.hypot(vector, self.floor)

    def coordinates(self, vector: Vector) -> Vector:
        return np.arcsinh(vector / self.floor) / self.unit

    def shifted(self, vector: Vector, step: Vector) -> Vector:
        """Move along the coordinates. Entries that do not move keep their exact values."""
        shifted = np.arcsinh(vector / self.floor) + np.clip(step, -200, 200) * self.unit
        moved = self.floor * np.sinh(np.clip(shifted, -600, 600))  # short of overflow
        moved = np.where(self.positive, np.maximum(moved, self.floor * 1e-20), moved)
        moved = np.where(self.fraction, np.minimum(moved, 1.0), moved)
        return np.where(step == 0, vector, moved)

    def importance(self, vector: Vector) -> Vector:
        return self.weight * np.where(self.fraction, np.minimum(np.abs(vector), 1), 1)


class Equations:
    """A program's constraints, all equalities, in the variables at the positions `free`.

    There may be more variables than equations: each solve names as many to hold as make the system square.
    """

    def __init__(self, program: Rows, free: Indices, scales: Scales) -> None:
        self.program, self.free, self.scales = program, free, scales
        self._patterns: dict[tuple[int, ...], _Pattern] = {}
        self._order = free[np.argsort(_sparse_order(*_entries_in(program, free)[1:], len(free)))]

    def rescaled(self, scales: Scales) -> "Equations":
        """The same equations, which keep what they know of their sparsity."""
        other = copy.copy(self)
        other.scales = scales
        return other

    def pattern(self, held: Sequence[int]) -> "_Pattern":
        key = tuple(sorted(held))
        if key not in self._patterns:
            self._patterns[key] = _Pattern(self.program, self._order[~np.isin(self._order, key)])
        return self._patterns[key]

    def solve(
        self,
        start: Vector,
        held: Sequence[int],
        *,
        iterations: int,
        tolerance: float = PATH_TOLERANCE,
        bold: bool = False,
        patience: float = np.inf,
    ) -> "Point":
        """Return the first point within the tolerance, or else the best one seen.

        `bold` takes only Newton's steps. It gives up after `patience` steps in a row that do not halve the error.
        """
        point = best = Point(self, start, held)
        cautious, idle = False, 0
        for count in range(1, iterations + 1):
            if point.error <= tolerance or not np.isfinite(point.error) or idle >= patience:
                break
            step = point.cautious_step() if cautious else point.newton_step()
            if not (cautious or bold) and not point.length(step) < _WILD_STEP:
                cautious, step = True, point.cautious_step()
            if not np.isfinite(step).all():
                break
            moved = point.vector + step / max(1.0, point.length(step)) * point.size
            # A plain linear step keeps the balances that are linear exactly, which a sharp split depends on.
            lowest = np.maximum(point.vector / 100, self.scales.floor * 1e-20)
            moved = np.where(self.scales.positive & (step != 0), np.maximum(moved, lowest), moved)
            before, point = point.error, Point(self, moved, held, count)
            idle = 0 if point.error < before / 2 else idle + 1
            if point.error < best.error:
                best = point
            elif best.error < _NEAR and not (cautious or bold):  # this near, it is rounding error that stalls it
                cautious, point, idle = True, best, 0
        return best

    def closer(self, start: Vector, held: Sequence[int]) -> Vector:
        """From very near a solution: steps on one factored Jacobian, for as long as each gains a digit."""
        point, scales = Point(self, start, held), self.scales
        vector, residuals, error = start, point.residuals * point.row_size, point.error
        with np.errstate(all="ignore"):
            while _ROUNDED < error < _CLOSE:
                moved = vector + point.correction(residuals)
                residuals = self.program.rows(moved) - self.program.lower
                before, error = error, float(np.abs(residuals / point.row_size).max())
                if not error < before or (moved[scales.positive] < vector[scales.positive] / 2).any():
                    break
                vector = moved
                if error > before / 10:
                    break
        return vector


def _sparse_order(rows: Indices, columns: Indices, count: int) -> Indices:
    """Where to put each of `count` columns, so that the factors stay sparse. Finding out takes as long as factoring.

    SuperLU orders only what it can factor, so the entries go in the upper corner of a triangular matrix.
    """
    diagonal = np.arange(2 * count)
    places = np.append(diagonal, rows).astype(np.intc), np.append(diagonal, count + columns).astype(np.intc)
    triangular = sparse.csc_array((np.append(np.ones(2 * count), np.zeros(len(rows))), places))
    return np.argsort(np.argsort(splu(triangular, relax=1, panel_size=1).perm_c[count:]))


def _entries_in(program: Rows, unknowns: Indices) -> tuple[Indices, Indices, Indices]:
    """Which of the Jacobian's entries belong to these unknowns, and their rows and columns."""
    rows, positions = program.jacobian_structure
    column = np.full(program.size, -1)
    column[unknowns] = np.arange(len(unknowns))
    kept = np.flatnonzero(column[positions] >= 0)
    return kept, rows[kept], column[positions[kept]]


class _Layout:
    """Which entries go where in a square sparse matrix, whose columns stand in their order of elimination."""

    def __init__(self, sources: Indices, rows: Indices, columns: Indices, size: int) -> None:
        self._blank = sparse.csc_array((sources + 1, (rows.astype(np.intc), columns.astype(np.intc))), (size, size))
        self._sources = self._blank.data - 1

    def factors(self, entries: Vector) -> Any:
        """None if it is exactly singular."""
        matrix = copy.copy(self._blank)  # a new one would have its indices checked, which takes as long as its LU
        matrix.data = entries[self._sources]
        try:
            return splu(matrix, permc_spec="NATURAL", relax=1, panel_size=1)  # blocks this small gain nothing by BLAS
        except RuntimeError:
            return None


class _Pattern:
    """Where the Jacobian's entries go for one choice of unknowns."""

    def __init__(self, program: Rows, unknowns: Indices) -> None:
        if program.row_count != len(unknowns):
            raise ValueError(f"{program.row_count} equations in {len(unknowns)} unknowns")
        self.unknowns, self._entries = unknowns, _entries_in(program, unknowns)
        self.square = _Layout(*self._entries, len(unknowns))

    @cached_property
    def damped(self) -> tuple[_Layout, Indices]:
        """Of [[d I, J], [J', -d I]], from d, -d and the entries of J; and where each of its columns went."""
        (kept, rows, columns), count = self._entries, len(self.unknowns)
        sources = np.concatenate([kept + 2, kept + 2, np.repeat([0, 1], count)])
        diagonal = np.arange(2 * count)
        down, across = (np.concatenate([*sides, diagonal]) for sides in permutations([rows, count + columns]))
        places = _sparse_order(down, across, 2 * count)
        return _Layout(sources, down, places[across], 2 * count), places


class _Linearized(NamedTuple):
    size: Vector
    row_size: Vector
    entries: Vector
    residuals: Vector


class Point:
    """The equations at one vector, linearized on demand: in coordinates, each row over the size of its terms."""

    def __init__(self, equations: Equations, vector: Vector, held: Sequence[int], iterations: int = 0) -> None:
        self.equations, self.vector, self.held, self.iterations = equations, vector, tuple(held), iterations

    @cached_property
    def _linearized(self) -> _Linearized:
        program = self.equations.program
        rows, positions = program.jacobian_structure
        with np.errstate(all="ignore"):
            size = self.equations.scales.size(self.vector)
            entries = program.jacobian(self.vector) * size[positions]
            row_size = np.bincount(rows, np.abs(entries), program.row_count).astype(float) + 1e-300
            residuals = (program.rows(self.vector) - program.lower) / row_size
            return _Linearized(size, row_size, entries / row_size[rows], residuals)

    @property
    def size(self) -> Vector:
        return self._linearized.size

    @property
    def row_size(self) -> Vector:
        return self._linearized.row_size

    @property
    def residuals(self) -> Vector:
        return self._linearized.residuals

    @cached_property
    def error(self) -> float:
        usable = np.isfinite(self.residuals).all() and np.isfinite(self.row_size).all()
        return float(np.abs(self.residuals).max()) if usable else np.inf

    @property
    def converged(self) -> bool:
        return self.error <= PATH_TOLERANCE

    @property
    def unknowns(self) -> Indices:
        return self.equations.pattern(self.held).unknowns

    def holding(self, held: Sequence[int]) -> "Point":
        """The same point, with other entries held."""
        return Point(self.equations, self.vector, held)

    @cached_property
    def _factors(self) -> Any:
        return self.equations.pattern(self.held).square.factors(self._linearized.entries)

    def _solve(self, right: Vector) -> Vector:
        step = np.zeros(len(self.vector))
        step[self.unknowns] = self._factors.solve(right) if self._factors else np.nan
        return step

    def length(self, step: Vector) -> float:
        """1 is about as far as the linearization can be trusted."""
        return float(np.abs(step * self.equations.scales.importance(self.vector)).max())

    def newton_step(self) -> Vector:
        return self._solve(-self.residuals)

    def correction(self, residuals: Vector) -> Vector:
        """The change in the unknowns' values that undoes these residuals of the rows, to first order."""
        return self._solve(-residuals / self.row_size) * self.size

    def cautious_step(self) -> Vector:
        """Levenberg and Marquardt's step, which leaves alone what the equations hardly determine.

        That is the place of the front in a very sharp split, where Newton's step would chase rounding error.
        """
        damping = max(0.01 * float(np.linalg.norm(self.residuals)), 1e-10)
        layout, places = self.equations.pattern(self.held).damped
        step = np.zeros(len(self.vector))
        if (factors := layout.factors(np.append([damping, -damping], self._linearized.entries))) is None:
            return step + np.nan
        both = factors.solve(np.append(-self.residuals, 0 * self.residuals))[places]
        step[self.unknowns] = both[len(self.residuals) :]
        return step

    def tangent(self, held: int) -> Vector:
        """The change in all coordinates per unit of change in that of one held entry."""
        change = np.zeros(len(self.vector))
        change[held] = 1
        return self.response(change)

    def response(self, change: Vector) -> Vector:
        """Complete a change in the coordinates of held and fixed entries with that of the unknowns, to first order."""
        rows, positions = self.equations.program.jacobian_structure
        push = np.bincount(rows, self._linearized.entries * change[positions], len(self.residuals))
        return change + self._solve(-push.astype(float))
