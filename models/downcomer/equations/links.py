"""Units that join the variables of others."""

from abc import abstractmethod
from dataclasses import dataclass

from pyomo.core import Constraint

from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.stream import by_component
from downcomer.equations.variables import NUMBER, Block, Variable, Variables
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

FORMULA = "_formula"


class Formulas(Unit):
    """Each of its equations gives one of its variables outright, so those need no first guess."""

    @abstractmethod
    def formulas(self, block: Block, surroundings: Surroundings) -> dict[str, Value]: ...

    def add_equations(self, block: Block, surroundings: Surroundings) -> None:
        for name, formula in self.formulas(block, surroundings).items():
            block.add_component(name + FORMULA, Constraint(expr=block.component(name) - formula == 0))


@dataclass(frozen=True)
class Given(Unit):
    """Inputs, and no equations."""

    names: tuple[str, ...]

    def variables(self, thermo: Thermo) -> Variables:
        return dict.fromkeys(self.names, Variable(NUMBER, fixed=True))

    def add_equations(self, block: Block, surroundings: Surroundings) -> None:
        pass


def _entries(variable: Value) -> list[Value]:
    return by_component(variable) if isinstance(variable, list) or variable.is_indexed() else [variable]


@dataclass(frozen=True)
class Tie(Unit):
    """The variable of this name in the block `target` equals that in `source`."""

    name: str

    def variables(self, thermo: Thermo) -> Variables:
        return {}

    def add_equations(self, block: Block, surroundings: Surroundings) -> None:
        target, source = (_entries(getattr(surroundings.reads[end], self.name)) for end in ("target", "source"))
        block.tie = Constraint(range(len(target)), rule=lambda _, i: target[i] == source[i])


@dataclass(frozen=True)
class Lever(Unit):
    """The variable of this name in the block `target` follows the `value` of `source` on a straight line."""

    name: str
    by_component: bool = False

    def variables(self, thermo: Thermo) -> Variables:
        return dict.fromkeys(("offset", "slope"), Variable(NUMBER, self.by_component, fixed=True))

    def add_equations(self, block: Block, surroundings: Surroundings) -> None:
        target, value = _entries(getattr(surroundings.reads["target"], self.name)), surroundings.reads["source"].value
        offset, slope = _entries(block.offset), _entries(block.slope)
        block.line = Constraint(range(len(target)), rule=lambda _, i: target[i] == offset[i] + slope[i] * value)
