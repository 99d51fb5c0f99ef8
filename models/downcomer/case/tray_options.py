"""The keys that say how well the trays work and what they are like."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeAlias

from pydantic import PlainSerializer, PlainValidator

from downcomer.case import values
from downcomer.case.fields import Table, one_of, quantity, written
from downcomer.trays.contact import FIT
from downcomer.trays.geometry import TYPES
from downcomer.trays.laws import LAWS

MAX_EFFICIENCY = 2.0
SECTIONS = ("rectifying", "stripping")
KINDS = ("murphree", "murphree-liquid", "hausen", "vaporization")

Efficiency: TypeAlias = float | str | tuple[float, ...] | dict[str, Any]
"""One number, a name, a list by tray, or a table by section or by component."""


def _given(raw: Any) -> float:
    if (value := values.share(raw, MAX_EFFICIENCY)) == 0:
        raise ValueError("a tray of efficiency 0 does nothing; give a value above 0, such as 0.65")
    return value


def by_section(raw: Any) -> bool:
    return isinstance(raw, Mapping) and any(values.squeezed(str(key)) in SECTIONS for key in raw)


def _efficiency(raw: Any) -> Efficiency:
    if by_section(raw):
        sections = {values.choice(*SECTIONS)(key): entry for key, entry in raw.items()}
        if len(sections) < 2 or any(
            isinstance(entry, list | tuple) or by_section(entry) for entry in sections.values()
        ):
            raise ValueError("give one for each section, as in { rectifying = 0.7, stripping = 0.55 }")
        return {section: _efficiency(entry) for section, entry in sections.items()}
    if isinstance(raw, Mapping):
        return {name: _given(entry) for name, entry in raw.items()}
    if isinstance(raw, list | tuple):
        return tuple(map(_given, raw))
    if isinstance(raw, str) and raw.strip()[:1].isalpha():
        try:
            return values.choice(*LAWS, FIT)(raw.replace("'", "").replace("’", ""))
        except ValueError as error:
            raise ValueError(f'{error} Or give a number, such as 0.65 or "65 %"') from None
    return _given(raw)


def _span(raw: Any) -> tuple[int, int]:
    if not isinstance(raw, list | tuple) or len(raw) != 2 or values.tray(raw[0]) > values.tray(raw[1]):
        raise ValueError("give its first and its last tray, as in [1, 12]")
    return values.tray(raw[0]), values.tray(raw[1])


def _passes(raw: Any) -> int:
    return values.tray(values.number(1, 8)(raw))


def _length(usual_unit: str, low: float, high: float) -> PlainValidator:
    return quantity("a length", "m", usual_unit, low, high)


def _share(low: float, high: float) -> PlainValidator:
    return PlainValidator(lambda raw: values.number(low, high)(values.share(raw)))


_METERS = written("m")
EfficiencyKey = Annotated[Efficiency, PlainValidator(_efficiency), PlainSerializer(lambda value: value)]
KindKey = Annotated[str, PlainValidator(values.choice(*KINDS, murphreevapor="murphree"))]
Height = Annotated[float, _length("m", 1e-3, 300), _METERS]


class Section(Table):
    trays: Annotated[tuple[int, int], PlainValidator(_span), PlainSerializer(list)]
    efficiency: EfficiencyKey | None = None
    efficiency_type: KindKey | None = None
    hetp: Height | None = None
    packed_height: Height | None = None


class TrayOptions(Table):
    type: Annotated[str, one_of(*TYPES)] | None = None
    diameter: Annotated[float, _length("m", 0.01, 30), _METERS] | None = None
    flooding: Annotated[float, _share(0.05, 1)] | None = None
    foaming_factor: Annotated[float, _share(0.1, 1)] | None = None
    spacing: Annotated[float, _length("m", 0.03, 2), _METERS] | None = None
    passes: Annotated[int, PlainValidator(_passes)] | None = None
    downcomer_area: Annotated[float, _share(0.02, 0.35)] | None = None
    downcomer_clearance: Annotated[float, _length("mm", 0.002, 0.3), _METERS] | None = None
    weir_height: Annotated[float, _length("mm", 0.002, 0.3), _METERS] | None = None
    hole_area: Annotated[float, _share(0.02, 0.4)] | None = None
    hole_diameter: Annotated[float, _length("mm", 0.0005, 0.04), _METERS] | None = None
    thickness: Annotated[float, _length("mm", 0.0005, 0.03), _METERS] | None = None
    valve_diameter: Annotated[float, _length("mm", 0.01, 0.2), _METERS] | None = None
    slot_submergence: Annotated[float, _length("mm", 0, 0.3), _METERS] | None = None
    cell_width: Annotated[float, _length("mm", 0.002, 0.3), _METERS] | None = None
