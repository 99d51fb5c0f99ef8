"""Turn the curves that never met the specs into a cause, and the nearest columns that work."""

import math
from dataclasses import replace

import numpy as np

from downcomer import shown
from downcomer.column import messages
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.operating_limits import LimitCause, OperatingLimit
from downcomer.column.converge.solution_curves import ClosestApproach
from downcomer.column.definition import ColumnDefinition
from downcomer.column.diagnose.feasible_limits import (
    heaviest_load,
    largest_efficiency,
    overdrawn_by_hausen,
    overdrawn_component,
)
from downcomer.column.diagnose.infeasibility import Infeasibility, azeotropes_of
from downcomer.column.diagnose.loads import LOADS, sizes
from downcomer.column.diagnose.minimum_trays import fewest_trays
from downcomer.column.diagnose.overall_balance import against_volatility, describe_span
from downcomer.column.keys import goes_overhead
from downcomer.equations.specs import ENDS, Spec

_HEAT = {"steam_flow": "steam", "reboiler_duty": "reboiler duty", "boilup_ratio": "boil-up"}
_REFLUX = ("reflux_ratio", "reflux_flow", "condenser_duty")


def _describe_limit(definition: ColumnDefinition, limit: OperatingLimit) -> str:
    place = "the steam inlet" if limit.stage > definition.stages[-1] else messages.stage(limit.stage, definition.trays)
    product = f"the {limit.product}" if limit.product in ENDS else limit.product
    return {
        LimitCause.TOTAL_REFLUX: "at total reflux",
        LimitCause.NO_REFLUX: "where the reflux vanishes",
        LimitCause.ENDLESS_VAPOR: "with unlimited vapor",
        LimitCause.NO_PRODUCT: f"where {product} vanish{'es' * (limit.product != 'bottoms')}",
        LimitCause.NO_LIQUID: f"where {place} runs dry",
        LimitCause.NO_VAPOR: f"where no vapor rises from {place}",
    }[limit.cause]


def _above_a_critical_pressure(definition: ColumnDefinition) -> str:
    heaviest = max(definition.mixture.components, key=lambda component: component.critical_temperature)
    if (bottom := definition.P[-1]) < heaviest.critical_pressure:
        return ""
    return (
        f" At {shown.pressure(bottom)} no liquid can boil that is rich in {heaviest.name}, whose critical pressure is "
        f"{shown.pressure(heaviest.critical_pressure)}; lower column.pressure."
    )


def excessive_load(definition: ColumnDefinition) -> str | None:
    """A draw, a duty or a feed that takes all of some tray's liquid or vapor."""
    for load in LOADS:
        if found := heaviest_load(definition, load):
            others = sizes(load.scaled(definition, 0.5)).items() & sizes(definition.case).items()
            most = " and ".join(
                f"{size} for {path}" for path, size in sizes(found[0]).items() if (path, size) not in others
            )
            opening = "With these specs the most" if definition.specs else "The most"
            return f"{load.verdict} {opening} that works is {most}, {_describe_limit(definition, found[1])}."
    return None


def excessive_efficiency(definition: ColumnDefinition) -> str | None:
    if overdrawn := overdrawn_component(definition):
        return (
            f"column.efficiency leaves that of {overdrawn[0]} to follow from the others, and near tray {overdrawn[1]} "
            "they would take more of it out of the vapor than it holds. Give an efficiency for every component."
        )
    if overdrawn := overdrawn_by_hausen(definition):
        return (
            f"Hausen's efficiency cannot describe {overdrawn[0]} here: near tray {overdrawn[1]} it would put more of "
            'it in the vapor than enters the tray. Use column.efficiency_type = "murphree".'
        )
    if (found := largest_efficiency(definition)) is None:
        return None
    return (
        f"column.efficiency is too far above 1 for this mixture: Murphree's equation would take more "
        f"{definition.mixture.names[found[1]]} out of the vapor than it holds. "
        f"The most that works is {math.floor(found[0] * 1e3) / 1e3}."
    )


