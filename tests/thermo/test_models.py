"""Each thermodynamic model, against the `thermo` package where it has one and against thermodynamics itself."""

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.constants import R
from scipy.optimize import fsolve
from thermo import NRTL, PRMIX, SRKMIX, UNIQUAC, Wilson, unifac
from thermo.interaction_parameters import IPDB

from builders import model_of
from downcomer.solver.program import Program
from downcomer.thermo.flash import Flash
from downcomer.thermo.models import LIQUIDS

ATMOSPHERE = 101325.0
SOLVENTS, T, X = ["acetone", "methanol", "ethanol", "water"], 345.0, [0.1, 0.2, 0.3, 0.4]
GASES, Z = ["methane", "carbon dioxide", "propane", "n-butane"], [0.02, 0.03, 0.5, 0.45]
ACIDS = ["water", "acetic acid", "propionic acid"]


def reference_liquid(model, components):
    cas = [component.cas for component in components]

    def table(name, key):
        return IPDB.get_ip_asymmetric_matrix(f"ChemSep {name}", cas, key)

    if model == "nrtl":
        return NRTL(T=T, xs=X, tau_bs=table("NRTL", "bij"), alpha_cs=table("NRTL", "alphaij"))
    if model == "wilson":
        return Wilson(T=T, xs=X, lambda_as=table("Wilson", "aij"), lambda_bs=table("Wilson", "bij"))
    if model == "uniquac":
        sizes = {"rs": [c.uniquac_r for c in components], "qs": [c.uniquac_q for c in components]}
        return UNIQUAC(T=T, xs=X, tau_bs=table("UNIQUAC", "bij"), **sizes)
    name, version, subgroups, interactions = {
        "unifac": ("UNIFAC", 0, unifac.UFSG, unifac.UFIP),
        "unifac-dortmund": ("MODIFIED_UNIFAC", 1, unifac.DOUFSG, unifac.DOUFIP2016),
    }[model]
    groups = [unifac.UNIFAC_group_assignment_DDBST(number, name) for number in cas]
    return unifac.UNIFAC.from_subgroups(T, X, groups, subgroups, interactions, version)


@pytest.mark.parametrize("model", LIQUIDS)
def test_a_liquid_and_its_heat_of_mixing_are_those_of_thermo(model):
    plain, ours = (model_of(SOLVENTS, model=model, data="chemsep", heat_of_mixing=heat) for heat in (False, True))
    theirs = reference_liquid(model, ours.components)
    raoult = [component.vapor_pressure(T) / ATMOSPHERE for component in ours.components]
    assert np.divide(ours.k_values(T, ATMOSPHERE, X), raoult) == pytest.approx(theirs.gammas(), rel=1e-10)
    heat = ours.liquid_enthalpy(T, ATMOSPHERE, X) - plain.liquid_enthalpy(T, ATMOSPHERE, X)
    assert heat == pytest.approx(theirs.HE(), rel=1e-8)


@pytest.mark.parametrize("model", ["nrtl", "wilson", "uniquac"])
def test_the_heat_of_mixing_is_the_slope_of_the_gibbs_energy_with_constants_too(model):
    liquid, x = model_of(["ethanol", "water"], model=model).liquid, [0.3, 0.7]
    warmer, cooler = (np.dot(x, liquid.log_gammas(T + step, x)) for step in (0.01, -0.01))
    assert liquid.excess_enthalpy(T, x) == pytest.approx(-R * T**2 * (warmer - cooler) / 0.02, rel=1e-6)


@pytest.mark.parametrize(("model", "equation"), [("peng-robinson", PRMIX), ("srk", SRKMIX)])
@pytest.mark.parametrize("P", [10.0, ATMOSPHERE, 16e5, 40e5])
def test_a_cubic_boils_as_that_of_thermo_does(model, equation, P):
    ours = model_of(GASES, model=model)
    state, cas = Flash(ours, P, Z).bubble, [component.cas for component in ours.components]
    kij = np.array(IPDB.get_ip_symmetric_matrix("ChemSep PR", cas, "kij"))
    constants = {"kijs": kij.tolist(), "T": state.temperature, "P": P}
    for key, name in (("Tcs", "critical_temperature"), ("Pcs", "critical_pressure"), ("omegas", "acentric_factor")):
        constants[key] = [getattr(component, name) for component in ours.components]
    liquid, vapor = equation(zs=Z, **constants), equation(zs=state.y, **constants)
    assert np.multiply(liquid.phis_l, Z) == pytest.approx(np.multiply(vapor.phis_g, state.y), rel=1e-7)
    ideal = [component.heat_capacity.enthalpy(state.temperature) for component in ours.components]
    assert state.enthalpy - np.dot(Z, ideal) == pytest.approx(liquid.H_dep_l)
    departure = ours.vapor_enthalpy(state.temperature, P, state.y) - np.dot(state.y, ideal)
    assert departure == pytest.approx(vapor.H_dep_g, abs=1e-6)
    assert ours.vapor_volume(state.temperature, P, state.y) == pytest.approx(vapor.V_g)


@pytest.mark.parametrize("model", ["peng-robinson", "srk"])
def test_a_cubic_has_one_bubble_point_and_no_trivial_root(model):
    """With the plain roots, K = 1 would solve the equations wherever the cubic has only one."""
    thermo, temperatures = model_of(["propylene", "propane"], model=model), np.linspace(150, 700, 1101)
    x = [np.full(len(temperatures), 0.5)] * 2
    boiled = np.sum(thermo.k_values(temperatures, 18e5, x), axis=0) / 2
    assert np.count_nonzero(np.diff(boiled > 1)) == 1
    assert np.abs(boiled - 1)[np.abs(temperatures - 320.5) > 3].min() > 0.02


