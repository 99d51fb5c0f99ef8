"""What an engineer should know about the thermodynamics behind a result."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from downcomer import shown
from downcomer.basis.basis import Basis
from downcomer.basis.data_cautions import States, pair_data, pure_data, pure_ranges
from downcomer.basis.pairs import listed
from downcomer.case.thermo_options import Points
from downcomer.errors import CaseError
from downcomer.thermo.databank import Component
from downcomer.thermo.estimates import dilute_log_gammas
from downcomer.thermo.maths import Array
from downcomer.thermo.measured import departures, rising_points
from downcomer.thermo.models import CUBICS, LIQUIDS
from downcomer.thermo.names import known_component
from downcomer.thermo.pairs import MissingData
from downcomer.thermo.protocol import Thermo
from downcomer.thermo.stability import splits

__all__ = ["States", "can_split", "pressure_mismatch", "thermo_cautions", "two_liquids"]

_IDEAL_GAS_LIMIT = 10e5
_TABLE_MARGIN = 0.101
"""In mole fraction. A table in steps of 0.1 is complete."""
_FAR_FROM_IDEAL = 2.0
_FUSION_ENTROPY, _FREEZING_MARGIN = 2.5, 0.5
"""Over R, and in K. The entropy is about water's, and lower than most, so that mixtures are judged leniently."""


def _names(basis: Basis) -> Iterator[str]:
    for name, component in basis.components.items():
        if component.cas and not known_component(name):
            yield (
                f'components: "{name}" was taken as {component.name} ({component.cas}), since PubChem lists it as a '
                f'synonym. Check that, and write "{component.name}".'
            )


def _model(basis: Basis, liquids: States) -> Iterator[str]:
    if basis.model == "constant-alpha":
        return
    present = {name: c for i, (name, c) in enumerate(basis.components.items()) if liquids.temperatures(i).size}
    if basis.model in CUBICS:
        if polar := [name for name, component in present.items() if component.cas and not component.nonpolar]:
            yield f'"{basis.model}" is rough for a polar liquid such as {listed(polar)}; "nrtl" suits those better.'
        return
    if (acids := [name for name, component in present.items() if component.acid]) and not basis.association:
        yield (
            f"The vapor of {listed(acids)} is largely dimers, which this result leaves out; "
            "thermo.vapor_association = true takes them in."
        )
    if basis.model == "ideal":
        yield from _not_ideal(present, basis.pressure)
    if liquids.P.max() > _IDEAL_GAS_LIMIT:
        advice = ' For this mixture "peng-robinson" is better.' if all(c.nonpolar for c in present.values()) else ""
        pressure = shown.pressure(liquids.P.max())
        yield f'"{basis.model}" takes the vapor for an ideal gas, which at {pressure} it is not.{advice}'


@lru_cache(maxsize=4096)
def _highest_activity(first: Component, second: Component, pressure: float) -> float:
    """UNIFAC's coefficient at infinite dilution that lies furthest from 1, or 1 if it does not cover the pair."""
    try:
        logs = dilute_log_gammas(first, second, pressure)
    except MissingData:
        return 1.0
    return float(np.exp(logs[np.abs(logs).argmax()]))


def _not_ideal(present: Mapping[str, Component], pressure: float) -> Iterator[str]:
    pairs = [(a, b) for a, b in combinations(present, 2) if not (present[a].nonpolar and present[b].nonpolar)]
    found = {pair: _highest_activity(present[pair[0]], present[pair[1]], pressure) for pair in pairs}
    if far := [pair for pair, gamma in found.items() if not 1 / _FAR_FROM_IDEAL < gamma < _FAR_FROM_IDEAL]:
        yield (
            f'thermo.model is "ideal", and {" with ".join(far[0])} is far from that: UNIFAC gives it an activity '
            f'coefficient of {found[far[0]]:.3g}. The volatilities are wrong, and no azeotrope is seen. Use "nrtl".'
        )


def _solids(basis: Basis, liquids: States, feeds: States) -> Iterator[str]:
    if basis.model != "constant-alpha":
        yield from _freezing(basis, liquids, "A liquid in this column", "Raise column.pressure, or cool it less.")
        yield from _freezing(basis, feeds, "A feed", "Check its temperature, or the state that sets that.")


