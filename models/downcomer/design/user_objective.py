"""An objective that the user writes as a Pyomo expression of the column's own variables."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from pyomo.core import ConcreteModel, Var, is_constant, value
from pyomo.core.expr import identify_variables, replace_expressions

from downcomer.case.paths import Path
from downcomer.column.compiled import CompiledColumn
from downcomer.column.definition import ColumnDefinition
from downcomer.column.topology import topology_of
from downcomer.costing.priced_column import PricedColumn
from downcomer.design.objectives import COST, SIZE, Decision, Goal, Objective
from downcomer.equations.column import Topology
from downcomer.equations.network import Node, Place, Port, Surroundings
from downcomer.equations.stream import Stream
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.solver.tape import record
from downcomer.thermo.maths import Value

_FIGURES = {
    "diameter": (SIZE, "diameter", "size.diameter_m"),
    "height": (SIZE, "height", "size.height_m"),
    "capital": (COST, "capital", "estimate.capital"),
    "operating": (COST, "operating", "estimate.operating"),
    "tac": (COST, "total", "estimate.total"),
}
"""Each with its block and its variable in the design's network, and its attribute of a priced column."""


@dataclass(frozen=True)
class Product:
    flow: Value
    mass_flow: Value
    temperature: Value
    mole_fractions: Mapping[str, Value]


@dataclass(frozen=True)
class Terms:
    """What an objective is given. All is in SI units, and all but the tray numbers are Pyomo expressions."""

    trays: int
    feed_trays: Sequence[int]
    stage: Block
    pressure: Value
    reflux_ratio: Value
    boilup_ratio: Value
    condenser_duty: Value
    reboiler_duty: Value
    steam_flow: Value
    distillate: Product
    bottoms: Product
    side_draws: Sequence[Product]
    diameter: Value
    height: Value
    capital: Value
    operating: Value
    tac: Value


def _terms(model: Block, definition: ColumnDefinition) -> Terms:
    topology = topology_of(definition)
    column = topology.readings(topology.network.declare(model))
    model.figure = Var(list(_FIGURES), initialize=1.0)

    def product(stream: Stream) -> Product:
        fractions = dict(zip(definition.mixture.names, stream.z, strict=True))
        absent = dict.fromkeys(definition.case.components, 0.0)
        return Product(stream.flow, stream.mass_flow(column.molar_masses), stream.T, absent | fractions)

    return Terms(
        definition.trays,
        definition.case.feed_trays,
        model.stage,
        model.shell.pressure,
        column.reflux_ratio,
        column.boilup_ratio,
        column.condenser_duty,
        column.reboiler_duty,
        column.steam,
        product(column.distillate),
        product(column.bottoms),
        list(map(product, column.side_draws)),
        **{name: model.figure[name] for name in _FIGURES},
    )


@dataclass(frozen=True, eq=False)
class _ExpressionGoal(Goal):
    expression: Value
    stand_ins: Mapping[int, tuple[str, str, int | None] | float]
    """By the id of each leaf of the expression: the block that is read for it, its name and its index; or a number."""

    def formula(self, surroundings: Surroundings) -> Value:
        def found(block: str, name: str, index: int | None) -> Value:
            variable = getattr(surroundings.reads[block], name)
            return variable if index is None else variable[index]

        leaves = {key: each if isinstance(each, float) else found(*each) for key, each in self.stand_ins.items()}
        return replace_expressions(self.expression, leaves)


class UserObjective(Objective):
    """The function is called for each design in turn, and its expression is read at that design's solutions."""

    name = "expression"

    def __init__(self, function: Callable[[Terms], Any]) -> None:
        if not callable(function):
            raise CaseError("objective: give a function of the column; a name or weights go in optimize.objective")
        self._function = function
        self._built: tuple[Topology, Block, Value] | None = None

    def _build(self, definition: ColumnDefinition) -> tuple[Topology, Block, Value]:
        if self._built is None or self._built[0] != topology_of(definition):
            model = ConcreteModel()
            self._built = topology_of(definition), model, self._function(_terms(model, definition))
        return self._built

    def value(self, column: PricedColumn) -> float:
        compiled, (topology, model, expression) = (
            CompiledColumn(column.profile.definition),
            self._build(column.profile.definition),
        )
        vector = compiled.vector(column.profile)
        for variable, positions in compiled.index.paired(topology.network.state_in(model)):
            variable.set_values(dict(zip(variable, vector[positions].tolist(), strict=True)), skip_validation=True)
        try:
            for figure in () if is_constant(expression) else identify_variables(expression):
                if figure.parent_component() is model.figure:
                    figure.value = float(attrgetter(_FIGURES[figure.index()][2])(column))
            found = float(value(expression))
        except (TypeError, ValueError, ArithmeticError) as error:
            raise CaseError(f"objective: what it returned has no value ({error}); return a Pyomo expression") from None
        if not math.isfinite(found):
            raise CaseError(f"objective: it is {found} for {column.trays} trays; keep it finite for every design")
        return found

    def goal(self, definition: ColumnDefinition, topology: Topology, decisions: Mapping[Path, Decision]) -> Node:
        """The cost is read as `cost`, and the size as `diameter` where that is needed."""
        _, model, expression = self._build(definition)
        reads, stand_ins = dict[str, Port](), dict[int, tuple[str, str, int | None] | float]()
        for leaf in record([expression])[1]:
            if not leaf.is_variable_type() or leaf.model() is not model:
                stand_ins[id(leaf)] = float(value(leaf))
                continue
            if leaf.parent_component() is model.figure:
                (place, name, _), index = _FIGURES[leaf.index()], None
                key = "cost" if place == COST else name
            else:
                place = Place(leaf.parent_block().parent_component().local_name, leaf.parent_block().index())
                key, name, index = str(place), leaf.parent_component().local_name, leaf.index()
            reads[key], stand_ins[id(leaf)] = Port(place), (key, name, index)
        return Node(_ExpressionGoal(expression, stand_ins), reads=tuple(reads.items()))
