"""The kinds of variable, each with its bounds and with the scale on which Newton's method measures it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from pyomo.core import Var

from downcomer.thermo.flash import TEMPERATURE_RANGE

Block: TypeAlias = Any
"""A Pyomo block; or, outside the equations, anything that has numbers under the names of its variables."""

RESOLUTION = 1e-30
"""A mole fraction is resolved down to this share of the component's fraction in the feed."""


@dataclass(frozen=True)
class Dimension:
    """`floor`, `weight` and `unit` are as in `solver.newton.Scales`."""

    bounds: tuple[float | None, float | None] = (None, None)
    positive: bool = True
    floor: float = 1e-100
    relative_to: str = ""
    """The typical size that multiplies the floor: flow, enthalpy, duty, or each component's abundance."""
    weight: float = 0.0
    unit: float = 1.0


TEMPERATURE = Dimension(TEMPERATURE_RANGE, floor=1e-3, weight=1.0, unit=0.06)
TEMPERATURE_DIFFERENCE = Dimension(positive=False, floor=10.0)
PRESSURE = Dimension((1e-3, 1e9), positive=False)
FLOW = Dimension((0.0, None), floor=1e-12, relative_to="flow", weight=0.4)
MOLE_FRACTION = Dimension((0.0, 1.01), floor=RESOLUTION, relative_to="abundance", weight=1.5)
ENTHALPY = Dimension(positive=False, floor=1.0, relative_to="enthalpy")
DUTY = Dimension(positive=False, floor=1e-6, relative_to="duty")
AREA = Dimension((1e-8, None))
FITTED_EFFICIENCY = Dimension((0.0, None), floor=1e-3, weight=1.0)
POSITIVE = Dimension((0.0, None))
MAGNITUDE = Dimension()
"""Positive by its own equation, so that it needs no bound."""
NUMBER = Dimension(positive=False)


@dataclass(frozen=True)
class Variable:
    dimension: Dimension
    by_component: bool = False
    fixed: bool = False
    """An input. It is 0 until it is given a value."""
    start: float | None = None


Variables: TypeAlias = dict[str, Variable]


def declare(block: Block, variables: Mapping[str, Variable], components: int) -> None:
    for name, variable in variables.items():
        index = [range(components)] if variable.by_component else []
        block.add_component(name, added := Var(*index, initialize=variable.start, bounds=variable.dimension.bounds))
        for each in added.values() if variable.fixed else ():
            each.fix(0.0, skip_validation=True)


def guess(variable: Any, amount: float) -> None:
    """Set a Pyomo variable, within its bounds, and not if it is fixed."""
    if not variable.fixed:
        amount = amount if variable.lb is None else max(amount, variable.lb)
        variable.set_value(float(amount if variable.ub is None else min(amount, variable.ub)), skip_validation=True)
