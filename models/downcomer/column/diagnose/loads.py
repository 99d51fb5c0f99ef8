"""What can take all of a tray's liquid or vapor, and the same column with only a share of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from downcomer import shown
from downcomer.case.schema import Case, Feed, Pumparound, SideDraw, Steam
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.initialize.total_reflux import heat_removed
from downcomer.thermo.flash import NoSuchState, flash_of

_Flowing = TypeVar("_Flowing", Feed, Pumparound, SideDraw, Steam)
_Scaling = Callable[[ColumnDefinition, float], Case]


def _next_to_nothing(definition: ColumnDefinition, scaled: _Scaling) -> Sequence[float]:
    return [1e-4]


def _leaving_two_phases(definition: ColumnDefinition, scaled: _Scaling) -> Sequence[float]:
    """Too little of a feed is as bad as too much. With all inlets mixed, these shares leave both phases."""
    vaporized = {}
    for share in 0.5 ** np.arange(1, 24):
        lighter = define_column(scaled(definition, share))
        streams = [inlet.stream for inlet in lighter.inlets]
        flows = np.sum([stream.flow * np.array(stream.z) for stream in streams], axis=0)
        heat = sum(stream.flow * stream.h for stream in streams) - sum(heat_removed(lighter))
        try:
            mixed = flash_of(lighter.thermo, lighter.P[-1], (flows / flows.sum()).tolist())
            vaporized[float(share)] = mixed.at_enthalpy(heat / flows.sum()).vapor_fraction
        except NoSuchState:
            continue
    both = [share for share, vapor in vaporized.items() if 0 < vapor < 1]
    return sorted(both, key=lambda share: abs(vaporized[share] - 0.5))[:2] or [0.5, 0.1, 0.01]


@dataclass(frozen=True)
class Load:
    verdict: str
    scaled: _Scaling
    starting_shares: Callable[[ColumnDefinition, _Scaling], Sequence[float]] = _next_to_nothing
    """Those at which the column is likely to work."""


def _with_share(entry: _Flowing, share: float) -> _Flowing:
    return entry.model_copy(update={"flow": entry.flow and replace(entry.flow, value=entry.flow.value * share)})


def _side_draws(definition: ColumnDefinition, share: float) -> Case:
    draws = (_with_share(draw, share) for draw in definition.case.side_draws)
    return definition.case.model_copy(update={"side_draws": tuple(draws)})


def _side_duties(definition: ColumnDefinition, share: float) -> Case:
    duties = (entry.model_copy(update={"duty": entry.duty * share}) for entry in definition.case.side_duties)
    return definition.case.model_copy(update={"side_duties": tuple(duties)})


def _heat_loss(definition: ColumnDefinition, share: float) -> Case:
    lost = definition.case.column.heat_loss
    return definition.case.with_column(
        heat_loss=tuple(share * each for each in lost) if isinstance(lost, tuple) else lost and share * lost
    )


def _pumparounds(definition: ColumnDefinition, share: float) -> Case:
    """One that is given by its duty keeps its flow."""
    loops = definition.case.pumparounds and tuple(
        loop.model_copy(update={"duty": loop.duty * share}) if loop.duty else _with_share(loop, share)
        for loop in definition.case.pumparounds
    )
    return definition.case.model_copy(update={"pumparounds": loops})


def _feeds(definition: ColumnDefinition, share: float, *, vapor: bool) -> Case:
    """The feeds that bring the most vapor, with any steam beside a reboiler; or those that bring the least.

    With a reboiler or steam, some vapor can always be raised; and with reflux too, some liquid can always be returned.
    """
    case, vaporized = definition.case, [feed.entering.vapor_fraction for feed in definition.feeds]
    if definition.heated and (definition.refluxed or not vapor):
        return case
    steam = case.steam and definition.has_reboiler and _with_share(case.steam, share)
    middle = (min(vaporized) + max(*vaporized, bool(steam))) / 2
    feeds = (
        _with_share(feed, share) if (fraction > middle if vapor else fraction < middle) else feed
        for feed, fraction in zip(case.feeds, vaporized, strict=True)
    )
    return case.model_copy(update={"feeds": tuple(feeds), "steam": steam or case.steam})


LOADS = (
    Load("The side draw is too large.", _side_draws),
    Load("The side duty is too large.", _side_duties),
    Load("The heat loss is too large.", _heat_loss),
    Load("The pumparound takes too much heat.", _pumparounds),
    Load("All the vapor condenses or dissolves in so much liquid.", partial(_feeds, vapor=False), _leaving_two_phases),
    Load("All the liquid evaporates in so much vapor.", partial(_feeds, vapor=True), _leaving_two_phases),
)


def sizes(case: Case) -> dict[str, str]:
    """By path, the size of each entry that can be a load."""
    flowing: dict[str, Sequence[Feed | SideDraw | Pumparound]]
    flowing = {"feeds": case.feeds, "side_draws": case.side_draws, "pumparounds": case.pumparounds or ()}
    flows = {f"{table}.{k}": entry.flow for table, entries in flowing.items() for k, entry in enumerate(entries, 1)}
    flows["steam.flow"] = case.steam.flow if case.steam else None
    duties = {f"side_duties.{k}": entry.duty for k, entry in enumerate(case.side_duties, 1)}
    duties |= {f"pumparounds.{k}": loop.duty for k, loop in enumerate(case.pumparounds or (), 1) if loop.duty}
    duties["column.heat_loss"] = float(np.sum(case.column.heat_loss or 0.0))
    found = {path: shown.flow(flow.value, flow.by_mass) for path, flow in flows.items() if flow}
    return found | {path: shown.duty(duty) for path, duty in duties.items()}
