"""What the Python calls return."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from downcomer.report import tables
from downcomer.report.outcome import Outcome, as_frame
from downcomer.report.stored import blaming_the_file, kind_of, read_record
from downcomer.report.study import Study
from downcomer.report.tables import Rows
from downcomer.report.units import Unit, Units

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes
    from rich.console import RenderableType

    from downcomer.report.plots.chart import Gallery
    from downcomer.report.summaries.summary import Summary


class Result(Outcome):
    """A solved and checked column. `print` shows its summary. Its frames are in SI."""

    @property
    def stages(self) -> "pandas.DataFrame":
        """The profile, by stage."""
        return as_frame(tables.stage_rows(self._record))

    @property
    def streams(self) -> "pandas.DataFrame":
        """Feeds, steam and products."""
        return as_frame(tables.stream_rows(self._record))

    @property
    def summary(self) -> "pandas.DataFrame":
        """The headline figures, by key."""
        return as_frame(tables.summary_rows(self._record))

    @property
    def costs(self) -> "pandas.DataFrame":
        """By item. Empty unless the column was priced."""
        return as_frame(tables.cost_rows(self._record))

    @property
    def designs(self) -> "pandas.DataFrame":
        """The feasible designs that `optimize` solved, the best first. Empty for a rating."""
        return as_frame(tables.design_rows(self._record))

    @property
    def sensitivities(self) -> "pandas.DataFrame":
        """A row for each input and result. Empty unless they were asked for."""
        return as_frame(tables.sensitivity_rows(self._record))

    def plot(self, name: str = "column", *, ax: "Axes | None" = None, keys: Sequence[str] | None = None) -> "Axes":
        """Draw one of `plots`, on `ax` or in a new figure. `keys` are the two components of a McCabe-Thiele diagram."""
        return self._plot(self._gallery(keys), name, ax)

    def _summary(self, units: Units) -> "Summary":
        from downcomer.report.summaries.column import column_summary

        return column_summary(self._record, units)

    def _tables(self) -> dict[str, Rows]:
        return {
            "summary": tables.summary_rows(self._record),
            "streams": tables.stream_rows(self._record),
            "stages": tables.stage_rows(self._record),
            "costs": tables.cost_rows(self._record),
            "designs": tables.design_rows(self._record),
            "sensitivities": tables.sensitivity_rows(self._record),
        }

    def _gallery(self, keys: Sequence[str] | None = None) -> "Gallery":
        from downcomer.report.plots.column import column_gallery

        return column_gallery(self._record, self._units, keys)

    def _naming(self) -> Callable[[str], tuple[str, Unit]]:
        objective = self._units.of_objective(self._record.get("objective", {}))
        return lambda key: objective if key in ("value", "objective.value") else self._units.of_result(key)

    def __repr__(self) -> str:
        return f"<downcomer.Result: {self._record['trays']} trays, {tables.reflux_in_words(self._record)}>"


class PhaseDiagram(Outcome):
    """A binary's boiling at one pressure. `print` shows its diagrams."""

    _IN_A_NOTEBOOK = 2

    @property
    def curve(self) -> "pandas.DataFrame":
        """y and the boiling point, by x."""
        return as_frame(tables.curve_rows(self._record))

    @overload
    def plot(self) -> "tuple[Axes, Axes]": ...

    @overload
    def plot(self, name: str, *, ax: "Axes | None" = None) -> "Axes": ...

    def plot(self, name: str | None = None, *, ax: "Axes | None" = None) -> "Axes | tuple[Axes, Axes]":
        """Draw one of `plots`, on `ax` or in a new figure. With neither, both in one figure, as a pair of axes."""
        if name is not None or ax is not None:
            return self._plot(self._gallery(), name, ax)

        from matplotlib import pyplot

        from downcomer.report.plots.binary import draw_both

        return draw_both(self._record, self._units, pyplot.figure())

    def _summary(self, units: Units) -> "Summary":
        from downcomer.report.summaries.binary import diagram_summary

        return diagram_summary(self._record, units)

    def _tables(self) -> dict[str, Rows]:
        return {"vle": tables.curve_rows(self._record)}

    def _gallery(self) -> "Gallery":
        from downcomer.report.plots.binary import binary_gallery

        return binary_gallery(self._record, self._units)

    def _other_files(self) -> dict[str, bytes]:
        from downcomer.report.plots.binary import draw_both
        from downcomer.report.plots.chart import figure_files

        return figure_files("vle", partial(draw_both, self._record, self._units))

    def __rich__(self) -> "RenderableType":
        from downcomer.report.console import rendered
        from downcomer.report.diagram_text import character_charts

        units = Units(self._units.system, ascii=True)
        return rendered(self._summary(units), self._record, "", character_charts(self._record, units))

    def __repr__(self) -> str:
        return f"<downcomer.{type(self).__name__}: {' and '.join(map(repr, self._record['components']))}>"


