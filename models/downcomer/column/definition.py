"""One column in plain numbers: all that its equations and its first guess are built from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from downcomer.basis.basis import Basis, basis_of
from downcomer.case.schema import COMPUTED, Case
from downcomer.column.inlets import Inlet, feed_inlet, steam_inlet
from downcomer.column.mixture import Mixture, mixture_of
from downcomer.column.specs import list_specs
from downcomer.equations.specs import Spec
from downcomer.errors import InfeasibleError
from downcomer.thermo.flash import State, flash_of
from downcomer.thermo.maths import Array
from downcomer.thermo.protocol import Thermo, latent_heat
from downcomer.trays.contact import FIT, Contact, murphree_equivalent, tray_for
from downcomer.trays.fluids import Fluids
from downcomer.trays.geometry import Geometry
from downcomer.trays.hydraulics import Tray
from downcomer.trays.laws import LAWS


@dataclass(frozen=True, eq=False)
class ColumnDefinition:
    case: Case
    mixture: Mixture
    basis: Basis
    thermo: Thermo
    feeds: tuple[Inlet, ...]
    steam: Inlet | None
    specs: tuple[Spec, ...]
    """One for each degree of freedom. Zero reflux is not among them: it changes the column's form."""
    refluxed: bool
    geometry: Geometry
    pressures: Mapping[int, float]
    """By stage. Where the drops are computed, these are the estimates at which the feeds were flashed."""

    @property
    def trays(self) -> int:
        return self.case.trays

    @property
    def inlets(self) -> list[Inlet]:
        return [*self.feeds, *filter(None, [self.steam])]

    @property
    def at_total_reflux(self) -> bool:
        return self.case.total_reflux is not None

    @property
    def free_draws(self) -> list[int]:
        """The numbers of the side draws whose flows the specs set."""
        return [number for number, draw in enumerate(self.case.side_draws, 1) if draw.flow is None]

    @property
    def has_condenser(self) -> bool:
        return self.case.column.condenser != "none"

    @property
    def has_total_condenser(self) -> bool:
        return self.case.column.condenser == "total"

    @property
    def has_reboiler(self) -> bool:
        return self.case.column.reboiler != "none"

    @property
    def heated(self) -> bool:
        """Whether a reboiler or live steam sends vapor up from the bottom."""
        return self.has_reboiler or self.steam is not None

    @cached_property
    def stages(self) -> range:
        return range(0 if self.has_condenser else 1, self.trays + 1 + self.has_reboiler)

    @cached_property
    def P(self) -> Array:
        return np.array([self.pressures[stage] for stage in self.stages])

    @cached_property
    def contacts(self) -> tuple[Contact, ...]:
        """Entry k is tray k + 1."""
        case = self.case
        if isinstance(case.column.efficiency, float | str) and not case.sections:
            return (case.contact_at(1),) * self.trays
        return tuple(map(case.contact_at, range(1, self.trays + 1)))

    def lone_tray(self, state: State, L: float, V: float, contact: Contact) -> Tray:
        """A tray of this column at a boiling state."""
        T, P, x, y = state.temperature, state.pressure, state.x, state.y
        K = [b / a for a, b in zip(x, y, strict=True)] if min(x) > 0 else self.thermo.k_values(T, P, x)
        return tray_for(Fluids(self.thermo, T, P, x, y, K, L, V), self.geometry, contact)

    @cached_property
    def typical_efficiencies(self) -> list[float]:
        """Murphree's, for first guesses: that of the boiling feed, with a little more liquid and vapor than feed."""
        flow, found = 1.3 * self.feed_flow, dict[str, float]()
        for contact in self.contacts:
            if repr(contact) not in found:
                found[repr(contact)] = murphree_equivalent(
                    self.lone_tray(self.boiling_feed, flow, flow, contact), contact
                )
        return [found[repr(contact)] for contact in self.contacts]

    @cached_property
    def fitting(self) -> bool:
        return any(contact.efficiency == FIT for contact in self.contacts)

    @property
    def computed_drops(self) -> bool:
        return self.case.column.tray_pressure_drop == COMPUTED

    @cached_property
    def sized(self) -> bool:
        """Whether the column has a diameter, and it is not given."""
        known = any(each.law == "vortex" or (self.geometry.type and not each.packed) for each in self.contacts)
        return known and not self.geometry.area

    @cached_property
    def needs_area(self) -> bool:
        """Whether the cross-section enters the equations."""
        return self.computed_drops or any(each.law and LAWS[each.law].needs_diameter for each in self.contacts)

    @cached_property
    def first_wet_tray(self) -> int:
        """Without reflux, the trays above the first source of liquid are dry. Past the last tray if all are."""
        if self.refluxed:
            return 1
        sources = [feed.tray for feed in self.feeds if feed.entering.vapor_fraction < 1]
        sources += [cooler.tray for cooler in self.case.side_duties if cooler.duty < 0]
        sources += [n for n, lost in enumerate(self.heat_losses, 1) if lost]
        sources += [entry.return_tray for entry in self.case.pumparounds or ()]
        return min(sources, default=self.trays + 1)

    @cached_property
    def feed_flow(self) -> float:
        """At total reflux, about the boil-up: a typical flow."""
        if given := self.case.total_reflux:
            molar_mass = self.mixture.total_feed.mass_flow(self.mixture.molar_masses)
            return (
                given.reflux_flow.moles(molar_mass)
                if given.reflux_flow
                else (given.reboiler_duty or 0) / self.latent_heat
            )
        return float(self.mixture.total_feed.flow)

    @cached_property
    def boiling_feed(self) -> State:
        """The mixed feeds at their bubble point at the top's pressure: a typical state, for guesses and scales."""
        return flash_of(self.thermo, self.case.column.pressure, self.mixture.total_feed.z).boiling

    @cached_property
    def latent_heat(self) -> float:
        """A typical one, in J/mol, kept from vanishing near a critical point."""
        state = self.boiling_feed
        return float(max(latent_heat(self.thermo, state.temperature, state.pressure, state.x), 10 * state.temperature))

    @cached_property
    def abundance(self) -> list[float]:
        """Each component's share of the feeds, with water counted in full if there is steam."""
        z = np.array(self.mixture.total_feed.z)
        return list(np.maximum(z, self.steam.stream.z).tolist() if self.steam else z.tolist())

    @cached_property
    def heat_losses(self) -> list[float]:
        """Entry k is tray k + 1."""
        lost = self.case.column.heat_loss or 0.0
        return list(lost) if isinstance(lost, tuple) else [lost / self.trays] * self.trays

    def side_duty(self, tray: int) -> float:
        return sum(entry.duty for entry in self.case.side_duties if entry.tray == tray)


