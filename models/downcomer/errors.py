"""The three ways in which a run ends without a column."""

from typing import Any


class DowncomerError(Exception):
    """The base of the three failures."""


class CaseError(DowncomerError):
    """The input is wrong. Each argument is one mistake, and starts with the key that holds it."""

    def __str__(self) -> str:
        if len(self.args) == 1:
            return str(self.args[0])
        return "\n".join([f"{len(self.args)} mistakes in the case:", *(f"- {problem}" for problem in self.args)])


class InfeasibleError(DowncomerError):
    """No such column can exist. The message gives the cause and the nearest thing that works."""


class ConvergenceError(DowncomerError):
    """The solver found neither a column nor a reason why there is none."""


class Interrupted(KeyboardInterrupt):
    """A search was interrupted. `result` is the best design so far, marked as unproved."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result
