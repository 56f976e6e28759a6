"""A pulse-echo channel's "pick": the time between the echoes from the plug's two faces."""

import math

from labrig.picking import Flag, Pick
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace


def pick_echo(trace: Trace | None) -> Pick:
    from labrig.waves import echo_delay  # few runs have echoes, and this needs scipy.signal

    if trace is None:
        return Pick(math.nan, math.nan, (Flag.NO_ARRIVAL,), "there is no trace")
    try:
        echo = echo_delay(trace)
    except InputError as error:
        return Pick(math.nan, math.nan, (Flag.NO_ARRIVAL,), str(error))
    return Pick(echo.time, echo.error, (Flag.AMBIGUOUS,) if echo.doubts else (), "; ".join(echo.doubts))
