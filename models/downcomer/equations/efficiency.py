"""How near a real tray's phases come to equilibrium: one class for each definition of efficiency."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from pyomo.core import Constraint

from downcomer.equations.stage import add_bubble_point, k_values
from downcomer.equations.stream import LIQUID, VAPOR, Stream, by_component, mixed_fractions
from downcomer.equations.variables import MAGNITUDE, MOLE_FRACTION, POSITIVE, TEMPERATURE, Block, Variable, Variables
from downcomer.thermo.maths import Value, dot, normalized
from downcomer.thermo.protocol import Thermo
from downcomer.trays.fluids import Fluids


@dataclass(frozen=True)
class EfficiencyModel(ABC):
    factors: tuple[float | None, ...] | None = None
    """By component, on the tray's efficiency. The one that is None follows from the others."""

    phase: ClassVar[str | None] = VAPOR
    """Whose change it measures. A tray that none of it enters is an equilibrium stage."""

    @property
    def _has_common_factor(self) -> bool:
        return bool(self.phase and self.factors and None not in self.factors)

    def variables(self, thermo: Thermo) -> Variables:
        return {"common_factor": Variable(MAGNITUDE)} if self._has_common_factor else {}

    def first_guess(self, fluids: Fluids) -> dict[str, Value]:
        return {"common_factor": 1.0} if self._has_common_factor else {}

    @abstractmethod
    def add_equations(self, tray: Block, E: Value, fluids: Fluids, entering: Sequence[Stream]) -> None:
        """`fluids` leave the tray, and `entering` is all of `phase` that comes to it."""

    def add_approach(
        self,
        tray: Block,
        E: Value,
        leaving: Sequence[Value],
        entering: Sequence[Stream],
        ideal: Sequence[Value],
        total: Value,
    ) -> None:
        """Each component covers the share E of its way to `ideal`.

        With one E, the fractions in `total` add up to 1 by themselves. With one for each component, only c - 1 are
        independent: either one is left out, or all aim at `ideal` times a common factor that makes up the sum.
        """
        factors, inlet = self.factors or [1.0] * len(leaving), mixed_fractions(entering)
        if self._has_common_factor:
            tray.common_sum = Constraint(expr=total == 1)
            ideal = [tray.common_factor * each for each in ideal]

        @tray.Constraint(range(len(leaving)))
        def murphree(tray: Block, i: int) -> Value:
            if (factor := factors[i]) is None:
                return total == 1
            return leaving[i] == (1 - factor * E) * inlet[i] + factor * E * ideal[i]


class MurphreeVapor(EfficiencyModel):
    """The ideal vapor is in equilibrium with the liquid that leaves."""

    def add_equations(self, tray: Block, E: Value, fluids: Fluids, entering: Sequence[Stream]) -> None:
        y_ideal = [K * x for K, x in zip(fluids.K, fluids.x, strict=True)]
        self.add_approach(tray, E, fluids.y, entering, y_ideal, sum(fluids.y))
        add_bubble_point(tray, fluids.K)


class _WithIdealStage(EfficiencyModel):
    """It refers to a liquid and a vapor in equilibrium with each other, at a temperature of their own."""

    def variables(self, thermo: Thermo) -> Variables:
        own = {"T_ideal": Variable(TEMPERATURE), "x_ideal": Variable(MOLE_FRACTION, by_component=True)}
        own |= {"K_ideal": Variable(POSITIVE, by_component=True)} if thermo.k_needs_vapor else {}
        return super().variables(thermo) | own

    def first_guess(self, fluids: Fluids) -> dict[str, Value]:
        own = {"T_ideal": fluids.T, "x_ideal": normalized(y / K for y, K in zip(fluids.y, fluids.K, strict=True))}
        return super().first_guess(fluids) | own | ({"K_ideal": fluids.K} if fluids.thermo.k_needs_vapor else {})

    def ideal_phases(self, tray: Block, thermo: Thermo) -> tuple[list[Value], list[Value]]:
        x = by_component(tray.x_ideal)
        K = k_values(tray, thermo, tray.T_ideal, x, "K_ideal")
        return x, [ratio * share for ratio, share in zip(K, x, strict=True)]


class MurphreeLiquid(_WithIdealStage):
    """The ideal liquid is in equilibrium with the vapor that leaves."""

    phase: ClassVar = LIQUID

    def add_equations(self, tray: Block, E: Value, fluids: Fluids, entering: Sequence[Stream]) -> None:
        x_ideal, y_ideal = self.ideal_phases(tray, fluids.thermo)
        tray.dew_point = Constraint(range(len(y_ideal)), rule=lambda _, i: tray.y[i] == y_ideal[i])
        tray.vapor_summation = Constraint(expr=sum(fluids.y) == 1)
        self.add_approach(tray, E, fluids.x, entering, x_ideal, sum(x_ideal))
        add_bubble_point(tray, fluids.K)


class Hausen(_WithIdealStage):
    """The ideal vapor is that of an equilibrium stage with the same inlets and the same flows."""

    def add_equations(self, tray: Block, E: Value, fluids: Fluids, entering: Sequence[Stream]) -> None:
        (x_ideal, y_ideal), L, x, V, y = self.ideal_phases(tray, fluids.thermo), fluids.L, fluids.x, fluids.V, fluids.y
        tray.ideal_balance = Constraint(
            range(len(x)), rule=lambda _, i: L * x_ideal[i] + V * y_ideal[i] == L * x[i] + V * y[i]
        )
        tray.ideal_summation = Constraint(expr=sum(y_ideal) == 1)
        self.add_approach(tray, E, y, entering, y_ideal, sum(y))
        add_bubble_point(tray, fluids.K)


class Vaporization(EfficiencyModel):
    """y = E K x. The temperature is where those add up to 1, and not the bubble point."""

    phase: ClassVar = None

    def add_equations(self, tray: Block, E: Value, fluids: Fluids, entering: Sequence[Stream]) -> None:
        factors = self.factors or [1.0] * len(fluids.K)
        effective = [factor * E * K for factor, K in zip(factors, fluids.K, strict=True)]
        tray.vaporization = Constraint(range(len(effective)), rule=lambda _, i: tray.y[i] == effective[i] * tray.x[i])
        tray.vapor_summation = Constraint(expr=dot(effective, fluids.x) == 1)


EFFICIENCY_MODELS: dict[str, type[EfficiencyModel]] = {
    "murphree": MurphreeVapor,
    "murphree-liquid": MurphreeLiquid,
    "hausen": Hausen,
    "vaporization": Vaporization,
}
