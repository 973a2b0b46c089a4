"""A project's terrain study: its grid, places and runs. The libraries behind it are slow to load, so they load late."""

import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

from django.db import transaction
from django.utils import timezone

from assessments.drafts.edits import new_key
from assessments.engine import DocumentError, JsonObject
from assessments.engine.document.validation import parse
from assessments.errors import Refused
from assessments.findings.terrain_words import for_a_page
from assessments.models import Job, Project, Terrain, TerrainRun
from assessments.storage import files
from assessments.terrain.study import FORMAT, KINDS, MOST, Study
from riskportal.accounts.models import User

from . import access, audit, jobs

QUICKLY_READ = 4_000_000  # cells, for which a process of its own is not worth starting
LISTS = ("places", "zones", *KINDS)
RAIN = "rain"  # the key of the one part of that kind
_FILES = ("elevation", "file", "soil_depth", "depth", "velocity", "product")


def of(user: User, project_id: int) -> Terrain:
    """Not yet saved, if the project has none."""
    project = access.project(user, project_id)
    return Terrain.objects.filter(project=project).select_related("job", "run").first() or Terrain(project=project)


def locked(project: Project) -> Terrain:
    audit.lock(audit.chain_of(project))
    return Terrain.objects.get_or_create(project=project)[0]


def document_of(project: Project, study: JsonObject) -> JsonObject:
    """A project lists its rain and its zones as it does the other parts. The format has one inside the other."""
    document = {"format": FORMAT, "title": project.site} | {
        n: held for n, held in study.items() if n not in ("rain", "zones")
    }
    for rain in study.get("rain", ()):
        document["rain"] = {n: held for n, held in rain.items() if n not in ("key", "name")} | {
            "zones": study.get("zones", [])
        }
    return document


def files_in(part: Any) -> set[str]:
    """The stored names of those that a study, or a part of one, reads."""
    if isinstance(part, dict):
        return {part[name] for name in _FILES if name in part}.union(*map(files_in, part.values()))
    return (
        set().union(*(files_in(each) for each in part if isinstance(each, dict))) if isinstance(part, list) else set()
    )


