"""How far a search has come."""

from collections.abc import Callable

from downcomer import shown
from downcomer.design.problem import EvaluatedDesign
from downcomer.design.tray_search.pattern_search import TrayConfiguration


class Progress:
    """`show` is given the count of designs solved, and the best of them in words."""

    def __init__(self, show: Callable[[int, str], None] | None = None) -> None:
        self._show = show
        self.designs: dict[TrayConfiguration, EvaluatedDesign] = {}
        self.best: tuple[TrayConfiguration, EvaluatedDesign] | None = None

    def note(self, configuration: TrayConfiguration, design: EvaluatedDesign) -> None:
        if configuration not in self.designs or design.score < self.designs[configuration].score:
            self.designs[configuration] = design
        if self.best is None or design.score < self.best[1].score:
            self.best = configuration, design
        if self._show:
            best = self.best[1]
            feeds = ", ".join(map(str, best.column.profile.definition.case.feed_trays))
            worth = f"objective {shown.figure(abs(best.value))}" if best.feasible else "beyond the limits"
            self._show(len(self.designs), f"{best.column.trays} trays{f', fed on {feeds}' * bool(feeds)}, {worth}")
