"""The description of a rig whose instruments are all simulated."""

from labrig_instruments.description import RigDescription

SIMULATED = {"driver": "simulated"}


def simulated_description(max_pressure, max_ramp_rate, lines, gauges, channels):
    return RigDescription.model_validate(
        {
            "max_pressure": max_pressure,
            "max_ramp_rate": max_ramp_rate,
            "pulser": SIMULATED,
            "digitizer": SIMULATED,
            "switch": SIMULATED,
            "pumps": dict.fromkeys(lines, SIMULATED),
            "gauges": dict.fromkeys(gauges, SIMULATED),
            "channels": channels,
        }
    )
