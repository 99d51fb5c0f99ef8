"""The manual's examples run, and say what the product does."""

import re
import tomllib
from pathlib import Path

import pytest

import downcomer
from builders import column, purities, solved
from downcomer.case.schema import LISTS, TABLES

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), flags=re.DOTALL)


def test_the_readme_shows_what_its_command_prints():
    case = blocks("README.md", "sh")[0].split()[-1]
    printed, shown = str(downcomer.optimize(ROOT / case)), blocks("README.md", "text")[0].removesuffix("...\n")
    assert re.sub(r"best of \d+", "", printed).startswith(re.sub(r"best of \d+", "", shown))


def test_the_case_in_the_reference_solves():
    (case,) = blocks("docs/case.md", "toml")
    assert solved(tomllib.loads(case))["distillate"]["mole_fractions"]["methanol"] == pytest.approx(0.99)


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks("docs/usage.md", "python"):
        exec(code, names)
    assert (tmp_path / "results" / "result.json").exists()
    assert names["model"].x.value == pytest.approx(2)


def test_the_refusal_shown_is_a_real_one():
    with pytest.raises(downcomer.InfeasibleError) as caught:
        solved(column(purities(0.99, 0.01), trays=5))
    assert blocks("docs/convergence.md", "text")[0].split()[1:] == str(caught.value).split()


def test_every_key_is_in_the_manual():
    manual = page("docs/case.md") + page("docs/design.md")
    keys = [key for table in (*TABLES.values(), *LISTS.values()) for key in table.model_fields]
    assert [key for key in keys if f"{key}`" not in manual] == []
