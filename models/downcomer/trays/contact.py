"""How well one tray works: its efficiency, and the cross-section that its fluids need."""

from dataclasses import dataclass

import numpy as np

from downcomer.thermo.maths import Value
from downcomer.trays import efficiency
from downcomer.trays.fluids import Fluids
from downcomer.trays.geometry import Geometry
from downcomer.trays.hydraulics import Capacity, Tray
from downcomer.trays.laws import LAWS, VORTEX_SPEED

FIT = "fit"
USUAL_EFFICIENCY = 0.7
"""Where a fit starts."""


@dataclass(frozen=True)
class Contact:
    """How near one tray, or one segment of a packed bed, brings its phases to equilibrium."""

    efficiency: float | str | dict[str, float]
    """One number, a name, or numbers by component. For a packed segment, the theoretical stages in it."""
    kind: str = "murphree"
    hetp: float | None = None

    @property
    def law(self) -> str | None:
        return self.efficiency if isinstance(self.efficiency, str) and self.efficiency != FIT else None

    @property
    def packed(self) -> bool:
        return self.hetp is not None or self.law == "vortex"

    @property
    def computed(self) -> bool:
        """Whether its efficiency depends on its own flows."""
        return self.law is not None or (self.hetp is not None and self.efficiency != 1)

    @property
    def given(self) -> float | None:
        """Its efficiency, where that is one number whatever its flows."""
        return self.efficiency if isinstance(self.efficiency, float) and not self.computed else None

    @property
    def bed_height(self) -> float | None:
        """Of packing that is known by its HETP."""
        return self.hetp * self.efficiency if self.hetp and isinstance(self.efficiency, float) else None


def needed_area(capacity: Capacity, contact: Contact) -> Value:
    """The least cross-section for this tray. Packing that is known only by its HETP asks for none."""
    fluids, geometry = capacity.fluids, capacity.geometry
    if geometry.f_factor:
        return fluids.vapor_volume_flow * fluids.vapor_density**0.5 / geometry.f_factor
    if contact.packed:
        return fluids.vapor_volume_flow / VORTEX_SPEED if contact.law == "vortex" else 0.0
    return fluids.vapor_volume_flow / (geometry.flooding * capacity.flooding_speed)


def computed_efficiency(tray: Tray, contact: Contact) -> Value:
    """Murphree's vapor efficiency, of a contact that is `computed`."""
    if contact.law:
        return LAWS[contact.law](tray)
    return efficiency.murphree_from_overall(contact.efficiency, tray.fluids.stripping_factor)


def tray_for(fluids: Fluids, geometry: Geometry, contact: Contact) -> Tray:
    """In the given diameter, or else in the one that these fluids need by themselves."""
    wanted = contact.law and LAWS[contact.law].needs_diameter
    return Tray(fluids, geometry, wanted and (geometry.area or needed_area(Capacity(fluids, geometry), contact)))


def murphree_equivalent(tray: Tray, contact: Contact) -> float:
    """Other definitions are converted as if both lines were straight, and those by component are averaged."""
    if contact.computed:
        return float(computed_efficiency(tray, contact))
    given = contact.efficiency
    if isinstance(given, dict):
        given = float(np.mean(list(given.values())))
    value = USUAL_EFFICIENCY if isinstance(given, str) else given
    if contact.kind == "murphree":
        return value
    return efficiency.as_murphree(contact.kind, value, tray.fluids.stripping_factor)
