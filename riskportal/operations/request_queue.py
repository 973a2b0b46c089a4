"""Short requests take turns. Threads share one interpreter, so running them together only delays them all."""

import threading
import time
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment


class RequestQueue:
    """A request that outlasts its turn carries on beside the others, so a long one holds nobody up."""

    def __init__(self, application: WSGIApplication, seconds: float = 0.15) -> None:
        self._application, self._seconds = application, seconds
        self._lock, self._ends = threading.Lock(), 0.0

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        while not self._lock.acquire(timeout=max(self._ends - time.monotonic(), 0)):
            if self._ends <= time.monotonic():  # or the turn has passed to another request, which gets its own time
                return self._application(environ, start_response)
        try:
            self._ends = time.monotonic() + self._seconds
            return self._application(environ, start_response)
        finally:
            self._lock.release()
