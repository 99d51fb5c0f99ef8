"""A sweep's inputs and figures, as series over its points."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from downcomer.errors import CaseError
from downcomer.report.key_components import key_components, present
from downcomer.report.tables import Record, Rows, point_rows
from downcomer.report.units import Unit, Units

_WATCHED = {
    "costs.total_USD_per_year": "",
    "trays": "",
    "theoretical_stages": "",
    "real_trays": "",
    "feed_trays.1": "feed tray",
    "reflux_ratio": "",
    "minimum_reflux_ratio": "",
    "reboiler_duty_W": "",
    "steam_flow_mol_s": "",
    "n(R+1)": "",
    "condenser_duty_W": "",
    "hydraulics.flooding_fraction": "share of flood",
    "hydraulics.diameter_m": "diameter",
    "distillate.flow_mol_s": "",
    "distillate_vapor.flow_mol_s": "",
    "side_draws.1.flow_mol_s": "",
    "fitted_efficiency": "",
}


@dataclass(frozen=True)
class Series:
    key: str
    name: str
    unit: Unit
    values: list[Any]
    """By point, in SI. None where the point was not solved."""

    @property
    def known(self) -> list[Any]:
        return [value for value in self.values if value is not None]

    @property
    def numeric(self) -> bool:
        return all(isinstance(value, int | float) and not isinstance(value, bool) for value in self.known)

    @property
    def varies(self) -> bool:
        """By more than the solver's error. A purity is judged by its impurity."""
        low, high = min(self.known), max(self.known)
        return bool(high - low > max(1e-6 * min(abs(high), abs(1 - low)), 1e-12 * abs(high)))

    def repeats(self, other: "Series") -> bool:
        """As a result does the spec that sets it."""
        pairs = zip(self.values, other.values, strict=True)
        return other.numeric and all(a is None or math.isclose(a, b, rel_tol=1e-6) for a, b in pairs)


class Study:
    def __init__(self, record: Record, units: Units) -> None:
        self.rows: Rows = point_rows(record)
        self.statuses = Counter(row["status"] for row in self.rows)
        self._units, self._results = units, [point["result"] for point in record["points"] if point["result"]]
        self.inputs = [
            Series(
                path,
                path,
                replace(units.of_input(path, each["unit"] or ""), form=".5g"),
                [p["values"][path] for p in record["points"]],
            )
            for each in record["vary"]
            for path in [each["path"]]
        ]
        self._varied = {
            f"best.{each['path']}": (f"best {each['path']}", units.of_input(each["path"], each["unit"]))
            for result in self._results[:1]
            for each in result.get("search", {}).get("varied", ())
        }

    def named(self, key: str) -> tuple[str, Unit]:
        """The words and the unit of a column of the points."""
        if found := next((each for each in self.inputs if each.key == key), None):
            return found.name, found.unit
        name, unit = self._varied.get(key) or self._units.of_result(key)
        return _WATCHED.get(key) or name, unit

    def figure(self, key: str) -> Series:
        series = Series(key, *self.named(key), [row.get(key) for row in self.rows])
        if not series.known or not series.numeric:
            raise CaseError(f'name: "{key}" has no numbers to draw; give one of .plots, or a numeric column of .points')
        return series

    def _purities(self) -> list[str]:
        """Of a binary's light component in both products, or else of the key that is an impurity in each."""
        if len(names := present(self._results[0])) < 2:
            return []
        light, heavy = key_components(self._results[0])
        return [f"distillate.mole_fractions.{heavy if len(names) > 2 else light}", f"bottoms.mole_fractions.{light}"]

    def figures(self) -> list[Series]:
        """Those that change from point to point, the objective first. With one solved point, all."""
        if not self._results:
            return []
        keys = [*_WATCHED, *self._varied, *self._purities()]
        if self._results[0].get("objective", {}).get("name") in keys:
            keys.insert(0, self._results[0]["objective"]["name"])
        found = [self.figure(key) for key in dict.fromkeys(keys) if any(row.get(key) for row in self.rows)]
        found = [each for each in found if not any(map(each.repeats, self.inputs))]
        return [each for each in found if each.varies] or found
