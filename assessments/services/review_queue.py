"""The submissions that wait for a reviewer, and those that are closed."""

from django.db.models import Q, QuerySet

from assessments.models import Review, Status
from riskportal.accounts.models import Role, User

from . import access


def listed(user: User, search: str = "", show: str = "open", order: str = "severity") -> QuerySet[Review]:
    access.require(user, Role.REVIEWER)
    waiting = Q(status__in=(Status.SUBMITTED, Status.IN_REVIEW))
    shown = {"mine": waiting & Q(assignee=user), "unassigned": waiting & Q(assignee=None), "decided": ~waiting}
    reviews = Review.objects.filter(shown.get(show, waiting))
    for word in search.replace("\x00", "").split()[:10]:
        fields = ("title", "park", "site", "revision__assessment__project__organisation__name")
        reviews = reviews.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
    ordering = ("-pk",) if show == "decided" else ("pk",) if order == "age" else ("-severity", "pk")
    related = reviews.select_related("assignee", "revision__assessment__project__organisation")
    return related.defer("revision__content", "revision__assessment__answers").order_by(*ordering)
