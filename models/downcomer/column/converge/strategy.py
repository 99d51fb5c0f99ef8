"""From nothing, or from a similar column, to a solution at the specs."""

from collections.abc import Iterator
from itertools import islice

from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.solution_curves import CurveTracer
from downcomer.column.definition import define_column
from downcomer.column.diagnose.physical_limits import empty_product
from downcomer.column.initialize.first_solution import starts
from downcomer.column.profile import Profile
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point

_TALL = 120


class SolutionSearch:
    """The ways to a solution, from quick to thorough, and what was learned where they failed."""

    def __init__(self, compiled: CompiledColumn) -> None:
        self.compiled = compiled
        self.tracer = CurveTracer(compiled)
        self.attempts: list[Point] = []
        """The first solutions that were tried for, converged or not."""
        self._untried = starts(compiled)

    def _starts(self) -> Iterator[Point]:
        yield from [point for point in self.attempts if point.converged]
        for point in self._untried:
            self.attempts.append(point)
            if point.converged:
                yield point

    def _real(self, point: Point) -> bool:
        """With no distillate and no reflux the trays above the feed are empty, and their balances hold for any spec."""
        return point.converged and not empty_product(self.compiled.profile(point))

    def _to_specs(self, point: Point) -> Point | None:
        found, arrived = move(point.holding(list(self.compiled.targets)), self.compiled.targets)
        return found if arrived and self._real(found) else None

    def _shorter(self, tall: int = _TALL) -> Profile | None:
        """The same column with a third of the trays. A long pinch is hard to guess, and easy to lengthen."""
        definition = self.compiled.definition
        by_products = any(spec.is_share for spec in definition.specs) and not any(
            spec.tray for spec in definition.specs
        )
        if definition.trays <= tall or definition.at_total_reflux or definition.fitting or not by_products:
            return None
        compiled = CompiledColumn(define_column(definition.case.resized(definition.trays // 3)))
        search = SolutionSearch(compiled)
        point = search.quickly(search._shorter(_TALL // 2))
        return compiled.profile(point) if point else None

    def warmly(self, similar: Profile | None) -> Point | None:
        """By Newton's method alone, from a similar column."""
        compiled = self.compiled
        if similar is None or not similar.suits(compiled.definition):
            return None
        vector = compiled.at_targets(compiled.vector(similar.stretched(compiled.definition)))
        if (similar.definition.trays, similar.definition.case.feed_trays) == (
            compiled.definition.trays,
            compiled.definition.case.feed_trays,
        ):
            vector = compiled.equations.closer(vector, list(compiled.targets))
        return (
            point
            if self._real(point := compiled.equations.solve(vector, list(compiled.targets), iterations=20))
            else None
        )

    def quickly(self, similar: Profile | None = None) -> Point | None:
        """From a similar column; or solve at an estimated reflux and distillate, and move all specs together."""
        return self.warmly(similar or self._shorter()) or next(map(self._to_specs, self._starts()), None)

    def thoroughly(self) -> Point | None:
        """Go on from `quickly`: follow curves from its start, and from others while nothing is shown either way."""
        for count, start in enumerate(islice(self._starts(), 3)):
            if point := (self._to_specs(start) if count else None) or next(self.tracer.solutions(start), None):
                return point
            if self.tracer.conclusive:
                break
        return None
