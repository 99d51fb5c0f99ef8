"""Flooding, entrainment, froth, pressure drop, weeping and downcomer backup. Heads are in meters of clear liquid.

The sources are listed in docs/trays.md.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from downcomer.thermo.maths import Value, at_least, exp, within
from downcomer.trays.fluids import Fluids
from downcomer.trays.geometry import Geometry

GRAVITY = 9.81
"""As in the correlations' own worked examples."""
INCH, FOOT = 0.0254, 0.3048
MOST_WEIR_LOAD = 0.025
"""m3/s for each meter of weir. Above it a tray gets another pass."""
MOST_PASSES = 4
_SLOT_HEIGHT, _SLOTS_PER_RISER = 0.032, 1.7


def capacity_factor(flow_parameter: Value, spacing: float) -> Value:
    """Fair's flooding chart at 20 mN/m, in m/s, as fitted by Lygeros and Magoulas (1986)."""
    return 0.0105 + 8.127e-4 * (1000 * spacing) ** 0.755 * exp(-1.463 * flow_parameter**0.842)


def entrainment(flow_parameter: Value, flooding: Value) -> Value:
    """A fit of Fair's chart: the entrained liquid's share of all the liquid that goes down."""
    return exp(-(6.692 + 1.956 * flooding) * flow_parameter ** (0.654 * flooding - 0.132))


def weir_crest(weir_load: Value) -> Value:
    """Francis's formula, from the flow for each meter of weir."""
    return 0.75 * weir_load ** (2 / 3)


def froth_density(capacity: Value) -> Value:
    """The liquid's share of the froth, by Bennett, Agrawal and Cook (1983), from u sqrt(rho_V / (rho_L - rho_V))."""
    return exp(-12.55 * capacity**0.91)


def bennett_height(density: Value, weir_height: float, weir_load: Value) -> Value:
    return density * (weir_height + (0.5 + 0.438 * math.exp(-137.8 * weir_height)) * (weir_load / density) ** (2 / 3))


def orifice_head(hole_speed: Value, density_ratio: Value, geometry: Geometry) -> Value:
    """The dry drop of a perforated plate. `density_ratio` is the fluid's over the liquid's."""
    coefficient = 0.74 * geometry.hole_area + math.exp(
        0.29 * min(geometry.thickness / geometry.hole_diameter, 1.2) - 0.56
    )
    return 0.051 * (hole_speed / coefficient) ** 2 * density_ratio


def valve_head(hole_speed: Value, vapor_density: Value, liquid_density: Value, thickness: float) -> Value:
    """Glitsch's dry drop for flat steel valves of 1.5 mm: the larger of those for partly and for fully open valves."""
    dynamic = (hole_speed / FOOT) ** 2 * vapor_density / liquid_density
    fully_open = float(np.interp(thickness / INCH, [0.074, 0.104, 0.134, 0.187, 0.25], [1.18, 0.95, 0.86, 0.67, 0.61]))
    return INCH * at_least(1.35 * 0.06 * 7850 / liquid_density + 0.2 * dynamic, fully_open * dynamic)


def cap_head(riser_speed: Value, buoyancy: Value, coefficient: float = 0.515) -> Value:
    """Bolles's drop through a cap's riser and annulus. `buoyancy` is rho_V / (rho_L - rho_V)."""
    return INCH * coefficient * buoyancy * (riser_speed / FOOT) ** 2


def slot_opening(slot_speed: Value, buoyancy: Value, slot_height: float = _SLOT_HEIGHT) -> Value:
    """Bolles's, for rectangular slots."""
    return slot_height * (slot_speed / FOOT * (buoyancy * INCH / slot_height) ** 0.5 / 0.79) ** (2 / 3)


def weep_speed(depth: Value, hole_diameter: float, vapor_density: Value) -> Value:
    """Eduljee's least speed in a sieve tray's holes. His chart of K2 against the depth is fitted within 0.1."""
    return (
        33.3 - 22.7 / (1000 * at_least(depth, 0.015)) ** 0.5 - 0.9 * (25.4 - 1000 * hole_diameter)
    ) / vapor_density**0.5


@dataclass(frozen=True)
class Capacity:
    """What does not depend on the diameter."""

    fluids: Fluids
    geometry: Geometry

    @cached_property
    def buoyancy(self) -> Value:
        return self.fluids.vapor_density / (self.fluids.liquid_density - self.fluids.vapor_density)

    @cached_property
    def flow_parameter(self) -> Value:
        fluids = self.fluids
        ratio = (fluids.liquid_volume_flow + 1e-100) / (fluids.vapor_volume_flow + 1e-100)
        return ratio * (fluids.liquid_density / fluids.vapor_density) ** 0.5

    @cached_property
    def charted_flow_parameter(self) -> Value:
        return within(self.flow_parameter, 0.005, 3.0)

    @cached_property
    def flooding_speed(self) -> Value:
        """On the whole cross-section."""
        geometry = self.geometry
        holes = min(5 * geometry.hole_area + 0.5, 1.0)
        chart = (
            capacity_factor(self.charted_flow_parameter, geometry.spacing) * (self.fluids.surface_tension / 0.02) ** 0.2
        )
        return geometry.foaming_factor * holes * (1 - geometry.downcomer_area) * chart / self.buoyancy**0.5


