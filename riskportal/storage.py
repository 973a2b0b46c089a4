"""Files in the data folder."""

import errno
import os
import shutil
import tempfile
import uuid
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage

LEAST_FREE_BYTES = 32 * 1024 * 1024  # a disk can take a tiny file long after it has no room for a report


def check_folder(folder: Path) -> None:
    """Raises OSError unless it can be written to and has room."""
    folder.mkdir(mode=0o700, exist_ok=True)
    if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder))
    with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
        trial.write(b"?")


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class DurableFiles(FileSystemStorage):
    """A file is whole and on the disk before the row that names it is committed, so a power cut cannot part them."""

    def _save(self, name: str, content: Any) -> str:
        partial, file = str(Path(name).with_name(f".{uuid.uuid4().hex}")), Path(self.path(name))
        try:
            super()._save(partial, content)  # type: ignore[misc]
            _flush(written := Path(self.path(partial)))
            written.replace(file)
        finally:
            self.delete(partial)  # what a full disk cut short
        _flush(file.parent)
        return name

    def check(self) -> None:
        check_folder(Path(self.location))
