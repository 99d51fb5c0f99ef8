"""The user's own components, correlations and pairs."""

import math

import numpy as np
import pytest
from chemicals import dippr, vapor_pressure

import downcomer
from builders import mixed, model_of, solved, warned
from downcomer import CaseError
from downcomer.thermo.names import find_component

ANTOINE = {
    "equation": "antoine",
    "coefficients": [6.95464, 1344.8, 219.482],
    "unit": "mmHg",
    "temperature_unit": "degC",
}
TOLUENE = {
    "molar_mass": "92.14 g/mol",
    "critical_temperature": "591.75 K",
    "critical_pressure": "41.08 bar",
    "vapor_pressure": ANTOINE,
    "heat_of_vaporization": "33.2 kJ/mol",
    "ideal_gas_heat_capacity": "125 J/mol/K",
    "unifac_groups": {"ACH": 5, "ACCH3": 1},
}


def own(**changes):
    return model_of(["solvent", "benzene"], model="ideal", components={"solvent": TOLUENE | changes}).components[0]


def with_solvent(data, **thermo):
    return mixed(["benzene", "My solvent"], [0.35, 0.65], thermo={"components": {"my solvent": data}, **thermo})


@pytest.mark.parametrize("model", [None, "unifac", "uniquac", "srk"])
def test_toluene_under_another_name_gives_toluene_s_column(model):
    theirs = solved(mixed(["benzene", "toluene"], [0.35, 0.65], thermo={"model": model}))
    ours = solved(with_solvent(TOLUENE, model=model))
    assert ours["reboiler_duty_W"] == pytest.approx(theirs["reboiler_duty_W"], rel=0.01)
    assert ours["distillate"]["mole_fractions"]["benzene"] == pytest.approx(
        theirs["distillate"]["mole_fractions"]["benzene"], abs=0.005
    )
    assert ours["components"]["My solvent"]["cas"] is None
    assert ours["thermo"]["components"]["My solvent"]["constants"] == "the case"
    assert solved(ours["case"])["stages"] == ours["stages"]


def test_what_is_left_out_is_estimated_with_a_warning():
    bare = {key: TOLUENE[key] for key in list(TOLUENE)[:3]} | {
        "ideal_gas_heat_capacity": "1.36 kJ/(kg K)",
        "boiling_point": "110.6 degC",
    }
    result = solved(with_solvent(bare, model="ideal"))
    assert warned(result, "My solvent", "vapor pressure and the heat of vaporization", "estimated")
    assert result["reboiler_duty_W"] == pytest.approx(solved(with_solvent(TOLUENE))["reboiler_duty_W"], rel=0.02)


def test_data_for_a_databank_component_replace_only_what_they_give():
    toluene = model_of(["toluol", "benzene"], components={"Toluene": {"vapor_pressure": ANTOINE}}).components[0]
    assert toluene.vapor_pressure(373.15) == pytest.approx(10 ** (6.95464 - 1344.8 / 319.482) * 101325 / 760)
    assert (toluene.cas, toluene.heat_capacity) == ("108-88-3", find_component("toluene").heat_capacity)


