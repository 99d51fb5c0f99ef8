"""What the tables of `chemicals` and `thermo` say of a component, in the units of Downcomer's correlations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import chemicals
import numpy as np
import thermo
from chemicals import miscdata

from downcomer.thermo.corresponding_states import acentric_factor, ambrose_walton
from downcomer.thermo.databank import component_by_cas
from downcomer.thermo.maths import ATMOSPHERE, GAS_CONSTANT
from downcomer.thermo.transport import ESTIMATORS, _estimator

REFERENCE = "REFPROP"
ANTOINE = "Antoine's constants"
CLAPEYRON = "Clapeyron's equation"
WEB_LISTS = {"Open Notebook Science", "CAS Common Chemistry", "Wikidata"}
SECONDERS = {*WEB_LISTS, "Viswanath and Natarajan", "Gharagheizi and others"}
"""They raise no doubt on their own: some of their entries are garbled, or belong to another pressure."""

# By the packages' names of their methods, the best first. Those that are left out are estimates.
SOURCES = {
    **dict.fromkeys(("HEOS", "HEOS_FIT", "REFPROP_FIT", "REFPROP"), REFERENCE),
    **dict.fromkeys(("IUPAC", "MATTHEWS"), "IUPAC's reviews"),
    **dict.fromkeys(("CRC", "CRC_ORG", "CRC_INORG", "CRC_HVAP_TB", "CRC_HVAP_298", "CRCSTD"), "the CRC Handbook"),
    "TRCIG": "the TRC tables",
    "JANAF": "the JANAF tables",
    "VDI_PPDS": "the VDI Heat Atlas",
    "DIPPR_PERRY_8E": "Perry's Handbook",
    **dict.fromkeys(("WAGNER_POLING", "POLING_POLY", "POLING_CONST"), "Poling and others"),
    "WAGNER_MCGARRY": "McGarry",
    "LANDOLT": f"{ANTOINE} of Landolt-Börnstein",
    **dict.fromkeys(("ANTOINE_POLING", "ANTOINE_EXTENDED_POLING"), f"{ANTOINE} of Poling and others"),
    "ANTOINE_WEBBOOK": f"{ANTOINE} of the NIST WebBook",
    **dict.fromkeys(("WEBBOOK", "WEBBOOK_SHOMATE"), "the NIST WebBook"),
    "PINAMARTINES": "Piña-Martinez and others",
    "PSRK": "the PSRK tables",
    "PD": "Passut and Danner",
    "YAWS": "Yaws",
    "SOMAYAJULU2": "Somayajulu",
    "JASPER": "Jasper",
    "Fit 2023": "the thermo package",
    **dict.fromkeys(
        ("VISWANATH_NATARAJAN_3", "VISWANATH_NATARAJAN_2", "VISWANATH_NATARAJAN_2E"), "Viswanath and Natarajan"
    ),
    "DUTT_PRASAD": "Dutt and Prasad",
    "GHARAGHEIZI_HVAP_298": "Gharagheizi and others",
    "OPEN_NTBKM": "Open Notebook Science",
    "COMMON_CHEMISTRY": "CAS Common Chemistry",
    "WIKIDATA": "Wikidata",
}
CONSTANTS = {
    "melting_point": "Tm",
    "boiling_point": "Tb",
    "critical_temperature": "Tc",
    "critical_pressure": "Pc",
    "critical_volume": "Vc",
}
CURVES = {
    "vapor_pressure": thermo.VaporPressure,
    "heat_of_vaporization": thermo.EnthalpyVaporization,
    "heat_capacity": thermo.HeatCapacityGas,
    "liquid_density": thermo.VolumeLiquid,
    "liquid_viscosity": thermo.ViscosityLiquid,
    "vapor_viscosity": thermo.ViscosityGas,
    "surface_tension": thermo.SurfaceTension,
}
ROOM = 298.15


@dataclass(frozen=True)
class Curve:
    source: str
    function: Callable[[float], float]
    low: float
    high: float

    def __call__(self, T):
        """NaN where it says nothing."""
        values = [self.function(each) if self.low <= each <= self.high else np.nan for each in np.ravel(T).tolist()]
        return np.array([value if np.isreal(value) and value > 0 else np.nan for value in values], dtype=float)


@cache
def constants(cas, datum):
    """By source, the best first."""
    symbol = CONSTANTS[datum]
    methods = getattr(chemicals, f"{symbol}_methods")(cas)
    return {name: getattr(chemicals, symbol)(cas, method=key) for key, name in SOURCES.items() if key in methods}


@cache
def _table(cas, datum):
    return CURVES[datum](CASRN=cas)


@cache
def _curve(cas, datum, method):
    table = _table(cas, datum)
    low, high = (ROOM, ROOM) if method in ("CRCSTD", "POLING_CONST") else table.T_limits[method]
    if datum == "liquid_viscosity" and method == "VDI_PPDS":  # no range is stated, and some turn up
        T = min(0.999 * high, 0.9 * component_by_cas(cas).critical_temperature) * np.linspace(0.5, 1, 60)
        logs = np.log([table.calculate(each, method) for each in T.tolist()])
        high = min(0.8 * T[1:][np.diff(logs) / np.diff(np.log(T)) > -1], default=high)
    if datum == "liquid_density":
        return Curve(SOURCES[method], lambda T: 1e-3 / table.calculate(T, method), low, high)
    return Curve(SOURCES[method], lambda T: table.calculate(T, method), low, high)


def curves(component, datum):
    """The best first."""
    methods = _table(component.cas, datum).all_methods
    found = [_curve(component.cas, datum, method) for method in SOURCES if method in methods]
    if datum == "liquid_density" and (component.melting_point or 0) < 285 < 305 < (component.boiling_point or 0):
        mass = miscdata.CRC_organic_data["rho"].get(component.cas, np.nan)  # at 15 to 25 °C
        found.append(Curve(SOURCES["CRC"], lambda _: mass / 1000 / component.molar_mass, 293.15, 293.15))
    return found


def _clapeyron(component, T):
    """With Haggenmacher's difference of the two phases' compressibilities."""
    P, Tr = component.vapor_pressure, T / component.critical_temperature
    slope = np.log(P(T + 0.01) / P(T - 0.01)) / 0.02
    return GAS_CONSTANT * T**2 * slope * max(1 - P(T) / component.critical_pressure / Tr**3, 0) ** 0.5


def boiling_acentric_factor(Tb, component):
    """None if no acentric factor leads from this boiling point to the component's critical point."""
    try:
        return Tb and acentric_factor(Tb, ATMOSPHERE, component.critical_temperature, component.critical_pressure)
    except ValueError:
        return None


def estimate(component, datum):
    """What follows from the component's other data or its groups, or None."""
    Tb, Tc = component.boiling_point, component.critical_temperature
    if datum in ESTIMATORS:
        return Curve(ESTIMATORS[datum], _estimator(component, datum), 0, Tc)
    if datum == "heat_of_vaporization":
        return Curve(
            CLAPEYRON, lambda T: _clapeyron(component, T), *map(component.vapor_pressure.boiling_point, (1e3, 2e5))
        )
    if datum == "vapor_pressure" and (omega := boiling_acentric_factor(Tb, component)):
        fit = ambrose_walton(omega, Tc, component.critical_pressure)
        return Curve("Ambrose and Walton's equation", fit, 0, Tc)
    if datum == "heat_capacity" and "JOBACK" in (table := _table(component.cas, datum)).all_methods:
        return Curve("Joback's method", lambda T: table.calculate(T, "JOBACK"), ROOM, 1000)
    return None
