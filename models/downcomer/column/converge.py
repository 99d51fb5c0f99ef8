"""From nothing, or from a similar column, to a solution at the specs."""

from collections.abc import Iterator
from itertools import islice

from downcomer.column.explore import Explorer
from downcomer.column.intent import oddities
from downcomer.column.profile import Profile
from downcomer.column.start import starts
from downcomer.column.system import System
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point


class Search:
    """The ways to a solution, from quick to thorough, and what was learned where they failed."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.explorer = Explorer(system)
        self.attempts: list[Point] = []
        """The first solutions that were tried for, converged or not."""
        self._untried = starts(system)

    def _starts(self) -> Iterator[Point]:
        yield from [point for point in self.attempts if point.converged]
        for point in self._untried:
            self.attempts.append(point)
            if point.converged:
                yield point

    def _to_specs(self, point: Point) -> Point | None:
        found, arrived = move(point.holding(list(self.system.targets)), self.system.targets)
        return found if arrived else None

    def _from_similar(self, similar: Profile) -> Point | None:
        system = self.system
        vector = system.vector(similar.stretched(system.plan))
        at_specs = vector.copy()
        at_specs[list(system.targets)] = list(system.targets.values())
        if (point := system.equations.solve(at_specs, list(system.targets), iterations=15)).converged:
            return point
        return None

    def quickly(self, similar: Profile | None = None) -> Point | None:
        """From a similar column; or solve at an estimated reflux and distillate, and move all specs together."""
        if similar and (point := self._from_similar(similar)):
            return point
        return next((self._to_specs(start) for start in self._starts()), None)

    def thoroughly(self) -> Point | None:
        for start in islice(self._starts(), 3):
            if point := self._to_specs(start) if start is not self.attempts[0] else None:
                return point
            if point := next(self.explorer.solutions(start), None) if self.system.targets else None:
                return point
            if self.conclusive:
                break
        return None

    @property
    def conclusive(self) -> bool:
        """Whether the specs are shown to be out of reach: some curve ran from edge to edge without meeting them."""
        return any(reach.complete for reach in self.explorer.reaches)


def as_intended(system: System, point: Point) -> list[Point]:
    """If a solution looks unlike what its specs suggest, look for others. Returns all that were found, best first."""
    if not oddities(system, point):
        return [point]
    found = [point]
    for kept, sought in (system.plan.specs, system.plan.specs[::-1]):
        for other in islice(Explorer(system).along(point, kept, sought), 6):
            if all(
                abs(other.vector[system.controls] / known.vector[system.controls] - 1).max() > 0.01 for known in found
            ):
                found.append(other)
        if len(found) > 1:
            break
    return sorted(found, key=lambda each: (oddities(system, each), system.profile(each).V.max()))