def test_every_form_of_correlation_is_that_of_chemicals():
    T, perry, wagner = 360.0, [76.945, -6729.8, -8.179, 5.3017e-6, 2], [-7.316, 1.59425, -1.93165, -3.7222]
    natural = [13.9320, 3056.96, 217.625]
    forms = [
        ({"equation": "dippr-101", "coefficients": perry, "unit": "Pa"}, dippr.EQ101(T, *perry)),
        ({"equation": "wagner", "coefficients": wagner}, vapor_pressure.Wagner(T, 591.75, 41.08e5, *wagner)),
        (
            ANTOINE | {"equation": "antoine-ln", "coefficients": natural, "unit": "kPa"},
            1e3 * math.exp(natural[0] - natural[1] / (T - 273.15 + natural[2])),
        ),
        (
            ANTOINE | {"coefficients": [6.95464, 1344.8 * 1.8, 219.482 * 1.8 - 32], "temperature_unit": "degF"},
            own().vapor_pressure(T),
        ),
    ]
    for formula, pressure in forms:
        assert own(vapor_pressure=formula).vapor_pressure(T) == pytest.approx(pressure)
    heat = {"equation": "dippr-106", "coefficients": [4.95e7, 0.377], "unit": "J/kmol"}
    assert own(heat_of_vaporization=heat).heat_of_vaporization(T) == pytest.approx(
        dippr.EQ106(T, 591.75, 4.95e4, 0.377)
    )
    assert own(heat_of_vaporization="360 kJ/kg").heat_of_vaporization(383.78) == pytest.approx(360 * 92.14, rel=1e-4)
    aly_lee = [58140, 286300, 1440.6, 189800, 650.43]
    Cp = own(
        ideal_gas_heat_capacity={"equation": "dippr-107", "coefficients": aly_lee, "unit": "J/kmol.K"}
    ).heat_capacity
    assert Cp(T) == pytest.approx(dippr.EQ107(T, *aly_lee) / 1000)
    celsius = {
        "equation": "polynomial",
        "coefficients": [94.18, 0.38, -2.8e-4],
        "unit": "J/(mol °C)",
        "temperature_unit": "degC",
    }
    assert own(ideal_gas_heat_capacity=celsius).heat_capacity(373.15) == pytest.approx(94.18 + 38 - 2.8)
    assert own(ideal_gas_heat_capacity="30 Btu/lbmol/degF").heat_capacity(T) == pytest.approx(30 * 4.1868, rel=1e-4)


def test_an_own_range_and_an_own_dimerization_are_heeded():
    narrow = TOLUENE | {"vapor_pressure": ANTOINE | {"range": ["10 degC", "90 degC"]}}
    assert warned(solved(with_solvent(narrow)), "vapor pressure of My solvent", "to 90.00 degC")
    acetic = {"dimerization": {"equation": "log10", "coefficients": [-10.4205, 3166], "unit": "mmHg"}}
    given, known = (
        model_of(["water", "acetic acid"], **options) for options in ({"components": {"acetic acid": acetic}}, {})
    )
    assert given.k_values(380.0, 1e5, [0.4, 0.6]) == pytest.approx(known.k_values(380.0, 1e5, [0.4, 0.6]))


def test_an_own_pair_means_the_same_in_any_unit_and_either_order():
    """ChemSep's NRTL pair, as its source prints it in cal/mol."""
    forms = [
        {"components": ["ethanol", "water"], "energy_12": "-57.9601 cal/mol", "energy_21": "1241.7396 cal/mol"},
        {"components": ["H2O", "EtOH"], "energy_12": "624.8676 K", "energy_21": "-0.242505 kJ/mol"},
    ]
    table = model_of(["ethanol", "water"], model="nrtl", data="chemsep").log_gammas(350.0, 1e5, [0.3, 0.7])
    for pair in forms:
        thermo = model_of(["ethanol", "water"], pairs=[pair | {"model": "NRTL", "alpha": 0.2937}])
        assert thermo.log_gammas(350.0, 1e5, [0.3, 0.7]) == pytest.approx(table, rel=1e-5)


def test_an_own_kij_moves_the_volatility():
    def alpha(kij):
        thermo = model_of(
            ["propylene", "propane"], model="PR", pairs=[{"components": ["propane", "propylene"], "kij": kij}]
        )
        return np.divide(*thermo.k_values(317.0, 18e5, [0.99, 0.01]))

    assert alpha(0) > alpha(0.01) + 0.02


PAIR = {"components": ["benzene", "toluene"], "energy_12": "10 K", "energy_21": "20 K"}
SOLVENT = "thermo.components.My solvent"


def aromatics(**thermo):
    return mixed(["benzene", "toluene"], [0.35, 0.65], thermo=thermo)


