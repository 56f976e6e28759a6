"""A million-point transfer through the Tektronix driver, against bare pyvisa reading the same emulator."""

from contextlib import closing

import numpy as np
import pyvisa

from benchmarks.measure import best_times, report
from labrig.cli.operator import ConsoleOperator
from labrig.experiment import example
from labrig_instruments.clock import VirtualClock
from labrig_instruments.connect import connect
from labrig_instruments.roles import Sweep
from labrig_sim.bench import Bench
from labrig_sim.wire import serve

POINTS = 1_000_000
TARGET = 1.2


def main() -> None:
    experiment, clock = example(), VirtualClock()
    with (
        serve(experiment.rig, Bench(experiment.simulation, clock)) as description,
        connect(description, clock, ConsoleOperator()) as rig,
    ):
        channel = next(iter(rig.sweeps))
        rig.switch.select(channel)
        rig.pulser.start()
        rig.digitizer.acquire(channel, Sweep(0.0, 100e-6, 100e-6 / POINTS, averages=16))

        def through_driver() -> float:
            """With every setting checked, the scaling read, and the codes turned into volts."""
            rig.digitizer.close()  # the emulator talks to one client at a time
            assert rig.digitizer.transfer(1).trace.samples.size == POINTS
            return best_times(lambda: rig.digitizer.transfer(1), repeats=5)[0]

        def bare(by_count: bool) -> float:
            """The codes alone."""
            resource = description.digitizer.resource
            with closing(pyvisa.ResourceManager().open_resource(resource, read_termination="\n")) as scope:
                scope.write_termination = "\n"

                def usual() -> None:
                    codes = scope.query_binary_values("CURVE?", "h", is_big_endian=True, container=np.array)
                    assert codes.size == POINTS

                def counted() -> None:
                    scope.write("CURVE?")
                    scope.read_bytes(len(f"#7{2 * POINTS}\n") + 2 * POINTS)

                if by_count:
                    scope.read_termination = None
                return best_times(counted if by_count else usual, repeats=5)[0]

        rounds = [(through_driver(), bare(False), bare(True)) for _ in range(6)]
    ours, *theirs = np.min(rounds, axis=0)
    for name, time in zip(("query_binary_values", "read_bytes"), theirs, strict=True):
        figure = f"{ours / time:.2f} times ({ours * 1e3:.1f} ms against {time * 1e3:.1f} ms)"
        report(
            f"Million-point transfer, against pyvisa's {name}",
            figure,
            f"{TARGET} times",
            ours <= TARGET * time,
        )


if __name__ == "__main__":
    main()
