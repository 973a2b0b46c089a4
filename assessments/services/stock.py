"""The whole stock of sites, by the kind of figure that each has."""

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from assessments.models import RegisterEntry, Site

ASSESSED = Q(Exists(RegisterEntry.objects.filter(agency_site=OuterRef("pk"))))
_OLD = Q(legacy_pll__isnull=False) | Q(legacy_individual_risk__isnull=False) | ~Q(legacy_verdict="")
# A site is of one kind only, by its best figure, so that no total can mix them.
KINDS = {
    "assessed": ASSESSED,
    "legacy": ~ASSESSED & _OLD,
    "screened": ~ASSESSED & ~_OLD & Q(screening_index__isnull=False),
    "unrated": ~ASSESSED & ~_OLD & Q(screening_index=None),
}
_RANKED_BY = {"legacy": "legacy_pll", "screened": "screening_index"}


def of_kind(found: QuerySet[Site], kind: str) -> QuerySet[Site]:
    first = [F(_RANKED_BY[kind]).desc(nulls_last=True)] if kind in _RANKED_BY else []
    return found.filter(KINDS[kind]).order_by(*first, "park__key", "key", "pk")
