"""Room for deep calls.

CPython keeps its frames in blocks of 16 KB, and asks the system for a block each time a call crosses into a new one.
Nested templates cross hundreds of times a page, and a PDF's layout 15,000 times. A frame too large for a block gets one
of up to twice its size, and the calls beneath it use the rest.
"""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
SLOTS = 2**15  # of 8 bytes, which are reserved but never touched


def with_room(function: Callable[P, T]) -> Callable[P, T]:
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        return function(*arguments, **named)

    call.__code__ = call.__code__.replace(co_stacksize=SLOTS)
    return wraps(function)(call)
