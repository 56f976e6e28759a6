"""The instrument's side of SCPI: long and short keywords, settings with ranges, and an error queue."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from labrig_sim.bench import Bench
from labrig_sim.settings import Link
from labrig_sim.wire.emulator import Emulator, garbled

T = TypeVar("T")
Reply = str | bytes | None


class Rejected(Exception):
    def __init__(self, code: int, text: str) -> None:
        self.code, self.text = code, text


class Setting(Generic[T]):
    def __init__(self, value: T) -> None:
        self.value = value


def _spellings(keywords: str) -> re.Pattern[str]:
    """A manual writes `[SOURce:]FREQuency`: capitals are the short form, and brackets may be left out."""
    pattern = keywords.replace("*", r"\*").replace("?", r"\?").replace("[", "(?:").replace("]", ")?")
    return re.compile(re.sub(r"[a-z]+", lambda rest: f"(?:{rest[0]})?", pattern), re.IGNORECASE)


def short_form(keywords: str) -> str:
    return re.sub(r"[a-z\[\]?]", "", keywords)


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise Rejected(-102, "Syntax error")
    return value


def between(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if not low <= number(text) <= high:
            raise Rejected(-222, "Data out of range")
        return number(text)

    return parse


def nearest(choices: Sequence[float]) -> Callable[[str], float]:
    """For a setting that is rounded without a word."""
    return lambda text: min(choices, key=lambda choice: abs(choice - number(text)))


def one_of(*keywords: str) -> Callable[[str], str]:
    spellings = {short_form(keyword): _spellings(keyword) for keyword in keywords}

    def parse(text: str) -> str:
        for short, spelling in spellings.items():
            if spelling.fullmatch(text):
                return short
        raise Rejected(-224, "Illegal parameter value")

    return parse


def on_off(text: str) -> bool:
    if text.upper() not in ("0", "1", "OFF", "ON"):
        raise Rejected(-224, "Illegal parameter value")
    return text.upper() in ("1", "ON")


class ScpiEmulator(Emulator):
    number_format = "+.15E"
    error_format = '{:+d},"{}"'
    queue_depth = 20

    def __init__(self, bench: Bench, role: Link, identity: str) -> None:
        super().__init__()
        self.bench = bench
        self.errors: list[Rejected] = []
        self._role = role
        self._commands: dict[str, tuple[re.Pattern[str], Callable[[str], Reply]]] = {}
        self._known: dict[str, str] = {}
        self.action("*IDN?", lambda: identity)
        self.action("*CLS", self.errors.clear)
        self.action("*OPC?", lambda: "1")
        self.action("SYSTem:ERRor?", self._next_error)

    def command(self, keywords: str, obey: Callable[[str], Reply]) -> None:
        """Know a command that takes a parameter."""
        self._commands[keywords] = (_spellings(keywords), obey)

    def action(self, keywords: str, obey: Callable[[], Reply]) -> None:
        """Know a command or a query that takes none."""

        def without_parameter(parameter: str) -> Reply:
            if parameter:
                raise Rejected(-108, "Parameter not allowed")
            return obey()

        self.command(keywords, without_parameter)

    def forget(self, keywords: str) -> None:
        del self._commands[keywords]

    def setting(
        self, keywords: str, initial: T, parse: Callable[[str], T], then: Callable[[], None] | None = None
    ) -> Setting[T]:
        """Know a value that can be set and queried; `then` follows each change."""
        setting = Setting(initial)

        def change(parameter: str) -> None:
            setting.value = parse(parameter)
            if then is not None:
                then()

        self.command(keywords, change)
        self.action(f"{keywords}?", lambda: self.written(setting.value))
        return setting

    def written(self, value: object) -> str:
        if isinstance(value, float):
            return format(value, self.number_format)
        return str(int(value) if isinstance(value, bool) else value)

    def _next_error(self) -> str:
        error = self.errors.pop(0) if self.errors else Rejected(0, "No error")
        return self.error_format.format(error.code, error.text)

    def reject(self, error: Rejected) -> None:
        if len(self.errors) < self.queue_depth:
            self.errors.append(error)
        else:
            self.errors[-1] = Rejected(-350, "Queue overflow")

    def header(self, keywords: str) -> str:
        """What is put before the reply to a query."""
        return ""

    def _find(self, header: str) -> str:
        if header not in self._known:
            matches = (name for name, (spelling, _) in self._commands.items() if spelling.fullmatch(header))
            if (keywords := next(matches, None)) is None:
                raise Rejected(-113, "Undefined header")
            self._known[header] = keywords
        return self._known[header]

    def answer(self, message: bytes) -> bytes:
        replies, subsystem = [], ""
        for part in filter(None, map(str.strip, message.decode("latin-1").split(";"))):
            header, _, parameter = part.partition(" ")
            if not header.startswith("*"):
                header = header[1:] if header.startswith(":") else subsystem + header
                subsystem = header[: header.rfind(":") + 1]
            try:
                keywords = self._find(header)
                reply = self._commands[keywords][1](parameter.strip())
            except Rejected as error:
                self.reject(error)
                continue
            if reply is not None:
                replies.append(
                    self.header(keywords).encode() + (reply.encode() if isinstance(reply, str) else reply)
                )
        if not replies:
            return b""
        whole = b";".join(replies) + b"\n"
        spoiled = b"*IDN?" not in message and self.bench.spoils_call(self._role)
        return garbled(whole) if spoiled else whole
