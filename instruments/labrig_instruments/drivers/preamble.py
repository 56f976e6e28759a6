"""The ten numbers with which Keysight and Rigol scopes describe a record. Each scales by them differently."""

from typing import NamedTuple

from labrig_instruments.link import BadReply, quoted
from labrig_instruments.scpi import parse_numbers


class Preamble(NamedTuple):
    format: float
    type: float
    points: float
    averages: float
    x_increment: float
    x_origin: float
    x_reference: float
    y_increment: float
    y_origin: float
    y_reference: float


def parse_preamble(reply: str) -> Preamble:
    numbers = parse_numbers(reply)
    if len(numbers) != len(Preamble._fields):
        raise BadReply(f"expected ten numbers, but got {quoted(reply)}")
    return Preamble(*numbers)
