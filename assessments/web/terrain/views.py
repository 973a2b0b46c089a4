"""A project's terrain study: its grid, what is marked on it, and running it."""

from django.contrib import messages
from django.core.files.storage import default_storage
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from assessments.engine import JsonObject
from assessments.findings.terrain_runs import Ran, grid_in_words, part_in_words
from assessments.models import Job, Terrain
from assessments.services import access, terrain_uses
from assessments.services import terrain as studies
from assessments.storage import files
from assessments.terrain.legends import CLIFF_DEG
from assessments.terrain.study import KINDS
from assessments.web.forms.parts import PartForm, write
from assessments.web.http import SignedIn, posted, refusals

from .forms import EDITORS, grid_controls
from .maps import Map, link, stored_files

FOR_A_GIS = {"passes.tif": "Where they go (GeoTIFF)", "stops.tif": "Where they stop (GeoTIFF)"}


def _context(held: Terrain) -> JsonObject:
    job = held.job if held.job and held.job.state != Job.State.DONE else None
    return {"terrain": held, "project": held.project, "job": job, "tab": "terrain"}


def _listed(held: Terrain, *kinds: str) -> list[JsonObject]:
    parts = ((kind, part) for kind in kinds for part in held.study.get(kind, ()))
    return [part | {"kind": kind, "words": part_in_words(kind, part, held.names)} for kind, part in parts]


def terrain(request: SignedIn, project_id: int) -> HttpResponse:
    held = studies.of(request.user, project_id)
    context, in_hand = _context(held), studies.grid_in_hand(held)
    if not held.view:
        return render(request, "terrain/grid.html", context | {"form": PartForm(grid_controls(in_hand))})
    runs = Ran.all_in(held.run.record) if held.run else []
    ran = next((each for each in runs if each.key == request.GET.get("run")), runs[0] if runs else None)
    context |= {
        "map": Map(held, ran),
        "grid": grid_in_words(held.view["grid"]["name"], held.view),
        "grid_failed": context["job"] and in_hand != held.view["grid"] and not context["job"].is_pending,
        "places": _listed(held, "places"),
        "parts": _listed(held, *KINDS),
        "obstacle": studies.obstacle(held),
        "runs": runs,
        "ran": ran,
    }
    if ran:
        downloads = {f"{ran.kind}-{ran.key}-{ending}": words for ending, words in FOR_A_GIS.items()}
        downloads |= {"sections.geojson": "Sections (GeoJSON)", "slope.tif": "Slope (GeoTIFF)"}
        context["downloads"] = [(link(held, name), words) for name, words in downloads.items()]
        context["drafts"] = terrain_uses.drafts_for(request.user, held.project, ran.key)
    return render(request, "terrain/terrain.html", context)


def grid(request: SignedIn, project_id: int) -> HttpResponse:
    held = studies.of(request.user, project_id)
    form = PartForm(grid_controls(in_hand := studies.grid_in_hand(held)), posted(request), request.FILES or None)
    if form.is_valid():
        given = write(form.answers, {})
        if upload := given.pop("upload", None):  # what was said of the last file was not said of this one
            given = {name: answer for name, answer in given.items() if answer != in_hand.get(name) or not held.view}
        with refusals(form):
            studies.read_grid(request.user, held.project, given, upload and (upload.name, upload.file))
            return redirect(held)
    return render(request, "terrain/grid.html", _context(held) | {"form": form})


def part(request: SignedIn, project_id: int, kind: str, key: str = "") -> HttpResponse:
    held = studies.of(request.user, project_id)
    stored = studies.part_of(held, kind, key) if kind in EDITORS else None
    if kind not in EDITORS or (key and not stored):
        raise Http404
    if not held.view:
        return redirect(held)
    editor = EDITORS[kind](held, stored or {})
    form = PartForm(editor.controls(), posted(request), request.FILES or None)
    if kind == "rockfall" and not key:
        form.initial["slope"] = CLIFF_DEG
    with refusals(form):
        if answers := editor.read(form):
            form.refuse_if_outdated()
            studies.save_part(request.user, held.project, kind, answers, editor.names)
            return redirect(held)
    context = {"form": form, "editor": editor, "kind": kind, "key": key, "map": Map(held, without=stored)}
    return render(request, "terrain/part.html", _context(held) | context)


@require_POST
def remove(request: SignedIn, project_id: int, kind: str, key: str) -> HttpResponse:
    held = studies.of(request.user, project_id)
    if kind in EDITORS and (stored := studies.part_of(held, kind, key)):
        studies.remove_part(request.user, held.project, kind, stored)
        messages.success(request, f"“{stored['name']}” is removed from the study.")
    return redirect(held)


@require_POST
def run(request: SignedIn, project_id: int) -> HttpResponse:
    with refusals(request):
        studies.run(request.user, access.project(request.user, project_id))
    return redirect("terrain", project_id)


def stored_file(stored: str, name: str) -> HttpResponseBase:
    try:
        content = default_storage.open(files.terrain(stored))
    except FileNotFoundError:
        raise Http404 from None
    response = FileResponse(content, as_attachment=name.endswith((".tif", ".geojson")), filename=name)
    response["Cache-Control"] = "private, max-age=86400"  # its address holds its hash
    return response


def file(request: SignedIn, project_id: int, stored: str, name: str) -> HttpResponseBase:
    if (found := stored_files(studies.of(request.user, project_id)).get(name, ""))[:64] != stored:
        raise Http404
    return stored_file(found, name)


def bundle(request: SignedIn, project_id: int) -> HttpResponseBase:
    if not (held := studies.of(request.user, project_id)).run:
        raise Http404
    return FileResponse(
        terrain_uses.bundle(held.run), as_attachment=True, filename=f"{slugify(held.project.site)}-terrain.zip"
    )
