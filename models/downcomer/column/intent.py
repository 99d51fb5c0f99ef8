"""Read specs as an engineer means them, to choose where more than one column meets them.

The fraction of a middle-boiling component in the bottoms first rises with the distillate flow, as lighter components
leave, and then falls, as it leaves itself. So one value of it can belong to two quite different columns.
"""

from collections.abc import Sequence

import numpy as np

from downcomer.column.specs import Spec
from downcomer.column.system import System
from downcomer.solver.newton import Point
from downcomer.solver.template import Vector


def goes_overhead(spec: Spec, specs: Sequence[Spec], volatility: Vector) -> bool:
    """Whether the component of a purity or a recovery is meant to go up, as the light key, or down, as the heavy key."""
    own = volatility[spec.component]
    if own in (volatility.max(), volatility.min()):
        return bool(own == volatility.max())
    at_top = spec.product == "distillate"
    for other in specs:
        if other is spec or not other.is_share:
            continue
        if other.component == spec.component and spec.is_purity and not other.is_purity:
            return (other.target > 0.5) == (other.product == "distillate")
        if other.product != spec.product and spec.is_purity and other.is_purity and other.component != spec.component:
            return bool(own > volatility[other.component])
    return (spec.target > 0.5) == at_top


def oddities(system: System, point: Point) -> int:
    """In how many ways the column answers a change in the opposite way to what its specs suggest."""
    plan, profile = system.plan, system.profile(point)
    if len(system.controls) < 2 or not any(spec.is_purity for spec in plan.specs):
        return 0
    volatility = np.log(profile.y[0] / profile.x[-1])
    at_controls = point.holding(system.controls)
    pushes = np.eye(1, len(point.vector), system.controls[0])[0], np.eye(1, len(point.vector), system.controls[1])[0]
    by_reflux, by_distillate = (at_controls.response(push) for push in pushes)

    count = 0
    for spec, other in (plan.specs, plan.specs[::-1]):
        if not spec.is_purity:
            continue
        here, there = system.gauge(spec), system.gauge(other)
        overhead = goes_overhead(spec, plan.specs, volatility)
        same_stream = other.product == spec.product and (other.component == spec.component or not other.is_share)
        if not same_stream:  # more distillate leaves less of a light key in both products
            count += (by_distillate[here] < 0) != overhead
        if other.is_share or same_stream:  # and with the other spec held, more reflux sharpens the split
            with np.errstate(all="ignore"):
                gain = by_reflux[here] - by_distillate[here] * by_reflux[there] / by_distillate[there]
            count += (gain > 0) != (overhead == (spec.product == "distillate"))
    return int(count)
