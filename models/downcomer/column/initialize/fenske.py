"""Fenske's distribution: at total reflux, ln(top / bottom) of each component is a straight line in ln alpha."""

from scipy.special import expit

from downcomer.equations.stream import Stream
from downcomer.thermo.maths import Array


def distribute(fed: Array, log_splits: Array) -> tuple[Array, Array]:
    """The component flows that go to the top and to the bottom."""
    return fed * expit(log_splits), fed * expit(-log_splits)


def stream_of(flows: Array) -> Stream:
    return Stream(float(flows.sum()), (flows / flows.sum()).tolist())
