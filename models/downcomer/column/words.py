"""Numbers for messages, in the units that the summary uses."""

import math
from collections.abc import Collection

from downcomer.column.specs import Readings, Spec


def figure(value: float) -> str:
    """With no exponent over the range of everyday values."""
    if 9999.5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value:.4g}"


def share(value: float) -> str:
    """A fraction, with enough digits to tell it from 1."""
    if 0.5 < value < 1:
        return f"{value:.{min(3 - math.floor(math.log10(1 - value)), 16)}f}".rstrip("0").rstrip(".")
    return figure(value)


def flow(value: float, by_mass: bool = False) -> str:
    return f"{figure(value * 3600)} kg/h" if by_mass else f"{figure(value * 3.6)} kmol/h"


def duty(watts: float) -> str:
    return f"{figure(watts / 1e3)} kW"


def temperature(kelvin: float) -> str:
    return f"{kelvin - 273.15:.2f} degC"


def pressure(pascals: float) -> str:
    return f"{figure(pascals / 1e5)} bar"


def stage(number: int, trays: int) -> str:
    return "the condenser" if number == 0 else "the reboiler" if number > trays else f"tray {number}"


def target(spec: Spec) -> str:
    if spec.is_share:
        return share(spec.target)
    if spec.tray:
        return temperature(spec.target)
    if spec.key.endswith("_flow"):
        return flow(spec.target, spec.by_mass)
    return duty(spec.target) if spec.key.endswith("_duty") else figure(spec.target)


def statement(*specs: Spec) -> str:
    return " and ".join(f"{spec.path} = {target(spec)}" for spec in specs)


def operation(column: Readings, known: Collection[str] = ()) -> str:
    """The reflux ratio and the distillate flow, less the one whose key the reader has been given already."""
    ratio = column.reflux.flow / column.distillate.flow
    reflux = "nearly total reflux" if ratio > 1e4 else f"a reflux ratio of {figure(ratio)}"
    distillate = f"{flow(column.distillate.flow)} of distillate"
    if not ratio or "reflux_ratio" in known:
        return distillate
    return reflux if "distillate_flow" in known else f"{reflux} and {distillate}"
