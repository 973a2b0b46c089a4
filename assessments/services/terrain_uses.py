"""A terrain run in an assessment: using it, noticing that it has been run again, and reading what was frozen."""

import copy
import json
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import IO, Any

from django.http import Http404

from assessments.drafts import terrain as rows
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.findings.terrain_runs import Ran
from assessments.models import Assessment, Project, Terrain, TerrainRun
from assessments.models.assessments import UNDECIDED
from assessments.storage import files
from riskportal.accounts.models import User

from . import access, drafts, terrain

LABEL = "Terrain study"


def use(
    user: User, into: Assessment | DraftData, run: TerrainRun, ran: Ran, chosen: JsonObject
) -> tuple[Assessment, Counter[str]]:
    """In an assessment, or a new one. `chosen` has the classes and their basis, and the `elements` by place."""

    def edit(draft: DraftData) -> Counter[str]:
        used = copy.deepcopy(ran.as_used) | {name: held for name, held in chosen.items() if name != "elements"}
        for key, element in chosen["elements"].items():
            used["places"][key]["element"] = element
        (plan := rows.Use(used | {"study_sha256": run.sha256}, ran.places)).carry_out(draft)
        return plan.tally

    if isinstance(into, Assessment):
        return into, drafts.change(user, into, edit)
    tally = edit(into)
    return drafts.create(user, run.project, into, source=f"the terrain run “{ran.name}”"), tally


def drafts_for(user: User, project: Project, run: str) -> list[Assessment]:
    """Those that can take a run, with any that has it first."""
    found = access.assessments(user).filter(project=project).exclude(status__in=UNDECIDED).order_by("-updated_at")
    return sorted(found, key=lambda each: run not in each.answers.get("terrain", {}))


def _figures(used: JsonObject, places: list[str]) -> list[Any]:
    return [used["places"].get(key, {}).get("parts") for key in places]


def outdated(project: Project, document: Mapping[str, Any]) -> list[JsonObject]:
    """As flags: the runs in use whose figures differ from those of the project's latest."""
    if not (in_use := rows.runs_in_use(dict(document))):
        return []
    held = Terrain.objects.filter(project=project).select_related("run").first()
    if not (held and held.run):
        return []
    latest, found = {ran.key: ran for ran in Ran.all_in(held.run.record)}, []
    ours = set(TerrainRun.objects.filter(project=project).values_list("sha256", flat=True))
    for key, used in in_use.items():
        places, ran = [key for key, place in used["places"].items() if place.get("element")], latest.get(key)
        if used.get("study_sha256") in ours and not (ran and _figures(ran.as_used, places) == _figures(used, places)):
            since = "has been run again, with a different result" if ran else "has been taken out of the study"
            message = f"The inputs from “{used['origin']['name']}” are out of date: it {since}."
            flag = {"code": "terrain_outdated", "address": "terrain", "label": LABEL, "message": message}
            found.append(flag | ({"kind": ran.kind, "key": key} if ran else {}))
    return found


def readable(user: User, assessment_id: int, sha256: str) -> TerrainRun:
    """A run that is named by a draft or a revision that this person may see."""
    draft = access.assessments(user).filter(pk=assessment_id).values_list("answers", flat=True)
    named = access.revisions(user).filter(assessment=assessment_id, content__contains=sha256)
    for document in (*draft, *(revision.frozen["document"] for revision in named)):
        if any(used.get("study_sha256") == sha256 for used in document.get("terrain", {}).values()) and (
            run := TerrainRun.objects.filter(sha256=sha256).first()
        ):
            return run
    raise Http404


def bundle(run: TerrainRun) -> IO[bytes]:
    """A zip from which `riskportal terrain` gives the same result."""
    study = run.record["study"]
    archive = tempfile.TemporaryFile()  # noqa: SIM115
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("study.json", json.dumps(terrain.document_of(run.project, study), indent=1))
        packed.writestr("result.json", json.dumps(run.record["result"], indent=1))
        for name in sorted(terrain.files_in(study)):
            with packed.open(name, "w", force_zip64=True) as member:
                member.writelines(files.chunks(files.terrain(name)))
    archive.seek(0)
    return archive


def faults(named: set[str]) -> Iterator[str]:
    """Of the runs that revisions name."""
    runs, checked = {run.sha256: run for run in TerrainRun.objects.filter(sha256__in=named)}, set[str]()
    for sha256 in sorted(named):
        if not (run := runs.get(sha256)) or files.digest(run.content.encode()) != sha256:
            yield f"terrain study {sha256[:12]}: it is missing or altered"
            continue
        for name in sorted({*terrain.files_in(run.record["study"]), *run.record["files"].values()} - checked):
            checked.add(name)
            if not files.is_stored(files.terrain(name), name[:64]):
                yield f"terrain study {sha256[:12]}: its file {name[:12]} is missing or altered"
