"""The default data's better values, and the warnings about those that are in doubt."""

import json

import numpy as np
import pytest

import databank as audit
import downcomer
from builders import mixed, model_of, solved, warned
from downcomer.case.components import resolve
from downcomer.thermo.corrections import DECISIONS, datum_of, decisions, with_best_data
from downcomer.thermo.databank import components_by_cas, package_file, with_best_vapor_pressure
from downcomer.thermo.flash import Flash
from downcomer.thermo.names import find_component
from downcomer.thermo.pairs import chemsep_kij
from downcomer.thermo.transport import transport_property

ATMOSPHERE = 101325.0


def value(name, datum, T, data=None):
    return transport_property(resolve(name, None, data), datum)(T)


def diagram(*pair, **options):
    return downcomer.vle(*pair, **options).to_dict()


def on_sieve_trays(pair, pressure="1 atm", **thermo):
    specs = {"reflux_ratio": 1, "distillate_flow": "50 kmol/h"}
    case = mixed(pair, [0.5, 0.5], specs, thermo={"model": "ideal", **thermo}, trays=4, pressure=pressure)
    return solved(case | {"trays": {"type": "sieve"}})


@pytest.mark.parametrize(
    ("name", "model", "kelvin"),
    [
        ("2-methyl-2-heptanol", "ideal", 429.2),
        ("2-methyl-2-heptanol", "peng-robinson", 429.2),
        ("n-docosane", "ideal", 641.8),
        ("n-octacosane", "ideal", 704.8),
        ("methyl diethanolamine", "ideal", 520.2),
        ("glycerol", "peng-robinson", 562.0),
        ("n-butyric acid", "peng-robinson", 436.9),
        ("vinyl acetate", "peng-robinson", 345.8),
    ],
)
def test_a_corrected_component_boils_where_the_handbooks_say(name, model, kelvin):
    thermo = model_of([name, "n-decane"], model=model)
    assert Flash(thermo, ATMOSPHERE, [1.0, 0.0]).bubble.temperature == pytest.approx(kelvin, abs=2.5)


@pytest.mark.parametrize(
    ("name", "kelvin"), [("acetic anhydride", 606), ("vinyl acetate", 519.2), ("butanal", 537), ("1,4-butanediol", 727)]
)
def test_a_corrected_critical_temperature_is_that_of_iupacs_reviews(name, kelvin):
    assert resolve(name, None, None).critical_temperature == pytest.approx(kelvin, abs=1)


@pytest.mark.parametrize("data", [None, "chemsep"])
@pytest.mark.parametrize(
    ("name", "datum", "T", "measured"),
    [
        ("glycerol", "liquid_viscosity", 350.0, 0.040),  # equation 10
        ("squalane", "liquid_viscosity", 298.15, 0.028),  # 118
        ("diethylene glycol", "surface_tension", 298.15, 0.0448),  # 116
    ],
)
def test_every_equation_of_chemsep_is_read(name, datum, T, measured, data):
    assert value(name, datum, T, data) == pytest.approx(measured, rel=0.1)


@pytest.mark.parametrize(("name", "measured"), [("propylene carbonate", 0.0025), ("tetraethylene glycol", 0.044)])
def test_a_mended_viscosity_keeps_its_value_at_25_degrees(name, measured):
    assert value(name, "liquid_viscosity", 298.15) == pytest.approx(measured, rel=0.1)


def test_no_liquid_is_thinner_than_a_tenth_of_a_centipoise_at_its_boiling_point():
    """But for the liquefied gases."""
    for component in map(with_best_data, components_by_cas().values()):
        if not component.gas and (fit := datum_of(component, "liquid_viscosity")):
            assert fit(component.vapor_pressure.boiling_point(ATMOSPHERE)) > 1e-4, component.name


def test_every_new_curve_goes_the_right_way():
    for chemsep in components_by_cas().values():
        for datum in (row["datum"] for row in decisions(chemsep) if isinstance(row.get("value"), list)):
            fit = datum_of(with_best_data(chemsep), datum)
            high = 3 * chemsep.critical_temperature if datum == "vapor_pressure" else fit.fitted_range[1]
            rises = datum in ("vapor_pressure", "heat_capacity", "vapor_viscosity")
            steps = np.diff(fit(np.linspace(fit.fitted_range[0], high, 50)))
            assert np.all(steps > 0 if rises else steps < 0), (chemsep.name, datum)


@pytest.mark.parametrize("name", ["water", "methanol", "ethanol", "acetone", "benzene", "toluene", "acetic acid"])
def test_the_usual_components_keep_their_data(name):
    assert with_best_data(find_component(name)) == with_best_vapor_pressure(find_component(name))


