"""A curve through points that serves numbers, arrays and Pyomo alike."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from downcomer.thermo.maths import Array, Value

if TYPE_CHECKING:
    from scipy.interpolate import PchipInterpolator

MOST_KNOTS = 40
"""Every piece of the curve is a term in every tray's equations."""


def through(t: Array, values: Array, weights: Value = 1.0) -> "PchipInterpolator":
    """Fritsch and Carlson's cubic: its slope is continuous, and it rises or falls wherever the points do.

    Of a long table it keeps the two points at each end, and then those that it would miss by most. A t that
    rounding has left no higher than an earlier one is dropped.
    """
    from scipy.interpolate import PchipInterpolator

    rising = np.append(True, t[1:] > np.maximum.accumulate(t)[:-1])
    t, values, weights = t[rising], values[rising], np.broadcast_to(weights, len(t))[rising]
    kept = np.arange(len(t)) if len(t) <= MOST_KNOTS else np.array([0, 1, len(t) - 2, len(t) - 1])
    curve = PchipInterpolator(t[kept], values[kept])
    while len(kept) < min(len(t), MOST_KNOTS):
        misses = np.abs(curve(t) - values) * weights
        misses[kept] = -1
        kept = np.sort(np.append(kept, misses.argmax()))
        curve = PchipInterpolator(t[kept], values[kept])
    return curve


class PiecewiseCubic:
    """An interpolant less `slope` times t, and constant beyond its ends. A sum over the pieces needs no branch."""

    def __init__(self, pieces: "PchipInterpolator", slope: float = 0.0) -> None:
        self._knots = pieces.x.tolist()
        self._start = float(pieces.c[3, 0] - slope * pieces.x[0])
        self._terms = (pieces.c[:3] - np.array([[0], [0], [slope]])).T.tolist()

    def __call__(self, t: Value) -> Value:
        distances = [abs(t - knot) for knot in self._knots]
        total = self._start
        for (left, right), (near, far), (a, b, c) in zip(
            pairwise(self._knots), pairwise(distances), self._terms, strict=True
        ):
            covered = 0.5 * (near - far + (right - left))
            total = total + covered * (c + covered * (b + covered * a))
        return total
