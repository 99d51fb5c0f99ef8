"""Pure components, read from the tables of the installed `chemicals` package."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeAlias, TypeVar
from xml.etree import ElementTree

from downcomer.thermo.correlations import Correlation, HeatOfVaporization, IdealGasHeatCapacity, Property, VaporPressure

WATER = "7732-18-5"
CHEMSEP = "ChemSep 8.32"

Groups: TypeAlias = tuple[tuple[int, int], ...]
"""UNIFAC subgroups by number, each with its count."""

TRANSPORT = {
    "liquid_density": "LiquidDensity",
    "liquid_viscosity": "LiquidViscosity",
    "vapor_viscosity": "VaporViscosity",
    "surface_tension": "SurfaceTension",
}
_C = TypeVar("_C", bound=Correlation)


@dataclass(frozen=True)
class Dimerization:
    """ln K = a + b / T, for the pressure of the dimer over the square of the monomer's, in 1/Pa."""

    a: float
    b: float
    source: str


@dataclass(frozen=True)
class Component:
    """A pure component, in SI units per mole. What may be None is not known for all."""

    name: str
    cas: str | None
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    acentric_factor: float
    vapor_pressure: VaporPressure
    heat_of_vaporization: HeatOfVaporization
    heat_capacity: IdealGasHeatCapacity
    source: str
    """Of the constants."""
    boiling_point: float | None = None
    melting_point: float | None = None
    liquid_volume: float | None = None
    uniquac_r: float | None = None
    uniquac_q: float | None = None
    hydrocarbon: bool = False
    acid: bool = False
    """Whether it is a carboxylic acid."""
    dimerization: Dimerization | None = None
    own_groups: tuple[tuple[str, int], ...] = ()
    """UNIFAC subgroups by name. They take the place of the published ones."""
    chemsep_groups: Groups = ()
    """Of modified UNIFAC."""
    transport: tuple[tuple[str, Property], ...] = ()
    """By name, those that are known."""
    critical_volume: float | None = None
    diffusion_volume: float | None = None
    """Fuller's, in cm3/mol."""

    @property
    def gas(self) -> bool:
        """Whether it is as light as propane or hydrogen sulfide, or lighter."""
        return self.critical_temperature < 380

    @property
    def nonpolar(self) -> bool:
        return self.hydrocarbon or self.gas


def package_file(package: str, *parts: str) -> Path:
    """Locate a package's data without paying for its import."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"Downcomer reads its data from the package {package!r}, which is not installed")
    return Path(spec.origin).parent.joinpath(*parts)


def _values(element: ElementTree.Element) -> dict[str, str]:
    return {child.tag: child.attrib["value"] for child in element if "value" in child.attrib}


def _read_component(compound: ElementTree.Element) -> Component:
    constants = _values(compound)
    name, critical_temperature = constants["CompoundID"].lower(), float(constants["CriticalTemperature"])

    def correlation(kind: type[_C], tag: str) -> _C:
        terms = _values(compound.findall(tag)[0])
        a, b, c, d, e = (float(terms.get(letter, 0)) for letter in "ABCDE")
        fitted_range = float(terms["Tmin"]), float(terms["Tmax"])
        return kind(int(terms["eqno"]), (a, b, c, d, e), fitted_range, critical_temperature, CHEMSEP)

    def optional(tag: str) -> float | None:
        return float(constants[tag]) if constants.get(tag) else None

    def transport() -> Iterator[tuple[str, Property]]:
        """A liquid's fit is cut short of the critical point, where its slope is infinite."""
        for key, tag in TRANSPORT.items():
            if compound.find(tag) is not None:
                fit = correlation(Property, tag)
                low, high = fit.fitted_range
                critical = (
                    min(critical_temperature, fit.coefficients[2]) if fit.equation == 105 else critical_temperature
                )
                high = high if key == "vapor_viscosity" else min(high, 0.98 * critical)
                yield key, replace(fit, fitted_range=(min(low, high), high))

    return Component(
        transport=tuple(transport()),
        critical_volume=float(constants["CriticalVolume"]) / 1000,
        diffusion_volume=optional("FullerVolume"),
        name=name,
        cas=constants["CAS"],
        molar_mass=float(constants["MolecularWeight"]) / 1000,
        critical_temperature=critical_temperature,
        critical_pressure=float(constants["CriticalPressure"]),
        acentric_factor=float(constants["AcentricityFactor"]),
        vapor_pressure=correlation(VaporPressure, "VaporPressure"),
        heat_of_vaporization=correlation(HeatOfVaporization, "HeatOfVaporization"),
        heat_capacity=correlation(IdealGasHeatCapacity, "IdealGasHeatCapacityCp"),
        source=CHEMSEP,
        boiling_point=optional("NormalBoilingPointTemperature"),
        melting_point=optional("NormalMeltingPointTemperature"),
        liquid_volume=(optional("WilsonVolume") or float(constants["LiquidVolumeAtNormalBoilingPoint"])) / 1000,
        uniquac_r=optional("UniquacR"),
        uniquac_q=optional("UniquacQ"),
        hydrocarbon=set(re.findall("[A-Za-z]", constants["StructureFormula"])) == {"C", "H"},
        acid=name.endswith(" acid") and "C" in constants["StructureFormula"],
        chemsep_groups=tuple(
            (int(g.attrib["id"]), int(g.attrib["value"])) for g in compound.findall("ModifiedUnifac/*")
        ),
    )


@cache
def _entries() -> dict[str, bytes]:
    """By CAS number, each compound's XML. Parsing all of it would take longer than solving a column."""
    content = package_file("chemicals", "Misc", "ChemSep8.32.xml").read_bytes()
    return {
        _attribute(entry, b"<CAS "): entry.partition(b"</compound>")[0] for entry in content.split(b"<compound>")[1:]
    }


def _attribute(entry: bytes, tag: bytes) -> str:
    start = entry.index(b'value="', entry.index(tag)) + len(b'value="')
    return entry[start : entry.index(b'"', start)].decode()


@cache
def cas_by_name() -> dict[str, str]:
    return {_attribute(entry, b"<CompoundID ").lower(): cas for cas, entry in _entries().items()}


def structural_formulas() -> dict[str, str]:
    return {name: _attribute(_entries()[cas], b"<StructureFormula ") for name, cas in cas_by_name().items()}


@cache
def component_by_cas(cas: str) -> Component | None:
    entry = _entries().get(cas)
    return None if entry is None else _read_component(ElementTree.fromstring(b"<compound>%b</compound>" % entry))


def components_by_cas() -> dict[str, Component]:
    return {cas: component for cas in _entries() if (component := component_by_cas(cas))}


@cache
def _heat_atlas() -> dict[str | None, VaporPressure]:
    path = package_file("chemicals", "Vapor Pressure", "VDI PPDS Boiling temperatures at different pressures.tsv")
    fits: dict[str | None, VaporPressure] = {}
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"):
        a, b, c, d, Pc, Tm, Tc = (float(row[key]) for key in ("A", "B", "C", "D", "Pc", "Tm", "Tc"))
        fits[row["CAS"]] = VaporPressure(200, (a, b, c, d, Pc), (Tm, Tc), Tc, "VDI Heat Atlas (2010)")
    return fits


def with_best_vapor_pressure(component: Component) -> Component:
    """The Heat Atlas's fits hold up to the critical point, and are the nearer to the boiling point."""
    return replace(component, vapor_pressure=_heat_atlas().get(component.cas, component.vapor_pressure))
