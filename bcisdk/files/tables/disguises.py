"""Tables that are written in another notation."""

from __future__ import annotations

import re

_HEAD_CHARACTERS = 100_000
_ARFF_NAME = re.compile(r"""^@attribute\s+(?:'([^'\n]*)'|(\S+))""", re.IGNORECASE | re.MULTILINE)
_LISTED_NUMBERS = re.compile(r"\[ *-?\d[\d.e+-]*(, *-?\d[\d.e+-]*){1,1024} *\]")


def as_plain_table(text: str) -> str:
    """Weka's ARFF gets a header row, and samples that were printed as Python lists lose their brackets."""
    head = text[:_HEAD_CHARACTERS]
    if "@" in head and (data := re.search(r"(?im)^@data *\n", head)):
        names = [quoted or bare for quoted, bare in _ARFF_NAME.findall(head, 0, data.start())]
        return "\n" * head.count("\n", 0, data.start()) + ",".join(names) + "\n" + text[data.end() :]
    if "[" in head and len(_LISTED_NUMBERS.findall(head)) > head.count("\n") / 2:
        return re.sub(r'"?\[(?= *-?\d)|(?<=[\d ])\]"?', "", text)
    return text
