"""Reading a user's table of velocities, slownesses or travel times."""

from labrig.velocity_table.options import TableOptions, VelocityError
from labrig.velocity_table.reading import read_velocities

__all__ = ["TableOptions", "VelocityError", "read_velocities"]
