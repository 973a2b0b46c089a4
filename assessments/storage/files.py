"""Stored files, through Django's storage. Each is named by a hash, and never changed or deleted."""

import errno
import hashlib
import logging
from collections.abc import Iterator

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from assessments.errors import Refused

logger = logging.getLogger(__name__)

FOLDERS = ("photographs", "reports", "signed", "legacy")


def photograph(sha256: str) -> str:
    return f"photographs/{sha256}.jpg"


def logo(sha256: str) -> str:
    """Among the photographs, whatever its format, so that a report finds every image by its hash alone."""
    return photograph(sha256)


def report(sha256: str) -> str:
    return f"reports/{sha256}.pdf"


def old_report(sha256: str) -> str:
    """Apart from the reports that were signed here."""
    return f"legacy/{sha256}.pdf"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read(name: str) -> bytes:
    with default_storage.open(name) as stored:
        return stored.read()


def is_stored(name: str, sha256: str) -> bool:
    try:
        return digest(read(name)) == sha256
    except FileNotFoundError:
        return False


def out_of_space(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def write(name: str, content: bytes) -> None:
    try:
        _write(name, content)
    except OSError as error:
        logger.error("Could not store %s: %s", name, error)
        fault = "is full" if out_of_space(error) else "cannot be written to"
        raise Refused(
            f"The portal's file store {fault}, so the file was not kept. Tell the administrator, then try again."
        ) from None


def _write(name: str, content: bytes) -> None:
    if default_storage.exists(name):
        if read(name) == content:
            return
        default_storage.delete(name)  # cut short by a crash, before any row could name it
    if (saved := default_storage.save(name, ContentFile(content))) != name:
        default_storage.delete(saved)  # another process wrote the same content first


def everything() -> Iterator[str]:
    for folder in FOLDERS:
        try:
            names = sorted(default_storage.listdir(folder)[1])
        except FileNotFoundError:
            continue
        yield from (f"{folder}/{name}" for name in names if not name.startswith("."))  # those are still being written
