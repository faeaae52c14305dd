"""Retries, the cache and failures, with the stand-in's answers handed over directly."""

import os
import time
from datetime import date, timedelta
from email.utils import formatdate

import power_service
import pytest
from checkout import outside_data
from recorder import Recorder

from windkrige.core import CancelledError, InputError
from windkrige.core.download import client
from windkrige.core.download.cache import ReplyCache
from windkrige.core.download.cells import ModelCell
from windkrige.core.download.client import HttpAnswer, PowerClient
from windkrige.core.download.downloading import PowerOrder, download_records
from windkrige.core.download.period import PowerPeriod
from windkrige.core.download.queries import PowerQuery
from windkrige.core.download.replies import BadReplyError, read_reply
from windkrige.core.download.sites import sites_at_cells

TODAY = date.today()


class Downloads:
    """`faults` are used up one a request: an answer, a change to the sound reply, or None."""

    def __init__(self, folder):
        self.folder = folder
        self.faults = []
        self.urls = []
        self.pauses = []

    def fetch(self, url, progress):
        self.urls.append(url)
        fault = self.faults.pop(0) if self.faults else None
        if isinstance(fault, HttpAnswer):
            return fault
        status, _, content = power_service.answer(url)
        return HttpAnswer(status, fault(content) if fault else content)

    def __call__(self, cells=1, start="2020-01", end="2020-01", step="daily", cancel_after=2, **options):
        self.log = Recorder(cancel_after)
        sites = sites_at_cells(ModelCell(1.0 + index, 32.5) for index in range(cells))
        period = PowerPeriod.of(step, str(start), str(end), TODAY, self.log)
        order = PowerOrder(sites, period, time_standard=options.pop("time_standard", "lst"))
        cache = ReplyCache(self.folder, options.pop("address", ""))
        return download_records(order, PowerClient("", self.fetch, cache, TODAY, **options), self.log)

    def files(self):
        return [path for path in self.folder.rglob("*") if path.is_file()]

    def age(self, days):
        for path in self.files():
            os.utime(path, (time.time() - days * 86400,) * 2)


@pytest.fixture
def download(tmp_path, monkeypatch):
    downloads = Downloads(tmp_path)
    monkeypatch.setattr(client, "pause", lambda seconds, _: seconds and downloads.pauses.append(seconds))
    return downloads


def test_pauses_grow_and_honour_retry_after(download):
    in_90_seconds = formatdate(time.time() + 90, usegmt=True)
    download.faults = [HttpAnswer(502), HttpAnswer(429, b"", "30"), HttpAnswer(503, b"", in_90_seconds)]
    assert len(download(cells=2)) == 62
    assert download.pauses == [1, 30, pytest.approx(80, abs=10), 2]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"<html>Please log in</html>",
        lambda content: content[:-25],
        lambda content: content[: content.index(b"2020,1,20,")],
        lambda content: content.replace(b"Latitude  1.0", b"Latitude  7.0"),
        lambda content: content.replace(b"01/01/2020", b"01/01/2019"),
        lambda content: content.replace(b"WS10M,", b"WS2M,").replace(b"WS10M ", b"WS2M "),
    ],
)
def test_a_faulty_reply_is_tried_again_and_never_kept(damage, download):
    download.faults = [damage] * 4
    with pytest.raises(InputError, match=r"Nothing could be downloaded. 1 station \(1N 32.5E\): the reply"):
        download()
    assert (download.pauses, download.files()) == ([1, 4, 15], [])


def test_a_variable_that_power_leaves_out_is_named(download):
    download.faults = [lambda content: content.replace(b"T2M", b"QV2M")]
    assert len(download()) == 31
    assert "left out T2M" in download.log.warnings[0]


def test_a_refused_cell_is_named_and_fetched_by_the_next_run(download):
    download.faults = [None, None, None, HttpAnswer(422, power_service.refusal("No data here.")[2])]
    days = {"cells": 3, "start": "2019-12-31", "end": "2020-01-01", "step": "hourly"}
    assert download(**days)["station"].value_counts().to_dict() == {"1N 32.5E": 48, "3N 32.5E": 48}
    assert '1 station (2N 32.5E): HTTP 422, "No data here."' in download.log.warnings[0]
    assert len(download(**days)) == 144
    assert (len(download.urls), download.pauses) == (7, [])


