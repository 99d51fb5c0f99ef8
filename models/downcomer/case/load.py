"""Validate a case, and report all of its mistakes at once."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from downcomer.case.keys import Normalizer
from downcomer.case.rules import Draft, broken_rules
from downcomer.case.schema import Case
from downcomer.case.text import read_case_file
from downcomer.case.values import show
from downcomer.errors import CaseError

_EXAMPLES = {
    "components": 'components = ["ethanol", "water"]',
    "thermo": '[thermo] with model = "nrtl", "ideal" or "constant-alpha"',
    "model": 'model = "nrtl", "ideal" or "constant-alpha"',
    "column": "[column] with trays and pressure",
    "feeds": "[[feeds]] with tray, flow, mole_fractions and temperature",
    "pressure": 'pressure = "1 atm"',
    "flow": 'flow = "100 kmol/h"',
    "tray": "tray = 5",
    "duty": 'duty = "-100 kW"',
}


def _describe(error: Any) -> str:
    path = ".".join(str(part + 1 if isinstance(part, int) else part) for part in error["loc"])
    if error["type"] == "missing":
        return f"{path}: missing; add {_EXAMPLES[error['loc'][-1]]}"
    if error["type"] == "dict_type":
        return f"{path}: {show(error['input'])} does not name a component; write it as in {{ ethanol = 0.8 }}"
    return f"{path}: {error.get('ctx', {}).get('error', error['msg'])}"


def load_case(source: object, *, designing: bool = False) -> tuple[Case, list[str]]:
    """Return the case and warnings about how it was read. When `designing`, trays and feed trays may be left out."""
    if isinstance(source, str | os.PathLike):
        raw, warnings = read_case_file(Path(source))
    elif isinstance(source, Mapping):
        raw, warnings = dict(source), []
    else:
        raise CaseError(
            f"case: give the path of a TOML file, or a mapping shaped like one, not {type(source).__name__}"
        )

    normalizer = Normalizer()
    tables = normalizer.case(raw)
    problems = normalizer.problems
    try:
        case = Case.model_validate(tables)
    except ValidationError as invalid:
        reported = {problem.partition(":")[0] for problem in problems}
        fresh = [error for error in invalid.errors() if error["type"] != "missing" or error["loc"][-1] not in reported]
        problems += map(_describe, fresh)
    problems += broken_rules(Draft(tables, normalizer.components, designing))
    if problems:
        raise CaseError(*problems, *warnings)
    return case, warnings
