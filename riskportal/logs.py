import logging
import re

_SECRETS = (
    re.compile(r"(?<=://)[^/\s:@]*:[^/\s]+(?=@)"),  # a password in an address
    re.compile(r"(?<=/password/set/)\S+|(?<=/first-administrator/)\S+"),  # a one-time link
    re.compile(r"(?<=\brp_)[\w-]{20,}"),  # an API token
)


class Redacted(logging.Formatter):
    """Keeps secrets out of messages and tracebacks alike."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in _SECRETS:
            text = secret.sub("***", text)
        return text
