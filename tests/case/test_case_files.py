"""Files as people really write them mean what a clean one does."""

import pytest

from builders import column
from downcomer import CaseError
from downcomer.case.load import load_case

CLEAN = """\
title = "Wash at 30 °C"
components = ["ethanol", "water"]
[thermo]
model = "nrtl"
[column]
trays = 20
pressure = "2 bar"
efficiency = 0.65
reflux_subcooling = "10 K"
[[feeds]]
tray = 10
flow = "1.5 kmol/h"
mole_fractions = { ethanol = 0.1, water = 0.9 }
temperature = "30 °C"
[[side_draws]]
tray = 5
phase = "vapor"
flow = "3.6 kg/h"
[specs]
reflux_ratio = 3
reboiler_duty = "20 kW"
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "case.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return flat(load_case(path)[0].model_dump(exclude_none=True))

    return read


def flat(tree, path=""):
    """Every value by its path, and a quantity as a number and a unit."""
    if isinstance(tree, dict | tuple):
        items = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {key: value for name, branch in items for key, value in flat(branch, f"{path}.{name}").items()}
    if isinstance(tree, str) and tree[:1].isdigit():
        return {path: float(tree.split()[0]), f"{path} unit": tree.split()[1]}
    return {path: tree}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1251"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(CLEAN.replace("\n", newline).encode(encoding)) == read(CLEAN)


@pytest.mark.parametrize(
    ("encoding", "unit"), [("cp1251", "°С"), ("cp932", "℃"), ("gbk", "℃"), ("gbk", "°C"), ("cp949", "℃")]
)
def test_a_degree_sign_gives_the_code_page_away(read, encoding, unit):
    text = CLEAN.replace("°C", unit)
    assert read(text.encode(encoding)) == read(text)


def test_a_stray_byte_does_not_spoil_utf_8(read):
    assert read(CLEAN.encode() + "# 5 °C".encode("cp1252")) == read(CLEAN)


def test_a_title_in_an_unknown_code_page_gets_a_warning(tmp_path):
    (tmp_path / "case.toml").write_bytes(CLEAN.replace("Wash", "Бражка").encode("cp1251"))
    assert "save it as UTF-8" in load_case(tmp_path / "case.toml")[1][0]


def test_capitals_throughout(read):
    shouted = {
        path.lower(): value.lower() if isinstance(value, str) else value for path, value in read(CLEAN.upper()).items()
    }
    assert shouted == {path: value.lower() if isinstance(value, str) else value for path, value in read(CLEAN).items()}


SPELLINGS = {
    '"30 °C"\n[[side': [
        f'"{text}"\n[[side' for text in ("30 degC", "30 ℃", "30 C", "30ºc", "86 °F", "303,15 K", "545.67 degR")
    ],
    '"10 K"': ['"10 degC"', '"10 °C"', '"18 degF"', '"10 delta_degC"'],
    '"2 bar"': [
        '"0.98675 barg"',
        '"98.675 kPa(g)"',
        '"2 bara"',
        '"0,2 MPa"',
        '"200 000 Pa"',
        '"14.3115988 psig"',
        '"1500.1231 mm Hg"',
    ],
    '"1.5 kmol/h"': [
        '"1.5 kgmol/h"',
        '"1,5 kg-mol/hr"',
        '"3.3069339 lbmol/hr"',
        '"25 mol/min"',
        '"1.5\u00a0kmol per hour"',
        '"1,500.0 mol/h"',
    ],
    '"3.6 kg/h"': [
        '"0.0036 t/h"',
        '"0,0036 tonnes/hr"',
        '"1 g/s"',
        '"3.6 kg·h⁻¹"',
        '"0.00793664 klb/h"',
        '"7.93664e-6 MMlb/hr"',
    ],
    '"20 kW"': ['"0.02 MW"', '"72 MJ/h"', '"2e4 W"'],
    "0.65": ['"65 %"', '"65%"', '"0,65"'],
    "ethanol = 0.1, water = 0.9": [
        "ethanol = 10, water = 90",
        "ethanol = 0.09999, water = 0.89991",
        'Ethanol = "10 mol%", H2O = "90 %"',
    ],
    '"vapor"': ['"vapour"', '"Vapor"'],
    "reflux_subcooling": ["reflux_sub-cooling", "Reflux_Subcooling"],
    "trays = 20": ["trays = 20.0", 'trays = "20"', "trays\u00a0= 20"],
    "[[feeds]]": ["[feeds]"],
}


@pytest.mark.parametrize(("clean", "typed"), [(clean, typed) for clean, ways in SPELLINGS.items() for typed in ways])
def test_other_ways_to_write_the_same(read, clean, typed):
    assert CLEAN.count(clean) == 1
    assert read(CLEAN.replace(clean, typed)) == pytest.approx(read(CLEAN))


def test_dots_and_brackets_in_text_are_no_nesting(read):
    title = "[{." * 50
    assert read(CLEAN.replace("Wash at 30 °C", title) + f"# {title}")[".title"] == title


@pytest.mark.parametrize("trace", ["3e-48", "-1e-33", "5e-324", '"1e-30 ppm"'])
def test_a_trace_pasted_from_another_simulator_is_none(read, trace):
    text = CLEAN.replace('"water"]', '"water", "methanol"]').replace("water = 0.9", "water = 0.9, methanol = TRACE")
    assert read(text.replace("TRACE", trace)) == read(text.replace("TRACE", "0"))


def test_british_keys():
    case = column(optimize={"objective": "TAC"})
    case["optimise"], case["feeds"][0]["vapour_fraction"] = case.pop("optimize"), case["feeds"][0].pop("vapor_fraction")
    assert load_case(case) == load_case(column(optimize={"objective": "tac"}))


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ('"3.6 kg/h"', '"1,000 kg/h"', r'side_draws.1.flow: .*ambiguous.*write "1000 kg/h" or "1.000 kg/h"'),
        ('"3.6 kg/h"', '"1 ton/h"', "metric, short or long"),
        ('"3.6 kg/h"', '"50 Mlb/h"', "ambiguous.*write klb or MMlb"),
        ('"3.6 kg/h"', '"50 M LBS/HR"', "ambiguous.*write klb or MMlb"),
        ('"3.6 kg/h"', '"50 Mlb-mol/h"', "ambiguous.*write klbmol or MMlbmol"),
        ('"3.6 kg/h"', '"2 Mt/a"', "ambiguous: a metric ton or a million"),
        ('"3.6 kg/h"', '"80 kton/a"', "metric, short or long"),
        ('"3.6 kg/h"', '"2 MG/H"', "ambiguous: milli or mega"),
        ('"2 bar"', '"0.03 Mpsi"', "the M of Mpsi is ambiguous"),
        ("0.65", "65", r'column.efficiency: .*per cent, write 0.65 or "65 %"'),
        ("0.65", "0,65", "line 8.*decimal point"),
        ('"2 bar"', "2 bar", "line 7.*in quotes with its unit"),
        ('"2 bar"', "“2 bar”", "straight quotes"),
        ("trays = 20", "trays = 20\ntrays = 21", "given twice"),
        ("trays = 20", "trays = 20\nTrays = 21", "column.trays: given twice"),
    ],
)
def test_what_is_ambiguous_or_no_toml_names_its_cause(read, clean, typed, message):
    with pytest.raises(CaseError, match=message):
        read(CLEAN.replace(clean, typed))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "components: missing"),
        (b"```toml", "drop the lines of backticks"),
        (b"PK\x03\x04\x00\x00\xff\xfe\x81", "not a text file"),
        (CLEAN.encode() + b"#" * 1_000_000, "1 MB at most"),
        ('title = "表"'.encode("cp932"), "save it as UTF-8"),
        (b"a = " + b"[" * 5000, "line 1: nested deeper than the limit of 16"),
        (b"\n" + b"a." * 40_000 + b"a = 1", "line 2: nested deeper than the limit of 16"),
        (b"[" + b'"a" . ' * 40_000 + b"a]", "nested deeper than the limit of 16"),
        (b'a = """\\""" """\nb = {' + b"a." * 40_000 + b"a = 1}", "line 2: nested deeper"),
        (b'a = "' + b'\\"' * 400_000, "not valid TOML"),
    ],
    ids=[
        "empty",
        "fenced",
        "binary",
        "too large",
        "unknown code page",
        "too deep",
        "dots",
        "dots in a heading",
        "dots inline",
        "open",
    ],
)
def test_what_is_no_case_file(read, content, message):
    with pytest.raises(CaseError, match=message):
        read(content)
