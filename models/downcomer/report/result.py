"""What `simulate` and `optimize` return."""

import copy
import csv
import io
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from downcomer.files import write_atomically
from downcomer.report.tables import Rows, stage_rows, stream_rows, summary_rows

if TYPE_CHECKING:
    import pandas


def _frame(rows: Rows) -> "pandas.DataFrame":
    import pandas

    return pandas.DataFrame(rows).set_index(next(iter(rows[0])))


def _as_text(cell: Any) -> Any:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    formula = isinstance(cell, str) and (
        cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    )
    return f"'{cell}" if formula else cell


def _csv(rows: Rows) -> bytes:
    text = io.StringIO()
    # Text is quoted so that a spreadsheet that splits on semicolons does not start a new cell inside it.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_as_text, row) for row in (rows[0], *(row.values() for row in rows)))
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")  # Excel needs the mark


def as_json(record: dict[str, Any]) -> str:
    return json.dumps(record, indent=2, allow_nan=False) + "\n"


class Result:
    """A solved and checked column. `print` shows its summary."""

    def __init__(self, record: dict[str, Any]) -> None:
        self._record = record

    def to_dict(self) -> dict[str, Any]:
        """Everything, as plain data in SI units. It is a copy, and is what `--json` prints."""
        return copy.deepcopy(self._record)

    @property
    def stages(self) -> "pandas.DataFrame":
        """The profile, by stage."""
        return _frame(stage_rows(self._record))

    @property
    def streams(self) -> "pandas.DataFrame":
        """Feeds, steam and products."""
        return _frame(stream_rows(self._record))

    @property
    def summary(self) -> "pandas.DataFrame":
        """The headline figures, by key."""
        return _frame(summary_rows(self._record))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write result.json, summary.csv, streams.csv and stages.csv. Other files in the folder are left alone."""
        tables = {"summary": summary_rows, "streams": stream_rows, "stages": stage_rows}
        files = {Path(folder, f"{name}.csv"): _csv(rows(self._record)) for name, rows in tables.items()}
        write_atomically(files | {Path(folder, "result.json"): as_json(self._record).encode()})

    def __str__(self) -> str:
        from downcomer.report.terminal import summary_text

        return summary_text(self._record)

    def __repr__(self) -> str:
        return f"<downcomer.Result: {self._record['trays']} trays, reflux ratio {self._record['reflux_ratio']:.4g}>"
