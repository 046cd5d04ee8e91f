"""What happened at each target, and the paper's measures of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

_PATH_STEP = 0.006  # of the field's width


@dataclass
class Trial:
    """One target, with the rest before it. Times are the game's."""

    target: complex
    lit_s: float | None = None
    near_s: float | None = None  # when the cursor first came close
    ended_s: float | None = None
    hit: bool = False
    rested: bool = True  # False if the switch was still on when the rest began, so that the rest tested nothing
    false_on: bool = False
    false_stops: list[complex] = field(default_factory=list)
    on_types: Counter[int] = field(default_factory=Counter)
    path: list[complex] = field(default_factory=list)

    def extend_path(self, position: complex) -> None:
        if not self.path or abs(position - self.path[-1]) >= _PATH_STEP:
            self.path.append(position)


def measures(trials: Sequence[Trial], on_types: int) -> dict[str, Any]:
    """A measure that nothing has happened for yet is `None`.

    As in the paper, a false negative is a stop away from the target, and a false positive a switch-on at rest.
    """
    hits = sum(trial.hit for trial in trials)
    false_stops = sum(len(trial.false_stops) for trial in trials)
    rests = [trial for trial in trials if trial.rested and (trial.false_on or trial.lit_s is not None)]
    stops_s = [t.ended_s - t.near_s for t in trials if t.hit and t.ended_s is not None and t.near_s is not None]
    return {
        "hits": hits,
        "targets": len(trials),
        "hit_rate": _share(hits, len(trials)),
        "on_types": {str(kind): sum(trial.on_types[kind] for trial in trials) for kind in range(1, on_types + 1)},
        "time_to_stop_s": round(fmean(stops_s), 1) if stops_s else None,
        "false_stops": false_stops,
        "sensitivity": _share(hits, hits + false_stops),
        "specificity": _share(sum(not trial.false_on for trial in rests), len(rests)),
    }


def _share(part: int, whole: int) -> float | None:
    return round(part / whole, 3) if whole else None
