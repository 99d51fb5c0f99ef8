"""What the heading of a measured table's column says: its quantity, its basis, its component, and what else."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from downcomer.case.values import squeezed
from downcomer.thermo.names import known_component

_LIQUID = r"l[ií]q\w*|fl(ü|ue)ssig\w*|жидк\w*|液相"
_VAPOR = r"vap\w*|\bgas\b|dampf\w*|\bпар\w{0,4}\b|[气汽気]相"
_TEMPERATURE = r"\btemp\w*|\bboil\w*|\bbubble|\bsiede\w*|темп\w*|温度"
_ROLES = {
    "count": r"^(#|(run|no|nr|n|n°|id|index|row|point|pt|sample|test|trial|exp\w*)\.?( ?(no|number|id|#)\.?)?)$",
    "time": r"\b(time|zeit|temps|tiempo|date)\b|^t\W+(in )?(s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days)\b",
    "T": rf"^t(?![a-z]|-[a-z]{{5}})|^t([bkc]|bp|bub|eq|exp|sat)\b|{_TEMPERATURE}|^b\.?p\b|^[(\[]?(°|deg ?)[cf]",
    "P": r"^p(?![a-z]|-[a-z]{5})|^press|^druck",
    "x": rf"^x(?![a-z]{{2}})|\bx\d?\b|{_LIQUID}",
    "y": rf"^y(?![a-z]{{2}})|\by\d?\b|{_VAPOR}",
}
_NOT_MEASURED = r"calc|pred|model|err|dev|uncert|\b(sd|std|fit|fitted)\b|^[uσδ]\b|^[dδ][xyt]|^±|\bgamma"
_SPELLINGS = (
    (r"± ?[^\s()]*|(?<=\D)\.\d$", " "),  # an uncertainty, and the number that pandas gives a repeated heading
    (r"^([xy])(?=mass|wt|mol|vol)", r"\1 "),
    (r"^(x ?l|y ?[gv])\b|\bb\. ?p\b", " "),
    (
        r"^([^%]*)\balcohol\b(?=[^%]*$)",
        lambda found: found[0] if "yl" in found[1] else found[1],
    ),  # % would be by volume
)
_BASES = {
    "concentration": r"\b(k?mol|[mk]?g) ?/ ?(m?l|[cd]?m3)\b|\bmol ?/ ?kg|\bmola[lr]ity|\bratio\b",
    "volume": r"\bvol(um\w*)?\b|\bv ?/ ?v\b|\b(m?l|m3) ?/ ?(100 ?)?(m?l|m3)\b|\babv\b|\bproof\b|\bоб\b|体积",
    "mass": r"\b(k?g|lb|w|m|wt) ?/ ?(100 ?(?=k?g))?(k?g|lb|w|m|wt)\b|\b(?P<unit>k?g)[ ·.](?P=unit)\^?[-−]1"
    r"|\bm[aá]s[sai]\w*|\bweight|\bwt(\b|(?=fr))|\bgew\w*|\bpeso\b|\bpoids\b|\bмас\w*|[质質]量"
    r"|^w(?=[\d ]|$)|\bw ?(?=%)|(?<=%) ?w\b",
    "mole": r"\bk?mol(e|es|ar|aire|e?frac\w*|enbruch|anteil)?\b|\bмол\w*|摩尔",
}
_IN_A_NOTE = r"(%|\bby|\bin|basis)[ :=(]*({0})\b|\b({0})[-. ]*(%|frac|per ?cent|basis|anteil|bruch)|^({0})\W*$"
_BASES_IN_A_NOTE = {
    "mass": _IN_A_NOTE.format("mass|massen|weight|wt|gew") + r"|\b(w/w|m/m|kg/kg|g/g)\b",
    "volume": _IN_A_NOTE.format("vol|volume|volumen") + r"|\b(v/v|abv)\b",
}
_PLAIN_WORDS = re.compile(
    "|".join(
        (
            rf"[xyt]?[012abi]?|col(umn)?\d?|{_LIQUID}|{_VAPOR}|phase|fase|light\w*|more|volatile|mvc",
            r"still|pot|bottoms?|residue|distillate|condensate|overhead|top",
            r"fra[ckç]\w*|fr|дол[ия]|分数|comp\w*|per|cent|percent\w*|pct|dimensionless|unitless",
            r"t?exp\w*|meas\w*|obs\w*|lit|literature|data|values?|t?eq\w*|avg|average|mean|in|of|the|at|by|de|en|im|der|в",
            rf"{_TEMPERATURE}|point|t?(bp|bub|sat|[bcfk])|o[cf]|deg\w*|kelvin|celsius|fahrenheit",
        )
    )
)


@dataclass(frozen=True)
class Heading:
    text: str
    """As it is written, with any row of units under it."""
    bases: frozenset[str]
    """Those that it states, of "mole", "mass", "volume" and "concentration"."""
    components: frozenset[str]
    """The case's names of those that it names or numbers, or the databank's of any other."""
    unknown: tuple[str, ...]
    """The words that mean nothing here."""


def _plain(text: str) -> str:
    return text.lower().replace("_", " ").strip()


def role_of(heading: str) -> str | None:
    """One of x, y, T and P; or "count" for a column that numbers the rows, or "time"."""
    plain = _plain(heading)
    if re.search(_NOT_MEASURED, plain.partition(" ±")[0]) or len(plain) > 80:
        return None
    return next((role for role, pattern in _ROLES.items() if re.search(pattern, plain)), None)


def basis_in_note(note: str) -> str | None:
    """Where a title or a note speaks of fractions by mass or by volume."""
    return next((basis for basis, pattern in _BASES_IN_A_NOTE.items() if re.search(pattern, _plain(note))), None)


def _component(words: str, components: Mapping[str, str | None]) -> str | None:
    """By any of its names, by three or more of its first letters, or as another language spells it."""
    if own := [name for name in components if squeezed(name) == squeezed(words)]:
        return own[0]
    if found := known_component(words) if len(words) > 2 or words in ("n2", "o2", "h2", "co", "eg") else None:
        return next((name for name, cas in components.items() if cas == found.cas), found.name)
    begun = [name for name in components if squeezed(name).startswith(squeezed(words))]
    alike = begun or (get_close_matches(words, components, cutoff=0.8) if " " not in words else [])
    return alike[0] if len(alike) == 1 and len(words) > 2 else None


def _without_components(words: list[str], components: Mapping[str, str | None]) -> tuple[list[str], list[str]]:
    """The components that are named, in order, and the other words. The longest name counts."""
    named, others = [], []
    while words:
        for length in range(min(len(words), 4), 0, -1):
            phrase = " ".join(words[:length])
            if not _PLAIN_WORDS.fullmatch(phrase) and (name := _component(phrase, components)):
                named.append(name)
                break
        else:
            others.append(words[0])
        words = words[length:]
    return named, others


def read_heading(text: str, components: Mapping[str, str | None]) -> Heading:
    """`components` has the CAS numbers of the two, by the case's names."""
    plain, bases = _plain(text[:200]), set()
    for pattern, replacement in _SPELLINGS:
        plain = re.sub(pattern, replacement, plain)
    for basis, pattern in _BASES.items():
        if re.search(pattern, plain) and not re.search(r"\bg ?/ ?kg", plain):
            plain = re.sub(pattern, " ", plain)
            bases.add(basis)
    words = re.findall(r"[^\W_]+(?:(?<=\d),\d+)*|‰|(?<=^[xy])['′]", plain)
    if words and words[0][0] in "xy" and not _component(words[0], components):  # as in xEtOH
        words[:1] = filter(None, [words[0][0], words[0][1:]])
    named, others = _without_components(words, components)
    if len(set(named)) > 1 and set(named) == set(components):  # "ethanol in water" names one, and "ethanol/water" none
        named = named[:1] if re.search(r"\bin\b", plain) else []
    first, second = components
    number = "2" if first.lower().startswith("b") else "[2b]"  # x_B may well be benzene's
    if not named and re.match(rf"[xyw][ (]?{number}\b", _plain(text)):
        named = [second]
    initials = {name[:length].lower() for name in components for length in (1, 2)} - {"m", "v", "w"}
    unknown = [word for word in others if not _PLAIN_WORDS.fullmatch(word) and word not in initials]
    return Heading(text, frozenset(bases), frozenset(named), tuple(unknown))
