"""Fitting distributions: beside a scipy.stats loop, and on ten million observations."""

from __future__ import annotations

import numpy as np
import pandas as pd
from checkout import OUTSIDE_DATA
from harness import Comparison, Measurement, memory_mb, timed
from scipy import stats

from windkrige.core.distributions.fit_distributions import fit_distributions
from windkrige.core.records.means import climate_means
from windkrige.core.records.statistics import station_statistics

PEERS = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}
COMPARED = ["shape", "scale", "loglik", "aic", "bic", "ks", "ad", "cvm", "ws20", "ws50", "ws80", "ws95"]


def synthetic_records(rows: int, stations: int, step: str = "D", rounded: bool = True) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    station, moment = np.divmod(np.arange(rows), -(-rows // stations))
    speed = rng.uniform(3, 8, stations)[station] * rng.weibull(2.2, rows)
    return pd.DataFrame(
        {
            "station": pd.Categorical.from_codes(station, [f"s{index}" for index in range(stations)]),
            "time": (np.datetime64("2015", step) + moment).astype("datetime64[s]"),
            "speed": speed.round(1) if rounded else speed,
        }
    )


def german_records() -> tuple[pd.DataFrame, str]:
    """565,314 daily means at 157 stations, and what they are."""
    path = OUTSIDE_DATA / "germany" / "daily_mean.csv.gz"
    if not path.exists():
        return synthetic_records(565_314, 157), "synthetic"
    frame = pd.read_csv(path, dtype={"id": "category"}, parse_dates=["time"])
    return frame.rename(columns={"id": "station"}), "German"


def scipy_loop(records: pd.DataFrame) -> pd.DataFrame:
    """The same fits and statistics as a scipy user writes them. It gives no standard errors."""
    rows = []
    for station, speeds in records.groupby("station", observed=True)["speed"]:
        values = np.sort(speeds[speeds > 0].to_numpy())
        size = len(values)
        calm = 1 - len(values) / len(speeds)
        for name, family in PEERS.items():
            shape, _, scale = family.fit(values, floc=0)
            curve = family(shape, 0, scale)
            loglik = curve.logpdf(values).sum()
            logs = curve.logcdf(values) + curve.logsf(values)[::-1]
            ad = -size - (2 * np.arange(size) + 1) @ logs / size
            ks, cvm = (test(values, curve.cdf).statistic for test in (stats.kstest, stats.cramervonmises))
            levels = curve.isf(np.array([0.2, 0.5, 0.8, 0.95]) / (1 - calm))
            criteria = (4 - 2 * loglik, 2 * np.log(size) - 2 * loglik)
            rows.append((str(station), name, shape, scale, loglik, *criteria, ks, ad, cvm, *levels))
    return pd.DataFrame(rows, columns=["station", "dist", *COMPARED]).set_index(["station", "dist"])


def case_three_families() -> list[Comparison]:
    records, source = german_records()
    ours, table = timed(lambda: fit_distributions(records[["station", "speed"]]).candidates, repeats=5)
    with_times, _ = timed(lambda: fit_distributions(records).candidates, repeats=5)
    theirs, expected = timed(lambda: scipy_loop(records), repeats=2)
    found = table.set_index(["station", "dist"]).loc[expected.index, COMPARED]
    # scipy stops its Weibull search at 1e-4 in the parameters, which moves the statistics by about 1e-3.
    difference = float(np.abs(found.to_numpy() / expected.to_numpy() - 1).max())
    work = f"Weibull, gamma and lognormal with their statistics, {len(records):,} {source} records"
    return [
        Comparison(work, "scipy.stats loop", ours, theirs, 20, difference, 5e-3),
        Comparison(
            f"{work}, allowing for serial correlation",
            "scipy.stats loop",
            with_times,
            theirs,
            None,
            difference,
            5e-3,
        ),
    ]


def case_station_summaries() -> list[Measurement]:
    records, source = german_records()
    return [
        Measurement(f"{name}, {len(records):,} {source} records", seconds, "s", None)
        for name, (seconds, _) in {
            "Station statistics": timed(lambda: station_statistics(records), repeats=2),
            "Mean and monthly means with standard errors": timed(lambda: climate_means(records), repeats=2),
        }.items()
    ]


def case_ten_million_observations() -> list[Measurement]:
    small = synthetic_records(1_000_000, 12, "h")
    large = synthetic_records(10_000_000, 120, "h")
    short, _ = timed(lambda: fit_distributions(small).best, repeats=3)
    long, _ = timed(lambda: fit_distributions(large).best, repeats=3)
    return [
        Measurement("Fitting ten million observations", long, "s", None),
        Measurement("Fitting ten million observations, against one million", long / short, "x", 12),
        Measurement("Fitting ten million observations, peak memory", memory_mb(), "MB", 2000),
    ]


def case_ten_million_unrounded_at_one_station() -> list[Measurement]:
    """The worst case: no value repeats, and nothing can be done station by station."""
    records = synthetic_records(10_000_000, 1, "m", rounded=False)
    seconds, _ = timed(lambda: fit_distributions(records).best)
    work = "Fitting ten million distinct speeds at one station"
    return [
        Measurement(work, seconds, "s", None),
        Measurement(f"{work}, peak memory", memory_mb(), "MB", 2000),
    ]
