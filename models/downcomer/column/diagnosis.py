"""Turn the curves that never met the specs into a cause, and the nearest columns that work."""

import numpy as np

from downcomer.column import words
from downcomer.column.balance import OverallBalance, describe_span
from downcomer.column.edges import Cause, Edge
from downcomer.column.explore import Reach
from downcomer.column.limits import stage_name
from downcomer.column.nearest import fewest_trays, largest_side_share
from downcomer.column.obstacles import Obstacle, azeotropes_of
from downcomer.column.plan import Plan
from downcomer.column.specs import Spec
from downcomer.column.system import System

_HEAT = {"steam_flow": "steam", "reboiler_duty": "reboiler duty", "boilup_ratio": "boil-up"}
_REFLUX = ("reflux_ratio", "reflux_flow")


def _describe_edge(plan: Plan, edge: Edge) -> str:
    if edge.cause is Cause.NO_LIQUID:
        return "at zero reflux" if edge.stage == 0 else f"where {stage_name(plan, edge.stage)} runs dry"
    if edge.cause is Cause.NO_VAPOR:
        source = "the steam inlet" if edge.stage > plan.stages[-1] else stage_name(plan, edge.stage)
        return f"where no vapor rises from {source}"
    return {
        Cause.TOTAL_REFLUX: "at total reflux",
        Cause.ENDLESS_VAPOR: "with unlimited steam",
        Cause.NO_DISTILLATE: "where the distillate vanishes",
        Cause.NO_BOTTOMS: "where the bottoms vanish",
    }[edge.cause]


def side_stream_obstacle(plan: Plan) -> str | None:
    """Side draws or side duties that take all of some tray's liquid or vapor."""
    for key in ("side_draws", "side_duties"):
        found = largest_side_share(plan, key) if getattr(plan.case, key) else None
        if found is None or found[1] is None or found[0] > 0.9999:
            continue
        share, edge = found[0] * 0.999, found[1]
        if key == "side_draws":
            sizes = [words.flow(draw.flow.value * share, draw.flow.by_mass) for draw in plan.case.side_draws]
        else:
            sizes = [words.duty(entry.duty * share) for entry in plan.case.side_duties]
        most = " and ".join(f"{size} for {key}.{number}" for number, size in enumerate(sizes, 1))
        what = "The side draw is" if key == "side_draws" else "The side duty is"
        return f"{what} too large. With these specs the most that works is {most}, {_describe_edge(plan, edge)}."
    return None


