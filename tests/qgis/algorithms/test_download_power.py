"""Downloads from a stand-in that the tests start on loopback. None can reach the real service."""

import os
from datetime import date
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import power_service
import pytest
from layers import Log, as_frame, memory_layer, run
from processes import output_of
from pyproj import Geod
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsNetworkAccessManager,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop
from qgis.PyQt.QtNetwork import QNetworkProxy

from windkrige.algorithms.support.download import places
from windkrige.core import CancelledError
from windkrige.core.download import client

TWO_CELLS = "32.4,33.2,0.4,0.6 [EPSG:4326]"


@pytest.fixture
def service():
    server = power_service.Service()
    yield server
    server.close()


@pytest.fixture
def usual(service, tmp_path):
    days = {"START": "2020-01-01", "END": "2020-01-03"}
    return {**days, "SERVICE": service.address, "CACHE_FOLDER": str(tmp_path / "cache"), "OUTPUT": "memory:"}


def download(usual, log=None, **parameters):
    return as_frame(run("downloadpower", log, **{**usual, **parameters})["OUTPUT"])


def outline(wkt, crs="EPSG:4326"):
    layer = QgsVectorLayer(f"MultiPolygon?crs={crs}", "outline", "memory")
    feature = QgsFeature()
    feature.setGeometry(QgsGeometry.fromWkt(wkt))
    layer.dataProvider().addFeatures([feature])
    return layer


@pytest.fixture
def cells(usual, monkeypatch):
    """The centres that a run would fetch. It is stopped there."""
    found = []
    read = places.read

    def noting(job):
        found[:] = [(site.lon, site.lat) for site in read(job)]
        raise CancelledError

    def cells_of(**parameters):
        run("downloadpower", **usual, **parameters)
        return set(found)

    monkeypatch.setattr(places, "read", noting)
    return cells_of


def test_tests_cannot_reach_the_real_service(tmp_path):
    assert not os.environ["WINDKRIGE_POWER_SERVICE"].startswith("http")
    assert output_of(["printenv", "WINDKRIGE_POWER_SERVICE"], tmp_path) == "none in tests\n"


def test_the_environment_names_the_service(usual, service, monkeypatch):
    monkeypatch.setenv("WINDKRIGE_POWER_SERVICE", service.address)
    assert len(download(usual, EXTENT=TWO_CELLS, SERVICE="")) == 6


@pytest.mark.parametrize(
    ("step", "height", "standard", "first", "last"),
    [
        ("hourly", 10, "utc", "2019-12-31", "2020-01-01"),
        ("daily", 50, "lst", "2020-02-01", "2020-03-31"),
        ("monthly", 10, "lst", "2019-11-01", "2020-02-29"),
    ],
)
def test_the_records_are_the_services(step, height, standard, first, last, usual):
    point = memory_layer(pd.DataFrame({"name": ["Gulu"], "x": [420e3], "y": [307e3]}), "x", "y", "EPSG:32636")
    found = download(
        usual, POINTS=point, STEP=step, HEIGHT=height, TIME_STANDARD=standard, START=first, END=last
    )
    truth = power_service.series(step, 32.5, 3.0, first, last, standard.upper())
    assert found["time"].tolist() == truth.index.tolist()
    np.testing.assert_allclose(found["speed"], truth[f"WS{height}M"])
    np.testing.assert_allclose(found["direction"].astype(float), truth[f"WD{height}M"])
    np.testing.assert_allclose(found["air_dens"], truth["PS"] * 1e3 / 287.05 / (truth["T2M"] + 273.15), 1e-3)
    np.testing.assert_allclose(found[["_x", "_y"]], [[32.28, 2.777]] * len(found), atol=1e-3)
    constant = found[["station", "height", "kind", "elevation", "unit"]].drop_duplicates()
    assert constant.to_numpy().tolist() == [["Gulu", height, "mean", power_service.ELEVATION, "m/s"]]
    if step == "daily":
        np.testing.assert_allclose(found["day_range"], truth["WS50M_MAX"] - truth["WS50M_MIN"])
        np.testing.assert_allclose(found["day_max"], truth["WS50M_MAX"])
        np.testing.assert_allclose(found["shear"], power_service.SHEAR, atol=1e-3)


def test_a_script_may_give_dates_as_dates(usual):
    found = download(usual, EXTENT=TWO_CELLS, START=date(2018, 5, 1), END=pd.Timestamp("2018-05-02"))
    assert set(found["time"].astype(str)) == {"2018-05-01", "2018-05-02"}


def test_points_in_one_cell_are_fetched_once(usual, service):
    frame = pd.DataFrame({"code": [7, 8, 9], "x": [32.6, 32.4, 0.0], "y": [0.3, 0.7, 0.0]})
    log = Log()
    found = download(usual, log, POINTS=memory_layer(frame, "x", "y"), POINTS_FIELD="code")
    assert len(service.requests) == 2
    assert found.groupby("station")["_x"].first().to_dict() == {"7": 32.6, "8": 32.4, "9": 0.0}
    assert found["speed"][:3].tolist() == found["speed"][3:6].tolist()
    assert "7, 8 in 0.5N 32.5E" in log.warnings[0]


