"""The menu's assistance: it offers one level of the tree at a time. It is never told which country is wanted."""

from __future__ import annotations

from collections.abc import Mapping

from ..shell.choosing import Chooser, Patience
from .atlas import Place

BACK = "Back"
_WRONG_BRANCH = 0.25  # Back undoes a wrong continent or region, and nothing learnt on the way is lost
_WRONG_COUNTRY = 0.2
PATIENCE = Patience(full_s=25.0, spent_s=75.0, least_progress=0.55)  # three levels and a wrong turn fit into a round
_CHANGE_OF_MIND = 0.06  # after each choice, this much belief is spread evenly over the world again
_VISITED_WEIGHT = 0.5  # of the least likely country: nobody asks for the place where they already are


class Navigator:
    """Keeps a belief for every country, so that a choice's priors hold all that the earlier ones found out.

    An option's prior is the belief in the countries under it, and Back stands for all the countries elsewhere.
    """

    def __init__(self, chooser: Chooser, world: Place) -> None:
        self._chooser = chooser
        self.path = [world]
        self._beliefs = dict.fromkeys(_countries(world), 1.0)

    @property
    def options(self) -> dict[str, Place]:
        """Where each option leads."""
        parts = {part.name: part for part in self.path[-1].parts}
        return parts | ({BACK: self.path[-2]} if len(self.path) > 1 else {})

    def update(self, step_s: float) -> tuple[str, Place] | None:
        """Returns the option just chosen and where it leads. After a country, it asks again in that region."""
        if not self._chooser.asking:
            countries_next = not self.path[-1].parts[0].parts
            self._chooser.ask(self._prior(), _WRONG_COUNTRY if countries_next else _WRONG_BRANCH)
        if (option := self._chooser.update(step_s)) is None:
            return None
        self._learn(self._chooser.last_beliefs)
        place = self.options[option]
        if option == BACK:
            self.path.pop()
        elif place.parts:
            self.path.append(place)
        else:
            self._beliefs[place.name] = _VISITED_WEIGHT * min(self._beliefs.values())
        return option, place

    def _groups(self) -> dict[str, list[str]]:
        groups = {part.name: _countries(part) for part in self.path[-1].parts}
        inside = set(_countries(self.path[-1]))
        return groups | ({BACK: [name for name in self._beliefs if name not in inside]} if len(self.path) > 1 else {})

    def _prior(self) -> dict[str, float]:
        return {option: sum(self._beliefs[name] for name in names) for option, names in self._groups().items()}

    def _learn(self, beliefs: Mapping[str, float]) -> None:
        prior, floor = self._prior(), _CHANGE_OF_MIND / len(self._beliefs)
        for option, names in self._groups().items():
            for name in names:
                self._beliefs[name] = self._beliefs[name] / prior[option] * beliefs[option] + floor


def _countries(place: Place) -> list[str]:
    return [name for part in place.parts for name in _countries(part)] or [place.name]
