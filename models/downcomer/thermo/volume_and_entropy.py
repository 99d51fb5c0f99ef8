"""Two properties of a phase that pumps and compressors need, and a column does not. `h` is its molar enthalpy."""

from collections.abc import Sequence

import numpy as np

from downcomer.thermo.constant_alpha import ConstantAlpha
from downcomer.thermo.correlations import REFERENCE_TEMPERATURE, IdealGasHeatCapacity
from downcomer.thermo.maths import ATMOSPHERE, GAS_CONSTANT, Value, dot, exp, log
from downcomer.thermo.protocol import Thermo
from downcomer.thermo.transport import transport_property

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def molar_volume(thermo: Thermo, T: Value, P: Value, z: Sequence[Value], h: Value, is_vapor: bool) -> Value:
    """A liquid's is the sum of its components', as on a tray."""
    if is_vapor:
        return thermo.vapor_volume(T, P, z)
    return dot(z, (1e-3 / transport_property(component, "liquid_density")(T) for component in thermo.components))


def has_entropy(thermo: Thermo) -> bool:
    """Not if the enthalpies are a textbook's, nor if the vapor holds dimers."""
    ideal_gas = GAS_CONSTANT * 300.0 / ATMOSPHERE
    even = [1 / len(thermo.components)] * len(thermo.components)
    no_dimers = thermo.k_needs_vapor or np.isclose(thermo.vapor_volume(300.0, ATMOSPHERE, even), ideal_gas, rtol=1e-12)
    return bool(no_dimers) and not isinstance(thermo, ConstantAlpha)


def _ideal_gas_entropy(heat_capacity: IdealGasHeatCapacity, T: Value) -> Value:
    """At 1 atm: the integral of the heat capacity over ln T, by Gauss-Legendre quadrature."""
    span = log(T / REFERENCE_TEMPERATURE)
    points = zip(((_NODES + 1) / 2).tolist(), (_WEIGHTS / 2).tolist(), strict=True)
    return span * sum(weight * heat_capacity(REFERENCE_TEMPERATURE * exp(node * span)) for node, weight in points)


def _log_fugacity_coefficients(thermo: Thermo, T: Value, P: Value, z: Sequence[Value], is_vapor: bool) -> list[Value]:
    if not thermo.k_needs_vapor:
        return [0.0] * len(z) if is_vapor else list(map(log, thermo.k_values(T, P, z)))
    of_liquid = thermo.log_gammas(T, P, z)
    if not is_vapor:
        return of_liquid
    ratios = thermo.k_values_at(T, P, z, [1.0] * len(z))  # of a liquid to a vapor of the same composition
    return [each - log(ratio) for each, ratio in zip(of_liquid, ratios, strict=True)]


def molar_entropy(thermo: Thermo, T: Value, P: Value, z: Sequence[Value], h: Value, is_vapor: bool) -> Value:
    """s = (h - g) / T, with g from the fugacities. Every component's ideal gas has none at 298.15 K and 1 atm."""
    capacities = [component.heat_capacity for component in thermo.components]
    standard = dot(z, (each.enthalpy(T) / T - _ideal_gas_entropy(each, T) for each in capacities))
    coefficients = _log_fugacity_coefficients(thermo, T, P, z, is_vapor)
    mixing = dot(z, (log(share + 1e-15) + each for share, each in zip(z, coefficients, strict=True)))
    return h / T - standard - GAS_CONSTANT * (mixing + log(P / ATMOSPHERE))
