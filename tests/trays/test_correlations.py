"""Each tray correlation gives its published check value."""

import math

import numpy as np
import pytest
from chemicals.interface import Winterfeld_Scriven_Davis
from chemicals.viscosity import Herning_Zipperer

from builders import model_of
from downcomer.thermo.transport import ESTIMATORS, Molecule, _estimator, transport_property
from downcomer.trays import efficiency, hydraulics
from downcomer.trays.fluids import Fluids, fuller, wilke_chang
from downcomer.trays.geometry import Geometry
from downcomer.trays.interface import bubble_diameter, interfacial_area


def test_kafarov():
    assert efficiency.kafarov(0.75, 0.3e-3, 2.44, 0.04) == pytest.approx(0.477, abs=5e-4)


def test_vortex_packing():
    assert efficiency.vortex(32, 4800) == pytest.approx(0.114, abs=5e-4)


def test_oconnell_in_benitez_example():
    assert efficiency.oconnell(2.39, 0.247e-3) == pytest.approx(0.593, abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "area", "millimeters"),
    [("dual-flow", 15.3, 17.4), ("dual-flow absorber", 24.5, 10.9), ("bubble-cap", 23.1, 11.5), ("valve", 14.7, 18.1)],
)
def test_interfacial_area_of_air_and_water(kind, area, millimeters):
    found = interfacial_area(kind, 0.7, 0.019, 1.0, 1.8e-5, 1000, 0.072, 0.05)
    assert found == pytest.approx(area, abs=0.05)
    assert 1000 * bubble_diameter(0.7, 0.019, found) == pytest.approx(millimeters, abs=0.05)


def test_the_aiche_method_in_treybals_illustration():
    F, load, stripping = 3.827 * 0.679**0.5, 0.005 / 0.824, 2.5 * 0.1 / 0.25
    height = efficiency.aiche_liquid_height(0.05, F, 0.005 / 1.063)
    residence = height * 1.063 * 0.824 / 0.005
    peclet = 0.824**2 / (efficiency.eddy_diffusivity(3.827, load, 0.05) * residence)
    units = efficiency.aiche_vapor_units(0.05, F, load, 0.865), efficiency.aiche_liquid_units(5.94e-9, F, residence)
    assert (height, *units, peclet) == pytest.approx((0.0106, 0.956, 4.70, 36.1), rel=0.01)
    assert efficiency.point_efficiency(0.956, 4.70, stripping) == pytest.approx(0.548, abs=5e-4)
    assert efficiency.with_liquid_mixing(0.548, stripping, 36.1) == pytest.approx(0.716, abs=5e-4)


def test_liquid_mixing_runs_from_a_stirred_tray_to_plug_flow():
    assert efficiency.with_liquid_mixing(0.6, 1.5, 1e-6) == pytest.approx(0.6, rel=1e-3)
    assert efficiency.with_liquid_mixing(0.6, 1.5, 1e7) == pytest.approx(math.expm1(0.9) / 1.5, rel=1e-5)


def test_lewiss_relation_goes_both_ways_and_through_parallel_lines():
    stripping = np.array([0.2, 1.0, 1 + 1e-9, 3.0])
    murphree = efficiency.murphree_from_overall(0.6, stripping)
    assert murphree == pytest.approx([(0.2**0.6 - 1) / -0.8, 0.6, 0.6, (3**0.6 - 1) / 2])
    assert efficiency.overall_from_murphree(murphree, stripping) == pytest.approx(0.6)


def test_fairs_chart_at_points_that_textbooks_read_from_it():
    """McCabe, Smith and Harriott's example 18.7 reads 0.29 ft/s at a spacing of 18 inches."""
    assert hydraulics.capacity_factor(0.0304, 18 * 0.0254) == pytest.approx(0.29 * 0.3048, rel=0.05)


def test_a_downcomer_of_12_per_cent_has_the_usual_weir():
    assert Geometry("sieve").weir_share == pytest.approx(0.76, abs=0.01)


def test_diffusivities_are_near_measured_ones():
    """Water in air at 25 degC is 2.6e-5 m2/s, and ethanol in water 1.24e-9."""
    water, air, ethanol = (
        Molecule(18.015, 18.8, 13.1, 2.6),
        Molecule(28.97, 30, 19.7, 1),
        Molecule(46.07, 59.2, 52, 1.5),
    )
    assert fuller(298.15, 101325, water, air) == pytest.approx(2.6e-5, rel=0.05)
    assert wilke_chang(298.15, 0.89e-3, ethanol, water) == pytest.approx(1.24e-9, rel=0.2)


def test_the_properties_of_boiling_water():
    water = Fluids(model_of(["ethanol", "water"]), 373.15, 101325, [0, 1], [0, 1], [12, 1], 1, 1)
    found = water.liquid_density, water.vapor_density, water.liquid_viscosity, water.vapor_viscosity
    assert (*found, water.surface_tension) == pytest.approx((958.4, 0.598, 0.282e-3, 12.3e-6, 0.0589), rel=0.025)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_an_estimate_from_the_critical_point_is_near_the_databank(name):
    heptane = model_of(["n-heptane", "toluene"]).components[0]
    assert _estimator(heptane, name)(400.0) == pytest.approx(transport_property(heptane, name)(400.0), rel=0.12)


def test_the_mixing_rules_are_those_of_the_chemicals_package():
    thermo, z = model_of(["ethanol", "water"]), [0.3, 0.7]
    mixture, grams = Fluids(thermo, 355.0, 101325, z, z, [1, 1], 1, 1), [1000 * c.molar_mass for c in thermo.components]
    pure = {name: [transport_property(c, name)(355.0) for c in thermo.components] for name in ESTIMATORS}
    densities = [1000 * density for density in pure["liquid_density"]]
    assert mixture.vapor_viscosity == pytest.approx(Herning_Zipperer(z, pure["vapor_viscosity"], grams))
    assert mixture.surface_tension == pytest.approx(Winterfeld_Scriven_Davis(z, pure["surface_tension"], densities))
