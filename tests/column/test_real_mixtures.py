"""Columns and diagrams of real mixtures on the default data, against measurements and another simulator."""

import numpy as np
import pytest

import downcomer
from builders import mixed, model_of, purities, solved, warned
from downcomer.case import examples
from downcomer.thermo.flash import Flash
from downcomer.thermo.models import LIQUIDS
from equilibrium import errors
from measurements import tables


def diagram(*arguments, **options):
    return downcomer.vle(*arguments, **options).to_dict()


@pytest.mark.parametrize("model", [None, "wilson", "uniquac"])
@pytest.mark.parametrize(
    ("name", "x", "within", "kelvin"),
    [
        ("ethanol", 0.894, 0.01, 351.3),
        ("isopropanol", 0.685, 0.02, 353.4),
        ("ethyl acetate", 0.699, 0.02, 343.55),
        ("furfural", 0.092, 0.01, 370.95),
    ],
)
def test_the_azeotropes_with_water_are_the_measured_ones(name, x, within, kelvin, model):
    (found,) = diagram(name, "water", model=model)["azeotropes"]
    assert found["x"] == pytest.approx(x, abs=within)
    assert found["temperature_K"] == pytest.approx(kelvin, abs=0.2 if model is None else 0.4)
    assert found["heterogeneous"] == (name in ("ethyl acetate", "furfural") and model != "wilson")


@pytest.mark.parametrize(
    ("pair", "x", "y"),
    [
        (("ethanol", "water"), [0.019, 0.1661, 0.5079, 0.7472], [0.17, 0.5089, 0.6564, 0.7815]),  # Carey and Lewis
        (("methanol", "water"), [0.04, 0.2, 0.5, 0.8], [0.23, 0.579, 0.779, 0.915]),  # Wankat
        (("acetone", "methanol"), [0.097, 0.331, 0.659, 0.93], [0.188, 0.456, 0.69, 0.918]),  # Orchilles and others
    ],
)
def test_the_vapor_is_the_measured_one(pair, x, y):
    curve = diagram(*pair)
    assert np.abs(np.interp(x, curve["x"], curve["y"]) - y).mean() < 0.01


def test_the_tables_that_come_with_the_project_are_met():
    limits = {
        "isopropanol": 0.01,
        "benzene": 0.01,
        "propylene": 0.01,
        "water": 0.02,
        "methanol": 0.015,
        "ethanol": 0.01,
    }
    checked = [table for table in tables() if table.components[0] in limits]
    assert len(checked) == 9
    for table in checked:
        y, T = errors(table)
        assert (y < limits[table.components[0]], T < 0.5) == (True, True), table.source


def test_chemsep_data_keep_their_own_azeotrope():
    (found,) = diagram("ethanol", "water", model="nrtl", data="chemsep")["azeotropes"]
    assert found["x"] == pytest.approx(0.868, abs=5e-4)


@pytest.mark.parametrize("model", LIQUIDS)
def test_a_column_makes_rectified_spirit(model):
    thermo = {"model": model, "heat_of_mixing": True}
    result = solved(
        mixed(["ethanol", "water"], [0.1, 0.9], purities(0.875, 0.001, "ethanol"), {"tray": 52}, thermo, trays=60)
    )
    assert result["distillate"]["mole_fractions"]["ethanol"] == pytest.approx(0.875)
    assert 2 < result["reflux_ratio"] < 5
    assert result["warnings"] == []


def test_the_methanol_column_of_chemsep():
    """As stored in DWSIM's tests."""
    result = solved(examples.find("own-pairs"))
    assert result["condenser_duty_W"] == pytest.approx(-2.3204e6, rel=0.005)
    assert result["reboiler_duty_W"] == pytest.approx(1.7540e6, rel=0.005)
    assert result["distillate"]["flow_mol_s"] == pytest.approx(24.2223, rel=0.001)
    result["case"]["thermo"]["heat_of_mixing"] = False
    assert solved(result["case"])["reboiler_duty_W"] < result["reboiler_duty_W"] - 1000  # the mixing gave off heat


def assert_two_phases(result, light):
    """On the trivial root, the vapor would be the liquid."""
    assert all(stage["y"][light] > stage["x"][light] * 1.0001 for stage in result["stages"])


