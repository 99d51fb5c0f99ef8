"""Read specs as an engineer means them: which components are the light keys, and which the heavy ones."""

from collections.abc import Sequence

from downcomer.equations.specs import ENDS, Spec
from downcomer.thermo.maths import Array


def is_middle(spec: Spec, volatility: Array) -> bool:
    """Whether a spec's components are anything but the lightest ones or the heaviest ones."""
    own, others = volatility[list(spec.components)], [v for i, v in enumerate(volatility) if i not in spec.components]
    return bool(others) and own.min() < max(others) and own.max() > min(others)


def rises_and_falls(spec: Spec, volatility: Array) -> bool:
    """Whether a spec is the purity of a middle component or of a side draw, which has a peak between two splits."""
    return spec.is_purity and (spec.place not in ENDS or is_middle(spec, volatility))


def goes_overhead(spec: Spec, specs: Sequence[Spec], volatility: Array) -> bool:
    """Whether a purity's or a recovery's components are meant to go up, as light keys, or down, as heavy keys."""
    own, at_top = volatility[list(spec.components)], spec.place == "distillate"
    if not is_middle(spec, volatility):
        return bool(own.max() == volatility.max())
    for other in (other for other in specs if other is not spec and other.components and other.place in ENDS):
        if other.components == spec.components and spec.is_purity and not other.is_purity:
            return (other.target > 0.5) == (other.place == "distillate")
        if other.place != spec.place and spec.is_purity and other.is_purity and other.components != spec.components:
            return bool(own.mean() > volatility[list(other.components)].mean())
    return (spec.target > 0.5) == at_top
