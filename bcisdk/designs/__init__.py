"""The named designs. Pass a name to `calibrate`, or an instance to set its options."""

from __future__ import annotations

from ..control.gate import GateSettings
from ..errors import InputError, unknown
from ..training.runs import Run
from .auto import Auto
from .base import Design, Model
from .beta_switch import BetaSwitch
from .csp_svm import CspSvm
from .graz import Graz
from .lf_asd import LfAsd
from .mu_asd import MuAsd
from .opm_asd import OpmAsd
from .options import with_options
from .three_state import ThreeStateLf, ThreeStatePsd

DESIGNS: dict[str, Design] = {
    design.name: design
    for design in (Auto(), LfAsd(), MuAsd(), OpmAsd(), ThreeStateLf(), ThreeStatePsd(), Graz(), BetaSwitch(), CspSvm())
}


def find_design(design: str | Design) -> Design:
    """Look a design up.

    Parameters
    ----------
    design : str or Design
        An instance, a name, or a name with options, as in `graz:paper_thresholds:transition_s=0.25`.

    Returns
    -------
    Design

    Raises
    ------
    InputError
        If the name or an option is unknown, or a value is out of range.
    """
    if isinstance(design, Design):
        return design
    if isinstance(design, type) and issubclass(design, Design):
        raise InputError(f"The design must be an instance, not a class. Pass {design.__name__}().")
    name, *options = str(design).split(":")
    if name not in DESIGNS:
        raise unknown("design", name, DESIGNS)
    return with_options(DESIGNS[name], options) if options else DESIGNS[name]


__all__ = [
    "DESIGNS",
    "Auto",
    "BetaSwitch",
    "CspSvm",
    "Design",
    "GateSettings",
    "Graz",
    "LfAsd",
    "Model",
    "MuAsd",
    "OpmAsd",
    "Run",
    "ThreeStateLf",
    "ThreeStatePsd",
]
