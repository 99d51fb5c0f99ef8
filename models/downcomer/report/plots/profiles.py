"""Temperature, flow, composition, efficiency and flooding by tray, with the top of the column at the top."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from downcomer.report.plots import chart
from downcomer.report.plots.chart import COLORS, GRAY, GREEN, LIQUID, SMALL, VAPOR, Chart, name_of
from downcomer.report.tables import Record, Rows, tray_stages
from downcomer.report.units import Units
from downcomer.shown import figure

_MOST_MARKED = 60
_DILUTE, _FLOOR = 1e-3, 1e-12
_MIXED = (
    "Where a feed or a pumparound enters, the liquid's efficiency is measured from the mixture of all that enters. "
    "That may lie near equilibrium already, so the figure says little about the tray."
)


def _line(axes: Axes, stages: Rows, values: Any, color: str, words: str | None = None, **look: Any) -> None:
    look = {"marker": "o" * (len(stages) <= _MOST_MARKED), "markersize": 3, **look}
    axes.plot(np.array(values, dtype=float), [stage["stage"] for stage in stages], color=color, label=words, **look)


def _values(stages: Rows, key: str) -> Any:
    return np.array([stage.get(key) for stage in stages], dtype=float)


def _frame(record: Record, axes: Axes, title: str, across: str, columns: int = 3) -> None:
    first, last = (record["stages"][end]["stage"] for end in (0, -1))
    margin = max(0.025 * (last - first), 0.3)
    axes.set_ylim(last + margin, first - margin)
    ends = {n: name for n, name in ((0, "cond."), (record["trays"] + 1, "reb.")) if first <= n <= last}
    ticks = {int(n) for n in MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]).tick_values(0, last)}
    ticks = {n for n in ticks | {first} if first <= n <= last and all(abs(n - end) > 2 * margin for end in ends)}
    axes.set_yticks(ordered := sorted(ticks | set(ends)), [ends.get(n, str(n)) for n in ordered])
    draws = [draw["tray"] for draw in record["side_draws"]]
    for trays, color, words in ((record["feed_trays"], GREEN, "feed"), (draws, GRAY, "side draw")):
        for number, tray in enumerate(trays):
            axes.axhline(tray, color=color, linewidth=0.9, linestyle="--", label=None if number else words, zorder=1.8)
    axes.locator_params(axis="x", nbins=6) if axes.get_xscale() == "linear" else chart.logarithmic(axes.xaxis)
    chart.frame(axes, title, across, "tray")
    chart.legend_below(axes, columns)


def _temperature(record: Record, units: Units, axes: Axes) -> None:
    unit = units["temperature"]
    stages = record["stages"]
    cold = int(bool(record["delta_reflux"]))
    _line(axes, stages[cold:], unit(_values(stages[cold:], "temperature_K")), VAPOR)
    if cold:
        _line(axes, stages[:1], [unit(stages[0]["temperature_K"])], LIQUID, "cold reflux", markersize=5, linestyle="")
    _frame(record, axes, "Temperature", unit.named("temperature"))


def _jump(axes: Axes, tray: int, end: float, size: float, note: str, words: str) -> None:
    """A bar as long as the vapor that a cold stream condenses, ending at the liquid that leaves its tray.

    It may be thinner than a marker, so it lies on top and has a note.
    """
    look: dict[str, Any] = {"color": chart.PURPLE, "zorder": 4}
    axes.plot([end - size, end], [tray, tray], linewidth=11, solid_capstyle="butt", label=words, **look)
    offset, align = ((-20, -22), "right") if end > 0.5 * axes.get_xlim()[1] else ((24, -22), "left")
    look |= {"ha": align, "fontsize": SMALL, "arrowprops": chart.LEADER, "bbox": chart.BACKING}
    axes.annotate(note, (end - size / 2, tray), offset, textcoords="offset points", **look)


def _flows(record: Record, units: Units, axes: Axes) -> None:
    unit, stages = units["molar flow"], record["stages"]
    rising = [stage for stage in stages if stage["stage"]]
    falling = [stage for stage in stages if stage["stage"] <= record["trays"]]
    _line(axes, falling, unit(_values(falling, "liquid_flow_mol_s")), LIQUID, "liquid", zorder=3)
    _line(axes, rising, unit(_values(rising, "vapor_flow_mol_s")), VAPOR, "vapor", zorder=3)
    liquid = {stage["stage"]: stage["liquid_flow_mol_s"] for stage in stages}
    jumps = [("ΔR", 1, record["delta_reflux"])]
    jumps += [("ΔF", *each) for each in zip(record["feed_trays"], record["delta_feed"], strict=True)]
    axes.set_xlim(0, 1.06 * axes.dataLim.xmax)
    for name, tray, condensed in [jump for jump in jumps if jump[2]][:6]:
        size = condensed * record["distillate"]["flow_mol_s"]
        words = f"{name} condenses {unit.text(size, '.3g')}", f"{name} = {figure(condensed)} on tray {tray}"
        _jump(axes, tray, unit(liquid[tray]), unit(size), *words)
    _frame(record, axes, "Flows", unit.named("flow to the next stage"))


def _main_components(record: Record) -> list[str]:
    """As many as there are colors, in the case's order."""
    peaks = {name: max(stage["x"][name] for stage in record["stages"]) for name in record["components"]}
    return [name for name in peaks if peaks[name] and name in sorted(peaks, key=lambda n: -peaks[n])[: len(COLORS)]]


