"""Build the column's network into a block, and tie it to the streams that enter and leave it."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyomo import core
from pyomo.core import Constraint

from downcomer.column.topology import inputs_of
from downcomer.equations.feed import add_supply
from downcomer.equations.network import NetworkState, Place
from downcomer.equations.stream import LIQUID, VAPOR, Stream
from downcomer.equations.variables import Block
from downcomer.pyomo.outline import Outline
from downcomer.pyomo.quantities import KELVIN, MOLAR_ENERGY, MOLAR_FLOW, PASCAL, plain
from downcomer.pyomo.variables import add_variables
from downcomer.solver.restatement import restate

INTO_PHASE = {VAPOR: 1, LIQUID: -1, None: 0}
_MARGIN = 1e-4
"""J/mol. A product leaves this far inside its own phase, so that the next unit's flash does not stand on a corner."""


@dataclass(frozen=True)
class Wiring:
    """How a built column is connected. A state is any block with the properties of `stream.add_stream`."""

    outline: Outline
    mesh: Block
    inlets: Mapping[Place, Block]
    products: Mapping[str, Block]
    """By their places in a spec, such as side_draws.1."""

    @property
    def state(self) -> NetworkState:
        return self.outline.topology.network.state_in(self.mesh)

    @property
    def product_streams(self) -> list[tuple[Block, Stream]]:
        streams = self.state.products
        streams |= {f"distillate_{part.phase}": part for part in streams["distillate"].parts}
        return [(state, streams[place]) for place, state in self.products.items()]


def stream_of(state: Block, names: tuple[str, ...]) -> Stream:
    flow, z = plain(state.flow_mol, MOLAR_FLOW), [state.mole_frac_comp[name] for name in names]
    h, T, P = plain(state.enth_mol, MOLAR_ENERGY), plain(state.temperature, KELVIN), plain(state.pressure, PASCAL)
    return Stream(flow, z, h, T, P)


def _tie_product(link: Block, port: Stream, product: Stream, normalized: bool) -> None:
    """By its enthalpy and not its temperature, so that energy is conserved whatever flash the port has."""
    link.flow = Constraint(expr=port.flow == product.flow)
    link.fractions = Constraint(range(len(port.z) - normalized), rule=lambda _, i: port.z[i] == product.z[i])
    link.pressure = Constraint(expr=port.P == product.P)
    link.enthalpy = Constraint(expr=port.h == product.h + INTO_PHASE[product.phase] * _MARGIN)


def assemble(column: Block, outline: Outline, states: Mapping[str, Block], *, normalized: bool = False) -> None:
    """Add `mesh`, the column's equations in plain SI numbers, the variables that stand for it, and `wiring`.

    `states` are the streams, by the names of the outline's ports. `normalized` says that the products have equations of
    their own by which their mole fractions add up to 1.
    """
    mesh, names = core.Block(), outline.fluid.names
    column.mesh, column.links, column.readings = mesh, core.Block(list(states)), core.Block()
    network = outline.topology.network.build(mesh)
    for (place, name), amount in inputs_of(outline.sketch).items():
        if (variable := network.block(place).component(name)) is not None and not variable.is_indexed():
            variable.set_value(amount if variable.fixed else None, skip_validation=True)
    inlets = {place: states[name] for place, name in outline.inlet_ports.items()}
    products = {place: states[name] for place, name in outline.product_ports.items()}
    column.wiring = Wiring(outline, mesh, inlets, products)
    for place, name in outline.inlet_ports.items():
        add_supply(column.links[name], network.block(place), stream_of(states[name], names))
    for name, (state, product) in zip(outline.product_ports.values(), column.wiring.product_streams, strict=True):
        _tie_product(column.links[name], stream_of(state, names), product, normalized)
    for block in list(mesh.block_data_objects()):
        restate(block)
    add_variables(column, outline, network)
