"""A case's specs, as quantities at places."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from downcomer.case.schema import DRAW_SPECS, Case, Specs, summands
from downcomer.case.values import Flow
from downcomer.equations.specs import Spec


def spec_at(path: str, case: Case, names: Sequence[str], *, by_mass: bool = False) -> Spec:
    """From a path such as specs.reflux_ratio or side_draws.1.recovery.toluene, with no target.

    Components are numbered as in `names`, and one that is not among them is left out.
    """
    table, _, rest = path.partition(".")
    if table == "side_draws":
        number, quantity, detail = [*rest.split(".", 2), ""][:3]
        spec = Spec(f"{table}.{number}", quantity)
    else:
        key, _, detail = rest.partition(".")
        spec = Spec(table, key) if table == "steam" else Spec.of(key)
    if spec.place == "tray":
        return replace(spec, tray=int(detail))
    if detail:
        fed = (name for name in summands(detail, case.components) if name in names)
        return replace(spec, components=tuple(map(names.index, fed)), name=detail)
    return replace(spec, quantity="mass_flow") if by_mass else spec


def _entries(case: Case) -> Iterator[tuple[str, Any]]:
    yield from ((f"specs.{key}", entry) for key, entry in case.total_reflux or case.specs if key in Specs.model_fields)
    for number, draw in enumerate(case.side_draws, 1):
        yield from ((f"side_draws.{number}.{key}", getattr(draw, key)) for key in DRAW_SPECS)


def list_specs(case: Case, names: Sequence[str]) -> list[Spec]:
    specs = []
    for path, entry in _entries(case):
        if isinstance(entry, Flow):
            specs.append(replace(spec_at(path, case, names, by_mass=entry.by_mass), target=entry.value))
        elif isinstance(entry, dict):
            specs += [replace(spec_at(f"{path}.{key}", case, names), target=target) for key, target in entry.items()]
        elif entry is not None:
            specs.append(replace(spec_at(path, case, names), target=entry))
    return specs