def _composition(record: Record, log: bool, axes: Axes) -> None:
    stages, names = record["stages"], _main_components(record)
    liquids = np.array([[stage["x"][name] or np.nan for stage in stages] for name in names])
    for name, liquid, color in zip(names, liquids, COLORS, strict=False):
        _line(axes, stages, liquid if log else np.nan_to_num(liquid), color, chart.label(name, 16))
        if len(names) <= 3:
            vapor = [stage["y"][name] or (np.nan if log else 0) for stage in stages]
            _line(axes, stages, vapor, color, linestyle=":", linewidth=1.1, marker="")
    if len(names) <= 3:
        axes.plot([], [], ":", color=GRAY, linewidth=1.1, label="in the vapor")
    if log:
        axes.set(xscale="log", xlim=(max(np.nanmin(liquids), _FLOOR if len(names) > 2 else 0) / 2, 1.5))
    else:
        axes.set_xlim(-0.02, 1.02)
    _frame(record, axes, "Composition" + ", on a log scale" * log, "mole fraction in the liquid")


def _mixing_trays(record: Record) -> list[int]:
    return [*record["feed_trays"], *(loop["return_tray"] for loop in record.get("pumparounds", ()))]


def _efficiency(record: Record, axes: Axes) -> None:
    trays = tray_stages(record)
    vapor = 100 * _values(trays, "efficiency")
    _line(axes, trays, vapor, VAPOR, "Murphree vapor", zorder=3)
    if np.isfinite(liquid := 100 * _values(trays, "liquid_efficiency")).any():
        mixed = np.isin([tray["stage"] for tray in trays], _mixing_trays(record))
        _line(axes, trays, np.where(mixed, np.nan, liquid), LIQUID, "Murphree liquid", linewidth=1)
        if np.isfinite(apart := np.where(mixed, liquid, np.nan)).any():
            ring = {"marker": "o", "markersize": 5, "markerfacecolor": "white", "linestyle": ""}
            _line(axes, trays, apart, LIQUID, "liquid, skewed where a feed mixes in", **ring)
    if "component_efficiencies" in trays[0] and len(record["components"]) > 2:
        for name, color in zip(_main_components(record), COLORS[2:], strict=False):
            own = 100 * _values([tray["component_efficiencies"] for tray in trays], name)
            _line(axes, trays, own, color, name_of(name), linestyle=":", linewidth=1.1, marker="")
    axes.set_xlim(0, min(max(105, 1.1 * np.nanmax(vapor), 1.05 * axes.get_xlim()[1]), 250))
    _frame(record, axes, "Tray efficiency", "efficiency, %", columns=2)


def _flooding(record: Record, axes: Axes) -> None:
    trays = tray_stages(record)
    _line(axes, trays, flooding := 100 * _values(trays, "flooding_fraction"), VAPOR, "vapor, of flooding")
    if np.isfinite(backup := 100 * _values(trays, "downcomer_backup_m") / record["hydraulics"]["spacing_m"]).any():
        _line(axes, trays, backup, LIQUID, "downcomer backup, of the spacing")
    axes.axvline(100, color=chart.INK, linewidth=1)
    axes.annotate("flood", (100, 1), (3, -11), axes.get_xaxis_transform(), "offset points", fontsize=SMALL)
    axes.set_xlim(0, 1.12 * np.nanmax([100, *flooding, *backup]))
    _frame(record, axes, "Approach to flooding", "load, %", columns=2)


def profile_charts(record: Record, units: Units) -> list[Chart]:
    trays, names = tray_stages(record), _main_components(record)
    cold = " ΔF and ΔR are the vapor that cold feed and cold reflux condense, per mole of distillate."
    flows = "Side draws are not included." * bool(record["side_draws"])
    flows += cold * bool(record["delta_reflux"] or any(record["delta_feed"]))
    left_out = f"The {len(names)} main components." * (len(names) == len(COLORS) < len(record["components"]))
    charts = [
        Chart("temperature", "", partial(_temperature, record, units)),
        Chart("flows", flows.strip(), partial(_flows, record, units)),
        Chart("composition", left_out, partial(_composition, record, False)),
    ]
    if any(0 < stage["x"][name] < _DILUTE for stage in record["stages"] for name in names):
        charts += [Chart("composition-log", left_out, partial(_composition, record, True))]
    if any(abs((tray["efficiency"] or 1) - 1) > 1e-6 for tray in trays):
        charts += [Chart("efficiency", _MIXED * bool(_mixing_trays(record)), partial(_efficiency, record))]
    if any(tray.get("flooding_fraction") for tray in trays):
        charts += [Chart("flooding", "", partial(_flooding, record))]
    return charts
