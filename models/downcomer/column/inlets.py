"""The states in which the feeds and the live steam meet their trays."""

from collections.abc import Mapping
from dataclasses import dataclass

from downcomer.case.schema import Case, Feed, Steam
from downcomer.equations.stream import Stream
from downcomer.errors import CaseError
from downcomer.thermo.flash import Flash, NoSuchState, State, flash_of
from downcomer.thermo.protocol import Thermo


@dataclass(frozen=True)
class Inlet:
    tray: int
    stream: Stream
    supplied: State
    """At its own pressure."""
    entering: State
    """After an adiabatic flash to the tray's pressure."""
    subcooling: float
    """J/mol: the heat that would bring it to its bubble point on the tray."""
    superheat: float = 0.0
    """J/mol: the heat that it holds beyond its dew point on the tray."""


def _supplied_state(feed: Feed, flash: Flash) -> State:
    if feed.temperature is not None:
        return flash.at_temperature(feed.temperature)
    if feed.vapor_fraction is not None:
        return flash.at_vapor_fraction(feed.vapor_fraction)
    assert feed.q is not None
    return flash.at_q(feed.q)


def feed_inlet(case: Case, thermo: Thermo, number: int, moles: Stream, pressures: Mapping[int, float]) -> Inlet:
    feed, tray = case.feeds[number - 1], case.feed_trays[number - 1]
    on_tray = flash_of(thermo, pressures[tray], moles.z)
    try:
        if feed.pressure is None:
            supplied = entering = _supplied_state(feed, on_tray)
        else:
            supplied = _supplied_state(feed, flash_of(thermo, feed.pressure, moles.z))
            entering = on_tray.at_enthalpy(supplied.enthalpy)
    except NoSuchState as error:
        key, advice = ("pressure", "check it") if feed.q is None else ("q", "give a q nearer to 1, or a temperature")
        if on_tray.gassy and feed.temperature is None:
            key = "vapor_fraction" if feed.q is None else "q"
            advice = "this feed holds more gas than its liquid can dissolve, so give its temperature"
        raise CaseError(f"feeds.{number}.{key}: {error}; {advice}") from None
    subcooling = 0.0 if on_tray.gassy else max(on_tray.bubble.enthalpy - entering.enthalpy, 0.0)
    superheat = entering.enthalpy - on_tray.dew.enthalpy if entering.vapor_fraction == 1 else 0.0
    return Inlet(tray, Stream(moles.flow, moles.z, supplied.enthalpy), supplied, entering, subcooling, superheat)


def steam_inlet(case: Case, steam: Steam, thermo: Thermo, water: list[float], bottom: float) -> Inlet:
    """Its flow is 0 where the specs are to set it. Steam stays a vapor as it expands into the column."""
    pressure = steam.pressure or bottom
    component = thermo.components[water.index(1.0)]
    if pressure < bottom * (1 - 1e-6):
        raise CaseError(
            f"steam.pressure: {pressure / 1e3:.5g} kPa is below the {bottom / 1e3:.5g} kPa on tray {case.trays}, "
            "so the steam cannot flow in; raise it, or leave it out to use that tray's"
        )
    if pressure >= component.critical_pressure:
        raise CaseError(
            f"steam.pressure: water does not boil above {component.critical_pressure / 1e5:.1f} bar; lower it"
        )
    flash = flash_of(thermo, pressure, water)
    state = flash.dew
    # Steam tables and the databank differ a little, so a tabulated saturation temperature must not be refused.
    if steam.temperature is not None and steam.temperature < state.temperature - 1:
        raise CaseError(
            f"steam.temperature: at {pressure / 1e3:.5g} kPa water is a liquid below "
            f"{state.temperature - 273.15:.1f} degC; give that or more, or leave it out for saturated steam"
        )
    if steam.temperature is not None and steam.temperature > state.temperature + 1e-6:
        state = flash.at_temperature(steam.temperature)
    flow = steam.flow.moles(component.molar_mass) if steam.flow else 0.0
    return Inlet(case.trays, Stream(flow, water, state.enthalpy), state, state, 0.0)
