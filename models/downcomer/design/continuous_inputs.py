"""The best setting of the continuous inputs, for one choice of trays.

It is sequential quadratic programming in the space of those inputs alone. Every point is a converged column, so the
best one seen is always a real design, and the slopes come from the column's own Jacobian.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from downcomer.case.paths import with_inputs
from downcomer.case.schema import Case
from downcomer.column.profile import Profile
from downcomer.column.sensitivity import LinearizedColumn, NotDifferentiable
from downcomer.column.solve import attempt_quickly
from downcomer.design.problem import DecisionVariable, DesignProblem, EvaluatedDesign, Setting
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.solver.template import Vector

_STEP = 1e-5
_MARGIN = 1e-7
"""By which a limit is aimed inside its bound, so that rounding leaves it kept."""
_NO_COLUMN = 1e3
_PATIENCE = 6
"""Solves in a row that bring nothing, after which the slopes are given up."""


class _Settled(Exception):
    pass


def try_column(
    problem: DesignProblem, case: Case, setting: Setting, similar: Profile | None, *, cold: bool = True
) -> EvaluatedDesign | None:
    """None where the quick ways find no column."""
    try:
        profile = attempt_quickly(with_inputs(case, setting), similar, cold=cold)
    except (
        CaseError,
        InfeasibleError,
        ConvergenceError,
    ):  # so tall that its pressure drop is too much for the steam, say
        return None
    return problem.evaluated(profile, setting) if profile else None


def slopes(problem: DesignProblem, evaluated: EvaluatedDesign, variables: Sequence[DecisionVariable]) -> Vector:
    """By the variables' coordinates: the objective's in the first row, and each constraint's below.

    On a bound both points lie inside it, since a cost may jump there, as that of a heater with no duty does.
    """
    tangent, case, found = LinearizedColumn(evaluated.column.profile), evaluated.column.profile.definition.case, []
    for variable in variables:
        (low, high), here = variable.bounds, variable.coordinate(evaluated.setting[variable.path])
        middle = min(max(here, low + 2 * _STEP), high - 2 * _STEP)
        ends = [
            problem.evaluated(tangent.profile(with_inputs(case, {variable.path: variable.at(middle + step)})), {})
            for step in (-_STEP, _STEP)
        ]
        found.append(np.diff([[end.value, *end.excesses] for end in ends], axis=0)[0] / (2 * _STEP))
    return np.transpose(found)


class InputOptimizer:
    def __init__(self, problem: DesignProblem, variables: Sequence[DecisionVariable], first: EvaluatedDesign) -> None:
        self._problem, self._variables, self.best = problem, variables, first
        self._evaluations: dict[bytes, EvaluatedDesign | None] = {self._coordinates(first).tobytes(): first}
        self._best_at = 0
        self._slopes: dict[bytes, Vector] = {}

    def _coordinates(self, evaluated: EvaluatedDesign) -> Vector:
        return np.array(
            [variable.coordinate(evaluated.setting[variable.path]) for variable in self._variables], dtype=float
        )

    def _at(self, coordinates: Vector, *, cold: bool = False) -> EvaluatedDesign | None:
        if (key := coordinates.tobytes()) not in self._evaluations:
            moved = {
                variable.path: variable.at(each)
                for variable, each in zip(self._variables, coordinates.tolist(), strict=True)
            }
            profile = self.best.column.profile
            evaluated = self._evaluations[key] = try_column(
                self._problem, profile.definition.case, {**self.best.setting, **moved}, profile, cold=cold
            )
            if evaluated and evaluated.score < self.best.score:
                self.best, self._best_at = evaluated, len(self._evaluations)
        return self._evaluations[key]

    def _slopes_at(self, coordinates: Vector) -> Vector:
        if (key := coordinates.tobytes()) not in self._slopes:
            if (evaluated := self._at(coordinates)) is None:
                raise NotDifferentiable("there is no column there")
            self._slopes[key] = slopes(self._problem, evaluated, self._variables)
        return self._slopes[key]

    def _by_slopes(self) -> bool:
        """Returns whether it ended at a point that meets the conditions for an optimum."""
        scale, count = 10 / max(abs(self.best.value), 1e-300), len(self.best.excesses)
        tiny_steps, self._best_at = 0, len(self._evaluations)

        def objective(at: Vector) -> float:
            nonlocal tiny_steps
            tiny_steps += self.best.feasible and 0 < np.abs(at - self._coordinates(self.best)).max() < 10 * _MARGIN
            beyond = any(
                each and not each.feasible for each in self._evaluations.values()
            )  # a limit is neared from there
            stalled = len(self._evaluations) > self._best_at + _PATIENCE * (3 if beyond else 1)
            if tiny_steps > 1 or stalled:  # among rounding errors, or at a jump
                raise _Settled
            return scale * evaluated.value if (evaluated := self._at(at)) else _NO_COLUMN

        limits = {
            "type": "ineq",
            "fun": lambda at: -_MARGIN - np.array(t.excesses if (t := self._at(at)) else [_NO_COLUMN] * count),
            "jac": lambda at: -self._slopes_at(at)[1:],
        }
        try:
            found = minimize(
                objective,
                self._coordinates(self.best),
                jac=lambda at: scale * self._slopes_at(at)[0],
                method="SLSQP",
                bounds=[variable.bounds for variable in self._variables],
                constraints=[limits] * bool(count),
                options={"ftol": 1e-8, "maxiter": 40},
            )
        except NotDifferentiable:
            return False
        except _Settled:
            return tiny_steps > 1 and len(self._evaluations) < 3 * len(self._slopes) + 3
        return bool(found.success and found.nfev < 3 * found.nit + 3)

    def _moved(self, axis: int, coordinate: float, *, cold: bool = False) -> bool:
        before, coordinates = self.best, self._coordinates(self.best)
        coordinates[axis] = np.clip(coordinate, *self._variables[axis].bounds)
        self._at(coordinates, cold=cold)
        return self.best is not before

    def _by_steps(self, finest: float) -> None:
        """A compass search, which a jump in the cost from one utility to the next does not mislead."""
        step, moves, start = 1 / 16, 0, self._coordinates(self.best)
        axes = [
            k for k, variable in enumerate(self._variables) if not (variable.is_spec and start[k] in variable.bounds)
        ]
        while step > finest and moves < 200:
            here = self._coordinates(self.best)
            moved = any(self._moved(k, here[k] + way) for k in axes for way in (step, -step))
            step, moves = step if moved else step / 4, moves + 1

    def tune(self) -> EvaluatedDesign:
        if self._variables and not self._by_slopes() and self.best.feasible:
            self._by_steps(1e-4)
        return self.best

    def tune_widely(self, samples: int = 17) -> EvaluatedDesign:
        """It looks along the whole range of each input first."""
        for axis, variable in enumerate(self._variables):
            for coordinate in () if variable.is_spec else np.linspace(*variable.bounds, samples):
                self._moved(axis, coordinate, cold=True)
        if self._variables:
            self._by_slopes()
            self._by_steps(1e-6)
        return self.best