class Diagnosis:
    """Each method named for a cause returns an obstacle if that cause fits."""

    def __init__(self, system: System, reaches: list[Reach]) -> None:
        self.system, self.plan = system, system.plan
        nearest_first = sorted(reaches, key=lambda reach: (not reach.complete, abs(self._miss(reach))))
        self.reaches = list({(reach.sought, reach.kept): reach for reach in reversed(nearest_first)}.values())
        self.reaches = [reach for reach in self.reaches if reach.complete]
        self.asked = words.statement(*self.plan.specs)

    def _miss(self, reach: Reach) -> float:
        return self.system.miss(reach.sought, reach.nearest)

    def _limit(self, reach: Reach) -> str:
        bound = self.system.reading(reach.sought, reach.nearest)
        if reach.edge:
            where = _describe_edge(self.plan, reach.edge)
        else:
            where = f"at {words.operation(self.system.profile(reach.nearest).readings())}"
        claim = f"{bound.path} can be {'no more' if bound.target < reach.sought.target else 'no less'} than {words.target(bound)}, {where}."
        return f"With {words.statement(reach.kept)}, {claim}" if reach.kept else f"In this column {claim}"

    def _with_limits(self, cause: str) -> str:
        return "\n".join([cause, *(f"- {self._limit(reach)}" for reach in self.reaches)])

    def _stopped_by(self, *causes: Cause) -> list[Reach]:
        return [reach for reach in self.reaches if reach.edge and reach.edge.cause in causes]

    def _too_low(self, keys: tuple[str, ...]) -> Spec | None:
        return next((r.sought for r in self.reaches if r.sought.key in keys and self._miss(r) > 0), None)

    def obstacle(self) -> Obstacle:
        return (
            self._wrong_end()
            or self._side_streams()
            or self._too_little_heat()
            or self._too_little_reflux()
            or self._too_easy()
            or self._too_few_trays()
            or Obstacle(self._with_limits(f"This column cannot give {self.asked}."))
        )

    def _wrong_end(self) -> Obstacle | None:
        plan, profile = self.plan, self.system.profile(self.reaches[0].nearest)
        K = np.log(plan.thermo.k_values(profile.T, profile.P, list(profile.x.T)) + np.zeros(len(profile.T))).mean(
            axis=1
        )
        order = [int(i) for i in np.argsort(-K) if not (plan.steam and plan.steam.stream.z[i])]
        outside = [entry for entry in OverallBalance(plan).outside(order) if entry[0].is_share]
        if not outside or plan.case.side_draws:
            return None
        lightest_first = ", ".join(plan.mixture.names[i] for i in np.argsort(-K))
        cause = (
            f"{self.asked} would need a heavier component to go to the top in preference to a lighter one. From the most "
            f"volatile to the least, the order here is {lightest_first}. Check that each spec names the right component "
            f"and the right product. {describe_span(*outside[0])}"
        )
        return Obstacle(self._with_limits(cause), final=len(plan.mixture.names) == 2)

    def _side_streams(self) -> Obstacle | None:
        reason = side_stream_obstacle(self.plan) if self._stopped_by(Cause.NO_LIQUID, Cause.NO_VAPOR) else None
        return Obstacle(self._with_limits(reason)) if reason else None

    def _too_little_heat(self) -> Obstacle | None:
        if not (spec := self._too_low(tuple(_HEAT))):
            return None
        cause = f"There is too little {_HEAT[spec.key]} for {self.asked}."
        if heat := sum(feed.stream.flow * feed.subcooling for feed in self.plan.feeds):
            cause += (
                f" It takes {words.duty(heat)}, or about {words.flow(heat / self.plan.latent_heat)} of vapor, only to bring "
                "the cold feed to the boil: give more, or preheat the feed."
            )
        return Obstacle(self._with_limits(cause))

    def _too_little_reflux(self) -> Obstacle | None:
        if not (spec := self._too_low(_REFLUX)):
            return None
        others = [other for other in self.plan.specs if other is not spec]
        purpose = f" for {words.statement(*others)}" if others else ""
        cause = f"{words.statement(spec)} is below the minimum reflux of this {self.plan.trays}-tray column{purpose}."
        return Obstacle(self._with_limits(cause))

    def _too_easy(self) -> Obstacle | None:
        top_feed = min(self.plan.case.feed_trays)
        dry = [r for r in self._stopped_by(Cause.NO_LIQUID) if r.edge and r.edge.stage < top_feed and r.sought.is_share]
        if not dry or not self.plan.refluxed or any(spec.key in _REFLUX for spec in self.plan.specs):
            return None
        cause = (
            f"This separation is so easy that it needs no reflux: {self.asked} would take a negative one. "
            "Replace one spec by reflux_ratio = 0, ask for purer products, or use fewer trays."
        )
        return Obstacle(self._with_limits(cause), too_easy=True)

    def _too_few_trays(self) -> Obstacle | None:
        stopped = self._stopped_by(Cause.TOTAL_REFLUX, Cause.NO_DISTILLATE, Cause.NO_BOTTOMS)
        sharp = [reach for reach in stopped if reach.sought.is_share or reach.sought.tray]
        free_reflux = all(
            spec.is_share or spec.tray or spec.product in ("distillate", "bottoms") for spec in self.plan.specs
        )
        if not sharp or not self.plan.refluxed or not free_reflux:
            return None
        reach = min(sharp, key=lambda r: (r.kept is None, r.edge != Edge(Cause.TOTAL_REFLUX)))
        fewest = fewest_trays(self.plan, reach.sought, reach.kept, self._miss(reach))
        if fewest:
            cause = (
                f"Too few trays: even at total reflux, {self.plan.trays} cannot give {self.asked}. The minimum is {fewest} "
                f"trays, at total reflux; a practical column has about {2 * fewest}."
            )
            return Obstacle(self._with_limits(cause), fewest_trays=fewest)
        cause = (
            f"Even at total reflux this column cannot give {self.asked}, and adding trays did not bring that in reach."
        )
        if azeotropes := {
            name: None for r in sharp if r.sought.is_share for name in azeotropes_of(self.plan, r.sought)
        }:
            cause += f" The likely cause is {', or '.join(azeotropes)}."
        return Obstacle(self._with_limits(cause))
