"""What an engineer should know before trusting a shortcut design."""

from collections.abc import Iterator

import numpy as np

from downcomer import shown
from downcomer.basis.cautions import States, thermo_cautions, two_liquids
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.results import ShortcutDesign
from downcomer.column.rating.feed_cautions import feed_cautions
from downcomer.column.rating.pressure_drop import FAR_BELOW, left_out_drop, usual_drop
from downcomer.column.rating.tray_cautions import outside_ranges
from downcomer.errors import InfeasibleError
from downcomer.thermo.bubble import bubble_points, k_matrix
from downcomer.trays.contact import Contact, tray_for
from downcomer.trays.fluids import Fluids
from downcomer.trays.hydraulics import Tray
from downcomer.trays.laws import LAWS


def check_condensate(problem: ShortcutProblem, design: ShortcutDesign) -> None:
    """Refuse a reflux that would have to be warmer than it can be."""
    if (asked := problem.case.column.reflux_temperature) is None:
        return
    boiling = problem.saturated(design.column.distillate.z, "liquid").temperature
    if asked > boiling + 1e-6:
        raise InfeasibleError(
            f"column.reflux_temperature is {shown.temperature(asked)}, and the distillate boils at "
            f"{shown.temperature(boiling)}. Give less than that, or leave it out for a boiling reflux."
        )


def _thermo(problem: ShortcutProblem, design: ShortcutDesign) -> Iterator[str]:
    definition = problem.definition
    x = np.array([design.column.reflux.z, *(load.x for load in design.loads), design.column.bottoms.z])
    x = np.unique(x, axis=0)
    T = bubble_points(definition.thermo, problem.pressure, x)[0]
    boils = np.isfinite(T)
    if definition.has_total_condenser and boils.any():
        reflux = (x == design.column.reflux.z).all(axis=1)
        T[reflux] = problem.reflux_temperature(float(T[reflux][0]))
    liquids = States(T[boils], np.full(boils.sum(), problem.pressure), x[boils])
    if not boils.any():
        return
    if two_liquids(definition.basis, definition.thermo, liquids).any():
        yield "Two liquid phases would form in this column. The methods have one liquid and no decanter."
    states = ((feed.supplied.temperature, feed.supplied.pressure, feed.stream.z) for feed in definition.feeds)
    yield from thermo_cautions(definition.basis, liquids, States(*map(np.array, zip(*states, strict=True))))


def _trays(problem: ShortcutProblem, design: ShortcutDesign) -> Iterator[str]:
    definition, loads, P = problem.definition, design.loads, problem.pressure
    if not loads or not (problem.case.laws or definition.geometry.area):
        return
    x, L, V = (np.array([getattr(load, name) for load in loads]) for name in ("x", "L", "V"))
    T, y = bubble_points(definition.thermo, P, x)
    fluids = Fluids(definition.thermo, T, P, list(x.T), list(y.T), list(k_matrix(definition.thermo, T, P, x).T), L, V)
    laws = [problem.case.contact_at(tray, load.stripping).law for tray, load in enumerate(loads, 1)]
    for law in problem.case.laws:
        trays, used = tray_for(fluids, definition.geometry, Contact(law)), np.array([each == law for each in laws])
        yield from outside_ranges(trays, f'The efficiency "{law}"', LAWS[law].ranges, used)
    if definition.geometry.type and definition.geometry.area:
        given = Tray(fluids, definition.geometry, definition.geometry.area)
        if (worst := given.flooding.max()) > 1:
            yield (
                f"trays.diameter is {given.diameter:.3g} m, in which this design would flood, at {100 * worst:.0f} % "
                f"of flood. A diameter of {given.diameter * (worst / 0.8) ** 0.5:.3g} m would bring that to 80 %."
            )


def _operation(problem: ShortcutProblem, design: ShortcutDesign) -> Iterator[str]:
    column, contacts = design.column, [problem.case.contact_at(1, stripping) for stripping in (False, True)]
    if any(isinstance(contact.efficiency, dict) for contact in contacts):
        yield "The shortcut methods take one efficiency for all components, so the mean of those given was used."
    if column.condenser_duty > 1e-6 * problem.definition.feed_flow * problem.definition.latent_heat:
        yield "The condenser has to add heat, not remove it."
    if column.reboiler_duty < 0:
        yield "The reboiler has to remove heat, not add it: the overflow is far from constant. Give more reflux."


def _pressure_drop(problem: ShortcutProblem, design: ShortcutDesign) -> Iterator[str]:
    case, stated = problem.case, problem.case.column.tray_pressure_drop
    lost = usual_drop(case.contact_at(tray, load.stripping) for tray, load in enumerate(design.loads, 1))
    if not isinstance(stated, str) and stated * design.real_trays > FAR_BELOW * lost:
        lost = stated * design.real_trays
    why, fix = "The shortcut methods leave out column.tray_pressure_drop", "Run `downcomer simulate` with the drop."
    yield from left_out_drop(problem.pressure, lost, 0.0, why, fix)


def cautions(problem: ShortcutProblem, design: ShortcutDesign) -> list[str]:
    checks = (_operation, _pressure_drop, _thermo, _trays)
    found = [warning for check in checks for warning in check(problem, design)]
    return [*design.warnings, *feed_cautions(problem.definition), *found]
