"""Operating lines. McCabe and Thiele's are Ponchon and Savarit's where every liquid has h = 0 and every vapor H = 1."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from downcomer.classic.equilibrium_curve import EXACT, EquilibriumCurve
from downcomer.thermo.maths import Value


@dataclass(frozen=True)
class NetFlows:
    """The net upward flows, which are the same between any two stages of a section. Their ratios give its pole."""

    moles: float
    light: float
    heat: float

    def __add__(self, other: "NetFlows") -> "NetFlows":
        return NetFlows(self.moles + other.moles, self.light + other.light, self.heat + other.heat)


@dataclass(frozen=True)
class Junction:
    """A feed, a side draw or a side duty, where one section ends and the next begins."""

    change: NetFlows
    """What the section below has more than the one above."""
    x: float
    """The liquid whose tie line the two sections' pinches share."""
    feed: int | None = None
    """A feed's index. The stepping places it."""
    tray: int | None = None
    """The real tray of anything else."""
    vapor: float = 0.0
    """The flow of a feed's vapor, which is mixed with that from below."""
    vapor_y: float = 0.0


@dataclass(frozen=True)
class Lines:
    curve: EquilibriumCurve
    constant_overflow: bool

    def h(self, x: Value) -> Value:
        return 0.0 * x if self.constant_overflow else self.curve.liquid_enthalpy(np.clip(x, 0, 1))

    def H(self, y: Value) -> Value:
        return 0.0 * y + 1 if self.constant_overflow else self.curve.vapor_enthalpy(np.clip(y, 0, 1))

    def vapor_flow(self, section: NetFlows, x: Value, y: Value) -> Value:
        return (section.heat - section.moles * self.h(x)) / (self.H(y) - self.h(x))

    def rising(self, section: NetFlows, x: float) -> tuple[float, float]:
        """The flow and the composition of the vapor that passes a liquid."""
        y = x
        for _ in range(200):
            if not (V := float(self.vapor_flow(section, x, y))):
                break
            y, before = x + (section.light - section.moles * x) / V, y
            if self.constant_overflow or abs(y - before) <= 1e-13 * abs(y):
                break
        return V, y

    def falling(self, section: NetFlows, y: float) -> tuple[float, float]:
        """The flow and the composition of the liquid that passes a vapor."""
        x = y
        for _ in range(200):
            if not (L := float(self.vapor_flow(section, x, y)) - section.moles):
                break
            x, before = y - (section.light - section.moles * y) / L, x
            if self.constant_overflow or abs(x - before) <= 1e-13 * abs(x):
                break
        return L, x

    def spare_vapor(self, section: NetFlows, x: Value) -> Value:
        """How much more vapor a section has than would pinch it at x."""
        y = self.curve.y(x)
        return self.vapor_flow(section, x, y) - (section.light - section.moles * x) / (y - x)

    def tie_line(self, z: float, enthalpy: float) -> float:
        """The liquid end of the tie line through a feed: where its q-line meets the equilibrium curve."""

        def miss(x: float) -> float:
            y = self.curve.y(x)
            return float(x + (y - x) * (enthalpy - self.h(x)) / (self.H(y) - self.h(x)) - z)

        if not 0 < z < 1 or miss(z) == 0:
            return z
        # A q-line far from 0 < q < 1 can meet a curve twice; the meeting nearest to the feed counts.
        end = float(miss(z) < 0)
        near = z
        for far in np.linspace(z, end, 21)[1:]:
            if miss(near) * miss(far) <= 0:
                break
            near = far
        return float(brentq(miss, near, far, **EXACT))

    def crossing(self, upper: NetFlows, feed: NetFlows) -> float:
        """The x at which a feed's q-line meets the operating line above it, under constant molar overflow."""
        z, q, V = feed.light / feed.moles, 1 - feed.heat / feed.moles, upper.heat
        return (z * V + (q - 1) * upper.light) / (V + (q - 1) * upper.moles)
