"""A client's side of a choice, rebuilt from the summaries in frames."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Real

from bcisdk import InputError

from . import values
from .frames import CUE_DIGITS, ChoiceInfo
from .outbox import SentRequest

_PIECE_BYTES = 7000  # of options in one request, which leaves room for the rest of the datagram
_WEIGHT_BYTES = 12  # a float and a string's header in msgpack


class RemoteChoice:
    """A choice that runs on the server. `UdpClient.choose` makes it, and `UdpClient.poll` refreshes it.

    It has the attributes of `bcisdk.Choice`: `options`, `cues`, `next_cues`, `beliefs`, `result`, `active`, `phase`,
    `seconds_left`, `phase_s` and `progress`. With more than 32 options, the less likely ones share their belief
    equally. If the server refuses the choice, or starts again, it ends with no result.
    """

    def __init__(self, weights: dict[str, float], wrong: float, send: Callable[..., SentRequest]) -> None:
        self.options = tuple(weights)
        self.cues: dict[str, str | None] = dict.fromkeys(weights)
        self.next_cues: dict[str, str | None] = dict.fromkeys(weights)
        total = sum(weights.values())
        self.beliefs = {option: weight / total for option, weight in weights.items()}
        self.result: str | None = None
        self.phase = "waiting"
        self.seconds_left = self.phase_s = self.progress = 0.0
        self._send = send
        self._has_started = False
        *earlier, (_, last) = _pieces(weights)
        self._requests = [send("options", index, *piece) for index, piece in earlier] + [send("choose", wrong, *last)]

    @property
    def active(self) -> bool:
        """Whether it has been neither chosen nor cancelled."""
        return self.phase != "done"

    def cancel(self) -> None:
        """End it with no result. It does nothing once the choice is over."""
        if self.active:
            self._end()
            self._send("cancel_choice")

    def _end(self) -> None:
        self.phase, self.seconds_left = "done", 0.0
        self.cues, self.next_cues = dict.fromkeys(self.options), dict.fromkeys(self.options)

    def _refresh(self, info: ChoiceInfo | None, replied: Sequence[int], commands: Sequence[str]) -> None:
        """From one frame, with the ids of its replies."""
        if not self.active:
            return
        own_id = self._requests[-1].id
        if any(request.ok is False for request in self._requests[:-1]):
            self.cancel()  # the server has only some of the options
        elif info is not None and info.id == own_id:
            self._has_started = True
            self._take(info, commands)
        elif self._has_started or own_id in replied or self._requests[-1].ok is False:
            self._end()

    def _take(self, info: ChoiceInfo, commands: Sequence[str]) -> None:
        meaning = dict(zip(CUE_DIGITS, (None, *commands), strict=False))
        self.cues, self.next_cues = (
            {option: meaning.get(digits[index : index + 1]) for index, option in enumerate(self.options)}
            for digits in (info.cues, info.next_cues)
        )
        if listed := {option.name: option.belief for option in info.options}:
            others = max(0.0, 1 - sum(listed.values())) / max(1, len(self.options) - len(listed))
            self.beliefs = {option: listed.get(option, others) for option in self.options}
        self.phase, self.result, self.progress = info.phase, info.result, info.progress
        self.seconds_left, self.phase_s = info.seconds_left, info.phase_s


def checked_weights(options: Sequence[str], prior: Mapping[str, float] | Sequence[float] | None) -> dict[str, float]:
    names = [] if isinstance(options, str) else list(options)
    if not (names and all(isinstance(name, str) for name in names)):
        raise InputError("The options must be a list of strings, such as ['yes', 'no'].")
    if isinstance(prior, Mapping):
        given = [prior[name] for name in names] if set(prior) == set(names) else []
    else:
        given = [1.0] * len(names) if prior is None else list(prior)
    if len(given) != len(names) or not all(isinstance(weight, Real) for weight in given):
        raise InputError("The prior must give each option a weight, as a list or a dict.")
    pairs = zip(names, map(float, given), strict=True)
    return values.weighted_options(tuple(value for pair in pairs for value in pair), {})


def _pieces(weights: dict[str, float]) -> Iterator[tuple[int, list[str | float]]]:
    """The values of each request, with the index of its first option."""
    piece: list[str | float] = []
    first = size = 0
    for index, (option, weight) in enumerate(weights.items()):
        if size > _PIECE_BYTES:
            yield first, piece
            first, piece, size = index, [], 0
        piece += [option, weight]
        size += len(option.encode(errors="replace")) + _WEIGHT_BYTES
    yield first, piece
