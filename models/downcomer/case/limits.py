"""Read the bounds that a design must keep, from [optimize.limits] and from [specs]."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any

from downcomer.case import values
from downcomer.case.paths import Components, Path, Quantity, Tables, resolve, sum_named
from downcomer.case.schema import COMPOSITION_SPECS, DRAW_SPECS, Specs
from downcomer.case.study_options import MAX, MIN, bounds_in

_LENGTH = values.quantity("a length", "m", "m", 1e-3, 1e4)
FIGURES: dict[str, tuple[Callable[[Any], float], str]] = {
    "distillate_temperature": (values.temperature, "K"),
    "bottoms_temperature": (values.temperature, "K"),
    "flooding": (lambda raw: values.number(0.06, 2)(values.share(raw, 2)), ""),
    "diameter": (_LENGTH, "m"),
    "height": (_LENGTH, "m"),
}
"""The results that take a bound under their own names, with their readers and units."""
_OTHER_WORDS = {"condensertemperature": "distillate_temperature", "reboilertemperature": "bottoms_temperature"}
_OTHER_WORDS |= {"floodingfraction": "flooding"}
_SINGULARS = {"molefraction": "mole_fractions", "massfraction": "mass_fractions"}


def is_spec(path: Path) -> bool:
    return path.steps[0] == "specs" or path.steps == ("steam", "flow") or path.key in DRAW_SPECS


def spec_path(limited: str) -> str:
    """The path of the spec that a limit is on. A limit has other names for an end's temperature and a draw's purity."""
    if limited in FIGURES and limited in Specs.model_fields:
        return f"specs.{limited}"
    return re.sub(r"^(side_draws\.\d+\.\w+_fraction)s", r"\1", limited)


def _side_draw(words: list[str], tables: Tables, components: Components) -> tuple[str, Callable[[Any], Quantity]]:
    count = len(tables.get("side_draws") or ())
    if len(words) < 4 or words[1] not in map(str, range(1, count + 1)):
        raise ValueError(f"the case has {count} side draws; write a path such as side_draws.1.mole_fractions.ethanol")
    key = values.choice("mole_fractions", "mass_fractions", "recovery", **_SINGULARS)(words[2])
    read = values.open_share(None if key == "recovery" else key[:4])
    return f"side_draws.{words[1]}.{key}.{sum_named(words[3:], components)}", lambda raw: Quantity(read(raw))


def _limited(typed: str, tables: Tables, components: Components) -> tuple[str, Callable[[Any], Quantity]]:
    """The path in its one spelling, and the reader of its bounds."""
    words = [word.strip() for word in typed.split(".")]
    words = words[1:] if values.squeezed(words[0]) in ("specs", "totalreflux") and len(words) > 1 else words
    figures = {values.squeezed(name): name for name in FIGURES} | _OTHER_WORDS
    if name := figures.get(values.squeezed("".join(words))):
        read, unit = FIGURES[name]
        return name, lambda raw: Quantity(read(raw), unit)
    if values.squeezed(words[0]) == "sidedraws":
        return _side_draw(words, tables, components)
    steam = values.squeezed("".join(words)) == "steamflow"
    if steam and "steam" not in tables:
        raise ValueError("the case has no live steam; add [steam], or drop this bound")
    specs = [key for key in Specs.model_fields if key != "reflux_factor"]
    if not steam and values.squeezed(words[0]) not in map(values.squeezed, specs):
        close = get_close_matches(words[0], [*specs, *FIGURES], n=1)
        advice = f"did you mean {close[0]}?" if close else f"name a spec or one of {', '.join(FIGURES)}"
        raise ValueError(f"that takes no limit; {advice} The range of an input belongs under [optimize.vary]")
    path = resolve("steam.flow" if steam else ".".join(["specs", *words]), tables, components)
    if path.key in (*COMPOSITION_SPECS, "tray_temperature") and not path.within:
        raise ValueError(f"name the {'tray' if path.key == 'tray_temperature' else 'component'} after it, with a dot")
    return str(path), lambda raw: path.quantity({"steam": {}}, raw)


def read_limit(typed: str, raw: Any, tables: Tables, components: Components) -> tuple[str, dict[str, Any]]:
    """Its path, and by side its bounds as a case dumps them. Raises ValueError with the fix."""
    path, read = _limited(typed, tables, components)
    given = (
        dict(zip((MIN, MAX), raw, strict=True)) if isinstance(raw, list | tuple) and len(raw) == 2 else bounds_in(raw)
    )
    if not isinstance(given, Mapping):
        raise ValueError(f'{values.show(raw)} is no bound; write it as in ">= 0.99", {{ max = "120 degC" }} or [1, 5]')
    bounds = {side: read(entry) for side, entry in given.items()}
    if len(bounds) == 2 and bounds[MIN].unit != bounds[MAX].unit:
        raise ValueError("one bound is by mass and the other in moles; give both in one way")
    if len(bounds) == 2 and bounds[MIN].value > bounds[MAX].value:
        raise ValueError("its min is above its max; swap them")
    return path, {side: bound.written for side, bound in bounds.items()}
