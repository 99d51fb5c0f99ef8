"""The tables and keys of a case. Values are in SI units, and dump back to a case that reads the same."""

import math
from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import Field, PlainSerializer, PlainValidator

from downcomer.case import values
from downcomer.case.components import resolve
from downcomer.case.cost_options import Costs, Sizing
from downcomer.case.fields import (
    FlowOrZero,
    MassFraction,
    MoleFraction,
    PositiveFlow,
    Pressure,
    Recovery,
    Table,
    Temperature,
    Text,
    Tray,
    one_of,
    written,
)
from downcomer.case.shortcut_options import ShortcutOptions
from downcomer.case.study_options import Optimize, SweepOptions
from downcomer.case.thermo_options import ThermoOptions
from downcomer.case.tray_options import (
    SECTIONS,
    EfficiencyKey,
    Height,
    KindKey,
    Section,
    TrayOptions,
    by_section,
)
from downcomer.thermo.databank import Component
from downcomer.trays.contact import Contact
from downcomer.trays.laws import LAWS

COMPUTED, FREE = "computed", "free"
_USUAL_DROP = 400.0


def _pressure_drop(raw: Any) -> float | str:
    if isinstance(raw, str) and raw.strip()[:1].isalpha():
        return values.choice(COMPUTED, hydraulics=COMPUTED)(raw)
    return values.pressure_difference(raw)


def _vapor_fraction(raw: Any) -> float | str:
    return values.choice(FREE)(raw) if isinstance(raw, str) and raw.strip()[:1].isalpha() else values.share(raw)


def _heat_loss(raw: Any) -> float | tuple[float, ...]:
    return tuple(map(_lost, raw)) if isinstance(raw, list | tuple) else _lost(raw)


def _lost(raw: Any) -> float:
    if (lost := values.duty(raw)) < 0:
        raise ValueError(f"{values.show(raw)} is negative; a loss is positive, and heat that leaks in is a side duty")
    return lost


def _in_watts(lost: float | tuple[float, ...]) -> str | list[str]:
    return [f"{each!r} W" for each in lost] if isinstance(lost, tuple) else f"{lost!r} W"


def summands(name: str, components: Collection[str]) -> list[str]:
    """The components that a spec names: one, or a sum such as "n-butane + n-pentane"."""
    return [name] if name in components else name.split(" + ")


_MoleFractions = Annotated[dict[str, float], PlainValidator(values.composition("mole"))]
_MassFractions = Annotated[dict[str, float], PlainValidator(values.composition("mass"))]
_ReboilerDuty = Annotated[float, PlainValidator(values.reboiler_duty), written("W")]
_TrayTemperatures = Annotated[
    dict[int, float],
    PlainValidator(values.tray_temperatures),
    PlainSerializer(lambda by_tray: {str(tray): f"{T!r} K" for tray, T in by_tray.items()}),
]
_OverFeed = Annotated[float, PlainValidator(lambda raw: values.number(1e-12, 1e3)(values.share(raw, 1e3)))]


class ColumnOptions(Table):
    trays: Tray | None = None
    pressure: Pressure
    tray_pressure_drop: Annotated[
        float | str, PlainValidator(_pressure_drop), PlainSerializer(lambda v: v if v == COMPUTED else f"{v!r} Pa")
    ] = 0.0
    condenser: Annotated[str, one_of("total", "partial", "none")] = "total"
    distillate_vapor_fraction: Annotated[float | str, PlainValidator(_vapor_fraction)] | None = None
    reboiler: Annotated[str, one_of("partial", "none")] = "partial"
    reflux_subcooling: Annotated[float, PlainValidator(values.temperature_difference), written("K")] | None = None
    reflux_temperature: Temperature | None = None
    efficiency: EfficiencyKey = 1.0
    efficiency_type: KindKey | None = None
    hetp: Height | None = None
    packed_height: Height | None = None
    heat_loss: Annotated[float | tuple[float, ...], PlainValidator(_heat_loss), PlainSerializer(_in_watts)] | None = (
        None
    )

    def pressure_at(self, stage: int) -> float:
        """Where the trays' drops are computed, this is only a first estimate."""
        drop = self.tray_pressure_drop
        return self.pressure + max(stage - 1, 0) * (_USUAL_DROP if isinstance(drop, str) else drop)


class Feed(Table):
    tray: Tray | None = None
    flow: PositiveFlow
    mole_fractions: _MoleFractions | None = None
    mass_fractions: _MassFractions | None = None
    temperature: Temperature | None = None
    vapor_fraction: Annotated[float, PlainValidator(lambda raw: values.share(raw))] | None = None
    q: Annotated[float, PlainValidator(values.number(-10, 10))] | None = None
    pressure: Pressure | None = None
    supply_temperature: Temperature | None = None


