"""Which limits bind at the optimum, and what the objective gains for each unit by which one is moved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from downcomer.case.paths import Quantity, path_in
from downcomer.case.study_options import MAX, MIN
from downcomer.column.sensitivity import NotDifferentiable
from downcomer.design.continuous_inputs import slopes
from downcomer.design.limits import Limit, at_level, level
from downcomer.design.problem import KEPT, DecisionVariable
from downcomer.design.tray_search.search import Design

EQUAL = "equal"
_ON_BOUND = 1e-5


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
    return MIN if gaps[0] < _ON_BOUND else MAX if gaps[1] < _ON_BOUND else None


def _around(path: str, quantity: Quantity) -> tuple[Quantity, Quantity]:
    return at_level(path, level(path, quantity) - 1e-4, quantity), at_level(
        path, level(path, quantity) + 1e-4, quantity
    )


def _per_unit(variable: DecisionVariable, quantity: Quantity) -> float:
    """The slope of a variable's coordinate."""
    if variable.is_spec:
        return _level_slope(str(variable.path), quantity)
    here = variable.coordinate(quantity)
    low, high = variable.at(here - 1e-6), variable.at(here + 1e-6)
    return (variable.coordinate(high) - variable.coordinate(low)) / (high.value - low.value)


def _level_slope(path: str, quantity: Quantity) -> float:
    low, high = _around(path, quantity)
    return 2e-4 / (high.value - low.value)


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


def shadow_prices(design: Design) -> Iterator[ShadowPrice]:
    """From the multipliers of the continuous problem, with the trays held."""
    problem, best = design.designs.problem, design.best
    held = {path: at for path, at in problem.specs.items() if path not in best.setting and at.value}
    variables = [
        *problem.variables,
        *(DecisionVariable(path, *_around(str(path), at), is_spec=True) for path, at in held.items()),
    ]
    setting, reported = {**best.setting, **held}, len(variables)
    inside = [k for k, variable in enumerate(problem.variables) if not side_reached(variable, setting[variable.path])]
    active = [k for k, excess in enumerate(best.excesses) if excess > -_ON_BOUND]
    sized_for = problem.case.tray_options and problem.case.tray_options.flooding
    if sized_for and sized_for < 0.999 and any(problem.constraints[k].path == "flooding" for k in active):
        flooding = path_in(problem.case, "trays.flooding")  # the diameter follows that limit
        if flooding not in setting:
            setting[flooding], inside = Quantity(sized_for), [*inside, len(variables)]
            variables.append(DecisionVariable(flooding, *_around(str(flooding), Quantity(sized_for)), is_spec=True))
    multipliers, net = np.zeros(len(best.excesses)), None
    try:
        found = (
            slopes(problem, replace(best, setting=setting), variables)
            if variables
            else np.zeros((1 + len(multipliers), 0))
        )
        if active and inside:
            multipliers[active] = nnls(found[1:][np.ix_(active, inside)].T, -found[0, inside])[0]
        net = found[0] + multipliers @ found[1:]
    except NotDifferentiable:
        pass

    stated = {(limit.path, limit.side) for limit in problem.limits}
    for k, variable in enumerate(variables[:reported]):
        path, at = str(variable.path), setting[variable.path]
        slope = None if net is None else float(net[k]) * _per_unit(variable, at)
        if variable.path in held:
            yield ShadowPrice(path, EQUAL, at.value, at.value, at.unit, True, slope)
            continue
        for side, bound in ((MIN, variable.low), (MAX, variable.high)):
            if not variable.is_spec or (path, side) in stated:
                binding = side_reached(variable, at) == side
                yield ShadowPrice(path, side, bound.value, at.value, at.unit, binding, slope if binding else 0.0)
    for k, limit in enumerate(problem.constraints):
        slope = -limit.sign * float(multipliers[k]) * _level_slope(limit.path, limit.bound) if multipliers[k] else None
        slope = slope or _by_whole_trays(design, k, limit)
        value, unit = limit.reading(best.column)
        binding = k in active or slope is not None
        yield ShadowPrice(limit.path, limit.side, limit.bound.value, value, unit, binding, slope if binding else 0.0)
