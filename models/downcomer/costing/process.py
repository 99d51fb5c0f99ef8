"""What the cost model reads of a column: numbers for a rated one, and Pyomo expressions for an optimizer."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from downcomer.case.cost_options import Costs
from downcomer.column.definition import ColumnDefinition
from downcomer.equations.column import Topology, stage
from downcomer.equations.network import Place, Port
from downcomer.equations.stream import LIQUID, VAPOR
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

_Choice = TypeVar("_Choice", bound=Hashable)


@dataclass
class Choices:
    """The discrete side of an estimate: which exchangers there are, and the utility of each.

    On numbers each choice is decided and recorded. On expressions it is replayed, so that the cost is smooth. The
    choices then hold for as long as no clearance is negative.
    """

    made: dict[str, Any] = field(default_factory=dict)
    deciding: bool = True
    rounding: Value = 0.0
    """The width over which corners are rounded, as a share of a typical size."""
    clearances: list[Value] = field(default_factory=list)
    """In K, or on a like scale."""

    def make(self, key: str, decide: Callable[[], _Choice], usual: _Choice) -> _Choice:
        """`usual` serves a model that has no values yet."""
        if key not in self.made:
            self.made[key] = decide() if self.deciding else usual
        chosen: _Choice = self.made[key]
        return chosen


class Layout(NamedTuple):
    """What the form of a column's costs depends on, besides the choices and what there is to read."""

    options: Costs
    tray_type: str = "sieve"
    has_trays: bool = True
    has_packing: bool = False
    subcools: bool = False


def layout_of(definition: ColumnDefinition) -> Layout:
    column, packed = definition.case.column, {contact.packed for contact in definition.contacts}
    cooled = column.reflux_subcooling is not None or column.reflux_temperature is not None
    return Layout(
        definition.case.costs or Costs.model_construct(),
        definition.geometry.type or "sieve",
        False in packed,
        True in packed,
        definition.has_total_condenser and cooled,
    )


def ports_of(definition: ColumnDefinition, topology: Topology) -> dict[str, Port]:
    """What a `Process` reads of the column's own network."""
    case, ports = definition.case, topology.instruments | {"overhead": Port(stage(1), VAPOR)}
    for number, side in enumerate(case.side_duties, 1):
        ports[f"side_duty_tray.{number}"] = Port(stage(side.tray), VAPOR)
    for number, loop in enumerate(case.pumparounds or (), 1):
        ports[f"pumparound.{number}"] = Port(Place("pumparound", number))
        ports[f"pumparound_draw.{number}"] = Port(stage(loop.draw_tray), LIQUID)
    return ports


@dataclass(frozen=True)
class Process:
    """Besides `ports_of`, it reads these, where the column has them:

    - `size`, with `diameter`, `height`, `trays` and `packed_depth`;
    - `side_duty.k`, with `duty`;
    - `given_steam`, and for a feed with a supply temperature `supply.k`, `bubble.k`, `dew.k` and `given.k`: states with
      `T`, `P` and `h`.
    """

    thermo: Thermo
    layout: Layout
    reads: dict[str, Any]
    choices: Choices

    def numbered(self, family: str) -> dict[int, Any]:
        names = (name.partition(".") for name in self.reads)
        return {int(number): self.reads[f"{family}.{number}"] for first, _, number in names if first == family}
