"""PAdES signatures.

Each signing leaves a receipt: the certificate used, stored under the hash of the signed file. Verifying needs both
the signature and the receipt. The receipt outlives a change of key, and it covers the few bytes that no PDF
signature can, those of the signature's own container.
"""

import io
import json
import warnings
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from assessments.engine import JsonObject
from assessments.errors import Refused
from assessments.storage import files
from assessments.storage.keys import generated_once

from .certificate import self_signed
from .pdf import AUDIT_HEAD

# pyHanko imports a class for DSA keys, which we never use, and the notice would be printed with every command.
warnings.filterwarnings("ignore", "DSA is deprecated")

APPROVED, DRAFT = "Approved report", "Draft report"  # the reasons that a signature gives


@dataclass(frozen=True)
class Signature:
    signer: str
    at: datetime
    reason: str
    timestamped: bool


@lru_cache(maxsize=2)
def _load(key: bytes, password: str) -> Any:
    from pyhanko.sign.signers import SimpleSigner

    try:
        return SimpleSigner.load_pkcs12_data(key, other_certs=[], passphrase=password.encode() or None)
    except (ValueError, TypeError, AttributeError, OSError):
        raise ImproperlyConfigured(
            "RISKPORTAL_SIGNING_KEY is not a PKCS#12 key that RISKPORTAL_SIGNING_PASSWORD opens."
        ) from None


def signer() -> Any:
    if settings.SIGNING_KEY:
        return _load(Path(settings.SIGNING_KEY).read_bytes(), settings.SIGNING_PASSWORD)
    return _load(generated_once(settings.KEYS_DIR / "signing.p12", self_signed), "")


def signer_name() -> str:
    return _name(signer().signing_cert)


def _name(certificate: Any) -> str:
    name = certificate.subject.native.get("common_name", certificate.subject.human_friendly)
    return f"{name} (self-signed)" if certificate.self_issued and "self-signed" not in name else name


def _receipt(signed: bytes) -> str:
    return f"signed/{files.digest(signed)}.cer"


def sign(pdf: bytes, reason: str) -> bytes:
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    from .timestamps import TimestampService

    key = signer()
    if not key.signing_cert.not_valid_before <= datetime.now(UTC) <= key.signing_cert.not_valid_after:
        raise Refused("The signing certificate has expired or is not valid yet. Ask the administrator to replace it.")
    details = signers.PdfSignatureMetadata(
        field_name="riskportal", reason=reason, md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES
    )
    clock = TimestampService(settings.TIMESTAMP_URL, timeout=10) if settings.TIMESTAMP_URL else None
    signed = signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), details, key, timestamper=clock).getvalue()
    files.write(_receipt(signed), key.signing_cert.dump())
    return signed


def verify(pdf: bytes) -> Signature | None:
    """The signature of a whole, unchanged report that this installation signed. No other file is even parsed."""
    from asn1crypto import x509
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko_certvalidator import ValidationContext

    try:
        certificate = x509.Certificate.load(files.read(_receipt(pdf)))
    except FileNotFoundError:
        return None
    try:
        (signature,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        # Judged as at the day of signing: a report is read long after its certificate expires.
        trust = ValidationContext(trust_roots=[certificate], moment=signature.self_reported_timestamp)
        status = validate_pdf_signature(signature, trust, ts_validation_context=ValidationContext(trust_roots=[]))
    except Exception:  # pyHanko has many ways to say that a file is malformed
        return None
    whole = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
    if not (status.intact and status.valid and whole and status.signing_cert.dump() == certificate.dump()):
        return None
    stamp = status.timestamp_validity
    return Signature(
        signer=_name(certificate),
        at=stamp.timestamp if stamp else status.signer_reported_dt,  # type: ignore[arg-type]
        reason=str(signature.sig_object.get("/Reason", "")),
        timestamped=bool(stamp and stamp.intact and stamp.valid),
    )


def audit_head(pdf: bytes) -> JsonObject | None:
    from pyhanko.pdf_utils.reader import PdfFileReader

    named = PdfFileReader(io.BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    for entry in list(named)[1::2]:
        if (attachment := entry.get_object())["/UF"] == AUDIT_HEAD:
            return json.loads(attachment["/EF"]["/F"].data)
    return None
