"""A binary's equilibrium curve and saturated enthalpies at one pressure. x and y are those of the light component."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.optimize import brentq

from downcomer import shown
from downcomer.case.shortcut_options import FUG
from downcomer.column.definition import ColumnDefinition
from downcomer.errors import InfeasibleError
from downcomer.thermo.bubble import bubble_points, k_matrix
from downcomer.thermo.flash import State
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

_POINTS = 241
EXACT = {"xtol": 1e-300, "rtol": 1e-14, "maxiter": 500}
"""Makes a root's error relative, so that a trace keeps its digits."""


class EquilibriumCurve:
    def __init__(self, thermo: Thermo, P: float, light: int, name: str) -> None:
        self.light, self._pressure = light, P
        x = np.sin(np.linspace(0, np.pi / 2, _POINTS)) ** 2
        liquids = np.column_stack(self.both(np.clip(x, 1e-12, 1 - 1e-12)))
        T, vapors = bubble_points(thermo, P, liquids)
        if not (boils := np.isfinite(T)).all():
            raise InfeasibleError(
                f"At {shown.pressure(P)} a liquid with a mole fraction of {x[~boils][0]:.3g} {name} does not boil, "
                "so there is no whole y-x curve to step on. "
                f'Lower column.pressure, or set shortcut.method = "{FUG}".'
            )
        K = k_matrix(thermo, T, P, liquids)
        h = np.broadcast_to(thermo.liquid_enthalpy(T, P, list(liquids.T)), x.shape)
        H = np.broadcast_to(thermo.vapor_enthalpy(T, P, list(vapors.T)), x.shape)
        if np.abs(log_alpha := np.log(K[:, light] / K[:, 1 - light])).max() < 1e-6:
            raise InfeasibleError(
                "The two components are equally volatile, so no number of trays separates them. Check [thermo]."
            )
        self._log_alpha = CubicSpline(x, log_alpha)
        self.temperature, self.liquid_enthalpy = CubicSpline(x, T), CubicSpline(x, h)
        y = self.y(x)  # it falls over a stretch where the liquid would split
        rising = np.append(True, y[1:] > np.maximum.accumulate(y)[:-1] + 1e-9)
        self.vapor_enthalpy = PchipInterpolator(y[rising], H[rising])

    def both(self, x: Value) -> list[Value]:
        """The two mole fractions, in the mixture's order."""
        return [1 - x, x] if self.light else [x, 1 - x]

    def alpha(self, x: Value) -> Value:
        return np.exp(self._log_alpha(x))

    def y(self, x: Value) -> Value:
        enriched = self.alpha(x) * x
        return enriched / (enriched + 1 - x)

    def x(self, y: float) -> float:
        """The liquid in equilibrium with a vapor."""
        return float(brentq(lambda x: self.y(x) - y, 0, 1, **EXACT)) if 0 < y < 1 else float(y >= 1)

    def boiling(self, x: float) -> State:
        """A liquid's bubble point, kept off the pure ends."""
        x = min(max(x, 1e-12), 1 - 1e-12)
        T, h, y = float(self.temperature(x)), float(self.liquid_enthalpy(x)), float(self.y(x))
        return State(T, self._pressure, 0.0, h, self.both(x), self.both(y))

    def azeotrope(self, low: float, high: float) -> float | None:
        """One that lies between two liquids."""
        x = np.linspace(low, high, 401)
        if not (crossings := np.flatnonzero(np.diff(self._log_alpha(x) > 0))).size:
            return None
        return float(brentq(self._log_alpha, x[crossings[0]], x[crossings[0] + 1]))


_remembered = lru_cache(maxsize=32)(EquilibriumCurve)


def curve_of(definition: ColumnDefinition) -> EquilibriumCurve:
    """The light component is the one that the feed's vapor is richer in."""
    feed = definition.boiling_feed
    K = definition.thermo.k_values(feed.temperature, feed.pressure, feed.x)
    light = int(K[1] > K[0])
    return _remembered(definition.thermo, feed.pressure, light, definition.mixture.names[light])
