"""The result of a column in a larger model, once its state has passed the checks that `simulate` makes."""

from dataclasses import replace

import numpy as np

from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.final_solve import finish
from downcomer.column.definition import ColumnDefinition
from downcomer.column.diagnose.overall_balance import dependent_specs
from downcomer.column.diagnose.physical_limits import impossible_liquid, impossible_pumparound, superheated_reflux
from downcomer.column.profile import Profile
from downcomer.equations.specs import Spec
from downcomer.equations.variables import Block
from downcomer.errors import ConvergenceError, InfeasibleError
from downcomer.pyomo.restated_case import RestatedCase
from downcomer.report.result import Result
from downcomer.solver.general import worst_violation
from downcomer.studies.tasks import simulation_record

_TOLERANCE = 1e-6
"""Of an equation, over its largest term."""
_AGREEMENT = 1e-4
_LEAST = 1e-9
"""An optimizer may take the reflux to nothing, or a rounding error below."""


def _unsolved(column: Block, why: str) -> ConvergenceError:
    return ConvergenceError(f"{column.name} has no result: {why}. Initialize it or solve the model, and ask again.")


def has_values(column: Block) -> bool:
    return all(each.value is not None for stage in column.mesh.stage.values() for each in (stage.T, stage.P))


def _check_solved(column: Block) -> None:
    if not has_values(column):
        raise _unsolved(column, "it has not been solved")
    constraint, error = worst_violation(column)
    if not error < _TOLERANCE:
        raise _unsolved(column, f"{constraint.name} is off by {error:.2g} of its terms")


def _definition(restated: RestatedCase) -> ColumnDefinition:
    """At the fixed specs if those define the column, and else at the reflux and the distillate that it has."""
    column, specs = restated.column, restated.fixed_specs()
    pressures = {n: stage.P.value for n, stage in column.mesh.stage.items()}
    definition = None
    if restated.takes(specs):
        definition = restated.definition(specs, pressures)
    if definition is None or dependent_specs(definition):
        keys = (["reflux_ratio"] * restated.outline.sketch.refluxed + ["distillate_flow"])[: restated.freedom]
        definition = restated.definition(
            [Spec.of(key, max(float(column.component(key).value), _LEAST)) for key in keys], pressures
        )
    passes = int(column.mesh.shell.passes.value) if definition.needs_area else definition.geometry.passes
    return replace(definition, geometry=replace(definition.geometry, passes=passes))


def _profile(column: Block, compiled: CompiledColumn) -> Profile:
    present, vector = column.wiring.outline.fluid.numbers(compiled.definition.mixture.names), compiled.inputs.copy()
    for variable, positions in compiled.index.paired(column.wiring.state):
        vector[positions] = [variable[i].value for i in (present if variable.is_indexed() else [None])]
    vector = np.where(compiled.equations.scales.positive, np.maximum(vector, 1e-100), vector)
    return compiled.profile(np.where(compiled.index.fixed, compiled.inputs, vector))


def _distance(first: Profile, second: Profile) -> float:
    flows = (np.abs(getattr(first, name) - getattr(second, name)).max() / first.V.max() for name in "LV")
    return float(max(*flows, np.abs(first.x - second.x).max(), np.abs(first.T / second.T - 1).max()))


def result_of(column: Block) -> Result:
    _check_solved(column)
    definition = _definition(RestatedCase(column))
    profile = _profile(column, compiled := CompiledColumn(definition))
    reason = impossible_liquid(profile) or superheated_reflux(
        profile, float(profile.T_out[0]) if definition.refluxed else None
    )
    if reason := reason or impossible_pumparound(profile):
        raise InfeasibleError(reason)
    start = compiled.at_targets(compiled.vector(profile))
    solution = finish(compiled, compiled.equations.solve(start, list(compiled.targets), iterations=20))
    if (distance := _distance(profile, solution.profile)) > _AGREEMENT:
        raise _unsolved(
            column, f"its state is {distance:.2g} away from that of the column with the same inlets and the same specs"
        )
    outline = column.wiring.outline
    return Result(outline.fluid.credit(simulation_record(solution, outline.warnings)))
