"""What the overall material balance alone says about the specs, whatever the trays do."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from downcomer import shown
from downcomer.case.schema import FREE
from downcomer.column import messages
from downcomer.column.definition import ColumnDefinition
from downcomer.equations.specs import ENDS, QUANTITIES, Readings, Spec
from downcomer.equations.stream import Stream
from downcomer.solver.template import Vector
from downcomer.thermo.maths import Value, dot


@lru_cache(maxsize=16)
def _dependent(rows: bytes, forms: bytes, unknowns: int) -> bool:
    """Arrays come as bytes, so that the points of a sweep that share a balance share the answer."""
    directions = null_space(np.frombuffer(rows).reshape(-1, unknowns))
    anywhere = np.random.default_rng(0).uniform(0.5, 1.5, unknowns)
    slopes = []
    for above, below in np.frombuffer(forms).reshape(-1, 2, unknowns):
        slope = (above / (above @ anywhere) - below / (below @ anywhere)) @ directions
        slopes.append(slope / max(float(np.linalg.norm(slope)), 1e-6))
    return bool(np.linalg.svd(slopes, compute_uv=False)[-1] < 1e-9 or directions.shape[1] < len(slopes))


def _in_balance(spec: Spec) -> bool:
    return (spec.on_product or spec.place == "steam") and QUANTITIES[spec.quantity].in_balance


class _LinearProduct(Stream):
    """Its flow and its `z` are linear forms: `z` has its component flows, which are in the ratio of its fractions."""

    def component_flow(self, i: int) -> Value:
        return self.z[i]

    def mass_flow(self, molar_masses: Sequence[float]) -> Value:
        return dot(self.z, molar_masses)


class OverallBalance:
    """The unknowns are each product's flow of each component, then the steam, then a constant 1, over the feed flow.

    Purities, recoveries and product flows are each a ratio of two linear forms in them.
    """

    def __init__(self, definition: ColumnDefinition) -> None:
        self.definition = definition
        draws, count = definition.case.side_draws, len(definition.mixture.names)
        unit = np.eye((2 + len(draws)) * count + 2, dtype=bool)
        self._products = unit[:-2].reshape(2 + len(draws), count, -1)
        self._steam, self._one = unit[-2:].astype(float)
        water = definition.steam.stream.z if definition.steam else np.zeros(count)
        fed = np.outer(definition.mixture.total_feed.z, self._one) + np.outer(water, self._steam)
        self.rows = [*(self._products.sum(axis=0) - fed)]
        if not definition.steam or definition.has_reboiler:
            self.rows.append(
                self._steam
                - self._one * (definition.steam.stream.flow / definition.feed_flow if definition.steam else 0)
            )
        top, bottom, *sides = (_LinearProduct(1.0 * each.sum(axis=0), list(each)) for each in self._products)
        masses = definition.mixture.molar_masses
        self._readings = Readings(masses, top, bottom, sides, steam=self._steam, feed_flow=self._one)
        for side, given in zip(sides, (draw.flow for draw in draws), strict=True):
            if given:
                drawn = side.mass_flow(masses) if given.by_mass else side.flow
                self.rows.append(drawn - self._one * given.value / definition.feed_flow)
        self.specs = [spec for spec in definition.specs if _in_balance(spec) and not definition.at_total_reflux]

    def forms(self, spec: Spec) -> tuple[Vector, Vector]:
        """The spec's value is the first form over the second."""
        above, below = spec.ratio(self._readings)
        if spec.is_share:
            return 1.0 * above, 1.0 * above + below
        return above, below * self._one / self.definition.feed_flow if np.isscalar(below) else below

    def dependent(self, specs: Sequence[Spec]) -> bool:
        """Whether the others fix one of them, so that together they leave the column undetermined."""
        forms = np.array([self.forms(spec) for spec in specs])
        return _dependent(np.array([*self.rows, self._one]).tobytes(), forms.tobytes(), len(self._one))

    def span(self, spec: Spec, given: Sequence[Spec], order: Sequence[int] = ()) -> tuple[float, float] | None:
        """The least and the most that a spec can be, with others given; None if those cannot all hold.

        With `order`, no component may send a larger share of its feed overhead than the one listed before it.
        """
        above, below = self.forms(spec)
        equalities = np.array([*self.rows, *(a - other.target * b for other in given for a, b in [self.forms(other)])])
        overhead = [self._products[0, i] / self.definition.mixture.total_feed.z[i] for i in order]
        limits = [heavier - lighter for lighter, heavier in pairwise(overhead)]
        # In units of each component's own feed, so that a trace is not lost in the tolerances.
        units = np.append(np.tile(self.definition.abundance, len(self._products)), [1.0, 1.0])
        equalities = equalities * units
        equalities /= np.abs(equalities).max(axis=1, keepdims=True)
        ends = []
        for sign in (1, -1):  # Charnes and Cooper: fix the denominator, and let the constant scale instead
            found = linprog(
                sign * above * units / (above * units).max(),
                A_ub=np.array(limits) * units if limits else None,
                b_ub=np.zeros(len(limits)) if limits else None,
                A_eq=np.vstack([equalities, below * units / (below * units).max()]),
                b_eq=np.append(np.zeros(len(equalities)), 1.0),
            )
            if found.status == 2:
                return None
            unbounded = 0.0 if sign == 1 else np.inf
            ends.append(
                float(above @ (found.x * units) / (below @ (found.x * units))) if found.status == 0 else unbounded
            )
        return ends[0], ends[1]

    def outside(self, order: Sequence[int] = ()) -> list[tuple[Spec, Sequence[Spec], tuple[float, float]]]:
        """Each spec that lies outside its span, with the specs that confine it and that span."""
        for alone in (True, False):
            found = []
            for spec in self.specs:
                given = [] if alone else [other for other in self.specs if other is not spec]
                span = self.span(spec, given, order) if alone or given else None
                # A product's flow must lie strictly inside: on its limit, the other product has none.
                slack = 1e-7 * min(spec.target, 1 - spec.target) if spec.is_share else -1e-12 * spec.target
                if span and not span[0] - slack <= spec.target <= span[1] + slack:
                    found.append((spec, given, span))
            if found:
                return list(found)
        return []


