"""The agency's sites and their actions, to read."""

from typing import Any, Literal

from ninja import Router
from ninja.pagination import paginate

from assessments.models import Action
from assessments.services import access, sites, stock

from . import schemas
from .calls import Call, Id, Pages

router = Router(tags=["sites"])


@router.get("/sites", response=list[schemas.SiteOut])
@paginate(Pages)
def list_sites(request: Call, q: str = "", kind: Literal["", "assessed", "legacy", "screened", "unrated"] = "") -> Any:
    """For managers and reviewers. With `kind`, those whose best figure is of that kind, in that list's order."""
    found = access.sites(request.auth).filter(sites.matching(q)).prefetch_related("entries__organisation")
    return stock.of_kind(found, kind) if kind else found.order_by("pk")


@router.get("/sites/{id:site_id}", response=schemas.SiteOut)
def read_site(request: Call, site_id: int) -> Any:
    """The id of a site that was merged gives the one that was kept."""
    return access.site(request.auth, site_id)


@router.get("/actions", response=list[schemas.ActionOut])
@paginate(Pages)
def list_actions(request: Call, site_id: Id | None = None, done: bool | None = None) -> Any:
    """By their due dates."""
    found = (
        access.site(request.auth, site_id).actions.all()
        if site_id
        else Action.objects.filter(site__in=access.sites(request.auth))
    )
    return found if done is None else found.filter(done__isnull=not done)
