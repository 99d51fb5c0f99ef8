"""Pure-component correlations in the forms of the ChemSep databank, in SI units per mole."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from downcomer.thermo.maths import Value, exp, log, minimum, within

REFERENCE_TEMPERATURE = 298.15
"""K. Every component's ideal gas has zero enthalpy here."""


@cache
def _quadrature() -> list[tuple[float, float]]:
    """Gauss and Legendre's nodes and weights, from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


@dataclass(frozen=True)
class Correlation:
    """ChemSep's equation number, its coefficients A to E, and the fitted range in K."""

    equation: int
    coefficients: tuple[float, float, float, float, float]
    fitted_range: tuple[float, float]
    critical_temperature: float
    source: str


class VaporPressure(Correlation):
    """Vapor pressure in Pa.

    Past the critical point many fits turn down or overflow, and a light component is often that hot on the lower
    trays. From where the fit stops behaving, ln P goes on as a straight line in 1/T, with the same slope.
    """

    def __call__(self, T: Value) -> Value:
        limit, slope = self._tangent
        fitted = minimum(T, limit)
        return exp(self._fitted_log(fitted) + slope * (1 / fitted - 1 / T))

    def boiling_point(self, P: float) -> float:
        """The inverse, by Newton's method on ln P against 1/T, which is nearly a straight line."""
        T = 0.7 * self.critical_temperature
        for _ in range(30):
            here, warmer = np.log(self(np.array([T, T * 1.0001])) / P)
            T /= np.clip(1 + here * 1e-4 / (warmer - here), 0.8, 1.25)
            if abs(here) < 1e-12:
                break
        return float(T)

    def unextended(self, T: Value) -> Value:
        return exp(self._fitted_log(T))

    def _fitted_log(self, T: Value) -> Value:
        a, b, c, d, e = self.coefficients
        if self.equation == 101:  # DIPPR 101
            return a + b / T + c * log(T) + d * T**e
        if self.equation == 10:  # Antoine
            return a - b / (T + c)
        tau = 1 - T / self.critical_temperature  # 200: Wagner 2.5-5, with the critical pressure as E
        return log(e) + (a * tau + b * tau**1.5 + c * tau**2.5 + d * tau**5) / (1 - tau)

    @cached_property
    def _tangent(self) -> tuple[float, float]:
        """The last temperature, up to 1.5 Tc, where d ln P / d(-1/T) is within a factor of 2 of that at 0.8 Tc."""
        T = self.critical_temperature * np.linspace(0.8, 0.999 if self.equation == 200 else 1.5, 71)
        slope = T**2 * (self._fitted_log(T + 1e-3) - self._fitted_log(T - 1e-3)) / 2e-3
        last = int(np.cumprod((slope > slope[0] / 2) & (slope < slope[0] * 2)).sum()) - 1
        return float(T[last]), float(slope[last])


class HeatOfVaporization(Correlation):
    """DIPPR 106 in J/mol: A (1 - Tr)^(B + C Tr + D Tr^2 + E Tr^3), and zero above the critical point.

    The fit reaches the critical point with an infinite slope. That corner is rounded over about 1 % of Tc.
    """

    def __call__(self, T: Value) -> Value:
        a, b, c, d, e = self.coefficients
        tau = 0.002 * log(1 + exp(500 - T * (500 / self.critical_temperature))) + 1e-14
        Tr = 1 - tau
        # The divisor brings to zero even those fits whose exponent is not positive at Tc.
        return a / 1000 * tau ** (b + Tr * (c + Tr * (d + Tr * e))) / (1 + 1e-9 / tau)


class IdealGasHeatCapacity(Correlation):
    """Ideal-gas heat capacity in J/mol/K."""

    def __call__(self, T: Value) -> Value:
        a, b, c, d, e = self.coefficients
        if self.equation == 16:
            return (a + exp(b / T + c + T * (d + T * e))) / 1000
        if self.equation == 107:  # Aly and Lee: (u / sinh u)^2 and (v / cosh v)^2
            u, v = exp(-2 * abs(c) / T), exp(-2 * abs(e) / T)
            return (a + 4 / T**2 * (b * c**2 * u / (1 - u) ** 2 + d * e**2 * v / (1 + v) ** 2)) / 1000
        return (a + T * (b + T * (c + T * (d + T * e)))) / 1000  # 1 and 100: polynomials

    def enthalpy(self, T: Value) -> Value:
        """Ideal-gas enthalpy in J/mol, by Gauss-Legendre quadrature: equation 16 has no closed integral."""
        rise = T - REFERENCE_TEMPERATURE
        return rise * sum(weight * self(REFERENCE_TEMPERATURE + node * rise) for node, weight in _quadrature())


class Property(Correlation):
    """A density in kmol/m3, a viscosity or a surface tension. Beyond its range it keeps the value at the nearer end."""

    def __call__(self, T: Value) -> Value:
        a, b, c, d, e = self.coefficients
        if self.equation == 2 and not b:
            return a
        T = within(T, *self.fitted_range)
        if self.equation == 2:
            return a + b * T
        if self.equation == 10:
            return exp(a - b / (T + c))
        if self.equation == 16:
            return a + exp(b / T + c + T * (d + T * e))
        if self.equation == 101:
            return exp(a + b / T + c * log(T) + d * T**e)
        if self.equation == 102:
            return a * T**b / (1 + c / T + d / T**2)
        if self.equation == 105:
            return a / b ** (1 + (1 - T / c) ** d)
        if self.equation == 118:
            return exp(a + b / T**e + c * log(T) + d * T**2)
        Tr = T / self.critical_temperature
        if self.equation == 116:
            return a + b * (1 - Tr) ** 0.35 + c * (1 - Tr) ** (2 / 3) + d * (1 - Tr) + e * (1 - Tr) ** (4 / 3)
        return a * (1 - Tr) ** (b + Tr * (c + Tr * (d + Tr * e)))  # 106
