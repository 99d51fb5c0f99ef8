"""A column's parts and specs, as messages name them."""

from collections.abc import Collection, Sequence
from itertools import groupby

from downcomer.equations.specs import Readings, Spec
from downcomer.shown import duty, figure, flow, share, temperature


def stage(number: int, trays: int) -> str:
    return "the condenser" if number == 0 else "the reboiler" if number > trays else f"tray {number}"


def trays(numbers: Sequence[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda entry: entry[1] - entry[0])]
    spans = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"tray{'s' * (len(numbers) > 1)} {spans}"


def target(spec: Spec) -> str:
    if spec.unit in ("mol/s", "kg/s"):
        return flow(spec.target, spec.by_mass)
    return {"K": temperature, "W": duty}.get(spec.unit, share if spec.is_share else figure)(spec.target)


def statement(*specs: Spec) -> str:
    return " and ".join(f"{spec.path} = {target(spec)}" for spec in specs)


def operation(column: Readings, known: Collection[str] = (), draws: Sequence[int] = ()) -> str:
    """The reflux ratio and the distillate flow, less one whose key is `known` already; and the flows of some draws."""
    ratio = column.reflux_ratio
    reflux = "nearly total reflux" if ratio > 1e4 else f"a reflux ratio of {figure(ratio)}"
    parts = {"reflux_ratio": ratio and reflux, "distillate_flow": f"{flow(column.distillate.flow)} of distillate"}
    named = [part for key, part in parts.items() if part and key not in known] or [parts["distillate_flow"]]
    return " and ".join(named) + "".join(
        f", with {flow(column.side_draws[k - 1].flow)} in side_draws.{k}" for k in draws
    )