def test_the_result_names_the_source_of_a_better_value():
    record = diagram("2-methyl-2-heptanol", "n-decane", model="ideal")
    sources = record["thermo"]["components"]["2-methyl-2-heptanol"]
    assert "Landolt-Börnstein" in sources["vapor_pressure"]
    assert sources["constants"].startswith("Yaws for boiling_point, critical_temperature")
    assert sources["ideal_gas_heat_capacity"] == "ChemSep 8.32"
    assert not warned(record, "doubtful")


@pytest.mark.parametrize(("model", "datum"), [("ideal", "vapor pressure"), ("srk", "critical temperature")])
def test_chemsep_keeps_a_wrong_number_and_says_so(model, datum):
    record = diagram("2-methyl-2-heptanol", "n-decane", model=model, data="chemsep")
    assert record["temperature_K"][-1] == pytest.approx(469, abs=3)
    assert warned(record, f"{datum} of 2-methyl-2-heptanol", "doubtful", 'Without data = "chemsep"')


def test_a_doubt_is_raised_only_at_the_temperatures_that_it_concerns():
    assert not warned(diagram("n-butyl acetate", "n-octane", model="ideal"), "doubtful")
    hot = downcomer.vle("n-butyl acetate", "n-octane", "18 bar", model="ideal").to_dict()
    assert warned(hot, "vapor pressure of n-butyl acetate", "Perry", "doubtful at")


def test_a_viscosity_is_doubted_only_where_it_is_used_and_the_databanks():
    pair, doubted = ["n-decane", "propylene carbonate"], ("liquid viscosity of propylene carbonate", "doubtful")
    assert warned(on_sieve_trays(pair, data="chemsep"), *doubted)
    assert not warned(diagram(*pair, model="ideal", data="chemsep"), *doubted)
    own = {"propylene carbonate": {"liquid_viscosity": "0.5 cP"}}
    assert not warned(on_sieve_trays(pair, data="chemsep", components=own), *doubted)
    mended = on_sieve_trays(pair)
    assert not warned(mended, *doubted)
    assert warned(mended, "For propylene carbonate, liquid_viscosity is estimated between ChemSep")


def test_a_property_that_is_held_beyond_its_range_is_named():
    held = "liquid viscosity of cumene is fitted", "nearer end"
    assert warned(on_sieve_trays(["benzene", "cumene"], "5 bar"), *held)
    assert not warned(on_sieve_trays(["benzene", "cumene"], "0.1 bar"), *held)


def test_hydrogen_dissolves_in_toluene_as_measured():
    """A mole fraction of about 3.2e-4 at 25 °C under 1 atm of the gas."""
    K = model_of(["hydrogen", "toluene"], model="peng-robinson").k_values(298.15, 10 * ATMOSPHERE, [0.003, 0.997])
    assert 1 / (10 * K[0]) == pytest.approx(3.2e-4, rel=0.2)


def stripper(gas, liquid, pressure, **thermo):
    specs = {"reflux_ratio": 2, "distillate_flow": "10 kmol/h"}
    options = {"trays": 3, "pressure": pressure, "condenser": "partial"}
    feed = {"temperature": "300 K"}
    return solved(mixed([gas, liquid], [0.02, 0.98], specs, feed, {"model": "peng-robinson", **thermo}, **options))


def test_a_kij_that_is_replaced_or_doubted_is_named():
    default, chemsep = (stripper("hydrogen", "toluene", "3 bar", **data) for data in ({}, {"data": "chemsep"}))
    assert "E-PPR78" in default["thermo"]["pairs"][0]["source"]
    assert warned(default, "kij of hydrogen with toluene", "predicted by E-PPR78")
    assert chemsep["thermo"]["pairs"][0]["kij"] == -0.51
    assert warned(chemsep, "kij of hydrogen with toluene is doubtful")


def test_a_kij_warns_beyond_its_range_though_little_gas_dissolves():
    assert warned(stripper("nitrogen", "n-decane", "3 bar"), "kij of nitrogen with n-decane", "extrapolated")
    assert not warned(stripper("nitrogen", "n-decane", "0.2 bar"), "kij")


def test_chemseps_file_of_kij_is_read_whole():
    copy = json.loads(package_file("thermo", "Interaction Parameters", "ChemSep", "pr.json").read_bytes())["data"]
    assert {cas: pair.kij for cas, pair in chemsep_kij().items()} == {
        frozenset(cas.split()): entry["kij"] for cas, entry in copy.items()
    }
    assert chemsep_kij()[frozenset(("124-38-9", "7732-18-5"))].fitted_range == (383, 623)


@pytest.mark.parametrize("name", ["2-methyl-2-heptanol", "glycerol", "toluene", "water"])
def test_the_shipped_decisions_are_the_audits(name):
    def verdicts(rows):
        return [(row["datum"], row.get("source"), row.get("finding")) for row in rows if row["name"] == name]

    assert verdicts(audit.component_rows(find_component(name))) == verdicts(json.loads(DECISIONS.read_bytes()))


def test_ozone_melts_where_the_handbooks_say():
    assert resolve("ozone", None, None).melting_point == pytest.approx(80.5, abs=1)