TRIANGLE = "MULTIPOLYGON(((-0.1 -0.1, 1.5 -0.1, -0.1 0.7, -0.1 -0.1)), ((5 5.1, 5.1 5.1, 5.1 5.2, 5 5.1)))"
ACROSS = {(179.375, -17), (-180, -17), (-179.375, -17)}


@pytest.mark.parametrize(
    ("extent", "mask", "expected"),
    [
        ("0,0.625,0,0.5", None, {(0, 0), (0.625, 0), (0, 0.5), (0.625, 0.5)}),
        ("32.55,32.6,0.3,0.35 [EPSG:4326]", None, {(32.5, 0.5)}),
        ("179,181,-17.2,-16.8 [EPSG:4326]", None, ACROSS),
        ("179,-179,-17.2,-16.8 [EPSG:4326]", None, ACROSS),
        ("3230000,3450000,-1930000,-1890000 [EPSG:3832]", None, ACROSS),
        ("-20000,20000,-20000,20000 [EPSG:3031]", None, {(-180, -90)}),
        (None, TRIANGLE, {(0, 0), (0.625, 0), (1.25, 0), (0, 0.5), (5, 5)}),
        ("0.5,3,-1,1 [EPSG:4326]", TRIANGLE, {(0.625, 0), (1.25, 0)}),
        ("0.1,0.2,0.1,0.2 [EPSG:4326]", TRIANGLE, {(0, 0)}),
    ],
)
def test_the_cells_of_an_area(extent, mask, expected, cells):
    assert cells(EXTENT=extent, MASK=mask and outline(mask)) == expected


def test_a_circle_around_the_pole(cells):
    found = cells(MASK=outline(QgsGeometry.fromWkt("POINT(0 0)").buffer(80e3, 8).asWkt(), "EPSG:3995"))
    assert Geod(ellps="WGS84").inv(0, 90, 0, 89.5)[2] < 75e3 < 85e3 < Geod(ellps="WGS84").inv(0, 90, 0, 89)[2]
    assert found == {(-180, 90), *((column * 0.625 - 180, 89.5) for column in range(576))}


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "No place is given"),
        ({"EXTENT": "0,40,0,40 [EPSG:4326]"}, "more than 3,000 of the model's cells"),
        ({"EXTENT": "0,10,0,10", "STEP": "hourly", "START": "2001"}, "choose STEP daily"),
        ({"EXTENT": "400000,500000,300000,400000"}, "does not lie on the globe"),
        ({"EXTENT": TWO_CELLS, "MASK": outline(TRIANGLE)}, "do not overlap"),
    ],
)
def test_refusals_come_before_any_request(parameters, message, usual, service):
    with pytest.raises(QgsProcessingException, match=message):
        download(usual, **parameters)
    assert service.requests == []


def test_retries_and_a_failing_cell(usual, service, monkeypatch):
    pauses = []
    monkeypatch.setattr(client, "pause", lambda seconds, _: seconds and pauses.append(seconds))

    def fault(url, sound):
        if parse_qs(urlsplit(url).query)["longitude"] == ["33.125"]:
            return power_service.refusal("Not here.")
        cut_off = (200, {"Content-Length": len(sound[2])}, sound[2][:-2])
        return {1: (429, {"Retry-After": 7}, b""), 2: cut_off}.get(len(service.requests))

    service.fault = fault
    log = Log()
    assert set(download(usual, log, EXTENT=TWO_CELLS)["station"]) == {"0.5N 32.5E"}
    assert pauses == [7, 4, 2]
    assert '(0.5N 33.125E): HTTP 422, "Not here."' in log.warnings[0]


@pytest.mark.parametrize("trouble", [power_service.STALL, (429, {"Retry-After": 500}, b"")])
def test_cancel_in_a_background_task_and_resume(trouble, usual, service, tmp_path):
    class Impatient(Log):
        def pushInfo(self, message):
            super().pushInfo(message)
            if "Trying again" in message:
                self.cancel()

    def fault(url, sound):
        if len(service.requests) != 2:
            return None
        if trouble == power_service.STALL:
            log.cancel()
        return trouble

    service.fault = fault
    log, context, waiting = Impatient(), QgsProcessingContext(), QEventLoop()
    algorithm = QgsApplication.processingRegistry().algorithmById("windkrige:downloadpower")
    parameters = {**usual, "EXTENT": TWO_CELLS, "OUTPUT": str(tmp_path / "a.gpkg")}
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    task.executed.connect(waiting.quit)
    QgsApplication.taskManager().addTask(task)
    waiting.exec()
    assert "Cancelled" in log.text
    assert "time-out" not in log.text
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]
    assert len(download(usual, EXTENT=TWO_CELLS)) == 6
    assert len(service.requests) == 3


def test_the_proxy_of_qgis_is_used(usual, service):
    """Both the proxy and the service behind it are this test's own."""
    proxy = power_service.Service()
    manager = QgsNetworkAccessManager.instance()
    before = QNetworkProxy(manager.fallbackProxy())
    manager.setFallbackProxyAndExcludes(
        QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", proxy.server_port), [], []
    )
    try:
        assert len(download(usual, EXTENT=TWO_CELLS)) == 6
    finally:
        manager.setFallbackProxyAndExcludes(before, [], [])
        proxy.close()
    assert service.requests == []
    assert [url.startswith(service.address) for url in proxy.requests] == [True, True]
