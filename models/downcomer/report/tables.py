"""A result's tables, as rows of plain values in SI units."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from downcomer.shown import figure

Record: TypeAlias = dict[str, Any]
Rows: TypeAlias = list[dict[str, Any]]

_HEADLINE = (
    "title",
    "trays",
    "feed_trays",
    "reflux_ratio",
    "boilup_ratio",
    "condenser_duty_W",
    "reboiler_duty_W",
    "steam_flow_mol_s",
    "heat_loss_W",
    "delta_feed",
    "delta_reflux",
    "internal_energy_saving",
    "overall_efficiency",
    "fitted_efficiency",
    "surface_tension_class",
    "packed_height_m",
    "hydraulics",
    "objective",
    "sizing",
    "costs",
    "warnings",
)
_SHORTCUT = (
    "title",
    "method",
    "minimum_reflux_ratio",
    "minimum_stages",
    "reflux_ratio",
    "internal_reflux_ratio",
    "reflux_factor",
    "theoretical_stages",
    "fractional_stages",
    "feed_stage",
    "feed_stages",
    "real_trays",
    "q",
    "pinch",
    "dilute_end",
    "keys",
    *_HEADLINE[1:],
)
_PHASES = ("distillate_vapor", "distillate_liquid")
_OWN_TABLES = ("costs.items.", "costs.sources.")


def flattened(entry: Record) -> Record:
    """Mappings and lists become one column each, named by path. Lists count from 1."""
    flat: Record = {}
    for key, value in entry.items():
        parts = dict(enumerate(value, 1)) if isinstance(value, list) else value
        if isinstance(parts, dict):
            flat |= flattened({f"{key}.{part}": item for part, item in parts.items()})
        else:
            flat[key] = value
    return flat


def _aligned(rows: Iterable[Record]) -> Rows:
    """Flat, and with the same keys in each."""
    flat = list(map(flattened, rows))
    blank = dict.fromkeys(key for row in flat for key in row)
    return [blank | row for row in flat]


def _numbered(name: str, streams: Rows) -> dict[str, Record]:
    return {name if len(streams) == 1 else f"{name} {k}": stream for k, stream in enumerate(streams, 1)}


def inlets(record: Record) -> dict[str, Record]:
    return _numbered("feed", record["feeds"]) | ({"steam": record["steam"]} if record.get("steam") else {})


def products(record: Record) -> dict[str, Record]:
    """From the top down."""
    draws = _numbered("side draw", record["side_draws"])
    return {"distillate": record["distillate"], **draws, "bottoms": record["bottoms"]}


def distillate_phases(record: Record) -> dict[str, Record]:
    """Where it leaves as both."""
    return {key.replace("_", " "): record[key] for key in _PHASES if key in record}


def named_streams(record: Record) -> dict[str, Record]:
    return inlets(record) | {"distillate": record["distillate"]} | distillate_phases(record) | products(record)


def vapor_fraction(record: Record, name: str) -> float:
    """Of one of the named streams."""
    stream = named_streams(record)[name]
    if name == "distillate" and distillate_phases(record):
        return float(record["distillate_vapor"]["flow_mol_s"] / stream["flow_mol_s"])
    if name == "distillate":
        return float(record["case"]["column"]["condenser"] != "total")
    return float(stream.get("vapor_fraction", "vapor" in (stream.get("phase"), name.split()[-1])))


def charge(record: Record) -> dict[str, float]:
    """By component, what is fed; or at total reflux, what a mole of the reboiler's liquid holds."""
    streams = record["feeds"] or [record["bottoms"] | {"flow_mol_s": 1.0}]
    return {name: component_flows(streams, name) for name in record["components"]}


def component_flows(streams: Iterable[Record], name: str) -> float:
    return float(sum(stream["flow_mol_s"] * stream["mole_fractions"][name] for stream in streams))


def tray_stages(record: Record) -> Rows:
    return [stage for stage in record["stages"] if 0 < stage["stage"] <= record["trays"]]


def reflux_in_words(record: Record) -> str:
    return "total reflux" if record["reflux_ratio"] is None else f"reflux ratio {figure(record['reflux_ratio'])}"


