"""One log for a solve, however many runs of Newton's method and of Ipopt it takes."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TextIO

_USUAL_LEVEL = 5
_OPTIONS = ("print_level", "output_file", "file_print_level", "file_append")
_COUNT = "Number of Iterations....:"
NO_STEP = f"{0:4}" + f"{'-':>10}" * 6
"""IDAES and Pyomo read a run's statistics from its count of iterations and the table's last row, so it needs one."""


@dataclass(frozen=True)
class Log:
    streams: Sequence[TextIO]
    level: int
    """Ipopt's print level."""

    def write(self, text: str) -> None:
        for stream in self.streams:
            stream.write(text)
            stream.flush()

    def write_run(self, lines: Sequence[str], iterations: int, ending: str) -> None:
        """A run that is not Ipopt's ends as Ipopt's do."""
        self.write("\n".join([*lines, "", f"{_COUNT} {iterations}", "", f"EXIT: {ending}", "", ""]))

    @contextmanager
    def from_ipopt(self) -> Iterator[tuple[dict[str, Any], Callable[[], None]]]:
        """The options under which Ipopt writes to a file of ours, and a function that passes on what is new in it.

        Ipopt's own printing goes around `sys.stdout`, and each of its runs would empty the user's file.
        """
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "ipopt.log")).touch()
            with path.open(encoding="utf-8", errors="replace") as file:

                def pass_on() -> None:
                    self.write(file.read().replace(f"\n\n\n{_COUNT} 0", f"\n\n{NO_STEP}\n\n{_COUNT} 0"))

                yield {"output_file": str(path), "file_print_level": self.level}, pass_on
                pass_on()
                self.write("\n")


@contextmanager
def open_log(options: dict[str, Any], tee: bool, logfile: Any) -> Iterator[tuple[Log | None, dict[str, Any]]]:
    """The log that the call and Ipopt's options ask for, if any, and the other options."""
    level = options.get("print_level", _USUAL_LEVEL)
    with ExitStack() as stack:

        def opened(path: Any, mode: str) -> TextIO:
            return stack.enter_context(Path(path).open(mode, encoding="utf-8"))  # type: ignore[return-value]

        wanted = [(opened(logfile, "w"), level)] if logfile else []
        if tee or ("print_level" in options and not logfile):
            wanted.append((sys.stdout, level))
        if path := options.get("output_file"):
            mode = "a" if options.get("file_append") == "yes" else "w"
            wanted.append((opened(path, mode), options.get("file_print_level", _USUAL_LEVEL)))
        streams = [stream for stream, level in wanted if level]
        log = Log(streams, max(level for _, level in wanted)) if streams else None
        yield log, {name: setting for name, setting in options.items() if name not in _OPTIONS}
