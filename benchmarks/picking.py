"""labrig's picker beside ObsPy's and vallenae's: how many arrivals each finds, and how fast."""

import tracemalloc
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from obspy.signal.cross_correlation import correlate
from obspy.signal.trigger import aic_simple
from vallenae import timepicker

from benchmarks.measure import RECORDINGS, best_times, report
from labrig.picking import Feature, Hint, LivePicker, PickSettings, pick_suite
from tests.picking.benches import HARDSHIPS
from tests.picking.recordings import US, auckland, berea, regolith
from tests.picking.scoring import p_travel, score, score_benches, times, trusted
from tests.picking.synthetic import make_suite

SUITES = 500
SUITES_OF_A_HARDSHIP = 40
FIRST_SEED = 200_000  # none of these suites is among the tests'
LAGS = 100
CROSSTALK = 3 * US  # the other pickers are spared this much after the trigger

OTHERS = {
    "ObsPy AIC": lambda samples: 1 + int(np.argmin(aic_simple(samples)[1:-1])),
    "vallenae AIC": lambda samples: timepicker.aic(samples)[1],
    "vallenae Hinkley": lambda samples: timepicker.hinkley(samples)[1],
    "vallenae energy ratio": lambda samples: timepicker.energy_ratio(samples)[1],
    "vallenae modified energy ratio": lambda samples: timepicker.modified_energy_ratio(samples)[1],
}


def other_onsets(picker, traces):
    """Each gets the usual help: no offset, no crosstalk, and nothing far beyond the largest swing."""
    onsets = []
    for trace in traces:
        kept = trace.times > CROSSTALK
        samples = trace.samples[kept] - np.median(trace.samples[kept][:100])
        end = int(np.abs(samples).argmax()) + 200
        onsets.append(trace.times[kept][picker(np.ascontiguousarray(samples[:end]))])
    return np.array(onsets)


def compare(name, suite, picks, tolerance, early=0.0):
    """The others pick onsets, so against labels of the first extremum they may be `early` besides."""
    labelled = np.isfinite(suite.labels)
    right = np.abs(times(picks) - suite.labels) <= tolerance
    wrong = (labelled & ~right & trusted(picks)).sum()
    figures = [
        f"labrig {right.sum()} ({(right & ~trusted(picks)).sum()} flagged; {wrong} outside, unflagged)"
    ]
    for other, picker in OTHERS.items():
        late = other_onsets(picker, suite.traces) - suite.labels
        figures.append(f"{other} {((late >= -early - tolerance) & (late <= tolerance)).sum()}")
    report(f"{name}: of {labelled.sum()} within {tolerance / US:g} µs", "; ".join(figures))
    return int(right.sum()), int(wrong)


def score_berea(suites):
    p_picks = pick_suite(suites["P"].traces, PickSettings(delay=suites["P"].delay), suites["P"].pressures)
    beside = p_travel(p_picks, suites["P"].delay)
    counts = []
    for channel, suite in suites.items():
        settings = PickSettings(wave=channel[0], delay=suite.delay)
        picks = pick_suite(suite.traces, settings, suite.pressures, beside)
        counts.append(compare(f"Berea {channel}", suite, picks, 0.15 * US, early=1 * US))
    right, wrong = np.sum(counts, axis=0)
    report(
        "Berea", f"{right} of 207, {wrong} wrong and unflagged", "205, 0", bool(right >= 205 and wrong == 0)
    )


def score_auckland(suites):
    for channel, hint, tolerance, needed in (("PP", None, 0.5, 14), ("S1", Hint(14, 20.5 * US), 0.7, 12)):
        suite = suites[channel]
        picks = pick_suite(suite.traces, PickSettings(Feature.FIRST_BREAK, channel[0], hint), suite.pressures)
        name = f"Auckland {channel}" + (", one hint" if hint else "")
        right, _ = compare(name, suite, picks, tolerance * US)
        report(name, f"{right} of 15", str(needed), right >= needed)
    for channel in ("S1", "S2"):
        suite = suites[channel]
        picks = pick_suite(suite.traces, PickSettings(Feature.FIRST_BREAK, "S"), suite.pressures)
        wrong = int((trusted(picks) & ~(np.abs(times(picks) - suites["S1"].labels) <= 0.7 * US)).sum())
        figure = f"{(~trusted(picks)).sum()} flagged, {wrong} wrong and unflagged"
        report(f"Auckland {channel}, no hint", figure, "0 wrong", wrong == 0)


def score_regolith(suites):
    for wave, suite in suites.items():
        picks = pick_suite(suite.traces, PickSettings(wave=wave), suite.pressures)
        kept = times(picks)[trusted(picks)] / US
        report(
            f"Regolith {wave} (no labels)", f"{kept.size} of 19 unflagged, {kept[0]:.0f} to {kept[-1]:.0f} µs"
        )


