"""The self-signed key that an installation uses until it is given its organisation's."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from cryptography.x509.oid import NameOID

_USES = ("digital_signature", "content_commitment")
_OTHER_USES = (
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
    "key_cert_sign",
    "crl_sign",
    "encipher_only",
    "decipher_only",
)


def self_signed(common_name: str = "riskportal (self-signed)", given: rsa.RSAPrivateKey | None = None) -> bytes:
    """A PKCS#12 file without a password. P-256 unless a key is given: checking an RSA key slows every signing."""
    key, now = given or ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=30 * 365))
        .add_extension(x509.KeyUsage(**dict.fromkeys(_USES, True), **dict.fromkeys(_OTHER_USES, False)), critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(b"riskportal", key, certificate, None, NoEncryption())
