"""Whether the other sources bear a datum out. Each has one vote, and so has the datum's own."""

from dataclasses import dataclass

import numpy as np

from databank_sources import (
    ANTOINE,
    REFERENCE,
    ROOM,
    SECONDERS,
    WEB_LISTS,
    Curve,
    boiling_acentric_factor,
    constants,
    curves,
    estimate,
)
from downcomer.thermo.corrections import datum_of
from downcomer.thermo.databank import CHEMSEP, component_by_cas
from downcomer.thermo.maths import ATMOSPHERE
from downcomer.thermo.transport import ESTIMATORS

TOLERANCES = {
    "melting_point": 0.03,
    "boiling_point": 0.005,
    "critical_temperature": 0.015,
    "critical_pressure": 0.1,
    "critical_volume": 0.2,
    "acentric_factor": 0.05,
    "vapor_pressure": 0.15,
    "heat_of_vaporization": 0.07,
    "heat_capacity": 0.07,
    "liquid_density": 0.04,
    "liquid_viscosity": 0.25,
    "vapor_viscosity": 0.15,
    "surface_tension": 0.15,
}
"""Of the logarithm of a ratio; for the acentric factor, of the difference."""
COLLAPSE = 0.4
"""A liquid viscosity below this share of its estimate has collapsed."""
_BESIDE_AN_ESTIMATE = {
    "vapor_pressure": (0.6, 1.6),
    "heat_of_vaporization": (0.85, 1.15),
    "heat_capacity": (0.7, 1.4),
    "liquid_density": (0.5, 2.0),
    "liquid_viscosity": (COLLAPSE, np.inf),
    "vapor_viscosity": (0.6, 1.6),
    "surface_tension": (0.4, 2.5),
}
"""The ratios that are believed where no table says anything."""


@dataclass(frozen=True)
class Verdict:
    rivals: tuple[str, ...]
    """The sources that agree on another value, the best first."""
    outvoted: bool
    """Or else the votes are even, or only an estimate objects."""
    words: str
    span: tuple[float | None, float | None] | None = None
    pressing: bool = True
    """Whether it is outvoted where it boils between 0.1 and 2 bar, or by three times the tolerance."""


def _joined(names):
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def apart(ratio):
    factor, side = max(ratio, 1 / ratio), "above" if ratio > 1 else "below"
    if factor > 10:
        return f"{float(f'{factor:.1g}'):,.0f} times {side}"
    return f"{factor:.1f} times {side}" if factor > 2 else f"{100 * abs(ratio - 1):.0f} % {side}"


def _count(sources, datum):
    """Collections of Antoine's constants copy each other, as the web's lists do. An equation of state counts twice."""
    families = {ANTOINE if each.startswith(ANTOINE) else "web" if each in WEB_LISTS else each for each in sources}
    return len(families) + (REFERENCE in families and datum not in ESTIMATORS)


def _vote(datum, misses, own, helper=None):
    """The rivals and their lead. `misses` are pairs of a source and ln(ours / its). `helper` cannot object alone."""
    tolerance = TOLERANCES[datum]
    friends = [source for source, miss in misses if abs(miss) <= tolerance]
    far = [(source, miss) for source, miss in misses if abs(miss) > tolerance]
    camps = [
        tuple(dict.fromkeys(source for source, miss in far if abs(miss - centre) <= tolerance))
        for leader, centre in far
        if leader != helper and leader not in SECONDERS
    ]
    rivals = max(camps, key=lambda camp: _count(camp, datum), default=())
    lead = _count(rivals, datum) - _count(friends, datum) - (not any(each in own for each in friends))
    best_is_friend = bool(friends) and friends[0] == misses[0][0] and friends[0] not in own
    return rivals, lead or -best_is_friend


def boiling_points(component):
    """By source: the handbooks', and those of the vapor pressures that reach 1 atm."""
    found = dict(constants(component.cas, "boiling_point"))
    for curve in curves(component, "vapor_pressure"):
        P = curve(T := np.linspace(curve.low, curve.high, 40))
        if P[0] < ATMOSPHERE < P[-1]:
            found.setdefault(curve.source, float(1 / np.interp(np.log(ATMOSPHERE), np.log(P), 1 / T)))
    return found


def sublimes(component):
    return (component.melting_point or 0) > (component.boiling_point or 0)


def judge_constant(datum, value, others):
    rivals, lead = _vote(datum, [(source, np.log(value / each)) for source, each in others.items()], "")
    if not rivals or lead < 0:
        return None
    middle = np.median([others[source] for source in rivals])
    rivals = tuple(sorted(rivals, key=lambda source: abs(np.log(others[source] / middle)) > TOLERANCES[datum] / 2))
    other = others[rivals[0]]
    in_kelvin = f"{abs(value - other):.{0 if abs(value - other) > 1 else 2}f} K {'above' if value > other else 'below'}"
    gap = in_kelvin if datum in ("melting_point", "boiling_point", "critical_temperature") else apart(value / other)
    return Verdict(rivals, lead > 0, f"is {gap} {_joined(rivals[:3])}")