def _freezing(basis: Basis, states: States, what: str, fix: str) -> Iterator[str]:
    """By the ideal solubility of each solid."""
    for i, (name, component) in enumerate(basis.components.items()):
        if (melting := component.melting_point or 0.0) <= states.T.min():
            continue
        freezing = melting / (1 - np.log(np.maximum(states.x[:, i], 1e-300)) / _FUSION_ENTROPY)
        if (below := freezing - states.T).max() > _FREEZING_MARGIN:
            row = int(below.argmax())
            yield (
                f"{what} may freeze: it holds {shown.share(float(states.x[row, i]))} {name}, which melts at "
                f"{shown.temperature(melting)}, and is at {shown.temperature(states.T[row])}. The equations know no "
                f"solids. {fix}"
            )
            return


def _implied_pressure(basis: Basis, x: Array, y: Array, T: Array) -> float:
    """At the point nearest to a pure end, the main component's partial pressure follows Raoult's law."""
    row = int(np.abs(x - 0.5).argmax())
    main, liquid, vapor = (0, x[row], y[row]) if x[row] > 0.5 else (1, 1 - x[row], 1 - y[row])
    return float(liquid * list(basis.components.values())[main].vapor_pressure(T[row]) / max(vapor, 1e-9))


def pressure_mismatch(basis: Basis, points: Points, pressure: float) -> str | None:
    """Whether a table's temperatures belong to another pressure than the one that it was taken at."""
    if not points.temperature or points.pressure:
        return None
    implied = _implied_pressure(basis, *map(np.array, (points.x, points.y, points.temperature)))
    if abs(np.log(implied / pressure)) < np.log(1.25):
        return None
    return (
        f"The temperatures in {points.source} suggest about {shown.pressure(implied)}, "
        f"and it was taken as measured at {shown.pressure(pressure)}."
    )


def _table(basis: Basis, liquids: States) -> Iterator[str]:
    if (points := basis.points) is None:
        return
    x, y, source = np.array(points.x), np.array(points.y), points.source
    if (moved := departures(x, y).max()) > 0.001:
        yield f"In {source} y does not always rise with x, so the curve passes up to {moved:.2g} from its points."
    (first, *_, last), used = rising_points(x, y)[0], liquids.x[:, 0]
    if (beyond := np.maximum(first - used, used - last)).max() > _TABLE_MARGIN:
        yield (
            f"The mixtures in {source} run from a mole fraction of {first:.4g} to {last:.4g} "
            f"{next(iter(basis.components))}, and the curve is extrapolated to "
            f"{shown.share(float(used[beyond.argmax()]))} here."
        )
    if np.abs(np.log(liquids.P / basis.table_pressure)).max() > np.log(1.5):
        yield f"The y-x curve of {source} is for {shown.pressure(basis.table_pressure)}, and is used unchanged here."
    if mismatch := pressure_mismatch(basis, points, basis.table_pressure):
        yield f"{mismatch} Give its pressure as thermo.table_pressure."


def thermo_cautions(basis: Basis, liquids: States, feeds: States | None = None) -> list[str]:
    """`feeds` are those of a column."""
    return [
        *_names(basis),
        *pair_data(basis, liquids),
        *_model(basis, liquids),
        *_table(basis, liquids),
        *(_solids(basis, liquids, feeds) if feeds else ()),
        *pure_data(basis, liquids),
        *pure_ranges(basis, liquids, feeds),
    ]


def can_split(basis: Basis) -> bool:
    """Whether the model itself can show two liquids."""
    return basis.model in (*LIQUIDS, *CUBICS) and basis.model != "wilson"


def two_liquids(basis: Basis, thermo: Thermo, liquids: States) -> NDArray[np.bool_]:
    """Which would split. A model that cannot show that is checked by NRTL on the default data, where those suffice."""
    none = np.zeros(len(liquids.T), dtype=bool)
    if len(basis.components) < 2 or all(component.nonpolar for component in basis.components.values()):
        return none
    if not can_split(basis):
        judge = replace(basis, model="nrtl", options=basis.options.model_construct())
        try:
            thermo = judge.with_pairs(judge.find_pairs().pairs)
        except CaseError:
            return none
    return splits(thermo, liquids.T, liquids.P, liquids.x)
