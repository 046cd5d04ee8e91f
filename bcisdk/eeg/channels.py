"""Matching electrodes by name, however a vendor spells them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..errors import InputError

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_PREFIX = re.compile(r"^(EEG|RAW)[\s._:-]+(?=[A-Z])")
_REFERENCE = re.compile(r"\s*[-:_/]\s*(REF|LE|RE|AR|AVG|AV|CAR|A1|A2|M1|M2|A1A2|M1M2)$")
_SITE = re.compile(r"(N|FP|AF|F|FC|FT|C|T|CP|TP|P|PO|O|I)(Z|10|[1-9])")


def canonical(name: str) -> str:
    """One spelling for each electrode: `Fc5.`, `EEG FC5-Ref` and `fc5` all give `FC5`; `T3` gives `T7`."""
    text = _REFERENCE.sub("", _PREFIX.sub("", name.strip(" .\t\0").upper())).strip(" .")
    text = _OLD_NAMES.get(text, text)
    return text.replace("Z", "z").replace("FP", "Fp") if _SITE.fullmatch(text) else text


def tidy_label(label: str) -> str:
    """A label on one line, and without the repeat in brackets that some recorders add, as in `C3 [C3]`."""
    text = " ".join(label.replace("\0", " ").split())
    repeated = re.fullmatch(r"(.+?) ?[\[(](.+)[\])]", text)
    if repeated and canonical(repeated[1]) == canonical(repeated[2]):
        return repeated[1]
    first, *others = label.strip().splitlines() or [""]
    return first.strip() if others and is_scalp_site(first) else text


def is_scalp_site(name: str) -> bool:
    """Whether the name is a position of the 10-10 system."""
    return _SITE.fullmatch(canonical(name).upper()) is not None


def is_eog(name: str) -> bool:
    return "EOG" in name.upper()


def find_channels(wanted: Sequence[str], available: Sequence[str], where: str) -> list[int]:
    """The row in `available` of each `wanted` electrode. `where` names the file or stream in errors."""
    names = [canonical(name) for name in available]
    missing = [name for name in wanted if canonical(name) not in names]
    if missing:
        raise InputError(
            f"{where} lacks the channel{'s' * (len(missing) > 1)} {', '.join(missing)}; it has "
            f"{', '.join(available)}. Name its channels if they are unnamed, or calibrate with the electrodes it has."
        )
    twice = [name for name in wanted if names.count(canonical(name)) > 1]
    if twice:
        raise InputError(f"{where} has more than one channel named {', '.join(twice)}. Give each its own name.")
    return [names.index(canonical(name)) for name in wanted]
