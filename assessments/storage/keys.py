"""Secrets that an installation generates for itself. The settings use this, so it must not need them."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def generated_once(path: Path, make: Callable[[], bytes]) -> bytes:
    """A generated secret, private to its owner. Processes that start together all get the first one written."""
    try:
        if not path.exists():
            for folder in (path.parent.parent, path.parent):  # the data folder, and its keys
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
                draft.write(make())
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, path)
    except FileExistsError:
        pass
    except OSError as error:
        raise ImproperlyConfigured(f"RISKPORTAL_DATA_DIR must be a folder that can be written to: {error}.") from None
    return path.read_bytes()
