"""What is put off to start quickly still works, and is still put off."""

import subprocess
import sys

import pytest

from downcomer.case import units
from downcomer.case.common_units import COMMON, DEGREES


def printed(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()


@pytest.mark.parametrize("name", COMMON)
def test_a_common_unit_has_pints_value(name):
    size, dimension = COMMON[name]
    base = units._registry().Quantity(1.0, name).to_base_units()
    assert size == pytest.approx(base.magnitude, rel=1e-14)
    assert dimension == tuple(
        base.dimensionality[f"[{d}]"] for d in ("length", "mass", "time", "substance", "temperature")
    )


@pytest.mark.parametrize("name", DEGREES)
def test_a_temperature_has_pints_value(name):
    assert units.kelvin(50, name, difference=False) == pytest.approx(
        units._registry().Quantity(50, name).to("K").magnitude, rel=1e-14
    )


def test_a_mistake_in_a_case_loads_no_solver():
    code = """
import sys, downcomer
try:
    downcomer.simulate({"components": ["benzene", "toluene"], "column": {"pressure": "1 bar", "trays": "many"}})
except downcomer.CaseError:
    print(sorted({"casadi", "chemicals", "numpy", "pint", "pyomo", "scipy"} & sys.modules.keys()))
"""
    assert printed(code) == "[]"


@pytest.mark.parametrize("imports", ["downcomer, pyomo.environ", "pyomo.environ, downcomer"])
def test_the_solver_is_registered_whichever_is_imported_first(imports):
    assert printed(f"import {imports}; print(pyomo.environ.SolverFactory('downcomer').available())") == "True"


def test_scipys_statistics_still_serve_pyomo():
    code = "import downcomer.column.solve\nfrom pyomo.common.dependencies import scipy\nprint(scipy.stats.norm.cdf(0))"
    assert printed(code) == "0.5"
