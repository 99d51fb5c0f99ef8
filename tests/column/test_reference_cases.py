"""Columns whose answers come from an independent solver, or were published."""

import json
import tomllib
from pathlib import Path

import pytest

import downcomer
from builders import column, solved

REFERENCE = Path(__file__).parents[2] / "data" / "reference"
RATED = sorted(path for kind in ("simulate", "hard", "specs") for path in REFERENCE.glob(f"{kind}/*.toml"))
DESIGNED = sorted(REFERENCE.glob("optimize/*.toml"))


def expected(path):
    return json.loads(path.with_suffix(".json").read_text())


def test_the_cases_are_there():
    assert (len(RATED), len(DESIGNED)) == (16, 3)


@pytest.mark.parametrize("path", RATED, ids=lambda path: path.stem)
def test_rating_matches_an_independent_solver(path):
    got, want = solved(path), expected(path)
    for key in ("reflux_ratio", "steam_flow_mol_s", "condenser_duty_W", "reboiler_duty_W"):
        assert got[key] == pytest.approx(want[key], rel=1e-4), key
    names = tomllib.loads(path.read_text())["components"]
    got |= {f"side_draws.{number}": draw for number, draw in enumerate(got["side_draws"], 1)}
    for end in (key.removesuffix("_temperature_K") for key in want if key.endswith("_temperature_K")):
        assert got[end]["flow_mol_s"] == pytest.approx(want[f"{end}_flow_mol_s"], rel=1e-4)
        assert got[end]["temperature_K"] == pytest.approx(want[f"{end}_temperature_K"], abs=0.01)
        fractions = [got[end]["mole_fractions"][name] for name in names]
        assert fractions == pytest.approx(want[f"{end}_mole_fractions"], rel=1e-3, abs=1e-12)


@pytest.mark.parametrize("path", DESIGNED, ids=lambda path: path.stem)
def test_design_matches_an_independent_solver(path):
    got, want = downcomer.optimize(path).to_dict(), expected(path)
    assert (got["trays"], got["feed_trays"]) == (want["trays"], want["feed_trays"])
    assert got["objective"]["value"] == pytest.approx(want["objective"], rel=1e-4)
    assert got["reflux_ratio"] == pytest.approx(want["reflux_ratio"], rel=1e-4)


def test_the_column_that_idaes_tests_itself_on():
    """IDAES's test_tray_column.py. It smooths the flash on every tray, and has other pure-component data."""
    feed = {"flow": "40 mol/s", "temperature": "368 K"}
    result = solved(column({"reflux_ratio": 1.4, "boilup_ratio": 1.3}, feed, z=[0.5, 0.5], trays=10))
    assert result["distillate"]["flow_mol_s"] == pytest.approx(18.978, rel=0.01)
    assert result["distillate"]["mole_fractions"]["benzene"] == pytest.approx(0.8882, abs=0.005)
    assert result["bottoms"]["mole_fractions"]["benzene"] == pytest.approx(0.1495, abs=0.005)
