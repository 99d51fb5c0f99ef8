"""The state of one stream, from its composition, its pressure and one more fact."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, root

from downcomer.errors import ConvergenceError
from downcomer.thermo.protocol import Thermo

TEMPERATURE_RANGE = (1.0, 2000.0)
"""K. No state is looked for outside it."""


class NoSuchState(ValueError):
    """The state would lie outside TEMPERATURE_RANGE."""


@dataclass(frozen=True)
class State:
    """A stream at equilibrium. In a single phase, x and y are those of the nearest saturated state."""

    temperature: float
    pressure: float
    vapor_fraction: float
    enthalpy: float
    x: list[float]
    y: list[float]


def _find_temperature(rising: Callable[[float], float], start: float) -> float:
    """Walk away from `start` until a rising function changes sign, then close in on its zero."""
    lowest, highest = TEMPERATURE_RANGE
    above = rising(start) > 0
    near, factor = start, 1.02
    while lowest < near < highest:
        far = max(near / factor, lowest) if above else min(near * factor, highest)
        if (rising(far) > 0) != above:
            return float(brentq(rising, near, far, xtol=1e-12))
        near, factor = far, min(factor**2, 1.2)
    raise NoSuchState(f"no temperature between {lowest:g} and {highest:g} K gives that state")


class Flash:
    """The states of one mixture at one pressure."""

    def __init__(self, thermo: Thermo, pressure: float, z: Sequence[float]) -> None:
        self.thermo, self.pressure, self.z = thermo, pressure, np.array(z, dtype=float)

    @cached_property
    def bubble(self) -> State:
        start = 0.7 * float(self.z @ [component.critical_temperature for component in self.thermo.components])
        T = self._balancing_temperature(0.0, self.z, start)
        return self._saturated(T, 0.0, self._k(T, self.z))

    @cached_property
    def dew(self) -> State:
        return self._split(1.0)

    def at_vapor_fraction(self, fraction: float) -> State:
        if fraction == 0:
            return self.bubble
        return self.dew if fraction == 1 else self._split(fraction)

    def at_temperature(self, T: float) -> State:
        if self.bubble.temperature >= T:
            return self._liquid(T)
        if self.dew.temperature <= T:
            return self._vapor(T)
        return self._two_phase(lambda state: state.temperature - T)

    def at_enthalpy(self, h: float) -> State:
        if h <= self.bubble.enthalpy:
            return self._liquid(_find_temperature(lambda T: self._liquid(T).enthalpy - h, self.bubble.temperature))
        if h >= self.dew.enthalpy:
            return self._vapor(_find_temperature(lambda T: self._vapor(T).enthalpy - h, self.dew.temperature))
        return self._two_phase(lambda state: state.enthalpy - h)

    def at_q(self, q: float) -> State:
        """q is the heat that makes the stream a saturated vapor, over its heat from bubble point to dew point."""
        if q in (0, 1):
            return self.at_vapor_fraction(1 - q)
        return self.at_enthalpy(self.dew.enthalpy - q * (self.dew.enthalpy - self.bubble.enthalpy))

    def _liquid(self, T: float) -> State:
        h = self.thermo.liquid_enthalpy(T, self.pressure, self.z.tolist(), self.bubble.temperature)
        return State(T, self.pressure, 0.0, float(h), self.bubble.x, self.bubble.y)

    def _vapor(self, T: float) -> State:
        h = self.thermo.vapor_enthalpy(T, self.pressure, self.z.tolist(), self.dew.temperature)
        return State(T, self.pressure, 1.0, float(h), self.dew.x, self.dew.y)

    def _two_phase(self, miss: Callable[[State], float]) -> State:
        return self.at_vapor_fraction(brentq(lambda f: miss(self.at_vapor_fraction(f)), 0, 1, xtol=1e-14))

    def _k(self, T: float, x: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(np.maximum(self.thermo.k_values(T, self.pressure, (x / x.sum()).tolist()), 1e-200))

    def _x(self, fraction: float, K: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(self.z / (1 - fraction + fraction * K))

    def _imbalance(self, fraction: float, K: NDArray[np.float64]) -> float:
        """The Rachford-Rice condition, as ln(sum y / sum x)."""
        x = self._x(fraction, K)
        return float(np.log(K @ x) - np.log(x.sum()))

    def _balancing_temperature(self, fraction: float, x: NDArray[np.float64], start: float) -> float:
        return _find_temperature(lambda T: self._imbalance(fraction, self._k(T, x)), start)

    def _split(self, fraction: float) -> State:
        """Successive substitution on the liquid's composition, finished by Powell's method on ln K and ln T."""

        def residuals(unknowns: NDArray[np.float64]) -> NDArray[np.float64]:
            K, T = np.exp(unknowns[:-1]), float(np.exp(unknowns[-1]))
            return np.append(np.log(self._k(T, self._x(fraction, K)) / K), self._imbalance(fraction, K))

        T, x = self.bubble.temperature, self.z
        for _ in range(100):
            T = self._balancing_temperature(fraction, x, T)
            K = self._k(T, x)
            with np.errstate(all="ignore"):
                found = root(residuals, np.log(np.append(K, T)), tol=1e-13)
            if np.abs(found.fun).max() < 1e-11:
                return self._saturated(float(np.exp(found.x[-1])), fraction, np.exp(found.x[:-1]))
            x = (x + self._x(fraction, K)) / 2
        raise ConvergenceError(f"The flash of a feed to a vapor fraction of {fraction:.4g} did not converge.")

    def _saturated(self, T: float, fraction: float, K: NDArray[np.float64]) -> State:
        liquid = self._x(fraction, K)
        x, y = (liquid / liquid.sum()).tolist(), (K * liquid / (K @ liquid)).tolist()
        h_liquid = self.thermo.liquid_enthalpy(T, self.pressure, x)
        h_vapor = self.thermo.vapor_enthalpy(T, self.pressure, y)
        return State(T, self.pressure, fraction, float((1 - fraction) * h_liquid + fraction * h_vapor), x, y)
