"""The default cost basis, worked again by hand from the result's own streams."""

import math

import pytest

import downcomer
from builders import column, mixed, purities, solved, spirit, warned
from downcomer import CaseError

INDEX = 797.9 / 532.9
SECONDS = 8000 * 3600
COLD = {"temperature": "70 degC", "supply_temperature": "20 degC"}


def priced(feed=None, costs=None, **changes):
    return solved(column(purities(0.98, 0.02), feed, costs=costs or {}, **changes))


def items(result):
    return {item["name"]: item for item in result["costs"]["items"]}


def log_mean(first, second):
    return (first - second) / math.log(first / second)


def test_a_column_is_priced_only_where_the_case_asks():
    assert "costs" not in solved(column())


def test_each_item_follows_its_curve():
    result = priced()
    found, D, H = items(result), result["sizing"]["diameter_m"], 20 * 0.61 + 3
    T = [stage["temperature_K"] for stage in result["stages"]]
    mass = math.pi * 7850 * D * (H + 0.8 * D) * 0.0063
    condenser = -result["condenser_duty_W"] / (852 * log_mean(T[1] - 313.15, T[0] - 303.15))
    reboiler = result["reboiler_duty_W"] / (568 * (433.15 - T[-1]))
    assert {name: item["capital_USD"] / INDEX for name, item in found.items()} == pytest.approx(
        {
            "shell": 4 * (11600 + 34 * mass**0.85),
            "trays": 2.5 * 20 * (130 + 440 * D**1.8),
            "condenser": 3.5 * (28000 + 54 * condenser**1.2),
            "reboiler": 3.5 * (29000 + 400 * reboiler**0.9),
        }
    )
    running = SECONDS * (4.54e-9 * result["reboiler_duty_W"] - 0.354e-9 * result["condenser_duty_W"])
    assert result["costs"]["total_USD_per_year"] == pytest.approx(
        0.1 / (1 - 1.1**-10) * result["costs"]["capital_USD"] + running
    )


def test_the_diameter_is_that_of_sieve_trays_at_80_per_cent_of_flood():
    rated = solved(column(purities(0.98, 0.02)) | {"trays": {"diameter": f"{priced()['sizing']['diameter_m']} m"}})
    assert rated["hydraulics"]["flooding_fraction"] == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("pressure", "heating", "cooling"),
    [
        ("0.1 bar", "low-pressure steam", "chilled water"),
        ("1 bar", "low-pressure steam", "cooling water"),
        ("3.5 bar", "medium-pressure steam", "cooling water"),
        ("8 bar", "high-pressure steam", "cooling water"),
    ],
)
def test_utilities_are_of_the_level_needed(pressure, heating, cooling):
    found = items(priced(pressure=pressure))
    assert (found["reboiler"]["utility"], found["condenser"]["utility"]) == (heating, cooling)
    assert min(found[name]["temperature_difference_K"] for name in ("reboiler", "condenser")) >= 10


def test_cold_beyond_the_listed_refrigerants_is_priced_higher_and_warned_of():
    result = solved(
        mixed(["methane", "ethane"], [0.5, 0.5], purities(0.99, 0.01, "methane"), pressure="20 bar", costs={})
    )
    condenser = items(result)["condenser"]
    assert condenser["operating_USD_per_year"] > -condenser["duty_W"] * SECONDS * 13.11e-9
    assert warned(result, "condenser", "costs.deep_refrigerant")


def test_only_the_sub_cooling_takes_chilled_water_where_that_is_cheaper():
    found = items(priced({"flow": "1000 kmol/h"}, reflux_temperature="25 degC"))
    assert (found["condenser"]["utility"], found["sub-cooler"]["utility"]) == ("cooling water", "chilled water")


def test_pressure_vacuum_and_alloy_each_make_the_shell_dearer():
    def per_kilogram_of_thin_wall(result):
        D, H = result["sizing"]["diameter_m"], result["sizing"]["height_m"]
        return items(result)["shell"]["capital_USD"] / (
            11600 + 34 * (math.pi * 7850 * D * (H + 0.8 * D) * 0.0063) ** 0.85
        )

    assert per_kilogram_of_thin_wall(priced(pressure="0.3 bar")) == pytest.approx(1.25 * 4 * INDEX)
    assert per_kilogram_of_thin_wall(priced(costs={"material": "316"})) == pytest.approx((4 + 1.8 * 0.3) * INDEX)
    assert per_kilogram_of_thin_wall(priced(pressure="10 bar")) > 1.1 * 4 * INDEX


def test_trays_are_priced_by_type():
    case = column(purities(0.98, 0.02), costs={})
    found = [items(solved(case | {"trays": {"type": kind, "diameter": "2 m"}})) for kind in ("valve", "bubble-cap")]
    assert [each["trays"]["capital_USD"] / (50 * INDEX) for each in found] == pytest.approx(
        [210 + 400 * 2**1.9, 340 + 640 * 2**1.9]
    )


def test_packing_is_priced_by_volume():
    result = priced(hetp="0.4 m", sizing={"f_factor": 2})
    volume = math.pi / 4 * result["sizing"]["diameter_m"] ** 2 * 8
    assert items(result)["packing"]["capital_USD"] == pytest.approx(2.5 * INDEX * 6900 * volume)
    assert "trays" not in items(result)


