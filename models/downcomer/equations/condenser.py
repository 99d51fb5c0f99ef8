"""Condensers. Each has the outlet `distillate`, and the liquid that it returns unless there is no reflux."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyomo.core import Constraint

from downcomer.equations.network import Surroundings
from downcomer.equations.stage import Stage, add_equilibrium
from downcomer.equations.stream import LIQUID, VAPOR, Stream
from downcomer.equations.variables import (
    FLOW,
    POSITIVE,
    TEMPERATURE,
    TEMPERATURE_DIFFERENCE,
    Block,
    Variable,
    Variables,
)
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

DISTILLATE = "distillate"


@dataclass(frozen=True)
class PartialCondenser(Stage):
    """An equilibrium stage, whose vapor is the distillate."""

    refluxed: bool = True

    def variables(self, thermo: Thermo) -> Variables:
        return super().variables(thermo) | {"L": Variable(FLOW, fixed=not self.refluxed)}

    def distillate(self, condenser: Block) -> Stream:
        return self.stream(condenser, VAPOR, condenser.V)

    def outlets(self, condenser: Block, thermo: Thermo) -> dict[str, Stream]:
        return {LIQUID: self.stream(condenser, LIQUID, condenser.L), DISTILLATE: self.distillate(condenser)}

    def add_phase_relations(self, condenser: Block, surroundings: Surroundings, K: Sequence[Value]) -> None:
        add_equilibrium(condenser, K)


@dataclass(frozen=True)
class MixedCondenser(PartialCondenser):
    """Of its distillate `D`, the share `vapor_fraction` leaves as vapor and the rest as liquid."""

    fixed_split: bool = True

    def variables(self, thermo: Thermo) -> Variables:
        own = {"D": Variable(FLOW), "vapor_fraction": Variable(POSITIVE, fixed=self.fixed_split)}
        return super().variables(thermo) | own

    def distillate(self, condenser: Block) -> Stream:
        D, share = condenser.D, condenser.vapor_fraction
        vapor, liquid = self.stream(condenser, VAPOR, share * D), self.stream(condenser, LIQUID, (1 - share) * D)
        z = [share * y + (1 - share) * x for x, y in zip(liquid.z, vapor.z, strict=True)]
        return Stream(D, z, share * vapor.h + (1 - share) * liquid.h, condenser.T, condenser.P, parts=(vapor, liquid))

    def add_phase_relations(self, condenser: Block, surroundings: Surroundings, K: Sequence[Value]) -> None:
        add_equilibrium(condenser, K)
        condenser.vent_flow = Constraint(expr=condenser.vapor_fraction * condenser.D == condenser.V)


@dataclass(frozen=True)
class TotalCondenser(PartialCondenser):
    """No vapor leaves. The reflux and the distillate `D` leave at `T_out`, `subcooling` below their bubble point."""

    by_temperature: bool = False
    """Whether `T_out` is the input, and not the sub-cooling."""
    total_reflux: bool = False

    def variables(self, thermo: Thermo) -> Variables:
        return super().variables(thermo) | {
            "V": Variable(FLOW, fixed=True),
            "D": Variable(FLOW, fixed=self.total_reflux),
            "T_out": Variable(TEMPERATURE, fixed=self.by_temperature),
            "subcooling": Variable(TEMPERATURE_DIFFERENCE, fixed=not self.by_temperature),
        }

    def temperature(self, condenser: Block, phase: str) -> Value:
        return condenser.T_out if phase == LIQUID else condenser.T

    def distillate(self, condenser: Block) -> Stream:
        return self.stream(condenser, LIQUID, condenser.D)

    def add_phase_relations(self, condenser: Block, surroundings: Surroundings, K: Sequence[Value]) -> None:
        add_equilibrium(condenser, K)
        condenser.cooling = Constraint(expr=condenser.T_out == condenser.T - condenser.subcooling)

    def first_guess(self, condenser: Block, surroundings: Surroundings) -> dict[str, Value]:
        return super().first_guess(condenser, surroundings) | {"subcooling": condenser.T - condenser.T_out}
