"""An objective that the user writes as a Pyomo expression of the column's own variables."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from pyomo.core import ConcreteModel, Param, is_constant, value
from pyomo.core.expr import identify_mutable_parameters

from downcomer.column.compiled import CompiledColumn
from downcomer.column.topology import topology_of
from downcomer.costing.priced_column import PricedColumn
from downcomer.equations.column import Topology
from downcomer.equations.stream import Stream
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.thermo.maths import Value

_FIGURES = {
    "diameter": "size.diameter_m",
    "height": "size.height_m",
    "capital": "estimate.capital",
    "operating": "estimate.operating",
    "tac": "estimate.total",
}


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


def _terms(model: Block, compiled: CompiledColumn) -> Terms:
    definition, topology = compiled.definition, topology_of(compiled.definition)
    column = topology.readings(topology.network.build(model))
    model.figure = Param(list(_FIGURES), mutable=True, initialize=1.0)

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


class UserObjective:
    """The function is called for each design in turn, and its expression is read at that design's solutions."""

    def __init__(self, function: Callable[[Terms], Any]) -> None:
        if not callable(function):
            raise CaseError("objective: give a function of the column; a name or weights go in optimize.objective")
        self._function = function
        self._built: tuple[Topology, Block, Value] | None = None

    def __call__(self, column: PricedColumn) -> float:
        compiled = CompiledColumn(column.profile.definition)
        topology = topology_of(compiled.definition)
        if self._built is None or self._built[0] != topology:
            model = ConcreteModel()
            self._built = topology, model, self._function(_terms(model, compiled))
        _, model, expression = self._built
        vector = compiled.vector(column.profile)
        for variable, positions in compiled.index.paired(topology.network.state_in(model)):
            variable.set_values(dict(zip(variable, vector[positions].tolist(), strict=True)), skip_validation=True)
        try:
            for figure in () if is_constant(expression) else identify_mutable_parameters(expression):
                if figure.parent_component() is model.figure:
                    figure.value = attrgetter(_FIGURES[figure.index()])(column)
            found = float(value(expression))
        except (TypeError, ValueError, ArithmeticError) as error:
            raise CaseError(f"objective: what it returned has no value ({error}); return a Pyomo expression") from None
        if not math.isfinite(found):
            raise CaseError(
                f"objective: it is {found} for {compiled.definition.trays} trays; keep it finite for every design"
            )
        return found
