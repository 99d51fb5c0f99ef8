"""The enthalpy-composition diagram of a binary."""

from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from downcomer.report.plots import chart
from downcomer.report.plots.chart import GRAY, GREEN, INK, LIQUID, PURPLE, VAPOR, Chart
from downcomer.report.plots.equilibrium import Equilibrium
from downcomer.report.plots.staircase import Line, Point
from downcomer.report.tables import Record, inlets, products, side_duties
from downcomer.report.units import Unit, Units

_REACH = 2.5
"""How many latent heats from the curves a pole may lie, and still be in view."""


@dataclass(frozen=True)
class Diagram:
    """Points are a mole fraction and J/mol."""

    component: str
    liquid: Line
    vapor: Line
    stages: list[Line]
    """Each joins the liquid and the vapor that leave a stage."""
    streams: list[tuple[str, Point]]
    poles: list[Point]


def _poles(diagram: Diagram, unit: Unit, axes: Axes) -> None:
    """One that lies far off is named at the edge, and its line shows the way."""
    curves = np.array([*diagram.liquid, *diagram.vapor, *(point for _, point in diagram.streams)])
    low, high = np.nanmin(curves[:, 1]), np.nanmax(curves[:, 1])
    reach = _REACH * (high - low)
    near = [(x, h) for x, h in diagram.poles if low - reach < h < high + reach and -0.5 < x < 1.5]
    richest = max(x for x, _ in (*(point for _, point in diagram.streams), *chain(*diagram.stages)))
    right = 1.2 * richest if richest < 0.3 else 1
    (left, low), (right, high) = np.min([(0, low), *near], axis=0), np.max([(right, high), *near], axis=0)
    margin = 0.08 * (high - low) * (1 + 2 * (len(near) < len(diagram.poles)))
    axes.set(xlim=(left - 0.03 * right, 1.04 * right), ylim=(unit(low - margin), unit(high + margin)))
    if diagram.poles:
        x, h = np.array(diagram.poles).T
        axes.plot(x, unit(h), "D--", color=PURPLE, linewidth=1, markersize=5, label="difference points")
    for x, h in diagram.poles:
        if (x, h) not in near:
            axes.plot([], [], " ", label=f"one is at {x:.3g}, {unit.text(h)}")


def _draw(diagram: Diagram, units: Units, axes: Axes) -> None:
    unit = units["enthalpy"]
    for line, color, words in ((diagram.vapor, VAPOR, "saturated vapor"), (diagram.liquid, LIQUID, "boiling liquid")):
        x, h = np.array(line).T
        axes.plot(x, unit(h), color=color, label=words)
    ties = [[(x, unit(h)) for x, h in stage] for stage in diagram.stages]
    axes.add_collection(LineCollection(ties, colors=GRAY, linewidths=0.6, label="liquid and vapor of a stage"))
    for name, (x, h) in diagram.streams:
        axes.plot(x, unit(h), "o", color=GREEN if name[0] == "F" else INK, markersize=4.5, zorder=4)
        offset = {"steam": (-3, 6), "B": (3, 5)}.get(name, (4, -11))
        axes.annotate(name, (x, unit(h)), offset, textcoords="offset points", fontweight="bold", fontsize=chart.SMALL)
    _poles(diagram, unit, axes)
    across = f"mole fraction of {chart.name_of(diagram.component)}, x or y"
    chart.frame(axes, "Enthalpy and composition", across, unit.named("enthalpy"))
    chart.legend_below(axes)


def enthalpy_chart(diagram: Diagram, units: Units) -> Chart:
    caption = "F is a feed, D the distillate, B the bottoms and S a side draw."
    caption += " A difference point is the net flow of a section, with its heat." * bool(diagram.poles)
    return Chart("enthalpy", caption, partial(_draw, diagram, units), (5.4, 5.9))


def stream_points(record: Record, component: str) -> list[tuple[str, Point]]:
    return [
        (
            name if name == "steam" else name[0].upper() + "".join(filter(str.isdigit, name)),
            (stream["mole_fractions"][component], stream["enthalpy_J_mol"]),
        )
        for name, stream in (inlets(record) | products(record)).items()
    ]


def _difference_points(record: Record, component: str) -> list[Point]:
    """The net flow up each section, from the balance over all that is above it. A heat loss moves it on each tray."""
    if record.get("heat_loss_W"):
        return []

    def carried(stream: Record) -> Any:
        return np.array([1, stream["mole_fractions"][component], stream["enthalpy_J_mol"]]) * float(
            stream["flow_mol_s"]
        )

    changes = [(feed["tray"], -carried(feed)) for feed in record["feeds"]]
    changes += [(draw["tray"], carried(draw)) for draw in record["side_draws"]]
    duties = [*side_duties(record), *((loop["draw_tray"], loop["duty_W"]) for loop in record.get("pumparounds", ()))]
    changes += [(tray, np.array([0, 0, -watts])) for tray, watts in duties]
    top = carried(record["distillate"]) - [0, 0, record["condenser_duty_W"]]
    nets = top + np.cumsum([np.zeros(3), *(change for _, change in sorted(changes, key=lambda each: each[0]))], axis=0)
    return [(float(held / flow), float(heat / flow)) for flow, held, heat in nets if flow]


def solved_diagram(record: Record, equilibrium: Equilibrium, component: str) -> Diagram:
    k, (x, y, T, P) = equilibrium.names.index(component), equilibrium.curve
    liquid, vapor = equilibrium.enthalpies(x, y, T, P)
    h, H = equilibrium.enthalpies(equilibrium.x, equilibrium.y, equilibrium.T, equilibrium.P)
    first = int(record["case"]["column"]["condenser"] == "total")
    return Diagram(
        component,
        list(zip(x[:, k], liquid, strict=True)),
        list(zip(y[:, k], vapor, strict=True)),
        [[(equilibrium.x[n, k], h[n]), (equilibrium.y[n, k], H[n])] for n in range(first, len(h))],
        stream_points(record, component),
        _difference_points(record, component),
    )
