"""Whole-tray columns, each solved and tuned once, and the way to a first one that meets the specs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from downcomer.case.paths import with_inputs
from downcomer.case.study_options import FIXED
from downcomer.column.converge.final_solve import Solution
from downcomer.column.diagnose.infeasibility import Infeasibility
from downcomer.column.solve import attempt_column
from downcomer.design.continuous_inputs import try_column, tune, tune_by_steps
from downcomer.design.problem import UNSOLVED, DecisionVariable, DesignProblem, EvaluatedDesign, Score, Setting
from downcomer.design.tray_search.configurations import ConfigurationSpace, trays_of
from downcomer.design.tray_search.pattern_search import TrayConfiguration, neighbors
from downcomer.design.tray_search.progress import Progress
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError

Outcome = Solution | Infeasibility | ConvergenceError


class Candidates:
    """`variables` are tuned in each design, and the others keep their values in `setting`."""

    def __init__(
        self,
        problem: DesignProblem,
        variables: Sequence[DecisionVariable],
        setting: Setting,
        progress: Progress,
        similar: EvaluatedDesign | None = None,
        *,
        cold: bool = True,
    ) -> None:
        self.progress, self._cold = progress, cold
        self.problem, self._variables, self._setting, self._similar = problem, variables, setting, similar
        self.configurations = ConfigurationSpace(problem.case, problem.tray_ranges, problem.options.trays)
        self.evaluations: dict[TrayConfiguration, EvaluatedDesign] = {}
        self._tried: set[TrayConfiguration] = set()
        self._settled: dict[TrayConfiguration, tuple[Setting, Outcome]] = {}

    def _nearest(self, configuration: TrayConfiguration) -> EvaluatedDesign | None:
        near = (
            [other for other in (configuration, *neighbors(configuration)) if other in self.evaluations]
            if len(self.evaluations) > 200
            else ()
        )
        known = min(near or self.evaluations, key=lambda other: math.dist(configuration, other), default=None)
        return None if known is None else self.evaluations[known]

    def held_at(self, design: EvaluatedDesign) -> "Candidates":
        """The same columns at one setting, which Newton's method alone rates, each from one that is near."""
        return (
            Candidates(self.problem, (), design.setting, self.progress, design, cold=False) if self._variables else self
        )

    def adopt(self, configuration: TrayConfiguration, tuned: EvaluatedDesign) -> None:
        if configuration not in self.evaluations or tuned.score < self.evaluations[configuration].score:
            self.evaluations[configuration] = tuned
            self._tried.add(configuration)
            self.progress.note(configuration, tuned)

    def _keep(self, configuration: TrayConfiguration, evaluated: EvaluatedDesign) -> None:
        self.evaluations[configuration] = tune(self.problem, evaluated, self._variables)
        self.progress.note(configuration, self.evaluations[configuration])

    def score(self, configuration: TrayConfiguration) -> Score:
        """UNSOLVED where the quick ways find no column. That is checked only where it matters, by `settle`."""
        if configuration not in self._tried and (column := self.configurations.column(configuration)):
            nearest = self._nearest(configuration)
            similar = start.column.profile if (start := nearest or self._similar) else None
            settings = (
                [self._setting]
                if nearest is None or nearest.setting == self._setting
                else [nearest.setting, self._setting]
            )
            # While no design keeps the limits, the search runs along the fewest trays, where cold starts fail slowly.
            cold = self._cold and (self.progress.best is None or self.progress.best[1].feasible or nearest is None)
            if evaluated := next(
                filter(None, (try_column(self.problem, column, each, similar, cold=cold) for each in settings)),
                None,
            ):
                self._keep(configuration, evaluated)
        self._tried.add(configuration)
        return self.evaluations[configuration].score if configuration in self.evaluations else UNSOLVED

    def refine(self, configuration: TrayConfiguration) -> bool:
        """With sharp corners, and with the inputs that Ipopt cannot move. Returns whether that gained much."""
        before = after = self.evaluations[configuration]
        if self._variables:
            after = tune_by_steps(self.problem, tune(self.problem, before, self._variables, sharp=True))
            self.evaluations[configuration] = after
        return after.clearly_beats(before)

    def spread(self, configuration: TrayConfiguration) -> None:
        """Tune its neighbors again from its setting, which lies in another valley than theirs."""
        design = self.evaluations[configuration]
        for near in self.configurations.neighbors(configuration):
            column = self.configurations.column(near) if near in self._tried else None
            if column and (evaluated := try_column(self.problem, column, design.setting, design.column.profile)):
                self.adopt(near, tune(self.problem, evaluated, self._variables))

    def settle(self, configuration: TrayConfiguration, *, explain: bool) -> Outcome:
        """Solve and check a column in full."""
        column, nearest = self.configurations.column(configuration), self._nearest(configuration)
        assert column is not None
        setting = nearest.setting if nearest else self._setting
        if configuration in self._settled and (
            configuration not in self.evaluations or self._settled[configuration][0] == setting
        ):
            return self._settled[configuration][1]
        outcome: Outcome
        try:
            similar = nearest.column.profile if nearest else None
            outcome = attempt_column(with_inputs(column, setting), similar, explain=explain)
        except ConvergenceError as error:
            outcome = error
        self._settled[configuration], tuned = (setting, outcome), self.evaluations.pop(configuration, None)
        self._tried.add(configuration)
        if isinstance(outcome, Solution):
            self.evaluations[configuration] = replace(
                self.problem.evaluated(outcome.profile, setting), tuned=not tuned or tuned.tuned
            )
            if not tuned:
                self._keep(configuration, self.evaluations[configuration])
        return outcome

    def undecided(self, configuration: TrayConfiguration) -> bool:
        """Whether the solver can neither solve a design nor show it to be impossible."""
        if not self.configurations.column(configuration) or self.score(configuration) != UNSOLVED:
            return False
        try:
            return isinstance(self.settle(configuration, explain=False), ConvergenceError)
        except (CaseError, InfeasibleError):
            return False

    def fewest_trays(self, configuration: TrayConfiguration) -> int:
        """That any design needs, if this one shows it, and else 0.

        At total reflux the feed's tray does not matter, as long as nothing else depends on where the trays are.
        """
        case = self.problem.case
        plain = len(case.feeds) == 1 and not (case.side_draws or case.side_duties or case.pumparounds or case.steam)
        if self._variables or not plain or not isinstance(case.column.efficiency, float):
            return 0
        with suppress(CaseError, InfeasibleError):
            outcome = self.settle(configuration, explain=True)
            return (isinstance(outcome, Infeasibility) and outcome.fewest_trays) or 0
        return 0

    def first(self) -> TrayConfiguration:
        """Any column that meets the specs: the case's own if it does, or else one that its obstacles point to."""
        queue, tried = [self.problem.case.column.trays or 30], set()
        failure: Infeasibility | ConvergenceError | None = None
        shortfall = math.inf
        while queue:
            configurations = self.configurations.starts(queue.pop(0))
            if (trays := trays_of(configurations[0])) in tried:
                continue
            tried.add(trays)
            outcome = self.settle(configurations[0], explain=True)
            if isinstance(outcome, Solution):
                return configurations[0]
            if isinstance(outcome, Infeasibility) and outcome.final:
                raise InfeasibleError(outcome.message)
            if isinstance(outcome, Infeasibility) and outcome.fewest_trays:
                queue.insert(0, 2 * outcome.fewest_trays)
            elif configuration := next(
                (configuration for configuration in configurations[1:] if self.score(configuration) != UNSOLVED), None
            ):
                return configuration
            elif isinstance(outcome, Infeasibility) and outcome.too_easy:
                queue.insert(0, trays // 2)
            elif len(tried) < 4:
                before, shortfall = (
                    shortfall,
                    (outcome.shortfall if isinstance(outcome, Infeasibility) else None) or math.inf,
                )
                queue += (
                    [30] if 0.98 * before < shortfall < 1.02 * before else [3 * trays, 30]
                )  # more trays did nothing
            if not isinstance(failure, Infeasibility) or (
                isinstance(outcome, Infeasibility) and (outcome.fewest_trays or outcome.too_easy)
            ):
                failure, failed_trays = outcome, trays
        if isinstance(failure, ConvergenceError):
            raise failure
        assert failure is not None
        if self.problem.options.trays == FIXED:
            raise InfeasibleError(failure.message)
        raise InfeasibleError(
            f"No design that meets the specs was found in the range of {self.configurations.fewest} to "
            f"{self.configurations.most} trays (optimize.trays); it tried {', '.join(map(str, sorted(tried)))}. "
            f"With column.trays = {failed_trays}:\n{failure.message}"
        )
