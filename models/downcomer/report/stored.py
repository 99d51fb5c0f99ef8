"""Read a stored result back."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from downcomer._version import __version__
from downcomer.errors import CaseError

NEWEST_FORMAT = 1

_MARKS = {"points": "sweep", "minimum_stages": "shortcut", "toml": "fit", "azeotropes": "vle"}


def kind_of(record: dict[str, Any]) -> str:
    return next((kind for key, kind in _MARKS.items() if key in record), "column")


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"it holds {constant}, which is no number")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise ValueError(f'"{Counter(key for key, _ in pairs).most_common(1)[0][0]}" is given twice')
    return entries


def read_record(path: Path) -> dict[str, Any]:
    try:
        path = path / "result.json" if path.is_dir() else path
        record = json.loads(path.read_bytes(), parse_constant=_refuse, object_pairs_hook=_object)
    except OSError as error:
        raise CaseError(f"result: cannot read {path}: {error.strerror}; name a result.json or its folder") from None
    except (ValueError, RecursionError) as error:
        if path.suffix.lower() == ".toml":
            raise CaseError(f"result: {path} is a case; solve it with --out, and name that folder here") from None
        raise CaseError(f"result: {path} is not whole JSON ({error}); run its case again") from None
    if not isinstance(record, dict) or (version := record.get("format_version")) is None:
        raise CaseError(f"result: {path} has no format_version; name a result.json that Downcomer wrote")
    if not isinstance(version, int):
        raise CaseError(f"result: {path} has {version!r} for a whole number, so it was rewritten; use the original")
    if version > NEWEST_FORMAT:
        raise CaseError(
            f"result: {path} is in format {version}, and Downcomer {__version__} reads to {NEWEST_FORMAT}; upgrade it"
        )
    return record


@contextmanager
def blaming_the_file(path: Path) -> Iterator[None]:
    """Around the use of a stored record, whose keys and values may have been changed since it was written."""
    try:
        yield
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        StopIteration,
        RecursionError,
    ) as error:
        fault = f"{error} is missing" if isinstance(error, KeyError) else f"a value is of the wrong kind: {error}"
        raise CaseError(f"result: {path} is not as Downcomer wrote it ({fault}); run its case again") from error
