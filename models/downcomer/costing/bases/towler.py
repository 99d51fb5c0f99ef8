"""The default cost basis: installed equipment by Towler and Sinnott's curves, and utilities by the level needed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from downcomer.case.cost_options import Costs
from downcomer.costing import equipment
from downcomer.costing.auxiliaries import auxiliaries
from downcomer.costing.estimate import CostItem
from downcomer.costing.exchangers import APPROACH, Service
from downcomer.costing.prices import COST_INDEX, Prices, Utility, prices_of
from downcomer.costing.process import Choices, Process
from downcomer.costing.services import live_steam_heat
from downcomer.costing.utilities import fitted, room_for, steam_level, usable
from downcomer.thermo.databank import WATER
from downcomer.thermo.maths import Value, log

F_FACTOR = None
"""Flooding sets the diameter."""
END_SPACE = 3.0
"""m, for the vapor above the top tray and the liquid below the bottom one."""


def height(active_height: float) -> float:
    return active_height + END_SPACE


def annual_share(options: Costs) -> float:
    return prices_of(options).annual_share


def _vessel(process: Process, prices: Prices) -> Iterator[CostItem]:
    size, top, bottom = (process.reads[name] for name in ("size", "distillate", "bottoms"))
    mass = equipment.shell_mass(size.diameter, size.height, bottom.P, prices.material, prices.rounding)
    yield CostItem("shell", prices.vessel(prices.curve("shell"), mass, top.P), mass_kg=mass)
    if process.layout.has_trays:
        yield CostItem("trays", prices.trays(size.trays, size.diameter, process.layout.tray_type))
    if process.layout.has_packing:
        yield CostItem("packing", prices.packing(math.pi / 4 * size.diameter**2 * size.packed_depth))


def exchanger_cost(area: Value, options: Costs, rounding: Value) -> Value:
    return replace(prices_of(options), rounding=rounding).exchanger(area)


def _exchanger(service: Service, prices: Prices, listed: Utility | None) -> CostItem:
    utility = None if service.partner else fitted(listed, service, prices, prices.options.approach or APPROACH)
    ends = (utility.temperature, utility.return_temperature) if utility else service.partner
    assert ends is not None
    heat, difference = service.way * service.duty, service.mean_difference(*ends)
    area = heat / (prices.coefficients[service.kind] * difference)
    return CostItem(
        service.name,
        prices.exchanger(area, kettle=service.name == "reboiler"),
        heat * prices.seconds_per_year * utility.price if utility else 0.0,
        service.duty,
        area,
        difference,
        utility=utility.name if utility else None,
    )


def _cheapest(service: Service, prices: Prices) -> tuple[float, Utility | None]:
    """On numbers: the yearly cost of an exchanger on its best utility, and that utility."""
    ways = {
        each: _exchanger(service, prices, each) for each in usable(service, prices, prices.options.approach or APPROACH)
    }
    yearly = {each: prices.annual_share * way.capital_USD + way.operating_USD_per_year for each, way in ways.items()}
    return min(((cost, each) for each, cost in yearly.items()), key=lambda pair: pair[0])


def _served(service: Service, prices: Prices, choices: Choices) -> CostItem:
    usual: Utility | None = (prices.heating if service.way > 0 else prices.cooling)[0]
    if utility := choices.make(f"utility of {service.name}", lambda: _cheapest(service, prices)[1], usual):
        choices.clearances += room_for(utility, service, prices.options.approach or APPROACH)
    return _exchanger(service, prices, utility)


def exchangers(service: Service, options: Costs, choices: Choices) -> list[CostItem]:
    """One exchanger on its best utility. A condenser may leave its sub-cooling to a second, on a colder one."""
    prices, pieces = replace(prices_of(options), rounding=choices.rounding), [service]
    if service.partner:
        return [_exchanger(service, prices, None)]
    if service.name == "condenser" and len(service.shares) > 2:
        apart = [service.piece("condenser", 0), service.piece("sub-cooler", 1)]

        def pays() -> bool:
            cools = 0 < service.shares[1] < 1 - 1e-9
            return bool(cools and sum(_cheapest(each, prices)[0] for each in apart) < _cheapest(service, prices)[0])

        pieces = apart if choices.make("sub-cooler", pays, False) else pieces
    return [_served(piece, prices, choices) for piece in pieces]


def _live_steam(process: Process, prices: Prices) -> Iterator[CostItem]:
    steam, P, heat = process.reads["steam"], process.reads["given_steam"].P, live_steam_heat(process)
    curve = next(each for each in process.thermo.components if each.cas == WATER).vapor_pressure
    level = process.choices.make("live steam", lambda: steam_level(curve.boiling_point(P), prices), prices.heating[0])
    if level.temperature < max(each.temperature for each in prices.heating):
        process.choices.clearances.append(30 * log(curve(level.temperature + 1) / P))
    yield CostItem("live steam", 0.0, heat * prices.seconds_per_year * level.price, heat, utility=level.name)
    mass_flow = steam.mass_flow(process.thermo.molar_masses)
    yield CostItem("waste water", 0.0, mass_flow * prices.seconds_per_year * prices.waste_water)


def items(process: Process, services: Sequence[Service]) -> Iterator[CostItem]:
    options = process.layout.options
    prices = replace(prices_of(options), rounding=process.choices.rounding)
    yield from _vessel(process, prices)
    for service in services:
        yield from exchangers(service, options, process.choices)
    if "steam" in process.reads:
        yield from _live_steam(process, prices)
    yield from auxiliaries(process, prices)


def sources(options: Costs) -> list[str]:
    own = [key for key, value in options if value is not None and key != "basis"]
    ejectors = ["Air leakage and ejectors: Seider and others, Product and Process Design Principles."]
    return [
        "Equipment: Towler and Sinnott, Chemical Engineering Design, table 7.2, installed by Hand's factors, "
        f"at a Chemical Engineering Plant Cost Index of {options.cost_index or COST_INDEX:g}.",
        "Utilities and wall thickness: Turton and others, Analysis, Synthesis, and Design of Chemical Processes.",
        "Heat transfer in the condenser and the reboiler: W. L. Luyben's coefficients.",
        "Other exchangers' coefficient, waste water, hours and annualization: Downcomer's round figures.",
        *(ejectors if options.vacuum_system else []),
        *([f"From the case: {', '.join(own)}."] if own else []),
    ]
