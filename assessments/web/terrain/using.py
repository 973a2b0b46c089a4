"""Using a terrain run in an assessment, and reading what an assessment holds of one."""

from collections import Counter
from dataclasses import replace

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.drafts.terrain.using import BACK, NEW, TYPED, method_for
from assessments.engine import JsonObject
from assessments.engine.document.schema import Document
from assessments.engine.document.terrain import RunUsed
from assessments.engine.questions import Choice, Text
from assessments.findings.terrain_runs import Ran
from assessments.findings.wording import counted
from assessments.services import access, drafts, terrain_uses
from assessments.services import terrain as studies
from assessments.terrain.study import Rockfall
from assessments.web.forms.controls import ChoiceControl, Control, TextControl
from assessments.web.forms.parts import PartForm, controls_for, write
from assessments.web.forms.typed import AnswerError
from assessments.web.http import SignedIn, posted, refusals

from .views import stored_file

LEFT_OUT = "-"
_OF_PATHS = (
    "Each section that it reaches becomes a hazard for each size, with a P(H) of the sources' events times its reach. "
    "An area gets its P(S:H)."
)
INTROS = {
    "rockfall": _OF_PATHS,
    "debris": _OF_PATHS,
    "rain": "Each section or area that debris reaches becomes a hazard. Its P(H) is that of the severest storm that "
    "falls short, and its range goes down to the mildest that reaches it.",
    "floods": "It becomes a hazard at each place that is wet, with a suggested vulnerability.",
}
CHOICES = {
    TYPED: ("replacing", "Replace those with the study's. Otherwise they are kept as typed."),
    BACK: ("leaving_out", "Leave those out. The reviewer is told."),
}
BASES = {
    "rain": Text("Basis of the soil and the storms", long=True, help="Tests, records or judgement."),
    "floods": Text("Basis of the flood and its probability", long=True, help="The model, and the storm or failure."),
}
BASIS = Text("Basis of these frequencies", long=True, help="Records, scars, the volume of the talus, or judgement.")


def _element(key: str, place: JsonObject, draft: DraftData | None, earlier: JsonObject) -> Control:
    suitable = edits.names_of(
        [each for each in draft["elements"] if each["method"] == method_for(place)] if draft else []
    )
    namesake = next((each for each, name in suitable.items() if name.casefold() == place["name"].casefold()), NEW)
    chosen = earlier["places"][key].get("element", LEFT_OUT) if key in earlier.get("places", {}) else namesake
    options = suitable | {NEW: "A new element", LEFT_OUT: "Leave it out"}
    question = Choice(f"Which element at risk is “{place['name']}”?", options)
    return ChoiceControl(("elements", key), question, chosen if chosen in options else NEW, required=True)


def _asked(ran: Ran, earlier: JsonObject) -> list[Control]:
    """What only this kind of run needs."""
    methods = set(map(method_for, ran.places.values()))
    if ran.kind == "floods":
        return []
    if ran.kind == "rain":
        burnt = any("burnt_mildest" in place["parts"][0] for place in ran.places.values())
        names = ["width_m"] * ("mobile" in methods) + ["years_between_fires", "recovery_years"] * burnt
        return [replace(each, required=True) for each in controls_for(RunUsed, earlier, names)]
    size = ran.part.get("diameter_m", Rockfall.model_fields["diameter_m"].default)
    (classes,) = controls_for(
        RunUsed, earlier or {"classes": [{"size_m": size}] * (ran.kind == "rockfall")}, ["classes"]
    )
    curve = ["vulnerability_curve"] * (ran.kind == "debris" and "static" in methods)
    return [replace(classes, required=True), *controls_for(RunUsed, earlier, curve, fold="Vulnerability in the areas")]


def _controls(ran: Ran, draft: DraftData | None, title: str) -> list[Control]:
    earlier = draft.get("terrain", {}).get(ran.key, {}) if draft else {}
    return [
        *([] if draft else controls_for(Document, {"title": title}, ("title", "development"))),
        *_asked(ran, earlier),
        TextControl(("basis",), BASES.get(ran.kind, BASIS), earlier.get("basis"), required=True),
        *(_element(key, place, draft, earlier) for key, place in ran.places.items()),
    ]


def _chosen(form: PartForm, ran: Ran) -> JsonObject:
    given = write(form.answers, {})
    for name, column in (("classes", "size_m"), ("vulnerability_curve", "beyond_m")):
        for value, count in Counter(row[column] for row in given.get(name, ())).items():
            if count > 1:
                raise AnswerError(name, f"{value:g} m is in more than one row")
        if len(given.get(name, ())) > 20:
            raise AnswerError(name, "There are more than the limit of 20 rows")
    taken = [element for element in given["elements"].values() if element not in (NEW, LEFT_OUT)]
    areas = [given["elements"][key] for key, place in ran.places.items() if method_for(place) == "static"]
    if any(taken.count(element) > 1 for element in areas):
        raise AnswerError(None, "Two areas cannot be one element. Draw them as one, or give each its own")
    return given | {"elements": {key: element for key, element in given["elements"].items() if element != LEFT_OUT}}


def use(request: SignedIn, project_id: int, kind: str, key: str) -> HttpResponse:
    held = studies.of(request.user, project_id)
    runs = Ran.all_in(held.run.record) if held.run else []
    if not (held.run and (ran := next((each for each in runs if (each.kind, each.key) == (kind, key)), None))):
        raise Http404
    wanted = request.GET.get("assessment", "")
    ours = access.assessments(request.user).filter(project=held.project)
    assessment = ours.filter(pk=wanted).first() if wanted.isdecimal() and len(wanted) < 10 else None
    draft = drafts.draft_of(assessment).data if assessment else None
    form = PartForm(_controls(ran, draft, held.project.site), posted(request))
    unconfirmed = None
    if "more" in request.POST:
        form.keep_without_checking()
    elif form.is_valid():
        with refusals(form):
            if request.POST.get("study") != held.run.sha256:
                raise AnswerError(None, "The study was run again after you opened this page. Check it, and save again")
            chosen = _chosen(form, ran)
            into = assessment or edits.blank(chosen.pop("title"), chosen.pop("development"))
            agreed, ticked = (
                request.POST.get("agreed", ""),
                {name: name in request.POST for name, _ in CHOICES.values()},
            )
            try:
                assessment, tally = terrain_uses.use(request.user, into, held.run, ran, chosen, agreed, **ticked)
            except terrain_uses.Unconfirmed as error:
                unconfirmed = error
                raise
            done = ", ".join(f"{counted(count, 'hazard')} {what}" for what, count in tally.items())
            messages.success(request, f"From “{ran.name}”: {done}.")
            return redirect(assessment)
    context = {"form": form, "terrain": held, "project": held.project, "ran": ran, "into": assessment, "tab": "terrain"}
    context |= {"intro": INTROS[kind], "unconfirmed": unconfirmed, "choices": CHOICES}
    return render(request, "terrain/use.html", context)


def bundle(request: SignedIn, assessment_id: int, study: str) -> HttpResponseBase:
    run = terrain_uses.readable(request.user, assessment_id, study)
    return FileResponse(terrain_uses.bundle(run), as_attachment=True, filename=f"terrain-{study[:12]}.zip")


def picture(request: SignedIn, assessment_id: int, study: str, image: str) -> HttpResponseBase:
    if f"{image}.jpg" not in terrain_uses.readable(request.user, assessment_id, study).record["files"].values():
        raise Http404
    return stored_file(f"{image}.jpg", "map.jpg")
