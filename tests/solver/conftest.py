import pyomo.environ as pyo
import pytest

from downcomer.solver import ipopt


@pytest.fixture(params=dict.fromkeys([ipopt.interface(), "casadi"]))
def solver(request, monkeypatch):
    """Once on each copy of Ipopt that is installed."""
    monkeypatch.setattr(ipopt, "interface", lambda: request.param)
    return pyo.SolverFactory("downcomer")