def side_duties(record: Record) -> list[tuple[int, float]]:
    """By tray, in W. Only the case holds them."""
    return [(each["tray"], float(each["duty"].split()[0])) for each in record["case"].get("side_duties", ())]


def _figures(record: Record) -> Record:
    keys = _SHORTCUT if "minimum_stages" in record else _HEADLINE
    flat = flattened({key: record[key] for key in keys if record.get(key) is not None})
    return {key: value for key, value in flat.items() if not key.startswith(_OWN_TABLES)}


def summary_rows(record: Record) -> Rows:
    return [{"key": key, "value": value} for key, value in _figures(record).items()]


def stream_rows(record: Record) -> Rows:
    return [
        {"stream": name, **flattened({key: stream[key] for key in record["bottoms"]})}
        for name, stream in named_streams(record).items()
    ]


def stage_rows(record: Record) -> Rows:
    return _aligned(record["stages"])


def cost_rows(record: Record) -> Rows:
    """A result from before costs were itemized has the same figures under keys of their own."""
    if not (costs := record.get("costs")):
        return []
    if "items" in costs:
        return _aligned(costs["items"])
    rate = (costs["total_USD_per_year"] - costs["heat_USD_per_year"]) / costs["capital_USD"]
    capital = {name: costs[f"{name}_USD"] for name in ("shell", "condenser", "reboiler") if costs[f"{name}_USD"]}
    items = [
        {"name": name, "capital_USD": usd, "annual_capital_USD_per_year": usd * rate} for name, usd in capital.items()
    ]
    return _aligned([*items, {"name": "heat", "operating_USD_per_year": costs["heat_USD_per_year"]}])


def design_rows(record: Record) -> Rows:
    """The best first."""
    designs = sorted(record.get("search", {}).get("designs", ()), key=lambda design: design["value"])
    return _aligned({"rank": rank, **design} for rank, design in enumerate(designs, 1))


def sensitivity_rows(record: Record) -> Rows:
    return [
        {"input": each["input"], "input_unit": each["unit"], "result": path, "derivative": derivative}
        for each in record.get("sensitivities") or ()
        for path, derivative in each["derivatives"].items()
    ]


def method_rows(record: Record) -> Rows:
    return _aligned({"method": name, **figures} for name, figures in record["methods"].items())


def step_rows(record: Record) -> Rows:
    return _aligned(
        {"kind": kind, "step": number, **step}
        for kind in ("theoretical", "real")
        for number, step in enumerate((record["diagram"] or {}).get(f"{kind}_steps") or (), 1)
    )


def curve_rows(record: Record) -> Rows:
    keys = ("x", "y", "temperature_K")
    return [dict(zip(keys, point, strict=True)) for point in zip(*(record[key] for key in keys), strict=True)]


def _point_figures(result: Record) -> Record:
    figures = {key: value for key, value in _figures(result).items() if not key.startswith(("title", "warnings."))}
    if result["case"]["column"]["condenser"] != "none" and result["reflux_ratio"] is not None:
        figures["n(R+1)"] = result["real_trays" if "real_trays" in result else "trays"] * (result["reflux_ratio"] + 1)
    for varied in result.get("search", {}).get("varied", ()):
        figures[f"best.{varied['path']}"] = varied["value"]
    kept = ("flow_mol_s", "flow_kg_s", "temperature_K", "mole_fractions", "mass_fractions")
    streams = {name: result[name] for name in ("distillate", *_PHASES, "bottoms") if name in result}
    streams |= {f"side_draws.{number}": draw for number, draw in enumerate(result["side_draws"], 1)}
    return figures | {name: {key: stream[key] for key in kept} for name, stream in streams.items()}


def point_rows(record: Record) -> Rows:
    """`message` says why a point was not solved, or holds the warnings of one that was."""
    rows = []
    for number, point in enumerate(record["points"], 1):
        result, row = point["result"], {"point": number, **point["values"], "status": point["status"]}
        row["message"] = point["message"] or (result and " ".join(result["warnings"])) or None
        rows.append(row | (_point_figures(result) if result else {}) | point["values"])
    return _aligned(rows)
