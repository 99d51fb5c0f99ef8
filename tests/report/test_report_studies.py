"""What is shown of a design, of sensitivities and of a sweep, and the sweep's command."""

import json
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import downcomer
from builders import column, purities
from downcomer.case import examples
from downcomer.studies.points import Runner
from report_support import drawn, lines, without_plots


@pytest.fixture(scope="module")
def design():
    options = {"trays": [8, 16], "limits": {"height": "<= 60 m"}}
    return downcomer.optimize(column(purities(0.9, 0.1), optimize=options))


def test_the_cost_plots_add_up_and_mark_the_optimum(design):
    record = design.to_dict()
    total, axes = record["costs"]["total_USD_per_year"], drawn(design, "trade-off")
    assert sum(bar.get_width() for bar in drawn(design, "costs").patches) == pytest.approx(total)
    best, operating, capital = (lines(axes, words)[0] for words in ("best", "its operating", "its capital"))
    assert best[best[:, 1].argmin()] == pytest.approx([record["trays"], total])
    assert (operating + capital)[:, 1] == pytest.approx(best[:, 1])
    (dots,) = drawn(design, "designs").collections
    assert list(dots.get_offsets()[dots.get_array().argmin()]) == [record["trays"], *record["feed_trays"]]
    assert design.designs.loc[1, "value"] == pytest.approx(total)
    assert design.costs["capital_USD"].sum() == pytest.approx(record["costs"]["capital_USD"])


def test_a_design_says_what_was_proved_and_what_a_purer_product_costs(design):
    search, text = design.to_dict()["search"], " ".join(str(design.with_units("us")).split())
    (marginal,) = (each["marginal"] for each in search["limits"] if "distillate" in each["path"])
    assert search["statement"] in text
    assert f"held at 0.9 +${marginal * 0.01:,.0f} a year for +0.01" in text
    assert "at most 196.9 ft none" in text


@without_plots
def test_sensitivities_are_shown_per_display_unit(run):
    case = examples.find("benzene-toluene")
    options = ["--sensitivity", "feeds.1.temperature", "--sensitivity", "column.pressure", "--units", "us"]
    status, text, _ = run("simulate", case, *options, "--out", "out")
    by_temperature, by_pressure = json.loads(Path("out/result.json").read_text())["sensitivities"]
    slopes = by_temperature["derivatives"]["reflux_ratio"] / 1.8, by_pressure["derivatives"]["reflux_ratio"] * 6894.757
    assert status == 0
    assert "reflux ratio {:.4g} {:.4g}".format(*slopes) in " ".join(text.split())
    rows = openpyxl.load_workbook("out/tables.xlsx")["Sensitivities"].values
    assert [row[4] for row in rows if row[0] == "reflux ratio"] == pytest.approx(slopes)


def swept(vary, **changes):
    case = column({"reflux_ratio": 2.5, "distillate_flow": "35 kmol/h"}, trays=6, sweep={"vary": vary}, **changes)
    return downcomer.sweep(case, workers=1)


def test_a_sweep_has_a_curve_for_each_choice_and_marks_what_cannot_be():
    flows = ["40 kmol/h", "20 kmol/h", "150 kmol/h"]
    sweep = swept({"column.condenser": ["total", "partial"], "specs.distillate_flow": flows})
    axes, points = drawn(sweep, "reboiler-duty"), sweep.points
    assert list(points["status"]) == ["solved", "solved", "infeasible"] * 2
    expected = [[20, points.loc[5, "reboiler_duty_W"] / 1e3], [40, points.loc[4, "reboiler_duty_W"] / 1e3]]
    assert lines(axes, "partial")[0][:2] == pytest.approx(np.array(expected))
    assert lines(axes, "infeasible")[0][:, 0] == pytest.approx([150, 150])
    assert "reflux-ratio" not in sweep.plots  # a spec does not change
    assert drawn(sweep, "bottoms.temperature_K").get_ylabel() == "bottoms temperature, °C"
    assert "4 solved, 2 infeasible" in str(sweep)
    assert points.loc[3, "message"][:30] in " ".join(str(sweep).split())
    assert sweep._repr_html_().count("<svg") == 2
    with pytest.raises(downcomer.CaseError, match="no numbers to draw"):
        drawn(sweep, "status")


def test_two_inputs_of_many_values_make_a_map():
    ratios = {"from": 4, "to": 2, "points": 5}
    sweep = swept({"specs.reflux_ratio": ratios, "feeds.1.q": {"from": 0.6, "to": 1.1, "points": 6}})
    cells = drawn(sweep, "reboiler-duty").images[0].get_array()
    duties = sweep.points.pivot(index="feeds.1.q", columns="specs.reflux_ratio", values="reboiler_duty_W")
    assert "reflux-ratio" not in sweep.plots  # it only repeats an input
    assert np.asarray(cells) == pytest.approx(duties.to_numpy() / 1e3)


def sweep_file(values, path="column.trays"):
    Path("s.toml").write_text(f'{examples.find("textbook").read_text()}\n[sweep.vary]\n"{path}" = {values}\n')
    return "s.toml"


@pytest.mark.parametrize(
    ("options", "journal"),
    [((), "s.toml.journal"), (("--out", "out"), "out.journal"), (("--journal", "mine"), "mine")],
)
@without_plots
def test_an_interrupted_sweep_resumes_and_deletes_only_a_journal_of_its_own(run, monkeypatch, options, journal):
    solve, solved = Runner.__call__, []

    def interrupted_at_the_third(runner, job):
        solved.append(job[0].trays)
        if len(solved) == 3:
            raise KeyboardInterrupt
        return solve(runner, job)

    monkeypatch.setattr(Runner, "__call__", interrupted_at_the_third)
    command = ("sweep", sweep_file([10, 11, 12]), "--workers", 1, *options)
    status, printed, message = run(*command)
    assert (status, printed, Path(journal).exists(), Path("out").exists()) == (130, "", True, False)
    assert "Run the same command again to resume" in message
    status, printed, message = run(*command)
    assert (status, message, solved) == (0, "", [10, 11, 12, 12])
    assert "3 solved" in printed
    assert Path(journal).exists() == (journal == "mine")


@without_plots
def test_a_sweep_keeps_its_journal_if_the_result_cannot_be_saved(run):
    Path("out/points.csv").mkdir(parents=True)
    assert run("sweep", sweep_file([12]), "--out", "out")[0] == 2
    assert Path("out.journal").exists()


def test_a_sweep_fails_only_if_no_point_is_solved_and_is_saved_even_so(run):
    path = "specs.distillate_mole_fraction.benzene"
    assert run("sweep", sweep_file([0.2, 0.9], path), "--workers", 1)[0] == 0
    status, _, message = run("sweep", sweep_file([0.1, 0.2], path), "--workers", 1, "--out", "out")
    assert (status, len(downcomer.load("out").points)) == (3, 2)
    assert message.startswith("Infeasible: None of the 2 points was solved.")


def test_progress_goes_to_a_terminal_and_never_into_the_json(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    _, printed, bar = run("sweep", sweep_file([11, 12]), "--workers", 1, "--json")
    assert (len(json.loads(printed)["points"]), "2/2" in bar) == (2, True)
