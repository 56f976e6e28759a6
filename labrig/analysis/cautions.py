"""What the reader of a run's numbers should know, beyond the flags on single picks."""

from collections import Counter
from collections.abc import Iterator

from labrig.analysis.analysis import Analysis
from labrig.analysis.spectra import arrival_frequencies, broadening_warnings
from labrig.elasticity.geometry import geometry_warnings

_MOST_TRACE_NOTES = 8  # the rest are in picks.csv
_LONGEST_PLUG = 1.0  # m


def cautions(analysis: Analysis) -> list[str]:
    found = [
        *_missing_inputs(analysis),
        *_odd_lengths(analysis),
        *_unstated_errors(analysis),
        *_trace_notes(analysis),
    ]
    found += broadening_warnings(analysis)
    sample, frequencies = analysis.run.setup.sample, arrival_frequencies(analysis)
    found += geometry_warnings(analysis.elastic(), analysis.channels, sample, frequencies)
    found += (note for result in analysis.elastic() for note in result.notes)
    return list(dict.fromkeys(found))


def _missing_inputs(analysis: Analysis) -> Iterator[str]:
    timed = {shot.channel for shot in analysis.run.shots if shot.tones is None}
    paths = {name: path for name, path in analysis.paths.items() if path.recorded_on in timed}
    if len(paths) < len(analysis.paths):
        yield "two-tone records have no arrival to pick; `labrig waves mixing` analyses them"
    if no_length := [name for name, path in paths.items() if path.length is None]:
        yield f"no length is given for {', '.join(no_length)}, so there are times but no velocities"
    if no_delay := [name for name, path in paths.items() if path.length is not None and not path.has_delay]:
        yield (
            f"no buffer delay is given for {', '.join(no_delay)}, so there are times but no velocities; "
            f"give a calibration or a delay, or with no buffers --delay {no_delay[0]}=0us"
        )
    if analysis.run.setup.sample.density is None and any(path.gives_velocity for path in paths.values()):
        yield "no density is given, so there are ratios but no moduli"


def _odd_lengths(analysis: Analysis) -> Iterator[str]:
    for path in analysis.paths.values():
        if path.length is not None and path.length.nominal_value > _LONGEST_PLUG:
            yield f"a length of {path.length.nominal_value:g} m is more than a plug's; check its unit"


def _unstated_errors(analysis: Analysis) -> Iterator[str]:
    paths = [path for path in analysis.paths.values() if path.gives_velocity]
    inputs = [number for path in paths for number in (path.length, path.fixed_delay) if number is not None]
    if exact := dict.fromkeys(number.tag for number in inputs if not number.std_dev):
        yield (
            f"the errors leave out {', '.join(exact)}, whose uncertainty is not stated; "
            "state one like 50.8+/-0.1mm"
        )


def _trace_notes(analysis: Analysis) -> Iterator[str]:
    counts = Counter(note for shot in analysis.run.shots for note in shot.notes)
    for note, count in counts.most_common(_MOST_TRACE_NOTES):
        yield f"{count} of {len(analysis.run.shots)} traces: {note}"
    if len(counts) > _MOST_TRACE_NOTES:
        yield f"the note column of picks.csv has {len(counts) - _MOST_TRACE_NOTES} more remarks on traces"
