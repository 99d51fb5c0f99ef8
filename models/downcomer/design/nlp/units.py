"""The units that a design adds to a column's network."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Constraint

from downcomer.costing.bases import estimate_of
from downcomer.costing.process import Choices, Layout, Process
from downcomer.costing.services import heat_supplied, services_of
from downcomer.design.limits import KELVINS
from downcomer.equations.flash import FlashEquations, extent_of, flash_variables
from downcomer.equations.links import Formulas
from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.stream import by_component
from downcomer.equations.tray import Tray
from downcomer.equations.variables import (
    ENTHALPY,
    MAGNITUDE,
    MOLE_FRACTION,
    NUMBER,
    POSITIVE,
    PRESSURE,
    TEMPERATURE,
    Block,
    Dimension,
    Variable,
    Variables,
)
from downcomer.thermo.flash import State, flash_of
from downcomer.thermo.maths import Value, log
from downcomer.thermo.protocol import Thermo
from downcomer.trays.contact import Contact, needed_area
from downcomer.trays.geometry import Geometry
from downcomer.trays.hydraulics import Capacity

_INPUT = Variable(NUMBER, fixed=True)
_NOT_NEGATIVE = Dimension((0.0, None), positive=False)


@dataclass(frozen=True)
class FlashedState(Unit):
    """The `stream` that it reads, at `P` and at the variable that is `given`: T, vapor_fraction, q or h.

    For a q it reads the stream's `bubble` and `dew` states.
    """

    given: str
    all_vapor: bool = False

    def variables(self, thermo: Thermo) -> Variables:
        kinds = {"T": TEMPERATURE, "P": PRESSURE, "h": ENTHALPY, "vapor_fraction": NUMBER}
        kinds |= {} if self.given == "vapor_fraction" else {"extent": NUMBER}
        kinds |= {"q": NUMBER} if self.given == "q" else {}
        variables = {name: Variable(kind, fixed=name in ("P", self.given)) for name, kind in kinds.items()}
        return variables | dict.fromkeys("xy", Variable(MOLE_FRACTION, by_component=True)) | flash_variables(thermo)

    def add_equations(self, state: Block, surroundings: Surroundings) -> None:
        reads, share = surroundings.reads, state.vapor_fraction
        z, x, y = map(by_component, (reads["stream"].z, state.x, state.y))
        flash = FlashEquations(state, state.T, state.P, z, state.component("extent"), share, x, y, self.all_vapor)
        h_liquid, h_vapor = flash.build(surroundings.thermo, reads["corners"].rounding)
        state.enthalpy = Constraint(expr=state.h == (1 - share) * h_liquid + share * h_vapor)
        if self.given == "q":
            state.q_line = Constraint(expr=state.h == reads["dew"].h - state.q * (reads["dew"].h - reads["bubble"].h))

    @staticmethod
    def start(thermo: Thermo, state: State) -> dict[str, Value]:
        K, x = np.array(thermo.k_values(state.temperature, state.pressure, state.x)), np.array(state.x)
        found = {"T": state.temperature, "P": state.pressure, "h": state.enthalpy, "x": x, "y": K * x / (K @ x)}
        found |= {"vapor_fraction": state.vapor_fraction, "extent": extent_of(state.vapor_fraction, K @ x)}
        if "T_saturated" in flash_variables(thermo):
            found["T_saturated"] = flash_of(thermo, state.pressure, list(state.x)).bubble.temperature
        return found | {"log_k": np.log(K)}


@dataclass(frozen=True)
class ShellSize(Formulas):
    """`design_load` is the share of flooding, or the F-factor, that no tray may pass. `stages` counts all trays."""

    free_diameter: bool
    rates_flooding: bool

    def variables(self, thermo: Thermo) -> Variables:
        inputs = dict.fromkeys(("height", "trays", "packed_depth", "stages", "design_load"), _INPUT)
        own = {"diameter": Variable(POSITIVE, fixed=not self.free_diameter), "area": Variable(MAGNITUDE)}
        return inputs | own | ({"flooding": Variable(POSITIVE)} if self.rates_flooding else {})

    def formulas(self, size: Block, surroundings: Surroundings) -> dict[str, Value]:
        return {"area": math.pi / 4 * size.diameter**2}


@dataclass(frozen=True)
class TrayLoad(Formulas):
    """A tray's inequality: its `load`, what the `tray` needs over what the `size` allows, is at most 1.

    The `geometry` is at a flooding or an F-factor of 1. With no `contact`, the need is for the shell's `flooding`.
    """

    tray: Tray
    geometry: Geometry
    contact: Contact | None

    def variables(self, thermo: Thermo) -> Variables:
        return {"load": Variable(Dimension((None, 1.0), positive=False))}

    def formulas(self, block: Block, surroundings: Surroundings) -> dict[str, Value]:
        size, fluids = surroundings.reads["size"], self.tray.fluids(surroundings.reads["tray"], surroundings.thermo)
        capacity = Capacity(fluids, self.geometry)
        if self.contact is None:
            return {"load": fluids.vapor_volume_flow / (capacity.flooding_speed * size.area * size.flooding)}
        allowed = size.design_load if self.geometry.f_factor or not self.contact.packed else 1.0
        return {"load": needed_area(capacity, self.contact) / (size.area * allowed)}


def cost_figures(process: Process, priced: bool) -> dict[str, Value]:
    services = services_of(process)
    figures = {"heat_supplied": heat_supplied(process, services)}
    if priced:
        estimate = estimate_of(process, services)
        figures |= {"capital": estimate.capital, "operating": estimate.operating, "total": estimate.total}
    return figures | {f"clearance_{k}": each for k, each in enumerate(process.choices.clearances, 1)}


@dataclass(frozen=True)
class AnnualCost(Formulas):
    """The cost model, with its choices held. It reads what a `Process` does. Unless `priced`, it has only the heat."""

    layout: Layout
    choices: tuple[tuple[str, Any], ...]
    priced: bool
    figures: tuple[str, ...]

    def variables(self, thermo: Thermo) -> Variables:
        return {name: Variable(_NOT_NEGATIVE if "clearance" in name else NUMBER) for name in self.figures}

    def formulas(self, cost: Block, surroundings: Surroundings) -> dict[str, Value]:
        reads = dict(surroundings.reads)
        choices = Choices(dict(self.choices), deciding=False, rounding=reads["corners"].rounding)
        return cost_figures(Process(surroundings.thermo, self.layout, reads, choices), self.priced)


@dataclass(frozen=True)
class LimitMargin(Formulas):
    """The variable `name` of the `source` keeps a `margin` to its `bound`, or else is allowed an `excess`, at a price.

    So there is always a solution, and with no feasible design it is the nearest.
    """

    name: str
    sign: int
    """1 for an upper bound."""
    in_kelvins: bool

    def variables(self, thermo: Thermo) -> Variables:
        return dict.fromkeys(("margin", "excess"), Variable(_NOT_NEGATIVE)) | dict.fromkeys(
            ("bound", "reserve"), _INPUT
        )

    def formulas(self, limit: Block, surroundings: Surroundings) -> dict[str, Value]:
        reading = getattr(surroundings.reads["source"], self.name)
        above = (reading - limit.bound) / KELVINS if self.in_kelvins else log(reading / limit.bound)
        return {"margin": limit.excess - limit.reserve - self.sign * above}