def score_simulated():
    result = score(range(FIRST_SEED, FIRST_SEED + SUITES))
    name = f"{SUITES} simulated suites, {result.traces} traces"
    report(f"{name}: unflagged cycle skips", str(result.unflagged_skips), "0", result.unflagged_skips == 0)
    for where, rms in (("10 or more", result.rms), ("10 to 15", result.rms_just_clear)):
        report(f"RMS error at {where} times the noise", f"{rms:.2%} of a period", "under 1 %", rms < 0.01)
    share = result.within_two_sigma
    report("Errors within two sigmas", f"{share:.1%}", "90 to 99 %", 0.9 <= share <= 0.99)
    report("Flagged at 10 or more times the noise", f"{result.clear_but_flagged:.1%}")


def score_hardships():
    """Hardships that cost nothing share one row."""
    seeds = range(FIRST_SEED, FIRST_SEED + SUITES_OF_A_HARDSHIP)
    results = {hardship: score_benches(hardship, seeds) for hardship in HARDSHIPS}
    costly = {
        name: each for name, each in results.items() if each.unflagged_skips or each.clear_but_flagged > 0.02
    }
    for name, each in costly.items():
        wrong = f"{each.unflagged_skips} of {each.traces} wrong and unflagged"
        report(f"Hardship: {name}", f"{wrong}; {each.clear_but_flagged:.0%} of clear traces flagged")
    traces = sum(each.traces for name, each in results.items() if name not in costly)
    figure = f"0 of {traces} wrong and unflagged; at most 2% of clear traces flagged"
    report(f"The other {len(results) - len(costly)} hardships", figure)


def time_suite(name, suite, wave):
    def obspy():
        for trace, neighbour in zip(suite.traces, [*suite.traces[1:], suite.traces[0]], strict=True):
            aic_simple(trace.samples)
            correlate(trace.samples, neighbour.samples, LAGS)

    settings = PickSettings(wave=wave)
    ours, theirs = best_times(lambda: pick_suite(suite.traces, settings, suite.pressures), obspy, repeats=15)
    figure = f"{ours / theirs:.2f} ({ours / len(suite.traces) / US:.0f} µs a trace)"
    report(f"{name}: time over aic_simple + correlate", figure, "1 at most", ours <= theirs)


class Cycles(Sequence):
    """A long run that goes round and round one suite, with a fresh copy at each read, as from a disk."""

    def __init__(self, traces, count):
        self.traces, self.count = traces, count

    def __len__(self):
        return self.count

    def __getitem__(self, index):
        trace = self.traces[index % len(self.traces)]
        return replace(trace, samples=trace.samples.copy())


def time_long_run():
    traces = make_suite(count=100, order="cycle", points=250).traces
    short, long = best_times(
        lambda: pick_suite(Cycles(traces, 1000), PickSettings()),
        lambda: pick_suite(Cycles(traces, 10_000), PickSettings()),
        repeats=1,
    )
    size = traces[0].samples.size
    report(f"10,000 traces of {size:,} samples", f"{long:.1f} s, {long / short:.1f} times that of 1,000")
    tracemalloc.start()
    pick_suite(Cycles(traces, 1000), PickSettings())
    report("Peak memory for 1,000 of them", f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
    tracemalloc.stop()

    young, old = (LivePicker(PickSettings(), Cycles(traces, 600)) for _ in range(2))
    for picker, steps in ((young, 4), (old, 504)):
        for _ in range(steps):
            picker.add()
    early, late = np.median([best_times(young.add, old.add, repeats=1) for _ in range(20)], axis=0)
    report(
        "One live pick, median of 20", f"{1e3 * early:.1f} ms from step 5, {1e3 * late:.1f} ms from step 505"
    )


def main() -> None:
    if RECORDINGS.is_dir():
        sets = {
            "Berea": {channel: berea(RECORDINGS, channel) for channel in ("P", "Sx", "Sy")},
            "Auckland": {channel: auckland(RECORDINGS, channel) for channel in ("PP", "S1", "S2")},
            "Regolith": {channel: regolith(RECORDINGS, channel) for channel in ("P", "S")},
        }
        score_berea(sets["Berea"])
        score_auckland(sets["Auckland"])
        score_regolith(sets["Regolith"])
        for name, suites in sets.items():
            for channel, suite in suites.items():
                time_suite(f"{name} {channel}", suite, channel[0])
    else:
        report("Recorded suites", f"skipped: {RECORDINGS} is not there")
    score_simulated()
    score_hardships()
    time_long_run()


if __name__ == "__main__":
    main()
