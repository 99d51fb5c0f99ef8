"""Reasons why a column cannot exist that show without solving it."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from downcomer import shown
from downcomer.column import messages
from downcomer.column.definition import ColumnDefinition
from downcomer.column.diagnose.physical_limits import supercritical
from downcomer.column.initialize.total_reflux import heat_removed
from downcomer.equations.specs import Spec
from downcomer.thermo.azeotropes import Azeotrope, binary_azeotropes


@dataclass(frozen=True)
class Infeasibility:
    """Why a column cannot exist, and what a search over designs can make of that."""

    message: str
    final: bool = False
    """No other trays or feed trays would help."""
    fewest_trays: int | None = None
    too_easy: bool = False
    shortfall: float | None = None
    """By how much the nearest column misses a spec, on the log scale of its level."""


def missing_phase(definition: ColumnDefinition) -> str | None:
    """Why some tray is bound to have no liquid or no vapor."""
    boiling = definition.boiling_feed
    if reason := supercritical(definition, "The feed", boiling.temperature, boiling.pressure, np.array(boiling.x)):
        return reason
    if (subcooling := definition.case.column.reflux_subcooling or 0) >= boiling.temperature:
        return (
            f"column.reflux_subcooling = {subcooling:g} K would take the reflux below absolute zero, for even the feed "
            f"boils at {boiling.temperature:.0f} K. It is a difference; for a temperature, use reflux_temperature."
        )
    if definition.first_wet_tray > definition.trays:
        return (
            "No liquid reaches any tray: there is no reflux, and every feed is a vapor. "
            "Add a condenser with a reflux_ratio above 0, or give a feed a vapor_fraction below 1."
        )
    for number, draw in enumerate(definition.case.side_draws, 1):
        if draw.phase == "liquid" and (draw.flow is None or draw.flow.value) and draw.tray < definition.first_wet_tray:
            return (
                f"side_draws.{number} takes liquid from tray {draw.tray}, which is dry: there is no reflux, and the "
                f"first liquid is on tray {definition.first_wet_tray}. Move the draw to that tray or below, "
                "or add reflux."
            )
    if pot := definition.case.total_reflux:
        removed = max(np.cumsum(heat_removed(definition)[::-1]))
        if pot.reboiler_duty and pot.reboiler_duty <= removed:
            return (
                f"total_reflux.reboiler_duty = {shown.duty(pot.reboiler_duty)} sends no vapor to the condenser, for "
                f"the trays give off {shown.duty(removed)} on the way. Give more than that."
            )
    if definition.heated:
        return None
    sources = [feed.tray for feed in definition.feeds if feed.entering.vapor_fraction > 0]
    sources += [entry.tray for entry in definition.case.side_duties if entry.duty > 0]
    if not sources:
        return (
            "No vapor rises: there is no reboiler and no steam, and every feed is a liquid. "
            f'Set column.reboiler = "partial", add [steam], or put a vapor feed on tray {definition.trays}.'
        )
    if max(sources) < definition.trays:
        return (
            f"No vapor reaches the trays below tray {max(sources)}: there is no reboiler and no steam. "
            f"Move the vapor feed to tray {definition.trays}, set column.trays = {max(sources)}, or add a reboiler."
        )
    return None


def _as_spec(definition: ColumnDefinition, spec: Spec, pair: tuple[int, int], x: float) -> float:
    """What a purity spec reads in a mixture of the pair, with the mole fraction x of its first component."""
    masses = definition.mixture.molar_masses
    amounts = {i: share * (masses[i] if spec.by_mass else 1) for i, share in zip(pair, (x, 1 - x), strict=True)}
    return amounts[spec.components[0]] / sum(amounts.values())


def _name_azeotrope(definition: ColumnDefinition, pair: tuple[int, int], azeotrope: Azeotrope, pressure: float) -> str:
    first, second = (definition.mixture.names[i] for i in pair)
    return (
        f"the {first}-{second} azeotrope, at a mole fraction of {azeotrope.x:.4f} {first} and "
        f"{shown.temperature(azeotrope.temperature)} at {shown.pressure(pressure)}"
    )


def beyond_azeotrope(definition: ColumnDefinition) -> str | None:
    """For a binary whose feeds are all on one side of an azeotrope, a purity on the other side."""
    if len(definition.mixture.names) != 2:
        return None
    streams = [inlet.stream for inlet in definition.inlets] or [definition.mixture.total_feed]
    pressures = definition.P[[0, -1]].tolist()
    for spec in (spec for spec in definition.specs if spec.is_purity):
        pair = (spec.components[0], 1 - spec.components[0])
        fed = [_as_spec(definition, spec, pair, stream.z[pair[0]]) for stream in streams]
        barriers = []
        for pressure in pressures:  # the azeotrope moves with pressure, so it must bar the way at both ends
            for azeotrope in binary_azeotropes(definition.thermo, pressure, *pair):
                limit = _as_spec(definition, spec, pair, azeotrope.x)
                if all((limit - z) * (spec.target - limit) > 0 for z in fed):
                    barriers.append((azeotrope, limit))
                    break
        if len(barriers) == len(pressures):
            end = int(spec.place == "bottoms")
            azeotrope, limit = barriers[end]
            return (
                f"{messages.statement(spec)} lies beyond "
                f"{_name_azeotrope(definition, pair, azeotrope, pressures[end])}. "
                "No number of trays and no reflux crosses it: "
                f"ask for {'less' if spec.target > limit else 'more'} than {limit:.4f}."
            )
    return None


def azeotropes_of(definition: ColumnDefinition, spec: Spec) -> list[str]:
    """The binary azeotropes that a spec's component forms with the others."""
    pressure = definition.case.column.pressure
    pairs = [
        pair for pair in combinations(range(len(definition.mixture.names)), 2) if len({*pair} & {*spec.components}) == 1
    ]
    return [
        _name_azeotrope(definition, pair, found, pressure)
        for pair in pairs
        for found in binary_azeotropes(definition.thermo, pressure, *pair)
    ]
