"""States that the equations allow and nature does not."""

import numpy as np

from downcomer import shown
from downcomer.column import messages
from downcomer.column.converge.operating_limits import operating_limit_at
from downcomer.column.definition import ColumnDefinition
from downcomer.column.profile import Profile
from downcomer.equations.network import Place
from downcomer.equations.specs import ENDS
from downcomer.solver.template import Vector
from downcomer.thermo.bubble import bubble_pressure
from downcomer.thermo.flash import Flash


def _undissolved_gas(definition: ColumnDefinition, liquid: str, P: float) -> str:
    gas = min(definition.mixture.components, key=lambda component: component.critical_temperature)
    return (
        f"{liquid} cannot hold its {gas.name} at {shown.pressure(P)}, however cold it is. "
        'Let the gas out with column.condenser = "partial", and leave enough distillate to carry it.'
    )


def supercritical(definition: ColumnDefinition, liquid: str, T: float, P: float, x: Vector) -> str | None:
    if not definition.thermo.supercritical(T, P, x.tolist()):
        return None
    critical = definition.thermo.critical_temperature(x.tolist())
    if 0.75 * critical > T and any(component.gas for component in definition.mixture.components):
        return _undissolved_gas(definition, liquid, P)
    state = (
        f"would boil at {shown.temperature(T)}, above its critical temperature of about {shown.temperature(critical)}"
    )
    return (
        f"column.pressure is too high: nothing condenses or boils at {shown.pressure(P)}. "
        f"{liquid} {state if critical <= T else 'would be at or past its critical point'}. "
        f"It stays a liquid below about {shown.pressure(bubble_pressure(definition.thermo, 0.97 * critical, x))}."
    )


def _frozen(definition: ColumnDefinition, liquid: str, T: float, P: float, x: Vector) -> str | None:
    components = definition.mixture.components
    melting = float(x @ [component.melting_point or 0.0 for component in components] / x.sum())
    if 0.7 * melting <= T:  # the margin leaves room for eutectics
        return None
    gas = min(components, key=lambda component: component.critical_temperature)
    advice = (
        f"It boils at {shown.temperature(melting)} at {shown.pressure(bubble_pressure(definition.thermo, melting, x))}."
    )
    if gas.critical_temperature < melting:
        advice = f'{gas.name.capitalize()} is a gas here: let it out with column.condenser = "partial".'
    return (
        f"column.pressure is too low: nothing condenses to a liquid at {shown.pressure(P)}. {liquid} would boil at "
        f"{shown.temperature(T)}, far below its freezing point of about {shown.temperature(melting)}. {advice}"
    )


def impossible_liquid(profile: Profile) -> str | None:
    definition = profile.definition
    one_phase = definition.thermo.supercritical(profile.T, profile.P, list(profile.x.T))
    if not np.any(one_phase) and profile.T.min() >= 0.7 * max(
        each.melting_point or 0 for each in definition.mixture.components
    ):
        return None
    for stage, T, P, x, fluid in zip(definition.stages, profile.T, profile.P, profile.x, one_phase, strict=True):
        liquid = f"The liquid in {messages.stage(stage, definition.trays)}"
        if reason := (supercritical(definition, liquid, T, P, x) if fluid else None) or _frozen(
            definition, liquid, T, P, x
        ):
            return reason
    return None


def uncondensable(profile: Profile) -> str | None:
    """For a profile that may be far from converged: whether its top vapor holds a gas that no total condenser takes."""
    definition, P = profile.definition, profile.definition.case.column.pressure
    if (
        definition.has_total_condenser
        and Flash(definition.thermo, P, (profile.y[1] / profile.y[1].sum()).tolist()).gassy
    ):
        return _undissolved_gas(definition, "The liquid in the condenser", P)
    return None


def superheated_reflux(profile: Profile, reflux_temperature: float | None) -> str | None:
    if reflux_temperature is None or reflux_temperature <= profile.T[0] + 1e-6:
        return None
    definition, x = profile.definition, profile.x[0]
    needed = bubble_pressure(definition.thermo, reflux_temperature, x)
    possible = reflux_temperature < definition.thermo.critical_temperature(x.tolist())
    otherwise = f" It would stay a liquid at about {shown.pressure(needed)}." if possible else ""
    return (
        f"column.reflux_temperature = {shown.temperature(reflux_temperature)} is above the reflux's bubble point, "
        f"{shown.temperature(profile.T[0] - 0.005)}, so the reflux would not be a liquid. Give that or less, or leave "
        f"it out for boiling reflux.{otherwise}"
    )


def impossible_pumparound(profile: Profile) -> str | None:
    definition = profile.definition
    for number, entry in enumerate(definition.case.pumparounds or (), 1):
        row, T = profile.row(entry.draw_tray), profile.block(Place("pumparound", number)).T
        melting = profile.x[row] @ [
            each.melting_point or 0.4 * each.critical_temperature for each in definition.mixture.components
        ]
        if profile.T[row] + 1e-6 < T:
            return (
                f"pumparounds.{number}.return_temperature = {shown.temperature(T)} would heat the liquid, which leaves "
                f"tray {entry.draw_tray} at {shown.temperature(profile.T[row])}. Give less, or add heat by side_duties."
            )
        if 0.7 * melting > T:
            return (
                f"pumparounds.{number} would return at {shown.temperature(T)}, far below its freezing point of about "
                f"{shown.temperature(melting)}. Raise its flow, or take less heat from it."
            )
    return None


def empty_product(profile: Profile) -> str | None:
    """A product whose flow is no more than rounding error."""
    limit = operating_limit_at(profile, nearness=1e-11)
    if limit is None or not (empty := limit.product):
        return None
    if empty not in ENDS:
        return f"This column gives {messages.statement(*profile.definition.specs)} only with no {empty} at all."
    (whole,) = set(ENDS) - {empty}
    return (
        f"This column gives {messages.statement(*profile.definition.specs)} only with no {empty} at all. "
        f"Ask for {whole} of another composition than the feed's, or for a flow of {empty}."
    )


def endless_reflux(profile: Profile) -> str | None:
    """Inner flows so far above the feed that rounding errors in them would hide the overall balance."""
    definition = profile.definition
    if not definition.refluxed or (multiple := profile.V.max() / definition.feed_flow) < 1e7:
        return None
    return (
        f"{messages.statement(*definition.specs)} would take {multiple:.2g} times as much vapor as feed, which is "
        "total reflux in all but name. Up to 1e+07 times can be solved. Add trays, move the feed toward the middle, "
        "or ask for less."
    )