def test_acetic_acid_vapor_has_its_measured_density_and_latent_heat():
    """At its boiling point the vapor weighs about 102 g/mol, not 60, and 23.7 kJ/mol make it."""
    thermo = model_of(["acetic acid", "water"])
    flash = Flash(thermo, ATMOSPHERE, [1.0, 0.0])
    boiling = flash.bubble.temperature
    assert boiling == pytest.approx(391.05, abs=0.1)
    assert 60.05 * R * boiling / ATMOSPHERE / thermo.vapor_volume(boiling, ATMOSPHERE, [1.0, 0.0]) == pytest.approx(
        100, abs=6
    )
    assert flash.dew.enthalpy - flash.bubble.enthalpy == pytest.approx(23_700, rel=0.02)
    # Thinned out in steam, the dimers part, and the heat is that of the single molecules: 51 kJ/mol at 25 degC.
    thin = thermo.vapor_enthalpy(298.15, 1e-3, [1.0, 0.0]) - thermo.liquid_enthalpy(298.15, 1e-3, [1.0, 0.0])
    assert thin == pytest.approx(51_600, rel=0.03)


def test_two_acids_share_their_dimers_as_a_full_speciation_does():
    thermo, x = model_of(ACIDS), [0.2, 0.5, 0.3]
    state = Flash(thermo, ATMOSPHERE, x).bubble
    boiling, acids = state.temperature, [component.dimerization for component in thermo.components[1:]]
    K = np.array([np.exp(acid.a + acid.b / boiling) * ATMOSPHERE for acid in acids])

    def species(singles):
        water, a, b = singles
        dimers = np.array([K[0] * a**2, K[1] * b**2, 2 * np.sqrt(K.prod()) * a * b])
        return dimers, np.array([water, a + 2 * dimers[0] + dimers[2], b + 2 * dimers[1] + dimers[2]])

    def misses(singles):
        dimers, apparent = species(singles)
        return [singles.sum() + dimers.sum() - 1, *(apparent / apparent.sum() - state.y)[1:]]

    singles = fsolve(misses, np.array(state.y) / 2, xtol=1e-13)
    dimers, apparent = species(singles)
    heats = [-R * acids[0].b, -R * acids[1].b, -R * (acids[0].b + acids[1].b) / 2]
    ideal = np.dot(state.y, [component.heat_capacity.enthalpy(boiling) for component in thermo.components])
    assert thermo.vapor_enthalpy(boiling, ATMOSPHERE, state.y) - ideal == pytest.approx(dimers @ heats / apparent.sum())
    saturated = np.array([component.vapor_pressure(boiling) / ATMOSPHERE for component in thermo.components])
    saturated[1:] = (np.sqrt(1 + 4 * K * saturated[1:]) - 1) / (2 * K)
    assert singles == pytest.approx(np.exp(thermo.log_gammas(boiling, ATMOSPHERE, x)) * x * saturated)


def test_the_dimers_enthalpy_and_volume_keep_maxwells_relation():
    """dh/dP = V - T dV/dT."""
    thermo, y = model_of(ACIDS), [0.2, 0.5, 0.3]
    by_pressure = (thermo.vapor_enthalpy(400.0, 1e5 + 1, y) - thermo.vapor_enthalpy(400.0, 1e5 - 1, y)) / 2
    expansion = (thermo.vapor_volume(400.01, 1e5, y) - thermo.vapor_volume(399.99, 1e5, y)) / 0.02
    assert by_pressure == pytest.approx(thermo.vapor_volume(400.0, 1e5, y) - 400 * expansion, rel=1e-6)


EVERY_KIND = {
    **{model: (SOLVENTS[1:], {"model": model, "heat_of_mixing": True}) for model in LIQUIDS},
    "acids": (ACIDS, {}),
    "peng-robinson": (["propane", "n-hexane", "benzene"], {"model": "peng-robinson"}),
    "table": (SOLVENTS[2:], {"table": {"x": [0.1, 0.3, 0.6, 0.9], "y": [0.44, 0.58, 0.7, 0.899]}}),
}


@pytest.mark.parametrize(("components", "options"), EVERY_KIND.values(), ids=EVERY_KIND)
def test_one_formula_serves_numbers_arrays_and_pyomo(components, options):
    thermo, model = model_of(components, **options), pyo.ConcreteModel()
    x = (np.arange(1, len(components) + 1) / sum(range(len(components) + 1))).tolist()
    model.T, model.x = pyo.Var(initialize=355.0), pyo.Var(range(len(x)), initialize=dict(enumerate(x)))

    def everything(T, z):
        K = thermo.k_values_at(T, ATMOSPHERE, z, [1.0] * len(z))
        return [*K, thermo.liquid_enthalpy(T, ATMOSPHERE, z), thermo.vapor_enthalpy(T, ATMOSPHERE, z)]

    numbers, expressions = everything(355.0, x), everything(model.T, list(model.x.values()))
    model.rows = pyo.Constraint(range(len(numbers)), rule=lambda _, k: expressions[k] == 0)
    program = Program(model)
    assert program.rows(program.read()) == pytest.approx(numbers)
    assert np.ravel(everything(np.array([355.0]), list(np.array([x]).T))) == pytest.approx(numbers)


@pytest.mark.parametrize("twin", [0.00010000000000000002, 0.0001 + 1e-17])
def test_points_that_differ_only_by_rounding_are_one(twin):
    def volatilities(x, y):
        thermo = model_of(["ethanol", "water"], model="table", table={"x": [0.5, 0.8, *x], "y": [0.65, 0.82, *y]})
        return thermo.k_values(360.0, 101325.0, [0.1, 0.9])

    assert volatilities([0.0001, twin], [0.001, 0.0012]) == pytest.approx(volatilities([0.0001], [0.0011]))
