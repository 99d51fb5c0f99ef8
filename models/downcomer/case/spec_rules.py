"""Count a case's specs against its degrees of freedom. Like the other rules, these read the raw tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from downcomer.case import values
from downcomer.case.rules import Draft, readable
from downcomer.case.schema import COMPOSITION_SPECS, DRAW_SPECS, FREE

_MEASURED = ("distillate_mole_fraction", "distillate_mass_fraction", "tray_temperature")
"""At total reflux."""


def _paths(table: str, specs: Mapping[str, Any]) -> Iterator[str]:
    for key, entry in specs.items():
        names = readable(values.tray_temperatures, entry) if key == "tray_temperature" else entry
        yield from [f"{table}.{key}.{name}" for name in names] if isinstance(names, Mapping) else [f"{table}.{key}"]


def _draw_specs(draft: Draft) -> Iterator[str]:
    for path, draw in draft.entries("side_draws"):
        yield from _paths(path, {key: draw[key] for key in DRAW_SPECS if key in draw})


def given_specs(draft: Draft) -> list[str]:
    """By their paths. The flow of a side draw and the heat of a column at total reflux count as inputs."""
    measured = {key: entry for key, entry in draft.table("total_reflux").items() if key in _MEASURED}
    return [*_paths("specs", draft.table("specs")), *_draw_specs(draft), *_paths("total_reflux", measured)]


def degrees_of_freedom(draft: Draft) -> dict[str, list[str]]:
    """What each is for, and the specs that usually take it up."""
    if "total_reflux" in draft.tables:
        return {"the efficiency to be fitted": list(_MEASURED)} if draft.fitting else {}
    spare = {}
    if draft.condenser != "none":
        spare["the condenser"] = ["reflux_ratio", "distillate_mole_fraction"]
    if draft.reboiler != "none":
        spare["the reboiler"] = ["distillate_flow", "bottoms_mole_fraction", "boilup_ratio", "reboiler_duty"]
    elif "steam" in draft.tables and "flow" not in draft.table("steam"):
        spare["the steam, whose flow is not given"] = ["distillate_flow", "bottoms_mole_fraction"]
    if draft.word("column", "distillate_vapor_fraction") == FREE:
        spare["the distillate's vapor fraction, which is free"] = ["distillate_temperature"]
    for path, draw in draft.entries("side_draws"):
        if "flow" not in draw:
            spare[f"{path}, whose flow is not given"] = [f"{path}.flow", f"{path}.mole_fraction"]
    if draft.fitting:
        spare["the efficiency to be fitted"] = ["bottoms_mole_fraction", "distillate_mole_fraction", "tray_temperature"]
    return spare


def _missing_parts(draft: Draft) -> Iterator[str]:
    for part, keys in (
        ("condenser", ("reflux_ratio", "reflux_factor", "reflux_flow", "condenser_duty")),
        ("reboiler", ("boilup_ratio", "reboiler_duty")),
    ):
        for key in keys:
            if key in draft.table("specs") and getattr(draft, part) == "none":
                yield f"specs.{key}: the column has no {part}; drop this spec or replace it"


def _beyond_shortcuts(draft: Draft) -> Iterator[str]:
    """What the shortcut methods lack, and so the minimum reflux too."""
    paths = [f"column.{key}" for key in ("distillate_vapor_fraction", "heat_loss") if key in draft.table("column")]
    paths += [*_draw_specs(draft), *["total_reflux"] * ("total_reflux" in draft.tables)]
    if draft.task == "shortcut":
        yield from (f"{path}: the shortcut methods have none; drop it, or run `downcomer simulate`" for path in paths)
    elif "reflux_factor" in draft.table("specs") and paths:
        yield f"specs.reflux_factor: no method here finds the minimum with {paths[0]}; give a reflux_ratio"
    for path, draw in draft.entries("side_draws"):
        if not draw.keys() & {"flow", *DRAW_SPECS} and (
            draft.task == "shortcut" or "reflux_factor" in draft.table("specs")
        ):
            yield f'{path}.flow: missing; add flow = "100 kmol/h"'


def _count(draft: Draft) -> Iterator[str]:
    specs, paths, spare = draft.table("specs"), given_specs(draft), degrees_of_freedom(draft)
    table, given = "total_reflux" if "total_reflux" in draft.tables else "specs", len(paths)
    reasons = f" (one for {' and one for '.join(spare)})" if spare else ""
    count = f"{table}: this column takes {len(spare)} spec{'' if len(spare) == 1 else 's'}{reasons} and has {given}"
    separates = any(path.split(".")[1] in COMPOSITION_SPECS or "temperature" in path for path in paths)
    separates |= any(_draw_specs(draft)) or table == "total_reflux"
    if given > len(spare):
        otherwise = ", or let `downcomer shortcut` find the trays" if "reflux_factor" in specs else ""
        if draft.task == "optimize":
            otherwise = ', or write them as bounds, as in ">= 0.99"'
        elif table == "total_reflux" and not draft.fitting:
            otherwise = ', or set column.efficiency = "fit"'
        named = ", ".join(path.removeprefix(f"{table}.") for path in paths)
        yield f"{count}; drop {given - len(spare)} of {named}{otherwise}"
    elif given < len(spare):
        used = {*specs, *(path.rpartition(".")[0] for path in paths)}
        unused = dict.fromkeys(key for keys in spare.values() for key in keys if key not in used)
        yield f"{count}; add {len(spare) - given}, such as {', '.join(unused)}"
    elif draft.fitting and not separates:
        yield "specs: to fit an efficiency, at least one must be a measured purity, recovery or tray_temperature"
    elif draft.fitting and "reflux_factor" in specs:
        yield "specs.reflux_factor: to fit an efficiency, give the measured reflux_ratio or reflux_flow"
    elif draft.designing and not separates:
        yield (
            "specs: with no purity or recovery to meet, the best column has no trays; "
            "to optimize, give specs such as distillate_mole_fraction and bottoms_mole_fraction"
        )


def broken_spec_rules(draft: Draft) -> list[str]:
    problems = [*_missing_parts(draft), *_beyond_shortcuts(draft)]
    if "reflux_factor" in draft.table("specs") and draft.task == "optimize":
        fix = "drop it, or run `downcomer shortcut` to design at it"
        return [*problems, f"specs.reflux_factor: `optimize` chooses the reflux; {fix}"]
    known_ends = draft.condenser in ("total", "partial", "none") and draft.reboiler in ("partial", "none")
    # The shortcut's trays are free, so it counts its specs by its own rules.
    return [*problems, *_count(draft)] if known_ends and draft.task != "shortcut" else problems
