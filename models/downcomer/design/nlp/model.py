"""The design problem as an ordinary Pyomo model."""

import numpy as np
from pyomo import core

from downcomer.design.continuous_inputs import USUAL
from downcomer.design.nlp.formulation import GOAL, Formulation
from downcomer.design.nlp.program import DesignProgram
from downcomer.design.problem import DesignProblem, EvaluatedDesign
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.solver.restatement import restate, update_terms


def _fill(model: Block, program: DesignProgram) -> None:
    """With the values, the bounds and the inputs of the program. A limit allows no excess."""
    free = program.free.copy()
    free[program.excesses], program.vector[program.excesses] = False, 0.0
    for loads in program.pinned():
        free[pin := loads[np.argmax(program.vector[loads])]], program.vector[pin] = False, 1.0
    for variable, positions in program.index.paired(program.form.network.state_in(model)):
        for each, at in zip(variable.values(), positions, strict=True):
            ends = program.lower[at], program.upper[at]
            each.bounds = tuple(float(end) if np.isfinite(end) else None for end in ends)
            each.set_value(float(program.vector[at]), skip_validation=True)
            each.fixed = not free[at]


def pyomo_model(problem: DesignProblem, design: EvaluatedDesign) -> Block:
    form = Formulation(problem, design, problem.variables)
    if form.compiled_in:
        raise CaseError(
            f'optimize.vary."{form.compiled_in[0].path}": the equations hold that as a constant, so a model cannot '
            "have it as a variable; drop it here, and build one model for each value"
        )
    program, model = DesignProgram(form), core.ConcreteModel(problem.case.title or "design")
    program.round_corners(USUAL)
    state = form.network.build(model)
    _fill(model, program)
    for block in map(state.block, form.network.nodes):
        restate(block)
        update_terms(block)
    sign = problem.objective.sign
    model.objective = core.Objective(expr=sign * state.block(GOAL).value, sense=sign)
    model.scaling_factor = core.Suffix(direction=core.Suffix.EXPORT)
    model.scaling_factor[model.objective] = 10 / (abs(design.value) or 1.0)
    numbers = {
        str(path): decision.number(state.block(decision.place).component(decision.address[1]))
        for path, decision in form.decisions.items()
    }
    model.setting = core.Expression(list(numbers), initialize=numbers)
    return model
