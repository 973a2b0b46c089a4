"""A terrain run in an assessment: using it, noticing that it has been run again, and reading what was frozen."""

import copy
import json
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import IO, Any

from django.http import Http404

from assessments.drafts.data import DraftData
from assessments.drafts.terrain.rows import Plan
from assessments.drafts.terrain.using import Use, runs_in_use
from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.errors import Refused
from assessments.findings.terrain_runs import Ran
from assessments.models import Assessment, Project, Terrain, TerrainRun
from assessments.models.assessments import UNDECIDED
from assessments.storage import files
from riskportal.accounts.models import User

from . import access, drafts, terrain

LABEL, OUTDATED = "Terrain study", "terrain_outdated"


class Unconfirmed(Refused):
    def __init__(self, consequences: dict[str, list[str]]) -> None:
        super().__init__("Nothing is saved yet. Read what else this would do")
        self.consequences, self.token = dict(consequences), fingerprint(consequences)


def use(
    user: User,
    into: Assessment | DraftData,
    run: TerrainRun,
    ran: Ran,
    chosen: JsonObject,
    agreed: str = "",
    *,
    replacing: bool = False,
    leaving_out: bool = False,
) -> tuple[Assessment, Counter[str]]:
    """In an assessment, or a new one. `chosen` has the form's answers, with the `elements` by place.

    Where it would undo any of the practitioner's work, it raises Unconfirmed unless `agreed` is that one's token.
    """

    def edit(draft: DraftData) -> Counter[str]:
        used = copy.deepcopy(ran.as_used) | {name: held for name, held in chosen.items() if name != "elements"}
        for key, element in chosen["elements"].items():
            used["places"][key]["element"] = element
        (doing := Use(Plan(used | {"study_sha256": run.sha256}, ran.places), replacing, leaving_out)).carry_out(draft)
        if doing.consequences and (unconfirmed := Unconfirmed(doing.consequences)).token != agreed:
            raise unconfirmed
        return doing.tally

    if isinstance(into, Assessment):
        return into, drafts.change(user, into, edit)
    tally = edit(into)
    return drafts.create(user, run.project, into, source=f"the terrain run “{ran.name}”"), tally


def drafts_for(user: User, project: Project, run: str) -> list[Assessment]:
    """Those that can take a run, with any that has it first."""
    found = access.assessments(user).filter(project=project).exclude(status__in=UNDECIDED).order_by("-updated_at")
    return sorted(found, key=lambda each: run not in each.answers.get("terrain", {}))


def _figures(used: JsonObject, places: list[str]) -> list[Any]:
    return [used.get("annual_probability"), *(used["places"].get(key, {}).get("parts") for key in places)]


def _stated(study: JsonObject, ran: Ran, places: list[str]) -> list[Any]:
    """All of a study that a run's figures at these places depend on."""
    own = [each for each in study.get(ran.kind, ()) if each["key"] == ran.key] + study.get("zones", []) * (
        ran.kind == "rain"
    )
    parts = own + [each for each in study.get("places", ()) if each["key"] in places]
    return [
        *(study.get(name) for name in ("elevation", "crs", "elevation_unit")),
        *(each | {"name": ""} for each in parts),
    ]


def outdated(project: Project, document: Mapping[str, Any]) -> list[JsonObject]:
    """As flags: the runs in use that the project's study has moved on from."""
    if not (in_use := runs_in_use(document)):
        return []
    held = Terrain.objects.filter(project=project).select_related("run").first()
    if not (held and held.run):
        return []
    latest, found = {ran.key: ran for ran in Ran.all_in(held.run.record)}, []
    ours = set(TerrainRun.objects.filter(project=project).values_list("sha256", flat=True))
    for key, used in ((key, used) for key, used in in_use.items() if used.get("study_sha256") in ours):
        places, ran = [key for key, place in used["places"].items() if place.get("element")], latest.get(key)
        flag, inputs = (
            {"code": OUTDATED, "address": "terrain", "label": LABEL},
            f"The inputs from “{used['origin']['name']}”",
        )
        if not ran:
            gone = "it has been taken out of the terrain study. Its hazards count until they are removed."
            found.append(flag | {"message": f"{inputs} are out of date: {gone}"})
        elif _figures(ran.as_used, places) != _figures(used, places):
            message = f"{inputs} are out of date: it has been run again, with a different result."
            found.append(flag | {"message": message, "kind": ran.kind, "key": key})
        elif _stated(held.study, ran, places) != _stated(held.run.record["study"], ran, places):
            message = f"{inputs} may be out of date: the terrain study has been changed, and not run again."
            found.append(flag | {"message": message})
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
