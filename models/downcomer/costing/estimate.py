"""A column's costs, item by item, in US dollars."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class CostItem:
    name: str
    capital_USD: float = 0.0
    operating_USD_per_year: float = 0.0
    duty_W: float | None = None
    area_m2: float | None = None
    temperature_difference_K: float | None = None
    mass_kg: float | None = None
    utility: str | None = None


@dataclass(frozen=True)
class CostEstimate:
    basis: str
    items: Sequence[CostItem]
    annual_share: float
    """Of the capital, that is charged each year."""
    sources: Sequence[str]
    warnings: Sequence[str] = ()

    @property
    def capital(self) -> float:
        return sum(item.capital_USD for item in self.items)

    @property
    def operating(self) -> float:
        return sum(item.operating_USD_per_year for item in self.items)

    @property
    def total(self) -> float:
        return self.annual_share * self.capital + self.operating
