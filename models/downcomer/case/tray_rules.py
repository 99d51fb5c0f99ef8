"""The rules that tie efficiency, packing and the trays' geometry to each other."""

from collections.abc import Iterator
from itertools import combinations

from downcomer.case.schema import COMPUTED, Case, ColumnOptions
from downcomer.case.tray_options import Section, by_section
from downcomer.trays.contact import FIT
from downcomer.trays.geometry import TYPES

_WITH_WEIR = TYPES[:3]
USED_BY = {
    **dict.fromkeys(("passes", "downcomer_area", "downcomer_clearance", "weir_height"), _WITH_WEIR),
    "hole_diameter": ("sieve", "dual-flow"),
    "thickness": ("sieve", "valve", "dual-flow"),
    "valve_diameter": ("valve",),
}


def _parts(case: Case) -> Iterator[tuple[str, ColumnOptions | Section, int | None]]:
    """Each with its path and its number of trays."""
    yield "column", case.column, case.column.trays
    for number, section in enumerate(case.sections or (), 1):
        yield f"sections.{number}", section, section.trays[1] - section.trays[0] + 1


def _efficiencies(case: Case, task: str) -> Iterator[str]:
    for path, part, trays in _parts(case):
        given = part.efficiency
        if isinstance(given, tuple) and task == "optimize":
            yield f"{path}.efficiency: a list by tray cannot follow a changing tray count; give one number to optimize"
        elif isinstance(given, tuple) and trays and len(given) != trays:
            yield f"{path}.efficiency: the list has {len(given)} values for {trays} trays; give one for each tray"
        if isinstance(part, Section) and given is None and part.hetp is None:
            yield f"{path}: give its efficiency, or the hetp of its packing"
        for entry in given.values() if isinstance(given, dict) and by_section(given) else [given]:
            if isinstance(entry, dict):
                lacking = [name for name in case.components if name not in entry]
                if len(lacking) > (part.efficiency_type != "vaporization"):
                    yield f"{path}.efficiency: it lacks {', '.join(lacking)}; give one for every component"
            elif entry == FIT and task != "simulate":
                yield f'{path}.efficiency: "fit" rates a column that exists; run `downcomer simulate`, or give a number'
            elif isinstance(entry, str) and entry != FIT and part.efficiency_type not in (None, "murphree"):
                yield f'{path}.efficiency_type: "{entry}" predicts the Murphree vapor efficiency; drop this key'


def _packing(case: Case, task: str) -> Iterator[str]:
    for path, part, trays in _parts(case):
        if part.hetp is None:
            if part.packed_height is not None:
                yield f'{path}.hetp: missing; a packed_height needs it, as in hetp = "0.5 m"'
            continue
        if part.efficiency not in (None, 1.0) or part.efficiency_type:
            yield f"{path}.hetp: it takes the place of an efficiency; keep one"
        if part.packed_height and task != "simulate":
            yield f"{path}.packed_height: `{task}` chooses it; drop this key"
        elif part.packed_height and trays and (stages := part.packed_height / part.hetp) > trays * (1 + 1e-9):
            yield (
                f"{path}.trays: the bed holds {stages:.4g} theoretical stages and is cut into {trays} segments; "
                "give at least one for each stage"
            )


def _sections(case: Case, task: str) -> Iterator[str]:
    sections = list(enumerate(case.sections or (), 1))
    if sections and task != "simulate":
        yield (
            "sections: tray numbers cannot follow a changing tray count; "
            "give column.efficiency as in { rectifying = 0.7, stripping = 0.55 }"
        )
        return
    for number, section in sections:
        if case.column.trays and section.trays[1] > case.column.trays:
            yield f"sections.{number}.trays: there is no tray {section.trays[1]}; the last is {case.column.trays}"
    for (a, first), (b, second) in combinations(sections, 2):
        if first.trays[0] <= second.trays[1] and second.trays[0] <= first.trays[1]:
            yield f"sections.{b}.trays: they overlap those of sections.{a}; give each tray to one section"


def _geometry(case: Case, task: str) -> Iterator[str]:
    given, kind = case.tray_options, case.tray_type
    packed = any(part.hetp for _, part, _ in _parts(case)) or "vortex" in case.laws
    if case.column.tray_pressure_drop == COMPUTED and packed:
        yield 'column.tray_pressure_drop: that of packing is not computed; give one for each segment, as in "0.1 kPa"'
    if "aiche" in case.laws and kind == "dual-flow":
        yield 'trays.type: "aiche" needs liquid that crosses the tray; for dual-flow trays use "interfacial-area"'
    if given is None:
        return
    if given.diameter and given.flooding:
        yield "trays.flooding: it sizes the diameter, which is given; keep one"
    if case.sizing and (key := "diameter" if given.diameter else "flooding" if given.flooding else None):
        yield f"trays.{key}: sizing.f_factor sets the diameter too; keep one"
    for key, types in USED_BY.items():
        if getattr(given, key) is not None and kind and kind not in types:
            yield f"trays.{key}: {kind} trays do not have it; drop it, or set trays.type"
    if given.cell_width and "vortex" not in case.laws:
        yield 'trays.cell_width: only efficiency = "vortex" uses it; drop it'


def broken_tray_rules(case: Case, task: str) -> list[str]:
    return [problem for rule in (_efficiencies, _packing, _sections, _geometry) for problem in rule(case, task)]
