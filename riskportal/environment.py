"""Reading settings from the environment, with a clear error for a bad value."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

QUERY = r"(\?[^@#=]*(=[^#]*)?)?"  # an @ may be in a value, as in ?user=name@server
ANY_TAIL = r"[^@?#]*" + QUERY


def text(name: str, default: str = "") -> str:
    """The variable, or the content of the file that NAME_FILE names, as container secrets are passed."""
    path = os.environ.get(f"{name}_FILE")
    if not path:
        return os.environ.get(name, "").strip() or default
    if os.environ.get(name):
        raise ImproperlyConfigured(f"Set {name} or {name}_FILE, not both.")
    try:
        return Path(path).read_text().strip()
    except (OSError, UnicodeError) as error:
        raise ImproperlyConfigured(f"{name}_FILE names a file that cannot be read: {error}.") from None


def flag(name: str) -> bool:
    value = text(name, "false").lower()
    if value not in ("true", "false", "1", "0", "yes", "no"):
        raise ImproperlyConfigured(f"{name} must be true or false, not “{value}”.")
    return value in ("true", "1", "yes")


def whole_number(name: str, default: int, least: int = 1) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number from {least}, not “{value}”.")
    return int(value)


def file(name: str, kind: str) -> str:
    if (path := text(name)) and not Path(path).is_file():
        raise ImproperlyConfigured(f"{name} must be the path of a {kind} file; there is none at {path}.")
    return path


def data_folder() -> Path:
    usual = Path(text("XDG_DATA_HOME", "~/.local/share")) / "riskportal"
    return Path(text("RISKPORTAL_DATA_DIR", str(usual))).expanduser().resolve()


def require_data_folder() -> None:
    """With PostgreSQL it may rightly be new, as in a container."""
    if not text("DATABASE_URL") and not (folder := data_folder()).exists():
        raise ImproperlyConfigured(
            f"There is no riskportal database in {folder}, which does not exist. "
            "Check RISKPORTAL_DATA_DIR and DATABASE_URL."
        )


def url(name: str, schemes: Sequence[str], *, tail: str = ANY_TAIL, like: str = "", needs_host: bool = True) -> str:
    """`tail` is the pattern of what may follow the host. An error leaves the value out, as it may hold a password."""
    if not (value := text(name)):
        return ""
    starts = tuple(f"{scheme}://" for scheme in schemes)
    if not value.lower().startswith(starts):
        raise ImproperlyConfigured(f"{name} must be a valid address that starts with {' or '.join(starts)}")
    # An unescaped /, ? or # ends the host early, so part of a password would be taken for the host or the port.
    encode = "In a user name or password, write / as %2F, ? as %3F, # as %23, [ as %5B and ] as %5D."
    try:
        parts = urlsplit(value)
        valid = parts.port != 0 and bool(parts.hostname or not needs_host)
    except ValueError:
        valid = False
    if not valid:
        raise ImproperlyConfigured(f"{name} has no valid host and port. {encode}")
    if not re.fullmatch(tail, after := value.partition("://")[2].removeprefix(parts.netloc)):
        advice = encode if "@" in after or not like else f"It should look like {like}"
        raise ImproperlyConfigured(f"{name} has something unexpected after its host. {advice}")
    return value
