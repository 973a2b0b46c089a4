"""The settings, all from the environment. With none set, it runs on SQLite with a worker inside the web process.

docs/operating.md lists the variables.
"""

from .application import *  # noqa: F403
from .backends import *  # noqa: F403
from .hosting import *  # noqa: F403
from .work import *  # noqa: F403
