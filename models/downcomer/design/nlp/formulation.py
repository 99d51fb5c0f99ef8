"""A rated column's design problem as a network: its stages, what is free, its size, costs, limits and objective."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from downcomer.case.limits import spec_path
from downcomer.case.paths import Path, Quantity, with_inputs
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.rating.internals import Internals
from downcomer.column.specs import spec_at
from downcomer.column.topology import Address, inputs_of, topology_of
from downcomer.costing.process import Choices, ports_of
from downcomer.costing.sizing import shell_dimensions, sizing_rule
from downcomer.design.limits import Limit
from downcomer.design.nlp.streams import CORNERS, StreamStates
from downcomer.design.nlp.units import AnnualCost, LimitMargin, ShellSize, TrayLoad, cost_figures
from downcomer.design.objectives import COST, SIZE, Decision
from downcomer.design.problem import DecisionVariable, DesignProblem, EvaluatedDesign
from downcomer.equations.column import SHELL, Topology, stage
from downcomer.equations.feed import Feed
from downcomer.equations.links import Given, Lever
from downcomer.equations.network import Network, Node, Place, Port
from downcomer.equations.specs import Spec
from downcomer.errors import DowncomerError
from downcomer.thermo.maths import Value

GOAL = Place("goal")
TRAY_LOAD, TRAY_FLOODING = "tray_load", "tray_flooding"
_PROBE = 1e-3
"""Of an input's range: the step by which its levers are found."""


def _opened(topology: Topology, flashed: set[Place]) -> Topology:
    """With the cross-section as an input, and both phases in each feed whose state moves."""
    inlets = (each._replace(unit=Feed()) if each.place in flashed else each for each in topology.side_inlets)
    trays = {
        tray: replace(tray, sizes_shell=False, geometry=replace(tray.geometry, flooding=1.0))
        if tray.sizes_shell
        else tray
        for tray in set(topology.trays)
    }
    return replace(
        topology,
        shell=replace(topology.shell, sized=False),
        trays=tuple(trays[tray] for tray in topology.trays),
        side_inlets=tuple(inlets),
    )


