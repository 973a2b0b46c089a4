from collections.abc import Iterator
from contextlib import contextmanager

from assessments.engine import DocumentError, Problem


@contextmanager
def about(address: str) -> Iterator[None]:
    """Says which part of a study a fault is in."""
    try:
        yield
    except DocumentError as error:
        raise DocumentError(Problem(address, each.message) for each in error.problems) from None
