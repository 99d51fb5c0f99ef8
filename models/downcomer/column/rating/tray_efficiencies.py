"""How near a solved column's trays come to equilibrium, in each definition, whichever one the case used."""

from functools import cached_property

import numpy as np

from downcomer.column.profile import Profile
from downcomer.column.rating.internals import Internals
from downcomer.solver.template import Vector
from downcomer.thermo.bubble import bubble_points, dew_liquids
from downcomer.thermo.maths import Value
from downcomer.trays import efficiency
from downcomer.trays.contact import FIT
from downcomer.trays.fluids import Fluids

_RESOLVED = 1e-7
"""A driving force below this share of the mole fraction is lost in rounding."""
_NEUTRAL_TENSION = 1e-3
"""N/m. A smaller change from the top to the bottom counts as none."""


def _covered(leaving: Vector, entering: Vector, ideal: Vector) -> tuple[Vector, Vector]:
    """The share of the way to `ideal` that is covered, by component and by tray. NaN where there is no way to go.

    A tray's is the one value that fits its components best, each measured against its own mole fraction.
    """
    with np.errstate(all="ignore"):
        way, scale = ideal - entering, ideal + entering
        resolved = np.abs(way) > _RESOLVED * scale
        shares, weights = (leaving - entering) / way, np.where(resolved, way**2 / scale, 0.0)
        mean = (weights * np.where(resolved, shares, 0.0)).sum(axis=1) / weights.sum(axis=1)
    return np.where(resolved, shares, np.nan), mean


class TrayEfficiencies:
    """Entry k of each array is tray k + 1."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.definition, self.internals = profile, profile.definition, Internals(profile)
        self._rows = profile.tray_rows

    def _entering(self, phase: str) -> Vector:
        """The mole fractions of all the liquid, or all the vapor, that enters each tray. NaN if there is none."""
        amounts = self.profile.entering(phase)
        with np.errstate(invalid="ignore"):
            return np.asarray(amounts / amounts.sum(axis=1, keepdims=True))

    @cached_property
    def _stated(self) -> Vector:
        """The one number that the equations hold for each tray, in its own definition. NaN if there are several."""
        given = [
            self.profile.fitted_efficiency if c.efficiency == FIT else c.efficiency for c in self.definition.contacts
        ]
        numbers = np.array([each if isinstance(each, float) else np.nan for each in given])
        computed = [contact.computed for contact in self.definition.contacts]
        return np.where(computed, self.internals.efficiencies, numbers) if any(computed) else numbers

    def _of_kind(self, kind: str) -> Value:
        return ~np.isnan(self._stated) & [contact.kind == kind for contact in self.definition.contacts]

    @cached_property
    def _stripping_factor(self) -> Vector:
        return np.asarray(self.internals.fluids.stripping_factor + np.zeros(self.definition.trays))

    @cached_property
    def _vapor_side(self) -> tuple[Vector, Vector]:
        profile, rows = self.profile, self._rows
        ideal = np.transpose(self.internals.fluids.K) * profile.x[rows]
        if any(
            contact.kind == "vaporization" for contact in self.definition.contacts
        ):  # T is then not the bubble point
            ideal = bubble_points(self.definition.thermo, profile.P[rows], profile.x[rows])[1]
        return _covered(profile.y[rows], self._entering("vapor"), ideal)

    @property
    def by_component(self) -> Vector:
        """Murphree's vapor efficiency."""
        return np.where(self._of_kind("murphree")[:, None], self._stated[:, None], self._vapor_side[0])

    @cached_property
    def vapor(self) -> Vector:
        """Murphree's. In a pinch, where it is 0 / 0, it is converted as for straight lines."""
        if (stated := self._of_kind("murphree")).all():
            return self._stated
        limit = np.ones(self.definition.trays)
        for k, contact in enumerate(self.definition.contacts):
            given = contact.efficiency
            mean = np.mean(list(given.values())) if isinstance(given, dict) else self._stated[k]
            limit[k] = efficiency.as_murphree(contact.kind, float(mean), self._stripping_factor[k])
        measured = self._vapor_side[1]
        return np.where(stated, self._stated, np.where(np.isnan(measured), limit, measured))

    @cached_property
    def liquid(self) -> Vector:
        """Murphree's. NaN on a tray that no liquid enters."""
        profile, rows = self.profile, self._rows
        if (self.vapor == 1).all():
            return self.vapor
        entering = self._entering("liquid")
        ideal = dew_liquids(self.definition.thermo, profile.T[rows], profile.P[rows], profile.y[rows], profile.x[rows])
        measured = _covered(profile.x[rows], entering, ideal)[1]
        with np.errstate(all="ignore"):
            limit = efficiency.vapor_from_liquid(self.vapor, 1 / self._stripping_factor)
        pinched = np.isnan(measured) & ~np.isnan(entering + ideal).any(axis=1)
        found = np.where(self._of_kind("murphree-liquid"), self._stated, np.where(pinched, limit, measured))
        return np.where(np.arange(1, self.definition.trays + 1) < self.definition.first_wet_tray, np.nan, found)

    @cached_property
    def overall(self) -> float:
        """Theoretical stages over real trays, each wet tray counted by Lewis's relation at its own flows."""
        if (self.vapor == 1).all():
            return 1.0
        stages = efficiency.overall_from_murphree(self.vapor, self._stripping_factor)
        return float(stages[self.definition.first_wet_tray - 1 :].mean())

    @cached_property
    def surface_tension_class(self) -> str:
        profile, ends = self.profile, [0, -1]
        x, y = list(profile.x[ends].T), list(profile.y[ends].T)
        liquids = Fluids(self.definition.thermo, profile.T[ends], profile.P[ends], x, y, [], 1.0, 1.0)
        top, bottom = liquids.surface_tension
        return "neutral" if abs(bottom - top) < _NEUTRAL_TENSION else "positive" if bottom > top else "negative"
