"""The heat that a column needs to have added or removed, and the temperatures at which it does."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

from downcomer.costing.exchangers import APPROACH, KELVINS, Service, interpolated
from downcomer.costing.process import Process
from downcomer.equations.stream import by_component
from downcomer.thermo.maths import Value, at_most, positive_part, within
from downcomer.thermo.protocol import latent_heat

_NEGLIGIBLE = 3e-5
"""J for each mole that leaves the column: about a billionth of a latent heat."""
_JOULES_PER_KELVIN = 100.0
"""Of a mole of a typical liquid. It puts a duty on the scale of the clearances."""
_ENDS = (0.0, 1.0)


def live_steam_heat(process: Process) -> Value:
    """Its flow times its latent heat, in W."""
    if (steam := process.reads.get("steam")) is None:
        return 0.0
    given = process.reads["given_steam"]
    return steam.flow * latent_heat(process.thermo, given.T, given.P, steam.z)


def _way(process: Process, key: str, duty: Value, usual: int) -> int:
    """The sign of a duty, or 0 where it needs no exchanger."""
    flow = sum(process.reads[end].flow for end in ("overhead", "bottoms"))
    way = process.choices.make(key, lambda: int(abs(duty) > _NEGLIGIBLE * flow) * (1 if duty > 0 else -1), usual)
    process.choices.clearances += [way * duty / (_JOULES_PER_KELVIN * flow)] if way else []
    return way


def _ends(process: Process) -> Iterator[Service]:
    """A condenser's second corner is the bubble point, if it goes on to sub-cool."""
    condenser, reboiler = map(process.reads.get, ("condenser", "reboiler"))
    if condenser is not None and (way := _way(process, "condenser", condenser.duty, -1)):
        vapor, shares = process.reads["overhead"], list(_ENDS)
        temperatures = [vapor.T, process.reads["reflux"].T]
        if process.layout.subcools:
            boiling = process.thermo.liquid_enthalpy(condenser.T, condenser.P, by_component(condenser.x))
            shares.insert(1, vapor.flow * (boiling - vapor.h) / condenser.duty)
            temperatures.insert(1, condenser.T)
        yield Service("condenser", "condenser", way, condenser.duty, shares, temperatures)
    if reboiler is not None and (way := _way(process, "reboiler", reboiler.duty, 1)):
        yield Service("reboiler", "reboiler", way, reboiler.duty, _ENDS, [reboiler.T] * 2)


def _side_services(process: Process) -> Iterator[Service]:
    for number, side in process.numbered("side_duty").items():
        if way := _way(process, f"side_duties.{number}", side.duty, 1):
            name, kind = ("heater", "reboiler") if way > 0 else ("cooler", "condenser")
            T = process.reads[f"side_duty_tray.{number}"].T
            yield Service(f"side {name} {number}", kind, way, side.duty, _ENDS, [T, T], on_side=True)
    for number, cooler in process.numbered("pumparound").items():
        if way := _way(process, f"pumparounds.{number}", cooler.duty, -1):
            ends = [process.reads[f"pumparound_draw.{number}"].T, cooler.T]
            yield Service(f"pumparound cooler {number}", "exchanger", way, cooler.duty, _ENDS, ends, on_side=True)


def _feed_services(process: Process) -> Iterator[Service]:
    """From its supply temperature to the state that the case gives it. A corner beyond either end is moved to that."""
    reads, rounding = process.reads, process.choices.rounding
    for number, start in process.numbered("supply").items():
        end = reads[f"given.{number}"]
        duty = reads[f"feeds.{number}"].flow * (end.h - start.h)
        if not (way := _way(process, f"feeds.{number}", duty, 1)):
            continue
        corners = [reads[key] for key in (f"bubble.{number}", f"dew.{number}") if key in reads][::way]
        width = rounding * KELVINS * _JOULES_PER_KELVIN
        span = way * (end.h - start.h) + width
        shares = [within(way * (each.h - start.h), 0.0, span, width) / span for each in corners]
        coldest, hottest = (start.T, end.T)[::way]
        inner = [within(each.T, coldest, hottest, rounding * KELVINS) for each in corners]
        name = f"feed {'heater' if way > 0 else 'cooler'}{f' {number}' * ('feeds.2' in reads)}"
        yield Service(name, "exchanger", way, duty, [0.0, *shares, 1.0], [start.T, *inner, end.T])


def _recovered(process: Process, heater: Service, hot: Value, approach: float) -> list[Service]:
    """The bottoms, at `hot`, heats a feed as far as the approach allows at every corner. A heater does the rest."""
    bottoms, choices, cold = process.reads["bottoms"], process.choices, heater.temperatures[0] + approach
    if not choices.make(f"recovery for {heater.name}", lambda: bool(heater.way > 0 and cold < hot - 1e-6), True):
        return [heater]
    high, low = (process.thermo.liquid_enthalpy(T, bottoms.P, bottoms.z, bottoms.T) for T in (hot, cold))
    fall = heater.duty * (hot - cold) / (bottoms.flow * (high - low))  # of the bottoms, if it gave the whole duty
    name = heater.name.replace("feed heater", "feed-bottoms exchanger")
    room = [difference - approach for difference in heater.differences(hot, hot - fall)]
    if choices.make(f"{name} suffices", lambda: bool(min(room) >= -1e-9), False):
        choices.clearances += room
        return [replace(heater, name=name, partner=(hot, hot - fall))]
    rounding, width = choices.rounding, choices.rounding * KELVINS
    corners = zip(heater.shares[:-1], heater.temperatures[:-1], strict=True)
    share = reduce(
        lambda least, other: at_most(least, other, rounding),
        (so_far + positive_part(hot - approach - T, width) / fall for so_far, T in corners),
        interpolated(hot - approach, heater.temperatures, heater.shares, width),
    )
    choices.clearances += [(1 - share) * fall - KELVINS * width, hot - cold]
    meeting = share, interpolated(share, heater.shares, heater.temperatures, rounding)
    recovered = heater.between(name, (0.0, heater.temperatures[0]), meeting, rounding)
    rest = heater.between(heater.name, meeting, (1.0, heater.temperatures[-1]), rounding)
    return [replace(recovered, partner=(hot, hot - share * fall)), rest]


def services_of(process: Process) -> list[Service]:
    found, options = [*_ends(process), *_side_services(process)], process.layout.options
    hot = process.reads["bottoms"].T
    for feed in _feed_services(process):
        parts = _recovered(process, feed, hot, options.approach or APPROACH) if options.heat_recovery else [feed]
        hot = parts[0].partner[1] if parts[0].partner else hot
        found += parts
    return found


def heat_supplied(process: Process, services: list[Service]) -> Value:
    """In W: by every heater that a utility serves, and as live steam."""
    return sum(each.duty for each in services if each.way > 0 and not each.partner) + live_steam_heat(process)
