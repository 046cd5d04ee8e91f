"""The server's side of a choice: options that arrive in pieces, and a summary that fits a datagram."""

from __future__ import annotations

import heapq
import json
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

from bcisdk import InputError

from . import values
from .frames import CUE_DIGITS, DEFAULT_WRONG, MAX_OPTION_CHARS, ChoiceInfo, OptionInfo, Request

if TYPE_CHECKING:
    from bcisdk import Choice, SelfPacedController

_MAX_LISTED = 32
_LISTED_BYTES = 4600  # with 2,000 of cues and the rest of a frame, this fits macOS's 9,216 bytes a datagram
_OPTION_OVERHEAD_BYTES = 80  # its keys and numbers in JSON, the longest encoding
_MAX_SENDERS = 16  # whose options are set aside at one time


class ServedChoice:
    """The latest choice. One that is asked for while the server is still starting waits for the controller."""

    def __init__(self) -> None:
        self.info: ChoiceInfo | None = None
        self.wanted: str | None = None  # whose cues the pretend player follows
        self._choice: Choice | None = None
        self._id = 0
        self._weights: dict[str, float] = {}
        self._wrong = DEFAULT_WRONG
        self._set_aside: dict[Hashable, dict[str, float]] = {}

    @property
    def active(self) -> bool:
        return self.info is not None and self.info.phase != "done"

    @property
    def is_followed(self) -> bool:
        return self.active and self.wanted is not None

    @property
    def wanted_cue(self) -> str | None:
        return self._choice.cues[self.wanted] if self._choice and self.wanted and self._choice.active else None

    def set_aside(self, request: Request) -> None:
        index, rest = values.leading_number(request.values)
        before = self._set_aside.pop(request.sender, {})
        if index not in (0, len(before)):
            raise InputError(f"It takes the index of its first option, which is {len(before)}, or 0 to start again.")
        self._set_aside[request.sender] = values.weighted_options(rest, before if index else {})
        if len(self._set_aside) > _MAX_SENDERS:
            del self._set_aside[next(iter(self._set_aside))]

    def start(self, request: Request, controller: SelfPacedController | None) -> None:
        """A refused request leaves the earlier choice running."""
        before = self._set_aside.pop(request.sender, {})
        given_wrong, rest = values.leading_number(request.values)
        weights = values.weighted_options(rest, before)
        wrong = DEFAULT_WRONG if given_wrong is None else given_wrong
        if controller is None:
            values.check_choice(weights, wrong)
        self._choice = None if controller is None else controller.choose(list(weights), prior=weights, wrong=wrong)
        self._id, self._weights, self._wrong, self.wanted = request.id, weights, wrong, None
        self.info = ChoiceInfo(request.id, "waiting", cues=CUE_DIGITS[0] * len(weights))

    def want(self, option: str | None) -> None:
        if option is not None and not self.active:
            raise InputError("No choice is under way. Send choose first.")
        if option is not None and option not in self._weights:
            raise InputError(f"{option[:MAX_OPTION_CHARS]!r} is not an option of this choice.")
        self.wanted = option

    def refresh(self, controller: SelfPacedController) -> None:
        """Call it after each poll of the controller."""
        if not self.active:
            return
        if self._choice is None:
            try:
                self._choice = controller.choose(list(self._weights), prior=self._weights, wrong=self._wrong)
            except InputError:
                self.cancel()
                return
        self.info = summary(self._id, self._choice, controller.commands)

    def cancel(self) -> None:
        """A result that was reached stays, but the options leave the frames."""
        if self._choice is not None:
            self._choice.cancel()
        if self.info is not None:
            self.info = ChoiceInfo(self._id, "done", result_index=self.info.result_index, result=self.info.result)


def summary(choice_id: int, choice: Choice, commands: Sequence[str]) -> ChoiceInfo:
    options, cues, beliefs = choice.options, choice.cues, choice.beliefs
    next_cues = choice.next_cues if choice.phase == "rest" else {}
    digits = dict(zip((None, *commands), CUE_DIGITS, strict=False))
    return ChoiceInfo(
        id=choice_id,
        phase=choice.phase,
        seconds_left=round(float(choice.seconds_left), 3),
        phase_s=round(float(choice.phase_s), 3),
        progress=round(float(choice.progress), 4),
        result_index=None if choice.result is None else options.index(choice.result),
        result=choice.result,
        cues="".join(digits[cues.get(option)] for option in options),
        next_cues="".join(digits[next_cues.get(option)] for option in options) if next_cues else "",
        options=tuple(
            OptionInfo(index, name, cues.get(name), next_cues.get(name), round(float(beliefs[name]), 6))
            for index, name in _listed(options, beliefs, commands)
        ),
    )


def _listed(options: Sequence[str], beliefs: Mapping[str, float], commands: Sequence[str]) -> list[tuple[int, str]]:
    cue_bytes = 2 * max(len(json.dumps(command)) for command in commands)
    listed, size = [], 0
    for index, name in heapq.nlargest(_MAX_LISTED, enumerate(options), key=lambda entry: beliefs[entry[1]]):
        size += _OPTION_OVERHEAD_BYTES + cue_bytes + len(json.dumps(name))
        if size > _LISTED_BYTES:
            break
        listed.append((index, name))
    return sorted(listed)
