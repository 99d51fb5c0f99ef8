"""From the name that a user typed to a component of the databank, or to the reason why it names none."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from functools import cache
from pathlib import Path

from downcomer.thermo import pubchem
from downcomer.thermo.databank import Component, cas_by_name, component_by_cas, structural_formulas

_PREFIXES = {"ortho": "o", "meta": "m", "para": "p", "normal": "n", "t": "tert", "tertiary": "tert", "s": "sec"}
_LOCANTS = re.compile(r"\b(?:\d+(?:,\d+)*|[omp]|cis|trans)-")
_ELEMENT = "cl|br|ar|he|ne|kr|xe|[chnosfi]"
_CAS_NUMBER = re.compile(r"(\d{2,7})-(\d\d)-(\d)")
_MOST_CANDIDATES = 8


def _plain(typed: str) -> str:
    name = " ".join(unicodedata.normalize("NFKC", typed).casefold().split())
    return re.sub("[\u2010-\u2015\u2212]", "-", name).replace("sulph", "sulf")


def _key(name: str) -> str:
    """Less what differs between two ways to write one name. "m-ethyltoluene" keeps its hyphen: it is no xylene."""
    name = name.lower()
    if index_name := re.fullmatch(r"(\S+(?: acid)?), (\S+-)", name):  # as in "benzene, 1,2-dimethyl-"
        name = index_name[2] + index_name[1]
    name = re.sub(r"^([a-z]+)(?=[ -])", lambda prefix: _PREFIXES.get(prefix[1], prefix[1]), name)
    return re.sub(r"(\b[a-z])[ -]|[ -]|, ", lambda mark: f"{mark[1]}-" if mark[1] else "", name)


@cache
def _by_name() -> dict[str, str]:
    """CAS numbers."""
    return {name[2:]: cas for name, cas in cas_by_name().items() if name.startswith("n-")} | cas_by_name()


@cache
def listed(table: str) -> dict[str, list[str]]:
    """The names under "synonyms", by component; or the components under "mixtures" or "ambiguous", by name."""
    file = "synonyms.toml" if table == "synonyms" else "doubtful_names.toml"
    names: dict[str, list[str]] = tomllib.loads(Path(__file__).with_name(file).read_text(encoding="utf-8"))[table]
    return names


@cache
def _meanings() -> dict[str, str]:
    """By the key of every name that is accepted, the databank's own."""
    own = {cas: name for name, cas in cas_by_name().items()}
    synonyms = {_key(synonym): name for name, synonyms in listed("synonyms").items() for synonym in synonyms}
    return synonyms | {_key(name): own[cas] for name, cas in _by_name().items()}


def _atoms(formula: str) -> Counter[str]:
    while group := re.search(r"\(([^()]*)\)(\d{0,2})", formula):
        formula = formula[: group.start()] + group[1] * int(group[2] or 1) + formula[group.end() :]
    atoms: Counter[str] = Counter()
    for element, count in re.findall(rf"({_ELEMENT})(\d*)", formula):
        atoms[element] += int(count or 1)
    return atoms


def _with_formula(name: str) -> list[str]:
    """A carbon number, such as C4, counts as the formula of its alkanes."""
    if carbons := re.fullmatch(r"c-?(\d\d?)(?:'?s|\+)?", name):
        name = f"c{carbons[1]}h{2 * int(carbons[1]) + 2}"
    if not re.fullmatch(rf"(?=.*\d)(?:(?:{_ELEMENT})\d{{0,2}})+", name):
        return []
    return [each for each, formula in structural_formulas().items() if _atoms(formula.lower()) == _atoms(name)]


@cache
def _isomers() -> dict[str, list[str]]:
    """By a name that lacks some locants, the components that it could mean: the xylenes for "dimethylbenzene"."""
    isomers: dict[str, list[str]] = {}
    for name in sorted(cas_by_name(), key=lambda name: (["o-", "m-", "p-", name[:2]].index(name[:2]), name)):
        located = filter(_LOCANTS.search, [name, *listed("synonyms").get(name, ())])
        for stem in {_key(_LOCANTS.sub("", full, count=count)) for full in located for count in (1, 0)}:
            isomers.setdefault(stem, []).append(name)
    return isomers


