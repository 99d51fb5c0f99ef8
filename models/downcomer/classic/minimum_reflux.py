"""The minimum reflux for the products that a solved column makes."""

from downcomer.case.shortcut_options import FUG, MCCABE_THIELE
from downcomer.classic.binary import held_specs
from downcomer.classic.binary_balances import Balance
from downcomer.classic.equilibrium_curve import curve_of
from downcomer.classic.operating_lines import Lines
from downcomer.classic.pinch import minimum_reflux
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.product_split import settled_split
from downcomer.classic.specs import products_of
from downcomer.column.profile import Profile


def minimum_reflux_of(problem: ShortcutProblem, profile: Profile, keys: tuple[int, int]) -> float:
    """By the case's method, with the side streams as the column has them. InfeasibleError if it finds none."""
    problem = problem.with_specs(*products_of(profile, keys))
    if problem.method == FUG:
        return settled_split(problem)[0].pinch.reflux
    curve = curve_of(problem.definition)
    rows = {tray: profile.row(tray) for tray in problem.side_trays.values()}
    trays = {n: (float(profile.x[row, curve.light]), float(profile.y[row, curve.light])) for n, row in rows.items()}
    balance = Balance(problem, Lines(curve, constant_overflow=problem.method == MCCABE_THIELE), trays)
    return minimum_reflux(balance, held_specs(balance)).reflux
