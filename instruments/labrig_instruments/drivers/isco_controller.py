"""What the pumps on one ISCO controller have in common: its units, and who has control of it.

`REMOTE` stops every motor on the controller, and must precede any change, that of units included.
So connecting only asks, in whatever units are set, and control is taken when a pump first has to move.
"""

from collections.abc import Mapping
from typing import Protocol

from labrig_instruments.drivers.dasnet import Dasnet
from labrig_instruments.drivers.isco_replies import PumpState, Units, parse_states, parse_units
from labrig_instruments.link import Address, Port


class Member(Protocol):
    def pressure(self) -> float: ...

    def carry_on(self, pressure: float) -> None: ...


class Controller(Dasnet):
    def __init__(self, name: str, address: Address, port: Port) -> None:
        super().__init__(name, address, port)
        self.pumps: dict[str, Member] = {}
        self.own_limits: dict[str, float] = {}  # as found in, or written to, each pump
        self.regulating: set[str] = set()  # started by us, and not since seen to have stopped
        self._in_control = False
        self._units: Units | None = None
        self._interrupted: dict[str, float] = {}

    def states(self) -> dict[str, PumpState]:
        states = self.ask("G&", parse_states)
        if not all(states[letter].remote for letter in self.pumps):
            # The front panel has control, and may change the units, the limits and the modes.
            self._units, self._in_control = None, False
            self.own_limits.clear()
            self.regulating.clear()
        self.regulating &= {letter for letter, state in states.items() if state.running}
        return states

    @property
    def units(self) -> Units:
        if self._units is None:
            self._units = self.ask("UNITSA", parse_units)
        return self._units

    def release(self, letter: str) -> None:
        """This pump is to stand still, so nothing may start it again but a new setpoint."""
        self.regulating.discard(letter)
        self._interrupted.pop(letter, None)

    def take_control(self, for_pump: str) -> None:
        """Go to remote mode if need be, and have the rig's other pumps hold the pressures they had."""
        self._interrupted.pop(for_pump, None)
        if not self._in_control:
            states = self.states()
            if not states[for_pump].remote:
                self._note_running(states, for_pump)
                self.send("REMOTE")
            self._in_control = True
        # Kept until each is done, so that a call which is repeated after a lost reply finishes the job.
        for letter, pressure in list(self._interrupted.items()):
            self.pumps[letter].carry_on(pressure)
            del self._interrupted[letter]

    def _note_running(self, states: Mapping[str, PumpState], but: str) -> None:
        for letter, state in states.items():
            if letter not in self.pumps and (state.running or state.refilling):
                raise self.refused(
                    "REMOTE",
                    f"not sent, since it would stop pump {letter}, which is running and is not part of "
                    "this rig. Stop that pump, or put the controller in remote mode yourself",
                )
        for letter, pump in self.pumps.items():
            if letter != but and states[letter].running:
                self._interrupted[letter] = pump.pressure()
