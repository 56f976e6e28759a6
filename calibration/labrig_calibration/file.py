"""A calibration: the delay curves of a rig's buffer pairs, in one self-contained TOML file."""

from collections import Counter
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from labrig_calibration.curve import DelayCurve
from labrig_instruments.config import Model, check_format, read_toml, to_toml, validate
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import InputError

FORMAT = 1
_HEADING = "# A labrig calibration. delay = c0 + c1 P + ..., in microseconds, with P in MPa.\n"


class Calibration(Model):
    format: Literal[1] = 1
    source: str = ""
    """The run, recordings or table that the curves were fitted to."""
    curves: tuple[DelayCurve, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _refuse_doubles(self) -> Self:
        (name, feature), count = Counter((c.name, c.feature) for c in self.curves).most_common(1)[0]
        if count > 1:
            raise InputError(f"buffers {name} have {count} {feature} curves; keep one")
        return self

    def curve_for(self, buffers: str, wave: str, feature: str) -> DelayCurve:
        """The curve for this pair, wave and feature. Any other would give a wrong velocity."""
        of_pair = [curve for curve in self.curves if curve.buffers == buffers]
        if not of_pair:
            known = ", ".join(dict.fromkeys(curve.buffers for curve in self.curves))
            raise InputError(
                f"the calibration has no buffer pair '{buffers}', only {known}; "
                "set the channel's `buffers` to the pair that it uses, or calibrate that pair"
            )
        of_wave = [curve for curve in of_pair if curve.wave == wave]
        if not of_wave:
            raise InputError(
                f"the calibration of buffers '{buffers}' is for {of_pair[0].wave} waves, "
                f"not {wave} waves; calibrate their {wave} transducers"
            )
        for curve in of_wave:
            if curve.feature == feature:
                return curve
        raise InputError(
            f"the calibration of buffers '{buffers}' was picked on the {of_wave[0].feature}, not the "
            f"{feature}; pick the {of_wave[0].feature}, or calibrate again with --feature {feature}"
        )


def load_calibration(path: Path | str) -> Calibration:
    written = read_toml(Path(path))
    if "curves" not in written and "format" not in written:
        raise InputError(f"{path}: not a calibration file; `labrig calibrate` writes one")
    check_format(written.get("format"), FORMAT, path)
    return validate(Calibration, written, path)


def save_calibration(calibration: Calibration, path: Path | str) -> None:
    write_durably(Path(path), (_HEADING + to_toml(calibration)).encode("utf-8"))
