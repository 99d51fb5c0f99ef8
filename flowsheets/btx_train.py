"""Split benzene, toluene and o-xylene in two columns, and find which should come off first.

The train has no recycle, so each column is designed by itself and its product feeds the next.
Run it with: python flowsheets/btx_train.py
"""

from typing import Any

import downcomer

COMPONENTS = ["benzene", "toluene", "o-xylene"]
FEED = {"flow_mol_s": 100 / 3.6, "mole_fractions": {"benzene": 0.3, "toluene": 0.4, "o-xylene": 0.3}}
RECOVERY = 0.99


def design(feed: dict[str, Any], light_key: str, heavy_key: str) -> dict[str, Any]:
    """The cheapest column that parts two neighbors in a boiling liquid."""
    case = {
        "components": COMPONENTS,
        "thermo": {"model": "ideal", "data": "chemsep"},
        "column": {"pressure": "1 atm", "efficiency": 0.7},
        "feeds": [
            {"flow": f"{feed['flow_mol_s']} mol/s", "mole_fractions": feed["mole_fractions"], "vapor_fraction": 0}
        ],
        "specs": {"distillate_recovery": {light_key: RECOVERY}, "bottoms_recovery": {heavy_key: RECOVERY}},
        "costs": {"basis": "luyben"},
    }
    return downcomer.optimize(case).to_dict()


def design_trains() -> dict[str, list[dict[str, Any]]]:
    benzene_first, xylene_first = design(FEED, "benzene", "toluene"), design(FEED, "toluene", "o-xylene")
    return {
        "benzene first": [benzene_first, design(benzene_first["bottoms"], "toluene", "o-xylene")],
        "o-xylene first": [xylene_first, design(xylene_first["distillate"], "benzene", "toluene")],
    }


def report(trains: dict[str, list[dict[str, Any]]]) -> None:
    costs = {name: sum(column["objective"]["value"] for column in train) for name, train in trains.items()}
    for name, train in trains.items():
        print(f"{name}: ${costs[name]:,.0f} a year")
        for column in train:
            print(
                f"  {column['trays']} trays, feed on {column['feed_trays'][0]}, "
                f"reflux ratio {column['reflux_ratio']:.2f}, reboiler {column['reboiler_duty_W'] / 1e3:.0f} kW"
            )
    best = min(costs, key=costs.__getitem__)
    print(f"Taking {best} saves ${max(costs.values()) - costs[best]:,.0f} a year.")


if __name__ == "__main__":
    report(design_trains())