@pytest.mark.parametrize(
    ("case", "key", "fix"),
    [
        (mixed(["benzene", "my brew"], [0.35, 0.65]), "components", '[thermo.components."my brew"]'),
        (with_solvent({"molar_mass": "92 g/mol"}), SOLVENT, 'critical_temperature = "'),
        (with_solvent(TOLUENE | {"molar_mass": 92}), f"{SOLVENT}.molar_mass", '"92 g/mol"'),
        (with_solvent(TOLUENE | {"Tb": "383 K"}), "thermo.components.my solvent.Tb", "boiling_point"),
        (with_solvent(TOLUENE | {"vapor_pressure": ANTOINE | {"unit": "kPa"}}), f"{SOLVENT}.vapor_pressure", "units"),
        (
            with_solvent(TOLUENE | {"vapor_pressure": ANTOINE | {"coefficients": [7, -1344, 219]}}),
            f"{SOLVENT}.vapor_pressure",
            "signs",
        ),
        (
            with_solvent(TOLUENE | {"vapor_pressure": ANTOINE | {"coefficients": [7]}}),
            f"{SOLVENT}.vapor_pressure",
            "3 coefficients",
        ),
        (with_solvent(TOLUENE | {"vapor_pressure": "1 bar"}), f"{SOLVENT}.vapor_pressure", '"antoine"'),
        (with_solvent(TOLUENE | {"boiling_point": "700 K"}), f"{SOLVENT}.boiling_point", "critical point"),
        (with_solvent(TOLUENE | {"heat_of_vaporization": "33 J/mol"}), f"{SOLVENT}.heat_of_vaporization", "unit"),
        (
            with_solvent(TOLUENE | {"ideal_gas_heat_capacity": "125 kJ/mol/K"}),
            f"{SOLVENT}.ideal_gas_heat_capacity",
            "unit",
        ),
        (with_solvent(TOLUENE | {"unifac_groups": {"ACCH33": 1}}), f"{SOLVENT}.unifac_groups", "ACCH3"),
        (with_solvent(TOLUENE, model="wilson"), "thermo.components.My solvent", "liquid_volume"),
        (with_solvent(TOLUENE | {"unifac_groups": None}), "thermo.pairs", "benzene with My solvent"),
        (aromatics(components={"xylol": TOLUENE}), "thermo.components", "not one of the case's components"),
        (aromatics(components=["benzene"]), "thermo.components", "top of the file"),
        (aromatics(pairs=[PAIR]), "thermo.pairs.1", 'model = "nrtl"'),
        (aromatics(model="unifac", pairs=[PAIR]), "thermo.pairs", "change the model"),
        (aromatics(model="wilson", pairs=[PAIR | {"model": "nrtl"}]), "thermo.pairs.1.model", '"wilson"'),
        (aromatics(model="wilson", pairs=[PAIR | {"alpha": 0.3}]), "thermo.pairs.1.alpha", "no such parameter"),
        (aromatics(model="nrtl", pairs=[PAIR | {"energy_21": None}]), "thermo.pairs.1.energy_21", "missing"),
        (aromatics(model="nrtl", pairs=[PAIR | {"energy_21": 20}]), "thermo.pairs.1.energy_21", '"20 J/mol"'),
        (aromatics(model="nrtl", pairs=[PAIR, PAIR]), "thermo.pairs.2", "drop one"),
        (
            aromatics(model="nrtl", pairs=[PAIR | {"components": ["benzene", "water"]}]),
            "thermo.pairs.1.components",
            "they are",
        ),
        (
            aromatics(model="nrtl", pairs=[{"energy_12": "1 K", "energy_21": "1 K"}]),
            "thermo.pairs.1.components",
            "missing",
        ),
        (aromatics(model="ideal", heat_of_mixing=True), "thermo.heat_of_mixing", "change the model"),
        (aromatics(model="srk", vapor_association=True), "thermo.vapor_association", "change the model"),
        (aromatics(model="table"), "thermo.table", "vle.csv"),
        (aromatics(model="peng robinsn"), "thermo.model", 'Did you mean "peng-robinson"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_mistake_gives_one_message(case, key, fix):
    with pytest.raises(CaseError) as caught:
        downcomer.simulate(case)
    (mistake,) = caught.value.args
    assert mistake.startswith(f"{key}: ")
    assert fix in mistake
