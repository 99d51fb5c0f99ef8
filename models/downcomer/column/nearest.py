"""Find, by solving them, the columns next to an impossible one that do work."""

import math
from collections.abc import Callable
from dataclasses import replace

from downcomer.case.schema import Case
from downcomer.case.values import MAX_TRAYS
from downcomer.column.converge import Search
from downcomer.column.edges import Edge, edge_at, total_reflux_ratio
from downcomer.column.explore import Explorer
from downcomer.column.plan import Plan, plan_column
from downcomer.column.specs import Spec
from downcomer.column.start import starts
from downcomer.column.system import System
from downcomer.errors import DowncomerError
from downcomer.solver.continuation import move


def _miss_at_total_reflux(case: Case, sought: Spec, kept: Spec | None) -> float | None:
    """None where the kept spec cannot be met there, or the column cannot be solved."""
    try:
        system = System(plan_column(case))
    except DowncomerError:
        return None
    # A tray temperature has moved with its tray, so the specs are found again by their place in the list.
    specs = {spec.key + spec.name: spec for spec in system.plan.specs}
    reflux = system.controls[0]
    start = next((point for point in starts(system, 20.0) if point.converged), None)
    if start and kept:
        gauge = system.gauge(kept := specs[kept.key + kept.name])
        seed, arrived = move(start.holding([reflux, gauge]), {gauge: kept.level})
        start = seed if arrived else None
        if not arrived:
            start = next(Explorer(system).meeting_one(seed.holding(system.controls), kept), None)
            start = start and start.holding([reflux, gauge])
    if start is None:
        return None
    end, arrived = move(start, {reflux: total_reflux_ratio(system.plan)}, steps=60)
    return system.miss(specs[sought.key + sought.name], end) if arrived else None


def _least(passes: Callable[[int], float | None], failing: int, first_miss: float | None) -> int | None:
    """The least whole number at which a rising function is not negative. None if it levels off before that."""
    low, low_miss = failing, first_miss
    high, high_miss = None, 0.0
    trial = 2 * low + 1
    while high is None or high - low > 1:
        trial = min(max(trial, low + 1), (high or MAX_TRAYS + 1) - 1)
        miss = passes(trial)
        if miss is not None and miss >= 0:
            high, high_miss = trial, miss
        elif trial == MAX_TRAYS or (high is None and miss is None and trial > 200):
            return None
        elif high is None and miss is not None and low_miss is not None:
            slope = (miss - low_miss) / (trial - low)
            if slope <= 0 or trial - miss / slope > 2 * MAX_TRAYS:
                return None
            low, low_miss, trial = trial, miss, min(math.ceil(trial - miss / slope), 4 * trial)
            continue
        else:
            low, low_miss = trial, miss
        if high is None:
            trial = 2 * low
        elif low_miss is None:
            trial = (low + high) // 2
        else:  # by Fenske's equation the miss is about linear in trays
            trial = math.ceil(low + (high - low) * low_miss / (low_miss - high_miss))
    return high


def fewest_trays(plan: Plan, sought: Spec, kept: Spec | None, miss: float) -> int | None:
    """The fewest trays that meet the specs at total reflux, given the present column's `miss` there."""
    if kept is None and len(plan.specs) == 2:  # neither the other spec nor `miss` was held to
        kept, known = next(spec for spec in plan.specs if spec is not sought), None
    else:
        known = -abs(miss)

    def surplus(trays: int) -> float | None:
        found = _miss_at_total_reflux(plan.case.resized(trays), sought, kept)
        return None if found is None else -found * math.copysign(1, miss)

    return _least(surplus, plan.trays, known)


def largest_side_share(plan: Plan, key: str) -> tuple[float, Edge | None] | None:
    """The share of the "side_draws" or "side_duties" with which the specs can be met, and what vanishes there.

    They are raised together from next to nothing. None if the specs cannot be met even then.
    """
    least = 1e-4
    if key == "side_draws":
        entries = [
            d.model_copy(update={"flow": replace(d.flow, value=d.flow.value * least)}) for d in plan.case.side_draws
        ]
        lighter = plan.case.model_copy(update={key: tuple(entries)})
    else:
        duties = [entry.model_copy(update={"duty": entry.duty * least}) for entry in plan.case.side_duties]
        lighter = plan.case.model_copy(update={key: tuple(duties)})
    system = System(plan_column(lighter))
    model = system.model
    inputs = (
        [b.rate for b in model.side_draw.values()]
        if key == "side_draws"
        else [model.stage[e.tray].duty for e in lighter.side_duties]
    )
    targets = {system.program.position(variable): variable.value / least for variable in inputs if variable.value}
    if not targets or (point := Search(system).quickly()) is None:
        return None
    reached, _ = move(point, targets, steps=80)
    position, target = next(iter(targets.items()))
    return float(reached.vector[position] / target), edge_at(system.profile(reached), nearness=0.01)
