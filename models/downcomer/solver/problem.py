"""What a method is asked to find, and what it found."""

from dataclasses import dataclass

import numpy as np

from downcomer.solver.log import Log
from downcomer.solver.rows import Rows
from downcomer.solver.template import Indices, Vector

SOLVED = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Feasible_Point_Found")
UNDEFINED = "Invalid_Number_Detected"


@dataclass(frozen=True)
class Multipliers:
    """The derivatives of the scaled objective by the bound that holds each constraint, and each free variable."""

    constraints: Vector
    bounds: Vector


@dataclass(frozen=True)
class Problem:
    """Ipopt sees each free variable over its `size`, and each row times its `row_scale`.

    The objective is the last row, if there is one. A negative scale on it maximizes.
    """

    program: Rows
    start: Vector
    free: Indices
    lower: Vector
    upper: Vector
    size: Vector
    row_scale: Vector
    needs_hessian: bool = True
    """A square problem that starts near its solution does not: its multipliers stay at zero."""
    warm_start: Multipliers | None = None
    """Ipopt reads it under the option `warm_start_init_point`."""
    log: Log | None = None

    def vector(self, scaled: Vector) -> Vector:
        vector = self.start.copy()
        vector[self.free] = scaled * self.size
        return vector

    def zero_multipliers(self) -> Multipliers:
        return Multipliers(np.zeros(self.program.constraint_count), np.zeros(len(self.free)))


@dataclass(frozen=True)
class Outcome:
    status: str
    """One of Ipopt's."""
    vector: Vector
    """If the status is UNDEFINED, the point that could not be evaluated."""
    multipliers: Multipliers
    iterations: int
    failed_beyond_bounds: bool = False
    """Whether a point that could not be evaluated lay outside the bounds, which Ipopt relaxes a little."""
