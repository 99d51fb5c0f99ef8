"""The keys of [costs] and [sizing]. What a case leaves out comes from its cost basis."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from downcomer.case import values
from downcomer.case.fields import Table, Temperature, number, one_of, quantity, written
from downcomer.case.thermo_options import Flag

BASES = TOWLER, LUYBEN = ("towler", "luyben")
MATERIALS = ("carbon steel", "304 stainless", "316 stainless", "321 stainless", "Hastelloy C", "Monel", "Inconel")

_PER = re.compile(r"\s*(?:US)?\$?\s*(.*?)\s*(?:USD|(?:US)?\$|dollars?)?\s*(?:/|\bper\b)\s*(\S.*)", re.IGNORECASE)


def per_unit(kind: str, si_unit: str, example: str) -> Callable[[Any], float]:
    """A price or a weight for each unit of something, as in "$5/GJ" or "1000 per MW"."""

    def read(raw: Any) -> float:
        if not (found := isinstance(raw, str) and len(raw) < 100 and _PER.fullmatch(raw)):
            raise ValueError(f'{values.show(raw)} does not say for how much; write it in quotes, as in "{example}"')
        if re.search(r"[^\d\s.,'_eE+-]", found[1]):
            raise ValueError(f'{values.show(raw)} is not in US dollars; write it as in "{example}"')
        size = values.unit_factor(raw, found[2].strip(), (si_unit,), f"for {kind}", f'that of "{example}"')[0]
        return values.number(0, 1e15)(found[1]) / size

    return read


_HeatPrice = Annotated[float, PlainValidator(per_unit("heat", "J", "5 USD/GJ")), written("USD/J")]
_Coefficient = Annotated[
    float, quantity("a heat transfer coefficient", "W/m**2/K", "W/m2/K", 1, 1e5), written("W/m2/K")
]
_Dollars = Annotated[float, number(0, 1e12)]


class UtilityOptions(Table):
    price: _HeatPrice | None = None
    temperature: Temperature | None = None
    return_temperature: Temperature | None = None


class CurveOptions(Table):
    fixed: _Dollars | None = None
    factor: _Dollars | None = None
    exponent: Annotated[float, number(0, 5)] | None = None
    installation: Annotated[float, number(0, 100)] | None = None


def _approach(raw: Any) -> float:
    if (value := values.temperature_difference(raw)) < 0.1:
        raise ValueError(f'{values.show(raw)} would take an endless exchanger; give 0.1 K or more, as in "10 K"')
    return value


_Utility = Annotated[UtilityOptions, BeforeValidator(lambda raw: raw if isinstance(raw, Mapping) else {"price": raw})]
_SHORT_MATERIALS = {"cs": MATERIALS[0], "stainless": MATERIALS[1], "stainlesssteel": MATERIALS[1]}
_SHORT_MATERIALS |= {form.format(name[:3]): name for name in MATERIALS[1:4] for form in ("{}", "ss{}", "{}ss")}


class Costs(Table):
    basis: Annotated[str, one_of(*BASES)] = TOWLER
    material: Annotated[str, PlainValidator(values.choice(*MATERIALS, **_SHORT_MATERIALS))] | None = None
    material_factor: Annotated[float, number(0.5, 50)] | None = None
    cost_index: Annotated[float, number(50, 1e5)] | None = None
    interest_rate: Annotated[float, PlainValidator(lambda raw: values.share(raw))] | None = None
    life_years: Annotated[float, number(0.1, 200)] | None = None
    payback_years: Annotated[float, number(0.01, 200)] | None = None
    hours_per_year: Annotated[float, number(1, 8784)] | None = None
    heat_recovery: Flag | None = None
    reflux_drum: Flag | None = None
    pumps: Flag | None = None
    vacuum_system: Flag | None = None
    electricity: _HeatPrice | None = None
    approach: Annotated[float, PlainValidator(_approach), written("K")] | None = None
    heat: _HeatPrice | None = None
    low_pressure_steam: _Utility | None = None
    medium_pressure_steam: _Utility | None = None
    high_pressure_steam: _Utility | None = None
    cooling_water: _Utility | None = None
    chilled_water: _Utility | None = None
    refrigerant: _Utility | None = None
    deep_refrigerant: _Utility | None = None
    waste_water: Annotated[float, PlainValidator(per_unit("a mass", "kg", "0.5 USD/t")), written("USD/kg")] | None = (
        None
    )
    condenser_coefficient: _Coefficient | None = None
    reboiler_coefficient: _Coefficient | None = None
    exchanger_coefficient: _Coefficient | None = None
    shell: CurveOptions | None = None
    tray: CurveOptions | None = None
    packing: CurveOptions | None = None
    exchanger: CurveOptions | None = None
    kettle: CurveOptions | None = None

    def conflicts(self) -> list[str]:
        given = {key for key, value in self if value is not None}
        found = [
            f'costs.{key}: the "{LUYBEN}" basis does not use it; drop this key, or drop costs.basis'
            for key in sorted(given - _OF_LUYBEN if self.basis == LUYBEN else ())
        ]
        if self.basis != LUYBEN and self.heat is not None:
            found.append(f'costs.heat: only the "{LUYBEN}" basis has one price for heat; give costs.low_pressure_steam')
        if self.payback_years and given & {"interest_rate", "life_years"}:
            found.append("costs.payback_years: it takes the place of interest_rate and life_years; keep one way")
        return found


SUBTABLES: dict[str, type[Table]] = dict.fromkeys(("shell", "tray", "packing", "exchanger", "kettle"), CurveOptions)
SUBTABLES |= {f"{level}_pressure_steam": UtilityOptions for level in ("low", "medium", "high")}
SUBTABLES |= dict.fromkeys(("cooling_water", "chilled_water", "refrigerant", "deep_refrigerant"), UtilityOptions)
_OF_LUYBEN = {"basis", "heat", "payback_years", "hours_per_year", "heat_recovery", "approach", "shell", "exchanger"}
_OF_LUYBEN |= {"condenser_coefficient", "reboiler_coefficient"}


class Sizing(Table):
    f_factor: Annotated[float, PlainValidator(values.f_factor)] = 1.22
