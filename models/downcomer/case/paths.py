"""One input of a case, named by its path, as in "feeds.1.temperature". Lists count from 1."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from downcomer.case import values
from downcomer.case.fields import Table
from downcomer.case.keys import listed_name, terms_of_sum
from downcomer.case.schema import BY_COMPONENT, COMPOSITIONS, LISTS, SUMMABLE, TABLES, Case
from downcomer.case.tray_options import SECTIONS

Step: TypeAlias = str | int
Tables: TypeAlias = dict[str, Any]
Components: TypeAlias = Mapping[str, str | None]

# Keys of one table that say the same thing, so that setting one drops the others.
_RIVALS = (
    {"temperature", "vapor_fraction", "q"},
    set(COMPOSITIONS),
    {"reflux_subcooling", "reflux_temperature"},
    {"duty", "return_temperature"},
    {"diameter", "flooding"},
)
_NO_INPUTS = ("components", "sweep", "optimize.vary", "optimize.limits")


class Quantity(NamedTuple):
    """In SI units. A tray number is an int."""

    value: float
    unit: str = ""

    @classmethod
    def of(cls, dumped: Any) -> "Quantity | None":
        """From a value as a case dumps it. None if that is no number."""
        if isinstance(dumped, int | float) and not isinstance(dumped, bool):
            return cls(dumped)
        number, _, unit = dumped.partition(" ") if isinstance(dumped, str) else ("", "", "")
        try:
            return cls(float(number), unit) if unit else None
        except ValueError:
            return None

    @property
    def written(self) -> float | str:
        return f"{float(self.value)!r} {self.unit}" if self.unit else self.value


@cache
def _adapter(table: type[Table], name: str) -> TypeAdapter[Any]:
    field = table.model_fields[name]
    kind: Any = Annotated[(field.annotation, *field.metadata)] if field.metadata else field.annotation
    return TypeAdapter(kind)


def _inner_table(annotation: Any, holder: Any = None) -> tuple[type[Table], Any] | None:
    """The table that a key holds, if any, and whether it holds them in a tuple or a dict."""
    if isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, Table):
        return annotation, holder
    holder = get_origin(annotation) if get_origin(annotation) in (tuple, dict) else holder
    return next(filter(None, (_inner_table(each, holder) for each in get_args(annotation))), None)


def _child(node: Any, step: Step) -> Any:
    if isinstance(node, Mapping):
        return next(
            (entry for key, entry in node.items() if values.squeezed(str(key)) == values.squeezed(str(step))), None
        )
    return node[step] if isinstance(node, list | tuple) and isinstance(step, int) and step < len(node) else None


def _changed(node: Any, steps: Sequence[Step], change: Callable[[Any], Any]) -> Any:
    """A copy with `change` applied at the end of the steps. What is off the way is shared."""
    if not steps:
        return change(node)
    changed = _changed(_child(node, steps[0]), steps[1:], change)
    if isinstance(step := steps[0], int):
        return [*node[:step], changed, *node[step + 1 :]]
    kept = {key: entry for key, entry in (node or {}).items() if values.squeezed(str(key)) != values.squeezed(step)}
    return (dict(node) if node and step in node else kept) | {step: changed}


def _with_share(fractions: Any, basis: str, name: str, raw: Any) -> dict[str, float]:
    """The other components keep their proportions."""
    share, others = values.share(raw, basis=basis), values.composition(basis)(fractions)
    if not (rest := sum(value for key, value in others.items() if key != name)):
        raise ValueError(f"the feed is pure {name}; give it some of the component that is to make up the rest")
    return {key: value * (1 - share) / rest for key, value in others.items()} | {name: share}


@dataclass(frozen=True)
class Path:
    steps: tuple[Step, ...]
    """To a key of a table."""
    table: type[Table]
    within: tuple[Step, ...] = ()
    """On into that key's value."""

    def __str__(self) -> str:
        return ".".join(str(step + 1 if isinstance(step, int) else step) for step in (*self.steps, *self.within))

    @property
    def key(self) -> str:
        return str(self.steps[-1])

    def get(self, tables: Tables) -> Any:
        """As it stands there; None if it does not."""
        node: Any = tables
        for step in (*self.steps, *self.within):
            node = _child(node, step)
        return node

    def put(self, tables: Tables, raw: Any) -> Tables:
        """A copy with this input set. Raises ValueError."""

        def change(given: Any) -> Tables:
            table: Tables = dict(given) if isinstance(given, Mapping) else {"price": given} if given else {}
            old = table.get(self.key)
            if self.key in COMPOSITIONS and self.within:
                return table | {self.key: _with_share(old, self.key.split("_")[-2], str(self.within[0]), raw)}
            if self.key == "tray_temperature" and old:
                old = {str(tray): f"{T!r} K" for tray, T in values.tray_temperatures(old).items()}
            rivals = next((group for group in _RIVALS if self.key in group and self.steps[0] != "costs"), set[str]())
            kept = {key: entry for key, entry in table.items() if key not in rivals}
            return kept | {self.key: _changed(old, self.within, lambda _: raw)}

        changed: Tables = _changed(tables, self.steps[:-1], change)
        return changed

    def dropped(self, tables: Tables) -> Tables:
        """A copy without this input, which is a spec."""
        if self.get(tables) is None:
            return tables

        def without(table: Tables) -> Tables:
            held = table[self.key] if self.within else {}
            rest = {key: entry for key, entry in held.items() if str(key) != self.within[0]}
            return {key: entry for key, entry in table.items() if key != self.key} | ({self.key: rest} if rest else {})

        changed: Tables = _changed(tables, self.steps[:-1], without)
        return changed

    def rivals(self, other: "Path") -> bool:
        """Whether setting one of the two drops the other."""
        keys = {self.key, other.key}
        same_table = self.steps[:-1] == other.steps[:-1] and self.steps[0] != "costs"
        return same_table and len(keys) == 2 and any(keys <= group for group in _RIVALS)

    def dumped(self, tables: Tables, raw: Any) -> Any:
        """A value for this input as a case dumps it, in SI units. Raises ValueError with the fix."""
        whole = Path(self.steps, self.table).get(self.put(tables, raw))
        adapter = _adapter(self.table, self.key)
        try:
            node = adapter.dump_python(adapter.validate_python(whole), mode="json", exclude_none=True)
        except ValidationError as invalid:
            error = invalid.errors()[0]
            raise ValueError(str(error.get("ctx", {}).get("error", error["msg"]))) from None
        for step in self.within:
            node = _child(node, step)
        return node

    def quantity(self, tables: Tables, raw: Any) -> Quantity:
        if (found := Quantity.of(self.dumped(tables, raw))) is None:
            raise ValueError(f"{values.show(raw)} is not one number; name an input that is, and give it numbers")
        return found


