"""A column's size and its cost items, as `simulate` has them, but as expressions of its variables."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from pyomo.core import Param, value
from pyomo.environ import units

from downcomer.column.definition import ColumnDefinition
from downcomer.costing import equipment
from downcomer.costing.bases import luyben, towler
from downcomer.costing.prices import overridden
from downcomer.costing.sizing import active_height
from downcomer.costing.utilities import steam_level
from downcomer.equations.column import STEAM
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.idaes.account import Account, Duty
from downcomer.pyomo.quantities import KELVIN, PASCAL, plain
from downcomer.solver.marks import Rounding
from downcomer.thermo.databank import WATER
from downcomer.thermo.maths import Value, dot
from downcomer.trays.contact import Contact, needed_area
from downcomer.trays.hydraulics import Capacity


def _cross_section(account: Account, mesh: Block, definition: ColumnDefinition) -> Value:
    """The largest that any tray needs. The corner where another tray takes over is rounded, for the optimizer."""
    if definition.geometry.area or mesh.shell.component("area") is not None:
        return definition.geometry.area or mesh.shell.area
    geometry = definition.geometry
    if not definition.sized:
        f_factor = geometry.f_factor or (luyben.F_FACTOR if account.is_luyben else None)
        geometry = replace(geometry, type=geometry.type or "sieve", f_factor=f_factor)
    rounding = account.block.rounding = Rounding(initialize=1e-6, mutable=True)
    widest = None
    for n, contact in enumerate(definition.contacts, 1):
        needed = needed_area(
            Capacity(
                mesh.parent_block().wiring.outline.topology.trays[n - 1].fluids(mesh.stage[n], definition.thermo),
                geometry,
            ),
            contact if definition.sized else Contact(1.0),
        )
        if widest is not None:
            needed = (widest + needed + ((widest - needed) ** 2 + (rounding * widest) ** 2 + 1e-30) ** 0.5) / 2
        widest = account.define("cross_section", n, needed, units.m**2)
    return widest


def _vessel(account: Account, mesh: Block, definition: ColumnDefinition) -> None:
    active, prices = active_height(definition), account.prices
    height = luyben.HEIGHT_ALLOWANCE * active if account.is_luyben else active + towler.END_SPACE
    account.block.height = Param(initialize=height, units=units.m, mutable=True)
    diameter = account.define(
        "diameter", None, (4 / math.pi * _cross_section(account, mesh, definition)) ** 0.5, units.m
    )
    height = account.block.height / units.m
    if account.is_luyben:
        account.capital("shell", luyben.shell_cost(diameter, height, overridden(luyben.SHELL, account.options.shell)))
        return
    mass = equipment.shell_mass(diameter, height, mesh.stage[definition.stages[-1]].P, prices.material)
    account.capital("shell", prices.shell(mass, mesh.shell.pressure))
    if trays := sum(not contact.packed for contact in definition.contacts):
        account.capital("trays", prices.trays(trays, diameter, definition.geometry.type or "sieve"))
    if trays < definition.trays:
        account.capital(
            "packing", prices.packing(math.pi / 4 * diameter**2 * (active - trays * definition.geometry.spacing))
        )


def _duties(mesh: Block, definition: ColumnDefinition) -> Iterator[tuple[Duty, bool]]:
    """Each with whether it is expected to add heat."""
    stage, T = mesh.stage, {n: getattr(each, "T_out", each.T) for n, each in mesh.stage.items()}
    if definition.has_condenser:
        heats, temperatures = [0.0, stage[0].duty], [T[1], T[0]]
        if definition.has_total_condenser:
            boiling = definition.thermo.liquid_enthalpy(stage[0].T, stage[0].P, list(stage[0].x.values()))
            heats.insert(1, stage[1].V * (boiling - stage[1].h_vapor))
            temperatures.insert(1, stage[0].T)
        yield Duty("condenser", "condenser", heats, temperatures), False
    if definition.has_reboiler:
        yield Duty("reboiler", "reboiler", [0.0, stage[last := definition.stages[-1]].duty], [T[last]] * 2), True
    for n in sorted({side.tray for side in definition.case.side_duties}):
        adds = value(mesh.parent_block().side_duty[n]) >= 0
        yield Duty(f"side duty {n}", "reboiler" if adds else "condenser", [0.0, stage[n].duty], [T[n]] * 2), adds
    for number, entry in enumerate(definition.case.pumparounds or (), 1):
        loop = mesh.pumparound[number]
        yield Duty(f"pumparound {number}", "exchanger", [0.0, loop.duty], [T[entry.draw_tray], loop.T]), False


def _live_steam(account: Account, column: Block, definition: ColumnDefinition) -> None:
    """Its level is that of the pressure which it has when the costing block is built."""
    state, steam, thermo = column.wiring.inlets[STEAM], column.mesh.steam, definition.thermo
    T, P, water = plain(state.temperature, KELVIN), plain(state.pressure, PASCAL), definition.mixture.pure_water
    heat = steam.flow * (thermo.vapor_enthalpy(T, P, water) - thermo.liquid_enthalpy(T, P, water))
    if account.is_luyben:
        account.operating("live steam", heat * account.heat_price)
        return
    boiling = next(each for each in thermo.components if each.cas == WATER).vapor_pressure.boiling_point(value(P))
    account.operating("live steam", heat * steam_level(boiling, account.prices).price)
    account.operating(
        "waste water", steam.flow * dot(water, definition.mixture.molar_masses) * account.prices.waste_water
    )


def add_column_costs(account: Account, column: Block, coupled: Mapping[str, Value]) -> None:
    definition = column.wiring.outline.sketch
    duties = list(_duties(column.mesh, definition))
    if unknown := coupled.keys() - (names := [duty.name for duty, _ in duties]):
        raise CaseError(f"coupled: the column has no {unknown.pop()!r}; name one of {', '.join(map(repr, names))}")
    _vessel(account, column.mesh, definition)
    for duty, heats in duties:
        if duty.name not in coupled:
            if duty.name in ("condenser", "reboiler") or not account.is_luyben:
                account.served(duty, heats)
        elif (partner := coupled[duty.name]) is not None:
            account.coupled(duty, partner if isinstance(partner, int | float) else plain(partner, KELVIN), heats)
    if definition.steam:
        _live_steam(account, column, definition)
