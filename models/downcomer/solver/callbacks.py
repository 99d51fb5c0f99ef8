"""A problem as Ipopt sees it: scaled, in its free variables only, and with no number that is not finite."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from downcomer.solver.problem import Problem
from downcomer.solver.template import Indices, Vector


@dataclass(frozen=True)
class Iterate:
    """In Ipopt's scales and signs. A bound's multiplier is positive at an upper bound."""

    variables: Vector
    constraint_multipliers: Vector
    bound_multipliers: Vector


class Callbacks:
    """The methods have the names that cyipopt calls. `go_on` is asked after each iteration."""

    def __init__(self, problem: Problem, go_on: Callable[[], bool]) -> None:
        self.problem, self.program, self.go_on = problem, problem.program, go_on
        self.count = self.program.constraint_count
        self.iterations = 0
        self._last: dict[object, tuple[bytes, Vector]] = {}
        self.failure: type[Exception] = FloatingPointError
        """Raised for a point that cannot be evaluated. A NaN that reached MUMPS could kill the process."""
        self.failed_at, self.failed_beyond_bounds = problem.start, False

        scale = problem.row_scale[: self.count]
        self.limits = (
            problem.lower / problem.size,
            problem.upper / problem.size,
            self.program.lower * scale,
            self.program.upper * scale,
        )
        column = np.full(len(problem.start), -1)
        column[problem.free] = np.arange(len(problem.free))
        rows, positions = self.program.jacobian_structure
        self._rows, self._columns = rows, column[positions]
        self._in_jacobian = np.flatnonzero((self._columns >= 0) & (rows < self.count))
        self._in_gradient = np.flatnonzero((self._columns >= 0) & (rows == self.count))

        first = second = np.zeros(0, np.intp)
        if problem.needs_hessian:
            first, second = (column[side] for side in self.program.hessian_structure)
        self._in_hessian = np.flatnonzero((first >= 0) & (second >= 0))
        self._pairs = first[self._in_hessian], second[self._in_hessian]

    def _finite(self, numbers: Vector, scaled: Vector) -> Vector:
        if not np.isfinite(numbers).all():
            self.failed_at = self.problem.vector(scaled)
            self.failed_beyond_bounds |= bool(np.any((scaled < self.limits[0]) | (scaled > self.limits[1])))
            raise self.failure
        return numbers

    def _at(self, scaled: Vector, function: Callable[[Vector], Vector]) -> Vector:
        """Ipopt asks for the objective and the constraints apart, and one evaluation gives both."""
        if self._last.get(function, (None,))[0] != (key := scaled.tobytes()):
            self._last[function] = key, function(self.problem.vector(scaled))
        return self._last[function][1]

    def _values(self, scaled: Vector) -> Vector:
        return self._at(scaled, self.program.rows) * self.problem.row_scale

    def _derivatives(self, scaled: Vector, entries: Indices) -> Vector:
        factor = self.problem.row_scale[self._rows[entries]] * self.problem.size[self._columns[entries]]
        return self._finite(self._at(scaled, self.program.jacobian)[entries] * factor, scaled)

    def objective(self, scaled: Vector) -> float:
        return float(self._finite(self._values(scaled)[-1], scaled)) if self.program.has_objective else 0.0

    def gradient(self, scaled: Vector) -> Vector:
        gradient = np.zeros(len(scaled))
        if self._in_gradient.size:
            gradient[self._columns[self._in_gradient]] = self._derivatives(scaled, self._in_gradient)
        return gradient

    def constraints(self, scaled: Vector) -> Vector:
        return self._finite(self._values(scaled)[: self.count], scaled)

    def jacobianstructure(self) -> tuple[Indices, Indices]:
        """Ipopt takes no constraints without an entry, so then there is one that is always zero."""
        if self.count and not self._in_jacobian.size:
            return np.zeros(1, np.intp), np.zeros(1, np.intp)
        return self._rows[self._in_jacobian], self._columns[self._in_jacobian]

    def jacobian(self, scaled: Vector) -> Vector:
        return self._derivatives(scaled, self._in_jacobian) if self._in_jacobian.size else np.zeros(min(self.count, 1))

    def hessianstructure(self) -> tuple[Indices, Indices]:
        """The lower triangle. cyipopt takes no empty structure, so one entry that is always zero is added."""
        return np.append(self._pairs[0], 0), np.append(self._pairs[1], 0)

    def hessian(self, scaled: Vector, multipliers: Vector, objective_factor: float) -> Vector:
        if not self._in_hessian.size:
            return np.zeros(1)
        size = self.problem.size
        weights = np.append(multipliers, objective_factor)[: self.program.row_count] * self.problem.row_scale
        entries = self.program.hessian(self.problem.vector(scaled), weights)[self._in_hessian]
        return np.append(self._finite(entries * (size[self._pairs[0]] * size[self._pairs[1]]), scaled), 0.0)

    def intermediate(self, mode: int, iteration: int, *_: Any) -> bool:
        self.iterations = iteration
        return self.go_on()
