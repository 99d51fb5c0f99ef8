"""The JSON Schema takes what the reader takes, and marks the usual slips."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from builders import column
from downcomer.case import json_schema
from downcomer.case.limits import FIGURES
from downcomer.case.load import load_case
from downcomer.case.schema import LISTS, TABLES

DATA = Path(__file__).parents[2] / "data"
CASES = sorted([*DATA.glob("examples/*.toml"), *DATA.glob("reference/*/*.toml")])


@pytest.fixture(scope="module")
def validator():
    return Draft7Validator(json_schema.case_schema())


def test_the_command_prints_a_valid_schema_with_every_table_and_key(run):
    schema = json.loads(run("schema")[1])
    Draft7Validator.check_schema(schema)
    assert (run("schema", "--out", "s.json")[0], json.loads(Path("s.json").read_text())) == (0, schema)
    for name, table in (TABLES | LISTS).items():
        entry = schema["properties"][name]
        keys = {field.alias or key for key, field in table.model_fields.items()} | set(
            FIGURES if name == "specs" else ()
        )
        assert entry.get("items", entry)["properties"].keys() == keys
    assert schema["properties"]["column"]["properties"]["condenser"]["enum"] == ["total", "partial", "none"]
    assert "oconnell" in schema["properties"]["column"]["properties"]["efficiency"]["examples"]
    assert json.dumps(schema).count('"description"') == len(json_schema._HINTS)


def test_every_example_and_reference_case_is_valid(validator):
    assert len(CASES) > 20
    for path in CASES:
        assert [error.message for error in validator.iter_errors(tomllib.loads(path.read_text()))] == [], path


def test_bounds_short_forms_and_own_data_are_valid(validator):
    specs = {"distillate_mole_fraction": {"benzene": {"min": 0.99}}, "reboiler_duty": "<= 2 MW"}
    costs = {"low_pressure_steam": "9 USD/GJ", "cooling_water": {"temperature": "20 degC"}, "material": "ss316"}
    case = column(specs, costs=costs, optimize={"vary": {"column.pressure": ["1 bar", "2 bar"]}})
    own = {"unifac_groups": {"ACH": 6}, "heat_of_vaporization": "31 kJ/mol"}
    own["ideal_gas_heat_capacity"] = {"equation": "polynomial", "coefficients": [82], "unit": "J/mol/K"}
    case["thermo"] = {"model": "pr", "components": {"benzene": own}}
    assert list(validator.iter_errors(case)) == []
    assert list(validator.iter_errors(load_case(case, task="optimize")[0].to_mapping())) == []


def test_a_case_as_a_result_stores_it_is_valid(validator):
    for name in ("own-pairs", "butane-splitter", "side-draw"):
        assert list(validator.iter_errors(load_case(DATA / "examples" / f"{name}.toml")[0].to_mapping())) == []


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"pressure": 1}, "$.column.pressure"),
        ({"pressure": "1"}, "$.column.pressure"),
        ({"condenser": "totl"}, "$.column.condenser"),
        ({"trays": 2.5}, "$.column.trays"),
        ({"presure": "1 atm"}, "$.column"),
        ({"feeds": [{"tray": 3}]}, "$.feeds[0]"),
    ],
)
def test_a_slip_is_marked_where_it_is(validator, changes, path):
    case = column(feed={"tray": 1}, **changes)
    assert [error.json_path for error in validator.iter_errors(case)] == [path]
