"""A load balancer asks each process by its IP address, which is not one of ALLOWED_HOSTS."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

PATHS = ("/health/", "/ready/")  # neither builds a link from the host, so neither needs it checked


def at_any_address(application: WSGIApplication) -> WSGIApplication:
    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("PATH_INFO") in PATHS:
            environ["HTTP_HOST"] = "localhost"
        return application(environ, start_response)

    return answer
