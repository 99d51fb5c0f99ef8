"""The cost model on a column that is a block of a larger model."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from pyomo.core import Constraint, Param, Var, value
from pyomo.core.base.block import ScalarBlock
from pyomo.environ import units

from downcomer.case.cost_options import Costs
from downcomer.case.load import read_costs
from downcomer.column.definition import ColumnDefinition
from downcomer.costing.bases import BASES, CostBasis
from downcomer.costing.estimate import CostItem
from downcomer.costing.process import Choices, Process, layout_of, ports_of
from downcomer.costing.services import services_of
from downcomer.costing.sizing import shell_dimensions, sizing_rule
from downcomer.equations.column import STEAM
from downcomer.equations.variables import Block, guess
from downcomer.errors import CaseError
from downcomer.pyomo.account import Account
from downcomer.pyomo.outcome import has_values
from downcomer.pyomo.quantities import KELVIN, PASCAL, plain
from downcomer.thermo.maths import Value, at_least
from downcomer.trays.contact import needed_area
from downcomer.trays.hydraulics import Capacity


def _cross_section(account: Account, column: Block, definition: ColumnDefinition, basis: CostBasis) -> Value:
    """The largest that any tray needs, as an equation, so that a flowsheet stays square."""
    mesh, (geometry, contacts), widest = column.mesh, sizing_rule(definition, basis), None
    if geometry.area or mesh.shell.component("area") is not None:
        return geometry.area or mesh.shell.area
    for n, (tray, contact) in enumerate(zip(column.wiring.outline.topology.trays, contacts, strict=True), 1):
        needed = needed_area(Capacity(tray.fluids(mesh.stage[n], definition.thermo), geometry), contact)
        needed = needed if widest is None else at_least(needed, widest, account.block.rounding * widest + 1e-15)
        widest = account.define("cross_section", n, needed, units.m**2)
    return widest


def _reads(account: Account, column: Block, definition: ColumnDefinition, basis: CostBasis) -> dict[str, Any]:
    topology, size = column.wiring.outline.topology, shell_dimensions(definition, basis)
    reads = topology.network.state_in(column.mesh).read(ports_of(definition, topology).items())
    account.block.height = Param(initialize=size["height"], units=units.m, mutable=True)
    diameter = (4 / math.pi * _cross_section(account, column, definition, basis)) ** 0.5
    size |= {"diameter": account.define("diameter", None, diameter, units.m), "height": account.block.height / units.m}
    firsts = {side.tray: number for number, side in reversed(list(enumerate(definition.case.side_duties, 1)))}
    reads |= {f"side_duty.{number}": column.mesh.stage[tray] for tray, number in sorted(firsts.items())}
    if definition.steam:
        state = column.wiring.inlets[STEAM]
        reads["given_steam"] = SimpleNamespace(T=plain(state.temperature, KELVIN), P=plain(state.pressure, PASCAL))
    return dict(reads, size=SimpleNamespace(**size))


def add_column_costs(account: Account, column: Block, options: Costs, coupled: Mapping[str, Value]) -> None:
    """A feed is taken as it comes, since a flowsheet has its own heaters. A side duty is named for its tray."""
    definition, basis = column.wiring.outline.sketch, BASES[options.basis]
    case, layout = (
        definition.case,
        layout_of(definition)._replace(options=options, subcools=definition.has_total_condenser),
    )
    sides = {f"side_duties.{number}": side.tray for number, side in enumerate(case.side_duties, 1)}
    ways = (
        {"condenser": -1} | {f"pumparounds.{k}": -1 for k, _ in enumerate(case.pumparounds or (), 1)} | {"reboiler": 1}
    )
    names = {end: end for end in ("condenser", "reboiler") if getattr(definition, f"has_{end}")}
    for number, tray in enumerate(sides.values(), 1):
        names |= dict.fromkeys((f"side heater {number}", f"side cooler {number}"), f"side duty {tray}")
    names |= {f"pumparound cooler {k}": f"pumparound {k}" for k, _ in enumerate(case.pumparounds or (), 1)}
    if unknown := coupled.keys() - names.values():
        known = ", ".join(map(repr, dict.fromkeys(names.values())))
        raise CaseError(f"coupled: the column has no {unknown.pop()!r}; name one of {known}")
    reads = _reads(account, column, definition, basis)
    for name, T in ((name, T) for name, T in coupled.items() if T is not None):
        reads[f"partner of {name}"] = SimpleNamespace(T=T if isinstance(T, int | float) else plain(T, KELVIN))

    def pricing(reads: Mapping[str, Any], choices: Choices) -> Iterator[CostItem]:
        process, services = Process(definition.thermo, layout, dict(reads), choices), []
        for service in services_of(process):
            partner = reads.get(f"partner of {(name := names[service.name])}")
            if partner or name not in coupled:
                services.append(replace(service, name=name, partner=partner and (partner.T, partner.T)))
        return basis.items(process, services)

    account.price(
        reads, pricing, lambda: ways | {key: 1 if value(column.side_duty[n]) >= 0 else -1 for key, n in sides.items()}
    )


class ColumnCosts(ScalarBlock):  # type: ignore[misc]
    """The size and the costs of a `ColumnBlock`, in US dollars of no unit.

    `costs` is shaped like a case's [costs], and is the column's own if left out. `coupled` names the exchangers that no
    utility serves, each with the temperature of what heats or cools it, or None if it is priced elsewhere.
    """

    def __init__(
        self, column: Block, costs: Mapping[str, Any] | None = None, coupled: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(concrete=True)
        own = column.wiring.outline.sketch.case.costs
        options, account = own if own and costs is None else read_costs(costs or {}), Account(self, units.dimensionless)
        add_column_costs(account, column, options, coupled or {})
        operating = self.component("variable_operating_cost")
        total = BASES[options.basis].annual_share(options) / units.year * self.capital_cost + (
            0 if operating is None else operating
        )
        self.total_annualized_cost = Var(initialize=1e5, units=1 / units.year)
        self.total_annualized_cost_constraint = Constraint(expr=self.total_annualized_cost == total)

        def initialize() -> None:
            account.update()
            guess(self.total_annualized_cost, value(total))

        self.initialize = initialize
        if has_values(column):
            initialize()
