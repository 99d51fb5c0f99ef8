"""Feeds that are not in the state that their user may think."""

from collections.abc import Iterator

import numpy as np

from downcomer import shown
from downcomer.column.definition import ColumnDefinition
from downcomer.thermo.bubble import bubble_pressure
from downcomer.thermo.flash import State

_MUCH_VAPOR = 0.1
_PUMPED = 50e5
"""Pa. What takes more to keep it a liquid is meant as a gas."""


def _liquid_above(definition: ColumnDefinition, state: State, z: list[float]) -> float | None:
    """The pressure at which a feed would be a liquid at its temperature, if a pump could hold it there."""
    if state.temperature > 0.97 * definition.thermo.critical_temperature(z):
        return None
    with np.errstate(all="ignore"):
        needed = bubble_pressure(definition.thermo, state.temperature, np.array(z))
    return needed if state.pressure < needed < _PUMPED else None


def feed_cautions(definition: ColumnDefinition) -> Iterator[str]:
    """A column that nothing heats needs a vapor feed, so its largest one is meant as that."""
    vapors = [feed.stream.flow * feed.entering.vapor_fraction for feed in definition.feeds]
    for number, (given, feed) in enumerate(zip(definition.case.feeds, definition.feeds, strict=True), 1):
        state, key = feed.supplied, f"feeds.{number}.pressure"
        if state.pressure < feed.entering.pressure * (1 - 1e-6):
            yield (
                f"{key} is {shown.pressure(state.pressure)}, below the "
                f"{shown.pressure(feed.entering.pressure)} on its tray, so it needs a pump or a compressor."
            )
        assumed = given.temperature is not None and given.pressure is None and state.vapor_fraction > _MUCH_VAPOR
        meant = not definition.heated and vapors[number - 1] == max(vapors)
        if assumed and not meant and (needed := _liquid_above(definition, state, list(feed.stream.z))):
            share = "all" if state.vapor_fraction == 1 else f"{100 * state.vapor_fraction:.3g} %"
            yield (
                f"{key} is not given, so the feed was taken at its tray's {shown.pressure(state.pressure)}, where at "
                f"{shown.temperature(state.temperature)} it is {share} vapor. If it comes as a pumped liquid, it "
                f"brings less heat: give its pressure, above {shown.pressure(needed)}. Otherwise give the tray's."
            )
