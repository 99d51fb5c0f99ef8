"""One reader for each kind of value in a case. Each returns SI, or raises a ValueError that shows the fix."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from numbers import Real
from typing import Any

from downcomer.case import units
from downcomer.case.numerals import split_number
from downcomer.thermo.maths import GAS_CONSTANT

MAX_TRAYS = 1000
SMALLEST_FRACTION = 1e-20
SUM_TOLERANCE = 0.002

_SHARES = {"": 1.0, "%": 100.0, "percent": 100.0, "pct": 100.0, "ppm": 1e6, "ppb": 1e9}
_BASES = {"mole": r"mol(?:e|ar)?", "mass": r"wt|weight|mass|w/w|(?<=pp[mb])w"}


@dataclass(frozen=True)
class Flow:
    """In mol/s, or in kg/s if `by_mass`."""

    value: float
    by_mass: bool = False

    def moles(self, molar_mass: float) -> float:
        return self.value / molar_mass if self.by_mass else self.value

    def __str__(self) -> str:
        return f"{self.value!r} {'kg/s' if self.by_mass else 'mol/s'}"


def show(raw: Any) -> str:
    """A raw value, short enough for a message."""
    if isinstance(raw, Mapping | list | tuple):
        return "a table" if isinstance(raw, Mapping) else "a list"
    if isinstance(raw, int) and abs(raw) > 10**60:
        return "a number of over 60 digits"
    return f'"{raw[:60]}"' if isinstance(raw, str) else str(raw)[:60].replace("True", "true").replace("False", "false")


def _split(raw: Any, example: str) -> tuple[float, str]:
    if isinstance(raw, str):
        number, unit = split_number(raw)
    elif isinstance(raw, Real) and not isinstance(raw, bool):
        number, unit = math.inf if abs(raw) > 1e300 else float(raw), ""  # type: ignore[operator]
    else:
        raise ValueError(f"{show(raw)} is not a number; write it as in {example}")
    if not math.isfinite(number):
        raise ValueError(f"{show(raw)} is not a finite number; write it as in {example}")
    return number, unit


def with_unit(raw: Any, usual_unit: str) -> tuple[float, str]:
    number, unit = _split(raw, f'"10 {usual_unit}"')
    if not unit:
        raise ValueError(f'{show(raw)} needs a unit; write it in quotes, as in "{number:g} {usual_unit}"')
    return number, unit


def _in_range(raw: Any, value: float, low: float, high: float, unit: str = "") -> float:
    if value < 0 <= low:
        raise ValueError(f"{show(raw)} is negative; give a value from {low:g} to {high:g}{unit}")
    if not low <= value <= high:
        raise ValueError(f"{show(raw)} is outside the limits of {low:g} to {high:g}{unit}")
    return value


def unit_factor(raw: Any, unit: str, si_units: tuple[str, ...], kind: str, examples: str) -> tuple[float, str]:
    try:
        for si_unit in si_units:
            if (factor := units.factor(unit, si_unit)) is not None:
                return factor, si_unit
    except ValueError as error:
        raise ValueError(f"in {show(raw)}, {error}; {kind} takes a unit such as {examples}") from None
    raise ValueError(f"{show(raw)} is not {kind}; use a unit such as {examples}")


def text(raw: Any) -> str:
    if not isinstance(raw, str):
        raise ValueError(f"{show(raw)} is not text; put it in quotes")
    return raw.encode(errors="replace").decode()


@lru_cache(maxsize=4096)
def squeezed(word: str) -> str:
    """A key or a choice, less all that may differ between two ways of writing it."""
    word = re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", word).casefold())
    return word.replace("vapour", "vapor").replace("optimis", "optimiz").replace("vaporis", "vaporiz")


def choice(*choices: str, **short_forms: str) -> Callable[[Any], str]:
    def read(raw: Any) -> str:
        known = {squeezed(option): option for option in choices} | short_forms
        if isinstance(raw, str) and squeezed(raw) in known:
            return known[squeezed(raw)]
        close = get_close_matches(squeezed(raw[:60]), known, n=1) if isinstance(raw, str) else []
        guess = f' Did you mean "{known[close[0]]}"?' if close else ""
        raise ValueError(f"{show(raw)} is not available; the choices are {', '.join(map(show, choices))}.{guess}")

    return read


def number(low: float, high: float) -> Callable[[Any], float]:
    def read(raw: Any) -> float:
        value, unit = _split(raw, "2.5")
        if unit:
            raise ValueError(f"{show(raw)} takes no unit; write {value:g}")
        return _in_range(raw, value, low, high)

    return read


def tray(raw: Any) -> int:
    value = number(1, MAX_TRAYS)(raw)
    if not value.is_integer():
        raise ValueError(f"{show(raw)} is not a whole number; write {math.floor(value)} or {math.ceil(value)}")
    return int(value)


def tray_range(raw: Any) -> tuple[int, int]:
    if not isinstance(raw, list | tuple) or len(raw) != 2 or tray(raw[0]) > tray(raw[1]):
        raise ValueError("give the fewest and then the most trays, as in [5, 80]")
    return tray(raw[0]), tray(raw[1])


def _share(raw: Any, basis: str | None) -> tuple[float, bool]:
    """A part of a whole, and whether it was marked as per cent or the like."""
    value, unit = _split(raw, '0.65 or "65 %"')
    mark = re.sub(_BASES[basis], "", unit.lower()) if basis else unit.lower()
    mark = re.sub(r"[ .()-]", "", mark)
    if mark not in _SHARES:
        what = f"a {basis} fraction" if basis else "a fraction"
        raise ValueError(f'{show(raw)} is not {what}; write it as in 0.65 or "65 %"')
    return value / _SHARES[mark], bool(mark)


def share(raw: Any, highest: float = 1.0, basis: str | None = None) -> float:
    value, marked = _share(raw, basis)
    if highest < value <= 100 * highest and not marked:
        raise ValueError(
            f'{show(raw)} is above {highest:g}; if it is in per cent, write {value / 100:.10g} or "{value:.10g} %"'
        )
    return _in_range(raw, value, 0, highest)


def open_share(basis: str | None) -> Callable[[Any], float]:
    """A purity or a recovery, which no real column brings to 0 or 1."""

    def read(raw: Any) -> float:
        value = share(raw, basis=basis)
        if not SMALLEST_FRACTION <= value < 1:
            nearly = "0.9999" if value > 0.5 else "0.0001"
            raise ValueError(
                f"{show(raw)} would take endless trays; ask for {SMALLEST_FRACTION:g} to below 1, as in {nearly}"
            )
        return value

    return read


def composition(basis: str) -> Callable[[Any], dict[str, float]]:
    """Fractions that add up to 1, or to 100, as nearly as rounded figures do. Another simulator's 1e-48 is 0."""

    def read(raw: Any) -> dict[str, float]:
        if not isinstance(raw, Mapping) or not raw:
            raise ValueError(
                f"{show(raw)} does not give fractions by component; write {{ ethanol = 0.1, water = 0.9 }}"
            )
        shares = {name: _share(entry, basis) for name, entry in raw.items()}
        for name, (value, _) in shares.items():
            if value <= -SMALLEST_FRACTION:
                raise ValueError(f"{name} is {show(raw[name])}; a fraction is 0 or more")
        total = sum(value for value, _ in shares.values())
        wholes = (1,) if any(marked for _, marked in shares.values()) else (1, 100)
        if all(abs(total / whole - 1) > SUM_TOLERANCE + 1e-12 for whole in wholes):
            raise ValueError(f"the fractions add up to {total:.6g}; make them add up to 1, or to 100 for per cent")
        return {
            name: value / total if value / total >= SMALLEST_FRACTION else 0.0 for name, (value, _) in shares.items()
        }

    return read


