"""A sweep is its points' separate runs, wherever it runs and however often it is interrupted."""

import json
import subprocess
import sys

import numpy as np
import pytest

import downcomer
from builders import column, purities, solved, spirit, warned
from downcomer import CaseError, ConvergenceError
from downcomer.studies import tasks

SPECS = purities(0.8, 0.001, "ethanol")
TEMPERATURES = {"from": "20 degC", "to": "95 degC", "points": 12}


def swept(case, vary, task="simulate", **options):
    return downcomer.sweep(case | {"sweep": {"task": task, "vary": vary}}, **options).to_dict()


def figures(result):
    return [result["reflux_ratio"], result["reboiler_duty_W"], *(stage["temperature_K"] for stage in result["stages"])]


def assert_equals_separate_runs(record):
    assert len(record["points"]) == 12
    for point in record["points"]:
        alone = solved(spirit(SPECS, {"temperature": point["inputs"]["feeds.1.temperature"]}, efficiency=0.7))
        assert figures(point["result"]) == pytest.approx(figures(alone), rel=1e-9)
        assert (point["result"]["case"], point["result"]["warnings"]) == (alone["case"], alone["warnings"])


@pytest.mark.parametrize("workers", [None, 2])
def test_a_sweep_equals_separate_runs(workers):
    assert_equals_separate_runs(
        swept(spirit(SPECS, efficiency=0.7), {"feeds.1.temperature": TEMPERATURES}, workers=workers)
    )


@pytest.mark.filterwarnings("ignore")
def test_a_sweep_on_a_dask_cluster_equals_separate_runs():
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        vary, address = {"feeds.1.temperature": TEMPERATURES}, cluster.scheduler_address
        record = swept(spirit(SPECS, efficiency=0.7), vary, scheduler=address)
        assert cluster.scheduler.n_tasks > 0
    assert record["warnings"] == []
    assert_equals_separate_runs(record)


