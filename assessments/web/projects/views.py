from dataclasses import replace

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.drafts import edits
from assessments.engine.document.schema import Document, Site
from assessments.exchange.places.words import whereabouts
from assessments.services import access, drafts, projects, shares, sites, work_list
from assessments.web.forms.parts import PartForm, controls_for, write
from assessments.web.http import SignedIn, posted, refusals
from riskportal.accounts.models import Role

from .forms import chosen_project, site_controls
from .project_form import ProjectForm


def home(request: SignedIn) -> HttpResponse:
    if not request.user.is_practitioner:
        return redirect({Role.REVIEWER: "queue", Role.MANAGER: "attention"}.get(Role(request.user.role), "people"))
    search = request.GET.get("q", "").replace("\x00", "")
    page = Paginator(work_list.listed(request.user, search), 50).get_page(request.GET.get("page"))
    context = {"page": page, "entries": work_list.entries(request.user, list(page)), "search": search}
    shared = access.shared_sites(request.user).select_related("park").order_by("-shares__pk")
    return render(
        request, "projects/list.html", context | {"shared": shared.exclude(projects__in=access.projects(request.user))}
    )


def project(request: SignedIn, project_id: int) -> HttpResponse:
    found = access.project(request.user, project_id)
    position = projects.position_of(found)
    context = {
        "project": found,
        "assessments": access.assessments(request.user).filter(project=found),
        "position": position,
        "suggested": [] if found.agency_site else sites.suggested(found.as_site()),
        "is_tied": projects.is_tied(found),
        "handed_on": found.agency_site
        and shares.approved_at(request.user, found.agency_site).exclude(assessment__project=found),
        "whereabouts": position and whereabouts(position, projects.other_sites(request.user, found.park, found)),
    }
    return render(request, "projects/project.html", context)


def edit(request: SignedIn, project_id: int | None = None) -> HttpResponse:
    found = access.project(request.user, project_id) if project_id else None
    access.require(request.user, Role.PRACTITIONER)
    form = ProjectForm(request.user, found, posted(request))
    if site := form.as_part(Site):
        with refusals(form):
            form.refuse_if_outdated()
            return redirect(projects.save(request.user, site, found))
    heading = "Project details" if found else "New project"
    return render(request, "projects/edit.html", {"form": form, "heading": heading, "project": found})


@require_POST
def place(request: SignedIn) -> HttpResponse:
    """The echo of a position as it is typed."""
    form = ProjectForm(request.user, chosen_project(request), request.POST)
    form.is_valid()
    return render(request, "projects/place.html", {"form": form, "typing": True})


@require_POST
def suggest(request: SignedIn) -> HttpResponse:
    """The agency's sites that a new project may be at, as it is typed."""
    access.require(request.user, Role.PRACTITIONER)
    typed = {name: request.POST.get(name, "").replace("\x00", "")[:200] for name in ("park", "name")}
    form = ProjectForm(request.user, None, request.POST)
    form.is_valid()
    found = sites.suggested(typed | (form.position._asdict() if form.position else {}))
    return render(request, "projects/suggested.html", {"suggested": found, "then": request.POST.get("then")})


@require_POST
def at_site(request: SignedIn, site_id: int) -> HttpResponse:
    """The firm's project at one of the agency's sites; or, with `project`, that one is moved there."""
    chosen, site = chosen_project(request), get_object_or_404(sites.standing(), pk=site_id)
    with refusals(request):
        found = (
            projects.save(request.user, chosen.as_site(), chosen, site) if chosen else projects.at(request.user, site)
        )
        return redirect(f"{reverse('start')}?project={found.pk}" if request.POST.get("then") == "start" else found)
    return redirect(chosen or "home")


@require_POST
def start_from(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    revision = access.revision(request.user, assessment_id, number)
    with refusals(request):
        made = shares.start_from(request.user, revision)
        messages.success(
            request, "This draft has that assessment's inputs and options. Check each, and write your own conclusions."
        )
        return redirect(made)
    return redirect(revision)


@require_POST
def remove(request: SignedIn, project_id: int) -> HttpResponse:
    found = access.project(request.user, project_id)
    with refusals(request):
        projects.remove(request.user, found)
        messages.success(request, f"The project for {found.site} is removed.")
        return redirect("home")
    return redirect(found)


def new_assessment(request: SignedIn) -> HttpResponse:
    project = chosen_project(request)
    development, title = controls_for(Document, {}, ("development", "title"))
    title.required, title.question = False, replace(title.question, help="Leave blank to name it after the site.")
    form = PartForm([*([] if project else site_controls({}, ("park", "name"))), development, title], posted(request))
    if form.is_valid():
        given = write(form.answers, {})
        draft = edits.blank(given.get("title") or (project.site if project else given["name"]), given["development"])
        assessment = drafts.create(request.user, project or given, draft)
        return redirect("edit", assessment.pk, "hazards")
    return render(request, "projects/new_assessment.html", {"form": form, "project": project})


@require_POST
def copy_assessment(request: SignedIn, assessment_id: int) -> HttpResponse:
    original = access.assessment(request.user, assessment_id)
    draft = drafts.draft_of(original).data | {"title": f"Copy of {original.title}"[:200]}
    messages.success(request, f"This is a copy of “{original}”.")
    return redirect(drafts.create(request.user, original.project, draft, source=f"Assessment {original.pk}"))
