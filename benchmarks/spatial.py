"""The spatial core against PyKrige and gstat. Our times include setting up the kriging system."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from fields import CELL_SIZE, CRS, EXTENT, NUGGET, RANGE_KM, SILL, in_gstat, scattered
from harness import Comparison, Measurement, memory_mb, timed
from pykrige.ok import OrdinaryKriging

from windkrige import core

GRID = core.Grid.covering(EXTENT, CRS, CELL_SIZE)


@dataclass(frozen=True)
class PeerRun:
    backend: str
    seconds: float
    values: np.ndarray
    variances: np.ndarray


def stations_of(count: int) -> core.Stations:
    table = scattered(count)
    return core.make_stations(table[["x", "y"]], table["z"], CRS)


def given(model: str, neighbours: int | None = None) -> core.KrigingSettings:
    return core.KrigingSettings(
        core.VariogramSettings(model, NUGGET, SILL, RANGE_KM), neighbourhood=core.Neighbourhood(neighbours)
    )


def against_pykrige(
    count: int, model: str, target: float | None, rows: int = 1000, neighbours: int | None = None
) -> list[Comparison | Measurement]:
    """PyKrige runs on `rows` rows of the grid with each back end that can do the work; the fastest counts."""
    stations = stations_of(count)
    idle = memory_mb(peak=False)
    ours, prediction = timed(
        lambda: core.map_grid(core.fit_kriging(stations, given(model, neighbours)), GRID),
        7 if rows == 1000 else 2,
    )
    memory = memory_mb() - idle
    x, y = GRID.centres().T.reshape(2, *GRID.shape) / 1000
    chosen = np.linspace(0, 999, rows).round().astype(int)
    peer = OrdinaryKriging(
        *stations.xy.T, stations.values, model, {"sill": SILL, "range": RANGE_KM, "nugget": NUGGET}
    )

    def with_backend(backend: str) -> PeerRun:
        # A run of one row measures its set-up, which must not be multiplied up.
        setup, _ = timed(
            lambda: peer.execute("grid", x[0], y[:1, 0], backend=backend, n_closest_points=neighbours)
        )
        seconds, answer = timed(
            lambda: peer.execute("grid", x[0], y[chosen, 0], backend=backend, n_closest_points=neighbours)
        )
        values, variances = answer
        return PeerRun(backend, seconds + (seconds - setup) * (1000 - rows) / (rows - 1), values, variances)

    backends = ["C"] if neighbours else ["C", "vectorized"]
    fastest = min(map(with_backend, backends), key=lambda run: run.seconds)
    difference = max(
        np.abs(prediction.values[chosen] - fastest.values).max(),
        np.abs(prediction.std_errors[chosen] - np.sqrt(fastest.variances)).max(),
    )
    work = f"Kriging with errors, {count:,} stations, {model}"
    if neighbours:
        work += f", {neighbours} neighbours"
    name = f"PyKrige {fastest.backend}"
    if rows < 1000:
        name += f" (from {rows / 10:g}% of the grid)"
    return [
        Comparison(
            work, name, ours, fastest.seconds, target, float(difference), 1e-5 * stations.values.std()
        ),
        Measurement(
            "... its peak memory, against the peer's", memory, f"MB against {memory_mb() - idle:,.0f}", None
        ),
    ]


def case_kriging_200_exponential() -> list[Comparison | Measurement]:
    return against_pykrige(200, "exponential", 30)


def case_kriging_200_spherical() -> list[Comparison | Measurement]:
    return against_pykrige(200, "spherical", 15)


def case_kriging_2000_exponential() -> list[Comparison | Measurement]:
    return against_pykrige(2000, "exponential", 15, rows=30)


def case_kriging_2000_spherical() -> list[Comparison | Measurement]:
    return against_pykrige(2000, "spherical", 15, rows=30)


def case_window() -> list[Comparison | Measurement]:
    return against_pykrige(2000, "exponential", 6, neighbours=16)


def case_leave_one_out() -> list[Comparison]:
    stations = stations_of(500)
    ours, validation = timed(lambda: core.leave_one_out(stations, ["ordinary"], given("exponential")), 3)
    model = f'vgm({SILL - NUGGET}, "Exp", {RANGE_KM * 1000 / 3}, {NUGGET})'
    theirs, result = in_gstat(
        f"krige.cv(z ~ 1, points, {model}, verbose = FALSE)", "var1.pred var1.var", points=scattered(500)
    )
    found = validation.of("ordinary")
    difference = max(
        (found["pred"] - result["var1.pred"]).abs().max(),
        (found["std_err"] ** 2 - result["var1.var"]).abs().max(),
    )
    return [Comparison("Leave-one-out, 500 stations", "gstat", ours, theirs, 200, difference, 1e-8)]


def case_experimental_variogram() -> list[Comparison]:
    stations = stations_of(20_000)
    # gstat's default: 15 lags up to a third of the diagonal.
    width = float(np.hypot(*np.ptp(stations.xy, axis=0))) / 45
    ours, lags = timed(
        lambda: core.experimental_variogram(stations.xy, stations.values, core.Lags(width, 15)), 3
    )
    expression = f"variogram(z ~ 1, points, width = {width * 1000!r}, cutoff = {width * 15000!r})"
    theirs, result = in_gstat(expression, "np dist gamma", points=scattered(20_000))
    difference = np.abs(
        lags[["pairs", "dist_km", "gamma"]].to_numpy() - result.to_numpy() / [1, 1000, 1]
    ).max()
    return [
        Comparison("Experimental variogram, 20,000 points", "gstat", ours, theirs, 3, float(difference), 1e-6)
    ]


def case_automatic_variogram() -> list[Measurement]:
    networks = {count: stations_of(count) for count in (200, 500, 2000, 500_000)}
    return [
        Measurement(
            f"Automatic variogram, {count:,} stations",
            timed(lambda each=each: core.fit_variogram(each))[0],
            "s",
            1.5 if count == 200 else 30,
        )
        for count, each in networks.items()
    ]
