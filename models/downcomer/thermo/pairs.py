"""Binary parameters: their one form, and the tables that hold them."""

import json
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from downcomer.thermo.corrections import Doubt, decisions
from downcomer.thermo.databank import Component, package_file
from downcomer.thermo.maths import Value

CHEMSEP_KIJ = "ChemSep's Peng-Robinson table"
PREDICTED = "predicted"
_CUBICS = ("peng-robinson", "srk")


class MissingData(ValueError):
    """A model lacks a constant of one of its components. `key` is the component's key that would supply it."""

    def __init__(self, message: str, component: Component | None = None, key: str = "") -> None:
        super().__init__(message)
        self.component, self.key = component, key


@dataclass(frozen=True)
class Pair:
    """A cubic uses kij. An activity model uses the reduced energies, `constant + energy / T`, and NRTL alpha too."""

    energies: tuple[float, float] = (0.0, 0.0)
    """In K: of the first with the second, and of the second with the first."""
    constants: tuple[float, float] = (0.0, 0.0)
    alpha: float = 0.3
    kij: float = 0.0
    source: str = ""
    fitted_range: tuple[float, float] | None = None

    def flipped(self) -> "Pair":
        return replace(self, energies=self.energies[::-1], constants=self.constants[::-1])

    def reduced_energy(self, T: Value) -> Value:
        """Of the first with the second."""
        return self.constants[0] + self.energies[0] / T if self.energies[0] else self.constants[0]


Pairs: TypeAlias = Mapping[tuple[int, int], Pair]
"""By the positions i < j of the two components."""


def as_matrix(pairs: Pairs, count: int) -> list[list[Pair]]:
    """Entry [i][j] has i as its first component."""
    return [
        [Pair() if i == j else pairs[i, j] if i < j else pairs[j, i].flipped() for j in range(count)]
        for i in range(count)
    ]


@cache
def _chemsep_table(name: str) -> dict[str, dict[str, Any]]:
    """The file is read directly because `thermo`'s own look-up answers a missing pair with zeros."""
    path = package_file("thermo", "Interaction Parameters", "ChemSep", f"{name}.json")
    return dict(json.loads(path.read_bytes())["data"])


@cache
def chemsep_kij() -> dict[frozenset[str | None], Pair]:
    """By CAS numbers. From ChemSep's own file, because `thermo`'s copy of it has lost the ranges."""
    text = package_file("thermo", "Interaction Parameters", "ChemSep", "pr.ipd").read_text(encoding="latin-1")
    rows = re.findall(r"(?m)^(\d\S+) +(\S+) +(\S+)(?:.*T=([\d.]+)-([\d.]+))?", text)
    return {
        frozenset(cas): Pair(
            kij=float(kij), source=CHEMSEP_KIJ, fitted_range=(float(low), float(high)) if low else None
        )
        for *cas, kij, low, high in rows
    }


def chemsep_pair(model: str, first: Component, second: Component) -> Pair | None:
    if model in _CUBICS:
        return chemsep_kij().get(frozenset((first.cas, second.cas)))
    table = _chemsep_table(model)
    there, back = table.get(f"{first.cas} {second.cas}"), table.get(f"{second.cas} {first.cas}")
    if not there or not back:
        return None
    source = "ChemSep's table"
    if model == "nrtl":
        return Pair((there["bij"], back["bij"]), alpha=there["alphaij"], source=source)
    pair = Pair((-there["bij"], -back["bij"]), source=source)
    if model == "wilson" and first.liquid_volume and second.liquid_volume:  # the table has its own ratio of volumes
        difference = math.log(second.liquid_volume / first.liquid_volume) - there["aij"]
        return replace(pair, constants=(difference, -difference))
    return pair


# Entries of ChemSep's tables that put y further than 0.045 on average (0.13 where the liquids split) from both UNIFAC
# variants and from the pair's entries in the other tables. Water with cumene is far from UNIFAC in all three.
# NRTL's for water with acetone has an azeotrope at 1 atm, which the mixture has not.
_DOUBTFUL = {
    "nrtl": ({"water", "cumene"}, {"water", "diisopropyl ether"}, {"water", "triethylamine"}, {"water", "acetone"}),
    "wilson": ({"water", "cumene"}, {"monochlorobenzene", "1-propanol"}),
    "uniquac": (
        *({"water", other} for other in ("cumene", "acetaldehyde", "1,4-dioxane", "tetrahydrofuran")),
        {"carbon tetrachloride", "methanol"},
    ),
}


@cache
def _fitted_table() -> dict[tuple[str | None, ...], Pair]:
    entries = tomllib.loads(Path(__file__).with_name("fitted_pairs.toml").read_text(encoding="utf-8"))["pairs"]
    table = {}
    for entry in entries:
        key = (entry.pop("model"), *entry.pop("cas"))
        table[key] = Pair(**{name: tuple(v) if isinstance(v, list) else v for name, v in entry.items()})  # type: ignore[arg-type]
    return table


def default_pair(model: str, first: Component, second: Component) -> Pair | None:
    """Downcomer's own fit to measurements, or else ChemSep's entry, unless that is doubtful."""
    for row in decisions(first, second) if model in _CUBICS else ():
        if "value" in row:
            return Pair(kij=row["value"], source=row["source"], fitted_range=tuple(row["range"]))
    if back := _fitted_table().get((model, second.cas, first.cas)):
        return back.flipped()
    if {first.name, second.name} in _DOUBTFUL.get(model, ()):
        return None
    return _fitted_table().get((model, first.cas, second.cas)) or chemsep_pair(model, first, second)


def doubt_about_kij(pair: Pair, first: Component, second: Component) -> Doubt | None:
    for row in decisions(first, second) if pair.source == CHEMSEP_KIJ else ():
        if "finding" in row:
            return Doubt(row["finding"], corrected="default" not in row["doubted_in"])
    return None
