"""Station records for the tests of statistics and distributions, and what R makes of the Irish ones."""

import numpy as np
import pandas as pd
import pytest
from checkout import EXAMPLES, REFERENCE
from scipy import signal, special

from windkrige.core.records.record import StationRecord


def ireland_knots(stations=None):
    wide = pd.read_csv(EXAMPLES / "ireland_daily_knots.csv", parse_dates=["date"])
    long = wide.rename(columns={"date": "time"}).melt("time", stations, "station", "speed")
    return long.merge(pd.read_csv(EXAMPLES / "ireland_stations.csv"), on="station")


def ireland(stations=None):
    frame = ireland_knots(stations)
    return frame.assign(speed=frame["speed"] * 1852 / 3600)


def times(count, unit="D", start="2001-01-01"):
    return (np.datetime64(start, unit) + np.arange(count)).astype("datetime64[s]")


def correlated_weibull(name, rng, days, correlation=0.6, start="2001-01-01"):
    """Daily speeds that are Weibull with A = 7 m/s and k = 2, and whose normal scores are autoregressive."""
    noise = rng.standard_normal(days + 100) * np.sqrt(1 - correlation**2)
    scores = signal.lfilter([1], [1, -correlation], noise)[100:]
    return StationRecord(str(name), 7 * np.sqrt(-special.log_ndtr(scores)), times(days, start=start))


def check_against_fitdistrplus(fits):
    reference = pd.read_csv(REFERENCE / "ireland_daily_mle.csv").replace({"lnorm": "lognormal"})
    reference = reference.set_index(["station", "dist"])
    assert len(fits) == 3 * fits["station"].nunique() > 0
    for ours in fits.itertuples():
        theirs = reference.loc[ours.station, ours.dist]
        shape, scale = (ours.shape, ours.shape_se), (ours.scale, ours.scale_se)
        first, second = {
            "weibull": (shape, scale),
            "gamma": (shape, (1 / ours.scale, ours.scale_se / ours.scale**2)),
            "lognormal": ((np.log(ours.scale), ours.scale_se / ours.scale), shape),
        }[ours.dist]
        assert ours.n - ours.calm == theirs["n"]
        assert (first[0], second[0]) == pytest.approx((theirs.p1, theirs.p2), rel=1e-4)
        assert (first[1], second[1]) == pytest.approx((theirs.se1, theirs.se2), rel=0.01)
        assert ours.corr * (-1 if ours.dist == "gamma" else 1) == pytest.approx(theirs["corr"], abs=1e-3)
        assert (ours.loglik, ours.aic, ours.bic) == pytest.approx(
            (theirs.loglik, theirs.aic, theirs.bic), abs=0.01
        )
        assert (ours.ks, ours.ad, ours.cvm) == pytest.approx((theirs.ks, theirs.ad, theirs.cvm), rel=0.01)
