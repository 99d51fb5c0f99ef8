"""Find, by solving them, the columns next to an impossible one that do work."""

from functools import lru_cache

import numpy as np

from downcomer.case.schema import Case
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import OperatingLimit, operating_limit_at
from downcomer.column.converge.strategy import SolutionSearch
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.diagnose.loads import LOADS, Load
from downcomer.column.initialize.first_solution import starts
from downcomer.column.profile import Profile
from downcomer.column.topology import inputs_of
from downcomer.equations.stream import LIQUID, VAPOR
from downcomer.solver.continuation import move
from downcomer.solver.newton import Point


def _raise_inputs(compiled: CompiledColumn, targets: dict[int, float]) -> Point | None:
    """Meet the specs, and then carry some inputs as far toward their targets as they go."""
    point = SolutionSearch(compiled).quickly() if targets else None
    return move(point, targets, steps=80)[0] if point else None


@lru_cache(maxsize=len(LOADS))
def _raised(definition: ColumnDefinition, load: Load) -> tuple[float, Profile] | None:
    """From a small share of a load, the largest share that meets the specs. None if they cannot be met even then."""
    if load.scaled(definition, 0.5) == definition.case:
        return None
    for start in load.starting_shares(definition, load.scaled):
        compiled = CompiledColumn(define_column(load.scaled(definition, start)))
        whole = compiled.index.vector(inputs_of(definition))
        raised = np.flatnonzero(~np.isclose(whole, compiled.inputs, rtol=1e-9, atol=0)).tolist()
        if reached := _raise_inputs(compiled, dict(zip(raised, whole[raised], strict=True))):
            return float(reached.vector[raised[0]] / whole[raised[0]]), compiled.profile(reached)
    return None


def heaviest_load(definition: ColumnDefinition, load: Load) -> tuple[Case, OperatingLimit] | None:
    """The case with the most of a load that meets the specs, and what vanishes there. None if it is not to blame."""
    if (found := _raised(definition, load)) is None or found[0] > 0.9999:
        return None
    limit = operating_limit_at(found[1], 0.01)
    return (load.scaled(definition, 0.999 * found[0]), limit) if limit else None


def fully_loaded(definition: ColumnDefinition) -> Profile | None:
    """Just short of its limit, a column that has no first guess may still be reached from a lighter load."""
    share, profile = next(filter(None, (_raised(definition, load) for load in LOADS)), (0.0, None))
    return profile if share > 0.9999 else None


def overdrawn_component(definition: ColumnDefinition) -> tuple[str, int] | None:
    """The component whose efficiency is left to follow from the others', and a tray on which they leave it nothing.

    It is judged on the column that has the mean of the given efficiencies.
    """
    given, case = definition.case.column.efficiency, definition.case
    if not isinstance(given, dict) or case.sections or len(lacking := set(definition.mixture.names) - set(given)) != 1:
        return None
    mean = sum(given.values()) / len(given)
    compiled = CompiledColumn(define_column(definition.case.with_column(efficiency=min(mean, 1.0))))
    start = SolutionSearch(compiled).quickly() or next((point for point in starts(compiled) if point.converged), None)
    if start is None:
        return None
    y, (name,) = compiled.profile(start).y, lacking
    shares = [given.get(each, 0.0) / min(mean, 1.0) for each in definition.mixture.names]
    free, first = definition.mixture.names.index(name), 1 - definition.stages[0]
    left = y[first + 1 :, free] - (y[first:-1] - y[first + 1 :]) @ shares
    return (name, int(left.argmin()) + 1) if left.size and left.min() < 0 else None


def overdrawn_by_hausen(definition: ColumnDefinition) -> tuple[str, int] | None:
    """A component, and a tray on which Hausen's efficiency would put more of it in the vapor than enters.

    That befalls a gas where the vapor grows on its way through a tray. It is judged on the column with Murphree's.
    """
    if definition.case.column.efficiency_type != "hausen" or definition.case.sections:
        return None
    compiled = CompiledColumn(define_column(definition.case.with_column(efficiency_type="murphree")))
    if (point := SolutionSearch(compiled).quickly()) is None:
        return None
    profile, E = compiled.profile(point), np.array(definition.typical_efficiencies)[:, None]
    L, V, K = profile.leaving(LIQUID)[:, None], profile.leaving(VAPOR)[:, None], profile.k_values()[profile.tray_rows]
    entering = (rising := profile.entering(VAPOR)) + profile.entering(LIQUID)
    y = (1 - E) * rising / (rising.sum(axis=1, keepdims=True) + 1e-300) + E * K * entering / (L + V * K)
    taken = V * y / (entering + 1e-300)
    tray, i = np.unravel_index(taken.argmax(), taken.shape)
    return (definition.mixture.names[i], int(tray) + 1) if taken.max() > 1 else None


def largest_efficiency(definition: ColumnDefinition) -> tuple[float, int] | None:
    """Where efficiencies above 1 cannot be had: the highest that can, and the component that they drive to zero."""
    asked = [each.efficiency for each in definition.contacts if isinstance(each.efficiency, float)]
    if len(asked) < definition.trays or definition.case.sections or max(asked) <= 1:
        return None
    compiled = CompiledColumn(
        define_column(definition.case.with_column(efficiency=tuple(min(value, 1.0) for value in asked)))
    )
    targets = {position: asked[n - 1] for n, position in compiled.efficiencies.items() if asked[n - 1] > 1}
    if (reached := _raise_inputs(compiled, targets)) is None:
        return None
    y = compiled.profile(reached).y
    fall = (y[:-1] / y[1:]).min(axis=0)
    highest = float(reached.vector[list(targets)].max())
    return (highest, int(fall.argmin())) if highest < max(asked) and fall.min() < 0.01 else None
