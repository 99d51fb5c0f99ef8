"""Bring a raw case's keys and component names to one spelling, and report those that mean nothing."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from downcomer.case.components import databank_entry
from downcomer.case.cost_options import SUBTABLES, CurveOptions
from downcomer.case.fields import Table
from downcomer.case.schema import BY_COMPONENT, DRAW_SPECS, LISTS, SUMMABLE, TABLES, Case
from downcomer.case.study_options import bounds_in
from downcomer.case.thermo_options import OwnComponent, PairOptions, ThermoOptions
from downcomer.case.tray_options import by_section
from downcomer.case.values import show, squeezed
from downcomer.thermo.names import find_component

MAX_COMPONENTS = 50
MAX_ENTRIES = 200
"""In any one list of tables, and keys in any one table."""
_LONGEST_KEY = 400
"""Characters: enough for a sum of many components."""

_OTHER_WORDS = {"stages": "trays", "stage": "tray", "composition": "mole_fractions", "rate": "flow", "name": "title"}
_OTHER_WORDS |= {"molecularweight": "molar_mass", "mw": "molar_mass", "omega": "acentric_factor"}
_OTHER_WORDS |= {"tc": "critical_temperature", "pc": "critical_pressure", "tb": "boiling_point"}
_OTHER_WORDS |= {"antoine": "vapor_pressure", "cp": "ideal_gas_heat_capacity", "latentheat": "heat_of_vaporization"}
_OTHER_WORDS |= {f"{letter}{order}": f"energy_{order}" for letter in "ab" for order in (12, 21)}


def _keys(table: type[Table]) -> list[str]:
    return [field.alias or key for key, field in table.model_fields.items()]


class Normalizer:
    """Collects problems in place of raising, so that a user sees them all at once."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self.components: dict[str, str | None] = {}
        """By the case's own names, the CAS number. One of the user's own has its name, and an unknown one None."""
        self.bounds: dict[str, Any] = {}
        """The specs that are bounds, by their paths."""

    def case(self, raw: Mapping[Any, Any], *, keep_bounds: bool = False) -> dict[str, Any]:
        """Bounds are taken out of [specs], unless they are to be kept for another reading."""
        case = self._known_keys(raw, Case, "")
        thermo = case["thermo"] = self._table(case.get("thermo", {}), ThermoOptions, "thermo", named=False) or {}
        own = self._own_components(thermo.pop("components", {}))
        if "components" in case:
            case["components"] = self._component_list(case["components"], own)
        for key, entry in case.items():
            if key == "thermo":
                case[key] = self._thermo(entry, own)
            elif key == "specs" and isinstance(entry, Mapping):
                case[key] = self._specs(entry, keep_bounds)
            elif key == "costs":
                case[key] = self._costs(entry)
            elif key in TABLES:
                case[key] = self._table(entry, TABLES[key], key)
            elif key in LISTS:
                case[key] = self._list(entry, LISTS[key], key)
        for number, draw in enumerate(() if keep_bounds else case.get("side_draws") or (), 1):
            draw |= self._exact({key: draw.pop(key) for key in DRAW_SPECS if key in draw}, f"side_draws.{number}")
        if case.get("total_reflux") and not keep_bounds:
            case["total_reflux"] = self._exact(case["total_reflux"], "total_reflux")
        return {key: entry for key, entry in case.items() if entry is not None}

    @staticmethod
    def holds_bound(raw: Any) -> bool:
        return bool(bounds_in(raw) or (isinstance(raw, Mapping) and any(map(bounds_in, raw.values()))))

    def _exact(self, specs: dict[str, Any], path: str) -> dict[str, Any]:
        """Those that are no bounds. The bounds are noted."""
        exact = {}
        for key, entry in specs.items():
            if not self.holds_bound(entry):
                exact[key] = entry
            elif bounds_in(entry):
                self.bounds[f"{path}.{key}"] = entry
            else:
                self.bounds |= {f"{path}.{key}.{name}": each for name, each in entry.items() if bounds_in(each)}
                if rest := {name: each for name, each in entry.items() if not bounds_in(each)}:
                    exact[key] = rest
        return exact

    def _specs(self, raw: Mapping[Any, Any], keep_bounds: bool) -> dict[str, Any] | None:
        given = dict(self._items(raw, "specs"))
        specs = self._table(self._exact(given, "specs"), TABLES["specs"], "specs") or {}
        return specs | {key: entry for key, entry in given.items() if keep_bounds and self.holds_bound(entry)}

    def _costs(self, raw: Any) -> dict[str, Any] | None:
        costs = self._table(raw, TABLES["costs"], "costs")
        for key, entry in (costs or {}).items():
            if costs and key in SUBTABLES and (isinstance(entry, Mapping) or SUBTABLES[key] is CurveOptions):
                costs[key] = self._table(entry, SUBTABLES[key], f"costs.{key}")
        return costs

    def _own_components(self, raw: Any) -> dict[str, dict[str, Any]]:
        if not isinstance(raw, Mapping) or not all(isinstance(entry, Mapping) for entry in raw.values()):
            self.problems.append(
                'thermo.components: put each one\'s data under a line such as [thermo.components."my solvent"]. '
                "The list of names belongs at the top of the file, before the first table"
            )
            return {}
        return {
            name.strip(): self._table(entry, OwnComponent, f"thermo.components.{name}") or {}
            for name, entry in self._items(raw, "thermo.components")
        }

    def _thermo(self, thermo: dict[str, Any], own: dict[str, dict[str, Any]]) -> dict[str, Any]:
        """The keys that name components, once those are known."""
        if own:
            thermo["components"] = self._by_component(own, "thermo.components")
        if "pairs" in thermo:
            thermo["pairs"] = self._list(thermo["pairs"], PairOptions, "thermo.pairs")
        for number, pair in enumerate(thermo.get("pairs") or (), 1):
            if isinstance(names := pair.get("components"), list | tuple) and all(isinstance(n, str) for n in names):
                pair["components"] = [self._known_name(name, f"thermo.pairs.{number}.components") for name in names[:3]]
        return self._named(thermo, "thermo")

    def _list(self, raw: Any, table: type[Table], path: str) -> list[Any] | None:
        entries = [raw] if isinstance(raw, Mapping) else raw
        if not isinstance(entries, list | tuple) or not all(isinstance(entry, Mapping) for entry in entries):
            self.problems.append(f"{path}: {show(raw)} is not a list of tables; start each with a line [[{path}]]")
            return None
        if len(entries) > MAX_ENTRIES:
            self.problems.append(f"{path}: {len(entries)} entries are more than the limit of {MAX_ENTRIES}")
            return None
        return [self._table(entry, table, f"{path}.{number}") for number, entry in enumerate(entries, 1)]

    def _table(self, raw: Any, table: type[Table], path: str, named: bool = True) -> dict[str, Any] | None:
        if not isinstance(raw, Mapping):
            advice = "their number belongs under [column]" if path == "trays" else f"put its keys under a line [{path}]"
            self.problems.append(f"{path}: {show(raw)} is not a table; {advice}")
            return None
        known = self._known_keys(raw, table, f"{path}.")
        return self._named(known, path) if named else known

    def _named(self, known: dict[str, Any], path: str) -> dict[str, Any]:
        for key, entry in known.items():
            if key in BY_COMPONENT and isinstance(entry, Mapping):
                known[key] = self._by_component(entry, f"{path}.{key}", sums=key in SUMMABLE)
            elif key == "efficiency":
                known[key] = self._efficiency(entry, f"{path}.{key}")
        return known

    def _efficiency(self, raw: Any, path: str) -> Any:
        if by_section(raw):
            return {
                key: entry if by_section(entry) else self._efficiency(entry, f"{path}.{key}")
                for key, entry in self._items(raw, path)
            }
        return self._by_component(raw, path) if isinstance(raw, Mapping) else raw

    def _known_keys(self, raw: Mapping[Any, Any], table: type[Table], prefix: str) -> dict[str, Any]:
        spellings = {squeezed(key): key for key in _keys(table)}
        known: dict[str, Any] = {}
        misspelled: dict[str, Any] = {}
        for typed, entry in self._items(raw, prefix.rstrip(".") or "the case"):
            if (key := spellings.get(squeezed(typed))) is None:
                meant, advice = _advice(typed, spellings)
                self.problems.append(f"{prefix}{typed}: {advice}")
                if meant:  # so that the same slip is not reported again as a missing key
                    misspelled[meant] = entry
            elif key in known:
                self.problems.append(f"{prefix}{key}: given twice, once as {typed}; drop one")
            elif entry is not None:
                known[key] = entry
        return misspelled | known

    def _items(self, raw: Mapping[Any, Any], path: str) -> list[tuple[str, Any]]:
        if len(raw) > MAX_ENTRIES:
            self.problems.append(f"{path}: {len(raw)} keys are more than the limit of {MAX_ENTRIES}")
            return []
        return [
            (str(key)[:_LONGEST_KEY], entry.tolist() if hasattr(entry, "tolist") else entry)
            for key, entry in raw.items()
        ]

    def _component_list(self, raw: Any, own: Mapping[str, Mapping[str, Any]]) -> list[str] | None:
        if not isinstance(raw, list | tuple) or not all(isinstance(name, str) for name in raw) or len(raw) < 2:
            self.problems.append('components: list two or more names in quotes, as in ["ethanol", "water"]')
            return None
        if len(raw) > MAX_COMPONENTS:
            self.problems.append(f"components: {len(raw)} are more than the limit of {MAX_COMPONENTS}")
            return None
        own_data = {squeezed(name): data for name, data in own.items()}
        for name in (typed.strip()[:100] for typed in raw):
            try:
                data = own_data.get(squeezed(name))
                found = find_component(name) if data is None else databank_entry(name, data.keys())
            except ValueError as error:
                self.problems.append(f"components: {error}")
                self.components[name] = None
                continue
            identity = found.cas if found else squeezed(name)
            if twin := next((other for other, known in self.components.items() if known == identity), None):
                self.problems.append(
                    f'components: "{twin}" and "{name}" are both {found.name if found else twin}; drop one'
                )
            self.components[name] = identity
        return list(self.components)

    def _by_component(self, raw: Mapping[Any, Any], path: str, *, sums: bool = False) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for typed, entry in self._items(raw, path):
            if (name := self._known_sum(typed, path) if sums else self._known_name(typed, path)) in named:
                self.problems.append(f"{path}: {name} is given twice; drop one")
            named[name] = entry
        return named

    def _known_sum(self, typed: str, path: str) -> str:
        names = [self._known_name(term, path) for term in terms_of_sum(typed, self.components)]
        if len(set(names)) < len(names):
            self.problems.append(f'{path}: "{typed}" counts a component twice; name each once')
        elif len(names) > 1 and set(names) == set(self.components) and not path.endswith("recovery"):
            self.problems.append(f'{path}: "{typed}" is all the components, which always add up to 1; leave one out')
        return " + ".join(names)

    def _known_name(self, typed: str, path: str) -> str:
        name = listed_name(typed, self.components)
        if name is None and self.components and all(self.components.values()):
            close = get_close_matches(typed, self.components, n=1)
            advice = f'did you mean "{close[0]}"?' if close else f"they are {', '.join(self.components)}"
            self.problems.append(f'{path}: "{typed}" is not one of the case\'s components; {advice}')
        return name or typed


