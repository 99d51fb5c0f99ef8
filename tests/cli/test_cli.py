"""The commands: what they print and write, and their exit status."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import downcomer
from downcomer.case import examples
from downcomer.case.load import load_case
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge import checks, strategy
from downcomer.column.definition import define_column
from downcomer.equations.column import stage
from downcomer.report.result import load
from report_support import without_plots

RATING = examples.find("benzene-toluene")


def edited(old, new):
    Path("case.toml").write_text(RATING.read_text().replace(old, new))
    return "case.toml"


def test_json_is_all_that_a_real_process_prints():
    command = [sys.executable, "-m", "downcomer", "simulate", RATING, "--json"]
    process = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(process.stdout) == downcomer.simulate(RATING).to_dict()
    assert process.stderr == ""


@pytest.mark.parametrize("name", examples.names())
def test_every_example_runs_by_the_command_that_new_gives(run, name):
    status, _, advice = run("new", name)
    assert status == 0
    status, summary, errors = run(*advice.partition("run: downcomer ")[2].split())
    assert (status, errors) == (0, "")
    assert summary.startswith(tomllib.loads(Path(f"{name}.toml").read_text())["title"])
    assert ("Points" if examples.command(name) == "sweep" else "distillate") in summary
    warning = {"butane-splitter": "flood", "shortcut": "heat balance", "side-draw": "Another column"}.get(name)
    assert warning in " ".join(summary.partition("Warning")[2].split()) if warning else "Warning" not in summary


def test_new_never_overwrites(run):
    Path("mine.toml").write_text("precious")
    status, _, message = run("new", "--out", "mine.toml")
    assert (status, Path("mine.toml").read_text()) == (2, "precious")
    assert "exists" in message


def test_new_from_python_to_standard_output_and_of_nothing(run):
    assert downcomer.new("textbook", "cases") == Path("cases", "textbook.toml")
    assert run("new", "textbook", "--out", "-") == (0, Path("cases", "textbook.toml").read_text(), "")
    assert "choose one of benzene-toluene" in run("new", "nothing")[2]


def test_out_writes_the_result_and_its_tables(run):
    printed = run("simulate", RATING, "--json", "--out", "deep/folder")[1]
    files = {path.name: path.read_bytes() for path in Path("deep/folder").iterdir()}
    plots = {f"{name}.{kind}" for name in load("deep/folder").plots for kind in ("svg", "png")}
    assert files.keys() - plots == {
        "report.html",
        "result.json",
        "tables.xlsx",
        "summary.csv",
        "streams.csv",
        "stages.csv",
    }
    assert {"column.svg", "mccabe-thiele.png", "enthalpy.svg", "efficiency.png"} < plots < files.keys()
    assert files["result.json"].decode() == printed


@without_plots
def test_an_answer_that_cannot_be_stored_is_still_shown(run):
    Path("out/stages.csv").mkdir(parents=True)
    status, summary, message = run("simulate", RATING, "--out", "out")
    assert (status, [path.name for path in Path("out").iterdir()]) == (2, ["stages.csv"])
    assert "Reflux ratio" in summary
    assert "--out: cannot write" in message


@pytest.mark.parametrize(
    ("old", "new", "status", "words"),
    [
        ('"1 atm"', "1", 2, "Bad input: column.pressure"),
        ("trays = 24", "trays = 12", 0, ""),
        ("0.98", "0.9999999", 3, "Infeasible: Too few trays"),
    ],
)
@without_plots
def test_exit_status(run, old, new, status, words):
    found, printed, message = run("simulate", edited(old, new), "--json", "--out", "out")
    assert (found, bool(printed), Path("out").exists()) == (status, status == 0, status == 0)
    assert message.startswith(words)


def test_a_solver_that_gives_up_reports_the_worst_residuals_by_tray_and_equation(run, monkeypatch):
    monkeypatch.setattr(strategy, "move", lambda point, _: (point, False))
    monkeypatch.setattr("downcomer.column.converge.solution_curves.trace", lambda *_: iter(()))
    status, printed, message = run("simulate", RATING)
    assert (status, printed) == (4, "")
    assert "neither reach" in message
    assert "- bottoms_mole_fraction.benzene, spec: " in message


def test_a_solution_that_fails_its_checks_is_not_returned(run, monkeypatch):
    def spoiled(point):
        vector = point.vector.copy()
        vector[CompiledColumn(define_column(load_case(RATING)[0])).index.at(stage(7), "L")] *= 1.001
        return type(point)(point.equations, vector, point.held)

    monkeypatch.setattr("downcomer.column.converge.final_solve._to_rounding_error", spoiled)
    status, printed, message = run("simulate", RATING)
    assert (status, printed) == (4, "")
    assert f"where {checks.LIMITS.residual:g} is allowed" in message
    assert "- tray 7, material balance of " in message


def test_an_interrupt_stops_cleanly(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("downcomer.solver.newton.Equations.solve", lambda *_, **__: interrupt())
    assert run("simulate", RATING, "--out", "out") == (130, "", "Interrupted.\n")
    assert not Path("out").exists()


def test_a_title_cannot_act_on_the_terminal(run):
    summary = run("simulate", edited('title = "', r'title = "[red]\u001b[2J'))[1]
    assert summary.startswith(r"[red]\x1b[2JBenzene")


def test_help_and_a_mistake_in_a_case_load_no_library_of_the_report(tmp_path):
    (tmp_path / "bad.toml").write_text("title = ")
    code = "import sys; from downcomer.cli import main; main(['simulate', 'bad.toml']); print(*sys.modules)"
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path, check=True)
    assert process.stderr.startswith("Bad input")
    assert not {"matplotlib", "pandas", "jinja2", "openpyxl", "rich"} & set(process.stdout.split())


def test_the_help_of_new_says_what_each_example_is_for(run, capsys):
    with pytest.raises(SystemExit):
        run("new", "--help")
    assert "stripper Strip a solvent from waste water with live steam" in " ".join(capsys.readouterr().out.split())


def test_with_no_command_or_a_file_for_an_example_it_says_what_to_type(run):
    status, _, message = run()
    assert (status, "To start: downcomer new" in message) == (2, True)
    assert run("new", "c3.toml")[2].endswith("downcomer new ethanol-wash --out c3.toml\n")


@pytest.mark.parametrize("out", ["locked", "locked/new/deep", "new/" + "x" * 300, "dangling", "taken"])
def test_a_folder_that_cannot_be_written_to_is_named_before_anything_is_solved(run, monkeypatch, out):
    def refusing(create):
        def refuse_if_locked(path, *arguments, **options):
            if "locked" in path.parent.parts:
                raise PermissionError(13, "Permission denied", str(path))
            return create(path, *arguments, **options)

        return refuse_if_locked

    Path("locked").mkdir()
    Path("taken/result.json").mkdir(parents=True)
    Path("dangling").symlink_to("nowhere")
    for create in ("touch", "mkdir"):  # a folder's mode does not stop the superuser
        monkeypatch.setattr(Path, create, refusing(getattr(Path, create)))
    status, printed, message = run("simulate", RATING, "--out", out)
    assert (status, printed) == (2, "")
    assert message.startswith(f"Bad input: --out: cannot write to {Path(out)}")
    assert ".tmp" not in message
    assert not Path("new").exists()