class Fit(PhaseDiagram):
    """A pair's parameters, with the diagram that they give. `print` shows the lines to paste into a case."""

    def _other_files(self) -> dict[str, bytes]:
        return super()._other_files() | {"pair.toml": self._record["toml"].encode()}

    def __rich__(self) -> "RenderableType":
        from downcomer.report.console import Verbatim

        return Verbatim(self._record["toml"])


class Shortcut(Outcome):
    """A design by the classic methods. `print` shows its summary. Its frames are in SI."""

    @property
    def summary(self) -> "pandas.DataFrame":
        """The headline figures, by key."""
        return as_frame(tables.summary_rows(self._record))

    @property
    def streams(self) -> "pandas.DataFrame":
        """Feeds and products."""
        return as_frame(tables.stream_rows(self._record))

    @property
    def methods(self) -> "pandas.DataFrame":
        """The figures of each method that applies."""
        return as_frame(tables.method_rows(self._record))

    @property
    def steps(self) -> "pandas.DataFrame":
        """The theoretical stages and the real trays. Empty for Fenske-Underwood-Gilliland."""
        return as_frame(tables.step_rows(self._record))

    def plot(self, name: str = "column", *, ax: "Axes | None" = None) -> "Axes":
        """Draw one of `plots`, on `ax` or in a new figure."""
        return self._plot(self._gallery(), name, ax)

    def _summary(self, units: Units) -> "Summary":
        from downcomer.report.summaries.shortcut import shortcut_summary

        return shortcut_summary(self._record, units)

    def _tables(self) -> dict[str, Rows]:
        return {
            "summary": tables.summary_rows(self._record),
            "streams": tables.stream_rows(self._record),
            "methods": tables.method_rows(self._record),
            "steps": tables.step_rows(self._record),
        }

    def _gallery(self) -> "Gallery":
        from downcomer.report.plots.shortcut import shortcut_gallery

        return shortcut_gallery(self._record, self._units)

    def __repr__(self) -> str:
        stages, reflux = self._record["theoretical_stages"], self._record["reflux_ratio"]
        return f"<downcomer.Shortcut: {stages} theoretical stages, reflux ratio {reflux:.4g}>"


class Sweep(Outcome):
    """A task run over a grid of inputs. `print` shows its points."""

    _IN_A_NOTEBOOK = 2

    @property
    def points(self) -> "pandas.DataFrame":
        """A row for each point, counted from 1: its inputs, its status and its headline figures, in SI."""
        return as_frame(tables.point_rows(self._record))

    def plot(self, name: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw one of `plots`, by default the first, or any numeric column of `points`, on `ax` or in a new figure."""
        from downcomer.report.plots.chart import drawn
        from downcomer.report.plots.sweep import sweep_chart

        study = Study(self._record, self._units)
        if name in study.rows[0]:
            return drawn(sweep_chart(study, study.figure(str(name))), ax)
        return self._plot(self._gallery(), name, ax)

    def _summary(self, units: Units) -> "Summary":
        from downcomer.report.summaries.sweep import sweep_summary

        return sweep_summary(self._record, units)

    def _tables(self) -> dict[str, Rows]:
        return {"points": tables.point_rows(self._record)}

    def _gallery(self) -> "Gallery":
        from downcomer.report.plots.sweep import sweep_gallery

        return sweep_gallery(self._record, self._units)

    def _naming(self) -> Callable[[str], tuple[str, Unit]]:
        return Study(self._record, self._units).named

    def __repr__(self) -> str:
        return f"<downcomer.Sweep: {len(self._record['points'])} points of {self._record['task']}>"


_CLASSES: dict[str, type[Outcome]] = {
    "column": Result,
    "vle": PhaseDiagram,
    "fit": Fit,
    "shortcut": Shortcut,
    "sweep": Sweep,
}


def load(path: str | os.PathLike[str]) -> Any:
    """Open a result.json, or the folder that holds one, as the object that its command returned.

    Raises CaseError if the file is damaged, or of a newer format than this release knows.
    """
    record = read_record(Path(path))
    result = _CLASSES[kind_of(record)](record)
    with blaming_the_file(Path(path)):
        str(result)  # the summary reads nearly every key
    return result
