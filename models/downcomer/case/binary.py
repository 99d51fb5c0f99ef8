"""The input of `vle` and `fit`: two components, a pressure, and perhaps a case's [thermo] and a measured table."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from downcomer.case import values
from downcomer.case.keys import listed_name
from downcomer.case.load import load_chemistry, read_source
from downcomer.case.schema import Chemistry
from downcomer.case.thermo_options import Points
from downcomer.case.vle_table import read_vle_table
from downcomer.errors import CaseError
from downcomer.thermo.maths import ATMOSPHERE


@dataclass(frozen=True)
class Binary:
    chemistry: Chemistry
    names: tuple[str, ...]
    pressure: float
    measured: Points | None
    warnings: list[str]


def _lent(case: object, pressure: float) -> tuple[Chemistry, list[str]]:
    raw, folder, warnings = read_source(case)
    kept = {key: entry for key, entry in raw.items() if values.squeezed(str(key)) in ("components", "thermo")}
    chemistry, more = load_chemistry(kept, folder, pressure)
    return chemistry, warnings + more


def _from_case(lent: Chemistry, typed: tuple[str, ...], model: object) -> tuple[list[str], dict[str, Any], list[str]]:
    """The case's own names for the two, what its [thermo] holds for them, and warnings."""
    known = {name: lent.component(name).cas for name in lent.components}
    names = [listed_name(name, known) or name for name in typed]
    thermo, warnings = lent.to_mapping()["thermo"], []
    thermo["model"] = lent.thermo.stated_model
    thermo["pairs"] = [pair for pair in thermo.get("pairs", ()) if set(pair["components"]) == set(names)]
    for key in ("components", "alpha"):
        thermo[key] = {name: entry for name, entry in thermo.get(key, {}).items() if name in names} or None
    if "table" in thermo and set(names) != set(lent.components):
        raise CaseError(f"case: its table is for {' and '.join(lent.components)}; name those, or leave the case out")
    if "table" in thermo and names[0] != lent.components[0]:
        thermo["table"] |= {key: [1 - share for share in thermo["table"][key]] for key in "xy"}
    if model is not None and values.squeezed(str(model)) != values.squeezed(thermo["model"] or str(model)):
        if thermo["pairs"]:
            warnings.append(f'The case\'s own pair is for "{thermo["model"]}", so it was not used.')
        thermo = {key: thermo.get(key) for key in ("data", "components")}
    return names, thermo, warnings


def load_binary(
    typed: tuple[str, str], pressure: object, *, model: object, data: object, table: object, case: object
) -> Binary:
    """With no `pressure`, it is the mean of the table's."""
    try:
        stated = None if pressure is None else values.pressure(pressure)
    except ValueError as error:
        raise CaseError(f"pressure: {error}") from None
    if not isinstance(table, str | os.PathLike | None):
        raise CaseError(f"table: give the path of a CSV file, not {type(table).__name__}")
    names, thermo, warnings = list(typed), dict[str, Any](), list[str]()
    if case is not None and all(isinstance(name, str) for name in typed):
        lent, warnings = _lent(case, stated or ATMOSPHERE)
        names, thermo, more = _from_case(lent, typed, model)
        warnings += more
    thermo |= {key: entry for key, entry in (("model", model), ("data", data)) if entry is not None}
    as_model = table is not None and values.squeezed(str(model)) == "table"
    if as_model:
        thermo["table"] = table
    chemistry, more = load_chemistry({"components": names, "thermo": thermo}, Path(), stated or ATMOSPHERE)
    measured = chemistry.thermo.table if isinstance(chemistry.thermo.table, Points) else None
    if table is not None and not as_model:
        measured, of_table = read_vle_table(Path(table), chemistry, chemistry.components, stated or ATMOSPHERE)
        more += of_table
    if stated is None and not (measured and measured.pressure):
        raise CaseError('pressure: missing; give that of the measurements, as in --pressure "1 atm"')
    mean = stated or float(np.mean(measured.pressure if measured and measured.pressure else 0))
    return Binary(chemistry, chemistry.components, mean, measured, warnings + more)
