"""A project's terrain study: its grid, what is marked on it, and running it."""

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from assessments.engine import JsonObject
from assessments.findings.terrain_runs import Ran, RanRain
from assessments.findings.terrain_words import duration, grid_in_words, part_in_words
from assessments.models import Job, Terrain
from assessments.services import access, terrain_uses
from assessments.services import terrain as studies
from assessments.storage import files
from assessments.terrain import extras
from assessments.terrain.legends import CLIFF_DEG
from assessments.terrain.study import KINDS, Simulation
from assessments.web.forms.parts import PartForm, write
from assessments.web.http import SignedIn, posted, refusals

from .flood_forms import ImportEditor, SimulationEditor
from .forms import DebrisEditor, Editor, PlaceEditor, RockfallEditor, grid_controls
from .maps import Map, link, stored_files
from .rain_forms import RainEditor, ZoneEditor

EDITORS: dict[str, type[Editor]] = {
    "places": PlaceEditor,
    "rockfall": RockfallEditor,
    "debris": DebrisEditor,
    "rain": RainEditor,
    "zones": ZoneEditor,
    "floods": ImportEditor,
}


def _context(held: Terrain) -> JsonObject:
    job = held.job if held.job and held.job.state != Job.State.DONE else None
    return {"terrain": held, "project": held.project, "job": job, "tab": "terrain"}


def _listed(held: Terrain, *kinds: str) -> list[JsonObject]:
    parts = ((kind, part) for kind in kinds for part in held.study.get(kind, ()))
    return [part | {"kind": kind, "words": part_in_words(kind, part, held.names)} for kind, part in parts]


def _expected(held: Terrain) -> str:
    """How long its floods will take to simulate. One that has not changed since the last run is not done again."""
    last = held.run.record["study"] if held.run else {}
    done = [each.get("simulation") for each in last.get("floods", ())] * (
        last.get("elevation") == held.study["elevation"]
    )
    if not (
        waiting := [
            given for each in held.study.get("floods", ()) if (given := each.get("simulation")) and given not in done
        ]
    ):
        return ""
    from assessments.terrain import layers, shallow_water

    frame, seconds = layers.frame_of(held.view), 0.0
    for given in map(Simulation.model_validate, waiting):
        seconds += shallow_water.expected_seconds(given, frame, given.cell_m or shallow_water.cell_for(given, frame))
    return f"Simulating its floods should take about {duration(seconds)}."


def terrain(request: SignedIn, project_id: int) -> HttpResponse:
    held = studies.of(request.user, project_id)
    context, in_hand = _context(held), studies.grid_in_hand(held)
    if not held.view:
        return render(request, "terrain/grid.html", context | {"form": PartForm(grid_controls(in_hand))})
    runs = Ran.all_in(held.run.record) if held.run else []
    ran = next((each for each in runs if each.key == request.GET.get("run")), runs[0] if runs else None)
    if isinstance(ran, RanRain):
        ran.chosen = request.GET.get("storm", "")
    context |= {
        "map": Map(held, ran),
        "grid": grid_in_words(held.view["grid"]["name"], held.view),
        "grid_failed": context["job"] and in_hand != held.view["grid"] and not context["job"].is_pending,
        "places": _listed(held, "places"),
        "parts": _listed(held, *KINDS, "zones"),
        "expected": _expected(held),
        "can_simulate": extras.has_flood(),
        "obstacle": studies.obstacle(held),
        "runs": runs,
        "ran": ran,
    }
    if ran:
        downloads = {name: f"{words} (GeoTIFF)" for name, words in (ran.downloads | {"slope.tif": "Slope"}).items()}
        downloads |= {"sections.geojson": "Sections (GeoJSON)"}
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
    if kind == "rain" and not key and held.study.get("rain"):
        return redirect("terrain-part", project_id, kind, studies.RAIN)
    simulated = (
        "simulation" in stored if stored else kind == "floods" and "simulated" in request.GET and extras.has_flood()
    )
    editor = (SimulationEditor if simulated else EDITORS[kind])(held, stored or {})
    form = PartForm(editor.controls(), posted(request), request.FILES or None)
    if kind == "rockfall" and not key:
        form.initial["slope"] = CLIFF_DEG
    with refusals(form):
        if "more" in request.POST:
            form.keep_without_checking()
        elif answers := editor.read(form):
            form.refuse_if_outdated()
            studies.save_part(request.user, held.project, kind, answers, editor.names)
            if editor.remark:
                messages.info(request, editor.remark)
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
        content = files.opened(files.terrain(stored))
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
