"""The state of every stage as arrays, whether guessed or solved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from downcomer.column.definition import ColumnDefinition
from downcomer.column.topology import Address, Inputs, inputs_of, topology_of
from downcomer.equations.column import SHELL, STEAM, stage
from downcomer.equations.network import NetworkState, Place
from downcomer.equations.specs import Readings
from downcomer.equations.stream import LIQUID, Stream
from downcomer.equations.variables import Block
from downcomer.solver.template import Vector
from downcomer.thermo.bubble import k_matrix
from downcomer.thermo.maths import Value

STAGE_ARRAYS = ("P", "T", "T_out", "L", "V", "x", "y", "h_liquid", "h_vapor", "duty")
ANY_STAGE = Place("stage")
"""Stands for the one stage that has a variable, such as a side draw's flow, whichever tray that is."""


@dataclass(slots=True)
class _Numbers:
    """A block's variables as numbers; or those of several like stages, as arrays."""

    profile: "Profile"
    places: Sequence[Place]
    as_arrays: bool

    def __getattr__(self, name: str) -> Value:
        profile, place = self.profile, self.places[0]
        on_stage = place.family == ANY_STAGE.family
        if on_stage and name in STAGE_ARRAYS:
            if self.as_arrays:
                return getattr(profile, name)[[profile.row(each.number or 0) for each in self.places]].T
            return getattr(profile, name)[profile.row(place.number or 0)].tolist()
        if (found := profile.inputs.get((place, name))) is None:
            found = profile.others.get((ANY_STAGE if on_stage else place, name))
        if found is None:
            raise AttributeError(name)
        return found


