"""The server that `serve` runs, on a thread."""

import gc
import socket
import tempfile
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from importlib import reload
from pathlib import Path

import pytest
from waitress import wasyncore

from riskportal.operations import web_server


@pytest.fixture
def serving(transactional_db, monkeypatch):
    @contextmanager
    def start():
        monkeypatch.setattr(gc, "freeze", lambda: None)
        from riskportal import wsgi

        reload(wsgi)  # its middleware reads the settings once
        server = web_server.create(socket.create_server(("127.0.0.1", 0)), threads=1)
        (thread := threading.Thread(target=server.run, daemon=True)).start()

        def ask(path, body=None, **headers):
            with closing(HTTPConnection("127.0.0.1", int(server.effective_port), timeout=60)) as connection:
                connection.request("POST" if body else "GET", path, body, headers)
                response = connection.getresponse()
                return response.status, response.read().decode()

        try:
            yield ask
        finally:
            server.task_dispatcher.shutdown()
            server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
            thread.join(10)

    return start


def test_a_load_balancer_may_ask_by_ip_address_but_only_for_health(serving):
    with serving() as ask:
        assert [ask(path, Host="10.1.2.3:8000")[0] for path in ("/health/", "/ready/", "/sign-in/")] == [200, 200, 400]


def test_https_with_no_proxies_does_not_redirect_to_itself(serving, configured, settings):
    hosting = configured("hosting", RISKPORTAL_URL="https://risk.example.org", RISKPORTAL_PROXIES=0)
    for name in ("PROXIES", "ALLOWED_HOSTS", "SECURE_SSL_REDIRECT", "SECURE_PROXY_SSL_HEADER"):
        setattr(settings, name, hosting[name])
    with serving() as ask:
        assert ask("/sign-in/", Host="risk.example.org")[0] == 200
    settings.PROXIES = 1
    with serving() as ask:
        assert ask("/sign-in/", Host="risk.example.org", **{"X-Forwarded-Proto": "http"})[0] == 301


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_an_upload_that_cannot_be_spooled_gets_a_page_and_not_a_dropped_connection(serving, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", Path("/dev/full").open)
    with serving() as ask:
        status, page = ask("/verify/", b"x" * 5_000_000)
        assert status == 507 and "disk is full" in page
        assert ask("/verify/")[0] == 200
