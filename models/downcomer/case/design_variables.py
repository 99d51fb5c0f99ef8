"""Bring [optimize.vary] and the limits to one spelling, and give all that they leave free a value to start from.

A spec that has a limit is free within it. As many of those as the column needs are written into [specs], so that the
case is always one column that could be simulated.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from downcomer.case import values
from downcomer.case.limits import FIGURES, is_spec, read_limit, spec_path
from downcomer.case.paths import Components, Path, Quantity, Tables, flattened, resolve
from downcomer.case.rules import Draft, readable
from downcomer.case.schema import COMPUTED, SUMMABLE
from downcomer.case.spec_rules import degrees_of_freedom, given_specs
from downcomer.case.study_options import MAX, MIN, SIDE_WORDS, is_fixed, sense_in

_MOVABLE = ("feeds", "side_draws", "side_duties", "pumparounds")
_ENDS = SIDE_WORDS | {"from", "to"}


def _range(path: Path, raw: Any, tables: Tables) -> tuple[Quantity, Quantity]:
    if isinstance(raw, Mapping):
        ends = {values.squeezed(str(key)): entry for key, entry in raw.items()}
        raw = [ends.pop(key) for key in ("min", "from", "max", "to") if key in ends] + list(ends.values())
    if not isinstance(raw, list | tuple) or len(raw) != 2:
        raise ValueError('give its lowest and then its highest value, as in ["20 degC", "75 degC"]')
    low, high = (path.quantity(tables, entry) for entry in raw)
    if low.unit != high.unit:
        raise ValueError("one end is by mass and the other in moles; give both in one way")
    if low.value > high.value:
        raise ValueError("the lowest value comes first; swap them")
    if path.steps[0] == "optimize" or (isinstance(low.value, int) and path.steps[0] not in (*_MOVABLE, "column")):
        raise ValueError("the search cannot choose that; compare its values with `downcomer sweep`")
    return low, high


def _place(path: Path) -> object:
    return path.steps[:-1] if path.steps[0] == "side_draws" else path.key.partition("_")[0]


def _clash(first: Path, second: Path, binary: bool) -> bool:
    """Whether two specs say the same thing, by the overall balance or by a binary's boiling point."""
    keys = {first.key.replace("to_feed", "flow"), second.key.replace("to_feed", "flow")}
    if keys == {"distillate_recovery", "bottoms_recovery"}:
        return first.within == second.within
    composition = ("_fraction", "_temperature") if binary else ("_fraction",)
    purities = all(key.endswith(composition) for key in keys) and (binary or first.within == second.within)
    flows = keys <= {"distillate_flow", "bottoms_flow"}
    return flows or (_place(first) == _place(second) and purities and first.key != "tray_temperature")