@dataclass(frozen=True)
class Profile:
    """Row k is stage `definition.stages[k]`. The names are those of the stages' variables."""

    definition: ColumnDefinition
    P: Vector
    T: Vector
    T_out: Vector
    L: Vector
    V: Vector
    x: Vector
    y: Vector
    h_liquid: Vector
    h_vapor: Vector
    duty: Vector
    others: Mapping[Address, Value]
    """The variables of the other units, and those that only one stage has."""

    @cached_property
    def inputs(self) -> Inputs:
        return inputs_of(self.definition)

    def row(self, stage: int) -> int:
        return stage - self.definition.stages[0]

    @property
    def tray_rows(self) -> slice:
        return slice(self.row(1), self.row(self.definition.trays) + 1)

    @property
    def distillate_flow(self) -> float:
        return float(self.others.get((ANY_STAGE, "D"), self.V[0]))

    @property
    def steam_flow(self) -> float:
        return float(self.block(STEAM).flow) if self.definition.steam else 0.0

    @property
    def fitted_efficiency(self) -> float | None:
        return self.others.get((SHELL, "fitted_efficiency")) if self.definition.fitting else None

    def block(self, place: Place) -> Block:
        return _Numbers(self, [place], as_arrays=False)

    def stage_arrays(self, places: Sequence[Place]) -> Block:
        return _Numbers(self, places, as_arrays=True)

    @property
    def state(self) -> NetworkState:
        return NetworkState(topology_of(self.definition).network, self.block)

    @cached_property
    def readings(self) -> Readings:
        temperatures = dict(enumerate(self.T_out[self.tray_rows].tolist(), 1))
        return replace(topology_of(self.definition).readings(self.state), tray_temperatures=temperatures)

    def pumparounds(self) -> list[tuple[Stream, float]]:
        """Each as it returns, with its duty."""
        places = [Place("pumparound", k) for k, _ in enumerate(self.definition.case.pumparounds or (), 1)]
        return [(self.state.outlets(place)[LIQUID], self.block(place).duty) for place in places]

    def leaving(self, phase: str) -> Vector:
        """By tray, all of a phase that leaves it, the draws included."""
        flows, thermo = (self.L if phase == LIQUID else self.V)[self.tray_rows].copy(), self.definition.thermo
        for n, tray in enumerate(topology_of(self.definition).trays, 1):
            for draw in tray.drawn(self.block(stage(n)), thermo).values() if tray.draws else ():
                flows[n - 1] += draw.flow * (draw.phase == phase)
        return flows

    def entering(self, phase: str) -> Vector:
        """By tray and component, all of a phase that enters it."""
        flows, state = np.zeros_like(self.x), self.state
        if phase == LIQUID:
            flows[1:] = (self.L[:, None] * self.x)[:-1]
        else:
            flows[:-1] = (self.V[:, None] * self.y)[1:]
        for inlet in topology_of(self.definition).side_inlets:
            for part in state.stream(inlet.outlet).of_phase(phase):
                flows[self.row(inlet.tray)] += part.flow * np.array(part.z)
        return flows[self.tray_rows]

    def k_values(self) -> Vector:
        return k_matrix(self.definition.thermo, self.T, self.P, self.x)

    def volatility(self) -> Vector:
        """By component, the mean of ln K over the stages."""
        return np.asarray(np.log(self.k_values()).mean(axis=0))

    def suits(self, definition: ColumnDefinition) -> bool:
        """Whether it can be stretched to a guess for this definition."""
        return _parts(self.definition) == _parts(definition)

    def onward(self, before: "Profile") -> "Profile":
        """A guess for the next of a row of close columns: the same small change again."""
        if before.x.shape != self.x.shape or not all(
            (np.abs(now - then) <= 0.1 * then).all()
            for now, then in ((self.x, before.x), (self.y, before.y), (self.L, before.L), (self.V, before.V))
        ):
            return self
        others = {key: 2 * now - before.others.get(key, now) for key, now in self.others.items()}
        arrays = {name: 2 * getattr(self, name) - getattr(before, name) for name in STAGE_ARRAYS if name != "P"}
        return replace(self, **arrays, others=others)

    def stretched(self, definition: ColumnDefinition) -> "Profile":
        """A guess for the same column with other trays and feed trays: each section is stretched to its new length."""
        if (self.definition.trays, self.definition.case.feed_trays) == (definition.trays, definition.case.feed_trays):
            return replace(self, definition=definition, P=self.P if definition.computed_drops else definition.P)
        old, new = _landmarks(self.definition), _landmarks(definition)
        source = np.interp(definition.stages, new, old)
        # Flows jump at a feed, so each stage takes those of the nearest old stage on its own side of it.
        nearest = (
            np.clip(np.rint(source).astype(int), self.definition.stages[0], self.definition.stages[-1])
            - self.definition.stages[0]
        )

        def smooth(values: Vector) -> Vector:
            return np.interp(source, self.definition.stages, values)

        def fractions(values: Vector) -> Vector:
            stretched = np.exp(np.column_stack([smooth(np.log(column + 1e-300)) for column in values.T]))
            return np.asarray(stretched / stretched.sum(axis=1, keepdims=True))

        return replace(
            self,
            definition=definition,
            P=definition.P,
            **{name: smooth(getattr(self, name)) for name in ("T", "T_out", "h_liquid", "h_vapor")},  # type: ignore[arg-type]
            L=self.L[nearest],
            V=self.V[nearest],
            duty=self.duty[nearest],
            x=fractions(self.x),
            y=fractions(self.y),
        )


def _parts(definition: ColumnDefinition) -> tuple[object, ...]:
    topology = topology_of(definition)
    ends = type(topology.condenser), type(topology.reboiler)
    return definition.mixture.names, ends, [inlet.place for inlet in topology.side_inlets], len(topology.side_draws)


def _landmarks(definition: ColumnDefinition) -> Sequence[float]:
    """The edges of the sections, in stages, set just inside whole numbers so that rounding stays in a section."""
    edges = [tray + side for tray in sorted(definition.case.feed_trays) for side in (-0.51, -0.49, 0.49, 0.51)]
    return list(np.maximum.accumulate([0, 0.49, *edges, definition.trays + 0.51, definition.trays + 1]))
