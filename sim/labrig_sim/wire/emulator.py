"""What every emulator has: messages in, replies out, and faults of the link on demand."""

from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass
from typing import Literal

Mishap = Literal["silence", "late", "garbled", "bad checksum", "dropped link", "in pieces", "truncated"]

_MESSAGES_KEPT = 2000
_PIECES = 7
_BETWEEN_PIECES = 0.002  # s


@dataclass(frozen=True)
class Output:
    """Bytes to send after a delay in real seconds; or, with None, the order to hang up."""

    data: bytes | None
    delay: float = 0.0


@dataclass
class _Injected:
    mishap: Mishap
    on: bytes
    count: int


class Emulator(ABC):
    terminator = b"\n"

    def __init__(self) -> None:
        self.heard: deque[bytes] = deque(maxlen=_MESSAGES_KEPT)
        self._unread = b""
        self._injected: list[_Injected] = []
        self._late: list[Output] = []

    @abstractmethod
    def answer(self, message: bytes) -> bytes:
        """Obey one message, and return the whole reply, if it has one."""

    def inject(self, mishap: Mishap, on: str = "", count: int = 1) -> None:
        """Spoil the replies to the next `count` messages that contain `on`. They are still obeyed.

        A late reply comes just too late: after the next message, even one on a new connection.
        """
        self._injected.append(_Injected(mishap, on.encode(), count))

    def connected(self) -> None:
        self._unread = b""

    def split(self, data: bytes) -> tuple[list[bytes], bytes]:
        """The whole messages, and what is left over."""
        *messages, rest = data.split(self.terminator)
        return messages, rest

    def receive(self, data: bytes) -> list[Output]:
        messages, self._unread = self.split(self._unread + data)
        outputs = []
        for message in messages:
            self.heard.append(message)
            outputs += self._late
            self._late = []
            if reply := self.answer(message):
                outputs += self._sent(message, reply)
        return outputs

    def _sent(self, message: bytes, reply: bytes) -> list[Output]:
        fault = next((each for each in self._injected if each.count and each.on in message), None)
        if fault is None:
            return [Output(reply)]
        fault.count -= 1
        match fault.mishap:
            case "silence":
                return []
            case "late":
                self._late.append(Output(reply))
                return []
            case "garbled":
                return [Output(garbled(reply))]
            case "bad checksum":
                return [Output(reply[:-2] + (b"1" if reply[-2:-1] == b"0" else b"0") + reply[-1:])]
            case "dropped link":
                return [Output(None)]
            case "truncated":
                return [Output(reply[: len(reply) // 2])]
            case "in pieces":
                size = len(reply) // _PIECES + 1
                return [Output(reply[at : at + size], _BETWEEN_PIECES) for at in range(0, len(reply), size)]


def garbled(reply: bytes) -> bytes:
    """As line noise leaves it: the top bit of the first byte is flipped."""
    return bytes([reply[0] ^ 0x80]) + reply[1:]
