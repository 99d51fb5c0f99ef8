"""The McCabe-Thiele construction of a solved column: every point is a stream of its profile."""

from collections import Counter
from functools import partial

import numpy as np

from downcomer.report.plots.chart import Chart, label, name_of
from downcomer.report.plots.equilibrium import Equilibrium
from downcomer.report.plots.staircase import Construction, Line, Point, staircases
from downcomer.report.tables import Record, inlets, products, side_duties, tray_stages
from downcomer.shown import figure


class _Projection:
    """The column as a binary of two components. Flows count those two, and shares are the first one's."""

    def __init__(self, record: Record, equilibrium: Equilibrium, pair: tuple[str, str]) -> None:
        self.record, self.equilibrium, self.pair = record, equilibrium, pair
        self.stages = {stage["stage"]: stage for stage in record["stages"]}
        self.x, self.y = ({n: self.share(stage[phase]) for n, stage in self.stages.items()} for phase in "xy")
        self.L = {n: self.amount(stage["x"]) * stage["liquid_flow_mol_s"] for n, stage in self.stages.items()}
        self.V = {n: self.amount(stage["y"]) * stage["vapor_flow_mol_s"] for n, stage in self.stages.items()}
        self.column, self.last, trays = record["case"]["column"], max(self.stages), record["trays"]
        self.events = Counter([*record["feed_trays"], *(draw["tray"] for draw in record["side_draws"])])
        self.events.update(tray for tray, _ in side_duties(record))
        self.events.update(loop[key] for loop in record.get("pumparounds", ()) for key in ("draw_tray", "return_tray"))
        if (steam := record["steam"]) and self.last == trays:  # it is the vapor from below the last tray
            self.y[trays + 1] = self.share(steam["mole_fractions"])
            self.V[trays + 1] = self.amount(steam["mole_fractions"]) * steam["flow_mol_s"]
        elif steam:
            self.events[trays] += 1

    def amount(self, fractions: dict[str, float]) -> float:
        return fractions[self.pair[0]] + fractions[self.pair[1]]

    def share(self, fractions: dict[str, float]) -> float:
        return fractions[self.pair[0]] / total if (total := self.amount(fractions)) else np.nan

    def slope(self, n: int) -> float:
        """Of the operating line below stage n."""
        return self.L[n] / self.V[n + 1] if self.V.get(n + 1) else np.nan

    def passing(self, n: int) -> Point:
        """The liquid that leaves stage n, and the vapor that rises past it."""
        return self.x[n], self.y.get(n + 1, np.nan)

    def top(self) -> Line:
        """Where the upper operating line ends, if that is not between two stages."""
        if self.column["condenser"] == "partial":
            return [(distillate := self.share(self.record["distillate"]["mole_fractions"]), distillate)]
        if self.column["condenser"] == "none" and self.slope(1) > 0:
            return [(self.x[1] + (self.y[1] - self.y[2]) / self.slope(1), self.y[1])]
        return []

    def steps(self) -> Line:
        line = self.top()
        for n in self.stages:
            line += [(self.x[n], self.y[n])] * (n > 0 or self.column["condenser"] == "partial")
            line += [(self.x[n], self.x[n]) if n > self.record["trays"] else self.passing(n)]
        return line

    def meeting(self, tray: int) -> Point:
        """Of the operating lines above and below a tray."""
        if tray - 1 not in self.stages or (upper := self.slope(tray - 1)) == (lower := self.slope(tray)):
            return np.nan, np.nan
        (x1, y1), (x2, y2) = self.passing(tray - 1), self.passing(tray)
        x = (y2 - y1 + upper * x1 - lower * x2) / (upper - lower)
        return x, y1 + upper * (x - x1)

    def operating_lines(self) -> list[Line]:
        """Two sections are carried on to where they meet, if that is near the tray between them."""
        lines, (low, high) = [self.top()], (min(self.x.values()), max(self.x.values()))
        for n in self.stages:
            if self.events[n] and n - 1 in self.stages:
                ends = (low, high) if n in self.record["feed_trays"] else sorted((self.x[n - 1], self.x[n]))
                x, _ = point = self.meeting(n)
                near, way = ends[0] - 1e-9 <= x <= ends[1] + 1e-9, np.sign(self.x[n - 1] - self.x[n])
                lines[-1] += [point] * bool(near and way * (self.x[n - 1] - x) > 0)
                lines.append([point] * bool(near and way * (x - self.x[n]) > 0))
            lines[-1].append((self.x[n], self.x[n]) if n > self.record["trays"] else self.passing(n))
        return lines

    def curve(self) -> Line:
        """With more than two components, the keys' relative volatility is known only along the profile."""
        found, columns = self.equilibrium, [self.equilibrium.names.index(name) for name in self.pair]
        if len(found.names) == 2:
            return list(zip(found.curve[0][:, columns[0]], found.curve[1][:, columns[0]], strict=True))
        known = (found.x[:, columns] > 0).all(axis=1) & (found.y_star[:, columns] > 0).all(axis=1)
        if not known.any():
            return []
        along = np.linspace(0, known.sum() - 1, 8 * known.sum())
        odds = (np.log(phase[known][:, columns]) @ [1, -1] for phase in (found.x, found.y_star))
        x, y = (1 / (1 + np.exp(-np.interp(along, range(len(each)), each))) for each in odds)
        return list(zip(x, y, strict=True))

    def feed_line(self, feed: Record, curve: Line, boiling: bool = False) -> Line:
        """From the diagonal to the equilibrium curve, with the q that the jump in the liquid flow shows."""
        tray, z, flow = feed["tray"], self.share(feed["mole_fractions"]), self.amount(feed["mole_fractions"])
        if self.events[tray] > 1 or (tray == 1 and self.record["delta_reflux"]) or not flow or not curve:
            return []
        q = 1 if boiling else (self.L[tray] - self.L.get(tray - 1, 0)) / (flow * feed["flow_mol_s"])
        points = np.array(curve)
        beside = q * (points[:, 0] - z) - (q - 1) * (points[:, 1] - z)
        cuts = np.flatnonzero(beside[:-1] * beside[1:] < 0)
        ends = [points[k] + (points[k + 1] - points[k]) * beside[k] / (beside[k] - beside[k + 1]) for k in cuts]
        return [(z, z), tuple(min(ends, key=lambda end: np.hypot(*(end - z))))] if ends else []


