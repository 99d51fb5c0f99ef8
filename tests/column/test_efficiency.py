"""Given, predicted and fitted efficiencies, inside the column."""

import math
from pathlib import Path

import pytest

import downcomer
from builders import column, mixed, purities, solved, warned
from downcomer import CaseError, InfeasibleError
from downcomer.trays import efficiency

ALPHA = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
BTX = {"components": ["benzene", "toluene", "o-xylene"], "z": [0.3, 0.4, 0.3]}
LAWS = ("oconnell", "kafarov", "aiche", "interfacial-area", "vortex")


def trays(result, key="efficiency"):
    return [stage[key] for stage in result["stages"] if 1 <= stage["stage"] <= result["trays"]]


def around(result, tray):
    """x from above, x and y that leave, y from below, and V / L."""
    above, here, below = result["stages"][tray - 1 : tray + 2]
    fractions = above["x"], here["x"], here["y"], below["y"]
    return *(each["benzene"] for each in fractions), here["vapor_flow_mol_s"] / here["liquid_flow_mol_s"]


def vapor_of(x):
    return 2.44 * x / (1 + 1.44 * x)


@pytest.mark.parametrize("kind", ["murphree", "murphree-liquid", "hausen"])
def test_each_definition_holds_and_the_others_are_reported(kind):
    result = solved(column(thermo=ALPHA, trays=12, efficiency=0.6, efficiency_type=kind))
    for tray in (2, 10):
        x_in, x, y, y_in, ratio = around(result, tray)
        b, c = 1 + 2.44 * ratio - 1.44 * (x + ratio * y), -(x + ratio * y)
        ideal = vapor_of((-b + math.sqrt(b * b - 4 * 1.44 * c)) / 2.88)  # of an equilibrium stage with these inlets
        found = {
            "murphree": (y - y_in) / (vapor_of(x) - y_in),
            "murphree-liquid": (x_in - x) / (x_in - y / (2.44 - 1.44 * y)),
            "hausen": (y - y_in) / (ideal - y_in),
        }
        assert found[kind] == pytest.approx(0.6)
        assert result["stages"][tray]["efficiency"] == pytest.approx(found["murphree"])
        assert result["stages"][tray]["liquid_efficiency"] == pytest.approx(found["murphree-liquid"])


def test_vaporization_efficiencies_scale_the_relative_volatility():
    given = {"benzene": 0.8, "toluene": 1.0}
    result = solved(column(thermo=ALPHA, trays=8, efficiency=given, efficiency_type="vaporization"))
    _, x, y, _, _ = around(result, 3)
    assert y / (1 - y) == pytest.approx(0.8 * 2.44 * x / (1 - x))


def test_by_section_and_by_a_list_of_trays_are_the_same_column():
    by_list = solved(column(trays=8, efficiency=[0.8] * 3 + [0.5] * 5))
    by_name = solved(column(trays=8, efficiency={"rectifying": 0.8, "stripping": "50 %"}))
    by_span = solved(column(trays=8, efficiency=0.5, sections=[{"trays": [1, 3], "efficiency": 0.8}]))
    assert by_name["stages"] == by_span["stages"] == by_list["stages"]


def test_all_components_but_one_get_their_own_efficiency():
    result = solved(column(**BTX, trays=10, efficiency={"benzene": 0.7, "o-xylene": 0.5}))
    found = result["stages"][3]["component_efficiencies"]
    assert (found["benzene"], found["o-xylene"]) == pytest.approx((0.7, 0.5))
    assert sum(result["stages"][3]["y"].values()) == pytest.approx(1)


def test_efficiencies_that_overdraw_the_last_component_are_refused():
    with pytest.raises(InfeasibleError, match="leaves that of o-xylene to follow"):
        solved(column(**BTX, efficiency={"benzene": 0.7, "toluene": 0.6}))


@pytest.mark.parametrize("law", LAWS)
def test_a_law_works_from_its_name_and_its_values_give_the_same_column(law):
    predicted = solved(mixed(["methanol", "water"], [0.3, 0.7], purities(0.9, 0.02, "methanol"), efficiency=law))
    assert all(0.1 < value < 1.3 for value in trays(predicted))
    given = solved(predicted["case"] | {"column": predicted["case"]["column"] | {"efficiency": trays(predicted)}})
    assert given["reflux_ratio"] == pytest.approx(predicted["reflux_ratio"], rel=1e-7)


def test_kafarovs_efficiency_follows_each_trays_own_flows():
    result = solved(column(thermo=ALPHA, trays=8, efficiency="kafarov") | {"trays": {"slot_submergence": "60 mm"}})
    for stage in result["stages"][1:-1]:
        ratio, centipoise = (
            stage["liquid_flow_mol_s"] / stage["vapor_flow_mol_s"],
            1000 * stage["liquid_viscosity_Pa_s"],
        )
        expected = 1.67 + 0.3 * math.log10(ratio) - 0.25 * math.log10(centipoise * 2.44) + 0.3 * 0.06
        assert 100 * stage["efficiency"] == pytest.approx(10**expected)


