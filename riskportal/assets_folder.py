"""Where the templates, static files and manual are, for commands that load no settings too."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files and the manual inside the package; a checkout has them beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
