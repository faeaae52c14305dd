"""A field of directions that was chosen where speeds, or other values on a line, are wanted."""

from __future__ import annotations

import re

from ....core.progress import Progress
from ....core.reading.text.names import is_direction
from ....core.reading.text.words import key

_ANGLE = re.compile(r"(mean |wind )?(bearing|azimuth|heading|aspect)( deg(rees)?)?")
_NO_ANGLE = re.compile(r"\b(n|se)\b")
"""A count of directions, such as `n_dir`, or their standard error."""
_REMEDIES = {
    "VALUE_FIELD": "They are taken for speeds, and averaged as plain numbers: 350 and 10 give 180. Choose "
    "the field of speeds.",
    "FIELD": "They are interpolated as plain numbers: 350 and 10 give 180, not north. Interpolate their sine "
    "and cosine apart, and take atan2 of the two maps.",
}


def warn_if_directions(parameter_name: str, field: str, progress: Progress) -> None:
    words = key(field)
    is_angle = is_direction(field) or is_direction(field, of_gusts=True) or _ANGLE.fullmatch(words)
    if is_angle and not _NO_ANGLE.search(words):
        progress.warn(
            f'{parameter_name} is "{field}", which seems to hold directions. {_REMEDIES[parameter_name]}'
        )
