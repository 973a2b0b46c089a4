"""Stored files, through Django's storage. Each is named by a hash, and never changed or deleted."""

import hashlib
from collections.abc import Iterator

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

FOLDERS = ("photographs", "reports", "signed")


def photograph(sha256: str) -> str:
    return f"photographs/{sha256}.jpg"


def report(sha256: str) -> str:
    return f"reports/{sha256}.pdf"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read(name: str) -> bytes:
    with default_storage.open(name) as stored:
        return stored.read()


def write(name: str, content: bytes) -> None:
    if default_storage.exists(name):
        if read(name) == content:
            return
        default_storage.delete(name)  # cut short by a crash, before any row could name it
    if (saved := default_storage.save(name, ContentFile(content))) != name:
        default_storage.delete(saved)  # another process wrote the same content first


def everything() -> Iterator[str]:
    for folder in FOLDERS:
        try:
            yield from (f"{folder}/{name}" for name in sorted(default_storage.listdir(folder)[1]))
        except FileNotFoundError:
            continue