def terms_of_sum(typed: str, components: Mapping[str, str | None]) -> list[str]:
    """As in "n-butane + n-pentane". The plus of a name such as "C6+" or "(+)-limonene" joins nothing."""
    if squeezed(typed) in map(squeezed, components):
        return [typed]
    return [term.strip() for term in re.split(r"\s\+\s" if " + " in typed else r"(?<=[^(])\+(?=[^)])", typed)]


def listed_name(typed: str, components: Mapping[str, str | None]) -> str | None:
    """The case's own name for a component that is named again in another way. `components` has their CAS numbers."""
    for name in components:
        if squeezed(name) == squeezed(typed):
            return name
    try:
        component = find_component(typed)
    except ValueError:
        return None
    return next((name for name, cas in components.items() if cas == component.cas), None)


def _advice(typed: str, spellings: dict[str, str]) -> tuple[str | None, str]:
    """The key of this table that was probably meant, if any, and what to tell the user."""
    word = squeezed(typed)
    homes = [f"under [{name}]" for name, table in TABLES.items() if word in map(squeezed, table.model_fields)]
    homes += [f"under [[{name}]]" for name, table in LISTS.items() if word in map(squeezed, table.model_fields)]
    if word in map(squeezed, Case.model_fields):
        homes.append("at the top of the file, before the first table")
    close = get_close_matches(squeezed(_OTHER_WORDS.get(word, word)), spellings, n=1, cutoff=0.8 if homes else 0.6)
    if close:
        return spellings[close[0]], f"unknown key; did you mean {spellings[close[0]]}?"
    if homes:
        return None, f"unknown key here; it belongs {' or '.join(homes)}"
    return None, f"unknown key; the keys here are {', '.join(spellings.values())}"
