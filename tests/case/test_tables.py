"""Measured tables: how they are read, and the curve that is drawn through them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import downcomer
from builders import mixed, model_of, purities, solved, warned
from downcomer import CaseError
from downcomer.thermo.bubble import binary, bubble_points

# Carey and Lewis (1932), ethanol and water at 1 atm.
X, Y, CELSIUS = (
    [0.019, 0.0966, 0.2608, 0.5079, 0.8943],
    [0.17, 0.4375, 0.558, 0.6564, 0.8943],
    [95.5, 86.7, 82.3, 79.8, 78.15],
)


def rows(form, scale=1, offset=0, comma=False):
    text = "".join(
        form.format(x=f"{x * scale:.6g}", y=f"{y * scale:.6g}", T=f"{T + offset:.6g}") + "\n"
        for x, y, T in zip(X, Y, CELSIUS, strict=True)
    )
    return text.replace(".", ",") if comma else text


def by_mass(x):
    return x * 46.06844 / (x * 46.06844 + (1 - x) * 18.01528)


def mass_rows(form, scale=1):
    points = zip(X, Y, CELSIUS, strict=True)
    return "".join(form.format(x=scale * by_mass(x), y=scale * by_mass(y), T=T) + "\n" for x, y, T in points)


PLAIN = "x,y,T (degC)\n" + rows("{x},{y},{T}")
FORMS = {
    "plain": PLAIN,
    "comment and kelvin": "# Ethanol (1), 101.325 kPa, 1932\nx1,y1,T_K\n" + rows("{x},{y},{T}", offset=273.15),
    "german": "Ethanol-Wasser, 1,013 bar;;\n;;\nx;y;T [°C]\n" + rows("{x};{y};{T}", comma=True) + ";;\n",
    "title that names x and y": "x-y data, 1 atm\nx,y,T\n" + rows("{x},{y},{T}"),
    "sep line": "sep=;\nx;y;T\n" + rows("{x};{y};{T}", comma=True),
    "per cent in cells": "x;y;t, °C\n" + rows("{x} %;{y}%;{T}", 100, comma=True),
    "per cent in heading": "Liquid (mol %),Vapour (mol %),Temperature (K)\n" + rows("{x},{y},{T}", 100, 273.15),
    "bare per cent": "x\ty\tT\n" + rows("{x}\t{y}\t{T}", 100),
    "quoted decimal commas": '"x","y","T"\n' + rows('"{x}","{y}","{T}"', comma=True),
    "row of units": "T,x,y\n°C,mol%,mol%\n" + rows("{T},{x},{y}", 100),
    "other columns": ",No.,y ethanol,x ethanol,x water,y calc,T/°C,\n" + rows(",1,{y},{x},0.5,0.5,{T},"),
    "no heading": rows("{x},{y},{T}"),
    "no heading, T first": rows("{T};{x};{y}", 100, comma=True),
    "spaces": "x   y   T (K)\n" + rows("{x}   {y}  {T}", offset=273.15),
    "heading in a comment": "# x y T\n" + rows("{x} {y} {T}"),
    "falling order, and a note": "x,y,T\n"
    + "".join(reversed(rows("{x},{y},{T}").splitlines(True)))
    + "\nSource: a handbook\n",
    "of the second": "x_water,y_water,T\n"
    + "".join(f"{1 - x},{1 - y},{T}\n" for x, y, T in zip(X, Y, CELSIUS, strict=True)),
    "kg per kg": "x (kg/kg),y (kg/kg),T\n" + mass_rows("{x},{y},{T}"),
    "g per 100 g": "liquid (g/100 g),vapor (g/100 g),T\n" + mass_rows("{x},{y},{T}", 100),
    "w for mass": "w_liq,w_vap,T\n" + mass_rows("{x},{y},{T}"),
    "mass in German": "Flüssigkeit (Gew.-%);Dampf (Gew.-%);Siedetemperatur\n" + mass_rows("{x};{y};{T}", 100),
    "mass in the cells": "x,y,T\n" + mass_rows("{x} wt%,{y} wt%,{T}", 100),
    "mass in a row of units": "x,y,T\n% m/m,% m/m,°C\n" + mass_rows("{x},{y},{T}", 100),
    "short names": "xEtOH,y_eth (-),T_exp\n" + rows("{x},{y},{T}"),
    "a long heading": "Mole fraction of ethanol in the liquid phase,Ethanol in vapour (mol/mol),Boiling point (deg C)\n"
    + rows("{x},{y},{T}"),
    "a note under the header": "x,y,T\nas read from the still\n" + rows("{x},{y},{T}"),
    "uncertainties": "x,y,T\n" + rows("{x}±0.001,{y} +/- 0.002,{T}(5)"),
    "uncertainties with units": "x;y;T\n" + rows("{x} % ± 0.1 %;{y} ± 0.1 %;({T} ± 0.1) °C", 100, comma=True),
    "uncertainties between spaces": "x y T\n" + rows("{x} ± 0.001 {y} +/- 0.001 {T}"),
    "numbered rows": "Run no.,x,y,T\n" + rows("7,{x},{y},{T}"),
    "side by side": "x,y,T,,x,y,T\n{0},,{3}\n{1},,{4}\n{2}\n".format(*rows("{x},{y},{T}").split()),
    "by mass": "x (wt %),y (wt %),T (degF)\n"
    + "".join(f"{100 * by_mass(x)},{100 * by_mass(y)},{1.8 * T + 32}\n" for x, y, T in zip(X, Y, CELSIUS, strict=True)),
}


def read(tmp_path, text, names=("ethanol", "water"), encoding="utf-8"):
    (tmp_path / "vle.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return downcomer.vle(*names, model="table", table=tmp_path / "vle.csv").to_dict()


def assert_read_whole(result):
    measured = result["measured"]
    found = sorted(zip(measured["x"], measured["y"], measured["temperature_K"], strict=True))
    assert np.array(found) == pytest.approx(np.transpose([X, Y, np.add(CELSIUS, 273.15)]))


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text):
    result = read(tmp_path, text)
    assert_read_whole(result)
    assert warned(result, "vle.csv:") == (text == FORMS["other columns"])


NUMBERED = "run,x,y,T\n" + rows("1,{x},{y},{T}")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (
            NUMBERED + "Average,0.3557,0.5432,84.5\nStd. dev.,0.35,0.27,7\n",
            'line 7, "Average 0.3557 0.5432 84.5", line 8',
        ),
        (PLAIN + "0.356,0.543,84.5\n", 'line 7, "0.356'),
        (PLAIN + "Mean,0.543,84.5\n", 'line 7, "Mean'),
        (PLAIN + "# 0.7472,0.7815,78.41\n", 'line 7, "# 0.7472'),
        (PLAIN.replace("0.2608", "Second day\n0.2608"), 'line 4, "Second day"'),
        (NUMBERED + "6,,,\n", 'line 7, "6"'),
        ("t (min),x,y,T (C)\n" + rows("80 min,{x},{y},{T}"), 'not used: "t (min)"'),
        ("t,x,y,T\n" + rows("80,{x},{y},{T}"), 'not used: "t"'),
        ("T bath (C),x,y,T (C)\n" + rows("99,{x},{y},{T}"), 'not used: "T bath (C)"'),
        ("Liquid flow,x (vol %),x,y,T\n" + rows("0.4,50,{x},{y},{T}"), 'not used: "Liquid flow", "x (vol %)"'),
        ("x GC (mol/mol),y,T\n" + rows("{x},{y},{T}"), '"gc" is not understood'),
        ("x,y,T head\n" + rows("{x},{y},{T}"), '"head" is not understood'),
        ("x (mol %),y (mol %),T\n" + rows("{x},{y},{T}"), "read as fractions"),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_what_is_passed_over_is_named(tmp_path, text, named):
    result = read(tmp_path, text)
    assert_read_whole(result)
    assert warned(result, "vle.csv", named)


def test_headings_that_the_volatility_belies_get_a_warning(tmp_path):
    assert warned(read(tmp_path, "x_water,y_water\n" + rows("{x},{y}")), "headed as water's", "that of ethanol")


def test_a_dilute_liquid_is_in_per_cent_where_its_heading_says_so(tmp_path):
    result = read(tmp_path, "x (mol %),y (mol %)\n0.2,2.2\n0.5,5.3\n0.9,9\n")
    assert result["measured"]["x"] == pytest.approx([0.002, 0.005, 0.009])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_reads_the_same_in_any_encoding(tmp_path, encoding):
    assert_read_whole(read(tmp_path, FORMS["german"], encoding=encoding))


def test_a_table_of_the_second_component_is_turned_round_with_a_warning(tmp_path):
    result = read(tmp_path, PLAIN, ("water", "ethanol"))
    assert result["azeotropes"][0]["x"] == pytest.approx(1 - 0.8943)
    assert warned(result, "vle.csv", "read as ethanol's")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no columns of x and y"),
        ("x,y,T\n", "no row has two figures"),
        (PLAIN.replace("0.558", "n/a"), 'line 4: y is "n/a"'),
        (PLAIN.replace("0.558", "55.8"), 'line 4: y is "55.8"'),
        (PLAIN.replace("0.558", "0.858"), "y must rise with x"),
        (PLAIN.replace("82.3", "823"), "line 4: these components cannot boil"),
        (PLAIN + "1,0.9,78\n", "a pure liquid has a pure vapor"),
        ("x,y\n0,0\n0.5,0.7\n1,1\n", "give 3 or more"),
        ("x,y,T\n" + rows("{x},{y},{T}", comma=True), "commas both part the cells and mark decimals"),
        ("x,y,T\n" + rows("{x},{y},{T}", offset=400), "unit of its temperatures is not clear"),
        ("x_methanol,y_methanol\n" + rows("{x},{y}"), "its columns are for methanol"),
        ("x (vol %),y (vol %)\n" + rows("{x},{y}", 100), "is by volume"),
        ("x,y\n" + rows("{x} %v/v,{y} %v/v", 100), "is by volume"),
        ("x (mol/L),y (mol/L)\n" + rows("{x},{y}"), "is by concentration"),
        ("x (hmotn.),y (hmotn.)\n" + rows("{x},{y}"), '"hmotn" is not understood'),
        ("x_w,y_w\n" + rows("{x},{y}"), '"w" is not understood'),
        ("x (wt %),y\n" + rows("{x},{y}", 100), "the other does not say"),
        ("Mass fractions\n" + PLAIN, 'line 1: "Mass fractions" speaks of mass'),
        (PLAIN + "# all in % by volume\n", 'line 7: "# all in % by volume" speaks of volume'),
        ("x,y\n0.2,2.2\n0.5,5.3\n0.9,9\n", "only one of x and y looks like per cent"),
        (PLAIN + "~0.95,~0.945,~78\n", 'line 7: x is "~0.95"'),
        (PLAIN + "0.95;0.945;78.2\n", 'line 7: x is "0.95;'),
        (PLAIN.replace("0.019,0.17,95.5", "<0.02,<0.2,>95"), 'line 2: x is "<0.02"'),
        (NUMBERED + "Feed,0.3,0.57,82\n", 'line 7: it is labelled "Feed"'),
        (PLAIN + "y,x,T\n0.7815,0.7472,78.41\n", "line 7: a second table starts here"),
        ("1 atm,,,2 atm\nx,y,T,x,y,T\n" + rows("{x},{y},{T},{x},{y},99"), 'a title of its own, "2 atm"'),
        ("x1,y1,T1,x2,y2,T2\n" + rows("{x},{y},{T},{x},{y},99"), "a second block of x, y and T"),
        ("T,x,y,x,y\n" + rows("{T},{x},{y},{x},{y}"), "some of its headings come twice"),
        ("x,y,T\n" + rows("{x},{y},{T},{x},{y},{T}"), "columns 4, 5, 6 have no heading"),
        (PLAIN.replace("86.7", '86.7,"repeat'), "line 3: a quotation mark"),
        ("a,b,time\n" + rows("{x},{y},{T}"), 'the column "time" would be T'),
        ("x,y,t\n0.1,0.44,60\n0.3,0.57,70\n0.5,0.65,80\n", "its temperatures rise"),
        ("x,y,basis\n" + rows("{x},{y},mass"), 'line 2: "mass" speaks of mass'),
        ("x1,y2\n" + rows("{x},{y}"), "x and y are of different components"),
        (rows("{y},{x}"), "does not fit the volatility of ethanol"),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_a_doubtful_table_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(CaseError, match=r"^thermo\.table: .*vle\.csv") as caught:
        read(tmp_path, text)
    assert cause in str(caught.value)


def test_a_case_finds_its_table_beside_it_and_its_result_holds_the_points(tmp_path):
    (tmp_path / "vle.csv").write_text(PLAIN)
    (tmp_path / "case.toml").write_text(
        'components = ["ethanol", "water"]\nthermo = { model = "table", table = "vle.csv" }\n'
        'column = { trays = 30, pressure = "1 atm", efficiency = 0.7, tray_pressure_drop = "0.4 kPa" }\n'
        'feeds = [{ tray = 24, flow = "1 kg/s", mole_fractions = { ethanol = 0.1, water = 0.9 }, q = 1.1 }]\n'
        "specs = { distillate_mole_fraction = { ethanol = 0.8 }, bottoms_mole_fraction = { ethanol = 1e-6 } }\n"
    )
    result = solved(tmp_path / "case.toml")
    (tmp_path / "vle.csv").unlink()
    assert solved(result["case"])["stages"] == result["stages"]
    assert (result["thermo"]["source"], result["warnings"]) == ("5 points from vle.csv", [])
    assert result["bottoms"]["temperature_K"] == pytest.approx(376.3, abs=0.1)  # water at 113.3 kPa


def test_the_curve_passes_through_its_points_with_no_kink():
    table = {"x": X, "y": Y, "temperature": [f"{T} degC" for T in CELSIUS]}
    thermo = model_of(["ethanol", "water"], table=table)
    T, y = bubble_points(thermo, 101325.0, binary(X))
    assert (y[:, 0], T - 273.15) == (pytest.approx(Y), pytest.approx(CELSIUS))
    below, above = (bubble_points(thermo, 101325.0, binary(np.add(X, step)))[1][:, 0] for step in (-1e-6, 1e-6))
    assert above - Y == pytest.approx(Y - below, rel=1e-3)


def test_without_temperatures_they_follow_from_the_curve():
    T = bubble_points(model_of(["ethanol", "water"], table={"x": X, "y": Y}), 101325.0, binary(X))[0]
    assert pytest.approx(CELSIUS, abs=0.7) == T - 273.15  # Raoult's law is up to 11 K off


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(st.floats(1e-4, 1 - 1e-4), min_size=3, max_size=60, unique=True), st.floats(0.2, 30), st.integers(0, 99)
)
def test_the_curve_never_falls_whatever_the_scatter(x, alpha, seed):
    x = np.array(x)
    y = np.clip(
        alpha * x / (1 + (alpha - 1) * x) + np.random.default_rng(seed).uniform(-0.01, 0.01, len(x)), 1e-6, 1 - 1e-6
    )
    thermo, grid = model_of(["benzene", "toluene"], table={"x": x, "y": y}), np.linspace(0, 1, 2001)
    K = np.array(thermo.k_values(365.0, 101325.0, [grid, 1 - grid]))
    assert np.all(np.isfinite(K) & (K > 0))
    assert np.diff(K[0] * grid / (K[0] * grid + K[1] * (1 - grid))).min() > -1e-9


def test_a_table_of_a_model_gives_that_model_s_column():
    curve = downcomer.vle("methanol", "water").to_dict()
    table = {"x": curve["x"], "y": curve["y"], "temperature": [f"{T} K" for T in curve["temperature_K"]]}
    case = mixed(["methanol", "water"], [0.3, 0.7], purities(0.999, 1e-4, "methanol"), trays=30)
    assert solved(case | {"thermo": {"table": table}})["reboiler_duty_W"] == pytest.approx(
        solved(case)["reboiler_duty_W"], rel=2e-3
    )


def test_a_table_that_is_stretched_gets_a_warning():
    def warnings(pressure="1 atm", **changes):
        table = {"x": X, "y": Y, "temperature": [f"{T} degC" for T in CELSIUS]} | changes.pop("table", {})
        return solved(
            mixed(["ethanol", "water"], [0.3, 0.7], thermo={"table": table, **changes}, trays=10, pressure=pressure)
        )

    assert warned(
        warnings(table={"x": X[:4], "y": Y[:4], "temperature": ["85 degC"] * 4}), "to 0.5079 ethanol", "extrapolated"
    )
    assert warned(warnings(table={"y": [0.17, 0.4375, 0.66, 0.6564, 0.8943]}), "does not always rise")
    assert warned(warnings("3 bar"), "suggest about 1.0", "thermo.table_pressure")
    moved = warnings("3 bar", table_pressure="1 atm")
    assert warned(moved, "used unchanged")
    assert moved["distillate"]["temperature_K"] == pytest.approx(382, abs=1.5)
