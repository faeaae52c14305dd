"""Gets one query's reply: from the cache, or else from the service, one request at a time."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timezone
from email.utils import parsedate_to_datetime

from ..progress import LOGGED, Progress, Stage
from .cache import ReplyCache
from .queries import PowerQuery
from .replies import BadReplyError, PowerReply, read_reply, stated_reason

_PAUSES = (1.0, 4.0, 15.0)
"""Seconds before each further try."""
_THROTTLED_PAUSES = (5.0, 20.0, 60.0)
_THROTTLED_GAP = 2.0
"""Between requests, once POWER has said that they come too fast. It has allowed as few as 30 a minute."""
_LONGEST_PAUSE = 600.0
_TOO_MANY = 429
_NOT_ADMITTED = (401, 403, 407)
_CHECK_NETWORK = "Check the connection, and the proxy in Settings > Options > Network."


@dataclass(frozen=True)
class HttpAnswer:
    status: int
    """0 where no whole answer came."""
    content: bytes = b""
    retry_after: str = ""
    problem: str = ""
    """Why none came."""
    is_unreachable: bool = False
    """Whether there is no way to the server, for this request or any other."""


Fetch = Callable[[str, Progress], HttpAnswer]
"""Gets a URL, calling `advance` while it waits."""


class QueryError(Exception):
    """One query has failed for good. Says why, as a clause."""


class RefusedQueryError(QueryError):
    """The service is well, and will not answer this one."""


class ServiceError(Exception):
    """No query can succeed for now. Says why, and what to do."""


def pause(seconds: float, progress: Progress) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        progress.advance(0.0)
        time.sleep(min(left, 0.05))


class PowerClient:
    def __init__(
        self, address: str, fetch: Fetch, cache: ReplyCache, today: date, refresh: bool = False
    ) -> None:
        self.address = address
        self.cache = cache
        self.today = today
        self.fetched = 0
        self.reused = 0
        self._fetch = fetch
        self._refresh = refresh
        self._gap = 0.0

    def reply(self, query: PowerQuery, height: str, progress: Progress) -> PowerReply:
        for answered, content in () if self._refresh else self.cache.covering(query):
            with suppress(BadReplyError):
                reply = read_reply(content, answered, height, self.today, progress)
                self.reused += 1
                return reply
        return self._fetched(query, height, progress)

    def _fetched(self, query: PowerQuery, height: str, progress: Progress) -> PowerReply:
        waiting = Stage(progress, 0.0, 0.0)
        pause(self._gap, waiting)
        tries = 0
        while True:
            answer = self._fetch(query.url(self.address), waiting)
            cause = _cause(answer)
            if answer.status == 200:
                try:
                    # Not cancellable, so that what has arrived is kept. It takes a fraction of a second.
                    reply = read_reply(answer.content, query, height, self.today, LOGGED)
                except BadReplyError as error:
                    cause = str(error)
                else:
                    if reply.rows is not None:
                        self.cache.keep(query, answer.content, progress)
                    self.fetched += 1
                    return reply
            seconds = self._pause_after(answer, cause, tries)
            progress.info(f"{query.cell.name}: {cause}. Trying again in {seconds:.0f} s.")
            pause(seconds, waiting)
            tries += 1

    def _pause_after(self, answer: HttpAnswer, cause: str, tries: int) -> float:
        """Raises where another try is of no use."""
        is_throttled = answer.status == _TOO_MANY
        if answer.status in _NOT_ADMITTED:
            raise ServiceError(f"{self.address} does not let us in: {cause}. {_CHECK_NETWORK}")
        if 300 <= answer.status < 500 and answer.status not in (408, _TOO_MANY):
            raise RefusedQueryError(cause)
        asked = _seconds_asked(answer.retry_after)
        if asked is not None and asked > _LONGEST_PAUSE:
            raise ServiceError(f"POWER asks for a pause of {asked / 60:,.0f} minutes: {cause}. Wait so long.")
        pauses = _THROTTLED_PAUSES if is_throttled and asked is None else _PAUSES
        if tries < len(pauses):
            self._gap = _THROTTLED_GAP if is_throttled else self._gap
            return max(pauses[tries], asked or 0.0)
        if is_throttled:
            raise ServiceError(f"POWER still finds the requests too many: {cause}. Wait for an hour.")
        if answer.is_unreachable:
            raise ServiceError(f"{self.address} cannot be reached: {cause}. {_CHECK_NETWORK}")
        raise QueryError(cause)


def _cause(answer: HttpAnswer) -> str:
    if not answer.status:
        return answer.problem.rstrip(".")
    reason = stated_reason(answer.content)
    return f'HTTP {answer.status}, "{reason}"' if reason else f"HTTP {answer.status}"


def _seconds_asked(retry_after: str) -> float | None:
    """Retry-After holds seconds or a date (RFC 9110, 10.2.3)."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (TypeError, ValueError, OverflowError):
        return None
    return max(moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp() - time.time(), 0.0)
