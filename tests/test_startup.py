"""The command puts imports off to start quickly. The library leaves other people's modules alone."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[1] / "data/examples/benzene-toluene.toml"


def printed(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()


def command(*arguments):
    """Its exit status, and the modules that it imported."""
    run = subprocess.run([sys.executable, "-X", "importtime", "-m", "downcomer", *arguments], capture_output=True)
    return run.returncode, set(re.findall(r"\| +([\w.]+)\r?$", run.stderr.decode(), flags=re.MULTILINE))


def test_a_mistake_in_a_case_loads_no_solver(tmp_path):
    (case := tmp_path / "case.toml").write_text(EXAMPLE.read_text().replace("trays =", "trais ="))
    status, imported = command("simulate", case)
    assert status == 2
    assert "pydantic" in imported
    assert not imported & {"casadi", "chemicals", "numpy.linalg", "pint", "pyomo", "scipy"}


def test_the_command_solves_without_scipys_statistics():
    status, imported = command("simulate", EXAMPLE)
    assert status == 0
    assert "scipy.sparse" in imported
    assert not any(name.startswith("scipy.stats") for name in imported)


@pytest.mark.parametrize("imports", ["downcomer, pyomo.environ", "pyomo.environ, downcomer"])
def test_the_solver_is_registered_whichever_is_imported_first(imports):
    assert printed(f"import {imports}; print(pyomo.environ.SolverFactory('downcomer').available())") == "True"


def test_the_library_stands_in_for_no_module_and_hooks_no_import():
    code = f"""
import sys, downcomer
hooks = list(sys.meta_path)
downcomer.simulate({str(EXAMPLE)!r})
print([each for each in (*hooks, *sys.modules.values()) if type(each).__module__.startswith("downcomer")])
print(sys.modules["scipy.stats"].__spec__.name)
"""
    assert printed(code).split() == ["[]", "scipy.stats"]
