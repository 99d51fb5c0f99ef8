"""ChemSep's kij beside those that E-PPR78 predicts from groups, as `thermo` has it."""

from collections import Counter

import numpy as np
from thermo.group_contribution.ppr78 import PPR78_kij

from downcomer.thermo.cubic import PENG_ROBINSON, Cubic
from downcomer.thermo.pairs import Pair

TOLERANCE = np.log(1.3)
"""Of the lighter component's K-value, dilute in the heavier."""
ATTRACTION = -0.1
"""A kij below this belongs to molecules that bond, as ammonia and water do."""

_MOLECULES = {
    **{"hydrogen": "H2", "helium-4": "He", "nitrogen": "N2", "oxygen": "O2", "argon": "Ar", "water": "H2O"},
    **{"methane": "CH4", "ethane": "C2H6", "ethylene": "C2H4", "acetylene": "C2H2", "ammonia": "NH3"},
    **{"carbon monoxide": "CO", "carbon dioxide": "CO2", "carbonyl sulfide": "COS", "nitrous oxide": "N2O"},
    **{"hydrogen sulfide": "H2S", "sulfur dioxide": "SO2"},
}
# By the subgroups of modified UNIFAC.
_GROUPS = {
    **{1: ["CH3"], 2: ["CH2"], 3: ["CH"], 4: ["C"], 5: ["CH2CHalkenic"] * 2, 78: ["CH2cyclic"]},
    **{9: ["CHaro"], 10: ["Cfused_aromatic"], 11: ["Caro", "CH3"], 12: ["Caro", "CH2"]},
}


def _groups(component):
    if component.name in _MOLECULES:
        return {_MOLECULES[component.name]: 1}
    if all(number in _GROUPS for number, _ in component.chemsep_groups):
        return Counter(group for number, count in component.chemsep_groups for group in _GROUPS[number] * count)
    return None


def predicted(light, heavy, T):
    """None if E-PPR78 lacks a group or an interaction."""
    groups = _groups(light), _groups(heavy)
    constants = [x for c in (light, heavy) for x in (c.critical_temperature, c.critical_pressure, c.acentric_factor)]
    try:
        return PPR78_kij(T, *groups, *constants, version="extended", string=True) if all(groups) else None
    except KeyError:
        return None


def miss(light, heavy, kij, T):
    """ln of the K-value with this kij over that with the predicted one."""
    models = (Cubic((light, heavy), {(0, 1): Pair(kij=k)}, PENG_ROBINSON) for k in (kij, predicted(light, heavy, T)))
    ours, theirs = (model.log_gammas(T, 1.5 * heavy.vapor_pressure(T), [0.0, 1.0])[0] for model in models)
    return float(ours - theirs)


def liquid_range(heavy):
    return max(heavy.melting_point or 0, 0.45 * heavy.critical_temperature), 0.85 * heavy.critical_temperature


def usual_temperature(heavy, pair):
    """The middle of the kij's own range if it states one, or else the heavier component's boiling point."""
    T = np.mean(pair.fitted_range) if pair.fitted_range else heavy.boiling_point or 0
    return float(round(np.clip(T, *liquid_range(heavy))))


def holds(light, heavy, kij, around):
    """The temperatures about this one at which the constant stays near the prediction."""
    low, high = liquid_range(heavy)
    sides = (np.linspace(around, end, 30).tolist() for end in (low, high))
    last = (next((T for T in side if abs(miss(light, heavy, kij, T)) > TOLERANCE / 2), side[-1]) for side in sides)
    return [round(T) for T in last]
