"""Pure components, their names, and flashes."""

import numpy as np
import pytest
from chemicals.iapws import iapws95_Psat
from scipy.integrate import quad

from builders import model_of
from downcomer.thermo.azeotropes import binary_azeotropes
from downcomer.thermo.databank import components_by_cas, with_best_vapor_pressure
from downcomer.thermo.flash import Flash
from downcomer.thermo.ideal import Ideal
from downcomer.thermo.names import find_component

ATMOSPHERE = 101325.0


def components(*names):
    return [find_component(name) for name in names]


@pytest.mark.parametrize(
    ("name", "kelvin", "latent_heat"), [("water", 373.12, 40650), ("ethanol", 351.4, 38560), ("benzene", 353.24, 30720)]
)
def test_normal_boiling_point_and_latent_heat(name, kelvin, latent_heat):
    flash = Flash(Ideal(components(name)), ATMOSPHERE, [1.0])
    assert flash.bubble.temperature == pytest.approx(kelvin, abs=0.5)
    assert flash.dew.enthalpy - flash.bubble.enthalpy == pytest.approx(latent_heat, rel=0.02)


@pytest.mark.parametrize("kelvin", [300, 400, 500, 600])
def test_water_follows_the_steam_tables(kelvin):
    assert find_component("water").vapor_pressure(kelvin) == pytest.approx(iapws95_Psat(kelvin), rel=0.005)


def test_enthalpy_is_the_integral_of_the_heat_capacity():
    for component in components("water", "toluene", "n-decane"):
        Cp = component.heat_capacity
        assert Cp.enthalpy(600.0) == pytest.approx(quad(Cp, 298.15, 600)[0], rel=1e-6)


def test_every_component_behaves_far_past_its_critical_point():
    for component in [*components_by_cas().values(), *map(with_best_vapor_pressure, components_by_cas().values())]:
        T = component.critical_temperature * np.linspace(0.6, 3, 200)
        assert np.all(np.diff(component.vapor_pressure(T)) > 0), component.name
        heat = component.heat_of_vaporization(T)
        assert np.all(heat >= 0), component.name
        assert heat[-1] < 1e-3 * heat[0], component.name


@pytest.mark.parametrize("fraction", [0.01, 0.5, 0.99])
def test_a_flash_balances_and_is_found_again_from_its_temperature_or_enthalpy(fraction):
    thermo, z = model_of(["acetone", "ethanol", "water"], model="nrtl", data="chemsep"), [0.1, 0.2, 0.7]
    flash = Flash(thermo, ATMOSPHERE, z)
    state = flash.at_vapor_fraction(fraction)
    x, y = np.array(state.x), np.array(state.y)
    assert (1 - fraction) * x + fraction * y == pytest.approx(z)
    assert y / x == pytest.approx(thermo.k_values(state.temperature, ATMOSPHERE, state.x))
    assert flash.at_temperature(state.temperature).vapor_fraction == pytest.approx(fraction)
    assert flash.at_enthalpy(state.enthalpy).vapor_fraction == pytest.approx(fraction)


@pytest.mark.parametrize("name", ["n-nonane", "n-decane", "styrene", "ethanol"])
def test_the_default_vapor_pressure_ends_at_the_critical_point(name):
    component = with_best_vapor_pressure(find_component(name))
    assert component.vapor_pressure(component.critical_temperature) == pytest.approx(
        component.critical_pressure, rel=0.1
    )


def test_a_feed_with_hydrogen_flashes_though_it_has_no_bubble_point():
    thermo, z = model_of(["hydrogen", "propane", "n-hexane"], 12e5), [0.1, 0.2, 0.7]
    flash = Flash(thermo, 12e5, z)
    state = flash.at_temperature(350.0)
    x, y = np.array(state.x), np.array(state.y)
    assert (1 - state.vapor_fraction) * x + state.vapor_fraction * y == pytest.approx(z)
    assert y / x == pytest.approx(thermo.k_values(350.0, 12e5, state.x))
    assert flash.at_enthalpy(state.enthalpy).temperature == pytest.approx(350)
    assert flash.at_vapor_fraction(state.vapor_fraction).temperature == pytest.approx(350)


def test_an_azeotrope_boils_without_changing():
    thermo = model_of(["ethanol", "water"], model="nrtl", data="chemsep")
    (azeotrope,) = binary_azeotropes(thermo, ATMOSPHERE, 0, 1)
    assert Flash(thermo, ATMOSPHERE, [azeotrope.x, 1 - azeotrope.x]).bubble.y[0] == pytest.approx(azeotrope.x)
    assert azeotrope.temperature == pytest.approx(351.3, abs=0.5)
    assert binary_azeotropes(model_of(["methanol", "water"], model="nrtl", data="chemsep"), ATMOSPHERE, 0, 1) == []


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Ethyl Alcohol", "ethanol"),
        ("64-17-5", "ethanol"),
        ("IPA", "isopropanol"),
        ("2-propanol", "isopropanol"),
        ("hexane", "n-hexane"),
        ("hydrogen sulphide", "hydrogen sulfide"),
    ],
)
def test_a_component_goes_by_name_synonym_or_cas_number(typed, name):
    assert find_component(typed).name == name


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("etanol", 'did you mean "ethanol"'),
        ("tolueen", 'did you mean "toluene"'),
        ("xylene", "o-xylene, m-"),
        ("LPG", "mixture"),
    ],
)
def test_a_doubtful_name_is_never_guessed_at(typed, advice):
    with pytest.raises(ValueError, match=advice):
        find_component(typed)
