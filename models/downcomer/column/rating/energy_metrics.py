"""Figures that come out of a solved column's energy balances."""

from downcomer.column.profile import Profile
from downcomer.thermo.protocol import latent_heat


def _condensed(profile: Profile, tray: int, heat: float) -> float:
    """The vapor that condenses on a tray to give this heat, per mole of distillate."""
    row = profile.row(tray)
    latent = latent_heat(profile.definition.thermo, profile.T[row], profile.P[row], profile.y[row].tolist())
    return float(heat / latent / profile.distillate_flow) if heat else 0.0


def delta_feed(profile: Profile) -> list[float]:
    """By feed, the vapor condensed to bring it to its bubble point."""
    return [_condensed(profile, feed.tray, feed.stream.flow * feed.subcooling) for feed in profile.definition.feeds]


def delta_reflux(profile: Profile) -> float:
    """The vapor condensed on tray 1 to bring the reflux to its bubble point. There must be a distillate."""
    if not profile.definition.has_total_condenser or profile.T[0] - profile.T_out[0] < 1e-9:
        return 0.0
    boiling = profile.definition.thermo.liquid_enthalpy(profile.T[0], profile.P[0], profile.x[0].tolist())
    return _condensed(profile, 1, profile.L[0] * (boiling - profile.h_liquid[0]))


def internal_energy_saving(profile: Profile) -> float:
    """The mean over the trays of L/V above the top feed, and of 1 from that feed down. L leaves out what circulates."""
    definition, L = profile.definition, profile.L.copy()
    for entry, (stream, _) in zip(definition.case.pumparounds or (), profile.pumparounds(), strict=True):
        L[profile.row(entry.return_tray) : profile.row(entry.draw_tray)] -= stream.flow
    rectifying = [profile.row(tray) for tray in range(1, min(definition.case.feed_trays))]
    return float(
        ((L[rectifying] / profile.V[rectifying]).sum() + definition.trays - len(rectifying)) / definition.trays
    )
