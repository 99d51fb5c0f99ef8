"""What an engineer should know before trusting or building a column."""

from collections.abc import Iterator

import numpy as np

from downcomer.basis.cautions import States, can_split, thermo_cautions, two_liquids
from downcomer.column import messages
from downcomer.column.profile import Profile
from downcomer.column.rating.feed_cautions import feed_cautions
from downcomer.column.rating.tray_cautions import tray_cautions
from downcomer.thermo.bubble import bubble_points

_STARVED = 0.01


def _operation(profile: Profile) -> list[str]:
    definition, found = profile.definition, []
    if definition.first_wet_tray > 1:
        last = definition.first_wet_tray - 1
        dry = "tray 1 is" if last == 1 else f"trays 1 to {last} are"
        found.append(f"With no reflux, {dry} dry: the vapor passes through unchanged.")
    found += feed_cautions(definition)
    if definition.has_condenser and profile.duty[0] > 1e-6 * profile.V[1] * definition.latent_heat:
        found.append("The condenser has to add heat, not remove it, to keep the distillate at its dew point.")
    if definition.has_reboiler and profile.duty[-1] < 0:
        found.append("The reboiler has to remove heat, not add it.")
    return found


def _starved_trays(profile: Profile) -> Iterator[str]:
    """Absorbers and strippers do work at such ratios, and trays with hydraulics are judged by those."""
    definition, L, V = profile.definition, profile.L[profile.tray_rows], profile.V[profile.tray_rows]
    if not (definition.refluxed and definition.heated) or definition.geometry.type:
        return
    for phase, own, other, fix in (("liquid", L, V, "reflux"), ("vapor", V, L, "boil-up")):
        if (starved := own < _STARVED * other).any():
            yield (
                f"There is almost no {phase} on {messages.trays((np.flatnonzero(starved) + 1).tolist())}: down to "
                f"{100 * (own / other).min():.2g} % of the other phase. Real trays would not work so. Give more {fix}, "
                "or draw less."
            )


def _second_liquid(profile: Profile) -> list[str]:
    """A distillate that leaves as a vapor is tried too, as the condensate that it will become."""
    definition, T, P, x = profile.definition, profile.T_out, profile.P, profile.x
    polar = not all(component.nonpolar for component in definition.mixture.components)
    if polar and not definition.has_total_condenser:
        condensed = bubble_points(definition.thermo, P[0], profile.y[:1])[0]
        if condensed[0] > 273.15:  # or it holds a gas, and is not meant to condense
            T, P, x = np.append(T, condensed), np.append(P, P[0]), np.vstack([x, profile.y[0]])
    split = two_liquids(definition.basis, definition.thermo, States(T, P, x))
    stages = [stage for stage, splits in zip(definition.stages, split, strict=False) if splits]
    trays = [stage for stage in stages if definition.first_wet_tray <= stage <= definition.trays]
    places = ["the condensate"] * (0 in stages) + ([f"the liquid on {messages.trays(trays)}"] if trays else [])
    places += ["the liquid in the reboiler"] * (definition.trays + 1 in stages)
    places += ["the distillate, once it is condensed"] * bool(split[len(definition.stages) :].any())
    if not places:
        return []
    judge = "" if can_split(definition.basis) else f' That is by NRTL, since "{definition.basis.model}" cannot show it.'
    return [
        f"Two liquid phases would form in {' and in '.join(places)}. The equations have one liquid and no decanter, "
        f"so compositions and temperatures are not reliable where the liquid splits.{judge}"
    ]


def cautions(profile: Profile) -> list[str]:
    definition = profile.definition
    states = [(each.supplied.temperature, each.supplied.pressure, each.stream.z) for each in definition.inlets]
    T, P, z = map(np.array, zip(*states or [(profile.T[-1], profile.P[-1], profile.x[-1])], strict=True))
    liquids = States(profile.T_out, profile.P, profile.x)
    of_thermo = _second_liquid(profile) + thermo_cautions(definition.basis, liquids, States(T, P, z))
    return [*_operation(profile), *_starved_trays(profile), *of_thermo, *tray_cautions(profile)]