def test_oconnells_is_an_overall_efficiency():
    result = solved(column(thermo=ALPHA, efficiency="oconnell"))
    overall = [efficiency.oconnell(2.44, viscosity) for viscosity in trays(result, "liquid_viscosity_Pa_s")]
    assert result["overall_efficiency"] == pytest.approx(sum(overall) / 20)
    assert trays(result)[0] > overall[0] + 0.02  # the stripping factor is below 1 at the top


def test_the_overall_efficiency_is_the_share_of_trays_that_ideal_ones_would_need():
    specs = {"reflux_ratio": 1e6, "distillate_flow": "35 kmol/h"}
    result = solved(column(specs, thermo=ALPHA, efficiency=0.6))
    top, bottom = result["stages"][0]["x"], result["stages"][-1]["y"]
    fenske = math.log(top["benzene"] / top["toluene"] * bottom["toluene"] / bottom["benzene"], 2.44)
    assert result["overall_efficiency"] == pytest.approx(fenske / 20, abs=0.01)


def test_a_law_outside_its_range_warns():
    assert warned(solved(column(trays=5, efficiency="vortex")), '"vortex" is outside its range', "0.6 to 1.4")


def test_one_hetp_of_packing_is_one_theoretical_stage():
    ideal = solved(column(trays=8))
    assert solved(column(trays=8, hetp="0.5 m"))["distillate"] == ideal["distillate"]
    cut = solved(column(None, {"tray": 12}, trays=24, hetp="0.5 m", packed_height="4 m"))
    assert (cut["packed_height_m"], cut["overall_efficiency"]) == pytest.approx((4, 1 / 3))
    assert cut["distillate"]["mole_fractions"] == pytest.approx(ideal["distillate"]["mole_fractions"], abs=0.005)


@pytest.mark.parametrize(("efficiency", "count"), [(1, 6), (0.5, 12), (1 / 3, 18)])
def test_the_internal_energy_saving_does_not_depend_on_how_stages_are_made(efficiency, count):
    result = solved(column(None, {"tray": count // 2 + 1}, thermo=ALPHA, trays=count, efficiency=efficiency))
    assert result["internal_energy_saving"] == pytest.approx((2.5 / 3.5 + 1) / 2)


@pytest.mark.parametrize(
    ("components", "expected"),
    [
        (["ethanol", "water"], "positive"),
        (["cyclohexane", "n-heptane"], "negative"),
        (["p-xylene", "m-xylene"], "neutral"),
    ],
)
def test_the_surface_tension_class(components, expected):
    assert solved(mixed(components, [0.35, 0.65], trays=6))["surface_tension_class"] == expected


@pytest.mark.parametrize("true", [0.35, 1.15])
def test_a_fit_finds_the_efficiency_that_made_the_measurement(true):
    measured = solved(column(trays=10, efficiency=true))["distillate"]["mole_fractions"]["benzene"]
    specs = column()["specs"] | {"distillate_mole_fraction": {"benzene": measured}}
    fitted = solved(column(specs, trays=10, efficiency="fit"))
    assert [fitted["fitted_efficiency"], *trays(fitted)] == pytest.approx([true] * 11)


def test_a_measurement_that_no_efficiency_explains_is_refused():
    specs = {"reflux_ratio": 0.5, "distillate_flow": "35 kmol/h", "distillate_mole_fraction": {"benzene": 0.99}}
    with pytest.raises(InfeasibleError, match=r"No efficiency makes.*runs from"):
        solved(column(specs, trays=6, efficiency="fit"))


def test_the_plant_butane_splitter():
    """Klemola and Ilme fitted 119 %, and measured 10.24 MW."""
    result = downcomer.simulate(Path(__file__).parents[2] / "data/examples/butane-splitter.toml").to_dict()
    assert result["fitted_efficiency"] == pytest.approx(1.19, rel=0.05)
    assert result["reboiler_duty_W"] == pytest.approx(10.24e6, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"efficiency": "oconel"}, 'Did you mean "oconnell"'),
        ({"efficiency": "fit"}, "one for the efficiency to be fitted"),
        ({"efficiency": "aiche", "efficiency_type": "hausen"}, "predicts the Murphree vapor efficiency"),
        ({"efficiency": {"rectifying": 0.7}}, "one for each section"),
        ({"efficiency": 0.7, "hetp": "0.5 m"}, "takes the place of an efficiency"),
        ({"hetp": "0.1 m", "packed_height": "4 m"}, "40 theoretical stages"),
        ({"sections": [{"trays": [1, 5], "efficiency": 1}, {"trays": [5, 9], "hetp": "1 m"}]}, "overlap"),
        ({"sections": [{"trays": [1, 25], "efficiency": 1}]}, "no tray 25"),
    ],
)
def test_mistakes(changes, message):
    with pytest.raises(CaseError, match=message):
        solved(column(**changes))
