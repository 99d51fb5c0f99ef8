"""Flows by constant molar overflow, for first guesses only."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from downcomer.case.schema import FREE
from downcomer.column.definition import ColumnDefinition
from downcomer.solver.template import Vector


@dataclass(frozen=True)
class Flows:
    """By stage, as in a profile, but all the distillate stands in `V[0]`, whatever its phase."""

    L: Vector
    V: Vector
    steam: float


def _cooling(definition: ColumnDefinition, kelvins: float) -> float:
    """The vapor that a mole of the feed's liquid condenses, if it is this far below its bubble point."""
    T, P, x = definition.boiling_feed.temperature, definition.boiling_feed.pressure, definition.boiling_feed.x
    cooled = definition.thermo.liquid_enthalpy(T - np.clip(kelvins, 0, T / 2), P, x, T)
    return float(definition.thermo.liquid_enthalpy(T, P, x) - cooled) / definition.latent_heat


class ConstantOverflow:
    """What each stage adds to the liquid and to the vapor. The share `sensible` of a feed's cold or heat counts."""

    def __init__(self, definition: ColumnDefinition, sensible: float = 1.0) -> None:
        self.definition = definition
        first, count = definition.stages[0], len(definition.stages)
        self.drawn = {"liquid": np.zeros(count), "vapor": np.zeros(count)}
        self.fed, boiled = np.zeros(count), np.zeros(count)
        molar_mass = float(np.dot(definition.mixture.total_feed.z, definition.mixture.molar_masses))
        self.draw_flows = [draw.flow.moles(molar_mass) if draw.flow else 0.0 for draw in definition.case.side_draws]
        for draw, flow in zip(definition.case.side_draws, self.draw_flows, strict=True):
            self.drawn[draw.phase][draw.tray - first] += flow
        boiled[1 - first : definition.trays + 1 - first] -= np.array(definition.heat_losses) / definition.latent_heat
        for side in definition.case.side_duties:
            boiled[side.tray - first] += side.duty / definition.latent_heat
        self.loops = [(entry, entry.flow.moles(molar_mass)) for entry in definition.case.pumparounds or ()]
        pumped = np.zeros(count)
        for entry, flow in self.loops:
            pumped[entry.return_tray - first] += flow
            pumped[entry.draw_tray - first] -= flow
            cooled = flow * _cooling(
                definition, definition.boiling_feed.temperature - (entry.return_temperature or np.inf)
            )
            boiled[entry.return_tray - first] += (entry.duty or 0.0) / definition.latent_heat - cooled
        for feed in definition.feeds:
            state = feed.entering
            self.fed[feed.tray - first] += feed.stream.flow
            excess = state.vapor_fraction + sensible * (feed.superheat - feed.subcooling) / definition.latent_heat
            boiled[feed.tray - first] += feed.stream.flow * excess
        self.added_steam = definition.steam.stream.flow if definition.steam and definition.has_reboiler else 0.0
        self.fed[definition.trays - first] += self.added_steam
        boiled[definition.trays - first] += self.added_steam
        self.to_liquid = self.fed + pumped - boiled - self.drawn["liquid"]
        self.to_vapor = boiled - self.drawn["vapor"]

        state, options = definition.boiling_feed, definition.case.column
        cooling = options.reflux_subcooling or max(state.temperature - 10 - (options.reflux_temperature or np.inf), 0)
        self.reflux_gain = _cooling(definition, cooling)
        """Vapor condensed on tray 1 for each mole of reflux."""
        share = options.distillate_vapor_fraction
        self.vented = float(options.condenser != "total") if share is None else 0.5 if share == FREE else float(share)
        """The share of the distillate that is vapor."""

    def drawing(self, flows: Mapping[int, float]) -> Self:
        """With these flows, by number, for the side draws that have none."""
        drawing = copy.deepcopy(self, {id(self.definition): self.definition}) if flows else self
        for number, flow in flows.items():
            draw = self.definition.case.side_draws[number - 1]
            drawing.draw_flows[number - 1], row = flow, draw.tray - self.definition.stages[0]
            drawing.drawn[draw.phase][row] += flow
            (drawing.to_liquid if draw.phase == "liquid" else drawing.to_vapor)[row] -= flow
        return drawing

    @property
    def products(self) -> float:
        """What is fed and not drawn off the side: distillate plus bottoms, less any steam that the specs set."""
        return float(self.fed.sum() - self.drawn["liquid"].sum() - self.drawn["vapor"].sum())

    def flows(self, reflux_ratio: float, distillate: float) -> Flows:
        """An unheated column ignores `distillate`, and one without reflux ignores `reflux_ratio`."""
        definition = self.definition
        R = reflux_ratio if definition.refluxed else 0.0
        D = distillate if definition.heated else self.to_vapor.sum() / (1 + R * (1 + self.reflux_gain))
        to_liquid, to_vapor = self.to_liquid.copy(), self.to_vapor.copy()
        if definition.has_condenser:
            to_liquid[:2] += R * D, R * D * self.reflux_gain
            to_vapor[:2] -= R * D, R * D * self.reflux_gain
        L = np.cumsum(to_liquid)
        rising = D - np.cumsum(to_vapor)  # into each stage from below
        V = np.append(D, rising[:-1])
        if definition.has_reboiler:
            L[-1] -= V[-1]
            return Flows(L, V, self.added_steam)
        return Flows(L, V, float(rising[-1]) if definition.steam else 0.0)

    def margin(self, flows: Flows, *, products: bool = True) -> float:
        """The smallest of the flows that must be positive, with or without the distillate and the bottoms."""
        wet = 0 if self.definition.refluxed else self.definition.first_wet_tray - self.definition.stages[0]
        L, V = (flows.L[wet:], flows.V) if products else (flows.L[wet:-1], flows.V[1:])
        return float(np.min([*L, *V, flows.steam if self.definition.steam else np.inf]))
