"""The cost basis that W. L. Luyben uses to compare distillation designs, in US dollars."""

from dataclasses import dataclass

from downcomer.column.profile import Profile
from downcomer.design.sizing import Size
from downcomer.thermo.protocol import latent_heat

PAYBACK_YEARS = 3
SECONDS_PER_YEAR = 8760 * 3600
HEAT_PRICE = 7.78e-9
"""Dollars per joule."""


@dataclass(frozen=True)
class Costs:
    shell_USD: float
    condenser_USD: float
    reboiler_USD: float
    capital_USD: float
    heat_USD_per_year: float
    total_USD_per_year: float


def _exchanger(duty: float, coefficient: float, temperature_difference: float) -> float:
    return float(7296 * (abs(duty) / (coefficient * temperature_difference)) ** 0.65)


def luyben_costs(profile: Profile, size: Size) -> Costs:
    """Trays, cooling water and side exchangers are not priced."""
    plan, column = profile.plan, profile.readings()
    shell = 17640 * size.diameter_m**1.066 * size.height_m**0.802
    condenser = _exchanger(column.condenser_duty, coefficient=852, temperature_difference=13.9)
    reboiler = _exchanger(column.reboiler_duty, coefficient=568, temperature_difference=34.8)
    heat = max(column.reboiler_duty, 0.0)
    if plan.steam:
        steam = plan.steam.supplied
        heat += column.steam * latent_heat(plan.thermo, steam.temperature, steam.pressure, steam.y)
    capital, running = shell + condenser + reboiler, heat * SECONDS_PER_YEAR * HEAT_PRICE
    return Costs(shell, condenser, reboiler, capital, running, capital / PAYBACK_YEARS + running)
