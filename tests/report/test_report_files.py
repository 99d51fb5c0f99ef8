"""Display units, the workbook, stored results, and a folder that is never left half-written."""

import json
from pathlib import Path

import openpyxl
import pint
import pytest

import downcomer
from builders import column
from downcomer.report import units
from downcomer.report.result import load
from report_support import FIRST_FORMAT, without_plots


@pytest.fixture(scope="module")
def result():
    return downcomer.simulate(column(reflux_subcooling="10 K", tray_pressure_drop="1 kPa", efficiency=0.7, trays=6))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_every_display_unit_is_the_size_that_pint_says():
    registry = pint.UnitRegistry()
    for definition in ("lbmol = 453.59237 mol", "psia = psi", "MMBtu = 1e6 Btu", "USD = [money]"):
        registry.define(definition)
    for kind, (metric, si, us) in units._KINDS.items():
        for unit in (metric, us) if "$" not in si.label and kind not in ("percent", "temperature difference") else ():
            assert unit(300.0) == pytest.approx(registry.Quantity(300.0, si.label).to(unit.label).magnitude, rel=1e-6)


def test_the_terminal_shows_the_units_chosen_and_the_json_stays_in_si(run):
    duty = json.loads(FIRST_FORMAT.read_text())["condenser_duty_W"]
    shown = {system: run("report", FIRST_FORMAT, "--units", system)[1] for system in ("metric", "SI", "us")}
    assert f"{duty / 1e3:.1f} kW" in shown["metric"]
    assert f"{duty:.0f} W" in shown["SI"]
    assert f"{duty * 3.412142e-6:.4f} MMBtu/h" in shown["us"]
    assert not any(unit in shown["us"] for unit in ("kg/h", "degC", " bar", " m "))
    assert json.loads(run("report", FIRST_FORMAT, "--units", "us", "--json")[1]) == json.loads(FIRST_FORMAT.read_text())


def test_units_are_a_view_that_leaves_the_result_as_it_was(result):
    assert ("psia" in str(result.with_units("us")), "psia" in str(result)) == (True, False)
    with pytest.raises(downcomer.CaseError, match='units: "imperial" is not available; the choices are metric, si, us'):
        result.with_units("imperial")


@without_plots
def test_the_workbook_and_the_page_are_in_display_units_and_the_csv_files_in_si(result, tmp_path):
    result.save(tmp_path / "metric")
    result.with_units("us").save(tmp_path / "us")
    for name in ("result.json", "summary.csv", "streams.csv", "stages.csv"):
        assert contents(tmp_path / "us")[name] == contents(tmp_path / "metric")[name]
    book = openpyxl.load_workbook(tmp_path / "us" / "tables.xlsx")
    header, *rows = book["Stages"].values
    reboiler, si = dict(zip(header, rows[-1], strict=True)), result.stages.iloc[-1]
    assert book.sheetnames == ["Answer", "Summary", "Streams", "Stages", "Basis"]
    assert reboiler["temperature, °F"] == pytest.approx(si["temperature_K"] * 1.8 - 459.67)
    assert reboiler["x of benzene"] == pytest.approx(si["x.benzene"])
    inputs = {row[0]: row[1] for row in book["Basis"].values}
    assert inputs["column.reflux_subcooling"] == "18 °F"  # a difference, and no temperature
    assert inputs["column.tray_pressure_drop"] == "0.14503774 psi"
    assert "18 °F" in (tmp_path / "us" / "report.html").read_text(encoding="utf-8")


@without_plots
def test_a_result_of_the_first_release_is_saved_again_and_its_balances_close(run):
    assert run("report", FIRST_FORMAT, "--out", "out")[0] == 0
    assert load("out").to_dict() == json.loads(FIRST_FORMAT.read_text())
    rows = {row[0]: row[1:4] for row in openpyxl.load_workbook("out/tables.xlsx")["Basis"].values}
    for name in ("ethanol, kmol/h", "water, kmol/h", "energy, kW"):
        entering, leaving, difference = map(float, rows[name])
        assert (entering, difference) == (pytest.approx(leaving), pytest.approx(0, abs=1e-9))
    assert float(rows["ethanol, kmol/h"][0]) == pytest.approx(10)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"reflux_ratio"', '"reflux"', "'reflux_ratio' is missing"),
        ('"trays": 6', '"trays": "six"', "of the wrong kind"),
        ('"trays": 6', '"trays": NaN', "holds NaN"),
        ('"trays": 6', '"trays": 6, "trays": 7', '"trays" is given twice'),
        ('"checks": {', '"checks": 5, "more": {', "of the wrong kind"),
        ('"format_version": 1', '"format_version": 99', "upgrade it"),
        ('"stages": [', '"stages": ', "is not whole JSON"),
    ],
)
@without_plots
def test_a_damaged_result_is_refused_by_name(run, old, new, words):
    Path("r.json").write_text(FIRST_FORMAT.read_text().replace(old, new, 1))
    status, _, message = run("report", "r.json", "--out", "out")
    assert (status, Path("out").exists()) == (2, False)
    assert message.startswith("Bad input: result: r.json")
    assert words in message


@pytest.mark.parametrize(
    "failure", [PermissionError(13, "it is open"), KeyboardInterrupt()], ids=["locked", "interrupt"]
)
@without_plots
def test_files_that_were_already_replaced_are_put_back(result, tmp_path, monkeypatch, failure):
    load(FIRST_FORMAT).save(tmp_path)
    before, replace = contents(tmp_path), Path.replace

    def stops_at_the_workbook(path, target):
        if target.name == "tables.xlsx" and path.read_bytes() != before["tables.xlsx"]:
            raise failure
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", stops_at_the_workbook)
    with pytest.raises(type(failure)):
        result.save(tmp_path)
    assert contents(tmp_path) == before


@without_plots
def test_an_earlier_run_s_plots_go_and_the_user_s_files_stay(result, tmp_path):
    load(FIRST_FORMAT).save(tmp_path)
    (tmp_path / "flooding.svg").write_text("the user's own")
    assert {"costs.svg", "costs.csv"} < contents(tmp_path).keys()
    result.save(tmp_path)
    assert {"costs.svg", "costs.csv", "flooding.svg"} & contents(tmp_path).keys() == {"flooding.svg"}
