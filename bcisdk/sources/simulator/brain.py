"""The brain's part of the EEG: a 1/f background, and rhythms that imagery suppresses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._utils.arrays import Array
from .head import cortex_mixing, deep_fields, patch_field
from .player import LIMBS, Effects, ImageryResponse, Skill
from .signals import ColouredNoise, SlowDrift, bell

BLOCK_S = 0.25  # EEG is made this far ahead, so it is also how late the cortex starts to follow a change of mind
_BLOCKS_PER_HOP = 16

_WAXING = 0.32  # standard deviation of a rhythm's log amplitude
_WAXING_HZ = 0.9
_SLOW_WAXING = 0.04  # and over minutes
_DAY_TO_DAY = 0.03
_REBOUND = 0.9  # rise in log amplitude
_POTENTIAL_UV = 9.0


class _Area(NamedTuple):
    site: str
    tilt: float
    role: str  # the command whose limb it serves, "motor" for every command, or "none"
    rhythms: tuple[tuple[float, float, float], ...]  # centre Hz, width Hz, RMS microvolts at the site


_HAND_RHYTHMS = ((11.2, 1.2, 11.0), (21.5, 2.8, 5.0))
_AREAS = (
    _Area("C4", -0.9, "left", _HAND_RHYTHMS),
    _Area("C3", -0.9, "right", _HAND_RHYTHMS),
    _Area("Cz", 0.9, "feet", ((10.8, 1.2, 8.0), (24.0, 2.8, 5.0))),
    _Area("FCz", 0.2, "motor", ((19.0, 3.0, 3.0),)),
    _Area("CP3", -0.3, "motor", ((10.2, 1.2, 4.5),)),
    _Area("CP4", -0.3, "motor", ((10.2, 1.2, 4.5),)),
    _Area("PO3", 0.3, "none", ((9.8, 0.8, 7.0),)),
    _Area("PO4", 0.3, "none", ((9.8, 0.8, 7.0),)),
    _Area("Fz", 0.0, "none", ((6.0, 0.9, 3.0),)),
)
_OWN_SITE = {area.role: area.site for area in _AREAS}


class Brain:
    """Makes consecutive blocks of (electrodes, `block`) microvolts."""

    def __init__(
        self, electrodes: Array, rate_hz: float, skill: Skill, effects: Effects, rng: np.random.Generator
    ) -> None:
        self.block = int(BLOCK_S * rate_hz)
        self.response = ImageryResponse(rate_hz)
        self._rate_hz, self._skill, self._effects = rate_hz, skill, effects
        self._made = 0
        hertz = np.linspace(0.0, rate_hz / 2, _BLOCKS_PER_HOP * self.block + 1)
        rhythm_rng, waxing_rng, background_rng = rng.spawn(3)

        self._area_of = [index for index, area in enumerate(_AREAS) for _ in area.rhythms]
        areas = [_AREAS[index] for index in self._area_of]
        centre_hz, width_hz, rms_uv = np.array([rhythm for area in _AREAS for rhythm in area.rhythms]).T
        today_hz = centre_hz * (1 + 0.007 * rng.standard_normal())
        peaks = np.array([bell(hertz, *peak) for peak in zip(today_hz, width_hz, strict=True)])
        self._carriers = ColouredNoise(_unit_power(peaks, hertz), rate_hz, rhythm_rng)
        self._fields = np.stack([patch_field(electrodes, area.site, area.tilt) for area in areas], axis=1)
        self._fields *= rms_uv * np.exp(_DAY_TO_DAY * rng.standard_normal(len(areas)) - _WAXING**2)

        slow = np.array([bell(hertz, 0, _WAXING_HZ)] * len(_AREAS) + [bell(hertz, 0, 0.15)])  # the last is attention
        self._waxing = ColouredNoise(_unit_power(slow, hertz), rate_hz, waxing_rng)
        self._alertness = SlowDrift(len(areas), (60, 1800), rng)

        own = np.array([[area.role == limb for limb in LIMBS] for area in areas])
        shared = np.array([[{"none": 0, "motor": 0.8}.get(area.role, skill.spread)] for area in areas])
        self._fall = np.where(own, 1.0, shared) * skill.focal * effects.desynchronisation
        limb_size = np.array([0.6, 0.6, 1.0])  # the rebound is largest after feet
        self._rebound = own * (centre_hz > 15)[:, None] * limb_size * _REBOUND * skill.transients * effects.rebound
        planning = patch_field(electrodes, "FCz")
        limbs = np.stack([patch_field(electrodes, _OWN_SITE[limb]) for limb in LIMBS], axis=1)
        self._potentials = (0.5 * planning[:, None] + limbs) * _POTENTIAL_UV * skill.transients * effects.potentials

        mixings = [deep_fields(electrodes), cortex_mixing(electrodes), np.eye(len(electrodes))]
        self._mixing = np.hstack(mixings)
        densities = np.repeat(_background(hertz), [mixing.shape[1] for mixing in mixings], axis=0)
        self._background = ColouredNoise(densities, rate_hz, background_rng)

    def next_block(self) -> Array:
        offset = self._made % (_BLOCKS_PER_HOP * self.block)
        if not offset:
            self._draw_hop()
        now = slice(offset, offset + self.block)
        engagement, rebound, potential = self.response.curves(self._made, self.block)
        self._made += self.block
        fall = (self._fall[:, :, None] * engagement).max(axis=1) * self._attention[now]
        rhythms = self._rhythms[:, now] * np.exp(np.minimum(self._rebound @ rebound, 3.0) - fall)
        return np.asarray(self._noise[:, now] + self._fields @ rhythms + self._potentials @ potential)

    def _draw_hop(self) -> None:
        waxing = self._waxing.next_hop()
        samples = waxing.shape[1]
        alertness = self._alertness.until((self._made + samples) / self._rate_hz, samples)
        size = _WAXING * waxing[self._area_of] + _SLOW_WAXING * self._effects.drift * alertness
        self._rhythms = self._carriers.next_hop() * np.exp(size)
        self._attention = np.maximum(0, 1 + self._skill.lapses * waxing[-1])
        self._noise = self._mixing @ self._background.next_hop()


def _background(hertz: Array) -> Array:
    """Power per hertz of deep sources, of the cortex, and of each electrode's own noise."""
    deep = 110 / (1 + (hertz / 0.9) ** 1.55)
    cortex = 20 / (1 + (hertz / 1.5) ** 1.5) / (1 + (hertz / 45) ** 2)
    return np.array([deep, cortex, 0.01 + 0.8 / (1 + (hertz / 0.5) ** 1.3)])


def _unit_power(density: Array, hertz: Array) -> Array:
    return np.asarray(density / (density.sum(axis=1, keepdims=True) * hertz[1]))
