"""Controls whose choices are decided by the test, to try the assisted games' rules apart from any decoder."""

from types import SimpleNamespace

from bcisdk.games.catalogue import new_game
from bcisdk.games.shell.round import Round
from support.park import Remote, run


class ScriptedChoices(Remote):
    """After `polls` polls, a choice ends in `pick(prior)`. If that is None, it goes on. `asked` keeps every request."""

    def __init__(self, pick, polls=20):
        super().__init__()
        self.pick, self.asked, self.choice = pick, [], None
        self._polls = self._polls_left = polls

    def choose(self, options, *, prior, wrong):
        self.asked.append((list(options), dict(prior), wrong))
        choice = self.choice = SimpleNamespace(
            cues={option: self.commands[0] if place % 2 else None for place, option in enumerate(options)},
            next_cues=dict.fromkeys(options),
            beliefs={option: prior[option] / sum(prior.values()) for option in options},
            result=None,
            active=True,
            phase="cue",
            seconds_left=2.0,
            phase_s=4.0,
            progress=0.0,
            cancel=lambda: setattr(choice, "active", False),
        )
        self._polls_left = self._polls
        return choice

    def poll(self):
        choice, self._polls_left = self.choice, self._polls_left - 1
        if choice and choice.active and self._polls_left <= 0 and (option := self.pick(choice.beliefs)):
            choice.beliefs = {name: 0.1 * belief + 0.9 * (name == option) for name, belief in choice.beliefs.items()}
            choice.result, choice.active = option, False
        return super().poll()


def assisted_round(name, pick, seed=0, polls=20, **options):
    controls = ScriptedChoices(pick, polls)
    return Round(new_game(name, "assisted", controls, seed, **options), controls)


def play_out(round_, step_s=0.1):
    while not round_.over:
        run(round_, step_s, step_s)
    return round_.game.result()


def in_turn(*options):
    """Picks these, and then nothing more."""
    waiting = iter(options)
    return lambda prior: next(waiting, None)
