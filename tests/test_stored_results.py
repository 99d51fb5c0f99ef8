"""What users stored with a release opens whole, and its case still gives its figures."""

import json
from pathlib import Path

import pytest

import downcomer
from builders import column, solved
from report_support import without_plots

STORED = Path(__file__).with_name("stored")
FORMATS = sorted(STORED.glob("format-*.json"))
RESULTS = [*FORMATS, *sorted(STORED.glob("*/*.json"))]

# How near rounding came, and the way that a search took, are no figures of the column.
_NO_FIGURES = {"downcomer_version", "format_version", "checks", "designs_solved", "designs", "runners_up", "trade_off"}
_NO_FIGURES |= {"reason"}  # a stored case names its model, so none is chosen again


def assert_holds(new, old, path="result"):
    """Every key and value of the old is in the new."""
    if isinstance(old, dict):
        for key in old.keys() - _NO_FIGURES:
            assert_holds(new[key], old[key], f"{path}.{key}")
    elif isinstance(old, list):
        for number, pair in enumerate(zip(new, old, strict=True), 1):
            assert_holds(*pair, f"{path}.{number}")
    else:
        assert new == pytest.approx(old), path


def run_again(task, stored, folder):
    if "case" in stored:
        return getattr(downcomer, task)(stored["case"])
    binary = *stored["components"], f"{stored['pressure_Pa']} Pa"
    if task == "vle":
        return downcomer.vle(*binary)
    points = zip(*(stored["measured"][key] for key in ("x", "y", "temperature_K")), strict=True)
    table = folder / stored["measured"]["source"]
    table.write_text("x,y,T (K)\n" + "".join(f"{x},{y},{T}\n" for x, y, T in points))
    return downcomer.fit(*binary, table=table)


def test_there_is_a_stored_result_of_every_format():
    versions = [json.loads(path.read_text())["format_version"] for path in FORMATS]
    assert versions == list(range(1, solved(column())["format_version"] + 1))


@without_plots
@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stored_result_opens_whole(path, tmp_path):
    stored, result = json.loads(path.read_text()), downcomer.load(path)
    assert result.to_dict() == stored
    assert stored["title"] in str(result)
    result.save(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text()) == stored
    assert (tmp_path / "report.html").stat().st_size


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_case_in_a_stored_result_still_gives_its_figures(path, tmp_path):
    stored = json.loads(path.read_text())
    again = run_again("optimize" if path in FORMATS else path.stem, stored, tmp_path).to_dict()
    if path == STORED / "9712bf8" / "shortcut.json":  # that release did not say so
        assert "miss the heat balance by 95.64 kW" in again["warnings"].pop()
    if path == STORED / "9712bf8" / "optimize.json":  # it took these slopes a little inside the bounds
        for limit, by_rating_twice in zip(stored["search"]["limits"], (1_257_985.236, -3_832_729.327), strict=False):
            limit["marginal"] = by_rating_twice
    assert_holds(again, stored)
