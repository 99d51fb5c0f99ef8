"""The summary of a solved column."""

from downcomer.report.summaries.design import design_lines, design_tables, searched_designs
from downcomer.report.summaries.summary import Grid, Lines, Summary, grid_of
from downcomer.report.tables import (
    Record,
    component_flows,
    named_streams,
    products,
    side_duties,
    tray_stages,
    vapor_fraction,
)
from downcomer.report.units import Units
from downcomer.shown import figure, share

_PROFILE = ("temperature_K", "pressure_Pa", "liquid_flow_mol_s", "vapor_flow_mol_s")
_SHARES = {"efficiency": "Murphree efficiency", "flooding_fraction": "share of flood", "gas_holdup": "gas holdup"}
_HYDRAULICS = ("flooding_fraction", "weep_ratio", "entrainment", "downcomer_backup_m", "pressure_drop_Pa")
_HYDRAULICS_OF_FROTH = ("liquid_height_m", "gas_holdup", "interfacial_area_m2_m2")


def is_packed(record: Record) -> bool:
    column = record["case"]["column"]
    return bool(column.get("hetp") or column["efficiency"] == "vortex")


def _tray_lines(record: Record, units: Units) -> Lines:
    length, found = units["length"], [s["efficiency"] for s in tray_stages(record) if s["efficiency"] is not None]
    ends = list(dict.fromkeys(f"{100 * end(found):.3g} %" for end in (min, max) if found))
    text = str(record["trays"]) + (f", at a Murphree efficiency of {' to '.join(ends)}" if ends else "")
    if isinstance(name := record["case"]["column"]["efficiency"], str):
        text += " (fitted)" if name == "fit" else f" ({name})"
    lines = [("Segments" if is_packed(record) else "Trays", text)]
    if fitted := record.get("fitted_efficiency"):
        lines += [("Fitted efficiency", f"{100 * fitted:.4g} %")] * (name != "fit" or len(ends) > 1)
    if len(ends) > 1 and record.get("overall_efficiency"):
        lines += [("Overall efficiency", f"{100 * record['overall_efficiency']:.3g} %")]
    if height := record.get("packed_height_m"):
        lines += [("Packing", f"{length.text(height, '.3g')} high")]
    if sized := record.get("hydraulics"):
        text = f"{length.text(sized['diameter_m'], '.3g')} wide"
        if sized["tray_type"]:
            passes = f" in {sized['passes']} passes" if sized.get("passes", 1) > 1 else ""
            text += f", {sized['tray_type']} trays{passes}; {100 * sized['flooding_fraction']:.0f} % of flood on tray "
            text += f"{sized['limiting_tray']}; they lose {units['pressure drop'].text(sized['pressure_drop_Pa'])}"
        lines += [("Hydraulics", text)]
    return lines


def heat_lines(record: Record, units: Units) -> Lines:
    """They serve a shortcut design too, which knows its steam only by its molar flow."""
    column, duty, lines = record["case"]["column"], units["duty"], Lines()
    if column["condenser"] != "none":
        lines += [("Condenser", f"{duty.text(record['condenser_duty_W'])} ({column['condenser']})")]
    if column["reboiler"] != "none":
        boilup = "" if record["boilup_ratio"] is None else f", boil-up ratio {figure(record['boilup_ratio'])}"
        lines += [("Reboiler", duty.text(record["reboiler_duty_W"]) + boilup)]
    if steam := record.get("steam"):
        flow, pressure = units["mass flow"].text(steam["flow_kg_s"]), units["pressure"].text(steam["pressure_Pa"])
        lines += [("Live steam", f"{flow} at {pressure}")]
    elif record["steam_flow_mol_s"]:
        lines += [("Live steam", units["molar flow"].text(record["steam_flow_mol_s"]))]
    lines += [("Side duty", f"{duty.text(watts)} on tray {tray}") for tray, watts in side_duties(record)]
    if lost := record.get("heat_loss_W"):
        lines += [("Heat loss", duty.text(lost))]
    for loop in record.get("pumparounds", ()):
        way = f"from tray {loop['draw_tray']} to tray {loop['return_tray']}"
        flow, cooled = units["molar flow"].text(loop["flow_mol_s"]), units["temperature"].text(loop["temperature_K"])
        lines += [("Pumparound", f"{duty.text(loop['duty_W'])}; {flow} {way} at {cooled}")]
    condensed = "mol condensed per mol of distillate"
    if any(record["delta_feed"]):
        lines += [(f"Cold feed, {units.delta}F", f"{', '.join(map(figure, record['delta_feed']))} {condensed}")]
    if record["delta_reflux"]:
        lines += [(f"Cold reflux, {units.delta}R", f"{figure(record['delta_reflux'])} {condensed}")]
    return lines


