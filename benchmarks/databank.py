"""Sets every datum of the databank beside the other sources in `chemicals` and `thermo`, and counts the verdicts.

With --write it renews thermo/corrections.json: the better values, and the doubts that a run warns of.
"""

import argparse
import json
from collections import Counter
from dataclasses import replace

import numpy as np

import databank_fits as fits
import databank_kij as kij
import databank_votes as votes
from databank_sources import CLAPEYRON, CONSTANTS, CURVES, SOURCES, boiling_acentric_factor, constants, estimate
from downcomer.thermo.corrections import DECISIONS, datum_of, with_datum
from downcomer.thermo.databank import component_by_cas, components_by_cas, with_best_vapor_pressure
from downcomer.thermo.maths import ATMOSPHERE
from downcomer.thermo.pairs import PREDICTED, chemsep_kij
from equilibrium import print_table

_ANOTHER_SUBSTANCE = 0.05
"""A vapor pressure that misses the boiling point by this share has misled all that was estimated from it."""


def others(component, datum):
    if datum == "boiling_point":
        return {} if votes.sublimes(component) else votes.boiling_points(component)
    return constants(component.cas, datum)


def judge(component, best, datum):
    """None if the datum stands."""
    if datum == "acentric_factor":
        return votes.judge_acentric_factor(component, best)
    if datum in CONSTANTS:
        value = getattr(component, datum)
        return value and votes.judge_constant(datum, value, others(component, datum))
    if datum == "vapor_pressure" and (missed := _misses_boiling_point(component, best)):
        return missed
    return votes.judge_curve(component, best, datum)


def _misses_boiling_point(component, best):
    Tb = component.vapor_pressure.boiling_point(ATMOSPHERE)
    if not (verdict := votes.judge_constant("boiling_point", Tb, others(best, "boiling_point"))):
        return None
    own = abs(Tb - component.boiling_point)
    also = f"misses its own boiling point by {own:.0f} K and " if own > 3 else ""
    return replace(verdict, words=f"{also}makes it boil {verdict.words.removeprefix('is ')}")


def _candidates(best, datum, verdict, misled):
    """Curves to take the place of a doubted one, the best first. Some are None."""
    if (verdict.outvoted and verdict.pressing) or misled:
        if datum == "vapor_pressure":
            yield component_by_cas(best.cas).vapor_pressure
        yield fits.refit(best, datum, verdict.rivals)
        if datum == "vapor_pressure" and not votes.sublimes(best) and estimate(best, datum):
            yield fits.through_boiling_point(best)
            yield fits.moved_to_boiling_point(best) if verdict.span is None else None
        if datum == "heat_of_vaporization" and CLAPEYRON in verdict.rivals:
            yield fits.from_vapor_pressure(best)
    if datum == "liquid_viscosity":
        T = votes.temperatures(old := datum_of(best, datum), best, datum)
        if (old(T) / estimate(best, datum)(T)).min() < votes.COLLAPSE:
            yield fits.refit(best, datum, SOURCES.values())
            yield fits.without_collapse(best)


def _better_curve(best, datum, verdict, misled):
    """The first that would not have to be replaced in its turn."""
    for fit in filter(None, _candidates(best, datum, verdict, misled)):
        again = judge(changed := with_datum(best, datum, fit), changed, datum)
        if not (again and again.outvoted and again.pressing):
            return fit
    return None


def _missing_curve(best, datum):
    fit, cold = fits.refit(best, datum, SOURCES.values()), votes.witnesses(best, datum)
    if fit or datum != "liquid_viscosity" or not cold:
        return fit
    T = np.linspace(cold[0].low, cold[0].high, 12)
    return fits.bridged_viscosity(best, T, cold[0](T), cold[0].source)


def correct(chemsep):
    """The component with the best data, and by datum the new values with their sources."""
    best, changes = with_best_vapor_pressure(chemsep), {}

    def change(datum, value, source):
        nonlocal best
        best, changes[datum] = with_datum(best, datum, value), (value, source)

    boiling = judge(best, best, "boiling_point")
    settled = not boiling or boiling.outvoted  # or else nothing can be made to fit it
    misled = False
    for datum in CONSTANTS if settled else ():
        if (verdict := judge(best, best, datum)) and (verdict.outvoted or misled):
            change(datum, float(f"{others(best, datum)[verdict.rivals[0]]:.6g}"), verdict.rivals[0])
            misled = abs(best.vapor_pressure.boiling_point(ATMOSPHERE) / best.boiling_point - 1) > _ANOTHER_SUBSTANCE
    for datum in CURVES:
        if datum_of(best, datum) is None:
            fit = _missing_curve(best, datum)
        else:
            fit = (verdict := judge(best, best, datum)) and _better_curve(best, datum, verdict, misled)
        if fit:
            change(datum, fit, fit.source)
        if datum == "vapor_pressure" and settled and (omega := boiling_acentric_factor(best.boiling_point, best)):
            moved = changes.keys() & {"critical_temperature", "critical_pressure"}
            if moved or judge(best, best, "acentric_factor"):
                change("acentric_factor", round(omega, 4), "the boiling point")
    return best, changes


