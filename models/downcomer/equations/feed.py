"""Feeds and live steam. The outlet of each is the stream as it is supplied, with the phases that it has on its tray."""

from dataclasses import dataclass
from typing import ClassVar

from pyomo.core import Constraint

from downcomer.equations.flash import FlashEquations, flash_variables
from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.stream import LIQUID, PHASES, VAPOR, Stream, by_component
from downcomer.equations.variables import (
    ENTHALPY,
    FLOW,
    MOLE_FRACTION,
    NUMBER,
    TEMPERATURE,
    Block,
    Variable,
    Variables,
)
from downcomer.thermo.protocol import Thermo

FED = "fed"


def add_supply(block: Block, source: Block, supply: Stream) -> None:
    """The equations, on `block`, by which a source takes a stream in."""
    block.supplied_flow = Constraint(expr=source.flow == supply.flow)
    block.supplied_fractions = Constraint(range(len(supply.z)), rule=lambda _, i: source.z[i] == supply.z[i])
    block.supplied_enthalpy = Constraint(expr=source.h == supply.h)


@dataclass(frozen=True)
class Source(Unit):
    """Its flow and its state are inputs; or they are variables, which an inlet from any other unit may set."""

    fixed_flow: bool = True
    fixed_state: bool = True

    is_source: ClassVar = True

    def variables(self, thermo: Thermo) -> Variables:
        return {
            "flow": Variable(FLOW, fixed=self.fixed_flow),
            "z": Variable(MOLE_FRACTION, by_component=True, fixed=self.fixed_state),
            "h": Variable(ENTHALPY, fixed=self.fixed_state),
        }

    def add_equations(self, source: Block, surroundings: Surroundings) -> None:
        for supply in surroundings.inlets:
            add_supply(source, source, supply)


class Steam(Source):
    """It stays a vapor as it expands into the column."""

    phases: ClassVar = (VAPOR,)

    def outlets(self, steam: Block, thermo: Thermo) -> dict[str, Stream]:
        return {FED: Stream(steam.flow, by_component(steam.z), steam.h, phase=VAPOR)}


@dataclass(frozen=True)
class Feed(Source):
    """With a fixed state it was flashed beforehand. Else it flashes at the pressure of the `tray` that it reads."""

    phases: tuple[str, ...] = PHASES
    """Those that it may bring."""

    def variables(self, thermo: Thermo) -> Variables:
        fractions = Variable(MOLE_FRACTION, by_component=True, fixed=self.fixed_state)
        flashed = {"vapor_fraction": Variable(NUMBER, fixed=self.fixed_state), "x": fractions, "y": fractions}
        if not self.fixed_state:
            flashed |= {"T": Variable(TEMPERATURE), "extent": Variable(NUMBER)} | flash_variables(thermo)
        return super().variables(thermo) | flashed

    def outlets(self, feed: Block, thermo: Thermo) -> dict[str, Stream]:
        vapor = Stream(feed.flow * feed.vapor_fraction, by_component(feed.y), phase=VAPOR)
        liquid = Stream(feed.flow * (1 - feed.vapor_fraction), by_component(feed.x), phase=LIQUID)
        parts = [part for part in (vapor, liquid) if part.phase in self.phases]
        return {FED: Stream(feed.flow, by_component(feed.z), feed.h, parts=parts)}

    def flash(self, feed: Block, tray: Block) -> FlashEquations:
        z, x, y = map(by_component, (feed.z, feed.x, feed.y))
        return FlashEquations(feed, feed.T, tray.P, z, feed.extent, feed.vapor_fraction, x, y)

    def add_equations(self, feed: Block, surroundings: Surroundings) -> None:
        super().add_equations(feed, surroundings)
        if not self.fixed_state:
            h_liquid, h_vapor = self.flash(feed, surroundings.reads["tray"]).build(surroundings.thermo)
            share = feed.vapor_fraction
            feed.enthalpy = Constraint(expr=feed.h == (1 - share) * h_liquid + share * h_vapor)
