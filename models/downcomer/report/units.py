"""The units in which a result is shown. A record is always in SI."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from downcomer.errors import CaseError
from downcomer.shown import figure

SYSTEMS = ("metric", "si", "us")

_POUND, _FOOT, _INCH, _BTU, _HOUR = 0.45359237, 0.3048, 0.0254, 1055.05585262, 3600.0
_PSI = _POUND * 9.80665 / _INCH**2


@dataclass(frozen=True)
class Unit:
    label: str = ""
    size: float = 1.0
    """In SI."""
    zero: float = 0.0
    """The SI value that reads 0."""
    form: str = ""
    """How a number is written; by default to four figures."""

    def __call__(self, si: Any) -> Any:
        """Of a number or an array."""
        return si if (self.size, self.zero) == (1, 0) else (si - self.zero) / self.size

    def number(self, si: float | None, form: str = "") -> str:
        if si is None:
            return ""
        return format(self(si), form) if (form := form or self.form) else figure(self(si) + 0.0)

    def text(self, si: float, form: str = "") -> str:
        if self.label.startswith("$"):
            return f"{'-' * (si < 0)}${self.number(abs(si), form)}{self.label[1:].replace('/', ' a ')}"
        return f"{self.number(si, form)} {self.label}".rstrip()

    def named(self, name: str, separator: str = ", ") -> str:
        """The heading of an axis or a column."""
        return f"{name}{separator}{self.label}" if self.label else name


def _everywhere(unit: Unit) -> tuple[Unit, Unit, Unit]:
    return unit, unit, unit


_KINDS: dict[str, tuple[Unit, Unit, Unit]] = {
    "number": _everywhere(Unit()),
    "percent": _everywhere(Unit("%", 0.01)),
    "money": _everywhere(Unit("$", form=",.0f")),
    "annual cost": _everywhere(Unit("$/year", form=",.0f")),
    "heat price": (Unit("USD/GJ", 1e-9), Unit("USD/J"), Unit("USD/MMBtu", 1e-6 / _BTU)),
    "mass price": (Unit("USD/t", 1e-3), Unit("USD/kg"), Unit("USD/lb", 1 / _POUND)),
    "coefficient": (Unit("W/m²/K"), Unit("W/m²/K"), Unit("Btu/h/ft²/°F", _BTU / _HOUR / _FOOT**2 * 9 / 5)),
    "temperature": (Unit("°C", 1, 273.15, ".2f"), Unit("K", form=".2f"), Unit("°F", 5 / 9, 459.67 * 5 / 9, ".2f")),
    "temperature difference": (Unit("K"), Unit("K"), Unit("°F", 5 / 9)),
    "pressure": (Unit("bar", 1e5), Unit("Pa"), Unit("psia", _PSI)),
    "pressure drop": (Unit("kPa", 1e3), Unit("Pa"), Unit("psi", _PSI)),
    "molar flow": (Unit("kmol/h", 1e3 / _HOUR), Unit("mol/s"), Unit("lbmol/h", 1e3 * _POUND / _HOUR)),
    "mass flow": (Unit("kg/h", 1 / _HOUR), Unit("kg/s"), Unit("lb/h", _POUND / _HOUR)),
    "duty": (Unit("kW", 1e3), Unit("W"), Unit("MMBtu/h", 1e6 * _BTU / _HOUR)),
    "enthalpy": (Unit("kJ/mol", 1e3), Unit("J/mol"), Unit("Btu/lbmol", _BTU / (1e3 * _POUND))),
    "length": (Unit("m"), Unit("m"), Unit("ft", _FOOT)),
    "short length": (Unit("mm", 1e-3), Unit("m"), Unit("in", _INCH)),
    "area": (Unit("m²"), Unit("m²"), Unit("ft²", _FOOT**2)),
    "area ratio": (Unit("m²/m²"), Unit("m²/m²"), Unit("ft²/ft²")),
    "mass": (Unit("kg"), Unit("kg"), Unit("lb", _POUND)),
    "density": (Unit("kg/m³"), Unit("kg/m³"), Unit("lb/ft³", _POUND / _FOOT**3)),
    "viscosity": (Unit("cP", 1e-3), Unit("Pa s"), Unit("cP", 1e-3)),
    "surface tension": (Unit("mN/m", 1e-3), Unit("N/m"), Unit("dyn/cm", 1e-3)),
    "diffusivity": (Unit("m²/s"), Unit("m²/s"), Unit("ft²/h", _FOOT**2 / _HOUR)),
}
# As a case writes them. A record's key ends in the same, with "_" for "/". The longer ending comes first.
_SI = {
    "USD_per_year": "annual cost",
    "USD": "money",
    "USD/J": "heat price",
    "USD/kg": "mass price",
    "W/m2/K": "coefficient",
    "mol/s": "molar flow",
    "kg/s": "mass flow",
    "J/mol": "enthalpy",
    "kg/m3": "density",
    "Pa*s": "viscosity",
    "N/m": "surface tension",
    "m2/s": "diffusivity",
    "m2/m2": "area ratio",
    "m2": "area",
    "kg": "mass",
    "m": "length",
    "K": "temperature",
    "Pa": "pressure",
    "W": "duty",
    "": "number",
}
_ENDINGS = {"_" + unit.replace("/", "_").replace("*", "_"): unit for unit in _SI if unit}
# One SI unit serves two kinds, which these words in a key tell apart.
_NARROWER = {
    "temperature": ("temperature difference", ("subcooling", "difference", "approach")),
    "pressure": ("pressure drop", ("drop",)),
    "length": (
        "short length",
        ("weir", "hole", "valve", "slot", "cell", "thickness", "downcomer", "bubble", "liquid_height", "spacing"),
    ),
}
_BY_COMPONENT = {
    "x": "x",
    "y": "y",
    "mole_fractions": "mole fraction",
    "mass_fractions": "mass fraction",
    "component_efficiencies": "efficiency",
    "relative_volatilities": "relative volatility",
}
_ASCII = str.maketrans({"°": "deg", "²": "2", "³": "3"})


@dataclass(frozen=True)
class Units:
    system: str = SYSTEMS[0]
    ascii: bool = False
    """For a terminal, whose code page may lack a degree sign."""

    def __post_init__(self) -> None:
        if self.system not in SYSTEMS:
            raise CaseError(f'units: "{self.system}" is not available; the choices are {", ".join(SYSTEMS)}')

    def __getitem__(self, kind: str) -> Unit:
        unit = _KINDS[kind][SYSTEMS.index(self.system)]
        return replace(unit, label=unit.label.translate(_ASCII)) if self.ascii else unit

    @property
    def delta(self) -> str:
        return "d" if self.ascii else "Δ"

    def of_input(self, path: str, si_unit: str) -> Unit:
        """For a key of a case. A unit that has no counterpart here is kept."""
        key = path.rpartition(".")[2].lower().replace("-", "")
        if si_unit not in _SI or key.startswith("energy_"):  # a pair's energy over R is no temperature
            return Unit(si_unit)
        narrower, words = _NARROWER.get(_SI[si_unit], ("", ()))
        return self[narrower if any(word in key for word in words) else _SI[si_unit]]

    def of_result(self, path: str) -> tuple[str, Unit]:
        """For a dotted path into a record: its name in words, and its unit."""
        if path == "costs.total_USD_per_year":
            return self.of_objective({"name": "tac"})
        words, unit, parts = list[str](), Unit(), path.split(".")
        for position, part in enumerate(parts):
            if part in _BY_COMPONENT and (component := ".".join(parts[position + 1 :])):
                return " ".join([*words, _BY_COMPONENT[part], "of", component]), unit
            if ending := next((ending for ending in _ENDINGS if part.endswith(ending)), ""):
                unit = self.of_input(part, _ENDINGS[ending])
            words.append(part.removesuffix(ending).replace("_", " "))
        return " ".join(words), unit

    def of_objective(self, objective: Mapping[str, Any]) -> tuple[str, Unit]:
        name = objective.get("name", "")
        if "unit" in objective:
            return name, self.of_input(name, objective["unit"])
        known = {"tac": ("total annual cost", self["annual cost"]), "energy": ("heat supplied", self["duty"])}
        return known.get(name, (name, Unit()))
