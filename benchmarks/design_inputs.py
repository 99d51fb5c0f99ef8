"""Designs with free inputs, beside a release in one run: their costs, their speed, and its growth."""

import argparse
import json
import random
import sys
import tempfile
import tomllib
from pathlib import Path

from beside_release import RELEASE, ROOT, both_sources
from design_search import MIXTURES, random_feed
from speed import run

TOLERANCE = 1e-3
SCRIPT = """
import json, sys, time, downcomer, downcomer.studies.tasks
case, start = json.load(open(sys.argv[1])), time.process_time()
try:
    value = downcomer.optimize(case).to_dict()["objective"]["value"]
except downcomer.InfeasibleError:
    value = None
print(json.dumps([value, time.process_time() - start]))
"""
EXTRACTIVE = {
    "components": ["acetone", "methanol", "water"],
    "thermo": {"model": "nrtl", "data": "chemsep"},
    "column": {"trays": 55, "pressure": "1 atm"},
    "feeds": [
        {"tray": 24, "flow": "1100 kmol/h", "mole_fractions": {"water": 1}, "temperature": "47 degC"},
        {
            "tray": 39,
            "flow": "540 kmol/h",
            "mole_fractions": {"acetone": 0.5, "methanol": 0.5},
            "temperature": "47 degC",
        },
    ],
    "specs": {"distillate_mole_fraction": {"acetone": 0.97}, "distillate_recovery": {"acetone": 0.995}},
    "optimize": {
        "vary": {"feeds.1.flow": ["300 kmol/h", "2500 kmol/h"], "feeds.1.temperature": ["30 degC", "55 degC"]}
    },
    "costs": {"basis": "luyben"},
    "sizing": {"f_factor": 1.22},
}
FIVE_INPUTS = {
    "feeds.1.temperature": ["20 degC", "100 degC"],
    "column.pressure": ["0.5 bar", "3 bar"],
    "column.reflux_subcooling": ["0 K", "20 K"],
    "feeds.1.pressure": ["3 bar", "6 bar"],
    "trays.flooding": [0.6, 0.85],
}


def example(name):
    return tomllib.loads((ROOT / "data/examples" / f"{name}.toml").read_text())


def random_problem(seed):
    """With one to three of the feed's condition, the pressure and the sub-cooling free."""
    rng = random.Random(seed)
    components, model, bar = rng.choice(MIXTURES)
    feed = random_feed(rng, components) | {"supply_temperature": "20 degC"}
    ranges = {
        "column.pressure": [f"{bar * 0.5} bar", f"{bar * 1.6} bar"],
        "column.reflux_subcooling": ["0 K", "15 K"],
        "feeds.1." + (key := rng.choice(["temperature", "temperature", "q", "vapor_fraction"])): {
            "temperature": ["20 degC", "110 degC"],
            "q": [0.2, 1.3],
            "vapor_fraction": [0, 0.9],
        }[key],
    }
    recoveries = [1 - 10 ** rng.uniform(-2.5, -1.3) for _ in range(2)]
    case = {
        "components": components,
        "thermo": {"model": model},
        "column": {"pressure": f"{bar} bar", "efficiency": rng.choice([0.7, 0.9, "oconnell"])},
        "feeds": [feed],
        "specs": {
            "distillate_recovery": {components[0]: recoveries[0]},
            "bottoms_recovery": {components[1]: recoveries[1]},
        },
        "optimize": {"trays": [5, 70], "vary": dict(rng.sample(sorted(ranges.items()), 1 + seed % 3))},
        "costs": {"basis": rng.choice(["towler", "towler", "luyben"]), "heat_recovery": rng.random() < 0.4},
    }
    if seed % 4 == 3:
        case["column"]["tray_pressure_drop"] = "0.6 kPa"
        case["optimize"]["limits"] = {"height": f"<= {rng.uniform(18, 24):.1f} m"}
    return case


def optimized(case, source):
    """The objective, or None if it is refused; the search's CPU seconds; and those of the whole process."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "case.json")).write_text(json.dumps(case))
        done = run("-c", SCRIPT, str(path), env=source)
    return *json.loads(done.output.splitlines()[-1]), done.seconds


def costs(sources, seeds):
    gaps, seconds = [], [0.0, 0.0]
    for seed in seeds:
        before, now = (optimized(random_problem(seed), source) for source in sources)
        gaps.append(now[0] / before[0] - 1 if now[0] and before[0] else float(bool(before[0])))
        seconds = [seconds[0] + before[1], seconds[1] + now[1]]
        print(
            f"{seed}: {before[0]} in {before[1]:.1f} s; now {now[0]} in {now[1]:.1f} s; {100 * gaps[-1]:+.4f} %",
            flush=True,
        )
    print(f"From {100 * min(gaps):+.2g} to {100 * max(gaps):+.2g} % of the release's cost")
    print(f"The searches were {seconds[0] / seconds[1]:.1f} times as fast")
    return max(gaps) <= TOLERANCE


def speeds(sources, seeds):
    """The examples as whole commands, and the extractive column as a whole script."""
    for name in ("ethanol-wash", "design"):
        command = "-m", "downcomer", "optimize", str(ROOT / "data/examples" / f"{name}.toml")
        turns = [[run(*command, env=source).seconds for source in sources] for _ in range(3)]
        before, now = map(min, zip(*turns, strict=True))
        print(f"{name}.toml: {before:.2f} s, now {now:.2f} s, {before / now:.2f} times as fast", flush=True)
    before, now = (optimized(EXTRACTIVE, source)[2] for source in sources)
    print(f"The extractive column: {before:.0f} s, now {now:.1f} s, {before / now:.1f} times as fast")
    return True


def growth(sources, seeds):
    design, seconds = example("design"), []
    for count in range(1, len(FIVE_INPUTS) + 1):
        options = design["optimize"] | {"vary": dict(list(FIVE_INPUTS.items())[:count])}
        seconds.append(optimized(design | {"optimize": options}, sources[1])[1])
    print("1 to 5 free inputs:", ", ".join(f"{each / seconds[0]:.1f}" for each in seconds), f"times {seconds[0]:.1f} s")
    refused = optimized(design | {"specs": design["specs"] | {"bottoms_temperature": "<= 100 degC"}}, sources[1])
    print(f"With a limit that no design keeps: {refused[1] / seconds[0]:.1f} times as long")
    return refused[0] is None


def main():
    parts = {part.__name__: part for part in (costs, speeds, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--release", default=RELEASE)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with both_sources(arguments.release) as sources:
        passed = [part(sources, seeds) for name, part in parts.items() if arguments.only in (None, name)]
    return not all(passed)


if __name__ == "__main__":
    sys.exit(main())
