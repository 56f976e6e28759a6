"""A pulse-echo channel's "pick": the time between the echoes from the plug's two faces."""

from labrig.picking import Flag, Pick
from labrig.picking.pick import no_pick
from labrig.setup import ChannelPicking
from labrig.waves.echo import echo_delay
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace


def pick_echo(trace: Trace | None, given: ChannelPicking) -> Pick:
    if trace is None:
        return no_pick("there is no trace")
    try:
        echo = echo_delay(trace, given.echoes, given.polarity)
    except InputError as error:
        return no_pick(str(error))
    return Pick(echo.time, echo.error, (Flag.AMBIGUOUS,) if echo.doubts else (), "; ".join(echo.doubts))
