"""A column's network with its inputs, compiled; and the way between its vector and a profile."""

import threading
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from downcomer.case.schema import FREE
from downcomer.column.definition import ColumnDefinition
from downcomer.column.profile import ANY_STAGE, STAGE_ARRAYS, Profile
from downcomer.column.rating.internals import Internals
from downcomer.column.topology import Address, inputs_of, side_draw, topology_of
from downcomer.column.variable_index import VariableIndex
from downcomer.equations.column import SHELL, Topology, stage
from downcomer.equations.network import Surroundings
from downcomer.equations.specs import Spec
from downcomer.equations.stage import Stage
from downcomer.solver.newton import Point
from downcomer.solver.template import Indices, Vector


@dataclass(frozen=True)
class _ProfileIndex:
    """Where a profile's numbers stand in the vector."""

    arrays: dict[str, Indices]
    others: dict[Address, Indices]


@lru_cache(maxsize=32)
def _compile(topology: Topology, specs: tuple[Spec, ...], thread: int) -> tuple[VariableIndex, _ProfileIndex]:
    index, stages = VariableIndex(topology.network_with(specs)), list(map(stage, topology.stages))
    arrays = {name: index.each("stage", name) for name in STAGE_ARRAYS}
    arrays |= {name: arrays[name].reshape(len(stages), -1) for name in "xy"}
    arrays["T_out"] = np.array([[*index.at(each, "T_out"), T][0] for each, T in zip(stages, arrays["T"], strict=True)])
    counts = Counter(name for place in stages for name, kind in index.variables(place).items() if not kind.by_component)
    others = {(ANY_STAGE, name): index.each("stage", name) for name in counts.keys() - arrays if counts[name] == 1}
    for place in topology.network.nodes.keys() - stages:
        others |= {
            (place, name): index.at(place, name) for name, kind in index.variables(place).items() if not kind.fixed
        }
    return index, _ProfileIndex(arrays, others)


def _control_specs(definition: ColumnDefinition) -> list[Spec]:
    """The easiest specs to solve for, but for the draws' flows and a fitted efficiency, which are variables already."""
    if definition.at_total_reflux:
        return [Spec.of("reflux_flow")]
    keys = ["reflux_ratio"] * definition.refluxed + ["distillate_flow"] * definition.heated
    keys += ["distillate_vapor_fraction"] * (definition.case.column.distillate_vapor_fraction == FREE)
    return list(map(Spec.of, keys))


class CompiledColumn:
    """Holding as many entries of its vector as it has degrees of freedom makes its equations square.

    A solve starts with the `controls` held and ends with the `targets` held. Both are by position.
    """

    def __init__(self, definition: ColumnDefinition) -> None:
        self.definition, controls = definition, _control_specs(definition)
        self.specs = [*definition.specs, *(c for c in controls if all(c != s.measured for s in definition.specs))]
        """All that have an equation."""
        self._measured = tuple(spec.measured for spec in self.specs)
        self.index, self._where = _compile(topology_of(definition), self._measured, threading.get_ident())
        self._levels = self.index.each("spec", "level")
        self.targets = {self.position(spec): spec.level for spec in definition.specs}
        self.control_at = {control.key: self.position(control) for control in controls}
        """By the key of the spec that would set it."""
        for number in definition.free_draws:
            self.control_at[f"side_draws.{number}.flow"] = int(self.index.each("stage", side_draw(number).rate)[0])
        self.controls = [*self.control_at.values(), *self.index.at(SHELL, "fitted_efficiency").tolist()]
        """The reflux ratio comes first, and an efficiency that is to be fitted last."""
        self.inputs = self.index.vector(inputs_of(definition))
        flow, enthalpy = definition.feed_flow, definition.latent_heat
        self.typical = {"flow": flow, "enthalpy": enthalpy, "duty": flow * enthalpy, "abundance": definition.abundance}
        self.equations = self.index.equations(self.typical)

    @property
    def end_fractions(self) -> Indices:
        """The positions of the last stage's x and the first stage's y."""
        return np.append(self._where.arrays["x"][-1], self._where.arrays["y"][0])

    @property
    def efficiencies(self) -> dict[int, int]:
        """By tray, the positions of those that measure an approach to equilibrium."""
        trays = enumerate(topology_of(self.definition).trays, 1)
        return {
            n: int(self.index.at(stage(n), "efficiency")[0]) for n, tray in trays if tray.model and tray.model.phase
        }

    def position(self, spec: Spec) -> int:
        """Of a spec's level."""
        return int(self._levels[self._measured.index(spec.measured)])

    def at_targets(self, vector: Vector) -> Vector:
        vector = vector.copy()
        vector[list(self.targets)] = list(self.targets.values())
        return vector

    def reading(self, spec: Spec, point: Point) -> Spec:
        """The spec, with what the column gives at this point as its target."""
        return spec.at_level(point.vector[self.position(spec)])

    def miss(self, spec: Spec, point: Point) -> float:
        """ln of the level over the level asked for."""
        return float(np.log(point.vector[self.position(spec)] / spec.level))

    def _add_first_guesses(self, vector: Vector, profile: Profile) -> None:
        if topology_of(self.definition).shell.sized:
            vector[self.index.at(SHELL, "area")] = area = Internals(profile).trays.area
            profile = replace(profile, others={**profile.others, (SHELL, "area"): area})
        within_shell = Surroundings(self.definition.thermo, (), {"shell": profile.block(SHELL)})
        for unit, places in self.index.like_units.items():
            if isinstance(unit, Stage):
                for name, guess in unit.first_guess(profile.stage_arrays(places), within_shell).items():
                    at = self.index.positions(unit, name)
                    vector[at] = np.reshape(guess, (at.shape[1], -1)).T
            else:
                for place in (place for place in places if self.index.network.nodes[place].inlets):
                    for name, guess in unit.first_guess(
                        profile.block(place), profile.state.surroundings(place)
                    ).items():
                        vector[self.index.at(place, name)] = guess

    def vector(self, profile: Profile) -> Vector:
        """The profile as a starting vector, with every spec's level reading it. Inputs keep their own values."""
        vector = self.inputs.copy()
        for address in profile.others.keys() & self._where.others.keys():
            vector[self._where.others[address]] = profile.others[address]
        for name, positions in self._where.arrays.items():
            vector[positions] = getattr(profile, name)
        vector[self._where.arrays["T"]] = profile.T
        self._add_first_guesses(vector, profile)
        vector[self._levels] = [spec.level_in(profile.readings) for spec in self.specs]
        scales = self.equations.scales
        vector = np.where(scales.positive, np.maximum(vector, scales.floor * 1e-20), vector)
        return np.where(self.index.fixed, self.inputs, vector)

    def profile(self, point: Point | Vector) -> Profile:
        vector = point.vector if isinstance(point, Point) else point
        arrays = {name: vector[positions] for name, positions in self._where.arrays.items()}
        if not self.definition.computed_drops:
            arrays["P"] = self.definition.P  # free of rounding
        others = {key: vector[at].item() if at.size == 1 else vector[at] for key, at in self._where.others.items()}
        return Profile(self.definition, **arrays, others=others)
