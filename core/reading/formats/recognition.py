"""Which format a file is in."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from itertools import islice

from ..text.words import key
from .format import OWN_TABLE, Format
from .instruments import INSTRUMENTS
from .models import MODELS
from .noaa import GSOD_HEADING, NOAA
from .services import SERVICES
from .typical_years import TYPICAL_YEARS

FORMATS = (*MODELS, *NOAA, *SERVICES, *INSTRUMENTS, *TYPICAL_YEARS)
# The cache of `re` is shared with all other patterns, and too small for them.
_compiled = functools.cache(re.compile)


def is_model(known: Format) -> bool:
    return any(known.title == model.title for model in MODELS)


def by_header(names: Sequence[str], titles: Sequence[str]) -> Format:
    keys = set(map(key, names))
    above = "\n".join(titles)
    lowered = above.lower()
    for known in FORMATS:
        signed = all(any(map(_compiled(pattern).fullmatch, keys)) for pattern in known.signature)
        is_claimed = (
            (known.signature and signed)
            or (known.banner and known.banner.lower() in lowered)
            or (known.heading and _compiled(known.heading, re.M).search(above))
        )
        if is_claimed and (known.confirms is None or known.confirms(names)):
            return known
    return OWN_TABLE


def by_lines(lines: Sequence[str], stem: str) -> Format | None:
    """The format without a header that a file's first lines have, if any."""
    data = list(islice((line for line in lines if line.strip() and not line.startswith(GSOD_HEADING)), 3))
    for known in FORMATS:
        named = not known.needs_file_name or re.fullmatch(known.file_name, stem)
        if known.line and named and data and all(map(_compiled(known.line).fullmatch, data)):
            return known
    return None
