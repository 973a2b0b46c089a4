"""The real settings, in a scratch folder and with a quick password hash."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith(("RISKPORTAL_", "REDIS_URL", "DATABASE_"))]:
    del os.environ[_name]  # a developer's own installation is never touched
os.environ["RISKPORTAL_DATA_DIR"] = tempfile.mkdtemp(prefix="riskportal-tests-")
atexit.register(shutil.rmtree, os.environ["RISKPORTAL_DATA_DIR"], ignore_errors=True)
if os.environ.get("TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = os.environ["TEST_DATABASE_URL"]

from riskportal.settings import *  # noqa: E402, F403
from riskportal.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # each test's client would otherwise scan the static files
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}  # a file, so that threads share it
