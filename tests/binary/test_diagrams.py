"""`vle` and `fit`."""

import json
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest

import downcomer
from builders import mixed, solved, warned
from measurements import tables
from report_support import without_plots


def test_the_command_gives_the_curves_and_the_azeotrope(run):
    status, text, _ = run("vle", "ethanol", "water", "--pressure", "760 mmHg", "--json", "--out", "out")
    result = json.loads(text)
    assert status == 0
    assert (result["x"][0], result["y"][0], result["x"][-1], result["y"][-1]) == (0, 0, 1, 1)
    assert result["temperature_K"][0] == pytest.approx(373.14, abs=0.05)
    (azeotrope,) = result["azeotropes"]
    assert np.interp(azeotrope["x"], result["x"], result["y"]) == pytest.approx(azeotrope["x"], abs=1e-4)
    assert pandas.read_csv("out/vle.csv")["y"].tolist() == pytest.approx(result["y"])
    assert Path("out/vle.png").read_bytes().startswith(b"\x89PNG")
    assert f"x = {azeotrope['x']:.4f}" in run("vle", "ethanol", "water")[1]


def test_the_diagram_is_the_same_from_either_side():
    one, other = downcomer.vle("acetone", "chloroform").curve, downcomer.vle("chloroform", "acetone").curve
    assert 1 - other["y"].to_numpy()[::-1] == pytest.approx(one["y"].to_numpy())
    assert one["temperature_K"].max() == pytest.approx(337.6, abs=0.3)  # a maximum-boiling azeotrope


def test_two_liquids_boil_at_one_temperature_by_the_sum_of_their_pressures():
    result = downcomer.vle("toluene", "water").to_dict()
    (lean, rich), x = result["two_liquids"]["x"], np.array(result["x"])
    assert (lean < 0.001, rich > 0.98) == (True, True)
    assert np.array(result["temperature_K"])[(x >= lean) & (x <= rich)] == pytest.approx(357.4, abs=0.3)
    assert result["azeotropes"][0]["x"] == pytest.approx(0.444, abs=0.005)


def test_above_a_critical_pressure_the_curves_end_or_are_refused(run):
    result = downcomer.vle("propane", "n-butane", "40 bar").to_dict()
    assert result["x"][0] > 0.1
    assert result["azeotropes"] == []
    assert warned(result, "past a critical point")
    assert run("vle", "propane", "n-butane", "--pressure", "90 bar")[0] == 3


def test_a_name_stays_text_in_the_pictures(tmp_path):
    name = r"<b>$\bad$ [red]"
    data = {"molar_mass": "92 g/mol", "critical_temperature": "592 K", "critical_pressure": "41 bar"}
    data |= {"acentric_factor": 0.26, "ideal_gas_heat_capacity": "125 J/mol/K"}
    diagram = downcomer.vle(
        "benzene", name, case={"components": ["water", name], "thermo": {"model": "ideal", "components": {name: data}}}
    )
    diagram.save(tmp_path)
    assert name in "".join(ElementTree.parse(tmp_path / "vle.svg").getroot().itertext())
    assert name in str(diagram)
    assert [axes.get_xlim() for axes in diagram.plot()] == [(0, 1), (0, 1)]


def write_table(curve, path="vle.csv", keys=("x", "y", "temperature_K")):
    pandas.DataFrame({key: curve[key][::12] for key in keys}).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    ("model", "numbers"),
    [
        ("nrtl", {"energy_12": 150.0, "energy_21": 450.0, "alpha": 0.3}),
        ("wilson", {"energy_12": 200.0, "energy_21": 500.0}),
        ("uniquac", {"energy_12": 120.0, "energy_21": -20.0}),
        ("srk", {"kij": -0.05}),
    ],
)
def test_a_fit_finds_the_parameters_that_made_its_table(run, model, numbers):
    names = ["acetone", "ethanol"]
    pair = {key: f"{value} K" if "energy" in key else value for key, value in numbers.items()}
    case = {"components": names, "thermo": {"model": model, "pairs": [{"components": names, **pair}]}}
    table = write_table(downcomer.vle(*names, case=case).to_dict())
    status, lines, _ = run("fit", *names, "--table", table, "--pressure", "1 atm", "--model", model)
    (found,) = tomllib.loads(lines)["thermo"]["pairs"]
    assert status == 0
    assert {key: float(str(found[key]).removesuffix(" K")) for key in numbers} == pytest.approx(numbers, rel=0.02)


@without_plots
def test_the_lines_of_a_fit_can_be_added_to_a_case_as_they_are(run):
    table = write_table(downcomer.vle("water", "acetic acid", model="uniquac").to_dict(), 'my "best" table.csv')
    fit = downcomer.fit("water", "acetic acid", "1 atm", table=table, temperature_dependent=True)
    assert fit.to_dict()["measured"]["mean_error_y"] < 0.01
    result = solved(
        mixed(["acetic acid", "H2O"], [0.65, 0.35]) | tomllib.loads(f"[thermo]\nheat_of_mixing = false\n{fit}")
    )
    assert result["thermo"]["pairs"][0]["source"] == 'the case: fitted to my "best" table.csv'
    fit.save("out")
    assert Path("out/pair.toml").read_text().strip() == str(fit)


def test_a_fit_takes_a_table_of_pressures_or_one_with_no_temperatures(run):
    measured = next(table for table in tables() if table.components == ("ethanol", "water"))
    pandas.DataFrame({"x": measured.x, "y": measured.y, "T (K)": measured.T, "P (kPa)": measured.P / 1e3}).to_csv(
        "p.csv", index=False
    )
    assert downcomer.fit("ethanol", "water", table="p.csv").to_dict()["measured"]["mean_error_y"] < 0.005
    table = write_table(downcomer.vle("methanol", "water").to_dict(), keys=("x", "y"))
    assert downcomer.fit("methanol", "water", "1 atm", table=table).to_dict()["measured"]["mean_error_y"] < 0.002


def test_a_fit_at_the_wrong_pressure_says_so(run):
    table = write_table(downcomer.vle("methanol", "water").to_dict())
    result = downcomer.fit("methanol", "water", "2 bar", table=table).to_dict()
    assert warned(result, "suggest about 1.013 bar")
    assert warned(result, "The fit is poor")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["vle", "ethanol", "water", "--pressure", "1"], 'pressure: "1" needs a unit'),
        (["vle", "ethanol", "EtOH"], "both ethanol"),
        (["vle", "ethanol", "watr"], 'did you mean "water"'),
        (["vle", "ethanol", "water", "--model", "nrlt"], 'Did you mean "nrtl"'),
        (["vle", "ethanol", "water", "--table", "none.csv"], "cannot read the table"),
        (["fit", "methanol", "water", "--table", "vle.csv"], "pressure: missing"),
        (
            ["fit", "methanol", "water", "--table", "vle.csv", "--pressure", "1 atm", "--model", "unifac"],
            "no parameters",
        ),
        (["fit", "methanol", "water", "--table", "vle.csv", "--pressure", "1 atm", "--alpha", "nan"], "alpha: "),
    ],
)
def test_bad_arguments_exit_with_2(run, arguments, advice):
    write_table(downcomer.vle("methanol", "water").to_dict())
    status, output, message = run(*arguments)
    assert (status, output) == (2, "")
    assert advice in message
