"""The best feed temperature, from the design problem as a Pyomo model; and what a constraint of one's own costs.

Run it with: python flowsheets/best_feed_temperature.py
"""

from typing import Any

from pyomo.environ import Constraint, SolverFactory, assert_optimal_termination, value

import downcomer

TEMPERATURE = "feeds.1.temperature"
CASE = {
    "components": ["benzene", "toluene"],
    "column": {"trays": 30, "pressure": "1 atm", "efficiency": 0.7},
    "feeds": [
        {
            "tray": 15,
            "flow": "100 mol/s",
            "mole_fractions": {"benzene": 0.5, "toluene": 0.5},
            "supply_temperature": "25 degC",
        }
    ],
    "specs": {"distillate_mole_fraction": {"benzene": 0.99}, "bottoms_mole_fraction": {"toluene": 0.99}},
    "optimize": {"trays": "fixed", "vary": {TEMPERATURE: ["60 degC", "98 degC"]}},
    "costs": {"basis": "luyben"},
}
REBOILER_CUT = 0.2


def describe(model: Any) -> str:
    celsius, duty = value(model.setting[TEMPERATURE]) - 273.15, value(model.stage[31].duty) / 1e3
    return f"a feed at {celsius:.1f} degC, {duty:.0f} kW in the reboiler, ${value(model.objective):,.0f} a year"


def with_smaller_reboiler(model: Any) -> Any:
    """The feed must then be heated on, past its bubble point."""
    reboiler = model.stage[31]
    model.smaller_reboiler = Constraint(expr=reboiler.duty <= (1 - REBOILER_CUT) * value(reboiler.duty))
    assert_optimal_termination(SolverFactory("downcomer").solve(model))
    return model


if __name__ == "__main__":
    design = downcomer.design_model(CASE)
    print(f"Cheapest: {describe(design)}")
    print(f"With {REBOILER_CUT:.0%} less in the reboiler: {describe(with_smaller_reboiler(design))}")
