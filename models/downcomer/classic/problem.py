"""A case as the shortcut methods see it: one pressure, free trays, and specs that fix the products and the reflux."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from downcomer import shown
from downcomer.case.schema import Case, Specs
from downcomer.case.shortcut_options import FUG, MCCABE_THIELE, ShortcutOptions
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.diagnose.physical_limits import supercritical
from downcomer.column.mixture import mixture_of
from downcomer.equations.specs import Spec
from downcomer.errors import CaseError, InfeasibleError
from downcomer.thermo.flash import NoSuchState, State, flash_of
from downcomer.trays.contact import FIT, murphree_equivalent

INTERNAL = "internal_reflux_ratio"
"""The key of a spec that only these methods use."""


@dataclass(frozen=True)
class ShortcutProblem:
    case: Case
    definition: ColumnDefinition
    """Its trays mean nothing."""
    products: tuple[Spec, ...] = ()
    drive: Spec | None = None
    """The spec that sets the reflux, where the products leave it free."""

    @property
    def options(self) -> ShortcutOptions:
        return self.case.shortcut or ShortcutOptions()

    @property
    def pressure(self) -> float:
        return self.case.column.pressure

    @property
    def is_binary(self) -> bool:
        return len(self.definition.mixture.names) == 2

    @property
    def partial_condenser(self) -> bool:
        return self.case.column.condenser == "partial"

    @property
    def side_trays(self) -> dict[str, int]:
        """The tray of each side draw and side duty, by its path."""
        draws = {f"side_draws.{n}": each.tray for n, each in enumerate(self.case.side_draws, 1)}
        return draws | {f"side_duties.{n}": each.tray for n, each in enumerate(self.case.side_duties, 1)}

    @property
    def method(self) -> str:
        return self.options.method or (MCCABE_THIELE if self.is_binary else FUG)

    def check_method(self, method: str) -> None:
        """Refuse a column of a form that the method does not have."""
        definition = self.definition
        if method != FUG:
            if not self.is_binary:
                raise CaseError(
                    f'shortcut.method: "{method}" is for two components, and {len(definition.mixture.names)} are fed; '
                    f'leave it out to use "{FUG}"'
                )
            return
        fix = f'use "{MCCABE_THIELE}"' if self.is_binary else "run `downcomer simulate` with no reflux_factor"
        for name in ("side_draws", "side_duties"):
            if getattr(self.case, name):
                raise CaseError(f'{name}: the shortcut method "{FUG}" has none; drop them, or {fix}')
        if not (definition.has_condenser and definition.heated):
            key = "reboiler" if definition.has_condenser else "condenser"
            raise CaseError(f'column.{key}: the shortcut method "{FUG}" needs one; give the column a {key}, or {fix}')

    @cached_property
    def q(self) -> list[float]:
        """By feed, the liquid that it adds to the downflow, per mole of itself."""
        found = []
        for given, feed in zip(self.case.feeds, self.definition.feeds, strict=True):
            flash = flash_of(self.definition.thermo, self.pressure, feed.stream.z)
            if given.q is not None and given.pressure is None:
                found.append(given.q)
            elif feed.subcooling or (feed.superheat and not flash.gassy):
                found.append((flash.dew.enthalpy - feed.stream.h) / (flash.dew.enthalpy - flash.bubble.enthalpy))
            else:
                found.append(1 - feed.entering.vapor_fraction)
        return found

    @cached_property
    def steam_vapor(self) -> float:
        """The vapor that a mole of steam sends up under constant molar overflow: 1, unless it is superheated."""
        if (steam := self.definition.steam) is None:
            return 1.0
        flash = flash_of(self.definition.thermo, steam.supplied.pressure, steam.stream.z)
        return float(steam.stream.h - flash.bubble.enthalpy) / (flash.dew.enthalpy - flash.bubble.enthalpy)

    def reflux_temperature(self, boiling_point: float) -> float:
        column = self.case.column
        return column.reflux_temperature or boiling_point - (column.reflux_subcooling or 0.0)

    def reflux_cooling(self, x: Sequence[float], boiling_point: float) -> float:
        """The heat that would bring a mole of reflux to its boiling point."""
        if (T := self.reflux_temperature(boiling_point)) >= boiling_point:
            return 0.0
        if T <= 0:
            raise InfeasibleError(
                f"column.reflux_subcooling would take the reflux below absolute zero, for it boils at "
                f"{boiling_point:.0f} K. It is a difference; for a temperature, use reflux_temperature."
            )
        h, state = self.definition.thermo.liquid_enthalpy, (self.pressure, x, boiling_point)
        return float(h(boiling_point, *state) - h(T, *state))

    def saturated(self, z: Sequence[float], phase: str) -> State:
        """A liquid at its bubble point, or a vapor at its dew point."""
        flash = flash_of(self.definition.thermo, self.pressure, z)
        if phase == "liquid" and flash.gassy:
            raise InfeasibleError(
                f"At {shown.pressure(self.pressure)} a liquid product cannot hold its gas, however cold it is. "
                'Let the gas out with column.condenser = "partial", and leave enough distillate to carry it.'
            )
        try:
            state = flash.bubble if phase == "liquid" else flash.dew
        except NoSuchState:
            state = None
        if state is None or self.definition.thermo.supercritical(state.temperature, self.pressure, state.x):
            raise InfeasibleError(
                f"column.pressure is too high: at {shown.pressure(self.pressure)} a product would be at or past its "
                "critical point, where nothing condenses or boils. Lower it."
            )
        return state

    def murphree_efficiency(self, state: State, L: float, V: float, tray: int, stripping: bool) -> float:
        """Of the vapor, on a tray that is stepped off by itself and whose liquid boils at `state`."""
        contact = self.case.contact_at(tray, stripping)
        if contact.efficiency == FIT or contact.kind == "vaporization":
            what = '"fit"' if contact.efficiency == FIT else "a vaporization efficiency"
            raise CaseError(
                f"column.efficiency: {what} needs the whole column; run `downcomer simulate`, or give a number"
            )
        if contact.given and contact.kind == "murphree":
            return contact.given
        return murphree_equivalent(self.definition.lone_tray(state, L, V, contact), contact)

    def with_specs(self, *products: Spec, drive: Spec | None = None) -> "ShortcutProblem":
        return replace(self, products=products, drive=drive)


def problem_of(case: Case) -> ShortcutProblem:
    """With no specs yet."""
    mixture_of(case)  # it refuses a spec on a component that is not fed
    flat = case.with_column(tray_pressure_drop=0.0).with_design(case.column.trays or 1, (1,) * len(case.feeds))
    definition = define_column(flat.model_copy(update={"specs": Specs.model_construct()}))
    if len(definition.mixture.names) < 2:
        raise CaseError(
            f"feeds: they are pure {definition.mixture.names[0]}, with nothing to separate; add a component"
        )
    boiling = definition.boiling_feed
    if reason := supercritical(definition, "The feed", boiling.temperature, boiling.pressure, np.array(boiling.x)):
        raise InfeasibleError(reason)
    problem = ShortcutProblem(case, definition)
    problem.check_method(problem.method)
    return problem
