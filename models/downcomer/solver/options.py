"""Ipopt's options, as people write them for Pyomo and as the library takes them.

Pyomo hands them to an executable as text, so 60, 60.0, "60" and a NumPy number are all the same there.
"""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from pyomo.common.errors import ApplicationError

_WHOLE = re.compile(
    r"(_iters?|_iter_max|_level|_variables|_steps|_trigger|_resets|_history|_skipping|_index|_percent|_pivot_order"
    r"|max_soc|soc_method|mumps_\w*scaling)$"
)
"""The names of the options that take whole numbers, but for those of linear solvers that we do not bring."""
_PATHS = ("output_file", "option_file_name", "hsllib", "pardisolib")
_AMPL_NAMES = {"maxit": "max_iter", "outlev": "print_level"}
_FOR_THE_EXECUTABLE = ("solver", "wantsol")


class OptionError(ValueError, ApplicationError):  # type: ignore[misc]
    """Scripts for the executable expect Pyomo's error."""

    @classmethod
    def of(cls, name: str, setting: Any) -> "OptionError":
        return cls(f"Ipopt has no option {name} that takes {setting!r}; see coin-or.github.io/Ipopt/OPTIONS.html")


def from_text(text: str) -> dict[str, str]:
    """From a string such as "tol=1e-9 output_file='my log.txt'", which may stand in quotes as a whole."""
    words = shlex.split(text)
    if len(words) == 1 and text.strip().startswith(("'", '"')):
        words = shlex.split(words[0])
    if not all("=" in word for word in words):
        raise OptionError(f"options in a string are written name=value, as in 'tol=1e-9 max_iter=50', not {text!r}")
    return dict(word.split("=", 1) for word in words)


def _typed(name: str, setting: Any) -> str | int | float:
    if name in _PATHS:
        return str(setting)
    if isinstance(setting, bool):
        return "yes" if setting else "no"
    try:
        number = float(re.sub(r"(?<=[\d.])[dD]", "e", str(setting)))  # Ipopt also reads Fortran's 1d-8
    except ValueError:
        if _WHOLE.search(name):
            raise OptionError.of(name, setting) from None
        return str(setting).lower()
    if not _WHOLE.search(name):
        return number
    if not number.is_integer():
        raise OptionError(f"Ipopt's option {name} takes a whole number, not {setting!r}")
    return int(number)


def for_library(options: Mapping[str, Any]) -> dict[str, Any]:
    """Under the library's names, and of its types. Pyomo's prefix OF_ only chooses the way to the executable."""
    named = ((name.removeprefix("OF_").lower(), setting) for name, setting in options.items() if setting is not None)
    named = ((_AMPL_NAMES.get(name, name), setting) for name, setting in named if name not in _FOR_THE_EXECUTABLE)
    typed = {name: _typed(name, setting) for name, setting in named}
    if typed.get("nlp_scaling_method") == "user-scaling":  # the factors are in the problem that Ipopt is given
        typed["nlp_scaling_method"] = "none"
    for name in ("print_level", "file_print_level"):
        if typed.get(name, 0) not in range(13):
            raise OptionError(f"Ipopt's option {name} goes from 0 to 12, not to {typed[name]}")
    for name in ("halt_on_ampl_error", "file_append"):
        if typed.get(name, "no") not in ("yes", "no"):
            raise OptionError(f"Ipopt's option {name} is yes or no, not {typed[name]!r}")
    return typed
