"""The virtual rig over the wire: emulated instruments on loopback, all on one bench.

The emulators are written from the instruments' command references. They share no protocol code with
the drivers, so that a mistake in one is not hidden by the same mistake in the other.
"""

from labrig_sim.wire.rig import Models, RunningClock, VirtualRig, serve, virtual_rig

__all__ = ["Models", "RunningClock", "VirtualRig", "serve", "virtual_rig"]
