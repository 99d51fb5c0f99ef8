"""Estimates of a pure component's correlations from its critical point, by the correlations in `chemicals`."""

import numpy as np

from downcomer.thermo.correlations import HeatOfVaporization, VaporPressure

ESTIMATED = "estimated"


def ambrose_walton(omega: float, Tc: float, Pc: float) -> VaporPressure:
    """Ambrose and Walton (1989). Their equation has Wagner's form, so four of its values give the coefficients."""
    from chemicals.vapor_pressure import Ambrose_Walton

    Tr = np.array([0.5, 0.65, 0.8, 0.95])
    logs = np.log([Ambrose_Walton(each * Tc, Tc, Pc, omega) / Pc for each in Tr])
    a, b, c, d = np.linalg.solve((1 - Tr[:, None]) ** np.array([1, 1.5, 2.5, 5]), logs * Tr).tolist()
    return VaporPressure(200, (a, b, c, d, Pc), (0.3 * Tc, Tc), Tc, f"{ESTIMATED} by Ambrose and Walton's equation")


def acentric_factor(T: float, P: float, Tc: float, Pc: float) -> float:
    """The one with which Ambrose and Walton's equation passes through a known point. Raises ValueError if none does."""
    from scipy.optimize import brentq

    return float(brentq(lambda omega: np.log(ambrose_walton(omega, Tc, Pc)(T) / P), -0.5, 2.5))


def watson(heat: float, Tb: float, Tc: float, source: str) -> HeatOfVaporization:
    """Watson's (1943) power of 0.38, through a heat of vaporization in J/mol at Tb."""
    return HeatOfVaporization(106, (1000 * heat / (1 - Tb / Tc) ** 0.38, 0.38, 0, 0, 0), (0.0, Tc), Tc, source)


def chen_heat(Tb: float, Tc: float, Pc: float) -> HeatOfVaporization:
    from chemicals.phase_change import Chen

    return watson(Chen(Tb, Tc, Pc), Tb, Tc, f"{ESTIMATED} by Chen's and Watson's equations")
