"""Underwood's equations for the minimum reflux at constant relative volatilities. Components are lightest first."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from downcomer.classic.equilibrium_curve import EXACT
from downcomer.thermo.maths import Array


@dataclass(frozen=True)
class Underwood:
    vapor: float
    """In the rectifying section, per mole of feed."""
    distillate: Array
    """By component, per mole of feed."""
    roots: list[float]

    @property
    def reflux(self) -> float:
        """Below 0 where the products need none."""
        return float(self.vapor / self.distillate.sum() - 1)


def _gaps(alpha: Array, z: Array, q: float, k: int) -> Array:
    """alpha - theta, for the root between components k and k + 1.

    A trace has its root next to its own alpha, so the root is sought as a distance from the nearer of the two.
    """

    def miss(distance: float, origin: float) -> float:
        return float(np.sum(alpha * z / (alpha - origin - distance)) - (1 - q))

    half = (alpha[k] - alpha[k + 1]) / 2
    origin, far = (alpha[k + 1], half) if miss(half, alpha[k + 1]) >= 0 else (alpha[k], -half)
    near = far * 1e-6 * min(z[k], z[k + 1])
    while miss(near, origin) * far > 0:
        near *= 1e-6
    # The slack covers a root at the very middle, which rounding may put on either side.
    return np.asarray(alpha - origin - brentq(miss, near, far * (1 + 1e-6), args=(origin,), **EXACT))


def underwood(alpha: Array, z: Array, q: float, recoveries: dict[int, float]) -> Underwood:
    """`recoveries` are the two keys' shares that go overhead. Each other component distributes if it can."""
    alpha = alpha * (1 - 1e-10 * np.arange(len(alpha)))  # equal volatilities get a root between them
    gaps = np.array([_gaps(alpha, z, q, k) for k in range(len(alpha) - 1)])

    def solve(first: int, last: int) -> tuple[float, Array]:
        """The vapor and all recoveries, if the components from `first` to `last` distribute."""
        shares = (np.arange(len(alpha)) < first).astype(float)
        shares[list(recoveries)] = list(recoveries.values())
        free, terms = [i for i in range(first, last + 1) if i not in recoveries], alpha * z / gaps[first:last]
        vapor, *shares[free] = np.linalg.solve(np.column_stack([np.ones(len(terms)), -terms[:, free]]), terms @ shares)
        return float(vapor), shares

    first, last = min(recoveries), max(recoveries)
    while True:
        if first > 0 and solve(first - 1, last)[1][first - 1] < 1:
            first -= 1
        elif last < len(alpha) - 1 and solve(first, last + 1)[1][last + 1] > 0:
            last += 1
        else:
            vapor, shares = solve(first, last)
            return Underwood(vapor, z * shares, (alpha[0] - gaps[first:last, 0]).tolist())
