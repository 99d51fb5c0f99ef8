"""Look for other columns that meet the same specs, and choose the one that the specs suggest.

The fraction of a middle-boiling component in the bottoms first rises with the distillate flow, as lighter components
leave, and then falls, as it leaves itself. So one value of it can belong to two quite different columns.
"""

from itertools import islice

import numpy as np

from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.solution_curves import CurveTracer, all_but_one
from downcomer.column.keys import goes_overhead, is_middle
from downcomer.column.topology import topology_of
from downcomer.equations.specs import ENDS
from downcomer.solver.newton import Point

_END_CONTROLS = ["reflux_ratio", "distillate_flow"]


def _oddities(compiled: CompiledColumn, point: Point) -> int:
    """In how many ways the column answers a change in the opposite way to what its specs suggest."""
    specs = compiled.definition.specs
    if len(specs) != 2 or not any(spec.is_purity for spec in specs) or list(compiled.control_at) != _END_CONTROLS:
        return 0
    volatility = compiled.profile(point).volatility()
    by_reflux, by_distillate = map(point.holding(compiled.controls).tangent, compiled.controls)
    count = 0
    for spec, other in (specs, specs[::-1]):
        if not spec.is_purity or spec.place not in ENDS:
            continue
        here, there = compiled.position(spec), compiled.position(other)
        overhead = goes_overhead(spec, specs, volatility)
        sets_flow = other.quantity in ("flow", "mass_flow", "to_feed") and other.place in ENDS
        sets_flow |= other.place == spec.place and other.components == spec.components
        if not sets_flow:  # more distillate leaves less of a light key in both products
            count += (by_distillate[here] < 0) != overhead
        if other.is_share or sets_flow:  # and with the other spec held, more reflux sharpens the split
            with np.errstate(all="ignore"):
                gain = by_reflux[here] - by_distillate[here] * by_reflux[there] / by_distillate[there]
            count += (gain > 0) != (overhead == (spec.place == "distillate"))
    return int(count)


def as_intended(compiled: CompiledColumn, point: Point) -> list[Point]:
    """All the columns found that meet the specs: the one that behaves as they suggest first, then by least reflux.

    Others are looked for where a spec is on a temperature or on the purity of a middle component, or where the
    column answers a change in an unusual way.
    """
    definition, specs = compiled.definition, compiled.definition.specs
    if definition.fitting or not any(spec.is_purity or spec.is_temperature for spec in specs):
        return [point]
    plain = len(topology_of(definition).side_inlets) == 1 and not (
        definition.case.side_draws or definition.case.side_duties
    )
    plain &= not (
        definition.needs_area and not definition.sized
    )  # in a given shell, more vapor can lower the efficiency
    if len(definition.mixture.names) == 2 and plain and sum(spec.is_share for spec in specs) == 2 == len(specs):
        return [point]  # the balance fixes both products, and with one feed more reflux only sharpens the split
    volatility = compiled.profile(point).volatility()
    middle = any(spec.is_purity and (spec.place not in ENDS or is_middle(spec, volatility)) for spec in specs)
    if not (middle or (len(specs) > 1 and any(spec.is_temperature for spec in specs)) or _oddities(compiled, point)):
        return [point]
    found = [point]
    for kept, sought in all_but_one(specs):
        for other in islice(CurveTracer(compiled).along(point, kept, sought), 6):
            controls = other.vector[compiled.controls]
            if all(np.abs(controls / known.vector[compiled.controls] - 1).max() > 0.01 for known in found):
                found.append(other)
        if len(found) > 1:
            break
    return sorted(found, key=lambda each: (_oddities(compiled, each), *each.vector[compiled.controls]))
