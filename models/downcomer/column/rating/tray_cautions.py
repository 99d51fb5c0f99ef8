"""Trays that would flood, weep, back up or lose much pressure, and correlations that are used outside their ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from downcomer import shown
from downcomer.basis.data_cautions import States, transport_cautions
from downcomer.column import messages
from downcomer.column.profile import Profile
from downcomer.column.rating.internals import Internals
from downcomer.column.rating.pressure_drop import FAR_BELOW, left_out_drop, usual_drop
from downcomer.thermo.maths import Value
from downcomer.trays.hydraulics import Tray
from downcomer.trays.laws import DUAL_FLOW_RANGE, FLOODING_RANGES, LAWS, Range

NEAR_FLOOD = 0.85
MOST_ENTRAINMENT = 0.15
_MOST_DROP = 4000.0
"""Pa. It is the head of a tray spacing full of a light liquid."""
_DIAMETERS = (0.25, 15.0)
"""Of tray columns that are built, in m."""
FROTH_IN_DOWNCOMER = 0.5
"""The liquid's share of the aerated mass in a downcomer."""


def _where(flags: Value) -> str:
    return messages.trays((np.flatnonzero(flags) + 1).tolist())


def outside_ranges(trays: Tray, subject: str, ranges: Sequence[Range], used: Value) -> Iterator[str]:
    for quantity, value, low, high, unit in ranges:
        values = value(trays) + np.zeros(len(used))
        if (outside := used & ((values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9)))).any():
            found = " to ".join(dict.fromkeys(f"{end(values[outside]):.3g}" for end in (np.min, np.max)))
            held = f"{low:g} to {high:g}" if np.isfinite(high) else f"{low:g} or more"
            yield (
                f"{subject} is outside its range on {_where(outside)}: {quantity} is {f'{found} {unit}'.strip()}, "
                f"and it holds for {held}."
            )


def _held(internals: Internals, law: str, used: Value) -> Iterator[str]:
    free, held = LAWS[law].predict(internals.trays) + np.zeros(len(used)), internals.efficiencies
    if (cut := used & (free > held * 1.001)).any():
        yield (
            f'The efficiency "{law}" comes to as much as {100 * free[cut].max():.0f} % on {_where(cut)}, which is more '
            f"than can be reached there. It is held to at most {100 * held[cut].max():.0f} %."
        )


def _hydraulics(internals: Internals, real: Value) -> Iterator[str]:
    trays, geometry = internals.trays, internals.definition.geometry
    worst = (trays.flooding * real).max()
    wider = f"A diameter of {trays.diameter * (worst / 0.8) ** 0.5:.3g} m would bring that to 80 %."
    if worst > 1 + 1e-9:
        yield (
            f"The column would flood on {_where(real & (trays.flooding > 1))}, at up to {100 * worst:.0f} % of flood, "
            f"and would not give this result. {wider}"
        )
    elif worst > NEAR_FLOOD + 1e-9:
        near = _where(real & (trays.flooding > NEAR_FLOOD))
        yield f"The column is near flooding on {near}, at up to {100 * worst:.0f} % of flood. {wider}"
    elif (entrained := real & (trays.entrainment > MOST_ENTRAINMENT)).any():
        most = 100 * trays.entrainment[entrained].max()
        yield f"Entrainment is heavy on {_where(entrained)}: up to {most:.0f} % of the liquid. Widen the column."
    if trays.weep_ratio is not None and (weeping := real & (trays.weep_ratio < 1)).any():
        fault = "The caps would bubble unsteadily" if geometry.type == "bubble-cap" else "Liquid would weep"
        yield (
            f"{fault} on {_where(weeping)}, where the vapor is down to {100 * trays.weep_ratio[weeping].min():.0f} % "
            "of what it takes. The efficiency does not allow for that. Lower trays.hole_area, or narrow the column."
        )
    room = FROTH_IN_DOWNCOMER * (geometry.spacing + geometry.weir_height)
    if trays.backup is not None and (full := real & (trays.backup > room)).any():
        yield (
            f"The downcomer would flood on {_where(full)}: its clear liquid backs up to "
            f"{shown.figure(1000 * trays.backup[full].max())} mm, and with its froth there is room for "
            f"{1000 * room:.0f}. Raise trays.spacing, trays.downcomer_clearance or trays.passes."
        )
    if not geometry.area and not _DIAMETERS[0] <= trays.diameter <= _DIAMETERS[1]:
        fix = "use packing (column.hetp)" if trays.diameter < _DIAMETERS[0] else "share the feed among several columns"
        yield (
            f"The column comes out {trays.diameter:.3g} m wide, and tray columns are built from about "
            f"{_DIAMETERS[0]:g} to {_DIAMETERS[1]:g} m. Check the feeds' flows, or {fix}."
        )
    ranges = (*FLOODING_RANGES, *[DUAL_FLOW_RANGE] * (geometry.type == "dual-flow"))
    yield from outside_ranges(trays, "Fair's flooding chart", ranges, real)


def _shell_by_f_factor(internals: Internals, wet: Value) -> Iterator[str]:
    """For a column that has no hydraulics. One that is priced is judged with its costs."""
    definition, geometry = internals.definition, internals.definition.geometry
    if not geometry.f_factor or geometry.type or definition.case.costs:
        return
    trays = wet & [not contact.packed for contact in definition.contacts]
    sieve = Tray(internals.fluids, replace(geometry, type="sieve"), float(internals.needed_areas.max()))
    if (worst := (sieve.flooding * trays).max()) > 1:
        yield (
            f"sizing.f_factor = {geometry.f_factor:g} gives a shell of {sieve.diameter:.3g} m, in which sieve trays "
            f"would flood, at up to {100 * worst:.0f} % of flood. For 80 %, give "
            f"{geometry.f_factor * 0.8 / worst:.2g}, or drop [sizing] and add [trays]."
        )


def _pressure_drop(internals: Internals) -> Iterator[str]:
    """As in the equations, tray 1 is at the top's pressure, and each tray's drop raises that of the stage below."""
    definition, stated = internals.definition, internals.definition.case.column.tray_pressure_drop
    if isinstance(stated, str):
        return
    contacts = definition.contacts[: definition.stages[-1] - 1]
    lost, counted = usual_drop(contacts), stated * len(contacts)
    if definition.geometry.type:
        own = np.where(internals.real_trays, internals.trays.pressure_drop, 0.0)[: len(contacts)]
        lost = float(own.sum()) + usual_drop(contact for contact in contacts if contact.packed)
    if stated > _MOST_DROP:
        yield (
            f"column.tray_pressure_drop is {shown.figure(stated / 1e3)} kPa for each tray, more than a tray can lose "
            f"without flooding, and {shown.pressure(counted)} in all. If that is the column's, divide it by the trays."
        )
    if counted < FAR_BELOW * lost:
        why = f"column.tray_pressure_drop is {f'only {shown.figure(stated)} Pa' if stated else '0'}"
        fix = 'Give the drop for each tray, or "computed"; for packing, give column.hetp too.'
        if all(contact.packed for contact in contacts):
            fix = "Give the drop for each segment of the packing."
        yield from left_out_drop(definition.case.column.pressure, lost, counted, why, fix)


def tray_cautions(profile: Profile) -> list[str]:
    definition, found = profile.definition, list[str]()
    if any(each.kind == "vaporization" and not isinstance(each.efficiency, dict) for each in definition.contacts):
        found.append(
            "One vaporization efficiency for all components only shifts the trays' temperatures, and hardly changes "
            "the separation. Give it by component."
        )
    tables = [c.efficiency for c in definition.contacts if isinstance(c.efficiency, dict) and c.kind != "vaporization"]
    if any(table.keys() >= set(definition.mixture.names) and len(set(table.values())) > 1 for table in tables):
        found.append(
            "An efficiency is given for every component, and one fewer are independent. So that the mole fractions "
            "add up, each tray departs from them: see component_efficiencies, or leave one component out."
        )
    internals, wet = Internals(profile), np.arange(1, definition.trays + 1) >= definition.first_wet_tray
    found += _pressure_drop(internals)
    found += _shell_by_f_factor(internals, wet)
    if definition.geometry.type is None and not definition.case.laws:
        return found
    for law in definition.case.laws:
        used = wet & [contact.law == law for contact in definition.contacts]
        found += outside_ranges(internals.trays, f'The efficiency "{law}"', LAWS[law].ranges, used)
        found += _held(internals, law, used)
    if (real := wet & internals.real_trays).any():
        found += _hydraulics(internals, real)
    return found + list(transport_cautions(definition.basis.components, States(profile.T_out, profile.P, profile.x)))
