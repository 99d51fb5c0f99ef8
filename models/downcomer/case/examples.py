"""The commented example cases that `new` writes."""

from pathlib import Path

from downcomer.errors import CaseError

DEFAULT = "ethanol-wash"


def _folder() -> Path:
    """A wheel carries the examples inside the package. In a checkout they are in data/examples."""
    package = Path(__file__).parents[1]
    packaged = package / "example_cases"
    return packaged if packaged.is_dir() else package.parents[1] / "data" / "examples"


def names() -> list[str]:
    return sorted(path.stem for path in _folder().glob("*.toml"))


def find(example: str) -> Path:
    name = example.lower().removesuffix(".toml")
    if name not in names():
        raise CaseError(
            f'example: there is no "{example}"; choose one of {", ".join(names())}, and name the file with --out'
        )
    return _folder() / f"{name}.toml"
