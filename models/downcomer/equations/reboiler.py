"""Reboilers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from downcomer.equations.network import Surroundings
from downcomer.equations.stage import Stage, add_equilibrium
from downcomer.equations.stream import Stream
from downcomer.equations.variables import FLOW, MOLE_FRACTION, Block, Variable, Variables
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo


@dataclass(frozen=True)
class PartialReboiler(Stage):
    """An equilibrium stage, whose liquid is the bottoms."""

    def add_phase_relations(self, reboiler: Block, surroundings: Surroundings, K: Sequence[Value]) -> None:
        add_equilibrium(reboiler, K)


@dataclass(frozen=True)
class StillPot(PartialReboiler):
    """The reboiler of a column at total reflux. No liquid leaves it, and that which it holds is an input."""

    is_source: ClassVar = True

    def variables(self, thermo: Thermo) -> Variables:
        charge = {"L": Variable(FLOW, fixed=True), "x": Variable(MOLE_FRACTION, by_component=True, fixed=True)}
        return super().variables(thermo) | charge

    def add_material_balances(self, pot: Block, inlets: Sequence[Stream], outlets: Sequence[Stream]) -> None:
        """None: with no feed and no product, those of the other stages add up to them."""
