"""Small cases that tests change a few keys of."""

from pathlib import Path

import downcomer
from downcomer.basis.basis import basis_of
from downcomer.case.load import load_chemistry


def column(specs=None, feed=None, *, components=None, z=None, thermo=None, **changes):
    """Benzene and toluene on 20 trays. Keywords that name a table of the case replace it; others go to [column]."""
    components = components or ["benzene", "toluene"]
    feed = feed or {}
    state = {} if {"temperature", "q", "vapor_fraction"} & feed.keys() else {"vapor_fraction": 0}
    tables = {key: changes.pop(key) for key in list(changes) if key in _TABLES}
    options = {"trays": 20, "pressure": "1 atm", **changes}
    fractions = dict(zip(components, z or [0.35, 0.65], strict=True))
    tray = max((options["trays"] or 0) // 2, 1)
    return {
        "components": components,
        "thermo": thermo or {"model": "ideal", "data": "chemsep"},
        "column": options,
        "feeds": [{"tray": tray, "flow": "100 kmol/h", "mole_fractions": fractions, **state, **feed}],
        "specs": {"reflux_ratio": 2.5, "distillate_flow": "35 kmol/h"} if specs is None else specs,
        **tables,
    }


_TABLES = {"title", "feeds", "steam", "side_draws", "side_duties", "optimize", "costs", "sizing"}
_TABLES |= {"pumparounds", "sections", "sweep"}


def spirit(specs, feed=None, *, z=(0.1, 0.9), **changes):
    """Ethanol and water."""
    thermo = {"model": "nrtl", "data": "chemsep"}
    return column(specs, feed, components=["ethanol", "water"], z=z, thermo=thermo, **changes)


BTX = ["benzene", "toluene", "o-xylene"]


def three_products(draw=None, specs=None, **changes):
    """Toluene is drawn above the feed."""
    specs = specs or {"distillate_mole_fraction": {"benzene": 0.95}, "bottoms_mole_fraction": {"o-xylene": 0.95}}
    draws = [{"tray": 8, **({"mole_fraction": {"toluene": 0.85}} if draw is None else draw)}]
    return column(
        specs, {"tray": 16}, components=BTX, z=[0.15, 0.45, 0.4], side_draws=draws, **{"trays": 24, **changes}
    )


def vented(share, specs=None, **changes):
    """With this vapor fraction in its distillate."""
    specs = specs or {"distillate_mole_fraction": {"n-hexane": 0.02}, "bottoms_mole_fraction": {"n-pentane": 0.02}}
    options = {"trays": 12, "condenser": "partial", "distillate_vapor_fraction": share, **changes}
    return column(specs, components=["n-butane", "n-pentane", "n-hexane"], z=[0.1, 0.4, 0.5], **options)


def total_reflux(table=None, **changes):
    case = {key: entry for key, entry in column(**{"trays": 6, **changes}).items() if key not in ("feeds", "specs")}
    charge = {"bottoms_mole_fractions": {"benzene": 0.1, "toluene": 0.9}}
    return case | {"total_reflux": charge | ({"reboiler_duty": "50 kW"} if table is None else table)}


def purities(top, bottom, name="benzene"):
    return {"distillate_mole_fraction": {name: top}, "bottoms_mole_fraction": {name: bottom}}


def solved(case):
    return downcomer.simulate(case).to_dict()


def mixed(components, z, specs=None, feed=None, thermo=None, **changes):
    """On the default data, and with no model unless `thermo` names one."""
    return column(specs, feed, components=components, z=z, **changes) | {"thermo": thermo or {}}


def model_of(components, /, pressure=101325.0, **thermo):
    chemistry, _ = load_chemistry({"components": components, "thermo": thermo}, Path(), pressure)
    return basis_of(chemistry, chemistry.components, pressure).thermo([1 / len(components)] * len(components))


def warned(result, *words):
    """Whether one of the warnings holds all of these."""
    return any(all(word in warning for word in words) for warning in result["warnings"])
