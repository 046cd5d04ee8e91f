"""Five targets for a self-paced cursor (Xia et al.): switch on, steer, and come to a stop on each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bcisdk import Event, EventKind, State

from ..shell.game import Game, Summary
from ..shell.keys import KeyMap, keys_along
from ..shell.look import clock_text
from . import rules
from .autopilot import CursorPilot, CursorView, SteeringPilot, SweepPilot
from .score import Trial, measures

_CRAWL = 0.35  # the OFF switch comes from below this speed; from above it, a pause or a lock has let go


class CursorGame(Game[CursorView]):
    title = "Cursor"

    def __init__(self, commands: Sequence[str], seed: int) -> None:
        super().__init__(commands)
        self._vectors = rules.vectors_of(commands)
        self.count = len(self._vectors)
        self.trials = [Trial(target) for target in rules.target_ring(seed)]
        self.number = 0
        self.position = self.velocity = 0j
        self.state = State()
        self.must_rest = False  # the thought that was under way at a stop cannot switch on again
        self._sweep = rules.Sweep(self.count)
        self._rest_from_s = self._on_s = 0.0

    @classmethod
    def controller_options(cls, commands: Sequence[str]) -> dict[str, Any]:
        vectors = rules.vectors_of(commands)
        directions = {name: (vector.real, vector.imag) for name, vector in vectors.items()}
        return {"steering": rules.steering_for(len(vectors)), "directions": directions}

    def key_commands(self) -> KeyMap:
        return keys_along({name: (vector.real, vector.imag) for name, vector in self._vectors.items()})

    @property
    def trial(self) -> Trial:
        return self.trials[self.number]

    @property
    def vectors(self) -> dict[str, complex]:
        """Where each command pushes now."""
        return {name: vector * self._sweep.turn for name, vector in self._vectors.items()}

    @property
    def stop_mark(self) -> complex:
        """Where the cursor would halt if the player set about stopping it now."""
        driven_s = self.start_delay_s if self.count == 1 else rules.END_DELAY_S * self.state.intentional
        way = rules.stopping_way(self.velocity, self._on_s, self.count, driven_s)
        return rules.within_field(self.position + way)

    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        forced = state.locked or any(event.kind == EventKind.SIGNAL_LOST for event in events)
        meant = not forced and (state.intentional if self.count == 1 else abs(self.velocity) < _CRAWL)
        for event in events:
            if event.kind == EventKind.SWITCH_ON:
                self._switch_on(state.on_rule)
            elif event.kind == EventKind.SWITCH_OFF and meant and not self.over:
                self._stop(state)
        self._on_s = self._on_s + step_s if state.switched_on else 0.0
        if not state.switched_on:
            self._sweep.advance(step_s)
        stopped = self.state.switched_on and not state.switched_on
        self.must_rest = state.intentional and (stopped or (self.must_rest and state.command == self.state.command))
        self.state = state
        self.velocity = complex(*state.velocity) * self._sweep.turn
        self.position = rules.within_field(self.position + rules.travel_per_s(self.velocity, self._on_s) * step_s)
        if not self.over:
            self._keep_time(state)

    def _switch_on(self, kind: int | None) -> None:
        self._sweep.lock(self.start_delay_s)
        if self.trial.lit_s is None or self.seconds - self.trial.lit_s < rules.TOO_SOON_S:
            self.trial.false_on = True
        elif kind is not None:
            self.trial.on_types[kind] += 1

    def _stop(self, state: State) -> None:
        if self.trial.lit_s is None:
            return
        if abs(self.position - self.trial.target) <= rules.TOUCH:
            self.trial.hit = True
            self._next_target(state)
        else:
            self.trial.false_stops.append(self.position)

    def _keep_time(self, state: State) -> None:
        trial = self.trial
        trial.extend_path(self.position)
        if trial.lit_s is None:
            if self.seconds - self._rest_from_s >= rules.REST_S:
                trial.lit_s = self.seconds
        elif self.seconds - trial.lit_s >= rules.LIMIT_S:
            self._next_target(state)
        elif trial.near_s is None and abs(self.position - trial.target) <= rules.APPROACH:
            trial.near_s = self.seconds

    def _next_target(self, state: State) -> None:
        self.moments.append("scored" if self.trial.hit else "missed")
        self.trial.path.append(self.position)
        self.trial.ended_s = self._rest_from_s = self.seconds
        if self.number == len(self.trials) - 1:
            self.over = True
        else:
            self.number += 1
            self.trial.rested = not state.switched_on

    def view(self) -> CursorView:
        target = None if self.trial.lit_s is None else self.trial.target
        state = self.state
        return CursorView(
            self.position,
            self.velocity,
            self.stop_mark,
            target,
            self.vectors,
            state.switched_on,
            state.command,
            self.must_rest,
        )

    def autopilot(self) -> CursorPilot:
        return SteeringPilot() if self.count == 3 else SweepPilot(self._sweep.rad_per_s)

    def goal(self) -> str:
        return "Bring the cursor to a stop on each lit target."

    def actions(self) -> Sequence[tuple[str | None, str]]:
        if self.count == 1:
            return [
                (None, "the arrow turns, or the cursor drives on"),
                (next(iter(self._vectors)), "starts along the arrow; again: stops"),
            ]
        ways = ("up and left", "up and right", "down") if self.count == 3 else ("along its arrow",) * 2
        rows = [(name, f"switches on, and pushes {way}") for name, way in zip(self._vectors, ways, strict=True)]
        return [*rows, (None, "coasts to the ring; a counter-push brakes")]

    def result(self) -> dict[str, Any]:
        return measures(self.trials, len(rules.steering_for(self.count).on_rules)) | {"seconds": round(self.seconds, 1)}

    def summary(self) -> Summary:
        result = self.result()

        rows = [("Time", clock_text(self.seconds)), ("Stops off the target", str(result["false_stops"]))]
        if result["time_to_stop_s"] is not None:
            rows.append(("Time to stop on a target", f"{result['time_to_stop_s']:.1f} s"))
        rows.append(("Starts before a target lit", str(sum(trial.false_on for trial in self.trials))))
        return Summary(
            f"{result['hits']} of {result['targets']} targets", rows, won=result["hits"] >= rules.HITS_TO_WIN
        )