def test_workers_do_not_run_a_users_script_again_and_leak_nothing(tmp_path):
    case = column(sweep={"vary": {"specs.reflux_ratio": [2, 3]}})
    (script := tmp_path / "study.py").write_text(
        f"import downcomer\nprint(len(downcomer.sweep({case!r}, workers=2).points))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("2\n", "")


def test_a_grid_changes_its_last_input_fastest_and_records_what_cannot_be():
    vary = {"column.trays": [4, 20], "feeds.1.tray": {"from": 4, "to": 5}}
    record = swept(column(purities(0.99, 0.01)), vary)
    assert [(*point["inputs"].values(), point["status"]) for point in record["points"]] == [
        (4, 4, "infeasible"),
        (4, 5, "infeasible"),
        (20, 4, "solved"),
        (20, 5, "solved"),
    ]
    assert "Too few trays" in record["points"][0]["message"]
    assert "there is no tray 5" in record["points"][1]["message"]
    assert warned(record, "2 of 4 points")


def test_a_failed_point_is_recorded_and_the_rest_go_on(monkeypatch):
    def failing(case, similar, solve=tasks.simulated):
        if case.specs.reflux_ratio == 2:
            raise ConvergenceError("stuck")
        return solve(case, similar)

    monkeypatch.setattr(tasks, "simulated", failing)
    points = swept(column(), {"specs.reflux_ratio": [1, 2, 3]})["points"]
    assert [(point["status"], point["message"]) for point in points] == [
        ("solved", None),
        ("failed", "stuck"),
        ("solved", None),
    ]


@pytest.mark.parametrize(
    ("path", "values", "read", "expected"),
    [
        ("feeds.1.mole_fractions.Benzene", [0, "40 %"], lambda r: r["feeds"][0]["mole_fractions"]["toluene"], [1, 0.6]),
        ("thermo.model", ["ideal", "srk"], lambda r: r["thermo"]["model"], ["ideal", "srk"]),
        ("column.condenser", ["total", "partial"], lambda r: r["stages"][0]["vapor_flow_mol_s"] > 0, [False, True]),
        ("column.efficiency", np.array([0.5, 1]), lambda r: r["stages"][1]["efficiency"], [0.5, 1]),
        (
            "column.pressure",
            {"from": "1 bar", "to": "400 kPa", "points": 3, "scale": "log"},
            lambda r: r["distillate"]["pressure_Pa"],
            [1e5, 2e5, 4e5],
        ),
        ("feeds[1].q", [0, 1], lambda r: r["feeds"][0]["vapor_fraction"], [1, 0]),
        ("trays.diameter", ["2 m", "3 m"], lambda r: r["hydraulics"]["diameter_m"], [2, 3]),
        ("costs.low_pressure_steam", ["0 USD/GJ"], lambda r: r["costs"]["heat_USD_per_year"], [0]),
    ],
)
def test_any_input_can_be_varied(path, values, read, expected):
    assert [read(point["result"]) for point in swept(column(), {path: values})["points"]] == pytest.approx(expected)


def test_optimize_and_shortcut_are_swept_too():
    case, vary = column(purities(">= 0.9", 0.05), optimize={"objective": "n(R+1)"}), {"feeds.1.q": [1.3]}
    alone = downcomer.optimize(case | {"feeds": [case["feeds"][0] | {"q": 1.3, "vapor_fraction": None}]}).to_dict()
    assert swept(case, vary, "optimize")["points"][0]["result"] == alone
    points = swept(column(purities(0.95, 0.05)), {"specs.reflux_factor": [1.1, 3]}, "shortcut")["points"]
    assert points[0]["result"]["theoretical_stages"] > points[1]["result"]["theoretical_stages"]


def test_an_interrupted_sweep_resumes_with_nothing_lost(tmp_path):
    def interrupt(done, total):
        if done == 5:
            raise KeyboardInterrupt

    case, vary, journal, seen = spirit(SPECS, efficiency=0.7), {"feeds.1.temperature": TEMPERATURES}, tmp_path / "j", []
    with pytest.raises(KeyboardInterrupt):
        swept(case, vary, journal=journal, progress=interrupt)
    journal.write_bytes(journal.read_bytes() + b'\n["cut short by a cra')
    assert_equals_separate_runs(swept(case, vary, journal=journal, progress=lambda done, total: seen.append(done)))
    assert seen == list(range(5, 13))
    seen.clear()
    swept(spirit(SPECS, efficiency=0.8), vary, journal=journal, progress=lambda done, total: seen.append(done))
    assert seen[0] == 0


def test_another_file_is_never_taken_for_a_journal(tmp_path):
    (path := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(CaseError, match="some other file"):
        swept(column(), {"specs.reflux_ratio": [2]}, journal=path)
    assert path.read_text() == "mine"


def test_a_stored_sweep_runs_again_from_its_case():
    record = json.loads(json.dumps(swept(column(), {"feeds.1.temperature": TEMPERATURES | {"points": 2}})))
    assert record["vary"] == [{"path": "feeds.1.temperature", "unit": "K", "values": [293.15, 368.15]}]
    again = downcomer.sweep(record["case"]).to_dict()
    assert figures(again["points"][1]["result"]) == pytest.approx(figures(record["points"][1]["result"]))


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "sweep.vary: missing"),
        ({"feeds.1.temperature": [20, 40]}, r'sweep.vary."feeds.1.temperature": 20 needs a unit'),
        ({"feeds.1.temperature": []}, "give a list"),
        ({"feeds.1.temperature": {"from": "20 degC", "to": "30 degC"}}, "how many points"),
        ({"feeds.1.temperature": {"from": "20 degC", "to": "30 degC", "points": 10**9}}, "outside the limits"),
        ({"feeds.1.temperature": ["20 degC"], "feeds.1.q": [1]}, "would undo"),
        ({"feeds.temperature": ["20 degC"]}, "as in feeds.1"),
        ({"feeds.1.mole_fractions.water": [0.1]}, "not one of the components"),
        ({"column": [1]}, "whole table"),
        ({"specs.boilup_ratio": [1, 2]}, "takes 2 specs"),
        ({"column.trays": {"from": 1, "to": 999}, "feeds.1.tray": {"from": 1, "to": 999}}, "998001 points"),
    ],
)
def test_a_wrong_sweep_names_its_fix(vary, message):
    with pytest.raises(CaseError, match=message):
        swept(column(), vary)
