"""A solved column with its size and its costs, on the case's basis."""

import math
from functools import cached_property
from types import ModuleType

from downcomer.case.cost_options import LUYBEN, TOWLER, Costs
from downcomer.column.profile import Profile
from downcomer.costing.bases import luyben, towler
from downcomer.costing.estimate import CostEstimate
from downcomer.costing.sizing import Size

BASES: dict[str, ModuleType] = {TOWLER: towler, LUYBEN: luyben}
"""Each has the functions `size` and `estimate`."""


class PricedColumn:
    """Each figure is worked out when it is first asked for."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.readings = profile, profile.readings
        self._options = profile.definition.case.costs or Costs.model_construct()
        self._basis = BASES[self._options.basis]

    @cached_property
    def size(self) -> Size:
        found: Size = self._basis.size(self.profile)
        return found

    @cached_property
    def flooding(self) -> float:
        return float(self.size.flooding_fraction or self._basis.size(self.profile, rate=True).flooding_fraction)

    @cached_property
    def estimate(self) -> CostEstimate:
        found: CostEstimate = self._basis.estimate(self.profile, self.size, self._options)
        return found

    @property
    def reflux_ratio(self) -> float:
        return math.inf if self.profile.definition.at_total_reflux else float(self.readings.reflux_ratio)
