"""Solve one column: a checked solution, a reason why there is none, or a report of failure."""

from dataclasses import dataclass

import numpy as np

from downcomer.case.schema import Case
from downcomer.column import words
from downcomer.column.balance import broken_balance, dependent_specs
from downcomer.column.checks import Closure, closure, worst_residuals
from downcomer.column.converge import Search, as_intended
from downcomer.column.diagnosis import Diagnosis, side_stream_obstacle
from downcomer.column.limits import cautions, impossible_liquid, superheated_reflux
from downcomer.column.obstacles import Obstacle, beyond_azeotrope, missing_phase
from downcomer.column.plan import Plan, plan_column
from downcomer.column.profile import Profile
from downcomer.column.system import System
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.solver import ipopt
from downcomer.solver.newton import Point


@dataclass(frozen=True)
class Solution:
    profile: Profile
    closure: Closure
    warnings: list[str]


def _finish(point: Point) -> Point:
    """Ipopt solves the whole column at its specs, to rounding error, from where the continuation ended."""
    free, scales = point.unknowns, point.equations.scales
    unbounded = np.full(len(free), np.inf)
    problem = ipopt.Problem(
        point.equations.program, point.vector, free, -unbounded, unbounded, point.size[free], 1 / point.row_size
    )
    options = {"tol": 1e-13, "constr_viol_tol": 1e-13, "max_iter": 3, "nlp_scaling_method": "none"}
    vector = ipopt.solve(problem, options).vector
    finished = Point(point.equations, np.where(scales.positive, np.abs(vector), vector), point.held)
    return min(finished, point, key=lambda each: each.error)


def _failure(system: System, what: str, point: Point | None) -> ConvergenceError:
    lines = [f"The solver failed: {what}."]
    if point is not None:
        lines += ["The worst residuals, relative to the size of their terms:"]
        lines += [f"- {line}" for line in worst_residuals(system, point)]
    lines += ["Specs of reflux_ratio and distillate_flow are the easiest to solve, and may show what is in reach."]
    return ConvergenceError("\n".join(lines))


def _unphysical(profile: Profile) -> str | None:
    return impossible_liquid(profile) or superheated_reflux(profile, profile.plan.case.column.reflux_temperature)


def _checked(system: System, point: Point) -> Solution | Obstacle:
    best, *others = as_intended(system, point)
    point = _finish(best)
    profile = system.profile(point)
    if reason := _unphysical(profile):
        return Obstacle(reason, final=True)
    closed = closure(profile, point.error)
    if failures := closed.failures():
        raise _failure(system, f"its solution did not pass the checks ({'; '.join(failures)})", point)
    alternatives = [
        f"Another column meets the same specs, at {words.operation(system.profile(other).readings())}. "
        "To get it, give those as the specs."
        for other in others
    ]
    return Solution(profile, closed, cautions(profile) + alternatives)


def _hot_reflux(plan: Plan) -> str | None:
    """A reflux far above its bubble point defeats the solver, so look at the same column with boiling reflux."""
    if (reflux_temperature := plan.case.column.reflux_temperature) is None:
        return None
    system = System(plan_column(plan.case.with_column(reflux_temperature=None)))
    point = Search(system).quickly()
    return superheated_reflux(system.profile(point), reflux_temperature) if point else None


def _explain(search: Search) -> Obstacle:
    system, plan = search.system, search.system.plan
    if search.conclusive:
        return Diagnosis(system, search.explorer.reaches).obstacle()
    if reason := side_stream_obstacle(plan):
        return Obstacle(reason)
    for point in [reach.nearest for reach in search.explorer.reaches] or search.attempts:
        if np.isfinite(point.error) and (reason := impossible_liquid(system.profile(point))):
            return Obstacle(reason, final=True)
    best = min(search.attempts, key=lambda point: point.error, default=None)
    if best is None or not best.converged:
        raise _failure(system, "it found no first solution at any reflux ratio and distillate flow", best)
    at_specs = min(
        (reach.nearest for reach in search.explorer.reaches), key=lambda p: p.error, default=best
    ).vector.copy()
    at_specs[list(system.targets)] = list(system.targets.values())
    what = f"it could neither reach {words.statement(*plan.specs)} nor show that to be impossible"
    raise _failure(system, what, Point(system.equations, at_specs, list(system.targets)))


def attempt_quickly(case: Case, similar: Profile | None) -> Profile | None:
    """A converged profile by the quick ways only, for comparing designs. None proves nothing."""
    plan = plan_column(case)
    if missing_phase(plan):
        return None
    system = System(plan)
    point = Search(system).quickly(similar)
    profile = point and system.profile(point)
    return None if profile is None or _unphysical(profile) else profile


def attempt_column(case: Case, similar: Profile | None = None, *, explain: bool = True) -> Solution | Obstacle:
    """Raises ConvergenceError if the solver fails.

    `similar` is a solved column with other trays, to start from. Without `explain`, no time goes into an obstacle's cause.
    """
    plan = plan_column(case)
    if reason := dependent_specs(plan):
        raise CaseError(reason)
    if reason := missing_phase(plan):
        return Obstacle(reason)
    system = System(plan)
    search = Search(system)
    point = search.quickly(similar)
    if point is None:
        if reason := broken_balance(plan) or beyond_azeotrope(plan) or _hot_reflux(plan):
            return Obstacle(reason, final=True)
        point = search.thoroughly()
    if point is not None:
        return _checked(system, point)
    return (
        Obstacle("The specs are out of this column's reach.") if search.conclusive and not explain else _explain(search)
    )


def solve_column(case: Case) -> Solution:
    outcome = attempt_column(case)
    if isinstance(outcome, Obstacle):
        raise InfeasibleError(outcome.message)
    return outcome
