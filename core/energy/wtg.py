"""WAsP's turbine files (.wtg): XML, with a table of power in watts for each air density and mode."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.parsers import expat

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..progress import LOGGED, Progress
from ..reading.text.decoding import decoded
from ..wind_power import AIR_DENSITY
from ..wording import counted, listed
from .curve_points import ordered_points
from .curve_shape import refuse_what_no_turbine_gives
from .power_curve import PowerCurve

MOST_BYTES = 5_000_000
_AIR_DENSITIES = (0.5, 2.0)
# Turbines have 150 to 700 W for each m² that they sweep. A table in kW has a thousandth of that.
_WATTS_PER_SQUARE_METRE = (10.0, 5000.0)
_REMEDY = "Save it again from WAsP's Turbine Editor, or give the curve as a table in POWER_CURVE."

_Attributes = dict[str, str]


@dataclass
class _Table:
    attributes: _Attributes
    strategy: _Attributes = field(default_factory=dict)
    points: list[_Attributes] = field(default_factory=list)


@dataclass
class _Content:
    """What is needed of the file, gathered as the parser passes. Names are in lower case."""

    turbines: list[_Attributes] = field(default_factory=list)
    tables: list[_Table] = field(default_factory=list)
    heights: list[str] = field(default_factory=list)
    in_height: bool = False

    def start(self, name: str, attributes: _Attributes) -> None:
        tag = name.rpartition(":")[2].lower()
        attributes = {key.lower(): value for key, value in attributes.items()}
        self.in_height = tag == "height"
        if self.in_height:
            self.heights.append("")
        elif tag == "windturbinegenerator":
            self.turbines.append(attributes)
        elif tag == "performancetable":
            self.tables.append(_Table(attributes))
        elif tag == "startstopstrategy" and self.tables:
            self.tables[-1].strategy = attributes
        elif tag == "datapoint" and self.tables:
            self.tables[-1].points.append(attributes)

    def text(self, text: str) -> None:
        if self.in_height:
            self.heights[-1] += text

    def end(self, name: str) -> None:
        self.in_height = False


def read_wtg(path: str | Path, progress: Progress = LOGGED) -> PowerCurve:
    """Reads a WAsP turbine file.

    Args:
        path: The .wtg file, in any encoding.
        progress: Takes the messages and warnings.

    Returns:
        Its curve for the air nearest to standard, between cut-in and cut-out. `for_air` gives the others.

    >>> import tempfile
    >>> text = '''<WindTurbineGenerator Description="Mine"><PerformanceTable AirDensity="1.225">
    ...     <DataPoint WindSpeed="3" PowerOutput="0"/><DataPoint WindSpeed="12" PowerOutput="9e5"/>
    ...     </PerformanceTable></WindTurbineGenerator>'''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "mine.wtg"
    ...     _ = path.write_text(text)
    ...     print(read_wtg(path).describe())
    Mine: 900 kW at most.
    """
    path = Path(path)
    source = f'TURBINE_FILE "{path.name}"'
    content = _parse(_read(path, source), source)
    turbine = content.turbines[0]
    name = " ".join(turbine.get("description", "").split())[:200] or path.stem
    hub_height = next(filter(None, map(_size, content.heights)), None)
    diameter = _size(turbine.get("rotordiameter", ""))
    curves = []
    for density, table in _first_modes(content.tables, source, progress).items():
        progress.advance(0.0)
        speeds, kilowatts = _points(table, source, progress)
        curves.append(PowerCurve(speeds, kilowatts, name, hub_height, diameter, density))
        _check_size(curves[-1], source)
    if len(curves) == 1:
        return curves[0]
    densities = [curve.air_density for curve in curves]
    progress.info(
        f"{source} has tables for {len(curves)} air densities, from {min(densities):g} to "
        f"{max(densities):g} kg/m³."
    )
    return replace(curves[0], tables=tuple(curves)).for_air(AIR_DENSITY)


def _read(path: Path, source: str) -> bytes:
    """The file as UTF-8."""
    try:
        if not path.is_file():
            raise InputError(f'TURBINE_FILE "{path}" is not a file. Check its path.')
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Check its path and rights.") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{source} is over {MOST_BYTES / 1e6:g} MB, too large for a turbine. {_REMEDY}")
    try:
        return decoded(content, _declared_encoding(content))[0].lstrip()
    except (InputError, UnicodeError):
        raise InputError(f"{source} is not text, as a .wtg file is. {_REMEDY}") from None


def _declared_encoding(content: bytes) -> str:
    """Empty for UTF, which needs no declaration and is often declared falsely, and for unknown names."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", content[:200])
    name = declared[1].decode() if declared else "utf"
    try:
        return name if not name.lower().startswith("utf") and b"<a>".decode(name) == "<a>" else ""
    except (LookupError, UnicodeError):
        return ""


