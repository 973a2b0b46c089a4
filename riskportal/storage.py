"""Files in the data folder."""

import os
import uuid
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage

from assessments.storage.room import check_folder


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
