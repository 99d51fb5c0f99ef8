"""The limits of a column's operating range, where some flow vanishes or grows without bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from downcomer.case.schema import FREE
from downcomer.column.definition import ColumnDefinition
from downcomer.column.profile import ANY_STAGE, Profile
from downcomer.column.topology import side_draw


class LimitCause(Enum):
    TOTAL_REFLUX = auto()
    NO_REFLUX = auto()
    ENDLESS_VAPOR = auto()
    NO_PRODUCT = auto()
    NO_LIQUID = auto()
    NO_VAPOR = auto()


@dataclass(frozen=True)
class OperatingLimit:
    cause: LimitCause
    stage: int = 0
    """Where the liquid or the vapor vanishes."""
    product: str = ""
    """The one that vanishes."""


def total_reflux_ratio(definition: ColumnDefinition) -> float:
    """A reflux ratio that stands for total reflux. Concentrating a trace takes a higher one."""
    traces = [
        100 / sum(definition.abundance[i] for i in spec.components) for spec in definition.specs if spec.components
    ]
    stated = [100 * spec.target for spec in definition.specs if spec.key == "reflux_ratio"]
    return max(min(max(traces, default=0), 1e9), *stated, 1e5)


def _free_products(profile: Profile) -> Iterator[tuple[str, float]]:
    """Those whose flows the specs set."""
    definition, D = profile.definition, profile.distillate_flow
    yield from (("distillate", D), ("bottoms", profile.L[-1]))
    yield from ((f"side_draws.{k}", profile.others[ANY_STAGE, side_draw(k).rate]) for k in definition.free_draws)
    if definition.case.column.distillate_vapor_fraction == FREE:
        yield from (("distillate_vapor", profile.V[0]), ("distillate_liquid", D - profile.V[0]))


def operating_limit_at(profile: Profile, nearness: float = 1e-6) -> OperatingLimit | None:
    """A flow counts as gone when it is `nearness` times the flows around it."""
    definition, D = profile.definition, profile.distillate_flow
    if definition.at_total_reflux:
        return None
    limit = total_reflux_ratio(definition)
    stated = [spec.level / definition.feed_flow for spec in definition.specs if spec.key.endswith("_flow")]
    stated += [spec.level for spec in definition.specs if spec.quantity == "to_feed"]
    least_product = definition.feed_flow * nearness * min(1e5 / limit, *(1e4 * share for share in stated), 1.0)
    most_vapor = profile.V.max()
    if definition.refluxed and profile.L[0] > limit * D:
        return OperatingLimit(LimitCause.TOTAL_REFLUX)
    if most_vapor > definition.feed_flow * limit * 10:
        return OperatingLimit(
            LimitCause.TOTAL_REFLUX if definition.refluxed and profile.L[0] > 1000 * D else LimitCause.ENDLESS_VAPOR
        )
    if product := next((name for name, flow in _free_products(profile) if flow < least_product), None):
        return OperatingLimit(LimitCause.NO_PRODUCT, product=product)

    wet = 0 if definition.refluxed else profile.row(definition.first_wet_tray)
    liquid = profile.L[wet:-1] / np.maximum(profile.V[wet + 1 :], profile.V[wet:-1])
    if liquid.size and liquid.min() < nearness:
        stage = definition.stages[wet + int(np.argmax(liquid <= 10 * liquid.min()))]
        trays = [
            *definition.case.feed_trays,
            *(d.tray for d in definition.case.side_draws),
            *(q.tray for q in definition.case.side_duties),
            *(loop.return_tray for loop in definition.case.pumparounds or ()),
        ]
        return OperatingLimit(LimitCause.NO_REFLUX if stage < min(trays) else LimitCause.NO_LIQUID, stage)
    vapor = np.append(profile.V[1:], [profile.steam_flow] if definition.steam and not definition.has_reboiler else [])
    if vapor.size and vapor.min() < nearness * min(most_vapor, profile.L.max()):
        return OperatingLimit(
            LimitCause.NO_VAPOR, definition.stages[0] + 1 + int(np.flatnonzero(vapor <= 10 * vapor.min())[-1])
        )
    return None
