"""The column with its feeds, products, steam and duties. Lengths are in points, from the shell's top and center."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Rectangle
from matplotlib.path import Path

from downcomer.report.plots.chart import GRAY, GREEN, INK, LIQUID, PURPLE, VAPOR, Chart, label
from downcomer.report.tables import Record, inlets, products, reflux_in_words, side_duties, vapor_fraction
from downcomer.report.units import Units
from downcomer.shown import share

_LEFT, _RIGHT, _ABOVE, _BELOW = -172.0, 221.0, 78.0, 102.0
_RADIUS, _MARGIN, _LINE = 24.0, 26.0, 12.6
"""The shell's, its length beyond the end trays, and the height of a line of text."""
_LOOP = 66.0
"""Where the condenser and the reboiler stand."""
_MOST_TRAYS_DRAWN, _MOST_DESCRIBED, _MOST_NAMED = 60, 5, 40
_WORDS: dict[str, Any] = {"fontsize": 9, "linespacing": 1.25}


@dataclass
class _Tap:
    """Something that enters or leaves at a tray, with its label."""

    tray: int
    lines: list[str]
    color: str
    inward: bool
    returns_to: int | None = None
    level: float = 0.0
    """Of its label's first line, once the labels have been moved apart."""

    @property
    def height(self) -> float:
        return _LINE * len(self.lines) + 7


@dataclass
class _Sketch:
    record: Record
    units: Units
    trays: int
    left: list[_Tap] = field(default_factory=list)
    right: list[_Tap] = field(default_factory=list)

    @property
    def height(self) -> float:
        """Of the shell: enough for the trays, and for the labels on either side."""
        sides = (sum(tap.height for tap in self.left) - 20, sum(tap.height for tap in self.right) + 90)
        return max(min(150 + 3.0 * self.trays, 270), *sides)

    def level(self, tray: int) -> float:
        if self.trays < 2:
            return self.height / 2
        return _MARGIN + (max(tray, 1) - 1) / (self.trays - 1) * (self.height - 2 * _MARGIN)

    def stream(self, stream: Record, state: str = "") -> list[str]:
        """Its flow, its temperature, and what there is most of."""
        units, fractions = self.units, stream["mole_fractions"]
        mass, degrees = units["mass flow"], units["temperature"]
        amount = mass.text(stream["flow_kg_s"]) if stream["flow_kg_s"] else "no flow"
        flow = f"{amount}, {degrees.text(stream['temperature_K'], '.1f')}"
        main = sorted(filter(fractions.get, fractions), key=fractions.get, reverse=True)[:3]
        texts = {name: share(x) if not 1 - 1e-7 < x < 1 else "> 0.9999999" for name, x in fractions.items()}
        shares = [f"{text} {label(name, 23 - len(text))}" for name, text in texts.items() if name in main]
        return [flow, *[state] * bool(state), *shares]


def _sketch(record: Record, units: Units) -> _Sketch:
    sketch = _Sketch(record, units, record["real_trays" if "real_trays" in record else "trays"])
    feeds = [(name, stream) for name, stream in inlets(record).items() if name != "steam"]
    trays = record["feed_trays"] or [1] * len(feeds)
    for (name, feed), tray in zip(feeds, trays * len(feeds) if len(trays) == 1 else trays, strict=True):
        state = f"{100 * vapor:.3g} % vapor" if (vapor := feed.get("vapor_fraction", 0)) > 1e-6 else ""
        heading = name.capitalize() + f", tray {tray}" * bool(sketch.trays)
        sketch.left.append(_Tap(tray, [heading, *sketch.stream(feed, state)], GREEN, inward=True))
    for name, draw in list(products(record).items())[1:-1]:
        lines = [
            f"{name.capitalize()}, tray {draw['tray']}",
            *sketch.stream(draw, "vapor" * (draw["phase"] == "vapor")),
        ]
        sketch.right.append(_Tap(draw["tray"], lines, VAPOR if draw["phase"] == "vapor" else LIQUID, inward=False))
    for tray, watts in side_duties(record):
        lines = [f"{'Cooler' if watts < 0 else 'Heater'}, tray {tray}", units["duty"].text(watts)]
        sketch.right.append(_Tap(tray, lines, PURPLE, inward=watts > 0))
    for loop in record.get("pumparounds", ()):
        heading = f"Pumparound, {loop['draw_tray']} to {loop['return_tray']}"
        lines = [heading, f"{units['duty'].text(loop['duty_W'])}, {units['mass flow'].text(loop['flow_kg_s'])}"]
        sketch.right.append(_Tap(loop["draw_tray"], lines, PURPLE, inward=False, returns_to=loop["return_tray"]))
    for taps in (sketch.left, sketch.right):
        taps.sort(key=lambda tap: tap.tray)
        for number, tap in enumerate(taps if len(taps) > _MOST_DESCRIBED else ()):
            tap.lines = tap.lines[:1] if number < _MOST_NAMED else [f"and {len(taps) - _MOST_NAMED} more"]
        del taps[_MOST_NAMED + 1 :]
    return sketch


