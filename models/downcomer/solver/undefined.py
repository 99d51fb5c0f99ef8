"""Points at which a model or its derivatives cannot be evaluated, such as `q**0.65` at 0, and the way off them."""

from dataclasses import dataclass

import numpy as np

from downcomer.solver.problem import Problem
from downcomer.solver.template import Indices, Vector

_REACHES = (1e-2, 1.0, 3.0)
"""Of a move, in sizes of the variable."""
_RANDOM_TRIES = 6


@dataclass(frozen=True)
class Undefined:
    rows: Indices
    """Whose values or first derivatives are not finite."""
    positions: Indices
    """Of the free variables that may be the cause, there or in a second derivative."""

    def __len__(self) -> int:
        return len(self.rows) + len(self.positions)


def undefined(problem: Problem, vector: Vector) -> Undefined:
    program = problem.program
    rows, positions = program.jacobian_structure
    no_value = ~np.isfinite(program.rows(vector))
    entries = np.isin(positions, problem.free) & (no_value[rows] | ~np.isfinite(program.jacobian(vector)))
    pairs = np.array(program.hessian_structure)
    no_curvature = ~np.isfinite(program.hessian(vector, np.ones(program.row_count)))
    curved = pairs[:, no_curvature & np.isin(pairs, problem.free).all(axis=0)]
    return Undefined(np.union1d(np.flatnonzero(no_value), rows[entries]), np.union1d(positions[entries], curved))


def moved_off(problem: Problem, vector: Vector) -> Vector | None:
    """A point nearby, within the bounds, at which all is finite. None if none is found, or if no move is needed.

    The variables move up, then down, then either way, and by unequal amounts so that their differences move too.
    """
    random, left = np.random.default_rng(0), undefined(problem, vector)
    for reach in _REACHES if left else ():
        for signs in ([1], [-1], *[[1, -1]] * _RANDOM_TRIES):
            trial, count = vector.copy(), len(left.positions)
            here = np.nan_to_num(vector[left.positions], posinf=0.0, neginf=0.0)
            share = reach * random.choice(signs, count) * random.uniform(0.5, 1, count)
            trial[left.positions] = here + share * np.maximum(np.abs(here), 1.0)
            trial[problem.free] = np.clip(trial[problem.free], problem.lower, problem.upper)
            if len(found := undefined(problem, trial)) < len(left):
                vector, left = trial, found
            if not left:
                return vector
    return None
