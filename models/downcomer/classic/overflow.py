"""Whether the molar overflow is as constant as McCabe-Thiele and Fenske-Underwood-Gilliland take it to be."""

from collections.abc import Iterator, Mapping

import numpy as np

from downcomer import shown
from downcomer.case.shortcut_options import PONCHON_SAVARIT
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.results import ShortcutDesign

_OPEN_BALANCE = 0.1
"""Of the heat that the vapor carries. Without a reboiler no duty makes up for it, and it shows in the result."""
_UNEVEN = 0.2
"""A boil-up that is further off than this changes the design."""


def _unbalanced(problem: ShortcutProblem, design: ShortcutDesign) -> tuple[float, float]:
    """The heat that the products take out and the design's flows do not bring in; and the heat in its vapor."""
    definition, column = problem.definition, design.column
    leaving = sum(each.flow * each.h for each in (column.distillate, column.bottoms, *column.side_draws))
    entering = sum(feed.stream.flow * feed.stream.h for feed in definition.feeds)
    entering += column.steam * definition.steam.stream.h if definition.steam else 0.0
    entering += sum(entry.duty for entry in problem.case.side_duties) + column.condenser_duty
    foot = problem.saturated(column.bottoms.z, "liquid")
    latent = definition.thermo.vapor_enthalpy(foot.temperature, foot.pressure, foot.y) - foot.enthalpy
    carried = max(-column.condenser_duty, column.reboiler_duty, (column.boilup + column.steam) * latent)
    return float(leaving - entering - column.boilup * latent), float(carried or column.distillate.flow * latent)


def uneven_overflow(
    problem: ShortcutProblem, design: ShortcutDesign, methods: Mapping[str, ShortcutDesign]
) -> Iterator[str]:
    if design.method == PONCHON_SAVARIT:
        return
    (missing, carried), exact, findings = _unbalanced(problem, design), methods.get(PONCHON_SAVARIT), []
    if not problem.definition.has_reboiler and abs(missing) > _OPEN_BALANCE * carried:
        findings.append(f"its flows miss the heat balance by {shown.duty(abs(missing))}")
        if exact and (steam := exact.column.steam) and not np.isclose(steam, design.column.steam):
            findings[0] += f", which takes {shown.flow(steam)} of steam and not {shown.flow(design.column.steam)}"
    elif abs(missing) > _UNEVEN * carried:
        duty = design.column.reboiler_duty
        findings.append(
            f"its boil-up takes {shown.duty(duty - missing)}, where the heat balance needs the {shown.duty(duty)} shown"
        )
    if exact and exact.pinch.reflux and exact.pinch.starves(design.internal_reflux_ratio):
        findings.append(f"the minimum reflux ratio is really {shown.figure(exact.pinch.reflux)}, above this design's")
    if findings:
        fix = f'Use shortcut.method = "{PONCHON_SAVARIT}"' if exact else "Check it with `downcomer simulate`"
        yield (
            f'"{design.method}" takes the molar overflow as constant, which fails here: {"; and ".join(findings)}. '
            f"So its reflux, vapor flow and stages are rough. {fix}."
        )
