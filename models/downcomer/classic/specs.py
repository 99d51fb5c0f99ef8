"""Sort a case's specs into those that fix the products and the one that sets the reflux."""

import numpy as np

from downcomer.classic.problem import ShortcutProblem
from downcomer.column.profile import Profile
from downcomer.column.specs import list_specs
from downcomer.equations.specs import ENDS, Spec
from downcomer.errors import CaseError
from downcomer.thermo.maths import Array

USUAL_FACTOR = Spec.of("reflux_factor", 1.3)
PUREST = 1e-10
"""The least impurity that is taken from a solved column. A mole fraction next to 1 holds no more digits."""


def given_specs(problem: ShortcutProblem) -> list[Spec]:
    definition, specs = problem.definition, list_specs(problem.case, problem.definition.mixture.names)
    F = definition.feed_flow
    specs = [Spec(s.place, "flow", s.target * F) if s.quantity == "to_feed" else s for s in specs]
    if definition.steam and definition.steam.stream.flow and not definition.has_reboiler:
        specs.append(Spec.of("steam_flow", definition.steam.stream.flow))
    return specs


def _on_product(spec: Spec) -> bool:
    """Whether it is one that these methods can design for."""
    return spec.place in ENDS and not spec.is_temperature and len(spec.components) < 2


def needs_simulating(problem: ShortcutProblem) -> bool:
    """Whether the case is a whole one for `simulate`, whose products only its trays fix."""
    case, definition, specs = problem.case, problem.definition, given_specs(problem)
    trays = case.column.trays or 0
    placed = [*case.feed_trays, *problem.side_trays.values()]
    placed += [spec.tray for spec in specs if spec.tray]
    whole = len(case.feed_trays) == len(case.feeds) and max(placed) <= trays
    return whole and len(specs) == definition.has_condenser + definition.heated and sum(map(_on_product, specs)) < 2


def sort_specs(problem: ShortcutProblem) -> ShortcutProblem:
    """A column with a condenser and a source of vapor may still lack the spec that sets its reflux."""
    definition, specs = problem.definition, given_specs(problem)
    if any(spec.tray for spec in specs):
        raise CaseError(
            "specs.tray_temperature: the shortcut methods choose the trays; give a purity or a recovery in its place"
        )
    if other := next((spec for spec in specs if spec.place in ENDS and not _on_product(spec)), None):
        raise CaseError(
            f"specs.{other.path}: the shortcut methods design for one key in each product; "
            "give its purity or its recovery, or give the trays and run `downcomer simulate`"
        )
    products, drives = [s for s in specs if _on_product(s)], [s for s in specs if not _on_product(s)]
    has = f"has {', '.join(spec.path for spec in specs) or 'none'}"
    usual = "such as distillate_mole_fraction and bottoms_mole_fraction"
    if definition.has_condenser and definition.heated:
        if len(products) != 2:
            fix = f"add {2 - len(products)}" if len(products) < 2 else f"drop {len(products) - 2}"
            raise CaseError(f"specs: a shortcut design takes two product specs, {usual}, and this case {has}; {fix}")
        if len(drives) > 1:
            raise CaseError(f"specs: {' and '.join(spec.path for spec in drives)} each set the reflux; keep one")
    elif definition.has_condenser or definition.heated:
        if len(specs) != 2 or not any(spec.is_share for spec in products):
            raise CaseError(
                f"specs: a {'stripper' if definition.heated else 'rectifier'} takes two specs, at least one of them a "
                f"purity or a recovery, and this case {has}; give two, {usual}"
            )
        pure_top = products[0].is_purity and products[0].place == "distillate"
        if drives and drives[0].key == "reflux_factor" and not pure_top:
            raise CaseError(
                "specs.reflux_factor: a rectifier's minimum reflux is that for its distillate's purity; "
                f"give distillate_mole_fraction in place of {products[0].path}, or give a reflux_ratio"
            )
    elif len(specs) != 1:
        raise CaseError(
            f"specs: with no condenser, reboiler or steam a design takes one product spec, and this case {has}; "
            "give one, such as distillate_mole_fraction"
        )
    return problem.with_specs(*products, drive=next(iter(drives), None))


def split_keys(log_splits: Array, order: list[int]) -> tuple[int, int]:
    """The neighbors in `order`, lightest first, between which ln(distillate / bottoms) passes 0."""
    heavy = min(max(int(np.sum(log_splits[order] > 0)), 1), len(order) - 1)
    return order[heavy - 1], order[heavy]


def keys_of(profile: Profile) -> tuple[int, int]:
    """The light and the heavy key of a solved column."""
    column = profile.readings
    top, bottom = (stream.flow * np.array(stream.z) + 1e-300 for stream in (column.distillate, column.bottoms))
    return split_keys(np.log(top) - np.log(bottom), np.argsort(-profile.volatility()).tolist())


def products_of(profile: Profile, keys: tuple[int, int]) -> tuple[Spec, Spec]:
    """Specs for what a solved column makes: a binary's two purities, or else the two keys' recoveries."""
    names, column = profile.definition.mixture.names, profile.readings
    kind = "mole_fraction" if len(names) == 2 else "recovery"

    def made(product: str, i: int) -> Spec:
        spec = Spec(product, kind, components=(i,), name=names[i])
        return spec.at_level(float(np.clip(spec.level_in(column), PUREST, 1 / PUREST)))

    return made("distillate", keys[1]), made("bottoms", keys[0])
