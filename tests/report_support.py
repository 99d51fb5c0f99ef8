"""What the tests of the report share."""

from functools import cache
from pathlib import Path
from unittest import mock

from matplotlib.figure import Figure

import downcomer
from builders import column

FIRST_FORMAT = Path(__file__).with_name("stored") / "format-1.json"

TITLE = '=1+1 </title><script>document.title="run"</script><img src=x> $\\bad$ [red]&amp;\x1b[2J\x00\u202e'
NAME = "_<i>$\\x$[b]\x07"
SHOWN_NAME = "_<i>$\\x$[b]\\x07"

without_plots = mock.patch.multiple(
    "downcomer.report.plots.chart", figure_files=lambda name, *_: {f"{name}.svg": b'<svg viewBox="0 0 1 1"/>'}
)
"""For tests of the other files, since drawing takes seconds."""


def drawn(result, name, **options):
    return result.plot(name, ax=Figure().add_subplot(), **options)


def lines(axes, label):
    """The points of the line with that label, and of the unlabelled ones of its look that follow it."""
    first = next(line for line in axes.lines if line.get_label().startswith(label))
    return [
        line.get_xydata()
        for line in axes.lines
        if (line.get_color(), line.get_linestyle(), line.get_marker())
        == (first.get_color(), first.get_linestyle(), first.get_marker())
    ]


def hostile_case():
    data = {"molar_mass": "92 g/mol", "critical_temperature": "592 K", "critical_pressure": "41 bar"}
    data |= {"acentric_factor": 0.26, "ideal_gas_heat_capacity": "125 J/mol/K"}
    thermo = {"model": "ideal", "components": {NAME: data, "=cmd|x": data | {"critical_temperature": "560 K"}}}
    return column(components=["=cmd|x", NAME], thermo=thermo, title=TITLE, trays=30, efficiency=0.6)


@cache
def hostile_result():
    return downcomer.simulate(hostile_case())
