"""As many equations as unknowns: Newton's method within the bounds, continued from the start where it must be.

A barrier would first push every small mole fraction away from its bound, and so lose a good start.
"""

from typing import Any

import numpy as np

from downcomer.solver.newton import Equations, Point, Scales
from downcomer.solver.problem import Problem
from downcomer.solver.template import Indices, Vector

_TOLERANCE, _ON_THE_WAY = 1e-11, 1e-7
"""Of a residual, over the size of its terms."""
_FLOOR = 1e-3
"""A variable's size is never taken as less."""
LARGEST_RESIDUAL = 1e-4
"""Ipopt's own limit. Without it, variables that run off to infinity would make any residual look small."""
_WILD_STEP = 1e11
"""In sizes of a variable. Such a step comes from rounding error in a singular matrix."""
_MOST_ITERATIONS = 400
_HEADING = "iter      path   residual   relative       step  at_bound  damped"
"""IDAES looks in the seventh column of a log for regularization, and for a dash where there was none."""


class _Chosen:
    """Some of a program's rows, as equations with the right-hand side `lower`."""

    def __init__(self, problem: Problem, rows: Indices) -> None:
        self._program, self._chosen = problem.program, rows
        self.size, self.row_count, self.lower = problem.program.size, len(rows), problem.program.lower[rows]
        all_rows, positions = problem.program.jacobian_structure
        self._entries = np.flatnonzero(np.isin(all_rows, rows))
        self.jacobian_structure = np.searchsorted(rows, all_rows[self._entries]), positions[self._entries]

    def rows(self, vector: Vector) -> Vector:
        return self._program.rows(vector)[self._chosen]

    def jacobian(self, vector: Vector) -> Vector:
        """A slope that is not finite counts as 0. The residuals alone decide what is a solution."""
        entries = self._program.jacobian(vector)[self._entries]
        return np.where(np.isfinite(entries), entries, 0.0)


class Square:
    def __init__(self, problem: Problem, rows: Indices, most_iterations: int | None = None) -> None:
        self.problem, self.iterations = problem, 0
        self._most = _MOST_ITERATIONS if most_iterations is None else min(most_iterations, _MOST_ITERATIONS)
        chosen: Any = _Chosen(problem, rows)
        self._rows, self._path = chosen, 1.0
        self.table = [f"Newton's method on {len(rows)} equations", "", _HEADING]
        """For the log, if the problem has one."""
        ones, none = np.ones(len(problem.start)), np.zeros(len(problem.start), bool)
        self._equations = Equations(self._rows, problem.free, Scales(_FLOOR * ones, ones, none, none, ones))

    def _note(self, point: Point, step: float = 0.0, at_bound: int = 0, damped: bool = False) -> None:
        numbers = (np.abs(point.residuals * point.row_size).max(), point.error, step)
        middle = "".join(f"{number:11.2e}" for number in numbers)
        self.table.append(f"{self.iterations:4}{self._path:10.4f}{middle}{at_bound:10}{'yes' if damped else '-':>8}")

    def _moved(self, point: Point, step: Vector, damped: bool) -> Point:
        """Each variable stops short of its bound by itself, so that one of them does not hold back all."""
        problem, vector = self.problem, point.vector.copy()
        here = vector[problem.free]
        lowest, highest = (here + 0.99 * (bound - here) for bound in (problem.lower, problem.upper))
        vector[problem.free] = np.clip(aim := here + (step * point.size)[problem.free], lowest, highest)
        self.iterations += 1
        moved = Point(self._equations, vector, ())
        if problem.log:
            self._note(moved, np.abs(vector - point.vector).max(), np.sum(aim != vector[problem.free]), damped)
        return moved

    def _newton(self, start: Vector, tolerance: float, iterations: int) -> Point:
        """The best point seen. Steps are full ones, for the way across a corner often leads uphill."""
        point = best = Point(self._equations, start, ())
        cautious = False
        for _ in range(iterations):
            if point.error <= tolerance or not np.isfinite(point.error) or self.iterations >= self._most:
                break
            step = point.cautious_step() if cautious else point.newton_step()
            wild = not np.abs(step * point.size / np.maximum(point.size, 1.0)).max() < _WILD_STEP
            if wild and not np.isfinite(step := point.cautious_step()).all():
                break
            point = self._moved(point, step, cautious or wild)
            if point.error < best.error:
                best = point
            elif best.error < _TOLERANCE:
                break
            elif best.error < 1e-6 and point.error > 100 * best.error and not cautious:  # nearly singular
                cautious, point = True, best
        return best

    def _continued(self, start: Vector) -> Vector | None:
        """Let the start's residuals shrink to nothing step by step."""
        goal = self._rows.lower
        excess, done, share = self._rows.rows(start) - goal, 0.0, 1.0
        while done < 1 and share > 1e-4 and self.iterations < self._most:
            further = self._path = min(done + share, 1.0)
            self._rows.lower = goal + (1 - further) * excess
            found = self._newton(start, _ON_THE_WAY, 20 if share == 1 and not done else 8)
            if found.error <= _ON_THE_WAY:
                start, done, share = found.vector, further, 2 * share
            else:
                share = (further - done) / 4
        self._rows.lower = goal
        return start if done == 1 else None

    def polish(self, start: Vector) -> Vector | None:
        """From near the solution to rounding error. None if that is not reached."""
        found = self._newton(start, 1e-15, 20)
        largest = np.abs(found.residuals * found.row_size).max()
        return found.vector if found.error <= _TOLERANCE and largest <= LARGEST_RESIDUAL else None

    def solve(self) -> Vector | None:
        problem, start = self.problem, self.problem.start.copy()
        start[problem.free] = np.clip(start[problem.free], problem.lower, problem.upper)
        with np.errstate(all="ignore"):
            if problem.log:
                self._note(Point(self._equations, start, ()))
            near = self._continued(start) if np.isfinite(self._rows.rows(start)).all() else None
            return None if near is None else self.polish(near)
