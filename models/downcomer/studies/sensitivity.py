"""The slope of every figure in a result, by one continuous input."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from downcomer.case.paths import Path, Quantity, path_in, with_inputs
from downcomer.case.schema import Case
from downcomer.column.converge.final_solve import Solution
from downcomer.column.definition import ColumnDefinition
from downcomer.column.sensitivity import LinearizedColumn, NotDifferentiable
from downcomer.errors import CaseError
from downcomer.studies.tasks import simulation_record

_NO_FIGURES = ("case", "thermo", "checks", "components")
_STEP = 1e-5
_CENTRAL, _ONE_SIDED = {-1: -0.5, 1: 0.5}, {0: -1.5, 1: 2.0, 2: -0.5}
_STENCILS = (_CENTRAL, _ONE_SIDED, {-steps: -weight for steps, weight in _ONE_SIDED.items()})


def read_input(case: Case, typed: str) -> tuple[Path, Quantity]:
    try:
        if not isinstance(typed, str):
            raise ValueError('name an input by its path, as in "feeds.1.temperature"')
        path = path_in(case, typed)
        if case.specs.reflux_factor is not None:
            raise ValueError("reflux_factor is no equation of the column; give the reflux_ratio that it comes to")
        if (given := path.get(case.to_mapping())) is None:
            raise ValueError("the case gives it no value; add one, or name an input that it has")
        if (value := Quantity.of(given)) is None or isinstance(value.value, int):
            raise ValueError("it is no continuous input; compare its values with `downcomer sweep`")
    except ValueError as error:
        raise CaseError(f'sensitivities "{typed}": {error}') from None
    return path, value


def _figures(node: Any, path: str = "") -> Iterator[tuple[str, float]]:
    """Lists count from 1, and stages go by their numbers."""
    if isinstance(node, float):
        yield path[1:], node
    elif isinstance(node, Mapping):
        for key, entry in node.items():
            yield from () if not path and key in _NO_FIGURES else _figures(entry, f"{path}.{key}")
    elif isinstance(node, list):
        for number, entry in enumerate(node, 1):
            yield from _figures(entry, f"{path}.{entry['stage'] if path == '.stages' else number}")


def _step(definition: ColumnDefinition, path: Path, at: Quantity) -> float:
    if at.unit == "K":
        return 30 * _STEP
    share = any(word in path.key for word in ("_fraction", "_recovery")) and 0 < at.value < 1
    typical = {
        "Pa": 1e3,
        "W": definition.feed_flow * definition.latent_heat,
        "mol/s": definition.feed_flow,
        "USD/J": 1e-9,
    }
    return _STEP * (min(at.value, 1 - at.value) if share else abs(at.value) or typical.get(at.unit, 1.0))


def sensitivity(solution: Solution, path: Path, at: Quantity) -> dict[str, Any]:
    """At the end of an input's range, the slope is that on the side that exists."""
    definition, tangent = solution.profile.definition, LinearizedColumn(solution.profile)
    step, reason = _step(definition, path, at), "it cannot change"

    def figures(steps: int) -> dict[str, float]:
        profile = tangent.profile(with_inputs(definition.case, {path: Quantity(at.value + steps * step, at.unit)}))
        return dict(_figures(simulation_record(replace(solution, profile=profile), ())))

    for stencil in _STENCILS:
        try:
            points = [(weight, figures(steps)) for steps, weight in stencil.items()]
        except ValueError as error:  # or the step leaves what the key takes
            reason = str(error) if isinstance(error, NotDifferentiable) else reason
            continue
        keys = [key for key in points[0][1] if all(key in found for _, found in points)]
        slopes = {
            key: sum(weight * (found[key] - points[0][1][key]) for weight, found in points) / step for key in keys
        }
        return {"input": str(path), "value": at.value, "unit": at.unit, "derivatives": slopes}
    raise CaseError(f'sensitivities "{path}": the column has no slope at {at.written} ({reason}); move it a little')
