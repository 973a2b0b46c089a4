"""Whether there is somewhere to write. Each check raises OSError if not."""

import errno
import os
import shutil
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage

LEAST_FREE_BYTES = 32 * 1024 * 1024  # a disk can take a tiny file long after it has no room for a report


def check_folder(folder: Path) -> None:
    folder.mkdir(mode=0o700, exist_ok=True)
    if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder))
    with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
        trial.write(b"?")


def check_files() -> None:
    default_storage.check()  # type: ignore[attr-defined]


def check_disk() -> None:
    """For SQLite, and for uploads on their way in."""
    check_folder(settings.DATA_DIR)
    check_folder(Path(tempfile.gettempdir()))
