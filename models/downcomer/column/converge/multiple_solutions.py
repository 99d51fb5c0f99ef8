"""Look for other columns that meet the same specs, and choose the one that the specs suggest.

The fraction of a middle-boiling component in the bottoms first rises with the distillate flow, as lighter components
leave, and then falls, as it leaves itself. So one value of it can belong to two quite different columns.
"""

from collections.abc import Sequence
from itertools import islice, product

import numpy as np

from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import operating_limit_at
from downcomer.column.converge.solution_curves import MET, CurveTracer, all_but_one
from downcomer.column.definition import ColumnDefinition
from downcomer.column.keys import goes_overhead, rises_and_falls
from downcomer.column.topology import topology_of
from downcomer.equations.specs import ENDS, Spec
from downcomer.solver.newton import Point

_END_CONTROLS = ["reflux_ratio", "distillate_flow"]
_KEEP_THEIR_ORDER = ("ideal", "constant-alpha")
_INSENSITIVE = 1e3
"""A relative change in the flows, over that in a spec's level, at which the spec may be on a plateau."""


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


def _differs(compiled: CompiledColumn, point: Point, known: Sequence[Point]) -> bool:
    controls = point.vector[compiled.controls]
    return all(np.abs(controls / each.vector[compiled.controls] - 1).max() > 0.01 for each in known)


def _crossings(tracer: CurveTracer, point: Point, sought: Sequence[Spec]) -> list[Point]:
    """The column, and the others on the first of these specs' curves that has any."""
    found = [point]
    for kept, spec in all_but_one(tracer.compiled.definition.specs):
        for other in islice(tracer.along(point, kept, spec), 6) if spec in sought and len(found) == 1 else ():
            found += [other] * _differs(tracer.compiled, other, found)
    return found


def _on_a_plateau(tracer: CurveTracer, point: Point, sought: Sequence[Spec]) -> list[Point]:
    """In a pinch, a purity or a temperature stays the same over a range of flows. Another column in that range."""
    compiled = tracer.compiled
    for spec, direction in product(sought, (1, -1)):
        for other in tracer.curves.follow(point, compiled.position(spec), direction):
            if abs(compiled.miss(spec, other)) > MET or operating_limit_at(compiled.profile(other)):
                break
            if _differs(compiled, other, [point]):
                return [other.holding(point.held)]
    return []


def _one_inlet(definition: ColumnDefinition) -> bool:
    case = definition.case
    return len(topology_of(definition).side_inlets) == 1 and not (case.side_draws or case.side_duties)


def _may_dip(definition: ColumnDefinition) -> list[Spec]:
    """Where the reflux or the heat is given, a purity or a recovery that may fall and rise again with the distillate.

    A little distillate takes little vapor from below. So the top then depends on what else enters, unless that is one
    boiling liquid; even then, a heavy trace at the top depends on which middle components go with it. And where three
    components are not ideal, any of them may be the middle one somewhere.
    """
    if all(spec.on_product or spec.is_temperature for spec in definition.specs) or len(definition.specs) < 2:
        return []
    shares = [spec for spec in definition.specs if spec.components]
    if len(definition.mixture.names) > 2 and definition.basis.model not in _KEEP_THEIR_ORDER:
        return shares
    feed, z = definition.feeds[0], np.array(definition.abundance)
    if not _one_inlet(definition) or feed.entering.vapor_fraction + feed.subcooling / definition.latent_heat > 0.01:
        return [spec for spec in shares if spec.place != "bottoms" or not spec.is_purity]
    at_top = [spec for spec in shares if spec.is_purity and spec.place == "distillate" and len(z) > 2]
    return [spec for spec in at_top if spec.target < z[list(spec.components)].sum()]


def as_intended(compiled: CompiledColumn, point: Point, *, wary: bool = True) -> list[Point]:
    """All the columns found that meet the specs: the one that behaves as they suggest first, then by least reflux.

    Others are looked for where a spec is on a temperature or on the purity of a middle component, or where the
    column answers a change in an unusual way. `wary` also looks where one is less likely, and leaves `point` first.
    """
    definition, specs = compiled.definition, compiled.definition.specs
    of_products = [spec for spec in specs if spec.components or spec.is_temperature]
    if definition.fitting or not of_products:
        return [point]
    # In a given shell, more vapor can lower the efficiency.
    plain = _one_inlet(definition) and not (definition.needs_area and not definition.sized)
    if len(definition.mixture.names) == 2 and plain and sum(spec.is_share for spec in specs) == 2 == len(specs):
        return [point]  # the balance fixes both products, and with one feed more reflux only sharpens the split
    tracer, volatility = CurveTracer(compiled), compiled.profile(point).volatility()
    peaked = any(rises_and_falls(spec, volatility) or (spec.is_temperature and len(specs) > 1) for spec in specs)
    if peaked or _oddities(compiled, point):
        found = _crossings(tracer, point, specs)
        found.sort(key=lambda each: (_oddities(compiled, each), *each.vector[compiled.controls]))
        return found if len(found) > 1 else found + _on_a_plateau(tracer, point, of_products)
    if not wary:
        return [point]
    if len(found := _crossings(tracer, point, dipping := _may_dip(definition))) > 1:
        return found
    gains = {spec: np.abs(point.tangent(compiled.position(spec))[compiled.controls]).max() for spec in of_products}
    return found + _on_a_plateau(tracer, point, [s for s in gains if s in dipping or not gains[s] < _INSENSITIVE])
