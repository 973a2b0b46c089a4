"""What the worker does for a terrain study: read its grid, or run it."""

import json
from collections.abc import Callable
from pathlib import Path

from django.conf import settings

from assessments.engine import DocumentError, JsonObject
from assessments.engine.document.validation import parse
from assessments.errors import Refused
from assessments.examples import escarpment
from assessments.findings.terrain_words import about, for_a_page, grid_in_words
from assessments.models import Job, TerrainRun
from assessments.storage import files
from assessments.terrain import extras
from assessments.terrain.legends import CLIFF_DEG
from assessments.terrain.study import KINDS, Study
from riskportal.accounts.models import User

from . import audit, jobs, terrain

Finish = Callable[[], None]
RECORD_FORMAT = "riskportal.terrain-run/1"


def run(job: Job, progress: jobs.Progress) -> Finish:
    try:
        return {"grid": _read, "example": _example, "run": _run, "share": _share}[job.payload["task"]](job, progress)
    except DocumentError as error:
        said = (about(job.payload.get("study", {}), each.address, each.message) for each in error.problems)
        raise Refused(" ".join(said)) from None


def _kept(folder: Path) -> dict[str, str]:
    return {path.name: files.keep(path) for path in sorted(folder.iterdir())}


def _audit(job: Job, action: str, **details: object) -> None:
    assert job.project
    audit.record(audit.chain_of(job.project), User.objects.filter(pk=job.payload["by"]).first(), action, **details)


def _example(job: Job, progress: jobs.Progress) -> Finish:
    with terrain.folder_with() as folder:
        escarpment.write_grid(path := folder / escarpment.FILE)
        job.payload["grid"] = {"file": files.keep(path), "name": path.name, "cells": 0}
        flood = {name: (files.keep(path), path.name) for name, path in escarpment.write_flood(folder).items()}
    imported = escarpment.FLOOD | {name: stored for name, (stored, _) in flood.items()}
    parts = escarpment.STUDY | {"floods": [imported, *(escarpment.SIMULATED if extras.has_flood() else ())]}
    return _read(job, progress, parts, dict(flood.values()))


def _read(
    job: Job, progress: jobs.Progress, parts: JsonObject | None = None, names: dict[str, str] | None = None
) -> Finish:
    """The study starts with any `parts`, whose files have these `names`."""
    progress(0.1, "Reading the grid")
    from assessments.terrain import drawn, elevation, layers

    given, warnings = job.payload["grid"], list[str]()
    with terrain.folder_with(given) as folder, terrain.folder_with() as made:
        grid = elevation.read_grid(
            folder / given["file"],
            lambda code, message: warnings.append(for_a_page(message)),
            given.get("crs"),
            given.get("elevation_unit"),
        )
        progress(0.6, "Drawing the map")
        view, contours = layers.write_view(made, grid), layers.contours(grid)
        (made / "contours.json").write_text(json.dumps(contours["levels"], separators=(",", ":")))
        view |= {"grid": given, "warnings": warnings, "contour_m": contours["interval_m"], "files": _kept(made)}

    def finish() -> None:
        assert job.project
        held = terrain.locked(job.project)
        study, was = held.study, held.view
        if was and was["grid"]["file"] != given["file"]:
            drawn.carry_over(study, layers.frame_of(was), layers.frame_of(view))
        if not was and view["has_cliffs"] and not any(study.get(kind) for kind in KINDS):
            study["rockfall"] = [
                {"key": "cliffs", "name": "Cliffs", "sources": {"slope_from_deg": CLIFF_DEG}, "ground": "talus"}
            ]
        stated = {name: given.get(name) for name in ("crs", "elevation_unit")}
        whole = study | (parts or {}) | stated | {"elevation": given["file"]}
        held.study, held.view = {name: value for name, value in whole.items() if value is not None}, view
        held.names |= {given["file"]: given["name"]} | (names or {})
        held.save()
        old, new = (each and grid_in_words(each["grid"]["name"], each) for each in (was or None, view))
        _audit(job, "edited", changes=[audit.change("Terrain: the grid", old, new)], sha256=given["file"][:64])

    return finish


def _study(job: Job) -> Study:
    assert job.project
    return parse(Study, terrain.document_of(job.project, job.payload["study"]))


def _lend_simulations(job: Job, folder: Path) -> None:
    """Each is named for all that it depends on, so one that has not changed is not simulated again."""
    earlier = TerrainRun.objects.filter(project=job.project).order_by("pk").last()
    for name, stored in earlier.record["files"].items() if earlier else ():
        if name.startswith("simulation-"):
            files.fetch(stored, folder).rename(folder / name)


def _run(job: Job, progress: jobs.Progress) -> Finish:
    progress(0, "Starting")
    from assessments.terrain import outputs

    from .terrain_shares import Shared

    typeface = settings.ASSETS / "static/vendor/source-sans/SourceSans3-Regular.ttf"
    with terrain.folder_with(job.payload["study"]) as folder, terrain.folder_with() as made:
        _lend_simulations(job, folder)
        on_map = outputs.Maps(made, typeface, for_a_page=True)
        analysis = Shared(_study(job), folder, on_map, progress=progress, job=job)
        result = analysis.result()
        progress(0.96, "Saving the maps")
        outputs.write_rest(made, analysis, result)
        record = {name: job.payload[name] for name in ("study", "names")} | {"result": result, "files": _kept(made)}
    content = json.dumps({"format": RECORD_FORMAT, **record}, allow_nan=False)

    def finish() -> None:
        assert job.project
        held, sha256 = terrain.locked(job.project), files.digest(content.encode())
        held.run = TerrainRun.objects.get_or_create(project=job.project, sha256=sha256, defaults={"content": content})[
            0
        ]
        held.save(update_fields=["run"])
        _audit(job, "terrain_run", sha256=sha256)

    return finish


def _share(job: Job, progress: jobs.Progress) -> Finish:
    from . import terrain_shares

    with terrain.folder_with(job.payload["study"]) as folder:
        return terrain_shares.help_with(job, _study(job), folder, progress)
