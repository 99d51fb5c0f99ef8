"""A preheater and a column cost least with no preheater, since its heat costs what the reboiler's does.

Run it with: python flowsheets/optional_preheater.py
"""

from idaes.models.unit_models import Heater
from pyomo.environ import Objective, value

from common import Model, add_cost, connect, new_flowsheet, saving, set_stream, solve, start
from downcomer.idaes import Column, Costing

FEED = {"benzene": 0.5, "toluene": 0.5}
FLOW, TEMPERATURE, PRESSURE, FIRST_DUTY = 100.0, 350.0, 101_325.0, 5e5


def run() -> Model:
    model = new_flowsheet(components=list(FEED), model="ideal")
    fs = model.fs
    fs.preheater, fs.column = Heater(), Column(trays=30, feed_trays=[15], efficiency=0.7)
    connect(model, hot_feed=(fs.preheater.outlet, fs.column.feed))
    fs.costing = Costing(basis="luyben")
    add_cost(model, fs.preheater, fs.column)
    fs.costing.cost_process()

    set_stream(fs.preheater.inlet, FLOW, FEED, TEMPERATURE, PRESSURE)
    fs.preheater.heat_duty.fix(FIRST_DUTY)
    fs.column.pressure.fix(PRESSURE)
    fs.column.distillate_mole_fraction["benzene"].fix(0.99)
    fs.column.bottoms_mole_fraction["toluene"].fix(0.99)
    start(fs.preheater)
    start(fs.column, fs.hot_feed)
    fs.costing.initialize()
    model.first_cost = value(fs.costing.total_annualized_cost)

    fs.preheater.heat_duty.unfix()
    model.cost = Objective(expr=fs.costing.total_annualized_cost)
    solve(model)
    return model


def report(model: Model) -> None:
    before, after = model.first_cost, value(model.cost)
    print(
        f"The preheater goes from {FIRST_DUTY / 1e3:.0f} kW to {value(model.fs.preheater.heat_duty[0]) / 1e3:.0f} kW."
    )
    print(f"That saves ${before - after:,.0f} of ${before:,.0f} a year, or {saving(before, after)}.")


if __name__ == "__main__":
    report(run())
