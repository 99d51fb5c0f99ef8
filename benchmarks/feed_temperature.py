"""The feed-temperature study: a paper's stage counts, the rigorous column, and its optimum by n(R+1) and by cost."""

import argparse
import tomllib
from pathlib import Path

import downcomer
import textbooks

CASE = tomllib.loads((Path(__file__).parents[1] / "data/examples/feed-temperature.toml").read_text())
CELSIUS = [20, 30, 40, 50, 60, 70, 80, 90, 96]
WAYS = {
    "n(R+1)": ({"objective": "n(R+1)"}, {}, {}),
    "cost, feed as it comes": ({}, {}, {}),
    "cost, feed heated by steam": ({}, {"supply_temperature": "20 degC"}, {}),
    "cost, bottoms heat recovered": ({}, {"supply_temperature": "20 degC"}, {"heat_recovery": True}),
}


def results(case, task, vary):
    points = downcomer.sweep(case | {"sweep": {"task": task, "vary": vary}}).to_dict()["points"]
    return [point["result"] for point in points]


def rigorous_table():
    dew, boiling = results(CASE, "simulate", {"feeds.1.vapor_fraction": [1, 0]})
    h_dew, h_boiling = (each["feeds"][0]["enthalpy_J_mol"] for each in (dew, boiling))
    print("| feed | phi | reflux ratio | ΔF | reboiler, kW |\n| --- | --- | --- | --- | --- |")
    colder = [f"{t} degC" for t in textbooks.CELSIUS[1:]]
    for each in [boiling, *results(CASE, "simulate", {"feeds.1.temperature": colder})]:
        feed = each["feeds"][0]
        phi = (feed["enthalpy_J_mol"] - h_boiling) / (h_dew - h_boiling)
        cells = f"{phi:.3f} | {each['reflux_ratio']:.3f} | {each['delta_feed'][0]:.3f}"
        print(f"| {feed['temperature_K'] - 273.15:.1f} °C | {cells} | {each['reboiler_duty_W'] / 1e3:.0f} |")


def optima():
    """By way of choosing, the best column at each feed temperature."""
    print("\n| chosen for | best feed | trays | feed tray | reflux ratio | n(R+1) | reboiler, kW | cost, $ a year |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    curves = {}
    for name, (optimize, feed, costs) in WAYS.items():
        case = CASE | {"optimize": optimize, "feeds": [CASE["feeds"][0] | feed], "costs": costs}
        curves[name] = results(case, "optimize", {"feeds.1.temperature": [f"{t} degC" for t in CELSIUS]})
        free = optimize | {"vary": {"feeds.1.temperature": [f"{CELSIUS[0]} degC", f"{CELSIUS[-1]} degC"]}}
        best = downcomer.optimize(case | {"optimize": free}).to_dict()
        R, cost = best["reflux_ratio"], best["costs"]["total_USD_per_year"]
        print(
            f"| {name} | {best['feeds'][0]['temperature_K'] - 273.15:.1f} °C | {best['trays']} "
            f"| {best['feed_trays'][0]} | {R:.3f} | {best['trays'] * (R + 1):.1f} "
            f"| {best['reboiler_duty_W'] / 1e3:.0f} | {cost:,.0f} |"
        )
    return curves


def draw(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.2), layout="constrained")
    given, volume, cost = figure.subplots(1, 3)
    rated = results(CASE, "simulate", {"feeds.1.temperature": [f"{t} degC" for t in CELSIUS]})
    for key, label in (("reboiler_duty_W", "reboiler duty"), ("reflux_ratio", "reflux ratio")):
        given.plot(CELSIUS, [100 * each[key] / rated[-1][key] for each in rated], "o-", label=label)
    given.set(title="12 trays, feed on 6", ylabel="% of that at 96 °C")
    for name, found in curves.items():
        values = [each["objective"]["value"] for each in found]
        if name == "n(R+1)":
            volume.plot(CELSIUS, values, "o-")
        else:
            cost.plot(CELSIUS, [value / 1e3 for value in values], "o-", label=name.removeprefix("cost, "))
    volume.set(title="Designed for n(R+1)", ylabel="least n(R+1)")
    cost.set(title="Designed for cost", ylabel="least cost, thousand $ a year")
    for axes in (given, volume, cost):
        axes.set_xlabel("feed temperature, °C")
        axes.grid(alpha=0.3)
    given.legend(fontsize="small")
    cost.set_ylim(top=1.12 * cost.get_ylim()[1])
    cost.legend(fontsize="small", loc="upper left")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, help="a PNG file to draw the curves in")
    picture = parser.parse_args().picture
    textbooks.paper()
    rigorous_table()
    found = optima()
    if picture:
        draw(found, picture)
