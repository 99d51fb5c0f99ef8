"""Which utilities can serve an exchanger, and at what price."""

from dataclasses import replace
from functools import reduce

from downcomer.costing.exchangers import KELVINS, Service
from downcomer.costing.prices import Prices, Utility
from downcomer.thermo.maths import Value, at_least, at_most

EXTRAPOLATED = ("hot oil", "colder refrigerant")
_AMBIENT = 313.15
"""K, at which a refrigerator gives off its heat."""


def room_for(utility: Utility, service: Service, approach: float) -> list[Value]:
    """At each corner, the kelvins by which the utility as it is supplied is beyond the approach."""
    return [service.way * (utility.temperature - T) - approach for T in service.temperatures]


def _excess(utility: Utility, service: Service, approach: float, rounding: Value) -> Value:
    """Where its whole rise would come too near to the process, this many times as much is used, over a smaller rise."""
    if not (rise := abs(utility.return_temperature - utility.temperature)):
        return 1.0
    corners = zip(service.shares[:-1], room_for(utility, service, approach), strict=False)
    needs = (rise * (1 - share) / (abs(room) + 1e-12) for share, room in corners)
    return reduce(lambda most, other: at_least(other, most, rounding), needs, 1.0)


def usable(service: Service, prices: Prices, approach: float) -> list[Utility | None]:
    """On numbers. None stands for a utility beyond those that are listed."""
    found: list[Utility | None] = [
        utility
        for utility in (prices.heating if service.way > 0 else prices.cooling)
        if min(room_for(utility, service, approach)) >= -1e-9 and _excess(utility, service, approach, 0.0) < 1e7
    ]
    return found or [None]


def _beyond(service: Service, prices: Prices, approach: float) -> Utility:
    """Heat costs what the hottest steam does. Cold costs more than the coldest refrigerant, by Carnot's work."""
    first, last, width = service.temperatures[0], service.temperatures[-1], prices.rounding * KELVINS
    if service.way > 0:
        T = at_least(first, last, width) + approach
        return Utility(EXTRAPOLATED[0], max(prices.heating, key=lambda each: each.temperature).price, T, T)
    coldest, lowest = min(prices.cooling, key=lambda each: each.temperature), at_most(first, last, width)
    T = at_least(lowest - approach, lowest / 2, width)
    work = (_AMBIENT / T - 1) / max(_AMBIENT / coldest.temperature - 1, 0.01)
    return Utility(EXTRAPOLATED[1], coldest.price * at_least(work, 1.0, prices.rounding), T, T)


def fitted(utility: Utility | None, service: Service, prices: Prices, approach: float) -> Utility:
    """With the price and the return temperature that it has in this service."""
    if utility is None:
        return _beyond(service, prices, approach)
    excess = _excess(utility, service, approach, prices.rounding)
    returned = utility.temperature + (utility.return_temperature - utility.temperature) / excess
    return replace(utility, price=utility.price * excess, return_temperature=returned)


def steam_level(saturation_temperature: float, prices: Prices) -> Utility:
    """The cheapest that can be let down to the pressure of the live steam."""
    enough = [each for each in prices.heating if each.temperature >= saturation_temperature - 1]
    return (
        min(enough, key=lambda each: each.price) if enough else max(prices.heating, key=lambda each: each.temperature)
    )
