"""Functions that take numbers, NumPy arrays and Pyomo expressions alike, so that a formula is written once."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

Value: TypeAlias = Any
"""A number, a NumPy array or a Pyomo expression."""

_NUMERIC = (float, int, np.ndarray, np.generic)


def exp(value: Value) -> Value:
    if isinstance(value, _NUMERIC):
        return np.exp(value)
    from pyomo.core import expr

    return expr.exp(value)


def log(value: Value) -> Value:
    if isinstance(value, _NUMERIC):
        return np.log(value)
    from pyomo.core import expr

    return expr.log(value)


def minimum(a: Value, b: Value) -> Value:
    return 0.5 * (a + b - abs(a - b))


def dot(a: Iterable[Value], b: Iterable[Value]) -> Value:
    return sum(left * right for left, right in zip(a, b, strict=True))
