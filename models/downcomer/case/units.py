"""Units as engineers write them, converted to SI. Whatever is not a common one goes to pint."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from downcomer.case.common_units import COMMON, DEGREES
from downcomer.thermo.maths import ATMOSPHERE

_TEMPERATURES = {"k": "K", "kelvin": "K", "c": "degC", "celsius": "degC", "centigrade": "degC"}
_TEMPERATURES |= {"f": "degF", "fahrenheit": "degF", "r": "degR", "rankine": "degR"}

# Looked up in lower case, so that "KPA" and "Kmol/H" work. Whatever is not here goes to pint as typed.
_SPELLINGS = {
    "Pa": "pa",
    "hPa": "hpa",
    "kPa": "kpa",
    "MPa": "mpa",
    "mbar": "mbar",
    "atm": "atm atms",
    "at": "at ata",
    "mmHg": "mmhg",
    "cmHg": "cmhg",
    "inHg": "inhg",
    "mmH2O": "mmh2o mmwc mmwg mmaq",
    "cmH2O": "cmh2o",
    "inH2O": "inh2o inwc inwg",
    "mol": "mol mols mole moles gmol gmole",
    "mmol": "mmol",
    "kmol": "kmol kmols kmole kmoles kgmol kgmols kgmole kgmoles",
    "pound_mole": "lbmol lbmols lbmole lbmoles",
    "kilopound_mole": "klbmol klbmole",
    "megapound_mole": "mmlbmol mmlbmole",
    "g": "g",
    "mg": "mg",
    "kg": "kg kgs",
    "metric_ton": "t te mt tonne tonnes",
    "kilotonne": "kt",
    "lb": "lb lbs lbm",
    "kilopound": "klb klbs klbm",
    "megapound": "mmlb mmlbs mmlbm",
    "s": "s sec secs",
    "min": "min mins",
    "hour": "h hr hrs",
    "day": "d",
    "year": "a y yr",
    "W": "w",
    "kW": "kw",
    "MW": "mw",
    "GW": "gw",
    "J": "j",
    "kJ": "kj",
    "MJ": "mj",
    "GJ": "gj",
    "kcal": "kcal",
    "Mcal": "mcal",
    "Gcal": "gcal",
    "Btu": "btu",
    "kBtu": "kbtu",
    "MBtu": "mmbtu",
    "kWh": "kwh",
    "MWh": "mwh",
    "cal": "cal",
    "kelvin": "k",
    "liter": "l",
    "ml": "ml cc",
    "centipoise": "cp",
    "mm": "mm",
    "inch": "in",
    "N": "n",
    "kN": "kn",
    "m": "m",
}
_BY_SPELLING = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_AS_TYPED = {"mW", "mJ", "Mg", "Mmol", "mN"}  # here the letter case is meant
_AMBIGUOUS = {
    r"(?i:(k|kilo|mm?|mega)?tons?)": "a ton may be metric, short or long; write t for 1000 kg, kt, or short_ton",
    r"(?i:mbtus?)": "MBtu means a thousand Btu to some and a million to others; write kBtu or MMBtu",
    r"(?i:m(lb|pound)[ms]?)": "Mlb is ambiguous: a thousand pounds to some and a million to others; write klb or MMlb",
    r"(?i:mlbmole?s?)": "Mlbmol is ambiguous: a thousand to some and a million to others; write klbmol or MMlbmol",
    r"(?i:mtonnes?)": "Mtonne is ambiguous: a metric ton or a million; write t or kt",
    r"(?i:grs?)": "gr is ambiguous: a gram or a grain; write g or grain",
    "MG|MMOLE?S?": "an M in capitals is ambiguous: milli or mega; write mg or t, mmol or Mmol",
}
_PHRASES = (
    (r"\b(kg|[km]{0,2}lb|g)[ .-]+(mol)", r"\1\2"),
    (r"\b(mm?) (lb|btu)", r"\1\2"),
    (r"\b(mm|cm|in)[ .]+(hg|h2o|wc|wg)\b", r"\1\2"),
    (r"\bmetric tons?\b", "t"),
    (r"\bkg ?/ ?cm(?:\^|\*\*)?2", "kgf/cm2"),
    (r"\bm?tp([hd])\b", r"t/\1"),
    (r" per ", "/"),
    (r"^mpa[ *·.-]*s$", "cP"),  # and never megapascal seconds
    (r"[/ *·.-]+\(?(?:°|deg ?)?[CK]\)?$", "/K"),  # after a mole or a mass, a degree is always below the line
    (r"[/ *·.-]+\(?(?:°|deg ?)?[FR]\)?$", "/rankine"),
    (r"/ ?\((?=\w+/(?:K|rankine)$)", "/"),
)
_FACTOR = re.compile(r" ?([/*·.]?) ?([^\W\d]\w*?)(?:(?:\^|\*\*)?(-?\d(?:\.\d)?))?(?=$|[ /*·.])")
_PRESSURE_DATUM = re.compile(
    r"(.*?(?:bar|psi|pa|atm|cm2|cm\^2|torr|hg|h2o))[ ,_-]*[(\[]?(g|gauge|gage|a|abs|absolute)\.?[)\]]?", re.I
)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("pound_mole = 453.59237 * mole")
    return registry


def _unit(name: str) -> Any:
    import pint

    if reason := next((reason for pattern, reason in _AMBIGUOUS.items() if re.fullmatch(pattern, name)), None):
        raise ValueError(reason)
    listed = name if name in _AS_TYPED else _BY_SPELLING.get(name.lower())
    for spelling in (listed,) if listed else (name.lower(), name):
        try:
            full_name = _registry().get_name(spelling)
        except pint.PintError:
            continue
        if not listed and full_name.startswith("milli") and re.match("M(?!(?i:illi))", name):
            raise ValueError(f"the M of {name} is ambiguous: milli, a thousand or a million; write the unit without it")
        return _registry().Unit(full_name)
    raise ValueError(f'"{name}" is not a known unit')


def _factors(unit: str) -> Iterator[tuple[str, float]]:
    """Each name in a unit, with its power. The text is taken apart here, because pint would run it as arithmetic."""
    position = 0
    while position < len(unit):
        found = _FACTOR.match(unit, position)
        if not found:
            raise ValueError(f'"{unit}" is not a known unit')
        yield found[2], float(found[3] or 1) * (-1 if found[1] == "/" else 1)
        position = found.end()


def _common(unit: str) -> tuple[float, list[float]] | None:
    size, dimension = 1.0, [0.0] * 5
    for name, power in _factors(unit):
        known = COMMON.get(name if name in _AS_TYPED else _BY_SPELLING.get(name.lower(), name.lower()))
        if known is None:
            return None
        size = size * known[0] ** power if power > 0 else size / known[0] ** -power
        dimension = [total + power * each for total, each in zip(dimension, known[1], strict=True)]
    return size, dimension


def _by_pint(unit: str, si_unit: str) -> float | None:
    import pint

    product = _registry().Unit("")
    for name, power in _factors(unit):
        product *= _unit(name) ** power
    try:
        return float(_registry().Quantity(1.0, product).to(si_unit).magnitude)
    except (pint.PintError, OverflowError):
        return None


@cache
def factor(unit: str, si_unit: str) -> float | None:
    """How many of `si_unit` make one `unit`; None if they measure different things."""
    if re.match(r"Mt ?(/| per ) ?(a|y|yr|year|annum)\b", unit):
        raise ValueError("Mt is ambiguous: a metric ton or a million; write t or kt")
    for pattern, replacement in _PHRASES:
        unit = re.sub(pattern, replacement, unit.replace("−", "-"), flags=re.IGNORECASE)
    unit = unit.rstrip(".")
    if (given := _common(unit)) and (wanted := _common(si_unit)):
        return given[0] / wanted[0] if given[1] == wanted[1] else None
    return _by_pint(unit, si_unit)


def split_gauge(unit: str) -> tuple[str, float]:
    """Take "gauge" or "absolute" off a pressure unit, and return the pressure from which it counts."""
    if found := _PRESSURE_DATUM.fullmatch(unit):
        return found[1], ATMOSPHERE if found[2].lower().startswith("g") else 0.0
    return unit, 0.0


def kelvin(number: float, unit: str, *, difference: bool) -> float | None:
    """None if the unit is no temperature."""
    name = _TEMPERATURES.get(re.sub(r"delta|δ|degrees?|deg|°|^o(?=[cf])|[ ._]", "", unit.lower()))
    if name is None:
        return None
    zero, degree = DEGREES[name]
    return (number if difference else number + zero) * degree
