"""Which utilities can serve an exchanger, and at what price."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from downcomer.costing.exchangers import Service
from downcomer.costing.prices import Prices, Utility

EXTRAPOLATED = ("hot oil", "colder refrigerant")
_AMBIENT = 313.15
"""K, at which a refrigerator gives off its heat."""


def _fitted(utility: Utility, service: Service, approach: float) -> Utility | None:
    """Where its whole rise would come too near to the process, more of it is used, over a smaller rise."""
    way, rise = np.sign(service.duty), abs(utility.return_temperature - utility.temperature)
    room = way * (utility.temperature - np.array(service.temperatures)) - approach
    if room.min() < -1e-9:
        return None
    used = 1 - np.array(service.heats[:-1]) / service.duty
    allowed = float(np.min(np.maximum(room[:-1], 0.0) / np.maximum(used, 1e-12)))
    if allowed >= rise:
        return utility
    if allowed < 1e-6:
        return None
    return replace(
        utility, price=utility.price * rise / allowed, return_temperature=utility.temperature - way * allowed
    )


def _beyond(service: Service, prices: Prices, approach: float) -> Utility:
    """Heat costs what the hottest steam does. Cold costs more than the coldest refrigerant, by Carnot's work."""
    if service.duty > 0:
        T = max(service.temperatures) + approach
        return Utility(EXTRAPOLATED[0], max(prices.heating, key=lambda each: each.temperature).price, T, T)
    coldest = min(prices.cooling, key=lambda each: each.temperature)
    T = max(min(service.temperatures) - approach, min(service.temperatures) / 2)
    work = (_AMBIENT / T - 1) / max(_AMBIENT / coldest.temperature - 1, 0.01)
    return Utility(EXTRAPOLATED[1], coldest.price * max(work, 1.0), T, T)


def candidates(service: Service, prices: Prices, approach: float) -> Iterator[Utility]:
    levels = prices.heating if service.duty > 0 else prices.cooling
    found = [fitted for utility in levels if (fitted := _fitted(utility, service, approach))]
    yield from found or [_beyond(service, prices, approach)]


def steam_level(saturation_temperature: float, prices: Prices) -> Utility:
    """The cheapest that can be let down to the pressure of the live steam."""
    enough = [each for each in prices.heating if each.temperature >= saturation_temperature - 1]
    return (
        min(enough, key=lambda each: each.price) if enough else max(prices.heating, key=lambda each: each.temperature)
    )
