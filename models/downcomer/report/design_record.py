"""A column's size and costs, and what a search found, as plain data."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from downcomer.case.study_options import MAXIMIZE, MINIMIZE
from downcomer.column.converge.final_solve import Solution
from downcomer.costing.cautions import cost_warnings
from downcomer.costing.priced_column import PricedColumn
from downcomer.design import optimality
from downcomer.design.objectives import Extreme
from downcomer.design.shadow_prices import shadow_prices
from downcomer.design.tray_search.pattern_search import TrayConfiguration
from downcomer.design.tray_search.search import Design
from downcomer.report.record import column_record

_RUNNERS_UP = 5


def _plain(entry: Any) -> Any:
    """With NumPy's numbers as Python's."""
    if isinstance(entry, dict):
        return {key: _plain(each) for key, each in entry.items()}
    return list(map(_plain, entry)) if isinstance(entry, list) else float(entry) if isinstance(entry, float) else entry


def _costs(column: PricedColumn) -> dict[str, Any]:
    estimate = column.estimate

    def capital(*names: str) -> float:
        return sum((item.capital_USD for item in estimate.items if item.name in names), 0.0)

    return {
        "basis": estimate.basis,
        "shell_USD": capital("shell"),
        "condenser_USD": capital("condenser", "sub-cooler"),
        "reboiler_USD": capital("reboiler"),
        "capital_USD": estimate.capital,
        "heat_USD_per_year": sum((i.operating_USD_per_year for i in estimate.items if (i.duty_W or 0) > 0), 0.0),
        "annual_capital_USD_per_year": estimate.annual_share * estimate.capital,
        "operating_USD_per_year": estimate.operating,
        "total_USD_per_year": estimate.total,
        "items": [
            vars(item) | {"annual_capital_USD_per_year": estimate.annual_share * item.capital_USD}
            for item in estimate.items
        ],
        "sources": column.basis.sources(column.process.layout.options),
    }


def priced_record(solution: Solution, warnings: Sequence[str]) -> dict[str, Any]:
    column, record = PricedColumn(solution.profile), column_record(solution, warnings)
    record["warnings"] += cost_warnings(column)
    return record | {"sizing": asdict(column.size), "costs": _plain(_costs(column))}


def _search(design: Design) -> dict[str, Any]:
    evaluations, problem = design.designs.evaluations, design.designs.problem

    def row(configuration: TrayConfiguration) -> dict[str, Any]:
        column, case = evaluations[configuration].column, evaluations[configuration].column.profile.definition.case
        return {
            "trays": case.trays,
            "feed_trays": list(case.feed_trays),
            "side_draw_trays": [draw.tray for draw in case.side_draws],
            "value": problem.objective.sign * evaluations[configuration].value,
            "reflux_ratio": None if case.total_reflux else column.reflux_ratio,
            "reboiler_duty_W": column.readings.reboiler_duty,
            "capital_USD": column.estimate.capital,
            "operating_USD_per_year": column.estimate.operating,
        }

    ranked = sorted(
        (configuration for configuration, evaluated in evaluations.items() if evaluated.feasible),
        key=design.designs.score,
    )
    varied = [(variable.path, design.best.setting[variable.path]) for variable in problem.inputs]
    return {
        "designs_solved": len(evaluations),
        "proof": design.proof,
        "statement": optimality.statement(design),
        "varied": [{"path": str(path), "value": value, "unit": unit} for path, (value, unit) in varied],
        "limits": list(map(asdict, shadow_prices(design))),
        "runners_up": list(
            map(row, [configuration for configuration in ranked if configuration != design.configuration][:_RUNNERS_UP])
        ),
        "trade_off": list(map(row, design.trade_off)),
        "designs": list(map(row, ranked)),
    }


def design_record(design: Design, warnings: Sequence[str]) -> dict[str, Any]:
    sought = design.designs.problem.objective
    objective = {"name": sought.name, "value": sought.sign * design.best.value}
    if isinstance(sought, Extreme):
        unit = sought.quantity(design.solution.profile.definition.case).unit
        objective |= {"sense": MAXIMIZE if sought.sign < 0 else MINIMIZE, "unit": unit}
    record = priced_record(design.solution, [*warnings, *optimality.warnings(design)])
    return record | {"objective": objective, "search": _plain(_search(design))}
