"""The states of the feeds and the live steam: numbers while no decision moves them, and else flashes."""

from collections.abc import Collection
from dataclasses import dataclass, field

from downcomer.case.paths import Path
from downcomer.column.definition import ColumnDefinition
from downcomer.column.topology import Address
from downcomer.costing.priced_column import heating_course
from downcomer.design.nlp.units import FlashedState
from downcomer.equations.column import STEAM, stage
from downcomer.equations.links import Given, Tie
from downcomer.equations.network import Node, Place, Port
from downcomer.thermo.flash import State, flash_of
from downcomer.thermo.maths import Value

CORNERS = Place("corners")
_GIVEN_STEAM = Place("given_steam")


@dataclass
class Additions:
    """Nodes for a network. An input that is `tied` becomes a variable."""

    nodes: dict[Place, Node] = field(default_factory=dict)
    inputs: dict[Address, Value] = field(default_factory=dict)
    starts: dict[Address, Value] = field(default_factory=dict)
    tied: set[Address] = field(default_factory=set)
    costed: dict[str, Port] = field(default_factory=dict)
    """What the cost model reads of them."""

    def tie(self, target: Place, source: Place, *names: str) -> None:
        for name in names:
            reads = ("target", Port(target)), ("source", Port(source))
            self.nodes[Place("tie", len(self.tied))] = Node(Tie(name), reads=reads)
            self.tied.add((target, name))


class StreamStates(Additions):
    """Without `starts`, only the inputs are worked out."""

    def __init__(self, definition: ColumnDefinition, moved: Collection[Path], *, starts: bool = True) -> None:
        super().__init__()
        self._definition, self._moved, self._starting = definition, moved, starts
        self._pressure_moves = definition.computed_drops or any(
            path.steps[0] == "column" and "pressure" in path.key for path in moved
        )
        self.flashed: set[Place] = set()
        """The feeds whose phases may change."""
        for number, _ in enumerate(definition.feeds, 1):
            self._add_feed(number)
        if definition.steam:
            self._add_steam()

    def _keys_moved(self, *table: str | int) -> set[str]:
        return {path.key for path in self._moved if path.steps[:-1] == table} - {"flow"}

    def _add_known(self, place: Place, state: State) -> None:
        self.nodes[place] = Node(Given(("T", "P", "h")))
        self.starts |= {(place, "T"): state.temperature, (place, "P"): state.pressure, (place, "h"): state.enthalpy}

    def _add_flash(
        self, place: Place, state: State, stream: Place, given: tuple[str, float], tray: int | None, **reads: Place
    ) -> None:
        """At the pressure of the tray, if there is one, and else at its own."""
        ports = tuple((name, Port(each)) for name, each in ({"stream": stream, "corners": CORNERS} | reads).items())
        self.nodes[place] = Node(FlashedState(given[0], all_vapor=stream == STEAM and given[0] == "T"), reads=ports)
        self.inputs |= {(place, given[0]): given[1], (place, "P"): state.pressure}
        if self._starting:
            starts = FlashedState.start(self._definition.thermo, state)
            self.starts |= {(place, name): start for name, start in starts.items()}
        if tray:
            self.tie(place, stage(tray), "P")

    def _add_feed(self, number: int) -> None:
        definition, place, keys = self._definition, Place("feed", number), self._keys_moved("feeds", number - 1)
        feed, inlet, states = (
            definition.case.feeds[number - 1],
            definition.feeds[number - 1],
            heating_course(definition, number),
        )
        self.costed |= {f"{name}.{number}": Port(Place(name, number)) for name in states}
        tray, given = inlet.tray if feed.pressure is None else None, Place("given", number)
        course_moves = bool(keys - {"temperature", "vapor_fraction", "q"}) or (self._pressure_moves and bool(tray))
        state_moves = bool(keys) or self._pressure_moves
        if state_moves and feed.q is not None:
            flash = flash_of(definition.thermo, inlet.supplied.pressure, inlet.stream.z)
            states |= {"bubble": flash.bubble, "dew": flash.dew}
        held = {"supply": ("T", feed.supply_temperature or 0.0), "bubble": ("vapor_fraction", 0.0)}
        for name, state in states.items():
            if course_moves and name != "given":
                self._add_flash(Place(name, number), state, place, held.get(name, ("vapor_fraction", 1.0)), tray)
            else:
                self._add_known(Place(name, number), state)
        if not state_moves:
            return
        stated = {"T": feed.temperature, "vapor_fraction": feed.vapor_fraction, "q": feed.q}
        condition = next((name, value) for name, value in stated.items() if value is not None)
        ends = {name: Place(name, number) for name in ("bubble", "dew") if feed.q is not None}
        self._add_flash(given, inlet.supplied, place, condition, tray, **ends)
        self.tie(place, given, "h")
        if tray is None:  # it flashes as it enters
            self._add_flash(
                given := Place("entering", number), inlet.entering, place, ("h", inlet.stream.h), inlet.tray
            )
            self.tie(given, place, "h")
        self.tie(place, given, "vapor_fraction", "x", "y")
        self.flashed.add(place)

    def _add_steam(self) -> None:
        steam, inlet = self._definition.case.steam, self._definition.steam
        assert steam is not None
        assert inlet is not None
        self.costed["given_steam"] = Port(_GIVEN_STEAM)
        tray = None if steam.pressure else inlet.tray
        if not self._keys_moved("steam") and not (self._pressure_moves and tray):
            self._add_known(_GIVEN_STEAM, inlet.supplied)
            return
        condition = ("vapor_fraction", 1.0) if steam.temperature is None else ("T", steam.temperature)
        self._add_flash(_GIVEN_STEAM, inlet.supplied, STEAM, condition, tray)
        self.tie(STEAM, _GIVEN_STEAM, "h")
