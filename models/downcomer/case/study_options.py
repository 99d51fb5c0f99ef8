"""The keys of [optimize] and [sweep]."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from downcomer.case import values
from downcomer.case.cost_options import per_unit
from downcomer.case.fields import Table, one_of
from downcomer.case.thermo_options import Flag

OBJECTIVES = ("tac", "n(R+1)", "energy")
TERMS = dict.fromkeys(("tac", "n(R+1)", "capital", "operating", "trays", "reflux_ratio"), "")
TERMS |= {"energy": "W", "reboiler_duty": "W", "condenser_duty": "W", "steam_flow": "mol/s"}
"""What a weighted sum can hold, with the SI unit for which a weight is given."""
MIN, MAX = SIDES = ("min", "max")
MINIMIZE, MAXIMIZE = "minimize", "maximize"
FIXED = "fixed"
_SENSES = {MINIMIZE: MINIMIZE, "minimise": MINIMIZE, MAXIMIZE: MAXIMIZE, "maximise": MAXIMIZE}

_SIGN = re.compile(r"\s*(?:(>=?|≥|at least|min\b\.?)|<=?|≤|at most|max\b\.?)\s*(.+)", re.IGNORECASE | re.DOTALL)
_SIDES = {"min": MIN, "minimum": MIN, "atleast": MIN, "max": MAX, "maximum": MAX, "atmost": MAX}
SIDE_WORDS = set(_SIDES)


def bounds_in(raw: Any) -> dict[str, Any] | None:
    """By side, from ">= 0.99" or { min = 0.99 }. None if it is no bound."""
    if isinstance(raw, str) and (found := _SIGN.fullmatch(raw)):
        return {MIN if found[1] else MAX: found[2]}
    if isinstance(raw, Mapping) and raw and all(values.squeezed(str(key)) in _SIDES for key in raw):
        return {_SIDES[values.squeezed(str(key))]: entry for key, entry in raw.items()}
    return None


def _weight(term: str, raw: Any) -> float:
    try:
        if unit := TERMS[term]:
            return per_unit(term, unit, "1000 per MW" if unit == "W" else "10 per kmol/h")(raw)
        return values.number(0, 1e15)(raw)
    except ValueError as error:
        raise ValueError(f"the weight of {term}: {error}") from None


@dataclass(frozen=True)
class Sense:
    """An objective that is one of the free inputs."""

    way: str
    path: str


def sense_in(raw: Any) -> Sense | None:
    """From { maximize = PATH }. None if it is another objective."""
    ways = [_SENSES.get(values.squeezed(str(key))) for key in raw] if isinstance(raw, Mapping) else []
    if not any(ways):
        return None
    if len(raw) > 1 or not isinstance(path := next(iter(raw.values())), str):
        raise ValueError('give one path and nothing else, as in { maximize = "feeds.1.flow" }')
    return Sense(str(ways[0]), path)


def is_fixed(trays: Any) -> bool:
    return isinstance(trays, str) and values.squeezed(trays) == FIXED


def _trays(raw: Any) -> tuple[int, int] | str:
    try:
        return FIXED if is_fixed(raw) else values.tray_range(raw)
    except ValueError as error:
        raise ValueError(f'{error}; or "{FIXED}" for a column that stands' if isinstance(raw, str) else error) from None


def _objective(raw: Any) -> str | dict[str, float] | Sense:
    if sense := sense_in(raw):
        return sense
    if callable(raw):
        raise ValueError("a function goes beside the case, as in downcomer.optimize(case, objective=function)")
    if not isinstance(raw, Mapping):
        try:
            return values.choice(*OBJECTIVES, cost="tac")(raw)
        except ValueError as error:
            raise ValueError(f'{error} Or give weights, as in {{ trays = 1, reboiler_duty = "2 per MW" }}') from None
    weights = {(term := values.choice(*TERMS)(key)): _weight(term, entry) for key, entry in raw.items()}
    if not any(weights.values()):
        raise ValueError('give a weight above 0, as in { trays = 1, reboiler_duty = "2 per MW" }')
    return weights


def _written_objective(objective: str | dict[str, float] | Sense) -> Any:
    if isinstance(objective, Sense):
        return {objective.way: objective.path}
    if isinstance(objective, str):
        return objective
    return {term: f"{weight!r} per {TERMS[term]}" if TERMS[term] else weight for term, weight in objective.items()}


def _written_trays(trays: tuple[int, int] | str) -> Any:
    return trays if isinstance(trays, str) else list(trays)


def _by_path(raw: Any) -> dict[str, Any]:
    if not isinstance(raw, Mapping):
        raise ValueError(f'{values.show(raw)} is not a table of paths; write lines such as "column.pressure" = [...]')
    return dict(raw)


_ByPath = Annotated[dict[str, Any], PlainValidator(_by_path), PlainSerializer(lambda table: table)]


class Optimize(Table):
    objective: Annotated[
        str | dict[str, float] | Sense, PlainValidator(_objective), PlainSerializer(_written_objective)
    ] = "tac"
    trays: Annotated[tuple[int, int] | str, PlainValidator(_trays), PlainSerializer(_written_trays)] | None = None
    exhaustive: Flag | None = None
    vary: _ByPath | None = None
    """Once loaded: by path, the lowest and the highest value, as a case dumps them."""
    limits: _ByPath | None = None
    """Once loaded: by path and side, each bound as a case dumps it."""


class SweepOptions(Table):
    task: Annotated[str, one_of("simulate", "optimize", "shortcut")] = "simulate"
    vary: _ByPath | None = None
