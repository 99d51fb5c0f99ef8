"""One column as a network: a chain of stages in a shell, with feeds, pumparounds and specs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from downcomer.equations.condenser import DISTILLATE, PartialCondenser
from downcomer.equations.cooler import LiquidCooler
from downcomer.equations.feed import FED, Feed, Steam
from downcomer.equations.network import Network, NetworkState, Node, Place, Port
from downcomer.equations.reboiler import PartialReboiler
from downcomer.equations.shell import Shell
from downcomer.equations.specs import Readings, Spec, SpecEquation
from downcomer.equations.stage import Stage
from downcomer.equations.stream import LIQUID, VAPOR
from downcomer.equations.tray import Tray
from downcomer.thermo.protocol import Thermo

SHELL, STEAM = Place("shell"), Place("steam")


def stage(number: int) -> Place:
    return Place("stage", number)


class SideInlet(NamedTuple):
    """A unit whose outlet enters a tray: a feed, the steam, or the cooler of a draw that is pumped around."""

    place: Place
    unit: Feed | Steam | LiquidCooler
    tray: int
    supply: Port | None = None

    @property
    def outlet(self) -> Port:
        return Port(self.place, FED if self.unit.is_source else LIQUID)


@dataclass(frozen=True)
class Topology:
    """What a column's equations look like, apart from the values of their inputs. Trays count from 1 at the top."""

    thermo: Thermo
    shell: Shell
    condenser: PartialCondenser | None
    trays: tuple[Tray, ...]
    reboiler: PartialReboiler | None
    side_inlets: tuple[SideInlet, ...] = ()
    side_draws: tuple[Port, ...] = ()

    @cached_property
    def stages(self) -> dict[int, Stage]:
        return {n: unit for n, unit in enumerate((self.condenser, *self.trays, self.reboiler)) if unit}

    @cached_property
    def products(self) -> dict[str, Port]:
        top = Port(stage(0), DISTILLATE) if self.condenser else Port(stage(1), VAPOR)
        draws = {f"side_draws.{number}": port for number, port in enumerate(self.side_draws, 1)}
        return {"distillate": top, "bottoms": Port(stage(max(self.stages)), LIQUID)} | draws

    @cached_property
    def instruments(self) -> dict[str, Port]:
        """What `Readings.of` takes, but for the trays."""
        ports, last = dict(self.products), stage(max(self.stages))
        for inlet in (inlet for inlet in self.side_inlets if inlet.unit.is_source):
            ports["steam" if inlet.place == STEAM else f"feeds.{inlet.place.number}"] = inlet.outlet
        if self.condenser:
            ports |= {"condenser": Port(stage(0)), "reflux": Port(stage(0), LIQUID)}
        if self.reboiler:
            ports |= {"reboiler": Port(last), "boilup": Port(last, VAPOR)}
        return ports

    def _instruments_with(self, trays: Sequence[int]) -> tuple[tuple[str, Port], ...]:
        return *self.instruments.items(), *((f"tray.{n}", Port(stage(n), VAPOR)) for n in trays)

    def readings(self, state: NetworkState, trays: Sequence[int] = ()) -> Readings:
        """With the temperatures of these trays."""
        return Readings.of(self.thermo, state.read(self._instruments_with(trays)))

    def _nodes(self) -> Iterator[tuple[Place, Node]]:
        yield SHELL, Node(self.shell, reads=(("bottom", Port(stage(len(self.trays)))),) * self.shell.sized)
        entering: dict[int, list[Port]] = {}
        for inlet in self.side_inlets:
            entering.setdefault(inlet.tray, []).append(inlet.outlet)
            supplies = (inlet.supply,) if inlet.supply else ()
            yield inlet.place, Node(inlet.unit, supplies, (("tray", Port(stage(inlet.tray))),))
        for n, unit in self.stages.items():
            falling = [Port(stage(n - 1), LIQUID)] if n - 1 in self.stages else []
            rising = [Port(stage(n + 1), VAPOR)] if n + 1 in self.stages else []
            reads = (("shell", Port(SHELL)), *[("above", Port(stage(n - 1)))] * (n > 1))
            yield stage(n), Node(unit, (*falling, *rising, *entering.get(n, ())), reads)

    @cached_property
    def network(self) -> Network:
        return Network(self.thermo, dict(self._nodes()), self.products)

    def network_with(self, specs: Sequence[Spec]) -> Network:
        """The spec k has its equation in the block `spec[k]`."""
        equations = {
            Place("spec", k): Node(SpecEquation(spec), reads=self._instruments_with([spec.tray] if spec.tray else []))
            for k, spec in enumerate(specs)
        }
        return Network(self.thermo, {**self.network.nodes, **equations}, self.products)
