"""Correlations of a tray's efficiency, and the relations between its definitions. Efficiencies are fractions.

`stripping` is the stripping factor m V / L. The sources are listed in docs/efficiency.md.
"""

import math

import numpy as np

from downcomer.thermo.maths import Array, Value, at_most, exp, log


def oconnell(alpha: Value, viscosity: Value) -> Value:
    """The overall efficiency, by Kessler and Wankat's fit of O'Connell's (1946) chart."""
    decades = log(1000 * viscosity * alpha) / math.log(10)
    return 0.52782 - 0.27511 * decades + 0.044923 * decades**2


def kafarov(liquid_over_vapor: Value, viscosity: Value, alpha: Value, slot_submergence: float) -> Value:
    return 10 ** (1.67 - 2 + 0.3 * slot_submergence) * liquid_over_vapor**0.3 * (1000 * viscosity * alpha) ** -0.25


def vortex(liquid_reynolds: Value, vapor_reynolds: Value) -> Value:
    """Of one layer of packet vortex packing. The source gives no unit, and only per cent is plausible."""
    return 4.5e-5 * liquid_reynolds**0.5 * vapor_reynolds**0.72


def _growth(z: Value) -> Value:
    """(exp(z) - 1) / z, with no 0 / 0."""
    half = (z**2 / 4 + 1e-7) ** 0.5
    return (exp(z / 2 + half) - exp(z / 2 - half)) / (2 * half)


def murphree_from_overall(overall: Value, stripping: Value) -> Value:
    """Lewis's (1936) relation: (stripping^overall - 1) / (stripping - 1)."""
    return overall * _growth(overall * log(stripping)) / _growth(log(stripping))


def overall_from_murphree(murphree: Array, stripping: Array) -> Array:
    """The inverse, for arrays. Above 1 it can grow without bound, and is cut off at three stages for a tray."""
    stripping = np.where(np.abs(stripping - 1) < 1e-7, 1 + 1e-7, stripping)
    gain = np.maximum(1 - murphree + murphree * stripping, 1e-300)
    return np.asarray(np.clip(np.log(gain) / np.log(stripping), -3, 3))


def vapor_from_liquid(liquid: Value, stripping: Value) -> Value:
    """Murphree's vapor efficiency from his liquid efficiency, where both lines are straight."""
    return liquid / (liquid + stripping * (1 - liquid))


def vapor_from_hausen(hausen: Value, stripping: Value) -> Value:
    return hausen / (1 + stripping * (1 - hausen))


def as_murphree(kind: str, value: float, stripping: float) -> float:
    """Murphree's vapor efficiency from one of another `kind`, where both lines are straight."""
    if kind == "murphree":
        return value
    if kind == "vaporization":
        return 1.0
    convert = vapor_from_hausen if kind == "hausen" else vapor_from_liquid
    return float(convert(min(value, 1.0), stripping)) * max(value, 1.0)


def point_efficiency(vapor_units: Value, liquid_units: Value, stripping: Value) -> Value:
    return 1 - exp(-1 / (1 / vapor_units + stripping / liquid_units))


def with_liquid_mixing(point: Value, stripping: Value, peclet: Value) -> Value:
    """Murphree's efficiency of a tray that the liquid crosses with eddy diffusion (AIChE, 1958)."""
    eta = at_most(2 * stripping * point / (1 + (1 + 4 * stripping * point / peclet) ** 0.5), 30.0)
    both = eta + peclet
    return point * ((1 - exp(-both)) / both * eta + _growth(eta) * both) / (eta + both)


def with_entrainment(murphree: Value, entrainment: Value) -> Value:
    """Colburn's (1936) correction."""
    return murphree / (1 + murphree * entrainment / (1 - entrainment))


def aiche_vapor_units(weir_height: float, f_factor: Value, liquid_load: Value, schmidt: Value) -> Value:
    return (0.776 + 4.57 * weir_height - 0.238 * f_factor + 104.6 * liquid_load) / schmidt**0.5


def aiche_liquid_units(diffusivity: Value, f_factor: Value, residence_time: Value) -> Value:
    return 40_000 * diffusivity**0.5 * (0.213 * f_factor + 0.15) * residence_time


def aiche_liquid_height(weir_height: float, f_factor: Value, width_load: Value) -> Value:
    return 6.1e-3 + 0.725 * weir_height - 0.238 * weir_height * f_factor + 1.225 * width_load


def eddy_diffusivity(active_speed: Value, liquid_load: Value, weir_height: float) -> Value:
    return (3.93e-3 + 0.0171 * active_speed + 3.67 * liquid_load + 0.18 * weir_height) ** 2


def vapor_film(vapor_density: Value) -> Value:
    """The vapor's mass-transfer coefficient in m/s, by Zuiderweg (1982). Its range starts at its peak, 1 kg/m3."""
    return 0.13 / vapor_density - 0.065 / vapor_density**2


def liquid_film(liquid_viscosity: Value) -> Value:
    """The liquid's, from the same source."""
    return 2.6e-5 / liquid_viscosity**0.25
