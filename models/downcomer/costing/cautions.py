"""Where a rated column lies outside what its cost estimate is good for."""

from collections.abc import Iterator

from downcomer import shown
from downcomer.case.cost_options import TOWLER
from downcomer.costing import equipment
from downcomer.costing.priced_column import PricedColumn
from downcomer.costing.prices import prices_of
from downcomer.costing.utilities import EXTRAPOLATED

_MOST_SLENDER = 30


def _beyond_curves(column: PricedColumn) -> Iterator[str]:
    layout = column.process.layout
    for item in column.estimate.items:
        name = {"shell": "shell", "trays": "tray", "reboiler": "kettle"}.get(item.name, "exchanger")
        curve = (
            equipment.DRUM if item.name == "reflux drum" else prices_of(layout.options).curve(name, layout.tray_type)
        )
        low, high = curve.fitted_range
        found = column.size.diameter_m if name == "tray" else item.mass_kg or item.area_m2
        if found and (found < low or (found > high and not item.area_m2)):
            yield f"the {item.name} ({shown.figure(found)} {curve.unit}, against {low:g} to {high:g})"


def _of_curves_and_utilities(column: PricedColumn) -> Iterator[str]:
    shell = column.size
    if beyond := list(_beyond_curves(column)):
        yield f"The cost curves are extrapolated for {', '.join(beyond)}."
    for item in column.estimate.items:
        if item.utility in EXTRAPOLATED:
            key = "high_pressure_steam" if item.utility == EXTRAPOLATED[0] else "deep_refrigerant"
            yield (
                f"No listed utility can serve the {item.name}, so the price of its {item.utility} is extrapolated. "
                f"Give yours as costs.{key}, with its temperature."
            )
    if shell.height_m > _MOST_SLENDER * shell.diameter_m and shell.height_m > 30:
        yield (
            f"The shell is {shell.height_m / shell.diameter_m:.0f} times as tall as it is wide. Its cost leaves out "
            "the thicker wall or the frame that the wind calls for."
        )
    if shell.sized_by == "flooding" and not column.process.layout.has_trays:
        yield "The packing is given the diameter of sieve trays. Give sizing.f_factor or trays.diameter for its own."


def cost_warnings(column: PricedColumn) -> Iterator[str]:
    definition, shell = column.profile.definition, column.size
    if column.estimate.basis == TOWLER:
        yield from _of_curves_and_utilities(column)
    unrated = not definition.sized and column.process.layout.has_trays
    if shell.sized_by == "f_factor" and unrated and column.flooding > 1:
        yield (
            f"The diameter of {shell.diameter_m:.3g} m follows from an F-factor of {shell.f_factor:.3g}, and sieve "
            f"trays would flood in it, at {100 * column.flooding:.0f} % of flood. So the cost is too low. "
            "Give trays.type to size it by flooding, or a lower sizing.f_factor."
        )
