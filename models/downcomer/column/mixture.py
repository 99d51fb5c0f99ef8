"""A case's components and its feeds in moles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from downcomer.case.schema import Case
from downcomer.case.values import Flow
from downcomer.column.specs import list_specs
from downcomer.equations.stream import Stream
from downcomer.errors import InfeasibleError
from downcomer.thermo.databank import WATER, Component


@dataclass(frozen=True)
class Mixture:
    """The components that enter the column. One that does not is left out of the equations, and reported as 0."""

    names: tuple[str, ...]
    components: tuple[Component, ...]
    feeds: tuple[Stream, ...]
    charge: Stream | None = None
    """At total reflux, a mole of the liquid in the reboiler."""

    @property
    def molar_masses(self) -> list[float]:
        return [component.molar_mass for component in self.components]

    @cached_property
    def total_feed(self) -> Stream:
        """Or the charge, where there is no feed."""
        flows = sum((feed.flow * np.array(feed.z) for feed in self.feeds), np.zeros(len(self.names)))
        return self.charge or Stream(float(flows.sum()), (flows / flows.sum()).tolist())

    @property
    def pure_water(self) -> list[float]:
        return [float(component.cas == WATER) for component in self.components]


def _in_moles(
    case: Case,
    names: Sequence[str],
    flow: Flow,
    by_moles: Mapping[str, float] | None,
    by_mass: Mapping[str, float] | None,
) -> Stream:
    molar_masses = np.array([case.component(name).molar_mass for name in names])
    z = np.array([(by_moles or by_mass or {}).get(name, 0.0) for name in names])
    if by_mass:
        z /= molar_masses
    z /= z.sum()
    return Stream(flow.moles(float(z @ molar_masses)), z.tolist())


def _check_specs(case: Case, names: Sequence[str]) -> None:
    holder = "the reboiler's liquid" if case.total_reflux else "a feed"
    for spec in (spec for spec in list_specs(case, names) if spec.name):
        if not spec.components:
            raise InfeasibleError(
                f"{spec.path} cannot be met: {'the column does not hold' if case.total_reflux else 'no feed holds'} "
                f"any {spec.name}, so every product holds 0. Add it to {holder}, or put the spec on one of "
                f"{', '.join(names)}."
            )
        if len(spec.components) == len(names) and (spec.is_purity or len(names) == 1):
            raise InfeasibleError(
                f"{spec.path} has nothing to act on: the feeds are pure {spec.name}, so every product's fraction is 1. "
                f"Add a second component to {holder}, or give flows as specs."
            )


def mixture_of(case: Case) -> Mixture:
    given = [(feed.flow, feed.mole_fractions, feed.mass_fractions) for feed in case.feeds]
    if pot := case.total_reflux:
        given = [(Flow(1.0), pot.bottoms_mole_fractions, pot.bottoms_mass_fractions)]
    fed = {name for _, by_moles, by_mass in given for name, share in (by_moles or by_mass or {}).items() if share}
    names = tuple(n for n in case.components if n in fed or (case.steam is not None and case.component(n).cas == WATER))
    _check_specs(case, names)
    components, streams = tuple(map(case.component, names)), tuple(_in_moles(case, names, *each) for each in given)
    return Mixture(names, components, (), *streams) if pot else Mixture(names, components, streams)
