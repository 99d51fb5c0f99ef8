"""What sets the minimum reflux, and the refusal of a reflux below it."""

from dataclasses import dataclass

from downcomer import shown
from downcomer.classic.problem import ShortcutProblem
from downcomer.column import messages
from downcomer.errors import InfeasibleError


@dataclass(frozen=True)
class Pinch:
    """What sets the minimum reflux."""

    reflux: float
    """The least internal reflux ratio."""
    kind: str
    """feed, tangent, side stream, end, no vapor, no liquid or none."""
    x: float | None = None
    y: float | None = None

    def starves(self, reflux: float) -> bool:
        """Whether an internal reflux ratio is too low. Where none is needed, 0 is enough."""
        return reflux <= self.reflux * (1 + 1e-9) if self.reflux else reflux < -1e-12

    @property
    def cause(self) -> str:
        if self.kind in ("no vapor", "no liquid"):
            return f"a section of the column has {self.kind}"
        where = {"tangent": "at a tangent", "end": "at the column's end"}.get(self.kind, f"at the {self.kind}")
        return f"the stages pinch {where}" + ("" if self.x is None else f", at x = {shown.share(self.x)}")


class TooLittleReflux(InfeasibleError):
    """More reflux is the cure."""


def too_little_reflux(problem: ShortcutProblem, pinch: Pinch, internal: float, least: float | None) -> TooLittleReflux:
    """`least` is what the spec that sets the reflux reads at the minimum."""
    drive = problem.drive
    assert drive is not None
    if drive.key == "reflux_factor":
        fix = "Give a reflux_factor above 1, such as 1.3."
    elif least is None or least <= 0:
        fix = "Give a reflux_factor, such as 1.3, in its place."
    else:
        fix = (
            f"Go beyond {messages.statement(drive.at_level(least))}, or give a reflux_factor such as 1.3 in its place."
        )
    return TooLittleReflux(
        f"{messages.statement(drive)} gives an internal reflux ratio of {shown.figure(internal)}, and "
        f"{messages.statement(*problem.products)} need more than the minimum reflux ratio of "
        f"{shown.figure(pinch.reflux)}, where {pinch.cause}. No number of trays helps. {fix}"
    )
