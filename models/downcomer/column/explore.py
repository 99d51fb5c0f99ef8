"""Search for the specs one at a time, along curves of solved columns.

With one spec held, a column has one degree of freedom left, so its solutions form a curve. Following that curve to
both edges either crosses the other spec, or shows how near it can be brought and what stops it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from downcomer.column.edges import Edge, edge_at
from downcomer.column.specs import Spec
from downcomer.column.system import System
from downcomer.solver.continuation import between, trace
from downcomer.solver.newton import Point

MET = 1e-9
"""A spec whose level is off by no more than this share is met."""
_STEPS_TO_LEAVE_AN_EDGE = 12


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


class _Walk:
    """One curve, and one spec to look for on it."""

    def __init__(self, system: System, start: Point, released: int, reach: Reach) -> None:
        self.system, self.start, self.released, self.reach = system, start, released, reach
        self.gauge = system.gauge(reach.sought)
        self.held = [self.gauge, *(position for position in start.held if position != released)]
        self.first_edge = edge_at(system.profile(start))
        self.off_the_edge = self.first_edge is None
        """A walk that starts on an edge shows nothing until it has left it."""

    def miss(self, point: Point) -> float:
        return self.system.miss(self.reach.sought, point)

    def hits(self) -> Iterator[Point]:
        """First in the direction in which the spec comes nearer, then in the other."""
        if abs(self.miss(self.start)) <= MET:
            yield self.start.holding(self.held)
        rising = self.start.tangent(self.released)[self.gauge] * self.miss(self.start) < 0
        for direction in (1, -1) if rising else (-1, 1):
            yield from self._hits_toward(direction)
        self.reach.complete &= self.off_the_edge

    def _hits_toward(self, direction: int) -> Iterator[Point]:
        reach, before, previous = self.reach, self.start, self.start
        on_first_edge = self.first_edge
        for count, point in enumerate(trace(self.start, self.released, direction)):
            misses = [self.miss(each) for each in (before, previous, point)]
            if abs(misses[1]) > MET:
                if abs(misses[2]) <= MET or misses[1] * misses[2] < 0:
                    yield from self._crossing(previous, point)
                elif misses[0] * misses[1] > 0 and abs(misses[1]) - 1e-7 < min(abs(misses[0]), abs(misses[2]) - 2e-7):
                    yield from self._turn(before, previous, point)
            if (edge := edge_at(self.system.profile(point))) is None:
                on_first_edge, self.off_the_edge = None, True
                self._note(point)
            elif not on_first_edge or count >= _STEPS_TO_LEAVE_AN_EDGE:
                if abs(misses[2]) <= abs(self.miss(reach.nearest)) + 1e-4:
                    reach.nearest, reach.edge = previous, edge
                return
            before, previous = previous, point
        reach.complete &= on_first_edge is not None

    def _note(self, point: Point) -> None:
        if abs(self.miss(point)) < abs(self.miss(self.reach.nearest)):
            self.reach.nearest, self.reach.edge = point, None

    def _crossing(self, first: Point, second: Point) -> Iterator[Point]:
        """The spec lies between two points. Try for it directly, and halve the interval while that fails."""
        scales = self.system.equations.scales
        for _ in range(30):
            here, there = self.miss(first), self.miss(second)
            if min(abs(here), abs(there)) <= MET:
                yield (first if abs(here) < abs(there) else second).holding(self.held)
                return
            span = scales.coordinates(second.vector) - scales.coordinates(first.vector)
            guess = scales.shifted(first.vector, span * here / (here - there))
            guess[self.gauge] = self.reach.sought.level
            if (hit := self.system.equations.solve(guess, self.held, iterations=8)).converged:
                yield hit
                return
            if (middle := between(first, second)) is None:
                break
            first, second = (middle, second) if self.miss(middle) * here > 0 else (first, middle)
        self.reach.complete = False

    def _turn(self, left: Point, best: Point, right: Point) -> Iterator[Point]:
        """The curve turns away from the spec near `best`. Close in on the turn, for it may touch the spec there."""
        side = 1 if self.miss(best) > 0 else -1
        for _ in range(10):
            points = [left, between(left, best), best, between(best, right), right]
            known = [point for point in points if point is not None]
            lowest = min(range(1, len(known) - 1), key=lambda k: side * self.miss(known[k]))
            left, best, right = known[lowest - 1 : lowest + 2]
            if side * self.miss(best) <= MET:
                yield from self._crossing(left, best)
                yield from self._crossing(best, right) if abs(self.miss(best)) > MET else ()
                return
            self._note(best)
            if max(abs(self.miss(left)), abs(self.miss(right))) < abs(self.miss(best)) * 1.001:
                return


@dataclass
class Explorer:
    system: System
    reaches: list[Reach] = field(default_factory=list)
    """The curves that never met their spec."""

    @property
    def conclusive(self) -> bool:
        """Whether the specs are shown to be out of reach.

        They are if a whole curve that meets all but one never meets that one, or if none can be met even by itself.
        """
        complete = [reach for reach in self.reaches if reach.complete]
        alone = {reach.sought for reach in complete if reach.kept is None}
        return any(reach.kept for reach in complete) or (bool(alone) and alone == set(self.system.plan.specs))

    def solutions(self, start: Point) -> Iterator[Point]:
        """Columns that meet all specs, from one that has the controls held."""
        specs = self.system.plan.specs
        if len(specs) == 1:
            yield from self.crossings(start, start.held[0], specs[0])
        elif specs:
            for kept, sought in (specs, specs[::-1]):
                for seed in islice(self.meeting_one(start, kept), 3):
                    yield from self.along(seed, kept, sought)

    def along(self, point: Point, kept: Spec, sought: Spec) -> Iterator[Point]:
        released = next(position for position in point.held if position != self.system.gauge(kept))
        return self.crossings(point, released, sought, kept)

    def meeting_one(self, start: Point, spec: Spec) -> Iterator[Point]:
        """Columns that meet one spec. The controls are varied by turns, each from the nearest point so far."""
        system, point, tried = self.system, start, Explorer(self.system)
        first = 0 if spec.key.startswith(("reflux", "boilup")) else 1
        for turn in range(3):
            if system.gauge(spec) == system.controls[(first + turn + 1) % 2]:
                break  # the spec is the control that would be held, so nothing on this curve changes it
            yield from tried.crossings(point.holding(system.controls), system.controls[(first + turn) % 2], spec)
            if len(tried.reaches) == turn:
                return
            point = tried.reaches[-1].nearest
        best = min(reversed(tried.reaches), key=lambda reach: abs(system.miss(spec, reach.nearest)))
        best.complete = all(reach.complete for reach in tried.reaches)
        self.reaches.append(best)

    def crossings(self, start: Point, released: int, sought: Spec, kept: Spec | None = None) -> Iterator[Point]:
        """The points where the curve through `start` meets `sought`, with its gauge held in place of `released`."""
        reach, found = Reach(sought, kept, start), False
        for hit in _Walk(self.system, start, released, reach).hits():
            found = True
            yield hit
        if not found:
            self.reaches.append(reach)
