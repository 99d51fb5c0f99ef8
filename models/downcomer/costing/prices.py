"""The prices of the default cost basis, with a case's own laid over them. Methods take Pyomo expressions too."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

from downcomer.case.cost_options import Costs
from downcomer.case.fields import Table
from downcomer.costing import equipment
from downcomer.costing.equipment import CostCurve, Material
from downcomer.errors import CaseError
from downcomer.thermo.maths import Value

COST_INDEX = 797.9
"""The Chemical Engineering Plant Cost Index of 2023."""
_ELECTRICITY = 18.72e-9
_INTEREST, _LIFE, _HOURS = 0.1, 10.0, 8000.0


@dataclass(frozen=True)
class Utility:
    name: str
    price: float
    """Dollars per joule."""
    temperature: float
    return_temperature: float


def _utility(name: str, per_GJ: float, celsius: float, rise: float = 0.0) -> Utility:
    return Utility(name, per_GJ * 1e-9, celsius + 273.15, celsius + 273.15 + rise)


# From Turton and others, Analysis, Synthesis, and Design of Chemical Processes.
HEATING = {
    "low_pressure_steam": _utility("low-pressure steam", 4.54, 160),
    "medium_pressure_steam": _utility("medium-pressure steam", 4.77, 184),
    "high_pressure_steam": _utility("high-pressure steam", 5.66, 254),
}
COOLING = {
    "cooling_water": _utility("cooling water", 0.354, 30, rise=10),
    "chilled_water": _utility("chilled water", 4.43, 5, rise=10),
    "refrigerant": _utility("refrigerant", 7.89, -20),
    "deep_refrigerant": _utility("deep refrigerant", 13.11, -50),
}

_D = TypeVar("_D", CostCurve, Utility)


def overridden(default: _D, given: Table | None) -> _D:
    return replace(default, **{key: value for key, value in given or () if value is not None})


def _utilities(defaults: dict[str, Utility], options: Costs) -> tuple[Utility, ...]:
    """One that is given another temperature keeps its rise."""
    found = []
    for key, default in defaults.items():
        utility = overridden(default, given := getattr(options, key))
        if given and given.return_temperature is None:
            rise = default.return_temperature - default.temperature
            utility = replace(utility, return_temperature=utility.temperature + rise)
        if (utility.return_temperature - utility.temperature) * (1 if defaults is COOLING else -1) < 0:
            way = (
                "warms, so give its temperature or more" if defaults is COOLING else "cools, so give no more than that"
            )
            raise CaseError(f"costs.{key}.return_temperature: from {utility.temperature - 273.15:.4g} degC it {way}")
        found.append(utility)
    return tuple(found)


def _recovery_factor(interest: float, years: float) -> float:
    return float(interest / (1 - (1 + interest) ** -years)) if interest > 1e-9 else 1 / years


@dataclass(frozen=True)
class Prices:
    options: Costs
    material: Material
    escalation: float
    annual_share: float
    """Of the capital, that is charged each year."""
    seconds_per_year: float
    heating: tuple[Utility, ...]
    cooling: tuple[Utility, ...]
    waste_water: float
    """Dollars per kg."""
    coefficients: dict[str, float]
    """W/m2/K: of a condenser, a reboiler and any other exchanger."""
    electricity: float
    """Dollars per joule."""
    rounding: Value = 0.0

    def curve(self, name: str, tray_type: str = "sieve") -> CostCurve:
        """`name` is shell, tray, packing, exchanger or kettle."""
        default: CostCurve = equipment.TRAYS[tray_type] if name == "tray" else getattr(equipment, name.upper())
        return overridden(default, getattr(self.options, name))

    def installed(self, curve: CostCurve, purchase: Value) -> Value:
        return self.escalation * curve.installed(self.material.factor) * purchase

    def vessel(self, curve: CostCurve, mass: Value, lowest_pressure: Value) -> Value:
        return self.installed(curve, curve.purchase(mass) * equipment.vacuum_factor(lowest_pressure, self.rounding))

    def trays(self, count: Value, diameter: Value, tray_type: str) -> Value:
        curve = self.curve("tray", tray_type)
        return self.installed(curve, count * curve.purchase(diameter))

    def packing(self, volume: Value) -> Value:
        curve, alloy = self.curve("packing"), self.material.factor / equipment.MATERIALS["304 stainless"].factor
        return self.escalation * curve.installed(max(alloy, 1.0)) * curve.purchase(volume)

    def exchanger(self, area: Value, *, kettle: bool = False) -> Value:
        curve = self.curve("kettle" if kettle else "exchanger")
        return self.installed(curve, curve.in_parallel(area, self.rounding))


@lru_cache(maxsize=16)
def prices_of(options: Costs) -> Prices:
    material = equipment.MATERIALS[options.material or "carbon steel"]
    interest = _INTEREST if options.interest_rate is None else options.interest_rate
    return Prices(
        options,
        replace(material, factor=options.material_factor or material.factor),
        (options.cost_index or COST_INDEX) / equipment.CURVE_INDEX,
        1 / options.payback_years if options.payback_years else _recovery_factor(interest, options.life_years or _LIFE),
        3600 * (options.hours_per_year or _HOURS),
        _utilities(HEATING, options),
        _utilities(COOLING, options),
        0.5e-3 if options.waste_water is None else options.waste_water,
        {
            "condenser": options.condenser_coefficient or 852.0,
            "reboiler": options.reboiler_coefficient or 568.0,
            "exchanger": options.exchanger_coefficient or 400.0,
        },
        _ELECTRICITY if options.electricity is None else options.electricity,
    )