def against_volatility(
    definition: ColumnDefinition, volatility: Vector
) -> list[tuple[Spec, Sequence[Spec], tuple[float, float]]]:
    """The purities and recoveries that would need a heavier component to go to the top before a lighter one."""
    if definition.case.side_draws:
        return []
    order = [i for i in np.argsort(-volatility).tolist() if not (definition.steam and definition.steam.stream.z[i])]
    return [entry for entry in OverallBalance(definition).outside(order) if entry[0].is_share]


def describe_span(spec: Spec, given: Sequence[Spec], span: tuple[float, float]) -> str:
    too_high = spec.target >= span[1] * (1 - 1e-9)
    limit = messages.target(replace(spec, target=span[too_high]))
    claim = f"{spec.path} must be {'below' if too_high else 'above'} {limit}"
    return f"With {messages.statement(*given)}, {claim}." if given else f"{claim}."


def broken_balance(definition: ColumnDefinition) -> str | None:
    balance = OverallBalance(definition)
    fed = f"the feeds bring {shown.flow(definition.feed_flow)}"
    if definition.case.side_draws and balance.span(Spec.of("distillate_flow"), []) in (None, (0.0, 0.0)):
        drawn = " and ".join(shown.flow(d.flow.value, d.flow.by_mass) for d in definition.case.side_draws if d.flow)
        mass = definition.feed_flow * float(np.dot(definition.mixture.total_feed.z, definition.mixture.molar_masses))
        return (
            f"side_draws break the overall balance: they take {drawn}, and {fed} ({shown.flow(mass, True)}). "
            "Draw less than that, or the trays below run dry."
        )
    if not (outside := balance.outside()):
        return None
    z = definition.mixture.total_feed.z
    named = {spec.name: sum(z[i] for i in spec.components) for spec in balance.specs if spec.components}
    fed += "".join(f", with {name} at mole fraction {shown.share(z)}" for name, z in named.items())
    fed += ", and the side draws take their share" if definition.case.side_draws else ""
    limits = " ".join(describe_span(*entry) for entry in outside)
    return f"The overall material balance does not allow {messages.statement(*balance.specs)}: {fed}. {limits}"


