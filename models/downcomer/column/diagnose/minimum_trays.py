"""The fewest trays that meet the specs, from columns solved at total reflux."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from downcomer.case.schema import Case
from downcomer.case.values import MAX_TRAYS
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import total_reflux_ratio
from downcomer.column.converge.solution_curves import MET, CurveTracer, controls_for
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.initialize.first_solution import starts
from downcomer.equations.specs import Spec
from downcomer.errors import DowncomerError
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point


def _nearest_by_flows(compiled: CompiledColumn, start: Point, spec: Spec) -> Point:
    """With the reflux ratio held, a column that meets the spec by a product's flow, or else the nearest one."""
    released = controls_for(compiled, spec, set(start.held) & set(compiled.controls[1:]))[0]
    held = [compiled.position(spec) if position == released else position for position in start.held]
    point, arrived = move(start.holding(held), {compiled.position(spec): spec.level}, steps=20)
    if arrived:
        return point
    tracer = CurveTracer(compiled)
    return next(tracer.crossings(start, released, spec), None) or tracer.approaches[0].nearest


class _Surplus(NamedTuple):
    spec: int
    amount: float
    """On the log scale of the spec's level, and negative where the column falls short."""


def _surplus_at_total_reflux(case: Case, sought: int, kept: Sequence[int], side: float) -> _Surplus | None:
    """That of the sought spec, with the kept ones met; or that of the first of those that cannot be met.

    Specs go by their order, and `side` is the sign of a miss that falls short. None if it is not solved.
    """
    try:
        compiled = CompiledColumn(define_column(case))
    except DowncomerError:
        return None
    specs = compiled.definition.specs
    if (start := next((point for point in starts(compiled, least_reflux_ratio=20) if point.converged), None)) is None:
        return None
    total_reflux = {compiled.controls[0]: total_reflux_ratio(compiled.definition) / 2}
    # The reflux goes up first. A purity that is met first may be so at a vanishing distillate, with little vapor.
    end, arrived = move(start, total_reflux, steps=60)
    for k in kept:
        end = _nearest_by_flows(compiled, end, specs[k])
        if (shortfall := abs(compiled.miss(specs[k], end))) > MET:
            return _Surplus(k, -shortfall)
        end, arrived = move(end, total_reflux, steps=60)
    if arrived and len(kept) + 1 < len(specs):  # a product's flow is free to help
        end = _nearest_by_flows(compiled, end, specs[sought])
    miss = compiled.miss(specs[sought], end)
    return _Surplus(sought, 0.0 if abs(miss) <= MET else -side * miss) if arrived else None


def _least(surplus: Callable[[int], _Surplus | None], low: int, at_low: _Surplus | None) -> int | None:
    """The least tray count above `low` with no negative surplus. None if the surplus levels off before that.

    By Fenske's equation the surplus is about linear in the trays, so secant steps find it in a few solves.
    """
    high, at_high, trial = None, None, 2 * low + 1
    while high is None or high - low > 1:
        trial = min(max(trial, low + 1), (high or MAX_TRAYS + 1) - 1)
        found, step = surplus(trial), trial
        if found and found.amount >= 0:
            high, at_high = trial, found
        else:
            if high is None and found and at_low and found.spec == at_low.spec:
                step = math.ceil(found.amount * (trial - low) / min(at_low.amount - found.amount, -1e-9))
            if high is None and (trial == MAX_TRAYS or step > 2 * MAX_TRAYS or (found is None and trial > 200)):
                return None
            low, at_low = trial, found
        if high is None:
            trial = low + min(step, 3 * low)
        elif at_low and at_high and at_high.amount and at_low.spec == at_high.spec:
            trial = math.ceil(low + (high - low) * at_low.amount / (at_low.amount - at_high.amount))
        else:
            trial = (low + high) // 2
    return high


def fewest_trays(definition: ColumnDefinition, sought: Spec, kept: Sequence[Spec], miss: float) -> int | None:
    """The fewest trays that meet `sought` and `kept` at total reflux, or the column's own count if that is enough.

    `miss` says on which side the column falls.
    """

    def surplus(trays: int) -> _Surplus | None:
        case, order = definition.case.resized(trays), definition.specs.index
        if definition.has_reboiler:  # the reflux is only nearly total, and a feed near a pure end would still spoil it
            case = case.with_design(trays, ((trays + 1) // 2,) * len(case.feeds))
        return _surplus_at_total_reflux(case, order(sought), list(map(order, kept)), math.copysign(1, miss))

    present = surplus(definition.trays)
    return definition.trays if present and present.amount >= 0 else _least(surplus, definition.trays, present)
