"""A firm's assessments in one list, with those that wait on the firm first."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import Case, Exists, F, FilteredRelation, IntegerChoices, OuterRef, Q, QuerySet, Subquery, When
from django.utils import timezone

from assessments.examples.catalogue import EXAMPLES_SITE
from assessments.models import Assessment, Comment, Project, Review, Status, Thread
from assessments.models.assessments import UNDECIDED
from riskportal.accounts.models import Role, User

from . import access, searching


class Need(IntegerChoices):
    """In the order of the list."""

    CHANGES = 1, "Make the changes"
    REVOKED = 2, "Revise it"
    REPLY = 3, "Answer the reviewer"
    OVERDUE = 4, "Reassess: overdue"
    DRAFT = 5, "Finish and submit"
    START = 6, ""
    WAITING = 7, ""
    NOTHING = 8, ""
    EXAMPLE = 9, ""


class Entry(NamedTuple):
    project: Project
    assessment: Assessment | None  # none for a project that has none yet
    need: Need

    @property
    def is_pressing(self) -> bool:
        return self.need < Need.DRAFT

    @property
    def is_example(self) -> bool:
        return self.need == Need.EXAMPLE


def _need() -> Case:
    own = Q(revision__assessment=OuterRef("held__pk"))
    last_word = Subquery(Comment.objects.filter(thread=OuterRef("pk")).order_by("-pk").values("author__role")[:1])
    asked = Thread.objects.filter(own, resolved=False).alias(last_word=last_word).filter(last_word=Role.REVIEWER)
    overdue = Review.objects.filter(own, status=Status.APPROVED, reassess_by__lt=timezone.localdate())
    return Case(
        When(held__status=Status.CHANGES_REQUESTED, then=Need.CHANGES),
        When(held__status=Status.REVOKED, then=Need.REVOKED),
        When(Exists(asked), held__status__in=UNDECIDED, then=Need.REPLY),
        When(held__status__in=UNDECIDED, then=Need.WAITING),
        When(Exists(overdue), then=Need.OVERDUE),
        When(park=EXAMPLES_SITE["park"], site=EXAMPLES_SITE["name"], then=Need.EXAMPLE),
        When(held__status=Status.DRAFT, then=Need.DRAFT),
        When(held__pk=None, then=Need.START),
        default=Need.NOTHING,
    )


def listed(user: User, search: str = "") -> QuerySet[Any, Any]:
    """As keys, for `entries` to fetch a page of."""
    held = FilteredRelation("assessments", condition=~Q(assessments__status=Status.DISCARDED))
    found = access.projects(user).annotate(held=held).annotate(title=F("held__title"), need=_need())
    found = found.filter(searching.each_word_in(("park", "site", "client_reference", "title"), search))
    return found.order_by("need", F("held__updated_at").desc(nulls_last=True), "-pk").values_list(
        "pk", "held__pk", "need"
    )


def entries(user: User, keys: Sequence[tuple[int, int | None, int]]) -> list[Entry]:
    projects = access.projects(user).in_bulk([project for project, _, _ in keys])
    assessments = access.assessments(user).defer("answers").in_bulk([held for _, held, _ in keys if held])
    return [
        Entry(projects[project], assessments.get(held), Need(need))
        for project, held, need in keys
        if project in projects  # or it was removed a moment ago
    ]
