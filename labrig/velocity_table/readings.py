"""One channel's velocity in each row, built from the raw inputs that the table and the options give."""

import math

from uncertainties import UFloat

from labrig.formats.tables import UserTable
from labrig.sample import Plug
from labrig.velocities import raw_input
from labrig.velocity_table.columns import ChannelColumns, error_values, find_column
from labrig.velocity_table.inputs import SharedInputs, measured_cells
from labrig.velocity_table.options import TableOptions, for_channel
from labrig_instruments.errors import InputError

# From loose dry sand's S wave to diamond's P wave. Outside this, the unit or the cell is wrong.
_SLOWEST, _FASTEST = 20.0, 20_000.0


class UnusableReadingError(Exception):
    """A cell gives no velocity. Its row is flagged with this text, and the rest go on."""


class Readings:
    """A velocity in a table is taken as corrected for shortening; a raw time is corrected here."""

    def __init__(
        self, table: UserTable, columns: ChannelColumns, options: TableOptions, shared: SharedInputs
    ):
        self.channel = channel = columns.channel
        self._kind, self._shared = columns.kind, shared
        values = columns.readings.si(columns.kind)
        self._values: list[float] = values.tolist()
        self._errors: list[float] = error_values(columns.errors, values, columns.kind).tolist()
        self._time_error = for_channel(options.time_errors, channel)
        self._velocity_error = for_channel(options.velocity_errors, channel)

        own = options.sample.plugs.get(channel.plug, Plug()).length
        own_column = find_column(table, "length", f"length{channel.plug}", f"length_{channel.plug}")
        self._length_tag = f"length {channel.plug}".strip() if own or own_column else "length"
        given = own or (None if own_column and channel.plug else options.sample.length)
        column = own_column or find_column(table, "length", "length", "sample_length")
        self._lengths = [given] * len(table) if given else measured_cells(table, column, "length")
        delay = for_channel(options.delays, channel)
        self._delays = [delay] * len(table) if delay else measured_cells(table, columns.delays, "time")

        if not any(self._lengths) and (self._kind == "time" or self._time_error):
            need = "times need" if self._kind == "time" else "--time-error needs"
            example = f"{channel.name}=25.4mm" if channel.plug else "25.4mm"
            raise InputError(f"{columns.readings.place()}: {need} the plug's length; give --length {example}")
        if delay and self._kind != "time":
            raise InputError(f"--delay: column '{columns.readings.heading}' holds no times to take it from")

    def at(self, row: int, sample: str, shortening: float | None) -> UFloat | None:
        """None for an empty cell."""
        value = self._values[row]
        if math.isnan(value):
            return None
        if value <= 0:
            raise UnusableReadingError(f"its {self._kind} is not positive")
        length = self._shared.get(sample, self._length_tag, self._lengths[row])
        if length is not None and length.nominal_value <= 0:
            raise UnusableReadingError("its length is not positive")
        if self._kind == "time":
            velocity = self._from_time(row, length, shortening)
        else:
            velocity = self._from_velocity(row, length)
        speed = velocity.nominal_value
        if not _SLOWEST <= speed <= _FASTEST:
            raise UnusableReadingError(f"no rock has a velocity of {speed:.5g} m/s; check the unit")
        if self._velocity_error and math.isnan(self._errors[row]):
            size, relative = self._velocity_error
            velocity += raw_input(0.0, size * speed if relative else size, f"velocity {self.channel.name}")
        return velocity

    def _from_time(self, row: int, length: UFloat | None, shortening: float | None) -> UFloat:
        name = self.channel.name
        delay = self._shared.get("", f"delay {name}", self._delays[row])
        if length is None or (delay is None and not self.channel.echo):
            raise UnusableReadingError("no length" if length is None else "no delay")
        error = self._time_error if math.isnan(self._errors[row]) else self._errors[row]
        travel = raw_input(self._values[row], error, f"pick {name}") - (0.0 if self.channel.echo else delay)
        if travel.nominal_value <= 0:
            raise UnusableReadingError("its time is not later than the buffer delay")
        return self._crossings * (length - (shortening or 0.0)) / travel

    def _from_velocity(self, row: int, length: UFloat | None) -> UFloat:
        """A stated error is the whole of it. Otherwise `V = L / t` is taken apart again into its inputs."""
        name, stated = self.channel.name, self._errors[row]
        reading = raw_input(self._values[row], None if math.isnan(stated) else stated, f"velocity {name}")
        velocity = 1 / reading if self._kind == "slowness" else reading
        if length is None or not math.isnan(stated):
            return velocity
        travel = self._crossings * length.nominal_value / velocity.nominal_value
        return self._crossings * length / raw_input(travel, self._time_error, f"pick {name}")

    @property
    def _crossings(self) -> int:
        return 2 if self.channel.echo else 1
