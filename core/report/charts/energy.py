"""Where a site's energy comes from."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...energy.site_yield import SiteYield
from ...energy.turbine import MWH_PER_KW, in_air_of
from .canvas.axis import Axis
from .canvas.chart import DASHED, PAGE_WIDTH, Chart
from .canvas.drawing import drawing
from .canvas.palette import BLUE, GREEN, LIGHT_BLUE, ORANGE, WHITE
from .canvas.picture import Picture

_FINE_BINS = 10
"""In each m/s."""


def energy_plots(site: SiteYield) -> Picture:
    """The wind at the hub and, with a turbine, its power curve and the energy from each speed."""
    top = int(np.clip(np.ceil(3.2 * site.hub_speed), 5, 60))
    edges = np.arange(top + 1.0)
    x = Axis(f"Speed at {site.turbine.hub_height:g} m (m/s)", 0, top)
    curve = site.curve
    charts = [_wind(site, edges, x, PAGE_WIDTH // (3 if curve else 2))]
    if curve is not None:
        fine = np.linspace(0, top, top * _FINE_BINS + 1)
        speeds = (fine[1:] + fine[:-1]) / 2
        kilowatts = curve.at(speeds * in_air_of(curve, np.asarray(site.air.density)))
        power = Chart("Power in this air", x, Axis.around("kW", kilowatts, 0.0, curve.rated_kilowatts))
        power.line(speeds, kilowatts, BLUE, width=2)
        by_speed = site.wind.likely.shares_between(fine / site.speed_up) * kilowatts
        energy = by_speed.reshape(top, -1).sum(axis=1) * MWH_PER_KW * site.turbine.kept_share
        yearly = Chart("Energy from each m/s", x, Axis.around("MWh a year", energy, 0.0))
        yearly.rectangles(edges[:-1], 0, edges[1:], energy, GREEN, WHITE)
        charts += [power, yearly]
    return drawing(charts)


def _wind(site: SiteYield, edges: Array, x: Axis, width: int) -> Chart:
    likely = 100 * site.wind.likely.shares_between(edges / site.speed_up)
    recorded = 100 * site.wind.recorded.shares_between(edges / site.speed_up)
    chart = Chart("Wind at the hub", x, Axis.from_zero("% of the time", likely, recorded), width)
    chart.rectangles(edges[:-1], 0, edges[1:], likely, LIGHT_BLUE, WHITE)
    if site.wind.method:
        chart.line(edges[:-1] + 0.5, recorded, ORANGE, f"The {site.basis.value}s as they are", dashes=DASHED)
    return chart
