"""Bring a raw case's keys and component names to one spelling, and report those that mean nothing."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from downcomer.case.schema import BY_COMPONENT, LISTS, TABLES, Case, Table
from downcomer.case.values import show, squeezed
from downcomer.thermo.databank import Component
from downcomer.thermo.names import find_component

MAX_COMPONENTS = 50
MAX_ENTRIES = 200
"""In any one list of tables, and keys in any one table."""

# Keys of column simulation that users will try, and that would otherwise get a misleading suggestion.
_NOT_AVAILABLE = {"sweep", "optimize.vary", "specs.reflux_factor", "thermo.table", "pumparounds"}
_OTHER_WORDS = {"stages": "trays", "stage": "tray", "composition": "mole_fractions", "rate": "flow", "name": "title"}


class Normalizer:
    """Collects problems in place of raising, so that a user sees them all at once."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self.components: dict[str, Component | None] = {}
        """By the case's own names. None where a name is unknown."""

    def case(self, raw: Mapping[Any, Any]) -> dict[str, Any]:
        case = self._known_keys(raw, Case, "")
        if "components" in case:
            case["components"] = self._component_list(case["components"])
        for key, entry in case.items():
            if key in TABLES:
                case[key] = self._table(entry, TABLES[key], key)
            elif key in LISTS:
                case[key] = self._list(entry, LISTS[key], key)
        return {key: entry for key, entry in case.items() if entry is not None}

    def _list(self, raw: Any, table: type[Table], path: str) -> list[Any] | None:
        entries = [raw] if isinstance(raw, Mapping) else raw
        if not isinstance(entries, list | tuple) or not all(isinstance(entry, Mapping) for entry in entries):
            self.problems.append(f"{path}: {show(raw)} is not a list of tables; start each with a line [[{path}]]")
            return None
        if len(entries) > MAX_ENTRIES:
            self.problems.append(f"{path}: {len(entries)} entries are more than the limit of {MAX_ENTRIES}")
            return None
        return [self._table(entry, table, f"{path}.{number}") for number, entry in enumerate(entries, 1)]

    def _table(self, raw: Any, table: type[Table], path: str) -> dict[str, Any] | None:
        if not isinstance(raw, Mapping):
            self.problems.append(f"{path}: {show(raw)} is not a table; put its keys under a line [{path}]")
            return None
        known = self._known_keys(raw, table, f"{path}.")
        for key, entry in known.items():
            if key in BY_COMPONENT and isinstance(entry, Mapping):
                known[key] = self._by_component(entry, f"{path}.{key}")
        return known

    def _known_keys(self, raw: Mapping[Any, Any], table: type[Table], prefix: str) -> dict[str, Any]:
        spellings = {squeezed(key): key for key in table.model_fields}
        known: dict[str, Any] = {}
        misspelled: dict[str, Any] = {}
        for typed, entry in self._items(raw, prefix.rstrip(".") or "the case"):
            if (key := spellings.get(squeezed(typed))) is None:
                meant, advice = _advice(typed, spellings, prefix)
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
        return [(str(key)[:100], entry.tolist() if hasattr(entry, "tolist") else entry) for key, entry in raw.items()]

    def _component_list(self, raw: Any) -> list[str] | None:
        if not isinstance(raw, list | tuple) or not all(isinstance(name, str) for name in raw) or len(raw) < 2:
            self.problems.append('components: list two or more names in quotes, as in ["ethanol", "water"]')
            return None
        if len(raw) > MAX_COMPONENTS:
            self.problems.append(f"components: {len(raw)} are more than the limit of {MAX_COMPONENTS}")
            return None
        for name in (typed.strip()[:100] for typed in raw):
            try:
                component = find_component(name)
            except ValueError as error:
                self.problems.append(f"components: {error}")
                self.components[name] = None
                continue
            if twin := next((other for other, known in self.components.items() if known is component), None):
                self.problems.append(f'components: "{twin}" and "{name}" are both {component.name}; drop one')
            self.components[name] = component
        return list(self.components)

    def _by_component(self, raw: Mapping[Any, Any], path: str) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for typed, entry in self._items(raw, path):
            name = self._listed_name(typed)
            if name is None and self.components and all(self.components.values()):
                close = get_close_matches(typed, self.components, n=1)
                advice = f'did you mean "{close[0]}"?' if close else f"they are {', '.join(self.components)}"
                self.problems.append(f'{path}: "{typed}" is not one of the case\'s components; {advice}')
            elif name in named:
                self.problems.append(f"{path}: {name} is given twice; drop one")
            named[name or typed] = entry
        return named

    def _listed_name(self, typed: str) -> str | None:
        """The case's own name for a component that is named again in another way."""
        for name in self.components:
            if squeezed(name) == squeezed(typed):
                return name
        try:
            component = find_component(typed)
        except ValueError:
            return None
        return next((name for name, known in self.components.items() if known is component), None)


def _advice(typed: str, spellings: dict[str, str], prefix: str) -> tuple[str | None, str]:
    """The key of this table that was probably meant, if any, and what to tell the user."""
    word = squeezed(typed)
    if prefix + typed.lower() in _NOT_AVAILABLE:
        return None, "not available in this version; drop it"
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
