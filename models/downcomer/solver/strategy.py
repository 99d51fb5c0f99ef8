"""Which method a user's model gets, on what scales, and from what start."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from downcomer.solver import ipopt
from downcomer.solver.log import NO_STEP
from downcomer.solver.problem import SOLVED, UNDEFINED, Outcome, Problem
from downcomer.solver.square import LARGEST_RESIDUAL, Square
from downcomer.solver.template import Indices, Vector

_WARM = {"bound_push": 1e-8, "bound_frac": 1e-8, "mu_init": 1e-3}
_HOT = _WARM | {"mu_init": 1e-8, "constr_mult_init_max": 1e8}
_WIDEST, _NARROWEST = 3e-2, 1e-7
"""Of a rounded corner. The last moves no equation by more than Ipopt's own tolerances do."""
_PATIENCE = 150
"""Iterations, after which a model with corners is taken to be stuck on one."""


def _term_sizes(problem: Problem, vector: Vector) -> Vector:
    """By constraint, the largest change that a free variable makes in it by doubling; at least 1."""
    rows, positions = problem.program.jacobian_structure
    changes = np.abs(problem.program.jacobian(vector)) * np.maximum(np.abs(vector[positions]), 1.0)
    sizes = np.ones(problem.program.row_count)
    np.maximum.at(sizes, rows, np.where(np.isin(positions, problem.free) & np.isfinite(changes), changes, 1.0))
    return sizes[: problem.program.constraint_count]


def violations(problem: Problem, vector: Vector) -> Vector:
    """By constraint, over the size of its terms."""
    program = problem.program
    values = program.rows(vector)[: program.constraint_count]
    return np.asarray(np.maximum(program.lower - values, values - program.upper) / _term_sizes(problem, vector))


def _scaled(problem: Problem, start: Vector) -> Problem:
    """What has no scaling factor is measured against its size at the start."""
    row_scale, count = problem.row_scale.copy(), problem.program.constraint_count
    row_scale[:count] = np.where(np.isnan(row_scale[:count]), 1 / _term_sizes(problem, start), row_scale[:count])
    within = np.clip(start[problem.free], problem.lower, problem.upper)
    size = np.where(np.isnan(problem.size), np.maximum(np.abs(within), 1.0), problem.size)
    return replace(problem, start=start, size=size, row_scale=row_scale)


def _hides_violation(problem: Problem, scaled: Problem, vector: Vector) -> bool:
    """Whether a constraint that we scaled misses by more than Ipopt allows, or was scaled for a start far from here."""
    ours = np.isnan(problem.row_scale[: problem.program.constraint_count])
    sizes = _term_sizes(problem, vector)
    too_large = violations(problem, vector) * sizes > LARGEST_RESIDUAL
    return bool((ours & (too_large | (10 * sizes * scaled.row_scale[: len(ours)] < 1))).any())


def _within_bounds(problem: Problem, options: Mapping[str, Any]) -> Outcome:
    """A root or a power ends at a bound of 0, so Ipopt runs again with no relaxed bounds if it failed beyond one."""
    first = ipopt.solve(problem, options)
    if first.status in SOLVED or "Time" in first.status or not first.failed_beyond_bounds:
        return first
    second = ipopt.solve(problem, {"bound_relax_factor": 0.0, **options})
    return replace(second, iterations=first.iterations + second.iterations)


def _run(problem: Problem, start: Vector, options: Mapping[str, Any]) -> Outcome:
    """Where our scales may have loosened the tolerance, Ipopt goes on from its answer, on the constraints as given."""
    options = {"honor_original_bounds": "yes", **options}
    first = _within_bounds(scaled := _scaled(problem, start), options)
    if first.status not in SOLVED or not _hides_violation(problem, scaled, first.vector):
        return first
    as_given = replace(problem, row_scale=np.nan_to_num(problem.row_scale, nan=1.0))
    second = _within_bounds(_scaled(as_given, first.vector), {**_HOT, **options})
    return replace(second, iterations=first.iterations + second.iterations)


