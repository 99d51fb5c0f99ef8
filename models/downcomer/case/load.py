"""Validate a case, and report all of its mistakes at once."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from downcomer.case import values
from downcomer.case.cost_options import Costs
from downcomer.case.design_variables import DesignVariables
from downcomer.case.keys import Normalizer
from downcomer.case.rules import NO_FEEDS, Draft, broken_rules, readable
from downcomer.case.schema import Case, Chemistry
from downcomer.case.spec_rules import broken_spec_rules
from downcomer.case.text import read_case_file
from downcomer.case.thermo_options import Points
from downcomer.case.thermo_rules import broken_thermo_rules
from downcomer.case.tray_rules import broken_tray_rules
from downcomer.case.values import show
from downcomer.errors import CaseError
from downcomer.thermo.maths import ATMOSPHERE

_C = TypeVar("_C", bound=Chemistry)

_EXAMPLES = {
    "components": 'components = ["ethanol", "water"]',
    "column": "[column] with trays and pressure",
    "pressure": 'pressure = "1 atm"',
    "flow": 'flow = "100 kmol/h"',
    "tray": "tray = 5",
    "draw_tray": "draw_tray = 8",
    "return_tray": "return_tray = 6",
    "trays": "trays = [1, 12]",
    "duty": 'duty = "-100 kW"',
}
_ANY_COLUMN = {
    "components": ["methanol", "water"],
    "column": {"trays": 1, "pressure": "1 atm"},
    "feeds": [{"tray": 1, "flow": "1 mol/s", "mole_fractions": {"water": 1}, "vapor_fraction": 0}],
    "specs": {"reflux_ratio": 1, "boilup_ratio": 1},
}


def _describe(error: Any) -> str:
    path = ".".join(str(part + 1 if isinstance(part, int) else part) for part in error["loc"])
    if error["type"] == "missing":
        return f"{path}: missing; add {_EXAMPLES[error['loc'][-1]]}"
    if error["type"] == "dict_type":
        return f"{path}: {show(error['input'])} does not name a component; write it as in {{ ethanol = 0.8 }}"
    return f"{path}: {error.get('ctx', {}).get('error', error['msg'])}"


def read_source(source: object) -> tuple[dict[str, Any], Path, list[str]]:
    """A case's raw tables, the folder from which its paths count, and warnings about how it was read."""
    if isinstance(source, str | os.PathLike):
        raw, warnings = read_case_file(Path(source))
        return raw, Path(source).parent, warnings
    if isinstance(source, Mapping):
        return dict(source), Path(), []
    raise CaseError(f"case: give the path of a TOML file, or a mapping shaped like one, not {type(source).__name__}")


def _validated(kind: type[_C], tables: dict[str, Any], problems: list[str]) -> _C | None:
    try:
        return kind.model_validate(tables)
    except ValidationError as invalid:
        reported = {problem.partition(":")[0] for problem in problems}
        fresh = [error for error in invalid.errors() if error["type"] != "missing" or error["loc"][-1] not in reported]
        problems += map(_describe, fresh)
        return None


def _measured_points(chemistry: Chemistry, folder: Path, pressure: float) -> tuple[Points, list[str]]:
    from downcomer.case.vle_table import read_vle_table, unusable  # it loads SciPy, which no other check needs

    if isinstance(table := chemistry.thermo.table, str):
        return read_vle_table(
            folder / table, chemistry, chemistry.components, chemistry.thermo.table_pressure or pressure
        )
    assert table is not None
    if reason := unusable(table):
        raise CaseError(reason)
    return table, []


def _with_design_variables(tables: dict[str, Any], normalizer: Normalizer, task: str) -> dict[str, Any]:
    """A sweep is another command's, and is left out."""
    tables = {key: entry for key, entry in tables.items() if key != "sweep"}
    if task != "optimize":
        normalizer.problems += [
            f"{path}: a bound leaves the column open; give one value, or run `downcomer optimize`"
            for path in normalizer.bounds
        ]
    if (task != "optimize" and "optimize" not in tables) or not all(normalizer.components.values()):
        return tables
    variables = DesignVariables(tables, normalizer.components)
    variables.read(normalizer.bounds if task == "optimize" else {})
    if task == "optimize":
        variables.start()
    normalizer.problems += variables.problems
    return variables.finished()


def _load(
    kind: type[_C], raw: dict[str, Any], folder: Path, warnings: list[str], task: str, pressure: float
) -> tuple[_C, list[str]]:
    """`pressure` is about that of a measured table, where the case has no column to say."""
    normalizer = Normalizer()
    tables, problems = normalizer.case(raw), normalizer.problems
    if kind is Case:
        tables = _with_design_variables(tables, normalizer, task)
    loaded = _validated(kind, tables, problems)
    chemistry = loaded or _validated(
        Chemistry, {key: tables[key] for key in tables.keys() & {"components", "thermo"}}, []
    )
    if chemistry and all(normalizer.components.values()):
        problems += (faults := broken_thermo_rules(chemistry))
        if not faults and chemistry.thermo.table is not None:
            pressure = readable(values.pressure, tables.get("column", {}).get("pressure")) or pressure
            try:
                points, more = _measured_points(chemistry, folder, pressure)
                loaded, warnings = loaded and loaded.with_thermo(table=points), warnings + more
            except CaseError as error:
                problems += [f"thermo.table: {problem}" for problem in error.args]
    if kind is Case:
        draft = Draft(tables, normalizer.components, task)
        reported = {problem.partition(":")[0] for problem in problems}
        broken = [
            each
            for each in broken_rules(draft) + broken_spec_rules(draft)
            if each != NO_FEEDS or "feeds" not in reported
        ]
        miscounted = any(
            problem.startswith(("specs.", "optimize.", *normalizer.bounds)) for problem in problems
        ) and bool(normalizer.bounds)
        problems += [problem for problem in broken if not (miscounted and problem.startswith("specs: "))]
    if isinstance(loaded, Case):
        problems += broken_tray_rules(loaded, task if draft.designing else "simulate") + (
            loaded.costs.conflicts() if loaded.costs else []
        )
    if problems or loaded is None:
        raise CaseError(*problems, *warnings)
    return loaded, warnings


def load_case(source: object, *, task: str = "simulate") -> tuple[Case, list[str]]:
    """Return the case and warnings about how it was read. Only to simulate must it give its trays."""
    return load_tables(*read_source(source), task)


def load_tables(raw: dict[str, Any], folder: Path, warnings: list[str], task: str) -> tuple[Case, list[str]]:
    """As `load_case`, from what `read_source` returns."""
    return _load(Case, raw, folder, warnings, task, ATMOSPHERE)


def read_costs(costs: Mapping[str, Any]) -> Costs:
    """A [costs] table by itself."""
    return load_case(_ANY_COLUMN | {"costs": dict(costs)})[0].costs or Costs.model_construct()


def load_chemistry(raw: dict[str, Any], folder: Path, pressure: float) -> tuple[Chemistry, list[str]]:
    """`raw` has no other keys than `components` and `thermo`."""
    return _load(Chemistry, raw, folder, [], "vle", pressure)
