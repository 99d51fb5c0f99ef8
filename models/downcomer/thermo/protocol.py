"""What the column asks of a thermodynamic model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from downcomer.thermo.databank import Component
from downcomer.thermo.maths import GAS_CONSTANT, Value, dot


class Thermo(ABC):
    """K-values and molar enthalpies, in SI units.

    A composition is a sequence by component. `saturation` is the phase's own bubble or dew temperature, given where
    the phase is sub-cooled or superheated: a model that puts its enthalpy datum at saturation needs it.
    """

    k_needs_vapor = False
    """Whether K depends on the vapor in equilibrium too. `k_values` then iterates, and cannot serve Pyomo."""

    def __init__(self, components: Sequence[Component]) -> None:
        self.components = tuple(components)

    @property
    def molar_masses(self) -> list[float]:
        return [component.molar_mass for component in self.components]

    @abstractmethod
    def k_values(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]: ...

    @abstractmethod
    def liquid_enthalpy(self, T: Value, P: Value, x: Sequence[Value], saturation: Value = None) -> Value: ...

    @abstractmethod
    def vapor_enthalpy(self, T: Value, P: Value, y: Sequence[Value], saturation: Value = None) -> Value: ...

    def k_values_at(self, T: Value, P: Value, x: Sequence[Value], K: Sequence[Value]) -> list[Value]:
        """K-values, given trial ones that set the vapor. They are right once they come back unchanged."""
        return self.k_values(T, P, x)

    def vapor_volume(self, T: Value, P: Value, y: Sequence[Value]) -> Value:
        return GAS_CONSTANT * T / P

    def log_gammas(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]:
        """ln of the liquid's activity coefficients, up to terms that do not depend on x."""
        return [0.0 * share for share in x]

    def critical_temperature(self, x: Sequence[Value]) -> Value:
        """By Kay's rule."""
        return dot(x, (component.critical_temperature for component in self.components))

    def supercritical(self, T: Value, P: Value, x: Sequence[Value]) -> Value:
        """Whether a bubble point that the equations give is no boiling liquid at all."""
        return self.critical_temperature(x) <= T


def latent_heat(thermo: Thermo, T: Value, P: Value, y: Sequence[Value]) -> Value:
    """The heat that one mole of a vapor gives up when it condenses at T."""
    return thermo.vapor_enthalpy(T, P, y) - thermo.liquid_enthalpy(T, P, y)
