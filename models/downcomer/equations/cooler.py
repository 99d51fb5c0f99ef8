"""The exchanger of a pumparound."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from pyomo.core import Constraint

from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.stream import LIQUID, Stream, by_component
from downcomer.equations.variables import (
    DUTY,
    ENTHALPY,
    FLOW,
    MOLE_FRACTION,
    PRESSURE,
    TEMPERATURE,
    Block,
    Variable,
    Variables,
)
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo


@dataclass(frozen=True)
class LiquidCooler(Unit):
    """It takes a liquid at its bubble point, and cools it by `duty` to `T`. One of the two is an input."""

    by_duty: bool = True

    phases: ClassVar = (LIQUID,)

    def variables(self, thermo: Thermo) -> Variables:
        return {
            "flow": Variable(FLOW),
            "x": Variable(MOLE_FRACTION, by_component=True),
            "h": Variable(ENTHALPY),
            "T": Variable(TEMPERATURE, fixed=not self.by_duty),
            "P": Variable(PRESSURE),
            "duty": Variable(DUTY, fixed=self.by_duty),
        }

    def outlets(self, cooler: Block, thermo: Thermo) -> dict[str, Stream]:
        return {LIQUID: Stream(cooler.flow, by_component(cooler.x), cooler.h, cooler.T, cooler.P, LIQUID)}

    def heat_added(self, cooler: Block, reads: Mapping[str, Any]) -> Value:
        return cooler.duty

    def add_equations(self, cooler: Block, surroundings: Surroundings) -> None:
        (hot,), thermo = surroundings.inlets, surroundings.thermo
        cooler.material_balance = Constraint(expr=cooler.flow == hot.flow)
        cooler.fractions = Constraint(range(len(hot.z)), rule=lambda _, i: cooler.x[i] == hot.z[i])
        cooler.pressure = Constraint(expr=cooler.P == hot.P)
        cooler.liquid_enthalpy = Constraint(expr=cooler.h == thermo.liquid_enthalpy(cooler.T, hot.P, hot.z, hot.T))
        cooler.energy_balance = Constraint(expr=hot.flow * hot.h + cooler.duty == hot.flow * cooler.h)

    def first_guess(self, cooler: Block, surroundings: Surroundings) -> dict[str, Value]:
        (hot,) = surroundings.inlets
        h = surroundings.thermo.liquid_enthalpy(cooler.T, hot.P, hot.z, hot.T)
        return {"flow": hot.flow, "x": hot.z, "h": h, "P": hot.P, "duty": hot.flow * (h - hot.h)}
