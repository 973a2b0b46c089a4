"""Stored files, through Django's storage. Each is named by a hash, and never changed or deleted."""

import errno
import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage

from assessments.errors import Refused

logger = logging.getLogger(__name__)

FOLDERS = ("photographs", "reports", "signed", "legacy", "terrain")


class Missing(FileNotFoundError):
    """From the store, though a row names it."""


def description() -> str:
    bucket = getattr(default_storage, "bucket_name", "")
    return f"the bucket “{bucket}”" if bucket else default_storage.path("")


def require_bucket() -> None:
    """If one is set, since a missing bucket would pass for one whose files have gone."""
    if hasattr(default_storage, "bucket_name"):
        default_storage.check()  # type: ignore[attr-defined]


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


def terrain(name: str) -> str:
    """By its hash and its extension."""
    return f"terrain/{name}"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def opened(name: str) -> "File[bytes]":
    try:
        return default_storage.open(name)
    except FileNotFoundError:
        raise Missing(errno.ENOENT, "Not in the file store", name) from None


def read(name: str) -> bytes:
    with opened(name) as stored:
        return stored.read()


def chunks(name: str) -> Iterator[bytes]:
    """For a file that may be too large to hold."""
    with opened(name) as stored:
        yield from stored.chunks(2**20)


def is_stored(name: str, sha256: str) -> bool:
    try:
        found = hashlib.sha256()
        for chunk in chunks(name):
            found.update(chunk)
    except FileNotFoundError:
        return False
    return found.hexdigest() == sha256


def keep(path: Path, extension: str = "") -> str:
    """Store a file of a terrain study, and return its name there."""
    with path.open("rb") as file, _refusing(path.name):
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        name = sha256 + (extension or path.suffix)
        if not is_stored(terrain(name), sha256):
            default_storage.delete(terrain(name))
            file.seek(0)
            if (saved := default_storage.save(terrain(name), File(file))) != terrain(name):
                default_storage.delete(saved)
    return name


def fetch(name: str, folder: Path) -> Path:
    """A file of a terrain study, from a store that may not be a folder."""
    try:
        with (folder / name).open("wb") as copy:
            copy.writelines(chunks(terrain(name)))
    except FileNotFoundError:
        raise Refused("A file of the study is missing from the portal's file store. Tell the administrator.") from None
    return folder / name


def out_of_space(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def write(name: str, content: bytes) -> None:
    with _refusing(name):
        _write(name, content)


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    try:
        yield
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
