"""What holds for every column, and for every file."""

import copy
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import downcomer
from column_generator import KINDS, random_column
from downcomer.case import examples
from downcomer.case.load import load_case

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
# A perfect split leaves its profile undetermined, and a pinched column is slow.
POOL = [seed for seed in range(1000, 1040) if KINDS[seed % len(KINDS)] not in ("sharp split", "pinch")]
POOL.remove(1013)  # no such column exists: it takes less distillate than its vapor feed sends up
SEEDS = st.sampled_from(POOL)


@cache
def solved_at_random(seed):
    case = random_column(seed)[1]
    return case, downcomer.simulate(case).to_dict()


def assert_same_column(changed, result, flow_scale=1.0):
    other = downcomer.simulate(changed).to_dict()
    for key in ("condenser_duty_W", "reboiler_duty_W", "steam_flow_mol_s"):
        assert other[key] / flow_scale == pytest.approx(result[key], rel=1e-6, abs=0)
    for stage, same in zip(result["stages"], other["stages"], strict=True):
        assert same["temperature_K"] == pytest.approx(stage["temperature_K"], rel=1e-6)
        assert same["x"] == pytest.approx(stage["x"], rel=1e-5, abs=1e-25)


def converted(tree, units):
    """The case with each quantity in another unit. `units` holds that unit and the factor, by the old unit."""
    if isinstance(tree, dict):
        return {key: converted(branch, units) for key, branch in tree.items()}
    if isinstance(tree, list):
        return [converted(branch, units) for branch in tree]
    number, _, unit = str(tree).partition(" ")
    return f"{float(number) * units[unit][1]!r} {units[unit][0]}" if unit in units else tree


@pytest.mark.parametrize("seed", POOL)
def test_every_component_and_the_energy_are_conserved(seed):
    case, result = solved_at_random(seed)
    inlets = [*result["feeds"], *filter(None, [result["steam"]])]
    outlets = [result["distillate"], result["bottoms"], *result["side_draws"]]
    for name in case["components"]:
        fed, withdrawn = (sum(s["flow_mol_s"] * s["mole_fractions"][name] for s in side) for side in (inlets, outlets))
        assert withdrawn == pytest.approx(fed, rel=1e-9, abs=0)
    duties = [result["condenser_duty_W"], result["reboiler_duty_W"]]
    duties += [float(entry["duty"].split()[0]) for entry in case.get("side_duties", ())]
    brought, taken = (sum(s["flow_mol_s"] * s["enthalpy_J_mol"] for s in side) for side in (inlets, outlets))
    assert brought + sum(duties) == pytest.approx(taken, abs=1e-9 * (abs(brought) + sum(map(abs, duties))))
    assert all(stage["liquid_flow_mol_s"] >= 0 <= stage["vapor_flow_mol_s"] for stage in result["stages"])


@settings(SEEDED, max_examples=15)
@given(SEEDS, st.floats(-6, 6))
def test_the_scale_of_the_flows_does_not_matter(seed, exponent):
    case, result = solved_at_random(seed)
    scale = 10**exponent
    assert_same_column(converted(case, {"mol/s": ("mol/s", scale), "W": ("W", scale)}), result, scale)


@settings(SEEDED, max_examples=15)
@given(SEEDS, st.data())
def test_the_order_of_the_components_does_not_matter(seed, data):
    case, result = solved_at_random(seed)
    order = data.draw(st.permutations(case["components"]).filter(lambda order: order != case["components"]))
    assert_same_column(case | {"components": order}, result)


UNITS = st.fixed_dictionaries(
    {
        "mol/s": st.sampled_from([("kmol/h", 3.6), ("lbmol/hr", 3600 / 453.59237), ("mmol/min", 6e4)]),
        "bar": st.sampled_from([("atm", 1 / 1.01325), ("psia", 1e5 / 6894.757293168), ("torr", 760 / 1.01325)]),
        "kPa": st.sampled_from([("mbar", 10), ("mmH2O", 1e3 / 9.80665)]),
        "K": st.sampled_from([("degC", 1), ("°F", 1.8)]),
        "W": st.sampled_from([("GJ/h", 3.6e-6), ("MW", 1e-6)]),
    }
)


@settings(SEEDED, max_examples=15)
@given(SEEDS, UNITS)
def test_the_units_do_not_matter(seed, units):
    case, result = solved_at_random(seed)
    assert_same_column(converted(case, units), result)


def assert_read_or_refused_cleanly(source):
    try:
        case = load_case(source, task="optimize")[0]
    except downcomer.CaseError as error:
        assert error.args  # noqa: PT017
        assert all(": " in mistake and len(mistake) < 2000 for mistake in error.args)  # noqa: PT017
    else:
        assert load_case(case.to_mapping(), task="optimize")[0].column == case.column


SCRAPS = st.binary(max_size=4) | st.sampled_from(
    [b"\n", b'"', b"[", b"]]", b"{", b"=", b",", b"-", b"nan", b"e999", b"%", b"/", b"^"]
)


@settings(SEEDED, max_examples=400)
@given(
    st.sampled_from(examples.names()),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), SCRAPS), min_size=1, max_size=3),
)
def test_a_mangled_file_gives_only_clean_errors(tmp_path, name, edits):
    lines = examples.find(name).read_bytes().splitlines()
    content = b"\n".join(line.partition(b"#")[0].strip() for line in lines)
    for place, cut, scrap in edits:
        start = int(place * len(content))
        content = content[:start] + scrap + content[start + cut :]
    (tmp_path / "case.toml").write_bytes(content)
    assert_read_or_refused_cleanly(tmp_path / "case.toml")


ANYTHING = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.dates()
    | st.text("019.,e-% /^barKmolkgh°", max_size=12),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["tray", "water", "5", ""]), inner),
    max_leaves=4,
)


@settings(SEEDED, max_examples=400)
@given(st.integers(0, 10**6), ANYTHING, st.data())
def test_any_value_under_any_key_gives_only_clean_errors(seed, value, data):
    branch = case = copy.deepcopy(random_column(seed)[1]) | {
        "specs": {"distillate_recovery": {"water": 0.5}, "tray_temperature": {}}
    }
    while True:
        key = data.draw(st.sampled_from(list(branch) if isinstance(branch, dict) else range(len(branch))))
        if not (isinstance(branch[key], dict | list) and branch[key] and data.draw(st.booleans())):
            break
        branch = branch[key]
    branch[key] = value
    assert_read_or_refused_cleanly(case)