class Steam(Table):
    pressure: Pressure | None = None
    temperature: Temperature | None = None
    flow: PositiveFlow | None = None


class SideDraw(Table):
    tray: Tray
    phase: Annotated[str, one_of("liquid", "vapor")] = "liquid"
    flow: FlowOrZero | None = None
    mole_fraction: dict[str, MoleFraction] | None = None
    mass_fraction: dict[str, MassFraction] | None = None
    recovery: dict[str, Recovery] | None = None


class SideDuty(Table):
    tray: Tray
    duty: Annotated[float, PlainValidator(values.duty), written("W")]


class Pumparound(Table):
    draw_tray: Tray
    return_tray: Tray
    flow: PositiveFlow
    duty: Annotated[float, PlainValidator(values.cooling_duty), written("W")] | None = None
    return_temperature: Temperature | None = None


class Specs(Table):
    reflux_ratio: Annotated[float, PlainValidator(values.number(0, 1e9))] | None = None
    reflux_factor: Annotated[float, PlainValidator(values.number(0, 1e6))] | None = None
    reflux_flow: FlowOrZero | None = None
    boilup_ratio: Annotated[float, PlainValidator(values.number(1e-9, 1e9))] | None = None
    distillate_flow: PositiveFlow | None = None
    bottoms_flow: PositiveFlow | None = None
    distillate_to_feed: _OverFeed | None = None
    bottoms_to_feed: _OverFeed | None = None
    condenser_duty: Annotated[float, PlainValidator(values.condenser_duty), written("W")] | None = None
    reboiler_duty: _ReboilerDuty | None = None
    distillate_mole_fraction: dict[str, MoleFraction] | None = None
    distillate_mass_fraction: dict[str, MassFraction] | None = None
    distillate_recovery: dict[str, Recovery] | None = None
    bottoms_mole_fraction: dict[str, MoleFraction] | None = None
    bottoms_mass_fraction: dict[str, MassFraction] | None = None
    bottoms_recovery: dict[str, Recovery] | None = None
    distillate_temperature: Temperature | None = None
    bottoms_temperature: Temperature | None = None
    tray_temperature: _TrayTemperatures | None = None


class TotalReflux(Table):
    """Past the reboiler's liquid, its keys are specs: one for the heat, and one measurement to fit an efficiency to."""

    bottoms_mole_fractions: _MoleFractions | None = None
    bottoms_mass_fractions: _MassFractions | None = None
    reboiler_duty: _ReboilerDuty | None = None
    reflux_flow: PositiveFlow | None = None
    distillate_mole_fraction: dict[str, MoleFraction] | None = None
    distillate_mass_fraction: dict[str, MassFraction] | None = None
    tray_temperature: _TrayTemperatures | None = None


class Chemistry(Table):
    """The part of a case that a phase diagram needs."""

    title: Text = ""
    components: tuple[Text, ...]
    thermo: ThermoOptions = ThermoOptions.model_construct()

    def component(self, name: str) -> Component:
        return resolve(name, (self.thermo.components or {}).get(name), self.thermo.data)

    def with_thermo(self, **changes: Any) -> Self:
        return self.model_copy(update={"thermo": self.thermo.model_copy(update=changes)})

    def to_mapping(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True, by_alias=True)


