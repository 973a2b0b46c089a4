from dataclasses import replace

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Max, Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from riskportal.accounts.models import Role

from ..engine import Json
from ..engine.document import Site
from ..forms.asked import Asked, Fault
from ..forms.parts import PartForm, ask
from ..services import access, projects
from .base import SignedIn, posted, refusals

_HELP = {
    "name": "The track, lookout, building or road.",
    "location": "In words, such as 400 m below the car park.",
    "latitude": "With the longitude, this puts the site on the register's map. South is negative: -33.72.",
}


def ask_site(stored: Json, names: tuple[str, ...] | None = None) -> list[Asked]:
    asked = ask(Site, stored, names)
    for each in asked:
        each.required, each.question = (
            each.name in ("park", "name"),
            replace(each.question, help=_HELP.get(each.name, "")),
        )
    return asked


def home(request: SignedIn) -> HttpResponse:
    if not request.user.is_practitioner:
        return redirect("queue" if request.user.is_reviewer else "people")
    found, search = access.projects(request.user), request.GET.get("q", "").replace("\x00", "")
    for word in search.split()[:10]:
        fields = ("park", "site", "client_reference", "assessments__title")
        found = found.filter(
            pk__in=found.filter(Q(*((f"{name}__icontains", word) for name in fields), _connector=Q.OR)).values("pk")
        )
    held = Prefetch("assessments", access.assessments(request.user).defer("answers"))
    recent = found.annotate(touched=Max("assessments__updated_at")).order_by("-touched", "-pk").prefetch_related(held)
    return render(
        request,
        "projects/list.html",
        {"page": Paginator(recent, 25).get_page(request.GET.get("page")), "search": search},
    )


def project(request: SignedIn, project_id: int) -> HttpResponse:
    found = access.project(request.user, project_id)
    return render(
        request,
        "projects/project.html",
        {"project": found, "assessments": access.assessments(request.user).filter(project=found)},
    )


def edit(request: SignedIn, project_id: int | None = None) -> HttpResponse:
    found = access.project(request.user, project_id) if project_id else None
    access.require(request.user, Role.PRACTITIONER)
    form = PartForm(ask_site(found.as_site() if found else {}), posted(request))
    if site := form.as_part(Site):
        with refusals(form):
            if ("latitude" in site) != ("longitude" in site):
                raise Fault(
                    "longitude" if "latitude" in site else "latitude",
                    "Give both latitude and longitude, or neither",
                )
            form.refuse_if_outdated()
            return redirect(projects.save(request.user, site, found))
    return render(
        request,
        "form_page.html",
        {
            "form": form,
            "heading": "Project details" if found else "New project",
            "action": "Save project",
            "project": found,
        },
    )


@require_POST
def remove(request: SignedIn, project_id: int) -> HttpResponse:
    found = access.project(request.user, project_id)
    with refusals(request):
        projects.remove(request.user, found)
        messages.success(request, f"The project for {found.site} is removed.")
        return redirect("home")
    return redirect(found)
