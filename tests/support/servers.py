"""Private PostgreSQL, PgBouncer, Redis, S3 and timestamp servers on loopback.

`python -m tests.support.servers COMMAND...` runs a command with TEST_DATABASE_URL set to a private PostgreSQL.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from pathlib import Path

import psycopg

from .processes import Process, free_port, listening, need, until


class Postgres:
    def __init__(self, durable=False):
        initdb = Path(need("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True))).resolve()
        self.folder, self.port, self.numbers = (
            Path(tempfile.mkdtemp(prefix="riskportal-postgres-")),
            free_port(),
            count(),
        )
        owner = {"user": "nobody", "cwd": self.folder} if os.geteuid() == 0 else {}  # PostgreSQL refuses to run as root
        if owner:
            shutil.chown(self.folder, "nobody")
        data = self.folder / "data"
        subprocess.run(
            [initdb, "-U", "riskportal", "-A", "trust", "-E", "UTF8", "--locale", "C.UTF-8", "--no-sync", data],
            check=True,
            capture_output=True,
            **owner,
        )
        options = ["-D", data, "-p", self.port, "-h", "127.0.0.1", "-k", self.folder, *([] if durable else ["-F"])]
        self.process = Process([initdb.with_name("postgres"), *options], self.folder / "log", **owner)
        self.process.wait_for("ready to accept connections")

    def url(self, database="postgres"):
        return f"postgresql://riskportal@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {(name := f'portal{next(self.numbers)}')}")
        return self.url(name)

    def require_passwords(self):
        (self.folder / "data/pg_hba.conf").write_text("host all all 127.0.0.1/32 scram-sha-256\n")
        self.process.popen.send_signal(signal.SIGHUP)
        self.process.wait_for("reloading configuration files")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill(signal.SIGQUIT)
        shutil.rmtree(self.folder, ignore_errors=True)


class Redis:
    """It keeps nothing, so starting it again gives an empty one at the same address."""

    def __init__(self, folder, certificate=None):
        """With `certificate`, a PEM file that also holds its key, it speaks only TLS."""
        self.folder, self.port, self.process = folder, free_port(), None
        self.url = f"{'rediss' if certificate else 'redis'}://127.0.0.1:{self.port}/0"
        tls = ["--tls-cert-file", certificate, "--tls-key-file", certificate, "--tls-auth-clients", "no"]
        self.options = ["--port", 0, "--tls-port", self.port, *tls] if certificate else ["--port", self.port]

    def start(self):
        command = [need("redis-server"), "--bind", "127.0.0.1", *self.options, "--save", ""]
        self.process = Process(command, self.folder / "redis.log", cwd=self.folder)
        until(lambda: listening(self.port))
        return self

    __enter__ = start

    def __exit__(self, *_):
        self.process.kill()


@contextmanager
def pooler(postgres):
    """PgBouncer, pooling transactions. It resets a connection after each, so nothing can rely on its session."""
    port, settings = free_port(), postgres.folder / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgres.port} user=riskportal\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        "pool_mode = transaction\nserver_reset_query_always = 1\n"
    )
    owner = {"user": "nobody"} if os.geteuid() == 0 else {}
    process = Process([need("pgbouncer", "/usr/sbin/pgbouncer"), settings], postgres.folder / "pgbouncer.log", **owner)
    try:
        process.wait_for("process up")
        yield port
    finally:
        process.kill()


@contextmanager
def object_store():
    """moto's S3, and the environment that keeps boto3 on loopback and away from a developer's own credentials."""
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
    server.start()
    try:
        yield {
            "RISKPORTAL_S3_ENDPOINT": f"http://127.0.0.1:{port}",
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": "127.0.0.1",
        }
    finally:
        server.stop()


@contextmanager
def timestamp_service(reply=None, status=200):
    """An RFC 3161 service, or one that always gives `reply`.

    While its `open` event is clear callers wait, which holds a worker mid-report.
    """
    from asn1crypto import tsp
    from cryptography.hazmat.primitives.asymmetric import rsa
    from pyhanko.sign.signers import SimpleSigner
    from pyhanko.sign.timestamps import DummyTimeStamper

    from assessments.reports.certificate import self_signed

    key = SimpleSigner.load_pkcs12_data(
        self_signed("Test clock", rsa.generate_private_key(65537, 2048)), other_certs=[]
    )
    clock = DummyTimeStamper(key.signing_cert, key.signing_key)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            server.called.set()
            server.open.wait(60)
            self.send_response(status)
            self.send_header("Content-Type", "text/html" if reply == b"<html>" else "application/timestamp-reply")
            self.end_headers()
            self.wfile.write(reply or clock.request_tsa_response(request).dump())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.open, server.called = (
            f"http://127.0.0.1:{server.server_port}/",
            threading.Event(),
            threading.Event(),
        )
        server.handle_error = lambda *_: None  # a caller that was killed
        server.open.set()
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.open.set()
            server.shutdown()


if __name__ == "__main__":
    with Postgres() as postgres:
        sys.exit(subprocess.run(sys.argv[1:], env=os.environ | {"TEST_DATABASE_URL": postgres.url()}).returncode)