@pytest.mark.parametrize(
    ("answer", "requests", "message"),
    [
        (HttpAnswer(0, problem="Host not found", is_unreachable=True), 4, "cannot be reached.*proxy"),
        (HttpAnswer(429), 4, "too many"),
        (HttpAnswer(429, b"", "3600"), 1, "pause of 60 minutes"),
        (HttpAnswer(403), 1, "HTTP 403"),
        (HttpAnswer(422), 30, "30 cells in a row"),
        (HttpAnswer(500, b"", "Mon, 01 Jan 99999999999 00:00:00 GMT"), 20, "5 cells in a row"),
    ],
)
def test_a_service_that_is_down_is_left_alone(answer, requests, message, download):
    download.faults = [None, *[answer] * 99]
    with pytest.raises(InputError, match=f"{message}.*run again"):
        download(cells=40)
    assert (len(download.urls), len(download.files())) == (1 + requests, 1)


def test_a_cancelled_download_resumes(download):
    with pytest.raises(CancelledError):
        download(cells=3, cancel_after=0.5)
    assert len(download.urls) == 2
    assert len(download(cells=3)) == 93
    assert len(download.urls) == 3


def test_what_the_cache_answers(download):
    whole = download()
    part = download(start="2020-01-10", end="2020-01-12")
    assert (part["speed"].tolist(), len(download.urls)) == (whole["speed"][9:12].tolist(), 1)
    download.files()[0].write_bytes(download.files()[0].read_bytes()[:-30])
    others = [{}, {"refresh": True}, {"time_standard": "utc"}, {"address": "other"}, {"end": "2020-02"}]
    for count, options in enumerate(others, 2):
        download(**options)
        assert len(download.urls) == count


@pytest.mark.parametrize(
    ("ended_days_ago", "age", "requests"),
    [(20, 0.5, 1), (20, 2, 2), (300, 250, 2), (900, 300, 1), (900, 400, 2)],
)
def test_provisional_replies_expire_soon(ended_days_ago, age, requests, download):
    end = TODAY - timedelta(days=ended_days_ago)
    download(start=end - timedelta(days=5), end=end)
    own = download.files()[0].with_name("power_notes.txt")
    own.write_text("the user's")
    download.age(age)
    download(start=end - timedelta(days=4), end=end)
    assert (len(download.urls), len(download.files()), own.exists()) == (requests, 2, True)


def test_days_that_are_not_there_yet_are_counted(download):
    assert len(download(start=TODAY - timedelta(days=10), end=TODAY)) == 7
    assert (
        f"lacks 3 of the 10 values, and its last is of {TODAY - timedelta(days=4)}"
        in download.log.warnings[1]
    )


def test_a_cache_that_cannot_be_written_stops_nothing(download):
    download.folder /= "file"
    download.folder.write_text("")
    assert len(download()) == 31
    assert "CACHE_FOLDER" in download.log.warnings[0]


def test_a_real_reply_passes_the_checks_until_it_is_cut():
    content = outside_data("formats/power_monthly_ontario_toronto.csv").read_bytes()
    period = PowerPeriod("monthly", date(2012, 1, 1), date(2022, 12, 31))
    query = PowerQuery(ModelCell(43.5, -79.375), period, "lst")
    speeds = read_reply(content, query, "50", TODAY, Recorder()).rows.speeds
    assert (len(speeds), speeds[0], speeds[-1]) == (132, 8.48, 9.35)
    with pytest.raises(BadReplyError, match="cut off"):
        read_reply(content[: content.index(b"WS50M,2020")], query, "50", TODAY, Recorder())


def test_a_reply_up_to_today_may_lack_only_its_latest_days(download):
    download.faults = [lambda content: b"".join(content.splitlines(keepends=True)[:-100])]
    assert len(download(start=TODAY - timedelta(days=200), end=TODAY)) == 197
    assert len(download.urls) == 2


def test_a_reply_without_values_is_not_kept(download):
    with pytest.raises(InputError, match="Nothing could be downloaded"):
        download(start=TODAY - timedelta(days=2), end=TODAY)
    assert not download.files()
