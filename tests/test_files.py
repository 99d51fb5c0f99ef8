"""What a write that was killed leaves behind is cleared by the next, and nothing else is."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from downcomer.files import write_atomically

pytestmark = pytest.mark.skipif(os.name == "nt", reason="with no lock on a folder, only a file's age shows it stale")


def test_the_next_write_clears_what_a_killed_one_left(tmp_path):
    others = {".notes.tmp", ".stages.csv.tmp", f".letter.docx.{'0' * 32}.tmp"}
    for name in (*others, "stages.csv"):
        (tmp_path / name).write_text("old")
    code = (
        "import os, pathlib; from downcomer.files import write_atomically; "
        "pathlib.Path.replace = lambda *_: os._exit(9); write_atomically({pathlib.Path('stages.csv'): b'new'})"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False).returncode == 9
    assert len(list(tmp_path.iterdir())) == len(others) + 3
    write_atomically({tmp_path / "points.csv": b"new"})
    assert {path.name for path in tmp_path.iterdir()} == {*others, "stages.csv", "points.csv"}


def test_a_write_that_is_under_way_keeps_its_temporary_files(tmp_path, monkeypatch):
    def after_another_write(temporary, target):
        monkeypatch.undo()
        write_atomically({tmp_path / "other.csv": b"other"})
        return temporary.replace(target)

    monkeypatch.setattr(Path, "replace", after_another_write)
    write_atomically({tmp_path / "stages.csv": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        "stages.csv": b"new",
        "other.csv": b"other",
    }
