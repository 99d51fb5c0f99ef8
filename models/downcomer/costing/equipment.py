"""What equipment weighs and costs. Each formula takes numbers and Pyomo expressions alike.

The curves are those of Towler and Sinnott, Chemical Engineering Design, 2nd edition, table 7.2: carbon steel, on the US
Gulf Coast in January 2010. The installation factors are Hand's, as that book gives them.
"""

import math
from dataclasses import dataclass

from downcomer.thermo.maths import ATMOSPHERE, Value, at_least, within

CURVE_INDEX = 532.9
"""The Chemical Engineering Plant Cost Index of the curves."""
_PIPING = 0.8
"""Of the purchase. Piping is made of the equipment's material, and the rest of an installation is not."""
_STEEL_DENSITY, _WELD_EFFICIENCY = 7850.0, 0.85
_LEAST_WALL, _CORROSION = 0.0063, 0.00315
"""m. These and the vacuum factor are from Turton and others, Analysis, Synthesis, and Design of Chemical Processes."""
_VACUUM_FACTOR = 1.25


@dataclass(frozen=True)
class CostCurve:
    """A purchase costs `fixed + factor * size ** exponent` US dollars."""

    fixed: float
    factor: float
    exponent: float
    installation: float
    fitted_range: tuple[float, float] = (0.0, math.inf)
    unit: str = ""

    def purchase(self, size: Value, rounding: Value = 0.0) -> Value:
        """With `rounding`, a size may reach zero, where the curve itself is endlessly steep."""
        if isinstance(rounding, float) and not rounding:
            return self.fixed + self.factor * size**self.exponent
        return self.fixed + self.factor * size * (size**2 + (10 * rounding) ** 2) ** ((self.exponent - 1) / 2)

    def in_parallel(self, size: Value, rounding: Value = 0.0) -> Value:
        """Beyond the largest that is built, more of those are bought."""
        units = at_least(size / self.fitted_range[1], 1.0, rounding)
        return units * self.purchase(size / units, rounding)

    def installed(self, material_factor: float) -> float:
        """The installed cost over the purchase in carbon steel."""
        return self.installation + (1 + _PIPING) * (material_factor - 1)


@dataclass(frozen=True)
class Material:
    factor: float
    stress: float = 115e6
    """Allowable, in Pa."""
    corrosion: float = 0.0


SHELL = CostCurve(11_600, 34, 0.85, 4.0, (160, 250_000), "kg")
EXCHANGER = CostCurve(28_000, 54, 1.2, 3.5, (10, 1000), "m2")
KETTLE = CostCurve(29_000, 400, 0.9, 3.5, (10, 500), "m2")
PACKING = CostCurve(0, 6900, 1.0, 2.5, unit="m3")
"""Structured, in 304 stainless steel. The price is that of the book's first edition."""
DRUM = CostCurve(10_200, 31, 0.85, 4.0, (160, 50_000), "kg")
PUMP, MOTOR = CostCurve(8000, 240, 0.9, 4.0, unit="L/s"), CostCurve(-1100, 2100, 0.6, 4.0, unit="kW")
EJECTOR = CostCurve(0, 1690 * CURVE_INDEX / 500, 0.41, 2.5, unit="lb/h/torr")
"""From Seider and others, Product and Process Design Principles, whose prices are at an index of 500."""
_SIEVE = CostCurve(130, 440, 1.8, 2.5, (0.5, 5), "m")
TRAYS = {
    "sieve": _SIEVE,
    "dual-flow": _SIEVE,
    "valve": CostCurve(210, 400, 1.9, 2.5, (0.5, 5), "m"),
    "bubble-cap": CostCurve(340, 640, 1.9, 2.5, (0.5, 5), "m"),
}
MATERIALS = {
    "carbon steel": Material(1.0, 118e6, _CORROSION),
    "304 stainless": Material(1.3),
    "316 stainless": Material(1.3),
    "321 stainless": Material(1.5),
    "Hastelloy C": Material(1.55),
    "Monel": Material(1.65),
    "Inconel": Material(1.7),
}


def shell_mass(diameter: Value, height: Value, pressure: Value, material: Material, rounding: Value = 0.0) -> Value:
    """In kg, with two heads, for 10 % more than the gauge pressure. Wind and weight are not allowed for."""
    design = 1.1 * within(pressure - ATMOSPHERE, 0.0, 7e7, rounding * ATMOSPHERE)
    wall = design * diameter / (2 * material.stress * _WELD_EFFICIENCY - 1.2 * design) + material.corrosion
    return (
        math.pi
        * _STEEL_DENSITY
        * diameter
        * (height + 0.8 * diameter)
        * at_least(wall, _LEAST_WALL, rounding * _LEAST_WALL)
    )


def vacuum_factor(pressure: Value, rounding: Value = 0.0) -> Value:
    """On a shell's cost, for its stiffening. It holds in full below 0.5 bar, and fades out toward 0.9 bar."""
    return 1 + (_VACUUM_FACTOR - 1) * within((9e4 - pressure) / 4e4, 0.0, 1.0, rounding)
