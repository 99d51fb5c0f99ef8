"""The fewest trays that meet the specs, from columns solved at total reflux."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from downcomer.case.values import MAX_TRAYS
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import total_reflux_ratio
from downcomer.column.converge.solution_curves import MET, Curves, CurveTracer, controls_for
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.initialize.first_solution import starts
from downcomer.column.keys import rises_and_falls
from downcomer.column.profile import Profile
from downcomer.equations.specs import Spec
from downcomer.errors import DowncomerError
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point

_TALL, _VERY_TALL = 40, 200
_LONGEST_SEARCH = 400_000
"""In steps times variables."""


def _nearest_by_flows(compiled: CompiledColumn, start: Point, spec: Spec) -> Point | None:
    """With the reflux ratio held, a column that meets the spec by a product's flow, or else the nearest one."""
    if (position := compiled.position(spec)) in start.held:
        return move(start, {position: spec.level})[0]
    released = controls_for(compiled, spec, set(start.held) & set(compiled.controls[1:]))[0]
    held = [position if each == released else each for each in start.held]
    point, arrived = move(start.holding(held), {position: spec.level}, steps=20)
    if arrived:
        return point
    tracer = CurveTracer(compiled, curves=Curves(allowance=_LONGEST_SEARCH))
    if hit := next(tracer.crossings(start, released, spec), None):
        return hit
    return None if tracer.curves.spent else tracer.approaches[0].nearest.holding(start.held)


class _Surplus(NamedTuple):
    spec: int
    amount: float
    """On the log scale of the spec's level, and negative where the column falls short."""


class _Solved(NamedTuple):
    profile: Profile
    held: list[int]
    """As places among the column's controls and then its specs, which do not depend on the trays."""


def _holdable(compiled: CompiledColumn) -> list[int]:
    return [*compiled.controls, *compiled.targets]


