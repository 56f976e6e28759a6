"""Protocols and durations in plain words, for a dry run, the window and the report."""

from labrig_instruments.units import format_quantity
from labrig_protocols.plan import megapascals
from labrig_protocols.protocol import Protocol, Settling

_STEPPED = {
    "hydrostatic": "Hydrostatic pressure",
    "pore": "Pore pressure",
    "uniaxial": "Uniaxial stress",
    "triaxial": "Axial stress",
}


def hours_and_minutes(seconds: float) -> str:
    """
    >>> hours_and_minutes(43_500), hours_and_minutes(200), hours_and_minutes(42)
    ('12 h 05 min', '3 min', '42 s')
    """
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours:
        return f"{hours} h {minutes:02} min"
    return f"{minutes} min" if seconds >= 60 else f"{seconds:.0f} s"


def time_span(bounds: tuple[float, float]) -> str:
    """The least and the greatest of a duration, or one figure where they are alike."""
    return " to ".join(dict.fromkeys(map(hours_and_minutes, bounds)))


def _time(seconds: float) -> str:
    return format_quantity(seconds, "time", 4) if seconds else "0 s"


def _settling(settling: Settling) -> str:
    if settling.wait is not None:
        return f"A fixed wait of {_time(settling.wait)} at each step."
    return (
        f"Each step waits until the arrival drifts less than {format_quantity(settling.drift, 'drift')}, "
        f"for {_time(settling.least)} to {_time(settling.greatest)}."
    )


def in_words(protocol: Protocol) -> list[str]:
    """A few sentences that say what the protocol does."""
    path = protocol.path
    back = f" and back to {megapascals(path[-1])}" if path[-1] < max(path) else ""
    cycles = f", {protocol.cycles} times" if protocol.cycles > 1 else ""
    lines = [
        f"{_STEPPED[protocol.kind]} from {megapascals(path[0])} to {megapascals(max(path))}{back}{cycles}, "
        f"at {format_quantity(protocol.ramp_rate, 'pressure rate')}."
    ]
    for name, constant in (("Confining", protocol.confining), ("Pore", protocol.pore)):
        if constant is not None:
            lines.append(f"{name} pressure is held at {megapascals(constant)}.")
    if protocol.conditioning_cycles:
        lines.append(f"Conditioning cycles before the first step: {protocol.conditioning_cycles}.")
    lines.append(_settling(protocol.settling))
    for hold in protocol.holds:
        lines.append(
            f"A hold of {_time(hold.duration)} at {megapascals(hold.at)} on the way {hold.leg}, "
            f"recorded every {_time(hold.every or hold.duration)}."
        )
    if mixing := protocol.mixing:
        first_beams = ", ".join(format_quantity(f1, "frequency") for f1 in mixing.f1)
        lines.append(
            f"Two-tone sweeps of {mixing.points} points, with f2 from {mixing.lowest_ratio:g} to "
            f"{mixing.highest_ratio:g} of f1 = {first_beams}."
        )
    return lines