class Case(Chemistry):
    column: ColumnOptions
    feeds: tuple[Feed, ...] = ()
    total_reflux: TotalReflux | None = None
    steam: Steam | None = None
    side_draws: tuple[SideDraw, ...] = ()
    side_duties: tuple[SideDuty, ...] = ()
    pumparounds: tuple[Pumparound, ...] | None = None
    sections: tuple[Section, ...] | None = None
    tray_options: TrayOptions | None = Field(None, alias="trays")
    specs: Specs = Specs.model_construct()
    optimize: Optimize | None = None
    costs: Costs | None = None
    sizing: Sizing | None = None
    shortcut: ShortcutOptions | None = None
    sweep: SweepOptions | None = None

    @property
    def trays(self) -> int:
        """Only a case that is yet to be designed has none."""
        assert self.column.trays is not None
        return self.column.trays

    @property
    def feed_trays(self) -> tuple[int, ...]:
        return tuple(feed.tray for feed in self.feeds if feed.tray is not None)

    def contact_at(self, tray: int, stripping: bool | None = None) -> Contact:
        """The stripping section starts with the top feed's tray, unless `stripping` says where this one is."""
        part: ColumnOptions | Section = self.column
        first, count = 1, self.column.trays or 1
        for section in self.sections or ():
            if section.trays[0] <= tray <= section.trays[1]:
                part, first, count = section, section.trays[0], section.trays[1] - section.trays[0] + 1
        if part.hetp:
            return Contact(min((part.packed_height or math.inf) / part.hetp / count, 1.0), hetp=part.hetp)
        given: Any = part.efficiency
        if isinstance(given, tuple):
            given = given[min(tray - first, len(given) - 1)]
        elif by_section(given):
            given = given[SECTIONS[tray >= min(self.feed_trays) if stripping is None else stripping]]
        return Contact(given, part.efficiency_type or "murphree")

    @property
    def efficiency_names(self) -> set[str]:
        given = [self.column.efficiency, *(section.efficiency for section in self.sections or ())]
        given += [entry for each in given if isinstance(each, dict) for entry in each.values()]
        return {entry for entry in given if isinstance(entry, str)}

    @property
    def laws(self) -> list[str]:
        return list(filter(self.efficiency_names.__contains__, LAWS))

    @property
    def tray_type(self) -> str | None:
        """None where nothing asks for hydraulics."""
        options = self.tray_options
        if implied := (options and options.type) or next(
            filter(None, (LAWS[law].tray_type for law in self.laws)), None
        ):
            return implied
        packed = not self.sections and (self.column.hetp or self.column.efficiency == "vortex")
        if packed or (options is None and self.column.tray_pressure_drop != COMPUTED):
            return None
        return "bubble-cap" if "kafarov" in self.laws else "sieve"

    def with_column(self, **changes: Any) -> "Case":
        return self.model_copy(update={"column": self.column.model_copy(update=changes)})

    def with_design(self, trays: int, feed_trays: tuple[int, ...]) -> "Case":
        feeds = (feed.model_copy(update={"tray": tray}) for feed, tray in zip(self.feeds, feed_trays, strict=True))
        return self.with_column(trays=trays).model_copy(update={"feeds": tuple(feeds)})

    def resized(self, trays: int) -> "Case":
        """The same column with another tray count, and all that stands on a tray moved in proportion."""

        def moved(tray: int) -> int:
            return 1 + round((tray - 1) * (trays - 1) / (self.trays - 1)) if self.trays > 1 else (trays + 1) // 2

        changes: dict[str, Any] = {
            name: tuple(entry.model_copy(update={"tray": moved(entry.tray)}) for entry in getattr(self, name))
            for name in PLACED
        }
        if self.pumparounds:
            changes["pumparounds"] = tuple(
                each.model_copy(update={"draw_tray": moved(each.draw_tray), "return_tray": moved(each.return_tray)})
                for each in self.pumparounds
            )
        if self.specs.tray_temperature:
            temperatures = {moved(tray): T for tray, T in self.specs.tray_temperature.items()}
            changes["specs"] = self.specs.model_copy(update={"tray_temperature": temperatures})
        sources = [min(int((n + 0.5) * self.trays / trays) + 1, self.trays) for n in range(trays)]
        if self.sections:
            changes["sections"] = tuple(_as_section(n, self.contact_at(old)) for n, old in enumerate(sources, 1))
        efficiency, height = self.column.efficiency, self.column.packed_height
        efficiency = sum(efficiency) / len(efficiency) if isinstance(efficiency, tuple) else efficiency
        height, lost = height and height * trays / self.trays, self.column.heat_loss
        lost = sum(lost) if isinstance(lost, tuple) else lost
        column = self.with_column(trays=trays, efficiency=efficiency, packed_height=height, heat_loss=lost)
        return column.model_copy(update=changes)


def _as_section(tray: int, contact: Contact) -> Section:
    keys: dict[str, Any] = {"efficiency": contact.efficiency, "efficiency_type": contact.kind}
    if contact.hetp and isinstance(contact.efficiency, float):
        keys = {"hetp": contact.hetp, "packed_height": contact.efficiency * contact.hetp}
    return Section.model_construct(trays=(tray, tray), **keys)


TABLES: dict[str, type[Table]] = {
    "thermo": ThermoOptions,
    "column": ColumnOptions,
    "steam": Steam,
    "trays": TrayOptions,
    "specs": Specs,
    "total_reflux": TotalReflux,
    "optimize": Optimize,
    "costs": Costs,
    "sizing": Sizing,
    "shortcut": ShortcutOptions,
    "sweep": SweepOptions,
}
PLACED: dict[str, type[Table]] = {"feeds": Feed, "side_draws": SideDraw, "side_duties": SideDuty}
"""The lists of what stands on one tray."""
LISTS: dict[str, type[Table]] = PLACED | {"pumparounds": Pumparound, "sections": Section}
COMPOSITION_SPECS = tuple(key for key in Specs.model_fields if key.endswith(("_fraction", "_recovery")))
DRAW_SPECS = ("mole_fraction", "mass_fraction", "recovery")
COMPOSITIONS = ("mole_fractions", "mass_fractions", "bottoms_mole_fractions", "bottoms_mass_fractions")
SUMMABLE = (*COMPOSITION_SPECS, *DRAW_SPECS)
BY_COMPONENT = ("alpha", *COMPOSITIONS, *SUMMABLE)
