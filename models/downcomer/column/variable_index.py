"""A network's compiled equations, and where each variable and each equation stands in them.

Pyomo builds one of each set of like nodes. The others have the same equations in their own and their neighbors'
variables, and are laid out by counting. So compiling does not grow with the trays, and a study compiles once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from pyomo import core
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Constraint, Var
from pyomo.core.base.var import VarData

from downcomer.equations.network import Network, NetworkState, Node, Place, Port, Unit
from downcomer.equations.variables import MOLE_FRACTION, Block, Variables, declare
from downcomer.solver.newton import Equations, Scales
from downcomer.solver.rows import Group, Rows
from downcomer.solver.tape import record
from downcomer.solver.template import Indices, Template, Vector, compile_tape
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

_NOWHERE = np.zeros(0, np.intp)


class _Slots(NamedTuple):
    """A unit's variables, and where each stands, counted from the first."""

    variables: Variables
    offsets: dict[str, Indices]
    fixed: list[bool]


@lru_cache(maxsize=256)
def _slots(thermo: Thermo, unit: Unit) -> _Slots:
    variables, offsets, fixed = unit.variables(thermo), {}, list[bool]()
    for name, variable in variables.items():
        offsets[name] = len(fixed) + np.arange(len(thermo.components) if variable.by_component else 1)
        fixed += [variable.fixed] * len(offsets[name])
    return _Slots(variables, offsets, fixed)


@dataclass(frozen=True)
class _CompiledNode:
    template: Template
    equations: Sequence[tuple[str, int | None]]
    right_sides: Sequence[float]
    owners: Indices
    """Of each of the template's leaves: 0 for the node itself, and k for its kth neighbor."""
    offsets: Indices


def _stand_in(slots: _Slots) -> tuple[Block, list[VarData]]:
    """Of a neighbor only the variables are needed, and no Pyomo block."""
    data = [VarData() for _ in slots.fixed]
    found = {name: data[at[0] : at[-1] + 1] for name, at in slots.offsets.items()}
    named = {name: each if slots.variables[name].by_component else each[0] for name, each in found.items()}
    return SimpleNamespace(**named), data


@lru_cache(maxsize=256)
def _compile(thermo: Thermo, node: Node, neighbors: tuple[Unit, ...]) -> _CompiledNode | None:
    """The node's ports are at the places ("", 1), ("", 2) and so on. None if it has no equations."""
    with PauseGC():  # the collector would take a third of the time, and find nothing
        declare(own := core.Block(concrete=True), node.unit.variables(thermo), len(thermo.components))
        blocks = [
            (own, list(own.component_data_objects(Var))),
            *(_stand_in(_slots(thermo, each)) for each in neighbors),
        ]
        nodes = {Place("", k): each for k, each in enumerate((node, *map(Node, neighbors)))}
        state = NetworkState(Network(thermo, nodes, {}), lambda place: blocks[place.number or 0][0])
        node.unit.add_equations(own, state.surroundings(Place("", 0)))
        if not (constraints := list(own.component_data_objects(Constraint))):
            return None
        ranges = [constraint.to_bounded_expression(evaluate_bounds=True) for constraint in constraints]
        tape, leaves = record(body for _, body, _ in ranges)
    found = {id(each): (owner, k) for owner, (_, data) in enumerate(blocks) for k, each in enumerate(data)}
    names = [(constraint.parent_component().local_name, constraint.index()) for constraint in constraints]
    owners, offsets = np.array([found[id(leaf)] for leaf in leaves]).T
    return _CompiledNode(compile_tape(tape), names, [low for low, _, _ in ranges], owners, offsets)


def _anonymous(node: Node, neighbors: Sequence[Place]) -> Node:
    def moved(port: Port) -> Port:
        return Port(Place("", neighbors.index(port.place) + 1), port.name)

    return Node(node.unit, tuple(map(moved, node.inlets)), tuple((name, moved(port)) for name, port in node.reads))