def component_rows(chemsep):
    best, changes = correct(chemsep)
    for datum in votes.TOLERANCES:
        row = {"name": chemsep.name, "cas": chemsep.cas, "datum": datum}
        if datum in changes:
            value, source = changes[datum]
            if datum in CURVES:
                value = [value.equation, value.coefficients, value.fitted_range, value.critical_temperature]
            yield row | {"value": value, "source": source}
        same = datum_of(chemsep, datum) == datum_of(best, datum)
        for data, component in {"default": best}.items() if same else {"chemsep": chemsep, "default": best}.items():
            if verdict := judge(component, best, datum):
                doubted = ["chemsep", "default"] if same else [data]
                yield row | {"doubted_in": doubted, "finding": verdict.words, "span": verdict.span}


def pairs():
    """The lighter component, the heavier, and ChemSep's entry."""
    for cas, pair in chemsep_kij().items():
        if all(found := [component_by_cas(each) for each in sorted(cas)]):
            yield *sorted(map(with_best_vapor_pressure, found), key=lambda c: c.critical_temperature), pair


def pair_rows(light, heavy, pair):
    """A prediction replaces only a kij that claims an attraction, and casts no doubt on one within its stated range."""
    T = kij.usual_temperature(heavy, pair)
    better = kij.predicted(light, heavy, T)
    if better is None or abs(miss := kij.miss(light, heavy, pair.kij, T)) < kij.TOLERANCE:
        return
    row = {"name": f"{light.name} with {heavy.name}", "cas": f"{light.cas} {heavy.cas}", "datum": "kij"}
    finding = f"puts the K-value of {light.name} {votes.apart(np.exp(miss))} that by E-PPR78"
    if pair.kij < kij.ATTRACTION:
        source = f"{PREDICTED} by E-PPR78 at {T:.0f} K"
        yield row | {"value": round(better, 4), "source": source, "range": kij.holds(light, heavy, better, T)}
        yield row | {"doubted_in": ["chemsep"], "finding": finding}
    elif not pair.fitted_range:
        yield row | {"doubted_in": ["chemsep", "default"], "finding": finding}


def is_checked(component, datum):
    """Whether another table has it."""
    if datum == "acentric_factor":
        return not votes.sublimes(component)
    if datum in CONSTANTS:
        return bool(others(component, datum))
    T = votes.temperatures(fit, component, datum) if (fit := datum_of(component, datum)) else []
    return any(np.isfinite(curve(T)).any() for curve in votes.witnesses(component, datum))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    write, components, entries = parser.parse_args().write, components_by_cas().values(), list(pairs())
    rows = [row for each in components for row in component_rows(each)] + [r for e in entries for r in pair_rows(*e)]
    text = "[\n" + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]\n"
    if write:
        DECISIONS.write_text(text, encoding="utf-8")
    checked = {datum: sum(is_checked(each, datum) for each in components) for datum in votes.TOLERANCES}
    checked["kij"] = sum(kij.predicted(light, heavy, 300.0) is not None for light, heavy, _ in entries)
    tally = Counter((row["datum"], data) for row in rows for data in row.get("doubted_in", ()))
    tally.update((row["datum"], "better") for row in rows if "value" in row)
    limits = {datum: f"{100 * each:g} %" for datum, each in votes.TOLERANCES.items()}
    limits |= {
        "acentric_factor": str(votes.TOLERANCES["acentric_factor"]),
        "kij": f"{100 * np.expm1(kij.TOLERANCE):.0f} % in K",
    }
    print(f"{len(components)} components and {len(entries)} kij\n")
    print_table(
        ["datum", "tolerance", "checked", "doubted in `chemsep`", "replaced in the default", "doubted in the default"],
        (
            [
                datum.replace("_", " "),
                limits[datum],
                str(count),
                *(str(tally[datum, each]) for each in ("chemsep", "better", "default")),
            ]
            for datum, count in checked.items()
        ),
    )
    if text != DECISIONS.read_text(encoding="utf-8"):
        print(f"{DECISIONS.name} differs from these verdicts; --write renews it.")


if __name__ == "__main__":
    main()
