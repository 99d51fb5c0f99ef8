"""The result object and its files."""

import csv
from pathlib import Path

import pandas
import pytest

import downcomer
from builders import column
from report_support import without_plots


@pytest.fixture(scope="module")
def result():
    return downcomer.simulate(column(title='=HYPERLINK("x");é'))


def test_tables_are_frames(result):
    record = result.to_dict()
    assert result.stages.loc[21, "x.benzene"] == record["bottoms"]["mole_fractions"]["benzene"]
    assert list(result.streams.index) == ["feed", "distillate", "bottoms"]
    assert result.summary.loc["reflux_ratio", "value"] == record["reflux_ratio"]
    assert "Reflux ratio  2.5" in str(result)


def test_a_result_cannot_be_changed_through_what_it_returns(result):
    result.to_dict()["stages"].clear()
    assert len(result.to_dict()["stages"]) == 22


@without_plots
def test_saved_tables_are_the_frames_and_text_stays_text(result, tmp_path):
    result.save(tmp_path)
    pandas.testing.assert_frame_equal(pandas.read_csv(tmp_path / "stages.csv", index_col=0), result.stages)
    summary = dict(csv.reader((tmp_path / "summary.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert summary["title"] == '\'=HYPERLINK("x");é'
    assert float(summary["condenser_duty_W"]) < 0


@without_plots
def test_a_save_that_fails_leaves_the_old_files_whole(result, tmp_path, monkeypatch):
    (tmp_path / "summary.csv").write_text("old")
    write = Path.write_bytes

    def disk_fills_up(path, content):
        if "result.json" in path.name:
            write(path, content[:10])
            raise OSError("no space left")
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", disk_fills_up)
    with pytest.raises(OSError, match="no space"):
        result.save(tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"summary.csv": "old"}
