"""A shortcut design as plain data. docs/shortcut.md lists the keys."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from downcomer.classic.construction import Construction
from downcomer.classic.drawing import Line, operating_lines, q_lines, staircase
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.results import ShortcutDesign, ShortcutStudy
from downcomer.classic.stepping import Staircase
from downcomer.equations.stream import Stream
from downcomer.report.basis import basis_record, heading
from downcomer.report.record import inlet_record, stream_record


def _figures(design: ShortcutDesign) -> dict[str, Any]:
    column = design.column
    return {
        "minimum_reflux_ratio": float(design.pinch.reflux),
        "minimum_stages": float(design.minimum_stages),
        "reflux_ratio": design.reflux_ratio,
        "theoretical_stages": design.theoretical_stages,
        "fractional_stages": float(design.fractional_stages),
        "feed_stage": design.feed_stages[0],
        "real_trays": design.real_trays,
        "condenser_duty_W": float(column.condenser_duty) + 0.0,
        "reboiler_duty_W": float(column.reboiler_duty) + 0.0,
        "steam_flow_mol_s": float(column.steam) + 0.0,
    }


def _line(points: Line) -> dict[str, list[float]]:
    return {"x": [float(x) for x, _ in points], "y": [float(y) for _, y in points]}


def _steps(stairs: Staircase) -> list[dict[str, float]]:
    return [{"x": float(step.x), "y": float(step.y), "efficiency": float(step.efficiency)} for step in stairs.steps]


def _diagram(problem: ShortcutProblem, drawn: Construction) -> dict[str, Any]:
    curve, operation, definition = drawn.lines.curve, drawn.operation, problem.definition
    x = np.sin(np.linspace(0, np.pi / 2, 101)) ** 2
    feeds = [(float(feed.stream.z[curve.light]), float(feed.stream.h)) for feed in definition.feeds]
    sections = [] if drawn.lines.constant_overflow else operation.sections[: None if definition.heated else -1]
    return {
        "component": definition.mixture.names[curve.light],
        "equilibrium": {
            "x": x.tolist(),
            "y": curve.y(x).tolist(),
            "temperature_K": curve.temperature(x).tolist(),
            "liquid_enthalpy_J_mol": curve.liquid_enthalpy(x).tolist(),
            "vapor_enthalpy_J_mol": curve.vapor_enthalpy(curve.y(x)).tolist(),
        },
        "x_distillate": operation.x_D,
        "x_bottoms": operation.x_W,
        "x_feeds": [z for z, _ in feeds],
        "operating_lines": [_line(line) for line in operating_lines(problem, drawn)],
        "q_lines": [_line(line) for line in q_lines(drawn)],
        "theoretical_staircase": _line(staircase(problem, drawn, drawn.theoretical)),
        "real_staircase": None if drawn.real is drawn.theoretical else _line(staircase(problem, drawn, drawn.real)),
        "theoretical_steps": _steps(drawn.theoretical),
        "real_steps": _steps(drawn.real),
        "poles": [
            {"x": float(each.light / each.moles), "enthalpy_J_mol": float(each.heat / each.moles)}
            for each in sections
            if each.moles
        ],
        "feed_points": [{"x": z, "enthalpy_J_mol": h} for z, h in feeds],
    }


def _streams(problem: ShortcutProblem, design: ShortcutDesign) -> dict[str, Any]:
    definition, column = problem.definition, design.column

    def product(stream: Stream, phase: str, cooled: bool = False) -> dict[str, Any]:
        T = problem.saturated(stream.z, phase).temperature
        T = problem.reflux_temperature(T) if cooled else T
        return stream_record(definition, Stream(float(stream.flow), stream.z, float(stream.h), T, problem.pressure))

    total = definition.has_total_condenser
    return {
        "feeds": [
            inlet_record(definition, feed, feed.stream.flow) | {"tray": tray}
            for feed, tray in zip(definition.feeds, design.feed_trays, strict=True)
        ],
        "steam": definition.steam
        and inlet_record(definition, definition.steam, float(column.steam)) | {"tray": design.real_trays},
        "distillate": product(column.distillate, "liquid" if total else "vapor", cooled=total),
        "bottoms": product(column.bottoms, "liquid"),
        "side_draws": [
            {"tray": draw.tray, "phase": draw.phase, **product(stream, draw.phase)}
            for draw, stream in zip(problem.case.side_draws, column.side_draws, strict=True)
        ],
    }


def shortcut_record(shortcut: ShortcutStudy, warnings: Sequence[str]) -> dict[str, Any]:
    """`warnings` are those that arose outside the design."""
    problem, design = shortcut.problem, shortcut.design
    case, definition, pinch, drawn = problem.case, problem.definition, design.pinch, design.construction
    internal, trays, hetp = float(design.internal_reflux_ratio), design.real_trays, case.column.hetp
    return {
        **heading(case, case.components),
        "method": design.method,
        **_figures(design),
        "internal_reflux_ratio": internal,
        "delta_reflux": internal - design.reflux_ratio
        if abs(internal - design.reflux_ratio) > 1e-12 * internal
        else 0.0,
        "reflux_factor": internal / pinch.reflux if pinch.reflux else None,
        "feed_stages": design.feed_stages,
        "feed_trays": design.feed_trays,
        "overall_efficiency": (design.theoretical_stages - definition.has_reboiler) / trays if trays else None,
        "packed_height_m": hetp and hetp * max(design.fractional_stages - definition.has_reboiler, 0.0),
        "q": [float(q) for q in (drawn.operation.q if drawn else problem.q)],
        "delta_feed": [float(delta) for delta in design.delta_feed],
        "internal_energy_saving": design.internal_energy_saving,
        "boilup_ratio": float(design.column.boilup_ratio) + 0.0,
        **_streams(problem, design),
        "pinch": {"kind": pinch.kind, "tangent": pinch.kind == "tangent", "x": pinch.x, "y": pinch.y},
        "dilute_end": asdict(drawn.dilute_end) if drawn and drawn.dilute_end else None,
        "keys": design.keys and asdict(design.keys),
        "methods": {name: _figures(each) for name, each in shortcut.methods.items()},
        "methods_left_out": shortcut.left_out,
        "diagram": drawn and _diagram(problem, drawn),
        "thermo": basis_record(definition.basis),
        "warnings": [*warnings, *shortcut.warnings],
        "case": case.with_thermo(model=definition.basis.model).to_mapping(),
    }