def with_inputs(case: Case, inputs: Mapping[Path, Quantity]) -> Case:
    """Raises ValueError where a value is outside what its key takes."""
    if not inputs:
        return case
    tables = case.to_mapping()
    for path, quantity in inputs.items():
        tables = path.put(tables, quantity.written)
    return Case.model_validate(tables)


def _key(word: str, table: type[Table], so_far: Sequence[Step]) -> str:
    keys = {values.squeezed(field.alias or name): name for name, field in table.model_fields.items()}
    if values.squeezed(word) in keys:
        return keys[values.squeezed(word)]
    homes = [name for name, each in TABLES.items() if word in each.model_fields]
    homes += [f"{name}.1" for name, each in LISTS.items() if word in each.model_fields]
    if homes and not so_far:
        raise ValueError(f'a path starts with its table; write "{homes[0]}.{word}"')
    close = get_close_matches(values.squeezed(word), keys, n=1)
    known = [field.alias or name for name, field in table.model_fields.items()]
    advice = f"did you mean {keys[close[0]]}?" if close else f"the keys there are {', '.join(known)}"
    raise ValueError(f'"{word[:60]}" is not a key; {advice}')


def _position(word: str | None, entries: Any, name: str) -> int:
    count = len(entries) if isinstance(entries, list | tuple) else 0
    if not count:
        raise ValueError(f"the case has no list of {name}; add one")
    if word is None or not word.isdecimal() or not 1 <= int(word[:9]) <= count:
        raise ValueError(f"after {name} comes a number from 1 to {count}, as in {name}.1")
    return int(word) - 1


