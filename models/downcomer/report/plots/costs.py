"""What a column costs, and how that changes with its trays and its feed tray."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.ticker import FuncFormatter, MaxNLocator

from downcomer.report.plots import chart
from downcomer.report.plots.chart import INK, LIQUID, SMALL, VAPOR, Chart, label
from downcomer.report.summaries.summary import capitalized
from downcomer.report.tables import Record, cost_rows
from downcomer.report.units import Units

_BEST: dict[str, Any] = {
    "marker": "*",
    "markersize": 15,
    "color": VAPOR,
    "markeredgecolor": "white",
    "linestyle": "none",
}
_GROUPED = FuncFormatter(lambda value, _: f"{value:,.10g}")
_FARTHEST = 25.0
"""Per cent above the best, where the colors end."""


def _breakdown(record: Record, units: Units, axes: Axes) -> None:
    items, unit = cost_rows(record), units["annual cost"]
    keys = ("annual_capital_USD_per_year", "operating_USD_per_year")
    capital, operating = (np.array([item[key] or 0.0 for item in items]) for key in keys)
    places = np.arange(len(items))
    axes.barh(places, capital, 0.6, color=LIQUID, label="capital, by the year")
    bars = axes.barh(places, operating, 0.6, left=capital, color=VAPOR, label="operating")
    axes.bar_label(bars, list(map(unit.number, capital + operating)), padding=3, fontsize=SMALL)
    axes.set_yticks(places, [label(item["name"], 24) for item in items])
    axes.set(ylim=(len(items) - 0.4, -0.6), xlim=(0, 1.25 * (capital + operating).max() or 1))
    axes.xaxis.set(major_locator=MaxNLocator(4), major_formatter=FuncFormatter(_GROUPED))
    total = label(unit.text(record["costs"]["total_USD_per_year"]))
    chart.frame(axes, f"Cost: {total}", label(unit.named("annual cost")), "")
    axes.grid(False, axis="y")
    chart.legend_below(axes)


def _trade_off(record: Record, units: Units, axes: Axes) -> None:
    search, objective = record["search"], record["objective"]
    name, unit = units.of_objective(objective)
    best = sorted(search["trade_off"], key=lambda design: design["trays"])
    trays, values = ([design[key] for design in best] for key in ("trays", "value"))
    axes.plot(trays, values, "o-", color=INK, markersize=3.5, label="best of those solved")
    if objective["name"] == "tac":
        operating = np.array([design["operating_USD_per_year"] for design in best])
        axes.plot(trays, operating, color=VAPOR, linewidth=1.1, label="its operating cost")
        axes.plot(trays, values - operating, color=LIQUID, linewidth=1.1, label="its capital, by the year")
        axes.set_ylim(0, 1.08 * min(max(values), 2 * objective["value"]))
    elif max(values) > 2 * objective["value"] > 0:
        axes.set_ylim(0.9 * objective["value"], 2 * objective["value"])
    axes.plot(record["trays"], objective["value"], label=f"chosen: {record['trays']} trays", **_BEST)
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(FuncFormatter(_GROUPED))
    chart.frame(axes, label(f"{capitalized(name)} by trays", 40), "trays", label(unit.named(name)))
    chart.legend_below(axes)


def _designs(record: Record, units: Units, axes: Axes) -> None:
    objective, least = record["objective"], dict[tuple[int, int], float]()
    for design in sorted(record["search"]["designs"], key=lambda design: -abs(design["value"] - objective["value"])):
        least[design["trays"], design["feed_trays"][0]] = 100 * abs(design["value"] / (objective["value"] or 1) - 1)
    (trays, feeds), excess = np.array(list(least)).T, np.maximum(list(least.values()), 0)
    norm = PowerNorm(0.5, 0, min(excess.max(), _FARTHEST) or 1)
    size = np.clip(230 / (max(np.ptp(trays), np.ptp(feeds)) + 3), 3, 22) ** 2
    dots = axes.scatter(trays, feeds, size, excess, marker="s", cmap="viridis", norm=norm, linewidths=0)
    axes.plot(record["trays"], record["feed_trays"][0], label="chosen", **_BEST)
    axes.set(xlim=(trays.min() - 1.5, trays.max() + 1.5), ylim=(feeds.max() + 1.5, max(feeds.min() - 1.5, 0.3)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True))
    words = (
        f"{units.of_objective(objective)[0]}, % {'below' if objective.get('sense') == 'maximize' else 'above'} the best"
    )
    axes.figure.colorbar(dots, ax=axes, label=label(words), extend="max" if excess.max() > _FARTHEST else "neither")
    chart.frame(axes, "Designs solved", "trays", "feed tray" if len(record["feeds"]) == 1 else "tray of feed 1")
    chart.legend_below(axes)


def cost_charts(record: Record, units: Units) -> list[Chart]:
    charts, search = [], record.get("search", {})
    if items := cost_rows(record):
        size = (5.4, max(4.6, 1.6 + 0.25 * len(items)))
        charts += [
            Chart("costs", f'On the "{record["costs"]["basis"]}" basis.', partial(_breakdown, record, units), size)
        ]
    if len(search.get("trade_off", ())) > 1:
        caption = "Away from the optimum the search tries few feed trays, so a better design may lie below the line."
        charts += [Chart("trade-off", caption * (search["proof"] != "exhaustive"), partial(_trade_off, record, units))]
    if len(search.get("designs", ())) > 1 and record["feeds"]:
        caption = "Each square is a column that was solved and meets the specs."
        charts += [Chart("designs", caption, partial(_designs, record, units))]
    return charts
