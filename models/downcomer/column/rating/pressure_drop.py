"""The pressure that the trays lose, where a result leaves it out."""

from collections.abc import Iterable, Iterator

from downcomer import shown
from downcomer.trays.contact import Contact

_TRAY_DROP, _BED_DROP = 700.0, 100.0
"""Rules of thumb, in Pa: for a tray, and for a meter of structured packing."""
_LARGE_SHARE = 0.45
"""Of the top's pressure. A liquid then boils some 10 K hotter."""
FAR_BELOW = 0.25
"""A stated drop below this share of the trays' own counts as none."""


def usual_drop(contacts: Iterable[Contact]) -> float:
    """A vortex packing, whose height is not known, counts for nothing."""
    return sum(_BED_DROP * (contact.bed_height or 0.0) if contact.packed else _TRAY_DROP for contact in contacts)


def left_out_drop(pressure: float, lost: float, counted: float, why: str, fix: str) -> Iterator[str]:
    """`lost` and `counted` are over the whole column: its real drop, and that in the result."""
    if lost - counted > _LARGE_SHARE * pressure:
        yield (
            f"{why}, and the column would lose about {lost / 1e5:.2g} bar, against {shown.pressure(pressure)} at its "
            f"top. Its bottom would be at {(pressure + lost) / 1e5:.2g} bar and hotter, and the separation would "
            f"differ. {fix}"
        )