def _without_cold_reflux(upper: Line, reflux: float, condensed: float) -> Line:
    """The upper operating line with the same bends, and less liquid by the share that the cold reflux condenses."""
    (x, y), top, kept = np.transpose(upper), upper[0][0], reflux / (reflux + condensed)
    with np.errstate(all="ignore"):
        slope = np.where(x == top, 0.0, (top - y) / (top - x))
        return list(zip(x, top - (top - x) * slope * kept / (1 - slope + slope * kept), strict=True))


def _construction(record: Record, equilibrium: Equilibrium, keys: tuple[str, str], light: bool) -> Construction:
    pair = keys if light else keys[::-1]
    column, binary = _Projection(record, equilibrium, pair), len(equilibrium.names) == 2
    first, second = (label(name, 14) for name in pair)
    built, curve = (
        Construction(name_of(pair[0]) if binary else f"{first} / ({first} + {second})", light),
        column.curve(),
    )
    trays = tray_stages(record)
    real = any(abs((tray["efficiency"] or 1) - 1) > 1e-6 for tray in trays)
    built.add("equilibrium", "equilibrium", curve)
    built.add("kinetic", "kinetic curve", [(column.x[n], column.y[n]) for n in range(1, len(trays) + 1)] * real)
    built.add("steps", "real trays" if real else "equilibrium stages", column.steps())
    built.add("operating", "operating lines", *(lines := column.operating_lines()))
    if cooled := record["delta_reflux"]:
        upper, warm = np.array(lines[0]), _without_cold_reflux(lines[0], record["reflux_ratio"], cooled)
        built.add("external", f"without cold reflux, ΔR = {figure(cooled)}", warm)
        k = int(np.nan_to_num(np.abs(upper[:, 0] - upper[0, 0] / 4 - 3 * upper[-1, 0] / 4), nan=np.inf).argmin())
        built.cold_reflux = (warm[k], gap) if abs(gap := warm[k][1] - upper[k, 1]) > 1e-9 else None
    for feed, condensed in zip(record["feeds"], record["delta_feed"], strict=True):
        built.add("feed", "feed line", column.feed_line(feed, curve))
        if condensed:
            built.add(
                "boiling feed", f"without cold feed, ΔF = {figure(condensed)}", column.feed_line(feed, curve, True)
            )
    streams = {name: stream for name, stream in (inlets(record) | products(record)).items() if name != "steam"}
    built.marks = [
        (name[0].upper() + "".join(filter(str.isdigit, name)), column.share(stream["mole_fractions"]))
        for name, stream in streams.items()
    ]
    built.corners = [(str(n), (column.x[n], column.y[n])) for n in range(1, len(trays) + 1)]
    return built


def mccabe_thiele(record: Record, equilibrium: Equilibrium, keys: tuple[str, str]) -> list[Chart]:
    caption = "Drawn from the solved profile, so the operating lines bend where the flows change. Numbers are trays."
    if len(equilibrium.names) > 2:
        caption += f" Shares are those within the key components, {keys[0]} and {keys[1]}."
    elif np.ptp(equilibrium.P):
        caption += " The equilibrium curve is at the pressure of the stages beside it."
    return staircases(partial(_construction, record, equilibrium, keys), caption)
