"""Gets a URL through QGIS's network manager, which brings the user's proxy, certificates and time-out."""

from __future__ import annotations

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ....core.download.client import HttpAnswer
from ....core.progress import Progress

_LOOK_EVERY_MS = 50
_MOST_BYTES = 50_000_000
"""Forty times the longest reply that is asked for."""
_UNREACHABLE = (
    QNetworkReply.NetworkError.ConnectionRefusedError,
    QNetworkReply.NetworkError.HostNotFoundError,
    QNetworkReply.NetworkError.SslHandshakeFailedError,
    QNetworkReply.NetworkError.UnknownNetworkError,
    QNetworkReply.NetworkError.ProxyConnectionRefusedError,
    QNetworkReply.NetworkError.ProxyNotFoundError,
    QNetworkReply.NetworkError.ProxyAuthenticationRequiredError,
)


def fetch(url: str, progress: Progress) -> HttpAnswer:
    """Each thread has a manager of its own. Waiting in short turns lets Cancel through, in any thread."""
    reply = QgsNetworkAccessManager.instance().get(_request(url))
    loop = QEventLoop()
    timer = QTimer()
    timer.timeout.connect(loop.quit)
    reply.finished.connect(loop.quit)
    timer.start(_LOOK_EVERY_MS)
    try:
        while not reply.isFinished():
            progress.advance(0.0)
            if reply.bytesAvailable() > _MOST_BYTES:
                return HttpAnswer(0, problem="the reply is far too long")
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        return _answer(reply)
    finally:
        timer.stop()
        reply.abort()
        # A worker has no event loop that would see to deleteLater.
        sip.delete(reply)


def _request(url: str) -> QNetworkRequest:
    request = QNetworkRequest(QUrl(url))
    # QGIS's own cache would hand back the very reply that was found faulty or stale.
    request.setAttribute(
        QNetworkRequest.Attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork
    )
    request.setAttribute(QNetworkRequest.Attribute.CacheSaveControlAttribute, False)
    request.setAttribute(
        QNetworkRequest.Attribute.RedirectPolicyAttribute,
        QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy,
    )
    return request


def _answer(reply: QNetworkReply) -> HttpAnswer:
    status = int(reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or 0)
    error = reply.error()
    if error == QNetworkReply.NetworkError.OperationCanceledError:
        return HttpAnswer(0, problem="no reply came within the time-out in Settings > Options > Network")
    if error != QNetworkReply.NetworkError.NoError and status < 400:
        return HttpAnswer(0, problem=reply.errorString(), is_unreachable=error in _UNREACHABLE)
    retry_after = bytes(reply.rawHeader(b"Retry-After")).decode("ascii", "replace")
    return HttpAnswer(status, bytes(reply.readAll()), retry_after)
