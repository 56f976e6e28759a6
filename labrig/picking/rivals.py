"""Tell the S wave from the other arrivals on its channel: the P precursor, converted waves and the coda."""

from labrig.picking.lobes import BELONGS, PACKET, Lobes
from labrig.picking.search import Search

RIVAL = 0.2  # of an arrival's height: another of this size cannot be dismissed as converted energy
S_AFTER_P = (1.3, 2.4)  # usual ratios of the two times; the first echo, at three, is outside them
SOON = 1.1  # times the earliest usual S time: up to a Vp/Vs near 1.55, converted waves are common
LARGER = 1.2  # a lesser difference in height decides nothing


def larger_s_behind(lobes: Lobes, rises: list[int], lobe: int, search: Search) -> int | None:
    """A half-cycle of a larger arrival at a likely S time, if this arrival is early enough not to be S."""
    if search.usual_s is not None and lobes.times[lobe] > search.usual_s:
        return None
    later = _later_rivals(lobes, rises, lobe, search)
    return next((i for i in later if lobes.packet_height(i) > LARGER * lobes.packet_height(lobe)), None)


def s_doubt(lobes: Lobes, rises: list[int], lobe: int, main: int, search: Search) -> str:
    """A doubt, if another arrival could as well be the S wave."""
    time, height = float(lobes.times[lobe]), lobes.packet_height(lobe)
    earlier = [rise for rise in rises if lobes.times[rise] < time - PACKET * lobes.period]
    too_late_for_p = search.usual_s
    if too_late_for_p is None:
        too_late_for_p = min([time / S_AFTER_P[0], *(S_AFTER_P[0] * lobes.times[rise] for rise in earlier)])
    if any(lobes.times[i] > too_late_for_p and lobes.packet_height(i) > RIVAL * height for i in earlier):
        return "a smaller arrival before this one could also be the S wave"
    if lobes.times[main] > S_AFTER_P[0] * time:
        return "the arrival builds up for so long that it may begin with the P precursor"
    later = _later_rivals(lobes, rises, lobe, search)
    if not later:
        return ""
    if search.usual_s is None:
        return "this may be the P precursor of a later arrival, and there is no P pick to tell"
    larger = any(lobes.packet_height(rival) > LARGER * height for rival in later)
    if time < search.usual_s * (SOON if larger else 1):
        return "this comes so soon after the P wave that a later arrival could also be the S wave"
    return ""


def _later_rivals(lobes: Lobes, rises: list[int], lobe: int, search: Search) -> list[int]:
    """The half-cycles that renew the trace where an S wave could come, if this arrival is not it."""
    time = float(lobes.times[lobe])
    apart = PACKET * lobes.period
    if search.usual_s is not None:
        begin, end = search.usual_s, search.usual_s * S_AFTER_P[1] / S_AFTER_P[0]
    elif any(lobes.times[rise] < min(time - apart, time / S_AFTER_P[0]) for rise in rises):
        return []  # the precursor has been seen already
    else:
        begin, end = S_AFTER_P[0] * time, S_AFTER_P[1] * time
    first, last = lobes.times.searchsorted((max(begin, time + apart), min(end, search.latest))).tolist()
    heights = lobes.heights[first:last]
    renewed = heights > BELONGS * lobes.backgrounds[first:last]
    found: list[int] = (
        first + (renewed & (heights > 2 * RIVAL * lobes.packet_height(lobe))).nonzero()[0]
    ).tolist()
    return found
