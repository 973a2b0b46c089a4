"""Conflicts of interest: which reviewers may decide on an assessment."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.db.models import Min

from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry, Review, Revision, Status
from riskportal.accounts.models import Role, User

from . import access, audit, authors, lineage

_WORK = ("created", "edited", "submitted", "withdrawn", "checked", authors.NAMED, audit.WITHIN_THE_FIRM)


class Panel:
    """Some reviewers, or all who have taken up their accounts. Their past work is read once, for a whole queue."""

    def __init__(self, reviewers: Iterable[User] | None = None) -> None:
        if reviewers is None:
            reviewers = (
                each for each in User.objects.filter(role=Role.REVIEWER, is_active=True) if not each.is_invited
            )
        self.reviewers = list(reviewers)
        work = AuditEntry.objects.filter(
            actor_id__in=[each.pk for each in self.reviewers], action__in=_WORK, chain__startswith="assessment:"
        )
        self._began: dict[int | None, dict[str, datetime]] = defaultdict(dict)
        for person, chain, first in work.order_by().values_list("actor_id", "chain").annotate(Min("at")):
            self._began[person][chain] = first
        ours = {each.pk for each in self.reviewers}
        for person, chain, named in authors.ever_named():
            if person in ours:
                self._began[person][chain] = min(named, self._began[person].get(chain, named))

    def conflicts(self, assessment: Assessment) -> dict[User, str]:
        """Those who may not decide on it, each with the reason as it is said to them."""
        descent = lineage.of(assessment) if self._began else lineage.Lineage()  # few reviewers were practitioners
        reasons = {reviewer: self._reason(reviewer, assessment, descent) for reviewer in self.reviewers}
        return {who: f"{why}, so another reviewer must decide on it." for who, why in reasons.items() if why}

    def free_to_decide(self, assessment: Assessment) -> list[User]:
        conflicted = self.conflicts(assessment)
        return [reviewer for reviewer in self.reviewers if reviewer not in conflicted]

    def _reason(self, reviewer: User, assessment: Assessment, descent: lineage.Lineage) -> str:
        began = self._began.get(reviewer.pk, {})
        if is_colleague(reviewer, assessment) and not settings.COLLEAGUES_MAY_REVIEW:
            return "Your organisation wrote this assessment"
        if audit.chain_of(assessment) in began:
            return "You worked on this assessment"
        if any(chain in began and began[chain] <= copied for chain, copied in descent.copied.items()):
            return "You worked on an assessment that this one was copied from"
        if imported := descent.imported:
            earlier = (chain for chain, first in began.items() if first < imported.at)
            if any(map(descent.was_imported_from, earlier)):
                return "This assessment was imported with the answers of one that you worked on"
        return ""


def is_colleague(reviewer: User, assessment: Assessment) -> bool:
    return reviewer.organisation_id == assessment.project.organisation_id


def of(reviewer: User, revision: Revision) -> str:
    """Why this reviewer may not decide on this revision, if they may not."""
    return Panel([reviewer]).conflicts(revision.assessment).get(reviewer, "")


def require_free_reviewer(user: User, revision: Revision) -> None:
    access.require(user, Role.REVIEWER)
    if conflict := of(user, revision):
        raise Refused(conflict)


def is_by_an_insider(review: Review) -> bool:
    """Whether an approval given as independent is from someone now in its firm, as after a merger."""
    independent = review.status == Status.APPROVED and "capacity" not in review.reviewer
    return bool(independent and review.decided_by and is_colleague(review.decided_by, review.revision.assessment))


def on_record(reviewer: User, revision: Revision) -> dict[str, str]:
    """Who they are today, and whether they are deciding on their own organisation's work."""
    return reviewer.on_record() | ({"capacity": "colleague"} if is_colleague(reviewer, revision.assessment) else {})
