"""McCabe-Thiele and Ponchon-Savarit: the reflux, and then the stages and the trays, of a binary column."""

import numpy as np

from downcomer import shown
from downcomer.case.shortcut_options import MCCABE_THIELE
from downcomer.classic.binary_balances import Balance, Operation, Trays
from downcomer.classic.construction import Construction
from downcomer.classic.dilute import dilute_end
from downcomer.classic.equilibrium_curve import EquilibriumCurve
from downcomer.classic.operating_lines import Lines
from downcomer.classic.pinch import margin, minimum_reflux, refusal
from downcomer.classic.problem import INTERNAL, ShortcutProblem
from downcomer.classic.reflux_limits import Pinch, TooLittleReflux, too_little_reflux
from downcomer.classic.results import ShortcutDesign, TrayLoad
from downcomer.classic.stepping import Staircase, Stepper, total_reflux_stages
from downcomer.equations.specs import Spec
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError


def held_specs(balance: Balance) -> tuple[Spec, ...]:
    """Those that stay as the reflux falls to its minimum. A rectifier holds only its distillate's purity."""
    problem, definition = balance.problem, balance.definition
    if definition.heated or not definition.has_condenser:
        return problem.products
    if purities := [spec for spec in problem.products if spec.is_purity and spec.place == "distillate"]:
        return (purities[0],)
    specs, light = [*problem.products, *filter(None, [problem.drive])], balance.curve.light
    if not (operation := balance.solve(specs)).possible:
        raise refusal(balance, operation, specs)
    return (Spec("distillate", "mole_fraction", operation.x_D, (light,), name=definition.mixture.names[light]),)


def _operate(balance: Balance) -> tuple[Pinch, Operation]:
    problem, drive = balance.problem, balance.problem.drive
    pinch = minimum_reflux(balance, held_specs(balance))
    if drive and drive.key == "reflux_factor":
        drive = Spec.of(INTERNAL, drive.target * pinch.reflux)
    return pinch, balance.solve([*problem.products, *filter(None, [drive])])


def _check(balance: Balance, pinch: Pinch, operation: Operation) -> None:
    problem, drive = balance.problem, balance.problem.drive
    starved = pinch.starves(operation.reflux)
    if drive and starved:
        at_minimum = balance.solve([*held_specs(balance), Spec.of(INTERNAL, pinch.reflux)]).column
        least = None if drive.key == "reflux_factor" else drive.level_in(at_minimum)
        raise too_little_reflux(problem, pinch, operation.reflux, least)
    if starved or margin(balance, operation)[0] <= 0:
        raise refusal(balance, operation, [*problem.products, *filter(None, [drive])])


def _stepper(balance: Balance, operation: Operation, real: bool) -> Stepper:
    def efficiency(tray: int, stripping: bool, x: float, L: float, V: float) -> float:
        return balance.problem.murphree_efficiency(balance.curve.boiling(x), L, V, tray, stripping)

    return Stepper(balance, operation, efficiency if real else None)


def _staircase(balance: Balance, operation: Operation, real: bool) -> Staircase:
    stepper = _stepper(balance, operation, real)
    return stepper.up() if balance.problem.options.stepping == "bottom-up" else stepper.down(on_trays=real)


def _side_trays(balance: Balance) -> Trays:
    """What the side streams' trays hold. The minimum moves with them, so they are found on a column that works."""
    numbers, (pinch, operation) = balance.problem.side_trays.values(), _operate(balance)
    try:
        _check(balance, pinch, operation)
    except TooLittleReflux:
        operation = balance.solve([*held_specs(balance), Spec.of(INTERNAL, 1.02 * pinch.reflux + 0.01)])
        if margin(balance, operation)[0] <= 0:
            raise
    steps = _stepper(balance, operation, real=True).down(on_trays=True, last=max(numbers)).steps
    return {n: (step.x, step.y) for n in numbers for step in [steps[min(n, len(steps)) - 1]]}


def _settled_balance(problem: ShortcutProblem, lines: Lines) -> Balance:
    """A side draw's composition is its tray's, and moves the balances that the trays are stepped on."""
    bare = Balance(problem, lines, {})
    if not problem.side_trays:
        return bare
    try:
        trays = _side_trays(bare)
    except InfeasibleError:  # the specs may need the draws
        z = problem.definition.mixture.total_feed.z[lines.curve.light]
        trays = dict.fromkeys(problem.side_trays.values(), (z, z))
    damping, last = 1.0, np.inf
    for _ in range(150):
        balance = Balance(problem, lines, trays)
        moves = {n: np.subtract(held, trays[n]) for n, held in _side_trays(balance).items()}
        if (move := np.abs(list(moves.values())).max()) < 1e-8:
            return balance
        damping, last = max(damping / 2, 0.1) if move > 0.9 * last else damping, move
        trays = {n: (x + damping * moves[n][0], y + damping * moves[n][1]) for n, (x, y) in trays.items()}
    raise ConvergenceError(
        "The side streams' compositions did not settle, as the best feed tray moves with them. "
        "Move a side stream by a tray, change the reflux a little, or run `downcomer simulate`."
    )


