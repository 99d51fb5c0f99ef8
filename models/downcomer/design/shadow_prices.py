"""Which limits bind at the optimum, and what the objective gains for each unit by which one is moved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from downcomer.case.paths import Quantity
from downcomer.case.study_options import MAX, MIN
from downcomer.design.continuous_inputs import SHARP, USUAL, moved_to, tune
from downcomer.design.limits import Limit, at_level, level
from downcomer.design.nlp.formulation import Formulation
from downcomer.design.nlp.program import DesignProgram
from downcomer.design.problem import KEPT, ON_BOUND, DecisionVariable, DesignProblem, EvaluatedDesign
from downcomer.design.tray_search.search import UNPROVED, Design
from downcomer.solver.tape import UnsupportedModel

EQUAL = "equal"


@dataclass(frozen=True)
class ShadowPrice:
    path: str
    side: str
    bound: float
    value: float
    unit: str
    binding: bool
    marginal: float | None
    """The objective's change for each SI unit by which the bound rises. None where the column has no slope."""


def side_reached(variable: DecisionVariable, value: Quantity) -> str | None:
    gaps = [abs(variable.coordinate(value) - bound) for bound in variable.bounds]
    return MIN if gaps[0] < ON_BOUND else MAX if gaps[1] < ON_BOUND else None


def _level_slope(path: str, quantity: Quantity) -> float:
    low, high = (at_level(path, level(path, quantity) + step, quantity) for step in (-1e-4, 1e-4))
    return 2e-4 / (high.value - low.value)


def _by_difference(problem: DesignProblem, best: EvaluatedDesign, variable: DecisionVariable) -> float | None:
    """For an input on a bound that the equations hold as a constant."""
    here = best.setting[variable.path]
    near = variable.at(min(max(variable.coordinate(here), 1e-4), 1 - 1e-4))
    if near == here or (found := moved_to(problem, best, {variable.path: near})) is None:
        return None
    return (tune(problem, found, problem.variables, sharp=True).value - best.value) / (near.value - here.value)


def _by_whole_trays(design: Design, number: int, limit: Limit) -> float | None:
    """For a limit that the optimum does not touch: the slope to the nearest better design that it alone shuts out."""
    best = design.best
    shut_out = [
        evaluated
        for evaluated in design.designs.evaluations.values()
        if evaluated.value < best.value
        and [k for k, excess in enumerate(evaluated.excesses) if excess > KEPT] == [number]
    ]
    if (
        nearest := min(
            shut_out, key=lambda evaluated: (round(evaluated.excesses[number], 9), evaluated.value), default=None
        )
    ) is None:
        return None
    return (nearest.value - best.value) / (limit.reading(nearest.column).value - limit.reading(best.column).value)


def _with_multipliers(problem: DesignProblem, best: EvaluatedDesign) -> DesignProgram | None:
    try:
        program = DesignProgram(Formulation(problem, best, problem.variables))
    except UnsupportedModel:
        return None
    return program if program.solve(SHARP) or program.solve(USUAL) else None


def _of_bounds(design: Design, program: DesignProgram | None) -> Iterator[ShadowPrice]:
    problem, best = design.designs.problem, design.best
    stated = {(limit.path, limit.side) for limit in problem.limits}
    for variable in problem.variables:
        path, at = str(variable.path), best.setting[variable.path]
        for side, bound in ((MIN, variable.low), (MAX, variable.high)):
            if not variable.is_spec or (path, side) in stated:
                binding, slope = side_reached(variable, at) == side, None
                if binding and program:
                    moved = variable in program.form.variables
                    slope = program.marginal(variable.path) if moved else _by_difference(problem, best, variable)
                yield ShadowPrice(path, side, bound.value, at.value, at.unit, binding, slope if binding else 0.0)
    for spec, at in problem.specs.items():
        if spec not in best.setting and at.value:
            yield ShadowPrice(
                str(spec), EQUAL, at.value, at.value, at.unit, True, program.marginal(spec) if program else None
            )


def _of_limits(design: Design, program: DesignProgram | None) -> Iterator[ShadowPrice]:
    for k, limit in enumerate(design.designs.problem.constraints):
        active = design.best.excesses[k] > -ON_BOUND
        price = program.price_of_limit(k) if program and active else 0.0
        slope = -limit.sign * price * _level_slope(limit.path, limit.bound) or _by_whole_trays(design, k, limit)
        value, unit = limit.reading(design.best.column)
        binding = active or slope is not None
        yield ShadowPrice(limit.path, limit.side, limit.bound.value, value, unit, binding, slope if binding else 0.0)


def shadow_prices(design: Design) -> Iterator[ShadowPrice]:
    """From the multipliers of the continuous problem, with the trays held. A design that is unproved has none."""
    problem = design.designs.problem
    program = None if design.proof == UNPROVED else _with_multipliers(problem, design.best)
    for price in (*_of_bounds(design, program), *_of_limits(design, program)):
        yield replace(price, marginal=price.marginal and problem.objective.sign * price.marginal)
