"""The units that are read without pint have its values."""

import pytest

from downcomer.case import units
from downcomer.case.common_units import COMMON, DEGREES


@pytest.mark.parametrize("name", COMMON)
def test_a_common_unit_has_pints_value(name):
    size, dimension = COMMON[name]
    base = units._registry().Quantity(1.0, name).to_base_units()
    assert size == pytest.approx(base.magnitude, rel=1e-14)
    assert dimension == tuple(
        base.dimensionality[f"[{d}]"] for d in ("length", "mass", "time", "substance", "temperature")
    )


@pytest.mark.parametrize("name", DEGREES)
def test_a_temperature_has_pints_value(name):
    assert units.kelvin(50, name, difference=False) == pytest.approx(
        units._registry().Quantity(50, name).to("K").magnitude, rel=1e-14
    )
