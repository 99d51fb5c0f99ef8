"""The ChemSep tables, read from the installed `chemicals` and `thermo` packages."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar
from xml.etree import ElementTree

from downcomer.thermo.correlations import Correlation, HeatOfVaporization, IdealGasHeatCapacity, VaporPressure

WATER = "7732-18-5"

_C = TypeVar("_C", bound=Correlation)


@dataclass(frozen=True)
class Component:
    """A pure component, in SI units per mole. The databank lacks the melting point of a few."""

    name: str
    cas: str
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    melting_point: float | None
    vapor_pressure: VaporPressure
    heat_of_vaporization: HeatOfVaporization
    heat_capacity: IdealGasHeatCapacity


def _package_file(package: str, *parts: str) -> Path:
    """Locate a package's data without paying for its import."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"Downcomer reads its data from the package {package!r}, which is not installed")
    return Path(spec.origin).parent.joinpath(*parts)


def _values(element: ElementTree.Element) -> dict[str, str]:
    return {child.tag: child.attrib["value"] for child in element if "value" in child.attrib}


def _read_component(compound: ElementTree.Element) -> Component:
    constants = _values(compound)
    critical_temperature = float(constants["CriticalTemperature"])

    def correlation(kind: type[_C], tag: str) -> _C:
        terms = _values(compound.findall(tag)[0])
        a, b, c, d, e = (float(terms.get(letter, 0)) for letter in "ABCDE")
        fitted_range = float(terms["Tmin"]), float(terms["Tmax"])
        return kind(int(terms["eqno"]), (a, b, c, d, e), fitted_range, critical_temperature)

    melting_point = constants.get("NormalMeltingPointTemperature")
    return Component(
        name=constants["CompoundID"].lower(),
        cas=constants["CAS"],
        molar_mass=float(constants["MolecularWeight"]) / 1000,
        critical_temperature=critical_temperature,
        critical_pressure=float(constants["CriticalPressure"]),
        melting_point=float(melting_point) if melting_point else None,
        vapor_pressure=correlation(VaporPressure, "VaporPressure"),
        heat_of_vaporization=correlation(HeatOfVaporization, "HeatOfVaporization"),
        heat_capacity=correlation(IdealGasHeatCapacity, "IdealGasHeatCapacityCp"),
    )


@cache
def components_by_cas() -> dict[str, Component]:
    root = ElementTree.parse(_package_file("chemicals", "Misc", "ChemSep8.32.xml")).getroot()
    return {component.cas: component for component in map(_read_component, root.findall("compound"))}


@cache
def nrtl_pairs() -> dict[tuple[str, ...], tuple[float, float]]:
    """(b_ij in K, alpha_ij) by the CAS numbers of i and j.

    The file is read directly because `thermo`'s own look-up answers a missing pair with zeros.
    """
    table = json.loads(_package_file("thermo", "Interaction Parameters", "ChemSep", "nrtl.json").read_bytes())
    return {tuple(pair.split()): (entry["bij"], entry["alphaij"]) for pair, entry in table["data"].items()}
