"""The last solve of a column, and the checks that it must pass to become a solution."""

from dataclasses import dataclass

import numpy as np

from downcomer.column import messages
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.checks import Closure, closure, failure
from downcomer.column.profile import Profile
from downcomer.column.rating.cautions import cautions
from downcomer.solver import ipopt
from downcomer.solver.newton import Point

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Solution:
    profile: Profile
    closure: Closure
    warnings: list[str]


def _by_ipopt(point: Point) -> Point:
    """Where Newton's steps stall, Ipopt solves the whole column at its specs from there."""
    equations, free = point.equations, point.unknowns
    unbounded = np.full(len(free), np.inf)
    scaling = point.size[free], 1 / point.row_size
    problem = ipopt.Problem(equations.program, point.vector, free, -unbounded, unbounded, *scaling, needs_hessian=False)
    options = {"tol": _ROUNDING, "constr_viol_tol": _ROUNDING, "max_iter": 3, "nlp_scaling_method": "none"}
    vector = ipopt.solve(problem, options).vector
    finished = Point(equations, np.where(equations.scales.positive, np.abs(vector), vector), point.held)
    best = min(finished, point, key=lambda each: each.error)
    # In a very sharp split the Jacobian is singular to Ipopt, and only our own steps get further.
    best = equations.solve(best.vector, best.held, iterations=40, tolerance=_ROUNDING)
    # What is left then may be no rounding error, but a front that has yet to move by many trays.
    return equations.solve(best.vector, best.held, iterations=40, tolerance=100 * _ROUNDING, bold=True)


def _unresolved_impurities(compiled: CompiledColumn, point: Point, closed: Closure) -> list[str]:
    """Whether an error in a spec, as small as that in the balances, would change some product's impurity."""
    error = max(closed.component_balance, closed.specs, 1e-15)
    if error < 1e-11 and point.vector[compiled.end_fractions].min() > 1e-6:  # no gain is then as much as 1e9
        return []
    gains = (np.abs(point.tangent(held)[compiled.end_fractions]).max() for held in point.held)
    if all(gain * error < 0.01 for gain in gains):
        return []
    level = 10 ** np.ceil(np.log10(error) + 2)
    return [
        f"The split is so sharp that rounding decides where in the column it happens. Read a product's mole fraction "
        f"below {level:g} as 'less than that'. Purity specs in place of flow specs would fix the profile."
    ]


def _to_rounding_error(point: Point) -> Point:
    """Newton's steps nearly always get there by themselves."""
    near = (
        point.equations.solve(point.vector, point.held, iterations=2, tolerance=_ROUNDING)
        if point.error > _ROUNDING
        else point
    )
    return near if near.error <= _ROUNDING else _by_ipopt(near)


def finish(compiled: CompiledColumn, point: Point, *others: Point) -> Solution:
    """`others` are further columns that meet the same specs. Raises ConvergenceError if a check fails."""
    point = _to_rounding_error(point)
    profile = compiled.profile(point)
    closed = closure(profile, point.error)
    if failures := closed.failures():
        raise failure(compiled, f"its solution did not pass the checks ({'; '.join(failures)})", point)
    warnings = cautions(profile)
    if sum(spec.is_purity for spec in compiled.definition.specs) < 2:
        warnings += _unresolved_impurities(compiled, point, closed)
    for other in others:
        operation = messages.operation(compiled.profile(other).readings, draws=compiled.definition.free_draws)
        warnings.append(f"Another column meets the same specs, at {operation}. To get it, give those as the specs.")
    return Solution(profile, closed, warnings)
