"""The manual's examples run, and say what the product does."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import downcomer
from builders import column, purities, solved
from downcomer.case.load import load_case
from downcomer.case.schema import LISTS, TABLES
from downcomer.case.thermo_options import OwnComponent, PairOptions
from report_support import without_plots

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), flags=re.DOTALL)


def words(text):
    """How many designs a search solves on its way may differ from machine to machine."""
    return " ".join(re.sub(r"\d+ designs solved", "", text).split())


def assert_excerpts(shown, printed):
    """`...` stands for what is left out."""
    for excerpt in shown.split("..."):
        assert words(excerpt) in words(printed)


@without_plots
def test_the_readme_shows_what_its_command_prints(run):
    command, case, *options = blocks("README.md", "sh")[0].splitlines()[1].split()[1:]
    status, printed, _ = run(command, ROOT / case, *options)
    assert (status, Path(options[-1], "report.html").exists()) == (0, True)
    assert_excerpts(blocks("README.md", "text")[0], printed)


def edit(case, lines):
    """A block that starts with "# change" replaces the lines with its keys. Any other is added to the file."""
    text = case.read_text() if case.exists() else ""
    for line in lines.splitlines()[1:] if lines.startswith("# change") else ():
        text, count = re.subn(rf"(?m)^{line.split()[0]} = .*$", line, text)
        assert count == 1
    case.write_text(text if lines.startswith("# change") else text + lines)


@without_plots
def test_the_tutorial_goes_as_it_says(run):
    printed, commands = "", []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page("docs/tutorial.md"), flags=re.DOTALL):
        if language == "toml":
            edit(Path("methanol.toml"), block)
        elif language == "sh":
            status, output, errors = run(*shlex.split(block)[1:])
            printed, commands = output + errors, [*commands, status]
        else:
            assert_excerpts(block, printed)
    assert commands == [0, 3, 0, 0, 0, 0, 0]


@without_plots
def test_the_examples_of_the_report_s_page_run(run):
    from matplotlib import pyplot

    for command in [*blocks("docs/report.md", "sh"), *blocks("docs/usage.md", "sh")]:
        assert {run(*shlex.split(line)[1:])[0] for line in command.splitlines()} == {0}
    exec(blocks("docs/report.md", "python")[0], names := {})
    pyplot.close("all")
    assert names["left"].get_xlabel() == "temperature, °F"
    assert [name for name in names["result"].plots if f"`{name}`" not in page("docs/report.md")] == []


def test_the_case_in_the_reference_solves():
    (case,) = blocks("docs/case.md", "toml")
    assert solved(tomllib.loads(case))["distillate"]["mole_fractions"]["methanol"] == pytest.approx(0.99)


@without_plots
def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks("docs/usage.md", "python"):
        exec(code, names)
    assert (tmp_path / "results" / "result.json").exists()
    assert names["model"].x.value == pytest.approx(2)


def test_the_examples_of_designs_and_studies_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/studies.md", "python")[0], names := {})
    assert names["result"].to_dict()["sensitivities"][0]["derivatives"]["reboiler_duty_W"] < 0
    narrowed = tomllib.loads(downcomer.new("benzene-toluene").read_text()) | {"optimize": {"trays": [24, 25]}}
    monkeypatch.setattr(downcomer, "new", lambda _: narrowed)  # the whole search would take many seconds
    exec(blocks("docs/design.md", "python")[0], names := {})
    best = names["result"].to_dict()
    charge = 2000 * best["stages"][5]["vapor_flow_mol_s"] * best["reflux_ratio"]
    assert best["objective"]["value"] == pytest.approx(best["costs"]["total_USD_per_year"] + charge)
    case = column(purities(0.95, 0.05))
    assert len(downcomer.sweep(case | tomllib.loads(blocks("docs/studies.md", "toml")[0])).points) == 14
    assert (
        len(load_case(case | tomllib.loads(blocks("docs/design.md", "toml")[0]), task="optimize")[0].optimize.limits)
        == 3
    )


def test_the_own_data_and_commands_of_the_thermodynamics_page_work(run):
    acid, spirit = (tomllib.loads(case) for case in blocks("docs/thermodynamics.md", "toml"))
    (azeotrope,) = downcomer.vle(*acid["components"], case=acid).to_dict()["azeotropes"]
    assert azeotrope["temperature_K"] > 375  # it boils above both of its components
    assert downcomer.vle(*spirit["components"], case=spirit).to_dict()["thermo"]["pairs"][0]["source"] == "the case"
    Path("vle.csv").write_text(blocks("docs/thermodynamics.md", "csv")[0], encoding="utf-8")
    for command in blocks("docs/thermodynamics.md", "sh")[0].splitlines():
        status, output, _ = run(*shlex.split(command.partition(">>")[0])[1:])
        assert (status, "mean error 0.00" in output) == (0, True)


def test_the_refusal_shown_is_a_real_one():
    with pytest.raises(downcomer.InfeasibleError) as caught:
        solved(column(purities(0.99, 0.01), trays=5))
    assert blocks("docs/convergence.md", "text")[0].split()[1:] == str(caught.value).split()


def test_the_equations_and_symbols_have_the_names_that_a_tray_has():
    from pyomo.environ import Constraint, Var

    from downcomer.pyomo import ColumnBlock

    tray = ColumnBlock(column(trays=3, efficiency=0.7)).mesh.stage[3]
    for kind in (Var, Constraint):
        names = {each.local_name for each in tray.component_objects(kind)} - {"term", "definition"}  # of large terms
        assert len(names) > 6
        assert [name for name in names if not re.search(rf"`{name}(\[i])?`", page("docs/equations.md"))] == []


def test_every_key_is_in_the_manual():
    manual = "".join(page(path) for path in ROOT.glob("docs/*.md"))
    keys = [
        key for table in (*TABLES.values(), *LISTS.values(), OwnComponent, PairOptions) for key in table.model_fields
    ]
    assert [key for key in keys if f"{key}`" not in manual] == []


def test_the_readme_lists_every_page():
    assert [path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in page("README.md")] == []


@pytest.mark.parametrize("path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    text, broken = re.sub(r"```.*?```|`[^`\n]*`", "", page(path), flags=re.DOTALL), []
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', text):
        name, _, anchor = link.partition("#")
        target = path.parent / name if name else path
        headings = re.findall(r"(?m)^#+ (.*)", page(target)) if anchor and target.exists() else []
        if not target.exists() or anchor not in [
            "",
            *(re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings),
        ]:
            broken.append(link)
    assert broken == []