def geometry_of(case: Case) -> Geometry:
    given = {key: value for key, value in case.tray_options or () if value is not None and key != "type"}
    if case.sizing:
        given["f_factor"] = case.sizing.f_factor
    unheated = case.column.reboiler == "none" and case.steam is None
    return Geometry.of_type(case.tray_type, **given, absorber=unheated and case.column.condenser == "none")


def _check_pressure(case: Case, mixture: Mixture) -> None:
    """Refuse at once a pressure that is above every component's critical pressure."""
    highest = max(mixture.components, key=lambda component: component.critical_pressure)
    bottom = case.column.pressure_at(case.trays + (case.column.reboiler != "none"))
    if bottom >= highest.critical_pressure:
        lowest = min(each.vapor_pressure(0.97 * each.critical_temperature) for each in mixture.components)
        where = (
            "column.pressure is"
            if bottom == case.column.pressure
            else "With column.tray_pressure_drop, the bottom is at"
        )
        raise InfeasibleError(
            f"{where} {bottom / 1e5:.4g} bar, and nothing condenses or boils there: that is above the critical "
            f"pressure of every component (the highest is {highest.critical_pressure / 1e5:.4g} bar, "
            f"of {highest.name}). Below {lowest / 1e5:.4g} bar all of them can be liquids."
        )


def define_column(case: Case, pressures: Mapping[int, float] | None = None) -> ColumnDefinition:
    """`pressures` are those of a solved column, by stage."""
    estimated = pressures is None and case.column.tray_pressure_drop == COMPUTED
    pressures = pressures or {stage: case.column.pressure_at(stage) for stage in range(case.trays + 2)}
    if estimated and case.steam and case.steam.pressure:  # an estimate must not be what keeps the steam out
        pressures = {stage: min(P, max(case.steam.pressure, case.column.pressure)) for stage, P in pressures.items()}
    mixture = mixture_of(case)
    _check_pressure(case, mixture)
    basis = basis_of(case, mixture.names, case.column.pressure)
    thermo = basis.thermo(mixture.total_feed.z)
    feeds = tuple(feed_inlet(case, thermo, number, moles, pressures) for number, moles in enumerate(mixture.feeds, 1))
    steam = (
        None if case.steam is None else steam_inlet(case, case.steam, thermo, mixture.pure_water, pressures[case.trays])
    )
    specs = list_specs(case, mixture.names)
    if steam and steam.stream.flow and case.column.reboiler == "none":
        specs.insert(0, Spec.of("steam_flow", steam.stream.flow))
    refluxed = case.column.condenser != "none" and all(spec.target != 0 for spec in specs)
    specs = [spec for spec in specs if spec.target != 0]
    return ColumnDefinition(
        case, mixture, basis, thermo, feeds, steam, tuple(specs), refluxed, geometry_of(case), pressures
    )