def _reflux(record: Record, units: Units) -> Lines:
    if record["reflux_ratio"] is None:
        return [("Total reflux", units["molar flow"].text(record["stages"][0]["liquid_flow_mol_s"]))]
    return [("Reflux ratio", figure(record["reflux_ratio"]))] * (record["case"]["column"]["condenser"] != "none")


def _lines(record: Record, units: Units) -> Lines:
    feeds = record["feed_trays"]
    pressures = dict.fromkeys(units["pressure"].text(record["stages"][end]["pressure_Pa"]) for end in (0, -1))
    return [
        *design_lines(record, units),
        *_tray_lines(record, units),
        *[("Feed tray" + "s" * (len(feeds) > 1), ", ".join(map(str, feeds)) + " from the top")] * bool(feeds),
        ("Pressure", " to ".join(pressures)),
        *_reflux(record, units),
        *heat_lines(record, units),
    ]


def _figures(record: Record, units: Units) -> Lines:
    column, figures = record["case"]["column"], Lines()
    if costs := record.get("costs"):
        figures += [("Annual cost", units["money"].text(costs["total_USD_per_year"]))]
    figures += [("Segments" if is_packed(record) else "Trays", str(record["trays"]))]
    figures += _reflux(record, units)
    figures += [("Reboiler", units["duty"].text(record["reboiler_duty_W"]))] * (column["reboiler"] != "none")
    if steam := record["steam"]:
        figures += [("Live steam", units["mass flow"].text(steam["flow_kg_s"]))]
    distillate = [("Distillate", units["mass flow"].text(record["distillate"]["flow_kg_s"]))] * bool(record["feeds"])
    return [*figures, *distillate][:4]


def stream_table(record: Record, units: Units) -> Grid:
    streams = named_streams(record)
    rows = [
        [units[kind].named(kind.split()[-1]), *(units[kind].number(stream[key], form) for stream in streams.values())]
        for kind, key, form in (
            ("molar flow", "flow_mol_s", ""),
            ("mass flow", "flow_kg_s", ""),
            ("temperature", "temperature_K", ".1f"),
            ("pressure", "pressure_Pa", ""),
        )
    ]
    rows += [["vapor fraction", *(figure(round(vapor_fraction(record, name), 6)) for name in streams)]]
    for key, label in (("mole_fractions", "mole fraction"), ("mass_fractions", "mass fraction")):
        rows += [[label]]
        rows += [[f"  {name}", *(share(each[key][name]) for each in streams.values())] for name in record["components"]]
    return Grid("Streams", ["", *streams], rows)


def recovery_table(record: Record) -> Grid:
    leaving, rows = products(record), []
    for name in record["components"]:
        if total := component_flows(leaving.values(), name):
            rows.append([name, *(share(component_flows([each], name) / total) for each in leaving.values())])
    return Grid("Recoveries", ["", *leaving], rows, "The share of each component that leaves in each product.")


def further_lines(record: Record) -> Lines:
    saving, kind = record["internal_energy_saving"], record.get("surface_tension_class")
    lines = [] if saving is None else [("Internal energy saving", f"{100 * saving:.3g} %")]
    return lines + [("Surface tension", f"{kind} system")] * bool(kind)


def _stage_tables(record: Record, units: Units) -> list[Grid]:
    def name(stage: Record) -> str:
        return {0: "condenser", record["trays"] + 1: "reboiler"}.get(stage["stage"], str(stage["stage"]))

    shares = {key: (words, units["percent"]) for key, words in _SHARES.items()}
    stages, names = record["stages"], list(record["components"])
    shown = [(phase, names[0]) for phase in "xy"] if len(names) == 2 else []
    profile = [
        {"stage": name(stage), **{key: stage[key] for key in (*_PROFILE, "efficiency")}}
        | {f"{phase}.{component}": stage[phase][component] for phase, component in shown}
        for stage in stages
    ]
    tables = [grid_of("Stages", profile, units, "Flows are those that go on to the next stage.", **shares)]
    if not shown:
        rows = [[name(stage), *(share(stage["x"][component]) for component in names)] for stage in stages]
        tables += [Grid("Liquid mole fractions", ["stage", *names], rows, "The vapor's are in stages.csv.")]
    if trays := [stage for stage in stages if stage.get("flooding_fraction") is not None]:
        loads = [{"tray": s["stage"], **{key: s[key] for key in (*_HYDRAULICS, *_HYDRAULICS_OF_FROTH)}} for s in trays]
        tables += [grid_of("Tray hydraulics", loads, units, **shares)]
    return tables


def column_summary(record: Record, units: Units) -> Summary:
    recoveries = [recovery_table(record)] if record["feeds"] else []
    return Summary(
        record["title"],
        "Column design" if "objective" in record else "Column rating",
        _lines(record, units),
        _figures(record, units),
        further_lines(record),
        tables=[stream_table(record, units), *design_tables(record, units)],
        details=[*searched_designs(record, units), *recoveries, *_stage_tables(record, units)],
        closing="Equations, balances and specs checked.",
    )
