"""Density, viscosity, surface tension and the sizes that diffusion needs, of a pure component. SI units per mole."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from downcomer.thermo.correlations import Property
from downcomer.thermo.databank import WATER, Component

ESTIMATORS = {
    "liquid_density": "Yamada and Gunn's equation",
    "liquid_viscosity": "Letsou and Stiel's equation",
    "vapor_viscosity": "Stiel and Thodos's equation",
    "surface_tension": "Pitzer's equation",
}
# Wilke and Chang's factors for a solvent whose molecules associate.
_ASSOCIATION: dict[str | None, float] = {WATER: 2.6, "67-56-1": 1.9, "64-17-5": 1.5}


def _estimator(component: Component, name: str) -> Callable[[float], float]:
    from chemicals import interface, viscosity, volume

    Tc, Pc, omega = component.critical_temperature, component.critical_pressure, component.acentric_factor
    grams = 1000 * component.molar_mass
    estimators: dict[str, Callable[[float], float]] = {
        "liquid_density": lambda T: 1e-3 / volume.Yamada_Gunn(T, Tc, Pc, min(omega, 1.0)),
        "liquid_viscosity": lambda T: viscosity.Letsou_Stiel(T, grams, Tc, Pc, omega),
        "vapor_viscosity": lambda T: viscosity.Stiel_Thodos(T, Tc, Pc, grams),
        "surface_tension": lambda T: interface.Pitzer_sigma(T, Tc, Pc, min(omega, 1.0)),
    }
    return estimators[name]


@cache
def transport_property(component: Component, name: str) -> Property:
    """The case's or the databank's; or else an estimate from the critical point, as a fit that Pyomo can take."""
    if known := dict(component.transport).get(name):
        return known
    Tc = component.critical_temperature
    T = Tc * np.linspace(0.45, 0.95, 12)
    logs = np.log(list(map(_estimator(component, name), T.tolist())))
    b, c, d, e = np.linalg.lstsq((T[:, None] / Tc) ** np.arange(-1, 3), logs)[0] / Tc ** np.arange(-1, 3)
    return Property(
        16,
        (0.0, float(b), float(c), float(d), float(e)),
        (0.45 * Tc, 0.95 * Tc),
        Tc,
        f"estimated by {ESTIMATORS[name]}",
    )


@dataclass(frozen=True)
class Molecule:
    """In the units of Fuller's and of Wilke and Chang's equations: g/mol and cm3/mol."""

    mass: float
    boiling_volume: float
    diffusion_volume: float
    association: float


def molecule(component: Component) -> Molecule:
    """The volume at the boiling point is Tyn and Calus's. It stands in for a missing diffusion volume."""
    compressibility = 0.291 - 0.08 * min(component.acentric_factor, 1.0)
    critical = (
        component.critical_volume
        or compressibility * 8.314 * component.critical_temperature / component.critical_pressure
    )
    boiling = 0.285 * (1e6 * critical) ** 1.048
    return Molecule(
        1000 * component.molar_mass,
        boiling,
        component.diffusion_volume or boiling,
        _ASSOCIATION.get(component.cas, 1.0),
    )
