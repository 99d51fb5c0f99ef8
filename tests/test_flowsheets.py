"""The scripts in flowsheets/."""

import re
from pathlib import Path

import pytest
from pyomo.environ import value

import best_feed_temperature
import btx_train
import double_effect
import downcomer
import feed_preheat
import optional_preheater
import pressure_swing
import pumparound
import vapor_recompression
from builders import solved
from common import solve

MANUAL = (Path(__file__).parents[1] / "docs" / "idaes.md").read_text(encoding="utf-8")


def test_both_btx_trains_conserve_mass_and_energy(capsys):
    trains = btx_train.design_trains()
    for (first, second), finished in zip(trains.values(), ("distillate", "bottoms"), strict=True):
        (feed,), products = first["feeds"], (first[finished], second["distillate"], second["bottoms"])
        for name, z in feed["mole_fractions"].items():
            flows = [stream["flow_mol_s"] * stream["mole_fractions"][name] for stream in products]
            assert sum(flows) == pytest.approx(z * feed["flow_mol_s"])
            assert max(flows) > 0.98 * sum(flows)
        heat = sum(column["condenser_duty_W"] + column["reboiler_duty_W"] for column in (first, second))
        brought, taken = (sum(s["flow_mol_s"] * s["enthalpy_J_mol"] for s in side) for side in ([feed], products))
        assert brought + heat == pytest.approx(taken)
    btx_train.report(trains)
    (saving,) = re.findall(r"Taking benzene first saves (.*)\.", capsys.readouterr().out)
    assert saving in MANUAL


def assert_conserved(model, entering, leaving, heat):
    """Streams are state blocks, and `heat` holds all the duties and work that cross the flowsheet's boundary."""
    for name in model.fs.properties.component_list:
        fed, taken = (sum(value(s[0].flow_mol_comp[name]) for s in side) for side in (entering, leaving))
        assert taken == pytest.approx(fed, rel=1e-7)
    fed, taken = (sum(value(s[0].flow_mol * s[0].enth_mol) for s in side) for side in (entering, leaving))
    assert fed + sum(map(value, heat)) - taken == pytest.approx(0, abs=1e-7 * max(abs(value(each)) for each in heat))


def saved(flowsheet, model, capsys):
    """The percentage that it prints, which the manual must show too."""
    flowsheet.report(model)
    last = capsys.readouterr().out.splitlines()[-1]
    (percentage,) = re.findall(r"saves .*, or (-?[\d.]+) %", last)
    assert f"{percentage} %" in MANUAL
    return float(percentage)


def test_the_preheated_feed_has_the_temperature_that_costs_least(capsys):
    model = feed_preheat.run()
    fs, best = model.fs, value(model.cost)
    heat = [fs.preheater.heat_duty[0], fs.column.condenser_duty, fs.column.reboiler_duty]
    products = [fs.column.distillate_state, fs.exchanger.hot_side.properties_out]
    assert_conserved(model, [fs.exchanger.cold_side.properties_in], products, heat)
    assert saved(feed_preheat, model, capsys) > 0
    T = value(fs.preheater.outlet.temperature[0])
    for other in (T - 0.5, T + 0.5):
        fs.preheater.outlet.temperature.fix(other)
        solve(model)
        assert value(model.cost) > best


def test_one_condenser_boils_the_other_column(capsys):
    model = double_effect.run()
    high, low = model.fs.high, model.fs.low
    products = [state for column in (high, low) for state in (column.distillate_state, column.bottoms_state)]
    heat = [high.reboiler_duty, low.condenser_duty, model.fs.pump.work_mechanical[0]]
    assert_conserved(model, [model.fs.splitter.mixed_state], products, heat)
    assert value(high.condenser_temperature - low.reboiler_temperature) > 10
    assert 0 < saved(double_effect, model, capsys) < 50


def test_recompression_needs_no_steam_and_more_work_than_carnot(capsys):
    model = vapor_recompression.run()
    fs, column = model.fs, model.fs.column
    heat = [fs.compressor.work_mechanical[0], fs.trim_cooler.heat_duty[0]]
    assert_conserved(model, [column.feed_2_state], [fs.splitter.product_state, column.bottoms_state], heat)
    hot, cold = value(fs.reboiler_shell.outlet.temperature[0]), value(column.tray_temperature[1])
    assert 0.6 < value(column.reboiler_duty * (1 - cold / hot) / heat[0]) < vapor_recompression.ISENTROPIC_EFFICIENCY
    assert saved(vapor_recompression, model, capsys) > 0


def test_the_pumparound_is_that_of_a_case_file_and_lowers_the_internal_energy_saving(capsys):
    model = pumparound.run()
    column, other = model.fs.column, model.fs.heater.control_volume
    products = [column.distillate_state, column.bottoms_state, other.properties_out]
    heat = [column.condenser_duty, column.reboiler_duty]
    assert_conserved(model, [column.feed_state, other.properties_in], products, heat)
    assert value(column.pumparound_temperature[1] - other.properties_in[0].temperature) > 10
    assert value(column.tray_temperature[pumparound.LOOP["draw_tray"]] - other.properties_out[0].temperature) > 10
    loop = pumparound.LOOP | {"duty": f"{value(column.pumparound_duty[1])} W"}
    without, from_case = (solved(pumparound.case(**more)) for more in ({}, {"pumparounds": [loop]}))
    assert value(column.reboiler_duty) == pytest.approx(from_case["reboiler_duty_W"], rel=1e-6)
    assert from_case["internal_energy_saving"] < without["internal_energy_saving"]
    assert saved(pumparound, model, capsys) > 0


def test_the_pressure_swing_crosses_the_azeotrope(capsys):
    model = pressure_swing.run()
    low, high = model.fs.low, model.fs.high
    heat = [duty for column in (low, high) for duty in (column.condenser_duty, column.reboiler_duty)]
    assert_conserved(
        model, [low.feed_2_state], [low.bottoms_state, high.bottoms_state], [*heat, model.fs.pump.work_mechanical[0]]
    )
    at_low, at_high = (
        downcomer.vle("acetone", "methanol", f"{value(column.pressure)} Pa", model="nrtl").to_dict()["azeotropes"][0][
            "x"
        ]
        for column in (low, high)
    )
    assert (
        at_high
        < value(high.distillate_mole_fraction["acetone"])
        < value(low.distillate_mole_fraction["acetone"])
        < at_low
    )
    assert saved(pressure_swing, model, capsys) > 0


def test_a_preheater_that_does_not_pay_is_optimized_away(capsys):
    model = optional_preheater.run()
    assert value(model.fs.preheater.heat_duty[0]) == pytest.approx(0, abs=1)
    assert saved(optional_preheater, model, capsys) > 0


def test_a_smaller_reboiler_takes_a_feed_past_its_bubble_point():
    model = downcomer.design_model(best_feed_temperature.CASE)
    cheapest, duty = value(model.objective), value(model.stage[31].duty)
    best_feed_temperature.with_smaller_reboiler(model)
    assert value(model.stage[31].duty) == pytest.approx(0.8 * duty)
    assert value(model.feed[1].vapor_fraction) > 0.05
    assert value(model.objective) > cheapest
