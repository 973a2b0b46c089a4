"""Secrets that an installation generates for itself. The settings use this, so it must not need them."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def prepare_folders(data: Path, keys: Path) -> None:
    for setting, folder in (("RISKPORTAL_DATA_DIR", data), ("RISKPORTAL_KEYS_DIR", keys)):
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise ImproperlyConfigured(f"{setting} must be a folder that can be written to: {error}.") from None
    # New keys would silently change who signs the reports, and end every session and invitation.
    usual = (data / "keys").resolve()
    if usual != keys and (left := sorted(key.name for key in usual.glob("*") if not (keys / key.name).exists())):
        raise ImproperlyConfigured(
            f"RISKPORTAL_KEYS_DIR lacks this installation's keys: move {', '.join(left)} from {usual} to {keys}."
        )


def generated_once(path: Path, make: Callable[[], bytes]) -> bytes:
    """A generated secret, private to its owner. Processes that start together all get the first one written."""
    try:
        if not path.exists():
            with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
                draft.write(make())
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, path)
    except FileExistsError:
        pass
    except OSError as error:
        raise ImproperlyConfigured(
            f"RISKPORTAL_KEYS_DIR, or else RISKPORTAL_DATA_DIR, must be a folder that can be written to: {error}."
        ) from None
    return path.read_bytes()
