"""One request to POWER's temporal API (power.larc.nasa.gov/docs/services/api/temporal), and their limits.

Every request is for a point. The regional ones take one parameter and, for days, one year each, and have no
hours, so that they would save few requests.
"""

from __future__ import annotations

from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from ..errors import InputError
from ..wording import counted
from .cells import ModelCell
from .period import PowerPeriod

POWER_ADDRESS = "https://power.larc.nasa.gov"
HEIGHTS = ("10", "50")
TIME_STANDARDS = ("lst", "utc")
MOST_REQUESTS = 3000
MOST_ROWS = 10_000_000

# Both heights at once give the shear, and spare a second request for the cell when HEIGHT changes.
_VARIABLES = ("WS10M", "WD10M", "WS50M", "WD50M", "T2M", "PS")
_DAY_EXTREMES = ("WS10M_MAX", "WS10M_MIN", "WS50M_MAX", "WS50M_MIN")


@dataclass(frozen=True)
class PowerQuery:
    cell: ModelCell
    period: PowerPeriod
    time_standard: str

    @property
    def variables(self) -> tuple[str, ...]:
        return _VARIABLES + (_DAY_EXTREMES if self.period.step == "daily" else ())

    def url(self, address: str) -> str:
        layout = "%Y" if self.period.step == "monthly" else "%Y%m%d"
        arguments = {
            "parameters": ",".join(self.variables),
            "community": "RE",
            "longitude": f"{self.cell.lon:.3f}",
            "latitude": f"{self.cell.lat:.1f}",
            "start": self.period.first.strftime(layout),
            "end": self.period.last.strftime(layout),
            "format": "CSV",
            "time-standard": self.time_standard.upper(),
        }
        return f"{address}/api/temporal/{self.period.step}/point?{urlencode(arguments, safe=',')}"


def checked_address(address: str) -> str:
    """
    >>> checked_address("https://mirror.example/power/api/temporal/")
    'https://mirror.example/power'
    """
    address = address.strip().rstrip("/").removesuffix("/temporal").removesuffix("/api")
    try:
        parts = urlsplit(address)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or "?" in address or "#" in address:
        raise InputError(
            f'The address of the service is "{address}", which is no web address of a server. Give one such '
            f"as {POWER_ADDRESS} in SERVICE."
        )
    return address


def refuse_large_area(cells_so_far: int) -> None:
    if cells_so_far > MOST_REQUESTS:
        raise InputError(
            f"The area holds more than {MOST_REQUESTS:,} of the model's cells, which is the limit: each is a "
            "request. Give a smaller EXTENT, or select fewer polygons of MASK, and check their CRS."
        )


def refuse_oversized(cells: int, stations: int, period: PowerPeriod) -> None:
    requests = cells * len(period.pieces())
    rows = stations * period.size
    if requests <= MOST_REQUESTS and rows <= MOST_ROWS:
        return
    fitting = min(MOST_REQUESTS // len(period.pieces()), MOST_ROWS // period.size)
    remedy = f"Give a smaller area or fewer points: {fitting:,} fit this period."
    if cells <= MOST_REQUESTS:
        coarser = {"hourly": ", or choose STEP daily", "daily": ", or choose STEP monthly"}
        remedy += f" Or bring START and END closer{coarser.get(period.step, '')}."
    raise InputError(
        f"The {period.step} wind of {counted(stations, 'station')} from {period} would be {rows:,} rows in "
        f"{counted(requests, 'request')}, and the limits are {MOST_ROWS:,} rows and {MOST_REQUESTS:,} "
        f"requests. {remedy}"
    )
