"""States that the equations allow and nature does not."""

import numpy as np

from downcomer.column import words
from downcomer.column.edges import Cause, edge_at
from downcomer.column.plan import Plan
from downcomer.column.profile import Profile
from downcomer.solver.template import Vector


def _bubble_pressure(plan: Plan, T: float, x: Vector) -> float:
    P = plan.case.column.pressure
    return float(P * np.dot(plan.thermo.k_values(T, P, x.tolist()), x))


def _critical_temperature(plan: Plan, x: Vector) -> float:
    """By Kay's rule."""
    return float(x @ [component.critical_temperature for component in plan.mixture.components])


def supercritical(plan: Plan, liquid: str, T: float, P: float, x: Vector) -> str | None:
    if (critical := _critical_temperature(plan, x)) > T:
        return None
    return (
        f"column.pressure is too high: nothing condenses or boils at {words.pressure(P)}. {liquid} would boil at "
        f"{words.temperature(T)}, above its critical temperature of about {words.temperature(critical)}. "
        f"It stays a liquid below about {words.pressure(_bubble_pressure(plan, 0.97 * critical, x))}."
    )


def _frozen(plan: Plan, liquid: str, T: float, P: float, x: Vector) -> str | None:
    components = plan.mixture.components
    melting = float(x @ [component.melting_point or 0.0 for component in components])
    if 0.7 * melting <= T:  # the margin leaves room for eutectics
        return None
    gas = min(components, key=lambda component: component.critical_temperature)
    advice = f"It boils at {words.temperature(melting)} at {words.pressure(_bubble_pressure(plan, melting, x))}."
    if gas.critical_temperature < melting:
        advice = f'{gas.name.capitalize()} is a gas here: let it out with column.condenser = "partial".'
    return (
        f"column.pressure is too low: nothing condenses to a liquid at {words.pressure(P)}. {liquid} would boil at "
        f"{words.temperature(T)}, far below its freezing point of about {words.temperature(melting)}. {advice}"
    )


def impossible_liquid(profile: Profile) -> str | None:
    plan = profile.plan
    for stage, T, P, x in zip(plan.stages, profile.T, profile.P, profile.x, strict=True):
        liquid = f"The liquid in {words.stage(stage, plan.trays)}"
        if reason := supercritical(plan, liquid, T, P, x) or _frozen(plan, liquid, T, P, x):
            return reason
    return None


def superheated_reflux(profile: Profile, reflux_temperature: float | None) -> str | None:
    if reflux_temperature is None or reflux_temperature <= profile.T[0] + 1e-6:
        return None
    plan, x = profile.plan, profile.x[0]
    needed = _bubble_pressure(plan, reflux_temperature, x)
    otherwise = f" It would stay a liquid at about {words.pressure(needed)}."
    return (
        f"column.reflux_temperature = {words.temperature(reflux_temperature)} is above the reflux's bubble point, "
        f"{words.temperature(profile.T[0] - 0.005)}, so the reflux would not be a liquid. Give that or less, or leave "
        f"it out for boiling reflux.{otherwise if reflux_temperature < _critical_temperature(plan, x) else ''}"
    )


def empty_product(profile: Profile) -> str | None:
    """A product whose flow is no more than rounding error."""
    edge = edge_at(profile, nearness=1e-11)
    if edge is None or edge.cause not in (Cause.NO_DISTILLATE, Cause.NO_BOTTOMS):
        return None
    empty, whole = ("distillate", "bottoms") if edge.cause is Cause.NO_DISTILLATE else ("bottoms", "distillate")
    return (
        f"This column gives {words.statement(*profile.plan.specs)} only with no {empty} at all. "
        f"Ask for {whole} of another composition than the feed's, or for a flow of {empty}."
    )


def endless_reflux(profile: Profile) -> str | None:
    """Inner flows so far above the feed that rounding errors in them would hide the overall balance."""
    plan = profile.plan
    if not plan.refluxed or (multiple := profile.V.max() / plan.feed_flow) < 1e7:
        return None
    return (
        f"{words.statement(*plan.specs)} would take {multiple:.2g} times as much vapor as feed, which is total reflux "
        "in all but name. Up to 1e+07 times can be solved. Add trays, move the feed toward the middle, or ask for less."
    )


def cautions(profile: Profile) -> list[str]:
    """What an engineer should know before trusting or building this column."""
    plan, found = profile.plan, []
    if plan.first_wet_tray > 1:
        last = plan.first_wet_tray - 1
        dry = "tray 1 is" if last == 1 else f"trays 1 to {last} are"
        found.append(f"With no reflux, {dry} dry: the vapor passes through unchanged.")
    for number, feed in enumerate(plan.feeds, 1):
        if feed.supplied.pressure < feed.entering.pressure * (1 - 1e-6):
            found.append(
                f"feeds.{number}.pressure is {words.pressure(feed.supplied.pressure)}, below the "
                f"{words.pressure(feed.entering.pressure)} on its tray, so it needs a pump or a compressor."
            )
    if plan.has_condenser and profile.duty[0] > 1e-6 * profile.V[1] * plan.latent_heat:
        found.append("The condenser has to add heat, not remove it, to keep the distillate at its dew point.")
    if plan.has_reboiler and profile.duty[-1] < 0:
        found.append("The reboiler has to remove heat, not add it.")
    for i, (name, component) in enumerate(zip(plan.mixture.names, plan.mixture.components, strict=True)):
        liquid = profile.T_out[profile.x[:, i] > 0.01]
        low, high = component.vapor_pressure.fitted_range
        if liquid.size and (liquid.min() < low or liquid.max() > high):
            reached = liquid.min() if liquid.min() < low else liquid.max()
            found.append(
                f"The vapor pressure of {name} is fitted from {words.temperature(low)} to {words.temperature(high)}, "
                f"and its data are extrapolated to {words.temperature(reached)} here."
            )
    return found