class VariableIndex:
    """It serves one thread."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._blocks: dict[Place, tuple[int, _Slots]] = {}
        fixed: list[bool] = []
        # A unit is slow to hash, so each object is looked up once, and then goes by the number of its kind.
        kinds, numbers = dict[Unit, int](), dict[int, int]()
        for node in network.nodes.values():
            if id(node.unit) not in numbers:
                numbers[id(node.unit)] = kinds.setdefault(node.unit, len(kinds))
        self._kinds = {place: numbers[id(node.unit)] for place, node in network.nodes.items()}
        slots, places = [_slots(network.thermo, unit) for unit in kinds], [list[Place]() for _ in kinds]
        for place, kind in self._kinds.items():
            self._blocks[place] = len(fixed), slots[kind]
            fixed += slots[kind].fixed
            places[kind].append(place)
        self.like_units = dict(zip(kinds, places, strict=True))
        self.fixed = np.array(fixed)
        self._each: dict[tuple[str, str], Indices] = {}
        self._rows: list[tuple[Place, tuple[str, int | None]]] = []
        self._scaled: tuple[object, Equations] | None = None
        self.program = self._lay_out()

    def _like_nodes(self) -> list[list[list[Place]]]:
        """For each set, the place of each of its nodes and then those of that node's neighbors."""
        sets: dict[object, list[list[Place]]] = {}
        for place, node in self.network.nodes.items():
            near = {place: 0}
            ports = [(None, port) for port in node.inlets] + list(node.reads)
            wiring = tuple([(name, near.setdefault(at, len(near)), outlet) for name, (at, outlet) in ports])
            sets.setdefault((wiring, *map(self._kinds.__getitem__, near)), []).append(list(near))
        return list(sets.values())

    def _lay_out(self) -> Rows:
        by_template: dict[Template, list[tuple[Indices, Indices]]] = {}
        right_sides: list[float] = []
        nodes = self.network.nodes
        for copies in self._like_nodes():
            first, *near = copies[0]
            neighbors = tuple(nodes[place].unit for place in near)
            if compiled := _compile(self.network.thermo, _anonymous(nodes[first], near), neighbors):
                starts = np.array([[self._blocks[place][0] for place in places] for places in copies])
                rows = len(right_sides) + np.arange(len(copies) * len(compiled.equations)).reshape(len(copies), -1)
                by_template.setdefault(compiled.template, []).append(
                    (starts[:, compiled.owners] + compiled.offsets, rows)
                )
                right_sides += list(compiled.right_sides) * len(copies)
                self._rows += [(places[0], equation) for places in copies for equation in compiled.equations]
        groups = [Group(template, *map(np.vstack, zip(*parts, strict=True))) for template, parts in by_template.items()]
        return Rows(groups, len(self.fixed), np.array(right_sides, dtype=float), np.array(right_sides, dtype=float))

    def at(self, place: Place, name: str) -> Indices:
        """The positions of one block's variable, by its index. Empty if there is none."""
        start, slots = self._blocks.get(place, (0, None))
        return start + slots.offsets[name] if slots and name in slots.offsets else _NOWHERE

    def each(self, family: str, name: str) -> Indices:
        """The positions of a variable in all the blocks of a family that have it, in their order."""
        if (family, name) not in self._each:
            found = [self.at(place, name) for place in self._blocks if place.family == family]
            self._each[family, name] = np.concatenate([_NOWHERE, *found])
        return self._each[family, name]

    def variables(self, place: Place) -> Variables:
        return self._blocks[place][1].variables

    def positions(self, unit: Unit, name: str) -> Indices:
        """Of a variable in all the blocks of that unit: a row for each."""
        starts = np.array([self._blocks[place][0] for place in self.like_units[unit]])
        return np.asarray(starts[:, None] + _slots(self.network.thermo, unit).offsets[name])

    def equation(self, row: int) -> tuple[Place, str, int | None]:
        """Its block, its name and its index."""
        place, (name, index) = self._rows[row]
        return place, name, index

    def _scales(self, typical: Mapping[str, Value]) -> Scales:
        scales = Scales(*(np.zeros(len(self.fixed), kind) for kind in (float, float, bool, bool, float)))
        for unit, places in self.like_units.items():
            for name, variable in self.variables(places[0]).items():
                at, kind = self.positions(unit, name), variable.dimension
                scales.floor[at] = kind.floor * np.asarray(typical.get(kind.relative_to, 1.0))
                scales.unit[at], scales.weight[at] = kind.unit, kind.weight
                scales.positive[at], scales.fraction[at] = kind.positive, kind is MOLE_FRACTION
        return scales

    def equations(self, typical: Mapping[str, Value]) -> Equations:
        """`typical` has the sizes that the variables' dimensions are relative to. Most sweeps keep those."""
        if self._scaled is None:
            self._scaled = typical, Equations(self.program, np.flatnonzero(~self.fixed), self._scales(typical))
        elif self._scaled[0] != typical:
            self._scaled = typical, self._scaled[1].rescaled(self._scales(typical))
        return self._scaled[1]

    def vector(self, inputs: Mapping[tuple[Place, str], Value]) -> Vector:
        """With the fixed variables at these values, and all else at 0. One that the network lacks is passed over."""
        vector = np.zeros(len(self.fixed))
        for address, value in inputs.items():
            if (positions := self.at(*address)).size:
                vector[positions] = value
        return vector

    def paired(self, state: NetworkState) -> Iterator[tuple[Var, Indices]]:
        """Each Pyomo variable of a network like this one, with its positions here. Either may lack some."""
        for place in self._blocks.keys() & state.network.nodes.keys():
            for name in self.variables(place):
                if (variable := state.block(place).component(name)) is not None:
                    yield variable, self.at(place, name)
