"""The cost basis that W. L. Luyben uses to compare distillation designs. Trays, cooling and waste water are free."""

from collections.abc import Iterator, Sequence

from downcomer.case.cost_options import Costs
from downcomer.costing.equipment import CostCurve
from downcomer.costing.estimate import CostItem
from downcomer.costing.exchangers import Service
from downcomer.costing.prices import overridden
from downcomer.costing.process import Choices, Process
from downcomer.costing.services import live_steam_heat
from downcomer.thermo.maths import Value

PAYBACK_YEARS = 3
HOURS_PER_YEAR = 8760
HEAT_PRICE = 7.78e-9
"""Dollars per joule."""
F_FACTOR = 1.22
HEIGHT_ALLOWANCE = 1.2
"""For the sump, the top and the feed."""
SHELL, EXCHANGER = CostCurve(0, 17_640, 1.066, 1), CostCurve(0, 7296, 0.65, 1)
CONDENSER, REBOILER = (852.0, 13.9), (568.0, 34.8)
"""U in W/m2/K, and the temperature difference."""


def height(active_height: float) -> float:
    return HEIGHT_ALLOWANCE * active_height


def annual_share(options: Costs) -> float:
    return 1 / (options.payback_years or PAYBACK_YEARS)


def _yearly(heat: Value, options: Costs) -> Value:
    price = HEAT_PRICE if options.heat is None else options.heat
    return heat * 3600 * (options.hours_per_year or HOURS_PER_YEAR) * price


def exchanger_cost(area: Value, options: Costs, rounding: Value) -> Value:
    curve = overridden(EXCHANGER, options.exchanger)
    return curve.installation * curve.purchase(area, rounding)


def exchangers(service: Service, options: Costs, choices: Choices) -> list[CostItem]:
    """A feed's is priced like the reboiler or the condenser."""
    if service.on_side and not service.partner:
        return []
    heats = service.kind == "reboiler" or (service.kind == "exchanger" and service.way > 0)
    coefficient, difference = REBOILER if heats else CONDENSER
    coefficient = (options.reboiler_coefficient if heats else options.condenser_coefficient) or coefficient
    difference = service.mean_difference(*service.partner) if service.partner else difference
    area, paid = service.way * service.duty / (coefficient * difference), heats and not service.partner
    capital = exchanger_cost(area, options, choices.rounding)
    operating = _yearly(service.duty, options) if paid and service.way > 0 else 0.0
    return [
        CostItem(service.name, capital, operating, service.duty, area, difference, utility="heat" if paid else None)
    ]


def items(process: Process, services: Sequence[Service]) -> Iterator[CostItem]:
    options, size = process.layout.options, process.reads["size"]
    curve = overridden(SHELL, options.shell)
    purchase = curve.fixed + curve.factor * size.diameter**curve.exponent * size.height**0.802
    yield CostItem("shell", curve.installation * purchase)
    for service in services:
        yield from exchangers(service, options, process.choices)
    if "steam" in process.reads:
        heat = live_steam_heat(process)
        yield CostItem("live steam", 0.0, _yearly(heat, options), heat, utility="heat")


def sources(options: Costs) -> list[str]:
    return ["W. L. Luyben's basis for comparing designs, in US dollars of no particular year."]
