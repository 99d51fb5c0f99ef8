"""Solve a user's Pyomo model by Pyomo's conventions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from downcomer.solver import results, suffixes
from downcomer.solver.log import Log
from downcomer.solver.marks import Rounding
from downcomer.solver.problem import SOLVED, UNDEFINED, Outcome, Problem
from downcomer.solver.program import Program
from downcomer.solver.refusals import listed, refuse_components, refuse_variables
from downcomer.solver.strategy import solve_problem, violations
from downcomer.solver.template import Vector
from downcomer.solver.undefined import moved_off, undefined

_MOST_MOVES = 3


def _problem(model: Any, program: Program, log: Log | None = None) -> Problem:
    """A scale is NaN where the model has no scaling factor."""
    free = program.free()
    variables = [program.leaves[position] for position in free]
    refuse_variables(variables)
    size, row_scale = suffixes.scaling(model, program, variables)
    return Problem(
        program,
        program.read(),
        free,
        lower=np.array([-np.inf if variable.lb is None else variable.lb for variable in variables], dtype=float),
        upper=np.array([np.inf if variable.ub is None else variable.ub for variable in variables], dtype=float),
        size=size,
        row_scale=row_scale,
        warm_start=suffixes.warm_start(model, program, variables, row_scale[-1] if program.has_objective else 1.0),
        log=log,
    )


def _what_is_undefined(program: Program, problem: Problem, vector: Vector) -> str:
    found, rows = undefined(problem, vector), [*program.constraints, program.objective]
    what = f"{listed([rows[k].name for k in found.rows])} or its derivatives" if found.rows.size else "a derivative"
    where = listed([f"{program.leaves[k].name} = {vector[k]:g}" for k in found.positions])
    return f"cannot evaluate {what}" + (f" at {where}" if where else "")


def _solved(model: Any, options: Mapping[str, Any], log: Log | None) -> tuple[Program, Problem, Outcome, str]:
    """Where the model cannot be evaluated, it is simplified, and then started from a point nearby.

    A fixed 0 or 1 can make a term vanish whose derivative is 0 times infinity, as in `sqrt(0 * x)` or `x**1`.
    """
    options = dict(options)
    moves = 0 if options.pop("halt_on_ampl_error", "no") == "yes" else _MOST_MOVES

    def attempt(program: Program, problem: Problem) -> tuple[Outcome, str]:
        roundings = [k for k, leaf in enumerate(program.leaves) if isinstance(leaf, Rounding)]
        outcome, method = solve_problem(problem, options, roundings)
        return outcome, f"{method}: {outcome.status}"

    problem = _problem(model, program := Program(model), log)
    outcome, message = attempt(program, problem)
    trivial = np.setdiff1d(np.flatnonzero(np.isin(problem.start, (0, 1))), problem.free)
    if outcome.status == UNDEFINED and trivial.size:
        problem = _problem(model, program := Program(model, constants=[program.leaves[k] for k in trivial]), log)
        outcome, message = attempt(program, problem)
    while outcome.status == UNDEFINED:
        reason = _what_is_undefined(program, problem, outcome.vector)
        if log:
            log.write(f"The solver {reason}.\n\n")
        if not moves or (start := moved_off(problem, outcome.vector)) is None:
            return program, problem, outcome, f"{message}; {reason}"
        moves -= 1
        outcome, message = attempt(program, replace(problem, start=start))
        message += ", after a move off a point that could not be evaluated"
    return program, problem, outcome, message


def solve_model(
    model: Any, options: Mapping[str, Any], load_solutions: bool, log: Log | None = None, wanted: Sequence[str] = ()
) -> Any:
    """`wanted` are patterns for the names of suffixes to return, besides those that the model declares."""
    refuse_components(model)
    with np.errstate(all="ignore"):
        program, problem, outcome, message = _solved(model, options, log)
    report = results.results_of(model, program, outcome, message)
    if outcome.status in SOLVED:
        declared = suffixes.importing(model)
        names = [name for name in suffixes.RETURNED if name in declared or any(re.match(p, name) for p in wanted)]
        values = program.solution(outcome.vector, problem.free)
        multipliers = suffixes.multipliers(model, program, problem, outcome, names)
        if load_solutions:
            results.load(model, values, multipliers, declared)
        else:
            results.store(report, values, multipliers)
    return report


def worst_violation(model: Any) -> tuple[Any, float]:
    """The constraint that is furthest from holding, and by what share of its largest term."""
    problem = _problem(model, program := Program(model))
    with np.errstate(all="ignore"):
        errors = np.nan_to_num(violations(problem, problem.start), nan=np.inf, posinf=np.inf)
    return program.constraints[errors.argmax()], float(errors.max())
