"""Pyomo's suffixes: scaling factors and a warm start on the way in, multipliers on the way out."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyomo.core import Suffix, maximize
from pyomo.core.base.suffix import SuffixFinder
from scipy import sparse
from scipy.sparse.linalg import spsolve

from downcomer.solver.problem import Multipliers, Outcome, Problem
from downcomer.solver.program import Program
from downcomer.solver.tape import UnsupportedModel
from downcomer.solver.template import Vector

RETURNED = ("dual", "ipopt_zL_out", "ipopt_zU_out", "rc")


def _exported(model: Any, name: str, items: Sequence[Any]) -> Vector:
    suffix = None if model.is_indexed() else model.component(name)
    if not (isinstance(suffix, Suffix) and suffix.active and suffix.export_enabled()):
        return np.zeros(len(items))
    return np.array([suffix.get(item, suffix.get(item.parent_component())) or 0.0 for item in items], dtype=float)


def importing(model: Any) -> dict[str, Any]:
    """By name, the model's suffixes that take something which we return."""
    found = {} if model.is_indexed() else {name: model.component(name) for name in RETURNED}
    return {
        name: each for name, each in found.items() if isinstance(each, Suffix) and each.active and each.import_enabled()
    }


def scaling(model: Any, program: Program, variables: Sequence[Any]) -> tuple[Vector, Vector]:
    """The sizes of the variables and the scales of the rows. NaN stands where the model has no scaling factor."""
    find = SuffixFinder("scaling_factor", np.nan, context=model.model()).find

    def factors(items: Sequence[Any]) -> Vector:
        found: Vector = np.abs(np.array([find(item) for item in items], dtype=float))
        if (useless := (found == 0) | np.isinf(found)).any():
            k = int(useless.argmax())
            raise UnsupportedModel(f"{items[k].name} has the scaling factor {found[k]:g}; give it a positive number")
        return found

    row_scale = factors(program.constraints)
    if (objective := program.objective) is not None:
        sign = -1 if objective.sense == maximize else 1
        row_scale = np.append(row_scale, sign * np.nan_to_num(factors([objective]), nan=1.0))
    return 1 / factors(variables), row_scale


def warm_start(model: Any, program: Program, variables: Sequence[Any], objective_scale: float) -> Multipliers:
    bounds = _exported(model, "ipopt_zL_in", variables) + _exported(model, "ipopt_zU_in", variables)
    return Multipliers(_exported(model, "dual", program.constraints) * objective_scale, bounds * objective_scale)


def _duals_of_definitions(model: Any, program: Program, values: Iterable[tuple[Any, float]], duals: Vector) -> Vector:
    """Those that make the Lagrangian of the model as written stationary in the defined variables."""
    if not program.definitions or program.objective is None:
        return np.zeros(len(program.definitions))
    whole = Program(model, substitute=False)
    vector = whole.read()
    for variable, amount in values:
        vector[whole.position(variable)] = amount
    row = {id(constraint): k for k, constraint in enumerate(whole.constraints)}
    weights = np.append(np.zeros(whole.constraint_count), 1.0)
    weights[[row[id(constraint)] for constraint in program.constraints]] = -duals
    jacobian = sparse.csc_array((whole.jacobian(vector), whole.jacobian_structure), (whole.row_count, whole.size))
    by_defined = jacobian[:, [whole.position(each.expr.args[0]) for each in program.definitions]].tocsr()
    return np.atleast_1d(spsolve(by_defined[[row[id(each)] for each in program.definitions]].T, weights @ by_defined))


def multipliers(
    model: Any, program: Program, problem: Problem, outcome: Outcome, names: Iterable[str]
) -> dict[str, list[tuple[Any, float]]]:
    """By suffix. Each is the slope of the objective by a bound, as from the executable, and 0 with no objective."""
    per_objective = 1 / problem.row_scale[-1] if program.has_objective else 0.0
    variables, bounds = [program.leaves[position] for position in problem.free], outcome.multipliers.bounds
    by_variable = {"ipopt_zL_out": np.maximum(bounds, 0), "ipopt_zU_out": np.minimum(bounds, 0), "rc": bounds}
    found = {}
    for name in names:
        if name == "dual":
            duals = outcome.multipliers.constraints * per_objective
            defined = _duals_of_definitions(model, program, program.solution(outcome.vector, problem.free), duals)
            items, amounts = program.constraints + program.definitions, np.append(duals, defined)
        else:
            items, amounts = variables, by_variable[name] * per_objective
        found[name] = list(zip(items, (amounts + 0.0).tolist(), strict=True))  # the sum turns -0.0 into 0.0
    return found
