"""Search for the specs one at a time, along curves of solved columns.

With one spec held, a column has one degree of freedom left, so its solutions form a curve. Following that curve to
both edges either crosses the other spec, or shows how near it can be brought and what stops it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from downcomer.column.edges import Edge, edge_at
from downcomer.column.specs import Spec
from downcomer.column.system import System
from downcomer.solver.continuation import move, trace
from downcomer.solver.newton import Point

MET = 1e-9
"""A spec whose level is off by no more than this share is met."""


@dataclass
class Reach:
    """How near to `sought` a curve comes, with `kept` held if it is a spec."""

    sought: Spec
    kept: Spec | None
    nearest: Point
    edge: Edge | None = None
    """What stops it, if `nearest` is at an end of the curve."""
    complete: bool = True
    """Whether the curve was followed to an edge in both directions."""


@dataclass
class Explorer:
    system: System
    reaches: list[Reach] = field(default_factory=list)
    """The curves that never met their spec."""

    def solutions(self, start: Point) -> Iterator[Point]:
        """Columns that meet all specs, from one that has the controls held."""
        specs = self.system.plan.specs
        if len(specs) == 1:
            yield from self.crossings(start, start.held[0], specs[0], kept=None)
            return
        for kept, sought in (specs, specs[::-1]):
            for count, seed in enumerate(self.meeting_one(start, kept)):
                yield from self.along(seed, kept, sought)
                if count == 2:
                    break

    def along(self, point: Point, kept: Spec, sought: Spec) -> Iterator[Point]:
        released = next(position for position in point.held if position != self.system.gauge(kept))
        return self.crossings(point, released, sought, kept)

    def meeting_one(self, start: Point, spec: Spec) -> Iterator[Point]:
        """Columns that meet one spec. The controls are varied by turns, each from the nearest point so far."""
        system, point, tried = self.system, start, Explorer(self.system)
        first = 0 if spec.key.startswith(("reflux", "boilup")) else 1
        for turn in range(3):
            found = False
            for seed in tried.crossings(
                point.holding(system.controls), system.controls[(first + turn) % 2], spec, None
            ):
                found = True
                yield seed
            if found:
                return
            point = tried.reaches[-1].nearest
        best = min(reversed(tried.reaches), key=lambda reach: abs(system.miss(spec, reach.nearest)))
        best.complete = all(reach.complete for reach in tried.reaches)
        self.reaches.append(best)

    def crossings(self, start: Point, released: int, sought: Spec, kept: Spec | None) -> Iterator[Point]:
        """The points where the curve through `start` meets `sought`, with its gauge held in place of `released`."""
        system, gauge = self.system, self.system.gauge(sought)
        held = [gauge, *(position for position in start.held if position != released)]
        reach, found = Reach(sought, kept, start), False

        def miss(point: Point) -> float:
            return system.miss(sought, point)

        if abs(miss(start)) <= MET:
            found = True
            yield start.holding(held)
        for direction in _directions(start, released, gauge, miss(start)):
            before = previous = start
            for point in trace(start, released, direction):
                hit = None
                if abs(miss(point)) <= MET < abs(miss(previous)):
                    hit = point.holding(held)
                elif miss(point) * miss(previous) < 0 and abs(miss(previous)) > MET:
                    hit = self._between(previous, point, sought, held)
                    reach.complete &= hit is not None
                elif MET < abs(miss(previous)) < min(abs(miss(before)), abs(miss(point)), 0.1) * 0.9:
                    # The curve turns back close by, and may have touched the spec between two steps.
                    nearer, arrived = move(previous.holding(held), {gauge: sought.level}, steps=12)
                    hit = nearer if arrived else None
                if hit:
                    found = True
                    yield hit
                if edge := edge_at(system.profile(point)):
                    if abs(miss(point)) <= abs(miss(reach.nearest)) + 1e-4:
                        reach.nearest, reach.edge = previous, edge
                    break
                if abs(miss(point)) < abs(miss(reach.nearest)):
                    reach.nearest, reach.edge = point, None
                before, previous = previous, point
            else:
                reach.complete = False
        if not found:
            self.reaches.append(reach)

    def _between(self, first: Point, second: Point, sought: Spec, held: list[int]) -> Point | None:
        """Close in on a spec that lies between two steps of a curve, by halving in the variable that the step took."""
        system = self.system
        equations, scales = system.equations, system.equations.scales
        for _ in range(30):
            span = scales.coordinates(second.vector) - scales.coordinates(first.vector)
            here, there = system.miss(sought, first), system.miss(sought, second)
            guess = scales.shifted(first.vector, span * here / (here - there))
            guess[held[0]] = sought.level
            if (hit := equations.solve(guess, held, iterations=8)).converged:
                return hit
            middle = equations.solve(scales.shifted(first.vector, span / 2), second.held, iterations=12)
            if not middle.converged:
                return None
            if abs(system.miss(sought, middle)) <= MET:
                return middle.holding(held)
            first, second = (middle, second) if system.miss(sought, middle) * here > 0 else (first, middle)
        return None


def _directions(start: Point, released: int, gauge: int, miss: float) -> tuple[int, int]:
    """First the direction in which the spec comes nearer."""
    push = 0 * start.vector
    push[released] = 1
    return (1, -1) if start.response(push)[gauge] * miss < 0 else (-1, 1)
