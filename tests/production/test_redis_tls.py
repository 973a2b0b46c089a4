"""`rediss://` against a Redis whose certificate comes from a private authority."""

import ipaddress
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from assessments.services import jobs
from riskportal.celery import app
from tests.support.servers import Redis

pytestmark = pytest.mark.processes


def certificate_for(address, path):
    """Its own authority."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Test authority")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(address))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    path.write_bytes(
        certificate.public_bytes(Encoding.PEM) + key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    )
    return path


@pytest.mark.parametrize(
    ("issued_to", "trusted", "query", "accepted"),
    [
        ("127.0.0.1", False, "", False),
        ("127.0.0.1", True, "", True),
        ("127.0.0.1", True, "?ssl_cert_reqs=CERT_REQUIRED", True),
        ("127.0.0.2", True, "", False),
    ],
)
def test_the_broker_and_the_health_check_verify_the_certificate(
    configured, settings, client, db, tmp_path, monkeypatch, caplog, issued_to, trusted, query, accepted
):
    pem = certificate_for(issued_to, tmp_path / "redis.pem")
    with Redis(tmp_path, pem) as redis:
        found = configured(REDIS_URL=redis.url + query, REDIS_CA_CERTIFICATE=pem if trusted else "")
        settings.REDIS_URL = found["REDIS_URL"]
        monkeypatch.setenv("CELERY_BROKER_URL", found["CELERY_BROKER_URL"])
        assert app.conf.broker_write_url.startswith(redis.url)
        assert (jobs.wake(1), client.get("/ready/").json()["broker"]) == (accepted, accepted)
    assert caplog.text.count("CERTIFICATE_VERIFY_FAILED") == (0 if accepted else 2)
