"""Files in an S3 bucket. This needs the s3 extra."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise OSError(f"The bucket in RISKPORTAL_S3_BUCKET cannot be used: {error}") from error


class ObjectStore(S3Storage):
    """It fails as a folder does, with OSError, so that callers need not know which they have."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # By default boto3 tries five times, for a minute each, while a page waits.
        patience = Config(connect_timeout=3, read_timeout=20, retries={"mode": "standard", "total_max_attempts": 2})
        self.client_config: Config = self.client_config.merge(patience)

    _open = _as_os_error()(S3Storage._open)
    _save = _as_os_error()(S3Storage._save)
    delete = _as_os_error()(S3Storage.delete)
    exists = _as_os_error()(S3Storage.exists)
    listdir = _as_os_error()(S3Storage.listdir)

    @_as_os_error()
    def check(self) -> None:
        """Asking after a file would not do: a missing bucket gives the same answer as a missing file."""
        self.connection.meta.client.head_bucket(Bucket=self.bucket_name)
