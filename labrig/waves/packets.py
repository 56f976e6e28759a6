"""Finding the two echoes of a pulse-echo trace, where the user gives no windows."""

from typing import NamedTuple

import numpy as np

from labrig.waves.spectrum import Window, indices_of
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Trace

_QUIET_PERCENTILE = 20  # of the envelope; echoes seldom fill four fifths of a trace
_ABOVE_QUIET = 10.0  # noise alone passes this once in billions of samples
_EDGE = 0.1  # of its peak, where an echo's window ends
_VALLEY = 0.3  # of the peak; an envelope that dips below this and doubles again is two echoes
_THIRD_ECHO = 0.7  # of the second; one as strong as that could be the one meant
_MOST_PACKETS = 12


class _Packet(NamedTuple):
    first: int
    last: int
    height: float


def find_echoes(trace: Trace) -> tuple[tuple[Window, Window], list[str]]:
    """The windows of the two strongest packets that are not the trigger's crosstalk, and any doubt."""
    indices_of(trace, (trace.start, trace.end))
    trigger = max(round(-trace.start / trace.interval), 0)
    envelope = _envelope(trace.samples)
    echoes = [each for each in _packets(envelope) if _sets_in(each, envelope, trigger)]
    if len(echoes) < 2:
        raise InputError(f"found {'one echo' if echoes else 'no echo'}, but two are needed")
    doubts = []
    if len(echoes) > 2 and echoes[2].height > _THIRD_ECHO * echoes[1].height:
        starts = sorted(1e6 * (trace.start + trace.interval * each.first) for each in echoes)
        listed = ", ".join(f"{start:.4g}" for start in starts)
        doubts.append(f"a third echo is nearly as strong; give the two windows (echoes start at {listed} us)")
    first, second = (
        (trace.start + trace.interval * each.first, trace.start + trace.interval * each.last)
        for each in sorted(echoes[:2])
    )
    return (first, second), doubts


def _sets_in(packet: _Packet, envelope: Floats, trigger: int) -> bool:
    """An echo rises from a quieter stretch. Crosstalk, and a ripple on its coda, do not."""
    length = packet.last - packet.first
    if packet.first - trigger <= length / 2:
        return False
    return bool(envelope[max(packet.first - length, 0) : packet.first].mean() < _VALLEY * packet.height)


def _envelope(samples: Floats) -> Floats:
    """The size of the analytic signal, padded so that crosstalk does not wrap round to the end."""
    spectrum = np.fft.rfft(samples - np.median(samples), 2 * samples.size)
    envelope: Floats = 2 * np.abs(np.fft.ifft(spectrum, 2 * samples.size)[: samples.size])
    return envelope


def _packets(envelope: Floats) -> list[_Packet]:
    """Strongest first. The skirt of a packet, which touches it, is not another."""
    quiet = float(np.percentile(envelope, _QUIET_PERCENTILE))
    left = envelope.copy()
    packets: list[_Packet] = []
    for _ in range(_MOST_PACKETS):
        top = int(np.argmax(left))
        if left[top] <= _ABOVE_QUIET * quiet:
            break
        first, last = top - _reach(envelope[top::-1]), top + _reach(envelope[top:])
        if all(last < other.first or first > other.last for other in packets):
            packets.append(_Packet(first, last, float(envelope[top])))
        left[first : last + 1] = 0.0
    return packets


def _reach(outwards: Floats) -> int:
    """How far a packet runs from its peak, which is the first of these values."""
    lowest = np.minimum.accumulate(outwards)
    rises_again = (lowest < _VALLEY * outwards[0]) & (outwards > 2 * lowest)
    (ends,) = np.nonzero((outwards < _EDGE * outwards[0]) | rises_again)
    return int(np.argmin(outwards[: ends[0] + 1])) if ends.size else outwards.size - 1
