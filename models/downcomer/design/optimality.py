"""What a search has shown, and what a reader of its answer should be warned of."""

from collections.abc import Iterator

from downcomer.case.study_options import FIXED, MIN
from downcomer.design.limits import in_words
from downcomer.design.shadow_prices import side_reached
from downcomer.design.tray_search.configurations import trays_of
from downcomer.design.tray_search.search import EXHAUSTIVE, UNPROVED, Design

_NAMED = 5


def statement(design: Design) -> str:
    configurations, problem = design.designs.configurations, design.designs.problem
    but = f", but for {len(design.undecided)} on which the solver failed" if design.undecided else ""
    if design.proof == UNPROVED:
        return "The search was interrupted. This is the best design so far, and is not proved to be an optimum."
    if problem.options.trays == FIXED:
        claim = "The trays are as the case states them."
    elif design.proof == EXHAUSTIVE:
        trays = f"{configurations.fewest} to {configurations.most} trays"
        claim = f"It is the best of all {configurations.count} designs with {trays}{but}."
    else:
        claim = f"It is the best among its neighbors{but}. The rest of the range was not enumerated."
    return claim + " In each design the continuous inputs are at a local optimum." * bool(problem.variables)


def _on_bounds(design: Design) -> Iterator[str]:
    configurations, problem, trays = (
        design.designs.configurations,
        design.designs.problem,
        trays_of(design.configuration),
    )
    if configurations.fewest < configurations.most and (
        trays == configurations.most or trays == configurations.fewest > 1
    ):
        yield (
            f"The best design lies on the search's {'upper' if trays == configurations.most else 'lower'} bound of "
            f"{trays} trays; a better one may lie beyond optimize.trays."
        )
    for path in configurations.bounds_reached(design.configuration):
        yield f"The best {path} lies on a bound of its range; a better one may lie beyond it."
    stated = {(limit.path, limit.side) for limit in problem.limits}
    for variable in problem.variables:
        path, value = str(variable.path), design.best.setting[variable.path]
        if (side := side_reached(variable, value)) is None or (path, side) in stated:
            continue
        end = "lower" if side == MIN else "upper"
        where = f"The best {path} lies on the search's {end} bound of {in_words(path, value)}"
        advice = (
            f"; give it a {side}, or give it one value." if variable.is_spec else "; a better one may lie beyond it."
        )
        yield where + advice


def _blind_spots(design: Design) -> Iterator[str]:
    problem = design.designs.problem
    if problem.objective.name == "energy" and not problem.options.trays:
        yield "Every further tray saves a little energy, so this column is as tall as that shows. Give optimize.trays."
    for path in (variable.path for variable in problem.inputs if variable.path.steps[0] == "feeds"):
        feed = problem.case.feeds[number := int(path.steps[1])]
        if (
            path.key in ("temperature", "vapor_fraction", "q")
            and problem.objective.name != "n(R+1)"
            and not feed.supply_temperature
        ):
            yield (
                f"{path} is free, and nothing is paid for heating that feed. "
                f"Give feeds.{number + 1}.supply_temperature to pay for it."
            )


def warnings(design: Design) -> list[str]:
    described = design.designs.configurations.described
    failed = [
        f"The design with {described(configuration)} could not be solved, and may be better."
        for configuration in design.undecided
    ]
    if design.proof == UNPROVED:
        return [statement(design)]
    if not design.best.tuned:
        failed.insert(
            0, "Ipopt failed on the best design, so a compass search set its inputs. They may be short of the optimum."
        )
    return [*_on_bounds(design), *_blind_spots(design), *failed[:_NAMED]]
