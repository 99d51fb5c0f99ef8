"""The two components that stand for a mixture's separation."""

from collections.abc import Sequence
from itertools import pairwise

from downcomer.errors import CaseError
from downcomer.report.tables import Record, charge, component_flows, inlets

_TRACE = 0.01


def present(record: Record) -> list[str]:
    """The components that enter the column."""
    return [name for name, fed in charge(record).items() if fed or component_flows(inlets(record).values(), name)]


def _overhead(record: Record, name: str) -> float:
    """The share of a component that the distillate takes. At total reflux, of a mole from either end."""
    if record["feeds"]:
        return component_flows([record["distillate"]], name) / component_flows(inlets(record).values(), name)
    top, bottom = (record[end]["mole_fractions"][name] for end in ("distillate", "bottoms"))
    return float(top / (top + bottom))


def key_components(record: Record, chosen: Sequence[str] | None = None) -> tuple[str, str]:
    """The light and the heavy key: of the main components, the neighbors between which the distillate is cut."""
    names = present(record)
    overhead, in_feeds = {name: _overhead(record, name) for name in names}, charge(record)
    if chosen is not None and (isinstance(chosen, str) or len(chosen) != 2 or len(set(chosen) & set(names)) != 2):
        raise CaseError(f"keys: name two of {', '.join(names)}")
    main = [name for name in names if in_feeds[name] >= _TRACE * sum(in_feeds.values())]
    order = sorted(chosen or (main if len(main) > 1 else names), key=lambda name: -overhead[name])
    return max(pairwise(order), key=lambda pair: overhead[pair[0]] - overhead[pair[1]])
