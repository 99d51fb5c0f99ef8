"""The variables that a user fixes or reads, with units. Each has one equation that ties it to the column's own."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pyomo.core import Constraint, Reference, Var

from downcomer.case.schema import DRAW_SPECS, Specs
from downcomer.column.specs import list_specs
from downcomer.equations.column import SHELL, stage
from downcomer.equations.network import NetworkState, Place
from downcomer.equations.specs import Readings, Spec
from downcomer.equations.stream import LIQUID
from downcomer.equations.variables import Block
from downcomer.pyomo.outline import Outline, name_of
from downcomer.pyomo.quantities import BY_SYMBOL, SteadyVar
from downcomer.thermo.maths import Value

_NOTHING = 1e-14
"""mol/s. It gives a component that is in no feed a recovery of 0, and not of 0 / 0."""
_EASIEST = ("reflux_ratio", "distillate_flow", "bottoms_flow")


@dataclass(frozen=True)
class _Reading:
    numerator: Value
    unit: str = ""
    start: float = 0.5
    denominator: Value = 1.0


def possible_specs(outline: Outline) -> Iterator[Spec]:
    """All that this column could be given, with no target. Those that are the easiest to solve for come first."""
    column, names = outline.sketch, outline.fluid.names
    has = {"reflux": column.refluxed, "condenser": column.has_condenser}
    has |= dict.fromkeys(("boilup", "reboiler"), column.has_reboiler)
    specs = [Spec.of(key) for key in dict.fromkeys([*_EASIEST, *Specs.model_fields]) if key != "reflux_factor"]
    specs += [Spec(place, key) for place in outline.product_ports if "." in place for key in DRAW_SPECS]
    for spec in (spec for spec in specs if has.get(spec.place, True)):
        if spec.is_share:
            yield from (replace(spec, components=(i,), name=name) for i, name in enumerate(names))
        elif spec.place == "tray":
            yield from (replace(spec, tray=n) for n in range(1, column.trays + 1))
        else:
            yield from (spec, replace(spec, quantity="mass_flow")) if spec.quantity == "flow" else (spec,)
    yield from (spec for spec in list_specs(outline.case, names) if len(spec.components) > 1)


def _of_spec(spec: Spec, readings: Readings) -> _Reading:
    numerator, denominator = spec.ratio(readings)
    if spec.is_share:
        return _Reading(numerator, denominator=numerator + denominator + (0.0 if spec.is_purity else _NOTHING))
    return _Reading(-numerator if spec.key == "condenser_duty" else numerator, spec.unit, 1.0, denominator)


def _of_parts(outline: Outline, network: NetworkState) -> Iterator[tuple[str, Any, _Reading]]:
    column, shell, masses = outline.sketch, network.block(SHELL), outline.fluid.symbolic.molar_masses
    top, bottom = (network.block(stage(n)) for n in (column.stages[0], column.stages[-1]))
    yield "pressure", None, _Reading(shell.pressure, "Pa", outline.fluid.pressure)
    if not column.computed_drops:
        yield "tray_pressure_drop", None, _Reading(shell.pressure_drop, "Pa")
    if outline.topology.shell.loses_heat:
        yield "heat_loss", None, _Reading(shell.heat_loss, "W")
    if column.has_condenser:
        yield "condenser_temperature", None, _Reading(network.products["distillate"].T, "K", 300.0)
    if column.has_total_condenser:
        yield "reflux_subcooling", None, _Reading(top.subcooling, "K", 0.0)
        yield "reflux_temperature", None, _Reading(top.T_out, "K", 300.0)
    if "distillate_vapor" in outline.product_ports:
        yield "distillate_vapor_fraction", None, _Reading(top.vapor_fraction)
    if column.has_reboiler:
        yield "reboiler_temperature", None, _Reading(bottom.T, "K", 300.0)
    for number, draw in enumerate(map(network.stream, outline.topology.side_draws), 1):
        yield "side_draw_flow", number, _Reading(draw.flow, "mol/s", 1e-3)
        yield "side_draw_mass_flow", number, _Reading(draw.mass_flow(masses), "kg/s")
    for tray in sorted({side.tray for side in outline.case.side_duties}):
        yield "side_duty", tray, _Reading(network.block(stage(tray)).duty, "W", 0.0)
    for number, _ in enumerate(outline.case.pumparounds or (), 1):
        cooled = network.outlets(place := Place("pumparound", number))[LIQUID]
        yield "pumparound_flow", number, _Reading(cooled.flow, "mol/s")
        yield "pumparound_mass_flow", number, _Reading(cooled.mass_flow(masses), "kg/s")
        yield "pumparound_duty", number, _Reading(network.block(place).duty, "W", -1.0)
        yield "pumparound_temperature", number, _Reading(cooled.T, "K", 300.0)


def _add(column: Block, name: str, by_index: Mapping[Any, _Reading]) -> None:
    unit, starts = BY_SYMBOL[next(iter(by_index.values())).unit], {key: each.start for key, each in by_index.items()}
    indexes = [] if None in by_index else [list(by_index)]
    variable = Var(*indexes, initialize=starts, units=unit) if indexes else SteadyVar(initialize=starts, units=unit)
    column.add_component(name, variable)
    column.readings.add_component(name, equations := Constraint(*indexes))
    for key, reading in by_index.items():
        equations[key] = variable[key] * reading.denominator == reading.numerator * unit


def add_variables(column: Block, outline: Outline, network: NetworkState) -> None:
    """`column.readings` gets their equations, under the same names. They take the place of the network's inputs."""
    mesh, found = column.mesh, dict[str, dict[Any, _Reading]]()
    readings = outline.topology.readings(network, range(1, outline.case.trays + 1))
    for name, index, reading in _of_parts(outline, network):
        found.setdefault(name, {})[index] = reading
        if reading.numerator.is_variable_type():
            reading.numerator.unfix()
    for spec in possible_specs(outline):
        name, index = name_of(spec)
        found.setdefault(name, {})[index] = _of_spec(spec, readings)
    for name, by_index in found.items():
        _add(column, name, by_index)
    for (name, index), amount in outline.given.items():
        column.component(name)[index].fix(amount)
    real = {n: each.efficiency for n, each in mesh.stage.items() if each.component("efficiency") is not None}
    if outline.plain_efficiency and real:
        column.efficiency = Reference(real)
    if outline.sketch.fitting:
        column.fitted_efficiency = Reference(mesh.shell.fitted_efficiency)
