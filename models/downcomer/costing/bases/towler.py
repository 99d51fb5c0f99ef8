"""The default cost basis: installed equipment by Towler and Sinnott's curves, and utilities by the level needed."""

import math
from collections.abc import Iterator

import numpy as np

from downcomer import shown
from downcomer.case.cost_options import TOWLER, Costs
from downcomer.column.profile import Profile
from downcomer.costing import equipment
from downcomer.costing.estimate import CostEstimate, CostItem
from downcomer.costing.exchangers import APPROACH, Service, live_steam_heat, services_of
from downcomer.costing.prices import COST_INDEX, Prices, Utility, prices_of
from downcomer.costing.sizing import Size, active_height, size_shell
from downcomer.costing.utilities import EXTRAPOLATED, candidates, steam_level
from downcomer.thermo.flash import flash_of

END_SPACE = 3.0
"""m, for the vapor above the top tray and the liquid below the bottom one."""
_MOST_SLENDER = 30


def size(profile: Profile, *, rate: bool = False) -> Size:
    return size_shell(profile, active_height(profile.definition) + END_SPACE, rate=rate)


def _vessel(profile: Profile, shell: Size, prices: Prices) -> Iterator[CostItem]:
    definition, diameter = profile.definition, shell.diameter_m
    mass = equipment.shell_mass(diameter, shell.height_m, float(profile.P.max()), prices.material)
    yield CostItem("shell", prices.shell(mass, float(profile.P.min())), mass_kg=mass)
    if trays := sum(not contact.packed for contact in definition.contacts):
        yield CostItem("trays", prices.trays(trays, diameter, definition.geometry.type or "sieve"))
    if trays < definition.trays:
        depth = active_height(profile.definition) - trays * definition.geometry.spacing
        yield CostItem("packing", prices.packing(math.pi / 4 * diameter**2 * depth))


def _exchanger(service: Service, prices: Prices, utility: Utility | None) -> CostItem:
    ends = (utility.temperature, utility.return_temperature) if utility else service.partner
    assert ends is not None
    difference = service.mean_difference(*ends)
    area = abs(service.duty) / (prices.coefficients[service.kind] * difference)
    return CostItem(
        service.name,
        prices.exchanger(area, kettle=service.name == "reboiler"),
        abs(service.duty) * prices.seconds_per_year * utility.price if utility else 0.0,
        service.duty,
        area,
        difference,
        utility=utility.name if utility else None,
    )


def _cheapest(service: Service, prices: Prices) -> list[CostItem]:
    """One exchanger on its best utility. A condenser may leave its sub-cooling to a second, on a colder one."""
    if service.partner:
        return [_exchanger(service, prices, None)]
    approach = prices.options.approach or APPROACH
    ways = [[_exchanger(service, prices, utility)] for utility in candidates(service, prices, approach)]
    if service.name == "condenser" and len(service.heats) > 2 and 0 > service.heats[1] > service.duty:
        pieces = service.split(service.heats[1], "condenser", "sub-cooler")
        ways.append([item for piece in pieces for item in _cheapest(piece, prices)])
    return min(ways, key=lambda way: sum(prices.annual_share * i.capital_USD + i.operating_USD_per_year for i in way))


def _live_steam(profile: Profile, prices: Prices) -> Iterator[CostItem]:
    definition = profile.definition
    if definition.steam and (heat := live_steam_heat(profile)):
        level = steam_level(
            flash_of(definition.thermo, definition.steam.supplied.pressure, definition.steam.stream.z).dew.temperature,
            prices,
        )
        yield CostItem("live steam", 0.0, heat * prices.seconds_per_year * level.price, heat, utility=level.name)
        mass_flow = profile.steam_flow * float(np.dot(definition.steam.stream.z, definition.mixture.molar_masses))
        yield CostItem("waste water", 0.0, mass_flow * prices.seconds_per_year * prices.waste_water)


def _beyond_curves(profile: Profile, shell: Size, items: list[CostItem], prices: Prices) -> Iterator[str]:
    for item in items:
        name = {"shell": "shell", "trays": "tray", "reboiler": "kettle"}.get(item.name, "exchanger")
        curve = prices.curve(name, profile.definition.geometry.type or "sieve")
        low, high = curve.fitted_range
        found = shell.diameter_m if name == "tray" else item.mass_kg or item.area_m2
        if found and (found < low or (found > high and not item.area_m2)):
            yield f"the {item.name} ({shown.figure(found)} {curve.unit}, against {low:g} to {high:g})"


def _warnings(profile: Profile, shell: Size, items: list[CostItem], prices: Prices) -> Iterator[str]:
    if beyond := list(_beyond_curves(profile, shell, items, prices)):
        yield f"The cost curves are extrapolated for {', '.join(beyond)}."
    for item in items:
        if item.utility in EXTRAPOLATED:
            key = "high_pressure_steam" if item.utility == EXTRAPOLATED[0] else "deep_refrigerant"
            yield (
                f"No listed utility can serve the {item.name}, so the price of its {item.utility} is extrapolated. "
                f"Give yours as costs.{key}, with its temperature."
            )
    if shell.height_m > _MOST_SLENDER * shell.diameter_m and shell.height_m > 30:
        yield (
            f"The shell is {shell.height_m / shell.diameter_m:.0f} times as tall as it is wide. Its cost leaves out "
            "the thicker wall or the frame that the wind calls for."
        )
    if shell.sized_by == "flooding" and all(contact.packed for contact in profile.definition.contacts):
        yield "The packing is given the diameter of sieve trays. Give sizing.f_factor or trays.diameter for its own."


def _sources(options: Costs) -> list[str]:
    own = [key for key, value in options if value is not None and key != "basis"]
    return [
        "Equipment: Towler and Sinnott, Chemical Engineering Design, table 7.2, installed by Hand's factors, "
        f"at a Chemical Engineering Plant Cost Index of {options.cost_index or COST_INDEX:g}.",
        "Utilities and wall thickness: Turton and others, Analysis, Synthesis, and Design of Chemical Processes.",
        "Heat transfer in the condenser and the reboiler: W. L. Luyben's coefficients.",
        "Other exchangers' coefficient, waste water, hours and annualization: Downcomer's round figures.",
        *([f"From the case: {', '.join(own)}."] if own else []),
    ]


def estimate(profile: Profile, shell: Size, options: Costs) -> CostEstimate:
    prices = prices_of(options)
    items = list(_vessel(profile, shell, prices))
    items += [item for service in services_of(profile) for item in _cheapest(service, prices)]
    items += _live_steam(profile, prices)
    return CostEstimate(
        TOWLER, items, prices.annual_share, _sources(options), list(_warnings(profile, shell, items, prices))
    )
