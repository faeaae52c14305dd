"""Which format a file is in."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..text.words import key
from .format import OWN_TABLE, Format
from .instruments import INSTRUMENTS
from .models import MODELS
from .noaa import GSOD_HEADING, NOAA
from .services import SERVICES
from .typical_years import TYPICAL_YEARS

FORMATS = (*MODELS, *NOAA, *SERVICES, *INSTRUMENTS, *TYPICAL_YEARS)


def is_model(known: Format) -> bool:
    return any(known.title == model.title for model in MODELS)


def by_header(names: Sequence[str], titles: Sequence[str]) -> Format:
    keys = [key(name) for name in names]
    above = "\n".join(titles).lower()
    for known in FORMATS:
        if known.confirms is not None and not known.confirms(names):
            continue
        signed = all(any(re.fullmatch(pattern, name) for name in keys) for pattern in known.signature)
        if (known.signature and signed) or (known.banner and known.banner.lower() in above):
            return known
    return OWN_TABLE


def by_lines(lines: Sequence[str], stem: str) -> Format | None:
    """The format without a header that a file's first lines have, if any."""
    data = [line for line in lines if line.strip() and not line.startswith(GSOD_HEADING)][:3]
    for known in FORMATS:
        named = not known.needs_file_name or re.fullmatch(known.file_name, stem)
        if known.line and named and data and all(re.fullmatch(known.line, line) for line in data):
            return known
    return None
