"""What is settled when a column is built: its trays and its parts, and the values that it starts with."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

from downcomer.case.load import load_case
from downcomer.case.rules import Draft
from downcomer.case.schema import DRAW_SPECS, FREE, Case
from downcomer.case.values import Flow
from downcomer.column.definition import ColumnDefinition, define_column, geometry_of
from downcomer.column.inlets import Inlet
from downcomer.column.mixture import Mixture
from downcomer.column.specs import list_specs
from downcomer.column.topology import topology_of
from downcomer.equations.column import STEAM, Topology
from downcomer.equations.network import Place
from downcomer.equations.specs import Spec
from downcomer.equations.stream import Stream
from downcomer.errors import CaseError
from downcomer.pyomo.fluid import Fluid
from downcomer.pyomo.quantities import as_text
from downcomer.studies.tasks import simulated
from downcomer.thermo.flash import State

Name: TypeAlias = tuple[str, Any]
"""Of one of the column's variables, with its index."""

_SYMBOLS = {"tray_pressure_drop": "Pa", "flow": "mol/s", "duty": "W", "heat_loss": "W"}
_SYMBOLS |= dict.fromkeys(("reflux_subcooling", "reflux_temperature", "return_temperature"), "K")
_LISTS = {"side_draws": {"flow": "1 mol/s"}, "side_duties": {"duty": "1 W"}, "pumparounds": {"flow": "1 mol/s"}}
"""With stand-ins for what may be left to be fixed later."""


@dataclass(frozen=True)
class Outline:
    fluid: Fluid
    sketch: ColumnDefinition
    """Only its structure counts. Its feeds, flows, duties and specs may be stand-ins."""
    given: Mapping[Name, float]
    definition: ColumnDefinition | None = None
    """Where the column is that of a case, and its inlets are given too."""
    warnings: Sequence[str] = field(default_factory=list)

    @property
    def case(self) -> Case:
        return self.sketch.case

    @cached_property
    def topology(self) -> Topology:
        return topology_of(self.sketch, fixed_streams=False)

    @property
    def inlet_ports(self) -> dict[Place, str]:
        feeds = _numbered("feed", len(self.case.feeds))
        return {Place("feed", k): name for k, name in feeds.items()} | ({STEAM: "steam"} if self.case.steam else {})

    @property
    def product_ports(self) -> dict[str, str]:
        mixed = self.case.column.distillate_vapor_fraction is not None
        ends = {name: name for name in ("distillate", *("distillate_vapor", "distillate_liquid") * mixed, "bottoms")}
        return ends | {f"side_draws.{k}": name for k, name in _numbered("side_draw", len(self.case.side_draws)).items()}

    @property
    def plain_efficiency(self) -> bool:
        """Whether each tray's is one number, and so a variable."""
        contacts = self.sketch.contacts
        return not self.case.sections and all(isinstance(c.efficiency, float) and not c.packed for c in contacts)


def _numbered(stem: str, count: int) -> dict[int, str]:
    return {number: stem if count == 1 else f"{stem}_{number}" for number in range(1, count + 1)}


def name_of(spec: Spec) -> Name:
    if spec.place.startswith("side_draws."):
        return f"side_draw_{spec.quantity}", (int(spec.place.partition(".")[2]), spec.name)
    return f"{spec.place}_{spec.quantity}", spec.name or spec.tray


def _flow(stem: str, number: int, flow: Flow) -> dict[Name, float]:
    return {(f"{stem}_mass_flow" if flow.by_mass else f"{stem}_flow", number): flow.value}


def _settings(case: Case) -> dict[Name, float]:
    options, found = case.column, dict[Name, float]()
    if isinstance(options.tray_pressure_drop, float):
        found["tray_pressure_drop", None] = options.tray_pressure_drop
    if options.reflux_temperature is not None:
        found["reflux_temperature", None] = options.reflux_temperature
    elif options.condenser == "total":
        found["reflux_subcooling", None] = options.reflux_subcooling or 0.0
    if isinstance(options.distillate_vapor_fraction, float):
        found["distillate_vapor_fraction", None] = options.distillate_vapor_fraction
    if (lost := options.heat_loss) is not None:
        found["heat_loss", None] = sum(lost) if isinstance(lost, tuple) else lost
    for number, draw in enumerate(case.side_draws, 1):
        found |= _flow("side_draw", number, draw.flow) if draw.flow else {}
    for side in case.side_duties:
        found["side_duty", side.tray] = found.get(("side_duty", side.tray), 0.0) + side.duty
    for number, loop in enumerate(case.pumparounds or (), 1):
        found |= _flow("pumparound", number, loop.flow)
        cooling = {"pumparound_duty": loop.duty, "pumparound_temperature": loop.return_temperature}
        found |= {(name, number): amount for name, amount in cooling.items() if amount is not None}
    return found


def _sketch(case: Case, fluid: Fluid, refluxed: bool, first_wet_tray: int) -> ColumnDefinition:
    """For all the components, and for feeds in any state but those on dry trays."""
    even = [1 / len(fluid.names)] * len(fluid.names)

    def inlet(tray: int, vapor_fraction: float) -> Inlet:
        state = State(300.0, fluid.pressure, vapor_fraction, 0.0, even, even)
        return Inlet(tray, Stream(1.0, even), state, state, 0.0)

    feeds = tuple(inlet(tray, 1.0 if tray < first_wet_tray else 0.5) for tray in case.feed_trays)
    mixture = Mixture(fluid.names, fluid.symbolic.components, tuple(feed.stream for feed in feeds))
    steam = inlet(case.trays, 1.0) if case.steam else None
    return ColumnDefinition(
        case, mixture, fluid.basis, fluid.symbolic, feeds, steam, (), refluxed, geometry_of(case), {}
    )


