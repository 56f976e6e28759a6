"""The engine on the simulated bench, with its record in memory."""

import errno
import re
from dataclasses import replace

from labrig_instruments.connect import Connector
from labrig_instruments.description import RigDescription
from labrig_instruments.errors import LabrigError
from labrig_protocols import Engine, Limit, Plan, Protocol, Safety
from labrig_sim.bench import Bench
from labrig_sim.rig import simulated_rig
from labrig_sim.settings import Simulation
from tests.rigs import simulated_description

MPA = 1e6
SHORT_SWEEP = {"duration": "1 us", "interval": "100 ns"}
CYCLE = {
    "pressures": ["5 MPa", "10 MPa", "15 MPa"],
    "ramp_rate": "10 MPa/min",
    "settling": {"wait": "1 min"},
}


def make_plan(protocol=None, safety=None, lines=("confining",), limit=50 * MPA, sweep=SHORT_SWEEP):
    sweeps = {name: wiring.sweep for name, wiring in describe(lines, (), sweep).channels.items()}
    return Plan(
        Protocol.model_validate(CYCLE if protocol is None else protocol),
        Safety.model_validate({"poll": "5 s", **(safety or {})}),
        [Limit("the rig", 200 * MPA, 30 * MPA / 60), Limit("the sample", limit)],
        lines,
        sweeps,
    )


def describe(lines, gauges, sweep):
    channels = {"P": {**sweep, "transmit": 1, "receive": 3}, "S": {**sweep, "transmit": 2, "receive": 4}}
    return simulated_description("200 MPa", "30 MPa/min", lines, gauges, channels)


class MemoryRecord:
    def __init__(self):
        self.shots, self.readings, self.notes = [], [], []
        self.stages = 0
        self.room = float("inf")

    def save(self, shot, trace):
        if len(self.shots) >= self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        self.shots.append(shot)
        return len(self.shots) - 1

    def log(self, reading):
        self.readings.append(reading)

    def note(self, time, text):
        self.notes.append(text)

    def conditioned(self, stages):
        self.stages = stages


class Person:
    """Does on the bench what is asked. `typos` are typed in place of the next readings."""

    def __init__(self, bench):
        self.bench = bench
        self.requests = []
        self.typos = []
        self.declines = None

    def confirm(self, request):
        self.requests.append(request)
        if self.declines and self.declines in request:
            raise LabrigError("the operator said no")
        if "pulser" in request and request.endswith(("on.", "off.")):
            self.bench.set_pulsing(request.endswith("on."))
        elif found := re.search(r"to channel (\w+)", request):
            self.bench.select(found[1], transmit=True)

    def read(self, request, dimension):
        self.requests.append(request)
        line = re.search(r"(\w+) pump", request)[1]
        if found := re.search(r"to ([\d.e+-]+) MPa", request):
            self.bench.drive(line, float(found[1]) * MPA)
            self.bench.clock.sleep(60)
            if self.typos:
                return self.typos.pop(0)
        return self.bench.pump(line).pressure


class Trial:
    """`by_hand` names the lines, and "pulser" and "switch", that get the real manual drivers."""

    def __init__(
        self,
        protocol=None,
        safety=None,
        lines=("confining",),
        gauges=(),
        faults=(),
        by_hand=(),
        shift=lambda earlier, later: None,
        operator=None,
        limit=50 * MPA,
        sweep=SHORT_SWEEP,
        **simulation,
    ):
        simulation = Simulation.model_validate({"rock": "sandstone", "faults": faults, **simulation})
        self.bench = Bench(simulation, simulation.clock())
        self.person = operator or Person(self.bench)
        self.plan = make_plan(protocol, safety, lines, limit, sweep)
        self.record = MemoryRecord()
        self.events = []
        self._reactions = []
        self.engine = Engine(self.plan, shift, self.person, self._hear)
        self.rig = simulated_rig(describe(lines, gauges, sweep), self.bench, self.engine.operator)
        if by_hand:
            self._hand_over(lines, by_hand)

    def _hand_over(self, lines, by_hand):
        manual = {"driver": "manual"}
        written = {
            **describe(lines, (), SHORT_SWEEP).as_written(),
            "pulser": {**manual, "voltage": "100 V"},
            "digitizer": {"driver": "tektronix", "resource": "TCPIP::127.0.0.1::1::SOCKET"},  # never opened
            "switch": manual,
            "pumps": dict.fromkeys(lines, manual),
            "channels": {"P": {}, "S": {}},
        }
        connector = Connector(RigDescription.model_validate(written), self.bench.clock, self.engine.operator)
        slots = {slot.place.name.removesuffix(" pump"): slot for slot in connector.slots}
        opened = {name: connector.open(slots[name]) for name in by_hand}
        self.rig = replace(
            self.rig,
            pulser=opened.get("pulser", self.rig.pulser),
            switch=opened.get("switch", self.rig.switch),
            pumps={line: opened.get(line, pump) for line, pump in self.rig.pumps.items()},
        )

    def _hear(self, event):
        self.events.append(event)
        for reaction in list(self._reactions):
            if reaction[0](event):
                self._reactions.remove(reaction)
                reaction[1]()

    def when(self, happens, action):
        """Act once, on the first event that `happens` accepts."""
        self._reactions.append((happens, action))
        return self

    def hold(self, **pressures):
        """Have the pumps hold these pressures, in MPa, before the run."""
        for line, pressure in pressures.items():
            self.bench.drive(line, pressure * MPA)
            self.bench.clock.sleep(60)
        return self

    def run(self, progress=None):
        self.outcome = self.engine.run(self.rig, self.record, progress)
        return self.outcome

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def pressure(self, line="confining"):
        return self.bench.pump(line).pressure / MPA

    def running(self, line="confining"):
        return self.bench.pump(line).running

    @property
    def recorded(self):
        return [(shot.step, shot.channel) for shot in self.record.shots]

    @property
    def whole(self):
        return [(step, channel) for step in range(1, self.plan.steps + 1) for channel in "PS"]
