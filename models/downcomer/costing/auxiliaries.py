"""The reflux drum, the pumps and the vacuum system, each if the case asks for it. docs/costs.md gives the sources."""

import math
from collections.abc import Iterator

from downcomer.costing import equipment
from downcomer.costing.estimate import CostItem
from downcomer.costing.prices import Prices
from downcomer.costing.process import Process
from downcomer.equations.stream import LIQUID, Stream
from downcomer.thermo.maths import ATMOSPHERE, Value, at_least, log
from downcomer.trays.fluids import Fluids
from downcomer.trays.hydraulics import FOOT, GRAVITY

_DRUM_RESIDENCE, _DRUM_SLENDERNESS = 600.0, 3.0
"""Its volume is that of so many seconds of liquid, which is five minutes when half full."""
_LINE_LOSS, _PUMP_EFFICIENCY = 2e5, 0.6
"""Pa in a pump's line and its control valve; and that of a pump with its motor."""
_TORR, _POUND_PER_HOUR = 133.322, 0.45359237 / 3600
_EJECTORS = ((100 * _TORR, 1.0), (15 * _TORR, 1.8), (0.0, 2.1))
"""For one, two and three stages: the lowest suction pressure, and the factor on the purchase."""
_MOTIVE_STEAM, _STEAM_HEAT = 10.0, 2.08e6
"""kg of steam for each kg of air and each stage; and J/kg."""


def _liquid(process: Process, stream: Stream, flow: Value) -> Fluids:
    return Fluids(process.thermo, stream.T, stream.P, stream.z, stream.z, (), flow, 0.0)


def _condensate(process: Process) -> Iterator[Fluids]:
    """All the liquid that leaves the condenser."""
    if reflux := process.reads.get("reflux"):
        flow = reflux.flow + sum(part.flow for part in process.reads["distillate"].of_phase(LIQUID))
        if process.choices.make("condensate", lambda: bool(flow > 0), True):
            yield _liquid(process, reflux, flow)


def _reflux_drum(liquid: Fluids, prices: Prices) -> CostItem:
    diameter = (4 * _DRUM_RESIDENCE * liquid.liquid_volume_flow / (math.pi * _DRUM_SLENDERNESS)) ** (1 / 3)
    mass = equipment.shell_mass(diameter, _DRUM_SLENDERNESS * diameter, liquid.P, prices.material, prices.rounding)
    return CostItem("reflux drum", prices.vessel(equipment.DRUM, mass, liquid.P), mass_kg=mass)


def _pump(name: str, liquid: Fluids, lift: Value, prices: Prices) -> CostItem:
    """With an installed spare."""
    volume_flow = liquid.liquid_volume_flow
    power = volume_flow * (_LINE_LOSS + GRAVITY * liquid.liquid_density * lift) / _PUMP_EFFICIENCY
    motor = equipment.MOTOR.purchase(at_least(power / 1e3, 1.0, prices.rounding))
    capital = 2 * prices.installed(equipment.PUMP, equipment.PUMP.purchase(1e3 * volume_flow) + motor)
    return CostItem(name, capital, power * prices.seconds_per_year * prices.electricity, utility="electricity")


def _pumps(process: Process, prices: Prices) -> Iterator[CostItem]:
    """The reflux is lifted from the ground to the top."""
    bottoms = process.reads["bottoms"]
    for liquid in _condensate(process):
        yield _pump("reflux pump", liquid, process.reads["size"].height, prices)
    if process.choices.make("bottoms pump", lambda: bool(bottoms.flow > 0), True):
        yield _pump("bottoms pump", _liquid(process, bottoms, bottoms.flow), 0.0, prices)
    for number, cooler in process.numbered("pumparound").items():
        drawn = _liquid(process, process.reads[f"pumparound_draw.{number}"], cooler.flow)
        yield _pump(f"pumparound pump {number}", drawn, 0.0, prices)


def _vacuum_system(process: Process, prices: Prices) -> Iterator[CostItem]:
    """Steam ejectors for the air that leaks into the shell."""
    P, size, choices = process.reads["distillate"].P, process.reads["size"], process.choices
    floors = [0.98 * ATMOSPHERE, *(lowest for lowest, _ in _EJECTORS)]
    stages = choices.make("ejectors", lambda: next(k for k, lowest in enumerate(floors) if lowest <= P), 0)
    choices.clearances += [30 * log(P / floors[stages])] if floors[stages] else []
    if stages:
        torr, cubic_feet = P / _TORR, math.pi / 4 * size.diameter**2 * size.height / FOOT**3
        air = 5 + (0.0298 + 0.03088 * log(torr) - 0.0005733 * log(torr) ** 2) * cubic_feet**0.66
        purchase = _EJECTORS[stages - 1][1] * equipment.EJECTOR.purchase(air / torr)
        steam, heat = prices.heating[1], stages * _MOTIVE_STEAM * air * _POUND_PER_HOUR * _STEAM_HEAT
        operating = heat * prices.seconds_per_year * steam.price
        yield CostItem("vacuum system", prices.installed(equipment.EJECTOR, purchase), operating, utility=steam.name)


def auxiliaries(process: Process, prices: Prices) -> Iterator[CostItem]:
    options = process.layout.options
    if options.reflux_drum:
        yield from (_reflux_drum(liquid, prices) for liquid in _condensate(process))
    if options.pumps:
        yield from _pumps(process, prices)
    if options.vacuum_system:
        yield from _vacuum_system(process, prices)
