"""Find the efficiency with which an existing column meets one more spec than it has degrees of freedom."""

from downcomer import shown
from downcomer.case.tray_options import MAX_EFFICIENCY
from downcomer.column import messages
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.strategy import SolutionSearch
from downcomer.column.initialize.first_solution import starts
from downcomer.column.profile import Profile
from downcomer.equations.specs import Spec
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point

_LEAST = 0.01


def _meeting_all(compiled: CompiledColumn, point: Point) -> Point | None:
    found, arrived = move(point.holding(list(compiled.targets)), compiled.targets)
    return found if arrived and _LEAST <= found.vector[compiled.controls[-1]] <= MAX_EFFICIENCY else None


def _ends(compiled: CompiledColumn, start: Point, sought: Spec) -> list[Point]:
    """With the other specs met, the columns of the least and the most efficiency. Empty if those cannot be met."""
    fitted, others = (
        compiled.controls[-1],
        {at: level for at, level in compiled.targets.items() if at != compiled.position(sought)},
    )
    for efficiency in (start.vector[fitted], 1.3, 0.3):
        point, arrived = move(move(start, {fitted: efficiency})[0].holding([*others, fitted]), others)
        if arrived:
            return [move(point, {fitted: end}, steps=80)[0] for end in (_LEAST, MAX_EFFICIENCY)]
    return []


def fit_efficiency(compiled: CompiledColumn, similar: Profile | None) -> Point | str | None:
    """The column, or why there is none; None if neither was found."""
    if (point := SolutionSearch(compiled).quickly(similar)) and (point := _meeting_all(compiled, point)):
        return point
    if (start := next((point for point in starts(compiled) if point.converged), None)) is None:
        return None
    specs, reason = compiled.definition.specs, None
    for sought in (spec for spec in reversed(specs) if spec.is_share or spec.is_temperature):
        if not (ends := _ends(compiled, start, sought)):
            continue
        if compiled.miss(sought, ends[0]) * compiled.miss(sought, ends[1]) <= 0:
            if point := next(filter(None, (_meeting_all(compiled, end) for end in ends)), None):
                return point
            continue
        low, high = (
            f"{messages.target(compiled.reading(sought, end))} at an efficiency of "
            f"{shown.figure(100 * end.vector[compiled.controls[-1]])} %"
            for end in ends
        )
        others = [spec for spec in specs if spec is not sought]
        reason = reason or (
            f"No efficiency makes this column give {messages.statement(*specs)}. "
            f"{f'With {messages.statement(*others)}, ' if others else ''}{sought.path} runs from {low} to {high}. "
            f"Check the measurements{', the feed and its tray' * bool(compiled.definition.feeds)}."
        )
    return reason