def _spread(sketch: _Sketch, taps: list[_Tap], top: float, bottom: float) -> None:
    """Each label as near to its tray as the others allow."""
    for tap in taps:
        tap.level = max(sketch.level(tap.tray), top)
        top = tap.level + tap.height
    for tap in reversed(taps):
        tap.level = bottom = min(tap.level, bottom - tap.height)


def _pipe(axes: Axes, color: str, *points: tuple[float, float], arrow: bool = True) -> None:
    style = "-|>" if arrow else "-"
    pipe = FancyArrowPatch(path=Path(points), arrowstyle=style, mutation_scale=9, color=color, linewidth=1.3)
    axes.add_patch(pipe)


def _note(axes: Axes, x: float, y: float, lines: list[str], color: str = INK, align: str = "left") -> None:
    """The first line is centered on y."""
    axes.text(x, y, lines[0], fontweight="bold", color=color, ha=align, va="center", **_WORDS)
    axes.text(x, y + 0.56 * _LINE, "\n".join(lines[1:]), ha=align, va="top", **_WORDS)


def _exchanger(axes: Axes, x: float, y: float) -> None:
    axes.add_patch(Circle((x, y), 11, facecolor="white", edgecolor=INK, linewidth=1.3, zorder=3))
    axes.plot(
        x + np.array([-11, -5, -2, 2, 5, 11]), y + np.array([0, 0, -5, 5, 0, 0]), color=INK, linewidth=1, zorder=4
    )


def _packed_spans(record: Record, trays: int) -> list[tuple[int, int]]:
    def packed(part: Record) -> bool:
        return bool(part.get("hetp") or part.get("efficiency") == "vortex")

    by_tray = [packed(record["case"]["column"])] * trays
    for section in record["case"].get("sections", ()):
        first, last = section["trays"][0], min(section["trays"][1], trays)
        by_tray[first - 1 : last] = [packed(section)] * (last - first + 1)
    edges = np.flatnonzero(np.diff([0, *by_tray, 0])).tolist()
    return [(first + 1, last) for first, last in zip(edges[::2], edges[1::2], strict=True)]


def _shell(axes: Axes, sketch: _Sketch) -> None:
    style = f"round,pad=0,rounding_size={0.7 * _RADIUS}"
    look: dict[str, Any] = {"facecolor": "#eef2f6", "edgecolor": INK, "linewidth": 1.5}
    axes.add_patch(FancyBboxPatch((-_RADIUS, 0), 2 * _RADIUS, sketch.height, boxstyle=style, **look))
    beds = _packed_spans(sketch.record, sketch.trays)
    for first, last in beds:
        top, bottom = sketch.level(first) - 2, sketch.level(last) + 2
        bed = Rectangle(
            (-_RADIUS, top), 2 * _RADIUS, bottom - top, fill=False, hatch="xxx", edgecolor=GRAY, linewidth=0.6
        )
        axes.add_patch(bed)
    drawn = np.linspace(1, sketch.trays, min(sketch.trays, _MOST_TRAYS_DRAWN))
    fall, plates = min(0.7 * (sketch.height - 2 * _MARGIN) / max(len(drawn) - 1, 1), 12), []
    for number, tray in enumerate(drawn):
        side, y = (-1) ** number, sketch.level(tray)
        if not any(first <= tray <= last for first, last in beds):
            plates.append([(-side * _RADIUS, y), (side * 0.7 * _RADIUS, y), (side * 0.7 * _RADIUS, y + fall)])
    axes.add_collection(LineCollection(plates, colors=GRAY, linewidths=0.8))
    ends = ((1, _MARGIN / 2), (sketch.trays, sketch.height - _MARGIN / 3)) if sketch.trays else ()
    for tray, y in ends[: sketch.trays]:
        axes.text(0, y, str(tray), ha="center", va="center", color=INK, fontsize=7.5)


