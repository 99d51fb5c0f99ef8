"""Follow the solutions of a system of equations from one that is known."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from downcomer.solver.newton import Point
from downcomer.solver.template import Vector

_CORRECTOR_ITERATIONS = 8
_PATIENCE = 3
"""A shorter step costs less than a long struggle with this one."""


def _corrected(near: Point, guess: Vector, held: Sequence[int]) -> Point:
    return near.equations.solve(guess, held, iterations=_CORRECTOR_ITERATIONS, patience=_PATIENCE)


def _growth(iterations: int) -> float:
    return 2.5 if iterations <= 3 else 1.5 if iterations <= 5 else 0.9


def _weights(point: Point) -> Vector:
    """For the length of a step along a path. Small fractions count a little, for a sharp split shows first in them."""
    scales = point.equations.scales
    return np.where(scales.fraction, np.abs(point.vector) ** 0.125, np.maximum(scales.weight, 0.1 * scales.positive))


def move(point: Point, targets: Mapping[int, float], *, steps: int = 40) -> tuple[Point, bool]:
    """Carry held or fixed entries to their targets, on a straight line in coordinates.

    Returns the furthest solution reached, and whether it is at the targets.
    """
    scales = point.equations.scales
    positions = list(targets)
    share = 1.0
    for _ in range(steps):
        goal = point.vector.copy()
        goal[positions] = list(targets.values())
        tangent = point.response(scales.coordinates(goal) - scales.coordinates(point.vector))
        if not np.isfinite(tangent).all():
            break
        share = min(share, 1.0, 4 / max(np.abs(tangent * _weights(point)).max(), 1e-9))
        if share < 1e-4:
            break
        guess = scales.shifted(point.vector, share * tangent)
        if share == 1:
            guess[positions] = goal[positions]
        found = _corrected(point, guess, point.held)
        if not found.converged:
            share /= 3
        elif share == 1:
            return found, True
        else:
            point, share = found, share / (1 - share) * _growth(found.iterations)
    return point, False


def trace(point: Point, released: int, direction: int, *, steps: int = 400) -> Iterator[Point]:
    """Release one held entry, and yield points along the curve of solutions, around its turns too.

    The curve starts out with the released entry rising if `direction` is 1, or falling if it is -1. Each step is taken
    in whichever variable changes fastest (Rheinboldt's local parametrization). It ends only if no step succeeds.
    """
    scales = point.equations.scales
    kept: Sequence[int] = [position for position in point.held if position != released]
    pinned, sign, length = released, float(direction), 0.25
    for _ in range(steps):
        tangent = sign * point.tangent(pinned)
        if not np.isfinite(tangent).all():
            return
        weights = _weights(point)
        fastest = int(np.argmax(np.abs(tangent * weights)))
        tangent /= abs(tangent[fastest] * weights[fastest])
        guess = scales.shifted(point.vector, length * tangent)
        found = _corrected(point, guess, [*kept, fastest])
        # A corrector that goes much further than the step may have landed on another part of the curve.
        stray = (scales.coordinates(found.vector) - scales.coordinates(guess)) * np.minimum(weights, _weights(found))
        if found.converged and np.abs(stray).max() < 2 * length:
            point, pinned, sign = found, fastest, float(np.sign(tangent[fastest]))
            length = min(length * _growth(found.iterations), 1.0)
            yield point.holding(point.held)  # without its factors, so that a whole curve takes little memory
        elif (length := length / 3) < 1e-5:
            return


def between(first: Point, second: Point) -> Point | None:
    """The point halfway between two neighbors on a curve from `trace`, the later of which is `second`."""
    scales = first.equations.scales
    span = scales.coordinates(second.vector) - scales.coordinates(first.vector)
    middle = first.equations.solve(scales.shifted(first.vector, span / 2), second.held, iterations=12)
    return middle if middle.converged else None