def _some(names: Iterable[str], last: str) -> str:
    quoted = [f'"{name}"' for name in names]
    if len(quoted) > _MOST_CANDIDATES:
        quoted[_MOST_CANDIDATES:] = [f"{len(quoted) - _MOST_CANDIDATES} more"]
    return f" {last} ".join(filter(None, [", ".join(quoted[:-1]), quoted[-1]]))


def _doubt(name: str) -> str | None:
    """Why a name could stand for more than one substance, with the candidates."""
    mixtures, ambiguous = (
        {_key(each): meant for each, meant in listed(table).items()} for table in ("mixtures", "ambiguous")
    )
    if parts := mixtures.get(_key(name)):
        return f"is a mixture; list its pure components, such as {_some(parts, 'and')}"
    if meanings := ambiguous.get(_key(name)):
        doubt = f"is ambiguous; name {_some(meanings, 'or')}"
        if lacking := [meaning for meaning in meanings if meaning not in cas_by_name()]:
            doubt += f". The databank lacks {_some(lacking, 'and')}, whose data go under [thermo.components]"
        return doubt
    if isomers := _with_formula(name):
        return (
            f"is a formula, which isomers share; name the one that you mean. The databank has {_some(isomers, 'and')}"
        )
    if isomers := _isomers().get(_key(name.removesuffix("s")), []):
        return f"has isomers; name the one that you mean. The databank has {', '.join(isomers[:_MOST_CANDIDATES])}"
    return None


def _advice(name: str) -> str:
    """The end of the sentence that says that a name is not known at all."""
    if number := _CAS_NUMBER.fullmatch(name):
        check = sum(place * int(digit) for place, digit in enumerate(reversed(number[1] + number[2]), 1)) % 10
        return "." if check == int(number[3]) else "; its check digit is wrong, so look for a typing slip."
    key = _key(name)
    # A slip keeps the first letter and about the length. "methylene chloride" is no slip for "ethylene chloride".
    slips = [known for known in _meanings() if known[:1] == key[:1] and abs(len(known) - len(key)) <= 2]
    close = get_close_matches(key, slips, n=1, cutoff=0.85)
    return f'; did you mean "{_meanings()[close[0]]}"?' if close else "; try its CAS number."


def exact_component(typed: str) -> Component | None:
    """By the databank's own name or the CAS number."""
    return component_by_cas(_by_name().get(name := _plain(typed), name))


def known_component(typed: str) -> Component | None:
    """By a trusted synonym too. A result warns of a name that only `find_component` knows."""
    return exact_component(typed) or exact_component(_meanings().get(_key(_plain(typed)), ""))


def _is_slip(name: str, meant: str) -> bool:
    """Whether it is one letter off. PubChem lists "etanol", which in a case file is a typing slip."""
    a, b = (re.sub(r"^n-|[^a-z]", "", each) for each in (name, meant))
    edits = SequenceMatcher(None, a, b).get_opcodes()
    swapped = a != b and any(a[:k] + a[k + 1] + a[k] + a[k + 2 :] == b for k in range(len(a) - 1))
    return swapped or sum(max(i2 - i1, j2 - j1) for tag, i1, i2, j1, j2 in edits if tag != "equal") == 1


def _rare_synonym(name: str) -> Component | None:
    found, stem = pubchem.listed_under(name), pubchem.untagged(name)
    if found is None or _is_slip(name, found.name) or (known_component(stem) != found and _doubt(stem)):
        return None
    return found if pubchem.is_credible(name, found, known_component) else None


@cache
def find_component(typed: str) -> Component:
    """Look up a name, synonym or CAS number. Raises ValueError, with the candidates, if it names no one component."""
    if component := known_component(typed):
        return component
    name = _plain(typed[:100])
    if doubt := _doubt(name):
        raise ValueError(f'"{typed}" {doubt}')
    if component := _rare_synonym(_plain(typed)):
        return component
    raise ValueError(
        f'"{typed}" is not among the {len(cas_by_name())} components of the databank{_advice(name)} '
        f'For a component of your own, give its data under [thermo.components."{typed}"]'
    )
