"""What the `downcomer` command does to start quickly. None of it happens in a process that is not the command's own.

docs/performance.md has what each of these saves.
"""

import atexit
import gc
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

_DEFERRED = (
    "numpy",  # reading a case imports the correlations, and seldom calls one
    "scipy.stats",  # Pyomo imports it beside SciPy, and nothing here uses it
)


class _DeferredModule(ModuleType):
    """Holds a module's place until something in it is asked for."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") and name not in ("__path__", "__version__"):  # `inspect` looks at every module
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        module = import_module(self.__name__)
        vars(self).update(vars(module))
        return getattr(module, name)


def is_command_process() -> bool:
    """Whether Python was started as `downcomer` or as `python -m downcomer`."""
    started = sys.orig_argv[: len(sys.orig_argv) - len(sys.argv) + 1]
    return started[-2:] == ["-m", "downcomer"] or (bool(sys.argv) and Path(sys.argv[0]).stem == "downcomer")


def hasten_command() -> None:
    gc.set_threshold(50_000)  # the collector would keep walking through modules that stay
    atexit.register(gc.freeze)
    for name in _DEFERRED:
        sys.modules.setdefault(name, _DeferredModule(name))
