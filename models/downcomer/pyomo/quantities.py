"""Between Pyomo's quantities, which carry units, and the plain SI numbers of the column's equations."""

from numbers import Real
from typing import Any

from pyomo.core import value
from pyomo.core.base.units_container import units
from pyomo.core.base.var import ScalarVar

from downcomer.thermo.maths import Value

KELVIN, PASCAL, WATT, ONE = units.K, units.Pa, units.W, units.dimensionless
MOLAR_FLOW, MASS_FLOW, MOLAR_ENERGY = units.mol / units.s, units.kg / units.s, units.J / units.mol

BY_SYMBOL = {"": ONE, "K": KELVIN, "Pa": PASCAL, "W": WATT, "mol/s": MOLAR_FLOW, "kg/s": MASS_FLOW}


class SteadyVar(ScalarVar):  # type: ignore[misc]
    """One number. It also answers to the index 0, the only time in a steady flowsheet."""

    def __getitem__(self, index: Any) -> Any:
        return self if isinstance(index, int | float) and index == 0 else super().__getitem__(index)


def plain(quantity: Value, unit: Any) -> Value:
    """The expression of its number in that unit."""
    return units.convert(quantity, unit) / unit


def as_text(amount: Any, symbol: str) -> Any:
    """As a case has it. A number is in SI units, as everywhere in Pyomo, and a quantity of Pyomo's is converted."""
    if isinstance(amount, list | tuple):
        return [as_text(each, symbol) for each in amount]
    if hasattr(amount, "is_expression_type"):
        amount = value(plain(amount, BY_SYMBOL[symbol]))
    if isinstance(amount, Real) and not isinstance(amount, bool):
        return f"{float(amount)!r} {symbol}" if symbol else float(amount)
    return amount
