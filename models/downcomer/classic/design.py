"""A case's design by each shortcut method that suits it."""

from dataclasses import replace

from downcomer.case.schema import Case
from downcomer.case.shortcut_options import FUG, METHODS, PONCHON_SAVARIT
from downcomer.classic.binary import binary_design
from downcomer.classic.cautions import cautions, check_condensate
from downcomer.classic.equilibrium_curve import curve_of
from downcomer.classic.gilliland import gilliland_design
from downcomer.classic.overflow import uneven_overflow
from downcomer.classic.problem import ShortcutProblem, problem_of
from downcomer.classic.reflux_factor import solve_at_factor
from downcomer.classic.reflux_limits import TooLittleReflux
from downcomer.classic.results import ShortcutDesign, ShortcutStudy
from downcomer.classic.specs import USUAL_FACTOR, given_specs, keys_of, needs_simulating, products_of, sort_specs
from downcomer.column import messages
from downcomer.column.diagnose.infeasibility import beyond_azeotrope
from downcomer.column.diagnose.overall_balance import broken_balance, dependent_specs
from downcomer.column.solve import solve_column
from downcomer.equations.specs import Spec
from downcomer.errors import CaseError, DowncomerError, InfeasibleError


def _by_method(problem: ShortcutProblem, method: str) -> ShortcutDesign:
    design = (
        gilliland_design(problem) if method == FUG else binary_design(problem, curve_of(problem.definition), method)
    )
    check_condensate(problem, design)
    return design


def _as_given(problem: ShortcutProblem) -> tuple[ShortcutProblem, ShortcutDesign, list[str]]:
    definition, warnings = problem.definition, []
    if problem.drive is None and definition.has_condenser and definition.heated:
        problem = replace(problem, drive=USUAL_FACTOR)
        warnings.append(f"No spec sets the reflux, so {messages.statement(USUAL_FACTOR)} was used.")
    specified = replace(definition, specs=problem.products)
    if reason := dependent_specs(specified):
        raise CaseError(reason.partition(" Drop one")[0] + " Replace one by a purity.")
    try:
        return problem, _by_method(problem, problem.method), warnings
    except TooLittleReflux as error:
        raise InfeasibleError(*error.args) from None
    except DowncomerError as error:
        if not isinstance(error, CaseError) and (reason := broken_balance(specified) or beyond_azeotrope(specified)):
            raise InfeasibleError(reason) from None
        raise


def _as_simulated(problem: ShortcutProblem) -> tuple[ShortcutProblem, ShortcutDesign, list[str]]:
    case, definition, method = problem.case, problem.definition, problem.method
    profile = (solve_column(case) if case.specs.reflux_factor is None else solve_at_factor(case)).profile
    products, column = products_of(profile, keys_of(profile)), profile.readings
    ratio = Spec.of("reflux_ratio", column.reflux_ratio)
    if definition.has_condenser and definition.heated:
        problem = problem.with_specs(*products, drive=ratio)
    else:
        problem = problem.with_specs(*products[: 1 + (definition.has_condenser or definition.heated)])
    said = (
        f"The specs ({', '.join(spec.path for spec in given_specs(problem)) or 'none'}) do not fix both products, so "
        f"the column's {case.trays} trays were simulated first. They give "
        f"{messages.statement(*problem.products, *filter(None, [problem.drive]))}."
    )
    try:
        try:
            return problem, _by_method(problem, method), [f"{said} This is a design for the same."]
        except TooLittleReflux:
            problem = replace(problem, drive=USUAL_FACTOR)
            said += (
                " That reflux is not above this method's minimum, "
                f"so the same products are designed for at {messages.statement(USUAL_FACTOR)}."
            )
            return problem, _by_method(problem, method), [said]
    except InfeasibleError as error:
        raise InfeasibleError(f"{said} The shortcut method finds no design for that. {error}") from None


def shortcut_design(case: Case) -> ShortcutStudy:
    problem = problem_of(case)
    problem, design, warnings = _as_simulated(problem) if needs_simulating(problem) else _as_given(sort_specs(problem))
    methods, left_out = {}, {}
    for method in METHODS if problem.is_binary else (FUG,):
        try:
            methods[method] = design if method == design.method else _by_method(problem, method)
        except DowncomerError as error:
            left_out[method] = str(error)
    warnings += uneven_overflow(problem, design, methods)
    if why := left_out.get(PONCHON_SAVARIT):
        warnings.append(f'With the real enthalpies, "{PONCHON_SAVARIT}" finds no such design. {why}')
    return ShortcutStudy(problem, design, methods, left_out, warnings + cautions(problem, design))