def component_named(words: Sequence[str], components: Components) -> str:
    if (name := listed_name(".".join(words), components)) is None:
        raise ValueError(f'"{".".join(words)[:60]}" is not one of the components; they are {", ".join(components)}')
    return name


def sum_named(words: Sequence[str], components: Components) -> str:
    return " + ".join(component_named([term], components) for term in terms_of_sum(".".join(words), components))


def _within(key: str, words: list[str], held: Any, components: Components) -> tuple[Step, ...]:
    if not words:
        return ()
    if key in COMPOSITIONS and held is None:
        raise ValueError(f"that feed has no {key}; name the fractions that it has")
    if key == "tray_temperature":
        return (str(values.tray(words[0])),)
    if isinstance(held, list | tuple):
        position = _position(words[0], held, key)
        return (position, *_within("", words[1:], held[position], components))
    if isinstance(held, Mapping) and _child(held, words[0]) is not None:
        rest = "efficiency" if words[0] in SECTIONS else ""
        first = next((str(k) for k in held if values.squeezed(str(k)) == values.squeezed(words[0])), words[0])
        return (first, *_within(rest, words[1:], _child(held, words[0]), components))
    if key in SUMMABLE:
        return (sum_named(words, components),)
    if key in BY_COMPONENT or (key == "efficiency" and isinstance(held, Mapping)):
        return (component_named(words, components),)
    raise ValueError(f'{key or "that"} has no part "{words[0][:60]}" in this case; end the path before it, or add it')


def resolve(typed: str, tables: Tables, components: Components) -> Path:
    """Raises ValueError with the fix. The input need not be in the tables, but the entry of a list must be."""
    words = [word.strip() for word in re.sub(r"\[(\d+)\](?=\.|$)", r".\1", typed).split(".")]
    table: type[Table] = Case
    steps: list[Step] = []
    node: Any = tables
    while True:
        name = _key(words.pop(0), table, steps)
        field = table.model_fields[name]
        steps.append(field.alias or name)
        node = _child(node, steps[-1])
        if ".".join(map(str, steps)) in _NO_INPUTS:
            raise ValueError("that cannot be varied; name one input, such as feeds.1.temperature")
        inner = _inner_table(field.annotation)
        if inner and not words and "price" in inner[0].model_fields:
            words = ["price"]
        if inner is None:
            return Path(tuple(steps), table, _within(name, words, node, components))
        table, holder = inner
        if holder is tuple:
            steps.append(_position(words.pop(0) if words else None, node, name))
        elif holder is dict:
            steps.append(component_named(words[:-1], components))
            words = words[-1:]
        node = _child(node, steps[-1]) if holder else node
        if not words:
            raise ValueError(f"that is a whole table; add one of its keys, such as {next(iter(table.model_fields))}")


def path_in(case: Case, typed: str) -> Path:
    return resolve(typed, case.to_mapping(), {name: case.component(name).cas or name for name in case.components})


def flattened(raw: Mapping[Any, Any], ends: set[str], prefix: str = "") -> dict[str, Any]:
    """TOML nests a path that is not in quotes. A table that has any of the keys `ends` is a value."""
    found: dict[str, Any] = {}
    for key, entry in raw.items():
        entry = entry.tolist() if hasattr(entry, "tolist") else list(entry) if isinstance(entry, range) else entry
        words = {values.squeezed(str(each)) for each in entry} if isinstance(entry, Mapping) else ends
        if isinstance(entry, Mapping) and words and not words & ends and len(prefix) < 200:
            found |= flattened(entry, ends, f"{prefix}{key}.")
        else:
            found[f"{prefix}{key}"[:300]] = entry
    return found