def _check_form(problem: ShortcutProblem, curve: EquilibriumCurve) -> None:
    definition = problem.definition
    listed = isinstance(problem.case.column.efficiency, tuple)
    if problem.options.stepping == "bottom-up" and (problem.side_trays or listed):
        raise CaseError(
            "shortcut.stepping: side streams and listed efficiencies count their trays from the top, "
            'which "bottom-up" does not know until it ends; use "top-down"'
        )
    if not definition.heated and all(q >= 1 for q in problem.q):
        raise InfeasibleError(
            "No vapor rises: there is no reboiler and no steam, and every feed is a liquid. "
            'Set column.reboiler = "partial", add [steam], or feed a vapor.'
        )
    if definition.steam and definition.steam.stream.z[curve.light] and not definition.has_reboiler:
        raise InfeasibleError(
            "Water is the more volatile component here, so live steam cannot strip it: use a reboiler."
        )
    if not definition.has_condenser and all(q <= 0 for q in problem.q):
        raise InfeasibleError(
            "No liquid reaches any tray: there is no condenser, and every feed is a vapor. "
            "Add a condenser, or give a feed a vapor_fraction below 1."
        )


def _is_ideal(real: Staircase) -> bool:
    return all(step.efficiency == 1 for step in real.steps)


def binary_design(problem: ShortcutProblem, curve: EquilibriumCurve, method: str) -> ShortcutDesign:
    definition, lines = problem.definition, Lines(curve, constant_overflow=method == MCCABE_THIELE)
    _check_form(problem, curve)
    balance = _settled_balance(problem, lines)
    pinch, operation = _operate(balance)
    _check(balance, pinch, operation)
    real = _staircase(balance, operation, real=True)
    theoretical = real if _is_ideal(real) else _staircase(balance, operation, real=False)
    trays, D = len(real.steps) - definition.has_reboiler, operation.column.distillate.flow
    for path, tray in problem.side_trays.items():
        if tray > trays:
            raise InfeasibleError(
                f"{path}.tray is {tray}, and these specs are met in {trays} tray{'s' * (trays != 1)}. "
                "Move it up, or lower the reflux."
            )
    feed_trays = [min(stage, trays) for stage in real.feed_stages]
    rectifying = real.steps[: max(min(feed_trays) - 1, 0)]
    warnings = []
    if max(real.feed_stages) > trays:
        warnings.append("The best place for a feed is the reboiler; feed_trays gives the bottom tray for it.")
    if definition.has_condenser and not pinch.reflux:
        richest = shown.share(float(curve.y(max(feed.x for feed in balance.feeds))))
        warnings.append(
            f"These products need no reflux, since the vapor over the feed already holds {richest} "
            f"{definition.mixture.names[curve.light]}. The minimum reflux ratio is 0, and so is any multiple of it."
        )
    return ShortcutDesign(
        method=method,
        pinch=pinch,
        minimum_stages=max(total_reflux_stages(curve, operation.x_D, operation.x_W) - problem.partial_condenser, 0.0),
        column=operation.column,
        internal_reflux_ratio=operation.reflux,
        delta_feed=[
            max(q - 1, 0.0) * feed.stream.flow / D for q, feed in zip(operation.q, definition.feeds, strict=True)
        ],
        fractional_stages=theoretical.count,
        theoretical_stages=len(theoretical.steps),
        feed_stages=theoretical.feed_stages,
        real_trays=trays,
        feed_trays=feed_trays,
        internal_energy_saving=1 - sum(1 - step.L / step.V for step in rectifying) / trays if trays else None,
        loads=[
            TrayLoad(curve.boiling(step.x).x, max(step.L, 1e-6 * step.V), step.V, tray >= min(feed_trays))
            for tray, step in enumerate(real.steps[:trays], 1)
        ],
        construction=Construction(
            lines,
            operation,
            theoretical,
            real,
            dilute_end(lines, operation, theoretical) if definition.heated else None,
        ),
        warnings=warnings,
    )
