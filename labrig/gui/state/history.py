"""A pressure log thinned for plotting, so that a week of it takes no more memory than an hour."""

import numpy as np

from labrig.store import PressureLog
from labrig_instruments.trace import Floats, Line
from labrig_protocols.events import Reading

COLUMNS = ("time", "confining", "pore", "axial", "setpoint")
_SPANS = 600  # about one to a pixel
MOST_ROWS = 8 * _SPANS


def thinned(rows: Floats) -> Floats:
    """Of each span of time, the rows at which a pressure is least or greatest: no spike is lost."""
    if len(rows) < MOST_ROWS:
        return rows
    starts = np.unique(np.searchsorted(rows[:, 0], np.linspace(rows[0, 0], rows[-1, 0], _SPANS)))
    pressures = np.nan_to_num(rows[:, 1:4])
    kept = {0, len(rows) - 1}
    for start, span in zip(starts, np.split(pressures, starts[1:]), strict=True):
        kept.update(start + span.argmin(axis=0), start + span.argmax(axis=0))
    return rows[sorted(kept)]


def rows_of(log: PressureLog) -> Floats:
    return thinned(np.column_stack([getattr(log, name) for name in COLUMNS]))


class History:
    """`rows` has the `COLUMNS`. It is replaced and never changed, so a plot may keep it."""

    def __init__(self) -> None:
        self.rows: Floats = np.empty((0, len(COLUMNS)))

    def add(self, reading: Reading, stepped: Line) -> None:
        at = reading.conditions
        row = np.array(
            [[reading.time, at.confining, at.pore, at.axial, reading.setpoints.get(stepped)]], float
        )
        self.rows = thinned(np.concatenate([self.rows, row]))

    def precede_with(self, earlier: Floats) -> None:
        """The log of a resumed run's earlier sittings."""
        if len(self.rows):
            earlier = earlier[earlier[:, 0] < self.rows[0, 0]]
        self.rows = thinned(np.concatenate([earlier, self.rows]))
