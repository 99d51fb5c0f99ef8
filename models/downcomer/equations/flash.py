"""The flash of a stream as equations that hold for a liquid, a vapor and all between.

One variable, the extent of boiling, is the vapor fraction from 0 to 1. Below 0 it measures sub-cooling and above 1
superheat, as a tenth of ln sum(K x), and the phase that is absent has the composition in which it would first form.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pyomo.core import Constraint, value

from downcomer.equations.variables import NUMBER, TEMPERATURE, Block, Variable, Variables, guess
from downcomer.solver.marks import Rounding
from downcomer.thermo.bubble import k_matrix
from downcomer.thermo.constant_alpha import ConstantAlpha
from downcomer.thermo.flash import Flash, State, rachford_rice
from downcomer.thermo.maths import Value, dot, exp, log
from downcomer.thermo.protocol import Thermo

_STEEPNESS = 10.0
_BOILING_RANGE = 1e-9
"""In ln K. A pure component boils over about 3e-8 K, so that its temperature tells its vapor fraction too."""
MARGIN = 1e-6
"""K. This far outside its boiling range a stream is clearly one phase."""


def flash_variables(thermo: Thermo) -> Variables:
    """Those that some models need. Only constant molar overflow counts its enthalpies from saturation."""
    variables = {"log_k": Variable(NUMBER, by_component=True, start=0.0)} if thermo.k_needs_vapor else {}
    return variables | (
        {"T_saturated": Variable(TEMPERATURE, start=350.0)} if isinstance(thermo, ConstantAlpha) else {}
    )


def extent_of(vapor_fraction: float, total: float) -> float:
    """`total` is the sum of K x."""
    return float(vapor_fraction + (np.log(total) - _BOILING_RANGE * (vapor_fraction - 0.5)) / _STEEPNESS)


def flash_temperature(thermo: Thermo, state: State) -> float:
    """The temperature at which these equations give that state, even if it is a pure component that boils."""
    T, fraction = state.temperature, state.vapor_fraction
    if fraction in (0, 1):
        return T + MARGIN * (2 * fraction - 1)
    here, warmer = (dot(thermo.k_values(each, state.pressure, state.x), state.x) for each in (T, T + 0.01))
    return float(T + _BOILING_RANGE * (fraction - 0.5) * 0.01 / np.log(warmer / here))


@dataclass(frozen=True)
class FlashEquations:
    """`T`, `P` and `z` are expressions with no units. The rest are variables that the equations determine.

    `block` has the `flash_variables`.
    """

    block: Block
    T: Value
    P: Value
    z: Sequence[Value]
    extent: Value
    """None for a stream that is held at its bubble point, its dew point or between them."""
    fraction: Value
    x: Sequence[Value]
    y: Sequence[Value]
    all_vapor: bool = False
    """Whether it stays a vapor below its dew point too."""

    def _k_values(self, thermo: Thermo) -> list[Value]:
        if not thermo.k_needs_vapor:
            return thermo.k_values(self.T, self.P, self.x)
        block, components = self.block, range(len(self.z))
        K = [exp(each) for each in block.log_k.values()]
        found = thermo.k_values_at(self.T, self.P, self.x, K)
        block.equal_fugacity = Constraint(components, rule=lambda _, i: block.log_k[i] == log(found[i]))
        return K

    def _saturation(self, thermo: Thermo) -> Value:
        if not isinstance(thermo, ConstantAlpha):
            return None
        T = self.block.T_saturated
        self.block.saturation = Constraint(expr=log(dot(thermo.k_values(T, self.P, self.x), self.x)) == 0)
        return T

    def _share(self, rounding: Value) -> Value:
        """The vapor fraction, from the extent."""
        if rounding is None:
            rounding = self.block.rounding = Rounding(initialize=1e-12, mutable=True)
        start, end = (((self.extent - corner) ** 2 + rounding**2) ** 0.5 for corner in (0, 1))
        share = 1.0 if self.all_vapor else (start - end + 1) / 2
        self.block.vapor_share = Constraint(expr=self.fraction == share)
        return share

    def build(self, thermo: Thermo, rounding: Value = None) -> tuple[Value, Value]:
        """Returns the molar enthalpies of the liquid and of the vapor. With no `rounding`, the block gets its own."""
        block, x, y, components = self.block, self.x, self.y, range(len(self.z))
        extent, fraction = (self.fraction,) * 2 if self.extent is None else (self.extent, self._share(rounding))
        K = self._k_values(thermo)
        total = dot(K, x) / sum(x)
        block.balance = Constraint(components, rule=lambda _, i: self.z[i] == (1 - fraction) * x[i] + fraction * y[i])
        block.equilibrium = Constraint(components, rule=lambda _, i: y[i] == K[i] * x[i] / total)
        block.boiling = Constraint(
            expr=log(total) == _STEEPNESS * (extent - fraction) + _BOILING_RANGE * (fraction - 0.5)
        )
        T, P, saturation = self.T, self.P, self._saturation(thermo)
        return thermo.liquid_enthalpy(T, P, x, saturation), thermo.vapor_enthalpy(T, P, y, saturation)

    def estimate(self, thermo: Thermo) -> None:
        """Near values of the variables at the present T, P and z, by successive substitution."""
        T, P, z = np.array([value(self.T)]), value(self.P), np.array([max(value(each), 0.0) for each in self.z])
        x = z = z / z.sum()
        for _ in range(30):
            K = np.nan_to_num(k_matrix(thermo, T, P, x[None, :])[0], nan=1.0)
            fraction = 1.0 if self.all_vapor else rachford_rice(z, K, _BOILING_RANGE)
            before, x = x, z / (1 - fraction + fraction * K)
            if np.abs((x := x / x.sum()) - before).max() < 1e-9:
                break
        guess(self.fraction, fraction)
        guess(self.extent, extent_of(fraction, K @ x))
        for variable, amount in zip([*self.x, *self.y], [*x, *(K * x / (K @ x))], strict=True):
            guess(variable, amount)
        if thermo.k_needs_vapor:
            self.block.log_k.set_values(dict(enumerate(np.log(K).tolist())))
        if isinstance(thermo, ConstantAlpha):
            guess(self.block.T_saturated, Flash(thermo, P, x.tolist()).bubble.temperature)