def test_live_steam_pays_for_its_heat_and_its_waste_water():
    case = spirit(purities(0.8, 0.001, "ethanol"), reboiler="none", steam={"pressure": "8 bar"}, costs={})
    result = solved(case)
    found, tonnes = items(result), result["steam"]["flow_kg_s"] * SECONDS / 1000
    assert found["waste water"]["operating_USD_per_year"] == pytest.approx(0.5 * tonnes)
    assert found["live steam"]["utility"] == "medium-pressure steam"
    assert found["live steam"]["operating_USD_per_year"] == pytest.approx(tonnes * 2.047 * 4.77, rel=0.01)


def test_a_feed_is_heated_from_its_supply_temperature():
    result, supplied = priced(COLD), priced({"temperature": "20 degC"})
    heat = (result["feeds"][0]["enthalpy_J_mol"] - supplied["feeds"][0]["enthalpy_J_mol"]) * 100 / 3.6
    heater = items(result)["feed heater"]
    assert heater["operating_USD_per_year"] == pytest.approx(heat * SECONDS * 4.54e-9)
    assert heater["area_m2"] == pytest.approx(heat / (400 * log_mean(140, 90)))


def test_the_bottoms_gives_what_heat_the_approach_allows():
    boiling = {"vapor_fraction": 0.2, "supply_temperature": "20 degC"}
    result = priced(boiling, {"heat_recovery": True})
    found, bottoms = items(result), result["bottoms"]
    cooled = solved(column(feed={"temperature": "30 degC"}, z=list(bottoms["mole_fractions"].values())))["feeds"][0]
    available = bottoms["flow_mol_s"] * (bottoms["enthalpy_J_mol"] - cooled["enthalpy_J_mol"])
    assert found["feed-bottoms exchanger"]["duty_W"] == pytest.approx(available)
    assert found["feed-bottoms exchanger"]["operating_USD_per_year"] == 0
    assert available + found["feed heater"]["duty_W"] == pytest.approx(items(priced(boiling))["feed heater"]["duty_W"])


def test_every_price_can_be_replaced():
    costs = {
        "cost_index": 532.9,
        "payback_years": 4,
        "hours_per_year": 1000,
        "low pressure steam": "$4/MMBtu",
        "cooling_water": {"price": "1 USD per GJ", "temperature": "20 degC"},
        "tray": {"fixed": 1000, "factor": 0, "installation": 1},
    }
    result = priced(costs=costs)
    found = items(result)
    assert found["trays"]["annual_capital_USD_per_year"] == pytest.approx(20 * 1000 / 4)
    assert found["reboiler"]["operating_USD_per_year"] == pytest.approx(
        result["reboiler_duty_W"] * 3.6e6 * 4 / 1.055056e9
    )
    assert found["condenser"]["temperature_difference_K"] == pytest.approx(
        items(priced())["condenser"]["temperature_difference_K"] + 10, abs=0.1
    )
    assert "cost_index" in result["costs"]["sources"][-1]
    assert solved(result["case"])["costs"]["total_USD_per_year"] == pytest.approx(result["costs"]["total_USD_per_year"])


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({"low_pressure_steam": 5}, r'costs.low_pressure_steam.price: 5 does not say for how much.*"5 USD/GJ"'),
        ({"low_pressure_steam": "5 EUR/GJ"}, "not in US dollars"),
        ({"low_pressure_steam": "5 USD/t"}, "is not for heat"),
        ({"cooling_water": {"temprature": "20 degC"}}, "did you mean temperature"),
        ({"cooling_water": {"return_temperature": "20 degC"}}, "costs.cooling_water.return_temperature"),
        ({"basis": "luyben", "material": "Monel"}, 'costs.material: the "luyben" basis does not use it'),
        ({"heat": "5 USD/GJ"}, "costs.low_pressure_steam"),
        ({"payback_years": 3, "interest_rate": "5 %"}, "keep one way"),
        ({"shell": 5}, "costs.shell: 5 is not a table"),
    ],
)
def test_a_wrong_price_names_its_key(costs, message):
    with pytest.raises(CaseError, match=message):
        downcomer.simulate(column(costs=costs))


def test_a_drum_pumps_and_ejectors_are_added_only_when_asked_for():
    wanted = {"reflux_drum": True, "pumps": True, "vacuum_system": True, "electricity": "0.1 USD/kWh"}
    bare, full = (priced(costs=costs, pressure="0.2 bar") for costs in ({}, wanted))
    added = {name: item for name, item in items(full).items() if item != items(bare).get(name)}
    assert list(added) == ["reflux drum", "reflux pump", "bottoms pump", "vacuum system"]
    volume_flow = full["bottoms"]["flow_mol_s"] * 0.0919 / 820  # toluene at about 62 degC
    assert added["bottoms pump"]["operating_USD_per_year"] == pytest.approx(volume_flow * 2e5 / 0.6 * 0.8, rel=0.02)
    log_torr, size = math.log(150.01), full["sizing"]
    cubic_feet = math.pi / 4 * size["diameter_m"] ** 2 * size["height_m"] * 35.315
    air = 5 + (0.0298 + 0.03088 * log_torr - 0.0005733 * log_torr**2) * cubic_feet**0.66
    ejector = 2.5 * 797.9 / 500 * 1690 * (air / 150.01) ** 0.41
    assert added["vacuum system"]["capital_USD"] == pytest.approx(ejector, rel=1e-4)
    assert "vacuum system" not in items(priced(costs=wanted))


def test_a_shell_that_an_f_factor_sizes_past_flooding_says_so():
    case = column(purities(0.98, 0.02, "propane"), components=["propane", "isobutane"], pressure="14 bar", trays=30)
    case["feeds"][0]["tray"] = 15
    assert warned(solved(case | {"costs": {"basis": "luyben"}}), "would flood")
    assert not warned(priced(costs={"basis": "luyben"}), "would flood")
