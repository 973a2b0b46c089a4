"""The submissions that wait for a reviewer, and those that are closed."""

from collections import Counter
from datetime import datetime

from django.db.models import Max, Q, QuerySet

from assessments.models import Assessment, CriteriaVersion, Review, Status
from riskportal.accounts.models import Role, User

from . import access, conflicts, searching

_WAITING = Q(status__in=(Status.SUBMITTED, Status.IN_REVIEW))
_HELD = Q(assignee__in=User.objects.filter(is_active=True, role=Role.REVIEWER))


def listed(user: User, search: str = "", show: str = "open", order: str = "severity") -> QuerySet[Review]:
    access.require(user, Role.REVIEWER)
    shown = {"mine": _WAITING & Q(assignee=user), "unassigned": _WAITING & ~_HELD, "decided": ~_WAITING}
    fields = ("title", "park", "site", "revision__assessment__project__organisation__name")
    reviews = Review.objects.filter(shown.get(show, _WAITING), searching.each_word_in(fields, search))
    ordering = ("-pk",) if show == "decided" else ("pk",) if order == "age" else ("-severity", "pk")
    related = reviews.select_related("assignee", "revision__assessment__project__organisation")
    return related.defer("revision__content", "revision__assessment__answers").order_by(*ordering)


def last_change_of_criteria() -> datetime | None:
    """The queue has each submission's stored verdicts, which one from before this may no longer get."""
    return CriteriaVersion.objects.aggregate(last=Max("issued_at"))["last"]


def held_by(administrator: User, person_id: int) -> int:
    access.require(administrator, Role.ADMINISTRATOR)
    return Review.objects.filter(_WAITING, _HELD, assignee=person_id).count()


def without_a_reviewer(administrator: User) -> list[tuple[str, int]]:
    """Each organisation with submissions that nobody may decide, and how many."""
    access.require(administrator, Role.ADMINISTRATOR)
    waiting = Assessment.objects.filter(revisions__review__in=Review.objects.filter(_WAITING))
    panel, found = conflicts.Panel(), waiting.select_related("project__organisation").defer("answers")
    return sorted(Counter(each.project.organisation.name for each in found if not panel.free_to_decide(each)).items())
