"""What all pictures share: their look, safe labels, and the way to a file."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import matplotlib
import matplotlib.transforms
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, ScalarFormatter

from downcomer.printing import printable

LIQUID, VAPOR, INK, GRAY, GREEN, PURPLE = "#1f5fa8", "#c8501e", "#1c2530", "#7b8591", "#1b8060", "#8047a8"
COLORS = (LIQUID, VAPOR, GREEN, PURPLE, "#c29200", "#17a0b8", "#d0508f", "#7a5230", "#7f9a22", "#555e69")
SMALL = 8.5
BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.4}
LEADER = {"arrowstyle": "-", "color": GRAY, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
"""From a label to what it names."""

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "legend.fontsize": SMALL,
    "lines.linewidth": 1.6,
    "text.color": INK,
    "text.usetex": False,
    "text.parse_math": True,
}


@dataclass(frozen=True)
class Chart:
    name: str
    """Of its files, and what `plot` takes."""
    caption: str
    draw: Callable[[Axes], object]
    size: tuple[float, float] = (5.4, 4.6)
    """In inches. At this width its letters can still be read on a phone."""


@dataclass(frozen=True)
class Gallery:
    charts: list[Chart]
    left_out: list[str] = field(default_factory=list)
    """Why a picture that the reader would expect is not there."""


def label(text: str, most: int = 200) -> str:
    """Text that Matplotlib shows as it is: it would set `$..$` as mathematics, and hide a leading `_` from a legend."""
    text = printable(text).replace("\n", " ")
    text = text if len(text) <= most else text[: most - 1] + "…"
    return "\u200b" * text.startswith("_") + text.replace("$", r"\$")


def name_of(component: str) -> str:
    return label(component, 24)


def frame(axes: Axes, title: str, across: str, up: str) -> None:
    axes.set_title(title)
    axes.set(xlabel=across, ylabel=up, axisbelow=True)
    axes.grid(color="#e3e7eb", linewidth=0.7)
    axes.tick_params(which="both", labelsize=9, color=GRAY)
    for spine in axes.spines.values():
        spine.set_color(GRAY)
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)
            formatter.set_powerlimits((-4, 8))


def logarithmic(axis: Axis) -> None:
    """Call it once the scale and the limits are set. Powers of ten are written as in the tables."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=8))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("e-0", "e-")))
    axis.set_minor_formatter(NullFormatter())


def legend_below(axes: Axes, columns: int = 2, title: str | None = None) -> None:
    """Where it hides nothing."""
    if names := axes.get_legend_handles_labels()[1]:
        columns = len(names) if sum(len(name) + 7 for name in names) < 66 else columns
        below = matplotlib.transforms.offset_copy(axes.transAxes, axes.get_figure(), y=-36, units="points")  # type: ignore[arg-type]
        where: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        axes.legend(ncols=columns, frameon=False, columnspacing=1.2, title=title, title_fontsize=SMALL, **where)


def thinned(axes: Axes, points: Sequence[tuple[float, float]], gap: float) -> list[int]:
    """The indexes of those points in view that lie `gap`, as a share of the axes, from the last one kept."""
    kept, last = [], None
    for index, (x, y) in enumerate((axes.transScale + axes.transLimits).transform(points)):
        if 0.035 < x < 0.97 and 0.03 < y < 0.96 and (last is None or max(abs(x - last[0]), abs(y - last[1])) > gap):
            kept.append(index)
            last = x, y
    return kept


def drawn(chart: Chart, axes: Axes | None = None) -> Axes:
    """On the user's axes, or else in a new figure of pyplot's."""
    with matplotlib.rc_context(_STYLE):
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.figure(figsize=chart.size, layout="constrained").add_subplot()
        chart.draw(axes)
    return axes


@contextmanager
def _own_style(name: str) -> Iterator[None]:
    """Files look the same whatever the user's settings are, and from run to run."""
    defaults: dict[Any, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    own: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": name}
    with matplotlib.rc_context(defaults | _STYLE | own), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks; the SVG keeps it as text
        yield


def figure_files(
    name: str, draw: Callable[[Figure], object], kinds: Sequence[str] = ("png", "svg")
) -> dict[str, bytes]:
    """They need no display."""
    files = {}
    with _own_style(name):
        draw(figure := Figure(layout="constrained"))
        for kind in kinds:
            undated = {"Date": None} if kind == "svg" else {}
            figure.savefig(content := io.BytesIO(), format=kind, dpi=160, metadata=undated)
            figure.set_layout_engine(None)  # it is laid out once, which takes half of the time
            files[f"{name}.{kind}"] = content.getvalue()
    return files


def chart_files(chart: Chart, kinds: Sequence[str] = ("png", "svg")) -> dict[str, bytes]:
    def draw(figure: Figure) -> None:
        figure.set_size_inches(chart.size)
        chart.draw(figure.add_subplot())

    return figure_files(chart.name, draw, kinds)
