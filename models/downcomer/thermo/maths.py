"""Functions that take numbers, NumPy arrays and Pyomo expressions alike, so that a formula is written once."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

Value: TypeAlias = Any
"""A number, a NumPy array or a Pyomo expression."""

if TYPE_CHECKING:
    Array: TypeAlias = np.typing.NDArray[np.float64]
else:
    Array = Any

GAS_CONSTANT = 8.31446261815324
ATMOSPHERE = 101_325.0


def exp(value: Value) -> Value:
    if isinstance(value, (float, int, np.ndarray, np.generic)):
        return np.exp(value)
    from pyomo.core import expr

    return expr.exp(value)


def log(value: Value) -> Value:
    if isinstance(value, (float, int, np.ndarray, np.generic)):
        return np.log(value)
    from pyomo.core import expr

    return expr.log(value)


def minimum(a: Value, b: Value) -> Value:
    return 0.5 * (a + b - abs(a - b))


def positive_part(value: Value, width: Value = 0.0) -> Value:
    """`width` rounds the corner, here and below."""
    sharp = isinstance(width, float) and not width
    return 0.5 * (value + (abs(value) if sharp else (value**2 + width**2) ** 0.5))


def at_least(value: Value, low: Value, width: Value = 0.0) -> Value:
    return low + positive_part(value - low, width)


def at_most(value: Value, high: Value, width: Value = 0.0) -> Value:
    """Exact however far `value` is above `high`, which `minimum` is not."""
    return high - positive_part(high - value, width)


def within(value: Value, low: Value, high: Value, width: Value = 0.0) -> Value:
    return at_least(at_most(value, high, width), low, width)


def normalized(amounts: Iterable[Value]) -> list[Value]:
    parts = list(amounts)
    total = sum(parts)
    return [part / total for part in parts]


def dot(a: Iterable[Value], b: Iterable[Value]) -> Value:
    return sum(left * right for left, right in zip(a, b, strict=True))
