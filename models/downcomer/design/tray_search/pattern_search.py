"""Minimize a function of a few whole numbers. Nothing here knows of columns."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import Any, TypeAlias

TrayConfiguration: TypeAlias = tuple[int, ...]


def neighbors(configuration: TrayConfiguration, step: int = 1) -> Iterator[TrayConfiguration]:
    """One number moved, then two at once, and so on up to three."""
    for count in range(1, min(len(configuration), 3) + 1):
        for axes in combinations(range(len(configuration)), count):
            for signs in product((step, -step), repeat=count):
                moves = dict(zip(axes, signs, strict=True))
                yield tuple(value + moves.get(axis, 0) for axis, value in enumerate(configuration))


def descend(
    cost: Callable[[TrayConfiguration], Any],
    configuration: TrayConfiguration,
    step: int,
    around: Callable[[TrayConfiguration, int], Iterable[TrayConfiguration]] = neighbors,
    finest: int = 1,
) -> TrayConfiguration:
    """Pattern search with a halving step. The result is no worse than any of the configurations around it."""
    while True:
        better = next((near for near in around(configuration, step) if cost(near) < cost(configuration)), None)
        if better is None and step <= finest:
            return configuration
        if better is None:
            step //= 2
        while better is not None:  # keep going the same way while that pays
            onward = tuple(2 * new - old for old, new in zip(configuration, better, strict=True))
            configuration, better = better, onward if cost(onward) < cost(better) else None
