"""Waitress, as `serve` runs it."""

import logging
import socket
from contextlib import suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error

from . import full_disk
from .request_queue import RequestQueue

logger = logging.getLogger(__name__)


def create(listener: socket.socket, threads: int) -> Any:
    application = get_internal_wsgi_application()
    server = waitress.create_server(
        RequestQueue(application),
        sockets=[listener],
        threads=threads,
        connection_limit=500,
        ident="riskportal",
        max_request_body_size=settings.MAX_GRID_BYTES + settings.MAX_REQUEST_BYTES,
        outbuf_overflow=settings.MAX_REQUEST_BYTES,  # so that a download needs no room on the disk
        **_forwarding(),
    )
    server.channel_class = _Channel
    return server


def _forwarding() -> dict[str, Any]:
    if not settings.PROXIES:
        # Whatever ends TLS sets no header that we trust. Taken for HTTP, each request would be redirected to itself.
        return {"url_scheme": "https" if settings.SECURE_SSL_REDIRECT else "http"}
    return {
        "trusted_proxy": "*",
        "trusted_proxy_count": settings.PROXIES,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }


class _Spool(OverflowableBuffer):
    """Waitress spools a large upload before Django sees it, and would drop the connection if the disk were full.

    This discards the rest instead, since a browser reads no answer until it has finished sending.
    """

    failed = False

    def append(self, data: bytes) -> None:
        if self.failed:
            return
        try:
            super().append(data)
        except OSError as error:
            logger.error("Could not spool an upload: %s", error)
            self.failed = True
            with suppress(OSError):  # closing tries the write again
                self.close()


class _DiskFull(Error):
    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        status = f"{full_disk.STATUS.value} {full_disk.STATUS.phrase}"
        return status, [("Content-Type", "text/html; charset=utf-8")], full_disk.page().encode()


class _Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Spool(self.adj.inbuf_overflow)

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if self.completed and self.body_rcv is not None and getattr(self.body_rcv.buf, "failed", False):
            self.error = _DiskFull("")
        return consumed


class _Channel(HTTPChannel):
    parser_class = _Parser
