from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, path

from .views import api

_urls = api.urls
# Calls prove who they are with a token, not a session. The two documentation pages still need signing in.
for _pattern in _urls[0]:
    if isinstance(_pattern, URLPattern) and _pattern.name not in ("openapi-json", "openapi-view", "api-root"):
        login_not_required(_pattern.callback)

urlpatterns = [path("api/v1/", _urls)]
