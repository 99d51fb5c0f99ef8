"""The choice of a model, the sources of its data, and the warnings about them."""

import json
from pathlib import Path

import numpy as np
import pytest

import downcomer
from builders import mixed, model_of, solved, warned

ATMOSPHERE = 101325.0


@pytest.mark.parametrize(
    ("pair", "pressure", "model"),
    [
        (("benzene", "toluene"), "1 atm", "ideal"),
        (("n-hexane", "benzene"), "1 atm", "nrtl"),
        (("benzene", "toluene"), "8 bar", "peng-robinson"),
        (("nitrogen", "oxygen"), "1 atm", "peng-robinson"),
        (("methanol", "water"), "8 bar", "nrtl"),
    ],
)
def test_with_no_model_a_fitting_one_is_chosen_and_named(pair, pressure, model):
    result = downcomer.vle(*pair, pressure)
    assert result.to_dict()["thermo"]["model"] == model
    assert f"Model: {model} (chosen because" in str(result)


def test_a_result_says_what_each_name_is_and_where_its_data_are_from():
    case = mixed(["IPA", "water", "ethanol"], [0.3, 0.6, 0.1])
    del case["thermo"]
    result = downcomer.simulate(case)
    record, summary = result.to_dict(), " ".join(str(result).split())
    assert record["components"]["IPA"] == {"name": "isopropanol", "cas": "67-63-0"}
    assert record["thermo"]["components"]["IPA"]["vapor_pressure"].startswith("VDI")
    sources = {tuple(pair["components"]): pair["source"] for pair in record["thermo"]["pairs"]}
    assert "Lin and Tu" in sources["IPA", "water"]
    assert sources["IPA", "ethanol"] == "ChemSep's table"
    assert all(words in summary for words in ("IPA is isopropanol", "IPA/water: Downcomer's fit"))
    assert record["case"]["thermo"] == {"model": "nrtl"}


def test_a_result_stored_before_there_were_sources_still_prints():
    stored = json.loads((Path(__file__).parents[1] / "stored").joinpath("format-1.json").read_text())
    assert "on ChemSep data" in str(downcomer.Result(stored))


@pytest.mark.parametrize("model", ["nrtl", "wilson", "uniquac"])
def test_a_missing_pair_follows_unifac_and_is_named(model):
    pair = ["furfural", "n-butyl acetate"]
    estimated, predicted = model_of(pair, model=model), model_of(pair, model="unifac-dortmund")
    x = [np.linspace(0, 1, 11), np.linspace(1, 0, 11)]
    assert np.array(estimated.log_gammas(400.0, ATMOSPHERE, x)) == pytest.approx(
        np.array(predicted.log_gammas(400.0, ATMOSPHERE, x)), abs=0.03
    )
    result = solved(mixed(pair, [0.65, 0.35], thermo={"model": model, "data": "chemsep"}, trays=6, pressure="0.3 bar"))
    assert warned(result, "furfural with n-butyl acetate", "estimated from UNIFAC")


def test_a_component_that_is_not_fed_needs_no_pairs():
    assert solved(mixed(["methanol", "water", "bromine"], [0.35, 0.65, 0], trays=6))["warnings"] == []


def test_what_cannot_be_estimated_is_never_passed_over_in_silence():
    assert warned(downcomer.vle("n-hexane", "n-nonane", model="srk").to_dict(), "kij", "n-hexane with n-nonane")
    assert warned(
        downcomer.vle("carbon dioxide", "methanol", "5 bar").to_dict(), "carbon dioxide with methanol", "ideally"
    )
    assert warned(downcomer.vle("ethanol", "water", model="srk").to_dict(), "rough", "ethanol")
    with pytest.raises(downcomer.CaseError, match=r"thermo\.components\.bromine: UNIFAC has no groups"):
        downcomer.vle("bromine", "water", model="unifac")
    with pytest.raises(downcomer.CaseError, match=r"no parameters for the group .* of furfural"):
        downcomer.vle("furfural", "triethylamine", model="unifac")


def test_a_doubtful_entry_of_chemsep_is_used_only_when_asked_for():
    sources = [
        downcomer.vle("cumene", "water", data=data).to_dict()["thermo"]["pairs"][0]["source"]
        for data in (None, "chemsep")
    ]
    assert sources == ["estimated from UNIFAC", "ChemSep's table"]


@pytest.mark.parametrize("model", ["nrtl", "uniquac", "unifac", "wilson"])
@pytest.mark.parametrize(("name", "distillate"), [("furfural", "12 kmol/h"), ("ethyl acetate", "1.6 kmol/h")])
def test_a_condensate_that_would_split_is_warned_of(name, distillate, model):
    specs = {"reflux_ratio": 1, "distillate_flow": distillate}
    assert warned(
        solved(mixed([name, "water"], [0.01, 0.99], specs, thermo={"model": model}, trays=10)),
        "Two liquid",
        "condensate",
    )


def test_the_warning_names_the_trays_and_follows_a_vapor_to_its_condenser():
    assert warned(solved(mixed(["ethyl acetate", "water"], [0.3, 0.7], trays=6)), "Two liquid", "trays 1 to")
    options = {"condenser": "none", "reboiler": "none", "steam": {}, "trays": 6}
    stripper = mixed(["furfural", "water"], [0.01, 0.99], {"distillate_flow": "15 kmol/h"}, {"tray": 1}, **options)
    assert warned(solved(stripper), "Two liquid phases would form in the distillate, once it is condensed.")


@pytest.mark.parametrize("model", [None, "wilson", "uniquac", "ideal"])
@pytest.mark.parametrize("name", ["methanol", "ethanol", "isopropanol", "acetic acid"])
def test_liquids_that_mix_are_not_said_to_split(name, model):
    for pressure in ("0.03 bar", "1 atm", "6 bar"):
        assert not warned(downcomer.vle(name, "water", pressure, model=model).to_dict(), "Two liquid")


def test_data_that_are_used_outside_their_range_are_named():
    hot = solved(mixed(["ethanol", "water"], [0.35, 0.65], trays=6, pressure="15 bar"))
    assert warned(hot, "parameters of ethanol with water", "extrapolated")
    assert warned(hot, "ideal gas", "15 bar")
    assert warned(downcomer.vle("ethanol", "water", "9 bar", model="unifac").to_dict(), "UNIFAC is fitted")
    assert warned(downcomer.vle("benzene", "toluene", "10 mbar").to_dict(), "vapor pressure of benzene")
    assert warned(
        solved(mixed(["benzene", "toluene"], [0.35, 0.65], feed={"temperature": "-30 degC"})),
        "heat of vaporization of benzene",
    )
    assert warned(
        downcomer.vle("squalane", "n-decane", model="ideal").to_dict(), "squalane misses its own boiling point"
    )