@pytest.mark.parametrize("model", ["peng-robinson", "srk"])
def test_a_cubic_solves_a_depropanizer(model):
    specs = {"distillate_mole_fraction": {"isobutane": 0.01}, "bottoms_mole_fraction": {"propane": 0.005}}
    names, thermo = ["propane", "isobutane", "n-butane"], {"model": model}
    result = solved(
        mixed(
            names,
            [0.4, 0.25, 0.35],
            specs,
            {"temperature": "60 degC"},
            thermo,
            trays=35,
            pressure="16 bar",
            efficiency=0.8,
        )
    )
    assert result["distillate"]["temperature_K"] == pytest.approx(320.1, abs=1)  # propane boils at 320.0 K
    assert_two_phases(result, "propane")
    # Propane's latent heat there is 12.8 kJ/mol.
    vapor = result["distillate"]["flow_mol_s"] * (result["reflux_ratio"] + 1)
    assert -result["condenser_duty_W"] / vapor == pytest.approx(12_800, rel=0.03)


@pytest.mark.parametrize("model", ["peng-robinson", "srk"])
def test_a_cubic_solves_a_propylene_splitter(model):
    specs, options = (
        purities(0.995, 0.05, "propylene"),
        {"trays": 150, "pressure": "18 bar", "tray_pressure_drop": "0.5 kPa"},
    )
    result = solved(mixed(["propylene", "propane"], [0.7, 0.3], specs, {"tray": 105}, {"model": model}, **options))
    assert 12 < result["reflux_ratio"] < 22
    assert_two_phases(result, "propylene")


def test_a_cubic_solves_up_to_the_critical_point_and_says_why_not_beyond():
    assert_two_phases(solved(mixed(["propane", "n-butane"], [0.35, 0.65], pressure="39 bar", trays=8)), "propane")
    with pytest.raises(downcomer.InfeasibleError, match=r"column\.pressure is too high"):
        solved(mixed(["propane", "n-butane"], [0.1, 0.9], pressure="42 bar", trays=4))


def test_hydrogen_leaves_by_a_partial_condenser_and_not_by_a_total_one():
    def stabilizer(**options):
        specs = {"reflux_ratio": 1.5, "distillate_flow": "20 kmol/h"}
        return mixed(
            ["hydrogen", "propane", "n-hexane"],
            [0.03, 0.2, 0.77],
            specs,
            {"temperature": "80 degC"},
            trays=8,
            pressure="12 bar",
            **options,
        )

    assert solved(stabilizer(condenser="partial"))["distillate"]["mole_fractions"]["hydrogen"] == pytest.approx(0.15)
    with pytest.raises(downcomer.InfeasibleError, match='condenser = "partial"'):
        solved(stabilizer())


def test_a_cold_oil_absorbs_propane_from_a_gas():
    feeds = [
        {"tray": 1, "flow": "50 kmol/h", "mole_fractions": {"n-decane": 1}, "temperature": "30 degC"},
        {"tray": 8, "flow": "100 kmol/h", "mole_fractions": {"methane": 0.9, "propane": 0.1}, "temperature": "30 degC"},
    ]
    options = {"trays": 8, "pressure": "20 bar", "condenser": "none", "reboiler": "none", "feeds": feeds}
    result = solved(mixed(["methane", "propane", "n-decane"], [0.9, 0.1, 0], {}, **options))
    assert result["distillate"]["mole_fractions"]["propane"] < 0.04
    assert result["bottoms"]["temperature_K"] > 305  # by the heat of absorption


def test_acid_dimers_are_left_out_only_with_a_warning():
    case = mixed(["water", "acetic acid"], [0.6, 0.4], {"reflux_ratio": 3, "distillate_flow": "60 kmol/h"})
    result = solved(case)
    assert (result["thermo"]["vapor_association"], result["warnings"]) == (True, [])
    assert warned(solved(case | {"thermo": {"vapor_association": False}}), "acetic acid", "dimers")
    assert warned(solved(case | {"thermo": {"data": "chemsep"}}), "acetic acid", "dimers")


@pytest.mark.parametrize("third", ["ethanol", "water"])
def test_the_ternaries_with_methanol_and_isopropanol_need_no_estimate(third):
    specs = {"reflux_ratio": 5, "distillate_flow": "30 kmol/h"}
    result = solved(mixed(["methanol", "IPA", third], [0.3, 0.2, 0.5], specs, trays=40))
    assert result["distillate"]["mole_fractions"]["methanol"] > 0.95
    assert result["warnings"] == []


def test_acetone_and_water_have_no_azeotrope_at_1_atm():
    assert downcomer.vle("acetone", "water").to_dict()["azeotropes"] == []


def test_a_dew_point_is_found_beside_two_liquids():
    dew = Flash(thermo := model_of(["ethyl acetate", "water"]), 3e4, [0.72, 0.28]).dew
    assert np.multiply(thermo.k_values(dew.temperature, 3e4, dew.x), dew.x) == pytest.approx([0.72, 0.28])
