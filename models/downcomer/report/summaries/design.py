"""What a column's summary says of its cost, its search and its sensitivities."""

from dataclasses import replace

from downcomer.report.summaries.summary import Grid, Lines, cell, folded, grid_of
from downcomer.report.tables import Record, Rows, cost_rows, flattened
from downcomer.report.units import Unit, Units
from downcomer.shown import figure

_SIDES = {"min": "at least", "max": "at most", "equal": "held at"}
_MONEY = ("capital_USD", "annual_capital_USD_per_year", "operating_USD_per_year")
_NOISE = 1e-6
"""A result that changes by less than this share as an input doubles does not depend on it."""
_WATCHED = ("reflux_ratio", "boilup_ratio", "condenser_duty_W", "reboiler_duty_W", "steam_flow_mol_s", "fitted_")
_WATCHED_PARTS = (
    "costs.total_",
    "hydraulics.diameter",
    "hydraulics.flooding",
    "distillate.",
    "bottoms.",
    "side_draws.",
)


def _limit_table(record: Record, units: Units) -> Grid:
    name, objective = units.of_objective(record["objective"])
    rows = []
    for limit in record["search"]["limits"]:
        unit = units.of_input(limit["path"], limit["unit"])
        bound, value = (f"{cell(limit[key], unit)} {unit.label}".rstrip() for key in ("bound", "value"))
        effect = "binding" if limit["binding"] else f"none: it is {value}"
        if limit["binding"] and limit["marginal"]:
            step = 1.0 if unit.zero or limit["unit"] == "K" else _step(unit(limit["bound"]))
            change = limit["marginal"] * step * unit.size
            amount = replace(objective, zero=0.0).text(change)
            effect = f"{'+' * (change > 0)}{amount} for +{figure(step)} {unit.label}".rstrip()
        rows.append([limit["path"], f"{_SIDES[limit['side']]} {bound}", effect])
    return Grid("What the specs and bounds cost", ["", "bound", f"effect on the {name}"], rows, prose=True)


def _step(bound: float) -> float:
    """A power of ten that is small beside a bound, or beside its distance from 1."""
    scale = 1 - bound if 0.5 < bound < 1 else abs(bound) or 1.0
    return float(f"1e{int(f'{scale:.3e}'.partition('e')[2]) - 1}")


def design_lines(record: Record, units: Units) -> Lines:
    objective, lines = record.get("objective"), Lines()
    if objective and objective["name"] != "tac":
        name, unit = units.of_objective(objective)
        lines += [
            (f"{'Greatest' if objective.get('sense') == 'maximize' else 'Least'} {name}", unit.text(objective["value"]))
        ]
    if costs := record.get("costs"):
        money, running = units["money"], costs.get("operating_USD_per_year", costs["heat_USD_per_year"])
        word = "heat" if round(running) == round(costs["heat_USD_per_year"]) else "operating"
        parts = f"capital {money.text(costs['capital_USD'])}, {word} {money.text(running)} a year"
        label = "Least annual cost" if objective and objective["name"] == "tac" else "Annual cost"
        lines += [(label, f"{money.text(costs['total_USD_per_year'])} ({parts})")]
    if search := record.get("search"):
        statement = search.get("statement", "It is the best among its neighbors.")
        lines += [("Search", f"{search['designs_solved']} designs solved. {statement}")]
        lines += [
            ("Best value", f"{each['path']} = {units.of_input(each['path'], each['unit']).text(each['value'])}")
            for each in search.get("varied", ())
        ]
    if size := record.get("sizing"):
        wide, high = (units["length"].text(size[key], ".3g") for key in ("diameter_m", "height_m"))
        lines += [("Shell", f"{wide} wide, {high} high")]
    return lines


def _designs(title: str, designs: Rows, record: Record, units: Units, note: str) -> Grid:
    best = record["objective"]["value"]
    rows = [
        {
            "trays": design["trays"],
            "feed tray": ", ".join(map(str, design["feed_trays"])),
            "draw tray": ", ".join(map(str, design["side_draw_trays"] or ())) or None,
            "value": design["value"],
            "excess": abs(design["value"] / best - 1) if best else None,
            "reflux_ratio": design["reflux_ratio"] or None,
            "reboiler_duty_W": design["reboiler_duty_W"] or None,
            "capital_USD": design["capital_USD"],
            "operating_USD_per_year": design["operating_USD_per_year"],
        }
        for design in designs
    ]
    excess = (
        f"{'below' if record['objective'].get('sense') == 'maximize' else 'above'} the best",
        Unit("%", 0.01, form=".2f"),
    )
    return grid_of(title, rows, units, note, value=units.of_objective(record["objective"]), excess=excess)


def _sensitivity_table(record: Record, units: Units) -> Grid:
    found, figures = record["sensitivities"], flattened(record)
    inputs = [units.of_input(each["input"], each["unit"]) for each in found]
    header = [folded(each["input"]) + f"\nper {unit.label or 'unit'}" for each, unit in zip(found, inputs, strict=True)]
    rows = []
    for path in found[0]["derivatives"]:
        if not path.startswith(_WATCHED + _WATCHED_PARTS) or any(
            word in path for word in ("mass_", "enthalpy_", "pressure_")
        ):
            continue
        name, above = units.of_result(path)
        slopes = [each["derivatives"].get(path, 0.0) for each in found]
        least = [_NOISE * abs(figures[path] / (each["value"] or 1)) for each in found]
        slopes = [slope * (abs(slope) > noise) for slope, noise in zip(slopes, least, strict=True)]
        if any(slopes):
            cells = [Unit(size=above.size / below.size).number(s) for s, below in zip(slopes, inputs, strict=True)]
            rows.append([above.named(name), *cells])
    note = "With the specs held, for the main results that change. All are in sensitivities.csv."
    return Grid("Sensitivities", ["change in", *header], rows, note)


def design_tables(record: Record, units: Units) -> list[Grid]:
    tables = [_limit_table(record, units)] if record.get("search", {}).get("limits") else []
    return tables + ([_sensitivity_table(record, units)] if record.get("sensitivities") else [])


def _cost_tables(record: Record, items: Rows, units: Units) -> list[Grid]:
    money = [{"item": item["name"]} | {key: item[key] or 0.0 for key in _MONEY} for item in items]
    money += [{"item": "total"} | {key: sum(row[key] for row in money) for key in _MONEY}]
    for row in money:
        row["total_USD_per_year"] = row["annual_capital_USD_per_year"] + row["operating_USD_per_year"]
    sizes = [{key: value for key, value in item.items() if key not in (*_MONEY, "name")} for item in items]
    sized = [{"item": item["name"], **size} for item, size in zip(items, sizes, strict=True) if any(size.values())]
    tables = [grid_of("Costs", money, units, f'In US dollars, on the "{record["costs"]["basis"]}" basis.')]
    return tables + ([grid_of("Equipment and utilities", sized, units)] if sized else [])


def searched_designs(record: Record, units: Units) -> list[Grid]:
    tables = _cost_tables(record, items, units) if (items := cost_rows(record)) else []
    if runners_up := record.get("search", {}).get("runners_up"):
        tables += [
            _designs("The next best designs", runners_up, record, units, "All that were solved are in designs.csv.")
        ]
    return tables