@dataclass(frozen=True)
class Tray(Capacity):
    """A tray in a column whose cross-section is `area`.

    All but `flooding` is worked out at loads that are kept between 1 and 130 % of flood, and to four times the usual
    limit on the weir, so that the equations have a value at any flows that a search passes through.
    """

    area: Value

    @cached_property
    def diameter(self) -> Value:
        return (4 / math.pi * self.area) ** 0.5

    @cached_property
    def flooding(self) -> Value:
        return self.fluids.vapor_volume_flow / (self.area * self.flooding_speed)

    @cached_property
    def _bounded_flooding(self) -> Value:
        return within(self.flooding, 0.01, 1.3)

    @cached_property
    def speed(self) -> Value:
        """The vapor's, on the whole cross-section."""
        return self._bounded_flooding * self.flooding_speed

    @cached_property
    def active_speed(self) -> Value:
        return self.speed / (1 - 2 * self.geometry.downcomer_area)

    @cached_property
    def hole_speed(self) -> Value:
        return self.active_speed / self.geometry.hole_area

    @cached_property
    def f_factor(self) -> Value:
        """On the active area."""
        return self.active_speed * self.fluids.vapor_density**0.5

    @cached_property
    def liquid_speed(self) -> Value:
        """Its volume flow over the whole cross-section."""
        return within(self.fluids.liquid_volume_flow / self.area, 1e-6, 0.2)

    @cached_property
    def true_weir_load(self) -> Value:
        """Each pass counts with the length of a side weir."""
        return self.fluids.liquid_volume_flow / (self.geometry.passes * self.geometry.weir_share * self.diameter)

    @cached_property
    def weir_load(self) -> Value:
        return within(self.true_weir_load, 1e-6, 4 * MOST_WEIR_LOAD)

    @cached_property
    def crest(self) -> Value:
        return weir_crest(self.weir_load)

    @cached_property
    def entrainment(self) -> Value:
        return entrainment(self.charted_flow_parameter, self._bounded_flooding)

    @cached_property
    def gas_holdup(self) -> Value:
        return 1 - froth_density(self.active_speed * self.buoyancy**0.5)

    @cached_property
    def _shared_holes(self) -> tuple[Value, Value]:
        """A dual-flow tray's dry drop and liquid height.

        The liquid's head must overcome the vapor's drop and its own through the holes. The two share the holes in
        the way that takes the least head.
        """
        geometry, fluids = self.geometry, self.fluids
        vapor = orifice_head(self.hole_speed, fluids.vapor_density / fluids.liquid_density, geometry) ** (1 / 3)
        both = vapor + orifice_head(self.liquid_speed / geometry.hole_area, 1.0, geometry) ** (1 / 3)
        return vapor * both**2, both**3

    @cached_property
    def liquid_height(self) -> Value:
        geometry = self.geometry
        if geometry.type == "dual-flow":
            return self._shared_holes[1]
        if geometry.type == "valve":  # Glitsch's
            return 0.4 * geometry.weir_height + 0.4 / 0.48 * self.crest
        return bennett_height(1 - self.gas_holdup, geometry.weir_height, self.weir_load)

    @cached_property
    def _slot_opening(self) -> Value:
        return slot_opening(self.hole_speed / _SLOTS_PER_RISER, self.buoyancy)

    @cached_property
    def head(self) -> Value:
        """The vapor's whole loss across the tray."""
        geometry, fluids = self.geometry, self.fluids
        if geometry.type == "bubble-cap":
            seal = max(geometry.slot_submergence - _SLOT_HEIGHT / 2, 0.0)
            return cap_head(self.hole_speed, self.buoyancy) + self._slot_opening + seal + self.crest
        if geometry.type == "valve":
            return (
                valve_head(self.hole_speed, fluids.vapor_density, fluids.liquid_density, geometry.thickness)
                + self.liquid_height
            )
        bubbling = 6 * fluids.surface_tension / (GRAVITY * fluids.liquid_density * geometry.hole_diameter)
        if geometry.type == "dual-flow":
            return self._shared_holes[0] + self.liquid_height + bubbling
        return (
            orifice_head(self.hole_speed, fluids.vapor_density / fluids.liquid_density, geometry)
            + self.liquid_height
            + bubbling
        )

    @cached_property
    def pressure_drop(self) -> Value:
        return GRAVITY * self.fluids.liquid_density * self.head

    @property
    def weep_ratio(self) -> Value | None:
        """The vapor flow over the least at which the tray holds its liquid, or at which its caps bubble steadily."""
        geometry, fluids = self.geometry, self.fluids
        if geometry.type == "dual-flow":  # it is meant to weep
            return None
        if geometry.type == "bubble-cap":
            return (self._slot_opening / (0.5 * INCH)) ** 1.5
        depth = geometry.weir_height + self.crest
        if geometry.type == "valve":  # Glitsch's table of leak points, fitted within 3 %
            return (
                self.hole_speed
                / FOOT
                * (fluids.vapor_density / fluids.liquid_density) ** 0.5
                / (0.35 * (depth / INCH) ** 0.61)
            )
        return self.hole_speed / weep_speed(depth, geometry.hole_diameter, fluids.vapor_density)

    @property
    def backup(self) -> Value | None:
        """The clear liquid in the downcomer. The liquid leaves it through the gap under its apron."""
        geometry = self.geometry
        if not geometry.has_downcomers:
            return None
        speed = at_least(self.weir_load / geometry.downcomer_clearance, self.liquid_speed / geometry.downcomer_area)
        return geometry.weir_height + self.crest + self.head + 0.166 * speed**2
