"""Write files so that a failure or an interrupt leaves all of them as they were."""

import os
import re
import shutil
import sys
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_TEMPORARY = re.compile(r"\.(.+)\.[0-9a-f]{32}\.tmp")
_LONGEST_WRITE = 3600
"""Seconds after which a temporary file is stale, whoever else may be writing."""


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _restore(path: Path, copy: Path | None) -> None:
    with suppress(OSError):  # a file that is locked was not replaced either
        copy.replace(path) if copy else path.unlink(missing_ok=True)


@contextmanager
def _named(path: Path) -> Iterator[None]:
    """An error names the file that the user knows, and not a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


def _beside(path: Path, cleanup: ExitStack) -> Path:
    temporary = path.with_name(f".{path.name}.{os.urandom(16).hex()}.tmp")
    temporary.touch()
    cleanup.callback(temporary.unlink, missing_ok=True)
    return temporary


def _make_way(path: Path, cleanup: ExitStack) -> None:
    if path.is_dir():
        raise IsADirectoryError(0, "a folder is in the way", str(path))
    for folder in reversed([parent for parent in path.parents if not parent.exists()]):
        folder.mkdir(exist_ok=True)
        cleanup.callback(_remove_if_empty, folder)


def _join_writers(folder: Path, cleanup: ExitStack) -> bool:
    """Hold the lock that a folder's writers share, and return whether there is known to be no other."""
    alone = False
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # not every file system has locks
            handle = os.open(folder, os.O_RDONLY)
            cleanup.callback(os.close, handle)
            with suppress(BlockingIOError):
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                alone = True
            fcntl.flock(handle, fcntl.LOCK_SH | fcntl.LOCK_NB)
    return alone


def _clear_stale(folder: Path, suffixes: Collection[str], cleanup: ExitStack) -> None:
    """Remove the temporary files of a run that was killed, but not those of one that is still writing."""
    found = [
        path
        for path in folder.glob(".*.tmp")
        if (name := _TEMPORARY.fullmatch(path.name)) and Path(name[1]).suffix in suffixes
    ]
    alone = _join_writers(folder, cleanup)  # after the listing, so that a later writer's files are not in it
    for path in found:
        with suppress(OSError):
            if alone or time.time() - path.lstat().st_ctime > _LONGEST_WRITE:
                path.unlink()


def check_writable(path: Path) -> None:
    """Raises the OSError that writing there would, and leaves nothing behind."""
    with ExitStack() as cleanup:
        _make_way(path, cleanup)
        with _named(path.parent):
            _beside(path, cleanup).write_bytes(b"\n")


def write_atomically(contents: Mapping[Path, bytes], outdated: Iterable[Path] = ()) -> None:
    """Write every file beside its target, replace the targets when all are written, and remove the `outdated`.

    If one cannot be replaced, as when a spreadsheet program holds it open, those before it are put back.
    """
    with ExitStack() as cleanup:
        for path in contents:
            _make_way(path, cleanup)
        for folder in {path.parent for path in contents}:
            _clear_stale(folder, {path.suffix for path in contents}, cleanup)
        staged: dict[Path, Path | None] = dict.fromkeys(path for path in outdated if path.is_file())
        for path, content in contents.items():
            with _named(path):
                staged[path] = temporary = _beside(path, cleanup)
                temporary.write_bytes(content)
        copies: dict[Path, Path] = {}
        for path in filter(Path.is_file, staged):
            with _named(path):
                copies[path] = Path(shutil.copy2(path, _beside(path, cleanup)))
        with ExitStack() as undo:
            for path, new in staged.items():
                undo.callback(_restore, path, copies.get(path))
                with _named(path):
                    new.replace(path) if new else path.unlink()
            undo.pop_all()
