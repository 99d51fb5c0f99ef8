"""Sizing and rating trays, and pumparounds."""

import math
from itertools import pairwise

import pytest

from builders import column, purities, solved, warned
from downcomer import CaseError, InfeasibleError
from downcomer.trays.geometry import TYPES


def rated(geometry, **changes):
    return solved(column(**{"trays": 8, "efficiency": 0.7} | changes) | {"trays": geometry})


@pytest.mark.parametrize("kind", TYPES)
def test_a_sized_column_rates_the_same_in_its_diameter(kind):
    sized = rated({"type": kind, "flooding": "75 %"})
    again = rated({"type": kind, "diameter": f"{sized['hydraulics']['diameter_m']!r} m"})
    assert again["hydraulics"]["flooding_fraction"] == pytest.approx(0.75)
    for tray in again["stages"][1:-1]:
        head = tray["pressure_drop_Pa"] / (9.81 * tray["liquid_density_kg_m3"])
        assert tray["liquid_height_m"] < head < (tray["downcomer_backup_m"] or 0.1) < 0.33
        assert 0.002 < tray["bubble_diameter_m"] < 0.06
        assert (tray["downcomer_backup_m"] is None) == (tray["weep_ratio"] is None) == (kind == "dual-flow")


def test_the_area_goes_as_the_flow():
    small = rated({})["hydraulics"]
    large = rated({}, feed={"flow": "10000 kmol/h"}, specs={"reflux_ratio": 2.5, "distillate_flow": "3500 kmol/h"})
    assert large["hydraulics"]["diameter_m"] == pytest.approx(10 * small["diameter_m"])
    assert (small["passes"], large["hydraulics"]["passes"]) == (1, 3)


def test_flooding_is_fairs():
    tray = rated({"diameter": "1.2 m"})["stages"][2]
    liquid, vapor = tray["liquid_density_kg_m3"], tray["vapor_density_kg_m3"]
    L, V = (
        tray[f"{phase}_flow_mol_s"] * (0.078114 * tray[z]["benzene"] + 0.092141 * tray[z]["toluene"])
        for phase, z in (("liquid", "x"), ("vapor", "y"))
    )
    chart = 0.0105 + 8.127e-4 * 610**0.755 * math.exp(-1.463 * (L / V * (vapor / liquid) ** 0.5) ** 0.842)
    most = chart * (tray["surface_tension_N_m"] / 0.02) ** 0.2 * (liquid / vapor - 1) ** 0.5
    assert tray["flooding_fraction"] == pytest.approx(V / vapor / (0.88 * math.pi * 0.36) / most, rel=1e-4)


@pytest.mark.parametrize(
    ("geometry", "words"),
    [
        ({"diameter": "0.7 m"}, ("would flood on trays 1 to 8", "would bring that to 80 %")),
        ({"diameter": "2.5 m"}, ("would weep",)),
        ({"downcomer_clearance": "4 mm"}, ("downcomer would flood",)),
        ({"spacing": "1.2 m"}, ("flooding chart is outside its range",)),
    ],
)
def test_trays_that_would_not_work_say_so(geometry, words):
    assert warned(rated(geometry), *words)
    assert rated({})["warnings"] == []


@pytest.mark.parametrize("efficiency", [0.7, "aiche"])
def test_computed_drops_make_the_pressure_profile(efficiency):
    result = rated({}, tray_pressure_drop="computed", pressure="20 kPa", efficiency=efficiency)
    for above, below in pairwise(result["stages"][1:]):
        assert below["pressure_Pa"] - above["pressure_Pa"] == pytest.approx(above["pressure_drop_Pa"])
    assert result["feeds"][0]["pressure_Pa"] == pytest.approx(result["stages"][4]["pressure_Pa"])
    assert result["hydraulics"]["flooding_fraction"] == pytest.approx(0.8)


def test_properties_that_are_estimated_are_named():
    own = {"molar_mass": "100 g/mol", "critical_temperature": "590 K", "critical_pressure": "40 bar"}
    own |= {"boiling_point": "384 K", "ideal_gas_heat_capacity": "130 J/mol/K", "liquid_viscosity": "0.3 cP"}
    thermo = {"model": "ideal", "components": {"solvent X": own}}
    result = rated({}, components=["benzene", "solvent X"], thermo=thermo)
    assert warned(result, "For solvent X, liquid_density, vapor_viscosity, surface_tension are estimated")


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        ({"diameter": 1.2}, "needs a unit"),
        ({"diameter": "1 m", "flooding": 0.8}, "keep one"),
        ({"type": "dual-flow", "weir_height": "50 mm"}, "do not have it"),
        ({"flooding": 80}, 'write 0.8 or "80 %"'),
    ],
)
def test_mistakes(geometry, message):
    with pytest.raises(CaseError, match=message):
        rated(geometry)


def pumped(**loop):
    return solved(column(purities(0.95, 0.05), pumparounds=[{"draw_tray": 7, "return_tray": 5} | loop]))


def test_a_pumparound_on_one_tray_is_a_side_duty():
    cooled = solved(column(purities(0.95, 0.05), side_duties=[{"tray": 5, "duty": "-200 kW"}]))
    assert pumped(draw_tray=5, flow="100 kmol/h", duty="-200 kW")["reflux_ratio"] == pytest.approx(
        cooled["reflux_ratio"]
    )


def test_a_pumparound_takes_heat_that_the_trays_above_no_longer_use():
    plain, result = solved(column(purities(0.95, 0.05))), pumped(flow="10 t/h", return_temperature="50 degC")
    (loop,) = result["pumparounds"]
    assert loop["duty_W"] == pytest.approx(-10 / 3.6 * 1850 * (result["stages"][7]["temperature_K"] - 323.15), rel=0.06)
    assert result["reflux_ratio"] < plain["reflux_ratio"]
    assert result["internal_energy_saving"] < plain["internal_energy_saving"]
    assert pumped(flow="10 t/h", duty=f"{loop['duty_W']!r} W")["pumparounds"][0]["temperature_K"] == pytest.approx(
        323.15
    )


@pytest.mark.parametrize(
    ("loop", "error", "message"),
    [
        ({"flow": "3 t/h", "return_temperature": "105 degC"}, InfeasibleError, "would heat the liquid"),
        ({"flow": "1 kmol/h", "duty": "-200 kW"}, InfeasibleError, "Raise its flow"),
        ({"flow": "3 t/h", "duty": "5 kW"}, CaseError, "minus sign"),
        ({"flow": "3 t/h"}, CaseError, "give one of duty, return_temperature"),
        ({"flow": "3 t/h", "duty": "-5 kW", "return_tray": 9}, CaseError, "pumped up"),
    ],
)
def test_a_pumparound_that_cannot_be(loop, error, message):
    with pytest.raises(error, match=message):
        pumped(**loop)
