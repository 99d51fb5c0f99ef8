"""What a design can be chosen for: each as a number for a rated column, and as a node of the design's network."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, NamedTuple

from downcomer.case.paths import Path, Quantity, path_in
from downcomer.case.schema import Case
from downcomer.case.study_options import MAXIMIZE, Optimize, Sense
from downcomer.column.definition import ColumnDefinition
from downcomer.costing.priced_column import PricedColumn
from downcomer.equations.column import Topology
from downcomer.equations.links import Formulas
from downcomer.equations.network import Node, Place, Port, Surroundings
from downcomer.equations.specs import Readings, Spec
from downcomer.equations.variables import NUMBER, Block, Variable, Variables
from downcomer.errors import CaseError
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

SIZE, COST = Place("size"), Place("cost")
_PRICED = {"tac", "capital", "operating"}
_TERMS: dict[str, Callable[[Any], Value]] = {
    "tac": lambda column: column.estimate.total,
    "n(R+1)": lambda column: column.trays * (column.readings.reflux_ratio + 1),
    "energy": lambda column: column.heat_supplied,
    "capital": lambda column: column.estimate.capital,
    "operating": lambda column: column.estimate.operating,
    "trays": lambda column: column.trays,
    "reflux_ratio": lambda column: column.readings.reflux_ratio,
    "reboiler_duty": lambda column: abs(column.readings.reboiler_duty),
    "condenser_duty": lambda column: abs(column.readings.condenser_duty),
    "steam_flow": lambda column: column.readings.steam,
}


class Decision(NamedTuple):
    """Where a path's number stands in the network: the `value` of an input, or the `level` of a spec."""

    place: Place
    spec: Spec | None = None
    factor: float = 1.0
    """The path's number over the spec's target, as for live steam that is given by mass."""

    @property
    def address(self) -> tuple[Place, str]:
        return self.place, "level" if self.spec else "value"

    def number(self, variable: Value) -> Value:
        return self.factor * self.spec.target_at(variable) if self.spec else variable


class Goal(Formulas):
    """Its `value` is what is to be least."""

    @abstractmethod
    def formula(self, surroundings: Surroundings) -> Value: ...

    def variables(self, thermo: Thermo) -> Variables:
        return {"value": Variable(NUMBER)}

    def formulas(self, block: Block, surroundings: Surroundings) -> dict[str, Value]:
        return {"value": self.formula(surroundings)}


class Objective(ABC):
    name: str
    sign = 1
    """-1 where it is to be greatest. `value` and `goal` are multiplied by it."""
    pays_for_diameter = False

    @abstractmethod
    def value(self, column: PricedColumn) -> float: ...

    @abstractmethod
    def goal(self, definition: ColumnDefinition, topology: Topology, decisions: Mapping[Path, Decision]) -> Node: ...


@dataclass(frozen=True)
class _WeightedGoal(Goal):
    weights: tuple[tuple[str, float], ...]

    def of(self, column: Any) -> Value:
        return sum(weight * _TERMS[term](column) for term, weight in self.weights)

    def formula(self, surroundings: Surroundings) -> Value:
        reads = surroundings.reads
        column = SimpleNamespace(trays=reads["size"].stages, readings=Readings.of(surroundings.thermo, reads))
        if (cost := reads.get("cost", reads.get("heat"))) is not None:
            column.estimate, column.heat_supplied = cost, cost.heat_supplied
        return self.of(column)


class WeightedSum(Objective):
    def __init__(self, given: str | Mapping[str, float]) -> None:
        self.name, weights = (given, {given: 1}) if isinstance(given, str) else ("weighted sum", given)
        self._goal = _WeightedGoal(tuple((term, weight) for term, weight in weights.items() if weight))
        self._terms = dict(self._goal.weights).keys()
        self.pays_for_diameter = bool(self._terms & {"tac", "capital"})

    def value(self, column: PricedColumn) -> float:
        return float(self._goal.of(column))

    def goal(self, definition: ColumnDefinition, topology: Topology, decisions: Mapping[Path, Decision]) -> Node:
        """The cost is read as `heat` where no price is needed."""
        reads = topology.instruments | {"size": Port(SIZE)}
        if self._terms & {*_PRICED, "energy"}:
            reads["cost" if self._terms & _PRICED else "heat"] = Port(COST)
        return Node(self._goal, reads=tuple(reads.items()))


@dataclass(frozen=True)
class _PathGoal(Goal):
    sign: int
    decision: Decision | float

    def formula(self, surroundings: Surroundings) -> Value:
        if isinstance(self.decision, Decision):
            return self.sign * self.decision.number(getattr(surroundings.reads["source"], self.decision.address[1]))
        return self.sign * self.decision


class Extreme(Objective):
    """The least or the greatest value of one of the inputs that are free."""

    def __init__(self, case: Case, given: Sense) -> None:
        self.name, self.path, self.sign = given.path, path_in(case, given.path), -1 if given.way == MAXIMIZE else 1

    def quantity(self, case: Case) -> Quantity:
        if (found := Quantity.of(self.path.get(case.to_mapping()))) is None:
            raise CaseError(f"optimize.objective: the specs leave {self.path} no freedom; write one of them as a bound")
        return found

    def value(self, column: PricedColumn) -> float:
        return self.sign * float(self.quantity(column.profile.definition.case).value)

    def goal(self, definition: ColumnDefinition, topology: Topology, decisions: Mapping[Path, Decision]) -> Node:
        if decision := decisions.get(self.path):
            anonymous = decision._replace(spec=decision.spec and decision.spec.measured)
            return Node(_PathGoal(self.sign, anonymous), reads=(("source", Port(decision.place)),))
        return Node(_PathGoal(self.sign, float(self.quantity(definition.case).value)))


def objective_of(case: Case) -> Objective:
    given = (case.optimize or Optimize.model_construct()).objective
    return Extreme(case, given) if isinstance(given, Sense) else WeightedSum(given)
