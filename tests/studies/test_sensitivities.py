"""Slopes from the Jacobian equal those between whole columns, solved on either side."""

import pytest

import downcomer
from builders import column, mixed, purities, spirit
from downcomer import CaseError

COLD = {"temperature": "60 degC"}
STEAMED = spirit(purities(0.8, 0.001, "ethanol"), COLD, reboiler="none", steam={"pressure": "3 bar"}, efficiency=0.7)
PREDICTED = column(feed={"vapor_fraction": 0.3}, efficiency="aiche", tray_pressure_drop="computed", trays=10)
CUBIC = mixed(["propane", "n-butane"], [0.35, 0.65], feed=COLD, pressure="16 bar", trays=10)
FIGURES = {
    "reflux_ratio": lambda result: result["reflux_ratio"],
    "condenser_duty_W": lambda result: result["condenser_duty_W"],
    "bottoms.flow_kg_s": lambda result: result["bottoms"]["flow_kg_s"],
    "stages.3.temperature_K": lambda result: result["stages"][3]["temperature_K"],
    "costs.total_USD_per_year": lambda result: result["costs"]["total_USD_per_year"],
}


@pytest.mark.parametrize(
    ("case", "path", "step"),
    [
        (STEAMED, "feeds.1.temperature", 0.01),
        (STEAMED, "feeds.1.mole_fractions.ethanol", 1e-5),
        (STEAMED, "specs.distillate_mole_fraction.ethanol", 1e-6),
        (STEAMED, "column.efficiency", 1e-4),
        (STEAMED, "steam.pressure", 100),
        (PREDICTED, "column.pressure", 20),
        (PREDICTED, "feeds.1.flow", 1e-3),
        (CUBIC, "column.pressure", 100),
        (CUBIC, "specs.reflux_ratio", 1e-3),
    ],
)
def test_slopes_equal_finite_differences(case, path, step):
    case = case | {"costs": {}}
    (found,) = downcomer.simulate(case, sensitivities=[path]).to_dict()["sensitivities"]
    values = [f"{found['value'] + each!r} {found['unit']}" for each in (-step, step)]
    low, high = (p["result"] for p in downcomer.sweep(case | {"sweep": {"vary": {path: values}}}).to_dict()["points"])
    for key, read in FIGURES.items():
        slope = (read(high) - read(low)) / (2 * step)
        assert found["derivatives"][key] == pytest.approx(slope, rel=1e-5, abs=1e-10 * abs(read(high)) / step), key


def test_at_the_end_of_a_range_the_slope_is_one_sided():
    (found,) = downcomer.simulate(column(), sensitivities=["feeds.1.vapor_fraction"]).to_dict()["sensitivities"]
    low, high = (downcomer.simulate(column(feed={"vapor_fraction": f})).to_dict()["reboiler_duty_W"] for f in (0, 1e-6))
    assert found["derivatives"]["reboiler_duty_W"] == pytest.approx((high - low) / 1e-6, rel=1e-5)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("column.trays", "no continuous input"),
        ("feeds.1.temperature", "gives it no value"),
        ("colum.pressure", "column"),
    ],
)
def test_an_input_with_no_slope_is_refused(path, message):
    with pytest.raises(CaseError, match=f'sensitivities "{path}": .*{message}'):
        downcomer.simulate(column(), sensitivities=[path])