def _kelvin(raw: Any, difference: bool) -> float:
    value = units.kelvin(*with_unit(raw, "K" if difference else "degC"), difference=difference)
    if value is None:
        raise ValueError(f"{show(raw)} is not a temperature; use degC, K, degF or degR")
    return value


def temperature(raw: Any) -> float:
    if (value := _kelvin(raw, difference=False)) <= 0:
        raise ValueError(f"{show(raw)} is not above absolute zero; check the sign and the unit")
    return _in_range(raw, value, 1, 2000, " K")


def temperature_difference(raw: Any) -> float:
    return _in_range(raw, _kelvin(raw, difference=True), 0, 1000, " K")


def _pascals(raw: Any, usual_unit: str) -> tuple[float, float]:
    value, unit = with_unit(raw, usual_unit)
    unit, datum = units.split_gauge(unit)
    return value * unit_factor(raw, unit, ("Pa",), "a pressure", "bar, kPa, atm, mmHg, barg or psig")[0], datum


def pressure(raw: Any) -> float:
    return _in_range(raw, sum(_pascals(raw, "bar")), 1e-6, 1e10, " Pa absolute")


def pressure_difference(raw: Any) -> float:
    return _in_range(raw, _pascals(raw, "kPa")[0], 0, 1e6, " Pa")