class Formulation:
    """`freed` are the inputs of the network that become variables, and `held` the variables that become inputs."""

    def __init__(self, problem: DesignProblem, design: EvaluatedDesign, variables: Sequence[DecisionVariable]) -> None:
        self.problem, self.design, self.column = problem, design, design.column
        self.definition = definition = design.column.profile.definition
        self._moved = [each.path for each in variables if not each.is_spec]
        self._added = added = StreamStates(definition, self._moved)
        self.topology = _opened(topology_of(definition), added.flashed)
        self.specs = [spec.measured for spec in definition.specs]
        self.decisions = dict(self._spec_decisions())
        self.limits: dict[int, Place] = {}
        """By the number of each constraint that a decision can move."""
        self.bounds: dict[Address, tuple[float, float]] = {}
        self.variables: list[DecisionVariable] = []
        """Those that Ipopt moves."""
        self.compiled_in: list[DecisionVariable] = []
        """Those that it cannot, since the equations hold them as constants."""

        self._inputs = self._inputs_of(definition, added)
        self.values = {(Place("spec", k), "level"): spec.level for k, spec in enumerate(definition.specs)}
        self.held = set(self.values)
        self._levered: set[Address] = set()
        self.values |= added.starts | self._inputs | {(SIZE, "diameter"): 1.0} | self._given_diameter(definition)
        added.nodes[CORNERS] = Node(Given(("rounding",)))
        for number, _ in enumerate(definition.case.side_duties, 1):
            added.nodes[place := Place("side_duty", number)] = Node(Given(("duty",)))
            added.costed[f"side_duty.{number}"] = Port(place)
        for variable in variables:
            self._add_free_spec(variable) if variable.is_spec else self._add_input(variable)
        added.nodes[GOAL] = problem.objective.goal(definition, self.topology, self.decisions)
        needs = {name for name, port in added.nodes[GOAL].reads if port.place == COST or name == "diameter"}
        for number, limit in enumerate(problem.constraints if self.variables else ()):
            self._add_limit(number, limit)
        self._add_size(bool(needs - {"heat"}))
        if needs - {"diameter"}:
            self._add_cost("cost" in needs)
        self.freed = added.tied | self._levered
        nodes = {**self.topology.network_with(self.specs).nodes, **added.nodes}
        self.network = Network(definition.thermo, nodes, self.topology.products)

    def _spec_decisions(self) -> Iterator[tuple[Path, Decision]]:
        given = {**self.problem.specs, **self.design.setting}
        paths = {str(path).removeprefix("specs.").removeprefix("total_reflux."): path for path in self.problem.specs}
        for k, spec in enumerate(self.definition.specs):
            if path := paths.get(spec.path):
                yield path, Decision(Place("spec", k), spec, float(f"{given[path].value / spec.target:.12g}"))

    def _given_diameter(self, definition: ColumnDefinition) -> dict[Address, Value]:
        return {(SIZE, "diameter"): definition.geometry.diameter} if definition.geometry.diameter else {}

    def _inputs_of(self, definition: ColumnDefinition, states: StreamStates) -> dict[Address, Value]:
        basis, inputs = self.column.basis, {**inputs_of(definition), **states.inputs}
        geometry = sizing_rule(definition, basis)[0]
        size = shell_dimensions(definition, basis) | {"stages": definition.trays}
        size["design_load"] = geometry.f_factor or geometry.flooding
        inputs |= {(SIZE, name): amount for name, amount in size.items()} | self._given_diameter(definition)
        sides = enumerate(definition.case.side_duties, 1)
        return inputs | {(Place("side_duty", number), "duty"): side.duty for number, side in sides}

    def _add_free_spec(self, variable: DecisionVariable) -> None:
        if (decision := self.decisions.get(variable.path)) and decision.spec:
            ends = (replace(decision.spec, target=end.value / decision.factor) for end in (variable.low, variable.high))
            low, high = sorted(end.level for end in ends)
            self.held.remove(decision.address)
            self.bounds[decision.address] = low, high
            self.variables.append(variable)

    def _levers(self, variable: DecisionVariable) -> dict[Address, Value]:
        """The slope of each of the network's inputs that it moves. Empty unless it moves them all linearly."""
        here, (low, high) = self.design.setting[variable.path], (variable.low.value, variable.high.value)
        step = math.copysign(_PROBE * (high - low), (low + high) / 2 - here.value)
        probes, pressures = [self._inputs], self.definition.pressures if self.definition.computed_drops else None
        if variable.compiled_in:
            return {}
        for count in (1, 2):
            case = with_inputs(self.definition.case, {variable.path: Quantity(here.value + count * step, here.unit)})
            try:
                definition = define_column(case, pressures)
                definition = replace(
                    definition, geometry=replace(definition.geometry, passes=self.definition.geometry.passes)
                )
                probes.append(self._inputs_of(definition, StreamStates(definition, self._moved, starts=False)))
            except DowncomerError:
                return {}
        levers: dict[Address, Value] = {}
        for address in (
            (self._inputs.keys() & probes[1].keys() & probes[2].keys()) - self._added.tied - {(SHELL, "area")}
        ):
            if probes[0][address] != probes[1][address]:
                now, near, far = (np.asarray(each[address], dtype=float) for each in probes)
                if (
                    now.shape != far.shape
                    or np.abs(far - 2 * near + now).max() > 1e-8 * np.abs(far - now).max() + 1e-14 * np.abs(now).max()
                ):
                    return {}
                levers |= (
                    {address: (far - now) / (2 * step)} if np.abs(far - now).max() > 1e-12 * np.abs(now).max() else {}
                )
        return {} if levers.keys() & self._levered else levers

    def _add_input(self, variable: DecisionVariable) -> None:
        if not (levers := self._levers(variable)):
            self.compiled_in.append(variable)
            return
        nodes, here = self._added.nodes, self.design.setting[variable.path].value
        decision = self.decisions[variable.path] = Decision(Place("input", self.problem.inputs.index(variable) + 1))
        nodes[decision.place] = Node(Given(("value",)))
        self.values[decision.address], self.bounds[decision.address] = here, (variable.low.value, variable.high.value)
        self.variables.append(variable)
        for (target, name), slope in sorted(levers.items(), key=lambda lever: str(lever[0])):
            place = Place("lever", len(self._levered))
            reads = ("target", Port(target)), ("source", Port(decision.place))
            nodes[place] = Node(Lever(name, slope.ndim > 0), reads=reads)
            self.values |= {(place, "slope"): slope, (place, "offset"): self._inputs[target, name] - slope * here}
            self._levered.add((target, name))

    def _add_limit(self, number: int, limit: Limit) -> None:
        definition, column = self.definition, self.column
        if limit.path in ("diameter", "flooding"):
            follows = limit.path == "flooding" and column.size.sized_by == "flooding"
            if follows and (SIZE, "design_load") not in self._levered:
                return
            source, name, reading = SIZE, limit.path, limit.reading(column).value
        elif limit.path == "height":
            return
        else:
            by_mass = limit.bound.unit == "kg/s" and limit.path != "steam.flow"
            spec: Spec = spec_at(
                spec_path(limit.path), definition.case, definition.mixture.names, by_mass=by_mass
            ).measured
            if not 0 < (reading := spec.level_in(column.readings)) < 1e90:
                return
            self.specs += [spec] * (spec not in self.specs)
            source, name = Place("spec", self.specs.index(spec)), "level"
        in_kelvins, excess = limit.bound.unit == "K", self.design.excesses[number]
        sign = limit.sign * (-1 if limit.bound.value < 0 else 1)
        place = self.limits[number] = Place("limit", number + 1)
        self._added.nodes[place] = Node(LimitMargin(name, sign, in_kelvins), reads=(("source", Port(source)),))
        self.values[place, "bound"] = limit.bound.value if in_kelvins else reading * math.exp(-sign * excess)
        self.values[place, "excess"] = max(excess, 0.0)
        if (source, name) not in self.held:
            self.values[source, name] = reading

    def _add_loads(self, family: str, trays: Sequence[int]) -> None:
        geometry, contacts = sizing_rule(self.definition, self.column.basis)
        geometry = replace(geometry, flooding=1.0, f_factor=geometry.f_factor and 1.0, diameter=None, passes=1)
        for n in trays:
            tray, contact = self.topology.trays[n - 1], contacts[n - 1]
            sizing = replace(contact, efficiency=contact.law or 1.0) if family == TRAY_LOAD else None
            reads = ("tray", Port(stage(n))), ("size", Port(SIZE))
            self._added.nodes[Place(family, n)] = Node(TrayLoad(tray, geometry, sizing), reads=reads)

    def _add_size(self, wanted: bool) -> None:
        definition, limited = self.definition, {self.problem.constraints[number].path for number in self.limits}
        wanted = wanted or definition.needs_area or bool(limited & {"diameter", "flooding"})
        free, trays = wanted and not definition.geometry.area, range(1, definition.trays + 1)
        self._added.nodes[SIZE] = Node(ShellSize(free, "flooding" in limited))
        if free:
            self.values[SIZE, "diameter"] = self.column.size.diameter_m
            self._add_loads(TRAY_LOAD, trays)
        if "flooding" in limited:
            real = Internals(self.column.profile).real_trays
            self._add_loads(TRAY_FLOODING, [n for n in trays if real[n - 1] or not real.any()])
        if definition.needs_area:
            self._added.tie(SHELL, SIZE, "area")
            self.values[SHELL, "area"] = math.pi / 4 * self.values[SIZE, "diameter"] ** 2

    def _add_cost(self, priced: bool) -> None:
        """An exchanger that has no duty stays away, so the inputs that would give it one are held."""
        process = replace(self.column.sized_process if priced else self.column.process, choices=Choices())
        figures, reads = tuple(cost_figures(process, priced)), ports_of(self.definition, self.topology)
        reads |= self._added.costed | {"size": Port(SIZE), "corners": Port(CORNERS)}
        unit = AnnualCost(process.layout, tuple(process.choices.made.items()), priced, figures)
        self._added.nodes[COST] = Node(unit, reads=tuple(reads.items()))
        idle = [f"{key}." for key, way in process.choices.made.items() if way == 0 and "." in key]
        owned = [each for each in self.variables if str(each.path).startswith(tuple(idle)) and each.path.key != "flow"]
        self.variables = [each for each in self.variables if each not in owned]
