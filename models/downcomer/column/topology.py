"""From a column's definition to the units of its network, and to the values of their inputs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import TypeAlias

from downcomer.case.schema import FREE
from downcomer.column.definition import ColumnDefinition
from downcomer.equations.column import SHELL, STEAM, SideInlet, Topology, stage
from downcomer.equations.condenser import MixedCondenser, PartialCondenser, TotalCondenser
from downcomer.equations.cooler import LiquidCooler
from downcomer.equations.efficiency import EFFICIENCY_MODELS
from downcomer.equations.feed import Feed, Steam
from downcomer.equations.network import Place, Port
from downcomer.equations.reboiler import PartialReboiler, StillPot
from downcomer.equations.shell import Shell
from downcomer.equations.stage import Draw
from downcomer.equations.stream import LIQUID, VAPOR
from downcomer.equations.tray import DryTray, Tray
from downcomer.trays.contact import Contact
from downcomer.trays.geometry import Geometry

Address: TypeAlias = tuple[Place, str]
"""Of a variable: its block, and its name."""
Inputs: TypeAlias = dict[Address, float | Sequence[float]]


def side_draw(number: int) -> Draw:
    return Draw(f"side_draw_{number}")


def _pumped(number: int) -> Draw:
    return Draw(f"pumparound_{number}")


def _condenser(definition: ColumnDefinition) -> PartialCondenser | None:
    options, refluxed = definition.case.column, definition.refluxed
    if options.condenser == "total":
        by_temperature = options.reflux_temperature is not None
        return TotalCondenser((), refluxed, by_temperature, definition.at_total_reflux)
    if options.distillate_vapor_fraction is not None:
        return MixedCondenser((), refluxed, fixed_split=options.distillate_vapor_fraction != FREE)
    return PartialCondenser((), refluxed) if definition.has_condenser else None


def _plain_tray(definition: ColumnDefinition, contact: Contact) -> Tray:
    """Its contact holds no number that is an input."""
    given, factors = contact.efficiency, None
    if isinstance(given, dict):
        factors = tuple(map(given.get, definition.mixture.names))
    rated = definition.needs_area or definition.case.laws
    return Tray(
        model=EFFICIENCY_MODELS[contact.kind](factors),
        contact=replace(contact, efficiency=1.0) if factors or contact.given else contact,
        geometry=replace(definition.geometry, diameter=None, passes=1) if rated else Geometry(),
        computes_drop=definition.computed_drops,
        sizes_shell=definition.needs_area and definition.sized,
        loses_heat=definition.case.column.heat_loss is not None,
    )


def _draws(definition: ColumnDefinition, fixed: bool) -> Iterator[tuple[int, Draw]]:
    """Each with its tray."""
    for number, draw in enumerate(definition.case.side_draws, 1):
        given = fixed and draw.flow is not None
        by_mass = given and draw.flow is not None and draw.flow.by_mass
        yield draw.tray, side_draw(number)._replace(phase=draw.phase, by_mass=by_mass, fixed=given)
    for number, loop in enumerate(definition.case.pumparounds or (), 1):
        yield loop.draw_tray, _pumped(number)._replace(by_mass=fixed and loop.flow.by_mass, fixed=fixed)


def _side_inlets(definition: ColumnDefinition, fixed: bool) -> Iterator[SideInlet]:
    for number, feed in enumerate(definition.feeds, 1):
        share = feed.entering.vapor_fraction
        phases = (LIQUID,) * (share < 1) + (VAPOR,) * (share > 0)
        yield SideInlet(Place("feed", number), Feed(fixed, fixed, phases), feed.tray)
    if definition.steam:
        yield SideInlet(STEAM, Steam(fixed and definition.has_reboiler, fixed), definition.trays)
    for number, loop in enumerate(definition.case.pumparounds or (), 1):
        drawn = Port(stage(loop.draw_tray), _pumped(number).name)
        yield SideInlet(Place("pumparound", number), LiquidCooler(loop.duty is not None), loop.return_tray, drawn)


def _trays(definition: ColumnDefinition, inlets: Sequence[SideInlet], fixed: bool) -> tuple[Tray, ...]:
    trays, first_wet = list[Tray](), definition.first_wet_tray
    for contact, run in groupby(definition.contacts):
        trays += [_plain_tray(definition, contact)] * len(list(run))
    for n in range(1, min(first_wet, definition.trays + 1)):
        trays[n - 1] = DryTray(**vars(replace(trays[n - 1], model=None)))
    # Only these trays can lack the phase whose change an efficiency measures.
    without = {LIQUID: 0 if definition.refluxed else first_wet, VAPOR: 0 if definition.has_reboiler else len(trays)}
    for phase, n in without.items():
        if 1 <= n <= len(trays) and (model := trays[n - 1].model) and model.phase == phase:
            entering = (each for inlet in inlets if inlet.tray == n for each in inlet.unit.phases)
            trays[n - 1] = trays[n - 1] if phase in entering else replace(trays[n - 1], model=None)
    for n, draw in _draws(definition, fixed):
        trays[n - 1] = replace(trays[n - 1], draws=(*trays[n - 1].draws, draw))
    return tuple(trays)


@lru_cache(maxsize=64)
def _shared(topology: Topology) -> Topology:
    """An equal one that may have its network already, such as that of a sweep's last point."""
    return topology


