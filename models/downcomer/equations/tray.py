"""Trays, and segments of packing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyomo.core import Constraint

from downcomer.equations.efficiency import EfficiencyModel
from downcomer.equations.network import Surroundings
from downcomer.equations.stage import Stage, add_equilibrium
from downcomer.equations.stream import LIQUID, PHASES, VAPOR, by_component
from downcomer.equations.variables import (
    DUTY,
    FLOW,
    MAGNITUDE,
    NUMBER,
    POSITIVE,
    TEMPERATURE,
    Block,
    Variable,
    Variables,
)
from downcomer.thermo.bubble import k_matrix
from downcomer.thermo.maths import Value, at_least
from downcomer.thermo.protocol import Thermo
from downcomer.trays import hydraulics
from downcomer.trays.contact import FIT, Contact, computed_efficiency, needed_area
from downcomer.trays.fluids import Fluids
from downcomer.trays.geometry import Geometry

_IDEAL, _NO_INTERNALS = Contact(1.0), Geometry()


@dataclass(frozen=True)
class Tray(Stage):
    """Its input `efficiency` is the efficiency itself where that is one number, and else a factor of 1 on it."""

    model: EfficiencyModel | None = None
    """None for an equilibrium stage."""
    contact: Contact = _IDEAL
    geometry: Geometry = _NO_INTERNALS
    computes_drop: bool = False
    sizes_shell: bool = False
    """Each tray then hands down the `widest` cross-section that any has needed so far."""
    loses_heat: bool = False

    @property
    def _predicts(self) -> bool:
        return self.model is not None and self.contact.computed

    def variables(self, thermo: Thermo) -> Variables:
        variables = super().variables(thermo) | {"duty": Variable(DUTY, fixed=True)}
        if self.model:
            variables |= {"efficiency": Variable(POSITIVE, fixed=True)} | self.model.variables(thermo)
        if self.loses_heat:
            variables["heat_loss_share"] = Variable(NUMBER, fixed=True)
        rated = {"computed_efficiency": self._predicts, "pressure_drop": self.computes_drop, "widest": self.sizes_shell}
        return variables | {name: Variable(MAGNITUDE) for name, wanted in rated.items() if wanted}

    def heat_added(self, tray: Block, reads: Mapping[str, Any]) -> Value:
        return tray.duty - tray.heat_loss_share * reads["shell"].heat_loss if self.loses_heat else tray.duty

    def fluids(self, tray: Block, thermo: Thermo, K: Sequence[Value] = ()) -> Fluids:
        """All that leaves, the draws included."""
        outlets = self.outlets(tray, thermo).values()
        L, V = (sum(stream.flow for stream in outlets if stream.phase == phase) for phase in PHASES)
        T = self.temperature(tray, VAPOR)
        return Fluids(thermo, T, tray.P, by_component(tray.x), by_component(tray.y), K, L, V)

    def _hydraulics(self, fluids: Fluids, shell: Block) -> hydraulics.Tray:
        if not hasattr(shell, "area"):
            return hydraulics.Tray(fluids, self.geometry, None)
        return hydraulics.Tray(fluids, replace(self.geometry, passes=shell.passes), shell.area)

    def add_phase_relations(self, tray: Block, surroundings: Surroundings, K: Sequence[Value]) -> None:
        shell, above = surroundings.reads["shell"], surroundings.reads.get("above")
        rated = self._hydraulics(self.fluids(tray, surroundings.thermo, K), shell)
        if self.sizes_shell:
            needed = needed_area(rated, self.contact)
            tray.sizing = Constraint(expr=tray.widest == (needed if above is None else at_least(needed, above.widest)))
        if self.computes_drop:
            tray.hydraulics = Constraint(expr=tray.pressure_drop == rated.pressure_drop)
        if self.model is None:
            add_equilibrium(tray, K)
            return
        E = tray.efficiency
        if self._predicts:
            tray.prediction = Constraint(expr=tray.computed_efficiency == computed_efficiency(rated, self.contact))
            E = E * tray.computed_efficiency
        elif self.contact.efficiency == FIT:
            E = E * shell.fitted_efficiency
        entering = [part for inlet in surroundings.inlets for part in inlet.of_phase(self.model.phase or VAPOR)]
        self.model.add_equations(tray, E, rated.fluids, entering)

    def first_guess(self, tray: Block, surroundings: Surroundings) -> dict[str, Value]:
        thermo, guess = surroundings.thermo, super().first_guess(tray, surroundings)
        if not (
            self._predicts or self.computes_drop or self.sizes_shell or (self.model and self.model.variables(thermo))
        ):
            return guess
        K = guess["K"] if guess else k_matrix(thermo, tray.T, tray.P, np.transpose(tray.x)).T
        rated = self._hydraulics(self.fluids(tray, thermo, list(K)), surroundings.reads["shell"])
        if self._predicts:
            guess["computed_efficiency"] = computed_efficiency(rated, self.contact)
        if self.computes_drop:
            guess["pressure_drop"] = rated.pressure_drop
        if self.sizes_shell:
            guess["widest"] = np.maximum.accumulate(needed_area(rated, self.contact) + 0 * tray.T)
        return guess | (self.model.first_guess(rated.fluids) if self.model else {})


@dataclass(frozen=True)
class DryTray(Tray):
    """No liquid reaches it: the vapor passes through at `T_out`, and `x` and `T` are that vapor's dew point."""

    def variables(self, thermo: Thermo) -> Variables:
        return super().variables(thermo) | {"L": Variable(FLOW, fixed=True), "T_out": Variable(TEMPERATURE)}

    def temperature(self, tray: Block, phase: str) -> Value:
        return tray.T if phase == LIQUID else tray.T_out