class Diagnosis:
    """Each method named for a cause returns an infeasibility if that cause fits."""

    def __init__(self, compiled: CompiledColumn, approaches: list[ClosestApproach]) -> None:
        self.compiled, self.definition = compiled, compiled.definition
        self.asked = messages.statement(*self.definition.specs)
        nearest: dict[tuple[Spec, tuple[Spec, ...]], ClosestApproach] = {}
        for approach in sorted(approaches, key=lambda approach: (-len(approach.kept), abs(self._miss(approach)))):
            if approach.complete:
                nearest.setdefault((approach.sought, approach.kept), approach)
        self.approaches = list(nearest.values())

    def infeasibility(self) -> Infeasibility:
        found = (
            self._wrong_end()
            or self._side_streams()
            or self._too_little_heat()
            or self._too_little_reflux()
            or self._too_easy()
            or self._too_few_trays()
            or self._otherwise()
        )
        return replace(found, shortfall=abs(self._miss(self.approaches[0])))

    def _miss(self, approach: ClosestApproach) -> float:
        return self.compiled.miss(approach.sought, approach.nearest)

    def _is_whole(self, approach: ClosestApproach) -> bool:
        """Whether it kept all the other specs, and there are some."""
        return 0 < len(approach.kept) == len(self.definition.specs) - 1

    def _limit(self, approach: ClosestApproach) -> str:
        bound = self.compiled.reading(approach.sought, approach.nearest)
        known = [spec.key for spec in (approach.sought, *approach.kept)]
        readings = self.compiled.profile(approach.nearest).readings
        operation = f"at {messages.operation(readings, known, self.definition.free_draws)}"
        where = _describe_limit(self.definition, approach.limit) if approach.limit else operation
        side = "more" if bound.target < approach.sought.target else "less"
        if len(approach.kept) + 1 < len(self.definition.specs):
            opening = f"Even with only {messages.statement(*approach.kept)}," if approach.kept else "Even by itself,"
            return f"{opening} {bound.path} came to no {side} than {messages.target(bound)}, {where}."
        opening = f"With {messages.statement(*approach.kept)}," if approach.kept else "In this column"
        return f"{opening} {bound.path} can be no {side} than {messages.target(bound)}, {where}."

    def _with_limits(self, cause: str) -> str:
        approaches = [each for each in self.approaches if len(each.kept) == len(self.approaches[0].kept)]
        return "\n".join([cause, *(f"- {self._limit(approach)}" for approach in approaches)])

    def _stopped_by(self, *causes: LimitCause) -> list[ClosestApproach]:
        return [approach for approach in self.approaches if approach.limit and approach.limit.cause in causes]

    def _too_low(self, keys: tuple[str, ...]) -> Spec | None:
        return next((r.sought for r in self.approaches if r.sought.key in keys and self._miss(r) > 0), None)

    def _wrong_end(self) -> Infeasibility | None:
        definition, volatility = self.definition, self.compiled.profile(self.approaches[0].nearest).volatility()
        if not (outside := against_volatility(definition, volatility)):
            return None
        lightest_first = np.argsort(-volatility).tolist()
        cause = (
            f"{self.asked} would need a heavier component to go to the top in preference to a lighter one. From the "
            f"most volatile to the least, they are {', '.join(definition.mixture.names[i] for i in lightest_first)}. "
            f"Check that each spec names the right component and the right product. {describe_span(*outside[0])}"
        )
        return Infeasibility(cause, final=len(definition.mixture.names) == 2)

    def _side_streams(self) -> Infeasibility | None:
        dries = self._stopped_by(LimitCause.NO_LIQUID, LimitCause.NO_VAPOR)
        reason = excessive_load(self.definition) if dries else None
        return Infeasibility(self._with_limits(reason)) if reason else None

    def _too_little_heat(self) -> Infeasibility | None:
        if not (spec := self._too_low(tuple(_HEAT))):
            return None
        cause = f"There is too little {_HEAT[spec.key]} for {self.asked}."
        if heat := sum(feed.stream.flow * feed.subcooling for feed in self.definition.feeds):
            cause += (
                f" It takes {shown.duty(heat)}, or about {shown.flow(heat / self.definition.latent_heat)} of vapor, "
                "only to bring the cold feed to the boil: give more, or preheat the feed."
            )
        if lost := sum(self.definition.heat_losses):
            cause += f" The shell loses {shown.duty(lost)}."
        return Infeasibility(self._with_limits(cause))

    def _too_little_reflux(self) -> Infeasibility | None:
        if not (spec := self._too_low(_REFLUX)):
            return None
        others = [other for other in self.definition.specs if other is not spec]
        purpose = f" for {messages.statement(*others)}" if others else ""
        verdict = "gives less than" if spec.key == "condenser_duty" else "is below"
        column = f"this {self.definition.trays}-tray column"
        cause = f"{messages.statement(spec)} {verdict} the minimum reflux of {column}{purpose}."
        return Infeasibility(self._with_limits(cause))

    def _oversteps(self, approach: ClosestApproach) -> bool:
        """Whether the column stays sharper than a purity or a recovery asks."""
        spec, volatility = approach.sought, self.compiled.profile(approach.nearest).volatility()
        wanted_here = goes_overhead(spec, self.definition.specs, volatility) == (spec.place == "distillate")
        return spec.place in ENDS and (self._miss(approach) > 0) == wanted_here

    def _too_easy(self) -> Infeasibility | None:
        if any(spec.key in ("reflux_ratio", "reflux_flow") for spec in self.definition.specs):
            return None
        if any(approach.sought.is_share for approach in self._stopped_by(LimitCause.NO_REFLUX)):
            needless, remedy = "reflux", "Replace one spec by reflux_ratio = 0"
        elif any(
            approach.sought.is_share and self._oversteps(approach) for approach in self._stopped_by(LimitCause.NO_VAPOR)
        ):
            needless, remedy = "vapor from below the feed", "Move the feed down"
        else:
            return None
        cause = (
            f"This separation is so easy that it needs no {needless}: {self.asked} would take less than none. "
            f"{remedy}, ask for purer products, or use fewer trays."
        )
        return Infeasibility(self._with_limits(cause), too_easy=True)

    def _too_few_trays(self) -> Infeasibility | None:
        definition = self.definition
        of_products = [spec for spec in definition.specs if spec.tray or spec.on_product]
        # Where the reflux or the heat is given, the trays are to blame only if no amount of them would do.
        short = self._stopped_by(LimitCause.TOTAL_REFLUX) if len(of_products) == len(definition.specs) else []
        short += [each for each in self.approaches if set(each.kept) < set(of_products) and not self._is_whole(each)]
        approach = next((approach for approach in short if approach.sought.is_share), None)
        if approach is None or not definition.refluxed:
            return None
        kept = [spec for spec in of_products if spec is not approach.sought]
        wanted = messages.statement(*of_products)
        if (fewest := fewest_trays(definition, approach.sought, kept, self._miss(approach))) is None:
            return None
        if fewest == definition.trays:
            middle = (definition.trays + 1) // 2
            if not kept or not definition.has_reboiler or set(definition.case.feed_trays) == {middle}:
                return None
            cause = (
                f"The feed is too near an end of the column for {wanted}. With it on tray {middle}, "
                f"these {definition.trays} trays would do at a high enough reflux."
            )
            return Infeasibility(self._with_limits(cause))
        cause = (
            f"Too few trays: even at total reflux, {definition.trays} cannot give {wanted}. The minimum is {fewest} "
            f"trays, at total reflux; a practical column has about {2 * fewest}."
        )
        return Infeasibility(self._with_limits(cause), fewest_trays=fewest)

    def _otherwise(self) -> Infeasibility:
        cause = f"This column cannot give {self.asked}."
        missed = [approach.sought for approach in self.approaches if approach.sought.is_share]
        if (
            missed
            and not self.definition.refluxed
            and any(each.limit and each.limit.product == "distillate" for each in self.approaches)
        ):
            cause += " With no reflux, the overhead is at best the vapor in equilibrium with the feed."
            return Infeasibility(self._with_limits(cause))
        if missed and self._stopped_by(LimitCause.TOTAL_REFLUX):
            cause = f"Even at total reflux this column cannot give {self.asked}, and more trays did not help."
        if self.definition.thermo.k_needs_vapor:
            cause += _above_a_critical_pressure(self.definition)
        if azeotropes := dict.fromkeys(name for spec in missed for name in azeotropes_of(self.definition, spec)):
            cause += f" What may stand in the way is {', or '.join(azeotropes)}."
        return Infeasibility(self._with_limits(cause))
