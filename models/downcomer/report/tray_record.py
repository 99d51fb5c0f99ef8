"""The efficiencies and the hydraulics of a solved column's trays, as plain data."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from downcomer.case.tray_rules import USED_BY
from downcomer.column.rating.tray_efficiencies import TrayEfficiencies
from downcomer.thermo.maths import Value
from downcomer.thermo.transport import ESTIMATORS, transport_property
from downcomer.trays.interface import area_on, bubble_diameter

_PROPERTIES = {
    "liquid_density": "kg_m3",
    "vapor_density": "kg_m3",
    "liquid_viscosity": "Pa_s",
    "vapor_viscosity": "Pa_s",
    "surface_tension": "N_m",
    "liquid_diffusivity": "m2_s",
    "vapor_diffusivity": "m2_s",
}
_SHARES = ("passes", "foaming_factor", "downcomer_area", "hole_area")


def _numbers(values: Value) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _uses_properties(efficiencies: TrayEfficiencies) -> bool:
    return bool(efficiencies.definition.geometry.type or efficiencies.definition.case.laws)


def _hydraulics_by_tray(efficiencies: TrayEfficiencies) -> dict[str, Value]:
    definition, trays = efficiencies.definition, efficiencies.internals.trays
    area = area_on(trays)
    found = {
        "flooding_fraction": trays.flooding,
        "weep_ratio": trays.weep_ratio,
        "entrainment": trays.entrainment,
        "downcomer_backup_m": trays.backup,
        "pressure_drop_Pa": trays.pressure_drop,
        "liquid_height_m": trays.liquid_height,
        "gas_holdup": trays.gas_holdup,
        "interfacial_area_m2_m2": area,
        "bubble_diameter_m": bubble_diameter(trays.gas_holdup, trays.liquid_height, area),
    }
    known = efficiencies.internals.real_trays & (np.arange(1, definition.trays + 1) >= definition.first_wet_tray)
    return {key: np.where(known, np.nan if values is None else values, np.nan) for key, values in found.items()}


def stage_figures(efficiencies: TrayEfficiencies) -> list[dict[str, Any]]:
    """By stage, and with the same keys for each: None where a figure does not apply."""
    definition = efficiencies.definition
    arrays = {"efficiency": efficiencies.vapor, "liquid_efficiency": efficiencies.liquid}
    if definition.geometry.type:
        arrays |= _hydraulics_by_tray(efficiencies)
    if _uses_properties(efficiencies):
        arrays |= {f"{name}_{unit}": getattr(efficiencies.internals.fluids, name) for name, unit in _PROPERTIES.items()}
    columns = [_numbers(values + np.zeros(definition.trays)) for values in arrays.values()]
    trays: list[dict[str, Any]] = [dict(zip(arrays, row, strict=True)) for row in zip(*columns, strict=True)]
    end: dict[str, Any] = dict.fromkeys(arrays) | {"efficiency": 1.0, "liquid_efficiency": 1.0}
    if any(isinstance(contact.efficiency, dict) or contact.kind != "murphree" for contact in definition.contacts):
        absent = dict.fromkeys(definition.case.components)
        for tray, values in zip(trays, efficiencies.by_component, strict=True):
            tray["component_efficiencies"] = absent | dict(zip(definition.mixture.names, _numbers(values), strict=True))
        end["component_efficiencies"] = absent | dict.fromkeys(definition.mixture.names, 1.0)
    return [end] * definition.has_condenser + trays + [end] * definition.has_reboiler


def _geometry(efficiencies: TrayEfficiencies) -> dict[str, Any]:
    """The dimensions that this column's correlations use."""
    geometry, laws = efficiencies.definition.geometry, efficiencies.definition.case.laws
    used = ["spacing", "foaming_factor", "hole_area"] if geometry.type else []
    used += [key for key, types in USED_BY.items() if geometry.type in types]
    used += ["slot_submergence"] * (geometry.type == "bubble-cap" or "kafarov" in laws)
    used += ["cell_width"] * ("vortex" in laws)
    return {key if key in _SHARES else f"{key}_m": value for key, value in asdict(geometry).items() if key in used}


def _hydraulics(efficiencies: TrayEfficiencies) -> dict[str, Any] | None:
    definition, internals = efficiencies.definition, efficiencies.internals
    if not (definition.sized or definition.geometry.area):
        return None
    real = internals.real_trays
    flooding = np.where(real, internals.trays.flooding, 0.0) if real.any() else None
    basis = "f_factor" if definition.geometry.f_factor else "flooding" if real.any() else "vapor speed"
    return {
        "tray_type": definition.geometry.type if real.any() else None,
        "diameter_m": float(internals.trays.diameter),
        "sized_by": basis if definition.sized else None,
        "flooding_fraction": None if flooding is None else float(flooding.max()),
        "limiting_tray": None if flooding is None else int(flooding.argmax()) + 1,
        "pressure_drop_Pa": None if flooding is None else float(internals.trays.pressure_drop[real].sum()),
        **_geometry(efficiencies),
    }


def column_figures(efficiencies: TrayEfficiencies) -> dict[str, Any]:
    definition = efficiencies.definition
    packed = [each.bed_height or 0.0 for each in definition.contacts]
    return {
        "overall_efficiency": efficiencies.overall,
        "fitted_efficiency": efficiencies.profile.fitted_efficiency,
        "surface_tension_class": efficiencies.surface_tension_class,
        "packed_height_m": sum(packed) or None,
        "hydraulics": _hydraulics(efficiencies),
    }


def transport_sources(efficiencies: TrayEfficiencies) -> dict[str, dict[str, str]]:
    """By component, of the properties that a prediction or the hydraulics used."""
    mixture, keys = efficiencies.definition.mixture, ESTIMATORS if _uses_properties(efficiencies) else ()
    return {
        name: {key: transport_property(component, key).source for key in keys}
        for name, component in zip(mixture.names, mixture.components, strict=True)
    }
