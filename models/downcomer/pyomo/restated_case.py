"""The case that a column in a larger model amounts to, at the present values of its variables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import value

from downcomer.case.load import load_case
from downcomer.case.schema import FREE
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.equations.column import STEAM
from downcomer.equations.network import Place
from downcomer.equations.specs import Spec
from downcomer.equations.stream import Stream
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.pyomo.assembly import Wiring, stream_of
from downcomer.pyomo.outline import Outline, name_of
from downcomer.pyomo.quantities import MOLAR_FLOW, as_text, plain
from downcomer.pyomo.variables import possible_specs
from downcomer.thermo.flash import Flash, NoSuchState
from downcomer.thermo.protocol import latent_heat
from downcomer.trays.contact import FIT, USUAL_EFFICIENCY

_ABSENT = 1e-15
"""A smaller mole fraction in a feed is rounding error."""
_SAME_ENTHALPY = 1e-3
"""J/mol."""


def _supply(state: Block, names: tuple[str, ...], port: str) -> Stream:
    """In numbers."""
    given = stream_of(state, names)
    z, (flow, h, T, P) = (
        np.array(list(map(value, given.z))),
        (float(value(each)) for each in (given.flow, given.h, given.T, given.P)),
    )
    if abs((total := float(z.sum())) - 1) > 1e-3:
        raise CaseError(f"{port}.mole_frac_comp: the fractions add up to {total:.5g}; fix them all, to a sum of 1")
    return Stream(flow * total, (np.where(z > _ABSENT, z, 0.0) / total).tolist(), h / total, T, P)


def _with_efficiency(entry: Any, fitted: float) -> Any:
    if isinstance(entry, dict):
        return {key: _with_efficiency(each, fitted) for key, each in entry.items()}
    if isinstance(entry, list):
        return [_with_efficiency(each, fitted) for each in entry]
    return fitted if entry == FIT else entry


class RestatedCase:
    def __init__(self, column: Block) -> None:
        self.column = column
        self.wiring: Wiring = column.wiring
        self.outline: Outline = self.wiring.outline
        self.names = self.outline.fluid.names
        ports = self.outline.inlet_ports
        self.supplies = {n: _supply(state, self.names, ports[n]) for n, state in self.wiring.inlets.items()}
        self.steam_is_a_spec = STEAM in self.supplies and not self.outline.sketch.has_reboiler
        fitted = column.component("fitted_efficiency")
        self.fitting = fitted is not None and not fitted[None].fixed

    @property
    def freedom(self) -> int:
        """Of the column, once its inlets, its pressure and its side streams are given."""
        return int(self.outline.sketch.refluxed) + self.outline.sketch.heated

    @property
    def open_inputs(self) -> list[str]:
        """The side draws with no fixed flow, and a distillate with no fixed vapor fraction. Specs may set those."""
        found = [f"side_draws.{k}" for k, _ in enumerate(self.outline.case.side_draws, 1) if not self._has_flow(k)]
        split = self.column.component("distillate_vapor_fraction")
        return found + ["distillate"] * (split is not None and not split.fixed)

    def takes(self, specs: Sequence[Spec]) -> bool:
        """Whether so many define the column, with the open inputs left free or at their present values."""
        return len(specs) - self.freedom - self.fitting in (0, len(self.open_inputs))

    @property
    def feed_flow(self) -> float:
        return sum(supply.flow for number, supply in self.supplies.items() if number != STEAM)

    def _fixed_on_port(self, spec: Spec) -> float | None:
        if (state := self.wiring.products.get(spec.place)) is None:
            return None
        if spec.quantity == "flow" and state.flow_mol.is_fixed():
            return float(value(plain(state.flow_mol, MOLAR_FLOW)))
        fraction = (
            state.mole_frac_comp[spec.name] if spec.quantity == "mole_fraction" and spec.name in self.names else None
        )
        return float(value(fraction)) if fraction is not None and fraction.is_fixed() else None

    def fixed_specs(self) -> list[Spec]:
        found = []
        for spec in possible_specs(self.outline):
            name, index = name_of(spec)
            variable = self.column.component(name)[index]
            if (target := variable.value if variable.fixed else self._fixed_on_port(spec)) is not None:
                found.append(replace(spec, target=float(target)))
        if self.steam_is_a_spec and self.wiring.inlets[STEAM].flow_mol.is_fixed():
            found.insert(0, Spec.of("steam_flow", self.supplies[STEAM].flow))
        return found

    def _text(self, name: str, index: Any, symbol: str) -> Any:
        return as_text(self.column.component(name)[index].value, symbol)

    def _is_fixed(self, name: str, index: Any = None) -> bool:
        return bool(self.column.component(name)[index].fixed)

    def _has_flow(self, draw: int) -> bool:
        on_port = self._fixed_on_port(Spec(f"side_draws.{draw}", "flow")) is not None
        return on_port or self._is_fixed("side_draw_flow", draw) or self._is_fixed("side_draw_mass_flow", draw)

    def _flow(self, stem: str, number: int) -> Any:
        if self._is_fixed(f"{stem}_mass_flow", number):
            return self._text(f"{stem}_mass_flow", number, "kg/s")
        on_port = self._fixed_on_port(Spec(f"{stem}s.{number}", "flow"))
        return self._text(f"{stem}_flow", number, "mol/s") if on_port is None else as_text(on_port, "mol/s")

    def _feed(self, tray: int, supply: Stream) -> dict[str, Any]:
        """By its temperature, unless that gives another enthalpy, as it may for a pure component that boils."""
        feed = {
            "tray": tray,
            "flow": f"{supply.flow!r} mol/s",
            "mole_fractions": {name: z for name, z in zip(self.names, supply.z, strict=True) if z},
            "pressure": f"{supply.P!r} Pa",
        }
        flash = Flash(self.outline.fluid.numeric(self.names)[1], supply.P, supply.z)
        try:
            for saturated in () if flash.gassy else (flash.bubble, flash.dew):
                if abs(saturated.enthalpy - supply.h) < _SAME_ENTHALPY:
                    return feed | {"vapor_fraction": saturated.vapor_fraction}
            if abs(flash.at_temperature(supply.T).enthalpy - supply.h) > _SAME_ENTHALPY and not flash.gassy:
                return feed | {"q": (flash.dew.enthalpy - supply.h) / (flash.dew.enthalpy - flash.bubble.enthalpy)}
        except NoSuchState:
            pass  # the plan meets the same state, and says which feed has it
        return feed | {"temperature": f"{supply.T!r} K"}

    def _options(self, options: dict[str, Any]) -> dict[str, Any]:
        sketch, column = self.outline.sketch, self.column
        options = {key: entry for key, entry in options.items() if not key.startswith("reflux_")}
        options["pressure"] = self._text("pressure", None, "Pa")
        if not sketch.computed_drops:
            options["tray_pressure_drop"] = self._text("tray_pressure_drop", None, "Pa")
        if sketch.has_total_condenser:
            by_temperature = self._is_fixed("reflux_temperature") and not self._is_fixed("reflux_subcooling")
            if by_temperature or column.reflux_subcooling.value > 1e-9:
                key = "reflux_temperature" if by_temperature else "reflux_subcooling"
                options[key] = self._text(key, None, "K")
        if "distillate_vapor_fraction" in options:
            options["distillate_vapor_fraction"] = min(max(column.distillate_vapor_fraction.value, 0.0), 1.0)
        if "heat_loss" in options:
            lost = max(column.heat_loss.value, 0.0)
            by_tray = [lost * column.mesh.stage[n + 1].heat_loss_share.value for n in range(sketch.trays)]
            options["heat_loss"] = as_text(by_tray if isinstance(options["heat_loss"], list) else lost, "W")
        if (variable := column.component("efficiency")) is not None:
            given = {n: float(each.value) for n, each in variable.items()}
            first, uniform = next(iter(given.values())), len(set(given.values())) == 1
            options["efficiency"] = first if uniform else [given.get(n + 1, first) for n in range(sketch.trays)]
        return options

    def _tables(self) -> dict[str, Any]:
        case = self.outline.case
        tables = {key: table for key, table in case.to_mapping().items() if key != "optimize"}
        tables["column"] = self._options(tables["column"])
        tables["feeds"] = [
            self._feed(tray, self.supplies[Place("feed", n)]) for n, tray in enumerate(case.feed_trays, 1)
        ]
        for feed, given in zip(tables["feeds"], case.feeds, strict=True):
            feed |= {"supply_temperature": f"{given.supply_temperature!r} K"} if given.supply_temperature else {}
        if steam := self.supplies.get(STEAM):
            tables["steam"] = {"pressure": f"{steam.P!r} Pa", "temperature": f"{steam.T!r} K"}
            tables["steam"] |= {} if self.steam_is_a_spec else {"flow": f"{steam.flow!r} mol/s"}
        tables["side_draws"] = [
            {"tray": draw.tray, "phase": draw.phase, "flow": self._flow("side_draw", number)}
            for number, draw in enumerate(case.side_draws, 1)
        ]
        heated = sorted({side.tray for side in case.side_duties})
        tables["side_duties"] = [{"tray": tray, "duty": self._text("side_duty", tray, "W")} for tray in heated]
        for number, loop in enumerate(tables.get("pumparounds", ()), 1):
            loop.pop("duty", loop.pop("return_temperature", None))
            loop["flow"] = self._flow("pumparound", number)
            if self._is_fixed("pumparound_temperature", number):
                loop["return_temperature"] = self._text("pumparound_temperature", number, "K")
            else:
                loop["duty"] = self._text("pumparound_duty", number, "W")
        return tables

    def definition(self, specs: Sequence[Spec], pressures: Mapping[int, float] | None = None) -> ColumnDefinition:
        """Specs beyond `freedom` set the open inputs, and fit the efficiency. Raises what `simulate` would."""
        tables, sketch = self._tables(), self.outline.sketch
        tables["specs"] = {"reflux_ratio": 0} if sketch.has_condenser and not sketch.refluxed else {}
        by_place = {f"side_draws.{number}": draw for number, draw in enumerate(tables["side_draws"], 1)}
        by_place["steam"] = tables.get("steam")
        for place in self.open_inputs if len(specs) > self.freedom + self.fitting else ():
            if place in by_place:
                del by_place[place]["flow"]
            else:
                tables["column"]["distillate_vapor_fraction"] = FREE
        for spec in specs:
            table, key = (
                (by_place[spec.place], spec.quantity) if spec.place in by_place else (tables["specs"], spec.key)
            )
            target, detail = as_text(spec.target, spec.unit), spec.name or spec.tray
            table[key] = table.get(key, {}) | {str(detail): target} if detail else target
        if sketch.fitting and not (self.fitting and self.takes(specs)):
            fitted = self.column.fitted_efficiency[None].value or USUAL_EFFICIENCY
            tables |= {key: _with_efficiency(tables[key], fitted) for key in ("column", "sections") if key in tables}
        return self.adopted(define_column(load_case(tables)[0], pressures))

    def adopted(self, definition: ColumnDefinition) -> ColumnDefinition:
        """The definition on the model's own thermodynamics, and with the steam just as it is supplied."""
        definition = self.outline.fluid.adopt(definition)
        if (steam := definition.steam) is None:
            return definition
        supply, mixture, thermo = self.supplies[STEAM], definition.mixture, definition.thermo
        z = [supply.z[self.names.index(name)] for name in mixture.names]
        if (water := float(np.dot(z, mixture.pure_water))) < 0.999:
            raise CaseError(f"steam.mole_frac_comp: it is {water:.4g} water; let any other vapor in as a feed")
        if steam.stream.h - supply.h > 0.01 * latent_heat(thermo, supply.T, supply.P, mixture.pure_water):
            raise CaseError(f"steam.temperature: at {supply.T:.6g} K it is partly liquid; raise it")
        state = replace(steam.supplied, temperature=supply.T, enthalpy=supply.h, y=z)
        stream = Stream(steam.stream.flow, z, supply.h)
        return replace(definition, steam=replace(steam, stream=stream, supplied=state, entering=state))
