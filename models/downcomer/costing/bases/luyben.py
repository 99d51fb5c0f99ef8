"""The cost basis that W. L. Luyben uses to compare distillation designs. Trays, cooling and waste water are free."""

from downcomer.case.cost_options import LUYBEN, Costs
from downcomer.column.profile import Profile
from downcomer.costing.equipment import CostCurve
from downcomer.costing.estimate import CostEstimate, CostItem
from downcomer.costing.exchangers import Service, live_steam_heat, services_of
from downcomer.costing.prices import overridden
from downcomer.costing.sizing import Size, active_height, size_shell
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

_SOURCES = ("W. L. Luyben's basis for comparing designs, in US dollars of no particular year.",)


def shell_cost(diameter: Value, height: Value, curve: CostCurve = SHELL) -> Value:
    return curve.installation * (curve.fixed + curve.factor * diameter**curve.exponent * height**0.802)


def size(profile: Profile, *, rate: bool = False) -> Size:
    return size_shell(profile, HEIGHT_ALLOWANCE * active_height(profile.definition), F_FACTOR, rate=rate)


def _yearly(heat: float, options: Costs) -> float:
    price = HEAT_PRICE if options.heat is None else options.heat
    return max(heat, 0.0) * 3600 * (options.hours_per_year or HOURS_PER_YEAR) * price


def _exchanger(service: Service, options: Costs) -> CostItem:
    """A feed's is priced like the reboiler or the condenser."""
    heats = service.kind == "reboiler" or (service.kind == "exchanger" and service.duty > 0)
    coefficient, difference = REBOILER if heats else CONDENSER
    coefficient = (options.reboiler_coefficient if heats else options.condenser_coefficient) or coefficient
    difference = service.mean_difference(*service.partner) if service.partner else difference
    area, curve = abs(service.duty) / (coefficient * difference), overridden(EXCHANGER, options.exchanger)
    paid = heats and not service.partner
    return CostItem(
        service.name,
        curve.installation * curve.purchase(area),
        _yearly(service.duty, options) * paid,
        service.duty,
        area,
        difference,
        utility="heat" if paid else None,
    )


def estimate(profile: Profile, shell: Size, options: Costs) -> CostEstimate:
    items = [CostItem("shell", shell_cost(shell.diameter_m, shell.height_m, overridden(SHELL, options.shell)))]
    priced = ("condenser", "reboiler", "feed")
    items += [_exchanger(service, options) for service in services_of(profile) if service.name.startswith(priced)]
    if heat := live_steam_heat(profile):
        items.append(CostItem("live steam", 0.0, _yearly(heat, options), heat, utility="heat"))
    return CostEstimate(LUYBEN, items, 1 / (options.payback_years or PAYBACK_YEARS), _SOURCES)
