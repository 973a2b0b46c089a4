"""Where photographs were taken. That waits in the session of whoever added them, and is stored nowhere else."""

from collections.abc import Mapping

from django.http import HttpRequest

from assessments.storage.images import Position

_KEY = "photograph_positions"
_MOST = 120


def offered(request: HttpRequest) -> dict[str, Position]:
    """By the picture's hash."""
    return {sha256: Position(*position) for sha256, position in request.session.get(_KEY, {}).items()}


def offer(request: HttpRequest, positions: Mapping[str, Position]) -> None:
    if positions:
        request.session[_KEY] = dict([*offered(request).items(), *positions.items()][-_MOST:])
