"""Draw a McCabe-Thiele construction, whether it comes from a solved column or from stepping."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from downcomer.report.plots import chart
from downcomer.report.plots.chart import GRAY, GREEN, INK, LIQUID, PURPLE, VAPOR, Chart

Point: TypeAlias = tuple[float, float]
Line: TypeAlias = list[Point]

_PURE = 0.02
"""An end with less of the other component gets a diagram on log scales."""
_CLOSE = 0.045
"""The height of a label, as a share of the axes."""
_LOOKS: dict[str, dict[str, Any]] = {
    "equilibrium": {"color": LIQUID, "linewidth": 1.8},
    "kinetic": {"color": LIQUID, "linewidth": 1, "linestyle": "--"},
    "operating": {"color": VAPOR, "linewidth": 1.4},
    "external": {"color": PURPLE, "linewidth": 1.1, "linestyle": (0, (4, 2)), "zorder": 2.5},
    "feed": {"color": GREEN, "linewidth": 1.4},
    "boiling feed": {"color": GREEN, "linewidth": 1, "linestyle": ":"},
    "steps": {"color": INK, "linewidth": 0.9, "zorder": 3},
    "other steps": {"color": PURPLE, "linewidth": 0.7, "alpha": 0.8},
    "pinch": {"color": LIQUID, "marker": "o", "markerfacecolor": "white", "linestyle": "none", "zorder": 4},
}


@dataclass
class Construction:
    """x and y are shares of one component."""

    subject: str
    light: bool
    """Whether that is the more volatile one, so that the stages lie above the diagonal."""
    lines: list[tuple[str, str, Line]] = field(default_factory=list)
    """Each with its look and its words in the legend."""
    marks: list[tuple[str, float]] = field(default_factory=list)
    """On the diagonal."""
    corners: list[tuple[str, Point]] = field(default_factory=list)
    """The stages, by name."""
    cold_reflux: tuple[Point, float] | None = None
    """A point on the line without it, and how far in y it moves the operating line there."""

    def add(self, look: str, words: str, *lines: Line) -> None:
        self.lines += [(look, words, line) for line in lines if line]

    def reach(self) -> Any:
        """The least and the greatest x and y of the stages."""
        points = np.array([point for look, _, line in self.lines if look == "steps" for point in line])
        return np.nanmin(np.where(points > 0, points, np.nan), axis=0, initial=1), np.nanmax(points, axis=0, initial=0)


def _bent(line: Line) -> Line:
    """With points between those that lie far apart on log scales, where a straight line is a curve."""
    near_an_end = np.geomspace(1e-9, 0.5, 40)
    along, bent = np.concatenate([near_an_end, 1 - near_an_end[::-1]]), line[:1]
    for a, b in pairwise(line):
        if any(max(ends) > 1.5 * min(ends) for ends in zip(a, b, strict=True)):
            bent += [((1 - t) * a[0] + t * b[0], (1 - t) * a[1] + t * b[1]) for t in along]
        bent.append(b)
    return bent


def _limits(construction: Construction, log: bool) -> list[Point]:
    """All of 0 to 1, unless the column takes up little of it."""
    low, high = construction.reach()
    if log:
        return [(low.min() / 2, min(3 * high.max(), 1.0))] * 2
    if low.min() > 0.6:
        return [(1 - 1.15 * (1 - low.min()), 1.0)] * 2
    high = np.nanmax(
        [high, *(point for look, _, line in construction.lines if look == "feed" for point in line)], axis=0
    )
    return [(0.0, 1.15 * end if end < 0.3 and high.max() < 0.7 else 1.0) for end in high]


def _fanned(places: list[Point], light: bool) -> list[Point]:
    """Where the labels of marks that lie close together go. All in shares of the axes."""
    (left, low), (right, _), height = places[0], places[-1], _CLOSE * (len(places) - 1)
    if light and right > 0.88:  # no room on the right, so they go in a row below
        return [(0.975 - height + _CLOSE * k, low - height - 0.07) for k in range(len(places))]
    across, first = (right + 0.09, low - 0.02) if light else (left - 0.09, low + 0.06)
    first = min(max(first, 0.025), 0.97 - height)
    return [(min(max(across, 0.03), 0.97), first + _CLOSE * k) for k in range(len(places))]


def _mark(construction: Construction, axes: Axes) -> None:
    """On the side away from the stages, or above the frame. Streams that lie close together get leaders."""
    groups: list[list[tuple[str, float, Point]]] = []
    for name, x in sorted(construction.marks, key=lambda mark: mark[1]):
        across, up = (axes.transScale + axes.transLimits).transform((x, x))
        if -0.001 <= across <= 1.001 and -0.001 <= up <= 1.001:
            axes.plot(x, x, "o", color=INK, markersize=4, clip_on=False, zorder=5)
            near = groups.pop() if groups and across - groups[-1][-1][2][0] < 1.5 * _CLOSE else []
            groups.append([*near, (name, x, (across, up))])
    look: dict[str, Any] = {"fontweight": "bold", "fontsize": chart.SMALL, "zorder": 5, "annotation_clip": False}
    leader: dict[str, Any] = {"arrowprops": chart.LEADER, "ha": "center", "va": "center", "textcoords": "axes fraction"}
    for group in groups:
        if len(group) > 1:
            places = _fanned([place for _, _, place in group], construction.light)
            for (name, x, _), place in zip(group, places, strict=True):
                axes.annotate(name, (x, x), place, **leader, **look)
            continue
        ((name, x, (_, up)),) = group
        offset, align = ((10, 1) if up < 0.05 else (4, -10), "left") if construction.light else ((-4, 4), "right")
        offset, align = ((2, round(5 + 220 * (1 - up))), "right") if up > 0.95 else (offset, align)
        axes.annotate(name, (x, x), offset, textcoords="offset points", ha=align, **look)


def _magnify(construction: Construction, axes: Axes) -> None:
    """Cold reflux seldom moves the operating line by much more than its width."""
    if construction.cold_reflux is None:
        return
    (x, y), gap = construction.cold_reflux
    if abs(gap) > 0.03 * np.ptp(axes.get_ylim()):
        return
    reach = 4 * abs(gap)
    inset = axes.inset_axes((0.63, 0.04, 0.33, 0.3), xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
    for look, _, line in construction.lines:
        inset.plot(*zip(*line, strict=True), **_LOOKS[look])
    inset.set(xticks=[], yticks=[])
    inset.set_title("cold reflux, magnified", fontsize=chart.SMALL, fontweight="normal", pad=3, loc="right")
    axes.add_patch(Rectangle((x - reach, y - reach), 2 * reach, 2 * reach, fill=False, color=GRAY, linewidth=0.7))
    axes.annotate("", (x + reach, y - reach), (0, 1), textcoords=inset.transAxes, arrowprops=chart.LEADER)


def _number(construction: Construction, axes: Axes) -> None:
    """On the side that faces away from the diagonal."""
    corners = construction.corners
    for index in chart.thinned(axes, [point for _, point in corners], 0.05) if corners else ():
        name, (x, y) = corners[index]
        offset, align = ((-3, 3), "right") if y >= x else ((3, -9), "left")
        axes.annotate(name, (x, y), offset, textcoords="offset points", ha=align, fontsize=7.5, bbox=chart.BACKING)


def _draw(construction: Construction, title: str, log: bool, axes: Axes) -> None:
    across, up = _limits(construction, log)
    scale = "log" if log else "linear"
    axes.set(xscale=scale, yscale=scale, xlim=across, ylim=up)
    axes.plot(across, across, color=GRAY, linewidth=0.8)
    named = set()
    for look, words, line in construction.lines:
        straight = look in ("operating", "external", "feed")
        columns = zip(*(_bent(line) if log and straight else line), strict=True)
        if not (log and look in ("external", "boiling feed")):
            axes.plot(*columns, label=None if words in named else words, **_LOOKS[look])
            named.add(words)
    _mark(construction, axes)
    _number(construction, axes)
    chart.frame(axes, title, f"{construction.subject} in the liquid, x", f"{construction.subject} in the vapor, y")
    if log:
        chart.logarithmic(axes.xaxis)
        chart.logarithmic(axes.yaxis)
    else:
        _magnify(construction, axes)
    chart.legend_below(axes)


def staircases(build: Callable[[bool], Construction], caption: str) -> list[Chart]:
    """`build` takes whether the shares are to be the light component's. Near 1, only the other's hold their digits."""
    light, heavy, size = build(True), build(False), (5.4, 5.9)
    charts = [Chart("mccabe-thiele", caption, partial(_draw, light, "McCabe-Thiele diagram", False), size)]
    for end, construction, which in (("top", heavy, "heavy"), ("bottom", light, "light")):
        low, high = construction.reach()
        if low.min() < _PURE and high.max() > 3 * low.min():
            words = (
                f"The same in shares of the {which} component, on log scales, where the {end} stages can be counted."
            )
            draw = partial(_draw, construction, f"The {end} end, on log scales", True)
            charts.append(Chart(f"mccabe-thiele-{end}", words, draw, size))
    return charts
