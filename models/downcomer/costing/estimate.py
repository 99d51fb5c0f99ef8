"""A column's costs, item by item, in US dollars: numbers, or Pyomo expressions."""

from collections.abc import Sequence
from dataclasses import dataclass

from downcomer.thermo.maths import Value


@dataclass(frozen=True)
class CostItem:
    name: str
    capital_USD: Value = 0.0
    operating_USD_per_year: Value = 0.0
    duty_W: Value = None
    area_m2: Value = None
    temperature_difference_K: Value = None
    mass_kg: Value = None
    utility: str | None = None


@dataclass(frozen=True)
class CostEstimate:
    basis: str
    items: Sequence[CostItem]
    annual_share: float
    """Of the capital, that is charged each year."""

    @property
    def capital(self) -> Value:
        return sum(item.capital_USD for item in self.items)

    @property
    def operating(self) -> Value:
        return sum(item.operating_USD_per_year for item in self.items)

    @property
    def total(self) -> Value:
        return self.annual_share * self.capital + self.operating
