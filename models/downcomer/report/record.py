"""A solved column as plain data: what `--json` prints and `result.json` stores."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from downcomer.column.converge.final_solve import Solution
from downcomer.column.definition import ColumnDefinition
from downcomer.column.inlets import Inlet
from downcomer.column.profile import Profile
from downcomer.column.rating import energy_metrics
from downcomer.column.rating.tray_efficiencies import TrayEfficiencies
from downcomer.equations.stream import Stream
from downcomer.equations.variables import RESOLUTION
from downcomer.report.basis import basis_record, heading
from downcomer.report.tray_record import column_figures, stage_figures, transport_sources


def _by_name(definition: ColumnDefinition, fractions: Any) -> list[dict[str, float]]:
    """For each row. Components that are absent, or too dilute to be resolved, are 0."""
    resolved = np.where(
        np.asarray(fractions) < RESOLUTION * np.array(definition.abundance), 0.0, np.minimum(fractions, 1.0)
    )
    absent = dict.fromkeys(definition.case.components, 0.0)
    return [absent | dict(zip(definition.mixture.names, row, strict=True)) for row in resolved.tolist()]


def stream_record(definition: ColumnDefinition, stream: Stream) -> dict[str, Any]:
    mole_fractions = _by_name(definition, [stream.z])[0]
    masses = {name: z * definition.case.component(name).molar_mass for name, z in mole_fractions.items()}
    molar_mass = sum(masses.values())
    return {
        "flow_mol_s": stream.flow,
        "flow_kg_s": stream.flow * molar_mass,
        "temperature_K": float(stream.T),
        "pressure_Pa": float(stream.P),
        "mole_fractions": mole_fractions,
        "mass_fractions": {name: mass / molar_mass for name, mass in masses.items()},
        "enthalpy_J_mol": stream.h,
    }


def inlet_record(definition: ColumnDefinition, inlet: Inlet, flow: float) -> dict[str, Any]:
    state = inlet.supplied
    stream = stream_record(definition, replace(inlet.stream, flow=flow, T=state.temperature, P=state.pressure))
    return {"tray": inlet.tray, **stream, "vapor_fraction": state.vapor_fraction}


def _stages(efficiencies: TrayEfficiencies) -> list[dict[str, Any]]:
    profile, of_trays = efficiencies.profile, stage_figures(efficiencies)
    definition, P = profile.definition, profile.P
    x, y = _by_name(definition, profile.x), _by_name(definition, profile.y)
    return [
        {
            "stage": stage,
            "temperature_K": float(profile.T_out[row]),
            "pressure_Pa": float(P[row]),
            "liquid_flow_mol_s": float(profile.L[row]),
            "vapor_flow_mol_s": float(profile.V[row]),
            "x": x[row],
            "y": y[row],
            **of_trays[row],
        }
        for row, stage in enumerate(definition.stages)
    ]


def _per_product(profile: Profile) -> dict[str, Any]:
    """What counts for each mole of a product, or from the top feed. At total reflux there is neither."""
    if profile.definition.at_total_reflux:
        return dict.fromkeys(("reflux_ratio", "boilup_ratio", "delta_reflux", "internal_energy_saving")) | {
            "delta_feed": []
        }
    return {
        "reflux_ratio": profile.readings.reflux_ratio,
        "boilup_ratio": profile.readings.boilup_ratio,
        "delta_feed": energy_metrics.delta_feed(profile),
        "delta_reflux": energy_metrics.delta_reflux(profile),
        "internal_energy_saving": energy_metrics.internal_energy_saving(profile),
    }


def column_record(solution: Solution, warnings: Sequence[str]) -> dict[str, Any]:
    """`warnings` are those that arose outside the column's own solve."""
    profile = solution.profile
    definition, column, case = profile.definition, profile.readings, profile.definition.case
    efficiencies, thermo = TrayEfficiencies(profile), basis_record(definition.basis)
    for name, sources in transport_sources(efficiencies).items():
        thermo["components"][name] |= sources

    return {
        **heading(case, case.components),
        "trays": definition.trays,
        "feed_trays": list(case.feed_trays),
        **_per_product(profile),
        "condenser_duty_W": column.condenser_duty,
        "reboiler_duty_W": column.reboiler_duty,
        "steam_flow_mol_s": column.steam,
        "heat_loss_W": sum(definition.heat_losses),
        **column_figures(efficiencies),
        "feeds": [inlet_record(definition, feed, feed.stream.flow) for feed in definition.feeds],
        "steam": inlet_record(definition, definition.steam, column.steam) if definition.steam else None,
        "distillate": stream_record(definition, column.distillate),
        **{f"distillate_{part.phase}": stream_record(definition, part) for part in column.distillate.parts},
        "bottoms": stream_record(definition, column.bottoms),
        "side_draws": [
            {"tray": draw.tray, "phase": draw.phase, **stream_record(definition, stream)}
            for draw, stream in zip(case.side_draws, column.side_draws, strict=True)
        ],
        "pumparounds": [
            {
                "draw_tray": loop.draw_tray,
                "return_tray": loop.return_tray,
                "duty_W": duty,
                **stream_record(definition, stream),
            }
            for loop, (stream, duty) in zip(case.pumparounds or (), profile.pumparounds(), strict=True)
        ],
        "stages": _stages(efficiencies),
        "thermo": thermo,
        "checks": asdict(solution.closure),
        "warnings": [*warnings, *solution.warnings],
        "case": case.with_thermo(model=definition.basis.model).to_mapping(),
    }
