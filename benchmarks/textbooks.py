"""Shortcut designs beside published ones: three textbooks, and a paper's table of stages by reflux and feed state."""

from functools import cache

import downcomer

RATIOS = (2.09, 2.47, 2.85, 3.23, 3.61, 3.99, 4.37, 4.75)
PRINTED = {
    0: (18, 14, 12, 11, 10, 10, 10, 9),
    -0.053: (16, 13, 12, 11, 10, 10, 10, 9),
    -0.277: (13, 12, 11, 10, 10, 9, 9, 9),
    -0.408: (13, 11, 11, 10, 10, 9, 9, 9),
    -0.504: (16, 13, 12, 11, 10, 10, 10, 9),
}
"""The paper's stages at each of RATIOS, by the feed's 1 - q. Its fifth row is a misprint."""
CELSIUS = (98, 90, 60, 40, 20)
"""The feed of each row."""


def _aqueous(light, flow, z, state, specs, steam=None, **column):
    return {
        "components": [light, "water"],
        "column": {"pressure": "1 atm", **column} | ({} if steam is None else {"reboiler": "none"}),
        "feeds": [{"flow": f"{flow} kmol/h", "mole_fractions": {light: z, "water": 1 - z}, **state}],
        "specs": specs,
    } | ({} if steam is None else {"steam": steam})


def _purities(name, top, bottom):
    return {"distillate_mole_fraction": {name: top}, "bottoms_mole_fraction": {name: bottom}}


def treybal(steam=False):
    """Illustration 9.8. Illustration 9.9 makes the same distillate at the same reflux, on steam of 2699 kJ/kg."""
    specs = _purities("methanol", 0.915, 0.00565) | {"reflux_factor": 1.5}
    if steam:
        first = design(treybal())
        del specs["bottoms_mole_fraction"]
        specs["distillate_flow"] = f"{first['distillate']['flow_mol_s']} mol/s"
    supply = {"pressure": "170 kPa"} if steam else None
    case = _aqueous("methanol", 216.8, 0.36, {"temperature": "58.3 degC"}, specs, supply)
    return case | {"shortcut": {"method": "ponchon-savarit"}}


def wankat():
    """Problem 4.D33."""
    specs = _purities("ethanol", 0.75, 0.1) | {"reflux_factor": 2}
    return _aqueous("ethanol", 100, 0.32, {"q": 1.25}, specs, steam={}, condenser="partial", efficiency=2 / 3)


def seader():
    """Exercise 7.32."""
    specs = {"distillate_mole_fraction": {"ethanol": 0.85}, "distillate_recovery": {"ethanol": 0.9}, "reflux_ratio": 3}
    return _aqueous("ethanol", 100, 0.12, {"q": 1}, specs, steam={})


def benzene_toluene(state, specs=None, thermo=None, **column):
    """The paper's column."""
    return {
        "components": ["benzene", "toluene"],
        "thermo": thermo or {"model": "ideal", "data": "chemsep"},
        "column": {"pressure": "1 atm", **column},
        "feeds": [{"tray": 6, "flow": "10 t/h", "mole_fractions": {"benzene": 0.35, "toluene": 0.65}, **state}],
        "specs": _purities("benzene", 0.92, 0.04) | (specs or {}),
    }


def design(case):
    return downcomer.shortcut(case).to_dict()


@cache
def papers_stages(alpha, phi):
    """At each of RATIOS, with the reboiler, by the paper's rule of stepping."""
    thermo = {"model": "constant-alpha", "alpha": {"benzene": alpha, "toluene": 1}}
    cases = (benzene_toluene({"q": 1 - phi}, {"reflux_ratio": ratio}, thermo) for ratio in RATIOS)
    return [design(case | {"shortcut": {"stepping": "bottom-up"}})["theoretical_stages"] for case in cases]


def print_table(heading, rows):
    for cells in (heading, ["---"] * len(heading), *rows):
        print(f"| {' | '.join(map(str, cells))} |")
    print()


FIGURES = {
    "minimum reflux ratio": lambda r: f"{r['minimum_reflux_ratio']:.3f}",
    "pinch": lambda r: r["pinch"]["kind"],
    "stages": lambda r: f"{r['fractional_stages']:.1f}",
    "feed stage": lambda r: r["feed_stage"],
    "real trays": lambda r: r["real_trays"],
    "feed tray": lambda r: r["feed_trays"][0],
    "condenser, kW": lambda r: f"{-r['condenser_duty_W'] / 1e3:.0f}",
    "reboiler, kW": lambda r: f"{r['reboiler_duty_W'] / 1e3:.0f}",
    "steam, kmol/h": lambda r: f"{3.6 * r['steam_flow_mol_s']:.1f}",
    "x of the bottoms": lambda r: f"{r['diagram']['x_bottoms']:.4f}",
}


def textbooks():
    first = {"minimum reflux ratio": 0.685, "stages": 9, "feed stage": 5, "condenser, kW": 1664, "reboiler, kW": 1817}
    books = {
        "Treybal 9.8": (treybal(), first),
        "Treybal 9.9": (treybal(steam=True), {"steam, kmol/h": 159.7, "stages": 9.5}),
        "Wankat 4.D33": (
            wankat(),
            {"minimum reflux ratio": 0.659, "steam, kmol/h": 76, "real trays": 9, "feed tray": 7},
        ),
        "Seader 7.32": (
            seader(),
            {"minimum reflux ratio": 2.0, "pinch": "tangent", "stages": "just under 20"}
            | {"steam, kmol/h": 50.8, "x of the bottoms": 0.0087},
        ),
    }
    rows = []
    for book, (case, published) in books.items():
        ours = design(case)
        rows += [(book, figure, value, FIGURES[figure](ours)) for figure, value in published.items()]
    print_table(("case", "figure", "published", "Downcomer"), rows)


def paper():
    rows = []
    for celsius, (phi, printed) in zip(CELSIUS, PRINTED.items(), strict=True):
        implied, stated = [n - 1 for n in papers_stages(2.255, phi)], papers_stages(2.44, phi)
        least = min(n * (R + 1) for n, R in zip(stated, RATIOS, strict=True))
        counts = (" ".join(map(str, each)) for each in (printed, implied, stated))
        rows.append((f"{celsius} °C", phi, *counts, f"{least:.1f}"))
    print_table(("feed", "phi", "n as printed", "ours at 2.255", "ours at 2.44", "its least n(R+1)"), rows)


if __name__ == "__main__":
    textbooks()
