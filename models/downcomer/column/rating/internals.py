"""The trays of a profile, all at once: their fluids, the column's cross-section, and the efficiencies that follow."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.profile import Profile
from downcomer.equations.stream import PHASES
from downcomer.solver.template import Vector
from downcomer.thermo.maths import Value
from downcomer.trays.contact import Contact, computed_efficiency, needed_area
from downcomer.trays.fluids import Fluids
from downcomer.trays.hydraulics import MOST_PASSES, MOST_WEIR_LOAD, Capacity, Tray


class Internals:
    """Entry k of each array is tray k + 1."""

    def __init__(self, profile: Profile) -> None:
        self.definition, self._profile = profile.definition, profile

    @cached_property
    def fluids(self) -> Fluids:
        definition, profile = self.definition, self._profile
        rows = profile.tray_rows
        x, y, K = (list(each[rows].T) for each in (profile.x, profile.y, profile.k_values()))
        T, P = profile.T_out[rows], profile.P[rows]
        return Fluids(definition.thermo, T, P, x, y, K, *map(profile.leaving, PHASES))

    def _by_contact(self, formula: Callable[[Contact], Value]) -> Vector:
        """A formula is worked out once for all the trays that share a law."""
        found: dict[str, Vector] = {}
        values, first = np.empty(self.definition.trays), 0
        for contact, run in groupby(self.definition.contacts):
            if repr(contact) not in found:
                found[repr(contact)] = formula(contact) + np.zeros(self.definition.trays)
            last = first + len(list(run))
            values[first:last], first = found[repr(contact)][first:last], last
        return values

    @cached_property
    def needed_areas(self) -> Vector:
        capacity = Capacity(self.fluids, self.definition.geometry)
        return self._by_contact(lambda contact: needed_area(capacity, contact))

    @cached_property
    def trays(self) -> Tray:
        geometry = self.definition.geometry
        return Tray(
            self.fluids, geometry, geometry.area or (float(self.needed_areas.max()) if self.definition.sized else 1.0)
        )

    @cached_property
    def efficiencies(self) -> Vector:
        """NaN where it is not computed."""
        return self._by_contact(
            lambda contact: computed_efficiency(self.trays, contact) if contact.computed else np.nan
        )

    @cached_property
    def real_trays(self) -> Value:
        """Which are not packing."""
        return np.array(
            [self.definition.geometry.type is not None and not contact.packed for contact in self.definition.contacts]
        )


def _passes_needed(profile: Profile) -> int:
    definition = profile.definition
    stated = definition.case.tray_options and definition.case.tray_options.passes
    if stated or definition.geometry.type is None or not definition.geometry.has_downcomers:
        return definition.geometry.passes
    internals = Internals(profile)
    load = np.max(internals.trays.true_weir_load * internals.real_trays) * definition.geometry.passes
    return max(min(math.ceil(load / MOST_WEIR_LOAD), MOST_PASSES), definition.geometry.passes)


def revised_definition(profile: Profile) -> ColumnDefinition | None:
    """The definition with what only a solved column shows: its passes, and the pressures at which its feeds enter.

    None if it has those already. Passes are only ever added, so this comes to an end.
    """
    definition, passes = profile.definition, _passes_needed(profile)
    entering = [profile.row(inlet.tray) for inlet in definition.inlets]
    if passes == definition.geometry.passes and np.allclose(profile.P[entering], definition.P[entering], 1e-7, 0):
        return None
    pressures = dict(zip(definition.stages, profile.P.tolist(), strict=True))
    return replace(define_column(definition.case, pressures), geometry=replace(definition.geometry, passes=passes))
