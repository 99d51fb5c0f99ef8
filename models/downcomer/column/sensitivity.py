"""The columns next to a solved one, to first order. This is where every derivative of a result comes from.

The equations g(u, p) = 0 give du = -J^-1 dg, with J their exact Jacobian, factored once. No column is solved again. The
steps before and after the equations, from an input to a feed's enthalpy and from a profile to a cost, are plain
functions, and a small central difference carries the derivative through them.
"""

from dataclasses import replace

import numpy as np

from downcomer.case.schema import Case
from downcomer.column.compiled import CompiledColumn
from downcomer.column.definition import define_column
from downcomer.column.profile import Profile
from downcomer.errors import CaseError, InfeasibleError

_PRESSURE_ROUNDS = 4


class NotDifferentiable(ValueError):
    """The change is no small one: it brings in a component, wets a tray or leaves what the case allows."""


class LinearizedColumn:
    def __init__(self, profile: Profile) -> None:
        self._definition, self._compiled = profile.definition, CompiledColumn(profile.definition)
        start = self._compiled.at_targets(self._compiled.vector(profile))
        self._point = self._compiled.equations.solve(start, list(self._compiled.targets), iterations=6, tolerance=1e-12)

    def _step(self, case: Case, pressures: dict[int, float] | None) -> Profile:
        try:
            definition = define_column(case, pressures)
        except (CaseError, InfeasibleError) as error:
            raise NotDifferentiable(str(error)) from None
        geometry, point = replace(definition.geometry, passes=self._definition.geometry.passes), self._point
        compiled = CompiledColumn(replace(definition, geometry=geometry))
        if not np.array_equal(compiled.index.fixed, self._compiled.index.fixed):
            raise NotDifferentiable("the column's equations change their form there")
        vector = compiled.at_targets(np.where(compiled.index.fixed, compiled.inputs, point.vector))
        program = compiled.equations.program
        vector += point.correction(program.rows(vector) - program.lower)
        if not np.isfinite(vector).all():
            raise NotDifferentiable("the column's Jacobian is singular there")
        return compiled.profile(vector)

    def profile(self, case: Case) -> Profile:
        """Of a case that differs a little in its continuous inputs. Raises NotDifferentiable."""
        if not self._definition.computed_drops:
            return self._step(case, None)
        pressures = dict(self._definition.pressures)
        for _ in range(_PRESSURE_ROUNDS):  # a feed flashes at the pressure that its tray turns out to have
            profile = self._step(case, pressures)
            pressures = dict(zip(profile.definition.stages, profile.P.tolist(), strict=True))
        return profile
