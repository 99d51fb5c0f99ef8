"""A first solution of the column's equations, at any reflux ratio and distillate flow that allow one."""

from collections.abc import Iterator

import numpy as np

from downcomer.column.compiled import CompiledColumn
from downcomer.column.initialize.bubble_point_method import first_guess
from downcomer.column.initialize.constant_overflow import ConstantOverflow, Flows
from downcomer.column.initialize.control_estimate import estimate_controls
from downcomer.column.initialize.total_reflux import step_up
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point

_PATIENCE = 15


def _workable(overflow: ConstantOverflow, reflux_ratio: float, distillate: float, room: float) -> Flows | None:
    """The nearest flows that are positive on every stage, by `room` times all that is boiled, condensed or drawn."""
    disturbance = np.abs(overflow.to_vapor).sum() + overflow.drawn["liquid"].sum()
    shares = sorted(np.linspace(0.03, 0.97, 24), key=lambda share: abs(share * overflow.products - distillate))
    for demand in (room * disturbance, 0.0):
        for D in (distillate, *(share * overflow.products for share in shares)):
            for R in reflux_ratio * 1.5 ** np.arange(40 if overflow.definition.refluxed else 1):
                flows = overflow.flows(R, D)
                if overflow.margin(flows) > 0 and overflow.margin(flows, products=False) > demand:
                    return flows
    return None


def _candidates(overflow: ConstantOverflow, reflux_ratio: float | None) -> Iterator[tuple[ConstantOverflow, Flows]]:
    """The estimate, and then columns that are further from it and from running dry."""
    R, D, draws = estimate_controls(overflow)
    least, estimated = reflux_ratio or 0.0, overflow.drawing(draws)
    lighter = overflow.drawing({number: flow / 2 for number, flow in draws.items()})
    half = lighter.products / 2
    for column, *controls in (
        (estimated, max(R, least), D, 0.02),
        (estimated, max(R, least, 2), 0.9 * D, 0.5),
        (lighter, max(least, 3), half, 1.0),
        (lighter, max(least, 10), half / 3, 2.0),
        (lighter, max(least, 50), half, 5.0),  # a hot, wide-boiling vapor feed boils far more than the overflow says
    ):
        if (flows := _workable(column, *controls)) is not None:
            yield column, flows


def _from_poor_trays(compiled: CompiledColumn, overflow: ConstantOverflow, flows: Flows) -> Point:
    """A column that hardly separates is easy to solve. From there, raise the efficiencies to their true values."""
    share = min(0.2, 2 / compiled.definition.trays)
    targets = {position: compiled.inputs[position] for position in compiled.efficiencies.values()}
    vector = compiled.vector(first_guess(overflow, flows, efficiency_share=share))
    vector[list(targets)] *= share
    point = compiled.equations.solve(vector, compiled.controls, iterations=30, patience=_PATIENCE)
    if point.converged:
        vector = move(point, targets, steps=60)[0].vector.copy()
    vector[list(targets)] = list(targets.values())
    return compiled.equations.solve(vector, compiled.controls, iterations=10)


def starts(compiled: CompiledColumn, least_reflux_ratio: float | None = None) -> Iterator[Point]:
    """Attempts with the controls held, the nearest to the specs first. Not all are converged."""
    if compiled.definition.at_total_reflux:
        yield compiled.equations.solve(compiled.vector(step_up(compiled.definition)), compiled.controls, iterations=40)
        return
    overflow = ConstantOverflow(compiled.definition)
    if not compiled.controls and overflow.margin(overflow.flows(0, 0)) <= 0:
        overflow = ConstantOverflow(
            compiled.definition, sensible=0.0
        )  # an absorber: its cold solvent does not condense its gas
    absorbs = not compiled.definition.has_condenser and any(each.gas for each in compiled.definition.mixture.components)
    for drawing, flows in _candidates(overflow, least_reflux_ratio):
        tried = []
        for absorbing in (False, True)[: 1 + absorbs]:
            guess = first_guess(drawing, flows, absorbing=absorbing)
            tried.append(
                compiled.equations.solve(compiled.vector(guess), compiled.controls, iterations=40, patience=_PATIENCE)
            )
            if tried[-1].converged:
                break
        else:
            tried.append(_from_poor_trays(compiled, drawing, flows))
        yield min(tried, key=lambda point: point.error)