class _AtTotalReflux:
    """The column with any number of trays. Specs go by their order, and `side` is the sign of a shortfall."""

    def __init__(self, definition: ColumnDefinition, sought: int, kept: Sequence[int], side: float) -> None:
        self.definition, self.sought, self.kept, self.side = definition, sought, kept, side
        self._solved: dict[int, _Solved] = {}
        self._most = MAX_TRAYS

    def _from_solved(self, compiled: CompiledColumn, known: int) -> Point | None:
        """Stretched to more trays, a profile is about that of poorer ones. So their efficiency is then raised."""
        trays, (profile, held) = compiled.definition.trays, self._solved[known]
        vector = compiled.vector(profile.stretched(compiled.definition))
        targets = {position: compiled.inputs[position] for position in compiled.efficiencies.values()}
        if stretched := trays > 1.2 * known:
            vector[list(targets)] *= known / trays
        point = compiled.equations.solve(vector, [_holdable(compiled)[k] for k in held], iterations=20, patience=6)
        point, arrived = move(point, targets) if stretched and point.converged else (point, point.converged)
        return point if arrived else None

    def surplus(self, trays: int) -> _Surplus | None:
        """That of the sought spec, with the kept ones met; or that of the first of those that cannot be met."""
        if trays > self._most:
            return None
        case = self.definition.case.resized(trays)
        if self.definition.has_reboiler:  # the reflux is only nearly total, and a feed near a pure end would spoil it
            case = case.with_design(trays, ((trays + 1) // 2,) * len(case.feeds))
        try:
            compiled = CompiledColumn(define_column(case))
        except DowncomerError:
            return None
        specs, known = compiled.definition.specs, min(self._solved, key=lambda n: abs(math.log(n / trays)), default=0)
        near = self._from_solved(compiled, known) if known and trays > _TALL else None
        end = near or next((point for point in starts(compiled, least_reflux_ratio=20) if point.converged), None)
        if end is None:
            return None
        total_reflux = {compiled.controls[0]: total_reflux_ratio(compiled.definition) / 2}
        # The reflux goes up first. A purity that is met first may be so at a vanishing distillate, with little vapor.
        end, arrived = move(end, total_reflux, steps=60)
        for k in self.kept:
            if (end := _nearest_by_flows(compiled, end, specs[k])) is None:
                return None
            if (shortfall := abs(compiled.miss(specs[k], end))) > MET:
                self._keep(compiled, end)
                # On still more trays, it would be their pressure drop that makes up a temperature.
                self._most = _VERY_TALL if specs[k].is_temperature else self._most
                return _Surplus(k, -shortfall)
            end, arrived = move(end, total_reflux, steps=60)
        if arrived and len(self.kept) + 1 < len(specs):  # a product's flow is free to help
            end = _nearest_by_flows(compiled, end, specs[self.sought])
        if end is None or not arrived:
            return None
        miss, volatility = compiled.miss(specs[self.sought], end), compiled.profile(end).volatility()
        if self.side * miss <= MET or not any(rises_and_falls(specs[k], volatility) for k in self.kept):
            self._keep(compiled, end)  # else it may be on the wrong side of a peak, and would mislead the next
        return _Surplus(self.sought, 0.0 if abs(miss) <= MET else -self.side * miss)

    def _keep(self, compiled: CompiledColumn, point: Point) -> None:
        held = list(map(_holdable(compiled).index, point.held))
        self._solved[compiled.definition.trays] = _Solved(compiled.profile(point), held)


_Line = Sequence[tuple[int, float]]
"""One spec's surplus by tray count, in the order in which they were solved."""


def _secant(line: _Line) -> int | None:
    """Where the last two put the end of the shortfall. None unless the surplus rises with the trays."""
    if len(line) < 2:
        return None
    (m, a), (n, b) = line[-2:]
    return math.ceil(n - b * (n - m) / (b - a)) if (b - a) * (n - m) > 0 else None


def _levels_off(line: _Line) -> bool:
    """Whether the trays gain far too little; or less at each doubling, and too little to end the shortfall in time."""
    if len(line) < 2:
        return False
    (trays, surplus), aim = line[-1], _secant(line)
    if not aim or aim > trays + 2 * MAX_TRAYS:
        return True
    if len(line) < 3 or trays < _TALL:
        return False
    earlier, later = ((b - a) / math.log(n / m) for (m, a), (n, b) in pairwise(line[-3:]))
    return later < earlier and surplus + later * math.log(MAX_TRAYS / trays) < 0


def _least(surplus: Callable[[int], _Surplus | None], low: int, at_low: _Surplus | None) -> int | None:
    """The least tray count above `low` with no negative surplus. None if the surplus levels off before that.

    By Fenske's equation the surplus is about linear in the trays, so secant steps find it in a few solves.
    """
    found, high, trial, gaps = {low: at_low}, MAX_TRAYS + 1, 2 * low + 1, [math.inf, math.inf]
    while high - low > 1:
        trial = min(max(trial, low + 1), high - 1)
        last = found[trial] = surplus(trial)
        low, high = (low, trial) if last and last.amount >= 0 else (trial, high)
        # A surplus of exactly 0 says only that a free flow was enough.
        short = (found[low] or last) if last else None
        line = [
            (n, each.amount) for n, each in found.items() if short and each and each.amount and each.spec == short.spec
        ]
        aim = _secant(line)
        if high <= MAX_TRAYS:
            gaps.append(high - low)  # where two steps have not halved the gap, the next one does
            trial = aim if aim and low <= aim <= high and gaps[-1] <= gaps[-3] / 2 else (low + high) // 2
        elif _levels_off(line) or (last is None and low > _VERY_TALL):
            return None
        else:
            trial = min(aim or 2 * low, 4 * low)
    return high if high <= MAX_TRAYS else None


def fewest_trays(definition: ColumnDefinition, sought: Spec, kept: Sequence[Spec], miss: float) -> int | None:
    """The fewest trays that meet `sought` and `kept` at total reflux, or the column's own count if that is enough.

    `miss` says on which side the column falls.
    """
    order = definition.specs.index
    column = _AtTotalReflux(definition, order(sought), list(map(order, kept)), math.copysign(1, miss))
    present = column.surplus(definition.trays)
    return definition.trays if present and present.amount >= 0 else _least(column.surplus, definition.trays, present)
