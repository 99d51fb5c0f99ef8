"""`downcomer new`: the commented example cases."""

import sys
from pathlib import Path

from downcomer.errors import CaseError
from downcomer.files import write_atomically

DEFAULT = "ethanol-wash"


def _folder() -> Path:
    """A wheel carries the examples inside the package. In a checkout they are in data/examples."""
    package = Path(__file__).parents[1]
    return (
        package / "example_cases" if (package / "example_cases").is_dir() else package.parents[1] / "data" / "examples"
    )


def names() -> list[str]:
    return sorted(path.stem for path in _folder().glob("*.toml"))


def write(example: str, out: str | None) -> None:
    name = example.lower().removesuffix(".toml")
    if name not in names():
        raise CaseError(
            f'EXAMPLE: there is no "{example}"; choose one of {", ".join(names())}, and name the file with --out'
        )
    text = (_folder() / f"{name}.toml").read_text(encoding="utf-8")
    if out == "-":
        sys.stdout.write(text)
        return
    path = Path(out) if out and out.lower().endswith(".toml") else Path(out or "", f"{name}.toml")
    try:
        if path.exists():
            raise CaseError(f"{path} exists and was left as it is; name another file with --out")
        write_atomically({path: text.encode()})
    except OSError as error:
        raise CaseError(f"--out: cannot write {path}: {error.strerror}; name another file") from None
    command = "optimize" if "\n[optimize]" in text else "simulate"
    print(f"Wrote {path}. Edit it, then run: downcomer {command} {path}", file=sys.stderr)
