"""What every stage has: a liquid and a vapor, side draws from either, and the MESH equations but for equilibrium."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Constraint

from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.stream import LIQUID, VAPOR, Stream, by_component
from downcomer.equations.variables import (
    DUTY,
    ENTHALPY,
    FLOW,
    MOLE_FRACTION,
    POSITIVE,
    PRESSURE,
    TEMPERATURE,
    Block,
    Variable,
    Variables,
)
from downcomer.thermo.bubble import k_matrix
from downcomer.thermo.maths import Value, dot
from downcomer.thermo.protocol import Thermo


class Draw(NamedTuple):
    """An outlet beside L and V. Its flow is the stage's variable `rate`, in mol/s or kg/s."""

    name: str
    phase: str = LIQUID
    by_mass: bool = False
    fixed: bool = True

    @property
    def rate(self) -> str:
        return f"{self.name}_flow"


def k_values(stage: Block, thermo: Thermo, T: Value, x: Sequence[Value], name: str = "K") -> list[Value]:
    """K-values that depend on the vapor in equilibrium, which on a real tray is not y, are variables of their own."""
    if not thermo.k_needs_vapor:
        return thermo.k_values(T, stage.P, x)
    K = by_component(stage.component(name))
    found = thermo.k_values_at(T, stage.P, x, K)
    stage.add_component(f"equal_fugacity{name[1:]}", Constraint(range(len(x)), rule=lambda _, i: K[i] == found[i]))
    return K


def add_bubble_point(stage: Block, K: Sequence[Value]) -> None:
    stage.bubble_point = Constraint(expr=dot(K, stage.x.values()) == 1)


def add_equilibrium(stage: Block, K: Sequence[Value]) -> None:
    stage.equilibrium = Constraint(range(len(K)), rule=lambda _, i: stage.y[i] == K[i] * stage.x[i])
    add_bubble_point(stage, K)


@dataclass(frozen=True)
class Stage(Unit):
    """`L` and `V` are what goes on to the next stage, so they leave out the draws.

    It reads the `shell`, and the stage `above` unless it is at the top's pressure. Its first guess is asked for many
    like stages at once, so each number in that block is an array.
    """

    draws: tuple[Draw, ...] = ()

    def variables(self, thermo: Thermo) -> Variables:
        return {
            "T": Variable(TEMPERATURE),
            "P": Variable(PRESSURE),
            "L": Variable(FLOW),
            "x": Variable(MOLE_FRACTION, by_component=True),
            "h_liquid": Variable(ENTHALPY),
            "V": Variable(FLOW),
            "y": Variable(MOLE_FRACTION, by_component=True),
            "h_vapor": Variable(ENTHALPY),
            "duty": Variable(DUTY),
            **({"K": Variable(POSITIVE, by_component=True)} if thermo.k_needs_vapor else {}),
            **{draw.rate: Variable(FLOW, fixed=draw.fixed) for draw in self.draws},
        }

    def temperature(self, stage: Block, phase: str) -> Value:
        """At which a phase leaves. `T` itself is where the liquid boils."""
        return stage.T

    def stream(self, stage: Block, phase: str, flow: Value) -> Stream:
        z, h = (stage.x, stage.h_liquid) if phase == LIQUID else (stage.y, stage.h_vapor)
        return Stream(flow, by_component(z), h, self.temperature(stage, phase), stage.P, phase)

    def drawn(self, stage: Block, thermo: Thermo) -> dict[str, Stream]:
        streams = {}
        for draw in self.draws:
            flow = getattr(stage, draw.rate)
            if draw.by_mass:
                flow = flow / self.stream(stage, draw.phase, 1.0).mass_flow(thermo.molar_masses)
            streams[draw.name] = self.stream(stage, draw.phase, flow)
        return streams

    def outlets(self, stage: Block, thermo: Thermo) -> dict[str, Stream]:
        onward = {LIQUID: self.stream(stage, LIQUID, stage.L), VAPOR: self.stream(stage, VAPOR, stage.V)}
        return onward | self.drawn(stage, thermo)

    def heat_added(self, stage: Block, reads: Mapping[str, Any]) -> Value:
        return stage.duty

    def add_equations(self, stage: Block, surroundings: Surroundings) -> None:
        thermo, outlets = surroundings.thermo, list(self.outlets(stage, surroundings.thermo).values())
        self.add_material_balances(stage, surroundings.inlets, outlets)
        self.add_phase_relations(stage, surroundings, k_values(stage, thermo, stage.T, by_component(stage.x)))
        self.add_heat_balance(stage, surroundings, outlets)
        self.add_pressure(stage, surroundings.reads["shell"], surroundings.reads.get("above"))

    def add_material_balances(self, stage: Block, inlets: Sequence[Stream], outlets: Sequence[Stream]) -> None:
        @stage.Constraint(range(len(stage.x)))
        def material_balance(stage: Block, i: int) -> Value:
            return sum(s.flow * s.z[i] for s in inlets) == sum(s.flow * s.z[i] for s in outlets)

        stage.summation = Constraint(expr=sum(stage.x.values()) == 1)

    @abstractmethod
    def add_phase_relations(self, stage: Block, surroundings: Surroundings, K: Sequence[Value]) -> None:
        """The equations that tie y and T to x, and any others of its kind."""

    def add_heat_balance(self, stage: Block, surroundings: Surroundings, outlets: Sequence[Stream]) -> None:
        thermo, P, x, y = surroundings.thermo, stage.P, by_component(stage.x), by_component(stage.y)
        T_liquid, T_vapor = self.temperature(stage, LIQUID), self.temperature(stage, VAPOR)
        h_liquid = thermo.liquid_enthalpy(T_liquid, P, x, None if T_liquid is stage.T else stage.T)
        h_vapor = thermo.vapor_enthalpy(T_vapor, P, y, None if T_vapor is stage.T else stage.T)
        stage.liquid_enthalpy = Constraint(expr=stage.h_liquid == h_liquid)
        stage.vapor_enthalpy = Constraint(expr=stage.h_vapor == h_vapor)
        heat_in, heat_out = (sum(s.flow * s.h for s in streams) for streams in (surroundings.inlets, outlets))
        stage.energy_balance = Constraint(expr=heat_in + self.heat_added(stage, surroundings.reads) == heat_out)

    def add_pressure(self, stage: Block, shell: Block, above: Block | None) -> None:
        """The drop is that of the tray above where it computes its own, and else the shell's."""
        if above is None:
            stage.pressure_profile = Constraint(expr=shell.pressure == stage.P)
        else:
            drop = (above if hasattr(above, "pressure_drop") else shell).pressure_drop
            stage.pressure_profile = Constraint(expr=above.P + drop == stage.P)

    def first_guess(self, stage: Block, surroundings: Surroundings) -> dict[str, Value]:
        thermo = surroundings.thermo
        return {"K": k_matrix(thermo, stage.T, stage.P, np.transpose(stage.x)).T} if thermo.k_needs_vapor else {}
