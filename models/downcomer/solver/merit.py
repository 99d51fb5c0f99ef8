"""An objective for a program that has none."""

from functools import cached_property

import numpy as np

from downcomer.solver.rows import Rows
from downcomer.solver.template import Indices, Vector


class Minimizing(Rows):
    """The constraints of a program, and an objective that is linear in its vector and in their residuals.

    Where a constraint gives a variable outright, the variable less that residual is the formula itself. A line search
    then sees what a step truly costs, and cannot buy a decrease by leaving the constraint unmet.
    """

    def __init__(self, program: Rows, on_vector: Vector, on_residuals: Vector) -> None:
        super().__init__((), program.size, program.lower, program.upper)
        self._program, self._on_vector, self._on_residuals = program, on_vector, on_residuals
        self.row_count, self.has_objective = self.constraint_count + 1, True
        rows, positions = program.jacobian_structure
        self._entries = np.flatnonzero(on_residuals[rows])
        self._positions = np.union1d(np.flatnonzero(on_vector), positions[self._entries])

    def rows(self, vector: Vector) -> Vector:
        rows = self._program.rows(vector)
        return np.append(rows, self._on_vector @ vector + self._on_residuals @ (rows - self.lower))

    @cached_property
    def jacobian_structure(self) -> tuple[Indices, Indices]:
        rows, positions = self._program.jacobian_structure
        return np.append(rows, [self.constraint_count] * len(self._positions)), np.append(positions, self._positions)

    def jacobian(self, vector: Vector) -> Vector:
        entries, (rows, positions) = self._program.jacobian(vector), self._program.jacobian_structure
        terms = entries[self._entries] * self._on_residuals[rows[self._entries]]
        gradient = self._on_vector + np.bincount(positions[self._entries], terms, self.size)
        return np.append(entries, gradient[self._positions])

    @cached_property
    def hessian_structure(self) -> tuple[Indices, Indices]:
        return self._program.hessian_structure

    def hessian(self, vector: Vector, weights: Vector) -> Vector:
        return self._program.hessian(vector, weights[:-1] + weights[-1] * self._on_residuals)
