"""Put a result's files into a folder."""

import re
from collections.abc import Mapping
from pathlib import Path

from downcomer.files import check_writable, write_atomically

PAGE = "report.html"

_HEAD = 8192


def _written_before(folder: Path, kind: str) -> list[str]:
    """The plots and tables that the folder's page lists as its own, if it is of the same kind of result."""
    if not (folder / PAGE).is_file():
        return []
    with (folder / PAGE).open("rb") as file:
        head = file.read(_HEAD).decode(errors="replace")
    found = re.search(f'<meta name="downcomer-{kind}-files" content="([^"]*)">', head)
    return [name for name in found[1].split() if re.fullmatch(r"[a-z0-9-]+\.(csv|png|svg)", name)] if found else []


def check_folder(folder: Path) -> None:
    """Raises OSError if no result could be written there."""
    for name in (PAGE, "result.json"):
        check_writable(folder / name)


def write_folder(folder: Path, files: Mapping[str, bytes], kind: str) -> None:
    """An earlier run's plot that does not apply to this one would mislead, so it goes."""
    outdated = [folder / name for name in _written_before(folder, kind) if name not in files]
    write_atomically({folder / name: content for name, content in files.items()}, outdated)