def _parse(text: bytes, source: str) -> _Content:
    def refuse_document_type(*_: object) -> None:
        # Entities, which can swell without bound or name other files, can be declared nowhere else.
        raise InputError(f"{source} has a DOCTYPE, which a .wtg file does not. Remove it.")

    content = _Content()
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_document_type
    parser.StartElementHandler = content.start
    parser.CharacterDataHandler = content.text
    parser.EndElementHandler = content.end
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"{source} is not sound XML, as a .wtg file is ({error}). {_REMEDY}") from None
    if len(content.turbines) != 1 or not content.tables:
        raise InputError(f"{source} does not hold one turbine with a PerformanceTable. {_REMEDY}")
    return content


def _first_modes(tables: list[_Table], source: str, progress: Progress) -> dict[float, _Table]:
    """The first table of each air density."""
    first: dict[float, _Table] = {}
    shared = set()
    for table in tables:
        if "airdensity" not in table.attributes:
            progress.warn(f"{source} has a table without AirDensity, which is taken as {AIR_DENSITY} kg/m³.")
        text = table.attributes.get("airdensity", str(AIR_DENSITY))
        density = _number(text)
        if not _AIR_DENSITIES[0] <= density <= _AIR_DENSITIES[1]:
            raise InputError(f'{source} has an AirDensity of "{text[:20]}". Correct it to one in kg/m³.')
        if first.setdefault(density, table) is not table:
            shared.add(density)
    if shared:
        progress.warn(
            f"{source} has several tables for air of {listed(sorted(shared))} kg/m³, which are modes of "
            f"operation. The first of each is used and {counted(len(tables) - len(first), 'table')} left "
            "out; for another mode, save a file with only its tables."
        )
    return first


def _points(table: _Table, source: str, progress: Progress) -> tuple[Array, Array]:
    speeds, kilowatts = ordered_points(
        [_number(point.get("windspeed", "")) for point in table.points],
        [_number(point.get("poweroutput", "")) / 1000 for point in table.points],
        source,
    )
    cut_in = max(_limit(table, "LowSpeedCutIn", source) or 0.0, speeds[0])
    cut_out = _limit(table, "HighSpeedCutOut", source) or speeds[-1]
    if cut_out > speeds[-1] and kilowatts[-1] > 0:
        progress.warn(
            f"{source} has a table that ends at {speeds[-1]:g} m/s. Its last power is held up to the "
            f"cut-out at {cut_out:g} m/s; extend the table if the turbine gives less."
        )
    running = _between(speeds, kilowatts, cut_in, cut_out)
    if cut_in >= cut_out or running[1].max() <= 0:
        raise InputError(
            f"{source} gives no power between its cut-in at {cut_in:g} and its cut-out at {cut_out:g} m/s. "
            "Correct its StartStopStrategy."
        )
    refuse_what_no_turbine_gives(*running, source)
    return running


def _between(speeds: Array, kilowatts: Array, cut_in: float, cut_out: float) -> tuple[Array, Array]:
    """The curve with no production outside these speeds. Standby power there is kept."""
    ends = np.setdiff1d([cut_in, cut_out], speeds)
    places = np.searchsorted(speeds, ends)
    kilowatts = np.insert(kilowatts, places, np.interp(ends, speeds, kilowatts))
    speeds = np.insert(speeds, places, ends)
    idle = np.minimum(kilowatts, 0.0)
    running = (speeds >= cut_in) & (speeds <= cut_out)
    parts = [(speeds[running], kilowatts[running])]
    if idle[speeds < cut_in].any():
        parts.insert(0, (speeds[speeds <= cut_in], idle[speeds <= cut_in]))
    if idle[speeds > cut_out].any():
        parts.append((speeds[speeds >= cut_out], idle[speeds >= cut_out]))
    joined = np.concatenate(parts, axis=1)
    return joined[0], joined[1]


def _limit(table: _Table, name: str, source: str) -> float:
    """Zero where the file sets none."""
    text = table.strategy.get(name.lower(), "").strip() or "0"
    if not _number(text) >= 0:
        raise InputError(f'{source} has a {name} of "{text[:20]}". Correct it to a speed in m/s.')
    return _number(text)


def _check_size(curve: PowerCurve, source: str) -> None:
    if curve.rotor_diameter is None:
        return
    watts = 1000 * curve.rated_kilowatts
    area = math.pi / 4 * curve.rotor_diameter * curve.rotor_diameter
    if not _WATTS_PER_SQUARE_METRE[0] * area <= watts <= _WATTS_PER_SQUARE_METRE[1] * area:
        raise InputError(
            f"{source} gives {watts:,.0f} W from a rotor of {curve.rotor_diameter:g} m, which no turbine "
            "does. Correct it: PowerOutput is in watts, and RotorDiameter in m."
        )


def _size(text: str) -> float | None:
    return _number(text) if _number(text) > 0 else None


def _number(text: str) -> float:
    """NaN for what is not a finite number. Some editors write a decimal comma."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan
