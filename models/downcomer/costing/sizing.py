"""The size of the shell."""

import math
from dataclasses import dataclass, replace

import numpy as np

from downcomer.column.definition import ColumnDefinition
from downcomer.column.profile import Profile
from downcomer.column.rating.internals import Internals
from downcomer.trays.contact import Contact, needed_area
from downcomer.trays.hydraulics import Capacity


@dataclass(frozen=True)
class Size:
    diameter_m: float
    height_m: float
    f_factor: float
    """The highest on any tray, in Pa^0.5."""
    sized_by: str
    """flooding, f_factor, vapor speed, or given"""
    flooding_fraction: float | None = None
    """The highest on any tray. None where no flooding was worked out."""


def active_height(definition: ColumnDefinition) -> float:
    """Of the trays and the packing alone."""
    return sum(contact.bed_height or definition.geometry.spacing for contact in definition.contacts)


def size_shell(profile: Profile, height: float, f_factor: float | None = None, *, rate: bool = False) -> Size:
    """The diameter that the case gives, or else the least that every tray allows.

    Where the case has no hydraulics, that is by `f_factor` or else as for sieve trays. `rate` asks for the flooding
    even where it does not set the diameter.
    """
    definition, internals = profile.definition, Internals(profile)
    fluids, geometry = internals.fluids, definition.geometry
    load = float(np.max(fluids.vapor_volume_flow * np.sqrt(fluids.vapor_density)))
    capacity = Capacity(fluids, geometry if geometry.type else replace(geometry, type="sieve"))
    f_factor = geometry.f_factor or (None if definition.sized else f_factor)
    if geometry.area or f_factor:
        area, basis = geometry.area or load / (f_factor or 1.0), "given" if geometry.area else "f_factor"
    elif definition.sized and not internals.real_trays.any():
        area, basis = float(internals.needed_areas.max()), "vapor speed"
    else:
        needed = internals.needed_areas if definition.sized else needed_area(capacity, Contact(1.0))
        area, basis = float(np.max(needed)), "flooding"
    flooding = None
    if rate or basis == "flooding":
        counted = internals.real_trays if internals.real_trays.any() else slice(None)
        flooding = float((fluids.vapor_volume_flow / capacity.flooding_speed)[counted].max() / area)
    return Size(
        math.sqrt(4 * area / math.pi),
        height,
        f_factor if basis == "f_factor" and f_factor else load / area,
        basis,
        flooding,
    )
