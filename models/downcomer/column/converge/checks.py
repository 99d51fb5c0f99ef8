"""Check a solution before anyone sees it. Balances and specs are recomputed from the profile, outside the solver."""

from dataclasses import dataclass

import numpy as np

from downcomer.column import messages
from downcomer.column.compiled import CompiledColumn
from downcomer.column.profile import Profile
from downcomer.errors import ConvergenceError
from downcomer.solver.newton import Point


@dataclass(frozen=True)
class Closure:
    """The worst relative error of each kind."""

    residual: float
    """Of any equation, over the size of its terms."""
    component_balance: float
    """Over the whole column, for each component against its own feed."""
    energy_balance: float
    specs: float
    """For a purity or a recovery p, against the smaller of p and 1 - p."""

    def failures(self) -> list[str]:
        return [
            f"{name} is off by {getattr(self, name):.2g}, where {limit:g} is allowed"
            for name, limit in vars(LIMITS).items()
            if not getattr(self, name) <= limit
        ]


LIMITS = Closure(residual=1e-9, component_balance=1e-7, energy_balance=1e-7, specs=1e-7)


def closure(profile: Profile, residual: float) -> Closure:
    definition, (entering, leaving, heats) = profile.definition, profile.state.envelope()
    fed, withdrawn = (np.sum([s.flow * np.array(s.z) for s in side], axis=0) for side in (entering, leaving))
    heats += [*(s.flow * s.h for s in entering), *(-s.flow * s.h for s in leaving)]
    column = profile.readings
    return Closure(
        residual=residual,
        component_balance=float(np.abs(withdrawn / fed - 1).max()),
        energy_balance=float(abs(np.sum(heats)) / (np.abs(heats).sum() + profile.V.max() * definition.latent_heat)),
        specs=float(np.max([0.0, *(abs(spec.level_in(column) / spec.level - 1) for spec in definition.specs)])),
    )


def _worst_residuals(compiled: CompiledColumn, point: Point, count: int = 5) -> list[str]:
    """By tray and equation, for the report of a failed solve."""
    definition, lines = compiled.definition, []
    residuals = np.nan_to_num(np.abs(point.residuals), nan=np.inf, posinf=np.inf)
    for row in np.argsort(-residuals)[:count]:
        (family, number), name, component = compiled.index.equation(row)
        place, equation = f"{family}s.{number}" if number else f"the {family}", name.replace("_", " ")
        if family in ("stage", "spec"):
            place = (
                compiled.specs[number or 0].path if family == "spec" else messages.stage(number or 0, definition.trays)
            )
        subject = "" if component is None else f" of {definition.mixture.names[component]}"
        lines.append(f"{place}, {equation}{subject}: {residuals[row]:.2g}")
    return lines


def _easier(compiled: CompiledColumn) -> str:
    """Advice that names no spec which this column cannot have, or has already."""
    definition, keys = compiled.definition, list(compiled.control_at)
    if definition.fitting:
        return "A given efficiency, with one spec less, is easier to solve, and may show what is in reach."
    if set(keys) <= {spec.key for spec in definition.specs} or definition.at_total_reflux:
        return "Fewer trays or a lower efficiency are easier to solve, and may show what is in reach."
    return f"It is easiest to solve with {' and '.join(keys)} given, which may show what is in reach."


def failure(compiled: CompiledColumn, what: str, point: Point | None) -> ConvergenceError:
    lines = [f"The solver failed: {what}."]
    if point is not None:
        lines += ["The worst residuals, relative to the size of their terms:"]
        lines += [f"- {line}" for line in _worst_residuals(compiled, point)]
    return ConvergenceError("\n".join([*lines, _easier(compiled)]))