@contextmanager
def folder_with(part: Any = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        for name in files_in(part):
            files.fetch(name, Path(folder))
        yield Path(folder)


@contextmanager
def in_plain_words() -> Iterator[None]:
    try:
        yield
    except DocumentError as error:
        raise Refused(" ".join(for_a_page(problem.message) for problem in error.problems)) from None


def _extension(name: str) -> str:
    suffix = Path(name).suffix.lower()
    return suffix if suffix[1:].isalnum() and suffix.isascii() and len(suffix) < 10 else ".bin"


@contextmanager
def arrived(name: str, content: IO[bytes]) -> Iterator[Path]:
    """An upload as a file, which has the extension that it is to be stored with."""
    with folder_with() as folder:
        with (path := folder / f"upload{_extension(name)}").open("wb") as copy:
            shutil.copyfileobj(content, copy)
        yield path


def request(terrain: Terrain, user: User | None, task: str, *, is_long: bool, **payload: Any) -> None:
    """In place of whatever was asked for before."""
    earlier = Job.objects.filter(project=terrain.project)
    earlier.filter(requested_at__lt=timezone.now() - timedelta(hours=1)).exclude(state__in=jobs.PENDING).only(
        "pk"
    ).delete()
    jobs.drop(earlier)
    payload |= {"task": task, "by": user and user.pk}
    terrain.job = jobs.request(
        Job.Kind.TERRAIN, uuid.uuid4().hex, project=terrain.project, is_long=is_long, payload=payload
    )
    terrain.save(update_fields=["job"])


def grid_in_hand(terrain: Terrain) -> JsonObject:
    """One that was uploaded but could not be read yet, or else the study's: its file, name and settings."""
    if terrain.job and terrain.job.payload.get("task") == "grid":
        return terrain.job.payload["grid"]
    return terrain.view.get("grid", {})


def read_grid(user: User, project: Project, settings: JsonObject, upload: tuple[str, IO[bytes]] | None = None) -> None:
    """`settings` has any `crs` and `elevation_unit`. The study keeps its grid until this one has been read."""
    from assessments.terrain import elevation

    grid = {
        name: held for name, held in grid_in_hand(of(user, project.pk)).items() if name in ("file", "name", "cells")
    }
    with in_plain_words():
        if settings.get("crs"):
            elevation.crs_named(settings["crs"])
        if upload:
            with arrived(*upload) as path:
                grid = {"cells": elevation.cells_in(path), "file": files.keep(path), "name": upload[0][:150]}
    if not grid:
        raise Refused("Choose the grid's file.")
    with transaction.atomic():
        request(locked(project), user, "grid", is_long=grid["cells"] > QUICKLY_READ, grid=grid | settings)


@transaction.atomic
def start_example(project: Project) -> None:
    request(locked(project), None, "example", is_long=False)


def part_of(terrain: Terrain, kind: str, key: str) -> JsonObject | None:
    return next((part for part in terrain.study.get(kind, ()) if part["key"] == key), None)


@transaction.atomic
def change(user: User, project: Project, label: str, edit: Callable[[Terrain], tuple[Any, Any]]) -> None:
    """`edit` returns what was there and what is now."""
    terrain = locked(access.project(user, project.pk))
    old, new = edit(terrain)
    if old != new:
        terrain.save()
        audit.record(audit.chain_of(project), user, "edited", changes=[audit.change(f"Terrain: {label}", old, new)])


def save_part(user: User, project: Project, kind: str, part: JsonObject, names: dict[str, str]) -> None:
    """A part with no key is new. `names` has what its files were called."""

    def edit(terrain: Terrain) -> tuple[Any, Any]:
        parts, old = terrain.study.setdefault(kind, []), part_of(terrain, kind, part.get("key", ""))
        terrain.names |= names
        if any(each == part | {"key": each["key"]} for each in parts):  # no change, or a double click
            return None, None
        others = [
            each for name in (KINDS if kind in KINDS else [kind]) for each in terrain.study.get(name, ()) if each != old
        ]
        if any(each["name"].casefold() == part["name"].casefold() for each in others):
            raise Refused(f"Something else is already called “{part['name']}”. Give this a name of its own.")
        if old:
            parts[parts.index(old)] = part
            return old, part
        if len(parts) >= MOST[kind]:
            raise Refused(f"A study holds at most {MOST[kind]} of these.")
        # Drafts know a part by its key. So one that is added again takes its old key, and no other kind ever does.
        ran = [run.record["study"] for run in TerrainRun.objects.filter(project=project)]
        taken = {
            each["key"]
            for name in LISTS
            for study in (terrain.study, *ran * (name != kind))
            for each in study.get(name, ())
        }
        parts.append(new := part | {"key": RAIN if kind == "rain" else new_key(part["name"], {*taken, RAIN})})
        return None, new

    change(user, project, part["name"], edit)


def remove_part(user: User, project: Project, kind: str, part: JsonObject) -> None:
    def edit(terrain: Terrain) -> tuple[Any, Any]:
        if old := part_of(terrain, kind, part["key"]):
            terrain.study[kind].remove(old)
        return old, None

    change(user, project, part["name"], edit)


def obstacle(terrain: Terrain) -> str:
    """To running it."""
    if not terrain.study.get("places"):
        return "Add a track or an area first."
    return "" if any(terrain.study.get(kind) for kind in KINDS) else "Add a hazard first."


@transaction.atomic
def run(user: User, project: Project) -> None:
    terrain = locked(access.project(user, project.pk))
    if terrain.job and terrain.job.is_pending and terrain.job.payload["task"] != "run":
        raise Refused("The grid is still being read.")
    if reason := obstacle(terrain):
        raise Refused(reason)
    parse(Study, document_of(project, terrain.study))
    if not (terrain.job and terrain.job.is_pending and terrain.job.payload["study"] == terrain.study):
        names = {name: terrain.names[name] for name in files_in(terrain.study)}
        request(terrain, user, "run", is_long=True, study=terrain.study, names=names)
