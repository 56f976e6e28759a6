"""Messages that the command line shares name its flags. Here they name the window's fields instead."""

import re

_SAMPLE = "under Sample and picking"
_IN_PLACE_OF = {
    r"--delay \S+=0us": f"a delay of 0, {_SAMPLE}",
    r"like --density \S+": _SAMPLE,
    r"--numbers angles or --numbers directions": "“Numbers in names”",
    r"--feature (?=first-)": "the feature ",
    r"`labrig init` writes an experiment": "New experiment makes one",
}
_READING = re.compile(r"(?<!\S)--(channel|trace|time-unit|interval|start)(?![\w-])")


def without_flags(text: str) -> str:
    for flag, words in _IN_PLACE_OF.items():
        text = re.sub(flag, words, text)
    return _READING.sub(lambda flag: f"“{flag[1].replace('-', ' ').capitalize()}” on the Import page", text)