class DesignVariables:
    """Collects problems in place of raising. `tables` is the case's, normalized, and is replaced as it is changed."""

    def __init__(self, tables: Tables, components: Components) -> None:
        self.tables, self.components = tables, components
        self.problems: list[str] = []
        self._ranges: dict[Path, tuple[Quantity, Quantity]] = {}
        self._limits: dict[str, dict[str, Any]] = {}
        self._varied: set[str] = set()
        self._options = dict(tables.get("optimize") or {})

    def _entries(self, key: str) -> dict[str, Any]:
        raw = self._options.get(key)
        return flattened(raw, _ENDS) if isinstance(raw, Mapping) else {}

    def _add_limit(self, path: str, bounds: dict[str, Any]) -> None:
        if bounds.keys() & self._limits.get(path, {}).keys():
            raise ValueError("it has two bounds on one side; drop one")
        self._limits[path] = self._limits.get(path, {}) | bounds

    def _read_range(self, typed: str, raw: Any) -> None:
        path = resolve(typed, self.tables, self.components)
        low, high = _range(path, raw, self.tables)
        if path.key == "reflux_factor":
            raise ValueError("`optimize` chooses the reflux itself; bound specs.reflux_ratio, or drop this")
        if isinstance(low.value, int) and is_fixed(self._options.get("trays")):
            raise ValueError('with optimize.trays = "fixed" no tray moves; drop one of the two')
        self._varied.add(str(path))
        if str(path) == "column.trays":
            if self._options.setdefault("trays", [low.value, high.value]) != [low.value, high.value]:
                raise ValueError("optimize.trays gives that range already; drop one")
        elif is_spec(path) and (path.steps[0] != "steam" or Draft(self.tables, {}, "").reboiler == "none"):
            self._add_limit(str(path), {MIN: low.written, MAX: high.written})
        elif path in self._ranges:
            raise ValueError("it is given twice; drop one")
        else:
            self._ranges[path] = low, high

    def _read_sense(self) -> None:
        if (sense := readable(sense_in, self._options.get("objective"))) is None:
            return
        try:
            if (path := str(resolve(sense.path, self.tables, self.components))) not in {*self._varied, *self._limits}:
                raise ValueError(
                    f'{path} is not free; give its range under [optimize.vary], as in "{path}" = [low, high]'
                )
            self._options["objective"] = {sense.way: path}
        except ValueError as error:
            self.problems.append(f"optimize.objective.{sense.way}: {error}")

    def read(self, spec_bounds: Mapping[str, Any]) -> None:
        for typed, raw in self._entries("vary").items():
            try:
                self._read_range(typed, raw)
            except ValueError as error:
                self.problems.append(f'optimize.vary."{typed}": {error}')
        limits = [(f'optimize.limits."{typed}"', typed, raw) for typed, raw in self._entries("limits").items()]
        for place, typed, raw in limits + [(typed, typed, raw) for typed, raw in spec_bounds.items()]:
            try:
                self._add_limit(*read_limit(typed, raw, self.tables, self.components))
            except ValueError as error:
                self.problems.append(f"{place}: {error}")
        self._read_sense()

    def _start(self, path: Path, low: Quantity, high: Quantity, otherwise: float) -> Quantity:
        """The case's own value if it is within the range."""
        given = readable(lambda raw: path.quantity(self.tables, raw), raw) if (raw := path.get(self.tables)) else None
        value = given.value if given and given.unit == low.unit else otherwise
        return Quantity(min(max(value, low.value), high.value), low.unit)

    def _free_the_rest(self) -> None:
        """A side draw with no tray may take any. A limit on flooding sizes a column that nothing else does."""
        for number, draw in enumerate(self.tables.get("side_draws") or (), 1):
            if "tray" not in draw and not is_fixed(self._options.get("trays")):
                path = resolve(f"side_draws.{number}.tray", self.tables, self.components)
                self._ranges.setdefault(path, (Quantity(1), Quantity(values.MAX_TRAYS)))
        sizing = [resolve(f"trays.{key}", self.tables, self.components) for key in ("flooding", "diameter")]
        sized = "sizing" in self.tables or any(path in self._ranges or path.get(self.tables) for path in sizing)
        if (most := self._limits.get("flooding", {}).get(MAX)) and not sized:
            self.tables = sizing[0].put(self.tables, min(most, 1.0))

    def _count_pressure_drop(self) -> None:
        """Trays that the case describes have a drop, unless it states another."""
        column = self.tables.get("column")
        if not isinstance(column, Mapping) or "trays" not in self.tables or "tray_pressure_drop" in column:
            return
        sections = [column, *(self.tables.get("sections") or ())]
        if not any("hetp" in each or "vortex" in str(each.get("efficiency")).lower() for each in sections):
            self.tables = self.tables | {"column": {**column, "tray_pressure_drop": COMPUTED}}

    def _limited_specs(self) -> Iterator[tuple[Path, dict[str, Any]]]:
        """Those that the column could be given. A side draw that has its flow takes none."""
        draft = Draft(self.tables, {}, "")
        tables = ["specs", *(path for path, draw in draft.entries("side_draws") if "flow" not in draw)]
        tables += ["steam"] * (draft.reboiler == "none")
        for limited, bounds in self._limits.items():
            if (typed := spec_path(limited)).startswith(tuple(f"{table}." for table in tables)):
                yield resolve(typed, self.tables, self.components), bounds

    def _choose_specs(self) -> None:
        """The objective comes first. Then purities and recoveries, one on each product: the likeliest to bind."""
        starts = {}
        for path, bounds in list(self._limited_specs()):
            ends = [Quantity.of(bounds.get(side)) for side in (MIN, MAX)]
            low, high = (
                end or Quantity(far, (ends[0] or ends[1] or Quantity(0)).unit)
                for end, far in zip(ends, (-1e300, 1e300), strict=True)
            )
            middle = (low.value + high.value) / 2 if all(ends) else low.value if ends[0] else high.value
            starts[path] = self._start(path, low, high, middle)
            self.tables = path.dropped(self.tables)
        draft = Draft(self.tables, dict(self.components), "optimize")
        chosen: list[Path] = []
        for typed in given_specs(draft):
            with suppress(ValueError):
                chosen.append(resolve(typed, self.tables, self.components))

        sought = (sense := readable(sense_in, self._options.get("objective"))) and sense.path

        def rank(path: Path) -> tuple[bool, ...]:
            return (
                str(path) != sought,
                path.key in FIGURES,
                path.key not in SUMMABLE,
                _place(path) in map(_place, chosen),
            )

        for _ in range(len(degrees_of_freedom(draft)) - len(given_specs(draft))):
            binary = len(self.components) == 2
            if usable := [p for p in starts if p not in chosen and not any(_clash(p, c, binary) for c in chosen)]:
                chosen.append(best := min(usable, key=rank))
                self.tables = best.put(self.tables, starts[best].written)

    def start(self) -> None:
        """For `optimize` alone."""
        self._count_pressure_drop()
        self._free_the_rest()
        for path, (low, high) in self._ranges.items():
            whole = isinstance(low.value, int)
            if not whole or path.steps[0] != "feeds":
                start = self._start(path, low, high, low.value if whole else (low.value + high.value) / 2)
                self.tables = path.put(self.tables, start.written)
        self._choose_specs()

    def finished(self) -> Tables:
        read = {
            "vary": {str(path): [end.written for end in ends] for path, ends in self._ranges.items()},
            "limits": self._limits,
        }
        options = {
            key: entry for key, entry in self._options.items() if key not in read or not isinstance(entry, Mapping)
        }
        options |= {key: entry for key, entry in read.items() if entry}
        return self.tables | {"optimize": options} if options or "optimize" in self.tables else self.tables
