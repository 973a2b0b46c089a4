from django.conf import settings
from django.http import HttpRequest

from assessments.services import mail


def portal(request: HttpRequest) -> dict[str, object]:
    """How this installation is set up, so that no page promises what it lacks."""
    return {"has_mail": mail.is_set(), "provider": settings.OIDC_ISSUER and settings.OIDC_NAME}
