"""Reads the reports' charts back as a reader would: marks become values by way of the ticks' texts."""

import base64
import re
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np
import pandas as pd

SVG = "{http://www.w3.org/2000/svg}"


def pictures(html, media_type="image/svg+xml"):
    """The content of each figure of that type."""
    return [base64.b64decode(each) for each in re.findall(f'{re.escape(media_type)};base64,([^"]+)', html)]


def figures(html):
    return [Figure(content) for content in pictures(html)]


def number(text):
    return float(re.sub("[,°]| km", "", text).replace("−", "-"))


def days(text):
    """A date as days since 1970."""
    return (pd.Timestamp(text) - pd.Timestamp(0)) / pd.Timedelta(days=1)


class Figure:
    """Of a Picture or its content. Parsing proves it well formed."""

    def __init__(self, picture):
        content = getattr(picture, "content", picture)
        assert not re.search(rb'="[^"]*(nan|inf)', content)
        self.root = ElementTree.fromstring(content)
        self.charts = [DrawnChart(each) for each in self.root.iterfind(".//*[@class='chart']")]
        self.legend = ["".join(each.itertext()) for each in self.root.iterfind(".//*[@class='legend']")]
        self.text = " ".join(self.root.itertext())


@dataclass
class Mark:
    kind: str
    style: dict
    pieces: list
    """The pixels of each line, polygon, rectangle or dot."""

    @property
    def pixels(self):
        return np.vstack([np.empty((0, 2)), *self.pieces])


class DrawnChart:
    def __init__(self, element):
        plot = element.find(f"{SVG}svg")
        self.width = float(plot.get("width"))
        self.height = float(plot.get("height"))
        self.title = "".join(element.find("*[@font-weight]").itertext())
        self.text = " ".join(element.itertext())
        self.x_ticks = [(each.text, float(each.get("x"))) for each in element.find("*[@class='x']")]
        # Text stands on a baseline 4 pixels below its middle.
        self.y_ticks = [(each.text, float(each.get("y")) - 4) for each in element.find("*[@class='y']")]
        self.notes = element.findall("*[@class='notes']/*")
        self.marks = [_mark(each) for each in plot.iter() if each.tag in (f"{SVG}path", f"{SVG}circle")]

    def find(self, kind, colour=None):
        """Marks of a kind: "line", "dots", "circle", "band" or "rectangles"."""
        return [
            mark
            for mark in self.marks
            if mark.kind == kind
            and (not colour or colour in (mark.style.get("stroke"), mark.style.get("fill")))
        ]

    def pixels(self, kind, colour=None):
        return np.vstack([np.empty((0, 2)), *(mark.pixels for mark in self.find(kind, colour))])

    def x_scale(self, read=number):
        return TickScale(self.x_ticks, read)

    def y_scale(self, read=number):
        return TickScale(self.y_ticks, read)

    def assert_at(self, pixels, x, y, read_x=number, read_y=number):
        """That these pixels are where the ticks put these values, in this order."""
        expected = np.broadcast_arrays(self.x_scale(read_x).pixel(x), self.y_scale(read_y).pixel(y))
        assert len(pixels)
        np.testing.assert_allclose(pixels, np.column_stack(expected), atol=1)


class TickScale:
    """The straight line through an axis's ticks, which are at whole pixels."""

    def __init__(self, ticks, read):
        values = [read(text) for text, _ in ticks]
        pixels = [pixel for _, pixel in ticks]
        assert len(ticks) >= 2
        self.slope, self._offset = np.polyfit(values, pixels, 1)
        np.testing.assert_allclose(self.pixel(values), pixels, atol=1)

    def pixel(self, values):
        return self._offset + self.slope * np.asarray(values, dtype=float)

    def value(self, pixels):
        return (np.asarray(pixels) - self._offset) / self.slope


def _mark(element):
    style = element.attrib
    if element.tag == f"{SVG}circle":
        return Mark("circle", style, [np.array([[float(style["cx"]), float(style["cy"])]])])
    pieces = [_corners(piece) for piece in style["d"].split("M")[1:]]
    if "stroke-linecap" in style:
        return Mark("line" if "fill" in style else "dots", style, pieces)
    return Mark("rectangles" if "stroke" in style else "band", style, pieces)


def _corners(piece):
    """A rectangle gives two opposite corners, and a band of no length its two ends."""
    if rectangle := re.fullmatch(r"(.+),(.+)H(.+)V(.+)H.+z", piece):
        return np.array(rectangle.groups(), dtype=float).reshape(2, 2)
    if sliver := re.fullmatch(r"(.+),(.+)h4V(.+)h-4z", piece):
        left, start, end = map(float, sliver.groups())
        return np.array([[left + 2, start], [left + 2, end]])
    return np.array([pair.split(",") for pair in re.split("[hz]", piece)[0].split()], dtype=float)