def flow(raw: Any, zero_allowed: bool = False) -> Flow:
    value, unit = with_unit(raw, "kmol/h")
    factor, si_unit = unit_factor(raw, unit, ("mol/s", "kg/s"), "a molar or mass flow", "kmol/h, kg/h, t/h or lbmol/h")
    if value == 0 and zero_allowed:
        return Flow(0.0)
    return Flow(_in_range(raw, value * factor, 1e-15, 1e12, f" {si_unit}"), by_mass=si_unit == "kg/s")


def flow_or_zero(raw: Any) -> Flow:
    return flow(raw, zero_allowed=True)


def duty(raw: Any) -> float:
    value, unit = with_unit(raw, "kW")
    return _in_range(
        raw, value * unit_factor(raw, unit, ("W",), "a duty", "kW, MW, GJ/h or MMBtu/h")[0], -1e16, 1e16, " W"
    )


def condenser_duty(raw: Any) -> float:
    if (value := duty(raw)) >= 0:
        raise ValueError(
            f"{show(raw)} is not negative. Duties are heat added, so write a condenser's with a minus sign"
        )
    return value


def cooling_duty(raw: Any) -> float:
    if (value := duty(raw)) > 0:
        raise ValueError(f"{show(raw)} is positive. Duties are heat added, so write a cooler's with a minus sign")
    return value


def reboiler_duty(raw: Any) -> float:
    if (value := duty(raw)) <= 0:
        raise ValueError(f"{show(raw)} is not positive. Duties are heat added, so a reboiler's is above 0")
    return value


def f_factor(raw: Any) -> float:
    value, unit = _split(raw, "1.22")
    if unit:
        value *= unit_factor(raw, unit, ("Pa**0.5",), "an F-factor", "Pa^0.5")[0]
    return _in_range(raw, value, 0.01, 20, " Pa^0.5")


def quantity(kind: str, si_unit: str, usual_unit: str, low: float, high: float) -> Callable[[Any], float]:
    def read(raw: Any) -> float:
        value, unit = with_unit(raw, usual_unit)
        return _in_range(raw, value * unit_factor(raw, unit, (si_unit,), kind, usual_unit)[0], low, high, f" {si_unit}")

    return read


def energy(raw: Any) -> float:
    """A molar energy over the gas constant, in K."""
    value, unit = with_unit(raw, "J/mol")
    factor, si_unit = unit_factor(raw, unit, ("J/mol", "K"), "an energy", "J/mol or cal/mol, or K for energy over R")
    return _in_range(raw, value * factor / (1 if si_unit == "K" else GAS_CONSTANT), -1e5, 1e5, " K")


def flag(raw: Any) -> bool:
    if isinstance(raw, bool):
        return raw
    if isinstance(raw, str) and (word := squeezed(raw)) in ("true", "false", "yes", "no", "on", "off"):
        return word in ("true", "yes", "on")
    raise ValueError(f"{show(raw)} is not true or false")


def temperature_range(raw: Any) -> tuple[float, float]:
    if not isinstance(raw, list | tuple) or len(raw) != 2 or temperature(raw[0]) > temperature(raw[1]):
        raise ValueError('give the lowest and then the highest temperature, as in ["20 degC", "100 degC"]')
    return temperature(raw[0]), temperature(raw[1])


def tray_temperatures(raw: Any) -> dict[int, float]:
    """Either { 5 = "80 degC" } or { tray = 5, temperature = "80 degC" }."""
    if not isinstance(raw, Mapping) or not raw:
        raise ValueError(f'{show(raw)} does not name a tray; write {{ 5 = "80 degC" }} for tray 5')
    named = {str(key).casefold(): entry for key, entry in raw.items()}
    if named.keys() == {"tray", "temperature"}:
        return {tray(named["tray"]): temperature(named["temperature"])}
    if not all(key.strip().isdecimal() for key in named):
        raise ValueError('the keys are tray numbers; write { 5 = "80 degC" } for tray 5')
    return {tray(key): temperature(entry) for key, entry in named.items()}