def _around_corners(problem: Problem, options: Mapping[str, Any], roundings: Sequence[int]) -> Outcome:
    """An optimum on a corner, such as a feed at its bubble point, is reached by sharpening the corner in steps.

    It moves nearly in proportion to the corner's width, so each step starts on the line through the last two.
    """

    def solve_at(width: float, start: Vector, defaults: Mapping[str, Any]) -> Outcome:
        start = start.copy()
        start[roundings] = np.maximum(problem.start[roundings], width)
        return _run(problem, start, {**defaults, **options})

    best = solve_at(_WIDEST, problem.start, {**_WARM, "max_iter": 2 * _PATIENCE})
    width, ratio, slope, iterations = _WIDEST, 0.5, np.zeros(len(problem.start)), best.iterations
    while best.status in SOLVED and width > _NARROWEST:
        step = max(ratio * width, _NARROWEST) - width
        found = solve_at(width + step, best.vector + step * slope, {**_HOT, "max_iter": 40})
        iterations += found.iterations
        if found.status in SOLVED:
            best, width, slope = found, max(ratio * width, _NARROWEST), (found.vector - best.vector) / step
            ratio = max(ratio**2, 0.1)
        elif (ratio := ratio**0.5) > 0.9:
            best = found
    return replace(best, iterations=iterations)


def _by_ipopt(problem: Problem, options: Mapping[str, Any], roundings: Sequence[int]) -> Outcome:
    """A start that meets nearly all of its constraints is kept, where Ipopt would push it away from the bounds."""
    met = violations(problem, problem.start) < 1e-6
    warm = met.size > 10 and met.mean() > 0.9
    limit = {"max_iter": _PATIENCE} if roundings else {}
    first = _run(problem, problem.start, {**(_WARM if warm else {}), **limit, **options})
    if first.status in SOLVED or "Time" in first.status or not (warm or roundings):
        return first
    last = _around_corners(problem, options, roundings) if roundings else _run(problem, problem.start, options)
    return replace(last if last.status in SOLVED else first, iterations=first.iterations + last.iterations)


def _lift_constant_rows(problem: Problem) -> str | None:
    """Lift the constraints with no free variable, which Ipopt would count as equations, or say how one fails."""
    program = problem.program
    rows, positions = program.jacobian_structure
    constant = np.setdiff1d(np.arange(program.row_count), rows[np.isin(positions, problem.free)])
    values = program.rows(problem.start)
    if not np.isfinite(values[constant]).all():
        return UNDEFINED
    constant = constant[constant < program.constraint_count]
    if np.any(
        (values[constant] < program.lower[constant] - 1e-8) | (values[constant] > program.upper[constant] + 1e-8)
    ):
        return "Infeasible_Problem_Detected"
    program.lower[constant], program.upper[constant] = -np.inf, np.inf
    return None


def _status_at_sight(problem: Problem) -> str | None:
    """Of a problem that the bounds and the fixed values settle."""
    if not (np.all(problem.lower <= problem.upper) and np.all(problem.program.lower <= problem.program.upper)):
        return "Invalid_Problem_Definition"
    return _lift_constant_rows(problem) or (None if problem.free.size else "Solve_Succeeded")


def _by_newton(problem: Problem, equations: Indices, options: Mapping[str, Any]) -> Outcome | None:
    square = Square(problem, equations, options.get("max_iter"))
    found = square.solve()
    solved = found is not None and (violations(problem, found) < 1e-8).all()
    if problem.log:
        ending = (
            f"solved {len(equations)} equations in {square.iterations} iterations" if solved else "gives way to Ipopt"
        )
        problem.log.write_run(square.table, square.iterations, f"Newton's method {ending}.")
    if found is None or not solved:
        return None
    return Outcome("Solve_Succeeded", found, problem.zero_multipliers(), square.iterations)


def solve_problem(problem: Problem, options: Mapping[str, Any], roundings: Sequence[int]) -> tuple[Outcome, str]:
    """The outcome, and the method that gave it. `roundings` are the positions of the widths of rounded corners."""
    program, by_ipopt = problem.program, f"Ipopt through {ipopt.interface()}"
    ipopt.check_options(options)
    if status := _status_at_sight(problem):
        method = "A check of the fixed values and bounds"
        if problem.log:
            problem.log.write_run([f"{method}:", NO_STEP], 0, status)
        return Outcome(status, problem.start, problem.zero_multipliers(), 0), method
    equations = np.flatnonzero(program.lower == program.upper)
    if len(equations) != len(problem.free) or program.has_objective:
        return _by_ipopt(problem, options, roundings), by_ipopt
    if outcome := _by_newton(problem, equations, options):
        return outcome, "Newton's method"
    outcome = _by_ipopt(problem, options, roundings)
    if outcome.status in SOLVED and (found := Square(problem, equations).polish(outcome.vector)) is not None:
        outcome = replace(outcome, vector=found)
    return outcome, by_ipopt
