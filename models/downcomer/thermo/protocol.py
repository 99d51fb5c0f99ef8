"""What the column asks of a thermodynamic model."""

from collections.abc import Sequence
from typing import Protocol

from downcomer.thermo.databank import Component
from downcomer.thermo.maths import Value


class Thermo(Protocol):
    """K-values and molar enthalpies, in SI units.

    A composition is a sequence by component. `saturation` is the phase's own bubble or dew temperature, given where
    the phase is sub-cooled or superheated: a model that puts its enthalpy datum at saturation needs it.
    """

    @property
    def components(self) -> Sequence[Component]: ...

    def k_values(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]: ...

    def liquid_enthalpy(self, T: Value, P: Value, x: Sequence[Value], saturation: Value = None) -> Value: ...

    def vapor_enthalpy(self, T: Value, P: Value, y: Sequence[Value], saturation: Value = None) -> Value: ...


def latent_heat(thermo: Thermo, T: float, P: float, y: Sequence[float]) -> float:
    """The heat that one mole of a vapor gives up when it condenses at T."""
    return float(thermo.vapor_enthalpy(T, P, y) - thermo.liquid_enthalpy(T, P, y))
