"""A network: units joined by streams, with named products."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from pyomo import core

from downcomer.equations.stream import Stream
from downcomer.equations.variables import Block, Variables, declare
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo


class Place(NamedTuple):
    """Of a unit's block in the Pyomo model, as in `stage[3]`."""

    family: str
    number: int | None = None


class Port(NamedTuple):
    """One of a unit's outlets. With no name, the unit's block itself."""

    place: Place
    name: str = ""


@dataclass(frozen=True)
class Surroundings:
    """All that a unit knows beyond its own block."""

    thermo: Thermo
    inlets: Sequence[Stream]
    reads: Mapping[str, Any]
    """Streams and blocks that it looks at, by the names that it has for them."""


class Unit(ABC):
    """A stage, a feed or any other block of equations. A subclass is a frozen dataclass that holds no input's value.

    Equal units have equal equations, and are compiled once.
    """

    is_source: ClassVar = False
    """Whether it stands outside the overall balance, so that its outlets feed the rest."""

    @abstractmethod
    def variables(self, thermo: Thermo) -> Variables: ...

    @abstractmethod
    def add_equations(self, block: Block, surroundings: Surroundings) -> None: ...

    def outlets(self, block: Block, thermo: Thermo) -> dict[str, Stream]:
        return {}

    def heat_added(self, block: Block, reads: Mapping[str, Any]) -> Value:
        return 0.0

    def first_guess(self, block: Block, surroundings: Surroundings) -> dict[str, Value]:
        """For the variables that a profile of the column does not hold, from those that it does."""
        return {}


class Node(NamedTuple):
    unit: Unit
    inlets: tuple[Port, ...] = ()
    reads: tuple[tuple[str, Port], ...] = ()


@dataclass(frozen=True, eq=False)
class Network:
    thermo: Thermo
    nodes: Mapping[Place, Node]
    products: Mapping[str, Port]

    def declare(self, model: Block) -> "NetworkState":
        """Add a block for each unit to a Pyomo block, with its variables."""
        families: dict[str, list[int | None]] = {}
        for family, number in self.nodes:
            families.setdefault(family, []).append(number)
        for family, numbers in families.items():
            model.add_component(family, core.Block() if numbers == [None] else core.Block(numbers))
        state = self.state_in(model)
        for place, node in self.nodes.items():
            declare(state.block(place), node.unit.variables(self.thermo), len(self.thermo.components))
        return state

    def build(self, model: Block) -> "NetworkState":
        """With the equations too."""
        state = self.declare(model)
        for place, node in self.nodes.items():
            node.unit.add_equations(state.block(place), state.surroundings(place))
        return state

    def state_in(self, model: Block) -> "NetworkState":
        return NetworkState(self, lambda place: model.component(place.family)[place.number])


class NetworkState:
    """A network's streams, from blocks of Pyomo variables or of numbers."""

    def __init__(self, network: Network, block: Callable[[Place], Block]) -> None:
        self.network, self.block = network, block
        self._outlets: dict[Place, dict[str, Stream]] = {}

    def outlets(self, place: Place) -> dict[str, Stream]:
        if place not in self._outlets:
            self._outlets[place] = self.network.nodes[place].unit.outlets(self.block(place), self.network.thermo)
        return self._outlets[place]

    def stream(self, port: Port) -> Stream:
        return self.outlets(port.place)[port.name]

    def read(self, ports: Iterable[tuple[str, Port]]) -> dict[str, Any]:
        return {name: self.stream(port) if port.name else self.block(port.place) for name, port in ports}

    def surroundings(self, place: Place) -> Surroundings:
        node = self.network.nodes[place]
        return Surroundings(self.network.thermo, list(map(self.stream, node.inlets)), self.read(node.reads))

    @property
    def products(self) -> dict[str, Stream]:
        return self.read(self.network.products.items())

    def envelope(self) -> tuple[list[Stream], list[Stream], list[Value]]:
        """For the overall balances: the streams that enter, those that leave, and the heats that are added."""
        entering, leaving, heats = list[Stream](), list(self.products.values()), []
        for place, node in self.network.nodes.items():
            if node.unit.is_source:
                entering += self.outlets(place).values()
                leaving += map(self.stream, node.inlets)
            elif node.inlets:
                heats.append(node.unit.heat_added(self.block(place), self.read(node.reads)))
        return entering, leaving, heats