def definition_of_case(source: object) -> tuple[ColumnDefinition, list[str]]:
    """Some of it shows only in the solved column: the pressures on its feed trays, and the reflux at a factor."""
    case, warnings = load_case(source)
    if case.total_reflux:
        raise CaseError("total_reflux: such a column has no streams to connect; run `downcomer simulate` on it")
    if case.specs.reflux_factor is None and not (definition := define_column(case)).computed_drops:
        return definition, warnings
    return simulated(case).profile.definition, warnings


def outline_of_case(source: object, fluid: Fluid | None = None) -> Outline:
    """`fluid` takes the place of the case's own [thermo]."""
    definition, warnings = definition_of_case(source)
    case, fluid = definition.case, fluid or Fluid.of_definition(definition)
    if set(case.components) != set(fluid.names):
        raise CaseError(
            f"components: the case has {', '.join(case.components)} and the property package has "
            f"{', '.join(fluid.names)}; give both the same names"
        )
    definition = fluid.adopt(definition)
    case = case.model_copy(update={"components": fluid.names, "thermo": fluid.chemistry.thermo})
    given = _settings(case) | {("pressure", None): case.column.pressure}
    given |= {name_of(spec): spec.target for spec in definition.specs if spec.key != "steam_flow"}
    return Outline(
        fluid, _sketch(case, fluid, definition.refluxed, definition.first_wet_tray), given, definition, warnings
    )


def _with_units(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: as_text(entry, _SYMBOLS[key]) if key in _SYMBOLS else entry for key, entry in table.items()}


def _stand_in_specs(raw: dict[str, Any]) -> dict[str, Any]:
    draft = Draft(raw, {}, "simulate")
    wanted = {
        "reflux_ratio": draft.condenser != "none" and 1.0,
        "boilup_ratio": draft.reboiler != "none" and 1.0,
        "distillate_temperature": draft.word("column", "distillate_vapor_fraction") == FREE and "300 K",
        "tray_temperature": draft.fitting and {"1": "300 K"},
    }
    return {key: target for key, target in wanted.items() if target}


def _entries(key: str, given: Any) -> list[dict[str, Any]]:
    if not isinstance(given, list | tuple) or not all(isinstance(entry, Mapping) for entry in given):
        examples = {"pumparounds": {"draw_tray": 8, "return_tray": 6}, "sections": {"trays": [1, 5], "efficiency": 0.6}}
        raise CaseError(f"{key}: give a list of dictionaries, as in [{examples.get(key, {'tray': 6})}]")
    return list(map(_with_units, given))


def _in_own_words(problem: str) -> str:
    problem = re.sub(r"\bfeeds\.\d+\.tray\b", "feed_trays", problem)
    return re.sub(r"\bcolumn\.(?=\w)", "", re.sub(r"\btrays\.(?=\w)", "tray_options.", problem))


def outline_of_options(fluid: Fluid, options: Mapping[str, Any]) -> Outline:
    """`options` are the keys of [column], `feed_trays`, `steam`, `tray_options`, and the case's lists and [sizing]."""
    rest = dict(options)
    if "trays" not in rest or "feed_trays" not in rest:
        raise CaseError("trays, feed_trays: give both, as in trays=10, feed_trays=[5]; or give a case")
    feed = {"flow": "1 mol/s", "mole_fractions": {fluid.names[0]: 1.0}, "vapor_fraction": 0}
    trays = rest.pop("feed_trays")
    raw = fluid.chemistry.to_mapping()
    raw["feeds"] = [{"tray": tray, **feed} for tray in (trays if hasattr(trays, "__iter__") else [trays])]
    raw |= {"steam": {"flow": "1 mol/s"}} if rest.pop("steam", False) else {}
    raw |= {name: rest.pop(key) for key, name in (("tray_options", "trays"), ("sizing", "sizing")) if key in rest}
    lists = {key: _entries(key, rest.pop(key)) for key in (*_LISTS, "sections") if key in rest}
    open_values = set[Name]()
    for key, entries in lists.items():
        raw[key] = [entry if entry.keys() & DRAW_SPECS else _LISTS.get(key, {}) | entry for entry in entries]
    for number, entry in enumerate(lists.get("side_draws", ()), 1):
        open_values |= set() if "flow" in entry else {("side_draw_flow", number)}
    open_values |= {("side_duty", entry.get("tray")) for entry in lists.get("side_duties", ()) if "duty" not in entry}
    for number, entry in enumerate(lists.get("pumparounds", ()), 1):
        open_values |= set() if "flow" in entry else {("pumparound_flow", number)}
        if not entry.keys() & {"duty", "return_temperature"}:
            raw["pumparounds"][number - 1]["duty"] = "-1 W"
            open_values.add(("pumparound_duty", number))
    raw["column"] = _with_units(rest) | {"pressure": f"{fluid.pressure!r} Pa"}
    try:
        case, warnings = load_case(raw | {"specs": _stand_in_specs(raw)})
    except CaseError as error:
        raise CaseError(*map(_in_own_words, error.args)) from None
    given = {name: amount for name, amount in _settings(case).items() if name not in open_values}
    given |= {name_of(spec): spec.target for spec in list_specs(case, fluid.names) if "." in spec.place}
    return Outline(fluid, _sketch(case, fluid, case.column.condenser != "none", 1), given, warnings=warnings)
