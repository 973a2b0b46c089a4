"""The pages that managers and reviewers read."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from assessments.models import Report, Review, SiteRecord
from assessments.models.assessments import UNDECIDED
from assessments.services import access, attention, register, shares, site_details, site_standing, site_trail
from assessments.storage import files
from assessments.web.history.views import whole_trail
from assessments.web.http import SignedIn, download, table_file

from .events import as_table
from .standing import Shown

Kind = SiteRecord.Kind
SHOWN_OF_EACH = 8


def needs_attention(request: SignedIn) -> HttpResponse:
    matters = attention.matters(request.user)
    if chosen := next((each for each in matters if each.name == request.GET.get("only")), None):
        page = Paginator(chosen.found, 100).get_page(request.GET.get("page"))
        context = {"matters": [(chosen, chosen.items(page))], "page": page}
    else:
        context = {"matters": [(each, each.items(each.found[:SHOWN_OF_EACH])) for each in matters]}
    scope = {"parks": access.parks(request.user), "has_all_parks": access.has_all_parks(request.user)}
    return render(request, "sites/attention.html", context | scope)


def site(request: SignedIn, site_id: int) -> HttpResponse:
    if (found := access.site(request.user, site_id)).pk != site_id:
        return redirect(found)
    approvals, decision = site_standing.approvals(found), site_standing.latest_decision(found)
    events, works = (list(site_standing.records(kind).filter(site=found)) for kind in (Kind.EVENT, Kind.WORKS))
    actions = sorted(
        found.actions.all(), key=lambda each: (bool(each.done), -each.done.toordinal() if each.done else 0)
    )
    criteria, worst = register.npws_in_force(), next(iter(approvals), None)
    in_force = [each.revision_id for each in approvals]
    context = {
        "site": found,
        "approvals": [Shown(each, criteria, works, actions) for each in approvals],
        "reports": dict(Report.objects.filter(revision__in=in_force, final=True).values_list("revision", "pk")),
        "earlier": shares.approved_at(request.user, found).exclude(pk__in=in_force),
        "revoked": site_standing.revocations(access.sites(request.user).filter(pk=found.pk)),
        "decision": decision,
        "undecided": worst if worst and worst.needs_a_decision and not worst.is_answered_by(decision) else None,
        "decision_is_older": decision and decision.course and not (worst and worst.is_answered_by(decision)),
        "waiting": Review.objects.filter(
            revision__assessment__project__agency_site=found, status__in=UNDECIDED
        ).exists(),
        "surprises": [sentence for each in approvals for sentence in each.surprises(events)],
        "actions": actions,
        "page": Paginator(found.records.select_related("recorded_by"), 30).get_page(request.GET.get("page")),
        "old_reports": site_standing.records(Kind.REPORT).filter(site=found),
        "has_events": bool(events),
        "inspection_is_overdue": found.next_inspection and found.next_inspection < timezone.localdate(),
        "shares": found.shares.select_related("organisation"),
        "can_part": site_details.submitted_projects(found).count() > 1,
    }
    return render(request, "sites/site.html", context)


def history(request: SignedIn, site_id: int) -> HttpResponse:
    found = access.site(request.user, site_id)
    return whole_trail(request, site_trail.of(found), f"site {found.identifier}", f"History of {found}, {found.park}")


def events(request: SignedIn, site_id: int) -> HttpResponseBase:
    found = access.site(request.user, site_id)
    seen = site_standing.records(Kind.EVENT).filter(site=found).order_by("on", "pk")
    return table_file(as_table(seen), f"events at {found}", "csv", "Events")


def file(request: SignedIn, site_id: int, sha256: str) -> HttpResponse:
    held = access.site(request.user, site_id).records.exclude(files=[])
    if not (record := next((each for each in held if sha256 in each.files), None)):
        raise Http404
    if record.kind == Kind.REPORT:
        return download(files.read(files.old_report(sha256)), f"legacy {record.name.removesuffix('.pdf')}", "pdf")
    content = files.read(files.photograph(sha256))
    return HttpResponse(content, "image/jpeg", headers={"Cache-Control": "private, max-age=3600"})
