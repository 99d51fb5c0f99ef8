"""The size of the shell."""

import math
from dataclasses import dataclass, replace

import numpy as np

from downcomer.column.definition import ColumnDefinition
from downcomer.column.profile import Profile
from downcomer.column.rating.internals import Internals
from downcomer.costing.bases import CostBasis
from downcomer.trays.contact import Contact, needed_area
from downcomer.trays.geometry import Geometry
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


def shell_dimensions(definition: ColumnDefinition, basis: CostBasis) -> dict[str, float]:
    """Those that follow from the trays alone."""
    depths = [(each.bed_height or definition.geometry.spacing, each.packed) for each in definition.contacts]
    return {
        "height": basis.height(sum(depth for depth, _ in depths)),
        "trays": sum(not packed for _, packed in depths),
        "packed_depth": sum(depth for depth, packed in depths if packed),
    }


def sizing_rule(definition: ColumnDefinition, basis: CostBasis) -> tuple[Geometry, tuple[Contact, ...]]:
    """What `needed_area` is to take on each tray. With no hydraulics, the basis's F-factor or else sieve trays."""
    geometry = replace(definition.geometry, type=definition.geometry.type or "sieve")
    if definition.sized:
        return geometry, definition.contacts
    return replace(geometry, f_factor=geometry.f_factor or basis.F_FACTOR), (Contact(1.0),) * definition.trays


def size_shell(profile: Profile, basis: CostBasis, *, rate: bool = False) -> Size:
    """The diameter that the case gives, or else the least that every tray allows.

    `rate` asks for the flooding even where it does not set the diameter.
    """
    definition, internals = profile.definition, Internals(profile)
    fluids, (geometry, contacts) = internals.fluids, sizing_rule(definition, basis)
    load, capacity = float(np.max(fluids.vapor_volume_flow * np.sqrt(fluids.vapor_density))), Capacity(fluids, geometry)
    if geometry.area:
        area, sized_by = geometry.area, "given"
    else:
        area = float(np.max(internals.needed_areas if definition.sized else needed_area(capacity, contacts[0])))
        by_speed = definition.sized and not internals.real_trays.any()
        sized_by = "f_factor" if geometry.f_factor else "vapor speed" if by_speed else "flooding"
    flooding = None
    if rate or sized_by == "flooding":
        counted = internals.real_trays if internals.real_trays.any() else slice(None)
        flooding = float((fluids.vapor_volume_flow / capacity.flooding_speed)[counted].max() / area)
    f_factor = geometry.f_factor if sized_by == "f_factor" and geometry.f_factor else load / area
    return Size(
        math.sqrt(4 * area / math.pi), shell_dimensions(definition, basis)["height"], f_factor, sized_by, flooding
    )
