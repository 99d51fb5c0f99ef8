"""What flows from one unit of a network to another."""

from collections.abc import Sequence
from dataclasses import dataclass

from downcomer.thermo.maths import Value, dot

LIQUID, VAPOR = PHASES = ("liquid", "vapor")


@dataclass(slots=True, eq=False)
class Stream:
    """A molar flow with its mole fractions, molar enthalpy, temperature and pressure: numbers, or Pyomo expressions."""

    flow: Value
    z: Sequence[Value]
    h: Value = 0.0
    T: Value = None
    P: Value = None
    phase: str | None = None
    """Of a stream of one phase."""
    parts: Sequence["Stream"] = ()
    """Of any other, its phases."""

    def of_phase(self, phase: str) -> list["Stream"]:
        return [part for part in self.parts or [self] if part.phase == phase]

    def component_flow(self, i: int) -> Value:
        return self.flow * self.z[i]

    def mass_flow(self, molar_masses: Sequence[float]) -> Value:
        return self.flow * dot(self.z, molar_masses)


def mixed_fractions(streams: Sequence[Stream]) -> Sequence[Value]:
    if len(streams) == 1:
        return streams[0].z
    total = sum(stream.flow for stream in streams)
    return [sum(stream.component_flow(i) for stream in streams) / total for i in range(len(streams[0].z))]


def by_component(variable: Value) -> list[Value]:
    """The entries of an indexed Pyomo variable, or of a list."""
    return variable if isinstance(variable, list) else [variable[i] for i in range(len(variable))]
