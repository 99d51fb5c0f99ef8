"""The JSON Schema of a case, made from the models that read one, so that a new key appears in it unaided."""

import inspect
import re
import types
import typing
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeAlias

from pydantic import BaseModel, BeforeValidator, PlainValidator

from downcomer.case.limits import FIGURES
from downcomer.case.schema import Case
from downcomer.case.study_options import SIDES
from downcomer.case.values import Flow

Schema: TypeAlias = dict[str, Any]

_TYPES = {
    bool: "boolean",
    int: "integer",
    float: "number",
    Flow: "number",
    str: "string",
    tuple: "array",
    list: "array",
    dict: "object",
}
_WITH_UNIT = r"\d.*[^\d\s.,]"
_HINTS = {
    "components": "Names, synonyms or CAS numbers.",
    "thermo": "The thermodynamic model. Left out, a fitting one is chosen.",
    "column.trays": "Real trays. The condenser and the reboiler are not counted.",
    "column.pressure": "In the condenser and on tray 1. Absolute, unless the unit is a gauge one.",
    "column.tray_pressure_drop": 'For each stage below tray 1, or "computed".',
    "column.reflux_subcooling": "Below the bubble point. The distillate is cooled too.",
    "column.efficiency": 'Murphree vapor efficiency: a number, a list by tray, a table, a correlation or "fit".',
    "column.distillate_vapor_fraction": 'Of a partial condenser. The rest is liquid. "free" takes one more spec.',
    "column.heat_loss": "Shared evenly by the trays, or a list by tray.",
    "side_draws.flow": "Left out, it takes one more spec, such as the draw's own mole_fraction.",
    "total_reflux": "In place of feeds and specs: the liquid in the reboiler, and the heat.",
    "specs.distillate_to_feed": "Molar, over all feeds.",
    "feeds.tray": "Counted from 1 at the top.",
    "feeds.flow": "Molar or mass.",
    "feeds.q": "1 at the bubble point, and 0 at the dew point.",
    "feeds.pressure": "Where its state holds. Left out, its tray's.",
    "steam": "Live steam under the bottom tray. With no flow, the specs set it.",
    "side_duties.duty": "Heat added, so a cooler's is negative.",
    "trays": "The type and the dimensions of the trays, for hydraulics.",
    "specs": "One for the condenser, and one for the reboiler or for steam of unstated flow.",
    "specs.reflux_ratio": "Liquid returned to tray 1 over distillate.",
    "specs.reflux_factor": "A multiple of the minimum reflux.",
    "specs.boilup_ratio": "Reboiler vapor over bottoms.",
    "specs.condenser_duty": "Heat added, so it is negative.",
    "specs.tray_temperature": 'By tray, as in { 6 = "87 degC" }.',
    "optimize.trays": "The fewest and the most trays to try.",
    "optimize.vary": 'Further free inputs, by path, as in "feeds.1.temperature" = ["20 degC", "75 degC"].',
    "optimize.limits": 'Bounds on results, as in bottoms_temperature = "<= 120 degC".',
    "sweep.vary": "By path, a list of values or { from = ..., to = ..., points = 50 }. Several paths make a grid.",
    "sizing.f_factor": "In Pa^0.5.",
}


def _members(annotation: Any) -> list[Any]:
    if typing.get_origin(annotation) in (typing.Union, types.UnionType):
        return [member for member in typing.get_args(annotation) if member is not types.NoneType]
    return [annotation]


def _refusal(read: Callable[..., Any], raw: Any) -> str | None:
    try:
        read(raw)
    except ValueError as error:
        return str(error)
    return None


def _kind(annotation: Any) -> str | None:
    """Its JSON type as a case writes it. Pairs of a name and a number are written as a table."""
    if typing.get_origin(annotation) is tuple and typing.get_origin(typing.get_args(annotation)[0]) is tuple:
        return "object"
    return _TYPES.get(typing.get_origin(annotation) or annotation)


def _read_by(read: Callable[..., Any], annotation: Any) -> Schema:
    """A key's reader is the one place that knows what it takes, so it is asked."""
    held = inspect.getclosurevars(read).nonlocals if inspect.isfunction(read) else {}
    if "choices" in held:
        choices, short = {"enum": list(held["choices"])}, "|".join(map(re.escape, held["short_forms"]))
        return {"anyOf": [choices, {"type": "string", "pattern": f"^({short})$"}]} if short else choices
    if None in (kinds := list(map(_kind, _members(annotation)))):
        return {}
    if kinds[0] == "number" and (example := re.search(r'in quotes, as in "(.+)"', _refusal(read, 1) or "")):
        return {"type": "string", "examples": [example[1]]} | ({} if "string" in kinds else {"pattern": _WITH_UNIT})
    kinds += ["string"] * ("number" in kinds)  # such as "65 %"
    offered = re.search(r"the choices are (.*?)\.(?: |$)", _refusal(read, "unknown") or "")
    return {"type": list(dict.fromkeys(kinds))} | ({"examples": re.findall(r'"(.+?)"', offered[1])} if offered else {})


def _or_bound(value: Schema) -> Schema:
    """A spec may be a bound. As text, such as ">= 0.99", one fits the value's own schema."""
    if value.get("type") in ("object", ["object"]):
        return value
    sides = {"type": "object", "properties": dict.fromkeys(SIDES, value), "additionalProperties": False}
    return {"anyOf": [value, sides]}


def _value(annotation: Any, path: str) -> Schema:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        readers = [each.func for each in arguments[1:] if isinstance(each, PlainValidator)]
        value = _read_by(readers[-1], arguments[0]) if readers else _value(arguments[0], path)
        if any(isinstance(each, BeforeValidator) for each in arguments[1:]):  # a table that has a short form
            return {"anyOf": [value, {"type": "string"}]}
        return (
            _or_bound(value)
            if path.startswith("specs.") or (path.startswith("side_draws.") and path.endswith("*"))
            else value
        )
    if (members := _members(annotation)) != [annotation]:
        return _value(members[0], path) if len(members) == 1 else {"anyOf": [_value(each, path) for each in members]}
    if origin in (tuple, list):
        return {"type": "array", "items": _value(arguments[0], path)}
    if origin in (dict, Mapping):
        return {"type": "object", "additionalProperties": _value(arguments[1], f"{path}.*")}
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return _table(annotation, f"{path}.")
    return {"type": kind} if (kind := _kind(annotation)) else {}


def _table(model: type[BaseModel], prefix: str) -> Schema:
    keys, required = {}, []
    for name, field in model.model_fields.items():
        key = field.alias or name
        keys[key] = entry = _value(field.rebuild_annotation(), prefix + key)
        if prefix + key in _HINTS:
            entry["description"] = _HINTS[prefix + key]
        if field.is_required():
            required.append(key)
        elif field.default in entry.get("enum", ()):
            entry["default"] = field.default
    return {"type": "object", "properties": keys, "additionalProperties": False} | (
        {"required": required} if required else {}
    )


def case_schema() -> Schema:
    """Draft 7, which editors know best. It has the documented spelling of each key; the reader accepts more."""
    case = _table(Case, "")
    case["properties"]["specs"]["properties"] |= {name: _or_bound({"type": ["string", "number"]}) for name in FIGURES}
    case["anyOf"] = [{"required": ["feeds"]}, {"required": ["total_reflux"]}]
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A Downcomer case", **case}
