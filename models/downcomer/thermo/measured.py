"""A binary whose equilibrium is a measured table. SciPy is imported late, since reading any case imports this."""

from collections.abc import Sequence

import numpy as np

from downcomer.thermo.curve import PiecewiseCubic, through
from downcomer.thermo.maths import GAS_CONSTANT, Array, Value, dot, exp, log
from downcomer.thermo.protocol import Thermo

_BEYOND = (0.7, 2.0, 4.0, 7.0, 8.0)
"""Where the curve gets further points past each end of the table, in ln(x / (1 - x))."""
_SAME = 1e-9
"""Two x that differ by less than this share of the minor component are one."""


def _averaged(x: Array, values: Array) -> tuple[Array, Array]:
    """In rising order, with the mean where x is repeated, or is the same but for rounding."""
    distinct, which = np.unique(x, return_inverse=True)
    apart = np.append(True, np.diff(distinct) > _SAME * np.minimum(distinct, 1 - distinct)[1:] + 1e-15 * distinct[1:])
    which = (np.cumsum(apart) - 1)[which]
    return distinct[apart], np.bincount(which, values) / np.bincount(which)


def _inside(x: Array, y: Array) -> Value:
    return (np.minimum(x, y) > 0) & (np.maximum(x, y) < 1)


def rising_points(x: Array, y: Array) -> tuple[Array, Array]:
    """Those between the pure ends, with y moved as little as will keep it from falling."""
    from scipy.optimize import isotonic_regression

    inside = _inside(x, y)
    x, y = _averaged(x[inside], y[inside])
    return x, isotonic_regression(y).x


def departures(x: Array, y: Array) -> Array:
    """How far each point lies from the rising ones."""
    distinct, rising = rising_points(x, y)
    return np.asarray(np.abs(np.interp(x, distinct, rising) - y) * _inside(x, y))


def _lead_in(u: Array, v: Array) -> tuple[Array, Array]:
    """Points from the table's first toward x = 0, along which ln alpha is a straight line in x.

    The line goes through a point that is at least as far off as x = 0 is, so that scatter is not magnified.
    """
    from scipy.special import expit

    x, log_alpha = expit(u), v - u
    far = min(int(np.searchsorted(x, 2 * x[0])), len(x) - 1)
    slope = (log_alpha[far] - log_alpha[0]) / max(x[far] - x[0], x[0])
    further = u[0] - np.array(_BEYOND)
    odds = further + log_alpha[0] + slope * (expit(np.maximum(further, further[-2])) - x[0])
    return further[::-1], np.minimum.accumulate(np.minimum(odds, v[0]))[::-1]


def _log_alpha(x: Array, y: Array) -> PiecewiseCubic:
    """The curve is drawn between the logits of x and y, where a constant alpha is a straight line.

    So y never falls, and both K-values stay finite and above 0 at the pure ends.
    """
    from scipy.special import expit, logit

    u, v = map(logit, rising_points(x, y))
    (u_before, v_before), (u_after, v_after) = _lead_in(u, v), _lead_in(-u[::-1], -v[::-1])
    u, v = np.concatenate([u_before, u, -u_after[::-1]]), np.concatenate([v_before, v, -v_after[::-1]])
    return PiecewiseCubic(through(u, v, weights=expit(v) * expit(-v) + 0.02), slope=1.0)


class Measured(Thermo):
    """The table gives y and the boiling point at `pressure`, and `base` the enthalpies.

    At another pressure y is the same, and the boiling point moves as that of Raoult's law does. Without measured
    temperatures, they follow from the y-x curve by the Gibbs-Duhem equation.
    """

    def __init__(self, base: Thermo, pressure: float, x: Array, y: Array, T: Array | None) -> None:
        super().__init__(base.components)
        self._base, self._pressure, self._log_alpha = base, pressure, _log_alpha(x, y)
        ends = [component.vapor_pressure.boiling_point(pressure) for component in reversed(self.components)]
        if T is None:
            x, T = self._consistent_temperatures(*ends)
        else:
            x, T = _averaged(x, T)
            lacking = [end for end in (0, 1) if end not in x]
            x, T = _averaged(np.append(x, lacking), np.append(T, [ends[end] for end in lacking]))
        # At a dilute end T is steep in x, and nearly straight in y.
        self._boiling_point = PiecewiseCubic(through(x + x * self._volatilities([x, 1 - x])[0], T))

    def _volatilities(self, x: Sequence[Value]) -> list[Value]:
        """y / x."""
        alpha = exp(self._log_alpha(log((x[0] + 1e-100) / (x[1] + 1e-100))))
        total = alpha * x[0] + x[1]
        return [alpha / total, 1 / total]

    def _consistent_temperatures(self, at_zero: float, at_one: float) -> tuple[Array, Array]:
        """d(1/T) = (R / latent heat) (y - x) d logit(y), with what it misses the far end by spread along the way."""
        from scipy.integrate import cumulative_trapezoid
        from scipy.special import expit

        u = np.linspace(-14, 14, 337)
        x, v = expit(u), u + self._log_alpha(u)
        y = expit(v)
        heats = [c.heat_of_vaporization(T) for c, T in zip(self.components, (at_one, at_zero), strict=True)]
        latent = np.maximum(y * heats[0] + (1 - y) * heats[1], 1000.0)
        inverse = 1 / at_zero + cumulative_trapezoid(GAS_CONSTANT / latent * (y - x), v, initial=0)
        T = 1 / (inverse + (1 / at_one - inverse[-1]) * (x + y) / 2)
        middle = slice(96, -96, 8)
        return np.array([0, *x[middle], 1]), np.array([at_zero, *T[middle], at_one])

    def k_values(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]:
        volatilities = self._volatilities(x)
        boiling_point = self._boiling_point(x[0] + x[0] * volatilities[0])
        here, there = (dot(x, (c.vapor_pressure(at) for c in self.components)) for at in (T, boiling_point))
        return [each * (here / there * self._pressure / P) for each in volatilities]

    def liquid_enthalpy(self, T: Value, P: Value, x: Sequence[Value], saturation: Value = None) -> Value:
        return self._base.liquid_enthalpy(T, P, x)

    def vapor_enthalpy(self, T: Value, P: Value, y: Sequence[Value], saturation: Value = None) -> Value:
        return self._base.vapor_enthalpy(T, P, y)

    def vapor_volume(self, T: Value, P: Value, y: Sequence[Value]) -> Value:
        return self._base.vapor_volume(T, P, y)
