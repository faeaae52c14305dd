"""A stand-in for NASA POWER on loopback, after its API documentation and the layout of its real replies.

Its wind is made up: a function of the cell and the hour, from which days and months are averaged.
"""

import functools
import json
import threading
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

TITLES = {
    "T2M": "Temperature at 2 Meters (C)",
    "PS": "Surface Pressure (kPa)",
    **{f"WS{height}M": f"Wind Speed at {height} Meters (m/s)" for height in (10, 50)},
    **{f"WD{height}M": f"Wind Direction at {height} Meters (Degrees)" for height in (10, 50)},
}
EXTREMES = {
    f"WS{height}M_{word[:3].upper()}": f"Wind Speed at {height} Meters {word} (m/s)"
    for height in (10, 50)
    for word in ("Maximum", "Minimum")
}
ELEVATION = 1187.25
SHEAR = 0.2
STALL = "stall"


def hours(lon, lat, first, last, standard="LST"):
    """The truth at a point, which is that of the nearest centre."""
    column = round((lon + 180) / 0.625) % 576
    row = round((lat + 90) / 0.5)
    times = pd.date_range(first, f"{last} 23:00", freq=pd.Timedelta(hours=1))
    utc = times.to_numpy().astype("datetime64[h]").astype(float) - (standard == "LST") * round(lon / 15)
    weather = sum(
        np.sin(utc / length + column / 7 + row * length) for length in (3.82, 11.3, 29.7, 83.1, 1395)
    )
    speeds = (4 + np.sin(column / 3) + np.cos(row / 4)) * np.exp(0.22 * weather)
    directions = (140 + 50 * np.sin(utc / 61) + 40 * np.sin(utc / 2.3) + column) % 360
    values = {"WS10M": speeds, "WS50M": speeds * 5**SHEAR, "WD10M": directions}
    values["WD50M"] = (directions + 7) % 360
    return pd.DataFrame({**values, "T2M": 22 + 3 * np.sin(utc / 900), "PS": 88 + np.sin(utc / 70) / 3}, times)


def series(step, *where_and_when):
    frame = hours(*where_and_when)
    if step != "hourly":
        groups = frame.groupby(frame.index.to_period("D" if step == "daily" else "M").to_timestamp())
        frame = groups.mean()
        for name in EXTREMES:
            frame[name] = groups[name[:5]].agg(name[-3:].lower())
    return frame.round(2)


def refusal(message):
    body = {"header": "The POWER API failed to complete your request.", "messages": [message]}
    return 422, {}, json.dumps(body).encode()


def answer(url, today=None):
    """The status, the headers and the body. The three days before today are missing."""
    today = today or date.today()
    parts = urlsplit(url)
    asked = dict(parse_qsl(parts.query))
    step = parts.path.removeprefix("/api/temporal/").removesuffix("/point")
    if step not in ("hourly", "daily", "monthly"):
        return 404, {}, b"<!DOCTYPE html><html>Not found</html>"
    try:
        names = asked["parameters"].split(",")
        lon, lat = float(asked["longitude"]), float(asked["latitude"])
        first, last = (
            datetime.strptime(asked[name] + day * (step == "monthly"), "%Y%m%d").date()
            for name, day in (("start", "0101"), ("end", "1231"))
        )
    except (KeyError, ValueError):
        return 422, {}, json.dumps({"detail": [{"msg": "field required"}]}).encode()
    standard = asked.get("time-standard", "LST").upper()
    known = {**TITLES, **({} if step == "hourly" else EXTREMES)}
    rules = {
        "One of your parameters is incorrect.": set(names) <= set(known),
        "Too many parameters.": len(names) <= (15 if step == "hourly" else 20),
        "Wrong community or format.": (asked.get("community"), asked.get("format")) == ("RE", "CSV"),
        "Wrong time standard.": standard in ("LST", "UTC"),
        "Wrong position.": abs(lon) <= 180 and abs(lat) <= 90,
        "Your start date is out of range.": date(2001 if step == "hourly" else 1981, 1, 1) <= first <= last,
        "Your end date is out of range.": last <= today,
        "Please shorten your requested time extent.": step != "hourly" or (last - first).days < 5 * 366,
    }
    for message, holds in rules.items():
        if not holds:
            return refusal(message)
    frame = series(step, lon, lat, first, last, standard)[names]
    frame[frame.index >= pd.Timestamp(today) - pd.Timedelta(days=3)] = -999.0
    title = "Monthly and Annual" if step == "monthly" else f"{step.title()} Data"
    header = [
        "-BEGIN HEADER-",
        f"NASA/POWER Source Native Resolution {title} ",
        f"Dates (month/day/year): {first:%m/%d/%Y} through {last:%m/%d/%Y} in {standard}",
        f"Location: Latitude  {lat}   Longitude {lon} ",
        f"Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = {ELEVATION} meters",
        "The value for missing source data that cannot be computed or is outside of the sources availability "
        "range: -999 ",
        "Parameter(s): ",
        *(f"{name:14}MERRA-2 {known[name]} " for name in names),
        "-END HEADER-",
    ]
    return 200, {}, ("\r\n".join(header) + "\r\n" + _table(step, frame)).encode()


def _table(step, frame):
    times = frame.index
    if step != "monthly":
        when = {"YEAR": times.year, "MO": times.month, "DY": times.day, "HR": times.hour}
        keys = pd.DataFrame(when, times).iloc[:, : 4 if step == "hourly" else 3]
        return keys.join(frame).to_csv(index=False)
    lines = ["PARAMETER,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN"]
    for name in sorted(frame):
        for year, months in frame[name].groupby(times.year):
            lines.append(",".join(map(str, [name, year, *months, round(months.mean(), 2)])))
    return "\n".join(lines) + "\n"


class Service(ThreadingHTTPServer):
    """`fault(url, sound_answer)` may return another answer, or STALL."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.fault = lambda url, sound: None
        self.closed = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.closed.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        sound = answer(self.path)
        outcome = self.server.fault(self.path, sound) or sound
        if outcome == STALL:
            self.server.closed.wait(60)
            return
        status, headers, body = outcome
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        """Keeps the tests' output clean."""


@functools.cache
def shared():
    """One that lasts as long as the process."""
    return Service()