def judge_acentric_factor(component, best):
    """It is wrong if it fits neither the boiling point nor the vapor pressure at 0.7 Tc."""
    if sublimes(best):
        return None
    fitting = boiling_acentric_factor(best.boiling_point, component)
    defined = -1 - np.log10(best.vapor_pressure(0.7 * component.critical_temperature) / component.critical_pressure)
    if any(
        abs(component.acentric_factor - each) <= TOLERANCES["acentric_factor"] for each in (fitting, defined) if each
    ):
        return None
    if fitting is None:
        return Verdict((), False, "is at odds with its boiling point and its critical point")
    return Verdict((), True, f"is {component.acentric_factor:.2f}, where its boiling point calls for {fitting:.2f}")


def window(best, datum):
    """Where a column may use it: from the melting point or 1 kPa up to 0.9 Tc, and for a gas at least to 500 K."""
    Tc = best.critical_temperature
    low = max(best.melting_point or 0, best.vapor_pressure.boiling_point(1e3))
    if datum != "vapor_pressure":  # a feed, or a heavy component among light ones, is colder
        low = min(low, max(best.melting_point or 0, ROOM - 5))
    return min(low, 0.8 * Tc), max(Tc, 500) if datum in ("heat_capacity", "vapor_viscosity") else 0.9 * Tc


def witnesses(best, datum):
    """A vapor pressure that misses the accepted boiling point has no vote."""
    found, Tb = curves(best, datum), best.boiling_point
    if datum != "vapor_pressure" or sublimes(best):
        return found
    return [c for c in found if not (c.low < Tb < c.high + 30 and abs(np.log(c.function(Tb) / ATMOSPHERE)) > 0.1)]


def temperatures(fit, best, datum):
    """Beyond its fitted range a run warns anyway."""
    low, high = window(best, datum)
    low, high = max(low, fit.fitted_range[0]), min(high, fit.fitted_range[1])
    points = [c.low for c in witnesses(best, datum) if low <= c.low == c.high <= high]
    return np.unique([*np.linspace(low, high, 25), *points]) if low < high else np.array([])


def _voters(fit, best, datum):
    """The tables, and last the estimate if there is one. ChemSep has a vote on the Heat Atlas's vapor pressure."""
    tables, guess = witnesses(best, datum), estimate(best, datum)
    if fit.source.startswith("VDI"):
        chemsep = component_by_cas(best.cas).vapor_pressure
        tables = [*tables, Curve(CHEMSEP, chemsep, *chemsep.fitted_range)]
    return [*tables, *[guess] * bool(guess)], guess and guess.source


def judge_curve(component, best, datum):
    """`best` is the same component with the best data found so far."""
    if (fit := datum_of(component, datum)) is None:
        return None
    T, (voters, helper), found = temperatures(fit, best, datum), _voters(fit, best, datum), []
    least, most = (0.5, 2) if best.acid and datum == "heat_of_vaporization" else _BESIDE_AN_ESTIMATE[datum]
    for k, row in enumerate(np.transpose([fit(T) / curve(T) for curve in voters])):
        misses = [(curve.source, np.log(ratio)) for curve, ratio in zip(voters, row, strict=True) if ratio > 0]
        if datum == "liquid_viscosity" and row[-1] > np.exp(TOLERANCES[datum]):
            misses.pop()  # the estimate is only a lower limit
        rivals, lead = _vote(datum, misses, f"the {fit.source}", helper)
        if {source for source, _ in misses} - SECONDERS == {helper} and not least < row[-1] < most:
            rivals, lead = (helper,), 0
        if rivals and lead >= 0:
            found.append((lead > 0, max((miss for source, miss in misses if source == rivals[0]), key=abs), k, rivals))
    if not found:
        return None
    outvoted, miss, _, rivals = max(found, key=lambda each: (each[0], abs(each[1])))
    first, last = found[0][2], found[-1][2]
    span = round(T[first - 1]) if first else None, round(T[last + 1]) if last + 1 < len(T) else None
    cold, hot = map(best.vapor_pressure.boiling_point, (1e4, 2e5))
    pressing = any(lost and (cold < T[k] < hot or abs(by) > 3 * TOLERANCES[datum]) for lost, by, k, _ in found)
    return Verdict(rivals, bool(outvoted), f"is as much as {apart(np.exp(miss))} {_joined(rivals[:3])}", span, pressing)
