"""How often random columns with three to five specs are solved with no guess.

Each has one or two side draws and may have a distillate of two phases. It is solved with all its flows given, and then
asked for again by purities, recoveries and temperatures from that result, so that a solution is known to exist.
"""

import random
import sys
from functools import partial

from convergence import main, run

KINDS = ("three products", "four products", "two-phase distillate", "two-phase distillate and a draw")
_POOLS = (
    (["benzene", "toluene", "o-xylene", "cumene"], "ideal"),
    (["n-pentane", "n-hexane", "n-heptane", "n-octane", "n-nonane"], "ideal"),
    (["methanol", "ethanol", "1-propanol", "1-butanol"], "nrtl"),
)


def by_flows(seed):
    """Each product takes about the feed of one component, as it would in a plant."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    draws = {"three products": 1, "four products": 2, "two-phase distillate": 0}.get(kind, 1)
    pool, model = rng.choice(_POOLS)
    names = sorted(rng.sample(pool, rng.randint(max(draws + 2, 3), len(pool))), key=pool.index)
    fed = [rng.uniform(0.5, 2) for _ in names]
    trays = rng.randint(8, 16) * (draws + 2)
    *places, feed_tray = sorted(rng.sample(range(3, trays - 1, 3), draws + 1))
    if draws and rng.random() < 0.4:
        places[-1], feed_tray = feed_tray, places[-1]
    flows = [flow * rng.uniform(0.7, 1.1) for flow in fed[: draws + 1]]
    column = {"trays": trays, "pressure": f"{rng.uniform(1, 3):.2f} bar", "efficiency": round(rng.uniform(0.6, 1), 2)}
    if "two-phase" in kind:
        column |= {"condenser": "partial", "distillate_vapor_fraction": round(rng.uniform(0.05, 0.9), 2)}
    feed = {"tray": feed_tray, "flow": f"{sum(fed)!r} mol/s", "q": round(rng.uniform(0.7, 1.1), 2)}
    return kind, {
        "components": names,
        "thermo": {"model": model},
        "column": column,
        "feeds": [feed | {"mole_fractions": {name: flow / sum(fed) for name, flow in zip(names, fed, strict=True)}}],
        "side_draws": [
            {"tray": tray, "phase": "liquid" if tray < feed_tray else "vapor", "flow": f"{flow!r} mol/s"}
            for tray, flow in zip(places, flows[1:], strict=True)
        ],
        "specs": {"reflux_ratio": sum(fed) / flows[0] * rng.uniform(1, 3), "distillate_flow": f"{flows[0]!r} mol/s"},
    }


def _main_component(rng, result, stream):
    """Its purity or its recovery, as a key and a table. None if it is too near 1 to say anything of the column."""
    name = max(stream["mole_fractions"], key=stream["mole_fractions"].get)
    fed = result["feeds"][0]["flow_mol_s"] * result["feeds"][0]["mole_fractions"][name]
    shares = {"recovery": stream["flow_mol_s"] * stream["mole_fractions"][name] / fed}
    shares |= {key: stream[f"{key}s"][name] for key in ("mole_fraction", "mass_fraction")}
    usable = [key for key, share in shares.items() if share < 1 - 1e-5]
    return (key := rng.choice(usable), {name: shares[key]}) if usable else None


def by_products(seed, case, result):
    rng = random.Random(-seed)
    top, bottom, *sides = (
        _main_component(rng, result, stream)
        for stream in (result["distillate"], result["bottoms"], *result["side_draws"])
    )
    specs = {f"distillate_{top[0]}": top[1]} if top else {"distillate_flow": case["specs"]["distillate_flow"]}
    specs |= (
        {f"bottoms_{bottom[0]}": bottom[1]}
        if bottom and rng.random() < 0.7
        else {"reflux_ratio": result["reflux_ratio"]}
    )
    column = dict(case["column"])
    if "distillate_vapor_fraction" in column and max(result["distillate"]["mole_fractions"].values()) < 0.99:
        column["distillate_vapor_fraction"] = "free"
        specs["distillate_temperature"] = f"{result['distillate']['temperature_K']!r} K"
    draws = [
        {"tray": draw["tray"], "phase": draw["phase"], side[0]: side[1]} if side else draw
        for draw, side in zip(case["side_draws"], sides, strict=True)
    ]
    return case | {"column": column, "specs": specs, "side_draws": draws}


if __name__ == "__main__":
    sys.exit(main(partial(run, generate=by_flows, repose=by_products), KINDS, __doc__, count=200))
