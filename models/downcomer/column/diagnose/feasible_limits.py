"""Find, by solving them, the columns next to an impossible one that do work."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from downcomer.case.schema import Case
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import OperatingLimit, operating_limit_at
from downcomer.column.converge.strategy import SolutionSearch
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.initialize.first_solution import starts
from downcomer.column.topology import inputs_of
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point


def _raise_inputs(compiled: CompiledColumn, targets: dict[int, float]) -> Point | None:
    """Meet the specs, and then carry some inputs as far toward their targets as they go."""
    point = SolutionSearch(compiled).quickly() if targets else None
    return move(point, targets, steps=80)[0] if point else None


def _side_draws(case: Case, share: float) -> Case:
    flows = (draw.flow and replace(draw.flow, value=draw.flow.value * share) for draw in case.side_draws)
    draws = (draw.model_copy(update={"flow": flow}) for draw, flow in zip(case.side_draws, flows, strict=True))
    return case.model_copy(update={"side_draws": tuple(draws)})


def _side_duties(case: Case, share: float) -> Case:
    duties = (entry.model_copy(update={"duty": entry.duty * share}) for entry in case.side_duties)
    return case.model_copy(update={"side_duties": tuple(duties)})


def _heat_loss(case: Case, share: float) -> Case:
    lost = case.column.heat_loss
    return case.with_column(
        heat_loss=tuple(share * each for each in lost) if isinstance(lost, tuple) else lost and share * lost
    )


LOADS: dict[str, Callable[[Case, float], Case]] = {
    "side draw": _side_draws,
    "side duty": _side_duties,
    "heat loss": _heat_loss,
}
"""What can take all of a tray's liquid or vapor, each with the case that has only a share of it."""


def heaviest_load(definition: ColumnDefinition, load: str) -> tuple[Case, OperatingLimit] | None:
    """The case with the most of a load that meets the specs, and what vanishes there.

    The load is raised from next to nothing. None if the specs cannot be met even then, or if it is not to blame.
    """
    if (lighter := LOADS[load](definition.case, 1e-4)) == definition.case:
        return None
    compiled = CompiledColumn(define_column(lighter))
    whole = compiled.index.vector(inputs_of(definition))
    raised = np.flatnonzero(~np.isclose(whole, compiled.inputs, rtol=1e-9, atol=0)).tolist()
    if (reached := _raise_inputs(compiled, dict(zip(raised, whole[raised], strict=True)))) is None:
        return None
    share, limit = reached.vector[raised[0]] / whole[raised[0]], operating_limit_at(compiled.profile(reached), 0.01)
    return (LOADS[load](definition.case, 0.999 * float(share)), limit) if limit and share <= 0.9999 else None


def overdrawn_component(definition: ColumnDefinition) -> tuple[str, int] | None:
    """The component whose efficiency is left to follow from the others', and a tray on which they leave it nothing.

    It is judged on the column that has the mean of the given efficiencies.
    """
    given, case = definition.case.column.efficiency, definition.case
    if not isinstance(given, dict) or case.sections or len(lacking := set(definition.mixture.names) - set(given)) != 1:
        return None
    mean = sum(given.values()) / len(given)
    compiled = CompiledColumn(define_column(definition.case.with_column(efficiency=min(mean, 1.0))))
    start = SolutionSearch(compiled).quickly() or next((point for point in starts(compiled) if point.converged), None)
    if start is None:
        return None
    y, (name,) = compiled.profile(start).y, lacking
    shares = [given.get(each, 0.0) / min(mean, 1.0) for each in definition.mixture.names]
    free, first = definition.mixture.names.index(name), 1 - definition.stages[0]
    left = y[first + 1 :, free] - (y[first:-1] - y[first + 1 :]) @ shares
    return (name, int(left.argmin()) + 1) if left.size and left.min() < 0 else None


def largest_efficiency(definition: ColumnDefinition) -> tuple[float, int] | None:
    """Where efficiencies above 1 cannot be had: the highest that can, and the component that they drive to zero."""
    asked = [each.efficiency for each in definition.contacts if isinstance(each.efficiency, float)]
    if len(asked) < definition.trays or definition.case.sections or max(asked) <= 1:
        return None
    compiled = CompiledColumn(
        define_column(definition.case.with_column(efficiency=tuple(min(value, 1.0) for value in asked)))
    )
    targets = {position: asked[n - 1] for n, position in compiled.efficiencies.items() if asked[n - 1] > 1}
    if (reached := _raise_inputs(compiled, targets)) is None:
        return None
    y = compiled.profile(reached).y
    fall = (y[:-1] / y[1:]).min(axis=0)
    highest = float(reached.vector[list(targets)].max())
    return (highest, int(fall.argmin())) if highest < max(asked) and fall.min() < 0.01 else None