def _as_purities(definition: ColumnDefinition) -> dict[Spec, Spec]:
    """In a binary, a product that boils or condenses at a known pressure has one composition for each temperature."""
    options, found = definition.case.column, {}
    fixed_top = definition.has_condenser and options.distillate_vapor_fraction != FREE
    for spec in definition.specs if len(definition.mixture.names) == 2 else ():
        end = "bottoms" if spec.tray == definition.stages[-1] else spec.place
        if spec.is_temperature and (end == "bottoms" or (end == "distillate" and fixed_top)):
            found[spec] = Spec(end, "mole_fraction", components=(0,))
    return found


def _by_balance(definition: ColumnDefinition) -> tuple[Sequence[Spec], str] | None:
    """The fewest specs that are dependent, and why."""
    balance, boiling = OverallBalance(definition), _as_purities(definition)
    linear = {spec: spec for spec in balance.specs} | boiling
    if definition.at_total_reflux or len(linear) < 2 or not balance.dependent(list(linear.values())):
        return None
    subsets = (subset for count in range(2, len(linear) + 1) for subset in combinations(linear, count))
    specs = next(subset for subset in subsets if balance.dependent([linear[spec] for spec in subset]))
    if boiling.keys() & specs and len(specs) == 2:
        on_tray = any(spec.tray for spec in specs)
        return (
            specs,
            "the bottom tray's liquid is the bottoms, and " * on_tray
            + "a binary's boiling point fixes its composition",
        )
    how = "either one fixes the other" if len(specs) == 2 else "the others fix each"
    return specs, f"by the overall material balance, {how}"


def _by_heat(definition: ColumnDefinition) -> tuple[Sequence[Spec], str] | None:
    by_key, options = {spec.key: spec for spec in definition.specs}, definition.case.column
    boiling_reflux = not options.reflux_subcooling and not options.reflux_temperature
    tied = by_key.keys() & ({"reboiler_duty", "steam_flow"} if definition.has_total_condenser else {"reflux_flow"})
    plain = boiling_reflux and options.distillate_vapor_fraction is None and not definition.free_draws
    if definition.basis.model == "constant-alpha" and plain and "condenser_duty" in by_key and tied:
        specs = [spec for key, spec in by_key.items() if key in (*tied, "condenser_duty")]
        return specs, "under constant molar overflow, either one fixes the other"
    bottom = [s for s in definition.specs if s.key == "bottoms_temperature" or s.tray == definition.stages[-1]]
    return (bottom, "the bottom tray's liquid is the bottoms") if len(bottom) > 1 else None


def _by_ratio(definition: ColumnDefinition) -> tuple[Sequence[Spec], str] | None:
    for returned, product in (("reflux", "distillate"), ("boilup", "bottoms")):
        alike = returned == "reflux" and definition.has_total_condenser
        for flows in [("flow", "to_feed"), *[("mass_flow",)] * alike]:
            specs = [s for s in definition.specs if s.place in (returned, product) and s.quantity in (*flows, "ratio")]
            if len(specs) > 2:
                return specs, "the ratio is that of the two flows"
    return None


def dependent_specs(definition: ColumnDefinition) -> str | None:
    keys = {spec.key for spec in definition.specs}
    if "distillate_temperature" in keys and definition.case.column.reflux_temperature:
        return (
            "specs: distillate_temperature and column.reflux_temperature are dependent: the distillate leaves at the "
            "reflux's temperature. Give column.reflux_subcooling in its place, or another spec."
        )
    found = len(definition.specs) > 1 and (_by_balance(definition) or _by_heat(definition) or _by_ratio(definition))
    if not found:
        return None
    sets_flow = any(spec.place in ENDS and not (spec.is_share or spec.is_temperature) for spec in definition.specs)
    others = [key for key in ("reflux_ratio", "distillate_flow")[: 2 - sets_flow] if key not in keys] or ["a purity"]
    paths = " and ".join(spec.path for spec in found[0])
    return f"specs: {paths} are dependent: {found[1]}. Drop one, and add another such as {' or '.join(others)}."
