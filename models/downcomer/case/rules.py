"""The rules that tie one key of a case to another.

They read the raw tables and skip whatever value is unreadable, so that they report even when other keys are wrong.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from downcomer.case import values
from downcomer.case.schema import PLACED
from downcomer.case.study_options import is_fixed
from downcomer.case.tray_options import by_section
from downcomer.thermo.databank import WATER
from downcomer.trays.contact import FIT

_T = TypeVar("_T")

NO_FEEDS = "feeds: missing; add [[feeds]] with tray, flow, mole_fractions and temperature"


def readable(read: Callable[[Any], _T], raw: Any) -> _T | None:
    try:
        return read(raw)
    except ValueError:
        return None


@dataclass(frozen=True)
class Draft:
    """A case whose keys are normalized, and whose values may yet be wrong."""

    tables: dict[str, Any]
    components: dict[str, str | None]
    task: str
    """The command: simulate, optimize or shortcut."""

    @property
    def designing(self) -> bool:
        """Whether the trays are to be chosen."""
        stands = self.task == "optimize" and is_fixed(self.table("optimize").get("trays"))
        return self.task != "simulate" and not stands

    def table(self, name: str) -> dict[str, Any]:
        return dict(self.tables.get(name, {}))

    def entries(self, name: str) -> Iterator[tuple[str, dict[str, Any]]]:
        return ((f"{name}.{number}", entry) for number, entry in enumerate(self.tables.get(name, ()), 1))

    def word(self, table: str, key: str, default: str = "") -> str:
        return values.squeezed(values.show(self.table(table).get(key, default)).strip('"'))

    @property
    def fitting(self) -> bool:
        given = [part.get("efficiency") for part in (self.table("column"), *self.tables.get("sections", ()))]
        given += [entry for each in given if isinstance(each, Mapping) for entry in each.values()]
        return self.task == "simulate" and any(isinstance(each, str) and values.squeezed(each) == FIT for each in given)

    @property
    def condenser(self) -> str:
        return self.word("column", "condenser", "total")

    @property
    def reboiler(self) -> str:
        return self.word("column", "reboiler", "partial")


def _one_of(path: str, table: dict[str, Any], *keys: str) -> Iterator[str]:
    given = [key for key in keys if key in table]
    if not given:
        yield f"{path}: give one of {', '.join(keys)}"
    elif len(given) > 1:
        yield f"{path}: {' and '.join(given)} say the same thing twice; keep one"


def _column(draft: Draft) -> Iterator[str]:
    column = draft.table("column")
    cooling = [key for key in ("reflux_subcooling", "reflux_temperature") if key in column]
    if cooling:
        yield from _one_of("column", column, *cooling)
        no_cooling = readable(values.temperature_difference, column.get("reflux_subcooling")) == 0
        if draft.condenser in ("partial", "none") and not no_cooling:
            yield f'column.{cooling[0]}: only a total condenser sub-cools; drop it, or set condenser = "total"'
    if "distillate_vapor_fraction" in column and draft.condenser in ("total", "none"):
        yield 'column.distillate_vapor_fraction: it needs a partial condenser; drop it, or set condenser = "partial"'
    if isinstance(losses := column.get("heat_loss"), list | tuple):
        if draft.designing:
            yield "column.heat_loss: a list by tray cannot follow a changing tray count; give the total"
        elif (trays := readable(values.tray, column.get("trays"))) and trays != len(losses):
            yield f"column.heat_loss: the list has {len(losses)} values for {trays} trays; give one for each tray"
    if "trays" not in column and "column" in draft.tables and not draft.designing:
        yield "column.trays: missing; give the number of trays, or let `downcomer optimize` choose it"


def _tray_numbers(draft: Draft) -> Iterator[str]:
    placed = [(f"{path}.tray", entry.get("tray")) for name in PLACED for path, entry in draft.entries(name)]
    placed += [(f"{path}.draw_tray", entry.get("draw_tray")) for path, entry in draft.entries("pumparounds")]
    for name in ("specs", "total_reflux"):
        temperatures = readable(values.tray_temperatures, draft.table(name).get("tray_temperature")) or {}
        placed += [(f"{name}.tray_temperature", tray) for tray in temperatures]
    if draft.designing:
        limits = readable(values.tray_range, draft.table("optimize").get("trays"))
        last, source = limits and limits[1], "optimize.trays"
        placed = [(path, tray) for path, tray in placed if not path.startswith("feeds")]
    else:
        last, source = readable(values.tray, draft.table("column").get("trays")), "column.trays"
    for path, raw in placed:
        if last and (tray := readable(values.tray, raw)) and tray > last:
            yield f"{path}: there is no tray {tray}, since {source} ends at {last}; give 1 (the top) to {last}"


def _feeds(draft: Draft) -> Iterator[str]:
    if not draft.tables.get("feeds") and "total_reflux" not in draft.tables:
        yield "feeds: the list is empty; add a [[feeds]] table" if "feeds" in draft.tables else NO_FEEDS
    for path, feed in draft.entries("feeds"):
        yield from _one_of(path, feed, "mole_fractions", "mass_fractions")
        yield from _one_of(path, feed, "temperature", "vapor_fraction", "q")
        if "tray" not in feed and not draft.designing:
            yield f"{path}.tray: missing; give the tray that it enters, counted from 1 at the top"


def _pumparounds(draft: Draft) -> Iterator[str]:
    for path, entry in draft.entries("pumparounds"):
        yield from _one_of(path, entry, "duty", "return_temperature")
        drawn, returned = (readable(values.tray, entry.get(key)) for key in ("draw_tray", "return_tray"))
        if drawn and returned and returned > drawn:
            yield f"{path}.return_tray: the liquid is pumped up, and trays count from the top; give {drawn} or less"
        if draft.task == "shortcut":
            yield f"{path}: the shortcut methods have none; drop it, or run `downcomer simulate`"


def _steam(draft: Draft) -> Iterator[str]:
    if "steam" not in draft.tables:
        return
    if draft.components and all(cas and cas != WATER for cas in draft.components.values()):
        yield 'components: live steam is water, so add "water" to the list'
    if draft.reboiler == "partial" and "flow" not in draft.table("steam"):
        yield 'steam.flow: with a reboiler as well, the steam needs a flow; give one, or set column.reboiler = "none"'


def _total_reflux(draft: Draft) -> Iterator[str]:
    if "total_reflux" not in draft.tables:
        return
    yield from _one_of("total_reflux", draft.table("total_reflux"), "bottoms_mole_fractions", "bottoms_mass_fractions")
    yield from _one_of("total_reflux", draft.table("total_reflux"), "reboiler_duty", "reflux_flow")
    for name in ("feeds", "steam", "side_draws", "specs"):
        if draft.tables.get(name) or (name == "steam" and name in draft.tables):
            yield f"{name}: a column at total reflux has none; drop it, or drop [total_reflux]"
    for part, needed in (("condenser", "total"), ("reboiler", "partial")):
        if getattr(draft, part) != needed:
            yield f'column.{part}: a column at total reflux has a {needed} one; set it to "{needed}", or leave it out'
    if draft.task == "optimize" and not draft.table("optimize").get("limits"):
        yield 'total_reflux: a design needs a bound to keep, as in distillate_mole_fraction = { benzene = ">= 0.99" }'
    objective = draft.table("optimize").get("objective", "")
    if any(word in values.squeezed(str(objective)) for word in ("n(r+1)", "refluxratio")):
        yield 'optimize.objective: at total reflux the reflux ratio is endless; use "tac", or { trays = 1 }'
    if by_section(draft.table("column").get("efficiency")):
        yield "column.efficiency: with no feed there is no stripping section; give one efficiency, or [[sections]]"


def broken_rules(draft: Draft) -> list[str]:
    rules = (_column, _feeds, _tray_numbers, _pumparounds, _steam, _total_reflux)
    return [problem for rule in rules for problem in rule(draft)]
