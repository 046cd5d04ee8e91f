"""Which of a file's channels are EEG, which hold markers and which count packets."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._utils.arrays import Array
from ..eeg.content import Content, non_eeg, tell_left_out, unless_named
from .contents import check_shape, no_eeg
from .counters import SampleCounter, count_losses
from .options import ReadOptions

_COUNTER = re.compile(
    r"(eeg\.)?((sample|packet|package|pkg)[ _]?(counter|count|index|id|num|number|no)|counter|cnt|packet|package|pkg)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class ChannelRoles:
    """Indices among all the file's channels."""

    eeg: list[int]
    markers: list[int]
    rising: list[int]  # counters and clocks that no name gave away
    has_label_column: bool

    def left_out(self, titles: Sequence[str]) -> list[str]:
        return [title for index, title in enumerate(titles) if index not in self.eeg]


def is_counter_name(name: str) -> bool:
    return _COUNTER.fullmatch(name) is not None


def assign_roles(
    path: Path,
    titles: Sequence[str],
    eeg: Sequence[int],
    markers: Sequence[int],
    values: Callable[[int], Array],
    options: ReadOptions,
    *,
    judge: bool = True,
) -> ChannelRoles:
    """`eeg` and `markers` are what the names suggest. With `judge`, the `values` of each EEG channel must agree."""
    label_column = options.find_label_column(titles)
    eeg = [index for index in eeg if index != label_column]
    check_shape(path, len(eeg), 0)
    judged = [titles[index] for index in eeg]
    found = non_eeg(judged, [values(index) for index in eeg]) if judge and eeg else {}
    asked = options.channel_names
    rising = [eeg[at] for at, content in found.items() if content is Content.RISING]
    coded = [eeg[at] for at, content in found.items() if content is Content.CODES]
    if set(asked) <= set(judged):
        found = {at: content for at, content in found.items() if judged[at] not in asked}
    else:
        found = unless_named(found, len(eeg), len(asked))
    kept = [index for at, index in enumerate(eeg) if at not in found]
    if not kept:
        raise no_eeg(path, list(titles))
    tell_left_out(path, judged, found)
    if label_column is not None:
        return ChannelRoles(kept, [label_column], rising, True)
    return ChannelRoles(kept, [*markers, *likeliest_codes(coded, values)], rising, False)


def likeliest_codes(columns: Sequence[int], values: Callable[[int], Array]) -> list[int]:
    """Among several stepped columns, markers are those that return to 0, unlike a battery or a trial number."""
    if len(columns) == 1:
        return list(columns)
    return [index for index in columns if (np.abs(np.nan_to_num(values(index)[len(values(index)) // 2 :])) < 0.5).any()]


def best_count(counters: Sequence[Array]) -> SampleCounter | None:
    """A row number shows no losses, so the counter that shows most is the headset's."""
    counts = [count for count in map(count_losses, counters) if count is not None]
    return max(counts, key=lambda count: int(count.lost.sum()), default=None)