def _top(axes: Axes, sketch: _Sketch) -> None:
    record, kind = sketch.record, sketch.record["case"]["column"]["condenser"]
    vapor = vapor_fraction(record, "distillate")
    state = "vapor" if vapor == 1 else f"{100 * vapor:.3g} % vapor" * (vapor > 0)
    _note(axes, 104, -14, ["Distillate", *sketch.stream(record["distillate"], state)], VAPOR if state else LIQUID)
    if kind == "none":
        _pipe(axes, VAPOR, (0, 0), (0, -14), (100, -14))
        return
    _pipe(axes, VAPOR, (0, 0), (0, -56), (_LOOP - 11, -56))
    _exchanger(axes, _LOOP, -56)
    figures = [sketch.units["duty"].text(record["condenser_duty_W"]), reflux_in_words(record)]
    _note(axes, _LOOP + 17, -66, [f"{kind.capitalize()} condenser", *figures])
    _pipe(axes, LIQUID, (_LOOP, -45), (_LOOP, -20))
    look: dict[str, Any] = {"facecolor": "#eef2f6", "edgecolor": INK, "linewidth": 1.3, "zorder": 3}
    axes.add_patch(FancyBboxPatch((_LOOP - 15, -20), 30, 15, boxstyle="round,pad=0,rounding_size=7", **look))
    _pipe(axes, VAPOR if state else LIQUID, (_LOOP + 15, -14), (100, -14))
    _pipe(axes, LIQUID, (_LOOP, -5), (_LOOP, _MARGIN - 6), (_RADIUS, _MARGIN - 6))


def _bottom(axes: Axes, sketch: _Sketch) -> None:
    record, units, end = sketch.record, sketch.units, sketch.height
    _note(axes, 104, end + 40, ["Bottoms", *sketch.stream(record["bottoms"])], LIQUID)
    if record["case"]["column"]["reboiler"] == "none":
        _pipe(axes, LIQUID, (0, end), (0, end + 40), (100, end + 40))
    else:
        _pipe(axes, LIQUID, (0, end), (0, end + 14), (_LOOP - 11, end + 14))
        _exchanger(axes, _LOOP, end + 14)
        _pipe(axes, VAPOR, (_LOOP, end + 3), (_LOOP, end - 16), (_RADIUS, end - 16))
        _pipe(axes, LIQUID, (_LOOP, end + 25), (_LOOP, end + 40), (100, end + 40))
        _note(axes, _LOOP + 17, end + 6, ["Reboiler", units["duty"].text(record["reboiler_duty_W"])])
    if record["steam_flow_mol_s"]:
        lines = [units["molar flow"].text(record["steam_flow_mol_s"])]
        if steam := record.get("steam"):
            lines = [sketch.stream(steam)[0], units["pressure"].text(steam["pressure_Pa"])]
        _note(axes, -58, end + 40, ["Live steam", *lines], VAPOR, "right")
        _pipe(axes, VAPOR, (-54, end + 40), (-42, end + 40), (-42, end - 16), (-_RADIUS, end - 16))


def _taps(axes: Axes, sketch: _Sketch, taps: list[_Tap], side: int) -> None:
    far = 100 if side > 0 else -54
    for tap in taps:
        y = sketch.level(tap.tray)
        way = [(side * _RADIUS, y), (side * 38, y), (far - side * (16 if side > 0 else 6), tap.level), (far, tap.level)]
        if tap.returns_to is not None:
            back = sketch.level(tap.returns_to) - 2
            _pipe(axes, tap.color, *way[:2], (38, back), (_RADIUS, back))
            axes.plot(*zip(*way[1:], strict=True), color=tap.color, linewidth=0.7, linestyle=":")
        else:
            _pipe(axes, tap.color, *(way[::-1] if tap.inward else way))
        _note(axes, far + side * 4, tap.level, tap.lines, tap.color, "left" if side > 0 else "right")


def _draw(sketch: _Sketch, axes: Axes) -> None:
    axes.set(xlim=(_LEFT, _RIGHT), ylim=(sketch.height + _BELOW, -_ABOVE), aspect="equal")
    axes.set_axis_off()
    _spread(sketch, sketch.left, 0, sketch.height + (36 if sketch.record["steam_flow_mol_s"] else _BELOW))
    _spread(sketch, sketch.right, 60, sketch.height)
    _shell(axes, sketch)
    _top(axes, sketch)
    _bottom(axes, sketch)
    _taps(axes, sketch, sketch.left, -1)
    _taps(axes, sketch, sketch.right, 1)
    if lost := sketch.record.get("heat_loss_W"):
        _note(axes, -58, -40, ["Heat loss", sketch.units["duty"].text(lost)], PURPLE, "right")
    some = "\nof the main components" * (len(sketch.record["components"]) > 3)
    axes.text(_LEFT + 4, 8 - _ABOVE, f"Shares are mole fractions{some}", color=GRAY, va="top", **_WORDS)
    stages = sketch.record.get("stages", [sketch.record["distillate"]])
    axes.text(-6, -24, sketch.units["pressure"].text(stages[0]["pressure_Pa"]), ha="right", va="center", **_WORDS)


def drawing(record: Record, units: Units) -> Chart:
    sketch = _sketch(record, units)
    caption = f"Not all of the {sketch.trays} trays are drawn." * (sketch.trays > _MOST_TRAYS_DRAWN)
    size = (_RIGHT - _LEFT) / 72 + 0.08, (sketch.height + _ABOVE + _BELOW) / 72 + 0.08
    return Chart("column", caption, partial(_draw, sketch), size)
