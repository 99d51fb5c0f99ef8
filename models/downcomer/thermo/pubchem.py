"""The last resort for a name: PubChem's synonyms, as `chemicals` ships them, less those that are in doubt.

They hold true names in many languages, brands and old CAS numbers, and also mixtures, polymers, salts and mistakes.
"""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from downcomer.thermo.databank import Component, cas_by_name, component_by_cas, package_file

_TABLES = (
    "chemical identifiers pubchem large.tsv",
    "chemical identifiers pubchem small.tsv",
    "chemical identifiers example user db.tsv",
    "Inorganic db.tsv",
)
_CAS, _FIRST_NAME = 1, 7
"""Columns."""


@cache
def _entries() -> dict[str, str]:
    """By synonym, the CAS number of the databank's component that has it."""
    wanted, found = {cas.encode() for cas in cas_by_name().values()}, dict[str, str]()
    for table in _TABLES:
        with package_file("chemicals", "Identifiers", table).open("rb") as rows:
            for row in rows:
                if (cas := row[:40].split(b"\t")[_CAS]) in wanted:
                    found |= dict.fromkeys(row.decode().rstrip("\r\n").lower().split("\t")[_FIRST_NAME:], cas.decode())
    return found


@cache
def _doubts() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("pubchem_doubts.toml").read_text(encoding="utf-8"))


def untagged(name: str) -> str:
    """Less a note such as "[german]" or "(usp)"."""
    return re.sub(r"\s*(\[[^][]*\]|\([^()]*\))$", "", name)


def listed_under(name: str) -> Component | None:
    """`name` is in lower case."""
    return component_by_cas(_entries().get(name, ""))


def is_credible(name: str, component: Component, known: Callable[[str], Component | None]) -> bool:
    """Whether a synonym of this component means the pure substance. `known` looks up the names that are trusted."""
    doubts, forms = _doubts(), {name, untagged(name)}
    if any(re.search(pattern, name) for pattern in doubts["patterns"]) or forms & {*doubts["wrong"]}:
        return False
    if component.name.endswith(" acid") and re.search(r"ates?\b", name):  # its salt or its anion
        return False
    if (true := doubts["merged"].get(component.name)) is None:
        return True
    return any(form in true or known(form) == component for form in forms | {name.partition(", ")[0]})
