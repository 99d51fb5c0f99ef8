"""The azeotropes of one pair of a mixture's components."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from downcomer.thermo.flash import Flash
from downcomer.thermo.protocol import Thermo


@dataclass(frozen=True)
class Azeotrope:
    x: float
    """The mole fraction of the pair's first component."""
    temperature: float


def binary_azeotropes(thermo: Thermo, pressure: float, first: int, second: int) -> list[Azeotrope]:
    """Find where the pair's relative volatility at the bubble point crosses 1."""

    def boil(x: float) -> tuple[float, float]:
        z = [0.0] * len(thermo.components)
        z[first], z[second] = x, 1 - x
        T = Flash(thermo, pressure, z).bubble.temperature
        K = thermo.k_values(T, pressure, z)
        return T, float(K[first] - K[second])

    grid = np.linspace(0, 1, 21)
    lighter = np.array([boil(x)[1] > 0 for x in grid])
    crossings = [brentq(lambda x: boil(x)[1], grid[k], grid[k + 1]) for k in np.flatnonzero(np.diff(lighter))]
    return [Azeotrope(float(x), boil(x)[0]) for x in crossings]
