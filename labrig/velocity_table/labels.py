"""A table's text: which sample a row is, in what state, and where labrig may have misread that."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from unicodedata import normalize

from labrig.channels import Channel
from labrig.formats.numbers import is_number
from labrig.formats.tables import TableColumn, UserTable
from labrig.velocities import SERIES_LABELS, Step, Velocities
from labrig.velocity_table.columns import find_column, is_error

_SAMPLE_WORDS = ("sample", "specimen", "plug", "core", "rock", "name")
_NUMBERED = r"(_?(id|name|no\.?|nr\.?|number|#))?"
_DRY = re.compile(r".*(dry|dried).*|air|vacuum")
_STATES_IN_NAMES = ("dry", "sat", "saturated", "wet", "brine", "water", "oil", "gas")
# These tell transducers on one path apart. Any other word may mean another state, leg or a prediction.
_LIKE_WAVES = ("", "fast", "slow", "echo", "precursor", "par", "perp", "wave", "deg", "shear", "hydro")
_ORDER = ("step", "cycle", "leg", "direction")
_FEWEST_ROWS = 3  # of a block that could be a pressure series of its own


def sample_label(stems: Collection[str]) -> str | None:
    """The one of a table's columns that best names the sample.

    >>> sample_label(["rock", "plug_no.", "leg"])
    'plug_no.'
    """
    return next(
        (stem for word in _SAMPLE_WORDS for stem in stems if re.fullmatch(word + _NUMBERED, stem)), None
    )


def read_labels(table: UserTable, channels: Collection[str]) -> list[dict[str, str]]:
    """Columns without a unit, and the depth and angle, are passed on as text."""
    texts = {
        each.stem.replace("pore_fluid", "fluid"): each.texts()
        for each in table.columns
        if each.unit is None and not is_error(each)
    }
    if (name := sample_label(texts)) and name not in SERIES_LABELS:
        texts = {"sample" if stem == name else stem: cells for stem, cells in texts.items()}
    for column in (find_column(table, "length", "depth"), _angles(table)):
        if column and column.unit:
            numbers = column.numbers().tolist()
            cells = [text and f"{number:.10g}" for text, number in zip(column.texts(), numbers, strict=True)]
            texts[f"{column.stem}_{column.unit.suffix}"] = cells
    words = {_last_word(name) for name in channels}
    if len(words) == 1 and (word := words.pop()) in _STATES_IN_NAMES:
        texts.setdefault("state", [word] * len(table))
    return [{stem: cells[row] for stem, cells in texts.items()} for row in range(len(table))]


def _angles(table: UserTable) -> TableColumn | None:
    return find_column(table, "angle", "angle", "theta", "orientation")


def _last_word(name: str) -> str:
    """`dry` of `vp0_dry`; nothing of `vs_0_a` or `vs1`."""
    found = re.search(r"[-_ ]([a-z]{2,})\d*$", name.lower())
    return found[1] if found else ""


def sample_of(labels: Mapping[str, str]) -> str:
    return labels.get(sample_label(labels) or "", "")


def state_of(labels: Mapping[str, str]) -> str:
    stated = (labels.get(stem, "") for stem in ("fluid", "state", "saturation"))
    return next(
        (normalize("NFKC", text).lower() for text in stated if text and not is_number(text.rstrip("% "))), ""
    )


def is_dry(state: str) -> bool:
    return _DRY.fullmatch(state) is not None


def table_doubts(
    table: UserTable, channels: Mapping[str, Channel], described: Collection[str]
) -> Iterator[str]:
    """Flags for every row, where the table's layout may not mean what labrig takes it to."""
    paths: dict[tuple[object, ...], list[str]] = {}
    for name, each in channels.items():
        polarisation = None if each.angle in (None, 0.0) else (each.polarisation, each.moves_along)
        paths.setdefault((each.wave, each.angle, each.azimuth, each.loading, polarisation), []).append(name)
    for names in paths.values():
        if len(names) > 1 and any(_last_word(name) not in _LIKE_WAVES for name in {*names} - {*described}):
            yield f"{' and '.join(names)} are averaged as one wave; choose with --channel"
    angles = _angles(table)
    if angles and len(set(angles.texts())) > 1 and all(each.angle is None for each in channels.values()):
        yield (
            f"each row is taken as isotropic, whatever its '{angles.heading}'; for stiffnesses give each "
            "direction a column, like vp0_m_s and vp90_m_s"
        )


def pooled_labels(steps: Sequence[Step]) -> Iterator[str]:
    """Notes on columns that divide one sample's rows into blocks, as the name of a sample would."""
    names: dict[str, None] = {}
    for series in Velocities({}, steps).by_series():
        first = series.steps[0]
        for name in (name for name in first.labels if name not in (*first.series, *_ORDER)):
            cells = [step.labels[name] for step in series.steps]
            sizes = Counter(cells)
            in_blocks = len(list(groupby(cells))) == len(sizes) > 1
            if in_blocks and all(sizes) and min(sizes.values()) >= _FEWEST_ROWS:
                names[name] = None
    for name in names:
        yield f"rows that differ in '{name}' are taken as one sample; if not, name that column 'sample'"
