"""Search for the specs one at a time, along curves of solved columns.

With all specs but one held, a column has one degree of freedom left, so its solutions form a curve. Following that
curve to both operating limits either crosses the last spec, or shows how near it can be brought and what stops it.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile, tee

from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import OperatingLimit, operating_limit_at
from downcomer.column.diagnose.overall_balance import against_volatility
from downcomer.column.keys import rises_and_falls
from downcomer.equations.specs import Spec
from downcomer.solver.continuation import between, move, trace
from downcomer.solver.newton import Point

MET = 1e-9
"""A spec whose level is off by no more than this share is met."""
_STEPS_TO_LEAVE_A_LIMIT = 12
_ENOUGH_FOR_A_VERDICT = 70_000
"""In steps times variables: enough for all the curves of a short column."""


@dataclass
class ClosestApproach:
    """How near to `sought` a curve comes, with the specs `kept` held."""

    sought: Spec
    kept: tuple[Spec, ...]
    nearest: Point
    limit: OperatingLimit | None = None
    """What stops it, if `nearest` is at an end of the curve."""
    complete: bool = True
    """Whether the curve was followed to a limit in both directions."""


@dataclass
class Curves:
    """Each spec is looked for on the same curves from the start, so what is traced of them is kept."""

    allowance: float = math.inf
    work: int = 0
    """Both are in steps times variables. When the allowance is spent, every curve ends."""
    _traced: dict[tuple[bytes, frozenset[int], int, int], Iterator[Point]] = field(default_factory=dict)

    @property
    def spent(self) -> bool:
        return self.work > self.allowance

    def _trace(self, start: Point, released: int, direction: int) -> Iterator[Point]:
        for point in takewhile(lambda _: not self.spent, trace(start, released, direction)):
            self.work += len(point.vector)
            yield point

    def follow(self, start: Point, released: int, direction: int) -> Iterator[Point]:
        key = start.vector.tobytes(), frozenset(start.held), released, direction
        self._traced[key], points = tee(self._traced.get(key) or self._trace(start, released, direction))
        return points


class _Walk:
    """One curve, and one spec to look for on it."""

    def __init__(self, tracer: "CurveTracer", start: Point, released: int, approach: ClosestApproach) -> None:
        self.curves, self.start, self.released, self.approach = tracer.curves, start, released, approach
        self.compiled = compiled = tracer.compiled
        self.position = compiled.position(approach.sought)
        self.held = [self.position, *(position for position in start.held if position != released)]
        self.first_limit = operating_limit_at(compiled.profile(start))
        self.off_the_limit = self.first_limit is None
        """A walk that starts on a limit shows nothing until it has left it."""

    def miss(self, point: Point) -> float:
        return self.compiled.miss(self.approach.sought, point)

    def hits(self) -> Iterator[Point]:
        """First in the direction in which the spec comes nearer, then in the other."""
        if abs(self.miss(self.start)) <= MET:
            yield self.start.holding(self.held)
        rising = self.start.tangent(self.released)[self.position] * self.miss(self.start) < 0
        for direction in (1, -1) if rising else (-1, 1):
            yield from self._hits_toward(direction)
        self.approach.complete &= self.off_the_limit

    def _hits_toward(self, direction: int) -> Iterator[Point]:
        approach, before, previous = self.approach, self.start, self.start
        on_first_limit = self.first_limit
        for count, point in enumerate(self.curves.follow(self.start, self.released, direction)):
            misses = [self.miss(each) for each in (before, previous, point)]
            if abs(misses[1]) > MET:
                if abs(misses[2]) <= MET or misses[1] * misses[2] < 0:
                    yield from self._crossing(previous, point)
                elif misses[0] * misses[1] > 0 and abs(misses[1]) - 1e-7 < min(abs(misses[0]), abs(misses[2]) - 2e-7):
                    yield from self._turn(before, previous, point)
            elif count == 0 and self.released == self.position and direction * misses[2] < -MET:
                yield from self._stepped_over(point)
            if (limit := operating_limit_at(self.compiled.profile(point))) is None:
                on_first_limit, self.off_the_limit = None, True
                self._note(point)
            elif not on_first_limit or count >= _STEPS_TO_LEAVE_A_LIMIT:
                if abs(misses[2]) <= abs(self.miss(approach.nearest)) + 1e-4:
                    approach.nearest, approach.limit = previous, limit
                return
            before, previous = previous, point
        approach.complete &= on_first_limit is not None and not self.curves.spent

    def _note(self, point: Point) -> None:
        if abs(self.miss(point)) < abs(self.miss(self.approach.nearest)):
            self.approach.nearest, self.approach.limit = point, None

    def _crossing(self, first: Point, second: Point) -> Iterator[Point]:
        """The spec lies between two points. Try for it directly, and halve the interval while that fails."""
        scales = self.compiled.equations.scales
        for _ in range(30):
            here, there = self.miss(first), self.miss(second)
            if min(abs(here), abs(there)) <= MET:
                yield (first if abs(here) < abs(there) else second).holding(self.held)
                return
            span = scales.coordinates(second.vector) - scales.coordinates(first.vector)
            guess = scales.shifted(first.vector, span * here / (here - there))
            guess[self.position] = self.approach.sought.level
            if (hit := self.compiled.equations.solve(guess, self.held, iterations=8)).converged:
                yield hit
                return
            if (middle := between(first, second)) is None:
                break
            first, second = (middle, second) if self.miss(middle) * here > 0 else (first, middle)
        self.approach.complete = False

    def _stepped_over(self, point: Point) -> Iterator[Point]:
        """The curve left the spec on one side, and its first point is on the other."""
        inner: Point | None = point
        for _ in range(6):
            if inner and (inner := between(self.start, inner)) and self.miss(inner) * self.miss(point) < 0:
                yield from self._crossing(inner, point)
                return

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
class CurveTracer:
    compiled: CompiledColumn
    approaches: list[ClosestApproach] = field(default_factory=list)
    """The curves that never met their spec."""
    unreached: set[tuple[Spec, ...]] = field(default_factory=set)
    """Sets of all specs but one, which whole curves showed to be out of reach even so."""
    curves: Curves = field(default_factory=Curves)

    @property
    def conclusive(self) -> bool:
        """Whether the specs are shown to be out of reach.

        They are if a whole curve that meets all but one never meets that one, or if leaving none out is enough.
        """
        count = len(self.compiled.definition.specs)
        whole = any(each.complete and len(each.kept) == count - 1 for each in self.approaches)
        return whole or 0 < count == len(self.unreached)

    def solutions(self, start: Point) -> Iterator[Point]:
        """Columns that meet all specs, from one that has the controls held.

        After a conclusive curve the others only add their limits to a message, so long ones are left out. But where a
        spec that it held has a peak, it may have been one branch of several, and the others are followed in full.
        """
        specs, volatility = self.compiled.definition.specs, self.compiled.profile(start).volatility()
        peaked = {spec for spec in specs if spec.is_temperature or rises_and_falls(spec, volatility)}
        hopeless = {entry[0] for entry in against_volatility(self.compiled.definition, volatility)}
        # The specs that are held first should be easy to meet, and in only one way.
        turns = {spec: (spec not in hopeless, spec not in peaked, _rank(spec)) for spec in specs}
        for kept, sought in sorted(all_but_one(specs), key=lambda each: turns[each[1]]):
            if self.curves.spent:
                return
            known, seed = len(self.approaches), None
            for seed in islice(self.meeting(start, kept), 3 if self._may_turn(kept) else 1):
                yield from self.along(seed, kept, sought)
            if not all(each.complete for each in self.approaches[known:]):
                continue
            if seed is None:
                self.unreached.add(kept)
            elif self.conclusive and peaked.isdisjoint(kept):
                self.curves.allowance = _ENOUGH_FOR_A_VERDICT

    def _may_turn(self, specs: Sequence[Spec]) -> bool:
        """Whether one can take a value twice as a product's flow grows. With one inlet, a recovery goes one way."""
        several = len(self.compiled.definition.inlets) > 1
        return any(spec.is_purity or spec.is_temperature or (several and spec.is_share) for spec in specs)

    def along(self, point: Point, kept: tuple[Spec, ...], sought: Spec) -> Iterator[Point]:
        (released,) = set(point.held) - set(map(self.compiled.position, kept))
        return self.crossings(point, released, sought, kept)

    def meeting(self, start: Point, specs: tuple[Spec, ...]) -> Iterator[Point]:
        """Columns that meet some of the specs, each in the place of one control."""
        if not specs:
            yield start
            return
        if len(specs) > 1 and (together := self._meeting_together(start, specs)):
            yield together
            return
        for seed in islice(self.meeting(start, specs[:-1]), 2 if self._may_turn(specs[:-1]) else 1):
            yield from self._meeting_one_more(seed, specs[:-1], specs[-1])

    def _meeting_together(self, start: Point, specs: tuple[Spec, ...]) -> Point | None:
        """One at a time, each would undo the last. So they move together, with the reflux held at ever more."""
        compiled, held = self.compiled, list(start.held)
        for spec in sorted(specs, key=lambda each: compiled.position(each) not in compiled.controls):
            spare = set(held) & set(compiled.controls) - {compiled.position(other) for other in specs if other != spec}
            held[held.index(controls_for(compiled, spec, spare)[0])] = compiled.position(spec)
        targets, reflux = {compiled.position(spec): spec.level for spec in specs}, compiled.controls[0]
        for factor in (1, 3, 30)[: 3 if reflux in held and reflux not in targets else 1]:
            refluxed = move(start, {reflux: factor * start.vector[reflux]})[0] if factor > 1 else start
            point, arrived = move(refluxed.holding(held), targets)
            if arrived and not operating_limit_at(compiled.profile(point)):
                return point
        return None

    def _meeting_one_more(self, start: Point, kept: tuple[Spec, ...], spec: Spec) -> Iterator[Point]:
        """The controls that are still held are varied by turns, each from the nearest point so far."""
        compiled, point, tried = self.compiled, start, CurveTracer(self.compiled, curves=self.curves)
        controls = controls_for(compiled, spec, set(start.held) - set(map(compiled.position, kept)))
        for turn, released in enumerate([*controls, controls[0]] if len(controls) > 1 else controls):
            yield from tried.crossings(point.holding(start.held), released, spec, kept)
            if len(tried.approaches) == turn:
                return
            point = tried.approaches[-1].nearest
        best = min(reversed(tried.approaches), key=lambda approach: abs(compiled.miss(spec, approach.nearest)))
        best.complete = all(approach.complete for approach in tried.approaches)
        self.approaches.append(best)

    def crossings(self, start: Point, released: int, sought: Spec, kept: tuple[Spec, ...] = ()) -> Iterator[Point]:
        """The points where the curve through `start` meets `sought`, with its level held in place of `released`."""
        approach, found = ClosestApproach(sought, kept, start), False
        for hit in _Walk(self, start, released, approach).hits():
            found = True
            yield hit
        if not found:
            self.approaches.append(approach)


def _rank(sought: Spec) -> int:
    """The limit of the reflux or the heat says the most, and that of a product's flow the least.

    Its curve is the shortest too, for where the products are held no front has to cross the column.
    """
    return 1 if sought.is_purity else 2 if sought.is_share else 3 if sought.on_product else 0


def all_but_one(specs: Sequence[Spec]) -> Iterator[tuple[tuple[Spec, ...], Spec]]:
    """The others, and the one."""
    return ((tuple(other for other in specs if other is not spec), spec) for spec in reversed(specs))


def controls_for(compiled: CompiledColumn, spec: Spec, held: Collection[int]) -> list[int]:
    """Of the controls that are held, those that can move a spec, the likeliest first."""
    if (own := compiled.position(spec)) in held:
        return [own]
    keys = {"reflux": "reflux_ratio", "boilup": "reflux_ratio"}
    usual = (
        "distillate_vapor_fraction"
        if spec.key == "distillate_temperature"
        else keys.get(spec.place, f"{spec.place}.flow")
    )
    likeliest = (compiled.control_at.get(key) for key in (usual, "distillate_flow"))
    return [
        each for each in dict.fromkeys([*likeliest, *reversed(compiled.controls)]) if each is not None and each in held
    ]