@lru_cache(maxsize=16)
def topology_of(definition: ColumnDefinition, *, fixed_streams: bool = True) -> Topology:
    """Without `fixed_streams`, the inlets' states and all flows are variables, and those flows are molar."""
    case, inlets = definition.case, tuple(_side_inlets(definition, fixed_streams))
    sized = definition.needs_area and definition.sized
    loses_heat = case.column.heat_loss is not None
    reboiler = StillPot() if definition.at_total_reflux else PartialReboiler() if definition.has_reboiler else None
    topology = Topology(
        definition.thermo,
        Shell(definition.computed_drops, definition.needs_area, sized, definition.fitting, loses_heat),
        _condenser(definition),
        _trays(definition, inlets, fixed_streams),
        reboiler,
        inlets,
        tuple(Port(stage(draw.tray), side_draw(number).name) for number, draw in enumerate(case.side_draws, 1)),
    )
    return _shared(topology)


def _shell_inputs(definition: ColumnDefinition) -> Inputs:
    options, geometry = definition.case.column, definition.geometry
    inputs: Inputs = {(SHELL, "pressure"): options.pressure}
    if isinstance(options.tray_pressure_drop, float):
        inputs[SHELL, "pressure_drop"] = options.tray_pressure_drop
    if definition.needs_area:
        inputs[SHELL, "passes"] = geometry.passes
        inputs |= {} if definition.sized else {(SHELL, "area"): geometry.area or 0.0}
    if options.heat_loss is not None:
        inputs[SHELL, "heat_loss"] = total = sum(definition.heat_losses)
        for n, lost in enumerate(definition.heat_losses, 1):
            inputs[stage(n), "heat_loss_share"] = lost / total if total else 1 / definition.trays
    return inputs


def _stage_inputs(definition: ColumnDefinition) -> Inputs:
    case, options = definition.case, definition.case.column
    inputs: Inputs = {
        (stage(n), "efficiency"): contact.given or 1.0 for n, contact in enumerate(definition.contacts, 1)
    }
    inputs |= {(stage(side.tray), "duty"): definition.side_duty(side.tray) for side in case.side_duties}
    if options.reflux_temperature is not None:
        inputs[stage(0), "T_out"] = options.reflux_temperature
    elif definition.has_total_condenser:
        inputs[stage(0), "subcooling"] = options.reflux_subcooling or 0.0
    if isinstance(options.distillate_vapor_fraction, float):
        inputs[stage(0), "vapor_fraction"] = options.distillate_vapor_fraction
    if definition.at_total_reflux:
        inputs[stage(definition.trays + 1), "x"] = definition.mixture.total_feed.z
    return inputs


def _stream_inputs(definition: ColumnDefinition) -> Inputs:
    case, inputs = definition.case, Inputs()
    for number, feed in enumerate(definition.feeds, 1):
        given = {name: getattr(feed.stream, name) for name in ("flow", "z", "h")}
        given |= {name: getattr(feed.entering, name) for name in ("vapor_fraction", "x", "y")}
        inputs |= {(Place("feed", number), name): value for name, value in given.items()}
    if steam := definition.steam:
        inputs |= {(STEAM, "z"): steam.stream.z, (STEAM, "h"): steam.stream.h}
        inputs |= {(STEAM, "flow"): steam.stream.flow} if definition.has_reboiler else {}
    for number, draw in enumerate(case.side_draws, 1):
        inputs |= {(stage(draw.tray), side_draw(number).rate): draw.flow.value} if draw.flow else {}
    for number, loop in enumerate(case.pumparounds or (), 1):
        inputs[stage(loop.draw_tray), _pumped(number).rate] = loop.flow.value
        name, cooling = ("T", loop.return_temperature) if loop.duty is None else ("duty", loop.duty)
        inputs[Place("pumparound", number), name] = cooling or 0.0
    return inputs


@lru_cache(maxsize=16)
def inputs_of(definition: ColumnDefinition) -> Inputs:
    """The values of the network's fixed variables. Any other that is fixed is 0, such as the liquid on a dry tray."""
    return _shell_inputs(definition) | _stage_inputs(definition) | _stream_inputs(definition)
