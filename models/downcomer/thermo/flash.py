"""The state of one stream, from its composition, its pressure and one more fact."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import brentq, root

from downcomer.errors import ConvergenceError
from downcomer.thermo.maths import Array
from downcomer.thermo.protocol import Thermo

TEMPERATURE_RANGE = (1.0, 2000.0)
"""K. No state is looked for outside it."""
_FROZEN = 0.3
"""A liquid is long frozen at this share of its critical temperature."""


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
        if np.isnan(value := rising(far)):
            break
        if (value > 0) != above:
            return float(brentq(rising, near, far, xtol=1e-12))
        near, factor = far, min(factor**2, 1.2)
    raise NoSuchState(f"no temperature between {lowest:g} and {highest:g} K gives that state")


def _imbalance(z: Array, fraction: float, K: Array) -> float:
    """The Rachford-Rice condition, as ln(sum y / sum x)."""
    x = z / (1 - fraction + fraction * K)
    return float(np.log(K @ x) - np.log(x.sum()))


def rachford_rice(z: Array, K: Array, boiling_range: float = 0.0) -> float:
    """The vapor fraction at these K-values. A pure component may be given a `boiling_range`, in ln K."""

    def imbalance(fraction: float) -> float:
        return _imbalance(z, fraction, K) - boiling_range * (fraction - 0.5)

    return 0.0 if imbalance(0) <= 0 else 1.0 if imbalance(1) >= 0 else float(brentq(imbalance, 0, 1, xtol=1e-15))


class Flash:
    """The states of one mixture at one pressure."""

    def __init__(self, thermo: Thermo, pressure: float, z: Sequence[float]) -> None:
        self.thermo, self.pressure, self.z = thermo, pressure, np.array(z, dtype=float)
        self._critical_temperature = float(thermo.critical_temperature(self.z.tolist()))

    @cached_property
    def bubble(self) -> State:
        T = self._balancing_temperature(0.0, self.z, 0.7 * self._critical_temperature)
        return self._saturated(T, 0.0, self._k(T, self.z))

    @cached_property
    def dew(self) -> State:
        return self._split(1.0)

    @cached_property
    def gassy(self) -> bool:
        """Whether it holds so much of a gas, such as hydrogen, that it would freeze before all of that dissolved."""
        present = [each for each, z in zip(self.thermo.components, self.z, strict=True) if z]
        if len(present) < 2 or not any(component.gas for component in present):
            return False
        try:
            return self.bubble.temperature < _FROZEN * self._critical_temperature
        except NoSuchState:
            return True

    @cached_property
    def boiling(self) -> State:
        """The bubble point; or, of a gassy mixture, a state near that of the rest, with the gas in the vapor."""
        if not self.gassy:
            return self.bubble
        rest = self.z.copy()
        rest[np.argmin(np.where(rest > 0, [c.critical_temperature for c in self.thermo.components], np.inf))] = 0
        T = Flash(self.thermo, self.pressure, (rest / rest.sum()).tolist()).boiling.temperature
        for cooler in T * 0.9 ** np.arange(1, 12):
            if (state := self._isothermal(float(cooler))).vapor_fraction < 1:
                break
        return state

    def at_vapor_fraction(self, fraction: float) -> State:
        if fraction == 0:
            return self.bubble
        if fraction == 1:
            return self.dew
        return (
            self._by_temperature(lambda state: state.vapor_fraction - fraction) if self.gassy else self._split(fraction)
        )

    def at_temperature(self, T: float) -> State:
        if not self.gassy and self.bubble.temperature >= T:
            return self._liquid(T)
        if self.dew.temperature <= T:
            return self._vapor(T)
        if self.gassy:
            return self._isothermal(T)
        return self._between(T) or self._two_phase(lambda state: state.temperature - T)

    def at_enthalpy(self, h: float) -> State:
        if self.gassy or h <= self.bubble.enthalpy or h >= self.dew.enthalpy:
            return self._by_temperature(lambda state: state.enthalpy - h)
        return self._two_phase(lambda state: state.enthalpy - h)

    def at_q(self, q: float) -> State:
        """q is the heat that makes the stream a saturated vapor, over its heat from bubble point to dew point."""
        if q in (0, 1):
            return self.at_vapor_fraction(1 - q)
        return self.at_enthalpy(self.dew.enthalpy - q * (self.dew.enthalpy - self.bubble.enthalpy))

    def _liquid(self, T: float) -> State:
        h = self.thermo.liquid_enthalpy(T, self.pressure, self.z.tolist(), self.boiling.temperature)
        return State(T, self.pressure, 0.0, float(h), self.z.tolist(), self.boiling.y)

    def _vapor(self, T: float) -> State:
        h = self.thermo.vapor_enthalpy(T, self.pressure, self.z.tolist(), self.dew.temperature)
        return State(T, self.pressure, 1.0, float(h), self.dew.x, self.dew.y)

    def _by_temperature(self, miss: Callable[[State], float]) -> State:
        if self.gassy:
            state, start = self.at_temperature, self.boiling
        else:
            state, start = (self._liquid, self.bubble) if miss(self.bubble) >= 0 else (self._vapor, self.dew)
        with np.errstate(all="ignore"):
            return state(_find_temperature(lambda T: miss(state(T)), start.temperature))

    def _between(self, T: float) -> State | None:
        """The quick way to a temperature between the bubble and the dew point: Powell's method from a line between."""

        def residuals(unknowns: Array) -> Array:
            K, fraction = np.exp(unknowns[:-1]), unknowns[-1]
            return np.append(np.log(self._k(T, self._x(fraction, K), K) / K), _imbalance(self.z, fraction, K))

        bubble, dew = self.bubble, self.dew
        share = (T - bubble.temperature) / (dew.temperature - bubble.temperature)
        with np.errstate(all="ignore"):
            K = self._k(T, (1 - share) * self.z + share * np.array(dew.x))
            found = root(residuals, np.append(np.log(K), share), tol=1e-13)
        if np.abs(found.fun).max() < 1e-13 and 0 < found.x[-1] < 1 and np.abs(found.x[:-1]).max() > 0.05:
            return self._saturated(T, float(found.x[-1]), np.exp(found.x[:-1]))
        return None

    def _two_phase(self, miss: Callable[[State], float]) -> State:
        return self.at_vapor_fraction(brentq(lambda f: miss(self.at_vapor_fraction(f)), 0, 1, xtol=1e-14))

    def _k(self, T: float, x: Array, trial: Array | None = None) -> Array:
        """With `trial` K-values, a model that would iterate on the vapor takes only one step."""
        state = T, self.pressure, (x / x.sum()).tolist()
        with np.errstate(all="ignore"):
            K = self.thermo.k_values(*state) if trial is None else self.thermo.k_values_at(*state, trial.tolist())
        return np.asarray(np.clip(K, 1e-200, 1e200))

    def _x(self, fraction: float, K: Array) -> Array:
        return np.asarray(self.z / (1 - fraction + fraction * K))

    def _balancing_temperature(self, fraction: float, x: Array, start: float) -> float:
        return _find_temperature(lambda T: _imbalance(self.z, fraction, self._k(T, x)), start)

    def _isothermal(self, T: float) -> State:
        """Successive substitution, which suits a wide-boiling mixture."""
        K = np.array([max(float(c.vapor_pressure(T)) / self.pressure, 1e-100) for c in self.thermo.components])
        for count in range(1000):
            found = self._k(T, self._x(rachford_rice(self.z, K), K), K)
            if not np.abs(np.log(found / K)).max() > 1e-11:
                return self._saturated(T, rachford_rice(self.z, found), found)
            K = found if count < 100 else np.sqrt(K * found)
        raise ConvergenceError(f"The flash of a feed at {T:.5g} K did not converge.")

    def _split(self, fraction: float) -> State:
        """Successive substitution on the liquid's composition, finished by Powell's method on ln K and ln T."""

        def residuals(unknowns: Array) -> Array:
            K, T = np.exp(unknowns[:-1]), np.exp(unknowns[-1])
            return np.append(np.log(self._k(T, self._x(fraction, K), K) / K), _imbalance(self.z, fraction, K))

        # Where two liquids could form, the steps can stall between them. A nearly pure liquid starts beyond that.
        for x in (np.array(self.boiling.x), *(0.99 * np.eye(len(self.z))[self.z > 0] + 0.01 * self.z)):
            T = self.boiling.temperature
            for _ in range(100):
                T = self._balancing_temperature(fraction, x, T)
                K = self._k(T, x)
                with np.errstate(all="ignore"):
                    found = root(residuals, np.log(np.append(K, T)), tol=1e-13)
                if np.abs(found.fun).max() < 1e-11:
                    return self._saturated(float(np.exp(found.x[-1])), fraction, np.exp(found.x[:-1]))
                x = (x + self._x(fraction, K)) / 2
        raise ConvergenceError(f"The flash of a feed to a vapor fraction of {fraction:.4g} did not converge.")

    def _saturated(self, T: float, fraction: float, K: Array) -> State:
        liquid = self._x(fraction, K)
        x, y = (liquid / liquid.sum()).tolist(), (K * liquid / (K @ liquid)).tolist()
        h_liquid = self.thermo.liquid_enthalpy(T, self.pressure, x)
        h_vapor = self.thermo.vapor_enthalpy(T, self.pressure, y)
        return State(T, self.pressure, fraction, float((1 - fraction) * h_liquid + fraction * h_vapor), x, y)


_remembered = lru_cache(maxsize=256)(Flash)


def flash_of(thermo: Thermo, pressure: float, z: Sequence[float]) -> Flash:
    """One that may know its bubble and dew points already, from a column with the same feed."""
    return _remembered(thermo, pressure, tuple(z))
