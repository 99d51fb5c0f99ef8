"""The heat that a column needs to have added or removed, and the temperatures at which it does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from downcomer import shown
from downcomer.column.profile import Profile
from downcomer.errors import CaseError
from downcomer.solver.template import Vector
from downcomer.thermo.flash import NoSuchState, flash_of
from downcomer.thermo.protocol import latent_heat

APPROACH = 10.0
"""K: the least temperature difference in an exchanger, unless the case gives another."""
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Service:
    """The process side of one exchanger: straight pieces of temperature over the heat added so far, from 0."""

    name: str
    kind: str
    """condenser, reboiler or exchanger"""
    heats: Sequence[float]
    temperatures: Sequence[float]
    partner: tuple[float, float] | None = None
    """The temperatures in and out of the bottoms, where that brings the heat and no utility does."""

    @property
    def duty(self) -> float:
        return self.heats[-1]

    def differences(self, entering: float, leaving: float) -> Vector:
        """To a stream in counterflow, at each corner. They are positive where the heat flows as it should."""
        other = leaving + (entering - leaving) * np.array(self.heats) / self.duty
        return np.asarray(np.sign(self.duty) * (other - self.temperatures))

    def mean_difference(self, entering: float, leaving: float) -> float:
        """The logarithmic mean of each piece, weighted so that duty = U A dT."""
        differences = self.differences(entering, leaving)
        change = np.diff(differences) / differences[:-1] + 1e-200
        means = differences[:-1] * change / np.log1p(change)
        return float(self.duty / (np.diff(self.heats) / means).sum())

    def split(self, heat: float, first: str, second: str) -> tuple["Service", "Service"]:
        """In two, with these names, where this much of the duty has passed."""
        way, heats = np.sign(self.duty), np.array(self.heats)

        def piece(name: str, corners: Vector) -> Service:
            temperatures = np.interp(way * corners, way * heats, self.temperatures).tolist()
            return replace(self, name=name, heats=(corners - corners[0]).tolist(), temperatures=temperatures)

        before, after = heats[way * heats < way * heat], heats[way * heats > way * heat]
        return piece(first, np.append(before, heat)), piece(second, np.append(heat, after))


def live_steam_heat(profile: Profile) -> float:
    """Its flow times its latent heat, in W."""
    if (steam := profile.definition.steam) is None:
        return 0.0
    state = steam.supplied
    return profile.steam_flow * latent_heat(profile.definition.thermo, state.temperature, state.pressure, state.y)


def _condenser(profile: Profile) -> Service:
    """Its second corner is the bubble point, if it goes on to sub-cool."""
    definition, duty = profile.definition, float(profile.duty[0])
    heats, temperatures = [0.0, duty], [float(profile.T_out[1]), float(profile.T_out[0])]
    if profile.T[0] - profile.T_out[0] > 1e-6:
        boiling = definition.thermo.liquid_enthalpy(profile.T[0], profile.P[0], profile.x[0].tolist())
        heats.insert(1, float(profile.V[1] * (boiling - profile.h_vapor[1])))
        temperatures.insert(1, float(profile.T[0]))
    return Service("condenser", "condenser", heats, temperatures)


def _side_services(profile: Profile) -> Iterator[Service]:
    case = profile.definition.case
    for number, side in enumerate(case.side_duties, 1):
        kind, T = "reboiler" if side.duty > 0 else "condenser", float(profile.T_out[profile.row(side.tray)])
        yield Service(f"side {'heater' if side.duty > 0 else 'cooler'} {number}", kind, [0.0, side.duty], [T, T])
    for number, (loop, (stream, duty)) in enumerate(zip(case.pumparounds or (), profile.pumparounds(), strict=True), 1):
        drawn = float(profile.T_out[profile.row(loop.draw_tray)])
        yield Service(f"pumparound cooler {number}", "exchanger", [0.0, duty], [drawn, stream.T])


def _feed_service(profile: Profile, number: int, supply: float) -> Service:
    """From its supply temperature to the state that the case gives it, at the pressure that it has then."""
    definition, inlet = profile.definition, profile.definition.feeds[number - 1]
    flash, end = flash_of(definition.thermo, inlet.supplied.pressure, inlet.stream.z), inlet.supplied
    try:
        start = flash.at_temperature(supply)
    except NoSuchState as error:
        raise CaseError(f"feeds.{number}.supply_temperature: {error} at {shown.temperature(supply)}") from None
    low, high = sorted((start.enthalpy, end.enthalpy))
    corners = (
        []
        if flash.gassy
        else [flash.bubble, *([flash.dew] if max(start.vapor_fraction, end.vapor_fraction) == 1 else [])]
    )
    states = sorted(
        [start, end, *(s for s in corners if low < s.enthalpy < high)], key=lambda s: abs(s.enthalpy - start.enthalpy)
    )
    heats = [inlet.stream.flow * (state.enthalpy - start.enthalpy) for state in states]
    name = f"feed {'heater' if heats[-1] > 0 else 'cooler'}{f' {number}' * (len(definition.feeds) > 1)}"
    return Service(name, "exchanger", heats, [state.temperature for state in states])


def _with_recovery(profile: Profile, heaters: list[Service], approach: float, least: float) -> Iterator[Service]:
    """The bottoms heats each feed in turn, as far as the approach allows at every corner."""
    thermo, T, x = profile.definition.thermo, float(profile.T_out[-1]), profile.x[-1].tolist()
    for heater in heaters:
        if (cold := heater.temperatures[0] + approach) >= T - 1e-6 or heater.duty < 0:
            yield heater
            continue
        hot, cooled = (thermo.liquid_enthalpy(each, profile.P[-1], x, profile.T[-1]) for each in (T, cold))
        capacity = float(profile.L[-1] * (hot - cooled) / (T - cold))
        reached = float(np.interp(T - approach, heater.temperatures, heater.heats))
        corners = zip(heater.heats, heater.temperatures, strict=True)
        heat = min(
            reached, *(so_far + capacity * (T - approach - feed) for so_far, feed in corners if so_far < reached)
        )
        recovered, rest = heater.split(heat, heater.name.replace("feed heater", "feed-bottoms exchanger"), heater.name)
        yield replace(recovered, partner=(T, T - heat / capacity))
        yield from [rest] * (heater.duty - heat > least)
        T -= heat / capacity


def services_of(profile: Profile) -> list[Service]:
    definition, options = profile.definition, profile.definition.case.costs
    found = [_condenser(profile)] if definition.has_condenser else []
    if definition.has_reboiler:
        found.append(Service("reboiler", "reboiler", [0.0, float(profile.duty[-1])], [float(profile.T[-1])] * 2))
    least = _NEGLIGIBLE * definition.feed_flow * definition.latent_heat
    supplies = [(number, feed.supply_temperature) for number, feed in enumerate(definition.case.feeds, 1)]
    feeds = [each for number, T in supplies if T and abs((each := _feed_service(profile, number, T)).duty) > least]
    if options and options.heat_recovery:
        feeds = list(_with_recovery(profile, feeds, options.approach or APPROACH, least))
    return [service for service in (*found, *_side_services(profile), *feeds) if abs(service.duty) > least]


def heat_supplied(profile: Profile) -> float:
    """In W: by every heater that a utility serves, and as live steam."""
    return sum(max(each.duty, 0.0) for each in services_of(profile) if not each.partner) + live_steam_heat(profile)
